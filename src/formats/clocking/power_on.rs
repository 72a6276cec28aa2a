//! What a design holds when its tool has started it, before the first shift.

use super::graph::Id;
use super::loops::{Cut, Loop};
use super::resets::{Known, known_value, propagate};
use super::{Design, Edge, Start};
use crate::algebra::SplitMix64;
use crate::circuit::Cell;
use crate::diagnostic::Result;

/// Gate evaluations, past which a design counts as never settling.
const WORK: usize = 200_000_000;
const UNKNOWN: Known = [0, 0];

/// The first value of a loop.
pub(super) struct Held {
    pub value: bool,
    /// If not, the loop could as well have fallen the other way.
    pub is_decided: bool,
}

struct Starting<'a> {
    design: &'a Design,
    order: &'a [Id],
    cuts: &'a [Cut],
    known: Vec<Known>,
    /// For each flip-flop, the level that it last saw on its clock pin. Empty while flip-flops keep still.
    clocks: Vec<bool>,
    random: SplitMix64,
}

fn level(value: bool) -> Known {
    if value { [0, !0] } else { [!0, 0] }
}

/// Gives the flip-flops their first values, and ends the power-on resets. Returns the first value of each cut.
pub(super) fn start(design: &mut Design, order: &[Id], cuts: &[Cut]) -> Result<Vec<Held>> {
    let mut known = vec![UNKNOWN; design.graph.len()];
    design.inputs.iter().for_each(|input| known[input.index()] = level(design.high_at_start.contains(input)));
    design.resets.iter().for_each(|reset| known[reset.index()] = level(true));
    design.flops.iter().for_each(|flop| known[flop.q.index()] = level(flop.init == Some(true)));
    let mut starting = Starting { design, order, cuts, known, clocks: Vec::new(), random: SplitMix64(0) };
    starting.settle()?;
    let is_decided: Vec<bool> = cuts.iter().map(|cut| starting.known[cut.net.index()] != UNKNOWN).collect();
    for cut in cuts {
        starting.known[cut.net.index()] = level(starting.is_high(cut.net));
    }
    starting.settle()?;
    if design.start != Start::AsDeclared {
        let is_high = |clock| design.start == Start::FromUnknown && starting.is_high(clock);
        starting.clocks = design.flops.iter().map(|flop| is_high(flop.clock)).collect();
        starting.settle()?;
        design.resets.iter().for_each(|reset| starting.known[reset.index()] = level(false));
        starting.settle()?;
    }
    let held =
        cuts.iter().zip(is_decided).map(|(cut, is_decided)| Held { value: starting.is_high(cut.net), is_decided });
    let held = held.collect();
    let values: Vec<bool> = design.flops.iter().map(|flop| starting.is_high(flop.q)).collect();
    for (flop, value) in design.flops.iter_mut().zip(values) {
        flop.init = flop.init.map(|_| value);
        flop.forces.retain(|force| !design.resets.contains(&force.when));
    }
    design.resets.iter().for_each(|&reset| design.graph[reset].cell = Some(Cell::Const(0)));
    Ok(held)
}

impl Starting<'_> {
    fn is_high(&self, net: Id) -> bool {
        self.known[net.index()] == level(true)
    }

    fn settle(&mut self) -> Result<()> {
        let stores = self.cuts.len() + self.design.flops.len();
        let mut moving = None;
        for round in 0..(200 + 8 * stores).min(WORK / self.order.len()) {
            propagate(&self.design.graph, self.order, &mut self.known);
            let mut changes = self.loops();
            // Loops that chase one another in step come to rest out of step, as under the tools' own noise.
            let is_noisy = round > 16 && !changes.is_empty();
            if changes.is_empty() {
                changes = self.flops();
            }
            let Some(first) = changes.first() else { return Ok(()) };
            moving = Some(first.0);
            for (net, value) in changes {
                if !is_noisy || self.random.draw() & 1 == 1 {
                    self.known[net.index()] = value;
                }
            }
        }
        moving.map_or(Ok(()), |net| Err(Loop::through(self.design, self.cuts, net).oscillation("from power-on")))
    }

    fn loops(&self) -> Vec<(Id, Known)> {
        let values = self.cuts.iter().map(|cut| (cut.net, known_value(&cut.cell, &self.known)));
        values.filter(|(net, value)| self.known[net.index()] != *value).collect()
    }

    fn flops(&mut self) -> Vec<(Id, Known)> {
        let mut changes = Vec::new();
        for (i, flop) in self.design.flops.iter().enumerate().take(self.clocks.len()) {
            let clock = self.is_high(flop.clock);
            let has_edge =
                std::mem::replace(&mut self.clocks[i], clock) != clock && clock == (flop.edge == Edge::Rising);
            let loads = has_edge && self.is_high(flop.enable.unwrap_or(Id::ONE));
            let forced = flop.forces.iter().find(|force| self.is_high(force.when)).map(|force| force.to);
            let value = self.is_high(forced.unwrap_or(if loads { flop.d } else { flop.q }));
            changes.extend((value != self.is_high(flop.q)).then_some((flop.q, level(value))));
        }
        changes
    }
}
