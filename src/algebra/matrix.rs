//! Matrices over a finite field.

use super::{Field, Symbol};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Matrix {
    pub field: Field,
    pub width: usize,
    pub rows: Vec<Vec<Symbol>>,
}

impl Matrix {
    pub fn new(field: &Field, width: usize, rows: impl IntoIterator<Item = Vec<Symbol>>) -> Self {
        Self { field: field.clone(), width, rows: rows.into_iter().collect() }
    }

    pub fn column(&self, j: usize) -> Vec<Symbol> {
        self.rows.iter().map(|row| row[j]).collect()
    }

    pub fn transposed(&self) -> Self {
        Self::new(&self.field, self.rows.len(), (0..self.width).map(|j| self.column(j)))
    }

    /// Turned half a circle, as the other digit order writes it.
    pub fn mirrored(&self) -> Self {
        Self::new(&self.field, self.width, self.rows.iter().rev().map(|row| row.iter().rev().copied().collect()))
    }

    /// The row vector `weights` times this matrix.
    pub fn combine(&self, weights: &[Symbol]) -> Vec<Symbol> {
        self.of_pattern(&weights.iter().copied().enumerate().collect::<Vec<_>>())
    }

    /// The same for a vector given as (position, value) pairs.
    pub fn of_pattern(&self, pattern: &[(usize, Symbol)]) -> Vec<Symbol> {
        let mut sum = vec![0; self.width];
        for &(position, value) in pattern {
            self.field.add_multiple(&mut sum, &self.rows[position], value);
        }
        sum
    }

    /// Gauss–Jordan elimination, trying `columns` as pivots in that order.
    /// Gives the non-zero rows, sorted by pivot, and their pivots.
    pub fn reduced(&self, columns: impl IntoIterator<Item = usize>) -> (Self, Vec<usize>) {
        let field = &self.field;
        let (mut waiting, mut done) = (self.rows.clone(), Vec::<(usize, Vec<Symbol>)>::new());
        for j in columns {
            let Some(i) = waiting.iter().position(|row| row[j] != 0) else { continue };
            let mut pivot = waiting.swap_remove(i);
            let inverse = field.inverse(pivot[j]);
            pivot.iter_mut().for_each(|digit| *digit = field.mul(*digit, inverse));
            for row in waiting.iter_mut().chain(done.iter_mut().map(|(_, row)| row)) {
                let factor = field.neg(row[j]);
                field.add_multiple(row, &pivot, factor);
            }
            done.push((j, pivot));
        }
        done.sort();
        let (pivots, rows): (Vec<_>, Vec<_>) = done.into_iter().unzip();
        (Self::new(field, self.width, rows), pivots)
    }

    pub fn rank(&self) -> usize {
        self.reduced(0..self.width).1.len()
    }

    /// The basis of the orthogonal space that has an identity in the columns that are not pivots.
    pub fn null_space(&self, columns: impl IntoIterator<Item = usize>) -> Self {
        let (reduced, pivots) = self.reduced(columns);
        let rows = (0..self.width).filter(|j| pivots.binary_search(j).is_err()).map(|free| {
            let mut row = vec![0; self.width];
            row[free] = 1;
            for (&pivot, equation) in pivots.iter().zip(&reduced.rows) {
                row[pivot] = self.field.neg(equation[free]);
            }
            row
        });
        Self::new(&self.field, self.width, rows)
    }
}
