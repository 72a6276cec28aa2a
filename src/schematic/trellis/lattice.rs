//! Lays out the trellis: a row for each state, and a column for each step.

use std::collections::BTreeSet;

use super::labels::{self, Segment, beside};
use super::{Branch, Extent, Machine, Piece, Place, Sketch, stroke};
use crate::diagnostic::{Limit, Result};
use crate::schematic::{Anchor, Point, Rect, Shape, Size, Style};

const BRANCHES: Limit =
    Limit { name: "trellis size", most: 8192, fix: "the limit counts branches; draw fewer steps with --shifts" };

/// With more states the branches are too close to bear their digits.
pub(super) fn has_labels(machine: &Machine) -> bool {
    machine.branches.len() <= 8
}

/// With more states a decoder's trellis shows the survivors alone.
pub(super) fn shows_dropped(machine: &Machine) -> bool {
    machine.branches.len() <= 16
}

struct Grid<'a> {
    machine: &'a Machine,
    has_metrics: bool,
    pitch: Point,
    radius: i32,
}

pub(super) fn draw(sketch: &mut Sketch, machine: &Machine, extent: Extent) -> Result<()> {
    BRANCHES.check(extent.steps * machine.branches.len())?;
    let (states, has_metrics, sent) = (machine.states() as i32, extent.has_metrics, &machine.branches[0].sent);
    let label = Size::Small.width(&if has_metrics {
        format!("{sent} ({})", (sent.len() * extent.top_level).min(if extent.top_level > 1 { 999 } else { 9 }))
    } else {
        sent.clone()
    });
    let radius = if has_metrics {
        Size::Normal.width(&(extent.steps * sent.len() * extent.top_level).to_string()).max(16) / 2 + 5
    } else {
        4
    };
    let pitch = match states {
        ..=4 if !has_labels(machine) => Point::new(150 + 2 * radius, 84),
        ..=4 => Point::new(60 + 2 * radius + 2 * label, if has_metrics { 84 } else { 72 }),

        _ => Point::new(
            (84 + 2 * radius + 2 * states).max(Size::Normal.width(sent) + 20),
            if states == 8 { 46 } else { (2 * radius + 10).max(22) },
        ),
    };
    let grid = Grid { machine, has_metrics, pitch, radius };
    let spots = if has_labels(machine) { grid.label_spots(label) } else { Vec::new() };
    let mut columns = vec![BTreeSet::from([machine.start])];
    for step in 1..=extent.steps {
        let is_drawn =
            |branch: &&Branch| columns[step - 1].contains(&branch.from) && (step <= extent.free || branch.ends);
        let drawn: Vec<&Branch> = machine.branches.iter().filter(is_drawn).collect();
        for branch in &drawn {
            grid.branch(sketch, step, branch, spots.get(machine.fan() * branch.from + branch.digit as usize));
        }
        columns.push(drawn.iter().map(|branch| branch.to).collect());
    }
    for (step, column) in columns.iter().enumerate() {
        (0..machine.states()).for_each(|state| grid.node(sketch, step, state, column.contains(&state)));
    }
    grid.margins(sketch, extent);
    Ok(())
}

impl Grid<'_> {
    fn at(&self, step: usize, state: usize) -> Point {
        Point::new(step as i32 * self.pitch.x, state as i32 * self.pitch.y)
    }

    fn line(&self, step: usize, branch: &Branch) -> Segment {
        // A steep line from the centre would pass under the next states of the column.
        let rim = if has_labels(self.machine) { 0 } else { self.radius };
        [self.at(step - 1, branch.from).moved(rim, 0), self.at(step, branch.to).moved(-rim, 0)]
    }

    fn cross(&self, line: Segment) -> Point {
        beside(
            line,
            1.0 - f64::from(if has_labels(self.machine) { self.radius + 12 } else { 18 }) / labels::length(line),
            0.0,
        )
    }

    /// For the first step; every step has them in the same places.
    fn label_spots(&self, width: i32) -> Vec<Point> {
        let lines: Vec<Segment> = self.machine.branches.iter().map(|branch| self.line(1, branch)).collect();
        let nodes = (0..self.machine.states()).flat_map(|state| [self.at(0, state), self.at(1, state)]);
        let crosses = lines.iter().filter(|_| self.has_metrics).map(|&line| Rect::around(self.cross(line), 4, 4));
        let taken = nodes.map(|node| Rect::around(node, self.radius + 2, self.radius + 2)).chain(crosses).collect();
        labels::place(&lines.iter().map(|line| line.to_vec()).collect::<Vec<_>>(), Point::new(width / 2, 5), 0.3, taken)
    }

    fn branch(&self, sketch: &mut Sketch, step: usize, branch: &Branch, spot: Option<&Point>) {
        let (place, line) = (Place { step, from: branch.from, digit: branch.digit }, self.line(step, branch));
        sketch.add(Piece::Branch(place), Shape::Line(line.to_vec()), stroke(branch.digit));
        if let Some(spot) = spot {
            let at = spot.moved(self.at(step - 1, 0).x, 0);
            sketch.add(
                Piece::Label(place),
                Shape::text(at, self.machine.sent(branch, step), Size::Small, Anchor::Middle),
                Style::PLAIN,
            );
        }
        if self.has_metrics && shows_dropped(self.machine) {
            let (centre, way) = (self.cross(line), labels::length(line));
            let arm = |ahead: f64, aside| {
                beside([centre, centre.moved(line[1].x - line[0].x, line[1].y - line[0].y)], ahead / way, aside)
            };
            let strokes = vec![arm(-3.5, -3.5), arm(3.5, 3.5), centre, arm(-3.5, 3.5), arm(3.5, -3.5)];
            sketch.add(Piece::Cross(place), Shape::Line(strokes), Style::ALERT.hidden());
        }
    }

    fn node(&self, sketch: &mut Sketch, step: usize, state: usize, is_reached: bool) {
        let (at, node) = (self.at(step, state), Piece::Node { step, state });
        if !is_reached {
            sketch.add(Piece::Fixed, Shape::Circle(at, 2), Style::FAINT);
        } else if self.has_metrics {
            sketch.add(Piece::Tie { step, state }, Shape::Circle(at, self.radius + 4), Style::PLAIN.hidden());
            sketch.add(node, Shape::Circle(at, self.radius), Style::PLAIN);
            let metric = Shape::text(at, "0", Size::Normal, Anchor::Middle);
            sketch.add(Piece::Metric { step, state }, metric, Style::PLAIN.hidden());
        } else {
            sketch.add(node, Shape::Circle(at, self.radius), Style::PLAIN);
        }
    }

    /// The states on the left, the steps below, and the word's digits above and below.
    fn margins(&self, sketch: &mut Sketch, extent: Extent) {
        let (machine, left) = (self.machine, -self.radius - 14);
        for state in 0..machine.states() {
            let (label, at) = (machine.label(state), self.at(0, state).moved(left, 0));
            if has_labels(machine) {
                sketch.write(at, label, Size::Normal, Anchor::End, Style::PLAIN);
            } else {
                let sent = machine.leaving(state).iter().map(|branch| &*branch.sent).collect::<Vec<_>>().join("/");
                sketch.write(
                    at.moved(-Size::Small.width(&sent) - 10, 0),
                    label,
                    Size::Normal,
                    Anchor::End,
                    Style::PLAIN,
                );
                sketch.write(at, sent, Size::Small, Anchor::End, Style::FAINT);
            }
        }
        let (top, bottom) = (-self.radius - 26, self.at(0, machine.states() - 1).y + self.radius + 22);
        sketch.write(Point::new(left, bottom), "Step", Size::Small, Anchor::End, Style::FAINT);
        for step in 0..=extent.steps {
            let at = Point::new(self.at(step, 0).x, bottom);
            sketch.write(at, step.to_string(), Size::Small, Anchor::Middle, Style::FAINT);
        }
        let mut row = |y: i32, name: &str, piece: fn(usize) -> Piece| {
            sketch.write(Point::new(left, y), name, Size::Normal, Anchor::End, Style::PLAIN);
            for step in 1..=extent.steps {
                let at = Point::new(self.at(step, 0).x - self.pitch.x / 2, y);
                sketch.add(piece(step), Shape::text(at, "0", Size::Normal, Anchor::Middle), Style::PLAIN.hidden());
            }
        };
        if self.has_metrics {
            row(top, "Received", |step| Piece::Received { step });
            row(bottom + 20, "Nearest", |step| Piece::Sent { step });
            row(bottom + 40, "Decoded", |step| Piece::Digit { step });
        } else if extent.shifts > 0 {
            row(top, "Input", |step| Piece::Digit { step });
            row(bottom + 20, "Sent", |step| Piece::Sent { step });
        }
    }
}
