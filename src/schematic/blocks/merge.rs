//! Joins units until a diagram has few enough.

use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::nature::{self, Gate};
use super::partition::{Partition, Unit};
use super::survey::Survey;
use crate::netlist::Signal;

/// So few gates join the logic that they feed.
const FEW_GATES: usize = 2;
/// Blocks that each hold a whole loop are wide, so there is room for fewer.
const MOST_STAGES: usize = 7;

/// First go the units that say nothing alone. If too many are left, each loop becomes one block, which leaves the
/// stages that a word passes through. Then the smallest join their neighbours.
pub(super) fn merge(partition: &mut Partition, survey: &Survey<'_>, most: usize) {
    let reads = (0..partition.units.len()).map(|u| partition.read_by(survey, u).into_keys().collect()).collect();
    let sorts = partition.units.iter().map(|unit| nature::gates(survey, &unit.nets)).collect();
    let mut merger = Merger { survey, partition, reads, sorts };
    merger.repeat(Merger::idle);
    if merger.count() > most {
        merger.close_loops();
        merger.repeat(Merger::private);
        merger.repeat(|merger| merger.smallest().filter(|_| merger.count() > most.min(MOST_STAGES)));
    }
    partition.renumber();
}

/// A unit, and the one that takes it in.
type Join = (usize, usize);

struct Merger<'a> {
    survey: &'a Survey<'a>,
    partition: &'a mut Partition,
    /// The units that each one reads.
    reads: Vec<BTreeSet<usize>>,
    sorts: Vec<BTreeSet<Gate>>,
}

impl Merger<'_> {
    fn unit(&self, u: usize) -> &Unit {
        &self.partition.units[u]
    }

    /// The units that are left and that digits pass through.
    fn blocks(&self) -> impl Iterator<Item = usize> {
        (0..self.reads.len())
            .filter(|&u| !self.unit(u).is_port && !self.unit(u).is_control && !self.unit(u).nets.is_empty())
    }

    /// One gate at an input or an output, such as the adder that corrects a word, is worth its own symbol.
    fn is_symbol(&self, u: usize) -> bool {
        let ([net], true) = (&self.unit(u).nets[..], self.unit(u).is_logic()) else { return false };
        let is_output = |output: &Signal| output.nets.len() == 1 && self.survey.source(output.nets[0]) == *net;
        let is_first = self.reads[u].iter().all(|&from| self.unit(from).is_port);
        let is_plain = !self.sorts[u].is_empty() && !self.sorts[u].contains(&Gate::Other);
        is_plain && (is_first || self.survey.netlist.outputs.iter().any(is_output))
    }

    fn count(&self) -> usize {
        self.blocks().filter(|&u| !self.is_symbol(u)).count()
    }

    fn readers(&self, u: usize) -> Vec<usize> {
        self.blocks().filter(|&to| self.reads[to].contains(&u)).collect()
    }

    fn repeat(&mut self, next: impl Fn(&Self) -> Option<Join>) {
        while let Some(join) = next(self) {
            self.join(join);
        }
    }

    fn join(&mut self, (u, to): Join) {
        let Unit { nets, groups, .. } = std::mem::take(&mut self.partition.units[u]);
        nets.into_iter().for_each(|net| self.partition.give(net, to));
        self.partition.units[to].groups.extend(groups);
        let read = std::mem::take(&mut self.reads[u]);
        self.reads[to].extend(read);
        let sorts = std::mem::take(&mut self.sorts[u]);
        self.sorts[to].extend(sorts);
        self.reads.iter_mut().filter(|read| read.contains(&u)).for_each(|read| read.extend([to]));
        self.reads[to].remove(&to);
    }

    /// Logic that only steers, a few gates before more logic, or gates of one sort beside others of that sort.
    fn idle(&self) -> Option<Join> {
        self.blocks().filter(|&u| self.unit(u).is_logic()).find_map(|u| {
            let nets = &self.unit(u).nets;
            let is_open = |to: usize| to != u && self.unit(to).is_logic() && !self.is_symbol(to) && !self.is_symbol(u);
            let is_alike = |to: usize| self.sorts[u] == self.sorts[to] && self.sorts[u].len() == 1;
            let readers = self.readers(u);
            let to = match readers[..] {
                [to, ..] if nets.iter().all(|net| self.survey.is_control[net.index()]) => to,
                [to] if is_open(to) && (nets.len() <= FEW_GATES || is_alike(to)) => to,
                [_, ..] => self.blocks().find(|&to| is_open(to) && is_alike(to) && self.readers(to) == readers)?,
                [] => return None,
            };
            Some((u, to))
        })
    }

    fn close_loops(&mut self) {
        let edges = self.blocks().flat_map(|u| self.readers(u).into_iter().map(move |to| (u as u32, to as u32)));
        for members in kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)) {
            let mut members: Vec<usize> = members.into_iter().map(|node| node.index()).collect();
            members.sort_unstable();
            members[1..].iter().for_each(|&u| self.join((u, members[0])));
        }
    }

    /// Logic that works for one block alone, or registers that stand under one heading.
    fn private(&self) -> Option<Join> {
        let heading = |u: usize| nature::heading(self.survey, self.unit(u)).filter(|_| !self.unit(u).is_logic());
        self.blocks().filter(|&u| !self.is_symbol(u)).find_map(|u| match self.readers(u)[..] {
            [to] if self.unit(u).is_logic() && !self.is_symbol(to) => Some((u, to)),
            _ => heading(u).and_then(|own| {
                Some((self.blocks().find(|&other| other > u && heading(other).as_ref() == Some(&own))?, u))
            }),
        })
    }

    /// Whether one unit feeds another through a third, so that joining them would make a loop that the circuit lacks.
    fn has_detour(&self, from: usize, to: usize) -> bool {
        let mut open = self.readers(from);
        open.retain(|&next| next != to);
        let mut seen = BTreeSet::new();
        while let Some(u) = open.pop() {
            if seen.insert(u) {
                open.extend(self.readers(u));
            }
        }
        seen.contains(&to)
    }

    /// The two neighbours whose joining loses least, or any two if there are none.
    fn smallest(&self) -> Option<Join> {
        let netlist = self.survey.netlist;
        let blocks: Vec<usize> = self.blocks().filter(|&u| !self.is_symbol(u)).collect();
        let worth = |u: usize| {
            let size: usize = self.unit(u).nets.iter().map(|&net| netlist.stages(net).len().max(1)).sum();
            (nature::heading(self.survey, self.unit(u)).is_some(), size)
        };
        let worths: Vec<_> = (0..self.reads.len()).map(worth).collect();
        let all = blocks.iter().flat_map(|&u| blocks.iter().map(move |&to| (u, to)));
        let mut pairs: Vec<Join> = all.filter(|(u, to)| u != to).collect();
        pairs.sort_by_key(|&(u, to)| {
            (!self.reads[to].contains(&u), worths[u].0 && worths[to].0, worths[u].1 * worths[to].1)
        });
        pairs
            .iter()
            .copied()
            .find(|&(u, to)| !self.has_detour(u, to) && !self.has_detour(to, u))
            .or(pairs.first().copied())
    }
}
