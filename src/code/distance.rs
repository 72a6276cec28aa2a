//! Minimum distance, exact where that is cheap and bounded where it is not.

use std::fmt;

use foldhash::HashMap;
use num_bigint::BigInt;

use super::{Linear, pattern_count, patterns, weight_distribution};
use crate::algebra::Symbol;
use crate::diagnostic::{Diagnostic, Notes, Result, count};

/// Syndrome digits to keep while searching for two patterns that share a syndrome.
const SEARCH_BUDGET: u128 = 12_000_000;

/// Bounds on the minimum distance, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Distance {
    pub least: usize,
    pub most: usize,
}

impl Distance {
    fn exactly(d: usize) -> Self {
        Self { least: d, most: d }
    }

    pub fn is_exact(self) -> bool {
        self.least == self.most
    }

    /// The errors that are sure to be correctable.
    pub fn t(self) -> usize {
        (self.least - 1) / 2
    }
}

impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_exact() {
            write!(f, "{}", self.least)
        } else {
            write!(f, "between {} and {}", self.least, self.most)
        }
    }
}

impl dyn Linear + '_ {
    pub fn distance(&self) -> Distance {
        let known = self.known_distance();
        if known.is_exact() {
            return known;
        }
        match weight_distribution(self, known.most) {
            Some(weights) => {
                Distance::exactly((1..known.most).find(|&w| weights[w] != BigInt::ZERO).unwrap_or(known.most))
            }
            None => self.search(known),
        }
    }

    /// Whether the distance is known to be at least this.
    pub fn has_distance(&self, distance: usize) -> bool {
        let known = self.known_distance();
        known.least >= distance || known.most >= distance && self.distance().least >= distance
    }

    /// Two patterns with one syndrome differ by a codeword. The first pair met, by rising weight, is the closest.
    fn search(&self, known: Distance) -> Distance {
        let affordable = |&weight: &usize| {
            pattern_count(self.field(), self.n(), 0..=weight).saturating_mul(self.r() as u128 + 16) <= SEARCH_BUDGET
        };
        let reach = (1..=known.most / 2).take_while(affordable).last().unwrap_or(0);
        if 2 * reach < known.least {
            return known;
        }
        let syndromes = self.syndromes();
        let mut lightest = HashMap::<Vec<Symbol>, usize>::default();
        for weight in 0..=reach {
            let closest = patterns(self.field(), self.n(), weight).filter_map(|pattern| {
                let earlier = lightest.insert(syndromes.of_pattern(&pattern), weight)?;
                Some(earlier + weight)
            });
            if let Some(d) = closest.min() {
                return Distance::exactly(d);
            }
        }
        Distance { least: 2 * reach + 1, most: known.most }
    }

    /// The weight of the patterns to correct: the one asked for, if the code allows it, or ⌊(d−1)/2⌋.
    pub fn correctable(&self, asked: Option<usize>, notes: &mut Notes) -> Result<usize> {
        if let Some(t) = asked.filter(|&t| t <= self.known_distance().t()) {
            return Ok(t);
        }
        let d = self.distance();
        let is_settled = d.t() == (d.most - 1) / 2;
        match asked {
            Some(t) if t <= d.t() => Ok(t),
            Some(t) => {
                let verdict = if t > (d.most - 1) / 2 { "cannot correct" } else { "is not known to correct" };
                Err(Diagnostic::error(format!("the code {verdict} {}: its minimum distance is {d}", count(t, "error")))
                    .help(format!("use -t {} or less", d.t())))
            }
            None => {
                if !is_settled {
                    notes.push(Diagnostic::note(format!(
                        "the minimum distance is {d}, so t = {} is used, which is a lower bound",
                        d.t()
                    )));
                } else if d.t() == 0 {
                    notes.push(Diagnostic::note(format!(
                        "the minimum distance is {d}, so this code corrects no errors"
                    )));
                }
                Ok(d.t())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{Field, Poly, SplitMix64};
    use crate::code::Cyclic;

    #[test]
    fn golay_has_its_published_weights() {
        let weights = weight_distribution(&Cyclic::new(Poly::binary(0xC75), 23), 23).unwrap();
        let non_zero: Vec<String> = weights
            .iter()
            .enumerate()
            .filter(|(_, words)| **words != BigInt::ZERO)
            .map(|(w, words)| format!("{w}:{words}"))
            .collect();
        assert_eq!(non_zero.join(" "), "0:1 7:253 8:506 11:1288 12:1288 15:506 16:253 23:1");
    }

    #[test]
    fn listing_and_searching_agree_with_brute_force() {
        let mut random = SplitMix64(3);
        for (order, k) in [(2, 7), (2, 3), (3, 5), (4, 4)].repeat(15) {
            let (field, r) = (Field::new(order, None).unwrap(), 1 + random.below(5));
            let g = Poly::new(
                &field,
                (0..=r).map(|i| if i % r == 0 { 1 } else { random.below(order as usize) as Symbol }).collect(),
            );
            let message =
                |number: u64| Poly::new(&field, (0..k).map(|i| (number / order.pow(i) % order) as Symbol).collect());
            let d = (1..order.pow(k)).map(|number| (&message(number) * &g).weight()).min().unwrap();
            let code: &dyn Linear = &Cyclic::new(g.clone(), k as usize + r);
            assert_eq!(code.distance(), Distance::exactly(d), "{g}");
            assert_eq!(code.search(Distance { least: 1, most: g.weight() }).least, d, "{g}");
        }
    }
}
