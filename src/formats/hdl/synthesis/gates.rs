//! Turns a module's drivers into gates with the author's names. Only constants are folded; nothing is merged.

use foldhash::{HashMap, HashSet};

use super::module::{Bit, Cause, Direction, Driver, Kind, Module, Vector};
use super::tidy::{NAMELESS, is_nameless};
use super::{registers, unknowns};
use crate::circuit::{Cell, Circuit, Hazard};
use crate::diagnostic::{Diagnostic, Notes, Place, Result, quoted};
use crate::formats::clocking::{Design, Doubt, Flop, Force, Id, Node, Ordering};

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
    /// The pin of each input, which is not its value if something else drives it too.
    inputs: HashMap<Bit, Id>,
    /// The name of each stored net, as a vector and a position.
    stored: HashMap<usize, (usize, usize)>,
    /// The nets loaded by flip-flops that have no asynchronous pin.
    loaded: HashSet<usize>,
    /// How deep the name of each named gate is declared.
    depths: HashMap<Id, usize>,
    flops: Vec<(&'a Driver, Id)>,
    /// The nets that nothing drives, by the stand-in for their value.
    undriven: HashMap<Id, usize>,
    /// The nets that a concern bears on.
    doubtful: HashSet<usize>,
    /// The index of each doubt, by the wording of its report.
    doubts: HashMap<(String, String), usize>,
}

pub(super) fn design(module: &Module, header: Circuit, notes: &mut Notes) -> Result<Design> {
    let live = registers::live(module);
    let concerns: Vec<_> = module.concerns.iter().filter(|concern| live[concern.net]).collect();
    let gates = |net| module.drivers(net).filter(|driver| matches!(driver.kind, Kind::Gate(_)));
    let reads = |net| gates(net).flat_map(Driver::inputs).filter_map(Bit::net);
    let conditions = concerns.iter().filter_map(|concern| concern.when.net());
    let Ordering { order, early } = Ordering::new((0..live.len()).filter(|&net| live[net]).chain(conditions), reads);
    let origins = registers::origins(module, &order);
    let loads = |driver: &Driver| match &driver.kind {
        Kind::Flop { d: Bit::Net(d), forces, .. } if forces.is_empty() => Some(origins[*d]),
        _ => None,
    };
    let mut builder = Builder {
        module,
        design: Design { header, ..Design::default() },
        values: vec![Id::ZERO.into(); live.len()],
        inputs: HashMap::default(),
        stored: registers::names(module, &order, &origins),
        loaded: module.drivers.iter().filter_map(loads).collect(),
        depths: HashMap::default(),
        flops: Vec::new(),
        undriven: HashMap::default(),
        doubtful: concerns.iter().map(|concern| concern.net).collect(),
        doubts: HashMap::default(),
    };
    let stand_ins: Vec<Id> = early.iter().map(|&net| builder.stand_in(net)).collect();
    order.into_iter().for_each(|net| builder.net(net));
    builder.design.stand_ins = stand_ins.into_iter().zip(early.iter().map(|&net| builder.values[net].id)).collect();
    module.vectors.iter().filter(|vector| vector.port.is_some()).try_for_each(|port| builder.port(port))?;
    builder.connect_flops()?;
    for concern in concerns {
        let when = builder.value(concern.when, &concern.place).id;
        builder.doubt(&concern.cause, concern.net, when, &concern.place);
    }
    if builder.design.flops.iter().all(|flop| flop.clock == Id::ZERO) {
        // A clock with nothing left to clock is still no input, and nor is one that only opens latches.
        let read: HashSet<usize> = (0..live.len()).filter(|&net| live[net]).flat_map(reads).collect();
        let is_clock = |port: &&Vector| ["clk", "clock"].contains(&&*port.name.to_lowercase());
        let clocks = module.vectors.iter().filter(is_clock).filter_map(|port| port.bits.first()?.net());
        let idle = clocks.filter(|net| !read.contains(net) || !builder.design.flops.is_empty());
        let idle = idle.map(|net| builder.values[net].id);
        builder.design.clocks = idle.filter(|id| builder.design.inputs.contains(id)).collect();
    }
    let undriven = builder.undriven.iter().map(|(&id, &net)| (id, module.name(net))).collect();
    unknowns::watch(&mut builder.design, &undriven, notes)?;
    Ok(builder.design)
}

impl<'a> Builder<'a> {
    /// What a loop reads of a net that is not built yet.
    fn stand_in(&mut self, net: usize) -> Id {
        let place = self.module.vector(net).map_or(&self.design.header.place, |vector| &vector.place).clone();
        let name = self.module.name(net).unwrap_or(NAMELESS.into());
        self.values[net] = self.design.graph.push(Node { name, place, ..Node::default() }).into();
        self.values[net].id
    }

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

    fn net(&mut self, net: usize) {
        let (module, vector) = (self.module, self.module.vector(net));
        let declared = vector.map_or_else(|| self.design.header.place.clone(), |vector| vector.place.clone());
        let name = module.name(net);
        let mut drivers = Vec::new();
        for driver in module.drivers(net) {
            let place = driver.place.clone().unwrap_or_else(|| declared.clone());
            let value = self.driver(driver, &place);
            let place = if value.id > Id::ONE && driver.place.is_none() {
                self.design.graph[value.id].place.clone()
            } else {
                place
            };
            drivers.push((value, place));
        }
        let port = vector.and_then(Vector::direction);
        if port == Some(Direction::In) || port == Some(Direction::Both) && drivers.is_empty() {
            let node = Node {
                name: name.clone().unwrap_or_default(),
                place: declared.clone(),
                written: true,
                ..Node::default()
            };
            let input = self.design.graph.push(node);
            self.inputs.insert(Bit::Net(net), input);
            drivers.insert(0, (input.into(), declared.clone()));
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
        let mut clashes = Vec::new();
        for (other, place) in drivers.iter().skip(1) {
            let graph = &mut self.design.graph;
            graph.working_on(NAMELESS.into(), place.clone());
            let either_floats = graph.or([value.floats, other.floats]);
            let differ = if value.id == other.id { Id::ZERO } else { graph.xor([value.id, other.id]) };
            clashes.push((graph.unless(differ, either_floats), place));
            value = Value {
                id: graph.mux(value.floats, other.id, value.id),
                floats: graph.and([value.floats, other.floats]),
            };
        }
        clashes.retain(|clash| clash.0 != Id::ZERO);
        // A net in doubt needs a gate of its own, which shows what depends on it.
        let is_flop = drivers.len() == 1 && module.drivers(net).any(|driver| matches!(driver.kind, Kind::Flop { .. }));
        let stands_apart = !is_flop && (self.doubtful.contains(&net) || !clashes.is_empty());
        if stands_apart {
            value.id = self.push(Cell::Buf(value.id), &declared);
        }
        if let Some((name, vector)) = name.zip(vector).filter(|_| !drivers.is_empty()) {
            value.id = self.named(value.id, name, vector);
        }
        if stands_apart && is_nameless(&self.design.graph[value.id].name) {
            self.design.graph[value.id].name = "doubtful".into();
        }
        self.values[net] = value;
        for (when, place) in clashes {
            self.doubt(&Cause::Contention(drivers[0].1.clone()), net, when, place);
        }
    }

    /// The bits of one variable share a doubt.
    fn doubt(&mut self, cause: &Cause, net: usize, when: Id, place: &Place) {
        let variable = self.module.variable_name(Bit::Net(net));
        let report = cause.report(variable, place.clone());
        let Design { graph, doubts, .. } = &mut self.design;
        let i = *self.doubts.entry((report.message().into(), place.to_string())).or_insert(doubts.len());
        if i == doubts.len() {
            let latch = matches!(cause, Cause::Latch).then(|| variable.into());
            let hazard = Hazard { latch, ..Hazard::new(cause.gravity(), report) };
            doubts.push(Doubt { when, nets: Vec::new(), hazard });
        }
        graph.working_on(NAMELESS.into(), place.clone());
        doubts[i].when = graph.or([doubts[i].when, when]);
        doubts[i].nets.push(self.values[net].id);
        graph[self.values[net].id].written = true;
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

    fn driver(&mut self, driver: &'a Driver, place: &Place) -> Value {
        let Kind::Gate(cell) = &driver.kind else {
            let name = self.stored.get(&driver.output).map(|&(vector, i)| self.module.vectors[vector].member(i));
            let name = name.or_else(|| self.module.name(driver.output));
            let is_unnamed = name.is_none();
            let node = Node { name: name.unwrap_or_default(), place: place.clone(), written: true, ..Node::default() };
            let q = self.design.graph.push(node);
            self.design.stems.extend(is_unnamed.then_some((q, "held")));
            self.flops.push((driver, q));
            return q.into();
        };
        let values = cell.map(|&bit| self.value(bit, place));
        let graph = &mut self.design.graph;
        graph.working_on(NAMELESS.into(), place.clone());
        let floats = match values {
            Cell::Buf(a) => return a,
            Cell::Mux { select, on, off } => graph.mux(select.id, on.floats, off.floats),
            _ => Id::ZERO,
        };
        let cell = values.map(|value| value.id);
        let is_kept = match cell {
            // This may become a flip-flop's clear.
            Cell::Mux { select, on, off } if on.min(off) == Id::ZERO && self.loaded.contains(&driver.output) => {
                select > Id::ONE && on.max(off) > Id::ONE
            }
            Cell::Mux { on, off, .. } if on == off => false,
            Cell::Not(a) if is_nameless(&graph[a].name) => false,
            _ => cell.inputs().all(|&input| input > Id::ONE),
        };
        Value { id: if is_kept { self.push(cell, place) } else { graph.fold(cell) }, floats }
    }

    fn port(&mut self, port: &Vector) -> Result<()> {
        let is_input = |bit: &Bit| bit.net().is_some_and(|net| self.module.nets[net].drivers.is_empty());
        let is_input = port.direction() == Some(Direction::In)
            || port.direction() == Some(Direction::Both) && port.bits.iter().all(is_input);
        let mut members = Vec::new();
        for (i, &bit) in port.bits.iter().enumerate() {
            let Value { mut id, floats } = self.value(bit, &port.place);
            let is_own = self.design.graph[id].name == port.member(i) && id > Id::ONE;
            let is_undriven = bit.net().is_some_and(|net| self.module.nets[net].drivers.is_empty());
            if port.direction() == Some(Direction::Both) && !is_input && (floats != Id::ZERO || is_undriven) {
                return Err(Diagnostic::error(format!("the port {} goes both ways", quoted(&port.name)))
                    .at(port.place.clone())
                    .help("use one port for the input and another for the output"));
            }
            if is_input {
                id = self.inputs.get(&bit).copied().unwrap_or(id);
            } else if !is_own {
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
        for &(driver, q) in &flops {
            let Kind::Flop { d, clock, edge, forces } = &driver.kind else { continue };
            let place = self.design.graph[q].place.clone();
            let [d, clock] = [d, clock].map(|&pin| self.value(pin, &place).id);
            let mut flop =
                Flop { edge: *edge, init: self.module.nets[driver.output].init, ..Flop::new(q, d, clock, place) };
            for &(when, to) in forces {
                let [when, to] = [when, to].map(|bit| self.value(bit, &flop.place).id);
                self.design.graph.working_on(NAMELESS.into(), flop.place.clone());
                // Made now, so that the model's own use of it is named after the pin.
                self.design.graph.not(when);
                flop.forces.extend((when != Id::ZERO).then_some(Force { when, to }));
            }
            self.design.flops.push(flop);
        }
        let vector_of = |flop: &(&Driver, Id)| self.stored.get(&flop.0.output).map(|name| name.0);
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

/// With `negedge rst` and `if (rst)`, the working branch looks like an asynchronous load, which it is not to a simulator.
fn check_reset(register: &[Flop<Id>]) -> Result<()> {
    let loads = |flop: &&Flop<Id>| flop.forces.iter().any(|force| force.to > Id::ONE);
    match register.iter().find(loads).filter(|_| register.iter().all(|flop| flop.d <= Id::ONE)) {
        Some(flop) => Err(Diagnostic::error("the reset's edge and its test disagree")
            .at(flop.place.clone())
            .help("use `posedge rst` with `if (rst)`, or `negedge rst` with `if (!rst)`")),
        None => Ok(()),
    }
}
