//! The code of a decoder or a detector, from its answers alone.
//!
//! A codeword is a word whose answer no single error changes or, where several errors are corrected, one that moves
//! every other word's answer by the same amount. One random word in 2^r is a codeword, and those found span the code.

use super::observe::{Lab, Samples};
use super::{Guess, matrix};
use crate::algebra::{Basis, BitVector, Field, Matrix, SplitMix64, Symbol, ones};
use crate::check::infer::Trace;
use crate::check::interface::Interface;
use crate::logic::Value;
use crate::spec::Role;

/// Gate evaluations for each kind of test.
const WORK: u64 = 60_000_000;
/// So many codewords in a row that add nothing end the search.
const CONFIRMATIONS: usize = 24;

pub(super) struct Decoder<'a> {
    pub lab: &'a Lab<'a>,
    pub interface: &'a Interface,
    pub samples: &'a Samples,
    /// The single outputs beside the answer.
    pub flags: Samples,
}

#[derive(Clone, Copy)]
enum Test {
    /// At most so many single errors change its answer, which lets a faulty decoder show its code.
    Stable {
        misses: u32,
    },
    Shifts,
    /// It comes out as it went in.
    Unchanged,
    /// Its answer is that of the zero word.
    Unflagged,
}

impl Decoder<'_> {
    /// Words and answers are lowest bit first.
    fn trace(&self, word: &[u64]) -> Option<Trace> {
        let rows = self.samples.at.iter().map(|&(row, _)| row + 1).max().unwrap_or(1);
        self.lab.run(self.interface, &word.iter().rev().copied().collect::<Vec<u64>>(), rows)
    }

    fn answer(&self, word: &[u64]) -> Option<Vec<u64>> {
        Some(self.samples.of(&self.trace(word)?))
    }

    /// The lanes in which a word passes.
    fn passing(&self, test: Test, word: &[u64], answer: &[u64], zero: &[u64], random: &mut SplitMix64) -> Option<u64> {
        let differ = |a: &[u64], b: &[u64]| a.iter().zip(b).fold(0, |lanes, (a, b)| lanes | a ^ b);
        let sum = |a: &[u64], b: &[u64]| a.iter().zip(b).map(|(a, b)| a ^ b).collect::<Vec<u64>>();
        let mut passing = u64::MAX;
        match test {
            Test::Unflagged => passing = !differ(answer, zero),
            Test::Unchanged => passing = !differ(answer, word),
            Test::Stable { misses } => {
                let mut missed = [0; 64];
                let start = random.below(word.len());
                for place in (0..word.len()).map(|i| (start + i) % word.len()) {
                    let mut received = word.to_vec();
                    received[place] = !received[place];
                    for lane in ones(&[passing & differ(&self.answer(&received)?, answer)]) {
                        missed[lane] += 1;
                        passing &= !(u64::from(missed[lane] > misses) << lane);
                    }
                    if passing == 0 {
                        break;
                    }
                }
            }
            Test::Shifts => {
                for _ in 0..32 {
                    let other: Vec<u64> = word.iter().map(|_| random.draw()).collect();
                    let moved = sum(&self.answer(&sum(word, &other))?, &self.answer(&other)?);
                    passing &= !differ(&moved, &sum(answer, zero));
                    if passing == 0 {
                        break;
                    }
                }
            }
        }
        Some(passing)
    }

    /// The lanes in which every flag is as it is for the zero word.
    fn unflagged(&self, word: &[u64]) -> Option<u64> {
        let flags = |word: &[u64]| Some(self.flags.of(&self.trace(word)?));
        let quiet = flags(&vec![0; word.len()])?;
        Some(flags(word)?.iter().zip(quiet).fold(u64::MAX, |lanes, (flag, quiet)| lanes & !(flag ^ quiet)))
    }

    /// A generator matrix. Where the answer is shorter than the word, it is taken for the message. An overall parity
    /// digit may affect nothing but a flag, so `by_flags` demands that a codeword raise none.
    fn code(&self, test: Test, by_flags: bool) -> Option<Matrix> {
        if by_flags && self.flags.at.is_empty() {
            return None;
        }
        let n = self.interface.word_width();
        let k = Some(self.samples.at.len()).filter(|&k| k < n && !matches!(test, Test::Unflagged));
        let budget = self.lab.budget.part(4).at_most(WORK);
        let zero = self.answer(&vec![0; n])?;
        let mut random = SplitMix64(12);
        // A message stands before its codeword, so that the basis comes out with the identity there.
        let lead = k.unwrap_or(0);
        let mut basis = Basis::default();
        let mut confirmed = 0;
        while confirmed < CONFIRMATIONS {
            if budget.is_spent() || basis.dimension() >= k.map_or(n, |k| k + 1) {
                return None;
            }
            let word: Vec<u64> = (0..n).map(|_| random.draw()).collect();
            let answer = self.answer(&word)?;
            let candidates = if by_flags { self.unflagged(&word)? } else { u64::MAX };
            for lane in ones(&[candidates & self.passing(test, &word, &answer, &zero, &mut random)?]) {
                let message = answer.iter().zip(&zero).map(|(bit, zero)| bit.xor(zero)).take(lead);
                let bits = message.chain(word.iter().rev().copied()).enumerate();
                let vector =
                    BitVector::with_ones(lead + n, bits.filter(|(_, lanes)| lanes >> lane & 1 == 1).map(|(i, _)| i));
                confirmed = if basis.include(vector) { 0 } else { confirmed + 1 };
            }
            // The zero word passes every test, and in a short word it is soon met again and again.
            confirmed = if k.is_some_and(|k| basis.dimension() < k) && n > 8 { 0 } else { confirmed };
        }
        let row = |vector: &BitVector| (0..n).rev().map(|i| Symbol::from(vector.get(lead + i))).collect();
        let mut rows: Vec<Vec<Symbol>> = basis.rows().map(row).collect();
        if k.is_none() {
            rows.reverse();
        }
        (!rows.is_empty() && k.is_none_or(|k| k == rows.len()) && rows.len() < n)
            .then(|| Matrix::new(&Field::BINARY, n, rows))
    }

    pub fn guesses(&self) -> Vec<Guess> {
        let n = self.interface.word_width();
        let k = self.samples.at.len();
        if k == 1 {
            return self
                .code(Test::Unflagged, false)
                .map_or_else(Vec::new, |code| matrix::names(Role::Detector, &code, 2));
        }
        let tests =
            [Test::Stable { misses: 0 }, Test::Shifts, Test::Stable { misses: (n as u32 / 4).min(3) }, Test::Unchanged];
        let tests = tests.into_iter().take(if k == n { 4 } else { 3 });
        let mut guesses = tests
            .into_iter()
            .find_map(|test| self.code(test, true).or_else(|| self.code(test, false)))
            .map_or_else(Vec::new, |code| matrix::names(Role::Decoder, &code, 3));
        // A decoder may correct fewer errors than its code allows.
        let single = guesses.iter().filter(|guess| guess.is_recovered).cloned().map(|mut guess| {
            guess.claim.naming.t = Some(1);
            guess
        });
        guesses.extend(single.collect::<Vec<Guess>>());
        for k in if k < n { k..k + 1 } else { n.saturating_sub(14).max(1)..n } {
            guesses.extend(matrix::by_size(Role::Decoder, n, k));
        }
        guesses.extend((k < n).then(|| Guess::named(Role::Decoder, format!("bch-{n}-{k}"))));
        guesses
    }
}
