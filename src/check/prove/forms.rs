//! What a wire carries in a symbolic run: a sum of variables, or a small function of such sums.

use std::rc::Rc;

use crate::sim::fast::Bits;

/// A sum of one or more variables, as a bit set without the zero words at its ends.
#[derive(Debug, PartialEq, Eq)]
struct Sum {
    first: usize,
    words: Vec<u64>,
}

impl Sum {
    fn trimmed(first: usize, mut words: Vec<u64>) -> Option<Rc<Self>> {
        words.truncate(words.iter().rposition(|&word| word != 0)? + 1);
        let skipped = words.iter().take_while(|&&word| word == 0).count();
        words.drain(..skipped);
        Some(Rc::new(Self { first: first + skipped, words }))
    }

    fn plus(&self, other: &Self) -> Option<Rc<Self>> {
        let first = self.first.min(other.first);
        let mut words = vec![0; (self.first + self.words.len()).max(other.first + other.words.len()) - first];
        for sum in [self, other] {
            words[sum.first - first..].iter_mut().zip(&sum.words).for_each(|(word, term)| *word ^= term);
        }
        Self::trimmed(first, words)
    }
}

/// A sum of variables plus a constant. Each of 64 lanes has its own constant, so one run serves 64 error patterns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Affine {
    sum: Option<Rc<Sum>>,
    pub constant: u64,
}

impl Affine {
    /// `variables` rise.
    pub fn new(variables: &[usize], constant: u64) -> Self {
        let sum = variables.first().zip(variables.last()).and_then(|(first, last)| {
            let mut words = vec![0; last / 64 - first / 64 + 1];
            variables.iter().for_each(|variable| words[variable / 64 - first / 64] ^= 1 << (variable % 64));
            Sum::trimmed(first / 64, words)
        });
        Self { sum, constant }
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.sum.iter().flat_map(|sum| ones(&sum.words).map(|bit| 64 * sum.first + bit))
    }

    pub fn plus(&self, other: &Self) -> Self {
        let sum = match (&self.sum, &other.sum) {
            (Some(a), Some(b)) => a.plus(b),
            (a, b) => a.as_ref().or(b.as_ref()).cloned(),
        };
        Self { sum, constant: self.constant ^ other.constant }
    }
}

/// The places of the ones in a bit set.
pub(super) fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(i, &word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(move |rest| 64 * i + rest.trailing_zeros() as usize)
    })
}

/// Argument i of a truth table.
const ARGUMENTS: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

/// A function of up to six affine forms. It lets an XOR that is built from other gates come out affine again.
#[derive(Debug)]
pub(super) struct Table {
    /// Each has 0 in its first lane, so that a form and its complement are one argument.
    arguments: Vec<Affine>,
    truth: u64,
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Affine(Affine),
    Table(Rc<Table>),
    Unknown,
}

/// A truth table's value on 64 sets of arguments at once.
fn look_up(truth: u64, arguments: &[u64]) -> u64 {
    let mut rows = [0; 64];
    (0..1 << arguments.len()).for_each(|row| rows[row] = u64::splat(truth >> row & 1 == 1));
    for (i, argument) in arguments.iter().enumerate().rev() {
        (0..1 << i).for_each(|row| rows[row] ^= (rows[row] ^ rows[row + (1 << i)]) & argument);
    }
    rows[0]
}

impl Value {
    pub fn constant(constant: u64) -> Self {
        Self::Affine(Affine { sum: None, constant })
    }

    /// Its lanes, if no variable affects it.
    pub fn known(&self) -> Option<u64> {
        match self {
            Self::Affine(Affine { sum: None, constant }) => Some(*constant),
            _ => None,
        }
    }

    pub fn inverted_if(self, invert: bool) -> Self {
        match self {
            Self::Affine(form) => Self::Affine(Affine { constant: form.constant ^ u64::splat(invert), ..form }),
            Self::Table(table) if invert => {
                Self::Table(Rc::new(Table { arguments: table.arguments.clone(), truth: !table.truth }))
            }
            other => other,
        }
    }

    pub fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Affine(a), Self::Affine(b)) => Self::Affine(a.plus(b)),
            _ => Self::function([self, other], |truths| truths[0] ^ truths[1]),
        }
    }

    /// `gate` takes its inputs' truth tables, and gives its own.
    pub fn function<'a>(inputs: impl IntoIterator<Item = &'a Self>, gate: impl FnOnce(&[u64]) -> u64) -> Self {
        let mut arguments: Vec<Affine> = Vec::new();
        let mut column = |form: &Affine| {
            let complement = u64::splat(form.constant & 1 == 1);
            let plain = Affine { sum: form.sum.clone(), constant: form.constant ^ complement };
            if plain.sum.is_none() && plain.constant == 0 {
                return Some(complement);
            }
            let place = arguments.iter().position(|known| *known == plain).unwrap_or(arguments.len());
            if place == arguments.len() {
                arguments.push(plain);
            }
            Some(ARGUMENTS.get(place)? ^ complement)
        };
        let truth = |input: &Self| match input {
            Self::Affine(form) => column(form),
            Self::Table(table) => {
                Some(look_up(table.truth, &table.arguments.iter().map(&mut column).collect::<Option<Vec<_>>>()?))
            }
            Self::Unknown => None,
        };
        match inputs.into_iter().map(truth).collect::<Option<Vec<u64>>>() {
            Some(truths) => Self::simplest(arguments, gate(&truths)),
            None => Self::Unknown,
        }
    }

    fn simplest(all: Vec<Affine>, truth: u64) -> Self {
        let (mut arguments, mut columns) = (Vec::new(), Vec::new());
        for (i, argument) in all.into_iter().enumerate() {
            let matters = (truth ^ truth >> (1 << i)) & !ARGUMENTS[i] != 0;
            columns.push(if matters { ARGUMENTS[arguments.len()] } else { 0 });
            arguments.extend(matters.then_some(argument));
        }
        let truth = look_up(truth, &columns);
        let at_zero = Affine { sum: None, constant: u64::splat(truth & 1 == 1) };
        if ARGUMENTS[..arguments.len()].iter().fold(at_zero.constant, |sum, column| sum ^ column) == truth {
            Self::Affine(arguments.iter().fold(at_zero, |sum, argument| sum.plus(argument)))
        } else if arguments.iter().all(|argument| argument.sum.is_none()) {
            Self::constant(look_up(truth, &arguments.iter().map(|argument| argument.constant).collect::<Vec<_>>()))
        } else {
            Self::Table(Rc::new(Table { arguments, truth }))
        }
    }
}
