//! A linear loop, many shifts at a step.
//!
//! Given the controls, the state after a step and its outputs are an affine function of the state before it and the
//! other inputs. So they are the XOR of one table entry for each byte of those, as in a table-driven CRC.

use std::ops::Range;

use multiversion::multiversion;

use super::rows::{self, Column, STEPS, STRIDES};
use super::{Kernel, Offer, Ports, latency};
use crate::sim::fast::block::set_bit;
use crate::sim::fast::{Bits, Lanes, Program, Wide};

/// The controls of a step choose among at most 2 to this power sets of tables.
const CHOICE_BITS: usize = 10;

pub(super) struct Jump<'a> {
    pub program: &'a Program,
    pub controls: &'a [usize],
    /// The values of the controls, a bit each, if they are steady.
    pub setting: Option<usize>,
}

/// A key is the state's bytes, then those of the data's row. A result is the state's words, then the outputs' row.
#[derive(Clone, Copy)]
struct Shape {
    stride: usize,
    choice_bits: usize,
    state_bytes: usize,
    data_bytes: usize,
    state_words: usize,
    result_words: usize,
}

impl Shape {
    fn key_bytes(self) -> usize {
        self.state_bytes + self.data_bytes
    }

    /// Results are worked out in parts of this many words, a vector register's worth at most.
    fn part_words(self) -> usize {
        self.result_words.next_power_of_two().clamp(2, 8)
    }

    /// Whether the state and the data of a step each fit a register, and its result a vector register.
    fn is_narrow(self) -> bool {
        self.state_words == 1 && self.parts() == 1 && self.data_bytes <= 8
    }

    fn parts(self) -> usize {
        self.result_words.div_ceil(self.part_words())
    }
}

struct Tables<const N: usize> {
    shape: Shape,
    /// By choice, then by part of the result, then by byte of the key.
    tables: Vec<[[u64; N]; 256]>,
    /// Where the state is one word and no control chooses, its tables again with the next state alone.
    chain: Vec<[[u64; 1]; 256]>,
    controls: Vec<usize>,
    data: Vec<usize>,
    scratch: Scratch,
}

struct Scratch {
    slots: Vec<usize>,
    choices: [Column; 1],
    data: Vec<Column>,
    results: Vec<Column>,
}

impl Jump<'_> {
    fn shape(&self, stride: usize) -> Shape {
        let (flops, data) = (self.program.init.len(), self.program.inputs - self.controls.len());
        Shape {
            stride,
            choice_bits: if self.setting.is_some() { 0 } else { stride * self.controls.len() },
            state_bytes: flops.div_ceil(8),
            data_bytes: (stride * data).div_ceil(8),
            state_words: flops.div_ceil(64),
            result_words: flops.div_ceil(64) + (stride * self.program.outputs.len()).div_ceil(64),
        }
    }

    pub fn offers(&self) -> impl Iterator<Item = Offer> {
        let shapes = STRIDES.into_iter().map(|stride| self.shape(stride));
        shapes.filter(|shape| shape.choice_bits <= CHOICE_BITS).map(|shape| {
            let (keys, words) = (shape.key_bytes(), shape.parts() * shape.part_words());
            let bytes = (keys * 256 * 8).saturating_mul(words).saturating_mul(1 << shape.choice_bits);
            let simulated = (keys / 64 + 1) as f64 * (shape.stride * self.program.size()) as f64;
            let wires = self.program.inputs + self.program.outputs.len();
            Offer {
                stride: shape.stride,
                bytes,
                to_build: bytes as f64 + 3.0 * simulated * f64::from(1 << shape.choice_bits),
                per_step: 8.0 + latency(bytes) * (1.0 + (keys * shape.parts()) as f64 / 6.0) + 0.5 * wires as f64,
            }
        })
    }

    pub fn build(&self, stride: usize) -> Box<dyn Kernel> {
        let shape = self.shape(stride);
        match shape.part_words() {
            2 => Box::new(self.tables::<2>(shape)),
            4 => Box::new(self.tables::<4>(shape)),
            _ => Box::new(self.tables::<8>(shape)),
        }
    }

    fn tables<const N: usize>(&self, shape: Shape) -> Tables<N> {
        let data: Vec<usize> = (0..self.program.inputs).filter(|input| !self.controls.contains(input)).collect();
        let mut tables = Vec::with_capacity((shape.parts() * shape.key_bytes()) << shape.choice_bits);
        for choice in 0..1 << shape.choice_bits {
            let results = self.results(shape, &data, choice);
            for part in 0..shape.parts() {
                let result = |key: usize| results[key].as_chunks::<N>().0[part];
                let constant = result(8 * shape.key_bytes());
                for byte in 0..shape.key_bytes() {
                    let mut table = [if byte == 0 { constant } else { [0; N] }; 256];
                    for bit in 0..8 {
                        let change = xor(result(8 * byte + bit), constant);
                        (0..1 << bit).for_each(|lower| table[1 << bit | lower] = xor(table[lower], change));
                    }
                    tables.push(table);
                }
            }
        }
        let scratch = Scratch {
            slots: Vec::new(),
            choices: [[0; STEPS]],
            data: vec![[0; STEPS]; shape.data_bytes.div_ceil(8)],
            results: vec![[0; STEPS]; shape.parts() * N],
        };
        let controls = if self.setting.is_some() { Vec::new() } else { self.controls.to_vec() };
        let chained = if shape.is_narrow() && shape.choice_bits == 0 { shape.state_bytes } else { 0 };
        let chain = tables[..chained].iter().map(|table| table.map(|entry| [entry[0]])).collect();
        Tables { shape, tables, chain, controls, data, scratch }
    }

    /// The result of each key that has a single 1, and last of the key that has none. Each takes a lane.
    fn results(&self, shape: Shape, data: &[usize], choice: usize) -> Vec<Vec<u64>> {
        let mut results = vec![vec![0; shape.parts() * shape.part_words()]; 8 * shape.key_bytes() + 1];
        let mut lanes = Lanes::<Wide>::new(self.program);
        for (batch, results) in results.chunks_mut(Wide::LANES).enumerate() {
            let key_bit = |bit: usize| {
                let mut bits = Wide::ZERO;
                if bit / Wide::LANES == batch {
                    bits.flip(bit % Wide::LANES);
                }
                bits
            };
            let mut record = |position: usize, bits: Wide| {
                results.iter_mut().enumerate().for_each(|(lane, result)| set_bit(result, position, bits.lane(lane)));
            };
            lanes.state.iter_mut().enumerate().for_each(|(flop, held)| *held = key_bit(flop));
            for shift in 0..shape.stride {
                let in_row = |wire: usize| wire * shape.stride + shift;
                for (j, &input) in self.controls.iter().enumerate() {
                    let value = self.setting.map_or_else(|| choice >> in_row(j), |setting| setting >> j);
                    lanes.inputs()[input] = Wide::splat(value & 1 == 1);
                }
                for (j, &input) in data.iter().enumerate() {
                    lanes.inputs()[input] = key_bit(8 * shape.state_bytes + in_row(j));
                }
                lanes.shift();
                (0..self.program.outputs.len())
                    .for_each(|j| record(64 * shape.state_words + in_row(j), lanes.output(j)));
            }
            lanes.state.iter().enumerate().for_each(|(flop, &held)| record(flop, held));
        }
        results
    }
}

#[inline(always)]
fn xor<const N: usize>(mut a: [u64; N], b: [u64; N]) -> [u64; N] {
    for i in 0..N {
        a[i] ^= b[i];
    }
    a
}

/// Adds the entry of each byte of `word`, for as many bytes as there are tables.
#[inline(always)]
fn add<const N: usize>(mut sum: [u64; N], tables: &[[[u64; N]; 256]], word: u64) -> [u64; N] {
    for byte in 0..8 {
        let Some(table) = tables.get(byte) else { break };
        sum = xor(sum, table[usize::from((word >> (8 * byte)) as u8)]);
    }
    sum
}

impl<const N: usize> Kernel for Tables<N> {
    fn run(&mut self, state: &mut [u64], ports: &mut Ports<'_>, words: Range<usize>) {
        leap(self, state, ports, words);
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+bmi2", "x86_64+avx2+bmi2"))]
fn leap<const N: usize>(jump: &mut Tables<N>, state: &mut [u64], ports: &mut Ports<'_>, words: Range<usize>) {
    let (shape, Scratch { slots, choices, data, results }) = (jump.shape, &mut jump.scratch);
    slots.clear();
    slots.extend(jump.controls.iter().chain(&jump.data).map(|&input| ports.reads[input]));
    let (control_slots, data_slots) = slots.split_at(jump.controls.len());
    for words in rows::pieces(words, shape.stride) {
        rows::gather(ports.slots, control_slots, words.clone(), shape.stride, choices);
        rows::gather(ports.slots, data_slots, words.clone(), shape.stride, data);
        let choices = &choices[0][..words.len() * 64 / shape.stride];
        if !jump.chain.is_empty() {
            let rows = &data.first().unwrap_or(&[0; STEPS])[..choices.len()];
            state[0] = chained_steps(&jump.tables, &jump.chain, state[0], rows, results);
        } else if shape.is_narrow() {
            state[0] = narrow_steps(&jump.tables, shape, state[0], choices, data.first(), results);
        } else {
            steps(&jump.tables, shape, state, choices, data, results);
        }
        rows::scatter(results, 64 * shape.state_words, shape.stride, ports.slots, ports.writes, words);
    }
}

#[inline(always)]
fn steps<const N: usize>(
    tables: &[[[u64; N]; 256]],
    shape: Shape,
    state: &mut [u64],
    choices: &[u64],
    data: &[Column],
    results: &mut [Column],
) {
    let (keys, parts) = (shape.key_bytes(), shape.parts());
    for (step, &choice) in choices.iter().enumerate() {
        for (part, results) in results.as_chunks_mut::<N>().0.iter_mut().enumerate() {
            let (of_state, of_data) =
                tables[(choice as usize * parts + part) * keys..][..keys].split_at(shape.state_bytes);
            let mut sum = [0; N];
            for (tables, column) in of_data.chunks(8).zip(data) {
                sum = add(sum, tables, column[step]);
            }
            for (tables, &word) in of_state.chunks(8).zip(&*state) {
                sum = add(sum, tables, word);
            }
            results.iter_mut().zip(sum).for_each(|(column, word)| column[step] = word);
        }
        state.iter_mut().zip(&*results).for_each(|(word, column)| *word = column[step]);
    }
}

/// The usual case. A step waits only for the small tables of `chain`, and the outputs are worked out meanwhile.
#[inline(always)]
fn chained_steps<const N: usize>(
    tables: &[[[u64; N]; 256]],
    chain: &[[[u64; 1]; 256]],
    mut state: u64,
    rows: &[u64],
    results: &mut [Column],
) -> u64 {
    let ((of_state, of_data), results) = (tables.split_at(chain.len()), &mut results[..N]);
    for (step, &row) in rows.iter().enumerate() {
        let from_data = add([0; N], of_data, row);
        let sum = add(from_data, of_state, state);
        (1..N).for_each(|word| results[word][step] = sum[word]);
        [state] = add([from_data[0]], chain, state);
    }
    state
}

/// The state stays in a register, and the controls choose each step's tables.
#[inline(always)]
fn narrow_steps<const N: usize>(
    tables: &[[[u64; N]; 256]],
    shape: Shape,
    mut state: u64,
    choices: &[u64],
    data: Option<&Column>,
    results: &mut [Column],
) -> u64 {
    let (keys, results) = (shape.key_bytes(), &mut results[..N]);
    for (step, (&choice, &row)) in choices.iter().zip(data.unwrap_or(&[0; STEPS])).enumerate() {
        let (of_state, of_data) = tables[choice as usize * keys..][..keys].split_at(shape.state_bytes);
        let sum = add(add([0; N], of_data, row), of_state, state);
        results.iter_mut().zip(sum).for_each(|(column, word)| column[step] = word);
        state = sum[0];
    }
    state
}
