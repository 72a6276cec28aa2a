//! Verilog, SystemVerilog and VHDL.
//!
//! ```text
//! Verilog ─ tokens ─ the top and what it uses ─ Yosys ─ RTLIL ─┬─ synthesis ─ one clock ─ circuit
//! VHDL ──── tokens ─ the top and what it uses ─ GHDL ── dump ──┘
//! ```
//!
//! A submission is untrusted. The outside programs never see its files, only a listing of tokens that were checked.

mod export;
mod listing;
mod params;
mod slips;
mod synthesis;
mod token;
mod tools;
mod units;
pub(super) mod verilog;
pub(super) mod vhdl;

pub(super) use export::Language;
pub(crate) use slips::{Respelling, Slips, slips};
pub(super) use tools::Tool;
