//! Searches for the smallest change to a design under which it is proved right.

mod edits;
mod screen;
mod wording;

use super::diagnose::Suspect;
use super::finding::Mistake;
use super::trial::{answers, differing};
use super::wiring::{Port, Protocol};
use crate::circuit::{Builder, Cell, Net};
use crate::diagnostic::Notes;
use crate::netlist::{NetId, Netlist};
use edits::{Edit, Editor};
use screen::Screen;

/// Cell evaluations that a search may take, and a larger design's few seconds at most.
const WORK: [usize; 2] = [500_000_000, 20_000_000];
/// Building a netlist costs about so many shifts of it.
const BUILDING: usize = 200;

pub(super) fn one_change(suspect: &Suspect<'_>) -> Option<Mistake> {
    let editor = Editor::new(&suspect.part);
    first_proved(suspect, editor.all().map(|edit| vec![edit]), WORK[0])
}

/// Of the changes that move no wire.
pub(super) fn two_changes(suspect: &Suspect<'_>) -> Option<Mistake> {
    const MOST: usize = 2000;
    let edits: Vec<Edit> = Editor::new(&suspect.part).slips().take(MOST).collect();
    let pairs = (0..edits.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let apart = pairs.filter(|&(first, second)| edits[first].net != edits[second].net);
    first_proved(suspect, apart.map(|(first, second)| vec![edits[first].clone(), edits[second].clone()]), WORK[1])
}

fn first_proved(
    suspect: &Suspect<'_>,
    candidates: impl Iterator<Item = Vec<Edit>>,
    mut work: usize,
) -> Option<Mistake> {
    let (netlist, script, tests) = (suspect.part.netlist, &suspect.part.script, &suspect.tests[..]);
    // Most changes fail in the first frames that the design itself fails in.
    let got = suspect.part.answers(tests);
    let failing = (1..tests.len()).find(|&frames| differing(&tests[..frames], &got) != 0).unwrap_or(tests.len());
    let cells = netlist.nets().len();
    let mut screen = Screen::new(netlist, &suspect.protocol.read);
    for edits in candidates {
        let shifts = if screen.is_some() { (failing + script.lag()) * script.frame.len() + 8 } else { BUILDING };
        work = work.checked_sub(shifts * cells).filter(|_| !suspect.deadline.has_passed())?;
        if let Some(screen) = &mut screen {
            let mut passes = |tests| screen.load(&edits) && differing(tests, &answers(script, screen, tests)) == 0;
            if !(passes(&tests[..failing]) && passes(tests)) {
                continue;
            }
            work = work.saturating_sub(BUILDING * cells);
        }
        let Some(mended) = edited(netlist, &edits) else { continue };
        let read = Port::read(&mended, &suspect.protocol.read.names, &suspect.task.notation).ok();
        let read = read.filter(|read| read.wires.len() == suspect.protocol.read.wires.len());
        let fits = mended.input_count() == netlist.input_count();
        if read.is_some_and(|read| fits && suspect.is_mended(&mended, &Protocol { read, ..suspect.protocol.clone() })) {
            return Some(wording::mistake(netlist, &edits));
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
