//! Lays out the state diagram.

use std::f64::consts::{PI, TAU};

use super::labels::{self, Segment, beside};
use super::{Branch, Machine, Piece, Place, Sketch, stroke};
use crate::diagnostic::{Limit, Result};
use crate::schematic::{Anchor, Point, Rect, Shape, Size, Style};

const STATES: Limit =
    Limit { name: "state diagram size", most: 64, fix: "the limit counts states; use --diagram trellis" };
const LOOP_RADIUS: i32 = 17;
/// A curve is drawn as this many straight pieces.
const PIECES: i32 = 12;

/// Where the states of a shift register stand, as in Lin and Costello: all zeros on the left, all ones on the right.
fn textbook_spots(machine: &Machine) -> Option<Vec<Point>> {
    let shifts = |branch: &Branch| branch.to >> 1 == branch.from % (machine.states() / 2);
    let (unit, spots): (_, &[(i32, i32)]) = match machine.states() {
        _ if machine.inputs > 1 || !machine.branches.iter().all(shifts) => return None,
        2 => ((90, 0), &[(-1, 0), (1, 0)]),
        4 => ((160, 100), &[(-1, 0), (0, -1), (0, 1), (1, 0)]),
        8 => ((95, 120), &[(-3, 0), (-2, -1), (-1, 0), (2, -1), (-2, 1), (1, 0), (2, 1), (3, 0)]),
        16 => (
            (108, 80),
            &[
                (-4, 0),
                (-3, -2),
                (-2, -1),
                (0, -3),
                (-2, 1),
                (0, -1),
                (1, 0),
                (3, -2),
                (-3, 2),
                (-1, 0),
                (0, 1),
                (2, -1),
                (0, 3),
                (2, 1),
                (3, 2),
                (4, 0),
            ],
        ),
        _ => return None,
    };
    Some(spots.iter().map(|(x, y)| Point::new(x * unit.0, y * unit.1)).collect())
}

fn towards(centre: Point, angle: f64, distance: f64) -> Point {
    centre.moved((distance * angle.cos()).round() as i32, (distance * angle.sin()).round() as i32)
}

pub(super) fn draw(sketch: &mut Sketch, machine: &Machine) -> Result<()> {
    STATES.check(machine.states())?;
    let label = |branch: &Branch| format!("{}/{}", machine.taken(branch), branch.sent);
    let half = Point::new(Size::Normal.width(&label(&machine.branches[0])) / 2, 6);
    let radius = (Size::Small.width(&machine.names[0][1]) / 2 + 9).max(22);
    let states = machine.states() as f64;
    let on_circle = |state: usize| {
        towards(Point::default(), PI + TAU * state as f64 / states, (110.0 + 15.0 * states) * machine.inputs as f64)
    };
    let spots = textbook_spots(machine);
    // Among many chords a label would belong to none, so it stands outside the circle, by the state that it leaves.
    let is_crowded = spots.is_none() && machine.branches.len() > 16;
    let spots = spots.unwrap_or_else(|| (0..machine.states()).map(on_circle).collect());
    let (loops, moves): (Vec<&Branch>, Vec<_>) = machine.branches.iter().partition(|branch| branch.from == branch.to);

    let place = |branch: &Branch| Place { step: 0, from: branch.from, digit: branch.digit };
    let outwards = |state: usize| f64::from(spots[state].y).atan2(f64::from(spots[state].x));
    let past = |centre, angle: f64, distance: f64| {
        towards(centre, angle, distance + f64::from(half.x - 6) * angle.cos().abs())
    };
    let mut labelled = Vec::new();
    for branch in &loops {
        let (rank, twins) = among_twins(machine, branch);
        let angle = outwards(branch.from) + 3.6 / twins * (rank - (twins - 1.0) / 2.0);
        let centre = towards(spots[branch.from], angle, f64::from(radius) + 9.0);
        let head = [1.75, 2.3].map(|round| towards(centre, angle + round, f64::from(LOOP_RADIUS)));
        sketch.add(Piece::Branch(place(branch)), Shape::Circle(centre, LOOP_RADIUS), stroke(branch.digit));
        sketch.add(Piece::Branch(place(branch)), Shape::Arrow(head.to_vec()), Style::PLAIN);
        labelled.push((*branch, past(centre, angle, f64::from(LOOP_RADIUS + 12))));
    }
    let lines: Vec<Vec<Point>> = moves.iter().map(|branch| arc(machine, &spots, radius, branch)).collect();
    if is_crowded {
        let outside = |branch: &Branch| {
            let looped = if loops.iter().any(|other| other.from == branch.from) { 2 * LOOP_RADIUS - 6 } else { 0 };
            past(spots[branch.from], outwards(branch.from), f64::from(radius + 22 + looped))
                .moved(0, 16 * branch.digit as i32 - 8 * (machine.fan() as i32 - 1))
        };
        labelled = machine.branches.iter().map(|branch| (branch, outside(branch))).collect();
    } else {
        let taken = spots.iter().map(|&spot| Rect::around(spot, radius, radius));
        let taken = taken.chain(labelled.iter().map(|&(_, spot)| Rect::around(spot, half.x, half.y))).collect();
        let flat: Vec<Vec<Point>> = lines.iter().map(|line| flattened(line)).collect();
        labelled.extend(moves.iter().copied().zip(labels::place(&flat, half, 0.5, taken)));
    }
    for (branch, line) in moves.iter().zip(lines) {
        sketch.add(Piece::Branch(place(branch)), Shape::Arrow(line), stroke(branch.digit));
    }
    for (branch, spot) in labelled {
        sketch.add(
            Piece::Label(place(branch)),
            Shape::text(spot, label(branch), Size::Normal, Anchor::Middle),
            Style::PLAIN,
        );
    }
    for (state, (&at, [name, digits])) in spots.iter().zip(&machine.names).enumerate() {
        sketch.add(Piece::Node { step: 0, state }, Shape::Circle(at, radius), Style::PLAIN);
        if name != digits {
            sketch.add(Piece::Fixed, Shape::name(at.moved(0, -8), name, Size::Large, Anchor::Middle), Style::PLAIN);
        }
        sketch.write(
            at.moved(0, if name == digits { 0 } else { 9 }),
            digits,
            Size::Small,
            Anchor::Middle,
            Style::PLAIN,
        );
    }
    Ok(())
}

/// A branch's place, from 0, among those that join the same two states, and how many they are.
fn among_twins(machine: &Machine, branch: &Branch) -> (f64, f64) {
    let twins = || machine.leaving(branch.from).iter().filter(|other| other.to == branch.to);
    (twins().filter(|other| other.digit < branch.digit).count() as f64, twins().count() as f64)
}

/// An arc as three pieces, since a label is placed along the middle one.
fn flattened(line: &[Point]) -> Vec<Point> {
    let [first, _, .., last] = *line else { return line.to_vec() };
    let (middle, centre) = (line[line.len() / 2], beside([first, last], 0.5, 0.0));
    let out = |along| beside([first, last], along, 0.0).moved(middle.x - centre.x, middle.y - centre.y);
    vec![first, out(0.3), out(0.7), last]
}

/// Straight from rim to rim, unless another branch joins the same two states or a third state is in the way.
fn arc(machine: &Machine, spots: &[Point], radius: i32, branch: &Branch) -> Vec<Point> {
    let chord: Segment = [spots[branch.from], spots[branch.to]];
    let leads = |from, to| machine.leaving(from).iter().filter(|branch| branch.to == to).count();
    let is_blocked = |(state, &spot): (usize, &Point)| {
        state != branch.from && state != branch.to && labels::crosses(chord, Rect::around(spot, radius - 2, radius - 2))
    };
    let mut bow = if leads(branch.to, branch.from) > 0 || leads(branch.from, branch.to) > 1 { 20.0 } else { 0.0 };
    bow += 30.0 * among_twins(machine, branch).0;
    if spots.iter().enumerate().any(is_blocked) {
        // The states stand clockwise on a circle, and there is room inside it.
        let is_clockwise = chord[0].x * chord[1].y > chord[0].y * chord[1].x;
        bow = (bow + 1.6 * f64::from(radius)) * if is_clockwise { -1.0 } else { 1.0 };
    }
    let length = labels::length(chord);
    let rim = f64::from(radius + 1) / length.hypot(4.0 * bow);
    let pieces = if bow == 0.0 { 1 } else { PIECES.min(length as i32 / 18) };
    let along = (0..=pieces).map(|i| rim + (1.0 - 2.0 * rim) * f64::from(i) / f64::from(pieces.max(1)));
    along.map(|along| beside(chord, along, 4.0 * bow * along * (1.0 - along))).collect()
}
