//! Another circuit as the teacher's side.

use std::rc::Rc;
use std::sync::Arc;

use super::budget::Budget;
use super::decide::decide_against;
use super::design::Design;
use super::finding::Finding;
use super::infer::Teacher;
use super::infer::hints::is_named_reset;
use super::interface::{Port, bit_names};
use super::judge::{Judge, check};
use super::task::{Followed, Reference, Task};
use super::{Options, identify};
use crate::algebra::{Field, Notation, Order, SplitMix64};
use crate::diagnostic::{Diagnostic, Limit, Result};
use crate::logic::Value;
use crate::netlist::{Netlist, Wire};
use crate::sim::{Cycle, Feed, Frame};
use crate::spec::{Cases, Job, Map, Phase};

const FRAME_SIZE: Limit = Limit {
    name: "compared frame size",
    most: 1_000_000,
    fix: "the limit counts a word's shifts times the circuit's ports; use a shorter code",
};

/// Whether a design does what another circuit does. `order` overrides the reference's own.
pub(crate) fn against(
    netlist: &Netlist,
    reference: &Netlist,
    order: Option<Order>,
    options: &Options,
) -> Result<Finding> {
    let claim = format!("against {}", reference.circuit().place);
    if reference.outputs.is_empty() && reference.registers.is_empty() {
        return Err(Diagnostic::error("the reference has no output and no register, so there is nothing to compare")
            .at(reference.circuit().place.clone())
            .help("give it an output"));
    }
    let is_scheduled = reference.schedule.iter().any(|phase| phase.shifts > 0 && !phase.reads.is_empty());
    let task = if is_scheduled { scheduled(reference, order)? } else { free(reference, netlist)? };
    let design = Design::new(netlist);
    let budget = Budget::new(options);
    let teacher = Teacher {
        notation: &task.notation,
        tasks: &|width| if task.followed().is_some() || task.job.fits(width) { vec![task.clone()] } else { Vec::new() },
        has_word: true,
        followed: task.followed(),
        spec: None,
        is_blind: false,
    };
    let decision = decide_against(&design, &teacher, options, &budget)?;
    let judge =
        Judge { design: &design, spec: None, notation: &task.notation, claim: claim.clone(), options, budget: &budget };
    let finding = judge.finding(decision);
    // A schedule has one length of message, where a CRC or a convolutional encoder is for any.
    let may_be_longer = is_scheduled && finding.verdict == super::Verdict::Proved && options.drive.is_empty();
    let Some(spec) = may_be_longer.then(|| identify::any_length_job(reference, &budget)).flatten() else {
        return Ok(finding);
    };
    Ok(check(netlist, &spec, options)
        .map_or(finding, |longer| Finding { claim: format!("{claim}, which is {}", spec.describe()), ..longer }))
}

fn task(reference: Reference, notation: Notation, phases: Vec<Phase>) -> Task {
    let digits = |each: fn(&Phase) -> usize| phases.iter().map(each).sum::<usize>() / notation.field.bits();
    let word = digits(|phase| phase.takes);
    let cases =
        Cases::new(notation.field.clone(), Map::identity(word), Map::zero(word, digits(|phase| phase.gives)), 0);
    Task { job: Arc::new(Job::new(None, cases, phases)), notation, reference: Some(Rc::new(reference)) }
}

/// A schedule that reads a word says what the phases are.
fn scheduled(reference: &Netlist, order: Option<Order>) -> Result<Task> {
    let circuit = reference.circuit();
    let notation = Notation::new(&circuit.field, order.unwrap_or(circuit.order));
    let bits = circuit.field.bits();
    FRAME_SIZE.check(u128::from(reference.scheduled_shifts()) * reference.port_count() as u128)?;
    let written = reference.schedule.iter().filter(|phase| phase.shifts > 0).map(|phase| {
        let shifts = phase.shifts as usize;
        Phase::new(&phase.name, shifts, shifts * phase.reads.len() * bits, shifts * phase.writes.len() * bits)
    });
    let mut phases: Vec<Phase> = written.collect();
    let word = vec![0; phases.iter().map(|phase| phase.takes / bits).sum()];
    let frame = Frame::Word { word, phases: reference.schedule.clone().into() };
    let mut cycles = frame.cycles(reference);
    let held = reference.registers.first().filter(|_| phases.iter().all(|phase| phase.gives == 0));
    if let Some((register, loaded)) = held.zip(frame.word_in()) {
        cycles[loaded as usize - 1].read =
            Port::read(reference, std::slice::from_ref(&register.name), &notation)?.sampled;
        phases.push(Phase::readout(register.len(), register.wires.len()));
    }
    // A phase that gives all of the answer and takes nothing only shifts it out.
    let answer: usize = phases.iter().map(|phase| phase.gives).sum();
    phases.iter_mut().for_each(|phase| {
        phase.is_readout = phase.takes == 0 && phase.gives == answer && (2..frame.word().len()).contains(&phase.shifts)
            || phase.is_readout
    });
    let is_even = |each: fn(&Phase) -> usize| {
        let mut widths = phases.iter().map(|phase| each(phase) / phase.shifts).filter(|&width| width > 0);
        widths.next().is_some_and(|first| widths.all(|width| width == first))
    };
    let is_whole = cycles.iter().map(|cycle| cycle.read.len()).sum::<usize>() == answer;
    if !(is_even(|phase| phase.takes) && is_even(|phase| phase.gives) && is_whole) {
        return Err(Diagnostic::error(
            "the reference's phases do not all read, and write, the same number of symbols a shift",
        )
        .at(circuit.place.mention("schedule"))
        .help("remove its `schedule`, to compare the two circuits shift for shift"));
    }
    Ok(task(Reference::new(reference, None, cycles, None), notation, phases))
}

/// Without a schedule, every input is free in every shift.
fn free(reference: &Netlist, design: &Netlist) -> Result<Task> {
    let notation = Notation::new(&Field::BINARY, Order::HighFirst);
    let own = bit_names(design, &design.inputs);
    let mut feeds = vec![Feed::Level(false); reference.input_count()];
    let mut opening = None;
    let mut inputs = Vec::new();
    for (wire, name) in bit_names(reference, &reference.inputs) {
        // Two people's resets differ in when they act, so one that the design does not share is pulsed once.
        if is_named_reset(&name) && own.iter().all(|(_, own)| !own.eq_ignore_ascii_case(&name)) {
            let level = resetting_level(reference, wire);
            opening.get_or_insert_with(|| vec![Feed::Level(false); feeds.len()])[wire.index()] = Feed::Level(level);
            feeds[wire.index()] = Feed::Level(!level);
        } else {
            feeds[wire.index()] = Feed::Word { bit: inputs.len(), inverted: false };
            inputs.push(name);
        }
    }
    let shown = if reference.outputs.is_empty() { &reference.registers } else { &reference.outputs };
    let outputs: Vec<String> = shown.iter().map(|output| output.name.clone()).collect();
    let read = Port::read(reference, &outputs, &notation)?.sampled;
    let phases = vec![Phase::new("", 1, inputs.len(), read.len())];
    let followed = Some(Followed { inputs, outputs });
    Ok(task(Reference::new(reference, opening, vec![Cycle { inputs: feeds, read }], followed), notation, phases))
}

/// The level of a reset that leaves more flip-flops alike, whatever they held and whatever else comes in.
fn resetting_level(netlist: &Netlist, reset: Wire) -> bool {
    let graph = Design::new(netlist).graph;
    let mut random = SplitMix64(4);
    let [low, high] = [false, true].map(|level| {
        let mut state: Vec<u64> = graph.init.iter().map(|_| random.draw()).collect();
        let inputs =
            (0..graph.inputs).map(|wire| if wire == reset.index() { u64::level(level) } else { random.draw() });
        graph.shift(inputs, &mut state, &mut Vec::new());
        state.iter().filter(|&&held| held == 0 || held == u64::MAX).count()
    });
    high >= low
}
