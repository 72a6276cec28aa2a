//! Joins each part to its readers with a tree of wires, short links first.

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

/// A wire from a part's output, or from a junction on another of its wires, to one input.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub from: PartId,
    /// In pixels.
    pub points: Vec<Point>,
    pub starts_at_junction: bool,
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
        let mut trees = self.graph.each(Vec::new());
        let mut paths = Vec::new();
        for job in &jobs {
            let Some(path) = route(&mut maze, job, &trees[job.from]) else {
                wiring.missed.push(job.to);
                continue;
            };
            let starts_at_junction = !trees[job.from].is_empty();
            let start = (!starts_at_junction).then_some(job.source.tip);
            let points = start.into_iter().chain(path.iter().map(|cell| cell.in_pixels())).chain([job.sink.tip]);
            wiring.branches.push(Branch { from: job.from, points: corners(points), starts_at_junction });
            maze.lay(&path, job.from);
            trees[job.from].extend(&path);
            paths.push((job, path));
        }
        for (job, path) in paths {
            let is_loose = self.rows.is_loose(job.to.0) || self.rows.is_loose(job.from);
            let crossings = path.into_iter().filter(|&cell| maze.is_crossing(cell)).count();
            wiring.tangled.extend((is_loose && crossings > MOST_CROSSINGS).then_some(job.to));
        }
        *effort = maze.effort;
        Ok(wiring)
    }

    fn jobs(&self) -> Vec<Job> {
        let mut jobs = Vec::new();
        for (id, placed) in self.all() {
            for (i, input) in self.graph[id].inputs.iter().enumerate().filter(|(_, input)| !input.by_name) {
                let source = self.get(input.from).map(|source| source.output());
                jobs.extend(source.map(|source| Job { from: input.from, to: (id, i), source, sink: placed.input(i) }));
            }
        }
        jobs.sort_by_key(|Job { from, to, source, sink }| {
            let (a, b) = (source.lead(), sink.lead());
            let is_straight =
                source.side == sink.side.opposite() && source.side.across().of(a) == source.side.across().of(b);
            let is_link = is_straight && source.side.of(source.cell) < source.side.of(sink.cell);
            (!is_link, self.rows.is_loose(*from) || self.rows.is_loose(to.0), a.distance(b))
        });
        jobs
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
    maze.search(job.from, &starts, job.sink.lead(), job.sink.side.opposite())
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
