//! One exact thing to compute: the words, their answers, and the order in which digits are due.

use super::{Answer, Cases, Recurrence, Register, Role};
use crate::code::Code;

/// A stretch of the textbook's serial circuit. Counts are in bits.
#[derive(Clone, Debug)]
pub(crate) struct Phase {
    pub name: String,
    pub shifts: usize,
    pub takes: usize,
    pub gives: usize,
    /// Whether it only shifts a finished answer out, which a design with a parallel output need not do.
    pub is_readout: bool,
}

impl Phase {
    pub fn new(name: &str, shifts: usize, takes: usize, gives: usize) -> Self {
        Self { name: name.into(), shifts, takes, gives, is_readout: false }
    }

    pub fn readout(shifts: usize, gives: usize) -> Self {
        Self { is_readout: true, ..Self::new("send", shifts, 0, gives) }
    }
}

/// How an answer follows from what has come in.
#[derive(Clone, Debug)]
pub(crate) enum Rule {
    /// From its own word, as the cases say.
    Block,
    /// From a register that a message of any length runs through. The cases are those of one such length.
    AnyLength(Register),
    /// From the stream so far. A word is one shift's digits, and the cases pass it on unchanged.
    Recurrence(Recurrence),
}

#[derive(Clone, Debug)]
pub(crate) struct Job {
    /// `None` where another circuit gives the answers.
    pub role: Option<Role>,
    pub code: Option<Code>,
    /// `None` for a role that has only one.
    pub answer: Option<Answer>,
    pub cases: Cases,
    pub phases: Vec<Phase>,
    pub rule: Rule,
    /// Whether bit 0 of a bus is the first to travel, on the way in and on the way out, as in a reflected CRC.
    pub low_first_in: bool,
    pub low_first_out: bool,
    /// What a proof of it leaves out, where that is less than the role asks. Such a job is tried last.
    pub shortfall: Option<Shortfall>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shortfall {
    /// Only messages of one length.
    OneLength,
    /// The word is a register's state and then data, and the answer its next state.
    NextState,
}

impl Job {
    pub fn new(role: Option<Role>, cases: Cases, mut phases: Vec<Phase>) -> Self {
        phases.retain(|phase| phase.shifts > 0);
        Self {
            role,
            code: None,
            answer: None,
            cases,
            phases,
            rule: Rule::Block,
            low_first_in: false,
            low_first_out: false,
            shortfall: None,
        }
    }

    /// Whether the answer is one wire, which says if the cases' answer is other than zero.
    pub fn is_flag(&self) -> bool {
        self.role == Some(Role::Detector)
    }

    /// The wires of a digit of the answer.
    pub fn answer_digit(&self) -> usize {
        if self.is_flag() { 1 } else { self.cases.field.bits() }
    }

    pub fn word_bits(&self) -> usize {
        self.phases.iter().map(|phase| phase.takes).sum()
    }

    pub fn answer_bits(&self) -> usize {
        self.phases.iter().map(|phase| phase.gives).sum()
    }

    /// The bits that the textbook's circuit takes in a shift.
    pub fn serial_width(&self) -> usize {
        self.phases.iter().map(|phase| phase.takes / phase.shifts).max().unwrap_or(0)
    }

    /// Whether a word can enter so many bits at a time.
    pub fn fits(&self, width: usize) -> bool {
        let divides = || self.phases.iter().all(|phase| phase.takes.is_multiple_of(width));
        width == self.word_bits()
            || width > 0 && self.word_bits() > 0 && width.is_multiple_of(self.serial_width()) && divides()
    }

    /// Whether an answer can leave so many bits at a time.
    pub fn can_leave(&self, width: usize) -> bool {
        let divides = || self.phases.iter().all(|phase| phase.gives.is_multiple_of(width));
        width == self.answer_bits() || width > 0 && width.is_multiple_of(self.answer_digit()) && divides()
    }

    /// Whether words never end, so that there is one stream from the reset on.
    pub fn is_endless(&self) -> bool {
        matches!(self.rule, Rule::Recurrence(_) | Rule::AnyLength(Register::Convolution(_)))
    }
}
