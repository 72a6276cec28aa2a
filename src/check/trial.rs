//! Up to 64 streams of words, a stream to each lane, and the circuits that they are tried on.

use super::script::{Machine, Script, apply};
use crate::algebra::{SplitMix64, Symbol};
use crate::netlist::Netlist;
use crate::sim::fast::{Lanes, Program};
use crate::spec::{Case, Cases};

pub(super) const LANES: usize = 64;

/// Words that follow each other.
pub(super) type Stream = Vec<Case>;

/// A word for each lane, and its answer, bit by bit.
#[derive(Clone, Debug)]
pub(super) struct Batch {
    pub word: Vec<u64>,
    pub answer: Vec<u64>,
    /// The lanes whose streams reach this far. The others carry the zero word.
    pub live: u64,
}

impl Batch {
    pub fn of<'a>(cases: &Cases, lanes: impl Iterator<Item = Option<&'a Case>>) -> Self {
        let bits = cases.field.bits();
        let flip = |sliced: &mut [u64], lane: usize, place: usize, digit: Symbol| {
            (0..bits).for_each(|bit| sliced[place * bits + bit] ^= u64::from(digit >> bit & 1) << lane);
        };
        let add = |sliced: &mut [u64], lane: usize, digits: &[Symbol]| {
            digits.iter().enumerate().for_each(|(place, &digit)| flip(sliced, lane, place, digit));
        };
        let [mut message, mut word, mut answer] =
            [cases.message_digits(), cases.word_digits(), cases.answer_digits()].map(|digits| vec![0; digits * bits]);
        let mut live = 0;
        for (lane, case) in lanes.enumerate().filter_map(|(lane, case)| Some((lane, case?))) {
            live |= 1 << lane;
            if cases.sums.is_some() {
                add(&mut message, lane, &case.message);
                case.error.iter().for_each(|&(place, digit)| flip(&mut word, lane, place, digit));
            } else {
                add(&mut word, lane, &cases.word(case));
                add(&mut answer, lane, &cases.answer(case));
            }
        }
        for (sliced, sums) in [&mut word, &mut answer].into_iter().zip(cases.sums.iter().flatten()) {
            for (bit, terms) in sliced.iter_mut().zip(sums) {
                *bit = terms.iter().fold(*bit, |sum, &term| sum ^ message[term]);
            }
        }
        Self { word, answer, live }
    }
}

/// One lane's digits.
pub(super) fn digits(sliced: &[u64], bits: usize, lane: usize) -> Vec<Symbol> {
    let digit = |wires: &[u64]| wires.iter().rev().fold(0, |digit, wire| digit << 1 | (wire >> lane & 1) as Symbol);
    sliced.chunks(bits).map(digit).collect()
}

/// Random streams. A quarter of the words have no error, and where a word is one shift, some lanes are biased,
/// since an enable or a reset that changes in every other shift lets a circuit get nowhere.
pub(super) fn random_streams(cases: &Cases, length: usize, random: &mut SplitMix64) -> Vec<Stream> {
    let stream = |lane: usize| {
        let (usual, steady) = (cases.random(random, 0), cases.random(random, 0));
        let case = |_| {
            let weight = if cases.t == 0 || random.below(4) == 0 { 0 } else { 1 + random.below(cases.t) };
            let mut case = cases.random(random, weight);
            if length > LANES / 4 && lane % 2 == 1 {
                for (i, digit) in case.message.iter_mut().enumerate() {
                    if steady.message[i] != 0 && random.below(lane) != 0 {
                        *digit = usual.message[i];
                    }
                }
            }
            case
        };
        (0..length).map(case).collect()
    };
    (0..LANES).map(stream).collect()
}

/// A circuit with its script.
#[derive(Clone)]
pub(super) struct Part<'a> {
    pub netlist: &'a Netlist,
    pub script: Script,
    pub program: Program,
}

impl<'a> Part<'a> {
    pub fn new(netlist: &'a Netlist, script: Script) -> Self {
        Self { netlist, program: Program::new(netlist, &script.watched), script }
    }

    /// Gate evaluations in a frame.
    pub fn cost(&self) -> usize {
        self.script.frame.len() * self.program.size()
    }

    pub fn answers(&self, frames: &[Batch]) -> Vec<Vec<u64>> {
        answers(&self.script, &mut Lanes::new(&self.program), frames)
    }

    /// The lanes in which some answer is not the expected one.
    pub fn failing(&self, frames: &[Batch]) -> u64 {
        differing(frames, &self.answers(frames))
    }
}

/// What a machine answers to each word. Zero words follow for as long as answers are still due.
pub(super) fn answers(script: &Script, machine: &mut impl Machine<Value = u64>, frames: &[Batch]) -> Vec<Vec<u64>> {
    let Some(first) = frames.first() else { return Vec::new() };
    let (zero, mut answers) = (vec![0; first.word.len()], Vec::new());
    script.open(machine);
    for word in frames.iter().map(|frame| &frame.word).chain(std::iter::repeat_n(&zero, script.lag())) {
        answers.push(vec![0; first.answer.len()]);
        script.play(machine, word, &mut answers);
    }
    answers.truncate(frames.len());
    answers
}

/// Whether a machine answers every word rightly. It stops at the first bit that is wrong.
pub(super) fn passes(script: &Script, machine: &mut impl Machine<Value = u64>, frames: &[Batch]) -> bool {
    script.open(machine);
    let zero = vec![0; if script.lag() > 0 { frames[0].word.len() } else { 0 }];
    let words = frames.iter().map(|frame| &frame.word).chain(std::iter::repeat_n(&zero, script.lag()));
    words.enumerate().all(|(i, word)| {
        if script.restarts {
            machine.restart();
        }
        script.frame.iter().all(|beat| {
            apply(machine, beat.feeds.iter().copied(), word);
            let due = beat.taps.iter().filter_map(|tap| Some((tap, frames.get(i.checked_sub(tap.lag)?)?)));
            due.into_iter().all(|(tap, frame)| (machine.sample(tap.probe) ^ frame.answer[tap.bit]) & frame.live == 0)
        })
    })
}

fn differing(frames: &[Batch], answers: &[Vec<u64>]) -> u64 {
    let wrong = |(frame, got): (&Batch, &Vec<u64>)| {
        frame.answer.iter().zip(got).fold(0, |wrong, (expected, got)| wrong | expected ^ got) & frame.live
    };
    frames.iter().zip(answers).map(wrong).fold(0, |all, wrong| all | wrong)
}

/// The teacher's side: the words, and the algebra or the other circuit that answers them.
#[derive(Clone, Copy)]
pub(super) struct Oracle<'a> {
    pub cases: &'a Cases,
    /// With one, the answers of `cases` are all zero.
    pub reference: Option<&'a Part<'a>>,
}

impl Oracle<'_> {
    /// At most [`LANES`] streams, frame by frame.
    pub fn frames(self, streams: &[Stream]) -> Vec<Batch> {
        let length = streams.iter().map(Vec::len).max().unwrap_or(0);
        let mut frames: Vec<Batch> =
            (0..length).map(|i| Batch::of(self.cases, streams.iter().map(|stream| stream.get(i)))).collect();
        if let Some(reference) = self.reference {
            let answers = reference.answers(&frames);
            frames.iter_mut().zip(answers).for_each(|(frame, answer)| frame.answer = answer);
        }
        frames
    }

    /// The first of some streams that a design fails.
    pub fn first_failure(self, design: &Part<'_>, streams: impl IntoIterator<Item = Stream>) -> Option<Stream> {
        groups(streams.into_iter(), LANES).find_map(|mut group| {
            let failing = design.failing(&self.frames(&group));
            (failing != 0).then(|| group.swap_remove(failing.trailing_zeros() as usize))
        })
    }
}

pub(super) fn groups<T>(mut items: impl Iterator<Item = T>, size: usize) -> impl Iterator<Item = Vec<T>> {
    std::iter::from_fn(move || Some(items.by_ref().take(size).collect::<Vec<T>>()).filter(|group| !group.is_empty()))
}
