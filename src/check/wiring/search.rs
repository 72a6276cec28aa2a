//! Tries wirings on test words, the likeliest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashMap;

use super::hints::Cost;
use super::layouts::{Layout, layouts};
use super::ports::{Port, in_travel_order};
use super::{Drive, Protocol};
use crate::check::Options;
use crate::check::budget::Deadline;
use crate::check::script::apply;
use crate::check::task::Task;
use crate::check::trial::{self, Batch, LANES};
use crate::diagnostic::Result;
use crate::netlist::{Netlist, Wire};
use crate::sim::fast::{Lanes, Program};

/// Gate evaluations that the search may take.
const WORK: usize = 3_000_000_000;
const MOST_WIRINGS: usize = 300_000;
const LONG_SHOTS: usize = 300;
/// The share of right digits that one unit of cost is worth.
const PER_COST: f64 = 0.02;
/// A decoder that is never told to correct gets most digits right, and is no closer for that.
const DOING_NOTHING: f64 = 0.25;
/// How many wirings are kept for their closeness, and how many more for their names alone.
const KEPT: [usize; 2] = [3, 4];

/// A layout, and the index of a choice for each input wire.
type Pick = (usize, Vec<usize>);

/// Gives the wirings under which a design passes the tests, and remembers those under which it comes closest.
pub(in crate::check) struct Search<'a> {
    netlist: &'a Netlist,
    task: &'a Task<'a>,
    tests: &'a [Batch],
    layouts: Vec<Layout>,
    program: Program,
    probes: HashMap<Wire, usize>,
    queue: BinaryHeap<Reverse<(Cost, Pick)>>,
    /// The best by closeness, and the best by cost.
    ranked: [Vec<(f64, Pick, Protocol)>; 2],
    work: usize,
    long_shots: usize,
    pub tried: usize,
    deadline: Deadline,
}

impl<'a> Search<'a> {
    pub fn new(
        netlist: &'a Netlist,
        task: &'a Task<'a>,
        options: &Options,
        tests: &'a [Batch],
        deadline: Deadline,
    ) -> Result<Self> {
        let layouts = layouts(netlist, task, options)?;
        let mut watched: Vec<Wire> = Vec::new();
        for layout in &layouts {
            let loose = in_travel_order(netlist, layout.loose.clone(), &task.notation);
            watched.extend(layout.reads.iter().map(|(_, port)| port).chain([&loose]).flat_map(|port| &port.sampled));
        }
        watched.sort_unstable();
        watched.dedup();
        let (queue, ranked) = Default::default();
        let (program, probes) = (Program::new(netlist, &watched), watched.into_iter().zip(0..).collect());
        let mut search = Self {
            netlist,
            task,
            tests,
            layouts,
            program,
            probes,
            queue,
            ranked,
            work: 0,
            long_shots: 0,
            tried: 0,
            deadline,
        };
        for layout in 0..search.layouts.len() {
            search.offer((layout, vec![0; netlist.input_count()]));
        }
        Ok(search)
    }

    /// Whether every wiring has been tried.
    pub fn is_complete(&self) -> bool {
        self.queue.is_empty()
    }

    /// The closest first. It is never empty once the search has ended without a wiring that passes.
    pub fn closest(self) -> Vec<Protocol> {
        let [mut closest, likeliest] = self.ranked;
        for entry in likeliest {
            let is_same = |it: &(f64, Pick, Protocol)| {
                it.1 == entry.1 && it.2.latency == entry.2.latency && it.2.read.names == entry.2.read.names
            };
            if !closest.iter().any(is_same) {
                closest.push(entry);
            }
        }
        closest.into_iter().map(|(_, _, protocol)| protocol).collect()
    }

    fn cost(&self, (layout, picks): &Pick) -> Cost {
        let layout = &self.layouts[*layout];
        layout.cost + layout.choices.iter().zip(picks).map(|(choices, &i)| choices[i].0).sum::<Cost>()
    }

    fn offer(&mut self, pick: Pick) {
        self.queue.push(Reverse((self.cost(&pick), pick)));
    }

    /// Changes one port at a time for as long as that brings the design closer.
    fn climb(&mut self) -> Option<Protocol> {
        loop {
            let (closeness, (layout, picks), _) = self.ranked[0].first()?.clone();
            for wire in 0..picks.len() {
                for choice in 0..self.layouts[layout].choices[wire].len() {
                    let mut picks = picks.clone();
                    picks[wire] = choice;
                    if self.deadline.has_passed() {
                        return None;
                    }
                    if let Some(protocol) = self.attempt(&(layout, picks)) {
                        return Some(protocol);
                    }
                }
            }
            if self.ranked[0][0].0 <= closeness {
                return None;
            }
        }
    }

    /// The watched wires in each shift, for as long as the answers to the first `frames` words may take.
    fn trace(&self, layout: &Layout, drives: &[Drive], frames: usize) -> Vec<u64> {
        let (timing, mut lanes) = (&layout.timing, Lanes::<u64>::new(&self.program));
        if drives.iter().any(|drive| drive.signal == super::Signal::Reset) {
            apply(&mut lanes, drives.iter().map(|drive| drive.feed(timing, None)), &[]);
        }
        let shifts = (frames - 1) * timing.len() + timing.answer_end() + layout.latencies[layout.latencies.len() - 1];
        let mut trace = Vec::with_capacity(shifts * self.probes.len());
        let beats = self.tests.iter().cycle().flat_map(|test| (0..timing.len()).map(move |shift| (test, shift)));
        for (test, shift) in beats.take(shifts) {
            apply(&mut lanes, drives.iter().map(|drive| drive.feed(timing, Some(shift))), &test.word);
            trace.extend((0..self.probes.len()).map(|probe| lanes.output(probe)));
        }
        trace
    }

    /// Gives the wiring if it passes every test.
    fn attempt(&mut self, pick: &Pick) -> Option<Protocol> {
        let (layout, cost) = (&self.layouts[pick.0], self.cost(pick));
        let (timing, tests) = (&layout.timing, self.tests);
        let drives: Vec<Drive> = layout.choices.iter().zip(&pick.1).map(|(choices, &i)| choices[i].1).collect();
        // The first word alone says most about the wiring, unless it is a single shift.
        let frames = if self.task.followed.is_some() { tests.len() } else { 1 };
        let (trace, stride) = (self.trace(layout, &drives, frames), self.probes.len());
        let width = tests[0].answer.len() / timing.answer_at.len();
        let wrong_bits = |probe: usize, place: usize, latency: usize| -> u32 {
            let in_frame = |(frame, test): (usize, &Batch)| -> u32 {
                let samples =
                    timing.answer_at.iter().map(|at| trace[(frame * timing.len() + at + latency) * stride + probe]);
                samples.zip(test.answer[place..].iter().step_by(width)).map(|(got, due)| (got ^ due).count_ones()).sum()
            };
            tests[..frames].iter().enumerate().map(in_frame).sum()
        };
        let matched: Vec<(usize, Port)> = layout
            .latencies
            .iter()
            .filter_map(|&latency| {
                Some((latency, self.matched(layout, |probe, place| wrong_bits(probe, place, latency))?))
            })
            .collect();
        let mut readings: Vec<(u32, Cost, usize, &Port)> = Vec::new();
        let mut read = |cost: Cost, port, probes: &[usize], latency: usize| {
            let wrong = probes.iter().enumerate().map(|(place, &probe)| wrong_bits(probe, place, latency)).sum();
            readings.push((wrong, cost + [0, 1, 4][latency.min(2)], latency, port));
        };
        let probes = |port: &Port| port.sampled.iter().map(|wire| self.probes[wire]).collect::<Vec<usize>>();
        for (cost, port) in &layout.reads {
            let probes = probes(port);
            layout.latencies.iter().for_each(|&latency| read(*cost, port, &probes, latency));
        }
        matched.iter().for_each(|(latency, port)| read(5, port, &probes(port), *latency));
        self.work += trace.len() / stride * self.program.size() + readings.len() * frames * tests[0].answer.len();
        self.tried += 1;
        let protocol = |&(_, _, latency, read): &(u32, Cost, usize, &Port)| Protocol {
            timing: timing.clone(),
            drives: drives.clone(),
            word: layout.word.clone(),
            read: read.clone(),
            latency,
        };
        let right_share =
            |wrong: u32, frames: usize| 1.0 - f64::from(wrong) / (frames * LANES * tests[0].answer.len()) as f64;
        let errors = || tests[0].word.iter().zip(&tests[0].answer).map(|(word, due)| (word ^ due).count_ones()).sum();
        let uncorrected = (self.task.oracle.cases.t > 0).then(errors);
        let closeness = |&(wrong, read_cost, ..): &(u32, Cost, usize, &Port)| {
            let bonus = if wrong == 0 {
                1.0
            } else if Some(wrong) == uncorrected {
                -DOING_NOTHING
            } else {
                0.0
            };
            bonus + right_share(wrong, frames) - PER_COST * f64::from(cost + read_cost)
        };
        let best = readings.iter().min_by(|a, b| closeness(b).total_cmp(&closeness(a)))?;
        let mut best_closeness = closeness(best);
        for reading in readings.iter().filter(|reading| reading.0 == 0).take(4) {
            let protocol = protocol(reading);
            let mut script = protocol.script(self.task.between);
            let taps = script.frame.iter_mut().flat_map(|beat| &mut beat.taps);
            taps.for_each(|tap| tap.probe = self.probes[&protocol.read.sampled[tap.probe]]);
            let answers = trial::answers(&script, &mut Lanes::new(&self.program), tests);
            self.work += tests.len() * timing.len() * self.program.size();
            let pairs = answers.iter().zip(tests).flat_map(|(got, test)| got.iter().zip(&test.answer));
            match pairs.map(|(got, due)| (got ^ due).count_ones()).sum() {
                0 => return Some(protocol),
                wrong => {
                    best_closeness = best_closeness.max(closeness(reading) + right_share(wrong, tests.len()) / 2.0)
                }
            }
        }
        if !layout.is_long_shot {
            let likeliest = readings.iter().min_by_key(|reading| (reading.1, reading.0))?;
            let merits =
                [(best_closeness, best), (right_share(likeliest.0, frames) - f64::from(cost + likeliest.1), likeliest)];
            for ((ranked, kept), (merit, reading)) in self.ranked.iter_mut().zip(KEPT).zip(merits) {
                let place = ranked.partition_point(|entry| entry.0 >= merit);
                if place < kept && ranked.iter().all(|entry| entry.1 != *pick) {
                    ranked.insert(place, (merit, pick.clone(), protocol(reading)));
                    ranked.truncate(kept);
                }
            }
        }
        None
    }

    /// For each digit of the answer, the loose port that comes closest, if no port is picked twice.
    fn matched(&self, layout: &Layout, wrong_bits: impl Fn(usize, usize) -> u32) -> Option<Port> {
        if layout.loose.is_empty() {
            return None;
        }
        let (notation, bits) = (&self.task.notation, self.task.notation.field.bits());
        let all = in_travel_order(self.netlist, layout.loose.clone(), notation);
        let mut free: Vec<_> = layout.loose.iter().zip(all.sampled.chunks(bits)).collect();
        let mut picked = Vec::new();
        for digit in 0..layout.reads[0].1.wires.len() / bits {
            let wrong = |wires: &[Wire]| -> u32 {
                wires.iter().enumerate().map(|(bit, wire)| wrong_bits(self.probes[wire], digit * bits + bit)).sum()
            };
            picked.push(free.remove((0..free.len()).min_by_key(|&i| wrong(free[i].1))?).0.clone());
        }
        Some(in_travel_order(self.netlist, picked, notation))
    }
}

impl Iterator for Search<'_> {
    type Item = Protocol;

    fn next(&mut self) -> Option<Protocol> {
        loop {
            let is_spent = self.work > WORK || self.tried > MOST_WIRINGS || self.deadline.has_passed();
            if is_spent && !self.ranked[0].is_empty() && !self.is_complete() {
                return self.climb();
            }
            let Reverse((_, pick)) = self.queue.pop()?;
            if self.layouts[pick.0].is_long_shot {
                self.long_shots += 1;
                if self.long_shots > LONG_SHOTS {
                    continue;
                }
            }
            // Changing only the ports from the last changed one on reaches each wiring exactly once.
            for wire in pick.1.iter().rposition(|&i| i > 0).unwrap_or(0)..pick.1.len() {
                if pick.1[wire] + 1 < self.layouts[pick.0].choices[wire].len() {
                    let mut next = pick.clone();
                    next.1[wire] += 1;
                    self.offer(next);
                }
            }
            if let Some(protocol) = self.attempt(&pick) {
                return Some(protocol);
            }
        }
    }
}
