//! Where a circuit's pins lie when it is used as a part.

use std::collections::BTreeMap;
use std::rc::Rc;

use foldhash::HashMap;

use super::element::{Element, Settings, position};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::formats::drawn::{Kind, Point, Port, Role, Sheet, xml};

pub(super) const GRID: i32 = 20;

/// A circuit, with all that decides its shape. Each use may pick another.
pub(super) struct Shape {
    pub sheet: Rc<Sheet>,
    /// The inputs and then the outputs, each in the order of the file.
    pins: Vec<Pin>,
    style: String,
    /// In grid steps.
    width: i32,
    height: i32,
    pin_count: i32,
}

struct Pin {
    /// Among the parts of the sheet.
    index: usize,
    is_output: bool,
    at: Point,
    rotation: i32,
    /// On a chip; 0 if it has none.
    number: i32,
    custom: Option<Point>,
}

/// The inputs and then the outputs of a box. A lone output stands opposite the middle of the inputs.
pub(super) fn boxed(inputs: usize, outputs: usize, width: i32) -> Vec<Point> {
    let (inputs, is_centred) = (inputs as i32, outputs == 1);
    let skips = |i| i32::from(is_centred && inputs % 2 == 0 && i >= inputs / 2);
    let right = (0..outputs as i32).map(|j| Point::new(GRID * width, GRID * if is_centred { inputs / 2 } else { j }));
    (0..inputs).map(|i| Point::new(0, GRID * (i + skips(i)))).chain(right).collect()
}

impl Shape {
    pub fn new(sheet: Sheet, settings: &Settings, elements: &[Element]) -> Result<Self> {
        let mut custom = HashMap::default();
        let lists = settings.node("customShape").and_then(|shape| xml::child(shape, "pins"));
        for entry in lists.into_iter().flat_map(|pins| xml::children(pins, "entry")) {
            let at = xml::child(entry, "pin").and_then(|pin| xml::child(pin, "pos")).and_then(|at| position(at).ok());
            custom.extend(xml::child(entry, "string").and_then(|name| name.text()).zip(at));
        }
        let parts =
            sheet.parts.iter().enumerate().filter(|(_, part)| matches!(part.kind, Kind::Input { .. } | Kind::Output));
        let elements = elements.iter().filter(|element| ["In", "Clock", "Out"].contains(&element.name));
        let mut pins = Vec::new();
        for ((index, _), element) in parts.zip(elements) {
            pins.push(Pin {
                index,
                is_output: element.name == "Out",
                at: element.at,
                rotation: element.rotation()?,
                number: element.settings.text("pinNumber", "").parse::<u16>().map_or(0, i32::from),
                custom: custom.get(element.label()).copied(),
            });
        }
        pins.sort_by_key(|pin| pin.is_output);
        let steps = |key, default| settings.number(key, default, 0..=10_000).map(|steps| steps as i32);
        Ok(Self {
            sheet: Rc::new(sheet),
            pins,
            style: settings.text("shapeType", "DEFAULT").trim().into(),
            width: steps("Width", 3)?,
            height: steps("Height", 3)?,
            pin_count: steps("pinCount", 0)?,
        })
    }

    /// The ports of one use, and the pin of each.
    pub fn ports(&self, element: &Element) -> Result<(Vec<Port>, Vec<usize>)> {
        let own = element.settings.text("shapeType", "DEFAULT").trim();
        let points = match if own == "DEFAULT" { &self.style } else { own } {
            "DIL" => self.chip(),
            "LAYOUT" => self.layout(),
            "MINIMIZED" => self.halved(),
            "CUSTOM" if self.pins.iter().any(|pin| pin.custom.is_some()) => {
                let missing = |pin: &Pin| {
                    let label = quoted(&self.sheet.parts[pin.index].label);
                    Diagnostic::error(format!("the custom shape has no place for the pin {label}")).help("add it there")
                };
                self.pins.iter().map(|pin| pin.custom.ok_or_else(|| missing(pin))).collect::<Result<_>>()?
            }
            "DEFAULT" | "SIMPLE" | "CUSTOM" => {
                let inputs = self.pins.partition_point(|pin| !pin.is_output);
                boxed(inputs, self.pins.len() - inputs, self.width)
            }
            other => return Err(xml::unknown_value("shapeType", other)),
        };
        let port = |(pin, at): (&Pin, Point)| {
            let role = if pin.is_output { Role::Out } else { Role::Data };
            (Port { role, at, ..self.sheet.parts[pin.index].ports[0] }, pin.index)
        };
        Ok(self.pins.iter().zip(points).map(port).unzip())
    }

    /// Two rows, numbered anticlockwise. Pins with no number take the free ones.
    fn chip(&self) -> Vec<Point> {
        let mut numbered = BTreeMap::new();
        let is_spare = |&(i, pin): &(usize, &Pin)| pin.number == 0 || *numbered.entry(pin.number).or_insert(i) != i;
        let spare: Vec<usize> = self.pins.iter().enumerate().filter(is_spare).map(|(i, _)| i).collect();
        let filled: Vec<_> = (1..).filter(|number| !numbered.contains_key(number)).zip(spare).collect();
        numbered.extend(filled);
        let count = (numbered.keys().last().map_or(0, |&last| last).max(self.pin_count) + 1) / 2 * 2;
        let mut points = vec![Point::default(); self.pins.len()];
        for (number, i) in numbered {
            let (x, row) = if number <= count / 2 { (0, number - 1) } else { (self.width + 1, count - number) };
            points[i] = Point::new(GRID * x, 2 * GRID * row);
        }
        points
    }

    /// Each pin on the side that its rotation points to, spread evenly in the order drawn.
    fn layout(&self) -> Vec<Point> {
        let side = |pin: &Pin| (pin.rotation + 2 * i32::from(pin.is_output)) % 4;
        let [left, bottom, right, top] = [0, 1, 2, 3].map(|wanted| {
            let mut pins: Vec<usize> = (0..self.pins.len()).filter(|&i| side(&self.pins[i]) == wanted).collect();
            pins.sort_by_key(|&i| if wanted % 2 == 0 { self.pins[i].at.y } else { self.pins[i].at.x });
            pins
        });
        let height = self.height.max(left.len().max(right.len()) as i32 + 1);
        let width = self.width.max(top.len().max(bottom.len()) as i32 + 1);
        let mut points = vec![Point::default(); self.pins.len()];
        for (pins, is_upright, across) in
            [(left, true, 0), (right, true, width), (top, false, 0), (bottom, false, height)]
        {
            let (length, count) = (if is_upright { height } else { width }, pins.len() as i32);
            let gap = (length + 2) / (count + 1);
            for (n, i) in (0..).zip(pins) {
                let (along, across) = (GRID * ((length - gap * (count - 1)) / 2 + gap * n), GRID * across);
                points[i] = if is_upright { Point::new(across, along) } else { Point::new(along, across) };
            }
        }
        points
    }

    /// The pins as drawn, at half size and on the grid.
    fn halved(&self) -> Vec<Point> {
        let least = |of: fn(&Pin) -> i32| self.pins.iter().map(of).min().unwrap_or(0);
        let corner = Point::new(least(|pin| pin.at.x), least(|pin| pin.at.y));
        let half = |length: i32| (length / 2 + GRID / 2) / GRID * GRID;
        self.pins.iter().map(|pin| pin.at.minus(corner)).map(|at| Point::new(half(at.x), half(at.y))).collect()
    }
}
