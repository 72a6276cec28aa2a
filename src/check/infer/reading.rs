//! Looks for the answers to test words in a trace: on which ports, in what order, and how late.

use std::collections::VecDeque;
use std::sync::Arc;

use super::buses::{Bus, Candidate};
use super::hints::{self, Cost};
use super::probe::{Probe, Trace};
use crate::algebra::{Poly, SplitMix64, minimal_polynomial};
use crate::check::bench::{Batch, Tests};
use crate::check::design::Design;
use crate::check::interface::{Arrangement, Between, Framing, Interface, Port, Signal, Timing};
use crate::check::task::Task;
use crate::logic::{LANES, Value};
use crate::netlist::{self, Netlist, Wire};
use crate::spec::{Answer, Job, Recurrence, Role, Rule};

/// A decoder that is never told to correct gets most digits right, and is no closer for that.
const DOING_NOTHING: f64 = 0.25;

/// Test words with their answers. The first word alone says most about a wiring, unless a word is a single shift.
pub(super) struct Sample {
    pub batches: Vec<Batch>,
    /// Every answer, one after another.
    due: Vec<u64>,
}

impl Sample {
    pub fn new(interface: &Interface) -> Self {
        let job = &interface.task.job;
        let mut random = SplitMix64(1);
        let mut plain = interface.framed(Framing { between: Between::Nothing, ..interface.framing });
        plain.flags.clear();
        plain.task.job = if let Rule::AnyLength(_) = job.rule {
            Arc::new(Job { rule: Rule::Block, ..(**job).clone() })
        } else {
            job.clone()
        };
        let mut streams = Tests::random(&plain, if interface.task.is_endless() { 3 } else { 1 }, &mut random).streams;
        // The first two lanes differ only in the last digit, which shows when that digit arrives.
        streams[1] = streams[0].clone();
        streams[1][0].message.last_mut().into_iter().for_each(|digit| *digit = job.cases.field.add(*digit, 1));
        let mut batches = Tests::new(&plain, streams).batches;
        if let Some(reference) = &interface.task.reference {
            let mut state = reference.start();
            batches.iter_mut().for_each(|batch| batch.answer = reference.answer(&batch.word, &mut state, &mut 0));
        }
        let answer = |batch: &Batch| match job.is_flag() {
            true => vec![batch.answer.iter().fold(0, |any, bit| any | bit)],
            false => batch.answer.clone(),
        };
        Self { due: batches.iter().flat_map(answer).collect(), batches }
    }
}

/// A port, read at some latency.
pub(super) struct Reading {
    pub port: Port,
    pub latency: usize,
    /// Beyond that of the likeliest port.
    pub cost: Cost,
    /// The share of bits that are right, less a penalty where that is only because nothing is done.
    pub score: f64,
    pub is_right: bool,
    /// The task with the design's own first state, where it may choose one.
    pub task: Option<Task>,
}

/// A digit that is always inverted is nearly right.
fn distance(got: u64, due: u64) -> u32 {
    let wrong = (got ^ due).count_ones();
    wrong.min(LANES as u32 + 4 - wrong)
}

pub(super) struct Reader<'a> {
    pub netlist: &'a Netlist,
    pub probe: &'a Probe,
    pub interface: &'a Interface,
    pub sample: &'a Sample,
    pub trace: &'a Trace,
    pub latencies: std::ops::RangeInclusive<usize>,
    /// The row of each beat of the answers, before any latency.
    beats: Vec<usize>,
    /// Bits compared so far.
    pub work: std::cell::Cell<usize>,
}

impl<'a> Reader<'a> {
    pub fn new(
        design: &Design<'a>,
        probe: &'a Probe,
        interface: &'a Interface,
        sample: &'a Sample,
        trace: &'a Trace,
        latencies: std::ops::RangeInclusive<usize>,
    ) -> Self {
        let timing = Timing::of_cases(interface);
        let row = |frame: usize, shift: usize| {
            let last = shift.min(timing.body - 1);
            trace.rows_of[frame * timing.body + last] + shift - last
        };
        let frames = 0..sample.batches.len();
        let beats: Vec<usize> =
            frames.flat_map(|frame| timing.answer.iter().map(move |beat| row(frame, beat.shift))).collect();
        // Nothing new comes after a steady trace's last row.
        let last = if trace.is_steady { trace.rows().saturating_sub(beats[0]) } else { usize::MAX };
        let latencies = *latencies.start()..=last.clamp(*latencies.start(), *latencies.end());
        Self { netlist: design.netlist, probe, interface, sample, trace, latencies, beats, work: 0.into() }
    }

    /// What stands for bit `bit` of the answers.
    #[inline]
    fn got(&self, port: &Port, latency: usize, bit: usize) -> u64 {
        let width = port.sampled.len();
        // Most ports have one wire, and a division would cost more than all the rest.
        let (beat, wire) = if width == 1 { (bit, 0) } else { (bit / width, bit % width) };
        let beat = if port.is_reversed { self.beats.len() - 1 - beat } else { beat };
        self.trace.at(self.beats[beat] + latency, self.probe.column(port.sampled[wire])).inverted_if(port.is_inverted)
    }

    fn wrong(&self, port: &Port, latency: usize, bits: impl Iterator<Item = usize>) -> u32 {
        let is_flag = self.interface.task.job.is_flag();
        let distance = |bit: usize| {
            self.work.set(self.work.get() + 8);
            let (got, due) = (self.got(port, latency, bit), self.sample.due[bit]);
            if is_flag { (got ^ due).count_ones() } else { distance(got, due) }
        };
        bits.map(distance).sum()
    }

    fn reading(&self, read: &Candidate, latency: usize, wrong: u32, bits: usize) -> Reading {
        let cost = read.cost + [0, 1, 4][latency.min(2)];
        let score = 1.0 - f64::from(wrong) / (LANES * bits) as f64;
        Reading { port: read.port.clone(), latency, cost, score, is_right: wrong == 0, task: None }
    }

    /// A port at the two likeliest latencies, at its best, and at the first few at which it is right.
    pub fn readings(&self, read: &Candidate) -> Vec<Reading> {
        const SKIMMED: usize = 6;
        if let Rule::Recurrence(recurrence) = &self.interface.task.job.rule {
            return self.of_recurrence(read, recurrence).into_iter().collect();
        }
        let (job, due) = (&self.interface.task.job, &self.sample.due);
        let skimmed = || {
            (0..due.len()).filter(|&bit| bit < SKIMMED).chain(SKIMMED.max(due.len().saturating_sub(SKIMMED))..due.len())
        };
        let counts: Vec<(u32, usize)> =
            self.latencies.clone().map(|latency| (self.wrong(&read.port, latency, skimmed()), latency)).collect();
        let best = counts.iter().min().copied();
        let likely = counts.iter().filter(|&&count| count.1 < 2 || Some(count) == best);
        let mut latencies: Vec<usize> =
            likely.chain(counts.iter().filter(|count| count.0 == 0).take(3)).map(|count| count.1).collect();
        latencies.sort_unstable();
        latencies.dedup();
        let word = &self.sample.batches[0].word;
        let uncorrected = (job.cases.t > 0).then(|| word.iter().zip(due).map(|(&got, &due)| distance(got, due)).sum());
        let reading = |latency: usize| {
            let wrong = self.wrong(&read.port, latency, 0..due.len());
            let mut reading = self.reading(read, latency, wrong, due.len());
            reading.score -= DOING_NOTHING * f64::from(wrong > 0 && Some(wrong) == uncorrected);
            reading
        };
        latencies
            .into_iter()
            .filter(|&latency| !self.goes_on(&read.port, latency) && !self.passes_by(&read.port, latency))
            .map(reading)
            .collect()
    }

    /// Whether a register only passes through the answer, some shifts after the word is in. One that runs on shows
    /// every multiple of its remainder by X, so that means nothing, unless a flag says when to look. A CRC register
    /// that is fed from the left is meant to run on for as many shifts as it has stages.
    fn passes_by(&self, port: &Port, latency: usize) -> bool {
        let job = &self.interface.task.job;
        let is_register =
            self.interface.is_read_at_once() && !self.interface.is_parallel() && !job.is_flag() && job.cases.t == 0;
        if !is_register
            || latency < 2
            || self.latencies.start() == self.latencies.end()
            || self.interface.task.is_endless()
        {
            return false;
        }
        let at = |latency: usize| {
            port.sampled.iter().map(move |&wire| self.trace.at(self.beats[0] + latency, self.probe.column(wire)))
        };
        let is_held = at(latency).eq(at(latency + 1));
        let has_arrived = at(latency - 1).any(|lanes| (lanes ^ lanes >> 1) & 1 == 1);
        let flushing = port.wires.len() / self.interface.word_width().max(1);
        let is_flushed = job.answer == Some(Answer::Parity)
            && !job.role.is_some_and(Role::is_syndrome)
            && (flushing..flushing + 3).contains(&latency);
        let is_told = self.netlist.outputs.iter().any(|output| hints::says(&output.name, &[hints::VALID, hints::DONE]));
        has_arrived && !is_held && !is_flushed && !is_told
    }

    /// Whether more data follows a serial message on its port, which is then meant to carry the whole codeword.
    fn goes_on(&self, port: &Port, latency: usize) -> bool {
        let is_serial_message = self.interface.task.job.answer == Some(Answer::Message) && self.beats.len() > 1;
        let is_told = || self.netlist.outputs.iter().any(|output| hints::VALID.is_in(&output.name));
        let last = self.beats[self.beats.len() - 1] + latency;
        let is_new = |&wire: &Wire| {
            let [last, next] = [last, last + 1].map(|row| self.trace.at(row, self.probe.column(wire)));
            next != last && next != 0 && next != u64::MAX
        };
        is_serial_message && port.sampled.iter().any(is_new) && !is_told()
    }

    /// At the first latency at which it obeys the recurrence, or else at that at which it comes closest.
    fn of_recurrence(&self, read: &Candidate, recurrence: &Recurrence) -> Option<Reading> {
        let job = &self.interface.task.job;
        let (span, width) = (recurrence.span(), read.port.wires.len());
        let is_lfsr = job.role == Some(Role::Lfsr);
        let at = |latency: usize| {
            self.work.set(self.work.get() + self.sample.due.len() * (16 + 4 * recurrence.delays.len()));
            let got: Vec<u64> = (0..self.sample.due.len()).map(|bit| self.got(&read.port, latency, bit)).collect();
            let mut past = VecDeque::new();
            let rests: Vec<u64> =
                self.sample.due.iter().zip(&got).map(|(x, y)| recurrence.step(&mut past, x, y) ^ y).collect();
            let inversions: Vec<bool> =
                rests[rests.len() - width..].iter().map(|rest| is_lfsr && rest & 1 == 1).collect();
            let mut wrong: u32 =
                (span..rests.len()).map(|bit| rests[bit].inverted_if(inversions[bit % width]).count_ones()).sum();
            let mut opening: Option<Vec<bool>> = Some(rests[..span].iter().map(|rest| rest & 1 == 1).collect());
            let unsteady: u32 = rests[..span].iter().map(|rest| rest.inverted_if(rest & 1 == 1).count_ones()).sum();
            // A descrambler's first digits mean nothing until it has synchronised, so it may hold them back.
            if self.interface.has(Signal::Any) || unsteady > 0 && recurrence.memory == crate::spec::Memory::Input {
                opening = None;
            } else {
                wrong += unsteady;
            }
            if wrong == 0 && self.is_degenerate(recurrence, &got, width) {
                // No state of the whole register gives this, so it is held to one that does.
                opening = Some((0..span).map(|bit| (rests[bit] & 1 == 1) ^ (bit == 0)).collect());
                wrong = (LANES * rests.len() / 2) as u32;
            }
            let rule = Rule::Recurrence(Recurrence { opening, inversions, ..recurrence.clone() });
            let task = Task { job: Arc::new(Job { rule, ..(**job).clone() }), ..self.interface.task.clone() };
            Reading { task: Some(task), ..self.reading(read, latency, wrong, rests.len()) }
        };
        let mut best: Option<Reading> = None;
        for reading in self.latencies.clone().map(at) {
            if reading.is_right {
                return Some(reading);
            }
            best = Some(best.take().filter(|best| best.score + 0.05 >= reading.score).unwrap_or(reading));
        }
        best
    }

    /// Whether an LFSR's sequence obeys the recurrence only because it obeys a shorter one, as zeros do.
    fn is_degenerate(&self, recurrence: &Recurrence, got: &[u64], width: usize) -> bool {
        let job = &self.interface.task.job;
        if job.role != Some(Role::Lfsr) && recurrence.memory != crate::spec::Memory::Difference {
            return false;
        }
        let stride = if recurrence.delays.iter().all(|delay| delay % width == 0) { width } else { 1 };
        let degree = recurrence.span() / stride;
        let is_whole = |wire: usize, lane: usize| {
            let own = got.iter().zip(&self.sample.due).skip(wire).step_by(stride).take(2 * degree + 16);
            let found = minimal_polynomial(&own.map(|(y, x)| (y ^ x) >> lane & 1 == 1).collect::<Vec<_>>());
            found.degree() >= degree && found.coefficient(0) == 1 && found != Poly::binary(3) || degree == 1
        };
        !(0..stride).all(|wire| (0..8).any(|lane| is_whole(wire, lane)))
    }

    /// A port put together from several: for each bit of the answer, the wire that comes closest. A bus that is used
    /// must be used whole, but for constant wires, and in its own order or the mirrored one.
    pub fn gathered(&self, buses: &[Bus], width: usize, latency: usize) -> Option<Port> {
        let notation = &self.interface.task.notation;
        let digit = notation.field.bits();
        let all: Vec<netlist::Signal> = buses.iter().flat_map(|bus| bus.members(self.netlist)).collect();
        let owners: Vec<usize> = buses
            .iter()
            .enumerate()
            .flat_map(|(i, bus)| bus.members(self.netlist).into_iter().map(move |_| i))
            .collect();
        let size = all.iter().map(|member| member.width).max().filter(|&size| width.is_multiple_of(size))?;
        let sampled = |member: &netlist::Signal| {
            Port::of(self.netlist, std::slice::from_ref(member), &crate::algebra::Notation::default()).sampled
        };
        let values = |member: &netlist::Signal| -> Vec<u64> {
            let wires = sampled(member);
            let at = |row: &usize| {
                wires
                    .iter()
                    .rev()
                    .map(|&wire| self.trace.at(row + latency, self.probe.column(wire)))
                    .collect::<Vec<_>>()
            };
            self.beats.iter().take(8).flat_map(at).collect()
        };
        let values: Vec<Vec<u64>> = all.iter().map(values).collect();
        // Places count from the lowest power, and the answer's bits in travel order.
        let due = |place: usize| -> Vec<u64> {
            let low_first = self.interface.task.job.low_first_out;
            let bit = |i: usize| if low_first { i } else { width - (i / digit + 1) * digit + i % digit };
            let beats = 0..self.beats.len().min(8);
            beats
                .flat_map(|beat| {
                    (place * size..(place + 1) * size).map(move |i| self.sample.due[beat * width + bit(i)])
                })
                .collect()
        };
        self.work.set(self.work.get() + all.len() * (width + 200) * self.beats.len().min(8));
        let is_constant = |member: usize| values[member].iter().all(|&lanes| lanes == 0 || lanes == u64::MAX);
        let mut picks: Vec<Option<usize>> = vec![None; width / size];
        let mut is_taken: Vec<bool> = all.iter().map(|member| member.width != size).collect();
        for most in [0, LANES as u32 / 4] {
            for place in 0..picks.len() {
                let due = due(place);
                let wrong = |&member: &usize| {
                    values[member].iter().zip(&due).map(|(&got, &due)| distance(got, due)).sum::<u32>()
                };
                let is_new = |member: usize| !picks.iter().flatten().any(|&pick| owners[pick] == owners[member]);
                let near = (0..all.len()).filter(|member| {
                    picks[place].is_none() && !is_taken[*member] && wrong(member) <= most * due.len() as u32
                });
                if let Some(member) = near.min_by_key(|&member| (wrong(&member), is_new(member))) {
                    picks[place] = Some(member);
                    is_taken[member] = true;
                }
            }
        }
        if 2 * picks.iter().flatten().count() < picks.len() {
            return None;
        }
        let is_used = |bus: usize, picks: &[Option<usize>]| picks.iter().flatten().any(|&pick| owners[pick] == bus);
        let mut spare: Vec<usize> = (0..all.len()).filter(|&member| !is_taken[member]).collect();
        spare.sort_by_cached_key(|&member| {
            (!is_used(owners[member], &picks), hints::is_named_flag(&all[member].name), is_constant(member))
        });
        let mut spare = spare.into_iter();
        let picks: Vec<usize> = picks.iter().map(|pick| pick.or_else(|| spare.next())).collect::<Option<_>>()?;
        let is_in_order = |bus: usize| {
            let own: Vec<usize> = picks.iter().copied().filter(|&pick| owners[pick] == bus).collect();
            let is_whole =
                (0..all.len()).all(|member| owners[member] != bus || own.contains(&member) || is_constant(member));
            own.is_empty() || is_whole && (own.is_sorted() || own.iter().rev().is_sorted())
        };
        (0..buses.len()).all(is_in_order).then(|| {
            let members: Vec<&netlist::Signal> = picks.iter().map(|&pick| &all[pick]).collect();
            Port::of(self.netlist, &whole_signals(buses, &members), notation)
                .low_first_if(self.interface.task.job.low_first_out)
        })
    }

    /// Whether every bit of the answer is on some output at some time, however they are arranged.
    pub fn has_every_bit(&self) -> bool {
        let columns = self.probe.graph.outputs.len();
        let seen: foldhash::HashSet<u64> =
            (0..self.trace.rows()).flat_map(|row| (0..columns).map(move |column| self.trace.at(row, column))).collect();
        self.sample.due.iter().all(|bit| seen.contains(bit))
    }
}

/// The same wires, with each signal that stands whole among them under its own name.
fn whole_signals(buses: &[Bus], members: &[&netlist::Signal]) -> Vec<netlist::Signal> {
    let wires: Vec<Wire> = members.iter().flat_map(|member| member.wires.iter().copied()).collect();
    let wide = buses.iter().flat_map(|bus| &bus.signals).filter(|signal| signal.nets.len() > 1);
    let known: Vec<netlist::Signal> =
        wide.flat_map(|signal| [signal.clone(), Arrangement::Mirrored.of(signal)]).collect();
    let mut signals = Vec::new();
    let mut done = 0;
    while let Some(&member) = members.get(done) {
        let signal =
            known.iter().find(|signal| wires[done * member.width..].starts_with(&signal.wires)).unwrap_or(member);
        done += signal.nets.len();
        signals.push(signal.clone());
    }
    signals
}
