//! Tries wirings on single test words, the likeliest first.

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use super::buses::{Bus, Candidate, buses};
use super::hints::Cost;
use super::layouts::{Pick, Teacher, Wirings, layouts, readable};
use super::probe::Probe;
use super::reading::{Reader, Reading, Sample};
use crate::check::Options;
use crate::check::budget::Budget;
use crate::check::design::Design;
use crate::check::interface::{Given, Interface, Port, Timing};
use crate::diagnostic::Result;
use crate::spec::{Answer, Job, Role};

/// The share of right digits that one unit of cost is worth.
const PER_COST: f64 = 0.02;
/// How many wirings are kept for their closeness, and how many more for their names alone.
const KEPT: [usize; 2] = [3, 4];

/// A wiring under which a design is wrong on single words.
#[derive(Clone)]
pub(in crate::check) struct Closest {
    pub interface: Interface,
    /// The share of the answer's bits that are right.
    pub score: f64,
    /// Whether all of the answer shows on the outputs all the same, somewhere and at some time.
    pub has_every_bit: bool,
    merit: f64,
    pick: Pick,
}

impl Closest {
    /// A wrong guess at the ports gets about half of an answer's bits right.
    pub const CLOSE: f64 = 0.7;
}

/// Gives the wirings under which a design gets single words right, and remembers those under which it comes closest.
pub(in crate::check) struct Search<'a> {
    design: &'a Design<'a>,
    options: &'a Options,
    wirings: Wirings,
    probe: Probe,
    outputs: Vec<Bus>,
    samples: HashMap<*const Job, Rc<Sample>>,
    found: VecDeque<Interface>,
    /// The best by closeness, and the best by cost.
    ranked: [Vec<Closest>; 2],
    pub tried: usize,
    has_skipped: bool,
    pub budget: Budget,
    /// For the jobs that cover the whole role, so that some is left for the others.
    first_half: Budget,
    /// For going through the wirings in order, so that some is left for climbing.
    in_order: Budget,
}

impl<'a> Search<'a> {
    pub fn new(
        design: &'a Design<'a>,
        teacher: &Teacher<'_>,
        options: &'a Options,
        given: &Given<'_>,
        budget: Budget,
    ) -> Result<Self> {
        let layouts = layouts(design, teacher, options, given)?;
        let readable = readable(design.netlist, teacher);
        let mut watched = Port::of(design.netlist, readable, &crate::algebra::Notation::default()).sampled;
        watched.extend(layouts.iter().flat_map(|layout| layout.reads.iter()).flat_map(|read| &read.port.sampled));
        watched.extend(given.flags.iter().map(|flag| flag.wire));
        Ok(Self {
            design,
            options,
            probe: Probe::new(design, watched),
            wirings: Wirings::new(layouts),
            outputs: buses(readable),
            samples: HashMap::default(),
            found: VecDeque::new(),
            ranked: Default::default(),
            tried: 0,
            has_skipped: false,
            first_half: budget.part(2),
            in_order: budget.all_but_part(8),
            budget,
        })
    }

    /// Whether every wiring has been tried.
    pub fn is_complete(&self) -> bool {
        self.wirings.is_empty() && !self.has_skipped
    }

    /// The closest first.
    pub fn closest(self) -> Vec<Closest> {
        let [mut closest, likeliest] = self.ranked;
        for entry in likeliest {
            let is_same = |it: &Closest| {
                it.pick == entry.pick
                    && it.interface.latency == entry.interface.latency
                    && it.interface.read.names == entry.interface.read.names
            };
            if !closest.iter().any(is_same) {
                closest.push(entry);
            }
        }
        closest
    }

    /// Changes one control at a time for as long as that brings the design closer.
    fn climb(&mut self) {
        let allowed = self.budget.clone();
        while let Some(Closest { merit, pick, .. }) = self.ranked[0].first().cloned() {
            let controls = self.wirings.layouts[pick.layout].controls.clone();
            for (i, control) in controls.iter().enumerate() {
                for choice in (0..control.choices.len()).take_while(|_| !allowed.is_spent()) {
                    let mut changed = pick.clone();
                    changed.choices[i] = choice;
                    self.attempt(&changed);
                }
            }
            if !self.found.is_empty() || self.ranked[0][0].merit <= merit {
                return;
            }
        }
    }

    /// The latencies that are worth a look.
    fn latencies(&self, interface: &Interface) -> std::ops::RangeInclusive<usize> {
        let job = &interface.task.job;
        let longest = match self.options.latency {
            Some(latency) => return latency..=latency,
            None if interface.task.followed().is_some() || !self.design.has_storage() => 0,
            // A register that collects an LFSR's digits must first fill.
            None if job.role == Some(Role::Lfsr) => 3 + job.answer_bits().min(32),
            None if job.is_endless() => 8,
            // Survivors are often several times as long as a word.
            None if job.role == Some(Role::Viterbi) => 4 * Timing::of_cases(interface).len(),
            None if interface.framing.idle == 0 => Timing::of_cases(interface).len() + 2,
            // A machine that takes a word whole may go through it digit by digit, and several times.
            None => {
                40 + (4 * (job.word_bits() + job.answer_bits()) / job.cases.field.bits())
                    .min(2 * self.probe.graph.init.len().pow(2).min(1 << 13))
            }
        };
        0..=longest
    }

    /// Queues the readings that are right, and ranks the rest.
    fn attempt(&mut self, pick: &Pick) {
        self.tried += 1;
        let cost = self.wirings.cost(pick);
        self.wirings.wired(pick);
        let layout = &self.wirings.layouts[pick.layout];
        let interface = &layout.interface;
        let latencies = self.latencies(interface);
        let sample = self
            .samples
            .entry(Arc::as_ptr(&interface.task.job))
            .or_insert_with(|| Rc::new(Sample::new(interface)))
            .clone();
        let words: Vec<&[u64]> = sample.batches.iter().map(|batch| &batch.word[..]).collect();
        let timing = Timing::of_cases(interface);
        let after = timing.answer_end().saturating_sub(timing.body) + latencies.end() + 2;
        let Some(trace) = self.probe.run(interface, &words, after, &self.budget) else { return };
        let reader = Reader::new(self.design, &self.probe, interface, &sample, &trace, latencies);
        let least = layout.reads.first().map_or(0, |read| read.cost);
        let mut readings: Vec<Reading> = layout.reads.iter().flat_map(|read| reader.readings(read)).collect();
        readings.iter_mut().for_each(|reading| reading.cost -= least);
        if layout.may_gather && !readings.iter().any(|reading| reading.is_right) {
            let (first, last) = (*reader.latencies.start(), *reader.latencies.end());
            let mut ports: Vec<Port> = Vec::new();
            for latency in
                (first..=last).filter(|&latency| latency < first + 3 || latency == last || latency == trace.rows() / 2)
            {
                let port = reader.gathered(&self.outputs, interface.read.wires.len(), latency);
                ports.extend(port.filter(|port| ports.iter().all(|earlier| earlier.wires != port.wires)));
            }
            readings.extend(ports.into_iter().flat_map(|port| reader.readings(&Candidate { cost: 1, port })));
        }
        self.budget.spend(reader.work.get() + 400 * readings.len());
        let read = |reading: &Reading| Interface {
            task: reading.task.clone().unwrap_or_else(|| interface.task.clone()),
            read: reading.port.clone(),
            latency: reading.latency,
            ..interface.clone()
        };
        readings.sort_by_key(|reading| reading.cost);
        self.found.extend(readings.iter().filter(|reading| reading.is_right).take(4).map(read));
        let handicap = handicap(interface);
        let total = |reading: &Reading| f64::from(cost + reading.cost + handicap);
        let merits: [&dyn Fn(&Reading) -> f64; 2] = [&|it| it.score - PER_COST * total(it), &|it| it.score - total(it)];
        for ((ranked, kept), merit) in self.ranked.iter_mut().zip(KEPT).zip(merits) {
            let Some(best) = readings.iter().min_by(|a, b| merit(b).total_cmp(&merit(a))) else { return };
            let place = ranked.partition_point(|entry| entry.merit >= merit(best));
            if place < kept && ranked.iter().all(|entry| entry.pick != *pick) {
                let has_every_bit = reader.has_every_bit();
                let closest = Closest {
                    interface: read(best),
                    score: best.score,
                    has_every_bit,
                    merit: merit(best),
                    pick: pick.clone(),
                };
                ranked.insert(place, closest);
                ranked.truncate(kept);
            }
        }
    }
}

/// Each of these makes it easier for a wrong design to come close by chance.
fn handicap(interface: &Interface) -> Cost {
    let job = &interface.task.job;
    let is_part = job.role == Some(Role::Decoder) && job.answer != Some(Answer::Codeword) && !interface.is_parallel();
    let eases = [job.shortfall.is_some(), interface.framing.wait > 0, is_part];
    eases.into_iter().map(|is_eased| 8 * Cost::from(is_eased)).sum()
}

impl Iterator for Search<'_> {
    type Item = Interface;

    fn next(&mut self) -> Option<Interface> {
        while self.found.is_empty() {
            if self.first_half.is_spent() && !self.has_skipped && self.tried.is_multiple_of(64) {
                self.has_skipped = self.wirings.skip_to_shortfalls();
            }
            if (self.in_order.is_spent() || self.budget.is_spent()) && self.tried > 0 && !self.wirings.is_empty() {
                self.climb();
                self.has_skipped = true;
                self.wirings = Wirings::new(Vec::new());
                break;
            }
            let pick = self.wirings.next()?;
            self.attempt(&pick);
        }
        self.found.pop_front()
    }
}
