//! The shifts of a frame: which phase each is in, and which digits enter and leave in it.

use std::ops::Range;

use crate::spec::Phase;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::check) struct Timing {
    /// Each name, with the shift after its last.
    pub phases: Vec<(String, usize)>,
    /// For each shift, the first of the word's bits that the word port holds.
    pub word_at: Vec<Option<usize>>,
    /// The shift in which each reading of the answer is due, before any latency.
    pub answer_at: Vec<usize>,
    pub idle: usize,
}

/// The widths that ports may have, in digits: serial, then parallel.
pub(super) fn word_widths(phases: &[Phase]) -> Vec<usize> {
    widths(phases, |phase| phase.reads)
}

/// Digits that leave together may also take turns on one port, as through a convolutional encoder's switch.
pub(super) fn read_widths(phases: &[Phase]) -> Vec<usize> {
    let mut widths = widths(phases, |phase| phase.writes);
    widths.extend((widths[0] > 1).then_some(1));
    widths
}

fn widths(phases: &[Phase], each: impl Fn(&Phase) -> usize) -> Vec<usize> {
    let mut widths =
        vec![phases.iter().map(&each).max().unwrap_or(0), phases.iter().map(|phase| phase.shifts * each(phase)).sum()];
    widths.dedup();
    widths
}

impl Timing {
    /// For ports of `word` and `read` digits, each of `bits` wires.
    ///
    /// A parallel word is held through its phase. A parallel answer is due with the word's last digit, and
    /// needs no phase to send it.
    pub fn new(phases: &[Phase], bits: usize, word: usize, read: usize, idle: usize) -> Self {
        let (word_widths, read_widths) = (word_widths(phases), widths(phases, |phase| phase.writes));
        let (word_is_held, is_read_at_once) = (word != word_widths[0], Some(&read) == read_widths.last());
        let turns = if is_read_at_once { 1 } else { read_widths[0] / read };
        let mut timing = Self { phases: Vec::new(), word_at: Vec::new(), answer_at: Vec::new(), idle: 0 };
        let (mut digits_in, mut word_end) = (0, 0);
        for phase in phases.iter().filter(|phase| !(is_read_at_once && phase.reads == 0 && phase.name == "send")) {
            for _ in 0..phase.shifts {
                for _ in 0..turns {
                    timing.answer_at.extend((phase.writes > 0).then_some(timing.word_at.len()));
                    timing.word_at.push((phase.reads > 0).then_some(if word_is_held { 0 } else { digits_in * bits }));
                }
                digits_in += phase.reads;
                word_end = if phase.reads > 0 { timing.len() } else { word_end };
            }
            timing.phases.push((phase.name.clone(), timing.len()));
        }
        if is_read_at_once {
            timing.answer_at = vec![word_end.saturating_sub(1)];
        }
        if word_is_held {
            let first = timing.answer_at[0];
            timing.answer_at.iter_mut().for_each(|shift| *shift -= first);
        }
        timing.with_idle(idle)
    }

    /// The same, with so many more idle shifts at the end.
    pub fn with_idle(&self, more: usize) -> Self {
        let mut timing = Self { idle: self.idle + more, ..self.clone() };
        timing.word_at.resize(self.len() + more, None);
        timing.phases.truncate(self.phases.len() - usize::from(self.idle > 0));
        timing.phases.extend((timing.idle > 0).then(|| ("idle".into(), timing.word_at.len())));
        timing
    }

    pub fn len(&self) -> usize {
        self.word_at.len()
    }

    /// The shift after the answer's last reading.
    pub fn answer_end(&self) -> usize {
        self.answer_at.last().map_or(0, |last| last + 1)
    }

    pub fn span(&self, phase: usize) -> Range<usize> {
        phase.checked_sub(1).map_or(0, |before| self.phases[before].1)..self.phases[phase].1
    }

    pub fn phase_at(&self, shift: usize) -> &str {
        &self.phases[self.phases.partition_point(|&(_, end)| end <= shift % self.len())].0
    }
}
