//! Replays a drawing with the delays of its own tool, to find the races and glitches that the direct model leaves out.
//!
//! This samples runs from the initial state; it proves nothing about the runs that it does not try.

use std::collections::{BTreeMap, BTreeSet};

use super::clock::Clocking;
use super::graph::{Id, value_of};
use super::{Design, Edge, Flop};
use crate::algebra::SplitMix64;
use crate::circuit::Cell;
use crate::diagnostic::{Diagnostic, Result, quoted};

const SHIFTS: usize = 1100;
/// Gate evaluations, over all shifts.
const WORK: usize = 6_000_000;

/// The design as drawn, in 64 runs at once.
struct Replay<'a> {
    design: &'a Design,
    /// The gates as drawn, each after its inputs, and then the flip-flops.
    parts: Vec<Element<'a>>,
    /// For each net, the parts that read it.
    readers: Vec<Vec<usize>>,
    values: Vec<u64>,
    /// For each flip-flop, its bit and the level that it last saw on its clock pin.
    states: Vec<(u64, u64)>,
    work: usize,
}

#[derive(Clone, Copy)]
enum Element<'a> {
    Gate(Id, &'a Cell<Id>),
    Flop(usize),
}

/// A warning, if some run differs from the model. `gates` are the design's own, from before the model added any.
pub(super) fn find(design: &Design, gates: &[Id], clocking: &Clocking, stored: &[Id]) -> Result<Option<Diagnostic>> {
    let (graph, Some(clock)) = (&design.graph, clocking.clock) else { return Ok(None) };
    let order = graph.cone(graph.ids(), |_| false)?;
    let mut replay = Replay::new(design, gates);
    let everywhere = |value: bool| u64::from(value).wrapping_neg();
    let mut model = vec![0; graph.len()];
    model[clock.index()] = everywhere(!clocking.active);
    for (flop, stored) in design.flops.iter().zip(stored) {
        model[stored.index()] = everywhere(flop.init == Some(true));
    }
    let mut random = SplitMix64(0);
    // Some inputs of some runs stay put, so that a counter gets far without being reset.
    let lively: Vec<u64> = design.inputs.iter().map(|_| random.draw() & random.draw() | 0xFFFF).collect();
    design.inputs.iter().for_each(|input| model[input.index()] = random.draw());
    for _ in 0..SHIFTS {
        for (input, lively) in design.inputs.iter().zip(&lively) {
            model[input.index()] ^= random.draw() & lively;
        }
        graph.evaluate(&order, &mut model);
        replay.start_from(&model);
        replay.settle(clock, everywhere(clocking.active));
        replay.settle(clock, everywhere(!clocking.active));
        replay.work += order.len();
        if replay.work > WORK {
            break;
        }
        let next: Vec<u64> = stored.iter().map(|&stored| next(design, stored, &model)).collect();
        if let Some(i) = (0..stored.len()).find(|&i| next[i] != replay.states[i].0) {
            return Ok(Some(race(design, &design.flops[i])));
        }
        stored.iter().zip(next).for_each(|(stored, next)| model[stored.index()] = next);
    }
    Ok(None)
}

fn next(design: &Design, stored: Id, values: &[u64]) -> u64 {
    let Some(Cell::Dff { d, enable, clear, .. }) = design.graph[stored].cell else { return 0 };
    let loaded = value_of(&Cell::Mux { select: enable.unwrap_or(Id::ONE), on: d, off: stored }, values);
    loaded & !values[clear.unwrap_or(Id::ZERO).index()]
}

impl<'a> Replay<'a> {
    fn new(design: &'a Design, gates: &[Id]) -> Self {
        let gates = gates.iter().filter_map(|&id| Some(Element::Gate(id, design.graph.gate(id)?)));
        let parts: Vec<Element> = gates.chain((0..design.flops.len()).map(Element::Flop)).collect();
        let mut readers = vec![Vec::new(); design.graph.len()];
        for (i, part) in parts.iter().enumerate() {
            let read: Vec<Id> = match *part {
                Element::Gate(_, cell) => cell.inputs().copied().collect(),
                Element::Flop(flop) => design.flops[flop].forcing().chain([design.flops[flop].clock]).collect(),
            };
            read.iter().for_each(|net| readers[net.index()].push(i));
        }
        Self { design, parts, readers, values: Vec::new(), states: Vec::new(), work: 0 }
    }

    fn start_from(&mut self, model: &[u64]) {
        self.values.clear();
        self.values.extend(model);
        self.states = self.design.flops.iter().map(|flop| (model[flop.q.index()], model[flop.clock.index()])).collect();
    }

    /// Changes one net, and follows the changes until there are no more or the work is spent.
    fn settle(&mut self, net: Id, value: u64) {
        let mut future = BTreeMap::from([(0u64, vec![(net, value)])]);
        let mut woken = BTreeSet::new();
        while let Some((now, changes)) = future.pop_first().filter(|_| self.work <= WORK) {
            changes.into_iter().for_each(|(net, value)| self.set(net, value, &mut woken));
            while let Some(part) = woken.pop_first() {
                self.work += 8;
                let (net, value) = match self.parts[part] {
                    Element::Gate(net, cell) => (net, value_of(cell, &self.values)),
                    Element::Flop(flop) => (self.design.flops[flop].q, self.react(flop)),
                };
                match (self.design.graph[net].delay, self.parts[part]) {
                    (0, Element::Gate(..)) => self.set(net, value, &mut woken),
                    (delay, _) => future.entry(now + u64::from(delay.max(1))).or_default().push((net, value)),
                }
            }
        }
    }

    fn set(&mut self, net: Id, value: u64, woken: &mut BTreeSet<usize>) {
        if std::mem::replace(&mut self.values[net.index()], value) != value {
            woken.extend(&self.readers[net.index()]);
        }
    }

    fn react(&mut self, i: usize) -> u64 {
        let flop = &self.design.flops[i];
        let value = |net: Id| self.values[net.index()];
        let choose = |select: u64, on: u64, off: u64| select & on | !select & off;
        let ((bit, was), level) = (self.states[i], value(flop.clock));
        let edge = (was ^ level) & if flop.edge == Edge::Rising { level } else { was };
        let loaded = choose(edge & value(flop.enable.unwrap_or(Id::ONE)), value(flop.d), bit);
        let bit = flop.forces.iter().rev().fold(loaded, |bit, force| choose(value(force.when), value(force.to), bit));
        self.states[i] = (bit, level);
        bit
    }
}

fn race(design: &Design, flop: &Flop<Id>) -> Diagnostic {
    let name = quoted(&design.graph[flop.q].name);
    Diagnostic::warning(format!("what {name} stores depends on the delays of gates; those of its tool are used"))
        .at(flop.place.clone())
        .help(
            "wire the clock straight to edge-triggered flip-flops, and put gates only in front of D and enable inputs",
        )
}
