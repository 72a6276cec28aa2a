//! The scoreboard: the digits of the word that are yet to be sent, and those of the answers that are yet to be read.
//!
//! A message digit is drawn only when it is first needed, and is then added into every digit that depends on it. So
//! the scoreboard holds little more than the textbook's own register does, however long the code.

use std::collections::{BTreeMap, VecDeque};

use crate::check::interface::{Between, Interface};
use crate::logic::Value;
use crate::spec::Rule;

/// What is known of a word as it begins.
pub(in crate::check) struct Terms<V> {
    /// Added to bits of the word and, counting on from those, of the answer.
    pub added: Vec<(usize, V)>,
    /// Whether that is all, so that no message digit is left to draw.
    pub is_whole: bool,
    /// Whether it has an error and whether it has too many, then bits that tell its pattern from others. A job without
    /// errors has none.
    pub labels: Vec<V>,
}

/// Where a testbench's free values come from.
pub(in crate::check) trait Source<V> {
    /// `None` for a word that may be anything, and whose answer is not checked.
    fn word(&mut self) -> Option<Terms<V>>;
    fn message_bit(&mut self) -> V;
    /// A value that nothing should depend on.
    fn junk(&mut self) -> V;
    /// The level to go on with, of a flag that steers the testbench.
    fn decide(&mut self, value: &V) -> Option<bool>;
}

/// The part of the scoreboard that is not data.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Progress {
    pub is_checked: bool,
    /// The bits of this word's message that are drawn.
    drawn: usize,
    /// The digits of a recurrence that have been read, up to its span.
    read: usize,
}

pub(super) struct Expected<V> {
    pub bits: Vec<V>,
    pub has_error: V,
    pub is_beyond: V,
}

#[derive(Clone, PartialEq)]
pub(super) struct Scoreboard<V> {
    /// The reference's flip-flops, or the register of a job of any length.
    register: Vec<V>,
    /// What a recurrence remembers.
    past: VecDeque<V>,
    /// The digits on the word port.
    pub offered: Vec<V>,
    /// The bits of the word and the answer that have been added to, and not yet used.
    sums: BTreeMap<usize, V>,
    /// The bits of each beat that is due.
    expected: VecDeque<V>,
    /// The first two labels of each beat that is due.
    classes: VecDeque<V>,
    labels: Vec<V>,
}

/// Where the answer's bits begin among the sums.
fn answer_start(interface: &Interface) -> usize {
    interface.task.job.word_bits()
}

/// The bits that stand for one beat: for a flag, all of the syndrome.
fn beat_width(interface: &Interface) -> usize {
    let job = &interface.task.job;
    if job.is_flag() { job.cases.answer_digits() * job.cases.field.bits() } else { interface.read.wires.len() }
}

fn has_labels(interface: &Interface) -> bool {
    interface.heaviest_error() > 0
}

impl<V: Value> Scoreboard<V> {
    pub fn new(interface: &Interface) -> Self {
        let register = match (&interface.task.reference, &interface.task.job.rule) {
            (Some(reference), _) => reference.start(),
            (None, Rule::AnyLength(register)) => register.start(),
            _ => Vec::new(),
        };
        Self {
            register,
            past: VecDeque::new(),
            offered: Vec::new(),
            sums: BTreeMap::new(),
            expected: VecDeque::new(),
            classes: VecDeque::new(),
            labels: Vec::new(),
        }
    }

    pub fn values(&mut self) -> impl Iterator<Item = &mut V> {
        let kept = self.register.iter_mut().chain(&mut self.past).chain(&mut self.offered);
        kept.chain(self.sums.values_mut()).chain(&mut self.expected).chain(&mut self.classes).chain(&mut self.labels)
    }

    pub fn labels(&self) -> usize {
        self.classes.len() + self.labels.len()
    }

    pub fn layout(&self) -> Vec<usize> {
        [self.offered.len(), self.labels.len()].into_iter().chain(self.sums.keys().copied()).collect()
    }

    fn add(&mut self, bit: usize, term: &V) {
        self.sums.entry(bit).and_modify(|sum| *sum = sum.xor(term)).or_insert_with(|| term.clone());
    }

    /// Gives the work that the reference took.
    pub fn open_word(&mut self, interface: &Interface, progress: &mut Progress, source: &mut impl Source<V>) -> usize {
        let mut work = 0;
        let terms = source.word();
        progress.is_checked = terms.is_some();
        let terms = terms.unwrap_or_else(|| Terms {
            added: (0..answer_start(interface)).map(|bit| (bit, source.junk())).collect(),
            is_whole: true,
            labels: Vec::new(),
        });
        progress.drawn = if terms.is_whole { usize::MAX } else { 0 };
        self.sums = terms.added.into_iter().collect();
        self.labels = terms.labels;
        if let Some(reference) = &interface.task.reference {
            let bits = 0..answer_start(interface);
            let word: Vec<V> = bits.clone().map(|bit| self.take(interface, progress, bit, source)).collect();
            let answer = reference.answer(&word, &mut self.register, &mut work);
            self.sums = word.into_iter().chain(answer).enumerate().collect();
        }
        work
    }

    pub fn close_word(&mut self, interface: &Interface, progress: &mut Progress) {
        let is_afresh = interface.framing.between != Between::Nothing || interface.task.reference.is_none();
        if is_afresh && !interface.task.is_endless() {
            self.register = Self::new(interface).register;
        }
        self.sums.clear();
        self.labels.clear();
        *progress = Progress { read: progress.read, ..Progress::default() };
    }

    /// One bit of the word or the answer, once all that it depends on is drawn.
    fn take(&mut self, interface: &Interface, progress: &mut Progress, bit: usize, source: &mut impl Source<V>) -> V {
        if progress.drawn != usize::MAX && !matches!(interface.task.job.rule, Rule::AnyLength(_)) {
            let spread = interface.task.job.cases.spread();
            while progress.drawn < spread.needs[bit] {
                let value = source.message_bit();
                spread.targets[progress.drawn].iter().for_each(|&target| self.add(target, &value));
                progress.drawn += 1;
            }
        }
        self.sums.remove(&bit).unwrap_or(V::level(false))
    }

    /// Puts the next digits on the word port.
    pub fn offer(
        &mut self,
        interface: &Interface,
        progress: &mut Progress,
        first_bit: usize,
        is_last: bool,
        source: &mut impl Source<V>,
    ) {
        let bits = first_bit..first_bit + interface.word_width();
        let Rule::AnyLength(register) = &interface.task.job.rule else {
            self.offered = bits.map(|bit| self.take(interface, progress, bit, source)).collect();
            return;
        };
        self.offered = bits.map(|_| source.message_bit()).collect();
        let mut answer = Vec::new();
        self.offered.iter().for_each(|digit| register.step(&mut self.register, digit, &mut answer));
        if is_last {
            answer.extend(register.finish(&self.register));
        }
        self.sums = (answer_start(interface)..).zip(answer).collect();
    }

    pub fn has_answer(&self, interface: &Interface, bit: usize) -> bool {
        self.sums.contains_key(&(answer_start(interface) + bit))
    }

    /// Queues one beat of the answer.
    pub fn expect(
        &mut self,
        interface: &Interface,
        progress: &mut Progress,
        first: usize,
        source: &mut impl Source<V>,
    ) {
        for bit in (answer_start(interface) + first..).take(beat_width(interface)) {
            let value = self.take(interface, progress, bit, source);
            self.expected.push_back(value);
        }
        if has_labels(interface) {
            self.classes.extend([0, 1].map(|i| self.labels.get(i).cloned().unwrap_or(V::level(false))));
        }
    }

    /// The oldest beat that is due. A recurrence goes on from what the design gave.
    pub fn take_expected(&mut self, interface: &Interface, progress: &mut Progress, got: &[V]) -> Expected<V> {
        let job = &interface.task.job;
        let mut bits: Vec<V> = self.expected.drain(..beat_width(interface)).collect();
        if job.is_flag() {
            bits = vec![bits.iter().fold(V::level(false), |any, bit| any.or(bit))];
        }
        if let Rule::Recurrence(recurrence) = &job.rule {
            for ((bit, got), &is_inverted) in bits.iter_mut().zip(got).zip(&recurrence.inversions) {
                let due = recurrence.step(&mut self.past, bit, got);
                *bit = match &recurrence.opening {
                    _ if progress.read == recurrence.span() => due.inverted_if(is_inverted),
                    Some(opening) => due.inverted_if(opening[progress.read]),
                    None => got.clone(),
                };
                progress.read = recurrence.span().min(progress.read + 1);
            }
        }
        let [has_error, is_beyond] = [(); 2].map(|()| self.classes.pop_front().unwrap_or(V::level(false)));
        Expected { bits, has_error, is_beyond }
    }
}
