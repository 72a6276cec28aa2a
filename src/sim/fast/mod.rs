//! Engines that find speed in the structure of a netlist.

mod bits;
mod graph;
mod lanes;
mod program;
#[cfg(test)]
mod tests;

pub(crate) use bits::{Bits, Wide};
pub(crate) use lanes::Lanes;
pub(crate) use program::Program;
