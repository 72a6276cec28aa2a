//! From a graph of parts to its drawing.

use super::layout::{self, Format};
use super::structure::{Graph, Rows};
use super::{Drawing, Options, paint};
use crate::diagnostic::{Limit, Result};

pub(super) const PARTS: Limit = Limit {
    name: "schematic size",
    most: 6000,
    fix: "the limit counts parts and their inputs; leave --full out, or write the graph as .dot",
};

/// Its parts and their inputs.
pub(super) fn size(graph: &Graph<'_>) -> usize {
    graph.ids().into_iter().map(|id| 1 + graph[id].inputs.len()).sum()
}

pub(super) fn figure(graph: Graph<'_>, rows: &Rows, format: Format, options: &Options) -> Result<Drawing> {
    PARTS.check(size(&graph))?;
    let (sheet, branches) = layout::lay_out(graph, rows, format, options)?;
    Ok(paint::paint(&sheet, &branches))
}
