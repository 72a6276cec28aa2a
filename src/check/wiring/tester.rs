//! Runs the test words through a design under one choice of drives, and counts the wrong bits of each reading.

use foldhash::HashMap;

use super::hints::Cost;
use super::layouts::Layout;
use super::ports::{Port, in_travel_order};
use super::{Drive, Protocol, opening};
use crate::check::script::apply;
use crate::check::task::Task;
use crate::check::trial::{self, Batch, LANES};
use crate::netlist::{Netlist, Wire};
use crate::sim::fast::{Lanes, Program};

const MATCHED_COST: Cost = 5;
/// The cost of a latency of 0, of 1, and of more.
const LATENCY_COSTS: [Cost; 3] = [0, 1, 4];
/// A decoder that is never told to correct gets most digits right, and is no closer for that.
const DOING_NOTHING: f64 = 0.25;

/// A port, read at some latency.
pub(super) struct Reading {
    pub port: Port,
    pub latency: usize,
    pub cost: Cost,
    /// The share of bits that are right, less a penalty where that is only because nothing is done.
    pub score: f64,
    pub is_right: bool,
}

pub(super) struct Tester<'a> {
    netlist: &'a Netlist,
    task: &'a Task<'a>,
    tests: &'a [Batch],
    /// It watches every wire that any layout may read.
    program: Program,
    probes: HashMap<Wire, usize>,
    /// How many words are scored: the first alone says most about the wiring, unless a word is a single shift.
    frames: usize,
    /// The wrong bits of a decoder that passes the first word on as it came.
    uncorrected: Option<u32>,
    /// Gate evaluations so far.
    pub work: usize,
}

fn distance<'a>(got: impl IntoIterator<Item = &'a u64>, due: impl IntoIterator<Item = &'a u64>) -> u32 {
    got.into_iter().zip(due).map(|(got, due)| (got ^ due).count_ones()).sum()
}

impl<'a> Tester<'a> {
    pub fn new(netlist: &'a Netlist, task: &'a Task<'a>, tests: &'a [Batch], layouts: &[Layout]) -> Self {
        let mut watched: Vec<Wire> = Vec::new();
        for layout in layouts {
            let loose = in_travel_order(netlist, layout.loose.clone(), &task.notation);
            watched.extend(layout.reads.iter().map(|(_, port)| port).chain([&loose]).flat_map(|port| &port.sampled));
        }
        watched.sort_unstable();
        watched.dedup();
        let (program, probes) = (Program::new(netlist, &watched), watched.into_iter().zip(0..).collect());
        let frames = if task.followed.is_some() { tests.len() } else { 1 };
        let uncorrected = (task.oracle.cases.t > 0).then(|| distance(&tests[0].word, &tests[0].answer));
        Self { netlist, task, tests, program, probes, frames, uncorrected, work: 0 }
    }

    fn right_share(&self, wrong: u32, frames: usize) -> f64 {
        1.0 - f64::from(wrong) / (frames * LANES * self.tests[0].answer.len()) as f64
    }

    /// The watched wires in each shift, for as long as the scored answers may take.
    fn trace(&mut self, layout: &Layout, drives: &[Drive]) -> Vec<u64> {
        let (timing, mut lanes) = (&layout.timing, Lanes::<u64>::new(&self.program));
        for (_, feeds) in opening(drives, timing) {
            apply(&mut lanes, feeds.into_iter(), &[]);
        }
        let shifts = (self.frames - 1) * timing.len() + timing.answer_end() + layout.latencies.last().unwrap_or(&0);
        let mut trace = Vec::with_capacity(shifts * self.probes.len());
        let beats = self.tests.iter().cycle().flat_map(|test| (0..timing.len()).map(move |shift| (test, shift)));
        for (test, shift) in beats.take(shifts) {
            let feeds = drives.iter().map(|drive| drive.within(self.task.between).feed(timing, Some(shift)));
            apply(&mut lanes, feeds, &test.word);
            trace.extend((0..self.probes.len()).map(|probe| lanes.output(probe)));
        }
        let counted = (layout.reads.len() + layout.loose.len()) * layout.latencies.len() * self.tests[0].answer.len();
        self.work += shifts * self.program.size() + counted * self.frames;
        trace
    }

    /// Every reading at the two likeliest latencies, and at a later one if it is the port's best or is right.
    pub fn readings(&mut self, layout: &Layout, drives: &[Drive]) -> Vec<Reading> {
        let (trace, timing) = (self.trace(layout, drives), &layout.timing);
        let width = self.tests[0].answer.len() / timing.answer_at.len();
        // Of one wire, as the bit at `place` in each reading.
        let wrong_bits = |probe: usize, place: usize, latency: usize| -> u32 {
            let in_frame = |(frame, test): (usize, &Batch)| {
                let sample = |at: &usize| &trace[(frame * timing.len() + at + latency) * self.probes.len() + probe];
                distance(timing.answer_at.iter().map(sample), test.answer[place..].iter().step_by(width))
            };
            self.tests[..self.frames].iter().enumerate().map(in_frame).sum()
        };
        let mut readings = Vec::new();
        let mut read = |cost: Cost, port: &Port, latencies: &[usize]| {
            let probes: Vec<usize> = port.sampled.iter().map(|wire| self.probes[wire]).collect();
            let wrong =
                |latency| probes.iter().enumerate().map(|(place, &probe)| wrong_bits(probe, place, latency)).sum();
            let mut counts: Vec<(u32, usize)> = latencies.iter().map(|&latency| (wrong(latency), latency)).collect();
            let best = counts.iter().copied().min();
            counts.retain(|&count| count.0 == 0 || count.1 < 2 || Some(count) == best);
            readings.extend(counts.into_iter().map(|(wrong, latency)| Reading {
                port: port.clone(),
                latency,
                cost: cost + LATENCY_COSTS[latency.min(2)],
                score: self.right_share(wrong, self.frames)
                    - DOING_NOTHING * f64::from(wrong > 0 && Some(wrong) == self.uncorrected),
                is_right: wrong == 0,
            }));
        };
        layout.reads.iter().for_each(|(cost, port)| read(*cost, port, &layout.latencies));
        for &latency in &layout.latencies {
            if let Some(port) = self.matched(layout, |probe, place| wrong_bits(probe, place, latency)) {
                read(MATCHED_COST, &port, &[latency]);
            }
        }
        readings
    }

    /// For each digit of the answer, the loose port that comes closest and is not yet taken.
    fn matched(&self, layout: &Layout, wrong_bits: impl Fn(usize, usize) -> u32) -> Option<Port> {
        if layout.loose.is_empty() {
            return None;
        }
        let (notation, bits) = (&self.task.notation, self.task.notation.field.bits());
        let all = in_travel_order(self.netlist, layout.loose.clone(), notation);
        let probes: Vec<usize> = all.sampled.iter().map(|wire| self.probes[wire]).collect();
        let mut free: Vec<_> = layout.loose.iter().zip(probes.chunks(bits)).collect();
        let mut picked = Vec::new();
        for digit in 0..layout.reads[0].1.wires.len() / bits {
            let wrong = |probes: &[usize]| -> u32 {
                probes.iter().enumerate().map(|(bit, &probe)| wrong_bits(probe, digit * bits + bit)).sum()
            };
            picked.push(free.remove((0..free.len()).min_by_key(|&i| wrong(free[i].1))?).0.clone());
        }
        Some(in_travel_order(self.netlist, picked, notation))
    }

    /// The share of right bits over all the test words, back to back; `None` if every bit is right.
    pub fn falls_short(&mut self, protocol: &Protocol) -> Option<f64> {
        let mut script = protocol.script(self.task.between);
        let taps = script.frame.iter_mut().flat_map(|beat| &mut beat.taps);
        taps.for_each(|tap| tap.probe = self.probes[&protocol.read.sampled[tap.probe]]);
        let answers = trial::answers(&script, &mut Lanes::new(&self.program), self.tests);
        self.work += self.tests.len() * script.frame.len() * self.program.size();
        let wrong = answers.iter().zip(self.tests).map(|(got, test)| distance(got, &test.answer)).sum();
        (wrong > 0).then(|| self.right_share(wrong, self.tests.len()))
    }
}
