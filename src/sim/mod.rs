//! Clocks a netlist.

mod cue;
pub(crate) mod fast;
mod frame;
mod reference;
mod stimulus;

pub(crate) use cue::{Cue, Feed};
pub(crate) use frame::{Frame, Step};
pub(crate) use reference::{Engine, Settled};
pub(crate) use stimulus::{BOOKKEEPING, check_row_length, read_stimulus};
