//! Linear maps between words, kept sparse so that long codes fit.

use crate::algebra::{Field, Matrix, Symbol};
use crate::code::Pattern;

/// Row i is what a 1 in digit i adds to the result. Both words are counted in travel order.
#[derive(Clone, Debug)]
pub(crate) struct Map {
    pub width: usize,
    pub rows: Vec<Pattern>,
}

impl Map {
    pub fn identity(length: usize) -> Self {
        Self { width: length, rows: (0..length).map(|i| vec![(i, 1)]).collect() }
    }

    pub fn zero(length: usize, width: usize) -> Self {
        Self { width, rows: vec![Vec::new(); length] }
    }

    pub fn dense(width: usize, rows: impl Iterator<Item = Vec<Symbol>>) -> Self {
        let sparse = |row: Vec<Symbol>| row.into_iter().enumerate().filter(|&(_, digit)| digit != 0).collect();
        Self { width, rows: rows.map(sparse).collect() }
    }

    /// From a matrix whose rows and columns both count from the lowest power.
    pub fn of(matrix: &Matrix) -> Self {
        Self::dense(matrix.width, matrix.rows.iter().rev().map(|row| row.iter().rev().copied().collect()))
    }

    /// Each row is `response`, `step` digits later than the row before, and cut at the width.
    pub fn sliding(width: usize, length: usize, step: usize, response: Vec<Symbol>) -> Self {
        let first = Self::dense(width, [response].into_iter()).rows.remove(0);
        let row = |i| first.iter().map(|&(j, digit)| (j + i * step, digit)).filter(|term| term.0 < width).collect();
        Self { width, rows: (0..length).map(row).collect() }
    }

    pub fn apply(&self, field: &Field, word: &[Symbol]) -> Vec<Symbol> {
        let mut result = vec![0; self.width];
        for (row, &digit) in self.rows.iter().zip(word).filter(|&(_, &digit)| digit != 0) {
            for &(j, factor) in row {
                result[j] = field.add(result[j], field.mul(factor, digit));
            }
        }
        result
    }

    /// In characteristic 2, the bits of the word that each bit of the result is the sum of, in rising order.
    pub fn bit_sums(&self, field: &Field) -> Vec<Vec<usize>> {
        let bits = field.bits();
        let mut sums = vec![Vec::new(); self.width * bits];
        for from in 0..self.rows.len() * bits {
            for &(j, factor) in &self.rows[from / bits] {
                let product = field.mul(factor, 1 << (from % bits));
                (0..bits).filter(|bit| product >> bit & 1 == 1).for_each(|bit| sums[j * bits + bit].push(from));
            }
        }
        sums
    }
}
