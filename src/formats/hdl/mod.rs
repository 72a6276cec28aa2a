//! Verilog, SystemVerilog and VHDL.
//!
//! ```text
//! Verilog ─ tokens ─ the top and what it uses ───────────────────┬─ Yosys ─ gates ─ one clock ─ circuit
//! VHDL ──── tokens ─ the top and what it uses ─ GHDL ─ mended ───┘
//! ```
//!
//! A submission is untrusted. The outside programs never see its files, only a listing of tokens that were checked.

mod export;
mod listing;
mod slips;
mod token;
mod tools;
mod units;
pub(super) mod verilog;
pub(super) mod vhdl;
mod yosys;

pub(super) use export::Language;
pub(crate) use slips::{Respelling, Slips, slips};
pub(super) use tools::require;
