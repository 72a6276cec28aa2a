//! Lays out the code tree: a 0 takes the upper branch, and a 1 the lower.

use super::{Extent, Machine, Piece, Place, Sketch};
use crate::diagnostic::{Limit, Result};
use crate::schematic::{Anchor, Point, Shape, Size, Style};

const FIX: &str = "draw the first steps with --shifts, or the whole word with --diagram trellis";
const FORKS: Limit = Limit { name: "tree fork count", most: 8, fix: FIX };
const DEPTH: Limit = Limit { name: "tree depth", most: 24, fix: FIX };
/// Half the distance between two leaves.
const HALF_PITCH: i32 = 13;

pub(super) fn draw(sketch: &mut Sketch, machine: &Machine, extent: Extent) -> Result<()> {
    FORKS.check(extent.free * machine.inputs)?;
    DEPTH.check(extent.steps)?;
    let name = |state: usize| &machine.names[state][0];
    let name_width = Size::Normal.width(name(0)).max(10);
    let pitch = 44 + Size::Small.width(&machine.branches[0].sent) + name_width;
    let node = |sketch: &mut Sketch, at: Point, state: usize, is_fork: bool| {
        let (spot, anchor) = if is_fork { (at.moved(7, 0), Anchor::Start) } else { (at.moved(0, -10), Anchor::Middle) };
        sketch.add(Piece::Fixed, Shape::Dot(at), Style::PLAIN);
        sketch.add(Piece::Fixed, Shape::name(spot, name(state), Size::Normal, anchor), Style::PLAIN);
    };
    let mut nodes = vec![(Point::default(), machine.start, 0)];
    sketch.add(Piece::Fixed, Shape::Line(vec![Point::new(-36, 0), Point::default()]), Style::PLAIN);
    for (digit, way) in [("0", -1), ("1", 1)] {
        let digit = digit.repeat(machine.inputs);
        let (from, to) = (Point::new(-24, 8 * way), Point::new(-24, 34 * way));
        sketch.add(Piece::Fixed, Shape::Arrow(vec![from, to]), Style::FAINT);
        sketch.write(from.moved(-8, 13 * way), digit, Size::Normal, Anchor::End, Style::PLAIN);
    }
    for step in 1..=extent.steps {
        let is_fork = step <= extent.free;
        let rise = if is_fork { HALF_PITCH << ((extent.free - step) * machine.inputs) } else { 0 };
        for (at, state, message) in std::mem::take(&mut nodes) {
            for branch in machine.leaving(state).iter().filter(|branch| is_fork || branch.ends) {
                let digit = branch.digit;
                let place = Place { step, from: message, digit };
                let corner = at.moved(0, rise * (2 * digit as i32 + 1 - machine.fan() as i32));
                let mut line = vec![at, corner, corner.moved(pitch, 0)];
                line.dedup();
                sketch.add(Piece::Branch(place), Shape::Line(line), Style::PLAIN);
                let spot = corner.moved((pitch + name_width) / 2, -8);
                sketch.add(
                    Piece::Label(place),
                    Shape::text(spot, machine.sent(branch, step), Size::Small, Anchor::Middle),
                    Style::PLAIN,
                );
                nodes.push((corner.moved(pitch, 0), branch.to, message << machine.inputs | digit as usize));
            }
            node(sketch, at, state, is_fork);
        }
    }
    nodes.into_iter().for_each(|(at, state, _)| node(sketch, at, state, true));
    Ok(())
}
