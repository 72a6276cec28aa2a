//! Between blocks, which hold one wire over many shifts, and rows, which hold many wires over one step.
//!
//! A step is `stride` shifts. In its row, wire j has the `stride` bits from bit `j * stride`, earliest first.

use std::ops::Range;

use crate::sim::fast::block::{Block, low_bits};

pub(super) const STRIDES: [usize; 7] = [1, 2, 4, 8, 16, 32, 64];

/// How many steps are taken at once: few enough to leave the cache to the tables.
pub(super) const STEPS: usize = 256;

/// One word of the row of each step.
pub(super) type Column = [u64; STEPS];

/// Cuts a range of words into pieces of at most [`STEPS`] steps.
pub(super) fn pieces(words: Range<usize>, stride: usize) -> impl Iterator<Item = Range<usize>> {
    let length = STEPS * stride / 64;
    words.clone().step_by(length).map(move |start| start..words.end.min(start + length))
}

/// Runs `$body` with `$steps`, the steps in a word, as a constant, so that its loops become vector code.
macro_rules! with_steps {
    ($stride:expr, $steps:ident => $body:expr) => {
        with_steps!($stride, $steps => $body; 1 2 4 8 16 32 64)
    };
    ($stride:expr, $steps:ident => $body:expr; $($each:literal)*) => {
        match $stride {
            $($each => {
                const $steps: usize = 64 / $each;
                $body
            })*
            _ => unreachable!("a stride divides 64"),
        }
    };
}

#[inline(always)]
pub(super) fn gather(slots: &[Block], wires: &[usize], words: Range<usize>, stride: usize, rows: &mut [Column]) {
    for (j, &slot) in wires.iter().enumerate() {
        let (words, column, offset) = (&slots[slot].0[words.clone()], &mut rows[j * stride / 64], j * stride % 64);
        with_steps!(stride, N => deal::<N>(words, column, offset));
    }
}

#[inline(always)]
fn deal<const N: usize>(words: &[u64], column: &mut Column, offset: usize) {
    let (stride, kept) = (64 / N, low_bits(offset));
    for (word, rows) in words.iter().zip(column.as_chunks_mut::<N>().0) {
        for (step, row) in rows.iter_mut().enumerate() {
            *row = *row & kept | (word >> (step * stride) & low_bits(stride)) << offset;
        }
    }
}

/// The wires begin at bit `first` of each row, and none straddles two of its words.
#[inline(always)]
pub(super) fn scatter(
    rows: &[Column],
    first: usize,
    stride: usize,
    slots: &mut [Block],
    wires: &[usize],
    words: Range<usize>,
) {
    for (j, &slot) in wires.iter().enumerate() {
        let (words, start) = (&mut slots[slot].0[words.clone()], first + j * stride);
        with_steps!(stride, N => collect::<N>(&rows[start / 64], start % 64, words));
    }
}

#[inline(always)]
fn collect<const N: usize>(column: &Column, offset: usize, words: &mut [u64]) {
    let stride = 64 / N;
    for (word, rows) in words.iter_mut().zip(column.as_chunks::<N>().0) {
        let mut bits = 0;
        for (step, row) in rows.iter().enumerate() {
            bits |= (row >> offset & low_bits(stride)) << (step * stride);
        }
        *word = bits;
    }
}
