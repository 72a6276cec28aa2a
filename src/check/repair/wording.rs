//! Says what a proved repair is, in the student's own names.

use super::edits::{Change, Edit, Literal};
use super::names::Names;
use crate::check::mistake::{Mistake, MistakeId, Repair};
use crate::circuit::{Cell, Logic};
use crate::diagnostic::count;
use crate::netlist::NetId;

const WRONG_GATE: (MistakeId, &str) = (MistakeId::WrongGate, "One gate is of the wrong kind.");
const INVERTED: (MistakeId, &str) = (MistakeId::InvertedSignal, "One signal has the wrong polarity.");
const WRONG_WIRE: (MistakeId, &str) = (MistakeId::WrongWire, "One wire comes from the wrong place.");
const MISSING_WIRE: (MistakeId, &str) = (MistakeId::MissingWire, "One connection is missing.");
const EXTRA_WIRE: (MistakeId, &str) = (MistakeId::ExtraWire, "There is one connection too many.");
const MISSING_TAP: (MistakeId, &str) =
    (MistakeId::MissingTap, "One tap is missing: a signal is not added where it should be.");
const EXTRA_TAP: (MistakeId, &str) = (MistakeId::ExtraTap, "There is one tap too many.");
const MISSING_GATE: (MistakeId, &str) = (MistakeId::MissingGate, "One signal passes when it should be gated off.");
const LATE: (MistakeId, &str) = (MistakeId::SignalLate, "One signal comes a shift late.");
const EARLY: (MistakeId, &str) = (MistakeId::SignalEarly, "One signal comes a shift early.");
const BUFFER: (MistakeId, &str) = (MistakeId::BufferLength, "A buffer has the wrong number of stages.");
const INITIAL: (MistakeId, &str) = (MistakeId::InitialValue, "It is right only from another power-on state.");
const CONSTANT: (MistakeId, &str) = (MistakeId::WrongConstant, "One constant is wrong.");
const TWO: (MistakeId, &str) = (MistakeId::TwoMistakes, "It is two changes away from a right design.");

/// `None` if it cannot be said in terms of what is in the student's file.
pub(super) fn mistake(names: &Names<'_>, edits: &[Edit]) -> Option<Mistake> {
    let netlist = names.netlist;
    let described: Vec<_> = edits.iter().map(|edit| describe(names, edit)).collect::<Option<_>>()?;
    let (id, text) = if let [(only, _)] = described[..] { only } else { TWO };
    let repair = Repair {
        text: described.into_iter().map(|(_, sentence)| sentence).collect::<Vec<_>>().join(" "),
        places: edits.iter().filter_map(|edit| netlist.definition(edit.net)).map(|net| net.place.clone()).collect(),
        nets: edits.iter().map(|edit| edit.net).collect(),
    };
    Some(Mistake { repair: Some(repair), ..Mistake::new(id, text) })
}

fn kind(cell: &Cell<NetId>) -> String {
    match cell {
        Cell::Logic(kind, _) => gate(*kind),
        Cell::Not(_) => "an inverter".into(),
        Cell::Neg(_) => "a negation".into(),
        _ => "a plain wire".into(),
    }
}

pub(super) fn gate(kind: Logic) -> String {
    format!("{} {}", if matches!(kind, Logic::Nand | Logic::Nor) { "a" } else { "an" }, kind.name().to_uppercase())
}

fn is_adder(cell: &Cell<NetId>) -> bool {
    matches!(cell, Cell::Logic(Logic::Xor | Logic::Xnor, _) | Cell::Add(_))
}

fn describe(names: &Names<'_>, edit: &Edit) -> Option<((MistakeId, &'static str), String)> {
    let netlist = names.netlist;
    if let Change::OddParity = edit.change {
        let text =
            format!("Set the Multiple-Input Behavior of {} to \"When an odd number are on\".", names.part(edit.net)?);
        return Some((WRONG_GATE, text));
    }
    let is_nameless = std::cell::Cell::new(
        matches!(edit.change, Change::Cell | Change::SwapArms) && !names.is_written_gate(edit.net),
    );
    let name = |net: NetId| {
        names.of(net).unwrap_or_else(|| {
            is_nameless.set(true);
            String::new()
        })
    };
    let literal = |(net, inverted): Literal| format!("{}{}", if inverted { "NOT " } else { "" }, name(net));
    let (own, old) = (name(edit.net), netlist.cell(edit.net).unwrap_or(&edit.cell));
    let from = |pin: usize| old.inputs().nth(pin).copied().unwrap_or(edit.net);
    let signal =
        |pin: Option<usize>| pin.map_or(own.clone(), |pin| format!("{} on its way into {own}", name(from(pin))));
    let is_delay_of =
        |late, early| matches!(netlist.cell(late), Some(&Cell::Dff { d, enable: None, .. }) if d == early);
    let (what, mut text) = match (edit.change, old, &edit.cell) {
        (Change::OddParity, ..) => return None,
        (Change::Cell, Cell::Delay { stages: old, .. }, Cell::Delay { stages, .. }) => {
            (BUFFER, format!("Give {own} {}, not {old}.", count(*stages, "stage")))
        }
        (Change::Cell, _, Cell::Dff { init, .. }) => (INITIAL, format!("Start {own} at {init}.")),
        (Change::Cell, Cell::Dff { .. }, _) => (LATE, format!("Make the flip-flop {own} a plain wire.")),
        (Change::Cell, _, Cell::Const(value)) => (CONSTANT, format!("Make {own} {value}.")),
        (Change::Cell, _, Cell::Scale { by, .. }) => (CONSTANT, format!("Make {own} multiply by {by}.")),
        (Change::Cell, _, new) => {
            let what = if matches!(new, Cell::Logic(..)) { WRONG_GATE } else { INVERTED };
            (what, format!("{own} is {}; make it {}.", kind(old), kind(new)))
        }
        (Change::SwapArms, ..) => (INVERTED, format!("Swap the two inputs that the switch {own} chooses between.")),
        (Change::Invert { pin }, ..) => (INVERTED, format!("Invert {}.", signal(pin))),
        (Change::Remove { pin }, ..) => {
            (if is_adder(old) { EXTRA_TAP } else { EXTRA_WIRE }, format!("Disconnect {} from {own}.", name(from(pin))))
        }
        (Change::Rewire { pin, to }, ..) => {
            let is_control = |net: NetId| netlist.cell(net).is_none();
            let what = match () {
                _ if is_delay_of(from(pin), to) && is_control(to) => LATE,
                _ => WRONG_WIRE,
            };
            (what, format!("Feed {own} from {}, not from {}.", name(to), name(from(pin))))
        }
        (Change::AddInput(with), Cell::Const(_), _) => (MISSING_WIRE, format!("Drive {own} with {}.", literal(with))),
        (Change::AddInput(with), _, new) => {
            let what = if is_adder(new) { MISSING_TAP } else { MISSING_WIRE };
            match old {
                Cell::Logic(..) | Cell::Add(_) => (what, format!("Give {own} {} as a further input.", literal(with))),
                _ => (what, format!("Make {own} {} of {} and {}.", kind(new), name(from(0)), literal(with))),
            }
        }
        (Change::Insert { pin, gate: Logic::Xor, with }, ..) => {
            (MISSING_TAP, format!("Add {} to {}, with an XOR.", literal(with), signal(pin)))
        }
        (Change::Insert { pin, gate: kind, with }, ..) => {
            (MISSING_GATE, format!("Pass {} through {} with {}.", signal(pin), gate(kind), literal(with)))
        }
        (Change::Delay { pin }, ..) => (EARLY, format!("Pass {} through one more flip-flop.", signal(pin))),
        (Change::Control { is_clear, with }, ..) => {
            (MISSING_WIRE, format!("{} {own} with {}.", if is_clear { "Clear" } else { "Enable" }, literal(with)))
        }
        (Change::Switch { select, other }, ..) => {
            (MISSING_GATE, format!("Switch {own} over to {} while {} is 1.", name(other), literal(select)))
        }
    };
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    (!is_nameless.get()).then_some((what, text))
}
