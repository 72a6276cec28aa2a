//! VHDL.

mod declarations;
mod edges;
mod entities;
mod mend;
mod read;

pub(in crate::formats) use read::read;
