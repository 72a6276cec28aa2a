//! Linear block codes given by a generator or a parity-check matrix.

use super::{Distance, Linear, over};
use crate::algebra::{Field, Matrix, Notation, Poly, Symbol};
use crate::diagnostic::{Diagnostic, Result};

/// Rows and columns of both matrices count from the lowest power.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub g: Matrix,
    pub h: Matrix,
    /// The g(X) that it was made from, if it was.
    pub polynomial: Option<Poly>,
}

impl Block {
    /// Derives the matrix that is not given, in the systematic form that matches the given one.
    pub fn new(g: Option<Matrix>, h: Option<Matrix>) -> Result<Self> {
        for (name, matrix) in [("generator", &g), ("check", &h)] {
            let Some(matrix) = matrix else { continue };
            let (rank, rows) = (matrix.rank(), matrix.rows.len());
            if rank < rows {
                return Err(Diagnostic::error(format!(
                    "the {rows} rows of the {name} matrix are not independent: its rank is {rank}"
                ))
                .help("remove each row that is a sum of others, or check the digits"));
            }
            if rank == matrix.width {
                return Err(Diagnostic::error(format!(
                    "the {name} matrix is square, so it gives no code with both message and check digits"
                ))
                .help("give it fewer rows than columns"));
            }
        }
        // Where the identity could be at either end, the message travels first.
        let (g, h) = match (g, h) {
            (Some(g), Some(h)) => (g, h),
            (Some(g), None) => (g.clone(), g.null_space(pivot_order(&g, true))),
            (None, Some(h)) => (h.null_space(pivot_order(&h, false)), h),
            (None, None) => {
                return Err(Diagnostic::error("no matrix is given").help("add --generator-matrix or --check-matrix"));
            }
        };
        let code = Self { g, h, polynomial: None };
        let syndromes = code.syndromes();
        let is_orthogonal = || code.g.rows.iter().all(|row| syndromes.combine(row).iter().all(|&digit| digit == 0));
        if code.g.width != code.h.width || code.h.rows.len() != code.r() || !is_orthogonal() {
            return Err(Diagnostic::error("the generator and check matrices are not of one code: G times H transposed must be 0, with n rows between them")
                .help("give only one of them, and the other is derived"));
        }
        Ok(code)
    }

    /// The same code, with an identity in G and one in the other columns of H.
    pub fn systematic(&self) -> Self {
        let pivots = from_the_identity(&self.g, true);
        Self { g: self.g.reduced(pivots.clone()).0, h: self.g.null_space(pivots), polynomial: None }
    }

    /// Whether the first k digits to travel are the message itself.
    pub fn message_leads(&self) -> bool {
        has_identity_at(&self.g, self.r())
    }

    /// For each message digit, a position that holds it in every codeword, if each has one. The highest are taken.
    pub fn message_positions(&self) -> Option<Vec<usize>> {
        let mut positions = vec![None; self.k()];
        for j in 0..self.n() {
            let mut rows = self.g.rows.iter().enumerate().filter(|(_, row)| row[j] != 0);
            if let (Some((i, row)), None) = (rows.next(), rows.next()) {
                positions[i] = Some(j).filter(|_| row[j] == 1).or(positions[i]);
            }
        }
        positions.into_iter().collect()
    }

    pub fn describe(&self, notation: &Notation) -> String {
        let rows = notation.matrix(&self.g).join(if notation.has_commas() { "; " } else { "," });
        let matrix = if rows.len() <= 100 { format!(", G = {rows}") } else { String::new() };
        let g = self.polynomial.as_ref().map_or(String::new(), |g| format!(", g(X) = {}", notation.poly(g)));
        format!("({},{}) block code{}{g}{matrix}", self.n(), self.k(), over(self.field()))
    }
}

fn has_identity_at(matrix: &Matrix, start: usize) -> bool {
    let size = matrix.rows.len();
    matrix.rows.iter().enumerate().all(|(i, row)| (0..size).all(|j| row[start + j] == Symbol::from(i == j)))
}

/// The columns, starting from the end that holds an identity, or else from the preferred end.
fn from_the_identity(matrix: &Matrix, prefer_high: bool) -> Vec<usize> {
    let (low, high) = (has_identity_at(matrix, 0), has_identity_at(matrix, matrix.width - matrix.rows.len()));
    let from_high = if low == high { prefer_high } else { high };
    if from_high { (0..matrix.width).rev().collect() } else { (0..matrix.width).collect() }
}

/// The same with the unit columns first, so that an identity scattered as in Hamming's H is found too.
fn pivot_order(matrix: &Matrix, prefer_high: bool) -> Vec<usize> {
    let mut columns = from_the_identity(matrix, prefer_high);
    columns.sort_by_cached_key(|&j| matrix.rows.iter().filter(|row| row[j] != 0).count() != 1);
    columns
}

impl Linear for Block {
    fn field(&self) -> &Field {
        &self.g.field
    }

    fn n(&self) -> usize {
        self.g.width
    }

    fn k(&self) -> usize {
        self.g.rows.len()
    }

    fn generator(&self) -> Matrix {
        self.g.clone()
    }

    fn syndromes(&self) -> Matrix {
        self.h.transposed()
    }

    /// Solves uG = v.
    fn message_of(&self, codeword: &[Symbol]) -> Vec<Symbol> {
        let equations = codeword.iter().rev().enumerate().map(|(j, &digit)| [self.g.column(j), vec![digit]].concat());
        let (solved, _) = Matrix::new(self.field(), self.k() + 1, equations).reduced(0..self.k());
        solved.column(self.k()).into_iter().rev().collect()
    }

    fn known_distance(&self) -> Distance {
        let weights = self.g.rows.iter().map(|row| row.iter().filter(|&&digit| digit != 0).count());
        Distance { least: 1, most: weights.fold(self.r() + 1, usize::min) }
    }
}
