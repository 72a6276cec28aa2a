//! Every word that a design must get right, with its answer.

use super::Map;
use crate::algebra::{Field, SplitMix64, Symbol};
use crate::code::{Pattern, pattern_count, patterns};

/// A message, and the errors that its word suffers on the way. Both are counted in travel order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Case {
    pub message: Vec<Symbol>,
    pub error: Pattern,
}

/// The word is a linear map of the message plus an error pattern, and the answer a linear map of the message.
#[derive(Clone, Debug)]
pub(crate) struct Cases {
    pub field: Field,
    /// The error patterns are those of weight up to this.
    pub t: usize,
    word: Map,
    answer: Map,
    /// [`Map::bit_sums`] of the word and of the answer, in characteristic 2.
    pub sums: Option<[Vec<Vec<usize>>; 2]>,
}

impl Cases {
    pub fn new(field: Field, word: Map, answer: Map, t: usize) -> Self {
        let sums = (field.characteristic() == 2).then(|| [word.bit_sums(&field), answer.bit_sums(&field)]);
        Self { field, t, word, answer, sums }
    }

    /// The same words, where another circuit is to give the answers.
    pub fn unanswered(&self) -> Self {
        Self::new(self.field.clone(), self.word.clone(), Map::zero(self.message_digits(), self.answer.width), self.t)
    }

    pub fn message_digits(&self) -> usize {
        self.word.rows.len()
    }

    pub fn word_digits(&self) -> usize {
        self.word.width
    }

    pub fn answer_digits(&self) -> usize {
        self.answer.width
    }

    pub fn word(&self, case: &Case) -> Vec<Symbol> {
        let mut word = self.word.apply(&self.field, &case.message);
        case.error.iter().for_each(|&(i, digit)| word[i] = self.field.add(word[i], digit));
        word
    }

    pub fn answer(&self, case: &Case) -> Vec<Symbol> {
        self.answer.apply(&self.field, &case.message)
    }

    /// How many digits of its word are not 0.
    pub fn weight(&self, case: &Case) -> usize {
        self.word(case).iter().filter(|&&digit| digit != 0).count()
    }

    pub fn error_count(&self) -> u128 {
        pattern_count(&self.field, self.word.width, 0..=self.t)
    }

    /// `u128::MAX` if too many to count.
    pub fn count(&self) -> u128 {
        u128::from(self.field.order()).saturating_pow(self.message_digits() as u32).saturating_mul(self.error_count())
    }

    pub fn zero(&self) -> Case {
        Case { message: vec![0; self.message_digits()], error: Vec::new() }
    }

    /// Lightest first, and among equals the lowest powers first.
    fn patterns(&self, length: usize, heaviest: usize) -> impl Iterator<Item = Pattern> + '_ {
        let all = (0..=heaviest).flat_map(move |weight| patterns(&self.field, length, weight));
        all.map(move |pattern| pattern.into_iter().rev().map(|(power, digit)| (length - 1 - power, digit)).collect())
    }

    /// Each error pattern, on the zero message.
    pub fn errors(&self) -> impl Iterator<Item = Case> + '_ {
        self.patterns(self.word.width, self.t).map(|error| Case { error, ..self.zero() })
    }

    /// Each message, lightest first, with no error.
    pub fn messages(&self) -> impl Iterator<Item = Case> + '_ {
        self.patterns(self.message_digits(), self.message_digits()).map(|digits| {
            let mut case = self.zero();
            digits.into_iter().for_each(|(i, digit)| case.message[i] = digit);
            case
        })
    }

    pub fn all(&self) -> impl Iterator<Item = Case> + '_ {
        self.messages().flat_map(|Case { message, .. }| {
            self.patterns(self.word.width, self.t).map(move |error| Case { message: message.clone(), error })
        })
    }

    /// A random message, with errors in `weight` places.
    pub fn random(&self, random: &mut SplitMix64, weight: usize) -> Case {
        let order = self.field.order() as usize;
        let message = (0..self.message_digits()).map(|_| random.below(order) as Symbol).collect();
        let mut error = Pattern::new();
        while error.len() < weight {
            let place = random.below(self.word.width);
            if error.iter().all(|&(taken, _)| taken != place) {
                error.push((place, 1 + random.below(order - 1) as Symbol));
            }
        }
        error.sort_unstable();
        Case { message, error }
    }

    /// One of all the cases, each as likely as the others.
    pub fn uniform(&self, random: &mut SplitMix64) -> Case {
        // Going down from the heaviest, each weight has this many times the patterns of the one below.
        let ratio = |w: usize| (self.word.width - w + 1) as f64 * f64::from(self.field.order() - 1) / w as f64;
        let shares: Vec<f64> = (0..=self.t)
            .rev()
            .scan(1.0, |share, w| Some(std::mem::replace(share, if w > 0 { *share / ratio(w) } else { 0.0 })))
            .collect();
        let mut left = random.draw() as f64 / u64::MAX as f64 * shares.iter().sum::<f64>();
        let lighter = shares.iter().position(|share| {
            left -= share;
            left <= 0.0
        });
        self.random(random, self.t - lighter.unwrap_or(0))
    }
}
