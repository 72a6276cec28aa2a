//! Turns Yosys's parts into gates with the author's names. Only constants are folded; nothing is merged.

use foldhash::{HashMap, HashSet};

use super::json::Bit;
use super::module::{Direction, Kind, Module, Part, Vector};
use super::tidy::{NAMELESS, is_nameless};
use super::{Job, registers, unknowns};
use crate::circuit::{Cell, Circuit};
use crate::diagnostic::{Diagnostic, Notes, Place, Result, quoted};
use crate::formats::clocking::{Design, Flop, Force, Hazard, Id, Node, gate_loop, inputs_first, latch};

/// What a net or a driver carries.
#[derive(Clone, Copy)]
struct Value {
    id: Id,
    /// 1 while it is `z`.
    floats: Id,
}

impl From<Id> for Value {
    fn from(id: Id) -> Self {
        Self { id, floats: Id::ZERO }
    }
}

struct Builder<'a> {
    module: &'a Module,
    design: Design,
    values: Vec<Value>,
    /// The name of each stored net, as a vector and a position.
    stored: HashMap<usize, (usize, usize)>,
    /// The nets loaded by flip-flops that have no asynchronous pin.
    loaded: HashSet<usize>,
    /// How deep the name of each named gate is declared.
    depths: HashMap<Id, usize>,
    flops: Vec<(&'a Part, Id)>,
    /// The nets that nothing drives, by the stand-in for their value.
    undriven: HashMap<Id, usize>,
}

pub(super) fn design(module: &Module, job: &Job<'_>, notes: &mut Notes) -> Result<Design> {
    let live = registers::live(module, &job.registers);
    let gates = |net| module.drivers(net).filter(|part| matches!(part.kind, Kind::Gate(_)));
    let reads = |net| gates(net).flat_map(Part::inputs).filter_map(Bit::net);
    let order = inputs_first((0..live.len()).filter(|&net| live[net]), reads).map_err(|path| {
        let latches = path.iter().flat_map(|&net| module.drivers(net)).find(|part| part.open_while.is_some());
        if let Some(part) = latches {
            return refusal(module, part);
        }
        gate_loop(path.into_iter().filter_map(|net| Some((module.name(net)?, module.vector(net)?.place.clone()))))
    })?;
    let origins = registers::origins(module, &order);
    let loads = |part: &Part| match &part.kind {
        Kind::Flop { d: Bit::Net(d), forces, .. } if forces.is_empty() => Some(origins[*d]),
        _ => None,
    };
    let header = Circuit { name: job.name.into(), place: job.place.clone(), ..Circuit::default() };
    let mut builder = Builder {
        module,
        design: Design { header, ..Design::default() },
        values: vec![Id::ZERO.into(); live.len()],
        stored: registers::names(module, &order, &origins),
        loaded: module.parts.iter().filter_map(loads).collect(),
        depths: HashMap::default(),
        flops: Vec::new(),
        undriven: HashMap::default(),
    };
    order.into_iter().try_for_each(|net| builder.net(net))?;
    module.vectors.iter().filter(|vector| vector.port.is_some()).try_for_each(|port| builder.port(port))?;
    builder.connect_flops()?;
    if builder.design.flops.is_empty() {
        // A clock with nothing left to clock is still no input.
        let is_clock =
            |net: &usize| module.name(*net).is_some_and(|name| ["clk", "clock"].contains(&&*name.to_lowercase()));
        let read: HashSet<usize> = (0..live.len()).filter(|&net| live[net]).flat_map(reads).collect();
        let idle = (0..live.len()).filter(|net| !read.contains(net) && is_clock(net)).map(|net| builder.values[net].id);
        builder.design.clocks = idle.filter(|id| builder.design.inputs.contains(id)).collect();
    }
    let undriven = builder.undriven.iter().map(|(&id, &net)| (id, module.name(net))).collect();
    unknowns::watch(&mut builder.design, &undriven, notes)?;
    Ok(builder.design)
}

/// Of a latch.
fn refusal(module: &Module, part: &Part) -> Diagnostic {
    let place = part.place.clone().or_else(|| Some(module.vector(part.output)?.place.clone()));
    latch(module.name(part.output).as_deref().unwrap_or("this"), place.unwrap_or_default())
}

impl<'a> Builder<'a> {
    fn push(&mut self, cell: Cell<Id>, place: &Place) -> Id {
        self.design.graph.push(Node {
            name: NAMELESS.into(),
            cell: Some(cell),
            place: place.clone(),
            ..Node::default()
        })
    }

    fn value(&mut self, bit: Bit, place: &Place) -> Value {
        match bit {
            Bit::Net(net) => self.values[net],
            Bit::Constant(value @ ('0' | '1')) => Id::constant(value == '1').into(),
            Bit::Constant(value) => {
                Value { id: self.push(unknowns::cell(), place), floats: Id::constant(value == 'z') }
            }
        }
    }

    fn net(&mut self, net: usize) -> Result<()> {
        let (module, vector) = (self.module, self.module.vector(net));
        let declared = vector.map_or_else(|| self.design.header.place.clone(), |vector| vector.place.clone());
        let name = module.name(net);
        let mut drivers = Vec::new();
        for part in module.drivers(net) {
            let place = part.place.clone().unwrap_or_else(|| declared.clone());
            let value = self.part(part, &place)?;
            let place = if value.id > Id::ONE && part.place.is_none() {
                self.design.graph[value.id].place.clone()
            } else {
                place
            };
            drivers.push((value, place));
        }
        let port = vector.and_then(|vector| vector.port);
        if port == Some(Direction::In) || port == Some(Direction::Both) && drivers.is_empty() {
            let node = Node {
                name: name.clone().unwrap_or_default(),
                place: declared.clone(),
                written: true,
                ..Node::default()
            };
            drivers.insert(0, (self.design.graph.push(node).into(), declared.clone()));
        }
        let mut value = match (drivers.first(), module.nets[net].init) {
            (Some(first), _) => first.0,
            (None, Some(init)) => Id::constant(init).into(),
            (None, None) => {
                let value = self.value(Bit::Constant('z'), &declared);
                self.undriven.insert(value.id, net);
                value
            }
        };
        for (other, place) in drivers.iter().skip(1) {
            let graph = &mut self.design.graph;
            graph.working_on(NAMELESS.into(), place.clone());
            let either_floats = graph.or([value.floats, other.floats]);
            let when = graph.not(either_floats);
            let when = if value.id == other.id { Id::ZERO } else { when };
            value = Value {
                id: graph.mux(value.floats, other.id, value.id),
                floats: graph.and([value.floats, other.floats]),
            };
            self.design.hazards.extend(Hazard::fatal(when, || {
                Diagnostic::error(format!("{} has two drivers at once", name.as_deref().map_or("a net".into(), quoted)))
                    .at(place.clone())
                    .also(drivers[0].1.clone(), "the other is here")
                    .help("assign it in one place only, or choose between the two with a multiplexer")
            }));
        }
        if let Some((name, vector)) = name.zip(vector).filter(|_| !drivers.is_empty()) {
            value.id = self.named(value.id, name, vector);
        }
        self.values[net] = value;
        Ok(())
    }

    /// Gives a gate the outermost of its names. A second one-bit name in the top module is a buffer.
    fn named(&mut self, id: Id, name: String, vector: &Vector) -> Id {
        let node = &self.design.graph[id];
        if id <= Id::ONE || node.name == name || self.undriven.contains_key(&id) {
            return id;
        }
        let is_plain = vector.depth == 0 && vector.bits.len() == 1 && !name.contains(['[', '.']);
        let is_better = is_nameless(&node.name) || self.depths.get(&id).is_some_and(|&depth| depth > vector.depth);
        let id = match node.cell {
            Some(_) if is_better => id,
            _ if is_plain && vector.port.is_none() => self.push(Cell::Buf(id), &vector.place),
            _ => return id,
        };
        self.depths.insert(id, vector.depth);
        let node = &mut self.design.graph[id];
        (node.name, node.written) = (name, is_plain);
        id
    }

    fn part(&mut self, part: &'a Part, place: &Place) -> Result<Value> {
        let Kind::Gate(cell) = &part.kind else {
            let name = self.stored.get(&part.output).map(|&(vector, i)| self.module.vectors[vector].member(i));
            let name = name.or_else(|| self.module.name(part.output));
            if matches!(part.kind, Kind::Latch) {
                return Err(refusal(self.module, part));
            }
            let is_unnamed = name.is_none();
            let node = Node { name: name.unwrap_or_default(), place: place.clone(), written: true, ..Node::default() };
            let q = self.design.graph.push(node);
            self.design.stems.extend(is_unnamed.then_some((q, "held")));
            self.flops.push((part, q));
            return Ok(q.into());
        };
        if let Some((pin, level)) = part.open_while {
            let pin = self.value(pin, place).id;
            self.design.graph.working_on(NAMELESS.into(), place.clone());
            let closed = if level { self.design.graph.not(pin) } else { pin };
            self.design.hazards.extend(Hazard::fatal(closed, || refusal(self.module, part)));
        }
        let values = cell.map(|&bit| self.value(bit, place));
        let graph = &mut self.design.graph;
        graph.working_on(NAMELESS.into(), place.clone());
        let floats = match values {
            Cell::Buf(a) => return Ok(a),
            Cell::Mux { select, on, off } => graph.mux(select.id, on.floats, off.floats),
            _ => Id::ZERO,
        };
        let cell = values.map(|value| value.id);
        let is_kept = match cell {
            // This may become a flip-flop's clear.
            Cell::Mux { select, on, off } if on.min(off) == Id::ZERO && self.loaded.contains(&part.output) => {
                select > Id::ONE && on.max(off) > Id::ONE
            }
            Cell::Mux { on, off, .. } if on == off => false,
            Cell::Not(a) if is_nameless(&graph[a].name) => false,
            _ => cell.inputs().all(|&input| input > Id::ONE),
        };
        Ok(Value { id: if is_kept { self.push(cell, place) } else { graph.fold(cell) }, floats })
    }

    fn port(&mut self, port: &Vector) -> Result<()> {
        let is_input = |bit: &Bit| bit.net().is_some_and(|net| self.module.nets[net].drivers.is_empty());
        let is_input =
            port.port == Some(Direction::In) || port.port == Some(Direction::Both) && port.bits.iter().all(is_input);
        let mut members = Vec::new();
        for (i, &bit) in port.bits.iter().enumerate() {
            let Value { mut id, floats } = self.value(bit, &port.place);
            let is_own = self.design.graph[id].name == port.member(i) && id > Id::ONE;
            let is_undriven = bit.net().is_some_and(|net| self.module.nets[net].drivers.is_empty());
            if port.port == Some(Direction::Both) && !is_input && (floats != Id::ZERO || is_undriven) {
                return Err(Diagnostic::error(format!("the port {} goes both ways", quoted(&port.name)))
                    .at(port.place.clone())
                    .help("use one port for the input and another for the output"));
            }
            if !is_input && !is_own {
                id = self
                    .push(if id <= Id::ONE { Cell::Const((id == Id::ONE).into()) } else { Cell::Buf(id) }, &port.place);
                self.design.graph[id].name = port.member(i);
            }
            self.design.graph[id].written = true;
            members.push(id);
        }
        if is_input { &mut self.design.inputs } else { &mut self.design.outputs }.extend(&members);
        self.design.buses.extend((members.len() > 1).then(|| (port.name.clone(), members)));
        Ok(())
    }

    fn connect_flops(&mut self) -> Result<()> {
        let mut flops = std::mem::take(&mut self.flops);
        let rank = |name: &(usize, usize)| (self.module.vectors[name.0].port.is_some(), *name);
        flops.sort_by_key(|flop| self.stored.get(&flop.0.output).map_or((true, (usize::MAX, 0)), rank));
        for &(part, q) in &flops {
            let Kind::Flop { d, clock, edge, forces } = &part.kind else { continue };
            let place = self.design.graph[q].place.clone();
            let [d, clock] = [d, clock].map(|&pin| self.value(pin, &place).id);
            let mut flop =
                Flop { edge: *edge, init: self.module.nets[part.output].init, ..Flop::new(q, d, clock, place) };
            for &(pin, level, to) in forces {
                let [pin, to] = [pin, to].map(|bit| self.value(bit, &flop.place).id);
                self.design.graph.working_on(NAMELESS.into(), flop.place.clone());
                // Made in either case, so that the model's own use of it is named after the pin.
                let inverted = self.design.graph.not(pin);
                let when = if level { pin } else { inverted };
                flop.forces.extend((when != Id::ZERO).then_some(Force { when, to }));
            }
            self.design.flops.push(flop);
        }
        let vector_of = |flop: &(&Part, Id)| self.stored.get(&flop.0.output).map(|name| name.0);
        let mut connected = &self.design.flops[..];
        for row in flops.chunk_by(|a, b| vector_of(a) == vector_of(b)) {
            check_reset(connected.split_off(..row.len()).unwrap_or_default())?;
            // Numbered flip-flops, such as r0, r1 and r2, are left for the one-clock model to group.
            if let Some(vector) = vector_of(&row[0]).map(|vector| &self.module.vectors[vector])
                && (vector.bits.len() > 1 || !vector.name.contains(|c: char| c.is_ascii_digit()))
            {
                let name = if row.len() == 1 { &self.design.graph[row[0].1].name } else { &vector.name };
                self.design.registers.push((name.clone(), row.iter().map(|flop| flop.1).collect()));
            }
        }
        Ok(())
    }
}

/// With `negedge rst` and `if (rst)`, Yosys takes the working branch for an asynchronous load, and a simulator does not.
fn check_reset(register: &[Flop<Id>]) -> Result<()> {
    let loads = |flop: &&Flop<Id>| flop.forces.iter().any(|force| force.to > Id::ONE);
    match register.iter().find(loads).filter(|_| register.iter().all(|flop| flop.d <= Id::ONE)) {
        Some(flop) => Err(Diagnostic::error("the reset's edge and its test disagree")
            .at(flop.place.clone())
            .help("use `posedge rst` with `if (rst)`, or `negedge rst` with `if (!rst)`")),
        None => Ok(()),
    }
}
