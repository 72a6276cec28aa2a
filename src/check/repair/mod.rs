//! Searches for the smallest change to a design under which it is proved right.

mod edits;
mod names;
mod screen;
mod wording;

use super::interface::Signal;
use super::mistake::{Mistake, MistakeId};
use super::wrong_design::WrongDesign;
use crate::circuit::{Builder, Cell, Net};
use crate::diagnostic::Notes;
use crate::netlist::{NetId, Netlist};
use crate::spec::Rule;
use edits::{Edit, Editor};
use names::Names;
use screen::Screen;

/// Cell evaluations that the search for one change may take under the closest wiring.
const WORK: u64 = 500_000_000;
/// Loading a circuit into the screen, and building its netlist, cost about so many shifts of it.
const LOADING: usize = 8;
const BUILDING: usize = 200;

/// Many changes may repair a design, some by accident. Those that suit a `known` mistake are tried first, and
/// those that put the reset's wiring to another use last.
pub(super) fn one_change(wrong: &WrongDesign<'_>, known: Option<&Mistake>) -> Option<Mistake> {
    let netlist = wrong.netlist();
    let editor = Editor::new(netlist, &wrong.interface().read.sampled);
    let is_reset = |mut net: NetId| loop {
        match netlist.cell(net) {
            Some(&(Cell::Not(from) | Cell::Buf(from))) => net = from,
            Some(_) => return false,
            None => return wrong.interface().drives[netlist.bits(net)[0].index()].signal == Signal::Reset,
        }
    };
    let touches_reset = |edit: &Edit| {
        let (old, pin) = (netlist.cell(edit.net), edit.change.pin());
        is_reset(edit.net)
            || old.zip(pin).and_then(|(old, pin)| old.inputs().nth(pin)).is_some_and(|&from| is_reset(from))
    };
    let suited: Box<dyn Iterator<Item = Edit>> = match known.map(|mistake| mistake.id) {
        Some(MistakeId::FeedbackNotCut) => Box::new(editor.gated_by_ports()),
        Some(MistakeId::SyndromeNotCleared | MistakeId::CorrectionNotFedBack) => Box::new(editor.adders()),
        _ => Box::new(std::iter::empty()),
    };
    let at_reset =
        wrong.interface().has(Signal::Reset).then(|| editor.all().filter(touches_reset)).into_iter().flatten();
    let is_elsewhere = known.is_none_or(|mistake| mistake.id != MistakeId::WrongReset);
    let elsewhere = is_elsewhere.then(|| suited.chain(editor.all()).filter(|edit| !touches_reset(edit)));
    let edits = elsewhere.into_iter().flatten().chain(at_reset);
    first_proved(wrong, edits.map(|edit| vec![edit]), if wrong.is_closest { WORK } else { WORK / 200 })
}

/// Of the changes that move no wire.
pub(super) fn two_changes(wrong: &WrongDesign<'_>) -> Option<Mistake> {
    const MOST: usize = 2000;
    let edits: Vec<Edit> =
        Editor::new(wrong.netlist(), &wrong.interface().read.sampled).small_changes().take(MOST).collect();
    let pairs = (0..edits.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let apart = pairs.filter(|&(first, second)| edits[first].net != edits[second].net);
    first_proved(wrong, apart.map(|(first, second)| vec![edits[first].clone(), edits[second].clone()]), WORK / 50)
}

fn first_proved(wrong: &WrongDesign<'_>, candidates: impl Iterator<Item = Vec<Edit>>, work: u64) -> Option<Mistake> {
    let netlist = wrong.netlist();
    // What a recurrence is due to give depends on what the design gave before, so a recorded run is no guide.
    if let Rule::Recurrence(_) = wrong.job().rule {
        return None;
    }
    let budget = wrong.budget.at_most(work);
    let rows = wrong.bench.record(&wrong.tests).rows;
    let names = Names::new(netlist);
    let mut screen = Screen::new(netlist, &wrong.interface().read);
    for edits in candidates {
        let is_plausible = screen.as_mut().is_none_or(|screen| screen.load(&edits) && screen.passes(&rows));
        let shifts =
            screen.as_ref().map_or(0, |screen| screen.shifts + LOADING) + if is_plausible { BUILDING } else { 0 };
        if !budget.spend(shifts * netlist.wire_count()) {
            return None;
        }
        let mistake = is_plausible.then(|| wording::mistake(&names, &edits)).flatten();
        if mistake.is_some() && edited(netlist, &edits).is_some_and(|repaired| wrong.is_repaired_as(&repaired)) {
            return mistake;
        }
    }
    None
}

/// The student's circuit with the changes made, validated as any other is.
fn edited(netlist: &Netlist, edits: &[Edit]) -> Option<Netlist> {
    let (known, ports) = (netlist.nets().len(), netlist.nets().len() - netlist.circuit().nets.len());
    let mut b = Builder::new(netlist.circuit().clone());
    for edit in edits {
        let added: Vec<String> = edit.added.iter().map(|_| b.fresh("added")).collect();
        let name =
            |net: &NetId| net.index().checked_sub(known).map_or_else(|| netlist.name(*net), |i| &added[i]).to_string();
        for (cell, own) in edit.added.iter().zip(&added) {
            b.net(own, cell.map(name));
        }
        let Net { cell, name: own, .. } = &mut b.circuit.nets[edit.net.index() - ports];
        *cell = edit.cell.map(name);
        if !matches!(cell, Cell::Dff { .. } | Cell::Delay { .. }) {
            let own = own.clone();
            b.circuit.registers.iter_mut().for_each(|register| register.members.retain(|member| *member != own));
            b.circuit.registers.retain(|register| !register.members.is_empty());
        }
    }
    Netlist::new(b.circuit, &mut Notes::new()).ok()
}
