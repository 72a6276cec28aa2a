//! Lays loose logic out in layers, each part as near as it can be to the middle of what it joins.

use foldhash::{HashMap, HashSet};
use petgraph::algo::{kosaraju_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};

use super::sheet::Sheet;
use crate::schematic::Point;
use crate::schematic::glyph::{Pose, Side};
use crate::schematic::structure::{Kind, PartId};

/// A layer of more parts than this is split, unless the figure is large in any case.
const BROADEST: usize = 24;
const SWEEPS: usize = 3;

impl Sheet<'_> {
    /// Each part after those that it reads, but for the stages that close a loop.
    pub(super) fn layers(&self, parts: &[PartId]) -> Vec<Vec<PartId>> {
        let mut flow = DiGraph::<PartId, ()>::new();
        let nodes: HashMap<PartId, NodeIndex> = parts.iter().map(|&id| (id, flow.add_node(id))).collect();
        for &id in parts {
            let onward = self.graph[id].inputs.iter().filter(|input| !input.by_name && !input.returns);
            for source in onward.filter_map(|input| nodes.get(&input.from)) {
                flow.add_edge(*source, nodes[&id], ());
            }
        }
        let mut component = vec![0; parts.len()];
        for (i, members) in kosaraju_scc(&flow).into_iter().enumerate() {
            members.into_iter().for_each(|node| component[node.index()] = i);
        }
        flow.retain_edges(|flow, edge| {
            let closes = |(a, b): (NodeIndex, NodeIndex)| {
                self.graph[flow[a]].is_storage() && component[a.index()] == component[b.index()]
            };
            !flow.edge_endpoints(edge).is_some_and(closes)
        });
        // Every loop of a netlist passes through a stage, so none is left.
        let order = toposort(&flow, None).unwrap_or_else(|_| flow.node_indices().collect());
        let mut depth = vec![0; parts.len()];
        for &node in &order {
            flow.neighbors(node).for_each(|to| depth[to.index()] = depth[to.index()].max(depth[node.index()] + 1));
        }
        // A part that starts fewer wires than it ends is best early, and any other late.
        for &node in order.iter().rev() {
            let is_source = self.graph[flow[node]].wired().count() < flow.neighbors(node).count();
            if let Some(first) = flow.neighbors(node).map(|to| depth[to.index()]).min().filter(|_| is_source) {
                depth[node.index()] = first.max(1) - 1;
            }
        }
        let mut layers = vec![Vec::new(); parts.len()];
        parts.iter().zip(depth).for_each(|(&id, depth)| layers[depth].push(id));
        let broadest = BROADEST.max(2 * parts.len().isqrt());
        layers.iter().flat_map(|layer| layer.chunks(broadest)).map(<[_]>::to_vec).collect()
    }

    /// `flow` is `Down` or `Right`, and the first layer lies beyond `start`.
    ///
    /// Parts that load the row which comes next stand over the parts that they feed, which are among `next`.
    pub(super) fn place_layers(&mut self, parts: &[PartId], flow: Side, start: i32, next: &[PartId]) {
        let layers = self.layers(parts);
        for layer in &layers {
            // Side by side, adders have no room for wires at their flanks.
            let adders = layer.iter().filter(|&&id| self.graph[id].kind == Kind::Adder).count();
            for &id in layer {
                if self.graph[id].kind == Kind::Adder {
                    self.graph[id].inputs.sort_by_key(|input| input.by_name);
                }
                let is_long = flow == Side::Down && adders > 1 && self.graph[id].wired().count() > 1;
                let pose = Pose { spread: self.spread(id, flow), is_long, ..Pose::facing(flow) };
                self.placed[id] = Some(self.posed(id, pose));
            }
            self.align(layer, flow, |sheet, id| sheet.sources(id, flow));
        }
        for _ in 0..SWEEPS {
            for layer in layers.iter().rev().chain(&layers) {
                self.align(layer, flow, |sheet, id| {
                    let sources = sheet.sources(id, flow);
                    let is_anchored = sheet.graph[id].wired().any(|source| !sheet.rows.is_loose(source));
                    if is_anchored { sources } else { [sources, sheet.sinks(id, flow)].concat() }
                });
            }
        }
        // Last, a part with one wire in or out lines up with it, so that the wire is straight.
        for layer in &layers {
            layer.iter().for_each(|&id| self.order_inputs(id, flow));
            self.align(layer, flow, |sheet, id| sheet.sources(id, flow));
        }
        let loads = |id: &&PartId| matches!(self.graph.readers[**id][..], [reader] if next.contains(&reader));
        let mut led: HashSet<PartId> = parts.iter().filter(loads).copied().collect();
        if led.len() < 2 {
            led.clear();
        }
        for layer in layers.iter().rev() {
            let is_led = |id: &&PartId| matches!(self.graph.readers[**id][..], [reader] if led.contains(&reader));
            led.extend(layer.iter().filter(is_led).copied().collect::<Vec<_>>());
            self.align(layer, flow, |sheet, id| {
                let is_sole_source =
                    |reader: PartId| parts.contains(&reader) && sheet.graph[reader].wired().count() == 1;
                let follows = led.contains(&id)
                    || sheet.graph[id].wired().next().is_none()
                    || matches!(sheet.graph.readers[id][..], [reader] if is_sole_source(reader));
                sheet.sinks(id, flow).into_iter().take(usize::from(follows)).collect()
            });
        }
        let (mut edge, mut before) = (start, &[][..]);
        for layer in &layers {
            let Some(reach) = self.reach(layer) else { continue };
            edge += self.channel(before, layer, flow) + flow.opposite().edge(reach);
            self.shift(layer, flow.from(Point::default(), edge));
            (edge, before) = (edge + flow.edge(reach), layer);
        }
    }

    /// The inputs of a box, each under its tap, if they all tap one line.
    fn spread(&mut self, id: PartId, flow: Side) -> Vec<i32> {
        let part = &self.graph[id];
        let taps = part
            .inputs
            .iter()
            .map(|input| self.tap(input.from).filter(|_| !input.by_name && !self.rows.is_loose(input.from)));
        let taps: Option<Vec<Point>> = taps.collect();
        let Some(mut taps) = taps.filter(|_| matches!(part.kind, Kind::Block(_)) && flow == Side::Down) else {
            return Vec::new();
        };
        taps.sort();
        if taps.len() < 2 || taps.windows(2).any(|pair| pair[0].y != pair[1].y) {
            return Vec::new();
        }
        let middle = (taps[0].x + taps[taps.len() - 1].x) / 2;
        self.order_inputs(id, flow);
        taps.into_iter().map(|tap| tap.x - middle).collect()
    }

    /// Sorts the inputs that may change places, so that their wires do not cross.
    fn order_inputs(&mut self, id: PartId, flow: Side) {
        let mut inputs = self.graph[id].inputs.clone();
        let free = match self.graph[id].kind {
            Kind::Logic(_) | Kind::Block(_) | Kind::Unit(_) => &mut inputs[..],
            Kind::Adder if self.get(id).is_some_and(|placed| !placed.pose.is_round(&self.graph[id])) => &mut inputs[..],
            Kind::Switch => &mut inputs[..2],
            _ => return,
        };
        // Names keep their places, so the symbol keeps its size.
        let mut wired: Vec<_> = free.iter().copied().filter(|input| !input.by_name).collect();
        wired.sort_by_key(|input| self.tap(input.from).map(|tap| flow.across().of(tap)));
        if self.graph[id].kind == Kind::Switch {
            wired.reverse();
        }
        free.iter_mut().filter(|input| !input.by_name).zip(wired).for_each(|(slot, input)| *slot = input);
        self.graph[id].inputs = inputs;
        self.repose(id, |_| {});
    }

    /// Where across a part would stand for each wire into it to be straight.
    fn sources(&self, id: PartId, flow: Side) -> Vec<i32> {
        let Some(placed) = self.get(id) else { return Vec::new() };
        let (part, across) = (&self.graph[id], flow.across());
        let is_round = placed.pose.is_round(part);
        let wired = part
            .inputs
            .iter()
            .zip(&placed.glyph.inputs)
            .filter(|(input, _)| !input.by_name && !input.returns && input.from != id);
        let straight = wired.filter(|(_, terminal)| is_round || terminal.side == flow.opposite());
        let offset = |cell: Point| if is_round { 0 } else { across.of(cell) };
        straight
            .filter_map(|(input, terminal)| Some(across.of(self.tap(input.from)?) - offset(terminal.cell)))
            .collect()
    }

    /// Where across a part would stand for each wire out of it to be straight.
    fn sinks(&self, id: PartId, flow: Side) -> Vec<i32> {
        let sink = |&reader: &PartId| {
            let i = self.graph[reader]
                .inputs
                .iter()
                .position(|input| input.from == id && !input.by_name && !input.returns)?;
            Some(flow.across().of(self.get(reader)?.input(i).lead()))
        };
        self.graph.readers[id].iter().filter(|&&reader| reader != id).filter_map(sink).collect()
    }

    /// Moves each part of a layer to the median of its wishes, and parts that then collide to the mean of theirs.
    fn align(&mut self, layer: &[PartId], flow: Side, wishes: impl Fn(&Self, PartId) -> Vec<i32>) {
        let across = flow.across();
        let wanted = layer.iter().filter_map(|&id| {
            let (placed, mut wishes) = (self.get(id)?, wishes(self, id));
            wishes.sort_unstable();
            let middle = |n: usize| (wishes[(n - 1) / 2] + wishes[n / 2]).div_euclid(2);
            let wish = if wishes.is_empty() { across.of(placed.at) } else { middle(wishes.len()) };
            Some((wish, id, across.opposite().edge(placed.glyph.reach), across.edge(placed.glyph.reach)))
        });
        let mut wanted: Vec<_> = wanted.collect();
        wanted.sort_unstable();
        // With the room that the parts before it need taken off, no part may stand before the one ahead of it.
        let (mut offsets, mut end) = (Vec::new(), 0);
        let mut pools: Vec<(i64, i64)> = Vec::new();
        for &(wish, _, before, after) in &wanted {
            offsets.push(end + before);
            let mut pool = (i64::from(wish - end - before), 1);
            while let Some((sum, count)) = pools.pop_if(|(sum, count)| *sum * pool.1 > pool.0 * *count) {
                pool = (pool.0 + sum, pool.1 + count);
            }
            pools.push(pool);
            end += before + after + if flow.is_level() { 3 } else { 2 };
        }
        let starts = pools.into_iter().flat_map(|(sum, count)| (0..count).map(move |_| sum.div_euclid(count) as i32));
        for (((_, id, ..), offset), start) in wanted.into_iter().zip(offsets).zip(starts) {
            self.placed[id].iter_mut().for_each(|placed| placed.at = across.from(Point::default(), start + offset));
        }
    }

    /// How many tracks the wires between two layers need, where most of them run abreast.
    fn channel(&self, before: &[PartId], layer: &[PartId], flow: Side) -> i32 {
        let mut sources: Vec<PartId> =
            layer.iter().flat_map(|&id| self.graph[id].wired()).chain(before.iter().copied()).collect();
        sources.sort_unstable();
        sources.dedup();
        let mut ends = Vec::new();
        for source in sources {
            let tracks: Vec<i32> =
                self.sinks(source, flow).into_iter().chain(self.tap(source).map(|tap| flow.across().of(tap))).collect();
            if let Some((low, high)) = tracks.iter().min().zip(tracks.iter().max()).filter(|(low, high)| low < high) {
                ends.extend([(*low, 1), (*high + 1, -1)]);
            }
        }
        ends.sort_unstable();
        let abreast = ends.into_iter().scan(0, |count, (_, change)| {
            *count += change;
            Some(*count)
        });
        let most: i32 = abreast.max().unwrap_or(0);
        // A bus needs room for its arrowhead and its number.
        let has_bus = before.iter().any(|&id| self.graph[id].lines > 1);
        1 + most + most / 2 + if has_bus { 2 } else { 0 }
    }
}
