//! Finds what stores a value: flip-flops, their asynchronous pins, and latches.
//!
//! Both readers give each variable one expression for its new value. It may test a clock's edge, and where it assigns
//! nothing it falls back on the variable itself:
//!
//! ```text
//! rst ? 0 : (edge ? d : q)    a flip-flop with an asynchronous clear
//! open ? d : q                a latch
//! a ^ b                       a wire
//! ```

use foldhash::HashMap;

use super::module::{Bit, Cause, Kind, Module};
use crate::circuit::Cell;
use crate::diagnostic::{Diagnostic, Place, Result};
use crate::formats::clocking::Edge;

/// The same expressions, with other values for some of the bits that they read.
pub struct Substitution(HashMap<Bit, Bit>);

impl Substitution {
    pub fn new(changes: impl IntoIterator<Item = (Bit, Bit)>) -> Self {
        Self(changes.into_iter().collect())
    }

    /// Copies only the gates that a change reaches, and gives `root` itself if there are none.
    pub fn of(&mut self, module: &mut Module, root: Bit) -> Bit {
        for bit in module.expression([root], |bit| self.0.contains_key(&bit)) {
            let new = |input: &Bit| self.0.get(input).copied().unwrap_or(*input);
            let changed = module.step(bit).filter(|cell| cell.inputs().any(|input| new(input) != *input));
            let copy = changed.map(|cell| cell.map(new)).map_or(bit, |cell| module.copy(bit, cell));
            self.0.insert(bit, copy);
        }
        self.0[&root]
    }
}

/// What an expression does to its variable.
#[derive(Clone, Copy)]
pub struct Assignment {
    pub when: Bit,
    pub value: Bit,
}

/// The edges that an expression tests.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Timing {
    None,
    One(Bit, Edge),
    Several,
}

/// Remembers the expressions that it has been through, as variables share much of theirs.
pub struct Inference {
    timings: HashMap<Bit, Timing>,
    between_edges: Substitution,
    on_edges: Substitution,
}

impl Module {
    /// A bit that is 1 only at the instant of an edge.
    pub fn edge(&mut self, clock: Bit, edge: Edge) -> Bit {
        let key = (self.plain(clock), edge);
        self.edges.get(&key).copied().unwrap_or_else(|| {
            let bit = self.net(true);
            self.edges.insert(key, bit);
            bit
        })
    }

    /// `edge ? value : variable`, which waits for the edge even if the value is the variable's own.
    pub fn loading(&mut self, edge: Bit, value: Bit, variable: Bit) -> Bit {
        let output = self.net(false);
        self.add(Kind::Gate(Cell::Mux { select: edge, on: value, off: variable }), self.nets.len() - 1, None);
        output
    }

    /// The statement that the last step of an expression comes from.
    pub fn place_of(&self, expression: Bit) -> Option<Place> {
        self.drivers(expression.net().filter(|_| !self.is_variable(expression))?).next()?.place.clone()
    }

    /// A gate in the place of `original`.
    fn copy(&mut self, original: Bit, cell: Cell<Bit>) -> Bit {
        let place = self.place_of(original);
        let current = std::mem::replace(&mut self.place, place);
        let copy = self.gate(cell);
        self.place = current;
        copy
    }

    /// Takes the branches that keep the old value out of a variable's expression.
    pub fn assignment(&mut self, variable: Bit, expression: Bit) -> Assignment {
        let branches = |bit| match self.step(bit) {
            Some(&Cell::Mux { on, off, .. }) => [Some(on), Some(off)],
            Some(&Cell::Buf(from)) => [Some(from), None],
            _ => [None, None],
        };
        // Only those that may keep the old value are in here.
        let mut partial: HashMap<Bit, Assignment> = HashMap::default();
        partial.insert(variable, Assignment { when: Bit::ZERO, value: Bit::X });
        let of = |partial: &HashMap<Bit, Assignment>, value| {
            partial.get(&value).copied().unwrap_or(Assignment { when: Bit::ONE, value })
        };
        for bit in super::post_order([expression], |bit| branches(bit).into_iter().flatten()) {
            let found = match self.step(bit) {
                Some(Cell::Buf(from)) if partial.contains_key(from) => partial[from],
                Some(&Cell::Mux { select, on, off }) if partial.contains_key(&on) || partial.contains_key(&off) => {
                    let [on, off] = [on, off].map(|branch| of(&partial, branch));
                    let value = match (on.when, off.when) {
                        (Bit::ZERO, _) => off.value,
                        (_, Bit::ZERO) => on.value,
                        _ => self.copy(bit, Cell::Mux { select, on: on.value, off: off.value }),
                    };
                    Assignment { when: self.shared(Cell::Mux { select, on: on.when, off: off.when }), value }
                }
                _ => continue,
            };
            partial.insert(bit, found);
        }
        of(&partial, expression)
    }

    /// Makes a variable a wire, or a latch if it is not always assigned.
    pub fn follow(&mut self, variable: Bit, Assignment { when, value }: Assignment) {
        match (variable, when) {
            (Bit::Constant(_), _) | (_, Bit::ZERO) => {}
            (_, Bit::ONE) => self.drive(&[variable], &[value]),
            (Bit::Net(net), _) => {
                self.add(Kind::Gate(Cell::Buf(value)), net, Some(when));
                let is_closed = self.shared(Cell::Not(when));
                self.concern(Cause::Latch, variable, is_closed);
            }
        }
    }

    fn first_driver(&self, variable: Bit) -> Option<&Kind> {
        Some(&self.drivers(variable.net()?).next()?.kind)
    }

    /// The asynchronous pins of a variable's flip-flop, as conditions and values, the strongest first.
    pub fn forces(&self, variable: Bit) -> &[(Bit, Bit)] {
        if let Some(Kind::Flop { forces, .. }) = self.first_driver(variable) { forces } else { &[] }
    }

    /// `None` unless the variable is a flip-flop.
    pub fn data_and_clock(&self, variable: Bit) -> Option<(Bit, Bit)> {
        if let Some(&Kind::Flop { d, clock, .. }) = self.first_driver(variable) { Some((d, clock)) } else { None }
    }
}

impl Inference {
    /// Every edge must be known to `module` by now.
    pub fn new(module: &Module) -> Self {
        let edges = |level: Bit| Substitution::new(module.edges.values().map(|&bit| (bit, level)));
        Self {
            timings: module.edges.iter().map(|(&(clock, edge), &bit)| (bit, Timing::One(clock, edge))).collect(),
            between_edges: edges(Bit::ZERO),
            on_edges: edges(Bit::ONE),
        }
    }

    fn timing(&mut self, module: &Module, root: Bit) -> Timing {
        for bit in module.expression([root], |bit| self.timings.contains_key(&bit)) {
            let inputs = module.step(bit).into_iter().flat_map(Cell::inputs);
            let timing = inputs.filter_map(|input| self.timings.get(input)).fold(Timing::None, |a, &b| match (a, b) {
                (Timing::None, only) | (only, Timing::None) => only,
                _ if a == b => a,
                _ => Timing::Several,
            });
            self.timings.insert(bit, timing);
        }
        self.timings[&root]
    }

    pub fn is_clocked(&mut self, module: &Module, expression: Bit) -> bool {
        self.timing(module, expression) != Timing::None
    }

    /// Whether no two different edges are tested.
    pub fn share_a_clock(&mut self, module: &Module, a: Bit, b: Bit) -> bool {
        let [a, b] = [a, b].map(|expression| self.timing(module, expression));
        a == b || a == Timing::None || b == Timing::None
    }

    pub fn between_edges(&mut self, module: &mut Module, expression: Bit) -> Bit {
        self.between_edges.of(module, expression)
    }

    /// Makes a variable whatever its expression calls for, and tells whether that is a flip-flop.
    pub fn store(&mut self, module: &mut Module, variable: Bit, expression: Bit) -> Result<bool> {
        module.afford(0)?;
        let (clock, edge) = match self.timing(module, expression) {
            Timing::One(clock, edge) => (clock, edge),
            Timing::Several => return Err(several_edges().at(module.place.clone().unwrap_or_default())),
            Timing::None => {
                let assignment = module.assignment(variable, expression);
                module.follow(variable, assignment);
                return Ok(false);
            }
        };
        let mut forces = Vec::new();
        let mut rest = module.plain(expression);
        while let Some((when, value, otherwise)) = self.outermost_force(module, variable, rest) {
            forces.push((when, value));
            rest = otherwise;
        }
        let between = self.between_edges(module, rest);
        let weakest = module.assignment(variable, between);
        if weakest.when == Bit::ONE {
            // It only shows a clocked variable of its process.
            let value = self.between_edges(module, expression);
            module.drive(&[variable], &[value]);
            return Ok(false);
        }
        forces.extend((weakest.when != Bit::ZERO).then_some((weakest.when, weakest.value)));
        let d = self.on_edges.of(module, rest);
        if let Bit::Net(net) = variable {
            module.add(Kind::Flop { d, clock, edge, forces }, net, None);
        }
        Ok(true)
    }

    /// Splits `when ? value : otherwise`, if only `otherwise` waits for an edge.
    fn outermost_force(&mut self, module: &mut Module, variable: Bit, expression: Bit) -> Option<(Bit, Bit, Bit)> {
        let &Cell::Mux { select, on, off } = module.step(expression)? else { return None };
        let (level, value, otherwise) = match [select, on, off].map(|bit| self.is_clocked(module, bit)) {
            [false, false, true] => (true, on, off),
            [false, true, false] => (false, off, on),
            _ => return None,
        };
        (module.assignment(variable, value).when == Bit::ONE).then(|| {
            let when = if level { select } else { module.shared(Cell::Not(select)) };
            (when, value, module.plain(otherwise))
        })
    }
}

pub fn several_edges() -> Diagnostic {
    Diagnostic::error("this block runs on several edges, and only one of them can be the clock")
        .help("use one edge of one clock, and test each asynchronous reset first in the block")
}
