//! Clocks a netlist with affine forms on its wires, so that one pass stands for every message.

use super::forms::Value;
use crate::check::budget::Deadline;
use crate::check::script::Machine;
use crate::check::trial::Part;
use crate::netlist::{Gate, Op, Wire};
use crate::sim::fast::Bits;

pub(super) struct Symbolic<'a> {
    part: &'a Part<'a>,
    live: &'a [bool],
    pub state: Vec<Value>,
    values: Vec<Value>,
    /// Past it, the clock stops and every sample is unknown, which ends a long frame at once.
    deadline: Deadline,
    shifts: usize,
    gave_up: bool,
}

impl<'a> Symbolic<'a> {
    pub fn new(part: &'a Part<'a>, live: &'a [bool], deadline: Deadline) -> Self {
        let values = vec![Value::constant(0); part.netlist.wire_count()];
        let mut machine = Self { part, live, state: Vec::new(), values, deadline, shifts: 0, gave_up: false };
        machine.restart();
        machine
    }

    /// What a wire carried in the last shift.
    pub fn value(&self, wire: Wire) -> &Value {
        &self.values[wire.index()]
    }

    fn evaluate(&self, gate: Gate<'_>) -> Value {
        let value = |wire: &Wire| &self.values[wire.index()];
        let result = match (gate.op, gate.inputs) {
            (Op::And | Op::Or | Op::Xor, [only]) => value(only).clone(),
            (Op::Xor, inputs) => inputs.iter().fold(Value::constant(0), |sum, wire| sum.plus(value(wire))),
            (Op::Mux, inputs) => match [0, 1, 2].map(|i| value(&inputs[i]).known()) {
                [Some(u64::MAX), ..] => value(&inputs[1]).clone(),
                [Some(0), ..] => value(&inputs[2]).clone(),
                [Some(select), Some(on), Some(off)] => Value::constant(select & on | !select & off),
                _ => Value::function(inputs.iter().map(value), |t| t[0] & t[1] | !t[0] & t[2]),
            },
            (op, inputs) => {
                // An OR is an AND with everything inverted.
                let flip = u64::splat(op == Op::Or);
                let passed = inputs.iter().filter_map(|wire| value(wire).known()).fold(!0, |all, on| all & (on ^ flip));
                let open = || inputs.iter().map(value).filter(|input| input.known().is_none());
                let known = Value::constant(passed ^ flip);
                match (open().next(), passed) {
                    (None, _) | (_, 0) => known,
                    (Some(only), u64::MAX) if open().count() == 1 => only.clone(),
                    _ => Value::function(open().chain([&known]), |truths| {
                        truths.iter().fold(!0, |all, truth| all & (truth ^ flip)) ^ flip
                    }),
                }
            }
        };
        result.inverted_if(gate.inverted)
    }
}

impl Machine for Symbolic<'_> {
    type Value = Value;

    fn level(value: bool) -> Value {
        Value::constant(u64::splat(value))
    }

    fn sum(a: &Value, b: &Value) -> Value {
        a.plus(b)
    }

    fn inputs(&mut self) -> &mut [Value] {
        &mut self.values[..self.part.netlist.input_count()]
    }

    fn shift(&mut self) {
        let netlist = self.part.netlist;
        self.shifts += 1;
        self.gave_up |= self.shifts.is_multiple_of(16) && self.deadline.has_passed();
        if self.gave_up {
            return;
        }
        self.values[netlist.input_count()..][..self.state.len()].swap_with_slice(&mut self.state);
        for gate in netlist.gates().filter(|gate| self.live[gate.output.index()]) {
            self.values[gate.output.index()] = self.evaluate(gate);
        }
        for (held, flop) in self.state.iter_mut().zip(netlist.flops()) {
            *held = self.values[flop.d.index()].clone();
        }
    }

    fn sample(&self, probe: usize) -> Value {
        if self.gave_up { Value::Unknown } else { self.values[self.part.script.watched[probe].index()].clone() }
    }

    fn restart(&mut self) {
        self.state = self.part.netlist.flops().iter().map(|flop| Self::level(flop.init)).collect();
    }
}
