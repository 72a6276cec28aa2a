//! How far a diagram reaches, and what the gates did with the word.

use foldhash::HashSet;

use super::{Branch, Diagram, Machine, Place};
use crate::algebra::Symbol;
use crate::code::Convolutional;
use crate::diagnostic::{Limit, Result};
use crate::kinds::ViterbiSignals;
use crate::sim::{Engine, Frame};
use crate::simulation::Simulation;

const STEPS: Limit =
    Limit { name: "diagram length", most: 1000, fix: "the limit counts steps; draw the first few with --shifts" };

#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub steps: usize,
    /// The first steps, in which the digit may be 1. The rest are the tail.
    pub free: usize,
    /// The shifts of the word's frame; 0 if there is no word.
    pub shifts: u64,
    pub has_metrics: bool,
}

impl Extent {
    pub fn new(simulation: &Simulation, machine: &Machine, diagram: Diagram, asked: Option<u64>) -> Result<Self> {
        let Some(frame) = simulation.frames.first() else {
            // Far enough to see the pattern repeat.
            let memory = u64::from(machine.states().ilog2());
            let steps = asked.unwrap_or(if diagram == Diagram::Tree { (memory + 2).min(6) } else { memory + 3 });
            STEPS.check(steps)?;
            return Ok(Self { steps: steps as usize, free: steps as usize, shifts: 0, has_metrics: false });
        };
        let (shifts, decoder) = (frame.shifts(), simulation.trellis());
        let steps = decoder.map_or(shifts, |code| shifts.min(code.steps() as u64));
        STEPS.check(steps)?;
        let (steps, has_metrics) = (steps as usize, decoder.is_some() && diagram == Diagram::Trellis);
        // The decoder's gates go on with every state through the tail.
        let free = if has_metrics { steps } else { decoder.map_or(frame.word().len(), |code| code.k) };
        Ok(Self { steps, free: free.min(steps), shifts, has_metrics })
    }
}

/// One state of a decoder after one step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub metric: Symbol,
    /// The state that its survivor comes through.
    pub from: usize,
    pub is_tied: bool,
}

#[derive(Default)]
pub(super) struct History {
    /// What the encoder took, or the decoder chose once the whole word was in.
    pub path: Vec<Branch>,
    /// A decoder's reachable states, from step 0 on.
    units: Vec<Vec<Unit>>,
    received: Vec<String>,
}

impl History {
    pub fn of(simulation: &Simulation, machine: &Machine, shifts: u64) -> Result<Self> {
        let (mut history, mut engine) = (Self::default(), Engine::new(&simulation.netlist));
        let Some(frame) = simulation.frames.first() else { return Ok(history) };
        if let Some(code) = simulation.trellis() {
            return Self::of_decoder(engine, frame, code, machine, shifts);
        }
        for step in frame.steps(&simulation.netlist).take(shifts as usize) {
            let settled = engine.shift(&step.inputs);
            let (state, digit) = (settled.symbol(&machine.stages), settled.symbol(machine.input.as_slice()));
            history.path.push(machine.branch(state as usize, digit).clone());
        }
        Ok(history)
    }

    fn of_decoder(
        mut engine: Engine<'_>,
        frame: &Frame,
        code: &Convolutional,
        machine: &Machine,
        shifts: u64,
    ) -> Result<Self> {
        let netlist = engine.netlist();
        let parts = ViterbiSignals(netlist);
        let metric = engine.settle(&vec![false; netlist.input_count()]).symbol(&parts.unit(0)[0].wires);
        let mut history = Self { units: vec![vec![Unit { metric, from: 0, is_tied: false }]], ..Self::default() };
        let last = shifts.min(code.steps() as u64);
        for (step, received) in frame.steps(netlist).take(last as usize).zip(frame.word().chunks(code.taps.len())) {
            let settled = engine.shift(&step.inputs);
            let ties = settled.during(parts.ties());
            let unit = |state: usize| {
                let [metric, survivor] = parts.unit(state).map(|register| settled.after(register));
                // The digit that has just left the encoder's register tells the two predecessors apart.
                let from = code.predecessors(state)[survivor.get(code.memory).map_or(0, |&digit| digit as usize)];
                Unit { metric: metric.iter().rev().fold(0, |n, bit| n << 1 | bit), from, is_tied: ties[state] == 1 }
            };
            history.units.push((0..code.reachable(step.shift as usize)).map(unit).collect());
            history.received.push(received.iter().map(Symbol::to_string).collect());
        }
        if history.received.len() == code.steps() {
            let whole = Frame::Word { word: frame.word().to_vec(), phases: netlist.schedule.clone().into() };
            let mut message = whole.run(&mut Engine::new(netlist), |_, _| Ok(()))?;
            message.resize(code.steps(), 0);
            for digit in message {
                let from = history.path.last().map_or(machine.start, |branch| branch.to);
                history.path.push(machine.branch(from, digit).clone());
            }
        }
        Ok(history)
    }

    pub fn unit(&self, step: usize, state: usize) -> Option<Unit> {
        self.units.get(step)?.get(state).copied()
    }

    pub fn received(&self, step: usize) -> Option<String> {
        self.received.get(step - 1).cloned()
    }

    /// `11 (2)`: a branch's digits, and their distance from those received in a step.
    pub fn scored(&self, branch: &Branch, step: usize) -> Option<String> {
        let distance = self.received(step)?.chars().zip(branch.sent.chars()).filter(|(a, b)| a != b).count();
        Some(format!("{} ({distance})", branch.sent))
    }

    /// Where the path lies in a diagram.
    pub fn places(&self, diagram: Diagram) -> HashSet<Place> {
        let mut message = 0_usize;
        let place = |(&Branch { from, digit, .. }, step): (&Branch, usize)| match diagram {
            Diagram::States => Place { step: 0, from, digit },
            Diagram::Trellis => Place { step, from, digit },
            Diagram::Tree => {
                let longer = message << 1 | digit as usize;
                Place { step, from: std::mem::replace(&mut message, longer), digit }
            }
        };
        self.path.iter().zip(1..).map(place).collect()
    }
}
