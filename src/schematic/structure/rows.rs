//! Gives each register what the textbook draws in line with it, on a rail above it, and on the way to its outputs.
//!
//! ```text
//!        +---------+------[Gate]<----+      a lane that returns
//!       (g0)      (g1)               |      feeders
//!        +->[b0]->(+)->[b1]--+----->(+)     the row, with its tail
//!                            |       ^
//!                   m -------|-------+--o
//!                            +----------o\-> v      a lane that leads out
//! ```

use foldhash::{HashMap, HashSet};

use super::graph::{Graph, Input, Kind, Part, PartId};

/// The most parts before a register's first stage, or after its last.
const LONGEST_END: usize = 4;
/// More sums than this are ordinary logic.
const MOST_LANES: usize = 4;
/// How many parts a search looks at before it gives up.
const SEARCH: usize = 256;

/// Parts in a line beside a row, in the order that a digit meets them.
#[derive(Clone, Debug)]
pub(crate) struct Lane {
    pub parts: Vec<PartId>,
    /// Whether it runs leftwards, back into its row.
    pub returns: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    /// Left to right.
    pub parts: Vec<PartId>,
    pub lanes: Vec<Lane>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    /// Top to bottom.
    pub rows: Vec<Row>,
    /// The row that each part belongs with, if any. The rest are loose.
    pub home: HashMap<PartId, usize>,
    /// Where each part that is in line stands in its row.
    pub position: HashMap<PartId, usize>,
    /// Multipliers and gates that stand upright on a tap, between a row and a lane, with the part that each feeds.
    pub feeders: HashMap<PartId, PartId>,
    /// The parts whose digits come from the inputs, through no stage.
    fresh: HashSet<PartId>,
}

impl Rows {
    pub fn find(graph: &mut Graph<'_>, packs: bool) -> Self {
        let mut chains = graph.chains();
        if packs {
            let is_alone = chains.len() == 1;
            chains = chains.iter().map(|chain| graph.pack(chain, is_alone)).collect();
            graph.relink();
        }
        let mut rows = Self::default();
        for id in graph.in_order() {
            let part = &graph[id];
            let mut data = part.inputs.iter().filter(|input| input.is_data()).peekable();
            let passes =
                !part.is_storage() && data.peek().is_some() && data.all(|input| rows.fresh.contains(&input.from));
            rows.fresh.extend((passes || part.kind == Kind::Input && !part.is_control).then_some(id));
        }
        // The word comes in at the top, and its buffer lies above the register that works on it.
        chains.sort_by_cached_key(|chain| {
            (graph[chain[0]].is_control, rows.head(graph, chain[0]).is_none(), chain.len() > 1)
        });
        for (r, chain) in chains.into_iter().enumerate() {
            rows.home.extend(chain.iter().map(|&id| (id, r)));
            rows.rows.push(Row { parts: chain, lanes: Vec::new() });
        }
        for r in 0..rows.rows.len() {
            let mut head = rows.head(graph, rows.rows[r].parts[0]).unwrap_or_default();
            // An adder whose sum is gated on its way back belongs at the right end.
            let closes = |&id: &PartId| graph[id].wired().any(|source| rows.rows[r].parts.last() == Some(&source));
            if head.iter().rev().skip(1).any(closes) && head.last().is_some_and(|&id| graph[id].kind != Kind::Adder) {
                head.clear();
            }
            rows.home.extend(head.iter().map(|&id| (id, r)));
            rows.rows[r].parts.splice(..0, head);
        }
        for r in 0..rows.rows.len() {
            rows.add_tail(graph, r);
            rows.position.extend(rows.rows[r].parts.iter().copied().zip(0..));
            for pair in rows.rows[r].parts.windows(2) {
                graph[pair[1]].lead_with(pair[0]);
            }
            let first = rows.rows[r].parts[0];
            let fresh = graph[first].inputs.iter().map(|input| input.from).find(|source| rows.fresh.contains(source));
            fresh.into_iter().for_each(|source| graph[first].lead_with(source));
        }
        (0..rows.rows.len()).for_each(|r| rows.add_rails(graph, r));
        rows.add_ways_out(graph);
        (0..rows.rows.len()).for_each(|r| rows.add_ways_in(graph, r));
        graph.relink();
        rows
    }

    pub fn is_loose(&self, id: PartId) -> bool {
        !self.home.contains_key(&id)
    }

    fn is_in_line(&self, id: PartId, r: usize) -> bool {
        self.home.get(&id) == Some(&r) && self.position.contains_key(&id)
    }

    /// The loose parts by which an input reaches a first stage, if one does.
    fn head(&self, graph: &Graph<'_>, first: PartId) -> Option<Vec<PartId>> {
        let mut open = vec![(first, Vec::new())];
        while let Some((id, mut path)) = open.pop() {
            let data = || graph[id].inputs.iter().filter(|input| input.is_data());
            if let Some(input) = data().find(|input| self.fresh.contains(&input.from)) {
                let can_join = graph.fits_in_a_row(input.from) || graph[input.from].kind == Kind::Input;
                if input.by_name || !can_join || !self.is_loose(input.from) || path.len() > LONGEST_END {
                    return Some(path);
                }
                path.insert(0, input.from);
                if graph[input.from].kind == Kind::Input {
                    return Some(path);
                }
                open = vec![(input.from, path)];
            } else if path.len() < LONGEST_END {
                let can_join = |&source: &PartId| graph.fits_in_a_row(source) && graph.is_private(source);
                // A sum of another register's stages belongs under that register.
                let is_foreign = |tap: PartId| graph[tap].is_storage() && self.home.get(&tap) != self.home.get(&first);
                let is_free = |&source: &PartId| self.is_loose(source) && !graph[source].wired().any(is_foreign);
                let sources = graph[id].wired_data().filter(can_join).filter(is_free);
                open.extend(sources.map(|source| (source, [&[source], &path[..]].concat())));
            }
        }
        None
    }

    /// Continues a row to the adder that closes its loop, or else to an output.
    fn add_tail(&mut self, graph: &Graph<'_>, r: usize) {
        let Some(&last) = self.rows[r].parts.last() else { return };
        let output = |id: PartId| graph.readers[id].iter().copied().find(|&to| graph[to].kind == Kind::Output);
        let (mut paths, mut done) = (vec![(last, Vec::new())], 0);
        while let Some((end, path)) = paths.get(done).cloned().filter(|_| done < SEARCH) {
            let follows = |&&id: &&PartId| {
                let is_tapped = |source| source != end && self.row_behind(graph, source) == Some(r);
                let is_free = self.is_loose(id) && graph.fits_in_a_row(id) && graph[id].kind != Kind::Switch;
                is_free && graph[id].wired_data().any(|source| source == end) && !graph[id].wired().any(is_tapped)
            };
            if path.len() < LONGEST_END && (end == last || graph.is_private(end)) {
                let readers = graph.readers[end].iter().take(SEARCH).filter(follows);
                paths.extend(readers.map(|&id| (id, [&path[..], &[id]].concat())));
            }
            done += 1;
        }
        let rank = |(end, path): &&(PartId, Vec<PartId>)| {
            let joins = !path.is_empty() && graph[*end].inputs.iter().filter(|input| input.is_data()).count() > 1;
            let (closes, leads_out) = (joins && self.returns_to(graph, *end, r), output(*end).is_some());
            (closes, leads_out && joins, leads_out, if leads_out { path.len() } else { LONGEST_END - path.len() })
        };
        if let Some((end, path)) = paths.iter().rev().max_by_key(rank) {
            let tail: Vec<PartId> = path.iter().copied().chain(output(*end)).collect();
            self.home.extend(tail.iter().map(|&id| (id, r)));
            self.rows[r].parts.extend(tail);
        }
    }

    /// Whether a part feeds a row, directly or through a few loose parts that would fit a lane.
    fn returns_to(&self, graph: &Graph<'_>, id: PartId, r: usize) -> bool {
        let mut front = vec![id];
        (0..LONGEST_END).any(|_| {
            let readers: Vec<PartId> = front.iter().flat_map(|&id| &graph.readers[id]).copied().take(SEARCH).collect();
            let is_gated = |&id: &PartId| graph[id].is_inline && graph[id].wired_data().nth(1).is_none();
            front = readers.iter().copied().filter(|id| self.is_loose(*id) && is_gated(id)).collect();
            readers.iter().any(|reader| self.home.get(reader) == Some(&r))
        })
    }

    /// The row that a part is in, or that it draws on through loose parts that would fit a lane.
    fn row_behind(&self, graph: &Graph<'_>, id: PartId) -> Option<usize> {
        let mut open = vec![id];
        let mut found = None;
        for _ in 0..SEARCH {
            let Some(next) = open.pop() else { break };
            match self.home.get(&next) {
                Some(&r) if graph[next].is_storage() => return Some(r),
                Some(&r) => found = found.or(Some(r)),
                None if graph[next].is_inline && (next == id || graph.is_private(next)) => {
                    open.extend(graph[next].wired_data().take(SEARCH));
                }
                None => {}
            }
        }
        found
    }

    fn add_rails(&mut self, graph: &mut Graph<'_>, r: usize) {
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
    fn add_ways_in(&mut self, graph: &mut Graph<'_>, r: usize) {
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

    fn add_ways_out(&mut self, graph: &mut Graph<'_>) {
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

    /// The feeders of a part, whether a wire or a name joins them to it.
    pub fn feeders_of(&self, graph: &Graph<'_>, id: PartId) -> Vec<PartId> {
        graph[id].inputs.iter().map(|input| input.from).filter(|source| self.feeders.get(source) == Some(&id)).collect()
    }

    /// The part in line that a wire taps, directly or through a feeder.
    pub fn tap(&self, graph: &Graph<'_>, source: PartId) -> Option<PartId> {
        let tap = if self.feeders.contains_key(&source) { graph[source].wired_data().next()? } else { source };
        self.position.contains_key(&tap).then_some(tap)
    }
}

fn is_multiplier(graph: &Graph<'_>, id: PartId) -> bool {
    matches!(graph[id].kind, Kind::Scale(_) | Kind::Neg) && graph.readers[id].len() == 1
}
