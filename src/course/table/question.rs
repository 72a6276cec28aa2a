//! The circuit and word that a table is about.

use crate::algebra::Symbol;
use crate::diagnostic::{Diagnostic, Limit, Result};

use crate::netlist::{Netlist, Phase, Signal};
use crate::sim::{Frame, Settled};
use crate::simulation::Simulation;

const MARKED_RUN: Limit = Limit {
    name: "marked run size",
    most: 10_000_000,
    fix: "the limit counts shifts times wires; mark a shorter word, or fewer shifts",
};

const MARKED_SHIFTS: Limit =
    Limit { name: "marked shift count", most: 20_000, fix: "mark a shorter word, or fewer shifts" };

fn check_run(netlist: &Netlist, shifts: u64) -> Result<()> {
    MARKED_SHIFTS.check(shifts)?;
    MARKED_RUN.check(u128::from(shifts) * netlist.wire_count() as u128)
}

/// What a typed column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    /// The register that the table is about.
    Main,
    /// Any other flip-flops, after the shift.
    Register,
    Input,
    Output,
    /// Any other value during the shift.
    Net,
}

/// A simulation with exactly one frame.
pub(crate) struct Question {
    pub simulation: Simulation,
    /// The input wires in each shift.
    pub inputs: Vec<Vec<bool>>,
    /// The same, had the word gone in from its other end.
    pub(super) reversed_inputs: Vec<Vec<bool>>,
    /// Each shift's phase, by its place in the frame.
    phases: Vec<usize>,
    /// The shift in which the word's last digit enters.
    loaded: usize,
    /// Whether every row is due, as when the number of shifts or the output is asked for.
    pub is_whole: bool,
}

impl Question {
    /// `shifts` is the length of the frame, if one was asked for.
    pub fn new(mut simulation: Simulation, shifts: Option<u64>) -> Result<Self> {
        match simulation.frames.len() {
            0 => {
                simulation.frames = vec![
                    simulation
                        .wordless_frame(shifts)
                        .map_err(|error| error.help("give the word that the table is for"))?,
                ]
            }
            1 => {}
            _ => {
                return Err(Diagnostic::error("a table is for one word, and several are given")
                    .help("write the word without spaces, or in quotes"));
            }
        }
        if let Some(steps) = simulation.trellis().map(|code| code.steps() as u64).filter(|_| shifts.is_none()) {
            // Its table ends with the last step of the trellis, before the survivor is sent out.
            let frame = &simulation.frames[0];
            simulation.frames[0] = simulation.frame(frame.word().to_vec(), Some(steps))?;
        }
        if simulation.algebraic().is_some() && shifts.is_none() {
            // Its table ends with the last iteration.
            let frame = &simulation.frames[0];
            let phases = frame.phases().iter().take_while(|phase| phase.name != "evaluate").cloned().collect();
            simulation.frames[0] = Frame::Word { word: frame.word().to_vec(), phases };
        }
        let (netlist, frame) = (&simulation.netlist, &simulation.frames[0]);
        if netlist.registers.is_empty() {
            return Err(Diagnostic::error("the circuit has no flip-flops, so it has no shift table")
                .at(netlist.circuit().place.clone())
                .help("name a circuit with a register"));
        }
        check_run(netlist, frame.shifts())?;
        let inputs_of = |frame: &Frame| frame.steps(netlist).map(|step| step.inputs).collect();
        let reversed =
            Frame::Word { word: frame.word().iter().rev().copied().collect(), phases: frame.phases().into() };
        let (inputs, reversed_inputs) = (inputs_of(frame), inputs_of(&reversed));
        let phases = frame.steps(netlist).map(|step| step.phase.map_or(0, |(index, _)| index)).collect();
        let loaded = frame.steps(netlist).take_while(|step| step.digits_in < frame.word().len()).count() + 1;
        Ok(Self { simulation, inputs, reversed_inputs, phases, loaded, is_whole: shifts.is_some() })
    }

    /// Refuses a circuit whose schedule is too long to be marked, before a word is made for it.
    pub fn check_size(simulation: &Simulation) -> Result<()> {
        check_run(&simulation.netlist, simulation.netlist.scheduled_shifts())
    }

    pub fn frame(&self) -> &Frame {
        &self.simulation.frames[0]
    }

    pub fn shifts(&self) -> usize {
        self.inputs.len()
    }

    /// The phase of a shift, counted from 1.
    pub fn phase(&self, shift: usize) -> Option<&Phase> {
        self.frame().phases().get(*self.phases.get(shift.checked_sub(1)?)?)
    }

    /// The inputs that take the word's digits.
    pub fn word_inputs(&self) -> Vec<&Signal> {
        let is_read = |input: &&Signal| self.frame().phases().iter().any(|phase| phase.reads.contains(&input.nets[0]));
        self.simulation.netlist.inputs.iter().filter(is_read).collect()
    }

    /// Whether an output gives a digit of the result in any shift.
    pub fn is_written(&self, output: &Signal) -> bool {
        self.frame().phases().iter().any(|phase| phase.shifts > 0 && phase.writes.contains(&output.nets[0]))
    }

    pub(super) fn writes(&self, output: &Signal, shift: usize) -> bool {
        self.phase(shift).is_some_and(|phase| phase.writes.contains(&output.nets[0]))
    }

    /// Whether the output of a shift is only the message, on its way through a systematic encoder.
    pub(super) fn passes_through(&self, shift: usize) -> bool {
        self.simulation.definition().is_some_and(|kind| kind.is_systematic)
            && self.phase(shift).is_some_and(|phase| !phase.reads.is_empty())
    }

    /// Whether a phase ends with this shift, with the word all in and more of the frame to come.
    pub(super) fn may_stop_at(&self, shift: i64) -> bool {
        let shift = shift.max(0) as usize;
        !self.is_whole && (self.loaded..self.shifts()).contains(&shift) && self.phases[shift - 1] != self.phases[shift]
    }

    pub(super) fn reversed_input(&self, input: &Signal, shift: usize) -> Vec<Symbol> {
        Settled { netlist: &self.simulation.netlist, values: &self.reversed_inputs[shift - 1] }.during(input)
    }

    /// What a column headed with a signal's name holds. An output that is a flip-flop is read as its register.
    pub(super) fn content_of(&self, signal: &Signal) -> Content {
        let netlist = &self.simulation.netlist;
        let is_output = netlist.outputs.iter().any(|output| output.wires.contains(&signal.wires[0]));
        let is_register =
            netlist.registers.iter().any(|register| register.name == signal.name && register.wires == signal.wires);
        match () {
            () if signal.wires.iter().all(|wire| wire.index() < netlist.input_count())
                && netlist.cell(signal.nets[0]).is_none() =>
            {
                Content::Input
            }
            () if is_output && !is_register => Content::Output,
            () if signal.wires.iter().all(|&wire| netlist.flop(wire).is_some())
                && netlist.stages(signal.nets[0]).len() > 0 =>
            {
                Content::Register
            }
            () => Content::Net,
        }
    }
}
