//! Finds the flip-flops that a simulator clocks too late.
//!
//! Each signal assignment takes one delta cycle. A clock that goes through more of them than another, as in
//! `gated <= clk and enable`, can so arrive after the data that the other one's edge has changed.

use foldhash::{HashMap, HashSet};

use crate::diagnostic::Place;
use crate::formats::hdl::synthesis::{Bit, Cause, Module};

/// `delayed` has the bits that get their values by a signal assignment.
pub(super) fn check(module: &mut Module, flops: &[(Bit, Place)], delayed: &HashSet<Bit>) {
    let (data, clocks): (Vec<Bit>, Vec<Bit>) = flops.iter().filter_map(|flop| module.data_and_clock(flop.0)).unzip();
    let at_inputs =
        module.cone(clocks.iter().copied()).into_iter().filter(|&bit| !module.is_driven(bit) && bit.net().is_some());
    let edges = arrivals(module, at_inputs.map(|bit| (bit, 0)).collect(), &clocks, delayed);
    let edge = |i: usize| edges.get(&clocks[i]).copied().unwrap_or(0);
    if (1..clocks.len()).all(|i| edge(i) == edge(0)) {
        return;
    }
    let changes =
        arrivals(module, flops.iter().enumerate().map(|(i, flop)| (flop.0, edge(i) + 1)).collect(), &data, delayed);
    for (i, (flop, place)) in flops.iter().enumerate() {
        module.place = Some(place.clone());
        module.concern(
            Cause::LateClock,
            *flop,
            Bit::of(changes.get(&data[i]).is_some_and(|&change| change <= edge(i))),
        );
    }
}

/// The first delta cycle in which each bit on the way to `ends` can change, given that of some.
fn arrivals(
    module: &Module,
    mut known: HashMap<Bit, usize>,
    ends: &[Bit],
    delayed: &HashSet<Bit>,
) -> HashMap<Bit, usize> {
    for bit in module.cone(ends.iter().copied()) {
        let earliest = module.gate_inputs(bit).iter().filter_map(|input| known.get(input)).min().copied();
        known.extend(earliest.map(|cycle| (bit, cycle + usize::from(delayed.contains(&bit)))));
    }
    known
}
