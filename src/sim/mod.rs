//! Clocks a netlist.

mod cycle;
pub(crate) mod fast;
mod frame;
mod reference;
mod resets;
mod stimulus;

pub(crate) use cycle::{Cycle, Feed};
pub(crate) use frame::{Frame, Step};
pub(crate) use reference::{Engine, Settled};
pub(crate) use resets::resets;
pub(crate) use stimulus::{BOOKKEEPING, check_row_length, read_stimulus};
