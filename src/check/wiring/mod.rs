//! How a design is wired to the teacher's side: what drives each input, what is read, and when.

mod flags;
mod hints;
mod layouts;
mod ports;
mod search;
mod tester;
mod timing;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use flags::Wiring;
pub(super) use flags::vet;
pub(super) use hints::is_named_reset;
pub(super) use ports::{Port, bit_names};
pub(super) use search::Search;
pub(super) use timing::Timing;

use super::script::{Beat, Script, Tap};
use crate::sim::Feed;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Signal {
    Zero,
    /// This bit of the digits that enter in a shift.
    Word(usize),
    /// On for one shift before the first word.
    Reset,
    /// On in the shift before each word's first digit: the last of a frame, or one that is added for it.
    Before,
    Phase(usize),
    /// The first shift of a phase, or of the frame.
    First(Option<usize>),
    Last(Option<usize>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Drive {
    pub signal: Signal,
    pub inverted: bool,
}

impl Drive {
    pub fn plain(signal: Signal) -> Self {
        Self { signal, inverted: false }
    }

    pub fn not(signal: Signal) -> Self {
        Self { signal, inverted: true }
    }

    /// `shift` is counted from 0 in the frame; `None` is the reset shift, which has the first phase's levels.
    pub fn feed(self, timing: &Timing, shift: Option<usize>) -> Feed {
        let span = |phase: Option<usize>| -> Range<usize> { phase.map_or(0..timing.len(), |i| timing.span(i)) };
        let level = match self.signal {
            Signal::Word(offset) => match shift.and_then(|shift| timing.word_at[shift]) {
                Some(first) => return Feed::Word { bit: first + offset, inverted: self.inverted },
                None => false,
            },
            Signal::Zero => false,
            Signal::Reset => shift.is_none(),
            Signal::Before => shift == Some(timing.len() - 1),
            Signal::Phase(i) => timing.span(i).contains(&shift.unwrap_or(0)),
            Signal::First(phase) => shift == Some(span(phase).start),
            Signal::Last(phase) => shift == Some(span(phase).end - 1),
        };
        Feed::Level(level ^ self.inverted)
    }

    /// As it is within a frame. Where each word has an opening of its own, that alone says that a word is coming.
    pub fn within(self, between: Between) -> Self {
        if self.signal == Signal::Before && between != Between::Nothing {
            Self { signal: Signal::Zero, ..self }
        } else {
            self
        }
    }
}

fn without_word(feed: Feed) -> Feed {
    if let Feed::Word { inverted, .. } = feed { Feed::Level(inverted) } else { feed }
}

/// The shifts that come before a first word, each with its name.
pub(super) fn opening(drives: &[Drive], timing: &Timing) -> Vec<(&'static str, Vec<Feed>)> {
    let shifts = [("reset", Signal::Reset, None), ("before", Signal::Before, Some(timing.len() - 1))];
    let needed = shifts.into_iter().filter(|(_, signal, _)| drives.iter().any(|drive| drive.signal == *signal));
    let feeds = |shift| drives.iter().map(|drive| without_word(drive.feed(timing, shift))).collect();
    needed.map(|(name, _, shift)| (name, feeds(shift))).collect()
}

/// What comes between two words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Between {
    Nothing,
    /// A pulse of the reset or, if there is none, a restart.
    Reset,
    /// Every flip-flop goes back to its initial value, so each word stands alone.
    Restart,
}

#[derive(Clone, Debug)]
pub(super) struct Protocol {
    pub timing: Arc<Timing>,
    /// One for each input wire.
    pub drives: Vec<Drive>,
    /// The ports that take the word, as the flags name them.
    pub word: Vec<String>,
    pub read: Port,
    pub latency: usize,
}

impl Protocol {
    pub fn has_reset(&self) -> bool {
        self.drives.iter().any(|drive| drive.signal == Signal::Reset)
    }

    /// The same, with another signal on each port that has the reset and that `is_chosen`.
    pub fn in_place_of_reset(&self, signal: Signal, is_chosen: impl Fn(usize) -> bool) -> Self {
        let changed = |(wire, &drive): (usize, &Drive)| {
            if drive.signal == Signal::Reset && is_chosen(wire) { Drive { signal, ..drive } } else { drive }
        };
        Self { drives: self.drives.iter().enumerate().map(changed).collect(), ..self.clone() }
    }

    /// Where something comes between words, a frame opens with the reset and runs on until its answer is whole.
    pub fn script(&self, between: Between) -> Script {
        let timing = &self.timing;
        let feeds = |shift| self.drives.iter().map(move |drive| drive.within(between).feed(timing, Some(shift)));
        let beat = |feeds| Beat { feeds, taps: Vec::new() };
        let mut opening: Vec<Vec<Feed>> = opening(&self.drives, timing).into_iter().map(|(_, feeds)| feeds).collect();
        let mut frame: Vec<Beat> = (0..timing.len()).map(|shift| beat(feeds(shift).collect())).collect();
        if between != Between::Nothing {
            let waiting = timing.len()..timing.answer_end() + self.latency;
            frame.extend(waiting.map(|shift| beat(feeds(shift % timing.len()).map(without_word).collect())));
        }
        let (length, width) = (frame.len(), self.read.wires.len());
        for (group, shift) in timing.answer_at.iter().map(|shift| shift + self.latency).enumerate() {
            let taps = (0..width).map(|probe| Tap { probe, bit: group * width + probe, lag: shift / length });
            frame[shift % length].taps.extend(taps);
        }
        if between != Between::Nothing {
            frame.splice(0..0, opening.drain(..).map(beat));
        }
        let restarts = between == Between::Restart || between == Between::Reset && !self.has_reset();
        Script { opening, frame, watched: self.read.sampled.clone(), restarts }
    }
}
