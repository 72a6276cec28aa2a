//! Another circuit as the teacher's side.

use super::script::{Beat, Script, Tap, apply};
use super::task::Followed;
use super::wiring::{Port, bit_names, is_named_reset};
use crate::algebra::{Field, Notation, Order, SplitMix64};
use crate::diagnostic::{Diagnostic, Limit, Result};
use crate::netlist::{Netlist, Wire};
use crate::sim::fast::{Lanes, Program};
use crate::sim::{Cue, Feed, Frame};
use crate::spec::{Cases, Map, Phase};

const FRAME_SIZE: Limit = Limit {
    name: "compared frame size",
    most: 1_000_000,
    fix: "the limit counts a word's shifts times the circuit's ports; use a shorter code",
};

pub(super) struct Reference {
    pub script: Script,
    pub cases: Cases,
    pub notation: Notation,
    pub phases: Vec<Phase>,
    pub followed: Option<Followed>,
}

fn script(opening: Option<Vec<Feed>>, cues: Vec<Cue>) -> Script {
    let mut watched: Vec<Wire> = cues.iter().flat_map(|cue| cue.read.iter().copied()).collect();
    watched.sort_unstable();
    watched.dedup();
    let mut bits = 0..;
    let mut beat = |cue: Cue| {
        let tap = |(wire, bit)| Tap { probe: watched.partition_point(|other| other < wire), bit, lag: 0 };
        Beat { taps: cue.read.iter().zip(&mut bits).map(tap).collect(), feeds: cue.inputs }
    };
    Script {
        opening: opening.into_iter().collect(),
        frame: cues.into_iter().map(&mut beat).collect(),
        watched,
        restarts: false,
    }
}

impl Reference {
    /// A schedule that reads a word says what the phases are. Without one, every input is free in every shift.
    pub fn new(reference: &Netlist, design: &Netlist, order: Option<Order>) -> Result<Self> {
        if reference.outputs.is_empty() && reference.registers.is_empty() {
            return Err(Diagnostic::error(
                "the reference has no output and no register, so there is nothing to compare",
            )
            .at(reference.circuit().place.clone())
            .help("give it an output"));
        }
        if reference.schedule.iter().any(|phase| phase.shifts > 0 && !phase.reads.is_empty()) {
            Self::scheduled(reference, order)
        } else {
            Self::free(reference, design)
        }
    }

    fn of(script: Script, notation: Notation, phases: Vec<Phase>, followed: Option<Followed>) -> Self {
        let total = |each: fn(&Phase) -> usize| phases.iter().map(|phase| phase.shifts * each(phase)).sum();
        let (word, answer) = (total(|phase| phase.reads), total(|phase| phase.writes));
        let cases = Cases::new(notation.field.clone(), Map::identity(word), Map::zero(word, answer), 0);
        Self { script, cases, notation, phases, followed }
    }

    fn scheduled(reference: &Netlist, order: Option<Order>) -> Result<Self> {
        let circuit = reference.circuit();
        let notation = Notation::new(&circuit.field, order.unwrap_or(circuit.order));
        let ports = reference.port_count();
        FRAME_SIZE
            .check(reference.schedule.iter().map(|phase| u128::from(phase.shifts) * ports as u128).sum::<u128>())?;
        let written = reference.schedule.iter().filter(|phase| phase.shifts > 0).map(|phase| Phase {
            name: phase.name.clone(),
            shifts: phase.shifts as usize,
            reads: phase.reads.len(),
            writes: phase.writes.len(),
        });
        let mut phases: Vec<Phase> = written.collect();
        let word = vec![0; phases.iter().map(|phase| phase.shifts * phase.reads).sum()];
        let frame = Frame::Word { word, phases: reference.schedule.clone().into() };
        let mut cues = frame.cues(reference);
        let held = reference.registers.first().filter(|_| phases.iter().all(|phase| phase.writes == 0));
        if let Some((register, loaded)) = held.zip(frame.word_in()) {
            cues[loaded as usize - 1].read =
                Port::read(reference, std::slice::from_ref(&register.name), &notation)?.sampled;
            phases.push(Phase { name: "send".into(), shifts: register.len(), reads: 0, writes: 1 });
        }
        let is_even = |each: fn(&Phase) -> usize| {
            let mut widths = phases.iter().map(each).filter(|&width| width > 0);
            widths.next().is_some_and(|first| widths.all(|width| width == first))
        };
        let reference = is_even(|phase| phase.reads) && is_even(|phase| phase.writes);
        let reference = reference.then(|| Self::of(script(None, cues), notation, phases, None));
        let is_whole = |it: &Self| it.script.taps().count() == it.cases.answer_digits() * circuit.field.bits();
        reference.filter(is_whole).ok_or_else(|| {
            Diagnostic::error("the reference's phases do not all read, and write, the same number of symbols a shift")
                .at(circuit.place.mention("schedule"))
                .help("remove its `schedule`, to compare the two circuits shift for shift")
        })
    }

    fn free(reference: &Netlist, design: &Netlist) -> Result<Self> {
        let notation = Notation::new(&Field::BINARY, Order::HighFirst);
        let own = bit_names(design, &design.inputs);
        let (mut feeds, mut inputs, mut resets) =
            (vec![Feed::Level(false); reference.input_count()], Vec::new(), Vec::new());
        for (wire, name) in bit_names(reference, &reference.inputs) {
            // Two people's resets differ in when they act, so one that the design does not share is pulsed once.
            if is_named_reset(&name) && own.iter().all(|(_, own)| !own.eq_ignore_ascii_case(&name)) {
                resets.push((wire.index(), resetting_level(reference, wire)));
            } else {
                feeds[wire.index()] = Feed::Word { bit: inputs.len(), inverted: false };
                inputs.push(name);
            }
        }
        let mut opening = vec![Feed::Level(false); feeds.len()];
        for &(wire, level) in &resets {
            (opening[wire], feeds[wire]) = (Feed::Level(level), Feed::Level(!level));
        }
        let shown = if reference.outputs.is_empty() { &reference.registers } else { &reference.outputs };
        let outputs: Vec<String> = shown.iter().map(|output| output.name.clone()).collect();
        let read = Port::read(reference, &outputs, &notation)?.sampled;
        let phases = vec![Phase { name: String::new(), shifts: 1, reads: inputs.len(), writes: read.len() }];
        let script = script((!resets.is_empty()).then_some(opening), vec![Cue { inputs: feeds, read }]);
        Ok(Self::of(script, notation, phases, Some(Followed { inputs, outputs })))
    }
}

/// The level of a reset that leaves more flip-flops alike, whatever they held and whatever else comes in.
fn resetting_level(netlist: &Netlist, reset: Wire) -> bool {
    let (program, mut random) = (Program::new(netlist, &[]), SplitMix64(4));
    let [low, high] = [false, true].map(|level| {
        let mut lanes = Lanes::<u64>::new(&program);
        lanes.state.fill_with(|| random.draw());
        let word: Vec<u64> = (0..netlist.input_count()).map(|_| random.draw()).collect();
        let feed = |bit| if bit == reset.index() { Feed::Level(level) } else { Feed::Word { bit, inverted: false } };
        apply(&mut lanes, (0..word.len()).map(feed), &word);
        lanes.state.iter().filter(|&&held| held == 0 || held == u64::MAX).count()
    });
    high >= low
}
