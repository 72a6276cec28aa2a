//! Names a wrong design's mistake, and only one that is verified.
//!
//! One method finds what the design does compute, and proves that. The other finds a small repair, and proves the
//! repaired design.

mod decoder;
mod encoder;
mod source;
mod substitutes;

pub(super) use substitutes::{a_right, other_polynomial_of, other_taps_of};

use super::infer::hints::is_named_reset;
use super::interface::{Framing, Signal, Timing, bit_names};
use super::mistake::{Mistake, MistakeId};
use super::wrong_design::{Model, WrongDesign};
use crate::code::Code;
use crate::diagnostic::count;
use crate::spec::{Answer, Role};

/// The mistake in the course's words, with a repair if one change is enough.
pub(super) fn name_behaviour(wrong: &WrongDesign<'_>, is_right_alone: bool) -> Option<Mistake> {
    let text = source::Text::of(wrong).filter(|_| wrong.is_closest);
    if let Some(mistake) = text.as_ref().and_then(source::Text::blocking_assignments) {
        return Some(mistake);
    }
    let mistake = identify(wrong, is_right_alone)?;
    let repair = repair(wrong, Some(&mistake)).and_then(|repaired| repaired.repair);
    Some(Mistake { repair, ..mistake })
}

/// One change that is proved to repair it: to its text if that can be done, or else to its gates.
pub(super) fn repair(wrong: &WrongDesign<'_>, known: Option<&Mistake>) -> Option<Mistake> {
    let of_gates = super::repair::one_change(wrong, known);
    let is_number = |id: MistakeId| id.is_mistiming() || matches!(id, MistakeId::WrongReset | MistakeId::CrcParameters);
    let anywhere = known.map_or(of_gates.is_none(), |mistake| is_number(mistake.id));
    let text = source::Text::of(wrong).filter(|_| wrong.is_closest);
    text.and_then(|text| text.value(of_gates.as_ref().and_then(|it| it.repair.as_ref()), anywhere)).or(of_gates)
}

fn identify(wrong: &WrongDesign<'_>, is_right_alone: bool) -> Option<Mistake> {
    if let Some(mistake) = upset_by_reset(wrong) {
        return Some(mistake);
    }
    let job = wrong.job();
    let by_model = wrong.spec.and_then(|spec| {
        let substitute = (!is_right_alone).then(|| substitutes::identify(wrong, spec)).flatten();
        substitute.or_else(|| match (spec.role, spec.code()?) {
            (_, code) if !code.field().is_binary() || job.answer != Some(Answer::Codeword) => None,
            (Role::Encoder, Code::Cyclic(code)) => encoder::identify(wrong, code),
            (Role::Decoder, Code::Cyclic(code)) => decoder::identify(wrong, code, is_right_alone),
            _ => None,
        })
    });
    by_model.or_else(|| is_right_alone.then(|| needs_a_pause(wrong)).flatten())
}

fn upset_by_reset(wrong: &WrongDesign<'_>) -> Option<Mistake> {
    let held_off = wrong.interface().in_place_of_reset(Signal::Zero, |_| true);
    let text =
        "The reset leaves it in the wrong state: from its power-on values, with the reset never on, it is right.";
    (wrong.interface().has(Signal::Reset) && wrong.is_repaired(wrong.netlist(), &held_off))
        .then(|| Mistake::new(MistakeId::WrongReset, text))
}

fn needs_a_pause(wrong: &WrongDesign<'_>) -> Option<Mistake> {
    let (netlist, interface) = (wrong.netlist(), wrong.interface());
    // A clear that was taken for the reset may be meant for the pause.
    let names = bit_names(netlist, &netlist.inputs);
    let is_clear = |wire| names.iter().any(|(own, name)| own.index() == wire && !is_named_reset(name));
    let clearing = interface.in_place_of_reset(Signal::Before, is_clear);
    let interfaces = [interface].into_iter().chain(Some(&clearing).filter(|it| it.drives != interface.drives));
    interfaces.flat_map(|interface| [(interface, 1), (interface, 2)]).find_map(|(interface, more)| {
        let idle = interface.framing.idle + more;
        let frame = Timing::of_cases(interface).len();
        let text = format!(
            "It takes {} for a word, not {frame}: it is right if {} each word, as with --idle {idle}.",
            count(frame + more, "shift"),
            if more == 1 { "an idle shift follows" } else { "two idle shifts follow" },
        );
        let paused = interface.framed(Framing { idle, ..interface.framing });
        wrong.is_repaired(netlist, &paused).then(|| Mistake::new(MistakeId::FrameTooLong, text))
    })
}

/// What can still be said where no known mistake fits and no one change repairs the design.
pub(super) fn last_resort(wrong: &WrongDesign<'_>, is_right_alone: bool) -> Option<Mistake> {
    let left_over = || {
        let text = "Each word is right on its own, but leaves the flip-flops in a state that spoils a later one.";
        is_right_alone.then(|| Mistake::new(MistakeId::StateLeftOver, text))
    };
    super::repair::two_changes(wrong).or_else(left_over).or_else(|| substitutes::does_nothing(wrong, wrong.spec?))
}
