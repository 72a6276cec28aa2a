//! The errors of a sweep: counted, listed from any rank on, or drawn at random.

use super::words::Words;
use crate::algebra::{Field, SplitMix64, Symbol};
use crate::code::{Pattern, next_pattern, nth_pattern, pattern_count};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Errors {
    Weight(usize),
    /// So many digits in a row, of which the first and the last are wrong. They do not wrap around.
    Burst(usize),
    /// Each digit is wrong with this probability, and then any other symbol is as likely as the next.
    Channel(f64),
    /// Gaussian noise, at this Eb/N0 in decibels. It is added by [`Noise`](super::noise::Noise).
    Noise(f64),
}

impl Errors {
    /// The number that sets how bad a channel is; `None` for patterns.
    pub fn level(self) -> Option<f64> {
        if let Self::Channel(level) | Self::Noise(level) = self { Some(level) } else { None }
    }

    /// `u128::MAX` if they are too many to count, as a channel's are.
    pub(super) fn count(self, field: &Field, n: usize) -> u128 {
        match self {
            Self::Weight(weight) => pattern_count(field, n, [weight]),
            Self::Burst(length) => (0..length.min(130))
                .map(|i| u128::from(field.order() - least(length, i)))
                .fold((n + 1 - length) as u128, u128::saturating_mul),
            Self::Channel(_) | Self::Noise(_) => u128::MAX,
        }
    }

    /// Goes into the seed, so that a row's counts do not depend on which other rows are asked for.
    pub(super) fn key(self) -> u64 {
        match self {
            Self::Weight(size) | Self::Burst(size) => size as u64,
            Self::Channel(p) | Self::Noise(p) => p.to_bits(),
        }
    }

    /// The patterns in order from `rank`, or else at random.
    pub(super) fn source(self, field: &Field, n: usize, rank: Option<u64>) -> Source {
        let pattern = match (self, rank) {
            (Self::Weight(weight), Some(rank)) => nth_pattern(field, n, weight, rank),
            (Self::Burst(length), Some(rank)) => {
                let places = (n + 1 - length) as u64;
                let mut rest = rank / places;
                burst(field, (rank % places) as usize, length, |choices| {
                    let choice = rest % u64::from(choices);
                    rest /= u64::from(choices);
                    choice as Symbol
                })
            }
            // A deck to deal positions from.
            (Self::Weight(_), None) => (0..n).map(|position| (position, 0)).collect(),
            _ => Pattern::new(),
        };
        Source { errors: self, field: field.clone(), n, is_listing: rank.is_some(), pattern }
    }
}

/// The least value of digit i of a burst.
fn least(length: usize, i: usize) -> Symbol {
    Symbol::from(i == 0 || i + 1 == length)
}

/// `choose` picks one of so many values for each digit in turn. Zeros inside the burst are listed too.
fn burst(field: &Field, start: usize, length: usize, mut choose: impl FnMut(u32) -> Symbol) -> Pattern {
    (0..length).map(|i| (start + i, least(length, i) + choose(field.order() - least(length, i)))).collect()
}

pub(super) struct Source {
    errors: Errors,
    field: Field,
    n: usize,
    is_listing: bool,
    pattern: Pattern,
}

impl Source {
    /// Adds an error to each of the first `lanes` words.
    pub fn add_to(&mut self, words: &mut Words, lanes: usize, random: &mut SplitMix64) {
        let n = self.n;
        let values = self.field.order() as usize - 1;
        let non_zero = |random: &mut SplitMix64| if values == 1 { 1 } else { 1 + random.below(values) as Symbol };
        match self.errors {
            Errors::Channel(p) => {
                // The gaps between errors are geometric, so the work goes by errors and not by digits.
                let scale = 1.0 / (-p).ln_1p();
                let mut at = -1.0;
                loop {
                    let uniform = ((random.draw() >> 11) as f64 + 0.5) / (1_u64 << 53) as f64;
                    at += 1.0 + (uniform.ln() * scale).floor();
                    if at >= (n * lanes) as f64 {
                        break;
                    }
                    words.add(at as usize / lanes, at as usize % lanes, non_zero(random));
                }
            }
            Errors::Noise(_) => {}
            _ if self.is_listing => (0..lanes).for_each(|lane| {
                self.pattern.iter().for_each(|&(position, value)| words.add(position, lane, value));
                self.advance();
            }),
            Errors::Weight(weight) => (0..lanes).for_each(|lane| {
                for i in 0..weight {
                    self.pattern.swap(i, i + random.below(n - i));
                    words.add(self.pattern[i].0, lane, non_zero(random));
                }
            }),
            Errors::Burst(length) => (0..lanes).for_each(|lane| {
                let start = random.below(n + 1 - length);
                let pattern = burst(&self.field, start, length, |choices| random.below(choices as usize) as Symbol);
                pattern.into_iter().for_each(|(position, value)| words.add(position, lane, value));
            }),
        }
    }

    #[inline]
    fn advance(&mut self) {
        let Errors::Burst(length) = self.errors else {
            next_pattern(&self.field, self.n, &mut self.pattern);
            return;
        };
        let start = (self.pattern[0].0 + 1) % (self.n + 1 - length);
        let mut carry = start == 0;
        for (i, (position, value)) in self.pattern.iter_mut().enumerate() {
            (*position, *value) = (start + i, *value + Symbol::from(carry));
            carry = *value == self.field.order();
            if carry {
                *value = least(length, i);
            }
        }
    }
}
