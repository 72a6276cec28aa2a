//! Engines that find speed in the structure of a netlist.
//!
//! [`Lanes`] runs many words at once, and [`Stream`] one long run. Both are bit-exact with the simple engine.

mod bits;
mod block;
mod feedback;
mod frames;
mod lanes;
mod plan;
mod program;
mod random;
mod storage;
mod stream;
#[cfg(test)]
mod tests;

pub(crate) use bits::{Bits, Wide};
pub(crate) use block::{BLOCK, Block, to_rows};
pub(crate) use frames::{Registers, Runner, count_ones, pays};
pub(crate) use lanes::Lanes;
pub(crate) use program::Program;
pub(crate) use stream::Stream;
