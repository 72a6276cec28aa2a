//! The parts of a drawing, in terms that every tool fits.

use std::fmt;
use std::rc::Rc;

use super::xml::damaged;
use super::{Chip, Sheet};
use crate::circuit::Logic;
use crate::diagnostic::{Limit, Result, quoted};

const ROM_WORDS: Limit = Limit {
    name: "ROM size",
    most: 65_536,
    fix: "the limit counts words up to the last that is not 0; use a smaller ROM",
};

/// y grows downward.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::formats) struct Point {
    pub x: i32,
    pub y: i32,
}

impl Point {
    pub fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }

    /// Bounded, so that sums of a few coordinates cannot overflow.
    pub fn parse(x: &str, y: &str) -> Result<Self> {
        let coordinate = |text: &str| {
            let number = text.trim().parse().ok().filter(|number: &i32| number.unsigned_abs() <= 10_000_000);
            number.ok_or_else(|| damaged(format!("{} is not a coordinate", quoted(text))))
        };
        Ok(Self::new(coordinate(x)?, coordinate(y)?))
    }

    pub fn plus(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }

    pub fn minus(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }

    /// Turned anticlockwise about the origin.
    pub fn turned(self, quarters: i32) -> Self {
        (0..quarters.rem_euclid(4)).fold(self, |point, _| Self::new(point.y, -point.x))
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({},{})", self.x, self.y)
    }
}

/// Whose rules hold where the tools differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::formats) enum Tool {
    Logisim,
    Evolution,
    Digital,
    CircuitVerse,
}

pub(in crate::formats) struct Part {
    pub kind: Kind,
    /// What its tool calls it, such as "XOR Gate".
    pub title: String,
    pub label: String,
    pub at: Point,
    /// Those of one role count from 0 in this order.
    pub ports: Vec<Port>,
    pub delay: u8,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::formats) struct Port {
    pub role: Role,
    pub at: Point,
    /// 0 if it takes the width of its wire.
    pub width: usize,
    pub inverted: bool,
}

impl Port {
    pub fn new(role: Role, x: i32, y: i32, width: usize) -> Self {
        Self { role, at: Point::new(x, y), width, inverted: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::formats) enum Role {
    Data,
    /// Also an address, a distance to shift by, what to extend with, or a register's chip select.
    Select,
    Enable,
    Clock,
    Clear,
    /// What is loaded while `Clear` is 1, in place of 0.
    ClearValue,
    Preset,
    Load,
    /// What a shift register's stage loads.
    Parallel,
    /// Up in Logisim-evolution, and down elsewhere.
    Direction,
    CarryIn,
    Out,
    NotOut,
    /// What a shift register's stage holds.
    Stage,
    CarryOut,
    /// Neither an input nor an output.
    Wire,
}

impl Role {
    pub fn is_output(self) -> bool {
        matches!(self, Self::Out | Self::NotOut | Self::Stage | Self::CarryOut)
    }

    pub fn is_input(self) -> bool {
        !self.is_output() && self != Self::Wire
    }

    pub fn name(self) -> String {
        if self == Self::CarryIn { "carry".into() } else { format!("{self:?}").to_lowercase() }
    }
}

pub(in crate::formats) enum Kind {
    /// A pin. `pull` is what it makes of a floating value from the circuit around.
    Input {
        is_clock: bool,
        pull: Option<bool>,
        /// Its value at power-on.
        first: u64,
        /// Whether the circuit may drive it too, and it then gives way.
        yields: bool,
    },
    Output,
    /// An input of the top circuit, wherever it is drawn. Each port is one.
    Switch,
    /// An output, if it is in the top circuit.
    Lamp,
    /// Clocks with equal timing are one clock, wherever they are drawn.
    Clock([usize; 3]),
    Constant(u64),
    /// It has this level during power-on, and the other ever after.
    Reset(bool),
    /// A generator of random numbers, whose output is taken as an input.
    Random,
    Chip(&'static Chip),
    Pull(bool),
    Tunnel,
    /// For each port, the bits of the word that it carries.
    Splitter(Vec<Vec<usize>>),
    /// For each port, the index of its pin among the parts of the sheet.
    Subcircuit(Rc<Sheet>, Vec<usize>),
    /// It only keeps its ports from being unconnected.
    Inert,
    /// With `exactly_one`, an XOR is not parity. `floats_at` is the level that it does not drive.
    Gate {
        logic: Logic,
        exactly_one: bool,
        ignores_unconnected: bool,
        floats_at: Option<bool>,
    },
    /// Passes on its input, floating or not, while every enable is 1. Two enables must agree.
    Driver {
        floats_at: Option<bool>,
    },
    Multiplexer {
        disabled: Idle,
    },
    /// Without a data input it is a decoder.
    Demultiplexer {
        others: Idle,
        disabled: Idle,
    },
    BitSelector,
    Extender(Fill),
    Adder {
        subtracts: bool,
    },
    Negator,
    /// It adds its carry input, and its carry output is the upper half.
    Multiplier {
        signed: bool,
    },
    /// Its outputs are greater, equal and less.
    Comparator {
        signed: bool,
    },
    Shifter(Shift),
    Rom(Words),
    Storage(Storage, Trigger, u64),
}

impl Kind {
    pub fn input(is_clock: bool, pull: Option<bool>) -> Self {
        Self::Input { is_clock, pull, first: 0, yields: false }
    }

    pub fn gate(logic: Logic) -> Self {
        Self::Gate { logic, exactly_one: false, ignores_unconnected: false, floats_at: None }
    }
}

/// What an output shows when it is not chosen; `None` floats.
pub(in crate::formats) type Idle = Option<u64>;

#[derive(Clone, Copy)]
pub(in crate::formats) enum Fill {
    Zero,
    One,
    Sign,
    Input,
}

#[derive(Clone, Copy)]
pub(in crate::formats) enum Shift {
    Left,
    Right,
    Arithmetic,
    RollLeft,
    RollRight,
}

/// In [`Kind::Storage`], it is followed by its trigger and its first value.
#[derive(Clone, Copy)]
pub(in crate::formats) enum Storage {
    FlipFlop(Flip),
    Register,
    ShiftRegister(usize),
    Counter(Counting),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) enum Flip {
    D,
    T,
    Jk,
    Sr,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) enum Trigger {
    Rising,
    Falling,
    High,
    Low,
}

#[derive(Clone, Copy)]
pub(in crate::formats) struct Counting {
    pub most: u64,
    pub goal: Goal,
}

/// What a counter does at its last value.
#[derive(Clone, Copy)]
pub(in crate::formats) enum Goal {
    Wrap,
    Stay,
    Continue,
    Load,
}

/// A ROM's contents, as runs: a count and a word.
pub(in crate::formats) type Words = Vec<(usize, u64)>;

/// Reads hexadecimal words, where `4*ff` is a run.
pub(in crate::formats) fn words(text: &str) -> Result<Words> {
    let (mut runs, mut length) = (Words::new(), 0usize);
    let uncommented = text.lines().map(|line| line.split('#').next().unwrap_or(line));
    for item in uncommented.flat_map(|line| line.split([',', ' ', '\t'])).filter(|item| !item.is_empty()) {
        let (count, word) = item.split_once('*').unwrap_or(("1", item));
        let (Ok(count), Ok(word)) = (count.parse(), u64::from_str_radix(word.trim_start_matches("0x"), 16)) else {
            return Err(damaged(format!("{} is not a word of a ROM", quoted(item))));
        };
        length = length.saturating_add(count);
        if word != 0 {
            ROM_WORDS.check(length)?;
        }
        if count > 0 && length as u64 <= ROM_WORDS.most {
            runs.push((count, word));
        }
    }
    runs.truncate(runs.iter().rposition(|run| run.1 != 0).map_or(0, |last| last + 1));
    Ok(runs)
}
