//! A picture apart from any format. Lengths are pixels, and y grows downwards.

use unicode_width::UnicodeWidthChar;

use crate::netlist::{NetId, Wire};

/// The blank border around a picture.
const MARGIN: i32 = 14;
/// In characters.
const LONGEST_CAPTION: usize = 600;
/// The least and the most room for a line of a caption under a narrow picture.
const CAPTION_WIDTHS: (i32, i32) = (520, 1500);
const SLIDE: Point = Point::new(1920, 1080);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Point {
    pub x: i32,
    pub y: i32,
}

impl Point {
    pub const fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }

    pub const fn moved(self, dx: i32, dy: i32) -> Self {
        Self { x: self.x + dx, y: self.y + dy }
    }
}

/// An upright rectangle, edges included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rect {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Rect {
    pub fn between(a: Point, b: Point) -> Self {
        Self { left: a.x.min(b.x), top: a.y.min(b.y), right: a.x.max(b.x), bottom: a.y.max(b.y) }
    }

    pub fn around(centre: Point, half_width: i32, half_height: i32) -> Self {
        Self::between(centre.moved(-half_width, -half_height), centre.moved(half_width, half_height))
    }

    pub fn width(self) -> i32 {
        self.right - self.left
    }

    pub fn height(self) -> i32 {
        self.bottom - self.top
    }

    pub fn grown(self, by: i32) -> Self {
        Self { left: self.left - by, top: self.top - by, right: self.right + by, bottom: self.bottom + by }
    }

    pub fn union(self, other: Self) -> Self {
        let (left, top) = (self.left.min(other.left), self.top.min(other.top));
        Self { left, top, right: self.right.max(other.right), bottom: self.bottom.max(other.bottom) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Size {
    Small,
    Normal,
    Large,
}

impl Size {
    pub fn pixels(self) -> i32 {
        match self {
            Self::Small => 12,
            Self::Normal => 15,
            Self::Large => 18,
        }
    }

    /// The size of a subscript or an exponent, which is never under that of the smallest text.
    pub fn script_pixels(self) -> i32 {
        (self.pixels() * 3 / 4).max(Self::Small.pixels())
    }

    /// A little more than the width of `text` in a book face.
    pub fn width(self, text: &str) -> i32 {
        let hundredths = |c: char| match c {
            'i' | 'j' | 'l' | 't' | 'f' | ' ' | '.' | ',' | ':' | '(' | ')' | '[' | ']' | '\'' => 38,
            'm' | 'w' | '+' | '=' | '<' | '>' | '%' | '&' | '#' | '@' | 'A'..='Z' => 84,
            _ if c.is_ascii() => 61,
            _ => 75 * c.width().unwrap_or(1),
        };
        (text.chars().take(10_000).map(hundredths).sum::<usize>() as i32 * self.pixels() + 99) / 100
    }
}

/// Which part of a text stands at its point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

/// One line, centred on `at` in height. A `^` before digits raises them, as in X^10.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Text {
    pub at: Point,
    pub text: String,
    pub size: Size,
    pub anchor: Anchor,
    /// A name is set in italics, and one such as `b0` gets its digits as a subscript.
    pub is_name: bool,
}

impl Text {
    /// The letter and the subscript of a name such as `b0` or `g_{n−k}`.
    pub fn subscripted(&self) -> Option<(&str, &str)> {
        let (letter, digits) = self.text.split_at_checked(1)?;
        let braced = digits.strip_prefix("_{").and_then(|rest| rest.strip_suffix('}'));
        let subscript = braced.filter(|inner| inner.chars().all(|c| c.is_ascii_alphanumeric() || c == '−'));
        let subscript = subscript.or(Some(digits).filter(|digits| digits.chars().all(|c| c.is_ascii_digit())))?;
        let fits = self.is_name && letter.chars().all(|c| c.is_ascii_alphabetic()) && !subscript.is_empty();
        fits.then_some((letter, subscript))
    }

    pub fn bounds(&self) -> Rect {
        let size = self.size;
        let width = match self.subscripted() {
            Some((letter, subscript)) => {
                size.width(letter) + size.width(subscript) * size.script_pixels() / size.pixels()
            }
            None => size.width(&self.text),
        };
        let half = size.pixels() / 2;
        let left = match self.anchor {
            Anchor::Start => self.at.x,
            Anchor::Middle => self.at.x - width / 2,
            Anchor::End => self.at.x - width,
        };
        Rect { left, top: self.at.y - half, right: left + width, bottom: self.at.y + half }
    }
}

/// Boxes, circles and outlines are filled with the paper's colour, so they hide what was drawn before them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    Line(Vec<Point>),
    /// A line with a head at its last point.
    Arrow(Vec<Point>),
    Box(Rect),
    Circle(Point, i32),
    /// A junction.
    Dot(Point),
    /// A closed run of cubic curves: a start, then two control points and an end for each.
    Outline(Vec<Point>),
    Text(Text),
}

impl Shape {
    pub fn text(at: Point, text: impl Into<String>, size: Size, anchor: Anchor) -> Self {
        Self::Text(Text { at, text: text.into(), size, anchor, is_name: false })
    }

    pub fn name(at: Point, text: impl Into<String>, size: Size, anchor: Anchor) -> Self {
        Self::Text(Text { at, text: text.into(), size, anchor, is_name: true })
    }

    pub fn bounds(&self) -> Rect {
        match self {
            Self::Line(points) | Self::Arrow(points) | Self::Outline(points) => {
                points.iter().map(|&point| Rect::between(point, point)).reduce(Rect::union).unwrap_or_default()
            }
            Self::Box(rect) => *rect,
            Self::Circle(centre, radius) => Rect::around(*centre, *radius, *radius),
            Self::Dot(centre) => Rect::around(*centre, 3, 3),
            Self::Text(text) => text.bounds(),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Ink {
    #[default]
    Plain,
    Faint,
    /// A guide for the eye, which carries no meaning.
    Rule,
    /// What is live or chosen.
    Accent,
    /// What is wrong.
    Alert,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Style {
    pub ink: Ink,
    pub bold: bool,
    pub dashed: bool,
    /// A line that stands for several nets.
    pub is_bus: bool,
    /// Left out of a still picture, and kept for a page to reveal.
    pub hidden: bool,
}

impl Style {
    pub const PLAIN: Self = Self { ink: Ink::Plain, bold: false, dashed: false, is_bus: false, hidden: false };
    pub const FAINT: Self = Self { ink: Ink::Faint, ..Self::PLAIN };
    pub const ALERT: Self = Self { ink: Ink::Alert, ..Self::PLAIN };

    pub const fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    pub const fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }

    pub const fn hidden(self) -> Self {
        Self { hidden: true, ..self }
    }
}

/// What a piece of a schematic is to its net.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A piece of the symbol that drives it.
    Part,
    /// A line or a junction that carries it.
    Wire,
    /// Its name at the end of a wire.
    Label,
    /// The digit on it during a shift.
    Value,
    /// The digit that a stage held during a shift, which is the one on its wire.
    Was,
    /// The digit that a stage holds after a shift.
    Held,
    /// A switch's blade, seen while this net is 1.
    On,
    /// A switch's blade, seen while this net is 0.
    Off,
    /// The ring around a marked part.
    Mark,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Part => "part",
            Self::Wire => "wire",
            Self::Label => "label",
            Self::Value => "value",
            Self::Was => "was",
            Self::Held => "held",
            Self::On => "on",
            Self::Off => "off",
            Self::Mark => "mark",
        }
    }
}

/// Ties a piece of a picture to the netlist.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tag {
    pub role: Role,
    pub net: String,
    /// The bits of one digit, lowest first. None where no single digit is meant, as on a bus.
    pub wires: Vec<Wire>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Item {
    pub shape: Shape,
    pub style: Style,
    pub tag: Option<Tag>,
}

/// Items are painted in order. They may lie anywhere, since the writers crop to them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Drawing {
    /// What the picture shows, for one who cannot see it. It is not painted.
    pub title: String,
    pub items: Vec<Item>,
    pub blocks: Vec<Block>,
}

/// A box that stands for some of a circuit's gates.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// The net that its box is tagged with.
    pub net: String,
    pub title: String,
    pub nets: Vec<NetId>,
}

impl Drawing {
    /// In pixels of a slide: smaller text cannot be read from the back.
    pub const LEGIBLE: f64 = 14.0;

    /// The size of the smallest text there can be, when the picture and `below` more pixels fill a 1920×1080 slide.
    pub fn least_text_on_a_slide(&self, below: i32) -> f64 {
        let paper = self.bounds();
        let across = f64::from(SLIDE.x) / f64::from(paper.width());
        f64::from(Size::Small.pixels()) * across.min(f64::from(SLIDE.y) / f64::from(paper.height() + below))
    }

    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    pub fn add(&mut self, shape: Shape, style: Style) {
        self.items.push(Item { shape, style, tag: None });
    }

    /// Writes a line of text under all that is there, broken between clauses if it is much the wider.
    pub fn caption(&mut self, text: &str, size: Size, style: Style) {
        let inked = self.bounds().grown(-MARGIN);
        let text: String = text.chars().take(LONGEST_CAPTION).collect();
        let room = inked.width().max((size.width(&text) / 2).clamp(CAPTION_WIDTHS.0, CAPTION_WIDTHS.1));
        let mut lines = vec![String::new()];
        for clause in text.split_inclusive(", ").flat_map(|clause| clause.split_inclusive(": ")) {
            let pieces = if size.width(clause) > room {
                clause.split_inclusive([' ', '+', ',']).collect()
            } else {
                vec![clause]
            };
            for piece in pieces {
                match lines.last_mut() {
                    Some(line) if size.width(line) + size.width(piece) <= room => *line += piece,
                    _ => lines.push(piece.into()),
                }
            }
        }
        let first = Point::new((inked.left + inked.right) / 2, inked.bottom + 2 * size.pixels() - 10);
        for (line, i) in lines.into_iter().filter(|line| !line.is_empty()).zip(0..) {
            self.add(Shape::text(first.moved(0, i * (size.pixels() + 4)), line.trim(), size, Anchor::Middle), style);
        }
    }

    /// The paper: every item, and a margin.
    pub fn bounds(&self) -> Rect {
        self.items.iter().map(|item| item.shape.bounds()).reduce(Rect::union).unwrap_or_default().grown(MARGIN)
    }
}
