//! Pushes codewords with errors through a decoder or a detector, 512 at a time, and counts what becomes of them.
//!
//! Algebra makes the words and judges the answers; the answers themselves come from the gates.

mod batch;
mod coder;
mod errors;
mod noise;
mod schedule;
mod setup;
mod theory;
mod words;

use std::ops::{Add, Range};

pub(crate) use errors::Errors;
pub(crate) use noise::uncoded;
pub(crate) use setup::Setup;
pub(crate) use theory::{Theory, interval};

use crate::algebra::SplitMix64;
use crate::code::Code;
use crate::diagnostic::{Diagnostic, Limit, Result, count};
use crate::netlist::Netlist;
use crate::sim::fast::{Bits, Wide};
use crate::sim::{Cycle, Feed};
use batch::{BatchEngine, Compiled};
use coder::Coder;
use noise::{Noise, level_bits};
use words::Words;

const SWEPT_SHIFTS: Limit = Limit {
    name: "swept shift count",
    most: 10_000_000_000_000,
    fix: "the limit counts the shifts of all words; ask for fewer rows, or try some words of each with --samples 1e6",
};

/// A task's words. Tasks do not depend on the number of threads, and each has a seed of its own.
const TASK: u64 = 32 * Wide::LANES as u64;

/// What a circuit gives for a received word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Codeword,
    /// The message of a convolutional code.
    Message,
    /// Digits that are all 0 unless it has seen an error.
    Syndrome,
}

/// What became of some words. A detector corrects nothing, so its right words are those that had no error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub right: u64,
    /// A decoder's answer is no codeword, or a detector's is not zero.
    pub detected: u64,
    /// Wrong, with nothing to show it: miscorrected, or undetected.
    pub missed: u64,
    /// The wrong digits in a decoder's answers.
    pub wrong_digits: u64,
}

impl Tally {
    pub fn words(self) -> u64 {
        self.right + self.detected + self.missed
    }
}

impl Add for Tally {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            right: self.right + other.right,
            detected: self.detected + other.detected,
            missed: self.missed + other.missed,
            wrong_digits: self.wrong_digits + other.wrong_digits,
        }
    }
}

/// The words of one row of the results.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trial {
    pub errors: Errors,
    pub words: u64,
    /// Whether every pattern is tried once, and none drawn at random.
    pub is_exhaustive: bool,
}

impl Trial {
    /// Its tally is the sum of theirs, however they are shared among threads.
    pub fn tasks(self) -> Range<u64> {
        0..self.words.div_ceil(TASK)
    }
}

pub(crate) struct Sweep {
    pub code: Code,
    pub answer: Answer,
    coder: Coder,
    compiled: Compiled,
}

impl Sweep {
    /// `cycles` take the circuit from power-on through one received word.
    fn new(netlist: &Netlist, cycles: Vec<Cycle>, code: Code, answer: Answer) -> Result<Self> {
        let (bits, (n, k)) = (code.field().bits(), code.size());
        let fed = cycles.iter().flat_map(|cycle| &cycle.inputs).fold(0, |fed, feed| match feed {
            Feed::Word { bit, .. } => fed.max(bit + 1),
            Feed::Level(_) => fed,
        });
        let read: usize = cycles.iter().map(|cycle| cycle.read.len()).sum();
        let (wanted, noun) = if answer == Answer::Message { (k, "message") } else { (n, "codeword") };
        let digits = |wires: usize| count(wires / bits, "digit");
        let cause = match answer {
            _ if fed != n * bits * level_bits(&code) => {
                format!("the circuit reads {}, and a received word has {n}", digits(fed))
            }
            Answer::Syndrome if read == 0 => "the circuit gives no syndrome".into(),
            Answer::Codeword | Answer::Message if read != wanted * bits => {
                format!("the circuit gives {}, and a decoder gives the {wanted} of the {noun}", digits(read))
            }
            _ => return Ok(Self { coder: Coder::new(&code), compiled: Compiled::new(netlist, cycles), code, answer }),
        };
        Err(Diagnostic::error(cause)
            .at(netlist.circuit().place.clone())
            .help("sweep a decoder or a syndrome circuit, and name the code that it is for"))
    }

    /// Every pattern, unless there are more than `samples`.
    pub fn trial(&self, errors: Errors, samples: Option<u64>) -> Trial {
        let all = errors.count(&self.code.field(), self.code.size().0);
        let words = all.min(samples.unwrap_or(u64::MAX).into()) as u64;
        Trial { errors, words, is_exhaustive: u128::from(words) == all }
    }

    /// Refuses trials that would take days.
    pub fn afford(&self, trials: &[Trial]) -> Result<()> {
        let words: u128 = trials.iter().map(|trial| u128::from(trial.words.max(Wide::LANES as u64))).sum();
        SWEPT_SHIFTS.check(words.saturating_mul(self.compiled.shifts() as u128))
    }

    /// Does some of a trial's tasks. Each word is a random codeword plus an error.
    ///
    /// `progress` is told how many more words are done.
    pub fn run(&self, trial: Trial, tasks: impl Iterator<Item = u64>, seed: u64, progress: impl Fn(u64)) -> Tally {
        let mut engine = BatchEngine::new(&self.compiled);
        let seed = SplitMix64(SplitMix64(seed).draw() ^ trial.errors.key()).draw();
        let noise =
            if let Errors::Noise(decibels) = trial.errors { Some(Noise::new(&self.code, decibels)) } else { None };
        let task = |task: u64| {
            let first = task * TASK;
            let end = trial.words.min((task + 1) * TASK);
            let mut random = SplitMix64(SplitMix64(seed ^ task).draw());
            let rank = trial.is_exhaustive.then_some(first);
            let mut source = trial.errors.source(&self.code.field(), self.code.size().0, rank);
            let batch = |start: u64| {
                let lanes = (end - start).min(Wide::LANES as u64) as usize;
                let (sent, message) = self.coder.random(&mut random);
                let mut received = sent.clone();
                source.add_to(&mut received, lanes, &mut random);
                match (&noise, level_bits(&self.code)) {
                    (Some(noise), _) => received.bits = noise.received(&sent.bits, &mut random),
                    (None, 1) => {}
                    // A soft decoder is given each digit as a sure level.
                    (None, bits) => received.bits = received.bits.iter().flat_map(|&digit| vec![digit; bits]).collect(),
                }
                let tally = self.judge(&mut engine, message.as_ref().unwrap_or(&sent), &received, lanes);
                progress(lanes as u64);
                tally
            };
            (first..end).step_by(Wide::LANES).map(batch).fold(Tally::default(), Add::add)
        };
        tasks.map(task).fold(Tally::default(), Add::add)
    }

    /// `sent` is the codewords or, where those are the answer, the messages.
    fn judge(&self, engine: &mut BatchEngine<'_>, sent: &Words, received: &Words, lanes: usize) -> Tally {
        let live = Wide::from_words(|i| u64::MAX.unbounded_shr((64 * (i + 1)).saturating_sub(lanes) as u32));
        let any = |all: Wide, one: Wide| all | one;
        let answer = Words { field: received.field.clone(), bits: engine.run(&received.bits) };
        let (wrong, seen, wrong_digits) = if self.answer == Answer::Syndrome {
            let seen = answer.bits.into_iter().fold(Wide::ZERO, any);
            (received.differences(sent).fold(seen, any), seen, 0)
        } else {
            let wrong_digits = answer.differences(sent).map(|lanes| (lanes & live).ones()).sum();
            let wrong = answer.differences(sent).fold(Wide::ZERO, any);
            let seen = if self.answer == Answer::Codeword { self.coder.non_codewords(answer) } else { Wide::ZERO };
            (wrong, seen, wrong_digits)
        };
        let [right, detected, missed] = [!wrong, wrong & seen, wrong & !seen].map(|lanes| (lanes & live).ones());
        Tally { right, detected, missed, wrong_digits }
    }
}
