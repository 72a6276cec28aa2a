//! A loop one shift at a time, through its sorted gates, with a byte of all zeros or all ones for each value.

use std::ops::Range;

use super::Ports;
use crate::logic::Edge;
use crate::sim::fast::Program;
use crate::sim::fast::block::{bit, set_bit};
use crate::sim::fast::program::{Opcode, for_opcode};

pub(super) struct Serial {
    values: Vec<u8>,
    loaded: Vec<u8>,
}

fn byte(value: bool) -> u8 {
    u8::from(value).wrapping_neg()
}

impl Serial {
    pub fn new(program: &Program) -> Self {
        Self { values: vec![0; program.size()], loaded: vec![0; program.init.len()] }
    }

    pub fn run(&mut self, program: &Program, state: &mut [u64], ports: &mut Ports<'_>, shifts: Range<usize>) {
        if shifts.is_empty() {
            return;
        }
        let Self { values, loaded } = self;
        let read = |values: &[u8], edge: Edge| values[edge.node()] ^ byte(edge.is_inverted());
        loaded.iter_mut().enumerate().for_each(|(flop, value)| *value = byte(bit(state, flop)));
        for shift in shifts {
            for (value, &slot) in values[1..].iter_mut().zip(ports.reads) {
                *value = byte(ports.slots[slot].bit(shift));
            }
            values[1 + program.inputs..program.first_gate()].copy_from_slice(loaded);
            settle(program, values);
            for (&slot, &edge) in ports.writes.iter().zip(&program.outputs) {
                ports.slots[slot].set(shift, read(values, edge) != 0);
            }
            loaded.iter_mut().zip(&program.next).for_each(|(value, &edge)| *value = read(values, edge));
        }
        loaded.iter().enumerate().for_each(|(flop, &value)| set_bit(state, flop, value != 0));
    }
}

fn settle(program: &Program, values: &mut [u8]) {
    let (mut done, mut gates) = (program.first_gate(), &program.gates[..]);
    for &(opcode, length) in &program.runs {
        let (known, unknown) = values.split_at_mut(done);
        let (run, rest) = gates.split_at(length);
        for_opcode!(opcode, opcode => for (value, reads) in unknown.iter_mut().zip(run) {
            *value = opcode.apply(|i| known[reads[i] as usize]);
        });
        (done, gates) = (done + length, rest);
    }
}
