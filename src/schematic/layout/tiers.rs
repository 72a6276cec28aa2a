//! Stacks the rows, each with its rails and lanes, and the loose logic under the row that feeds it.

use foldhash::HashMap;

use super::sheet::{Placed, Sheet};
use crate::schematic::glyph::{Pose, Side};
use crate::schematic::structure::{Kind, Lane, PartId};
use crate::schematic::{Point, Rect};

/// A row of more cells than this is wrapped, unless it has few stages or logic gathers them.
const WIDE: i32 = 150;
const TOO_WIDE: i32 = 400;
/// Cells from a row up to a bare rail.
const RAIL: i32 = 6;
/// Logic of more layers than this runs across the page, and not down it.
const DEEPEST: usize = 7;

/// A row, or one line of a wrapped row.
struct Tier<'a> {
    row: usize,
    parts: &'a [PartId],
    /// Cells from one part to the next.
    gap: i32,
}

impl<'a> Sheet<'a> {
    pub(super) fn place_tiers(&mut self, folds: bool) {
        let tiers: Vec<Tier<'a>> = (0..self.rows.rows.len()).flat_map(|row| self.wrap(row, folds)).collect();
        let mut tier_of: HashMap<PartId, usize> =
            tiers.iter().enumerate().flat_map(|(t, tier)| tier.parts.iter().map(move |&id| (id, t))).collect();
        for lane in self.rows.rows.iter().flat_map(|row| &row.lanes) {
            self.assign_lane(lane, &mut tier_of);
        }
        let (timing, loose) = self.assign_loose(tier_of.clone(), tiers.len());
        let continues = |t: usize| t > 0 && tiers.get(t).is_some_and(|tier| tier.row == tiers[t - 1].row);
        let (mut left, mut lines) = (0, Vec::new());
        for (t, tier) in tiers.iter().enumerate() {
            if !continues(t) {
                // A row starts just past the tap that feeds it, if that is near.
                let tap = self.graph[tier.parts[0]].wired_data().next().and_then(|source| self.tap(source));
                left = tap.map(|tap| tap.x + 2).filter(|&x| x <= WIDE / 3).unwrap_or(0);
            }
            let mut members = self.place_row(tier, left);
            let rail = self.place_lanes(tier, &mut members, |id| tier_of.get(&id) == Some(&t));
            lines.push((members, rail));
        }
        let mut top = 0;
        for (t, (tier, (mut members, rail))) in tiers.iter().zip(lines).enumerate() {
            let around = self.reach(&members).unwrap_or_default();
            let down = Point::new(0, top - around.top.min(rail));
            self.shift(&members, down);
            let line = self.reach(tier.parts).unwrap_or(around).grown(2);
            // A bare register has no rail, so its taps all go down.
            let is_bare = members.iter().all(|&id| self.graph[id].is_storage() || self.graph[id].is_port());
            let is_open = is_bare && t == 0 && self.graph[tier.parts[0]].wired().next().is_none();
            self.verges.push(Rect { top: if is_open { 4 * rail } else { rail + 1 }, bottom: -1, ..line }.plus(down));
            self.verges.push(Rect { top: 1, bottom: 4, ..line }.plus(down));
            let next = tiers.get(t + 1).map_or(&[][..], |next| next.parts);
            let start = around.bottom.max(4) + down.y;
            if self.layers(&loose[t]).len() > DEEPEST {
                self.place_apart(&loose[t], Point::new(line.left, start + 6));
            } else {
                self.place_layers(&loose[t], Side::Down, start, next);
            }
            members.extend(&loose[t]);
            let leaves =
                |id: &&PartId| self.graph.readers[**id].iter().any(|to| !loose[t].contains(to) && !next.contains(to));
            let bottom = self.reach(&members).map_or(top, |reach| reach.bottom);
            top = bottom + 3 + loose[t].iter().filter(leaves).count().min(20) as i32;
            if continues(t + 1) {
                self.carries.insert(next[0], top - 1);
                top += 3;
            }
        }
        tiers.iter().for_each(|tier| self.stretch_tail(tier));
        self.place_apart(&timing, Point::new(0, top + 3));
    }

    /// Lays logic out from left to right, with its top left corner here.
    fn place_apart(&mut self, parts: &[PartId], corner: Point) {
        self.place_layers(parts, Side::Right, 0, &[]);
        let reach = self.reach(parts).unwrap_or_default();
        self.shift(parts, corner.moved(-reach.left, -reach.top));
    }

    fn wrap(&self, row: usize, folds: bool) -> Vec<Tier<'a>> {
        let (graph, parts) = (&self.graph, &self.rows.rows[row].parts[..]);
        let is_tapped = |&id: &PartId| graph.readers[id].len() > 1;
        let last_stage = parts.iter().rposition(|&id| graph[id].is_storage()).unwrap_or(0);
        let gap = if parts.len() < 16 || parts[..last_stage].iter().any(is_tapped) { 4 } else { 3 };
        let widths: Vec<i32> = parts.iter().map(|&id| self.posed(id, Pose::default()).solid().width() + gap).collect();
        let gathers = |&id: &PartId| self.rows.is_loose(id) && graph[id].wired().count() > 1;
        let gathered = parts.iter().filter(|&&id| graph.readers[id].iter().any(gathers)).count();
        let total: i32 = widths.iter().sum();
        let is_short = parts.iter().filter(|&&id| graph[id].is_storage()).count() <= 8;
        let lines = if total > if (gathered > 2 || is_short) && !folds { TOO_WIDE } else { WIDE } {
            total / WIDE + 1
        } else {
            1
        };
        let (mut tiers, mut start, mut done) = (Vec::new(), 0, 0);
        for (i, width) in widths.into_iter().enumerate() {
            done += width;
            let is_full = done * lines >= total * (tiers.len() as i32 + 1);
            if i + 1 == parts.len() || is_full && i < last_stage && graph[parts[i]].is_storage() {
                tiers.push(Tier { row, parts: &parts[start..=i], gap });
                start = i + 1;
            }
        }
        tiers
    }

    /// The taps that a part of a lane draws on.
    fn taps(&self, id: PartId) -> Vec<PartId> {
        let taps = self.graph[id].wired_data().filter_map(|source| self.rows.tap(&self.graph, source));
        taps.filter(|tap| self.rows.home.get(tap) == self.rows.home.get(&id)).collect()
    }

    /// Each part of a lane goes with its tap, or else with its neighbour.
    fn assign_lane(&self, lane: &Lane, tier_of: &mut HashMap<PartId, usize>) {
        let own = |id: PartId| self.taps(id).last().map(|tap| tier_of[tap]);
        let first_in_row = || tier_of[&self.rows.rows[self.rows.home[&lane.parts[0]]].parts[0]];
        let mut tier = lane.parts.iter().find_map(|&id| own(id)).unwrap_or_else(first_in_row);
        let tiers = lane.parts.iter().map(|&id| {
            tier = own(id).unwrap_or(tier);
            (id, tier)
        });
        let tiers: Vec<_> = tiers.collect();
        tier_of.extend(tiers);
    }

    /// Loose logic goes under the lowest tier that feeds it, or else under the first that it feeds.
    ///
    /// Control logic, which comes first in the result, goes under them all unless it hangs on a row of its own.
    fn assign_loose(&self, mut tier_of: HashMap<PartId, usize>, tiers: usize) -> (Vec<PartId>, Vec<Vec<PartId>>) {
        let mut loose = self.graph.ids();
        loose.retain(|&id| self.rows.is_loose(id));
        let order = self.layers(&loose).concat();
        for &id in &order {
            let lowest = self.graph[id].wired().filter_map(|source| tier_of.get(&source).copied()).max();
            tier_of.extend(lowest.map(|tier| (id, tier)));
        }
        let (mut timing, order): (Vec<PartId>, Vec<PartId>) =
            order.into_iter().partition(|id| self.graph[*id].is_control && !tier_of.contains_key(id));
        timing.sort();
        let mut groups = vec![Vec::new(); tiers];
        for &id in order.iter().rev() {
            let first = self.graph.readers[id].iter().filter_map(|reader| tier_of.get(reader).copied()).min();
            groups[*tier_of.entry(id).or_insert(first.unwrap_or(tiers - 1))].push(id);
        }
        groups.iter_mut().for_each(|group| group.sort());
        (timing, groups)
    }

    /// A gate in a line takes its second input on the side that taps come from.
    fn posed_in_line(&self, id: PartId, pose: Pose, taps: Side) -> Placed {
        let near = if taps == Side::Up { -1 } else { 1 };
        let spread = if matches!(self.graph[id].kind, Kind::Logic(_)) { vec![-near, near] } else { Vec::new() };
        self.posed(id, Pose { spread, ..pose })
    }

    /// Lays a row along y = 0, with its feeders standing on it.
    fn place_row(&mut self, tier: &Tier<'_>, left: i32) -> Vec<PartId> {
        let (mut members, mut x) = (Vec::new(), left);
        for &id in tier.parts {
            let mut placed = self.posed_in_line(id, Pose::default(), Side::Up);
            x += if placed.pose.spread.is_empty() { 0 } else { 2 };
            placed.at.x = x - placed.glyph.inputs.first().map_or(placed.glyph.solid.left, |input| input.cell.x);
            if members.is_empty() {
                placed.at.x = placed.at.x.max(x - placed.glyph.solid.left);
            }
            for feeder in self.rows.feeders_of(&self.graph, id) {
                let mut upright = self.posed(feeder, Pose::facing(Side::Down));
                let aside = match self.graph[id].kind {
                    Kind::Adder => 0,
                    Kind::Switch if self.graph[id].inputs[0].from != feeder => -1,
                    _ => placed.glyph.inputs[0].lead().x - 1,
                };
                upright.at = Point::new(placed.at.x + aside, -5 - upright.glyph.output.cell.y);
                self.put_clear(feeder, upright, Side::Right, &mut members);
                placed.at.x = self.get(feeder).map_or(placed.at.x, |upright| upright.at.x - aside);
            }
            self.put_clear(id, placed, Side::Right, &mut members);
            // An adder that is tapped may have a gate on the rail just beyond it.
            let is_tapped = self.graph[id].kind == Kind::Adder && self.graph.readers[id].len() > 1;
            x = self.get(id).map_or(x, |placed| placed.output().cell.x) + tier.gap + if is_tapped { 3 } else { 0 };
        }
        members
    }

    /// Rails go above, and ways out below, but for the first of several. Gives the height of the first rail.
    fn place_lanes(&mut self, tier: &Tier<'_>, members: &mut Vec<PartId>, is_here: impl Fn(PartId) -> bool) -> i32 {
        let lanes = &self.rows.rows[tier.row].lanes;
        let feeders: Vec<PartId> = members.iter().copied().filter(|id| self.rows.feeders.contains_key(id)).collect();
        let bare = self.reach(&feeders).map_or(-RAIL, |reach| reach.top - 1);
        let tops = tier.parts.iter().filter_map(|&id| Some(self.get(id)?.solid().top - 4));
        let rail = tops.filter(|_| !lanes.is_empty()).fold(bare, i32::min);
        let is_fed_back = self.rows.rows[tier.row].parts.iter().any(|&id| self.taps(id).len() > 1);
        let has_free_top = lanes.len() > 1
            && !is_fed_back
            && lanes.iter().all(|lane| !lane.returns && self.graph[lane.parts[0]].kind != Kind::Output);
        let (mut above, mut below) = (-rail, self.reach(members).map_or(0, |reach| reach.bottom + 2).max(RAIL));
        for (i, lane) in lanes.iter().enumerate() {
            let parts: Vec<PartId> = lane.parts.iter().copied().filter(|&id| is_here(id)).collect();
            let is_bypass = self.graph[lane.parts[0]].kind == Kind::Output;
            above += if is_bypass && above == -rail && is_fed_back { 3 } else { 0 };
            let (side, level) = if lane.returns || is_bypass || has_free_top && i == 0 {
                (Side::Up, &mut above)
            } else {
                (Side::Down, &mut below)
            };
            let flow = if lane.returns { Side::Left } else { Side::Right };
            self.place_lane(tier, &parts, (flow, side, *level), members);
            *level = self.reach(&parts).map_or(*level, |reach| side.edge(reach) + 3);
        }
        let mut outputs: Vec<PartId> = lanes.iter().flat_map(|lane| lane.parts.last().copied()).collect();
        outputs.retain(|&id| is_here(id) && self.graph[id].kind == Kind::Output);
        let right = outputs.iter().filter_map(|&id| Some(self.get(id)?.at.x)).max().unwrap_or(0);
        outputs.into_iter().for_each(|id| self.placed[id].iter_mut().for_each(|placed| placed.at.x = right));
        rail
    }

    /// Lays parts along a line that is `level` cells to one side of the row, each adder over its tap.
    fn place_lane(&mut self, tier: &Tier<'_>, parts: &[PartId], way: (Side, Side, i32), members: &mut Vec<PartId>) {
        let (flow, side, mut level) = way;
        let Some(row) = self.reach(tier.parts) else { return };
        let feeders: Vec<PartId> = parts.iter().flat_map(|&id| self.rows.feeders_of(&self.graph, id)).collect();
        for &feeder in &feeders {
            let mut upright = self.posed(feeder, Pose::facing(side));
            let tap = self.taps(feeder).into_iter().find(|tap| tier.parts.contains(tap)).and_then(|tap| self.tap(tap));
            let clear = side.edge(row) + 1 + side.opposite().edge(upright.glyph.reach);
            upright.at = side.from(Point::new(tap.map_or(row.right, |tap| tap.x), 0), level.max(clear));
            self.put_clear(feeder, upright, flow, members);
        }
        level = self.reach(&feeders).map_or(level, |reach| side.edge(reach) + 3);
        let follows_input = parts.len() > 2 && self.graph[parts[0]].kind == Kind::Input;
        let posed = |sheet: &Self, id: PartId| {
            // The message passes under the row's taps, so the parity digits cross it and reach a switch from below.
            let is_flipped = side == Side::Up || sheet.graph[id].kind == Kind::Switch && follows_input;
            sheet.posed_in_line(id, Pose { is_flipped, ..Pose::facing(flow) }, side.opposite())
        };
        if side == Side::Up {
            level = parts.iter().map(|&id| posed(self, id).solid().bottom + 2 - row.top).fold(level, i32::max);
        }

        let mut cursor = i32::MIN;
        for &id in parts {
            let part = &self.graph[id];
            let mut placed = posed(self, id);
            let column = |i: usize| {
                let source = part.inputs.get(i).filter(|input| !input.by_name && members.contains(&input.from))?.from;
                let turns_up = side == Side::Up && self.graph[source].kind == Kind::Adder;
                let at = if turns_up && tier.parts.last() == Some(&source) {
                    self.get(source)?.at
                } else {
                    self.tap(source)?
                };
                Some(flow.of(at))
            };
            let back = placed.glyph.inputs.first().map_or(0, |input| -flow.of(input.cell));
            let fed = self.graph.readers[id].iter().filter(|reader| tier.parts.contains(reader));
            let entry = fed.filter_map(|&reader| Some(self.get(reader)?.at.x)).min().filter(|_| flow == Side::Right);
            let wanted = match part.kind {
                _ if parts.len() == 1 && entry.is_some() => entry.unwrap_or(0) - 8,
                Kind::Input => flow.edge(row) - row.width() * 2 / 3,
                Kind::Output => flow.edge(row) + 2,
                _ if flow == Side::Right && (follows_input || part.kind == Kind::Switch) => row.right + 2 + back,
                Kind::Logic(_) if column(1).is_some() => column(1).unwrap_or(0) + 3 + back,
                Kind::Adder => column(1).or(column(0).map(|x| x + 4)).unwrap_or(-flow.opposite().edge(row)),
                _ => column(0).map_or(-flow.opposite().edge(row), |x| x + 4 + back),
            };
            placed.at = side.from(
                flow.from(Point::default(), wanted.max(cursor.saturating_add(back + placed.pose.spread.len() as i32))),
                level,
            );
            self.put_clear(id, placed, flow, members);
            cursor = self.get(id).map_or(cursor, |placed| flow.of(placed.output().cell) + 4);
        }
    }

    /// Moves the adder that corrects a word out past the logic below, whose verdict then rises straight to it.
    fn stretch_tail(&mut self, tier: &Tier<'_>) {
        let Some(start) = tier.parts.iter().rposition(|&id| self.graph[id].is_storage()) else { return };
        let Some((&adder, tail)) = tier.parts[start + 1..].first().zip(tier.parts.get(start + 1..)) else { return };
        let Some(&Placed { at, .. }) = self.get(adder) else { return };
        let is_far_below = |source| self.get(source).is_some_and(|placed| placed.at.y > at.y + 2 * RAIL);
        let returns = tail
            .iter()
            .flat_map(|&id| &self.graph.readers[id])
            .any(|reader| self.rows.home.get(reader) == Some(&tier.row) && self.graph[*reader].is_storage());
        if self.rows.rows[tier.row].lanes.is_empty() && !returns && self.graph[adder].wired().any(is_far_below) {
            let below = self.all().filter(|(_, placed)| placed.at.y > at.y);
            let right = below.map(|(_, placed)| placed.reach().right).max().unwrap_or(0);
            self.shift(tail, Point::new((right + 3 - at.x).max(0), 0));
        }
    }
}
