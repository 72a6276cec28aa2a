//! A feedback loop of several flip-flops, and the choice of how to clock it.
//!
//! | The loop is | It takes |
//! | --- | --- |
//! | linear, or linear while its controls are steady | a jump of 64 shifts, by XOR of byte tables |
//! | linear for each value of a few controls that keep changing | a jump of a few shifts, from tables that they choose |
//! | small | one look-up for a shift or several |
//! | none of these | its gates, sorted |
//!
//! Every table is filled by simulating the loop's own gates.

mod jump;
mod linearity;
mod lookup;
mod rows;
mod serial;

use std::ops::Range;

use super::block::{Block, bit, set_bit};
use super::program::Program;
use crate::logic::Graph;
use jump::Jump;
use lookup::Lookup;
use serial::Serial;

/// Few circuits dwell on more settings of their controls than this.
const STEADY_SETTINGS: usize = 4;

/// What a loop may spend on tables.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// The length of the run, over which they must pay for themselves.
    pub shifts: f64,
    pub bytes: usize,
}

/// A way to clock a loop, so many shifts a step, with its rough cost in processor cycles.
#[derive(Clone, Copy)]
struct Offer {
    stride: usize,
    bytes: usize,
    to_build: f64,
    per_step: f64,
}

impl Allowance {
    /// The cheapest offer that fits and costs less than `to_beat`, with its cost.
    fn best(self, offers: impl Iterator<Item = Offer>, to_beat: f64) -> Option<(usize, f64)> {
        let cost = |offer: Offer| offer.to_build + offer.per_step * self.shifts / offer.stride as f64;
        let costs = offers.filter(|offer| offer.bytes <= self.bytes).map(|offer| (offer.stride, cost(offer)));
        costs.filter(|&(_, cost)| cost < to_beat).min_by(|a, b| a.1.total_cmp(&b.1))
    }
}

/// About how many cycles a load takes from a table of this size.
fn latency(bytes: usize) -> f64 {
    match bytes >> 10 {
        0..=32 => 7.0,
        33..=512 => 16.0,
        513..=4096 => 45.0,
        _ => 90.0,
    }
}

/// The slots of a loop's inputs and outputs.
pub(super) struct Ports<'a> {
    pub slots: &'a mut [Block],
    pub reads: &'a [usize],
    pub writes: &'a [usize],
}

/// Clocks whole words of a block. Flip-flop i is bit i of `state`.
trait Kernel {
    fn run(&mut self, state: &mut [u64], ports: &mut Ports<'_>, words: Range<usize>);
}

pub(super) struct Feedback {
    program: Program,
    state: Vec<u64>,
    allowance: Allowance,
    serial: Serial,
    /// The inputs that make the loop linear once they are known, if some do.
    controls: Option<Vec<usize>>,
    /// The jump for each setting of the controls that has lasted a word, where one pays.
    steady: Vec<(usize, Option<Box<dyn Kernel>>)>,
    /// What takes the other words, once there has been one; the inner `None` leaves them to the gates.
    changing: Option<Option<Box<dyn Kernel>>>,
}

impl Feedback {
    pub fn new(graph: &Graph, allowance: Allowance) -> Self {
        let program = Program::of(graph);
        let mut state = vec![0; graph.init.len().div_ceil(64)];
        graph.init.iter().enumerate().for_each(|(flop, &init)| set_bit(&mut state, flop, init));
        let controls = linearity::controls(graph, allowance.shifts);
        Self { serial: Serial::new(&program), program, state, allowance, controls, steady: Vec::new(), changing: None }
    }

    pub fn holds(&self, flop: usize) -> bool {
        bit(&self.state, flop)
    }

    pub fn run(&mut self, ports: &mut Ports<'_>, shifts: usize) {
        let (mut start, words) = (0, shifts / 64);
        while start < words {
            let setting = self.setting(ports, start);
            let end = match &self.controls {
                Some(controls) if !controls.is_empty() => {
                    (start + 1..words).find(|&word| self.setting(ports, word) != setting).unwrap_or(words)
                }
                _ => words,
            };
            self.run_words(setting, ports, start..end);
            start = end;
        }
        self.serial.run(&self.program, &mut self.state, ports, 64 * words..shifts);
    }

    /// The values of the controls, a bit each, if they hold through a word.
    fn setting(&self, ports: &Ports<'_>, word: usize) -> Option<usize> {
        self.controls.as_ref()?.iter().rev().try_fold(0, |setting, &input| {
            let values = ports.slots[ports.reads[input]].0[word];
            (values == 0 || values == u64::MAX).then_some(2 * setting + (values & 1) as usize)
        })
    }

    fn run_words(&mut self, setting: Option<usize>, ports: &mut Ports<'_>, words: Range<usize>) {
        let steady = setting.and_then(|setting| self.steady_jump(setting));
        if steady.is_none() && self.changing.is_none() {
            self.changing = Some(self.changing_kernel());
        }
        let kernel = match steady {
            Some(index) => self.steady[index].1.as_mut(),
            None => self.changing.as_mut().and_then(Option::as_mut),
        };
        match kernel {
            Some(kernel) => kernel.run(&mut self.state, ports, words),
            None => self.serial.run(&self.program, &mut self.state, ports, 64 * words.start..64 * words.end),
        }
    }

    fn serial_cost(&self) -> f64 {
        self.allowance.shifts * (20.0 + 1.2 * self.program.size() as f64)
    }

    /// Where in `steady` the jump for a setting is, after building it if need be.
    fn steady_jump(&mut self, setting: usize) -> Option<usize> {
        let controls = self.controls.as_ref()?;
        if self.steady.len() < STEADY_SETTINGS && self.steady.iter().all(|known| known.0 != setting) {
            let shares = if controls.is_empty() { 1 } else { 2 * STEADY_SETTINGS };
            let allowance = Allowance { bytes: self.allowance.bytes / shares, ..self.allowance };
            let jump = Jump { program: &self.program, controls, setting: Some(setting) };
            let kernel = allowance.best(jump.offers(), self.serial_cost()).map(|(stride, _)| jump.build(stride));
            self.steady.push((setting, kernel));
        }
        self.steady.iter().position(|(known, kernel)| *known == setting && kernel.is_some())
    }

    fn changing_kernel(&self) -> Option<Box<dyn Kernel>> {
        let shares = if self.controls.is_some() { 2 } else { 1 };
        let allowance = Allowance { bytes: self.allowance.bytes / shares, ..self.allowance };
        let lookup = Lookup(&self.program);
        let by_lookup = allowance.best(lookup.offers(), self.serial_cost());
        let by_jump = self.controls.as_ref().and_then(|controls| {
            let jump = Jump { program: &self.program, controls, setting: None };
            let (stride, _) = allowance.best(jump.offers(), by_lookup.map_or(self.serial_cost(), |best| best.1))?;
            Some(jump.build(stride))
        });
        by_jump.or_else(|| by_lookup.map(|(stride, _)| lookup.build(stride)))
    }
}
