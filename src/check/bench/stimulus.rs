//! Test words and stalls: for one run, and sliced into lanes for 64.

use crate::algebra::{SplitMix64, Symbol};
use crate::check::interface::{Choice, Interface, Signal};
use crate::logic::{LANES, Value};
use crate::spec::{Case, Cases, Rule};

/// All that the teacher's side does in one run. Past the end of each list it presses on, with zeros.
#[derive(Clone, Debug, Default)]
pub(in crate::check) struct Stimulus {
    /// In a job of any length, a case's message is the word itself.
    pub words: Vec<Case>,
    /// One for each shift.
    pub stalls: Vec<Choice>,
    /// The values that nothing should depend on, as they are asked for.
    pub junk: Vec<bool>,
}

/// A word for each lane, and its answer, bit by bit.
#[derive(Clone, Debug, Default)]
pub(in crate::check) struct Batch {
    pub word: Vec<u64>,
    pub answer: Vec<u64>,
    /// The lanes whose streams reach this far. The others carry the zero message.
    pub live: u64,
    pub has_error: u64,
    /// The lanes with more errors than are corrected.
    pub is_beyond: u64,
}

/// Adds a digit in some lanes.
fn add(sliced: &mut [u64], bits: usize, lanes: u64, place: usize, digit: Symbol) {
    for bit in 0..bits {
        sliced[place * bits + bit] ^= lanes & u64::level(digit >> bit & 1 == 1);
    }
}

impl Batch {
    pub fn of<'a>(cases: &Cases, lanes: impl Iterator<Item = Option<&'a Case>>) -> Self {
        let bits = cases.field.bits();
        let add_all = |sliced: &mut [u64], lane: u64, digits: &[Symbol]| {
            digits.iter().enumerate().for_each(|(place, &digit)| add(sliced, bits, lane, place, digit));
        };
        let mut message = vec![0; cases.message_digits() * bits];
        let mut batch = Self {
            word: vec![0; cases.word_digits() * bits],
            answer: vec![0; cases.answer_digits() * bits],
            ..Self::default()
        };
        for (lane, case) in lanes.enumerate().filter_map(|(lane, case)| Some((1 << lane, case?))) {
            batch.live |= lane;
            batch.has_error |= lane & u64::level(!case.error.is_empty());
            batch.is_beyond |= lane & u64::level(case.error.len() > cases.t);
            if cases.sums.is_some() {
                add_all(&mut message, lane, &case.message);
                case.error.iter().for_each(|&(place, digit)| add(&mut batch.word, bits, lane, place, digit));
            } else {
                add_all(&mut batch.word, lane, &cases.word(case));
                add_all(&mut batch.answer, lane, &cases.answer(case));
            }
        }
        let results = [(&mut batch.word, &cases.word_offset), (&mut batch.answer, &cases.answer_offset)];
        for ((sliced, offset), sums) in results.into_iter().zip(cases.sums.iter().flatten()) {
            offset.iter().for_each(|&(place, digit)| add(sliced, bits, u64::MAX, place, digit));
            for (bit, terms) in sliced.iter_mut().zip(sums) {
                *bit = terms.iter().fold(*bit, |sum, &term| sum ^ message[term]);
            }
        }
        batch
    }

    /// Words of one length, for a job of any.
    fn raw<'a>(lanes: impl Iterator<Item = Option<&'a Case>>) -> Self {
        let mut batch = Self::default();
        for (lane, case) in lanes.enumerate().filter_map(|(lane, case)| Some((1 << lane, case?))) {
            batch.live |= lane;
            batch.word.resize(case.message.len(), 0);
            case.message.iter().enumerate().for_each(|(place, &digit)| add(&mut batch.word, 1, lane, place, digit));
        }
        batch
    }
}

/// One lane's digits.
pub(in crate::check) fn digits(sliced: &[u64], bits: usize, lane: usize) -> Vec<Symbol> {
    let digit = |wires: &[u64]| wires.iter().rev().fold(0, |digit, wire| digit << 1 | (wire >> lane & 1) as Symbol);
    sliced.chunks(bits).map(digit).collect()
}

pub(in crate::check) fn groups<T>(mut items: impl Iterator<Item = T>, size: usize) -> impl Iterator<Item = Vec<T>> {
    std::iter::from_fn(move || Some(items.by_ref().take(size).collect::<Vec<T>>()).filter(|group| !group.is_empty()))
}

/// Up to 64 streams of words, a stream to each lane, under the same stalls.
#[derive(Clone, Debug)]
pub(in crate::check) struct Tests {
    pub streams: Vec<Vec<Case>>,
    pub batches: Vec<Batch>,
    pub stalls: Vec<Choice>,
    pub junk: Vec<u64>,
}

impl Tests {
    /// In a job of any length, words that stand side by side must have one length.
    pub fn new(interface: &Interface, streams: Vec<Vec<Case>>) -> Self {
        let job = &interface.task.job;
        let batch = |i: usize| {
            let lanes = streams.iter().map(|stream| stream.get(i));
            if let Rule::AnyLength(_) = job.rule { Batch::raw(lanes) } else { Batch::of(&job.cases, lanes) }
        };
        let batches = (0..streams.iter().map(Vec::len).max().unwrap_or(0)).map(batch).collect();
        Self { streams, batches, stalls: Vec::new(), junk: Vec::new() }
    }

    /// Other words under a stimulus's stalls.
    pub fn like(interface: &Interface, stimulus: &Stimulus, streams: Vec<Vec<Case>>) -> Self {
        let junk = stimulus.junk.iter().map(|&bit| u64::level(bit)).collect();
        Self { stalls: stimulus.stalls.clone(), junk, ..Self::new(interface, streams) }
    }

    pub fn of(interface: &Interface, stimulus: &Stimulus) -> Self {
        Self::like(interface, stimulus, vec![stimulus.words.clone()])
    }

    /// A stimulus in the first lane, and random words of the same lengths in the others.
    pub fn around(interface: &Interface, stimulus: &Stimulus, random: &mut SplitMix64) -> Self {
        const LEAST_WORDS: usize = 3;
        let width = interface.word_width().max(1);
        let mut steps: Vec<usize> = stimulus.words.iter().map(|case| case.message.len() / width).collect();
        let words = if interface.task.is_endless() { 16 * LEAST_WORDS } else { LEAST_WORDS };
        steps.resize(steps.len().max(words), interface.task.job.word_bits() / width);
        let mut streams: Vec<Vec<Case>> =
            (0..LANES).map(|_| steps.iter().map(|&steps| random_case(interface, steps, random)).collect()).collect();
        streams[0].splice(..stimulus.words.len(), stimulus.words.iter().cloned());
        Self::like(interface, stimulus, streams)
    }

    pub fn lane(&self, lane: usize) -> Stimulus {
        let junk = self.junk.iter().map(|lanes| lanes >> lane & 1 == 1).collect();
        Stimulus { words: self.streams[lane].clone(), stalls: self.stalls.clone(), junk }
    }

    /// So many random words in each lane, or in an endless stream 16 times as many and enough to fill its register.
    pub fn random(interface: &Interface, words: usize, random: &mut SplitMix64) -> Self {
        let job = &interface.task.job;
        let width = interface.word_width();
        let memory = if let Rule::Recurrence(recurrence) = &job.rule { recurrence.span() } else { 0 };
        let words =
            if interface.task.is_endless() { 16 * words + 3 * memory / job.answer_bits().max(1) } else { words };
        let usual = job.word_bits() / width.max(1);
        // Only a word of the usual length is made to be a codeword, which a detector must meet after other words too.
        let steps: Vec<usize> =
            (0..words).map(|i| if i % 2 == 0 { usual } else { 1 + random.below(2 * usual.max(1)) }).collect();
        let stream = |lane: usize| {
            let mut stream: Vec<Case> = steps.iter().map(|&steps| random_case(interface, steps, random)).collect();
            // An enable or a reset that changes in every other shift lets a circuit get nowhere.
            if interface.task.followed().is_some() && lane % 2 == 1 {
                let [usual, steady] = [(); 2].map(|()| job.cases.random(random, 0).message);
                for (i, digit) in stream.iter_mut().flat_map(|case| case.message.iter_mut().enumerate()) {
                    if steady[i] != 0 && random.below(lane) != 0 {
                        *digit = usual[i];
                    }
                }
            }
            stream
        };
        let mut tests = Self::new(interface, (0..LANES).map(stream).collect());
        tests.junk = (0..if interface.has(Signal::Any) { 4096 } else { 0 }).map(|_| random.draw()).collect();
        tests
    }

    /// The same words with stalls of every kind, in bursts, through so many shifts.
    pub fn stalled(mut self, shifts: usize, random: &mut SplitMix64) -> Self {
        let mut choice = Choice::default();
        let mut next = |_| {
            for part in [&mut choice.gap, &mut choice.disable, &mut choice.back_pressure] {
                *part = random.below(if *part { 2 } else { 4 }) == 0;
            }
            choice
        };
        self.stalls = (0..shifts).map(&mut next).collect();
        self.junk = (0..4096).map(|_| random.draw()).collect();
        self
    }
}

/// A quarter of the words have no error. `steps` is the length, where the job takes any.
fn random_case(interface: &Interface, steps: usize, random: &mut SplitMix64) -> Case {
    let job = &interface.task.job;
    let heaviest = interface.heaviest_error();
    let weight = if heaviest == 0 || random.below(4) == 0 { 0 } else { 1 + random.below(heaviest) };
    let Rule::AnyLength(_) = job.rule else { return job.cases.random(random, weight) };
    let length = interface.word_width() * if job.is_endless() { 1 } else { steps };
    let message = if length == job.word_bits() {
        job.cases.word(&job.cases.random(random, 0))
    } else {
        (0..length).map(|_| random.below(2) as Symbol).collect()
    };
    Case { message, error: Vec::new() }
}
