//! Lays a netlist out as the textbook would draw it.
//!
//! `structure` finds the registers and what goes with them, `layout` places each part's `glyph` and lays the wires,
//! and `paint` makes a [`Drawing`] of them. A circuit too large for that gets an `overview`.

mod drawing;
mod glyph;
mod layout;
mod overview;
mod paint;
mod structure;
#[cfg(test)]
mod tests;
pub(crate) mod trellis;
mod values;

pub(crate) use drawing::{Anchor, Drawing, Ink, Item, Point, Rect, Role, Shape, Size, Style, Tag, Text};

use self::structure::{Graph, Kind, PartId, Rows};
use crate::diagnostic::{Diagnostic, Limit, Result, grouped};
use crate::netlist::{NetId, Netlist};

const PARTS: Limit = Limit {
    name: "schematic size",
    most: 6000,
    fix: "the limit counts parts and their inputs; leave --full out, or write the graph as .dot",
};

/// Past any of these, a circuit is drawn as an overview: its nets, its parts and their inputs, its loose gates,
/// and the inputs of one gate.
const MOST_NETS: usize = 150_000;
const MOST_PARTS: usize = 1200;
const MOST_LOOSE: usize = 90;
const MOST_INPUTS: usize = 64;

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// Nets whose parts are ringed. Such a part is always drawn by itself.
    pub marked: Vec<NetId>,
    /// Draw every gate and stage, where a large circuit would get boxes and dots.
    pub full: bool,
    /// Leave room for digits: each stage's name stands above its box, and hidden texts wait for the values.
    pub values: bool,
}

/// The schematic, with no caption and no values yet.
pub(crate) fn draw(netlist: &Netlist, options: &Options) -> Result<Drawing> {
    let (mut drawing, mut named) = (Drawing::new(&netlist.circuit().name), Vec::new());
    if netlist.nets().len() <= MOST_NETS {
        let (mut graph, mut rows) = structure::read(netlist, options);
        let is_gate = |&id: &PartId| rows.is_loose(id) && graph[id].inputs.len() > 1;
        let fits = |graph: &Graph<'_>| {
            size(graph) <= MOST_PARTS && graph.ids().iter().all(|&id| graph[id].inputs.len() <= MOST_INPUTS)
        };
        if options.full || fits(&graph) && graph.ids().into_iter().filter(is_gate).count() <= MOST_LOOSE {
            return figure(graph, &rows, options);
        }
        let outside = structure::excerpt(&mut graph, &mut rows);
        if !rows.rows.is_empty() && fits(&graph) {
            (drawing, named) = (figure(graph, &rows, options)?, outside);
        }
    } else if options.full {
        return Err(PARTS.exceeded());
    }
    drawing.put_below(&overview::draw(netlist, &named, options));
    Ok(Drawing { is_abridged: true, ..drawing })
}

/// The note for a drawing that has boxes in place of gates.
pub(crate) fn abridgement(drawing: &Drawing) -> Option<Diagnostic> {
    let most = grouped(PARTS.most);
    let fix = format!("--full draws every gate, up to {most} parts and inputs; a .dot graph has no limit");
    drawing
        .is_abridged
        .then(|| Diagnostic::note("the circuit is large, so boxes stand for some of its gates").help(fix))
}

fn size(graph: &Graph<'_>) -> usize {
    graph.ids().into_iter().map(|id| 1 + graph[id].inputs.len()).sum()
}

fn figure(graph: Graph<'_>, rows: &Rows, options: &Options) -> Result<Drawing> {
    PARTS.check(size(&graph))?;
    let is_abridged = graph.ids().into_iter().any(|id| matches!(graph[id].kind, Kind::Block(_)));
    let (sheet, branches) = layout::lay_out(graph, rows, options)?;
    Ok(Drawing { is_abridged, ..paint::paint(&sheet, &branches) })
}
