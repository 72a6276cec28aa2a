//! Lays a netlist out as the textbook would draw it.
//!
//! `structure` finds the registers and what goes with them, `layout` places each part's `glyph` and lays the wires,
//! and `paint` makes a [`Drawing`] of them. `blocks` gathers gates into labelled blocks joined by buses, and `views`
//! chooses how much is drawn so.

mod blocks;
mod drawing;
mod figure;
pub(crate) mod general;
mod glyph;
mod layout;
mod options;
mod paint;
mod structure;
#[cfg(test)]
mod tests;
pub(crate) mod timing;
pub(crate) mod trellis;
mod values;
mod views;

pub(crate) use drawing::{Anchor, Block, Drawing, Ink, Item, Point, Rect, Role, Shape, Size, Style, Tag, Text};
pub(crate) use options::Options;
pub(crate) use views::{abridgement, draw, gates, inside};
