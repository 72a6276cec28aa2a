//! A circuit as its author wrote it: named nets, registers and a schedule. Nothing here is validated.

mod builder;
mod cell;
mod hazard;
mod opening;

use std::sync::Arc;

pub(crate) use builder::Builder;
pub(crate) use cell::{Cell, Logic};
pub(crate) use hazard::{Condition, Gravity, Hazard, Term};
pub(crate) use opening::{Opening, Param, Start};

use crate::algebra::{Field, Notation, Order};
use crate::diagnostic::{Limit, Place, Source};

pub(crate) const CELLS: Limit = Limit {
    name: "cell count",
    most: 2_000_000,
    fix: "the limit counts binary gates and flip-flops; use a smaller circuit",
};

pub(crate) const CONNECTIONS: Limit = Limit {
    name: "connection count",
    most: 6_000_000,
    fix: "the limit counts the inputs of all gates; use a smaller circuit",
};

#[derive(Clone, Debug, Default)]
pub(crate) struct Circuit {
    pub name: String,
    /// The comment that opens the file when it is written out.
    pub about: Vec<String>,
    /// The file that it came from.
    pub place: Place,
    pub order: Order,
    pub field: Field,
    /// These carry symbols.
    pub inputs: Vec<String>,
    /// These carry bits, whatever the field.
    pub controls: Vec<String>,
    pub outputs: Vec<String>,
    pub nets: Vec<Net>,
    pub registers: Vec<Group>,
    pub buses: Vec<Group>,
    pub schedule: Vec<Phase>,
    /// The `Const(0)` nets that stand for an HDL's `x` or `z`.
    pub unknowns: Vec<String>,
    /// The flip-flops to which the source gives no initial value. Here they start at 0.
    pub uninitialised: Vec<String>,
    /// The buses that an HDL declares lowest index first, as in `[0:7]`.
    pub ascending: Vec<String>,
    /// The gravest first.
    pub hazards: Vec<Hazard>,
    pub origin: Option<Origin>,
    /// The clocks of a drawing. Each is an input unless a shift pulses it.
    pub clocks: Vec<Clock>,
}

/// A clock that runs by itself in its tool. Its times are in ticks, and it starts low.
#[derive(Clone, Debug)]
pub(crate) struct Clock {
    pub name: String,
    pub high: usize,
    pub low: usize,
    pub phase: usize,
}

impl Clock {
    /// One that changes at every tick.
    pub fn plain(name: &str) -> Self {
        Self { name: name.into(), high: 1, low: 1, phase: 0 }
    }

    pub fn is_high(&self, tick: usize) -> bool {
        tick.saturating_add(self.phase) % self.high.saturating_add(self.low).max(1) >= self.low
    }
}

/// The input that is 1 while a test lets a two-way pin float.
pub(crate) fn release_name(pin: &str) -> String {
    format!("{pin} floats")
}

/// The text of a design that may span files, kept so that it can be read again with a word changed.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    /// The format's name.
    pub format: &'static str,
    pub sources: Vec<Arc<Source>>,
    pub opening: Opening,
}

impl Circuit {
    pub fn notation(&self) -> Notation {
        Notation::new(&self.field, self.order)
    }
}

/// A cell and the net that it alone drives.
#[derive(Clone, Debug)]
pub(crate) struct Net {
    pub name: String,
    pub cell: Cell,
    pub place: Place,
    /// The comment above it when it is written out.
    pub comment: Option<Box<str>>,
}

/// A register or a bus.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Group {
    pub name: String,
    /// Lowest power first.
    pub members: Vec<String>,
}

/// A run of shifts with steady controls. Any list may name a bus.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Phase {
    pub name: String,
    pub shifts: u64,
    pub on: Vec<String>,
    /// Controls that are on for the first shift alone.
    pub first: Vec<String>,
    /// Controls that are on for the last shift alone.
    pub last: Vec<String>,
    /// In each shift, each of these inputs takes the word's next digit.
    pub reads: Vec<String>,
    /// In each shift, each of these outputs gives the result's next digit.
    pub writes: Vec<String>,
}
