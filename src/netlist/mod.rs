//! A validated circuit, lowered to binary gates and plain D flip-flops, with a map back to its source.

mod arithmetic;
mod gates;
mod lower;
mod names;
mod resolve;
mod schedule;
mod signal;
mod start;
mod validate;

pub(crate) use gates::{Gate, Op};
pub(crate) use schedule::{FRAME_LENGTH, Phase};
pub(crate) use signal::Signal;

use crate::circuit::{Cell, Circuit, Net};
use crate::diagnostic::{Notes, Result};
use lower::Lowered;
use resolve::Resolved;

/// One bit. Wires are numbered inputs first, then flip-flops, then gates, each gate after all that it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Wire(pub u32);

impl Wire {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A named net of the circuit. They are numbered inputs first, then controls, then `nets` as declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NetId(pub u32);

impl NetId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A flip-flop that loads `d` on every clock. Enables and clears are gates in front of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flop {
    pub q: Wire,
    pub d: Wire,
    pub init: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Netlist {
    circuit: Circuit,
    resolved: Resolved,
    lowered: Lowered,
    /// Inputs, then controls; a bus stands where its first member was declared.
    pub inputs: Vec<Signal>,
    pub outputs: Vec<Signal>,
    /// As declared or, if none is, each flip-flop and delay as found.
    pub registers: Vec<Signal>,
    pub schedule: Vec<Phase>,
}

impl Netlist {
    /// Warnings, such as unused nets, go to `notes`.
    pub fn new(circuit: Circuit, notes: &mut Notes) -> Result<Self> {
        let resolved = Resolved::new(&circuit)?;
        let order = validate::evaluation_order(&circuit, &resolved)?;
        let widths = validate::widths(&circuit, &resolved)?;
        let lowered = Lowered::new(&circuit, &resolved, &order, &widths)?;
        let mut netlist = Self {
            circuit,
            resolved,
            lowered,
            inputs: Vec::new(),
            outputs: Vec::new(),
            registers: Vec::new(),
            schedule: Vec::new(),
        };
        (netlist.inputs, netlist.outputs) = signal::ports(&netlist)?;
        netlist.registers = signal::registers(&netlist)?;
        netlist.schedule = schedule::phases(&netlist)?;
        notes.extend(validate::unused(&netlist.circuit, &netlist.resolved));
        Ok(netlist)
    }

    pub fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    pub fn wire_count(&self) -> usize {
        self.lowered.gates.end()
    }

    /// The shifts of a frame, as the schedule has it.
    pub fn scheduled_shifts(&self) -> u64 {
        self.schedule.iter().map(|phase| phase.shifts).sum()
    }

    /// How many wires the inputs and controls take. They are the first ones, in the order declared.
    pub fn input_count(&self) -> usize {
        self.lowered.input_count
    }

    /// The wires of all inputs and outputs.
    pub fn port_count(&self) -> usize {
        self.input_count() + self.outputs.iter().map(|output| output.wires.len()).sum::<usize>()
    }

    pub fn flops(&self) -> &[Flop] {
        &self.lowered.flops
    }

    /// The flip-flop that drives a wire, if one does.
    pub fn flop(&self, wire: Wire) -> Option<&Flop> {
        self.flops().get(wire.index().checked_sub(self.input_count())?)
    }

    /// Every gate, each after the gates that it reads.
    pub fn gates(&self) -> impl DoubleEndedIterator<Item = Gate<'_>> + ExactSizeIterator {
        self.lowered.gates.iter()
    }

    /// The gate that drives a wire, if one does.
    pub fn gate(&self, wire: Wire) -> Option<Gate<'_>> {
        self.lowered.gates.get(wire)
    }

    pub fn nets(&self) -> impl ExactSizeIterator<Item = NetId> + use<> {
        (0..self.resolved.len() as u32).map(NetId)
    }

    pub fn find(&self, name: &str) -> Option<NetId> {
        self.resolved.names.find(name)
    }

    pub fn name(&self, net: NetId) -> &str {
        resolve::name(&self.circuit, net)
    }

    /// The net as its author wrote it; `None` for an input or a control.
    pub fn definition(&self, net: NetId) -> Option<&Net> {
        resolve::definition(&self.circuit, net)
    }

    /// The cell that drives a net; `None` for an input or a control.
    pub fn cell(&self, net: NetId) -> Option<&Cell<NetId>> {
        self.resolved.cell(net)
    }

    /// The wires of a net's value, lowest bit first: one for a bit, several for a symbol.
    pub fn bits(&self, net: NetId) -> &[Wire] {
        self.lowered.bits(net)
    }

    /// The net whose cell a wire was made for.
    pub fn source(&self, wire: Wire) -> NetId {
        self.lowered.sources[wire.index()]
    }
}
