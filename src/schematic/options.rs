//! What a schematic is asked to show.

use crate::netlist::NetId;

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// Nets whose parts are ringed, or else the blocks that hold them.
    pub marked: Vec<NetId>,
    /// Draw every gate and stage, with no blocks or dots.
    pub full: bool,
    /// Leave room for digits: each stage's name stands above its box, and hidden texts wait for the values.
    pub values: bool,
}
