//! The grid that wires are laid on, and the search for the neatest way across it.
//!
//! A cell has a level track and an upright one. A wire that runs straight through takes one, so another may cross
//! it; a corner or a junction takes both. That is all that keeps two nets from sharing a segment.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::schematic::glyph::{Side, Terminal};
use crate::schematic::structure::PartId;
use crate::schematic::{Point, Rect};

const STEP: u32 = 10;
const BEND: u32 = 35;
const CROSSING: u32 = 45;
/// For a step right beside a symbol, or beside another wire.
const BRUSH: u32 = 12;
const CROWD: u32 = 3;
const VERGE: u32 = 25;
/// What a search reckons each step ahead to cost, and how many states it may visit. The first finds the very best
/// way if that is near; the second gets a long wire through a crowded figure.
const SEARCHES: [(u32, usize); 2] = [(STEP, 2_500), (2 * STEP, 60_000)];

#[derive(Clone, Copy, Default)]
struct Cell {
    is_solid: bool,
    is_beside_solid: bool,
    is_verge: bool,
    /// Whether the wire that owns it has been laid here, and has not just reserved it.
    is_laid: [bool; 2],
    owners: [Option<PartId>; 2],
}

#[derive(Clone, Copy, Default)]
struct Visit {
    search: u32,
    cost: u32,
    /// The heading with which the wire entered the cell before; `None` at its start.
    came: Option<Side>,
}

#[derive(Clone)]
pub(super) struct Maze {
    area: Rect,
    cells: Vec<Cell>,
    /// For each cell and heading.
    visits: Vec<Visit>,
    search: u32,
    /// How many more states may be visited in all.
    pub effort: usize,
    /// What the wires found so far cost together.
    pub cost: u64,
}

fn track(side: Side) -> usize {
    usize::from(side.is_level())
}

impl Maze {
    pub fn new(area: Rect, effort: usize) -> Self {
        let count = (area.width() + 1) as usize * (area.height() + 1) as usize;
        Self {
            area,
            cells: vec![Cell::default(); count],
            visits: vec![Visit::default(); 4 * count],
            search: 0,
            effort,
            cost: 0,
        }
    }

    fn index(&self, at: Point) -> Option<usize> {
        let Rect { left, top, right, bottom } = self.area;
        let is_inside = left <= at.x && at.x <= right && top <= at.y && at.y <= bottom;
        is_inside.then(|| ((at.y - top) * (right - left + 1) + at.x - left) as usize)
    }

    fn cell(&self, at: Point) -> Cell {
        self.index(at).map_or(Cell { is_solid: true, ..Cell::default() }, |i| self.cells[i])
    }

    fn change(&mut self, at: Point, change: impl FnOnce(&mut Cell)) {
        if let Some(i) = self.index(at) {
            change(&mut self.cells[i]);
        }
    }

    pub fn block(&mut self, rect: Rect) {
        rect.grown(1).points().for_each(|at| self.change(at, |cell| cell.is_beside_solid = true));
        rect.points().for_each(|at| self.change(at, |cell| cell.is_solid = true));
    }

    pub fn add_verge(&mut self, rect: Rect) {
        rect.points().for_each(|at| self.change(at, |cell| cell.is_verge = true));
    }

    /// Keeps a cell for one net, and tells whether it was to be had.
    pub fn reserve(&mut self, at: Point, net: PartId) -> bool {
        let cell = self.cell(at);
        let is_free = !cell.is_solid && cell.owners.iter().flatten().all(|&owner| owner == net);
        if is_free {
            self.change(at, |cell| cell.owners = [Some(net); 2]);
        }
        is_free
    }

    /// Closes a cell to every wire, as for an arrowhead.
    pub fn close(&mut self, at: Point) {
        self.change(at, |cell| cell.is_solid = true);
    }

    pub fn is_crossing(&self, at: Point) -> bool {
        matches!(self.cell(at).owners, [Some(a), Some(b)] if a != b)
    }

    pub fn lay(&mut self, path: &[Point], net: PartId) {
        for (i, &at) in path.iter().enumerate() {
            let ends = i.checked_sub(1).and_then(|before| path.get(before)).zip(path.get(i + 1));
            let tracks = match ends {
                Some((a, b)) if a.x == b.x => 0..1,
                Some((a, b)) if a.y == b.y => 1..2,
                _ => 0..2,
            };
            tracks.for_each(|t| self.change(at, |cell| (cell.owners[t], cell.is_laid[t]) = (Some(net), true)));
        }
    }

    /// What it costs `net` to step into a cell, if it may.
    fn toll(&self, at: Point, heading: Side, net: PartId) -> Option<u32> {
        let (cell, t) = (self.cell(at), track(heading));
        let is_own_wire = (0..2).any(|t| cell.is_laid[t] && cell.owners[t] == Some(net));
        if cell.is_solid || is_own_wire || cell.owners[t].is_some_and(|owner| owner != net) {
            return None;
        }
        let is_crowded = [-1, 1].iter().any(|&aside| self.cell(heading.across().from(at, aside)).is_laid[t]);
        let tolls = [
            (cell.owners[1 - t].is_some_and(|owner| owner != net), CROSSING),
            (cell.is_beside_solid, BRUSH),
            (is_crowded, CROWD),
            (cell.is_verge && heading.is_level(), VERGE),
        ];
        Some(tolls.iter().fold(STEP, |sum, &(applies, toll)| if applies { sum + toll } else { sum }))
    }

    /// The cheapest cells from one of `starts`, each with its heading and first cost, to a terminal's lead.
    ///
    /// If a `level` is given, the wire keeps to it wherever it runs leftwards.
    pub fn search(
        &mut self,
        net: PartId,
        starts: &[(Point, Side, u32)],
        sink: Terminal,
        level: Option<i32>,
    ) -> Option<Vec<Point>> {
        SEARCHES.into_iter().find_map(|search| self.try_search(net, starts, (sink, level), search))
    }

    fn try_search(
        &mut self,
        net: PartId,
        starts: &[(Point, Side, u32)],
        (sink, level): (Terminal, Option<i32>),
        (step, most): (u32, usize),
    ) -> Option<Vec<Point>> {
        let (goal, exit) = (sink.lead(), sink.side.opposite());
        self.search += 1;
        let mut open = BinaryHeap::new();
        let offer = |maze: &mut Self, open: &mut BinaryHeap<_>, at: Point, heading: Side, cost: u32, came| {
            let Some(i) = maze.index(at) else { return };
            let visit = &mut maze.visits[4 * i + heading as usize];
            if visit.search != maze.search || cost < visit.cost {
                *visit = Visit { search: maze.search, cost, came };
                let ahead = if heading.is_level() { at.y == goal.y } else { at.x == goal.x };
                let bends = u32::from(!ahead || heading != exit);
                let least = cost + step * at.distance(goal) as u32 + BEND * bends;
                // Among equals, the wire that has gone furthest goes on.
                open.push((Reverse(least), cost, at, heading as usize));
            }
        };
        for &(at, heading, cost) in starts {
            offer(self, &mut open, at, heading, cost, None);
        }
        for _ in 0..most {
            self.effort = self.effort.checked_sub(1)?;
            let (_, cost, at, heading) = open.pop()?;
            let visit = self.visits[4 * self.index(at)? + heading];
            let heading = Side::ALL[heading];
            if cost > visit.cost {
                continue;
            }
            if at == goal {
                self.cost += u64::from(cost + if heading == exit { 0 } else { BEND });
                return self.path_to(at, heading);
            }
            let is_crossing = self.cell(at).owners.iter().flatten().any(|&owner| owner != net);
            for next in Side::ALL {
                if next == heading || next != heading.opposite() && !is_crossing {
                    let to = next.from(at, 1);
                    if let Some(toll) = self.toll(to, next, net) {
                        let strays = next == Side::Left && level.is_some_and(|y| y != to.y);
                        let toll = toll + if next == heading { 0 } else { BEND } + if strays { VERGE } else { 0 };
                        offer(self, &mut open, to, next, cost + toll, Some(heading));
                    }
                }
            }
        }
        None
    }

    fn path_to(&self, mut at: Point, mut heading: Side) -> Option<Vec<Point>> {
        let mut path = vec![at];
        while let Some(came) = self.visits[4 * self.index(at)? + heading as usize].came {
            (at, heading) = (heading.from(at, -1), came);
            path.push(at);
        }
        path.reverse();
        Some(path)
    }
}
