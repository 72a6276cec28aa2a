//! Verilog and SystemVerilog.

mod modules;
mod plainer;
mod preprocess;
mod read;
mod write;

pub(in crate::formats) use preprocess::is_data;
pub(super) use preprocess::split;
pub(in crate::formats) use read::read;
pub(in crate::formats) use write::VERILOG;
