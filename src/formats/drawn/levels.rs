//! Makes gates of the steps, and tracks beside each value when it floats and when it is an error.
//!
//! In a sound drawing both conditions fold to 0. Where they do not, the clocking model is asked to prove that no run
//! brings such a value to a flip-flop or an output.

use foldhash::{HashMap, HashSet};
use petgraph::unionfind::UnionFind;

use super::expand::{Expansion, Output, Watch};
use super::steps::{Bit, Op, Step};
use crate::circuit::{Cell, Logic, release_name};
use crate::diagnostic::{Diagnostic, Notes, Place, Result, quoted};
use crate::formats::bits::indexed;
use crate::formats::clocking::{Design, Flop, Force, Hazard, Id, Node, Ordering};

const DRIVE_IT: &str = "connect every input; to switch a signal off, use an AND gate or a multiplexer, which give 0";

#[derive(Clone, Copy)]
struct Level {
    /// 0 while it floats.
    value: Id,
    floats: Id,
    error: Id,
    /// A part on the way that reads a floating value.
    reader: Option<usize>,
}

impl Level {
    const FLOATING: Self = Self { floats: Id::ONE, ..Self::of(Id::ZERO) };

    const fn of(value: Id) -> Self {
        Self { value, floats: Id::ZERO, error: Id::ZERO, reader: None }
    }
}

struct Levels {
    design: Design,
    parts: Vec<(String, Place)>,
    /// For each bit, the one that stands for its whole wire.
    wire: Vec<usize>,
    /// By wire.
    levels: Vec<Level>,
    /// By the wire of a two-way pin: whether neither the test nor the circuit drives it.
    released: Option<HashMap<usize, Id>>,
}

/// With `releases_pins`, each bit of a two-way pin gets a further input that lets it float.
pub(super) fn design(expansion: Expansion, releases_pins: bool, notes: &mut Notes) -> Result<Design> {
    let Expansion { design, steps, joins, pulls, yielding, flops, watched, mut outputs, .. } = expansion;
    let mut joined = UnionFind::new(steps.bits);
    joins.iter().for_each(|(a, b)| _ = joined.union(a.0, b.0));
    let mut levels = Levels {
        design,
        parts: steps.parts,
        wire: joined.into_labeling(),
        levels: vec![Level::FLOATING; steps.bits],
        released: releases_pins.then(HashMap::default),
    };
    for (bit, id) in [(Bit::LOW, Id::ZERO), (Bit::HIGH, Id::ONE)] {
        levels.levels[bit.0] = Level::of(id);
        levels.design.graph[id].place = levels.design.header.place.clone();
    }
    levels.evaluate(&steps.list, &pulls, &yielding)?;
    if !yielding.is_empty() && !releases_pins {
        let driven: HashSet<usize> = steps.list.iter().map(|step| levels.wire[step.out.0]).collect();
        outputs.retain(|output| !output.is_echo || output.bits.iter().any(|bit| driven.contains(&levels.wire[bit.0])));
    }
    flops.iter().for_each(|flop| levels.flop(flop));
    for Watch { when, report, fatal } in watched {
        let hazard = if fatal { Hazard::fatal } else { Hazard::harmless };
        levels.design.hazards.extend(hazard(levels.at(when).value, || report));
    }
    let mut taken = levels.design.inputs.iter().copied().collect();
    outputs.iter().for_each(|output| levels.output(output, &mut taken, notes));
    Ok(levels.design)
}

impl Levels {
    fn at(&self, bit: Bit) -> Level {
        self.levels[self.wire[bit.0]]
    }

    fn evaluate(&mut self, steps: &[Step], pulls: &[(Bit, bool, Place)], yielding: &[(Bit, Id)]) -> Result<()> {
        let (mut drivers, mut pulled) = (vec![Vec::new(); self.wire.len()], vec![None; self.wire.len()]);
        steps.iter().for_each(|step| drivers[self.wire[step.out.0]].push(step));
        for (bit, level, place) in pulls {
            if pulled[self.wire[bit.0]].replace(*level) == Some(!level) {
                let error = Diagnostic::error("a wire is pulled both up and down").at(place.clone());
                return Err(error.help("remove one of the resistors"));
            }
        }
        let reads = |wire: usize| drivers[wire].iter().flat_map(|step| &step.inputs).map(|bit| self.wire[bit.0]);
        let yielding: HashMap<usize, Id> = yielding.iter().map(|&(bit, pin)| (self.wire[bit.0], pin)).collect();
        let Ordering { order, early } = Ordering::new(self.wire.iter().copied(), reads);
        let mut stand_ins = Vec::new();
        for &wire in &early {
            let (name, place) = self.parts[drivers[wire][0].part].clone();
            stand_ins.push(self.design.graph.push(Node { name, place, ..Node::default() }));
            self.levels[wire] = Level::of(stand_ins[stand_ins.len() - 1]);
        }
        for wire in order {
            if let Some((first, others)) = drivers[wire].split_first() {
                let mut level = self.step(first);
                for other in others {
                    let more = self.step(other);
                    level = self.join([level, more], [first.part, other.part]);
                }
                self.levels[wire] = level;
            }
            if let Some(&pin) = yielding.get(&wire) {
                let level = self.levels[wire];
                let pin = self.released_pin(wire, pin, pulled[wire]);
                let value = self.design.graph.mux(level.floats, pin, level.value);
                self.levels[wire] = Level { value, floats: Id::ZERO, ..level };
            }
            if let Some(to) = pulled[wire] {
                self.levels[wire] = self.pull(self.levels[wire], to);
            }
        }
        for (wire, stand_in) in early.into_iter().zip(stand_ins) {
            let place = self.design.graph[stand_in].place.clone();
            let value = self.defined(self.levels[wire], Id::ONE, "what a loop of gates stores", &place);
            self.design.stand_ins.push((stand_in, value));
        }
        Ok(())
    }

    /// What a two-way pin gives its wire. Gates read 0 from one that floats, where Digital's read at random.
    fn released_pin(&mut self, wire: usize, pin: Id, pull: Option<bool>) -> Id {
        let Some(released) = &mut self.released else { return pin };
        let graph = &mut self.design.graph;
        let release = graph.push(Node { name: release_name(&graph[pin].name), ..graph[pin].clone() });
        self.design.inputs.push(release);
        graph.working_on(graph[pin].name.clone(), graph[pin].place.clone());
        if pull.is_none() {
            released.insert(wire, graph.and([release, self.levels[wire].floats]));
        }
        if pull == Some(true) { graph.or([pin, release]) } else { pin }
    }

    /// As an output shows it, which may be a two-way pin that floats.
    fn shown(&self, bit: Bit) -> Level {
        let floats = self.released.as_ref().and_then(|released| released.get(&self.wire[bit.0]));
        floats.map_or(self.at(bit), |&floats| Level { floats, ..self.at(bit) })
    }

    fn undefined(&mut self, level: Level) -> Id {
        if level.floats == Id::ZERO { level.error } else { self.design.graph.or([level.floats, level.error]) }
    }

    fn pull(&mut self, level: Level, to: bool) -> Level {
        let value = if to { self.design.graph.or([level.value, level.floats]) } else { level.value };
        Level { value, floats: Id::ZERO, ..level }
    }

    fn step(&mut self, step: &Step) -> Level {
        let (name, place) = self.parts[step.part].clone();
        self.design.graph.working_on(name, place.clone());
        let inputs: Vec<Level> = step.inputs.iter().map(|&bit| self.at(bit)).collect();
        let (cell, level) = self.operate(step.op, &inputs);
        let earlier = inputs.iter().find(|input| input.error != Id::ZERO).and_then(|input| input.reader);
        let reader = earlier.or(Some(step.part)).filter(|_| level.error != Id::ZERO);
        let graph = &mut self.design.graph;
        let Some(shown) = step.shown.as_ref().filter(|_| level.error != Id::ONE) else {
            // Folding would put a bare 0 or 1 in place of the author's constant.
            let value = if let Cell::Buf(same) = cell { same } else { graph.fold(cell) };
            return Level { value, reader, ..level };
        };
        let cell = match cell {
            Cell::Buf(same) => match &graph[same] {
                Node { cell: Some(Cell::Const(_)), .. } => return Level { value: same, reader, ..level },
                Node { cell: Some(inner), written: false, delay: 0, .. } => inner.clone(),
                _ => cell,
            },
            _ => cell,
        };
        let node =
            Node { name: shown.name.clone(), cell: Some(cell), place, delay: shown.delay, written: shown.written };
        Level { value: graph.push(node), reader, ..level }
    }

    /// The cell that gives the value, and the rest of the level.
    fn operate(&mut self, op: Op, inputs: &[Level]) -> (Cell<Id>, Level) {
        let undefined: Vec<Id> = inputs.iter().map(|&input| self.undefined(input)).collect();
        let graph = &mut self.design.graph;
        let sound = Level::of(Id::ZERO);
        match op {
            Op::Source(id) => (Cell::Buf(id), sound),
            Op::Copy => (Cell::Buf(inputs[0].value), inputs[0]),
            Op::Strict => (Cell::Buf(inputs[0].value), Level { error: graph.or(undefined), ..sound }),
            Op::Driven => (Cell::Not(inputs[0].floats), Level { error: inputs[0].error, ..sound }),
            Op::Pulled(to) => {
                let level = self.pull(inputs[0], to);
                (Cell::Buf(level.value), level)
            }
            Op::Mux => {
                let (select, on, off) = (inputs[0].value, inputs[1], inputs[2]);
                let passed = graph.mux(select, on.error, off.error);
                let (floats, error) = (graph.mux(select, on.floats, off.floats), graph.or([undefined[0], passed]));
                (Cell::Mux { select, on: on.value, off: off.value }, Level { floats, error, ..sound })
            }
            Op::Gate(logic) => {
                let mut error = graph.or(&undefined[..]);
                if error != Id::ZERO && logic.plain() != Logic::Xor {
                    let decides = |(input, &undefined): (&Level, &Id)| {
                        let is_and = logic.plain() == Logic::And;
                        let deciding = if is_and { graph.not(input.value) } else { input.value };
                        graph.unless(deciding, undefined)
                    };
                    let deciding: Vec<Id> = inputs.iter().zip(&undefined).map(decides).collect();
                    let decided = graph.or(deciding);
                    error = graph.unless(error, decided);
                }
                let cell = match inputs {
                    [only] if logic.is_inverted() => Cell::Not(only.value),
                    [only] => Cell::Buf(only.value),
                    _ => Cell::Logic(logic, inputs.iter().map(|input| input.value).collect()),
                };
                (cell, Level { error, ..sound })
            }
        }
    }

    /// A wire with one more driver.
    fn join(&mut self, [a, b]: [Level; 2], parts: [usize; 2]) -> Level {
        let graph = &mut self.design.graph;
        let either_floats = graph.or([a.floats, b.floats]);
        let differ = if a.value == b.value { Id::ZERO } else { graph.xor([a.value, b.value]) };
        let [(first, first_place), (name, place)] = parts.map(|part| &self.parts[part]);
        self.design.hazards.extend(Hazard::fatal(graph.unless(differ, either_floats), || {
            Diagnostic::error(format!("two drivers contend: {} can drive a wire against another part", quoted(name)))
                .at(place.clone())
                .also(first_place.clone(), format!("{} drives the same wire", quoted(first)))
                .help("join outputs with a gate or a multiplexer, never with a wire")
        }));
        let (value, floats, error) =
            (graph.or([a.value, b.value]), graph.and([a.floats, b.floats]), graph.or([a.error, b.error]));
        Level { value, floats, error, reader: a.reader.or(b.reader) }
    }

    /// The value of a bit that must be 0 or 1 while `needed` is 1.
    fn defined(&mut self, level: Level, needed: Id, what: &str, place: &Place) -> Id {
        let undefined = self.undefined(level);
        let when = self.design.graph.and([undefined, needed]);
        self.design.hazards.extend(Hazard::fatal(when, || {
            let error = match level.reader {
                Some(part) => Diagnostic::error(format!("{what} can be undefined, because a wire before it floats"))
                    .also(self.parts[part].1.clone(), "look first at the inputs of this part"),
                None => Diagnostic::error(format!("{what} can float, because nothing drives its wire")),
            };
            error.at(place.clone()).help(DRIVE_IT)
        }));
        level.value
    }

    fn flop(&mut self, flop: &Flop<Bit>) {
        let mut read = |bit, needed, what| {
            let value = self.defined(self.at(bit), needed, what, &flop.place);
            self.design.graph.plain(value)
        };
        let clock = read(flop.clock, Id::ONE, "a clock input");
        let enable = flop.enable.map_or(Id::ONE, |enable| read(enable, Id::ONE, "what a flip-flop stores"));
        let d = read(flop.d, if clock == Id::ZERO { Id::ZERO } else { enable }, "what a flip-flop stores");
        let force = |force: &Force<Bit>| {
            let when = read(force.when, Id::ONE, "a clear, a preset or a latch's input");
            Force { when, to: read(force.to, when, "what a latch stores") }
        };
        let forces = flop.forces.iter().map(force).filter(|force| force.when != Id::ZERO).collect();
        let (q, place) = (self.at(flop.q).value, flop.place.clone());
        self.design.flops.push(Flop {
            q,
            d,
            clock,
            edge: flop.edge,
            is_level: false,
            needs_recovery: flop.needs_recovery,
            enable: Some(enable),
            forces,
            init: flop.init,
            place,
        });
    }

    /// `taken` holds the nodes that are ports already.
    fn output(&mut self, output: &Output, taken: &mut HashSet<Id>, notes: &mut Notes) {
        let Output { name, bits, place, is_pin, .. } = output;
        let levels: Vec<Level> = bits.iter().map(|&bit| self.shown(bit)).collect();
        let what = format!("the output {}", quoted(name));
        if !is_pin && levels.iter().all(|&level| self.undefined(level) == Id::ONE) {
            notes.push(Diagnostic::warning(format!("{what} never has a value, and is left out")).at(place.clone()));
            return;
        }
        self.design.graph.working_on(name.clone(), place.clone());
        let mut ids = Vec::new();
        for (i, &level) in levels.iter().enumerate() {
            let value = self.defined(Level { floats: Id::ZERO, ..level }, Id::ONE, &what, place);
            let Design { graph, hazards, unknowns, .. } = &mut self.design;
            // A test compares an output that floats as such.
            let unseen = if self.released.is_some() { Id::ZERO } else { level.floats };
            hazards.extend(Hazard::harmless(unseen, || {
                Diagnostic::warning(format!("{what} can float, and is shown as 0 then"))
                    .at(place.clone())
                    .help(DRIVE_IT)
            }));
            let node = |name, cell| Node { name, cell: Some(cell), place: place.clone(), delay: 0, written: true };
            let name = indexed(name, i, bits.len());
            ids.push(if level.floats != Id::ZERO {
                let floating = graph.push(node(format!("{name}_floating"), Cell::Const(0)));
                unknowns.push(floating);
                graph.push(node(name, Cell::Mux { select: level.floats, on: floating, off: value }))
            } else if graph[value].name == name
                && (graph[value].written || graph[value].delay > 0)
                && taken.insert(value)
            {
                value
            } else {
                graph.push(node(name, Cell::Buf(value)))
            });
            graph[ids[i]].written = true;
        }
        self.design.outputs.extend(&ids);
        if ids.len() > 1 {
            self.design.buses.push((name.clone(), ids));
        }
    }
}
