//! Linear maps between words, kept sparse so that long codes fit.

use crate::algebra::{Field, Matrix, Poly, Symbol};
use crate::code::{Convolutional, Cyclic, Linear, Pattern};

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

    /// Only these digits of the result, in this order.
    pub fn select(&self, digits: &[usize]) -> Self {
        let mut places = vec![None; self.width];
        digits.iter().enumerate().for_each(|(place, &digit)| places[digit] = Some(place));
        let row = |row: &Pattern| row.iter().filter_map(|&(j, factor)| Some((places[j]?, factor))).collect();
        Self { width: digits.len(), rows: self.rows.iter().map(row).collect() }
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

/// X^power w(X) mod g(X), for the words w(X) of some length.
pub(crate) fn remainders(g: &Poly, power: usize, length: usize) -> Map {
    let rows: Vec<_> = g.x_powers().skip(power).take(length).map(|rest| rest.word(g.degree())).collect();
    Map::dense(g.degree(), rows.into_iter().rev())
}

/// v(X) = X^r u(X) − (X^power u(X) mod g(X)), which is a codeword where the power is r.
pub(crate) fn systematic(code: &Cyclic, power: usize) -> Map {
    let (field, k) = (code.field(), code.k());
    let rows = remainders(&code.g, power, k).rows.into_iter().enumerate().map(|(i, parity)| {
        [(i, 1)].into_iter().chain(parity.into_iter().map(|(j, digit)| (k + j, field.neg(digit)))).collect()
    });
    Map { width: code.n, rows: rows.collect() }
}

pub(super) fn products(g: &Poly, k: usize) -> Map {
    Map::sliding(k + g.degree(), k, 1, g.word(g.degree() + 1))
}

pub(super) fn convolution(code: &Convolutional) -> Map {
    let response = (0..=code.memory).flat_map(|age| code.taps.iter().map(move |taps| taps >> age & 1));
    Map::sliding(code.n(), code.k, code.taps.len(), response.collect())
}
