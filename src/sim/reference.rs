//! The simple engine: one gate at a time, one shift at a time. Every faster one must agree with it.

use crate::algebra::Symbol;
use crate::netlist::{Netlist, Op, Signal, Wire};

#[derive(Clone)]
pub(crate) struct Engine<'a> {
    netlist: &'a Netlist,
    /// What each flip-flop holds, in the order of [`Netlist::flops`].
    pub state: Vec<bool>,
    values: Vec<bool>,
}

impl<'a> Engine<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        let state = netlist.flops().iter().map(|flop| flop.init).collect();
        Self { netlist, state, values: vec![false; netlist.wire_count()] }
    }

    pub fn netlist(&self) -> &'a Netlist {
        self.netlist
    }

    /// Applies a value to each input wire and lets the gates settle, without a clock.
    pub fn settle(&mut self, inputs: &[bool]) -> Settled<'_> {
        let (ports, rest) = self.values.split_at_mut(self.netlist.input_count());
        ports.copy_from_slice(inputs);
        rest[..self.state.len()].copy_from_slice(&self.state);
        for gate in self.netlist.gates() {
            let value = |wire: &Wire| self.values[wire.index()];
            let result = match gate.op {
                Op::And => gate.inputs.iter().all(value),
                Op::Or => gate.inputs.iter().any(value),
                Op::Xor => gate.inputs.iter().fold(false, |sum, wire| sum ^ value(wire)),
                Op::Mux => value(&gate.inputs[if value(&gate.inputs[0]) { 1 } else { 2 }]),
            };
            self.values[gate.output.index()] = result ^ gate.inverted;
        }
        Settled { netlist: self.netlist, values: &self.values }
    }

    /// Every wire as it last settled.
    pub fn settled(&self) -> Settled<'_> {
        Settled { netlist: self.netlist, values: &self.values }
    }

    /// One shift: settle, sample, then load every flip-flop at once. Gives the sample.
    pub fn shift(&mut self, inputs: &[bool]) -> Settled<'_> {
        self.settle(inputs);
        for (held, flop) in self.state.iter_mut().zip(self.netlist.flops()) {
            *held = self.values[flop.d.index()];
        }
        Settled { netlist: self.netlist, values: &self.values }
    }
}

/// Every wire just before a clock edge, which also tells what each flip-flop holds after it.
#[derive(Clone, Copy)]
pub(crate) struct Settled<'a> {
    pub netlist: &'a Netlist,
    /// Indexed by wire.
    pub values: &'a [bool],
}

impl Settled<'_> {
    /// The symbol on some wires, lowest bit first.
    pub fn symbol(&self, wires: &[Wire]) -> Symbol {
        wires.iter().rev().fold(0, |symbol, wire| symbol << 1 | Symbol::from(self.values[wire.index()]))
    }

    /// A signal's digits during the shift, lowest first. For a register, that is before the clock.
    pub fn during(&self, signal: &Signal) -> Vec<Symbol> {
        signal.digits().map(|digit| self.symbol(digit)).collect()
    }

    /// A register's digits after the clock, lowest first.
    pub fn after(&self, register: &Signal) -> Vec<Symbol> {
        let loaded =
            |&wire: &Wire| Symbol::from(self.values[self.netlist.flop(wire).map_or(wire, |flop| flop.d).index()]);
        register.digits().map(|digit| digit.iter().rev().fold(0, |symbol, wire| symbol << 1 | loaded(wire))).collect()
    }
}
