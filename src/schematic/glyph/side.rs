//! Directions, and the grid that wires run on.

use crate::schematic::{Point, Rect};

/// Pixels from one track to the next. Places on the grid are called cells.
pub(crate) const PITCH: i32 = 10;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    #[default]
    Right,
    Up,
    Down,
}

impl Side {
    pub const ALL: [Self; 4] = [Self::Left, Self::Right, Self::Up, Self::Down];

    pub fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
            Self::Up => Self::Down,
            Self::Down => Self::Up,
        }
    }

    pub fn is_level(self) -> bool {
        matches!(self, Self::Left | Self::Right)
    }

    /// The direction at right angles in which coordinates grow.
    pub fn across(self) -> Self {
        if self.is_level() { Self::Down } else { Self::Right }
    }

    pub fn from(self, start: Point, length: i32) -> Point {
        match self {
            Self::Left => start.moved(-length, 0),
            Self::Right => start.moved(length, 0),
            Self::Up => start.moved(0, -length),
            Self::Down => start.moved(0, length),
        }
    }

    /// How far this way a point lies.
    pub fn of(self, point: Point) -> i32 {
        let step = self.from(Point::default(), 1);
        point.x * step.x + point.y * step.y
    }

    /// How far this way a rectangle reaches.
    pub fn edge(self, rect: Rect) -> i32 {
        self.of(Point::new(rect.left, rect.top)).max(self.of(Point::new(rect.right, rect.bottom)))
    }
}

impl Point {
    pub(in crate::schematic) fn plus(self, other: Self) -> Self {
        self.moved(other.x, other.y)
    }

    pub(in crate::schematic) fn in_pixels(self) -> Self {
        Self::new(self.x * PITCH, self.y * PITCH)
    }

    /// The length of the shortest wire between two points.
    pub(in crate::schematic) fn distance(self, other: Self) -> i32 {
        (self.x - other.x).abs() + (self.y - other.y).abs()
    }
}

impl Rect {
    pub(in crate::schematic) fn plus(self, by: Point) -> Self {
        Self { left: self.left + by.x, top: self.top + by.y, right: self.right + by.x, bottom: self.bottom + by.y }
    }

    pub(in crate::schematic) fn meets(self, other: Self) -> bool {
        self.left <= other.right && other.left <= self.right && self.top <= other.bottom && other.top <= self.bottom
    }

    /// The cells whose wires would touch a rectangle of pixels.
    pub(in crate::schematic) fn in_cells(self) -> Self {
        let near = self.grown(4);
        let (down, up) = (|n: i32| n.div_euclid(PITCH), |n: i32| -(-n).div_euclid(PITCH));
        Self { left: up(near.left), top: up(near.top), right: down(near.right), bottom: down(near.bottom) }
    }

    pub(in crate::schematic) fn points(self) -> impl Iterator<Item = Point> {
        (self.top..=self.bottom).flat_map(move |y| (self.left..=self.right).map(move |x| Point::new(x, y)))
    }
}
