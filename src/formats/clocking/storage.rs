//! Turns flip-flops with asynchronous pins into plain ones.
//!
//! A forced flip-flop becomes a stored bit and a gate that shows the forced value at once. Where flip-flops force
//! one another, as in a counter that clears itself, the stored bit takes the value that settles after the edge.

use foldhash::HashMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::clock::{Clocking, reached};
use super::graph::{Graph, Id, Moment, Node};
use super::{Design, Flop, Force};
use crate::circuit::Cell;
use crate::diagnostic::Result;

pub(super) struct Storage {
    /// The `Dff` of each flip-flop.
    pub stored: Vec<Id>,
    /// Whether flip-flops force one another, which makes delays matter.
    pub feeds_back: bool,
    /// Nets that are 1 when a flip-flop moves a second time, for which this model has no place.
    pub misfits: Vec<Id>,
}

impl Storage {
    /// Gives every flip-flop its cell.
    pub fn new(design: &mut Design, order: &[Id], clocking: &Clocking) -> Result<Self> {
        let Design { graph, flops, hazards, .. } = design;
        let of_state = reached(graph, order, flops.iter().map(|flop| flop.q));
        let by_state = |flop: &Flop<Id>| flop.forcing().any(|net| of_state[net.index()]);
        let stored: Vec<Id> = flops.iter().map(|flop| stored_bit(graph, flop)).collect();
        let feeds_back = flops.iter().any(by_state);
        let mut misfits = Vec::new();
        let early = if feeds_back { open_loops(graph, order, flops, &stored) } else { HashMap::default() };
        for (flop, &stored) in flops.iter().zip(&stored).filter(|(flop, _)| !flop.forces.is_empty()) {
            misfits.extend(show(graph, flop, stored, &early));
        }
        let mut loaded = Vec::new();
        for ((flop, pin), &stored) in flops.iter().zip(&clocking.pins).zip(&stored) {
            graph.working_beside(flop.q, "next");
            let enable = graph.and([pin.ticks, flop.enable.unwrap_or(Id::ONE)]);
            let edge = graph.mux(enable, flop.d, flop.q);
            let value = forced(graph, &flop.forces, edge);
            loaded.push((stored, value));
            graph[stored].cell = Some(if flop.forces.iter().all(|force| graph.plain(force.to) == Id::ZERO) {
                let clear = graph.or(flop.forces.iter().map(|force| force.when).collect::<Vec<_>>());
                dff(flop, flop.d, enable, clear)
            } else {
                dff(flop, value, Id::ONE, Id::ZERO)
            });
        }
        let mut after = Moment::new(loaded);
        let fatal = hazards.iter_mut().filter(|hazard| hazard.fatal && feeds_back).map(|hazard| &mut hazard.when);
        for when in fatal.chain(&mut misfits) {
            let later = after.value(graph, *when)?;
            *when = graph.or([*when, later]);
        }
        for ((flop, pin), &stored) in flops.iter().zip(&clocking.pins).zip(&stored) {
            if by_state(flop) {
                graph.working_beside(flop.q, "settled");
                let settled = after.value(graph, flop.q)?;
                graph[stored].cell = Some(dff(flop, settled, Id::ONE, Id::ZERO));
            }
            let level = pin.levels[usize::from(clocking.active)];
            let later = after.value(graph, level)?;
            misfits.push(graph.unless(later, level));
        }
        Ok(Self { stored, feeds_back, misfits })
    }
}

fn dff(flop: &Flop<Id>, d: Id, enable: Id, clear: Id) -> Cell<Id> {
    let (enable, clear) = ((enable != Id::ONE).then_some(enable), (clear != Id::ZERO).then_some(clear));
    Cell::Dff { d, init: flop.init.unwrap_or(false).into(), enable, clear }
}

fn stored_bit(graph: &mut Graph, flop: &Flop<Id>) -> Id {
    if flop.forces.is_empty() { flop.q } else { graph.push(Node { delay: 0, ..graph[flop.q].clone() }) }
}

fn forced(graph: &mut Graph, forces: &[Force<Id>], otherwise: Id) -> Id {
    forces.iter().rev().fold(otherwise, |weaker, force| graph.mux(force.when, force.to, weaker))
}

/// For each flip-flop that takes part in forcing itself, its forces as they are before any of its loop has moved.
fn open_loops(graph: &mut Graph, order: &[Id], flops: &[Flop<Id>], stored: &[Id]) -> HashMap<Id, Vec<Force<Id>>> {
    let gates = order.iter().flat_map(|&id| graph.reads(id).map(move |input| (input, id)));
    let forces = flops.iter().flat_map(|flop| flop.forcing().map(|net| (net, flop.q)));
    let flow = DiGraph::<(), ()>::from_edges(gates.chain(forces).map(|(a, b)| (a.index() as u32, b.index() as u32)));
    let mut ring = vec![None; graph.len()];
    for (i, nodes) in kosaraju_scc(&flow).iter().enumerate() {
        if nodes.len() > 1 || flow.contains_edge(nodes[0], nodes[0]) {
            nodes.iter().for_each(|node| ring[node.index()] = Some(i));
        }
    }
    let mut early: HashMap<Id, Id> = flops.iter().map(|flop| flop.q).zip(stored.iter().copied()).collect();
    let seen_from = |early: &HashMap<Id, Id>, reader: Id, net: Id| {
        if ring[net.index()] == ring[reader.index()] { early[&net] } else { net }
    };
    for &id in order.iter().filter(|id| ring[id.index()].is_some()) {
        if let Some(cell) = graph.gate(id).map(|cell| cell.map(|&input| seen_from(&early, id, input))) {
            graph.working_beside(id, "early");
            early.insert(id, graph.fold(cell));
        }
    }
    let looped = flops.iter().filter(|flop| ring[flop.q.index()].is_some());
    let open = |flop: &Flop<Id>, force: &Force<Id>| Force {
        when: seen_from(&early, flop.q, force.when),
        to: seen_from(&early, flop.q, force.to),
    };
    looped.map(|flop| (flop.q, flop.forces.iter().map(|force| open(flop, force)).collect())).collect()
}

/// Makes `flop.q` the gate that shows the stored bit unless it is forced. Gives the misfit of one in a loop.
fn show(graph: &mut Graph, flop: &Flop<Id>, stored: Id, early: &HashMap<Id, Vec<Force<Id>>>) -> Option<Id> {
    graph.working_beside(flop.q, "now");
    let looped = early.get(&flop.q);
    let shown = forced(graph, looped.unwrap_or(&flop.forces), stored);
    let own_gate = graph.gate(shown).filter(|_| !graph[shown].written).cloned();
    graph[flop.q].cell = Some(own_gate.unwrap_or(Cell::Buf(shown)));
    looped.map(|_| {
        let again = forced(graph, &flop.forces, flop.q);
        graph.xor([again, flop.q])
    })
}
