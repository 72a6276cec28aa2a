//! Lays a netlist out as the textbook would draw it.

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

use crate::diagnostic::{Limit, Result};
use crate::netlist::{NetId, Netlist};

const PARTS: Limit = Limit {
    name: "drawing size",
    most: 6000,
    fix: "the limit counts parts and their inputs; leave --full out, or write the graph as .dot",
};

/// Past any of these, a circuit is drawn as an overview: its nets, its parts and their inputs, and its loose gates.
const MOST_NETS: usize = 150_000;
const MOST_PARTS: usize = 1200;
const MOST_LOOSE: usize = 90;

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
    if netlist.nets().len() > MOST_NETS {
        return if options.full { Err(PARTS.exceeded()) } else { Ok(overview::draw(netlist, options)) };
    }
    let (graph, rows) = structure::read(netlist, options);
    let ids = graph.ids();
    let size: usize = ids.iter().map(|&id| 1 + graph[id].inputs.len()).sum();
    let loose =
        ids.iter().filter(|&&id| rows.is_loose(id) && !graph[id].is_port() && graph[id].inputs.len() > 1).count();
    if !options.full && (size > MOST_PARTS || loose > MOST_LOOSE) {
        return Ok(overview::draw(netlist, options));
    }
    PARTS.check(size)?;
    let (sheet, branches) = layout::lay_out(graph, &rows, options)?;
    Ok(paint::paint(&sheet, &branches))
}
