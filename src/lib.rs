//! A cycle-accurate simulator of the shift-register circuits of coding theory.

mod algebra;
mod check;
mod circuit;
mod cli;
mod code;
mod diagnostic;
mod files;
mod formats;
mod generate;
mod grade;
mod lecture;
mod netlist;
mod report;
mod schematic;
mod sim;
mod spec;
mod subject;
mod sweep;

#[doc(hidden)]
pub use cli::main;
