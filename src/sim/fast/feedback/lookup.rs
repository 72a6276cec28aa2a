//! A small loop as one table: from its state and a step's inputs, to its next state and the step's outputs.

use std::ops::Range;

use multiversion::multiversion;

use super::rows::{self, STEPS, STRIDES};
use super::{Kernel, Offer, Ports, latency};
use crate::sim::fast::block::low_bits;
use crate::sim::fast::{Bits, Lanes, Program, Wide};

/// Beyond this no table fits.
const INDEX_BITS: usize = 26;

pub(super) struct Lookup<'a>(pub &'a Program);

/// In an index and in an entry alike, the state is lowest and a row follows it.
struct Table<E> {
    entries: Vec<E>,
    flops: usize,
    stride: usize,
}

trait Entry: Copy + Default + Into<u64> + TryFrom<u64> + 'static {}
impl Entry for u16 {}
impl Entry for u32 {}
impl Entry for u64 {}

impl Lookup<'_> {
    /// The bits of an index and of an entry.
    fn widths(&self, stride: usize) -> (usize, usize) {
        let flops = self.0.init.len();
        (flops + stride * self.0.inputs, flops + stride * self.0.outputs.len())
    }

    pub fn offers(&self) -> impl Iterator<Item = Offer> {
        STRIDES.into_iter().filter_map(|stride| {
            let (index, entry) =
                Some(self.widths(stride)).filter(|&(index, entry)| index <= INDEX_BITS && entry <= 64)?;
            let bytes = (entry.next_power_of_two().max(16) / 8) << index;
            let each = 3.0 + 0.4 * entry as f64 + (stride * self.0.size()) as f64 / 200.0;
            Some(Offer {
                stride,
                bytes,
                to_build: each * (1 << index).max(Wide::LANES) as f64,
                per_step: latency(bytes) + 0.5 * (self.0.inputs + self.0.outputs.len()) as f64,
            })
        })
    }

    pub fn build(&self, stride: usize) -> Box<dyn Kernel> {
        match self.widths(stride).1 {
            0..=16 => Box::new(self.table::<u16>(stride)),
            17..=32 => Box::new(self.table::<u32>(stride)),
            _ => Box::new(self.table::<u64>(stride)),
        }
    }

    fn table<E: Entry>(&self, stride: usize) -> Table<E> {
        let (flops, (index_bits, entry_bits)) = (self.0.init.len(), self.widths(stride));
        let mut entries = vec![E::default(); 1 << index_bits];
        let (mut lanes, mut results) = (Lanes::<Wide>::new(self.0), vec![Wide::ZERO; entry_bits]);
        for (batch, entries) in entries.chunks_mut(Wide::LANES).enumerate() {
            let index_bit = |bit| Wide::counting((batch * Wide::LANES) as u64, bit);
            lanes.state.iter_mut().enumerate().for_each(|(flop, held)| *held = index_bit(flop));
            for shift in 0..stride {
                let position = |wire: usize| flops + wire * stride + shift;
                lanes.inputs().iter_mut().enumerate().for_each(|(j, input)| *input = index_bit(position(j)));
                lanes.shift();
                (0..self.0.outputs.len()).for_each(|j| results[position(j)] = lanes.output(j));
            }
            results[..flops].copy_from_slice(&lanes.state);
            transpose(&results, entries);
        }
        Table { entries, flops, stride }
    }
}

/// Entry i gets lane i of each of `bits`.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn transpose<E: Entry>(bits: &[Wide], entries: &mut [E]) {
    for (word, entries) in entries.chunks_mut(64).enumerate() {
        let mut values = [0; 64];
        for (position, lanes) in bits.iter().enumerate() {
            for (lane, value) in values.iter_mut().enumerate() {
                *value |= (lanes.0[word] >> lane & 1) << position;
            }
        }
        entries.iter_mut().zip(values).for_each(|(entry, value)| *entry = value.try_into().unwrap_or_default());
    }
}

impl<E: Entry> Kernel for Table<E> {
    fn run(&mut self, state: &mut [u64], ports: &mut Ports<'_>, words: Range<usize>) {
        state[0] = walk(self, state[0], ports, words);
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+bmi2", "x86_64+avx2+bmi2"))]
fn walk<E: Entry>(table: &Table<E>, mut state: u64, ports: &mut Ports<'_>, words: Range<usize>) -> u64 {
    let Table { ref entries, flops, stride } = *table;
    let (mut inputs, mut results, mask) = ([[0; STEPS]], [[0; STEPS]], low_bits(flops));
    for words in rows::pieces(words, stride) {
        rows::gather(ports.slots, ports.reads, words.clone(), stride, &mut inputs);
        for (row, result) in inputs[0].iter().zip(&mut results[0]).take(words.len() * 64 / stride) {
            *result = entries[(row << flops) as usize..][state as usize].into();
            state = *result & mask;
        }
        rows::scatter(&results, flops, stride, ports.slots, ports.writes, words);
    }
    state
}
