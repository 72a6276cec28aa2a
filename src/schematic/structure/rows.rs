//! Makes a row of each register and what the textbook draws in line with it. `lanes` adds what runs beside it.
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
use super::lanes::Lane;

/// The most parts before a register's first stage, or after its last.
const LONGEST_END: usize = 4;
/// How many parts a search looks at before it gives up.
const SEARCH: usize = 256;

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
    pub(super) fresh: HashSet<PartId>,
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
        chains.iter().for_each(|chain| rows.split_entry(graph, chain));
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
        (0..rows.rows.len()).for_each(|r| rows.add_bypass(graph, r));
        rows
    }

    pub fn lane_count(&self) -> usize {
        self.rows.iter().map(|row| row.lanes.len()).sum()
    }

    pub fn is_loose(&self, id: PartId) -> bool {
        !self.home.contains_key(&id)
    }

    /// Where one adder takes the word and several taps into a first stage, the taps get a sum of their own.
    fn split_entry(&self, graph: &mut Graph<'_>, chain: &[PartId]) {
        let Some(entry) = graph[chain[0]].wired_data().next().filter(|&id| graph[id].kind == Kind::Adder) else {
            return;
        };
        let (taps, others): (Vec<Input>, Vec<Input>) =
            graph[entry].inputs.iter().partition(|input| chain.contains(&input.from));
        if taps.len() > 1 && matches!(others[..], [word] if self.fresh.contains(&word.from)) {
            let sum = Part {
                is_partial: true,
                is_marked: graph[entry].is_marked,
                ..Part::new(graph[entry].net, Kind::Adder, taps)
            };
            graph[entry].inputs = vec![others[0], Input::wire(graph.push(sum))];
            graph.relink();
        }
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
                // A recursive encoder's outputs tap its entry, which stays in line. One that feeds the taps closes the loop.
                let is_tap = |&reader: &PartId| {
                    reader == first
                        || self.is_loose(reader) && !graph[reader].is_storage() && !graph.leads_to_a_stage(reader)
                };
                let is_entry = |source: PartId| {
                    id == first && graph[source].kind == Kind::Adder && graph.readers[source].iter().all(is_tap)
                };
                let can_join =
                    |&source: &PartId| graph.fits_in_a_row(source) && (graph.is_private(source) || is_entry(source));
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
    pub(super) fn row_behind(&self, graph: &Graph<'_>, id: PartId) -> Option<usize> {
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
