//! Finds the flip-flops whose first value nothing decides.

use foldhash::HashSet;

use super::Design;
use super::graph::{Graph, Id};
use crate::circuit::{Cell, Logic};

/// The runs in which a net is surely 0, and those in which it is surely 1.
pub(super) type Known = [u64; 2];

/// Each of these inputs is tried at 0 and at 1, in a run of its own.
const TRIED: usize = 32;

/// The flip-flops with no initial value, no asynchronous pin, and no input that resets them on one level alone.
pub(super) fn undecided(design: &Design, order: &[Id]) -> Vec<Id> {
    let open: Vec<_> = design.flops.iter().filter(|flop| flop.init.is_none() && flop.forces.is_empty()).collect();
    if open.is_empty() {
        return Vec::new();
    }
    let graph = &design.graph;
    let in_bus: HashSet<Id> = design.buses.iter().flat_map(|bus| bus.1.iter().copied()).collect();
    let mut inputs = design.inputs.clone();
    inputs.sort_by_key(|input| in_bus.contains(input));
    let mut known = vec![[0, 0]; graph.len()];
    for (i, input) in inputs.iter().take(TRIED).enumerate() {
        known[input.index()] = [1 << i, 1 << (TRIED + i)];
    }
    propagate(graph, order, &mut known);
    let is_reset = |d: Id, enable: Id| {
        let decided = (known[d.index()][0] | known[d.index()][1]) & known[enable.index()][1];
        decided as u32 != (decided >> TRIED) as u32
    };
    open.iter().filter(|flop| !is_reset(flop.d, flop.enable.unwrap_or(Id::ONE))).map(|flop| flop.q).collect()
}

pub(super) fn propagate(graph: &Graph, order: &[Id], known: &mut [Known]) {
    for &id in order {
        if let Some(cell) = graph.gate(id) {
            known[id.index()] = known_value(cell, known);
        }
    }
}

pub(super) fn known_value(cell: &Cell<Id>, known: &[Known]) -> Known {
    let and = |a: Known, b: Known| [a[0] | b[0], a[1] & b[1]];
    let or = |a: Known, b: Known| [a[0] & b[0], a[1] | b[1]];
    let not = |a: Known| [a[1], a[0]];
    let xor = |a: Known, b: Known| or(and(a, not(b)), and(not(a), b));
    let inputs = cell.inputs().map(|input| known[input.index()]);
    let value = match *cell {
        Cell::Const(0) => [!0, 0],
        Cell::Mux { select, on, off } => {
            let [select, on, off] = [select, on, off].map(|net| known[net.index()]);
            [0, 1].map(|level| select[1] & on[level] | select[0] & off[level] | on[level] & off[level])
        }
        Cell::Logic(Logic::Or | Logic::Nor, _) => inputs.fold([!0, 0], or),
        Cell::Logic(Logic::Xor | Logic::Xnor, _) => inputs.fold([!0, 0], xor),
        _ => inputs.fold([0, !0], and),
    };
    if cell.is_inverted() { not(value) } else { value }
}
