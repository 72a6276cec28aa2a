//! Reads a netlist as a draughtsman would: what is a register, what is a tap, and what needs no wire.

mod chains;
mod cones;
mod graph;
mod lanes;
mod rows;
mod tidy;

pub(super) use chains::numbered;
pub(super) use cones::Boxing;
pub(super) use graph::{Face, Graph, Input, Kind, Part, PartId, PerPart, Pin, part};
pub(super) use lanes::Lane;
pub(super) use rows::Rows;

pub(super) fn read(mut graph: Graph<'_>, boxing: Boxing) -> (Graph<'_>, Rows) {
    graph.tidy(boxing >= Boxing::Usual);
    let rows = Rows::find(&mut graph, boxing != Boxing::None);
    graph.make_blocks(&rows, boxing);
    graph.tie_names();
    (graph, rows)
}
