//! Joins each part to its readers with a tree of wires, short links first.

use foldhash::HashMap;

use super::maze::Maze;
use super::sheet::Sheet;
use crate::diagnostic::{Limit, Result};
use crate::schematic::Point;
use crate::schematic::glyph::{Side, Terminal};
use crate::schematic::structure::PartId;

const AREA: Limit = Limit {
    name: "drawing area",
    most: 1_500_000,
    fix: "the limit counts squares of 10 pixels; leave --full out, or write the graph as .dot",
};

/// Tracks left free around the parts.
const BORDER: i32 = 14;
/// A wire to loose logic that is longer than this, or that crosses more wires, cannot be followed by eye.
const LONGEST_WIRE: i32 = 170;
const MOST_CROSSINGS: usize = 9;
/// A branch right at a symbol's edge looks cramped.
const CRAMPED: u32 = 40;
const MISS: u64 = 5000;
/// A figure whose wiring visits more states than this is wired in one order only.
const SMALL_EFFORT: usize = 20_000;

/// Which wires are laid first: by length, or net by net across the figure.
#[derive(Clone, Copy)]
enum Order {
    Short,
    Long,
    Across,
    Back,
}

const ORDERS: [Order; 4] = [Order::Across, Order::Short, Order::Back, Order::Long];

/// A wire from a part's output, or from a junction on another of its wires, to one input.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub from: PartId,
    /// In pixels.
    pub points: Vec<Point>,
    pub starts_at_junction: bool,
    pub is_bus: bool,
}

#[derive(Default)]
pub(crate) struct Wiring {
    pub branches: Vec<Branch>,
    /// The inputs, by part and number, that no wire could reach.
    pub missed: Vec<(PartId, usize)>,
    /// Those that only a tangled one could.
    pub tangled: Vec<(PartId, usize)>,
}

struct Job {
    from: PartId,
    to: (PartId, usize),
    source: Terminal,
    sink: Terminal,
    /// The track that it should keep to.
    level: Option<i32>,
}

impl Sheet<'_> {
    /// `effort` bounds the search, and is used up by it.
    pub(super) fn wire(&self, effort: &mut usize) -> Result<Wiring> {
        let mut jobs = self.jobs();
        let mut wiring = Wiring::default();
        if jobs.is_empty() {
            return Ok(wiring);
        }
        let area = self.reach(&self.graph.ids()).unwrap_or_default().grown(BORDER);
        AREA.check(i64::from(area.width()) * i64::from(area.height()))?;
        let mut maze = Maze::new(area, *effort);
        for (_, placed) in self.all() {
            placed.glyph.items.iter().for_each(|item| maze.block(item.shape.bounds().in_cells().plus(placed.at)));
        }
        self.verges.iter().for_each(|&verge| maze.add_verge(verge));
        jobs.retain(|job| {
            let is_loose = self.rows.is_loose(job.to.0);
            let is_near = !is_loose || job.source.cell.distance(job.sink.cell) <= LONGEST_WIRE;
            let neck = job.sink.side.from(job.sink.cell, 1);
            let cells = [job.source.side.from(job.source.cell, 1), neck, job.sink.lead()];
            let has_room = is_near && cells.into_iter().all(|cell| maze.reserve(cell, job.from));
            maze.close(neck);
            wiring.missed.extend((!has_room).then_some(job.to));
            has_room
        });
        for job in &jobs {
            // Room to turn, if there is any.
            maze.reserve(job.source.lead(), job.from);
            [job.source.cell, job.sink.cell].into_iter().for_each(|cell| maze.close(cell));
        }
        // Early wires get the best tracks, so a small figure is wired in several orders and the neatest is kept.
        let mut best: Option<(u64, Wiring)> = None;
        for order in ORDERS {
            self.sort(&mut jobs, order);
            let mut trial = maze.clone();
            trial.effort = *effort;
            let tried = self.lay(&mut trial, &jobs);
            let cost = trial.cost + MISS * tried.missed.len() as u64;
            best = best.filter(|(least, _)| *least <= cost).or(Some((cost, tried)));
            if std::mem::replace(effort, trial.effort) - trial.effort > SMALL_EFFORT || trial.effort == 0 {
                break;
            }
        }
        let best = best.map(|(_, wiring)| wiring).unwrap_or_default();
        Ok(Wiring { missed: [wiring.missed, best.missed].concat(), ..best })
    }

    fn jobs(&self) -> Vec<Job> {
        let mut jobs = Vec::new();
        for (id, placed) in self.all() {
            for (i, input) in self.graph[id].inputs.iter().enumerate().filter(|(_, input)| !input.by_name) {
                let source = self.get(input.from).map(|source| source.output());
                let (sink, level) = (placed.input(i), self.carries.get(&id).copied().filter(|_| i == 0));
                jobs.extend(source.map(|source| Job { from: input.from, to: (id, i), source, sink, level }));
            }
        }
        self.sort(&mut jobs, Order::Short);
        jobs
    }

    /// Straight links always come first, and then the rails.
    fn sort(&self, jobs: &mut [Job], order: Order) {
        jobs.sort_by_key(|Job { from, to, source, sink, level }| {
            let (a, b, across) = (source.lead(), sink.lead(), source.side.across());
            let is_straight = source.side == sink.side.opposite() && across.of(a) == across.of(b);
            let is_link = is_straight && source.side.of(source.cell) < source.side.of(sink.cell);
            let rank = match order {
                Order::Short => (0, a.distance(b)),
                Order::Long => (0, -a.distance(b)),
                Order::Across => (across.of(a), -a.distance(b)),
                Order::Back => (-across.of(a), -a.distance(b)),
            };
            // A bus is the trunk that single wires branch from.
            let is_strand = self.graph[*from].lines > 1 && !self.graph[to.0].inputs[to.1].is_bus;
            (is_strand, !is_link, level.is_none(), self.rows.is_loose(*from) || self.rows.is_loose(to.0), rank)
        });
    }

    fn lay(&self, maze: &mut Maze, jobs: &[Job]) -> Wiring {
        let (mut wiring, mut trees, mut paths) = (Wiring::default(), HashMap::default(), Vec::new());
        for job in jobs {
            let tree: &mut Vec<Point> = trees.entry(job.from).or_default();
            let Some(path) = route(maze, job, tree) else {
                wiring.missed.push(job.to);
                continue;
            };
            let start = tree.is_empty().then_some(job.source.tip);
            let points = start.into_iter().chain(path.iter().map(|cell| cell.in_pixels())).chain([job.sink.tip]);
            wiring.branches.push(Branch {
                from: job.from,
                points: corners(points),
                starts_at_junction: start.is_none(),
                is_bus: self.graph[job.to.0].inputs[job.to.1].is_bus
                    || start.is_some() && self.graph[job.from].lines > 1,
            });
            maze.lay(&path, job.from);
            tree.extend(&path);
            paths.push((job, path));
        }
        for (job, path) in paths {
            let is_loose = self.rows.is_loose(job.to.0) || self.rows.is_loose(job.from);
            let crossings = path.into_iter().filter(|&cell| maze.is_crossing(cell)).count();
            // A line that serves many gates is expected to cross their other inputs.
            let most = MOST_CROSSINGS + 3 * (self.graph.readers[job.from].len() - 1);
            wiring.tangled.extend((is_loose && crossings > most).then_some(job.to));
        }
        wiring
    }
}

fn route(maze: &mut Maze, job: &Job, tree: &[Point]) -> Option<Vec<Point>> {
    let first = job.source.side.from(job.source.cell, 1);
    let starts: Vec<(Point, Side, u32)> = if tree.is_empty() {
        vec![(first, job.source.side, 0)]
    } else {
        let free = tree.iter().filter(|&&cell| !maze.is_crossing(cell));
        free.flat_map(|&cell| Side::ALL.map(|side| (cell, side, if cell == first { CRAMPED } else { 0 }))).collect()
    };
    maze.effort = maze.effort.saturating_sub(starts.len());
    maze.search(job.from, &starts, job.sink, job.level)
}

/// The ends and corners of a line.
fn corners(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    for point in points {
        if let [.., a, b] = kept[..]
            && (a.x == b.x && b.x == point.x || a.y == b.y && b.y == point.y)
        {
            kept.pop();
        }
        kept.push(point);
    }
    kept
}
