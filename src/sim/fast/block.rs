//! One wire over a block of shifts, and what flip-flops outside wide loops do to it.

use multiversion::multiversion;

/// How many words, of 64 shifts each, a block has.
pub(crate) const WORDS: usize = 64;
pub(crate) const BLOCK: usize = 64 * WORDS;

/// Shift t is bit `t % 64` of word `t / 64`.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Block(pub [u64; WORDS]);

impl Block {
    pub const ZERO: Self = Self([0; WORDS]);

    #[inline(always)]
    pub fn bit(&self, shift: usize) -> bool {
        bit(&self.0, shift)
    }

    #[inline(always)]
    pub fn set(&mut self, shift: usize, value: bool) {
        set_bit(&mut self.0, shift, value);
    }
}

/// The ones among a block's first `shifts`.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512vpopcntdq", "x86_64+avx2+popcnt"))]
pub(super) fn ones(block: &Block, shifts: usize) -> u64 {
    let (whole, rest) = block.0.split_at(shifts / 64);
    let last = rest.first().map_or(0, |word| word & low_bits(shifts % 64));
    whole.iter().map(|word| u64::from(word.count_ones())).sum::<u64>() + u64::from(last.count_ones())
}

/// From 64 shifts of each wire, in squares of 64 wires, to 64 rows that each hold one shift of every wire.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub(crate) fn to_rows(squares: &[[u64; 64]], rows: &mut [u64]) {
    for (column, square) in squares.iter().enumerate() {
        let mut square = *square;
        swap_corners::<32>(&mut square);
        swap_corners::<16>(&mut square);
        swap_corners::<8>(&mut square);
        swap_corners::<4>(&mut square);
        swap_corners::<2>(&mut square);
        swap_corners::<1>(&mut square);
        rows[column..].iter_mut().step_by(squares.len()).zip(square).for_each(|(word, bits)| *word = bits);
    }
}

/// One round of a transposition: in every square of side 2N, the two corners off its diagonal change places.
#[inline(always)]
fn swap_corners<const N: usize>(square: &mut [u64; 64]) {
    for band in square.chunks_exact_mut(2 * N) {
        for i in 0..N {
            let differences = (band[i] >> N ^ band[i + N]) & (u64::MAX / ((1 << N) + 1));
            band[i] ^= differences << N;
            band[i + N] ^= differences;
        }
    }
}

#[inline(always)]
pub(super) fn low_bits(count: usize) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}

#[inline(always)]
pub(super) fn bit(words: &[u64], index: usize) -> bool {
    words[index / 64] >> (index % 64) & 1 == 1
}

#[inline(always)]
pub(super) fn set_bit(words: &mut [u64], index: usize, value: bool) {
    words[index / 64] = words[index / 64] & !(1 << (index % 64)) | u64::from(value) << (index % 64);
}

/// Fills `to` with the bits of `from` that begin at `start`. `from` has a word to spare.
#[inline(always)]
fn copy_bits(from: &[u64], start: usize, to: &mut [u64]) {
    let (from, offset) = (&from[start / 64..], start % 64);
    for (word, (low, high)) in to.iter_mut().zip(from.iter().zip(&from[1..])) {
        *word = low >> offset | high << 1 << (63 - offset);
    }
}

/// A row of flip-flops that nothing taps: its output is its input, so many bits later.
pub(super) struct Delay {
    stages: usize,
    /// The last shifts of the input; the first stage is the highest bit.
    history: Vec<u64>,
}

impl Delay {
    /// `init` begins with the stage that the input enters.
    pub fn new(init: impl ExactSizeIterator<Item = bool>) -> Self {
        let mut history = vec![0; init.len().div_ceil(64)];
        let (stages, top) = (init.len(), 64 * history.len() - 1);
        init.enumerate().for_each(|(stage, value)| set_bit(&mut history, top - stage, value));
        Self { stages, history }
    }

    pub fn stage(&self, stage: usize) -> bool {
        bit(&self.history, 64 * self.history.len() - 1 - stage)
    }

    #[inline(always)]
    pub fn run(&mut self, input: &Block, invert: u64, output: &mut Block, shifts: usize, scratch: &mut Vec<u64>) {
        scratch.clear();
        scratch.extend_from_slice(&self.history);
        scratch.extend(input.0.iter().map(|word| word ^ invert));
        scratch.push(0);
        copy_bits(scratch, 64 * self.history.len() - self.stages, &mut output.0);
        copy_bits(scratch, shifts, &mut self.history);
    }
}

/// A flip-flop that is a loop by itself, as one with an enable is. Gives its values in 64 shifts, and after them.
///
/// `from_0` and `from_1` say what it loads if it holds 0 or 1. Setting, keeping and clearing are an adder's
/// generate, propagate and kill, so the values are the carries of one addition.
#[inline(always)]
pub(super) fn own_loop(held: bool, from_0: u64, from_1: u64) -> (u64, bool) {
    let carries = |a: u64, b: u64| {
        let sum = u128::from(a) + u128::from(b) + u128::from(held);
        (sum as u64 ^ a ^ b, sum >> 64 == 1)
    };
    let toggles = from_0 & !from_1;
    if toggles == 0 {
        return carries(from_0, from_1);
    }
    // Less the parity of the toggles so far, it never toggles.
    let parity = [1, 2, 4, 8, 16, 32].iter().fold(toggles, |parity, distance| parity ^ parity << distance);
    let keeps = from_0 ^ from_1;
    let sets = (from_0 ^ parity) & !keeps;
    let (values, after) = carries(sets, sets | keeps);
    (values ^ parity << 1, after ^ (parity >> 63 == 1))
}
