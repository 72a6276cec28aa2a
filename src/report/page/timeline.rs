//! The shifts that the page steps through, with the words left open so that their digits can be changed.

use serde::Serialize;

use super::Counterexample;
use super::data::numbers;
use crate::algebra::Symbol;
use crate::diagnostic::Result;
use crate::kinds::{Outcome, Plan};
use crate::netlist::{Netlist, Wire};

use crate::sim::{Engine, Feed};
use crate::simulation::Simulation;

/// `script/data.js` describes each field.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Timeline {
    shifts: Vec<Shift>,
    trips: Vec<Trip>,
    pub by_hand: bool,
    pub opens_at: u64,
    pub practice: bool,
}

#[derive(Serialize)]
struct Shift {
    number: u64,
    phase: String,
    inputs: Vec<usize>,
    trip: usize,
    meaning: Vec<String>,
}

#[derive(Default, Serialize)]
struct Trip {
    word: Vec<Symbol>,
    entries: Vec<usize>,
    answer: Vec<(usize, Vec<u32>)>,
    expected: Vec<Symbol>,
    ends: usize,
    sentence: String,
}

pub(super) fn feed(feed: Feed) -> usize {
    match feed {
        Feed::Level(level) => level.into(),
        Feed::Word { bit, inverted } => 2 + 2 * bit + usize::from(inverted),
    }
}

impl Timeline {
    /// No shifts, only the switches.
    pub fn by_hand() -> Self {
        Self { by_hand: true, ..Self::default() }
    }

    /// The frames, back to back.
    pub fn of_frames(simulation: &Simulation) -> Result<Self> {
        let Simulation { netlist, frames, .. } = simulation;
        super::check_size(netlist, simulation.shifts())?;
        let mut timeline = Self::default();
        let mut engine = Engine::new(netlist);
        let mut bits_in = 0;
        let scheduled = netlist.scheduled_shifts();
        for frame in frames {
            let start = timeline.shifts.len();
            let mut trip = Trip { word: frame.word().to_vec(), ..Trip::default() };
            let mut explainer = simulation.explainer(frame).leaving_blanks();
            let cycles = frame.cycles(netlist);
            let following = |&input: &Feed| match input {
                Feed::Word { bit, inverted } => feed(Feed::Word { bit: bits_in + bit, inverted }),
                level => feed(level),
            };
            let outcome = Outcome::of(simulation, frame, &mut engine, |step, settled| {
                let now = start + step.shift as usize;
                let meaning = if simulation.plan.is_some() { explainer.explain(step, settled) } else { String::new() };
                timeline.shifts.push(Shift {
                    number: step.shift,
                    phase: step.phase_name().into(),
                    inputs: cycles[step.shift as usize - 1].inputs.iter().map(following).collect(),
                    trip: timeline.trips.len(),
                    meaning: meaning.split_terminator('\0').map(String::from).collect(),
                });
                trip.entries.resize(step.digits_in, now);
                let writes = step.phase.iter().flat_map(|(_, phase)| &phase.writes);
                trip.answer.extend(writes.map(|&net| (now, numbers(netlist.bits(net)))));
                Ok(())
            })?;
            let end = timeline.shifts.len();
            let is_whole = (1..=frame.shifts()).contains(&scheduled);
            if !frame.writes() {
                trip.answer = held(netlist, frame.word_in().map_or(end, |shift| start + shift as usize));
            }
            if let Some(seed) = simulation.plan.as_ref().and_then(Plan::seed) {
                (trip.word, trip.entries) = (seed.iter().rev().copied().collect(), vec![0; seed.len()]);
            }
            // The digits of a frame that is cut short never go in.
            trip.entries.resize(trip.word.len(), end + 1);
            bits_in += trip.word.len() * simulation.notation.field.bits();
            let ends = if is_whole { start + scheduled as usize } else { end };
            timeline.trips.push(Trip { ends, sentence: outcome.sentence, ..trip });
        }
        Ok(timeline)
    }

    pub fn of_counterexample(case: &Counterexample<'_>) -> Result<Self> {
        super::check_size(case.netlist, case.cycles.len() as u64)?;
        let width = case.notation.field.bits();
        let symbol = |bits: &[bool]| bits.iter().rev().fold(0, |symbol, &bit| symbol << 1 | Symbol::from(bit));
        let word: Vec<Symbol> = case.bits.chunks(width).map(symbol).collect();
        let (mut entries, mut answer, mut shifts) = (vec![case.cycles.len() + 1; word.len()], Vec::new(), Vec::new());
        for ((phase, cycle), now) in case.cycles.iter().zip(1..) {
            for input in &cycle.inputs {
                if let Feed::Word { bit, .. } = input {
                    entries[bit / width] = entries[bit / width].min(now);
                }
            }
            answer.extend(cycle.read.chunks(width).map(|digit| (now, numbers(digit))));
            let inputs = cycle.inputs.iter().copied().map(feed).collect();
            shifts.push(Shift {
                number: case.numbers[now - 1] as u64,
                phase: phase.clone(),
                inputs,
                trip: 0,
                meaning: Vec::new(),
            });
        }
        let words = case.words.max(1);
        let trip = |t: usize| {
            let share = |length: usize| t * length / words..(t + 1) * length / words;
            let answered = share(answer.len());
            Trip {
                word: word[share(word.len())].to_vec(),
                entries: entries[share(word.len())].to_vec(),
                expected: case.expected.iter().copied().take(answered.end).skip(answered.start).collect(),
                answer: answer[answered].to_vec(),
                ends: shifts.len(),
                sentence: String::new(),
            }
        };
        Ok(Self { trips: (0..words).map(trip).collect(), shifts, ..Self::default() })
    }
}

/// The first register after a shift, in travel order: the answer where no phase writes one.
fn held(netlist: &Netlist, shift: usize) -> Vec<(usize, Vec<u32>)> {
    let loaded = |digit: &[Wire]| digit.iter().filter_map(|&wire| Some(netlist.flop(wire)?.d.0)).collect();
    let digits = netlist.registers.iter().take(1).flat_map(|register| register.digits().rev());
    digits.map(|digit| (shift, loaded(digit))).collect()
}
