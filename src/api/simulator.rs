//! A circuit that is clocked by hand: set its inputs, read any net, and shift.

use std::fmt;

use super::Waveform;
use crate::algebra::{Field, Notation, Symbol};
use crate::diagnostic::{Diagnostic, Result, count, listed, quoted};
use crate::netlist::Signal;
use crate::report::waveform;
use crate::sim::{Engine, Frame};
use crate::simulation::Simulation;

/// A circuit with its state. Inputs start at 0, and keep their values until they are set again.
///
/// ```
/// let parity = shiftsim::Circuit::parse("INPUT(d)\nOUTPUT(y)\ny = XOR(d, q)\nq = DFF(y)\n", "bench")?;
/// let mut simulator = parity.simulator();
/// simulator.set("d", "1")?;
/// assert_eq!(simulator.get("y")?.to_string(), "1");
/// assert_eq!(simulator.get("q")?.to_string(), "0");
/// simulator.step();
/// assert_eq!(simulator.get("q")?.to_string(), "1");
/// # Ok::<(), shiftsim::Error>(())
/// ```
#[derive(Clone)]
pub struct Simulator<'a> {
    simulation: &'a Simulation,
    engine: Engine<'a>,
    inputs: Vec<bool>,
    /// The value of every wire under those inputs. It is emptied when they or the state change.
    wires: Vec<bool>,
    shifts: u64,
    /// The inputs of each shift, if they are being kept.
    recording: Option<Vec<Vec<bool>>>,
}

impl<'a> Simulator<'a> {
    pub(super) fn new(simulation: &'a Simulation, is_recording: bool) -> Self {
        Self {
            simulation,
            engine: Engine::new(&simulation.netlist),
            inputs: vec![false; simulation.netlist.input_count()],
            wires: Vec::new(),
            shifts: 0,
            recording: is_recording.then(Vec::new),
        }
    }

    /// Gives an input or an input bus its digits, written in the circuit's order.
    pub fn set(&mut self, input: &str, digits: &str) -> Result<()> {
        let signal = self.input(input)?;
        let word = self.notation(&signal).parse_word(digits)?;
        let word = word.fit(signal.len()).ok_or_else(|| too_wide(&signal, digits))?;
        self.apply(&signal, word.into_iter().rev());
        Ok(())
    }

    /// As [`Simulator::set`], from a number whose lowest digit goes to the first member of a bus.
    pub fn set_number(&mut self, input: &str, number: u64) -> Result<()> {
        let signal = self.input(input)?;
        let base = u64::from(self.notation(&signal).field.order());
        let mut digits = Vec::new();
        let mut rest = number;
        for _ in 0..signal.len() {
            digits.push((rest % base) as Symbol);
            rest /= base;
        }
        if rest > 0 {
            return Err(too_wide(&signal, &number.to_string()));
        }
        self.apply(&signal, digits.into_iter());
        Ok(())
    }

    /// A port, a register or any net, once the gates have settled under the inputs as they are now.
    pub fn get(&mut self, name: &str) -> Result<Value> {
        let netlist = self.engine.netlist();
        let groups = || netlist.inputs.iter().chain(&netlist.outputs).chain(&netlist.registers);
        let group = groups().find(|signal| signal.name == name).cloned();
        let signal = group.or_else(|| Some(netlist.signal(netlist.find(name)?))).ok_or_else(|| {
            let known = groups().map(|signal| &*signal.name).chain(netlist.nets().map(|net| netlist.name(net)));
            let error = Diagnostic::error(format!("{} is no net, port or register of the circuit", quoted(name)));
            error.suggest(name, known, "`Circuit::nets` lists the nets")
        })?;
        if self.wires.is_empty() {
            self.wires.extend(self.engine.settle(&self.inputs).values);
        }
        let digits = crate::sim::Settled { netlist, values: &self.wires }.during(&signal);
        Ok(Value { digits, notation: self.notation(&signal) })
    }

    /// One shift: every flip-flop loads at once.
    pub fn step(&mut self) {
        self.engine.shift(&self.inputs);
        self.wires.clear();
        self.shifts += 1;
        if let Some(rows) = &mut self.recording {
            rows.push(self.inputs.clone());
        }
    }

    /// How many shifts it has made.
    pub fn shifts(&self) -> u64 {
        self.shifts
    }

    /// Every shift so far, of a simulator from [`Circuit::recorder`](super::Circuit::recorder).
    pub fn waveform(&self) -> Result<Waveform> {
        let rows = self.recording.clone().ok_or_else(|| {
            Diagnostic::error("this simulator keeps no record of its shifts").help("make it with `Circuit::recorder`")
        })?;
        let run = Simulation { frames: vec![Frame::Raw(rows)], ..self.simulation.clone() };
        Waveform::written(|out| waveform::of_simulation(out, &run))
    }

    fn input(&self, name: &str) -> Result<Signal> {
        let netlist = self.engine.netlist();
        let port = netlist.inputs.iter().find(|port| port.name == name).cloned();
        let member = || netlist.find(name).filter(|&net| netlist.cell(net).is_none()).map(|net| netlist.signal(net));
        port.or_else(member).ok_or_else(|| {
            let names = || netlist.inputs.iter().map(|port| &*port.name);
            let error = Diagnostic::error(format!("{} is not an input of the circuit", quoted(name)));
            error.suggest(name, names(), format!("the inputs are {}", listed(names())))
        })
    }

    /// A control is binary, whatever the circuit's field.
    fn notation(&self, signal: &Signal) -> Notation {
        let own = &self.simulation.notation;
        Notation::new(if signal.width == 1 { &Field::BINARY } else { &own.field }, own.order)
    }

    /// The digits come lowest first.
    fn apply(&mut self, signal: &Signal, digits: impl Iterator<Item = Symbol>) {
        for (digit, wires) in digits.zip(signal.digits()) {
            wires.iter().enumerate().for_each(|(bit, wire)| self.inputs[wire.index()] = digit >> bit & 1 == 1);
        }
        self.wires.clear();
    }
}

impl fmt::Debug for Simulator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulator").field("shifts", &self.shifts).finish_non_exhaustive()
    }
}

fn too_wide(signal: &Signal, typed: &str) -> Diagnostic {
    Diagnostic::error(format!("{} does not fit the input {}", quoted(typed), quoted(&signal.name)))
        .help(format!("give it {}", count(signal.len(), "digit")))
}

/// What a net, a bus or a register holds. Its `Display` form is in the circuit's digit order.
#[derive(Clone, Debug)]
pub struct Value {
    digits: Vec<Symbol>,
    notation: Notation,
}

impl Value {
    /// Stage 0 or a bus's first member comes first, whatever the circuit's order.
    pub fn digits(&self) -> &[u32] {
        &self.digits
    }

    /// The number that has these digits, lowest first, in the base of the field's size. `None` if it is too large.
    pub fn number(&self) -> Option<u64> {
        let base = u64::from(self.notation.field.order());
        self.digits.iter().rev().try_fold(0_u64, |number, &digit| number.checked_mul(base)?.checked_add(digit.into()))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.notation.stages(&self.digits))
    }
}
