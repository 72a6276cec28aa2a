//! Runs a testbench on test words, 64 at a time.

use std::collections::VecDeque;

use super::stimulus::{Batch, groups};
use super::{Fault, Reading, Source, Stimulus, Terms, Testbench, Tests};
use crate::algebra::SplitMix64;
use crate::check::budget::Budget;
use crate::check::interface::{Choice, Moment};
use crate::logic::{LANES, Value};
use crate::spec::{Case, Rule};

/// One shift of a run.
pub(in crate::check) struct Row {
    pub moment: Moment,
    /// The number of the word that is on its way in, and the first of its bits that the word port holds.
    pub word: usize,
    pub first_bit: Option<usize>,
    pub inputs: Vec<u64>,
    /// What the testbench watches.
    pub outputs: Vec<u64>,
    /// Digits of a test word's answer, with that word's number.
    pub reading: Option<(usize, Reading<u64>)>,
    /// Whether the flip-flops go back to their initial values after it.
    pub restarts: bool,
    /// The flip-flops before it.
    pub state: Vec<u64>,
}

#[derive(Default)]
pub(in crate::check) struct Run {
    pub failing: u64,
    /// The first alarm, with the number of its shift.
    pub fault: Option<(Fault, usize)>,
    /// The lanes that were given up, since a flag steered them another way than the first.
    dropped: u64,
    /// Empty unless the run is recorded.
    pub rows: Vec<Row>,
}

impl Run {
    /// What was read for a word, in the order that it came.
    pub fn got(&self, word: usize) -> Vec<u64> {
        self.readings(word).flat_map(|reading| reading.got.iter().copied()).collect()
    }

    pub fn due(&self, word: usize) -> Vec<u64> {
        self.readings(word).flat_map(|reading| reading.due.iter().copied()).collect()
    }

    fn readings(&self, word: usize) -> impl Iterator<Item = &Reading<u64>> {
        self.rows.iter().filter_map(|row| row.reading.as_ref()).filter(move |it| it.0 == word).map(|it| &it.1)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    UntilFailure,
    Whole,
    Recorded,
}

struct Feeder<'a> {
    tests: &'a Tests,
    /// What follows the last word.
    padding: Batch,
    is_raw: bool,
    has_labels: bool,
    /// How many words have begun, and how many bits of the last are drawn.
    words: usize,
    bits: usize,
    junk: usize,
    followed: u64,
}

impl Feeder<'_> {
    fn batch(&self, word: usize) -> &Batch {
        self.tests.batches.get(word).unwrap_or(&self.padding)
    }

    fn live(&self, word: usize) -> u64 {
        self.batch(word).live & self.followed
    }
}

impl Source<u64> for Feeder<'_> {
    fn word(&mut self) -> Option<Terms<u64>> {
        self.words += 1;
        self.bits = 0;
        let batch = self.batch(self.words - 1);
        let bits = batch.word.iter().chain(&batch.answer).copied().enumerate();
        Some(Terms {
            added: bits.filter(|&(_, lanes)| lanes != 0 && !self.is_raw).collect(),
            is_whole: true,
            labels: if self.has_labels { vec![batch.has_error, batch.is_beyond] } else { Vec::new() },
        })
    }

    fn message_bit(&mut self) -> u64 {
        self.bits += 1;
        self.batch(self.words - 1).word.get(self.bits - 1).copied().unwrap_or(0)
    }

    fn junk(&mut self) -> u64 {
        self.junk += 1;
        self.tests.junk.get(self.junk - 1).copied().unwrap_or(0)
    }

    fn decide(&mut self, value: &u64) -> Option<bool> {
        let level = value >> self.followed.trailing_zeros() & 1 == 1;
        self.followed &= value.inverted_if(!level);
        Some(level)
    }
}

impl Testbench {
    fn play(&self, tests: &Tests, lanes: u64, extent: Extent, state: Option<Vec<u64>>) -> Run {
        let job = &self.interface.task.job;
        let is_raw = matches!(job.rule, Rule::AnyLength(_));
        let mut feeder = Feeder {
            tests,
            padding: if is_raw { Batch::default() } else { Batch::of(&job.cases, std::iter::empty()) },
            is_raw,
            has_labels: self.interface.heaviest_error() > 0,
            words: 0,
            bits: 0,
            junk: 0,
            followed: lanes,
        };
        let mut bench = self.start::<u64>();
        bench.design = state.unwrap_or(bench.design);
        let mut nodes = Vec::new();
        let mut run = Run::default();
        // The word that each beat in the testbench's queue belongs to.
        let mut owners = VecDeque::new();
        let mut frames = 0;
        for number in 0.. {
            let driver = &bench.control.driver;
            let opens_word = driver.opens_word();
            let word = (feeder.words + usize::from(opens_word)).saturating_sub(1);
            let sent = if opens_word { 0 } else { feeder.bits };
            let more = sent + self.interface.word_width() < feeder.batch(word).word.len();
            let choice =
                driver.allowed(&self.plan, Choice { more, ..tests.stalls.get(number).copied().unwrap_or_default() });
            let before = if extent == Extent::Recorded { bench.design.clone() } else { Vec::new() };
            let Ok(shift) = self.step(&mut bench, choice, &mut feeder, &mut nodes) else { break };
            owners.extend(std::iter::repeat_n(word, shift.fell_due));
            let owner = shift.reading.as_ref().and_then(|_| owners.pop_front());
            let blamed = owner.or(owners.front().copied()).unwrap_or(word.min(tests.batches.len().saturating_sub(1)));
            let mut is_lost = false;
            for &(fault, lanes) in &shift.alarms {
                let failing = lanes & feeder.live(blamed);
                run.failing |= failing;
                run.fault = run.fault.or((failing != 0).then_some((fault, number)));
                is_lost |= matches!(fault, Fault::Late | Fault::Unasked);
            }
            if extent == Extent::Recorded {
                let in_frame = shift.moment.shift.and_then(|shift| self.plan.timing.word_at[shift]);
                let first_bit = if is_raw {
                    feeder.bits.saturating_sub(self.interface.word_width())
                } else {
                    in_frame.unwrap_or(0)
                };
                let is_shown = shift.moment.shows_word && word < tests.batches.len().min(feeder.words);
                run.rows.push(Row {
                    moment: shift.moment,
                    word,
                    first_bit: is_shown.then_some(first_bit),
                    inputs: nodes[1..=self.graph.inputs].to_vec(),
                    outputs: self.graph.samples(&nodes).collect(),
                    reading: owner.zip(shift.reading).filter(|&(owner, _)| owner < tests.batches.len()),
                    restarts: shift.ends_frame && self.plan.restarts(),
                    state: before,
                });
            }
            frames += usize::from(shift.ends_frame);
            let is_answered =
                frames >= tests.batches.len() && owners.front().is_none_or(|&owner| owner >= tests.batches.len());
            if is_answered || is_lost || extent == Extent::UntilFailure && run.failing != 0 {
                break;
            }
        }
        run.dropped = lanes & !feeder.followed & !run.failing;
        run
    }

    fn lanes(tests: &Tests) -> u64 {
        tests.batches.first().map_or(0, |batch| batch.live)
    }

    /// The lanes that fail, or with `UntilFailure` some of them.
    fn failing_lanes(&self, tests: &Tests, extent: Extent) -> u64 {
        let mut waiting = Self::lanes(tests);
        let mut failing = 0;
        while waiting != 0 && (failing == 0 || extent == Extent::Whole) {
            let run = self.play(tests, waiting, extent, None);
            failing |= run.failing;
            waiting = run.dropped;
        }
        failing
    }

    pub fn failing(&self, tests: &Tests) -> u64 {
        self.failing_lanes(tests, Extent::Whole)
    }

    /// A run among the tests that fails.
    pub fn failure(&self, tests: &Tests) -> Option<Stimulus> {
        let failing = self.failing_lanes(tests, Extent::UntilFailure);
        (failing != 0).then(|| tests.lane(failing.trailing_zeros() as usize))
    }

    /// The first of some streams that fails under a stimulus's stalls.
    pub fn first_failure(&self, like: &Stimulus, streams: impl IntoIterator<Item = Vec<Case>>) -> Option<Stimulus> {
        groups(streams.into_iter(), LANES).find_map(|group| {
            let tests = Tests::like(&self.interface, like, group);
            let failing = self.failing(&tests);
            (failing != 0).then(|| tests.lane(failing.trailing_zeros() as usize))
        })
    }

    /// Every shift, as the first lane steers it.
    pub fn record(&self, tests: &Tests) -> Run {
        self.play(tests, Self::lanes(tests).max(1), Extent::Recorded, None)
    }

    /// Whether any answer is compared at all. A proof that no alarm rises is worth nothing otherwise.
    pub fn reads_answers(&self) -> bool {
        let tests = Tests::random(&self.interface, 1, &mut SplitMix64(8));
        self.record(&tests).rows.iter().any(|row| row.reading.as_ref().is_some_and(|(_, it)| !it.got.is_empty()))
    }

    /// Whether the tests pass with the flip-flops starting so.
    pub fn passes_from(&self, tests: &Tests, state: Vec<u64>) -> bool {
        let run = self.play(tests, Self::lanes(tests), Extent::UntilFailure, Some(state));
        run.failing == 0
    }

    /// The shifts that some tests take, if nothing stalls.
    pub fn length(&self, tests: &Tests) -> usize {
        let steps = |batch: &Batch| batch.word.len() / self.interface.word_width().max(1);
        let frames = tests.batches.iter().map(|batch| self.plan.timing.len().max(steps(batch)) + 2);
        frames.sum::<usize>()
            + self.interface.latency * if self.interface.task.is_endless() { 1 } else { tests.batches.len() }
    }

    /// A failure among random streams of so many words, first with no stalls and then with them.
    pub fn test(&self, words: usize, seed: u64, budget: &Budget) -> Option<Stimulus> {
        const STALLED_RUNS: usize = 3;
        let mut random = SplitMix64(seed);
        let tests = Tests::random(&self.interface, words, &mut random);
        let shifts = self.length(&tests);
        let stalled = (0..if self.plan.has_stalls() { STALLED_RUNS } else { 0 })
            .map(|_| tests.clone().stalled(3 * shifts, &mut random));
        let making = LANES * tests.batches.iter().map(|batch| batch.word.len() + 32).sum::<usize>();
        budget.spend(4 * making);
        [tests.clone()].into_iter().chain(stalled).find_map(|tests| {
            budget.spend(shifts * self.cost());
            self.failure(&tests)
        })
    }
}
