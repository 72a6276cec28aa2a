//! Proof by induction over frames, with affine forms.
//!
//! The states between words are gathered into affine spaces. One symbolic pass for each error pattern takes a whole
//! space and every message through a frame. Once no pass leaves the spaces, streams of any length are covered.
//! A space is spanned by states that real streams reach, so where a pass finds a wrong answer, one of those shows it.

use foldhash::HashMap;

use super::affine::Symbolic;
use super::forms::{Affine, Value, ones};
use super::{Outcome, Rig, reads};
use crate::check::budget::Deadline;
use crate::check::trial::{Batch, LANES, Part, Stream, groups};
use crate::netlist::Wire;
use crate::sim::Feed;
use crate::sim::fast::Bits;
use crate::spec::Case;

const MOST_PASSES: u128 = 1 << 24;
const MOST_SPACES: usize = 100_000;
/// Bits that the forms of one state, or the witnesses of all spaces, may take.
const MOST_BITS: usize = 1 << 30;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Words {
    /// The message is variables.
    Symbolic,
    /// The same, but states that differ in anything known are kept apart, such as each syndrome that a word may leave.
    SymbolicApart,
    /// Every word is tried in turn, and only the state is variables.
    Listed,
}

type Vector = Vec<u64>;

fn vector(length: usize, ones: impl Iterator<Item = usize>) -> Vector {
    let mut vector = vec![0; length.div_ceil(64)];
    ones.for_each(|i| vector[i / 64] |= 1 << (i % 64));
    vector
}

fn add(sum: &mut Vector, term: &Vector) {
    sum.iter_mut().zip(term).for_each(|(word, term)| *word ^= term);
}

/// A stream, by its last word and the stream before that; `None` is the empty one.
type Witness = Option<usize>;

/// The states `origin` + any sum of `directions`. A state is the carried flip-flops, then the sums that are owed.
struct Space {
    /// How many frames' answers are owed.
    owed: usize,
    origin: Vector,
    /// The stream that reaches the origin, then one that reaches the end of each direction.
    witnesses: Vec<Witness>,
    directions: Vec<Vector>,
    /// The directions reduced, each with its leading place.
    echelon: Vec<(usize, Vector)>,
    is_checked: bool,
}

impl Space {
    /// Whether the state was new. If so, the caller adds its witness.
    fn include(&mut self, mut direction: Vector) -> bool {
        add(&mut direction, &self.origin);
        let mut rest = direction.clone();
        for (lead, row) in &self.echelon {
            if rest[lead / 64] >> (lead % 64) & 1 == 1 {
                add(&mut rest, row);
            }
        }
        let Some(lead) = ones(&rest).next() else { return false };
        self.echelon.push((lead, rest));
        self.directions.push(direction);
        self.is_checked = false;
        true
    }

    fn forms(&self, length: usize, first_variable: usize) -> Vec<Value> {
        let mut variables = vec![Vec::new(); length];
        for (j, direction) in self.directions.iter().enumerate() {
            ones(direction).for_each(|i| variables[i].push(first_variable + j));
        }
        let constant = |i: usize| u64::splat(self.origin[i / 64] >> (i % 64) & 1 == 1);
        variables.iter().enumerate().map(|(i, terms)| Value::Affine(Affine::new(terms, constant(i)))).collect()
    }
}

struct Search<'a> {
    rig: &'a Rig<'a>,
    carried: Vec<(usize, usize)>,
    /// The carried flip-flops whose every known value has a space of its own: at least those that no word affects,
    /// such as a counter.
    keys: Vec<usize>,
    spaces: Vec<Space>,
    by_key: HashMap<(usize, Vec<Option<bool>>), usize>,
    streams: Vec<(Witness, Case)>,
    /// The bits of the message are the first variables.
    message_bits: usize,
    deadline: Deadline,
}

/// `None` where the circuit is not affine enough. With one lane, gates may also depend on the error pattern.
pub(super) fn prove(rig: &Rig<'_>, words: Words, lanes: usize, deadline: Deadline) -> Option<Outcome> {
    let cases = rig.oracle.cases;
    let (passes, message_bits) = match words {
        Words::Listed => (cases.count(), 0),
        _ => cases.sums.as_ref().map(|_| (cases.error_count(), cases.message_digits()))?,
    };
    let (carried, message_bits) = (rig.carried(), message_bits * cases.field.bits());
    let is_repeat = lanes == 1 && passes == 1;
    if is_repeat || passes / lanes as u128 > MOST_PASSES || carried.len() * (carried.len() + message_bits) > MOST_BITS {
        return None;
    }
    let affected: Vec<Vec<bool>> = rig.parts.iter().map(|part| affected_by_word(part)).collect();
    let is_counter = |&i: &usize| {
        let (p, flop) = carried[i];
        !affected[p][rig.parts[p].netlist.flops()[flop].q.index()]
    };
    let keys = (0..carried.len()).filter(|i| words == Words::SymbolicApart || is_counter(i)).collect();
    let (spaces, by_key, streams) = Default::default();
    Search { rig, carried, keys, spaces, by_key, streams, message_bits, deadline }.run(words, lanes)
}

fn affected_by_word(part: &Part<'_>) -> Vec<bool> {
    let netlist = part.netlist;
    let mut readers = vec![Vec::new(); netlist.wire_count()];
    for wire in (0..netlist.wire_count() as u32).map(Wire) {
        reads(netlist, wire).iter().for_each(|read| readers[read.index()].push(wire.index()));
    }
    let takes_word = |&i: &usize| part.script.frame.iter().any(|beat| matches!(beat.feeds[i], Feed::Word { .. }));
    let mut stack: Vec<usize> = (0..netlist.input_count()).filter(takes_word).collect();
    let mut seen = vec![false; netlist.wire_count()];
    while let Some(wire) = stack.pop() {
        if !std::mem::replace(&mut seen[wire], true) {
            stack.extend(&readers[wire]);
        }
    }
    seen
}

impl Search<'_> {
    fn run(mut self, words: Words, lanes: usize) -> Option<Outcome> {
        let (rig, cases) = (self.rig, self.rig.oracle.cases);
        let mut machines: Vec<Symbolic> =
            rig.parts.iter().zip(&rig.live).map(|(part, live)| Symbolic::new(part, live, self.deadline)).collect();
        rig.parts.iter().zip(&mut machines).for_each(|(part, machine)| part.script.open(machine));
        let is_set = |&i: &usize| machines[self.carried[i].0].state[self.carried[i].1].known() != Some(0);
        // The first state stays apart from the rest: it is often unlike any that a word leaves.
        self.add_space(0, vector(self.carried.len(), (0..self.carried.len()).filter(is_set)), None);
        let forms = |which: usize, length: usize| -> Vec<Value> {
            let sums = cases.sums.as_ref().filter(|_| words != Words::Listed);
            (0..length).map(|i| Value::Affine(Affine::new(sums.map_or(&[], |sums| &sums[which][i]), 0))).collect()
        };
        let (word, answer) = (forms(0, cases.word_digits() * cases.field.bits()), forms(1, rig.due.len()));
        let offset = |forms: &[Value], lanes: &[u64]| -> Vec<Value> {
            forms.iter().zip(lanes).map(|(form, &lanes)| form.plus(&Value::constant(lanes))).collect()
        };
        while let Some(from) = self.spaces.iter().rposition(|space| !space.is_checked) {
            let space = &mut self.spaces[from];
            space.is_checked = true;
            let start = space.forms(self.carried.len() + space.owed * rig.due.len(), self.message_bits);
            let listed: Box<dyn Iterator<Item = Case>> =
                if words != Words::Listed { Box::new(cases.errors()) } else { Box::new(cases.all()) };
            for group in groups(listed, lanes) {
                let (flops, owed) = start.split_at(self.carried.len());
                self.carried.iter().zip(flops).for_each(|(&(p, i), form)| machines[p].state[i] = form.clone());
                let mut owed = owed.chunks(rig.due.len()).map(<[Value]>::to_vec).collect();
                let batch = Batch::of(cases, group.iter().cycle().take(LANES).map(Some));
                let sums =
                    rig.play(&mut machines, &offset(&word, &batch.word), offset(&answer, &batch.answer), &mut owed);
                let size = self.streams.len() * cases.message_digits() * 32;
                if self.deadline.has_passed() || self.spaces.len() > MOST_SPACES || size > MOST_BITS {
                    return None;
                }
                if sums.iter().any(|sum| sum.known() != Some(0)) {
                    return rig.confirm(sums.iter().filter_map(|sum| self.suspect(from, &group, sum)).take(LANES));
                }
                let frames = owed.len();
                let flops = self.carried.iter().map(|&(p, i)| machines[p].state[i].clone());
                let end: Vec<Value> = flops.chain(owed.into_iter().flatten()).collect();
                self.record(from, &group, frames, &end)?;
            }
        }
        Some(Outcome::Proved("affine forms"))
    }

    fn add_space(&mut self, owed: usize, origin: Vector, witness: Witness) -> usize {
        let (directions, echelon) = Default::default();
        self.spaces.push(Space { owed, origin, witnesses: vec![witness], directions, echelon, is_checked: false });
        self.spaces.len() - 1
    }

    /// The stream before, and the word, that make one variable 1 and the others 0.
    fn realise(&self, from: usize, case: &Case, variable: Option<usize>) -> (Witness, Case) {
        let (witnesses, mut case) = (&self.spaces[from].witnesses, case.clone());
        let bits = self.rig.oracle.cases.field.bits();
        match variable {
            Some(variable) if variable >= self.message_bits => (witnesses[1 + variable - self.message_bits], case),
            _ => {
                variable.into_iter().for_each(|bit| case.message[bit / bits] = 1 << (bit % bits));
                (witnesses[0], case)
            }
        }
    }

    fn suspect(&self, from: usize, group: &[Case], sum: &Value) -> Option<Stream> {
        let Value::Affine(form) = sum else { return None };
        let (before, last) = match form.constant {
            0 => self.realise(from, &group[0], Some(form.variables().next()?)),
            lanes => self.realise(from, &group[lanes.trailing_zeros() as usize], None),
        };
        let earlier = std::iter::successors(before, |&i| self.streams[i].0).map(|i| self.streams[i].1.clone());
        let mut stream: Stream = [last].into_iter().chain(earlier).collect();
        stream.reverse();
        Some(stream)
    }

    /// Widens the spaces to hold all the states that a pass can end in.
    fn record(&mut self, from: usize, group: &[Case], owed: usize, end: &[Value]) -> Option<()> {
        let forms = || {
            end.iter().enumerate().filter_map(|(i, value)| match value {
                Value::Affine(form) => Some((i, form)),
                _ => None,
            })
        };
        let in_lane =
            |lane: usize| vector(end.len(), forms().filter(|(_, form)| form.constant >> lane & 1 == 1).map(|(i, _)| i));
        let mut columns: HashMap<usize, Vec<usize>> = HashMap::default();
        forms().for_each(|(i, form)| form.variables().for_each(|j| columns.entry(j).or_default().push(i)));
        let mut columns: Vec<(Option<usize>, Vec<usize>)> = columns.into_iter().map(|(j, at)| (Some(j), at)).collect();
        columns.sort_unstable();
        // What is not affine may be anything. No stream is known to reach that, so its witness is only a guess.
        columns.extend((0..end.len()).filter(|&i| !matches!(end[i], Value::Affine(_))).map(|i| (None, vec![i])));
        let mut widened = Vec::new();
        for (lane, case) in group.iter().enumerate() {
            let known = |&i: &usize| end[i].known().map(|lanes| lanes >> lane & 1 == 1);
            let (key, base) = ((owed, self.keys.iter().map(known).collect()), in_lane(lane));
            let to = self.by_key.get(&key).copied().unwrap_or_else(|| {
                self.streams.push(self.realise(from, case, None));
                self.add_space(owed, base.clone(), Some(self.streams.len() - 1))
            });
            self.by_key.insert(key, to);
            // The variables move the state alike in every lane, so each space needs them once.
            let moves = if widened.contains(&to) { &[] } else { &columns[..] };
            widened.push(to);
            for (variable, places) in [&(None, Vec::new())].into_iter().chain(moves) {
                let mut state = vector(end.len(), places.iter().copied());
                add(&mut state, &base);
                if self.spaces[to].include(state) {
                    self.streams.push(self.realise(from, case, *variable));
                    self.spaces[to].witnesses.push(Some(self.streams.len() - 1));
                    if self.deadline.has_passed() {
                        return None;
                    }
                }
            }
        }
        Some(())
    }
}
