//! A test's column, once its heading is found among the circuit's signals.

use super::Heading;
use crate::netlist::{NetId, Signal, Wire};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Use {
    Input,
    /// Drives the clock of a circuit that has no pin for it.
    Clock,
    Output,
    Register,
    /// Compares the level of a clock that runs by itself.
    ClockLevel,
    /// Compares a number that the test computes.
    Declared,
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub name: String,
    pub used: Use,
    /// Lowest first.
    pub wires: Vec<Wire>,
    /// Wires to a digit.
    pub digit_width: usize,
    /// The nets of a binary output, which tell when it floats.
    pub(super) nets: Vec<NetId>,
    /// For each wire of a two-way pin, the input that lets it float.
    pub(super) releases: Vec<Wire>,
}

impl Column {
    pub(super) fn unwired(name: &str, used: Use) -> Self {
        Self { name: name.into(), used, wires: Vec::new(), digit_width: 1, nets: Vec::new(), releases: Vec::new() }
    }

    pub(super) fn of(signal: &Signal, used: Use) -> Self {
        let nets = if signal.nets.len() == signal.wires.len() { signal.nets.clone() } else { Vec::new() };
        Self { wires: signal.wires.clone(), digit_width: signal.width, nets, ..Self::unwired(&signal.name, used) }
    }

    pub(super) fn declared(heading: &Heading) -> Self {
        Self::unwired(&heading.name, Use::Declared)
    }

    pub fn is_driven(&self) -> bool {
        matches!(self.used, Use::Input | Use::Clock)
    }

    pub fn bits(&self) -> usize {
        if self.used == Use::Declared { 64 } else { self.wires.len().max(1) }
    }
}
