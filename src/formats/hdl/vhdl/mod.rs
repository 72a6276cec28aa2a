//! VHDL.

mod declarations;
mod edges;
mod entities;
mod mend;
mod read;
mod write;

pub(super) use entities::tokens;
pub(in crate::formats) use read::read;
pub(in crate::formats) use write::VHDL;
