//! Gives each row the lanes beside it: its feedback above, and its ways in and out below.

use super::graph::{Graph, Input, Kind, Part, PartId};
use super::rows::Rows;

/// More sums than this are ordinary logic.
const MOST_LANES: usize = 4;

/// Parts in a line beside a row, in the order that a digit meets them.
#[derive(Clone, Debug)]
pub(crate) struct Lane {
    pub parts: Vec<PartId>,
    /// Whether it runs leftwards, back into its row.
    pub returns: bool,
}

impl Rows {
    /// Stands multipliers on the taps that feed a row, and lays each sum that returns to it above it.
    pub(super) fn add_rails(&mut self, graph: &mut Graph<'_>, r: usize) {
        let parts = self.rows[r].parts.clone();
        let sources = |id: PartId| graph[id].wired_data().filter(|&source| self.is_loose(source)).collect::<Vec<_>>();
        let is_private_gate =
            |&id: &PartId| matches!(graph[id].kind, Kind::Gate | Kind::Switch) && graph.readers[id].len() == 1;
        let has_bank = parts.iter().flat_map(|&id| sources(id)).filter(is_private_gate).count() >= 3;
        let stands = |id: &PartId| is_multiplier(graph, *id) || has_bank && is_private_gate(id);
        let fed: Vec<(PartId, PartId)> =
            parts.iter().filter_map(|&id| Some((sources(id).into_iter().find(stands)?, id))).collect();
        let feeders: Vec<PartId> = fed.iter().map(|&(feeder, _)| feeder).collect();
        self.home.extend(feeders.iter().map(|&id| (id, r)));
        self.feeders.extend(fed);
        for &gate in feeders.iter().filter(|_| has_bank) {
            // A wire from the row or the logic below would have to go right round to a bank of gates above.
            for i in 0..graph[gate].inputs.len() {
                let source = graph[gate].inputs[i].from;
                graph[gate].inputs[i].by_name |=
                    graph[gate].kind == Kind::Switch || self.is_loose(source) && graph.is_private(source);
            }
        }
        let ends: Vec<PartId> = parts.iter().chain(&feeders).flat_map(|&id| graph[id].wired_data()).collect();
        for end in ends {
            let returns = self.is_loose(end) && self.row_behind(graph, end) == Some(r);
            if returns && self.rows[r].lanes.len() < MOST_LANES {
                self.add_lane(graph, r, end, true);
            }
        }
    }

    /// An input that enters a row part of the way along comes by a lane below it, as does a branch of a way out.
    pub(super) fn add_ways_in(&mut self, graph: &mut Graph<'_>, r: usize) {
        let sources = |parts: &[PartId]| parts.iter().flat_map(|&id| graph[id].wired_data()).collect::<Vec<_>>();
        let ways_out = self.rows[r].lanes.iter().filter(|lane| !lane.returns).flat_map(|lane| sources(&lane.parts));
        let branches = ways_out.filter(|&end| graph.is_private(end) && self.row_behind(graph, end) == Some(r));
        let ends: Vec<PartId> =
            branches.chain(sources(&self.rows[r].parts).into_iter().filter(|end| self.fresh.contains(end))).collect();
        for end in ends {
            let fits = graph[end].is_inline || graph[end].kind == Kind::Input;
            if self.is_loose(end) && fits && self.rows[r].lanes.len() < MOST_LANES {
                self.add_lane(graph, r, end, false);
            }
        }
    }

    /// Lays the logic between a row's taps and an output below the row.
    pub(super) fn add_ways_out(&mut self, graph: &mut Graph<'_>) {
        let mut outputs = vec![Vec::new(); self.rows.len()];
        for id in graph.ids().into_iter().filter(|&id| graph[id].kind == Kind::Output && self.is_loose(id)) {
            let source = |id: PartId| graph[id].wired().find(|&source| self.is_loose(source));
            let stage = source(id).filter(|&stage| graph.delays_an_output(stage));
            if let Some(end) = source(stage.unwrap_or(id)) {
                let after: Vec<PartId> = stage.into_iter().chain([id]).collect();
                self.row_behind(graph, end).into_iter().for_each(|r| outputs[r].push((end, after.clone())));
            }
        }
        for (r, outputs) in outputs.into_iter().enumerate().filter(|(_, outputs)| outputs.len() <= MOST_LANES) {
            for (end, after) in outputs {
                if self.is_loose(end) {
                    self.home.extend(after.iter().map(|&id| (id, r)));
                    self.add_lane(graph, r, end, false).parts.extend(after);
                }
            }
        }
    }

    /// A systematic encoder's digits go over its row, straight to an output, while its check digits leave below.
    pub(super) fn add_bypass(&mut self, graph: &Graph<'_>, r: usize) {
        let leads_out = self.rows[r].lanes.iter().any(|lane| !lane.returns);
        let head = self.rows[r].parts.iter().take_while(|&&id| !graph[id].is_storage());
        let mut readers =
            head.filter(|&&id| leads_out || graph[id].kind == Kind::Input).flat_map(|&id| &graph.readers[id]);
        if let Some(&output) = readers.find(|&&id| graph[id].kind == Kind::Output && self.is_loose(id)) {
            self.home.insert(output, r);
            self.rows[r].lanes.push(Lane { parts: vec![output], returns: false });
        }
    }

    /// Walks back from a lane's last part to the taps, and strings each long sum out as an adder for each tap.
    fn add_lane(&mut self, graph: &mut Graph<'_>, r: usize, end: PartId, returns: bool) -> &mut Lane {
        let mut parts = Vec::new();
        let mut next = Some(end);
        while let Some(id) = next {
            self.home.insert(id, r);
            if matches!(graph[id].kind, Kind::Adder | Kind::Switch) {
                for source in graph[id].wired().filter(|&source| self.is_loose(source)).collect::<Vec<_>>() {
                    if is_multiplier(graph, source) && graph[source].wired().any(|tap| self.is_in_line(tap, r)) {
                        self.home.insert(source, r);
                        self.feeders.insert(source, id);
                    }
                }
            }
            let loose = || graph[id].wired_data().filter(|&source| self.is_loose(source));
            // The message runs straight along to the output, and the parity digits join it.
            let is_term = |source: PartId| graph[id].kind == Kind::Adder && graph[source].kind == Kind::Input;
            let carries_word = |source| !returns && !is_term(source) && self.fresh.contains(&source);
            next = loose()
                .filter(|&source| graph[source].is_inline && graph.is_private(source))
                .max_by_key(|&source| (carries_word(source), self.row_behind(graph, source) == Some(r)))
                .or_else(|| loose().find(|&source| graph[source].kind == Kind::Input && carries_word(source)));
            let mut inputs = std::mem::take(&mut graph[id].inputs);
            inputs.sort_by_key(|input| {
                let tap = self.tap(graph, input.from).filter(|&tap| self.is_in_line(tap, r) && !input.by_name);
                let along = tap.map(|tap| if returns { usize::MAX - self.position[&tap] } else { self.position[&tap] });
                (!input.is_data(), Some(input.from) != next, along.is_none(), along)
            });
            let mut partials = Vec::new();
            if graph[id].kind == Kind::Adder && inputs.len() > 2 {
                let last = inputs.split_off(inputs.len() - 1);
                let sum = inputs[1..].iter().fold(inputs[0], |sum, &term| {
                    let partial = Part::new(graph[id].net, Kind::Adder, vec![sum, term]);
                    let partial = graph.push(Part { is_partial: true, is_marked: graph[id].is_marked, ..partial });
                    partials.push(partial);
                    Input::wire(partial)
                });
                inputs = vec![sum, last[0]];
            }
            graph[id].inputs = inputs;
            for &partial in &partials {
                for source in graph[partial].wired() {
                    self.feeders.entry(source).and_modify(|fed| *fed = partial);
                }
            }
            self.home.extend(partials.iter().map(|&partial| (partial, r)));
            parts.extend([id].into_iter().chain(partials.into_iter().rev()));
        }
        parts.reverse();
        let lanes = &mut self.rows[r].lanes;
        let index = lanes.len();
        lanes.push(Lane { parts, returns });
        &mut lanes[index]
    }

    fn is_in_line(&self, id: PartId, r: usize) -> bool {
        self.home.get(&id) == Some(&r) && self.position.contains_key(&id)
    }
}

fn is_multiplier(graph: &Graph<'_>, id: PartId) -> bool {
    matches!(graph[id].kind, Kind::Scale(_) | Kind::Neg) && graph.readers[id].len() == 1
}
