//! Tries wirings on test words, the likeliest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::hints::Cost;
use super::layouts::{Layout, layouts};
use super::tester::{Reading, Tester};
use super::{Drive, Protocol};
use crate::check::Options;
use crate::check::budget::Deadline;
use crate::check::task::Task;
use crate::check::trial::Batch;
use crate::diagnostic::Result;
use crate::netlist::Netlist;

/// Gate evaluations that the search may take.
const WORK: usize = 3_000_000_000;
const MOST_WIRINGS: usize = 300_000;
const LONG_SHOTS: usize = 300;
/// The share of right digits that one unit of cost is worth.
const PER_COST: f64 = 0.02;
/// How many wirings are kept for their closeness, and how many more for their names alone.
const KEPT: [usize; 2] = [3, 4];

/// A layout, and the index of a choice for each input wire.
type Pick = (usize, Vec<usize>);

/// Gives the wirings under which a design passes the tests, and remembers those under which it comes closest.
pub(in crate::check) struct Search<'a> {
    layouts: Vec<Layout>,
    tester: Tester<'a>,
    queue: BinaryHeap<Reverse<(Cost, Pick)>>,
    /// The best by closeness, and the best by cost.
    ranked: [Vec<(f64, Pick, Protocol)>; 2],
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
        let (tester, (queue, ranked)) = (Tester::new(netlist, task, tests, &layouts), Default::default());
        let mut search = Self { layouts, tester, queue, ranked, long_shots: 0, tried: 0, deadline };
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

    /// Gives the wiring if it passes every test, and otherwise ranks it.
    fn attempt(&mut self, pick: &Pick) -> Option<Protocol> {
        const MOST_STREAMED: usize = 4;
        let (layout, cost) = (&self.layouts[pick.0], self.cost(pick));
        let drives: Vec<Drive> = layout.choices.iter().zip(&pick.1).map(|(choices, &i)| choices[i].1).collect();
        let readings = self.tester.readings(layout, &drives);
        self.tried += 1;
        let protocol = |reading: &Reading| Protocol {
            timing: layout.timing.clone(),
            drives: drives.clone(),
            word: layout.word.clone(),
            read: reading.port.clone(),
            latency: reading.latency,
        };
        // Being right on single words beats any share, and among those the streams decide.
        let closeness = |it: &Reading| f64::from(it.is_right) + it.score - PER_COST * f64::from(cost + it.cost);
        let mut in_streams: f64 = 0.0;
        for right in readings.iter().filter(|reading| reading.is_right).take(MOST_STREAMED).map(protocol) {
            let Some(share) = self.tester.falls_short(&right) else { return Some(right) };
            in_streams = in_streams.max(share);
        }
        let merits: [&dyn Fn(&Reading) -> f64; 2] =
            [&|it| closeness(it) + in_streams / 2.0, &|it| it.score - f64::from(cost + it.cost)];
        for ((ranked, kept), merit) in self.ranked.iter_mut().zip(KEPT).zip(merits).filter(|_| !layout.is_long_shot) {
            let best = readings.iter().min_by(|a, b| merit(b).total_cmp(&merit(a)))?;
            let place = ranked.partition_point(|entry| entry.0 >= merit(best));
            if place < kept && ranked.iter().all(|entry| entry.1 != *pick) {
                ranked.insert(place, (merit(best), pick.clone(), protocol(best)));
                ranked.truncate(kept);
            }
        }
        None
    }
}

impl Iterator for Search<'_> {
    type Item = Protocol;

    fn next(&mut self) -> Option<Protocol> {
        loop {
            let is_spent = self.tester.work > WORK || self.tried > MOST_WIRINGS || self.deadline.has_passed();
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
