//! Every word that a design must get right, with its answer.

use std::sync::OnceLock;

use super::Map;
use crate::algebra::{Field, SplitMix64, Symbol};
use crate::code::{Pattern, pattern_count, patterns};

/// A message, and the errors that its word suffers on the way. Both are counted in travel order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Case {
    pub message: Vec<Symbol>,
    pub error: Pattern,
}

/// The word is an affine map of the message plus an error pattern, and the answer an affine map of the message.
#[derive(Clone, Debug)]
pub(crate) struct Cases {
    pub field: Field,
    /// The error patterns are those of weight up to this.
    pub t: usize,
    /// Errors fall only in so many of a word's first digits.
    pub exposed: usize,
    /// Whether the code can tell a pattern of weight t + 1 from all of those.
    pub detects_one_more: bool,
    /// So many digits at the end of the message stand for a syndrome, which tests should often leave at 0.
    pub syndrome_digits: usize,
    pub(super) word: Map,
    pub(super) answer: Map,
    /// The word and the answer of the zero message.
    pub word_offset: Pattern,
    pub answer_offset: Pattern,
    /// [`Map::bit_sums`] of the word and of the answer, in characteristic 2.
    pub sums: Option<[Vec<Vec<usize>>; 2]>,
    pub(super) spread: OnceLock<Spread>,
}

/// The sums the other way round. The answer's bits are counted on from the word's.
#[derive(Clone, Debug)]
pub(crate) struct Spread {
    /// For each bit of the message, the bits that it is added to.
    pub targets: Vec<Vec<usize>>,
    /// For each of those bits, how many of the message's first bits settle it.
    pub needs: Vec<usize>,
}

impl Cases {
    pub fn new(field: Field, word: Map, answer: Map, t: usize) -> Self {
        let sums = (field.characteristic() == 2).then(|| [word.bit_sums(&field), answer.bit_sums(&field)]);
        Self {
            field,
            t,
            exposed: word.width,
            detects_one_more: false,
            syndrome_digits: 0,
            word,
            answer,
            word_offset: Vec::new(),
            answer_offset: Vec::new(),
            sums,
            spread: OnceLock::new(),
        }
    }

    /// Empty outside characteristic 2.
    pub fn spread(&self) -> &Spread {
        self.spread.get_or_init(|| {
            let sums = || self.sums.iter().flatten().flatten();
            let mut targets = vec![Vec::new(); self.message_digits() * self.field.bits()];
            sums().enumerate().for_each(|(bit, terms)| terms.iter().for_each(|&term| targets[term].push(bit)));
            Spread { targets, needs: sums().map(|terms| terms.last().map_or(0, |last| last + 1)).collect() }
        })
    }

    /// The same words, where another circuit is to give the answers.
    pub fn unanswered(&self) -> Self {
        self.answered(Map::zero(self.message_digits(), self.answer.width))
    }

    /// The same words, with other answers.
    pub fn answered(&self, answer: Map) -> Self {
        Self {
            word_offset: self.word_offset.clone(),
            exposed: self.exposed,
            ..Self::new(self.field.clone(), self.word.clone(), answer, self.t)
        }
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
        self.plus(self.word.apply(&self.field, &case.message), case.error.iter().chain(&self.word_offset))
    }

    pub fn answer(&self, case: &Case) -> Vec<Symbol> {
        self.plus(self.answer.apply(&self.field, &case.message), &self.answer_offset)
    }

    fn plus<'a>(&self, mut word: Vec<Symbol>, terms: impl IntoIterator<Item = &'a (usize, Symbol)>) -> Vec<Symbol> {
        terms.into_iter().for_each(|&(i, digit)| word[i] = self.field.add(word[i], digit));
        word
    }

    /// How many digits of its word are not 0.
    pub fn weight(&self, case: &Case) -> usize {
        self.word(case).iter().filter(|&&digit| digit != 0).count()
    }

    pub fn error_count(&self, heaviest: usize) -> u128 {
        pattern_count(&self.field, self.exposed, 0..=heaviest)
    }

    /// `u128::MAX` if too many to count.
    pub fn count(&self, heaviest: usize) -> u128 {
        u128::from(self.field.order())
            .saturating_pow(self.message_digits() as u32)
            .saturating_mul(self.error_count(heaviest))
    }

    pub fn zero(&self) -> Case {
        Case { message: vec![0; self.message_digits()], error: Vec::new() }
    }

    /// Lightest first, and among equals the lowest powers first.
    fn patterns(&self, length: usize, heaviest: usize) -> impl Iterator<Item = Pattern> + '_ {
        let all = (0..=heaviest).flat_map(move |weight| patterns(&self.field, length, weight));
        all.map(move |pattern| pattern.into_iter().rev().map(|(power, digit)| (length - 1 - power, digit)).collect())
    }

    /// Each error pattern up to a weight, on the zero message.
    pub fn errors(&self, heaviest: usize) -> impl Iterator<Item = Case> + '_ {
        self.patterns(self.exposed, heaviest).map(|error| Case { error, ..self.zero() })
    }

    /// Each message, lightest first, with no error.
    pub fn messages(&self) -> impl Iterator<Item = Case> + '_ {
        self.patterns(self.message_digits(), self.message_digits()).map(|digits| {
            let mut case = self.zero();
            digits.into_iter().for_each(|(i, digit)| case.message[i] = digit);
            case
        })
    }

    /// Each message with each error pattern up to a weight.
    pub fn all(&self, heaviest: usize) -> impl Iterator<Item = Case> + '_ {
        self.messages().flat_map(move |Case { message, .. }| {
            self.patterns(self.exposed, heaviest).map(move |error| Case { message: message.clone(), error })
        })
    }

    /// A random message, with errors in `weight` places.
    pub fn random(&self, random: &mut SplitMix64, weight: usize) -> Case {
        let order = self.field.order() as usize;
        let mut message: Vec<Symbol> = (0..self.message_digits()).map(|_| random.below(order) as Symbol).collect();
        if self.syndrome_digits > 0 && random.below(4) > 0 {
            let syndrome = &mut message[self.message_digits() - self.syndrome_digits..];
            syndrome.fill(0);
            syndrome[random.below(self.syndrome_digits)] = Symbol::from(random.below(3) == 0);
        }
        let mut error = Pattern::new();
        while error.len() < weight {
            let place = random.below(self.exposed);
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
        let ratio = |w: usize| (self.exposed - w + 1) as f64 * f64::from(self.field.order() - 1) / w as f64;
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
