//! What a command is about: a circuit, generated or opened, and the frames to clock through it.

mod data;
mod frames;
mod request;
mod stream;

pub(crate) use data::CrcOptions;
pub(crate) use request::Request;

use crate::algebra::Notation;
use crate::generate::{Kind, Plan};
use crate::netlist::Netlist;
use crate::sim::Frame;

#[derive(Clone, Debug)]
pub(crate) struct Subject {
    pub netlist: Netlist,
    pub notation: Notation,
    /// What it was generated from; `None` for a file.
    pub plan: Option<Plan>,
    /// One for each word given, to run back to back.
    pub frames: Vec<Frame>,
}

impl Subject {
    pub fn kind(&self) -> Option<Kind> {
        self.plan.as_ref().map(Plan::kind)
    }

    /// The line that opens a table: for a generated circuit, its kind and code.
    pub fn title(&self) -> String {
        let circuit = self.netlist.circuit();
        if circuit.name.is_empty() { circuit.place.to_string() } else { circuit.name.clone() }
    }
}
