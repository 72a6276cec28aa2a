//! An event-driven simulator with the tool's own delays, whose values are decision diagrams.
//!
//! Only the nets whose timing can matter are followed: loops, flip-flops, and the gates before their clock and
//! asynchronous pins. The gates before a data pin are copied instead, as they stood at the instant of the edge.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use super::symbols::{Symbols, is_never, value_of};
use crate::circuit::Cell;
use crate::formats::clocking::{Edge, Flop, Graph, Id, inputs_first};
use crate::logic::{Diagram, Value};

/// A loop that changes this often in the same runs is going round in circles.
const LOOP_CHANGES: u8 = 10;
/// More, since a flip-flop may only be counting the changes of a loop.
const FLOP_CHANGES: u8 = 40;
/// Evaluations and copies of gates.
const WORK: usize = 5_000_000;

type Time = u64;

pub(super) enum Element {
    Gate {
        net: Id,
        cell: Cell<Id>,
        is_cut: bool,
    },
    /// `bit` is what it stores, and `clock` the level that it last saw.
    Flop {
        flop: Flop<Id>,
        bit: Diagram,
        clock: Diagram,
    },
}

impl Element {
    pub fn net(&self) -> Id {
        match self {
            Self::Gate { net, .. } => *net,
            Self::Flop { flop, .. } => flop.q,
        }
    }

    pub fn stores(&self) -> bool {
        !matches!(self, Self::Gate { is_cut: false, .. })
    }
}

/// A net that does not come to rest by itself.
pub(super) struct Unrest {
    pub net: Id,
    /// The runs in which it does not.
    pub when: Diagram,
    /// Whether it rests once one of its gates is slower than the others. If not, it has no state to rest in.
    pub is_race: bool,
}

pub(super) struct Simulator {
    pub symbols: Symbols,
    /// The gates, each after its inputs, and then the flip-flops.
    pub parts: Vec<Element>,
    /// By net; `None` for one that is not followed.
    pub values: Vec<Option<Diagram>>,
    /// By net: the value under which the graph's own node stands for it.
    pub shown: Vec<Option<usize>>,
    pub unrest: Vec<Unrest>,
    readers: Vec<Vec<usize>>,
    /// By part.
    delays: Vec<Time>,
    /// By net: for one that is not followed, the longest delay from one that is.
    depths: Vec<Time>,
    /// The changes of the nets that data pins depend on.
    waves: HashMap<Id, Vec<(Time, Diagram)>>,
    /// When any of those changed.
    changes: Vec<Time>,
    copies: HashMap<(Id, Time), Id>,
    now: Time,
    work: usize,
    future: BTreeMap<Time, Vec<(usize, Diagram)>>,
    /// By whether the part has a delay, since those that have none come to rest first.
    woken: BTreeSet<(bool, usize)>,
    /// By part: the value that it gave last.
    given: Vec<Diagram>,
    /// By part and the runs that changed.
    counts: HashMap<(usize, usize), u8>,
    /// By part: the runs in which it waits until all else is at rest.
    held: HashMap<usize, Diagram>,
    waiting: BTreeSet<usize>,
}

impl Simulator {
    /// `order` has every net after its inputs, and `values` the circuit at rest.
    pub fn new(
        graph: &Graph,
        order: &[Id],
        parts: Vec<Element>,
        values: Vec<Option<Diagram>>,
        symbols: Symbols,
    ) -> Self {
        let mut readers = vec![Vec::new(); graph.len()];
        let mut sampled = Vec::new();
        for (i, part) in parts.iter().enumerate() {
            match part {
                Element::Gate { cell, .. } => cell.inputs().for_each(|net| readers[net.index()].push(i)),
                Element::Flop { flop, .. } => {
                    flop.forcing().chain([flop.clock]).for_each(|net| readers[net.index()].push(i));
                    sampled.extend(flop.enable.into_iter().chain([flop.d]));
                }
            }
        }
        let mut depths = vec![0; graph.len()];
        for &id in order.iter().filter(|id| values[id.index()].is_none()) {
            let before = graph.reads(id).map(|input| depths[input.index()]).max().unwrap_or(0);
            depths[id.index()] = before + Time::from(graph[id].delay);
            sampled.extend(graph.reads(id));
        }
        // Where the source has no delays, a stored bit still changes after all that is worked out from the old one.
        let has_delays = order.iter().any(|&id| graph[id].delay > 0);
        let delay = |part: &Element| {
            let waits = matches!(part, Element::Flop { .. }) || part.stores() && !has_delays;
            Time::from(graph[part.net()].delay.max(waits.into()))
        };
        let wave = |net: Id| Some((net, vec![(0, values[net.index()].clone()?)]));
        Self {
            symbols,
            shown: vec![None; graph.len()],
            unrest: Vec::new(),
            readers,
            delays: parts.iter().map(delay).collect(),
            depths,
            waves: sampled.into_iter().filter_map(wave).collect(),
            changes: vec![0],
            copies: HashMap::default(),
            now: 0,
            work: 0,
            future: BTreeMap::new(),
            woken: BTreeSet::new(),
            given: parts.iter().filter_map(|part| values[part.net().index()].clone()).collect(),
            counts: HashMap::default(),
            held: HashMap::default(),
            waiting: BTreeSet::new(),
            parts,
            values,
        }
    }

    pub fn value(&self, net: Id) -> &Diagram {
        self.values[net.index()].as_ref().expect("only followed nets are asked for")
    }

    pub fn has_room(&self) -> bool {
        self.work <= WORK && self.symbols.has_room()
    }

    /// Changes some inputs at once, long after the last change, and follows what comes of it until all is at rest.
    pub fn settle(&mut self, graph: &mut Graph, inputs: impl IntoIterator<Item = (Id, Diagram)>) {
        self.pause();
        inputs.into_iter().for_each(|(net, value)| self.set(net, value));
        // A latch that is open then follows its input, and not what it held.
        (0..self.parts.len()).for_each(|part| self.wake_if(part, Element::stores));
        while self.has_room() {
            if let Some((_, part)) = self.woken.pop_first() {
                self.evaluate(graph, part);
            } else if let Some((now, changes)) = self.future.pop_first() {
                self.now = now;
                changes.into_iter().for_each(|(part, value)| self.change(part, value));
            } else if let Some(part) = self.waiting.pop_first() {
                self.release(part);
            } else {
                break;
            }
        }
        self.counts.clear();
        self.held.clear();
    }

    /// Puts other values in place of the stored ones, which must be the same in every run that can happen.
    pub fn restate(&mut self, restated: impl Fn(&Symbols, Id, Diagram) -> Diagram) {
        self.pause();
        let (stores, gates): (Vec<usize>, Vec<usize>) = (0..self.parts.len()).partition(|&i| self.parts[i].stores());
        for i in stores.into_iter().chain(gates) {
            let net = self.parts[i].net();
            let value = match &self.parts[i] {
                Element::Gate { cell, is_cut: false, .. } => value_of(cell, |input| self.value(input)),
                _ => restated(&self.symbols, net, self.value(net).clone()),
            };
            self.given[i] = value.clone();
            self.set(net, value);
        }
        for part in &mut self.parts {
            if let Element::Flop { flop, bit, clock } = part {
                for (seen, net) in [(bit, flop.q), (clock, flop.clock)] {
                    self.values[net.index()].iter().for_each(|value| seen.clone_from(value));
                }
            }
        }
        self.woken.clear();
    }

    fn pause(&mut self) {
        self.now += 1 + self.depths.iter().max().unwrap_or(&0);
    }

    fn wake_if(&mut self, part: usize, wanted: fn(&Element) -> bool) {
        if wanted(&self.parts[part]) {
            self.woken.insert((self.delays[part] > 0, part));
        }
    }

    fn set(&mut self, net: Id, value: Diagram) {
        if self.value(net).number == value.number {
            return;
        }
        if let Some(wave) = self.waves.get_mut(&net) {
            wave.push((self.now, value.clone()));
            self.changes.push(self.now);
        }
        self.values[net.index()] = Some(value);
        self.woken.extend(self.readers[net.index()].iter().map(|&part| (self.delays[part] > 0, part)));
    }

    fn evaluate(&mut self, graph: &mut Graph, part: usize) {
        self.work += 1;
        let value = match &self.parts[part] {
            Element::Gate { cell, .. } => value_of(cell, |input| self.value(input)),
            Element::Flop { .. } => self.react(graph, part),
        };
        if std::mem::replace(&mut self.given[part], value.clone()).number != value.number {
            match self.delays[part] {
                0 => self.change(part, value),
                delay => self.future.entry(self.now + delay).or_default().push((part, value)),
            }
        }
    }

    /// A part's output takes a value, except in the runs in which it is held.
    fn change(&mut self, part: usize, mut value: Diagram) {
        let net = self.parts[part].net();
        if self.parts[part].stores() {
            let changed = value.xor(self.value(net));
            let is_loop = matches!(self.parts[part], Element::Gate { .. });
            let count = self.counts.entry((part, changed.number)).or_default();
            *count = count.saturating_add(1);
            if *count == if is_loop { LOOP_CHANGES } else { FLOP_CHANGES } && !is_never(&changed) {
                let held = self.held.entry(part).or_insert(Diagram::level(false));
                *held = held.or(&changed);
                self.unrest.push(Unrest { net, when: changed, is_race: is_loop });
            }
            if let Some(held) = self.held.get(&part) {
                value = held.mux(self.value(net), &value);
                self.waiting.extend(is_loop.then_some(part));
            }
        }
        self.set(net, value);
    }

    /// Lets a held loop take one step. One that goes on stepping has no state to rest in.
    fn release(&mut self, part: usize) {
        let net = self.parts[part].net();
        let changed = self.given[part].xor(self.value(net));
        if is_never(&changed) {
            return;
        }
        self.now += 1;
        let count = self.counts.entry((part + self.parts.len(), changed.number)).or_default();
        *count = count.saturating_add(1);
        if *count < LOOP_CHANGES {
            self.set(net, self.given[part].clone());
        } else if *count == LOOP_CHANGES {
            self.unrest.push(Unrest { net, when: changed, is_race: false });
        }
    }

    fn react(&mut self, graph: &mut Graph, part: usize) -> Diagram {
        let Element::Flop { flop, bit, clock } = &self.parts[part] else { unreachable!("only a flip-flop reacts") };
        let (flop, mut bit) = (flop.clone(), bit.clone());
        let mut level = self.value(flop.clock).clone();
        let edge = clock.xor(&level).and(&level.inverted_if(flop.edge == Edge::Falling));
        if !is_never(&edge) {
            graph.working_beside(flop.q, "next");
            let [enable, d] = [flop.enable.unwrap_or(Id::ONE), flop.d].map(|pin| {
                let net = self.sample(graph, pin);
                let is_timing = !self.readers[flop.q.index()].is_empty();
                if is_timing { self.symbols.function(graph, net) } else { self.symbols.variable(graph.plain(net)) }
            });
            bit = edge.and(&enable).mux(&d, &bit);
        }
        for force in flop.forces.iter().rev() {
            bit = self.value(force.when).mux(self.value(force.to), &bit);
            if flop.needs_recovery {
                // As if the edge had come already.
                level = self.value(force.when).mux(&Diagram::level(flop.edge == Edge::Rising), &level);
            }
        }
        self.parts[part] = Element::Flop { flop, bit: bit.clone(), clock: level };
        bit
    }

    /// The earliest time at which a net is known to have had the value that it has at `time`.
    fn since(&self, net: Id, time: Time) -> (Id, Time) {
        let last = self.changes[self.changes.partition_point(|&change| change <= time) - 1];
        (net, time.min(last + self.depths[net.index()]))
    }

    /// A net with the value that `pin` has now.
    fn sample(&mut self, graph: &mut Graph, pin: Id) -> Id {
        let root = self.since(pin, self.now);
        let before = |this: &Self, graph: &Graph, (net, time): (Id, Time), input| {
            this.since(input, time.saturating_sub(graph[net].delay.into()))
        };
        let inputs = |at: (Id, Time)| {
            let is_copied = self.values[at.0.index()].is_none() && !self.copies.contains_key(&at);
            let (this, graph) = (&*self, &*graph);
            graph.reads(at.0).filter(move |_| is_copied).map(move |input| before(this, graph, at, input))
        };
        for at @ (net, time) in inputs_first([root], inputs).unwrap_or_default() {
            if self.copies.contains_key(&at) {
                continue;
            }
            self.work += 1;
            let copy = if let Some(wave) = self.waves.get(&net) {
                let value = &wave[wave.partition_point(|change| change.0 <= time) - 1].1;
                if self.shown[net.index()] == Some(value.number) { net } else { self.symbols.net(graph, value) }
            } else {
                let cell = graph.gate(net).map(|cell| cell.map(|&input| self.copies[&before(self, graph, at, input)]));
                cell.filter(|cell| Some(cell) != graph.gate(net)).map_or(net, |cell| graph.fold(cell))
            };
            self.copies.insert(at, copy);
        }
        self.copies[&root]
    }
}
