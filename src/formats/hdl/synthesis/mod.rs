//! From the operators and assignments that Yosys or GHDL found in a design to a circuit.
//!
//! Nothing is optimised, so the author's gates survive. The outside programs infer nothing either: what is a flip-flop
//! or a latch is decided here, in one way for both languages and for every version of them.

mod arithmetic;
mod concerns;
mod gates;
mod module;
mod registers;
mod storage;
mod tables;
mod tidy;
mod unknowns;

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

pub(super) use arithmetic::{Division, resized};
pub(super) use concerns::Unlisted;
pub(super) use module::{Bit, Cause, Direction, Module, Vector, Word};
pub(super) use storage::{Assignment, Inference, Substitution, several_edges};
pub(super) use tables::Branch;

use crate::algebra::post_order;
use crate::circuit::{Circuit, Gravity};
use crate::diagnostic::{Notes, Place, Result};
use crate::formats::clocking::Edge;
use module::Kind;

/// More warnings than this would bury the result.
const MOST_WARNINGS: usize = 10;

/// The nets of `module` must have their names.
pub(super) fn circuit(
    mut module: Module,
    name: &str,
    place: Place,
    clocks: &[String],
    notes: &mut Notes,
) -> Result<Circuit> {
    let ascending = module.vectors.iter().filter(|it| it.ascends && it.port.is_some()).map(|it| it.name.clone());
    let header = Circuit { name: name.into(), place, ascending: ascending.collect(), ..Circuit::default() };
    let looped = latches_in_loops(&module);
    hold(&mut module, &looped);
    loop {
        let mut found = Notes::new();
        let mut design = gates::design(&module, header.clone(), &mut found)?;
        design.chosen_clocks = clocks.to_vec();
        let mut circuit = tidy::tidy(design.one_clock(&mut found)?);
        if !let_latches_hold(&mut module, &circuit) {
            notes.extend(found);
            weigh_hazards(&mut circuit, notes)?;
            return Ok(circuit);
        }
    }
}

/// A latch is first taken for a wire. One that can close all the same becomes a flip-flop that is never clocked, and
/// is forced while the latch is open. Tells whether there was any.
fn let_latches_hold(module: &mut Module, circuit: &Circuit) -> bool {
    let closing: HashSet<&str> = circuit.hazards.iter().filter_map(|hazard| hazard.latch.as_deref()).collect();
    let closes = |driver: &module::Driver| {
        driver.open_while.is_some() && closing.contains(module.variable_name(Bit::Net(driver.output)))
    };
    let latches: Vec<usize> = (0..module.drivers.len()).filter(|&i| closes(&module.drivers[i])).collect();
    hold(module, &latches);
    !latches.is_empty()
}

/// These could not be taken for wires even at first.
fn latches_in_loops(module: &Module) -> Vec<usize> {
    let mut latches: Vec<usize> =
        (0..module.drivers.len()).filter(|&i| module.drivers[i].open_while.is_some()).collect();
    if !latches.is_empty() {
        let gates = module.drivers.iter().filter(|driver| matches!(driver.kind, Kind::Gate(_)));
        let edges = gates.flat_map(|driver| {
            driver.inputs().into_iter().filter_map(|bit| Some((bit.net()? as u32, driver.output as u32)))
        });
        let loops = kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)).into_iter().filter(|nets| nets.len() > 1);
        let looped: HashSet<usize> = loops.flatten().map(|net| net.index()).collect();
        latches.retain(|&i| looped.contains(&module.drivers[i].output));
    }
    latches
}

fn hold(module: &mut Module, latches: &[usize]) {
    for &i in latches {
        let driver = &mut module.drivers[i];
        let forces = driver.open_while.map(|open| (open, driver.inputs()[0])).into_iter().collect();
        driver.kind = Kind::Flop { d: Bit::Net(driver.output), clock: Bit::ZERO, edge: Edge::Rising, forces };
        driver.open_while = None;
    }
}

/// For putting places in the order of the text.
fn position(place: &Place) -> Option<(String, u32)> {
    match place {
        Place::Span { source, start, .. } => Some((source.name.clone(), *start)),
        _ => None,
    }
}

/// Warns of the hazards that anything can see. A design is refused only if none of its outputs has a safe value.
fn weigh_hazards(circuit: &mut Circuit, notes: &mut Notes) -> Result<()> {
    if circuit.hazards.is_empty() {
        return Ok(());
    }
    let mut readers: HashMap<&str, Vec<&str>> = HashMap::default();
    for net in &circuit.nets {
        net.cell.inputs().for_each(|input| readers.entry(input).or_default().push(&net.name));
    }
    let shown = circuit.outputs.iter().chain(circuit.registers.iter().flat_map(|register| &register.members));
    let shown: HashSet<&str> = shown.map(String::as_str).collect();
    let is_seen = |net: &String| readers.contains_key(net.as_str()) || shown.contains(net.as_str());
    circuit.hazards.retain(|hazard| hazard.nets.iter().any(is_seen));
    circuit.hazards.sort_by_cached_key(|hazard| {
        (Reverse(hazard.gravity), position(hazard.report.place()), hazard.report.message().to_string())
    });

    let gravest: Vec<_> = circuit.hazards.iter().filter(|hazard| hazard.gravity == Gravity::Unsafe).collect();
    let undefined = gravest.iter().flat_map(|hazard| &hazard.nets).map(String::as_str);
    let spoilt: HashSet<&str> =
        post_order(undefined, |net| readers.get(net).into_iter().flatten().copied()).into_iter().collect();
    if let Some(first) = gravest.first().filter(|_| circuit.outputs.iter().all(|it| spoilt.contains(it.as_str()))) {
        return Err(first.report.clone().into_error());
    }
    let mut said = HashSet::default();
    let reports = circuit.hazards.iter().map(|hazard| &hazard.report).filter(|report| said.insert(report.to_string()));
    notes.extend(reports.take(MOST_WARNINGS).cloned());
    Ok(())
}
