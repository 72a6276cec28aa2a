//! Makes random codewords, and tells codewords from other words.

use super::words::Words;
use crate::algebra::{Field, SplitMix64, Symbol};
use crate::code::{Code, Convolutional, Linear};
use crate::sim::fast::{Bits, Wide};

/// `factor` times the digit `from` is added to the digit `to`.
#[derive(Clone, Copy)]
struct Tap {
    from: usize,
    to: usize,
    factor: Symbol,
}

/// Encodes a block code in place, so that the same steps backwards leave the message and the syndrome.
pub(super) struct Coder {
    field: Field,
    n: usize,
    /// Which digits hold the message at first.
    is_message: Vec<bool>,
    taps: Vec<Tap>,
    /// The taps are applied so many times, each one digit further on.
    repeats: usize,
    /// Such a code has no taps here, as it encodes for itself.
    convolutional: Option<Convolutional>,
}

impl Coder {
    pub fn new(code: &Code) -> Self {
        let (field, (n, k)) = (code.field(), code.size());
        let (is_message, mut taps, repeats): (Vec<bool>, Vec<Tap>, _) = match code {
            Code::Cyclic(code) => {
                let lower_terms = code.g.monic().word(code.r() + 1).into_iter().enumerate().skip(1);
                let taps = lower_terms.map(|(to, factor)| Tap { from: 0, to, factor });
                ((0..n).map(|digit| digit < k).collect(), taps.collect(), k)
            }
            Code::Block(code) => {
                let ((g, pivots), mut is_message) = (code.g.reduced(0..n), vec![false; n]);
                pivots.iter().for_each(|pivot| is_message[n - 1 - pivot] = true);
                let taps = g.rows.iter().zip(pivots).flat_map(|(row, pivot)| {
                    let others = row.iter().enumerate().filter(move |&(j, _)| j != pivot);
                    others.map(move |(j, &factor)| Tap { from: n - 1 - pivot, to: n - 1 - j, factor })
                });
                (is_message, taps.collect(), 1)
            }
            Code::Convolutional(_) => (vec![true; k], Vec::new(), 0),
        };
        taps.retain(|tap| tap.factor != 0);
        let convolutional = if let Code::Convolutional(code) = code { Some(code.clone()) } else { None };
        Self { field, n, is_message, taps, repeats, convolutional }
    }

    fn steps(&self) -> impl DoubleEndedIterator<Item = Tap> {
        let moved = move |tap: &Tap, i: usize| Tap { from: tap.from + i, to: tap.to + i, ..*tap };
        (0..self.repeats).flat_map(move |i| self.taps.iter().map(move |tap| moved(tap, i)))
    }

    /// The codewords and, for a convolutional code, their messages.
    pub fn random(&self, random: &mut SplitMix64) -> (Words, Option<Words>) {
        let digits = self.is_message.len();
        let mut words = Words::zero(&self.field, digits);
        (0..digits).filter(|&digit| self.is_message[digit]).for_each(|digit| words.draw(digit, random));
        self.steps().rev().for_each(|tap| words.add_multiple(tap.from, tap.to, tap.factor));
        match &self.convolutional {
            Some(code) => {
                (Words { field: self.field.clone(), bits: code.encode(&words.bits, Wide::ZERO) }, Some(words))
            }
            None => (words, None),
        }
    }

    /// The lanes whose word is not in the block code.
    pub fn non_codewords(&self, mut words: Words) -> Wide {
        self.steps().for_each(|tap| words.add_multiple(tap.from, tap.to, self.field.neg(tap.factor)));
        let syndrome = (0..self.n).filter(|&digit| !self.is_message[digit]).flat_map(|digit| words.digit(digit));
        syndrome.fold(Wide::ZERO, |lanes, &bit| lanes | bit)
    }
}
