//! Draws a timing diagram, in as many bands as suit a slide.

use std::ops::Range;

use super::{Stretch, Timing, Trace};
use crate::schematic::glyph::shortened;
use crate::schematic::{Anchor, Drawing, Ink, Point, Shape, Size, Style};

/// From one trace to the next, and from a trace's middle to its high or low level.
const PITCH: i32 = 32;
const SWING: i32 = 11;
const NARROWEST_SLOT: i32 = 30;
/// How far the end of a bus's value slants.
const SLANT: i32 = 4;
const BETWEEN_BANDS: i32 = 24;
/// A diagram no wider than this stays in one band.
const WIDEST: i32 = 1500;

impl Timing {
    pub fn drawing(&self) -> Drawing {
        let slots = self.numbers.len();
        let slot = self.slot_width();
        let height = (self.traces.len() as i32 + 2) * PITCH + BETWEEN_BANDS;
        let bulk = |&bands: &usize| {
            (slots.div_ceil(bands) as i32 * slot + 100).max(WIDEST).max(bands as i32 * height * 16 / 9)
        };
        let length = slots.div_ceil((1..=slots).min_by_key(bulk).unwrap_or(1)).max(1);
        let mut drawing = Drawing::new(&self.title);
        for (first, i) in (0..slots).step_by(length).zip(0..) {
            Band { drawing: &mut drawing, slots: first..slots.min(first + length), slot, top: i * height }.draw(self);
        }
        drawing.caption(&self.title, Size::Normal, Style::PLAIN);
        if let Some((_, remark)) = &self.mark {
            drawing.caption(remark, Size::Normal, Style { ink: self.mark_ink(), ..Style::PLAIN });
        }
        drawing.caption("Each shift ends with the rising edge that loads the registers.", Size::Small, Style::FAINT);
        drawing
    }

    fn mark_ink(&self) -> Ink {
        if self.traces.iter().any(|trace| !trace.wrong.is_empty()) { Ink::Alert } else { Ink::Accent }
    }

    /// Enough for every value, in the slots that it lasts.
    fn slot_width(&self) -> i32 {
        let stretches =
            self.traces.iter().filter(|trace| !trace.is_bit).flat_map(|trace| trace.stretches(0..self.numbers.len()));
        let values = stretches.map(|stretch| {
            (Size::Normal.width(stretch.value.unwrap_or("")) + 3 * SLANT) / stretch.slots.len() as i32 + 1
        });
        let numbers = self.numbers.iter().flatten().map(|number| Size::Small.width(&number.to_string()) + 8);
        values.chain(numbers).fold(NARROWEST_SLOT, i32::max).max(600 / self.numbers.len().max(10) as i32)
    }
}

struct Band<'a> {
    drawing: &'a mut Drawing,
    slots: Range<usize>,
    /// Its width.
    slot: i32,
    top: i32,
}

impl Band<'_> {
    fn x(&self, slot: usize) -> i32 {
        (slot - self.slots.start) as i32 * self.slot
    }

    fn line(&mut self, points: impl IntoIterator<Item = (i32, i32)>, style: Style) {
        self.drawing.add(Shape::Line(points.into_iter().map(|(x, y)| Point::new(x, y)).collect()), style);
    }

    fn draw(&mut self, timing: &Timing) {
        let clock = self.top + PITCH - 6;
        let bottom = clock + timing.traces.len() as i32 * PITCH + SWING + 5;
        self.drawing.add(Shape::text(Point::new(-10, self.top), "shift", Size::Small, Anchor::End), Style::FAINT);
        self.drawing.add(Shape::text(Point::new(-10, clock), "clock", Size::Normal, Anchor::End), Style::PLAIN);
        let mut wave = Vec::new();
        for slot in self.slots.clone() {
            let (left, right) = (self.x(slot), self.x(slot + 1));
            let middle = (left + right) / 2;
            wave.extend([
                (left, clock + SWING),
                (left, clock - SWING),
                (middle, clock - SWING),
                (middle, clock + SWING),
            ]);
            wave.push((right, clock + SWING));
            self.line([(left, clock + SWING), (left, bottom)], Style { ink: Ink::Rule, ..Style::PLAIN });
            if let Some(number) = timing.numbers[slot] {
                self.drawing.add(
                    Shape::text(Point::new(middle, self.top), number.to_string(), Size::Small, Anchor::Middle),
                    Style::FAINT,
                );
            }
        }
        wave.dedup();
        self.line(wave, Style::FAINT);
        if let Some((slot, _)) = timing.mark.as_ref().filter(|(slot, _)| self.slots.contains(slot)) {
            let (left, right, top) = (self.x(*slot), self.x(slot + 1), self.top - 11);
            let style = Style { ink: timing.mark_ink(), ..Style::PLAIN.dashed() };
            self.line([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)], style);
        }
        for (trace, row) in timing.traces.iter().zip(1..) {
            self.trace(trace, clock + row * PITCH);
        }
    }

    fn trace(&mut self, trace: &Trace, y: i32) {
        self.drawing
            .add(Shape::name(Point::new(-10, y), shortened(&trace.name), Size::Normal, Anchor::End), Style::PLAIN);
        let mut level = None;
        for Stretch { value, is_wrong, slots } in trace.stretches(self.slots.clone()) {
            let (left, right) = (self.x(slots.start), self.x(slots.end));
            let style = if is_wrong { Style::ALERT.bold() } else { Style::PLAIN };
            let before = level.take();
            match value {
                None => self.line([(left, y), (right, y)], Style::FAINT.dashed()),
                Some(bit) if trace.is_bit => {
                    let now = if bit == "1" { y - SWING } else { y + SWING };
                    let style = if is_wrong { style } else { Style { ink: Ink::Accent, ..style } };
                    let edge = before.filter(|&before| before != now).map(|before| (left, before));
                    self.line(edge.into_iter().chain([(left, now), (right, now)]), style);
                    level = Some(now);
                }
                Some(value) => {
                    let (near, far) = (left + SLANT, right - SLANT);
                    let corners = [
                        (left, y),
                        (near, y - SWING),
                        (far, y - SWING),
                        (right, y),
                        (far, y + SWING),
                        (near, y + SWING),
                        (left, y),
                    ];
                    // Filled, so that no rule runs through the value.
                    let points = corners.windows(2).flat_map(|side| [side[0], side[1], side[1]]);
                    let outline = [corners[0]].into_iter().chain(points).map(|(x, y)| Point::new(x, y));
                    self.drawing.add(Shape::Outline(outline.collect()), style);
                    // The end of a band may leave too little room for it.
                    if Size::Normal.width(value) <= far - near {
                        self.drawing.add(
                            Shape::text(Point::new((left + right) / 2, y), value, Size::Normal, Anchor::Middle),
                            style,
                        );
                    }
                }
            }
        }
    }
}
