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
mod synthesis;
mod token;
mod tools;
mod typos;
mod units;
pub(super) mod verilog;
pub(super) mod vhdl;

pub(super) use export::Language;
pub(super) use tools::Tool;
pub(crate) use typos::{Respelling, Typos, typos};
