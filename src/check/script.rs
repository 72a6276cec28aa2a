//! What is fed to a circuit and read from it, frame after frame, whatever kind of value the wires carry.

use crate::netlist::Wire;
use crate::sim::Feed;
use crate::sim::fast::{Bits, Lanes};

/// A circuit that clocks values of some kind: many words at once, or affine forms.
pub(super) trait Machine {
    type Value: Clone;

    fn level(value: bool) -> Self::Value;
    fn sum(a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn inputs(&mut self) -> &mut [Self::Value];
    fn shift(&mut self);
    /// The last sample of a watched wire.
    fn sample(&self, probe: usize) -> Self::Value;
    /// Puts the flip-flops back to their initial values.
    fn restart(&mut self);
}

impl<B: Bits> Machine for Lanes<'_, B> {
    type Value = B;

    fn level(value: bool) -> B {
        B::splat(value)
    }

    fn sum(a: &B, b: &B) -> B {
        *a ^ *b
    }

    fn inputs(&mut self) -> &mut [B] {
        self.inputs()
    }

    fn shift(&mut self) {
        self.shift();
    }

    fn sample(&self, probe: usize) -> B {
        self.output(probe)
    }

    fn restart(&mut self) {
        self.reset();
    }
}

/// A sample that is one bit of an answer.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tap {
    /// Which watched wire.
    pub probe: usize,
    pub bit: usize,
    /// The answer is that of the word so many frames ago.
    pub lag: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Beat {
    pub feeds: Vec<Feed>,
    pub taps: Vec<Tap>,
}

#[derive(Clone, Debug)]
pub(super) struct Script {
    /// The shifts that come once, before the first word.
    pub opening: Vec<Vec<Feed>>,
    pub frame: Vec<Beat>,
    pub watched: Vec<Wire>,
    /// Whether each frame starts from the initial values.
    pub restarts: bool,
}

pub(super) fn apply<M: Machine>(machine: &mut M, feeds: impl Iterator<Item = Feed>, word: &[M::Value]) {
    for (input, feed) in machine.inputs().iter_mut().zip(feeds) {
        *input = match feed {
            Feed::Level(value) => M::level(value),
            Feed::Word { bit, inverted: false } => word[bit].clone(),
            Feed::Word { bit, inverted: true } => M::sum(&word[bit], &M::level(true)),
        };
    }
    machine.shift();
}

impl Script {
    pub fn taps(&self) -> impl Iterator<Item = &Tap> {
        self.frame.iter().flat_map(|beat| &beat.taps)
    }

    /// How many frames after its own an answer is whole.
    pub fn lag(&self) -> usize {
        self.taps().map(|tap| tap.lag).max().unwrap_or(0)
    }

    pub fn open<M: Machine>(&self, machine: &mut M) {
        for feeds in &self.opening {
            apply(machine, feeds.iter().copied(), &[]);
        }
    }

    /// Clocks one word through, and adds each sample to its answer. The last of `answers` is this word's.
    pub fn play<M: Machine>(&self, machine: &mut M, word: &[M::Value], answers: &mut [Vec<M::Value>]) {
        if self.restarts {
            machine.restart();
        }
        for beat in &self.frame {
            apply(machine, beat.feeds.iter().copied(), word);
            for tap in &beat.taps {
                if let Some(frame) = answers.len().checked_sub(1 + tap.lag) {
                    let bit = &mut answers[frame][tap.bit];
                    *bit = M::sum(bit, &machine.sample(tap.probe));
                }
            }
        }
    }
}
