//! Runs 512 words through a circuit at once, one in each bit of a vector.

use std::collections::BTreeMap;

use crate::netlist::{Netlist, Wire};
use crate::sim::fast::{Bits, Lanes, Program, Wide};
use crate::sim::{Cycle, Feed};

/// Past these, one program serves every shift.
const MOST_PROGRAMS: usize = 8;
const MOST_WIRES_IN_ALL: usize = 1 << 20;

struct Shift {
    program: usize,
    inputs: Vec<Feed>,
    /// Which of the program's watched wires give the answer's next bits.
    read: Vec<usize>,
}

/// One word's shifts, ready to run.
///
/// Each setting of the controls has a program of its own, without the gates that it shuts off.
pub(super) struct Compiled {
    programs: Vec<Program>,
    shifts: Vec<Shift>,
}

impl Compiled {
    pub fn new(netlist: &Netlist, cycles: Vec<Cycle>) -> Self {
        let level = |feed: &Feed| if let Feed::Level(level) = feed { Some(*level) } else { None };
        let mut settings = BTreeMap::<Vec<Option<bool>>, usize>::new();
        let number = |cycle: &Cycle| {
            let next = settings.len();
            *settings.entry(cycle.inputs.iter().map(level).collect()).or_insert(next)
        };
        let mut numbers: Vec<usize> = cycles.iter().map(number).collect();
        if settings.len() > MOST_PROGRAMS || settings.len() * netlist.wire_count() > MOST_WIRES_IN_ALL {
            settings = BTreeMap::from([(vec![None; netlist.input_count()], 0)]);
            numbers.fill(0);
        }
        let mut watched = vec![Vec::<Wire>::new(); settings.len()];
        cycles.iter().zip(&numbers).for_each(|(cycle, &number)| watched[number].extend(&cycle.read));
        for wires in &mut watched {
            wires.sort_unstable();
            wires.dedup();
        }
        let mut settings = Vec::from_iter(settings);
        settings.sort_by_key(|setting| setting.1);
        let program = |(levels, number): &(Vec<Option<bool>>, usize)| {
            Program::holding(netlist, &watched[*number], |wire| levels[wire.index()])
        };
        let shift = |(cycle, program): (Cycle, usize)| {
            let read = cycle.read.iter().map(|wire| watched[program].partition_point(|other| other < wire)).collect();
            Shift { program, inputs: cycle.inputs, read }
        };
        Self {
            programs: settings.iter().map(program).collect(),
            shifts: cycles.into_iter().zip(numbers).map(shift).collect(),
        }
    }

    pub fn shifts(&self) -> usize {
        self.shifts.len()
    }
}

/// What one thread needs to run them.
pub(super) struct BatchEngine<'a> {
    compiled: &'a Compiled,
    lanes: Vec<Lanes<'a, Wide>>,
}

impl<'a> BatchEngine<'a> {
    pub fn new(compiled: &'a Compiled) -> Self {
        Self { compiled, lanes: compiled.programs.iter().map(Lanes::new).collect() }
    }

    /// The answer's bits, from power-on.
    pub fn run(&mut self, word: &[Wide]) -> Vec<Wide> {
        let mut answer = Vec::with_capacity(word.len());
        let mut at_hand = 0;
        self.lanes[at_hand].reset();
        for shift in &self.compiled.shifts {
            if let Ok([old, new]) = self.lanes.get_disjoint_mut([at_hand, shift.program]) {
                std::mem::swap(&mut old.state, &mut new.state);
                at_hand = shift.program;
            }
            let lanes = &mut self.lanes[at_hand];
            for (input, &feed) in lanes.inputs().iter_mut().zip(&shift.inputs) {
                *input = match feed {
                    Feed::Level(level) => Wide::splat(level),
                    Feed::Word { bit, inverted } => word[bit] ^ Wide::splat(inverted),
                };
            }
            lanes.shift();
            answer.extend(shift.read.iter().map(|&index| lanes.output(index)));
        }
        answer
    }
}
