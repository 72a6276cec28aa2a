//! What the Verilog and the VHDL writers share: a netlist as vectors and statements, and a testbench's rows.

mod module;
mod names;
mod testbench;

pub(in crate::formats::hdl) use module::{Module, Row, Vector};
pub(in crate::formats::hdl) use testbench::Testbench;

use crate::diagnostic::{Notes, Result};
use crate::netlist::Netlist;
use crate::sim::Frame;

/// How one HDL is written.
#[derive(Debug)]
pub(crate) struct Language {
    /// Separated by spaces. They include the names that the written text itself uses.
    pub(in crate::formats::hdl) reserved: &'static str,
    pub(in crate::formats::hdl) ignores_case: bool,
    /// Whether a gate may read an output port.
    pub(in crate::formats::hdl) reads_outputs: bool,
    pub(in crate::formats::hdl) constants: [&'static str; 2],
    pub(in crate::formats::hdl) not: &'static str,
    /// AND, OR and XOR, with their spaces.
    pub(in crate::formats::hdl) operators: [&'static str; 3],
    /// Takes the select, then the value while it is 1, then the value while it is 0.
    pub(in crate::formats::hdl) mux: fn(&str, &str, &str) -> String,
    /// Takes a vector's name, and the highest and the lowest index.
    pub(in crate::formats::hdl) slice: fn(&str, usize, usize) -> String,
    pub(in crate::formats::hdl) design: fn(&Module) -> String,
    pub(in crate::formats::hdl) testbench: fn(&Module, &Testbench) -> String,
}

impl Language {
    /// A module called `name`, as nearly as the language allows.
    pub fn design(&self, netlist: &Netlist, name: &str, notes: &mut Notes) -> String {
        (self.design)(&Module::new(self, netlist, name, notes))
    }

    /// A testbench for that module, which applies `frames` and expects what the gates give here.
    pub fn testbench(&self, netlist: &Netlist, name: &str, frames: &[Frame]) -> Result<String> {
        let module = Module::new(self, netlist, name, &mut Notes::new());
        Ok((self.testbench)(&module, &Testbench::new(netlist, &module, frames)?))
    }
}

/// Bits as an HDL writes them, the highest first.
pub(in crate::formats::hdl) fn digits(bits: impl DoubleEndedIterator<Item = bool>) -> String {
    bits.rev().map(|bit| if bit { '1' } else { '0' }).collect()
}
