//! Reads a netlist as a draughtsman would: what is a register, what is a tap, and what needs no wire.

mod blocks;
mod chains;
mod excerpt;
mod graph;
mod lanes;
mod rows;
mod tidy;

pub(super) use chains::numbered;
pub(super) use excerpt::excerpt;
pub(super) use graph::{Graph, Input, Kind, Part, PartId, PerPart, Pin, part};
pub(super) use lanes::Lane;
pub(super) use rows::Rows;

use super::Options;
use crate::netlist::Netlist;

pub(super) fn read<'a>(netlist: &'a Netlist, options: &Options) -> (Graph<'a>, Rows) {
    let mut graph = Graph::new(netlist, &options.marked);
    graph.tidy();
    let rows = Rows::find(&mut graph, !options.full);
    if !options.full {
        graph.make_blocks(&rows);
    }
    graph.tie_names();
    (graph, rows)
}
