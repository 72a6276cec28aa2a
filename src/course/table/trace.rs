//! Every wire in every shift of a frame, as the gates give it.

use crate::algebra::Symbol;
use crate::netlist::{Netlist, Signal};
use crate::sim::{Engine, Settled};

pub(super) struct Trace<'a> {
    netlist: &'a Netlist,
    /// The flip-flops after 0, 1, 2, … shifts.
    states: Vec<Vec<bool>>,
    /// The wires during shift 1, 2, ….
    wires: Vec<Vec<bool>>,
}

/// Puts digits, lowest first, on a signal's wires in a slice that begins at wire `first`.
pub(super) fn put(values: &mut [bool], first: usize, signal: &Signal, digits: &[Symbol]) {
    for (wires, digit) in signal.digits().zip(digits) {
        for (bit, wire) in wires.iter().enumerate() {
            values[wire.index() - first] = digit >> bit & 1 == 1;
        }
    }
}

impl<'a> Trace<'a> {
    /// Before each shift, counted from 1, `replace` may change the flip-flops and the inputs.
    /// The trace keeps the states as the gates gave them.
    pub fn new(netlist: &'a Netlist, inputs: &[Vec<bool>], replace: impl Fn(usize, &mut [bool], &mut [bool])) -> Self {
        let mut engine = Engine::new(netlist);
        let mut trace = Self { netlist, states: vec![engine.state.clone()], wires: Vec::new() };
        for (mut inputs, shift) in inputs.iter().cloned().zip(1..) {
            replace(shift, &mut engine.state, &mut inputs);
            trace.wires.push(engine.shift(&inputs).values.to_vec());
            trace.states.push(engine.state.clone());
        }
        trace
    }

    /// What a register holds after some shifts, lowest first.
    pub fn held(&self, register: &Signal, shifts: i64) -> Option<Vec<Symbol>> {
        let (state, first) = (self.states.get(usize::try_from(shifts).ok()?)?, self.netlist.input_count());
        let digit = |wires: &[crate::netlist::Wire]| {
            wires.iter().rev().fold(0, |symbol, wire| symbol << 1 | Symbol::from(state[wire.index() - first]))
        };
        Some(register.digits().map(digit).collect())
    }

    /// A signal during a shift, lowest first.
    pub fn during(&self, signal: &Signal, shift: i64) -> Option<Vec<Symbol>> {
        let values = self.wires.get(usize::try_from(shift - 1).ok()?)?;
        Some(Settled { netlist: self.netlist, values }.during(signal))
    }
}
