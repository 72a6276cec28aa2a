//! What drawings have in common, whichever tool made them.
//!
//! A reader turns its file into [`Sheet`]s of [`Part`]s, whose ports the wires join. From there, `expand` flattens
//! the subcircuits, `logic` and `memory` break each part into `steps` on single bits, and `levels` makes gates of
//! those. A wire may float or hold an error, as in the tools; a drawing is refused if that can ever matter.

mod chips;
mod expand;
mod levels;
mod library;
mod logic;
mod memory;
mod part;
mod sheet;
mod steps;
pub(super) mod xml;

use std::sync::Arc;

pub(super) use chips::Chip;
pub(super) use library::Library;
pub(super) use part::{
    Counting, Fill, Flip, Goal, Idle, Kind, Part, Point, Port, Role, Shift, Storage, Tool, Trigger, words,
};
pub(super) use sheet::{Sheet, Title};

use super::bits;
use super::clocking::Start;
use crate::circuit::{Circuit, Opening};
use crate::diagnostic::{Diagnostic, Limit, Notes, Result, Source, listed, quoted};

const SIZE: Limit = Limit {
    name: "drawing size",
    most: 1_000_000,
    fix: "the limit counts the bits of all ports and the gates inside all parts, with every subcircuit expanded; \
          use fewer or smaller parts",
};

/// The circuit of a top sheet.
pub(super) fn circuit(top: &Sheet, source: &Arc<Source>, opening: &Opening, notes: &mut Notes) -> Result<Circuit> {
    let mut expansion = expand::expand(top, notes)?;
    let mut header = bits::circuit_of(source);
    if let Some(name) = top.title.circuit.as_ref().filter(|name| *name != "main") {
        header.name = name.clone();
    }
    header.clocks = std::mem::take(&mut expansion.design.header.clocks);
    expansion.design.header = header;
    expansion.design.start = if top.tool == Tool::Digital { Start::FromLow } else { Start::FromUnknown };
    expansion.design.chosen_clocks = opening.clocks.clone();
    let design = levels::design(expansion, opening.for_tests, notes)?;
    if design.outputs.is_empty() && design.flops.is_empty() {
        return Err(Diagnostic::error("the drawing has no output and no flip-flop")
            .at(top.title.place())
            .help("wire an output pin to the result"));
    }
    design.one_clock(notes)
}

/// The refusal of a part that no reader knows.
pub(super) fn unknown_part(title: &str) -> Diagnostic {
    let instead = match title {
        _ if title.contains("RAM") || title.contains("EEPROM") => "use registers, or a ROM if nothing writes to it",
        "Switch" | "SwitchDT" | "Relay" | "RelayDT" | "NFET" | "PFET" | "TransGate" => {
            "use an AND gate or a multiplexer"
        }
        _ => "build it from gates, multiplexers and flip-flops, or remove it",
    };
    Diagnostic::error(format!("the part {} is not one that can be simulated", quoted(title))).help(instead)
}

/// The note on displays that get no column.
pub(super) fn left_out(displays: &[String]) -> Option<Diagnostic> {
    (!displays.is_empty())
        .then(|| Diagnostic::note(format!("displays with no column in the table: {}", listed(displays))))
}
