//! How far a diagram reaches, and what the gates did with the word.

use foldhash::HashSet;

use super::{Branch, Diagram, Machine, Place};
use crate::algebra::Symbol;
use crate::code::Convolutional;
use crate::diagnostic::{Limit, Result};
use crate::kinds::{ViterbiSignals, number};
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
    /// The level of a sure 1.
    pub top_level: usize,
}

impl Extent {
    pub fn new(simulation: &Simulation, machine: &Machine, diagram: Diagram, asked: Option<u64>) -> Result<Self> {
        let Some(frame) = simulation.frames.first() else {
            // Far enough to see the pattern repeat.
            let memory = u64::from(machine.states().ilog2());
            let steps = asked.unwrap_or(if diagram == Diagram::Tree {
                (memory + 2).min(6 / machine.inputs as u64)
            } else {
                memory + 3
            });
            STEPS.check(steps)?;
            return Ok(Self {
                steps: steps as usize,
                free: steps as usize,
                shifts: 0,
                has_metrics: false,
                top_level: 1,
            });
        };
        let (shifts, decoder) = (frame.shifts(), simulation.trellis());
        let steps = decoder.map_or(shifts, |code| shifts.min(code.steps() as u64));
        STEPS.check(steps)?;
        let (steps, has_metrics) = (steps as usize, decoder.is_some() && diagram == Diagram::Trellis);
        let free = decoder.map_or(frame.word().len() / machine.inputs, |code| code.message_steps());
        Ok(Self {
            steps,
            free: free.min(steps),
            shifts,
            has_metrics,
            top_level: decoder.map_or(1, |code| code.top_level() as usize),
        })
    }
}

/// One state of a decoder after one step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub metric: Symbol,
    /// The state that its survivor comes through, and the message digits from there.
    pub from: usize,
    pub digit: Symbol,
    pub is_tied: bool,
}

#[derive(Default)]
pub(super) struct History {
    /// What the encoder took, or the decoder chose once the whole word was in.
    pub path: Vec<Branch>,
    /// A decoder's reachable states, from step 0 on.
    units: Vec<Vec<Unit>>,
    /// The levels of each step, with `None` where one is punctured.
    received: Vec<Vec<Option<Symbol>>>,
    top_level: Symbol,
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
            let (state, digit) = (settled.symbol(&machine.stages), settled.symbol(&machine.message));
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
        let mut history = Self {
            units: vec![vec![Unit { metric, from: 0, digit: 0, is_tied: false }]],
            top_level: code.top_level(),
            ..Self::default()
        };
        let last = shifts.min(code.steps() as u64);
        for (step, received) in frame.steps(netlist).take(last as usize).zip(code.by_step(&code.levels(frame.word()))) {
            let settled = engine.shift(&step.inputs);
            let ties = settled.during(parts.ties());
            let unit = |state: usize| {
                let metric = number(&settled.after(parts.unit(state)[0])) as Symbol;
                let kept = &code.incoming(state)[settled.symbol(&parts.choice(code, state)) as usize];
                Unit { metric, from: kept.from, digit: kept.digits, is_tied: ties[state] == 1 }
            };
            history.units.push((0..code.reachable(step.shift as usize)).map(unit).collect());
            history.received.push(received);
        }
        if history.received.len() == code.steps() {
            let whole = Frame::Word { word: frame.word().to_vec(), phases: netlist.schedule.clone().into() };
            let message = whole.run(&mut Engine::new(netlist), |_, _| Ok(()))?;
            let mut digits =
                message.chunks(code.inputs()).map(|digits| digits.iter().fold(0, |n, digit| n << 1 | digit));
            for _ in 0..code.steps() {
                let from = history.path.last().map_or(machine.start, |branch| branch.to);
                let tail = || machine.leaving(from).iter().find(|branch| branch.ends);
                history.path.extend(digits.next().map(|digit| machine.branch(from, digit)).or_else(tail).cloned());
            }
        }
        Ok(history)
    }

    pub fn unit(&self, step: usize, state: usize) -> Option<Unit> {
        self.units.get(step)?.get(state).copied()
    }

    pub fn received(&self, step: usize) -> Option<String> {
        let levels =
            self.received.get(step - 1)?.iter().map(|level| level.map_or("-".into(), |level| level.to_string()));
        Some(levels.collect::<Vec<_>>().join(if self.top_level > 9 { "," } else { "" }))
    }

    /// `11 (2)`: the digits that a branch sends in a step, and their distance from those received.
    pub fn scored(&self, sent: &str, step: usize) -> Option<String> {
        let away = |(level, digit): (&Option<Symbol>, char)| {
            level.map(|level| if digit == '1' { self.top_level - level } else { level })
        };
        let distance: Symbol = self.received.get(step - 1)?.iter().zip(sent.chars()).filter_map(away).sum();
        Some(format!("{sent} ({distance})"))
    }

    /// Where the path lies in a diagram.
    pub fn places(&self, diagram: Diagram, machine: &Machine) -> HashSet<Place> {
        let mut message = 0_usize;
        let place = |(&Branch { from, digit, .. }, step): (&Branch, usize)| match diagram {
            Diagram::States => Place { step: 0, from, digit },
            Diagram::Trellis => Place { step, from, digit },
            Diagram::Tree => {
                let longer = message << machine.inputs | digit as usize;
                Place { step, from: std::mem::replace(&mut message, longer), digit }
            }
        };
        self.path.iter().zip(1..).map(place).collect()
    }
}
