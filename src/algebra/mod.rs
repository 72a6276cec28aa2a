//! Finite fields, polynomials and matrices, and how people write them.

mod binary;
mod bus;
mod cell;
mod factor;
mod field;
mod matrix;
mod notation;
mod order;
mod parse;
mod period;
mod poly;
mod random;

pub(crate) use binary::{Basis, BitVector, minimal_polynomial, ones};
pub(crate) use bus::BusColumn;
pub(crate) use factor::factors_of_x_n_minus_1;
pub(crate) use field::{Field, Symbol};
pub(crate) use matrix::Matrix;
pub(crate) use notation::Notation;
pub use notation::Order;
pub(crate) use order::{TopologicalOrder, post_order};
pub(crate) use parse::{TypedWord, WORD_LENGTH};
pub(crate) use poly::{DEGREE, Poly};
pub(crate) use random::SplitMix64;
