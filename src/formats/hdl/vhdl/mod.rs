//! VHDL.

mod declarations;
mod defaults;
mod division;
mod edges;
mod entities;
mod line;
mod mend;
mod names;
mod read;
mod write;

pub(super) use entities::tokens;
pub(in crate::formats) use read::read;
pub(in crate::formats) use write::VHDL;
