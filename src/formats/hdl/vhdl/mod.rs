//! VHDL.

mod cells;
mod declarations;
mod defaults;
mod deltas;
mod drivers;
mod dump;
mod elaborate;
mod entities;
mod generics;
mod ghdl;
mod processes;
mod read;
mod synopsys;
mod wide_constants;
mod write;

pub(super) use entities::tokens;
pub(in crate::formats) use read::read;
pub(in crate::formats) use write::VHDL;
