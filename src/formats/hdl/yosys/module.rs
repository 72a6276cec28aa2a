//! Yosys's flat module: one-bit parts, and the author's vectors in the author's numbering.

use foldhash::HashMap;

use super::json::{self, Bit};
use super::{FILE, MADE_UP};
use crate::circuit::{Cell, Logic};
use crate::diagnostic::{Diagnostic, Place, Result, quoted};
use crate::formats::clocking::Edge;
use crate::formats::hdl::listing::Listing;

pub(super) struct Module {
    pub parts: Vec<Part>,
    /// Ports first, and then as declared.
    pub vectors: Vec<Vector>,
    /// Indexed by `Bit::Net`.
    pub nets: Vec<Net>,
}

#[derive(Clone, Default)]
pub(super) struct Net {
    /// Indices of parts.
    pub drivers: Vec<usize>,
    /// The index of a vector, and the position in it.
    pub name: Option<(usize, usize)>,
    pub init: Option<bool>,
}

pub(super) struct Part {
    pub kind: Kind,
    pub output: usize,
    pub place: Option<Place>,
    /// Of a latch, the pin and the level that open it. It is a buffer if it is proved never to close.
    pub open_while: Option<(Bit, bool)>,
}

pub(super) enum Kind {
    Gate(Cell<Bit>),
    /// Each force is a pin, the level at which it acts, and the value that it gives; the strongest is first.
    Flop {
        d: Bit,
        clock: Bit,
        edge: Edge,
        forces: Vec<(Bit, bool, Bit)>,
    },
    Latch,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    In,
    Out,
    Both,
}

pub(super) struct Vector {
    pub name: String,
    /// How many instances deep it is declared.
    pub depth: usize,
    pub port: Option<Direction>,
    pub place: Place,
    /// Lowest index first.
    pub bits: Vec<Bit>,
    lowest: i64,
}

impl Vector {
    pub fn member(&self, position: usize) -> String {
        if self.bits.len() == 1 {
            self.name.clone()
        } else {
            format!("{}[{}]", self.name, self.lowest + position as i64)
        }
    }
}

impl Part {
    pub fn inputs(&self) -> Vec<Bit> {
        match &self.kind {
            Kind::Gate(cell) => cell.inputs().copied().chain(self.open_while.map(|open| open.0)).collect(),
            Kind::Flop { d, clock, forces, .. } => {
                [*d, *clock].into_iter().chain(forces.iter().flat_map(|force| [force.0, force.2])).collect()
            }
            Kind::Latch => Vec::new(),
        }
    }
}

impl Bit {
    pub fn net(self) -> Option<usize> {
        if let Self::Net(net) = self { Some(net) } else { None }
    }
}

impl Module {
    pub fn new(module: json::Module, listing: &Listing) -> Result<Self> {
        let wires = &module.netnames.0;
        let pins = module.cells.0.iter().flat_map(|cell| &cell.1.connections.0).map(|pin| &pin.1);
        let last = wires.iter().map(|wire| &wire.1.bits).chain(pins).flatten().filter_map(|bit| bit.net()).max();
        let mut nets = vec![Net::default(); last.map_or(0, |last| last + 1)];
        let mut parts = Vec::new();
        for (_, cell) in &module.cells.0 {
            let place = listing.cited(FILE, &cell.attributes.src).map(|cited| cited.1.clone());
            let Some((kind, output)) = part(cell) else {
                return Err(Diagnostic::error(format!("unknown part {}", quoted(&cell.kind)))
                    .at(place.unwrap_or_default())
                    .help("build it from gates, operators and edge-triggered flip-flops"));
            };
            if let Bit::Net(output) = output {
                nets[output].drivers.push(parts.len());
                let level = cell.kind.strip_prefix("$_DLATCH_").filter(|level| level.len() == 2);
                let open_while = level.and_then(|level| Some((pin(cell, "E")?, level == "P_")));
                parts.push(Part { kind, output, place, open_while });
            }
        }
        for (_, wire) in wires {
            for (bit, value) in wire.bits.iter().zip(wire.attributes.init.chars().rev()) {
                if let (Bit::Net(net), '0' | '1') = (*bit, value) {
                    nets[net].init = Some(value == '1');
                }
            }
        }
        let vectors = vectors(&module, listing);
        for (v, vector) in vectors.iter().enumerate() {
            for (position, net) in vector.bits.iter().enumerate().filter_map(|(i, bit)| Some((i, bit.net()?))) {
                nets[net].name.get_or_insert((v, position));
            }
        }
        Ok(Self { parts, vectors, nets })
    }

    pub fn drivers(&self, net: usize) -> impl Iterator<Item = &Part> {
        self.nets[net].drivers.iter().map(|&part| &self.parts[part])
    }

    pub fn vector(&self, net: usize) -> Option<&Vector> {
        self.nets[net].name.map(|(vector, _)| &self.vectors[vector])
    }

    pub fn name(&self, net: usize) -> Option<String> {
        self.nets[net].name.map(|(vector, position)| self.vectors[vector].member(position))
    }
}

fn pin(cell: &json::Cell, name: &str) -> Option<Bit> {
    cell.connections.0.iter().find(|pin| pin.0 == name)?.1.first().copied()
}

fn part(cell: &json::Cell) -> Option<(Kind, Bit)> {
    let pin = |name: &str| pin(cell, name);
    let family = cell.kind.strip_prefix("$_")?.strip_suffix('_')?;
    let (family, levels) = family.split_once('_').unwrap_or((family, ""));
    let logic = |logic| Some(Cell::Logic(logic, vec![pin("A")?, pin("B")?]));
    let gate = match family {
        "BUF" => Cell::Buf(pin("A")?),
        "NOT" => Cell::Not(pin("A")?),
        "AND" => logic(Logic::And)?,
        "OR" => logic(Logic::Or)?,
        "XOR" => logic(Logic::Xor)?,
        "XNOR" => logic(Logic::Xnor)?,
        "MUX" => Cell::Mux { select: pin("S")?, on: pin("B")?, off: pin("A")? },
        "TBUF" => Cell::Mux { select: pin("E")?, on: pin("A")?, off: Bit::Constant('z') },
        // This is how Yosys says that a function's variables keep nothing from one call to the next.
        "DFF" if levels.len() == 1 && pin("D")? == Bit::Constant('x') => {
            return Some((Kind::Gate(Cell::Buf(pin("D")?)), pin("Q")?));
        }
        "DLATCH" if levels.len() == 1 => return Some((Kind::Gate(Cell::Buf(pin("D")?)), pin("Q")?)),
        "DLATCH" | "DLATCHSR" | "SR" => return Some((Kind::Latch, pin("Q")?)),
        _ => {
            let force = |name: &str, level: u8, value: Bit| Some((pin(name)?, level == b'P', value));
            let forces = match (family, levels.as_bytes()) {
                ("DFF", [_]) => Vec::new(),
                ("DFF", &[_, reset, value]) => vec![force("R", reset, Bit::Constant(value.into()))?],
                ("ALDFF", &[_, load]) => vec![force("L", load, pin("AD")?)?],
                ("DFFSR", &[_, set, reset]) => {
                    vec![force("R", reset, Bit::Constant('0'))?, force("S", set, Bit::Constant('1'))?]
                }
                _ => return None,
            };
            let edge = if levels.starts_with('P') { Edge::Rising } else { Edge::Falling };
            return Some((Kind::Flop { d: pin("D")?, clock: pin("C")?, edge, forces }, pin("Q")?));
        }
    };
    Some((Kind::Gate(gate), pin("Y")?))
}

fn vectors(module: &json::Module, listing: &Listing) -> Vec<Vector> {
    let ports: HashMap<&str, (usize, &str)> =
        module.ports.0.iter().enumerate().map(|(i, (name, port))| (&**name, (i, &*port.direction))).collect();
    let mut found = Vec::new();
    for (name, wire) in &module.netnames.0 {
        let port = ports.get(name.as_str());
        let Some(name) = authors_name(name) else { continue };
        let (line, place) =
            listing.cited(FILE, &wire.attributes.src).map(|(line, place)| (line, place.clone())).unwrap_or_default();
        let column: Option<u32> = wire.attributes.src.split(['.', '-']).nth(2).and_then(|column| column.parse().ok());
        let depth = wire.attributes.hdlname.matches(' ').count();
        let direction = port.map(|port| match port.1 {
            "input" => Direction::In,
            "output" => Direction::Out,
            _ => Direction::Both,
        });
        for (name, lowest, bits) in rows(name, wire) {
            let rank = (port.map_or(usize::MAX, |port| port.0), depth, line, column, name.len(), name.clone());
            found.push((rank, Vector { name, depth, port: direction, place: place.clone(), bits, lowest }));
        }
    }
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found.into_iter().map(|found| found.1).collect()
}

/// `None` for a name that a tool made up. A block without a label adds nothing to the names inside it.
fn authors_name(name: &str) -> Option<String> {
    let made_up = |part: &str| part.starts_with(['$', MADE_UP]);
    let is_own =
        !name.contains("$func$") && !name.starts_with("$flatten") && !name.rsplit('.').next().is_some_and(made_up);
    let is_own = is_own && (!name.starts_with('$') || name.starts_with("$unnamed_block$"));
    let parts = name.trim_start_matches('\\').split('.').filter(|part| !made_up(part));
    is_own.then(|| parts.collect::<Vec<_>>().join("."))
}

/// A wire's name, lowest index and bits, lowest index first. An array of vectors gives a row for each.
fn rows(mut name: String, wire: &json::Wire) -> Vec<(String, i64, Vec<Bit>)> {
    let parse = |range: &str| range.split_once(':').and_then(|(left, right)| left.parse().ok().zip(right.parse().ok()));
    let mut ranges: Vec<(i64, i64)> = wire.attributes.ranges.split_whitespace().filter_map(parse).collect();
    let from_right = |(left, right): (i64, i64), steps: usize| right + (left - right).signum() * steps as i64;
    // A word of a memory is a wire of its own.
    let word = name.strip_suffix(']').and_then(|name| name.rsplit_once('[')).filter(|_| !ranges.is_empty());
    if let Some((stem, steps)) = word.and_then(|(stem, index)| Some((stem, index.parse().ok()?))) {
        name = format!("{stem}[{}]", from_right(ranges.remove(0), steps));
    }
    let highest = wire.offset + wire.bits.len() as i64 - 1;
    let (left, right) =
        ranges.pop().unwrap_or(if wire.upto == 0 { (highest, wire.offset) } else { (wire.offset, highest) });
    let row = |(i, bits): (usize, &[Bit])| {
        let name = ranges.first().map_or_else(|| name.clone(), |&outer| format!("{name}[{}]", from_right(outer, i)));
        (name, left.min(right), if left < right { bits.iter().rev().copied().collect() } else { bits.to_vec() })
    };
    wire.bits.chunks(left.abs_diff(right) as usize + 1).enumerate().map(row).collect()
}
