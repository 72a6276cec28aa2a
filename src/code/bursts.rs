//! The longest burst of errors that a cyclic code corrects.

use std::collections::VecDeque;

use super::{Cyclic, Linear};
use crate::algebra::Matrix;
use crate::diagnostic::{Limit, Result};

const BURST_SEARCH: Limit = Limit {
    name: "burst search",
    most: 4_000_000_000,
    fix: "the limit counts n times n-k times the burst length squared; give a shorter --burst or -n",
};

impl Cyclic {
    /// The greatest l up to `most` such that no codeword is the sum of two bursts of length l or less.
    ///
    /// Any such codeword can be shifted until one burst lies in positions 0 to l−1. So it is enough that the syndromes
    /// of each later l positions stay independent without their lowest l digits. In a cyclic code a burst may wrap around.
    pub fn correctable_burst(&self, most: usize) -> Result<usize> {
        let r = self.r();
        // The Reiger bound.
        let mut length = most.min(r / 2);
        let last = if self.is_cyclic() { self.n / 2 } else { self.n - 1 };
        BURST_SEARCH.check(last as u128 * r as u128 * (length as u128).pow(2))?;
        let mut syndromes = self.g.x_powers().take(self.n).skip(length).map(|syndrome| syndrome.stages(r));
        let mut window: VecDeque<_> = syndromes.by_ref().take(length).collect();
        let starts = length..=last;
        for _ in starts {
            let is_confused = |length: usize| {
                let rows = window.iter().take(length).map(|syndrome| syndrome[length..].to_vec());
                Matrix::new(self.field(), r - length, rows).rank() < length.min(window.len())
            };
            while length > 0 && is_confused(length) {
                length -= 1;
            }
            window.pop_front();
            window.extend(syndromes.next());
        }
        Ok(length)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::algebra::Poly;

    /// Lists the bursts, and looks for two with one syndrome.
    fn corrects(code: &Cyclic, length: usize) -> bool {
        let n = code.n;
        let wrapped = |burst: u128| if code.is_cyclic() { burst | burst >> n } else { burst } & ((1 << n) - 1);
        let bursts: BTreeSet<u128> =
            (0..n).flat_map(|start| (0..1 << length).map(move |digits| wrapped(digits << start))).collect();
        let syndromes: BTreeSet<_> = bursts.iter().map(|&burst| (&Poly::binary(burst) % &code.g).bits()).collect();
        syndromes.len() == bursts.len()
    }

    #[test]
    fn the_rank_test_agrees_with_listing_the_bursts() {
        for (g, n) in (5..600).step_by(2).flat_map(|g| [12, 15, 17, 21].map(|n| (g, n))) {
            let code = Cyclic::new(Poly::binary(g), n);
            let length = code.correctable_burst(usize::MAX).unwrap();
            assert!(corrects(&code, length) && !corrects(&code, length + 1), "{g:#b}, n = {n}");
        }
    }
}
