//! Decides whether a design answers every stream of words rightly.
//!
//! Each method either settles the question or passes it on. A failure counts only once it has been run.

mod affine;
mod explicit;
mod forms;
mod hull;
mod matching;
mod rare;

use super::budget::Deadline;
use super::script::Machine;
use super::trial::{LANES, Oracle, Part, Stream, random_streams};
use crate::algebra::SplitMix64;
use crate::diagnostic::count;
use crate::netlist::{Netlist, Wire};
use hull::Words;

/// Gate evaluations spent on random streams where no proof is found.
const RANDOM_WORK: usize = 300_000_000;

pub(super) enum Outcome {
    /// With the method, in words.
    Proved(&'static str),
    Fails(Stream),
    /// With what was covered.
    Open(String),
}

impl Outcome {
    pub fn is_proved(&self) -> bool {
        matches!(self, Self::Proved(_))
    }
}

/// The design, and the reference if there is one. Their samples and the algebra's answer must sum to zero.
struct Rig<'a> {
    oracle: Oracle<'a>,
    parts: Vec<&'a Part<'a>>,
    /// For each part, the wires that can affect a sample.
    live: Vec<Vec<bool>>,
    /// For each bit of an answer, how many frames after its own it is whole.
    due: Vec<usize>,
    lag: usize,
}

impl<'a> Rig<'a> {
    fn new(design: &'a Part<'a>, oracle: Oracle<'a>) -> Self {
        let parts: Vec<&Part> = [design].into_iter().chain(oracle.reference).collect();
        let mut due = vec![0; oracle.cases.answer_digits() * oracle.cases.field.bits()];
        for tap in parts.iter().flat_map(|part| part.script.taps()) {
            due[tap.bit] = due[tap.bit].max(tap.lag);
        }
        let live = parts.iter().map(|part| cone(part.netlist, &part.script.watched)).collect();
        Self { oracle, parts, live, lag: due.iter().copied().max().unwrap_or(0), due }
    }

    /// The flip-flops that carry something from frame to frame, as (part, flip-flop).
    fn carried(&self) -> Vec<(usize, usize)> {
        let parts = self.parts.iter().enumerate().filter(|(_, part)| !part.script.restarts);
        let flops = parts.flat_map(|(p, part)| part.netlist.flops().iter().enumerate().map(move |(i, f)| (p, i, f.q)));
        flops.filter(|&(p, _, q)| self.live[p][q.index()]).map(|(p, i, _)| (p, i)).collect()
    }

    /// Clocks a word through every part, and gives the sums that are now whole, each of which should be zero.
    ///
    /// `owed` holds the sums of the last frames' answers, which a design with latency has yet to finish.
    fn play<M: Machine>(
        &self,
        machines: &mut [M],
        word: &[M::Value],
        answer: Vec<M::Value>,
        owed: &mut Vec<Vec<M::Value>>,
    ) -> Vec<M::Value> {
        owed.push(answer);
        self.parts.iter().zip(machines).for_each(|(part, machine)| part.script.play(machine, word, owed));
        let mut whole = Vec::new();
        for (age, sums) in owed.iter_mut().rev().enumerate() {
            let due_now = sums.iter_mut().zip(&self.due).filter(|&(_, &due)| due == age);
            whole.extend(due_now.map(|(sum, _)| std::mem::replace(sum, M::level(false))));
        }
        if owed.len() > self.lag {
            owed.remove(0);
        }
        whole
    }

    /// A suspect stream, if running it bears the suspicion out.
    fn confirm(&self, suspects: impl IntoIterator<Item = Stream>) -> Option<Outcome> {
        self.oracle.first_failure(self.parts[0], suspects).map(Outcome::Fails)
    }
}

/// What a wire's gate or flip-flop reads.
pub(super) fn reads(netlist: &Netlist, wire: Wire) -> &[Wire] {
    match (netlist.gate(wire), netlist.flop(wire)) {
        (Some(gate), _) => gate.inputs,
        (_, Some(flop)) => std::slice::from_ref(&flop.d),
        _ => &[],
    }
}

/// For each wire, whether it can affect one of `watched`, now or in a later shift.
pub(super) fn cone(netlist: &Netlist, watched: &[Wire]) -> Vec<bool> {
    let (mut seen, mut stack) = (vec![false; netlist.wire_count()], watched.to_vec());
    while let Some(wire) = stack.pop() {
        if !std::mem::replace(&mut seen[wire.index()], true) {
            stack.extend(reads(netlist, wire));
        }
    }
    seen
}

pub(super) fn prove(design: &Part<'_>, oracle: Oracle<'_>, deadline: Deadline) -> Outcome {
    let rig = Rig::new(design, oracle);
    let by_structure = matching::prove(&rig, deadline.halfway())
        .or_else(|| hull::prove(&rig, Words::Symbolic, LANES, deadline.halfway()))
        .or_else(|| hull::prove(&rig, Words::Symbolic, 1, deadline.halfway()))
        .or_else(|| rare::refute(&rig, deadline.halfway()));
    if let Some(outcome) = by_structure {
        return outcome;
    }
    let words = match try_at_random(&rig, 1, deadline) {
        Ok(words) => words,
        Err(stream) => return Outcome::Fails(stream),
    };
    // A small circuit is soon exhausted; a large one may still be linear once its word is known.
    let by_trial = explicit::prove(&rig, 1 << 18, deadline.halfway())
        .or_else(|_| hull::prove(&rig, Words::SymbolicApart, LANES, deadline.halfway()).ok_or(()))
        .or_else(|()| hull::prove(&rig, Words::Listed, LANES, deadline.halfway()).ok_or(()))
        .or_else(|()| hull::prove(&rig, Words::Listed, 1, deadline.halfway()).ok_or(()));
    if let Ok(outcome) = by_trial {
        return outcome;
    }
    let words = match try_at_random(&rig, 100, deadline.halfway()) {
        Ok(more) => words.max(more),
        Err(stream) => return Outcome::Fails(stream),
    };
    explicit::prove(&rig, usize::MAX, deadline).unwrap_or_else(|depth| {
        let tried = format!("{} in random streams", count(words, "word"));
        Outcome::Open(if depth == 0 { tried } else { format!("every stream of {}, and {tried}", count(depth, "word")) })
    })
}

/// Tries ever longer random streams, with `percent` of the work allowed. Gives how many words came out right.
fn try_at_random(rig: &Rig<'_>, percent: usize, deadline: Deadline) -> Result<usize, Stream> {
    let cases = rig.oracle.cases;
    let making = 8 * LANES * (cases.word_digits() + 8);
    let each = making + rig.parts.iter().map(|part| part.cost()).sum::<usize>();
    let (mut random, mut frames) = (SplitMix64(2), 0);
    for length in (2..12).map(|power| 1 << power).cycle() {
        if frames > 0 && ((frames + length) * each > RANDOM_WORK / 100 * percent || deadline.has_passed()) {
            break;
        }
        if let Some(stream) = rig.oracle.first_failure(rig.parts[0], random_streams(cases, length, &mut random)) {
            return Err(stream);
        }
        frames += length;
    }
    Ok(frames * LANES)
}
