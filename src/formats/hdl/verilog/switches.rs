//! Turns the nested switches of an RTLIL process into separate choices.
//!
//! In a process, a later or inner assignment overrides an earlier one. Here each overriding switch gets temporaries of
//! its own, so that every bit is defined exactly once.

use std::collections::BTreeMap;

use crate::formats::hdl::synthesis::{Bit, Word};

pub(super) struct Action {
    pub target: Word,
    pub value: Word,
}

/// An `if` or a `case`, as a choice that alone defines the temporaries that its cases assign.
pub(super) struct Switch<'a> {
    pub src: &'a str,
    pub subject: Word,
    pub targets: Word,
    pub cases: Vec<Case>,
}

pub(super) struct Case {
    pub patterns: Vec<Word>,
    /// Where a target has no value that matters, it is `x`.
    pub values: Word,
}

/// The value of each bit that a branch assigns.
type Values = BTreeMap<usize, Bit>;

#[derive(Default)]
pub(super) struct Tree<'a> {
    /// What each assigned bit holds at this point of the process.
    current: Values,
    open: Vec<Open<'a>>,
}

#[derive(Default)]
struct Open<'a> {
    src: &'a str,
    subject: Word,
    cases: Vec<(Vec<Word>, Values)>,
    /// What the bits that its cases assign held before it.
    before: BTreeMap<usize, Option<Bit>>,
}

impl<'a> Tree<'a> {
    /// `None` outside every switch.
    pub fn subject_width(&self) -> Option<usize> {
        self.open.last().map(|switch| switch.subject.len())
    }

    pub fn assign(&mut self, action: Action) {
        for (target, value) in action.target.into_iter().zip(action.value) {
            target.net().into_iter().for_each(|target| self.set(target, value));
        }
    }

    fn set(&mut self, target: usize, value: Bit) {
        let old = self.current.insert(target, value);
        if let Some(switch) = self.open.last_mut() {
            switch.before.entry(target).or_insert(old);
            switch.cases.last_mut().into_iter().for_each(|case| _ = case.1.insert(target, value));
        }
    }

    pub fn open(&mut self, src: &'a str, subject: Word) {
        self.open.push(Open { src, subject, ..Open::default() });
    }

    pub fn case(&mut self, patterns: Vec<Word>) {
        self.undo_last_case();
        self.open
            .last_mut()
            .into_iter()
            .zip([patterns])
            .for_each(|(switch, patterns)| switch.cases.push((patterns, Values::new())));
    }

    fn undo_last_case(&mut self) {
        let Some(switch) = self.open.last() else { return };
        for target in switch.cases.last().into_iter().flat_map(|case| case.1.keys()) {
            match switch.before[target] {
                Some(old) => self.current.insert(*target, old),
                None => self.current.remove(target),
            };
        }
    }

    /// Ends the innermost switch. Its new temporaries are numbered from `first_free`, and their count is given too.
    pub fn close(&mut self, first_free: usize) -> (Switch<'a>, usize) {
        self.undo_last_case();
        let Open { src, subject, mut cases, before } = self.open.pop().unwrap_or_default();
        let mut fresh = first_free;
        let mut targets = Word::new();
        for (&target, old) in &before {
            if old.is_some() {
                self.set(target, Bit::Net(fresh));
                targets.push(Bit::Net(fresh));
                fresh += 1;
            } else {
                targets.push(Bit::Net(target));
            }
        }
        // For when no case matches.
        cases.push(Default::default());
        let case = |(patterns, values): (Vec<Word>, Values)| {
            let value = |(target, old): (&usize, &Option<Bit>)| values.get(target).copied().or(*old).unwrap_or(Bit::X);
            Case { patterns, values: before.iter().map(value).collect() }
        };
        (Switch { src, subject, targets, cases: cases.into_iter().map(case).collect() }, fresh - first_free)
    }

    /// What the process leaves in the bits that it assigns outside every switch.
    pub fn finish(self) -> Action {
        let (target, value) = self.current.into_iter().map(|(target, value)| (Bit::Net(target), value)).unzip();
        Action { target, value }
    }
}
