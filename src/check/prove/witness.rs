//! The way to each state of an exact search, and from that a stream that raises an alarm.

use std::rc::Rc;

use crate::check::bench::Stimulus;
use crate::check::interface::{Choice, Interface};
use crate::logic::{Assumption, Form};
use crate::spec::{Case, Rule};

/// What a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Draw {
    Message,
    Junk,
}

/// One shift of a search.
pub(super) struct Step {
    pub choice: Choice,
    /// The word that begins in each lane, if one does.
    pub cases: Option<Rc<[Case]>>,
    pub draws: Vec<Draw>,
    pub assumptions: Vec<Assumption>,
}

enum Entry {
    Step(Step),
    Narrowing(Assumption),
}

/// A tree: each entry has the number of the one before it.
#[derive(Default)]
pub(super) struct Trail(Vec<(Option<usize>, Entry)>);

impl Trail {
    pub fn push(&mut self, before: Option<usize>, step: Step) -> usize {
        self.0.push((before, Entry::Step(step)));
        self.0.len() - 1
    }

    /// An assumption that is made between two shifts.
    pub fn narrow(&mut self, before: Option<usize>, assumption: Assumption) -> usize {
        self.0.push((before, Entry::Narrowing(assumption)));
        self.0.len() - 1
    }

    /// Roughly the machine words that it takes.
    pub fn words(&self) -> usize {
        16 * self.0.len()
    }

    /// Picks values that make an affine `alarm` 1, and undoes each assumption on the way back.
    pub fn stimulus(&self, last: usize, alarm: &Form, interface: &Interface) -> Stimulus {
        let entries = || std::iter::successors(Some(last), |&i| self.0[i].0).map(|i| &self.0[i].1);
        let drawn = |entry: &Entry| if let Entry::Step(step) = entry { step.draws.len() } else { 0 };
        let mut values = vec![false; entries().map(drawn).sum()];
        let mut lane = 0;
        match alarm.variables().next() {
            Some(variable) if alarm.constant() == 0 => values[variable] = true,
            _ => lane = alarm.constant().trailing_zeros() as usize,
        }
        let mut steps = Vec::new();
        for entry in entries() {
            match entry {
                Entry::Narrowing(assumption) => assumption.undo(&mut lane, &mut values),
                Entry::Step(step) => {
                    step.assumptions.iter().rev().for_each(|assumption| assumption.undo(&mut lane, &mut values));
                    steps.push((step, lane));
                }
            }
        }
        steps.reverse();
        replay(&steps, &values, interface)
    }
}

fn replay(steps: &[(&Step, usize)], values: &[bool], interface: &Interface) -> Stimulus {
    let job = &interface.task.job;
    let bits = job.cases.field.bits();
    let is_raw = matches!(job.rule, Rule::AnyLength(_));
    let mut stimulus = Stimulus::default();
    let mut values = values.iter().copied();
    let mut drawn = 0;
    for &(step, lane) in steps {
        stimulus.stalls.push(Choice { more: false, ..step.choice });
        if let Some(cases) = &step.cases {
            let case = &cases[lane % cases.len()];
            stimulus.words.push(if is_raw { Case { message: Vec::new(), error: Vec::new() } } else { case.clone() });
            drawn = 0;
        }
        for (draw, value) in step.draws.iter().zip(&mut values) {
            match (draw, stimulus.words.last_mut()) {
                (Draw::Message, Some(Case { message, .. })) => {
                    message.resize(message.len().max(drawn / bits + 1), 0);
                    message[drawn / bits] |= u32::from(value) << (drawn % bits);
                    drawn += 1;
                }
                _ => stimulus.junk.push(value),
            }
        }
        // A message that was to go on must be longer than what has been drawn of it.
        if let Some(case) = stimulus.words.last_mut().filter(|_| step.choice.more) {
            case.message.resize(drawn + interface.word_width(), 0);
        }
    }
    if stimulus.words.is_empty() {
        let width = if is_raw { interface.word_width() } else { job.cases.message_digits() };
        stimulus.words.push(Case { message: vec![0; width], error: Vec::new() });
    }
    stimulus
}
