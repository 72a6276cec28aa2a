//! Names a wrong design's mistake, and only one that is verified.
//!
//! One method finds what the design does compute, and proves that. The other finds a small repair, and proves the
//! repaired design.

mod decoder;
mod encoder;
mod source;
mod substitutes;

use std::sync::Arc;

use super::budget::Deadline;
use super::mistake::{Mistake, MistakeId};
use super::prove::prove;
use super::repair;
use super::script::{Beat, Script, Tap};
use super::task::Task;
use super::trial::{Batch, Oracle, Part, Stream, random_streams};
use super::unknowns::with_unknowns_set;
use super::wiring::{Between, Port, Protocol, Signal, bit_names, is_named_reset};
use crate::algebra::{SplitMix64, Symbol};
use crate::circuit::Circuit;
use crate::code::Code;
use crate::diagnostic::{Notes, count};
use crate::netlist::Netlist;
use crate::sim::Feed;
use crate::spec::{Case, Cases, Role};

/// A design under one wiring, with streams to try it on. It fails the first of them.
pub(super) struct Suspect<'a> {
    pub task: &'a Task<'a>,
    pub protocol: Protocol,
    pub part: Part<'a>,
    pub streams: Vec<Stream>,
    pub tests: Vec<Batch>,
    /// Other wirings get a shorter search.
    pub is_closest: bool,
    pub deadline: Deadline,
}

/// A circuit that makes a known mistake. Its first input takes the word, and its one output gives the answer.
struct Model<'a> {
    circuit: Circuit,
    shifts: usize,
    /// The level of each further input in a shift.
    controls: &'a dyn Fn(usize) -> Vec<bool>,
}

impl Suspect<'_> {
    /// Whether a changed design is proved to do the task, under the same wiring.
    pub fn is_mended_as(&self, design: &Netlist) -> bool {
        let (old, protocol) = (self.part.netlist, &self.protocol);
        let has_same_inputs = bit_names(design, &design.inputs) == bit_names(old, &old.inputs);
        Port::read(design, &protocol.read.names, &self.task.notation).is_ok_and(|read| {
            let fits = has_same_inputs && read.wires.len() == protocol.read.wires.len();
            fits && self.is_mended(design, &Protocol { read, ..protocol.clone() })
        })
    }

    fn is_mended(&self, design: &Netlist, protocol: &Protocol) -> bool {
        let is_proved = |design: &Netlist| {
            let part = Part::new(design, protocol.script(self.task.between));
            part.failing(&self.tests) == 0 && prove(&part, self.task.oracle, self.deadline.halfway()).is_proved()
        };
        is_proved(design) && with_unknowns_set(design).is_none_or(|other| is_proved(&other))
    }

    /// Whether the design is proved to give these answers instead.
    fn computes(&self, cases: &Cases) -> bool {
        let oracle = Oracle { cases, reference: None };
        !self.deadline.has_passed()
            && oracle.first_failure(&self.part, random_streams(cases, 1, &mut SplitMix64(7))).is_none()
            && prove(&self.part, oracle, self.deadline.halfway()).is_proved()
    }

    /// The answer to a message with a single 1, at a place counted in travel order.
    fn response(&self, place: usize) -> Vec<Symbol> {
        let mut case: Case = self.task.oracle.cases.zero();
        case.message[place] = 1;
        let answers = self.part.answers(&self.task.oracle.frames(&[vec![case]]));
        super::trial::digits(&answers[0], self.task.notation.field.bits(), 0)
    }

    /// Whether the design answers the test streams, as `got`, just as a model does, and is proved to answer
    /// every single word so. With `in_streams`, the proof must cover every stream.
    fn behaves_as(&self, model: Model<'_>, got: &[Vec<u64>], in_streams: bool) -> bool {
        let Ok(netlist) = Netlist::new(model.circuit, &mut Notes::new()) else { return false };
        let cases = self.task.oracle.cases;
        let beat = |shift: usize| {
            let word = if shift < cases.word_digits() {
                Feed::Word { bit: shift, inverted: false }
            } else {
                Feed::Level(false)
            };
            let tap =
                (shift + cases.answer_digits()).checked_sub(model.shifts).map(|bit| Tap { probe: 0, bit, lag: 0 });
            let controls = (model.controls)(shift).into_iter().map(Feed::Level);
            Beat { feeds: [word].into_iter().chain(controls).collect(), taps: tap.into_iter().collect() }
        };
        let (frame, watched) = ((0..model.shifts).map(beat).collect(), netlist.outputs[0].wires.clone());
        let mut part = Part::new(
            &netlist,
            Script { opening: Vec::new(), frame, watched, restarts: self.task.between != Between::Nothing },
        );
        if self.deadline.has_passed() || part.answers(&self.tests[..1]) != got[..1] || part.answers(&self.tests) != got
        {
            return false;
        }
        part.script.restarts |= !in_streams;
        let between = if in_streams { self.task.between } else { Between::Restart };
        let oracle = Oracle { cases: &cases.unanswered(), reference: Some(&part) };
        prove(&Part::new(self.part.netlist, self.protocol.script(between)), oracle, self.deadline.halfway()).is_proved()
    }
}

/// The mistake in the course's words, with a repair if one change is enough.
pub(super) fn name_mistake(suspect: &Suspect<'_>, is_right_alone: bool) -> Option<Mistake> {
    let text = source::Text::of(suspect).filter(|_| suspect.is_closest);
    if let Some(mistake) = text.as_ref().and_then(source::Text::blocking_assignments) {
        return Some(mistake);
    }
    let identified = identify(suspect, is_right_alone);
    let of_gates = repair::one_change(suspect, identified.as_ref());
    let anywhere = identified
        .as_ref()
        .map_or(of_gates.is_none(), |mistake| mistake.id.is_mistiming() || mistake.id == MistakeId::WrongReset);
    let of_text = text.and_then(|text| text.value(of_gates.as_ref().and_then(|it| it.repair.as_ref()), anywhere));
    match (identified, of_text.or(of_gates)) {
        (Some(mistake), repaired) => Some(Mistake { repair: repaired.and_then(|it| it.repair), ..mistake }),
        (None, repaired) => repaired,
    }
}

fn identify(suspect: &Suspect<'_>, is_right_alone: bool) -> Option<Mistake> {
    if let Some(mistake) = upset_by_reset(suspect) {
        return Some(mistake);
    }
    let by_model = suspect.task.spec.and_then(|spec| {
        let substitute = (!is_right_alone).then(|| substitutes::identify(suspect, spec)).flatten();
        substitute.or_else(|| match (spec.role, &spec.code) {
            (_, code) if !code.field().is_binary() => None,
            (Role::Encoder, Code::Cyclic(code)) => encoder::identify(suspect, code),
            (Role::Decoder, Code::Cyclic(code)) => decoder::identify(suspect, code, is_right_alone),
            _ => None,
        })
    });
    by_model.or_else(|| is_right_alone.then(|| needs_a_pause(suspect)).flatten())
}

fn upset_by_reset(suspect: &Suspect<'_>) -> Option<Mistake> {
    let held_off = suspect.protocol.in_place_of_reset(Signal::Zero, |_| true);
    let text =
        "The reset leaves it in the wrong state: from its power-on values, with the reset never on, it is right.";
    (suspect.protocol.has_reset() && suspect.is_mended(suspect.part.netlist, &held_off))
        .then(|| Mistake::new(MistakeId::WrongReset, text))
}

fn needs_a_pause(suspect: &Suspect<'_>) -> Option<Mistake> {
    let netlist = suspect.part.netlist;
    // A clear that was taken for the reset may be meant for the pause.
    let names = bit_names(netlist, &netlist.inputs);
    let is_clear = |wire| names.iter().any(|(own, name)| own.index() == wire && !is_named_reset(name));
    let clearing = suspect.protocol.in_place_of_reset(Signal::Before, is_clear);
    let clearing = Some(&clearing).filter(|it| it.drives != suspect.protocol.drives);
    let protocols = [&suspect.protocol].into_iter().chain(clearing);
    protocols.flat_map(|protocol| [(protocol, 1), (protocol, 2)]).find_map(|(protocol, more)| {
        let timing = protocol.timing.with_idle(more);
        let text = format!(
            "It takes {} for a word, not {}: it is right if {} each word, as with --idle {}.",
            count(timing.len(), "shift"),
            suspect.protocol.timing.len(),
            if more == 1 { "an idle shift follows" } else { "two idle shifts follow" },
            timing.idle,
        );
        let protocol = Protocol { timing: Arc::new(timing), ..protocol.clone() };
        suspect.is_mended(netlist, &protocol).then(|| Mistake::new(MistakeId::FrameTooLong, text))
    })
}

/// What can still be said where no known mistake fits and no one change mends the design.
pub(super) fn last_resort(suspect: &Suspect<'_>, is_right_alone: bool) -> Option<Mistake> {
    let left_over = || {
        let text =
            "A word leaves something in the flip-flops that spoils a later one. Nothing clears it between words.";
        is_right_alone.then(|| Mistake::new(MistakeId::StateLeftOver, text))
    };
    repair::two_changes(suspect).or_else(left_over).or_else(|| substitutes::does_nothing(suspect, suspect.task.spec?))
}
