//! Verilog and SystemVerilog.

mod blocks;
mod cells;
mod desugar;
mod elaborate;
mod instance;
mod memories;
mod modules;
mod offsets;
mod parameters;
mod preprocess;
mod processes;
mod read;
mod rtlil;
mod switches;
mod words;
mod write;
mod yosys;

pub(in crate::formats) use read::read;
pub(in crate::formats) use words::is_data;
pub(super) use words::split;
pub(crate) use write::VERILOG;
