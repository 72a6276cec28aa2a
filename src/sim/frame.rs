//! One word's trip through a circuit: the inputs of each shift, and the digits that come out.

use std::sync::Arc;

use super::{Engine, Settled};
use crate::algebra::{SplitMix64, Symbol};
use crate::diagnostic::Result;
use crate::netlist::{Netlist, Phase, Wire};

/// What is applied to a circuit for a run of shifts.
#[derive(Clone, Debug)]
pub(crate) enum Frame {
    /// A word in travel order, fed by phases that read exactly its digits.
    Word { word: Vec<Symbol>, phases: Arc<[Phase]> },
    /// A value for each input wire in each shift.
    Raw(Vec<Vec<bool>>),
    /// Every 64 shifts, each input wire in turn takes a word of SplitMix64, whose bit 0 goes first.
    Random { shifts: u64, seed: u64 },
}

/// One shift of a frame.
#[derive(Clone, Debug)]
pub(crate) struct Step<'a> {
    /// Counted from 1 in each frame.
    pub shift: u64,
    /// The phase and its position in the schedule; `None` for raw inputs.
    pub phase: Option<(usize, &'a Phase)>,
    /// A value for each input wire.
    pub inputs: Vec<bool>,
    /// How many digits of the word are in once this shift is done.
    pub digits_in: usize,
}

impl Step<'_> {
    pub fn phase_name(&self) -> &str {
        self.phase.map_or("", |(_, phase)| &phase.name)
    }
}

impl Frame {
    pub fn word(&self) -> &[Symbol] {
        match self {
            Self::Word { word, .. } => word,
            _ => &[],
        }
    }

    pub fn phases(&self) -> &[Phase] {
        match self {
            Self::Word { phases, .. } => phases,
            _ => &[],
        }
    }

    /// Whether a phase gives digits. If none does, the result is what the first register holds.
    pub fn writes(&self) -> bool {
        self.phases().iter().any(|phase| !phase.writes.is_empty())
    }

    pub fn shifts(&self) -> u64 {
        match self {
            Self::Word { phases, .. } => phases.iter().map(|phase| phase.shifts).sum(),
            Self::Raw(rows) => rows.len() as u64,
            Self::Random { shifts, .. } => *shifts,
        }
    }

    /// The shift that takes the word's last digit; `None` if it has none, or the frame is cut before it.
    pub fn word_in(&self) -> Option<u64> {
        let (mut left, mut done) = (self.word().len() as u64, 0);
        self.phases().iter().find_map(|phase| {
            let each = phase.reads.len() as u64;
            let found = (1..=phase.shifts * each).contains(&left).then(|| done + left.div_ceil(each));
            (left, done) = (left.saturating_sub(phase.shifts * each), done + phase.shifts);
            found
        })
    }

    pub fn steps<'a>(&'a self, netlist: &'a Netlist) -> Box<dyn Iterator<Item = Step<'a>> + 'a> {
        let raw = |(inputs, shift)| Step { shift, phase: None, inputs, digits_in: 0 };
        let (word, phases) = match self {
            Self::Word { word, phases } => (word, phases),
            Self::Raw(rows) => return Box::new(rows.iter().cloned().zip(1..).map(raw)),
            &Self::Random { shifts, seed } => {
                return Box::new(random_rows(netlist.input_count(), seed).zip(1..=shifts).map(raw));
            }
        };
        let mut digits_in = 0;
        let shifts =
            phases.iter().enumerate().flat_map(|(index, phase)| (1..=phase.shifts).map(move |i| (index, phase, i)));
        Box::new(shifts.zip(1..).map(move |((index, phase, i), shift)| {
            let mut inputs = vec![false; netlist.input_count()];
            let pulses = |wires: &'a [Wire], now: bool| if now { wires } else { &[] };
            for wire in [&phase.on[..], pulses(&phase.first, i == 1), pulses(&phase.last, i == phase.shifts)]
                .into_iter()
                .flatten()
            {
                inputs[wire.index()] = true;
            }
            for (&net, digit) in phase.reads.iter().zip(&word[digits_in..]) {
                for (bit, wire) in netlist.bits(net).iter().enumerate() {
                    inputs[wire.index()] = digit >> bit & 1 == 1;
                }
            }
            digits_in += phase.reads.len();
            Step { shift, phase: Some((index, phase)), inputs, digits_in }
        }))
    }

    /// Clocks the frame and shows each shift to `watch`.
    ///
    /// Gives the frame's output in travel order: the digits that its phases write or, where none
    /// writes, the first register once the word is in.
    pub fn run(
        &self,
        engine: &mut Engine<'_>,
        mut watch: impl FnMut(&Step<'_>, Settled<'_>) -> Result<()>,
    ) -> Result<Vec<Symbol>> {
        let netlist = engine.netlist();
        let held = netlist.registers.first().filter(|_| !self.writes());
        let (mut output, mut digits_in) = (Vec::new(), 0);
        for step in self.steps(netlist) {
            let settled = engine.shift(&step.inputs);
            if let Some((_, phase)) = step.phase {
                output.extend(phase.writes.iter().map(|&net| settled.symbol(netlist.bits(net))));
            }
            if let Some(register) = held.filter(|_| digits_in < self.word().len() || self.word().is_empty()) {
                output = settled.after(register);
                output.reverse();
            }
            digits_in = step.digits_in;
            watch(&step, settled)?;
        }
        Ok(output)
    }
}

fn random_rows(inputs: usize, seed: u64) -> impl Iterator<Item = Vec<bool>> {
    let (mut random, mut words) = (SplitMix64(seed), vec![0; inputs]);
    (0..64).cycle().map(move |bit| {
        if bit == 0 {
            words.fill_with(|| random.draw());
        }
        words.iter().map(|word| word >> bit & 1 == 1).collect()
    })
}
