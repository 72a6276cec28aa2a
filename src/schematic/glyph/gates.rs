//! The symbols of the parts that store nothing.

use super::{PITCH, Pen, Pose, Side, Terminal};
use crate::circuit::Logic;
use crate::schematic::structure::{Part, Pin};
use crate::schematic::{Anchor, Point, Rect, Role, Shape, Size, Style};

const ADDER: i32 = 12;
const CENTRE: Point = Point::new(0, 0);

type Terminals = (Vec<Terminal>, Terminal);

impl Pose {
    /// The sides of an adder's inputs and then of its output. Names come first to the side that controls use.
    pub fn adder_sides(&self, part: &Part) -> Vec<Side> {
        if !self.sides.is_empty() {
            return self.sides.clone();
        }
        let mut free = vec![self.control_side(), self.control_side().opposite()];
        let side = |(i, by_name): (usize, bool)| match (i, by_name) {
            (0, _) => self.facing.opposite(),
            (_, true) => free.remove(0),
            (_, false) => free.remove(free.len() - 1),
        };
        part.inputs.iter().map(|input| input.by_name).enumerate().map(side).chain([self.facing]).collect()
    }
}

impl Pen<'_> {
    fn plus_sign(&mut self) {
        let arm = 7;
        self.add(Shape::Line(vec![CENTRE.moved(-arm, 0), CENTRE.moved(arm, 0)]), Style::PLAIN);
        self.add(Shape::Line(vec![CENTRE.moved(0, -arm), CENTRE.moved(0, arm)]), Style::PLAIN);
    }

    pub(super) fn adder(&mut self) -> Terminals {
        self.add(Shape::Circle(CENTRE, ADDER), Style::PLAIN);
        self.plus_sign();
        let sides = self.pose.adder_sides(self.part);
        let mut terminals: Vec<Terminal> = sides.into_iter().map(|side| Terminal::on(side, ADDER, 0)).collect();
        let output = terminals.remove(self.part.inputs.len());
        (terminals, output)
    }

    /// The track of each input along the back of a symbol, with room for names that stand side by side.
    fn tracks(&self) -> Vec<i32> {
        if !self.pose.spread.is_empty() {
            return self.pose.spread.clone();
        }
        let widths = self.part.inputs.iter().map(|input| {
            let (text, size) = self.label(input);
            if input.by_name && !self.pose.facing.is_level() { size.width(&text) / (2 * PITCH) + 2 } else { 1 }
        });
        let mut end = 0;
        let tracks = widths.map(|half| {
            end += 2 * half;
            end - half
        });
        let tracks: Vec<i32> = tracks.collect();
        let middle = (tracks.first().unwrap_or(&0) + tracks.last().unwrap_or(&0)) / 2;
        tracks.into_iter().map(|track| track - middle).collect()
    }

    fn half_breadth(tracks: &[i32], beyond: i32) -> i32 {
        tracks.iter().map(|track| track.abs()).max().unwrap_or(0) * PITCH + beyond
    }

    fn outline(&mut self, points: &[(i32, i32)]) {
        self.add(Shape::Outline(points.iter().map(|&(ahead, across)| self.at(ahead, across)).collect()), Style::PLAIN);
    }

    fn behind(&self, depth: i32, tracks: &[i32]) -> Vec<Terminal> {
        tracks.iter().map(|&track| Terminal::on(self.pose.facing.opposite(), depth, track)).collect()
    }

    /// An adder drawn out long, for more inputs than a circle has sides.
    pub(super) fn wide_adder(&mut self) -> Terminals {
        let tracks = self.tracks();
        let (r, half) = (ADDER, Self::half_breadth(&tracks, 0));
        let bulge = half + r * 4 / 3;
        #[rustfmt::skip]
        self.outline(&[
            (-r, -half), (-r, -bulge), (r, -bulge), (r, -half), (r, -half), (r, half), (r, half),
            (r, bulge), (-r, bulge), (-r, half), (-r, half), (-r, -half), (-r, -half),
        ]);
        self.plus_sign();
        (self.behind(r, &tracks), Terminal::on(self.pose.facing, r, 0))
    }

    pub(super) fn logic(&mut self, logic: Logic) -> Terminals {
        let tracks = self.tracks();
        let half = Self::half_breadth(&tracks, 8).max(16);
        let mut inputs = self.behind(20, &tracks);
        if matches!(logic, Logic::And | Logic::Nand) {
            let (round, side) = (half * 5 / 9, (20 - half).max(-10));
            let bend = side + (20 - side) * 5 / 9;
            #[rustfmt::skip]
            self.outline(&[
                (-20, -half), (-20, -half), (side, -half), (side, -half), (bend, -half), (20, -round), (20, 0),
                (20, round), (bend, half), (side, half), (side, half), (-20, half), (-20, half),
                (-20, half), (-20, -half), (-20, -half),
            ]);
        } else {
            #[rustfmt::skip]
            self.outline(&[
                (-20, -half), (-2, -half), (12, -half * 2 / 3), (20, 0), (12, half * 2 / 3), (-2, half), (-20, half),
                (-12, half / 3), (-12, -half / 3), (-20, -half),
            ]);
            // Each wire runs on to the hollow back, which is a parabola.
            for (terminal, track) in inputs.iter_mut().zip(tracks) {
                terminal.tip = self.pose.facing.from(terminal.tip, 6 - 6 * (track * PITCH).pow(2) / half.pow(2));
            }
        }
        (inputs, Terminal::on(self.pose.facing, 20, 0))
    }

    pub(super) fn triangle(&mut self) -> Terminals {
        let (a, b, c) = ((-10, -11), (10, 0), (-10, 11));
        self.outline(&[a, a, b, b, b, c, c, c, a, a]);
        (self.behind(10, &[0]), Terminal::on(self.pose.facing, 10, 0))
    }

    pub(super) fn multiplier(&mut self, by: String) -> Terminals {
        if self.part.label.is_some() {
            let symbol = Shape::name(CENTRE, by, Size::Normal, Anchor::Middle);
            let radius = (symbol.bounds().width() / 2 + 3).max(17);
            self.add(Shape::Circle(CENTRE, radius), Style::PLAIN);
            self.add(symbol, Style::PLAIN);
            return (self.behind(radius, &[0]), Terminal::on(self.pose.facing, radius, 0));
        }
        let radius = (Size::Small.width(&by) / 2 + 3).max(15);
        self.add(Shape::Circle(CENTRE, radius), Style::PLAIN);
        let size = if Size::Normal.width(&by) < 2 * radius - 6 { Size::Normal } else { Size::Small };
        self.add(Shape::text(CENTRE, by, size, Anchor::Middle), Style::PLAIN);
        (self.behind(radius, &[0]), Terminal::on(self.pose.facing, radius, 0))
    }

    pub(super) fn worded_box(&mut self, word: &str) -> Terminals {
        let body = Rect::around(CENTRE, 22, 12);
        self.add(Shape::Box(body), Style::PLAIN);
        self.add(Shape::text(CENTRE, word, Size::Normal, Anchor::Middle), Style::PLAIN);
        let on = |side: Side| Terminal::on(side, side.edge(body), 0);
        let inputs = [on(self.pose.facing.opposite()), on(self.pose.control_side())];
        (inputs[..self.part.inputs.len()].to_vec(), on(self.pose.facing))
    }

    /// Two contacts and a blade. Each contact bears the value of the control that closes it.
    pub(super) fn switch(&mut self) -> Terminals {
        let (facing, control) = (self.pose.facing, self.pose.control_side());
        let near = if self.pose.is_flipped { 1 } else { -1 };
        self.add(Shape::Box(Rect::between(self.at(-30, -22), self.at(30, 22))), Style::FAINT);
        let pivot = self.at(20, 0);
        let contacts = [
            (
                vec![self.at(-30, 0), self.at(-18, 0), self.at(-18, -9 * near), self.at(-10, -9 * near)],
                self.at(-24, -14 * near),
            ),
            (vec![self.at(-10, 22 * near), self.at(-10, 9 * near)], self.at(-19, 14 * near)),
        ];
        self.add(Shape::Line(vec![pivot, self.at(30, 0)]), Style::PLAIN);
        let select = self.part.inputs[2];
        for ((lead, label), input) in contacts.into_iter().zip(&self.part.inputs) {
            let (contact, is_on) = (lead[lead.len() - 1], input.pin == Pin::On);
            let role = if is_on != select.inverted { Role::On } else { Role::Off };
            let style = if is_on { Style::PLAIN.bold() } else { Style::PLAIN.bold().hidden() };
            self.add(Shape::Line(lead), Style::PLAIN);
            self.add_for(&self.graph[select.from], role, Shape::Line(vec![pivot, contact]), style);
            self.add(Shape::Circle(contact, 3), Style::PLAIN);
            self.add(Shape::text(label, if is_on { "1" } else { "0" }, Size::Small, Anchor::Middle), Style::FAINT);
        }
        self.add(Shape::Circle(pivot, 3), Style::PLAIN);
        let back = if matches!(facing, Side::Right | Side::Down) { -1 } else { 1 };
        let inputs = [(facing.opposite(), 30, 0), (control.opposite(), 22, back), (control, 22, 0)];
        (inputs.map(|(side, depth, offset)| Terminal::on(side, depth, offset)).to_vec(), Terminal::on(facing, 30, 0))
    }

    pub(super) fn block(&mut self, gates: usize) -> Terminals {
        let name = self.own_name();
        // The general figure has no number of gates.
        let note = if self.part.label.is_some() { String::new() } else { format!("logic of {gates} gates") };
        let tracks = self.tracks();
        let half_words = Size::Normal.width(&name).max(Size::Small.width(&note)) / 2 + 8;
        let half_inputs = Self::half_breadth(&tracks, 20);
        let body = if self.pose.facing.is_level() {
            Rect::around(CENTRE, half_words, half_inputs.max(22))
        } else {
            Rect::around(CENTRE, half_words.max(half_inputs), 22)
        };
        self.add(Shape::Box(body), Style::PLAIN);
        self.add(
            Shape::name(CENTRE.moved(0, if note.is_empty() { 0 } else { -8 }), name, Size::Normal, Anchor::Middle),
            Style::PLAIN,
        );
        self.add(Shape::text(CENTRE.moved(0, 10), note, Size::Small, Anchor::Middle), Style::FAINT);
        let depth = self.pose.facing.edge(body);
        (self.behind(depth, &tracks), Terminal::on(self.pose.facing, depth, 0))
    }
}
