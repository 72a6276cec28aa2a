//! Verilog and SystemVerilog.

mod modules;
mod preprocess;
mod read;

pub(in crate::formats) use read::read;
