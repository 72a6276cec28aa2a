//! Passes between the nets of the graph and the decision diagrams that stand for their values in every run at once.

use std::cell::RefCell;

use foldhash::HashMap;

use crate::circuit::{Cell, Logic};
use crate::formats::clocking::{Graph, Id, inputs_first};
use crate::logic::{Diagram, Diagrams, Value};

const LARGEST: usize = 100_000;
/// A function of this many variables at most is worth tidying.
const FEW: usize = 16;
/// In nodes: a diagram that is searched for the simplest gates, and one that is worth any tidying.
const SMALL: usize = 24;
const MODEST: usize = 200;
/// Of the gates in front of a flip-flop, this many at most are looked into.
const MOST_GATES: usize = 64;

pub(super) struct Symbols {
    diagrams: Diagrams,
    /// By a diagram's number.
    nets: HashMap<usize, Id>,
    values: HashMap<Id, Diagram>,
    /// By the number of a stored bit's variable: what is true of it whenever the circuit is at rest.
    at_rest: HashMap<usize, Diagram>,
    /// Whether a function grew too large, after which no result means anything.
    is_lost: bool,
}

pub(super) fn value_of<'a>(cell: &Cell<Id>, value: impl Fn(Id) -> &'a Diagram) -> Diagram {
    let inputs = cell.inputs().map(|&input| value(input));
    let plain = match *cell {
        Cell::Const(constant) => Diagram::level(constant != 0),
        Cell::Mux { select, on, off } => value(select).mux(value(on), value(off)),
        Cell::Logic(Logic::Or | Logic::Nor, _) => inputs.fold(Diagram::level(false), |a, b| a.or(b)),
        Cell::Logic(Logic::Xor | Logic::Xnor, _) => inputs.fold(Diagram::level(false), |a, b| a.xor(b)),
        _ => inputs.fold(Diagram::level(true), |a, b| a.and(b)),
    };
    plain.inverted_if(cell.is_inverted())
}

pub(super) fn is_never(value: &Diagram) -> bool {
    value.known() == Some(0)
}

impl Symbols {
    pub fn new(variables: usize) -> Self {
        let mut symbols = Self {
            diagrams: Diagrams::new(variables, LARGEST),
            nets: HashMap::default(),
            values: HashMap::default(),
            at_rest: HashMap::default(),
            is_lost: false,
        };
        symbols.name(&Diagram::level(false), Id::ZERO);
        symbols.name(&Diagram::level(true), Id::ONE);
        symbols
    }

    pub fn has_room(&self) -> bool {
        !self.is_lost && self.diagrams.size().is_some()
    }

    /// From here on, `net` is the one that is used for this value.
    pub fn name(&mut self, value: &Diagram, net: Id) {
        if value.known().is_none() || net <= Id::ONE {
            self.nets.insert(value.number, net);
        }
        self.values.insert(net, value.clone());
    }

    /// A buffer or an inverter that gives `value`, if a net has it or its complement.
    pub fn alias(&self, value: &Diagram) -> Option<Cell<Id>> {
        let net = |is_inverted| self.nets.get(&value.inverted_if(is_inverted).number).copied();
        let constant = value.known().map(|lanes| Cell::Const(lanes as u32 & 1));
        constant.or(net(false).map(Cell::Buf)).or(net(true).map(Cell::Not))
    }

    /// A net's value, as a variable of its own unless more is known of it.
    pub fn variable(&mut self, net: Id) -> Diagram {
        if !self.values.contains_key(&net) {
            self.name(&self.diagrams.variable(), net);
        }
        self.values[&net].clone()
    }

    /// A net's value, with its gates looked into if they are few.
    pub fn function(&mut self, graph: &Graph, net: Id) -> Diagram {
        let cone = graph.cone([net], |id| self.values.contains_key(&id)).unwrap_or_default();
        for &id in cone.iter().filter(|_| cone.len() <= MOST_GATES) {
            let value = match graph.gate(id) {
                Some(cell) => value_of(cell, |input| &self.values[&input]),
                None => self.variable(id),
            };
            self.nets.entry(value.number).or_insert(id);
            self.values.insert(id, value);
        }
        self.variable(net)
    }

    pub fn rests_when(&mut self, variable: &Diagram, condition: Diagram) {
        self.at_rest.insert(variable.number, condition);
    }

    /// Something that is true at rest of the variables of `value`.
    pub fn care(&self, value: &Diagram) -> Diagram {
        let variables = value.variables();
        let conditions = variables.iter().filter_map(|variable| self.at_rest.get(&variable.number)).take(FEW);
        conditions.fold(Diagram::level(true), |all, condition| all.and(condition))
    }

    /// The same value in every run that starts at rest, without the variables that only matter in the others.
    pub fn tidied(&self, mut value: Diagram, is_inner: impl Fn(Id) -> bool) -> Diagram {
        let mut variables = value.variables();
        variables.retain(|variable| self.nets.get(&variable.number).is_some_and(|&net| is_inner(net)));
        if variables.is_empty() || variables.len() > FEW || value.size() > MODEST {
            return value;
        }
        let care = self.care(&value);
        for variable in variables {
            let is_same = |simpler: &Diagram| is_never(&simpler.xor(&value).and(&care));
            value = value.cofactors(&variable).into_iter().find(is_same).unwrap_or(value);
        }
        value
    }

    /// A net that has `value`, made of new gates where no net has it yet.
    pub fn net(&mut self, graph: &mut Graph, value: &Diagram) -> Id {
        if let Some(cell) = self.alias(value) {
            return graph.fold(cell);
        }
        if value.size() > MODEST {
            let net = value.fold([Id::ZERO, Id::ONE], |variable, on, off| {
                let select = self.nets.get(&variable.number).copied();
                self.is_lost |= select.is_none();
                graph.mux(select.unwrap_or(Id::ZERO), on, off)
            });
            self.name(value, net);
            return net;
        }
        let found = RefCell::new(HashMap::from_iter([(value.number, value.clone())]));
        let splits = RefCell::new(HashMap::default());
        let halves = |number: usize| {
            let whole = found.borrow()[&number].clone();
            let split = self.split(&whole).filter(|_| self.has_room());
            let halves = split.iter().flat_map(|split| &split[1..]).filter(|half| self.alias(half).is_none());
            let halves: Vec<usize> = halves.map(|half| half.number).collect();
            found.borrow_mut().extend(split.iter().flatten().map(|part| (part.number, part.clone())));
            splits.borrow_mut().insert(number, split);
            halves.into_iter()
        };
        let order = inputs_first([value.number], halves).unwrap_or_default();
        let (found, splits): (HashMap<usize, Diagram>, HashMap<usize, _>) = (found.into_inner(), splits.into_inner());
        for number in order {
            let cell = self.alias(&found[&number]).or_else(|| self.gate(graph, splits[&number].as_ref()?));
            self.is_lost |= cell.is_none();
            let net = cell.map_or(Id::ZERO, |cell| graph.fold(cell));
            self.nets.insert(number, net);
            self.values.entry(net).or_insert_with(|| found[&number].clone());
        }
        self.nets.get(&value.number).copied().unwrap_or(Id::ZERO)
    }

    /// A variable, and the function while that is 0 and while it is 1. Halves that some net has are preferred.
    fn split(&self, value: &Diagram) -> Option<[Diagram; 3]> {
        let variables = value.variables();
        let tried = if value.size() <= SMALL { variables.len() } else { 1 };
        let splits = variables.into_iter().take(tried).map(|variable| {
            let [off, on] = value.cofactors(&variable);
            [variable, off, on]
        });
        splits.min_by_key(|[_, off, on]| {
            let new = [off, on].into_iter().filter(|half| self.alias(half).is_none()).count();
            if on.number == off.inverted_if(true).number { new.min(1) } else { new }
        })
    }

    fn gate(&self, graph: &mut Graph, [variable, off, on]: &[Diagram; 3]) -> Option<Cell<Id>> {
        let mut net = |value| self.alias(value).map(|cell| graph.fold(cell));
        Some(if on.number == off.inverted_if(true).number {
            Cell::Logic(Logic::Xor, vec![net(variable)?, net(off)?])
        } else {
            Cell::Mux { select: net(variable)?, on: net(on)?, off: net(off)? }
        })
    }
}
