//! The structural engine: one long run, a block of shifts at a time.
//!
//! Outside feedback loops a wire's 64 shifts are one word, so a gate is one operation and a flip-flop one shift.
//! Each loop is clocked in the quickest way that its structure allows.

use multiversion::multiversion;

use super::bits::spread;
use super::block::{BLOCK, Block, WORDS, low_bits, ones, own_loop};
use super::feedback::Ports;
use super::plan::{Plan, Step};
use super::program::{Opcode, for_opcode};
use crate::logic::{Edge, Graph};
use crate::netlist::{Netlist, Wire};

pub(crate) struct Stream {
    plan: Plan,
    inputs: usize,
    flops: usize,
    slots: Vec<Block>,
    scratch: Vec<u64>,
}

impl Stream {
    /// Only the `watched` wires can be read back, and only the flip-flops `kept` are sure to be in [`Self::state`].
    /// `shifts` is about how long the run will be, which decides what tables are worth building.
    pub fn new(netlist: &Netlist, watched: &[Wire], kept: &[Wire], shifts: u64) -> Self {
        let (inputs, flops) = (netlist.input_count(), netlist.flops().len());
        let kept: Vec<usize> = kept.iter().map(|wire| wire.index() - inputs).collect();
        let plan = Plan::new(&Graph::new(netlist, watched, |_| None), &kept, shifts);
        Self { slots: vec![Block::ZERO; plan.slots], plan, inputs, flops, scratch: Vec::new() }
    }

    /// The coming shifts of each input wire. They keep their values from block to block.
    pub fn inputs(&mut self) -> &mut [Block] {
        &mut self.slots[1..=self.inputs]
    }

    /// Clocks the first `shifts` of the inputs, which is at most a block. Whole words are by far the quickest.
    pub fn advance(&mut self, shifts: usize) {
        assert!(shifts <= BLOCK);
        run(&mut self.plan.steps, &mut self.slots, shifts, &mut self.scratch);
    }

    /// The samples of watched wire number `index` in the last advance. Bits past its end mean nothing.
    #[inline(always)]
    pub fn output(&self, index: usize) -> Block {
        let edge = self.plan.outputs[index];
        let mut block = self.slots[edge.node()];
        block.0.iter_mut().for_each(|word| *word ^= spread(edge.is_inverted()));
        block
    }

    /// The ones among the first `shifts` of [`Self::output`].
    pub fn ones(&self, index: usize, shifts: usize) -> u64 {
        let edge = self.plan.outputs[index];
        let ones = ones(&self.slots[edge.node()], shifts);
        if edge.is_inverted() { shifts as u64 - ones } else { ones }
    }

    /// What each flip-flop holds, in the order of the netlist's.
    pub fn state(&self) -> Vec<bool> {
        let mut state = vec![false; self.flops];
        let mut note = |flops: &[usize], value: &dyn Fn(usize) -> bool| {
            flops.iter().enumerate().for_each(|(i, &flop)| state[flop] = value(i));
        };
        for step in &self.plan.steps {
            match step {
                Step::Gate { .. } => {}
                Step::Delay { line, flops, .. } => note(flops, &|i| line.stage(i)),
                Step::OwnLoop { held, flop, .. } => note(&[*flop], &|_| *held),
                Step::Loop { feedback, flops, .. } => note(flops, &|i| feedback.holds(i)),
            }
        }
        state
    }
}

/// The slot to write, and a way to read any other.
#[inline(always)]
fn split<'a>(slots: &'a mut [Block], write: usize) -> (&'a mut Block, impl Fn(usize) -> &'a Block) {
    let (before, rest) = slots.split_at_mut(write);
    let (written, after) = rest.split_at_mut(1);
    let (before, after) = (&*before, &*after);
    (&mut written[0], move |slot| before.get(slot).unwrap_or_else(|| &after[slot - write - 1]))
}

#[multiversion(targets("x86_64+avx512f+avx512vl+bmi2", "x86_64+avx2+bmi2"))]
fn run(steps: &mut [Step], slots: &mut [Block], shifts: usize, scratch: &mut Vec<u64>) {
    let mask = |edge: Edge| spread(edge.is_inverted());
    for step in steps {
        match step {
            Step::Gate { opcode, reads, write } => {
                let (output, slot) = split(slots, *write);
                let inputs = [slot(reads[0]), slot(reads[1]), slot(reads[2])];
                for_opcode!(*opcode, opcode => gate(opcode, inputs[0], inputs[1], inputs[2], output));
            }
            Step::Delay { line, read, write, .. } => {
                let (output, slot) = split(slots, *write);
                line.run(slot(read.node()), mask(*read), output, shifts, scratch);
            }
            Step::OwnLoop { held, reads: [a, b], write, .. } => {
                let (output, slot) = split(slots, *write);
                let (from_0, from_1, mut now) = (slot(a.node()), slot(b.node()), *held);
                let loads = |i: usize| (from_0.0[i] ^ mask(*a), from_1.0[i] ^ mask(*b));
                for i in 0..shifts / 64 {
                    (output.0[i], now) = own_loop(now, loads(i).0, loads(i).1);
                }
                if !shifts.is_multiple_of(64) {
                    // Past the end it keeps its value.
                    let (i, live) = (shifts / 64, low_bits(shifts % 64));
                    (output.0[i], now) = own_loop(now, loads(i).0 & live, loads(i).1 | !live);
                }
                *held = now;
            }
            Step::Loop { feedback, reads, writes, .. } => feedback.run(&mut Ports { slots, reads, writes }, shifts),
        }
    }
}

#[inline(always)]
fn gate(opcode: Opcode, a: &Block, b: &Block, c: &Block, output: &mut Block) {
    for i in 0..WORDS {
        output.0[i] = opcode.apply(|operand| [a, b, c][operand].0[i]);
    }
}
