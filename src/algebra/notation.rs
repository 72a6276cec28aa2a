//! How words, registers and polynomials are written.
//!
//! Inside the program a *word* is always in travel order, the first digit on the wire first, and
//! *stages* are always lowest power first. Only this module and its parser know the written order.

use std::fmt;

use serde::Deserialize;

use super::{Field, Matrix, Poly, Symbol};

/// Which end of a written word holds the lowest power.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum Order {
    /// Lowest power first; the rightmost digit travels first.
    #[default]
    LowFirst,
    /// Highest power first; the leftmost digit travels first.
    HighFirst,
}

impl Order {
    pub(crate) fn other(self) -> Self {
        match self {
            Self::LowFirst => Self::HighFirst,
            Self::HighFirst => Self::LowFirst,
        }
    }

    /// Stages, lowest first, in written order; or the reverse, which is the same mirror.
    pub(crate) fn arrange<T>(self, mut stages: Vec<T>) -> Vec<T> {
        if self == Self::HighFirst {
            stages.reverse();
        }
        stages
    }

    /// The end of a written word that travels first.
    pub(crate) fn leading_end(self) -> &'static str {
        if self == Self::LowFirst { "rightmost" } else { "leftmost" }
    }

    /// The sentence that opens a table.
    pub(crate) fn explained(self) -> &'static str {
        match self {
            Self::LowFirst => "Order low-first: the lowest power is on the left, and the rightmost digit enters first.",
            Self::HighFirst => {
                "Order high-first: the highest power is on the left, and the leftmost digit enters first."
            }
        }
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::LowFirst => "low-first",
            Self::HighFirst => "high-first",
        })
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Notation {
    pub field: Field,
    pub order: Order,
    /// Whether symbols are written as powers of α, and not as integers.
    pub powers: bool,
}

impl Notation {
    pub fn new(field: &Field, order: Order) -> Self {
        Self { field: field.clone(), order, powers: false }
    }

    /// The same, with the symbols of a larger field as powers of α.
    pub fn in_powers(self) -> Self {
        Self { powers: !self.field.is_binary(), ..self }
    }

    pub fn symbol(&self, symbol: Symbol) -> String {
        match self.powers.then(|| self.field.log(symbol)).flatten() {
            None | Some(0) => symbol.to_string(),
            Some(1) => "α".into(),
            Some(exponent) => format!("α^{exponent}"),
        }
    }

    /// A symbol that is written with as many characters as any.
    pub fn widest_symbol(&self) -> Symbol {
        if self.powers { self.field.inverse(self.field.alpha()) } else { self.field.order() - 1 }
    }

    /// Whether symbols can have two digits, and so need commas between them.
    pub fn has_commas(&self) -> bool {
        self.field.order() > 10 || self.powers
    }

    /// A word in travel order, as written.
    pub fn word(&self, word: &[Symbol]) -> String {
        match self.order {
            Order::LowFirst => self.joined(word.iter().rev()),
            Order::HighFirst => self.joined(word.iter()),
        }
    }

    /// A register's stages, lowest first, as written.
    pub fn stages(&self, stages: &[Symbol]) -> String {
        Self { order: self.order.other(), ..self.clone() }.word(stages)
    }

    fn joined<'a>(&self, symbols: impl Iterator<Item = &'a Symbol>) -> String {
        if self.has_commas() {
            symbols.map(|&symbol| self.symbol(symbol)).collect::<Vec<_>>().join(",")
        } else {
            symbols.map(|&digit| char::from(b'0' + digit as u8)).collect()
        }
    }

    pub fn poly(&self, poly: &Poly) -> String {
        let terms = poly.terms_with(|symbol| self.symbol(symbol));
        if poly.is_zero() { "0".into() } else { self.order.arrange(terms.collect()).join("+") }
    }

    /// `X^7+1`, or `X^4-1` where the sign matters.
    pub fn x_n_minus_1(&self, n: impl fmt::Display) -> String {
        format!("X^{n}{}1", if self.field.characteristic() == 2 { '+' } else { '-' })
    }

    /// The rows, as written, of a matrix whose rows and columns both count from the lowest power.
    pub fn matrix(&self, matrix: &Matrix) -> Vec<String> {
        self.order.arrange(matrix.rows.iter().map(|row| self.stages(row)).collect())
    }
}
