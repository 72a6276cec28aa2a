//! Clocks a netlist.

mod cue;
pub(crate) mod fast;
mod frame;
mod reference;
mod resets;
mod stimulus;

pub(crate) use cue::{Cue, Feed};
pub(crate) use frame::{Frame, Step};
pub(crate) use reference::{Engine, Settled};
pub(crate) use resets::resets;
pub(crate) use stimulus::read_stimulus;
