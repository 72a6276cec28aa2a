//! Where a circuit's pins lie when it is used as a part.

use std::rc::Rc;

use foldhash::HashMap;

use super::file::{Component, Dialect, Drawing, Facing, Settings, point};
use crate::diagnostic::Result;
use crate::formats::drawn::{Kind, Part, Point, Port, Role, Sheet, xml};

pub(super) struct Shape {
    pub sheet: Rc<Sheet>,
    /// Each pin's index among the parts, and its offset from the anchor.
    pins: Vec<(usize, Point)>,
    /// The facing that it was drawn in.
    facing: Facing,
}

#[derive(Clone, Copy)]
struct Pin<'a> {
    index: usize,
    part: &'a Part,
    facing: Facing,
}

#[derive(Clone, Copy)]
enum Style {
    Classic,
    Evolution,
    HolyCross,
    Custom,
}

impl Shape {
    pub fn new(sheet: Sheet, drawing: &Drawing, dialect: Dialect) -> Result<Self> {
        let components = drawing.components.iter().filter(|it| it.name == "Pin" && it.library.is_some());
        let parts =
            sheet.parts.iter().enumerate().filter(|(_, part)| matches!(part.kind, Kind::Input { .. } | Kind::Output));
        let pins =
            parts.zip(components).map(|((index, part), it)| Ok(Pin { index, part, facing: it.settings.facing()? }));
        let mut pins: Vec<Pin> = pins.collect::<Result<_>>()?;
        pins.sort_by_key(|pin| (pin.part.at.y, pin.part.at.x));
        let settings = &drawing.settings;
        let (pins, facing) = match style(drawing, dialect)? {
            Style::Custom => custom(&pins, &drawing.appearance)?,
            Style::Classic => (classic(&pins), Facing::East),
            Style::Evolution => {
                let letters = |text: &str| 8 * text.encode_utf16().count().min(10_000) as i32;
                let text = (labels(&pins, letters) + 35).max(letters(&drawing.name) + 15);
                let text = if settings.flag("circuitnamedboxfixedsize", false)? { 200 } else { text };
                (two_columns(&pins, text / 10 * 10 + 20, 20), Facing::East)
            }
            Style::HolyCross => {
                let width = (labels(&pins, holy_cross_width) + 34) / 10 * 10;
                (two_columns(&pins, width.max(100), 10), Facing::East)
            }
        };
        Ok(Self { sheet: Rc::new(sheet), pins, facing })
    }

    /// The ports of one use, and the pin of each.
    pub fn ports(&self, component: &Component) -> Result<(Vec<Port>, Vec<usize>)> {
        let facing =
            if component.settings.get("facing").is_some() { component.settings.facing()? } else { self.facing };
        let port = |&(index, offset): &(usize, Point)| {
            let inner = self.sheet.parts[index].ports[0];
            let role = if inner.role == Role::Out { Role::Data } else { Role::Out };
            (Port { role, at: offset.turned(facing as i32 - self.facing as i32), ..inner }, index)
        };
        Ok(self.pins.iter().map(port).unzip())
    }
}

fn style(drawing: &Drawing, dialect: Dialect) -> Result<Style> {
    let unstated = match drawing.settings.flag("circuitnamedbox", false)? {
        _ if !drawing.appearance.is_empty() => Style::Custom,
        true => Style::Evolution,
        false if dialect.is_holy_cross => Style::HolyCross,
        false => Style::Classic,
    };
    let styles = [
        ("", unstated),
        ("classic", Style::Classic),
        ("logisim_evolution", Style::Evolution),
        ("evolution", Style::HolyCross),
        ("fpga", Style::HolyCross),
        ("custom", Style::Custom),
    ];
    drawing.settings.choice("appearance", &styles)
}

fn custom(pins: &[Pin], appearance: &[(String, Settings)]) -> Result<(Vec<(usize, Point)>, Facing)> {
    let centre = |shape: &Settings| {
        let middle = |start: &str, size: &str| {
            let [start, size] = [start, size].map(|name| shape.text(name, "0").parse().unwrap_or(f64::NAN));
            (start + size / 2.0 + 0.5).floor().to_string()
        };
        Point::parse(&middle("x", "width"), &middle("y", "height"))
    };
    let (anchor, facing) = match appearance.iter().rfind(|shape| ["circ-anchor", "circ-origin"].contains(&&*shape.0)) {
        Some((_, anchor)) => (centre(anchor)?, anchor.facing()?),
        None => return Err(xml::damaged("the circuit's custom appearance has no anchor")),
    };
    let mut at: HashMap<Point, usize> = pins.iter().map(|pin| (pin.part.at, pin.index)).collect();
    if at.len() < pins.len() {
        let error = xml::damaged("two pins lie on one point, so the custom appearance cannot tell them apart");
        return Err(error.help("move one of them, and join them with a wire"));
    }
    let mut offsets = Vec::new();
    for (_, port) in appearance.iter().filter(|shape| shape.0 == "circ-port") {
        let offset = centre(port)?.minus(anchor);
        offsets.extend(at.remove(&point(port.text("pin", ""))?).map(|index| (index, offset)));
    }
    Ok((offsets, facing))
}

/// Each pin is on the side that it faces away from.
fn classic(pins: &[Pin]) -> Vec<(usize, Point)> {
    let [east, mut north, west, mut south] = [Facing::West, Facing::South, Facing::East, Facing::North]
        .map(|facing| pins.iter().filter(|pin| pin.facing == facing).collect::<Vec<_>>());
    [&mut north, &mut south].into_iter().for_each(|side| side.sort_by_key(|pin| pin.part.at));
    let (rows, columns) = (east.len().max(west.len()) as i32, north.len().max(south.len()) as i32);
    let length = |most: i32, others: i32| if most < 3 { 30 } else { 10 * most + 10 * others.min(1) };
    let mut placed = Vec::new();
    for (side, is_row, is_far) in [(east, true, true), (north, false, false), (west, true, false), (south, false, true)]
    {
        let (most, others) = if is_row { (rows, columns) } else { (columns, rows) };
        let margin = match most {
            _ if others > 0 => 10,
            0 | 1 => 15,
            2 => 10,
            _ => 5,
        };
        let (start, across) =
            (margin + 10 * ((most - side.len() as i32) / 2), length(others, most) * i32::from(is_far));
        for (along, pin) in (start..).step_by(10).zip(side) {
            placed.push((pin.index, if is_row { Point::new(across, along) } else { Point::new(along, across) }));
        }
    }
    let anchor = placed.first().map(|first| first.1).unwrap_or_default();
    placed.into_iter().map(|(index, at)| (index, at.minus(anchor))).collect()
}

fn is_output(pin: &Pin) -> bool {
    matches!(pin.part.kind, Kind::Output)
}

/// The width of the longest input label and the longest output label together.
fn labels(pins: &[Pin], width: impl Fn(&str) -> i32) -> i32 {
    let longest = |outputs| pins.iter().filter(|pin| is_output(pin) == outputs).map(|pin| width(&pin.part.label)).max();
    longest(false).unwrap_or(0) + longest(true).unwrap_or(0)
}

/// Inputs on the left and outputs on the right, with the anchor at the first output, or else at the first input.
fn two_columns(pins: &[Pin], width: i32, gap: usize) -> Vec<(usize, Point)> {
    let (outputs, inputs): (Vec<Pin>, Vec<Pin>) = pins.iter().partition(|pin| is_output(pin));
    let column = |pins: Vec<Pin>, x| {
        pins.iter().zip((0..).step_by(gap)).map(|(pin, y)| (pin.index, Point::new(x, y))).collect::<Vec<_>>()
    };
    [column(inputs, if outputs.is_empty() { 0 } else { -width }), column(outputs, 0)].concat()
}

fn holy_cross_width(label: &str) -> i32 {
    /// In pixels, as hexadecimal digits, from the space to the closing brace.
    const WIDTHS: &[u8] =
        b"34586a93445834336666666666338885b77887688337698878775879676434855665664662252a6666454668665636";
    let width = |unit: u16| char::from(*WIDTHS.get(usize::from(unit).checked_sub(32)?)?).to_digit(16);
    label.encode_utf16().take(10_000).map(|unit| width(unit).unwrap_or(8) as i32).sum()
}
