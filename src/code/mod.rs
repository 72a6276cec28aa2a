//! Codes as algebra: what names them, their matrices and their distance. No gates here.

mod block;
mod bursts;
mod convolutional;
mod crc;
mod cyclic;
mod distance;
mod named;
mod naming;
mod orthogonal;
mod patterns;
mod positional;
mod roots;
mod spelling;
mod weights;

pub(crate) use block::Block;
pub(crate) use convolutional::{Convolutional, Spelled as SpelledTaps, Transition};
pub(crate) use crc::{Crc, CrcParameters, hexadecimal_groups, nibbles};
pub(crate) use cyclic::Cyclic;
pub(crate) use distance::Distance;
pub(crate) use named::FAMILIES;
pub(crate) use naming::{Length, Naming};
pub(crate) use orthogonal::OrthogonalChecks;
pub(crate) use patterns::{Pattern, next_pattern, nth_pattern, pattern_count, patterns};
pub(crate) use positional::Positional;
pub(crate) use roots::Roots;
pub(crate) use weights::weight_distribution;

use crate::algebra::{Field, Matrix, Notation, Symbol};

#[derive(Clone, Debug)]
pub(crate) enum Code {
    Cyclic(Cyclic),
    Block(Block),
    Convolutional(Convolutional),
}

impl Code {
    /// The code as an (n, k) block code, unless it is convolutional.
    pub fn linear(&self) -> Option<&dyn Linear> {
        match self {
            Self::Cyclic(code) => Some(code),
            Self::Block(code) => Some(code),
            Self::Convolutional(_) => None,
        }
    }

    pub fn field(&self) -> Field {
        self.linear().map_or(Field::BINARY, |code| code.field().clone())
    }

    /// The digits of a codeword and of a message.
    pub fn size(&self) -> (usize, usize) {
        match self {
            Self::Cyclic(code) => (code.n(), code.k()),
            Self::Block(code) => (code.n(), code.k()),
            Self::Convolutional(code) => (code.n(), code.k),
        }
    }

    /// "(7,4) cyclic code, g(X) = 1+X+X^3".
    pub fn describe(&self, notation: &Notation) -> String {
        match self {
            Self::Cyclic(code) => code.describe(notation),
            Self::Block(code) => code.describe(notation),
            Self::Convolutional(code) => code.describe(),
        }
    }
}

/// What cyclic codes and codes from a matrix have in common.
///
/// Position j of a word is its X^j term, so position n−1 travels first.
pub(crate) trait Linear {
    fn field(&self) -> &Field;
    fn n(&self) -> usize;
    fn k(&self) -> usize;

    /// The number of check digits.
    fn r(&self) -> usize {
        self.n() - self.k()
    }

    /// Row i is the codeword of the message that has a 1 at position i.
    fn generator(&self) -> Matrix;

    /// H transposed: row j is the syndrome of a 1 at position j.
    fn syndromes(&self) -> Matrix;

    /// The message of a codeword, both in travel order.
    fn message_of(&self, codeword: &[Symbol]) -> Vec<Symbol>;

    /// Bounds on the minimum distance that cost nothing to know.
    fn known_distance(&self) -> Distance;
}

/// " over GF(8)", or nothing for a binary code.
fn over(field: &Field) -> String {
    if field.is_binary() { String::new() } else { format!(" over {field}") }
}
