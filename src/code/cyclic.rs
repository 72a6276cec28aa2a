//! Cyclic codes and their shortenings.

use super::{Distance, Linear, Roots, over};
use crate::algebra::{Field, Matrix, Notation, Poly, Symbol};
use crate::diagnostic::{Diagnostic, grouped};

/// The multiples of g(X) that have degree below n.
#[derive(Clone, Debug)]
pub(crate) struct Cyclic {
    pub g: Poly,
    pub n: usize,
    /// "BCH", "Golay", "CRC-32/ISO-HDLC": the family, if the code was asked for by name.
    pub family: Option<String>,
    /// A lower bound on the distance, from the code's construction.
    pub designed_distance: usize,
    /// Those of a BCH or Reed-Solomon code that was asked for by name.
    pub named_roots: Option<Roots>,
}

impl Cyclic {
    pub fn new(g: Poly, n: usize) -> Self {
        Self { g, n, family: None, designed_distance: 1, named_roots: None }
    }

    /// Whether g(X) divides X^n − 1.
    pub fn is_cyclic(&self) -> bool {
        self.g.degree() == 0 || self.g.x_power(self.n as i64).is_one()
    }

    /// The length of the shortest cyclic code that this one is, or is shortened from.
    pub fn parent_length(&self) -> Option<u128> {
        if self.is_cyclic() {
            Some(self.n as u128)
        } else {
            self.g.period().map(|period| (self.n as u128).next_multiple_of(period))
        }
    }

    /// h(X) = (X^length − 1)/g(X), for the code's own length or its parent's.
    pub fn h(&self, length: usize) -> Poly {
        Poly::x_n_minus_1(self.field(), length).divide(&self.g).0
    }

    pub fn describe(&self, notation: &Notation) -> String {
        let shortened = if self.is_cyclic() || self.g.coefficient(0) == 0 { "" } else { "shortened " };
        let family = self.family.as_deref().unwrap_or(if self.g.coefficient(0) == 0 { "polynomial" } else { "cyclic" });
        format!(
            "({},{}) {shortened}{family} code{}, g(X) = {}",
            self.n,
            self.k(),
            over(self.field()),
            notation.poly(&self.g)
        )
    }

    /// The note that is due where g(X) does not divide X^n − 1.
    pub(super) fn not_cyclic(&self, notation: &Notation) -> Option<Diagnostic> {
        if self.is_cyclic() {
            return None;
        }
        let consequence = match (self.g.coefficient(0), self.g.period()) {
            (0, _) => "it has no constant term, so it has no period; if it was typed as digits, check --order".into(),
            (_, None) => "its period is too long to find, and this is a shortened cyclic code".into(),
            (_, Some(period)) if period > self.n as u128 => {
                format!(
                    "its period is {period}, so this is the cyclic code of that length shortened by {}",
                    grouped(period - self.n as u128)
                )
            }
            (_, Some(period)) => {
                format!("its period is {period}, so errors {period} digits apart have the same syndrome")
            }
        };
        Some(Diagnostic::note(format!("g(X) does not divide {}: {consequence}", notation.x_n_minus_1(self.n))))
    }
}

impl Linear for Cyclic {
    fn field(&self) -> &Field {
        self.g.field()
    }

    fn n(&self) -> usize {
        self.n
    }

    fn k(&self) -> usize {
        self.n - self.g.degree()
    }

    /// The systematic form: the message takes the k highest powers.
    fn generator(&self) -> Matrix {
        let rows = self.g.x_powers().take(self.n).enumerate().skip(self.r());
        Matrix::new(
            self.field(),
            self.n,
            rows.map(|(j, parity)| (&Poly::x_to(self.field(), j) - &parity).stages(self.n)),
        )
    }

    fn syndromes(&self) -> Matrix {
        Matrix::new(self.field(), self.r(), self.g.x_powers().take(self.n).map(|syndrome| syndrome.stages(self.r())))
    }

    fn message_of(&self, codeword: &[Symbol]) -> Vec<Symbol> {
        codeword[..self.k()].to_vec()
    }

    fn known_distance(&self) -> Distance {
        // Only a power of X can divide a word of weight 1.
        Distance { least: self.designed_distance.max(self.g.weight().min(2)), most: self.g.weight() }
    }
}
