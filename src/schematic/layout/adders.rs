//! Chooses the side by which each wire meets an adder or a gate in a line, once every part has its place.

use super::sheet::Sheet;
use crate::schematic::Point;
use crate::schematic::glyph::Side;
use crate::schematic::structure::{Kind, Lane, PartId};

/// The cost of a side, beyond any length of wire, where the textbook has a rule.
const AGAINST_THE_RULE: i32 = 10_000;

impl Sheet<'_> {
    pub(super) fn turn_adders(&mut self) {
        for id in self.graph.ids() {
            let (part, Some(placed)) = (&self.graph[id], self.get(id)) else { continue };
            if matches!(part.kind, Kind::Logic(_)) && !self.rows.is_loose(id) && !part.inputs[1].by_name {
                let is_fed_back = self.is_feedback(part.inputs[1].from, id);
                let is_below = !is_fed_back && self.tap(part.inputs[1].from).is_some_and(|tap| tap.y > placed.at.y);
                self.repose(id, |pose| pose.spread = if is_below { vec![-1, 1] } else { vec![1, -1] });
                continue;
            }
            if !placed.pose.is_round(part) {
                continue;
            }
            let now = placed.pose.adder_sides(part);
            let keep = |side: Side| Side::ALL.map(|other| if other == side { 0 } else { 100 * AGAINST_THE_RULE });
            let inputs = part.inputs.iter().zip(&now).enumerate();
            let inputs =
                inputs.map(|(i, (input, &side))| if input.by_name { keep(side) } else { self.costs_in(id, i) });
            let costs: Vec<[i32; 4]> = inputs.chain([self.costs_out(id).unwrap_or(keep(placed.pose.facing))]).collect();
            let choices = (0..4usize.pow(costs.len() as u32))
                .map(|n| (0..costs.len()).map(|i| n >> (2 * i) & 3).collect::<Vec<_>>())
                .filter(|sides| (1..sides.len()).all(|i| !sides[..i].contains(&sides[i])));
            let best =
                choices.min_by_key(|sides| sides.iter().zip(&costs).map(|(&side, cost)| cost[side]).sum::<i32>());
            self.repose(id, |pose| pose.sides = best.into_iter().flatten().map(|side| Side::ALL[side]).collect());
        }
    }

    /// Whether `to` is in a row, and `from` is above that row, or in it but not just before `to`.
    fn is_feedback(&self, from: PartId, to: PartId) -> bool {
        let (position, home) = (&self.rows.position, &self.rows.home);
        let follows = position.get(&from).map(|i| i + 1) == position.get(&to).copied();
        let is_below = |lane: &Lane| !lane.returns && lane.parts.contains(&from);
        let is_beside = |row: &usize| home.get(&from) == Some(row) && !self.rows.rows[*row].lanes.iter().any(is_below);
        position.contains_key(&to) && home.get(&to).is_some_and(is_beside) && !follows
    }

    fn costs_in(&self, id: PartId, i: usize) -> [i32; 4] {
        let source = self.graph[id].inputs[i].from;
        let (Some(placed), Some(tap)) = (self.get(id), self.tap(source)) else { return [0; 4] };
        let is_in_line = !self.rows.is_loose(id);
        let is_first = self.rows.position.get(&id) == Some(&0);
        let is_fed_back = self.is_feedback(source, id) && (i > 0 || is_first);
        let rule =
            if is_fed_back { Some(Side::Up) } else { (is_in_line && i == 0).then(|| placed.pose.facing.opposite()) };
        costs(placed.at, tap, rule)
    }

    /// `None` if the output should stay at the front.
    fn costs_out(&self, id: PartId) -> Option<[i32; 4]> {
        let row = &self.rows.rows[*self.rows.home.get(&id)?];
        let is_last = row.parts.last() == Some(&id);
        let rises = |&reader: &PartId| {
            self.is_feedback(id, reader)
                || self.rows.feeders.contains_key(&reader)
                || row.lanes.iter().any(|lane| lane.returns && lane.parts.contains(&reader))
        };
        let at = self.get(id)?.at;
        (is_last && self.graph.readers[id].iter().any(rises)).then(|| costs(at, at.moved(4, 0), Some(Side::Up)))
    }
}

/// What each side costs for a wire between an adder at `centre` and a cell.
fn costs(centre: Point, other: Point, rule: Option<Side>) -> [i32; 4] {
    Side::ALL.map(|side| {
        let lead = side.from(centre, 3);
        let doubles_back = side.of(other) < side.of(lead);
        let broken = rule.is_some_and(|rule| rule != side);
        lead.distance(other) + if doubles_back { 4 } else { 0 } + if broken { AGAINST_THE_RULE } else { 0 }
    })
}
