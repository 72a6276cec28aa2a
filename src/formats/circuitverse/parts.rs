//! CircuitVerse's own elements, as the parts of a drawing.

use std::ops::RangeInclusive;

use foldhash::HashMap;
use serde_json::Value;

use super::file::{Scope, text};
use crate::circuit::Logic;
use crate::diagnostic::{Diagnostic, Result};
use crate::formats::drawn::Role::{self, *};
use crate::formats::drawn::xml::{damaged, unknown_value};
use crate::formats::drawn::{self, Counting, Flip, Goal, Kind, Part, Point, Port, Storage, Trigger};

const CAPTIONS: [&str; 4] = ["Text", "Rectangle", "Arrow", "ImageAnnotation"];
/// A gate's delay, unless its author changed it.
const USUAL_DELAY: u64 = 10;

/// Displays whose inputs are not worth a column.
pub(super) fn only_shows(kind: &str) -> bool {
    ["SevenSegDisplay", "SixteenSegDisplay", "RGBLed", "SquareRGBLed", "RGBLedMatrix", "TTY"].contains(&kind)
}

/// The points that stand for a tab's nets.
pub(super) struct Nodes {
    /// By node.
    pub points: Vec<Point>,
    unused: i32,
    constants: HashMap<Point, u64>,
}

impl Nodes {
    /// `nets` has a number for each node, below the count of nodes.
    pub fn new(nets: Vec<usize>) -> Self {
        let points: Vec<Point> = nets.iter().map(|&net| Point::new(net as i32, 0)).collect();
        Self { unused: points.len() as i32, points, constants: HashMap::default() }
    }

    fn fresh(&mut self) -> Point {
        self.unused += 1;
        Point::new(self.unused, 0)
    }

    /// A port that the file lacks is unconnected.
    pub fn port(&mut self, node: &Value, role: Role, width: usize) -> Result<Port> {
        let at = match node.as_u64() {
            Some(index) => *self.points.get(index as usize).ok_or_else(|| damaged("a port is a missing node"))?,
            None => self.fresh(),
        };
        Ok(Port { at, ..Port::new(role, 0, 0, width) })
    }

    pub fn find_constants(&mut self, scope: &Scope) {
        for element in scope.elements().map(|(kind, json)| Element::new(kind, json)) {
            let point = element.node("output1").as_u64().and_then(|index| self.points.get(index as usize));
            if let (Ok(Some(value)), Some(&point)) = (element.constant(), point) {
                self.constants.insert(point, value);
            }
        }
    }

    fn is_joined(&self, point: Point) -> bool {
        self.points.iter().filter(|&&other| other == point).nth(1).is_some()
    }
}

pub(super) struct Element<'a> {
    pub kind: &'a str,
    pub json: &'a Value,
    pub label: String,
    pub at: Point,
}

/// A port: its name in the file, its role and its width. The name may stand for a list of ports.
type Named = (&'static str, Role, usize);

impl<'a> Element<'a> {
    pub fn new(kind: &'a str, json: &'a Value) -> Self {
        let coordinate = |axis: &str| json[axis].as_f64().unwrap_or(0.0).clamp(-1e7, 1e7) as i32;
        let identifier = &json["customData"]["values"]["identifier"];
        let label = text(if identifier.is_null() { &json["label"] } else { identifier });
        Self { kind, json, label, at: Point::new(coordinate("x"), coordinate("y")) }
    }

    fn parameter(&self, index: usize) -> &'a Value {
        // So spelt in every file.
        &self.json["customData"]["constructorParamaters"][index]
    }

    fn number(&self, index: usize, default: usize, range: RangeInclusive<usize>) -> Result<usize> {
        let typed = text(self.parameter(index));
        let number = if typed.is_empty() { Some(default) } else { typed.trim().parse().ok() };
        number.filter(|number| range.contains(number)).ok_or_else(|| unknown_value("width or count", &typed))
    }

    fn width(&self, index: usize) -> Result<usize> {
        self.number(index, 1, 1..=32)
    }

    fn node(&self, name: &str) -> &'a Value {
        &self.json["customData"]["nodes"][name]
    }

    fn constant(&self) -> Result<Option<u64>> {
        Ok(match self.kind {
            "Power" => Some(u64::MAX),
            "Ground" => Some(0),
            "ConstantVal" => {
                let digits = text(self.parameter(2));
                let value = u64::from_str_radix(&format!("0{}", digits.trim()), 2);
                Some(value.map_err(|_| unknown_value("value", &digits))?)
            }
            _ => None,
        })
    }

    /// The ports of a name, of which there must be `count`.
    fn ports(&self, nodes: &mut Nodes, (name, role, width): Named, count: usize) -> Result<Vec<Port>> {
        let node = self.node(name);
        let list = node.as_array().map_or(std::slice::from_ref(node), Vec::as_slice);
        if list.len() != count {
            return Err(damaged(format!("the part has {} of its {count} `{name}` ports", list.len())));
        }
        list.iter().map(|node| nodes.port(node, role, width)).collect()
    }

    fn singles(&self, nodes: &mut Nodes, named: &[Named]) -> Result<Vec<Port>> {
        named.iter().map(|&named| Ok(self.ports(nodes, named, 1)?[0])).collect()
    }

    pub fn part(&self, kind: Kind, ports: Vec<Port>) -> Part {
        let delay = text(&self.json["propagationDelay"]).parse().unwrap_or(USUAL_DELAY).div_ceil(USUAL_DELAY);
        // A sheet finds a tunnel's net by the tunnel's own position.
        let at = if matches!(kind, Kind::Tunnel) { ports[0].at } else { self.at };
        Part { kind, title: self.kind.into(), label: self.label.clone(), at, ports, delay: delay.clamp(1, 255) as u8 }
    }
}

/// No part for a caption, and several for an element that no one part fits.
pub(super) fn built_in(element: &Element, nodes: &mut Nodes) -> Result<Vec<Part>> {
    let logic = [Logic::And, Logic::Or, Logic::Xor, Logic::Nand, Logic::Nor, Logic::Xnor];
    let logic = logic.into_iter().find(|logic| element.kind.strip_suffix("Gate") == Some(logic.name()));
    let (kind, ports) = match (element.kind, logic) {
        (kind, _) if CAPTIONS.contains(&kind) => return Ok(Vec::new()),
        ("Counter", _) => return counter(element, nodes),
        ("Splitter", _) => splitter(element, nodes)?,
        ("Multiplexer" | "Demultiplexer" | "Decoder", _) => plexer(element, nodes)?,
        (_, Some(logic)) => {
            let width = element.width(2)?;
            let mut ports = element.ports(nodes, ("inp", Data, width), element.number(1, 2, 1..=64)?)?;
            ports.extend(element.singles(nodes, &[("output1", Out, width)])?);
            (Kind::gate(logic), ports)
        }
        _ => {
            let (kind, named) = plain(element)?;
            let mut ports = element.singles(nodes, &named)?;
            ports[0].inverted = element.kind == "ControlledInverter";
            (kind, ports)
        }
    };
    Ok(vec![element.part(kind, ports)])
}

/// The elements that have one port of each name.
fn plain(element: &Element) -> Result<(Kind, Vec<Named>)> {
    // Most give their direction, and then their width.
    let width = || element.width(1);
    let source = |kind, width| (kind, vec![("output1", Out, width)]);
    let sink = |kind, width| (kind, vec![("inp1", Data, width)]);
    let through = |kind, width| (kind, vec![("inp1", Data, width), ("output1", Out, width)]);
    let input = || Kind::Input { is_clock: false, pull: None, first: 0, yields: false };
    if let Some(value) = element.constant()? {
        return Ok(source(Kind::Constant(value), element.width(usize::from(element.kind == "ConstantVal"))?));
    }
    Ok(match element.kind {
        "Input" => source(input(), width()?),
        "Button" => source(Kind::Switch, 1),
        "Random" => (Kind::Random, vec![("output", Out, width()?)]),
        "Stepper" => source(Kind::Switch, element.number(1, 8, 1..=32)?),
        // All the clocks of a project run in step.
        "Clock" => source(Kind::Clock([1, 1, 0]), 1),
        "Output" => sink(Kind::Output, width()?),
        "DigitalLed" => sink(Kind::Lamp, 1),
        "VariableLed" => sink(Kind::Lamp, 8),
        "Flag" => sink(Kind::Lamp, 0),
        "HexDisplay" => (Kind::Lamp, vec![("inp", Data, 4)]),
        "Tunnel" => (Kind::Tunnel, vec![("inp1", Wire, 0)]),
        "NotGate" => through(Kind::gate(Logic::Nand), width()?),
        "Buffer" => through(Kind::gate(Logic::And), width()?),
        "TwoComplement" => through(Kind::Negator, width()?),
        "TriState" | "ControlledInverter" => {
            let (kind, mut named) = through(Kind::Driver { floats_at: None }, width()?);
            named.push(("state", Enable, 1));
            (kind, named)
        }
        "BitSelector" => {
            let select = ("bitSelectorInp", Select, element.number(2, 1, 1..=5)?);
            (Kind::BitSelector, vec![("inp1", Data, element.number(1, 2, 1..=32)?), select, ("output1", Out, 1)])
        }
        "Adder" => {
            let [a, b, sum] = [("inpA", Data, width()?), ("inpB", Data, width()?), ("sum", Out, width()?)];
            (Kind::Adder { subtracts: false }, vec![a, b, ("carryIn", CarryIn, 1), sum, ("carryOut", CarryOut, 1)])
        }
        "Rom" | "Ram" => {
            let words = element.parameter(0).as_array().into_iter().flatten().take(16);
            let rom = Kind::Rom(words.map(|word| (1, word.as_u64().unwrap_or(0))).collect());
            (rom, vec![("memAddr", Select, 4), ("en", Enable, 1), ("dataOut", Out, 8)])
        }
        _ => flip_flop(element)?,
    })
}

/// `preset` is not a set pin. It is the value that is loaded while `reset` is 1.
fn flip_flop(element: &Element) -> Result<(Kind, Vec<Named>)> {
    let clock = ("clockInp", Clock, 1);
    let (flip, trigger, width, mut named) = match element.kind {
        "DflipFlop" | "FlipFlop" | "Dlatch" => {
            let width = element.width(1)?;
            let trigger = if element.kind == "Dlatch" { Trigger::High } else { Trigger::Rising };
            (Flip::D, trigger, width, vec![("dInp", Data, width), clock])
        }
        "TflipFlop" => (Flip::T, Trigger::Rising, 1, vec![("dInp", Data, 1), clock]),
        "JKflipFlop" => (Flip::Jk, Trigger::Rising, 1, vec![("J", Data, 1), ("K", Data, 1), clock]),
        "SRflipFlop" => (Flip::Sr, Trigger::High, 1, vec![("S", Data, 1), ("R", Data, 1)]),
        other => return Err(drawn::unknown_part(other)),
    };
    named.extend([("qOutput", Out, width), ("qInvOutput", NotOut, width)]);
    named.extend([("reset", Clear, 1), ("preset", ClearValue, width), ("en", Enable, 1)]);
    Ok((Kind::Storage(Storage::FlipFlop(flip), trigger, 0), named))
}

fn plexer(element: &Element, nodes: &mut Nodes) -> Result<(Kind, Vec<Port>)> {
    let routes = Kind::Demultiplexer { others: Some(0), disabled: None };
    let select = element.number(if element.kind == "Decoder" { 1 } else { 2 }, 1, 1..=10)?;
    let width = element.width(1)?;
    let control = ("controlSignalInput", Select, select);
    let (kind, many, singles) = match element.kind {
        "Decoder" => (routes, ("output1", Out, 1), vec![("input", Select, select)]),
        "Demultiplexer" => (routes, ("output1", Out, width), vec![control, ("input", Data, width)]),
        _ => (Kind::Multiplexer { disabled: None }, ("inp", Data, width), vec![control, ("output1", Out, width)]),
    };
    Ok((kind, [element.ports(nodes, many, 1 << select)?, element.singles(nodes, &singles)?].concat()))
}

/// The first of its parts has the lowest bits.
fn splitter(element: &Element, nodes: &mut Nodes) -> Result<(Kind, Vec<Port>)> {
    let width = element.width(1)?;
    let split = element.parameter(2);
    let widths =
        split.as_array().into_iter().flatten().map(|it| text(it).trim().parse::<u8>().ok().filter(|&it| it > 0));
    let widths: Option<Vec<usize>> = widths.map(|width| width.map(usize::from)).collect();
    let widths = widths.filter(|widths| widths.iter().sum::<usize>() == width);
    let widths = widths.ok_or_else(|| unknown_value("widths of the parts", &text(split)))?;
    let mut ports = element.ports(nodes, ("outputs", Wire, 0), widths.len())?;
    let mut carried = Vec::new();
    let mut lowest = 0;
    for (port, width) in ports.iter_mut().zip(widths) {
        port.width = width;
        carried.push((lowest..lowest + width).collect());
        lowest += width;
    }
    ports.extend(element.singles(nodes, &[("inp1", Wire, width)])?);
    carried.push((0..width).collect());
    Ok((Kind::Splitter(carried), ports))
}

/// Its `zero` is 1 while the count is 0 and the clock is high, which takes a comparator and a gate beside it.
fn counter(element: &Element, nodes: &mut Nodes) -> Result<Vec<Part>> {
    let width = element.number(0, 8, 1..=32)?;
    let named =
        [("clock", Clock, 1), ("reset", Clear, 1), ("output", Out, width), ("maxValue", Data, width), ("zero", Out, 1)];
    let ports = element.singles(nodes, &named)?;
    let [clock, reset, count, limit, zero] = [0, 1, 2, 3, 4].map(|i| ports[i]);
    let all_ones = u64::MAX >> (64 - width);
    let most = match nodes.constants.get(&limit.at) {
        Some(most) => most & all_ones,
        None if !nodes.is_joined(limit.at) => all_ones,
        None => {
            return Err(Diagnostic::error("the counter's MaxValue is not a constant")
                .help("wire it straight to a ConstantVal, or leave it open"));
        }
    };
    let inner = |nodes: &mut Nodes, role, width| Port { at: nodes.fresh(), ..Port::new(role, 0, 0, width) };
    let counter = Kind::Storage(Storage::Counter(Counting { most, goal: Goal::Wrap }), Trigger::Rising, 0);
    let mut parts = vec![element.part(counter, vec![clock, reset, count, inner(nodes, Data, width)])];
    if nodes.is_joined(zero.at) {
        let nought = inner(nodes, Out, width);
        let [greater, equal, less] = [(); 3].map(|()| inner(nodes, Out, 1));
        let read = |port: Port| Port { role: Data, ..port };
        let beside = |kind, ports| Part { label: String::new(), ..element.part(kind, ports) };
        parts.extend([
            beside(Kind::Constant(0), vec![nought]),
            beside(Kind::Comparator { signed: false }, vec![read(count), read(nought), greater, equal, less]),
            beside(Kind::gate(Logic::And), vec![read(equal), read(clock), zero]),
        ]);
    }
    Ok(parts)
}
