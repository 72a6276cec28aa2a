//! Gates by number, with constants folded away from the gates that the model adds.

use std::hash::Hash;

use foldhash::HashMap;

use super::loops::Loop;
use crate::circuit::{Cell, Logic};
use crate::diagnostic::{Diagnostic, Place, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(u32);

impl Id {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        if value { Self::ONE } else { Self::ZERO }
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    /// A wish: it gains a suffix if another net has it.
    pub name: String,
    /// `None` for an input, and for a flip-flop until the model is built.
    pub cell: Option<Cell<Id>>,
    pub place: Place,
    /// In the units of the tool that the design was drawn in.
    pub delay: u8,
    /// Whether the author wrote it. The others are left out unless something reads them.
    pub written: bool,
}

#[derive(Clone)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    added: HashMap<Cell<Id>, Id>,
    /// The name and the place that added gates take.
    origin: (String, Place),
}

impl Default for Graph {
    fn default() -> Self {
        let constant =
            |name: &str, value| Node { name: name.into(), cell: Some(Cell::Const(value)), ..Node::default() };
        Self {
            nodes: vec![constant("zero", 0), constant("one", 1)],
            added: HashMap::default(),
            origin: Default::default(),
        }
    }
}

impl std::ops::Index<Id> for Graph {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.index()]
    }
}

impl std::ops::IndexMut<Id> for Graph {
    fn index_mut(&mut self, id: Id) -> &mut Node {
        &mut self.nodes[id.index()]
    }
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = Id> + use<> {
        (0..self.len() as u32).map(Id)
    }

    pub fn push(&mut self, node: Node) -> Id {
        self.nodes.push(node);
        Id(self.len() as u32 - 1)
    }

    /// Names and places the gates that are added from here on.
    pub fn working_on(&mut self, name: String, place: Place) {
        self.origin = (name, place);
    }

    pub(super) fn working_beside(&mut self, id: Id, role: &str) {
        self.working_on(format!("{}_{role}", self[id].name), self[id].place.clone());
    }

    /// Keeps new gates from being shared with those so far, whose cells are about to change.
    pub(super) fn forget_added(&mut self) {
        self.added.clear();
    }

    pub fn not(&mut self, a: Id) -> Id {
        self.fold(Cell::Not(a))
    }

    pub fn and(&mut self, inputs: impl Into<Vec<Id>>) -> Id {
        self.fold(Cell::Logic(Logic::And, inputs.into()))
    }

    pub fn or(&mut self, inputs: impl Into<Vec<Id>>) -> Id {
        self.fold(Cell::Logic(Logic::Or, inputs.into()))
    }

    pub fn xor(&mut self, inputs: impl Into<Vec<Id>>) -> Id {
        self.fold(Cell::Logic(Logic::Xor, inputs.into()))
    }

    /// `a` and not `b`.
    pub fn unless(&mut self, a: Id, b: Id) -> Id {
        if a == b || a == Id::ZERO {
            return Id::ZERO;
        }
        let not_b = self.not(b);
        self.and([a, not_b])
    }

    pub fn mux(&mut self, select: Id, on: Id, off: Id) -> Id {
        self.fold(Cell::Mux { select, on, off })
    }

    /// The constant that a net is tied to, or else the net.
    pub fn plain(&self, id: Id) -> Id {
        if let Some(Cell::Const(value)) = self[id].cell { Id::constant(value != 0) } else { id }
    }

    /// A net with the value of `cell`, which is a new gate only if no simpler net has it.
    pub fn fold(&mut self, cell: Cell<Id>) -> Id {
        match cell.map(|&input| self.plain(input)) {
            Cell::Const(value) => Id::constant(value != 0),
            Cell::Buf(a) => a,
            Cell::Not(a) => match self[a].cell {
                Some(Cell::Const(value)) => Id::constant(value == 0),
                Some(Cell::Not(b)) if !self[a].written => b,
                _ => self.add(Cell::Not(a)),
            },
            Cell::Mux { select: Id::ONE, on, .. } => on,
            Cell::Mux { select, on, off } if select == Id::ZERO || on == off => off,
            Cell::Mux { select, on, off: Id::ZERO } => self.and([select, on]),
            Cell::Mux { select, on: Id::ONE, off } => self.or([select, off]),
            Cell::Mux { select, on: Id::ZERO, off } => self.unless(off, select),
            Cell::Logic(kind, inputs) => self.fold_logic(kind, inputs),
            other => self.add(other),
        }
    }

    fn fold_logic(&mut self, kind: Logic, mut inputs: Vec<Id>) -> Id {
        let mut inverted = kind.is_inverted();
        let (neutral, deciding) = match kind.plain() {
            Logic::And => (Id::ONE, Some(Id::ZERO)),
            Logic::Or => (Id::ZERO, Some(Id::ONE)),
            _ => (Id::ZERO, None),
        };
        match deciding {
            Some(deciding) if inputs.contains(&deciding) => inputs = vec![deciding],
            Some(_) => {
                inputs.retain(|&input| input != neutral);
                inputs.sort();
                inputs.dedup();
            }
            None => {
                inverted ^= inputs.iter().filter(|&&input| input == Id::ONE).count() % 2 == 1;
                inputs.retain(|&input| input > Id::ONE);
            }
        }
        let value = match inputs[..] {
            [] => neutral,
            [only] => only,
            _ => self.add(Cell::Logic(kind.plain(), inputs)),
        };
        if inverted { self.not(value) } else { value }
    }

    fn add(&mut self, cell: Cell<Id>) -> Id {
        if let Some(&id) = self.added.get(&cell) {
            return id;
        }
        let (name, place) = self.origin.clone();
        let id = self.push(Node { name, place, cell: Some(cell.clone()), ..Node::default() });
        self.added.insert(cell, id);
        id
    }

    /// The gate that drives a net; `None` for an input or a flip-flop.
    pub(super) fn gate(&self, id: Id) -> Option<&Cell<Id>> {
        self[id].cell.as_ref().filter(|cell| !cell.is_storage())
    }

    /// The nets that a gate reads.
    pub(super) fn reads(&self, id: Id) -> impl Iterator<Item = Id> {
        self.gate(id).into_iter().flat_map(Cell::inputs).copied()
    }

    /// `roots` and all that they read within a shift, each after its inputs, leaving out what is `known`.
    pub(super) fn cone(&self, roots: impl IntoIterator<Item = Id>, known: impl Fn(Id) -> bool) -> Result<Vec<Id>> {
        inputs_first(roots.into_iter().filter(|&id| !known(id)), |id| self.reads(id).filter(|&id| !known(id))).map_err(
            |path| Loop::of(self, &path).shown(|path| Diagnostic::error(format!("gates feed themselves: {path}"))),
        )
    }

    /// Gives each gate of `order` its value in 64 runs at once.
    pub(super) fn evaluate(&self, order: &[Id], values: &mut [u64]) {
        for &id in order {
            if let Some(cell) = self.gate(id) {
                values[id.index()] = value_of(cell, values);
            }
        }
    }
}

pub(super) fn value_of(cell: &Cell<Id>, values: &[u64]) -> u64 {
    let inputs = || cell.inputs().map(|input| values[input.index()]);
    let value = match *cell {
        Cell::Const(value) => u64::from(value).wrapping_neg(),
        Cell::Mux { select, on, off } => {
            values[select.index()] & values[on.index()] | !values[select.index()] & values[off.index()]
        }
        Cell::Logic(Logic::Or | Logic::Nor, _) => inputs().fold(0, |a, b| a | b),
        Cell::Logic(Logic::Xor | Logic::Xnor, _) => inputs().fold(0, |a, b| a ^ b),
        _ => inputs().fold(!0, |a, b| a & b),
    };
    if cell.is_inverted() { !value } else { value }
}

/// All that `roots` reach, each after its `inputs`; or else a loop, in the direction that values flow.
pub(crate) fn inputs_first<T: Copy + Eq + Hash, I: Iterator<Item = T>>(
    roots: impl IntoIterator<Item = T>,
    inputs: impl Fn(T) -> I,
) -> Result<Vec<T>, Vec<T>> {
    walk(roots, inputs, |item, path| {
        let later = path.iter().rev().map(|step| step.0).take_while(|&step| step != item);
        Err(std::iter::once(item).chain(later).collect())
    })
}

/// Depth first. `met_again` is given an item that leads back to itself, and the path so far.
pub(super) fn walk<T: Copy + Eq + Hash, I: Iterator<Item = T>, E>(
    roots: impl IntoIterator<Item = T>,
    inputs: impl Fn(T) -> I,
    mut met_again: impl FnMut(T, &[(T, I)]) -> Result<(), E>,
) -> Result<Vec<T>, E> {
    let (mut order, mut finished) = (Vec::new(), HashMap::default());
    let mut path: Vec<(T, I)> = Vec::new();
    let mut roots = roots.into_iter();
    loop {
        let next = match path.last_mut() {
            Some((_, rest)) => rest.next(),
            None => roots.next(),
        };
        match next.map(|item| (item, finished.get(&item))) {
            Some((_, Some(true))) => {}
            Some((item, Some(false))) => met_again(item, &path)?,
            Some((item, None)) => {
                finished.insert(item, false);
                path.push((item, inputs(item)));
            }
            None => {
                let Some((item, _)) = path.pop() else { return Ok(order) };
                finished.insert(item, true);
                order.push(item);
            }
        }
    }
}

/// The same gates at another instant, when some nets have other values.
pub(super) struct Moment(HashMap<Id, Id>);

impl Moment {
    pub fn new(changes: impl IntoIterator<Item = (Id, Id)>) -> Self {
        Self(changes.into_iter().collect())
    }

    /// Copies only the gates that a change reaches.
    pub fn value(&mut self, graph: &mut Graph, net: Id) -> Result<Id> {
        for id in graph.cone([net], |id| self.0.contains_key(&id))? {
            let changed = graph.gate(id).filter(|cell| cell.inputs().any(|input| self.0[input] != *input));
            let copy = changed.map(|cell| cell.map(|input| self.0[input]));
            self.0.insert(id, copy.map_or(id, |cell| graph.fold(cell)));
        }
        Ok(self.0[&net])
    }
}
