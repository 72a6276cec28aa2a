//! The bit-sliced engine: many copies of one circuit, a copy to each bit of a machine word.

use multiversion::multiversion;

use super::bits::Bits;
use super::program::{Opcode, Program, for_opcode};
use crate::logic::Edge;

/// `B::LANES` independent runs of a circuit, clocked together.
#[derive(Clone)]
pub(crate) struct Lanes<'a, B> {
    program: &'a Program,
    /// What each flip-flop holds, in the order of the netlist's.
    pub state: Vec<B>,
    values: Vec<B>,
}

impl<'a, B: Bits> Lanes<'a, B> {
    /// Every lane starts with the flip-flops' initial values, and with its inputs at 0.
    pub fn new(program: &'a Program) -> Self {
        let state = program.init.iter().map(|&init| B::splat(init)).collect();
        Self { program, state, values: vec![B::ZERO; program.size()] }
    }

    /// Puts the flip-flops back to their initial values.
    pub fn reset(&mut self) {
        self.state.iter_mut().zip(&self.program.init).for_each(|(held, &init)| *held = B::splat(init));
    }

    /// A value for each input wire. They keep their values from shift to shift.
    #[inline]
    pub fn inputs(&mut self) -> &mut [B] {
        &mut self.values[1..=self.program.inputs]
    }

    /// One shift: settle, sample, then load every flip-flop at once.
    pub fn shift(&mut self) {
        evaluate(self.program, &mut self.values, &mut self.state);
    }

    /// The last sample of the program's watched wire number `index`.
    #[inline]
    pub fn output(&self, index: usize) -> B {
        read(&self.values, self.program.outputs[index])
    }
}

#[inline(always)]
fn read<B: Bits>(values: &[B], edge: Edge) -> B {
    values[edge.node()] ^ B::splat(edge.is_inverted())
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn evaluate<B: Bits>(program: &Program, values: &mut [B], state: &mut [B]) {
    let (mut done, mut gates) = (program.first_gate(), &program.gates[..]);
    let held = &mut values[done - state.len()..done];
    for flops in &program.storage.read {
        held[flops.clone()].copy_from_slice(&state[flops.clone()]);
    }
    for &(opcode, length) in &program.runs {
        let (known, unknown) = values.split_at_mut(done);
        let (run, rest) = gates.split_at(length);
        for_opcode!(opcode, opcode => for (value, reads) in unknown.iter_mut().zip(run) {
            *value = opcode.apply(|i| known[reads[i] as usize]);
        });
        (done, gates) = (done + length, rest);
    }
    for (line, distance) in &program.storage.lines {
        state.copy_within(line.start - distance..line.end - distance, line.start);
    }
    for flops in &program.storage.loaded {
        for (held, &edge) in state[flops.clone()].iter_mut().zip(&program.next[flops.clone()]) {
            *held = read(values, edge);
        }
    }
}
