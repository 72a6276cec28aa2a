//! How words cross a design's ports: what drives each input, what is read and when, and what its flags mean.
//!
//! An [`Interface`] is plain data, which `spelling` writes as flags. Its [`Plan`] lays out the shifts of a frame, and a
//! [`Driver`] walks through them.

mod driver;
mod ports;
mod spelling;
mod timing;

pub(super) use driver::{Choice, Driver, Moment, Plan};
pub(super) use ports::{Arrangement, Port, bit_names};
pub(crate) use spelling::Wiring;
pub(super) use spelling::{Given, vet};
pub(super) use timing::Timing;

use super::task::Task;
use crate::netlist::{Netlist, Wire};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Signal {
    Zero,
    /// This bit of the digits that enter in a shift.
    Word(usize),
    /// On for one shift before the first word.
    Reset,
    /// On in the shift before each word: the last of a frame, or one that is added for it.
    Before,
    /// On in the shift after a word's last digit.
    After,
    Phase(usize),
    /// The first shift of a phase, or of the frame.
    First(Option<usize>),
    Last(Option<usize>),
    /// On as digits are offered. Any number of shifts may pass with it off before each offer.
    Valid,
    /// It may be off in any shift, and such a shift does not count.
    Enable,
    /// The same, but an answer that is on its way still comes on time.
    Strobe,
    /// It may be off in any shift, and no answer is taken then.
    Ready,
    /// Any value, in every shift.
    Any,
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

    pub fn constant(level: bool) -> Self {
        Self { signal: Signal::Zero, inverted: level }
    }
}

/// What an output that is no part of the answer says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// On just while digits of an answer are on show.
    Valid,
    /// It rises when the answer is there.
    Done,
    /// The design takes the digits that it is offered.
    Ready,
    /// On with the first, or the last, digits of an answer.
    First,
    Last,
    /// The word was no codeword.
    Error,
    /// It had errors, but no more than are corrected.
    Corrected,
    /// It had one error more than that.
    Uncorrectable,
}

impl Meaning {
    /// Whether it says when, and not what.
    pub fn is_timing(self) -> bool {
        !matches!(self, Self::Error | Self::Corrected | Self::Uncorrectable)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Flag {
    pub name: String,
    pub wire: Wire,
    pub meaning: Meaning,
    pub inverted: bool,
    /// Whether `--flag` demands it.
    pub is_given: bool,
}

/// What comes between two words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Between {
    #[default]
    Nothing,
    /// A pulse of the reset or, if there is none, a restart.
    Reset,
    /// Every flip-flop goes back to its initial value, so each word stands alone.
    Restart,
}

/// How one word follows another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Framing {
    /// Shifts between the reset or the `before` pulse and the word.
    pub wait: usize,
    /// Shifts that end each frame.
    pub idle: usize,
    /// Whether the frame ends with its word, so that the next word comes in while the answer leaves.
    pub overlap: bool,
    /// Whether a parallel word stays on its port until the next.
    pub hold: bool,
    /// Whether any number of shifts may pass before each start pulse.
    pub gaps: bool,
    pub between: Between,
}

#[derive(Clone)]
pub(super) struct Interface {
    pub task: Task,
    pub word: Port,
    /// One for each input wire.
    pub drives: Vec<Drive>,
    pub read: Port,
    pub latency: usize,
    pub framing: Framing,
    pub flags: Vec<Flag>,
    pub is_unstalled: bool,
}

impl Interface {
    pub fn has(&self, signal: Signal) -> bool {
        self.drives.iter().any(|drive| drive.signal == signal)
    }

    pub fn flag(&self, meaning: Meaning) -> Option<usize> {
        self.flags.iter().position(|flag| flag.meaning == meaning)
    }

    /// The flag that says when to read the answer.
    pub fn strobe(&self) -> Option<usize> {
        self.flag(Meaning::Valid).or(self.flag(Meaning::Done))
    }

    /// The bits that enter at a time.
    pub fn word_width(&self) -> usize {
        self.task.followed().map_or(self.word.wires.len(), |followed| followed.inputs.len())
    }

    /// Whether a whole word enters at once.
    pub fn is_parallel(&self) -> bool {
        let job = &self.task.job;
        self.word_width() == job.word_bits() && !self.task.is_endless()
    }

    /// Whether a whole answer is on show at once.
    pub fn is_read_at_once(&self) -> bool {
        self.read.wires.len() == self.task.job.answer_bits()
    }

    pub fn framed(&self, framing: Framing) -> Self {
        Self { framing, ..self.clone() }
    }

    /// The same, with each word on its own.
    pub fn alone(&self) -> Self {
        self.framed(Framing { between: Between::Restart, ..self.framing })
    }

    pub fn with_flag(&self, flag: Flag) -> Self {
        let mut interface = self.clone();
        interface.flags.push(flag);
        interface
    }

    pub fn with_drive(&self, wire: usize, drive: Drive) -> Self {
        let mut interface = self.clone();
        interface.drives[wire] = drive;
        interface
    }

    pub fn with_task(&self, task: Task) -> Self {
        Self { task, ..self.clone() }
    }

    /// The same, with no pause of any kind. What may pause is held on, and what marks digits still does.
    pub fn without_stalls(&self) -> Self {
        Self { is_unstalled: true, ..self.clone() }
    }

    /// The same for a design that has been changed, if it still has these ports.
    pub fn moved(&self, from: &Netlist, to: &Netlist) -> Option<Self> {
        let read =
            Port::read(to, &self.read.names, &self.task.notation).ok()?.low_first_if(self.task.job.low_first_out);
        let flag =
            |flag: &Flag| Some(Flag { wire: *ports::readable(to, &flag.name).ok()?.wires.first()?, ..flag.clone() });
        let fits =
            bit_names(to, &to.inputs) == bit_names(from, &from.inputs) && read.wires.len() == self.read.wires.len();
        let read = Port { wires: read.wires, sampled: read.sampled, ..self.read.clone() };
        Some(Self { read, flags: self.flags.iter().map(flag).collect::<Option<_>>()?, ..self.clone() }).filter(|_| fits)
    }

    /// The same, with another signal on each port that has the reset and that `is_chosen`.
    pub fn in_place_of_reset(&self, signal: Signal, is_chosen: impl Fn(usize) -> bool) -> Self {
        let changed = |(wire, &drive): (usize, &Drive)| {
            if drive.signal == Signal::Reset && is_chosen(wire) { Drive { signal, ..drive } } else { drive }
        };
        Self { drives: self.drives.iter().enumerate().map(changed).collect(), ..self.clone() }
    }
}
