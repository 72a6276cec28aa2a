//! Check sums that are orthogonal on one digit: each covers it, and no two share any other.

use std::collections::BTreeSet;

use super::{Cyclic, Linear};
use crate::algebra::{Matrix, SplitMix64, Symbol};
use crate::diagnostic::{Diagnostic, Limit, Result};

const LENGTH: Limit = Limit {
    name: "majority-logic code length",
    most: 1100,
    fix: "the limit counts the period of g(X); use a shorter code",
};

/// With no more check digits than this, every check sum is listed.
const MOST_LISTED_DIGITS: usize = 12;
/// Otherwise light ones are looked for in so many random systematic forms of H.
const FORMS: usize = 40;
const MOST_CANDIDATES: usize = 4096;
/// Pairs of candidates to compare before the best set so far is taken.
const BUDGET: usize = 20_000_000;

/// Check sums of a binary code, orthogonal on its last position.
pub(crate) struct OrthogonalChecks {
    /// The length of the cyclic code, which the code at hand may be shortened from.
    pub length: usize,
    /// The positions that each one adds up, rising.
    pub sums: Vec<Vec<usize>>,
    /// Whether it is known that there is no larger set.
    pub is_largest: bool,
}

impl OrthogonalChecks {
    pub fn of(code: &Cyclic) -> Result<Self> {
        let length = code.parent_length().ok_or_else(|| Diagnostic::error("g(X) has no period that can be found"))?;
        LENGTH.check(length)?;
        let parent = Cyclic::new(code.g.clone(), length as usize);
        let mut candidates = Vec::from_iter(candidates(&parent));
        candidates.sort_by_key(Vec::len);
        let is_every_sum = code.r() <= MOST_LISTED_DIGITS;
        candidates.truncate(MOST_CANDIDATES);
        // J check sums show a distance of at least J + 1.
        let most = code.g.weight() - 1;
        let mut search = Search { length: parent.n, most, chosen: Vec::new(), best: Vec::new(), budget: BUDGET };
        search.extend(&candidates.iter().collect::<Vec<_>>(), parent.n - 1);
        let is_largest = search.best.len() == most || is_every_sum && search.budget > 0;
        Ok(Self { length: parent.n, sums: search.best.into_iter().cloned().collect(), is_largest })
    }

    /// The errors that a vote among them corrects.
    pub fn t(&self) -> usize {
        self.sums.len() / 2
    }
}

/// Words of the dual code that have a 1 in the last position.
fn candidates(code: &Cyclic) -> BTreeSet<Vec<usize>> {
    let n = code.n;
    let h: Matrix = code.syndromes().transposed();
    let positions = |word: &[Symbol]| (0..n).filter(|&i| word[i] == 1).collect::<Vec<_>>();
    if code.r() <= MOST_LISTED_DIGITS {
        let word = |number: u32| h.combine(&(0..code.r()).map(|i| number >> i & 1).collect::<Vec<_>>());
        return (1..1 << code.r()).map(word).filter(|word| word[n - 1] == 1).map(|word| positions(&word)).collect();
    }
    let mut random = SplitMix64(0);
    let mut columns: Vec<usize> = (0..n).collect();
    let mut found = BTreeSet::new();
    for _ in 0..FORMS {
        (0..n).for_each(|i| columns.swap(i, i + random.below(n - i)));
        found.extend(h.reduced(columns.iter().copied()).0.rows.iter().map(|row| positions(row)));
    }
    let mut found = Vec::from_iter(found);
    found.sort_by_key(Vec::len);
    // Each cyclic shift of a check sum is one too.
    let mut shifted = BTreeSet::new();
    for sum in found {
        if shifted.len() >= MOST_CANDIDATES {
            break;
        }
        for top in &sum {
            let mut moved: Vec<usize> = sum.iter().map(|position| (position + n - 1 - top) % n).collect();
            moved.sort_unstable();
            shifted.insert(moved);
        }
    }
    shifted
}

/// Branch and bound. It recurses once for each sum chosen, and so no deeper than the weight of g(X).
struct Search<'a> {
    length: usize,
    most: usize,
    chosen: Vec<&'a Vec<usize>>,
    best: Vec<&'a Vec<usize>>,
    budget: usize,
}

impl<'a> Search<'a> {
    /// `open` holds the sums that are orthogonal to all those chosen, lightest first, and `free` counts unused positions.
    fn extend(&mut self, open: &[&'a Vec<usize>], free: usize) {
        if self.chosen.len() > self.best.len() {
            self.best = self.chosen.clone();
        }
        for (i, &sum) in open.iter().enumerate() {
            let others = &sum[..sum.len() - 1];
            let room = (free / others.len().max(1)).min(open.len() - i);
            if self.budget == 0 || (self.chosen.len() + room).min(self.most) <= self.best.len() {
                return;
            }
            self.budget = self.budget.saturating_sub(open.len() - i);
            let mut is_taken = vec![false; self.length];
            others.iter().for_each(|&position| is_taken[position] = true);
            let is_orthogonal = |other: &&Vec<usize>| other.iter().all(|&position| !is_taken[position]);
            self.chosen.push(sum);
            self.extend(&open[i + 1..].iter().copied().filter(is_orthogonal).collect::<Vec<_>>(), free - others.len());
            self.chosen.pop();
        }
    }
}
