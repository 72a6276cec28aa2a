//! The shifts of a frame: which phase each is in, and which digits enter and leave in it.

use std::ops::Range;

use super::Interface;
use crate::spec::{Phase, Rule};

/// Some bits of an answer that leave together.
#[derive(Clone, Copy, Debug)]
pub(in crate::check) struct Beat {
    /// The shift in which they are due, before any latency. It may lie past a frame that overlaps the next.
    pub shift: usize,
    pub first_bit: usize,
}

#[derive(Clone, Debug)]
pub(in crate::check) struct Timing {
    /// Each name, with the shift after its last.
    pub phases: Vec<(String, usize)>,
    /// For each shift, the first of the word's bits that the word port holds.
    pub word_at: Vec<Option<usize>>,
    pub answer: Vec<Beat>,
    /// The shifts before the idle ones.
    pub body: usize,
}

impl Timing {
    /// For the job's cases, which in a job of any length are those of one length.
    pub fn of_cases(interface: &Interface) -> Self {
        Self::new(interface, &interface.task.job.phases)
    }

    /// In a job of any length, the first phase has one step, which is repeated.
    pub fn repeating(interface: &Interface) -> Self {
        let mut phases = interface.task.job.phases.clone();
        if let Rule::AnyLength(_) = interface.task.job.rule {
            let width = interface.word_width();
            let gives = phases[0].gives * width / phases[0].takes;
            phases[0] = Phase::new(&phases[0].name, width, width, gives);
        }
        Self::new(interface, &phases)
    }

    /// A wider port shortens every phase in proportion, and a narrower output lengthens the phases that it serves.
    /// A parallel word is held through its phase, and a parallel answer is due with the word's last digit.
    fn new(interface: &Interface, phases: &[Phase]) -> Self {
        let job = &interface.task.job;
        let word = interface.word_width();
        let read = interface.read.wires.len();
        let is_parallel = interface.is_parallel() && word != job.serial_width();
        let is_read_at_once = read == phases.iter().map(|phase| phase.gives).sum::<usize>();
        let serial_read = phases.iter().map(|phase| phase.gives.div_ceil(phase.shifts)).max().unwrap_or(0);
        let speed = match (is_parallel, is_read_at_once) {
            (true, true) => 1,
            (true, false) => read / serial_read.max(1),
            (false, _) => word / job.serial_width().max(1),
        };
        let mut timing = Self { phases: Vec::new(), word_at: Vec::new(), answer: Vec::new(), body: 0 };
        let mut due = Vec::new();
        let mut bits_in = 0;
        let mut word_end = 1;
        for phase in phases.iter().filter(|phase| !(is_read_at_once && phase.is_readout)) {
            let start = timing.len();
            let leaving = if is_read_at_once { 0 } else { phase.gives / read };
            let length = phase.shifts.div_ceil(speed.max(1)).max(leaving);
            let entering = if is_parallel { 1 } else { phase.takes / word.max(1) };
            let first_bit = |shift: usize| bits_in + shift * entering / length * word;
            timing.word_at.extend((0..length).map(|shift| (phase.takes > 0).then(|| first_bit(shift))));
            // Digits that leave less often than others enter must wait for the last of those.
            let pace = if phase.takes > 0 && !is_parallel { length / leaving.max(1) } else { 1 };
            due.extend((1..=leaving).map(|beat| start + beat * pace - 1));
            if phase.takes > 0 {
                bits_in += if is_parallel { 0 } else { phase.takes };
                word_end = if is_parallel { 1 } else { timing.len() };
            }
            timing.phases.push((phase.name.clone(), timing.len()));
        }
        if is_read_at_once {
            due = vec![word_end - 1];
        }
        let early = if is_parallel { due[0] } else { 0 };
        let first_bit = |i: usize| read * if interface.read.is_reversed { due.len() - 1 - i } else { i };
        timing.answer =
            due.iter().enumerate().map(|(i, shift)| Beat { shift: shift - early, first_bit: first_bit(i) }).collect();
        if interface.word.is_reversed && !is_parallel {
            timing.word_at.iter_mut().flatten().for_each(|bit| *bit = bits_in - word - *bit);
        }
        if interface.framing.overlap {
            timing.word_at.truncate(word_end);
            timing.phases.iter_mut().for_each(|(_, end)| *end = word_end.min(*end));
        }
        timing.body = timing.len();
        timing.word_at.resize(timing.body + interface.framing.idle, None);
        timing.phases.extend((interface.framing.idle > 0).then(|| ("idle".into(), timing.word_at.len())));
        timing
    }

    pub fn len(&self) -> usize {
        self.word_at.len()
    }

    /// The shift after the answer's last reading, before any latency.
    pub fn answer_end(&self) -> usize {
        self.answer.last().map_or(0, |last| last.shift + 1)
    }

    /// Of a phase that the frame lacks, it is empty.
    pub fn span(&self, phase: usize) -> Range<usize> {
        let end = |phase: usize| self.phases.get(phase).map_or(self.len(), |&(_, end)| end);
        phase.checked_sub(1).map_or(0, end)..end(phase)
    }

    pub fn phase_at(&self, shift: usize) -> &str {
        &self.phases[self.phases.partition_point(|&(_, end)| end <= shift)].0
    }

    /// Whether new digits come to the word port in a shift.
    pub fn offers_at(&self, shift: usize) -> bool {
        self.word_at[shift].is_some() && (shift == 0 || self.word_at[shift - 1] != self.word_at[shift])
    }

    /// Whether no later shift of the frame has digits of the word.
    pub fn ends_word_at(&self, shift: usize) -> bool {
        self.word_at[shift].is_some() && self.word_at[shift + 1..].iter().all(Option::is_none)
    }
}
