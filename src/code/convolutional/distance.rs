//! The free distance of a convolutional code, and whether its encoder is catastrophic.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::{Convolutional, Transition};
use crate::algebra::Poly;

/// The most branches to search, in a whole period of any puncturing.
const MOST_BRANCHES: u64 = 1 << 21;

impl Convolutional {
    /// The states of one period; `None` if they are too many to search.
    fn nodes(&self) -> Option<usize> {
        let branches = (self.sent.len() as u64) << (self.memory + self.inputs());
        (branches <= MOST_BRANCHES).then(|| self.states() * self.sent.len())
    }

    /// A state in a step of the period, as one number.
    fn node(&self, step: usize, state: usize) -> usize {
        step % self.sent.len() * self.states() + state
    }

    /// The ones that a branch sends in a step.
    pub fn weight(&self, branch: &Transition, step: usize) -> usize {
        branch.sent.iter().zip(self.sent_in(step)).filter(|&(&digit, &is_sent)| is_sent && digit == 1).count()
    }

    /// The least weight of a path that leaves state 0 and returns; `None` if the states are too many to search.
    pub fn free_distance(&self) -> Option<usize> {
        let mut seen = vec![false; self.nodes()?];
        let onward = |weight: usize, step: usize, state: usize| {
            let branches = (u32::from(state == 0)..1 << self.inputs()).map(move |digits| self.branch(state, digits));
            branches.map(move |branch| Reverse((weight + self.weight(&branch, step), branch.to, step + 1)))
        };
        let mut frontier: BinaryHeap<_> = (0..self.sent.len()).flat_map(|step| onward(0, step, 0)).collect();
        loop {
            let Reverse((weight, state, step)) = frontier.pop()?;
            if state == 0 {
                return Some(weight);
            }
            if !std::mem::replace(&mut seen[self.node(step, state)], true) {
                frontier.extend(onward(weight, step, state));
            }
        }
    }

    /// Whether a few errors can cause endless wrong digits: some loop takes a 1 and sends only zeros.
    ///
    /// `None` if the states are too many to search.
    pub fn is_catastrophic(&self) -> Option<bool> {
        if self.is_plain() {
            // The taps share a factor that is no power of D.
            let common = self.taps.iter().fold(Poly::binary(0), |common, &taps| common.gcd(&Poly::binary(taps.into())));
            return Some(common.weight() > 1);
        }
        let mut component = vec![0; self.nodes()?];
        let silent = |step| {
            let branches = self.branches().filter(move |branch| self.weight(branch, step) == 0);
            branches.map(move |way| (self.node(step, way.from) as u32, self.node(step + 1, way.to) as u32, way.digits))
        };
        let graph = DiGraph::<(), u32>::from_edges((0..self.sent.len()).flat_map(silent));
        for (number, nodes) in kosaraju_scc(&graph).into_iter().enumerate() {
            nodes.into_iter().for_each(|node| component[node.index()] = number);
        }
        let mut ones = graph.raw_edges().iter().filter(|edge| edge.weight != 0);
        Some(ones.any(|edge| component[edge.source().index()] == component[edge.target().index()]))
    }
}
