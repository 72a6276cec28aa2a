//! A design with its instances flattened: one-bit drivers, and the author's vectors in the author's numbering.

use foldhash::HashMap;

use crate::algebra::post_order;
use crate::circuit::{CELLS, Cell, Logic};
use crate::diagnostic::{Place, Result};
use crate::formats::clocking::Edge;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bit {
    Net(usize),
    /// 0, 1, x or z.
    Constant(char),
}

/// The least significant bit first.
pub type Word = Vec<Bit>;

impl Bit {
    pub const ZERO: Self = Self::Constant('0');
    pub const ONE: Self = Self::Constant('1');
    pub const X: Self = Self::Constant('x');
    pub const Z: Self = Self::Constant('z');

    pub fn of(value: bool) -> Self {
        if value { Self::ONE } else { Self::ZERO }
    }

    pub fn net(self) -> Option<usize> {
        if let Self::Net(net) = self { Some(net) } else { None }
    }

    /// `None` unless it is 0 or 1.
    pub fn value(self) -> Option<bool> {
        [false, true].into_iter().find(|&value| self == Self::of(value))
    }

    pub fn is_unknown(self) -> bool {
        self == Self::X || self == Self::Z
    }
}

#[derive(Default)]
pub struct Module {
    pub(super) drivers: Vec<Driver>,
    /// After [`Module::name_nets`], ports first and then as declared.
    pub(super) vectors: Vec<Vector>,
    /// Indexed by `Bit::Net`.
    pub(super) nets: Vec<Net>,
    pub(super) concerns: Vec<Concern>,
    /// The net that stands for each edge of each clock.
    pub(super) edges: HashMap<(Bit, Edge), Bit>,
    /// The gates that [`Module::shared`] has made.
    shared: HashMap<Cell<Bit>, Bit>,
    /// The statement that new drivers come from.
    pub place: Option<Place>,
}

#[derive(Clone, Default)]
pub(super) struct Net {
    /// Indices of drivers.
    pub drivers: Vec<usize>,
    /// The index of a vector, and the position in it.
    pub name: Option<(usize, usize)>,
    pub init: Option<bool>,
    /// Whether it is a port, a wire or a variable, and not a step within an expression.
    pub is_variable: bool,
}

pub(super) struct Driver {
    pub kind: Kind,
    pub output: usize,
    pub place: Option<Place>,
    /// Of a latch. It counts as a buffer unless it turns out that it can close.
    pub open_while: Option<Bit>,
}

pub(super) enum Kind {
    Gate(Cell<Bit>),
    /// Each force is a condition and the value that it gives; the strongest is first.
    Flop {
        d: Bit,
        clock: Bit,
        edge: Edge,
        forces: Vec<(Bit, Bit)>,
    },
}

/// Why the gates may fail to show what a simulator does with a variable.
#[derive(Clone)]
pub enum Cause {
    /// It is not always assigned, and nothing clocks it.
    Latch,
    /// Its block assigns this variable, and so does another, there.
    TwoBlocks(String, Place),
    /// Another driver gives it the opposite value, there.
    Contention(Place),
    /// Its block reads these, and does not wake for them.
    ShortList(String),
    /// Its block wakes only for this clock, and tests its level.
    LevelForEdge(String),
    /// Its block reads it, and only then assigns it.
    StaleRead,
    /// Its block reads this variable, which is assigned with `=` on the same edge, through a wire or from another block.
    Race(String),
    /// Its clock takes more delta cycles to arrive than its data takes to change.
    LateClock,
    /// An asynchronous pin gives it a value that can change while the pin acts.
    ChangingLoad,
}

/// One bit that a cause bears on, while `when` is 1.
pub(super) struct Concern {
    pub cause: Cause,
    pub net: usize,
    pub when: Bit,
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
    Both,
}

#[derive(Clone, Default)]
pub struct Vector {
    pub name: String,
    /// How many instances deep it is declared.
    pub depth: usize,
    /// Of a port of the top: its number and its direction.
    pub port: Option<(usize, Direction)>,
    pub place: Place,
    /// Where it is declared, among the design's tokens.
    pub position: usize,
    /// Whether it is a register even if nothing reads it.
    pub is_register: bool,
    /// Lowest index first.
    pub bits: Word,
    pub lowest: i64,
    /// Whether it is declared lowest index first, as in `[0:7]`.
    pub ascends: bool,
}

impl Vector {
    pub fn member(&self, position: usize) -> String {
        if self.bits.len() == 1 {
            self.name.clone()
        } else {
            format!("{}[{}]", self.name, self.lowest + position as i64)
        }
    }

    pub fn direction(&self) -> Option<Direction> {
        self.port.map(|port| port.1)
    }

    /// Its name without the index of a memory's word.
    pub fn variable(&self) -> &str {
        let mut name = self.name.as_str();
        while let Some((stem, _)) = name.strip_suffix(']').and_then(|name| name.rsplit_once('[')) {
            name = stem;
        }
        name
    }

    /// The variable as its own module calls it.
    pub fn local_name(&self) -> &str {
        self.variable().rsplit('.').next().unwrap_or_default()
    }
}

impl Driver {
    pub fn inputs(&self) -> Vec<Bit> {
        match &self.kind {
            Kind::Gate(cell) => cell.inputs().copied().chain(self.open_while).collect(),
            Kind::Flop { d, clock, forces, .. } => {
                [*d, *clock].into_iter().chain(forces.iter().flat_map(|force| [force.0, force.1])).collect()
            }
        }
    }
}

impl Module {
    /// Refuses to go on if `more` nets would be too many.
    pub fn afford(&self, more: usize) -> Result<()> {
        let at = |error: crate::diagnostic::Diagnostic| error.at(self.place.clone().unwrap_or_default());
        CELLS.check(self.nets.len().saturating_add(more)).map_err(at)
    }

    /// Nets for the steps of an expression, to be driven later.
    pub fn temporary(&mut self, width: usize) -> Result<Word> {
        self.afford(width)?;
        Ok((0..width).map(|_| self.net(false)).collect())
    }

    pub fn variable(&mut self, width: usize) -> Result<Word> {
        self.afford(width)?;
        Ok((0..width).map(|_| self.net(true)).collect())
    }

    pub(super) fn net(&mut self, is_variable: bool) -> Bit {
        self.nets.push(Net { is_variable, ..Net::default() });
        Bit::Net(self.nets.len() - 1)
    }

    /// Names a word. `ranges` has the left and right index of each dimension, and an array gives a vector for each row.
    pub fn declare(&mut self, vector: Vector, word: &[Bit], ranges: &[(i64, i64)]) {
        let (left, right) = ranges.last().copied().unwrap_or((word.len() as i64 - 1, 0));
        for (i, row) in word.chunks(left.abs_diff(right) as usize + 1).enumerate() {
            let name = match ranges {
                [(left, right), _] => format!("{}[{}]", vector.name, right + (left - right).signum() * i as i64),
                _ => vector.name.clone(),
            };
            let bits = if left < right { row.iter().rev().copied().collect() } else { row.to_vec() };
            self.vectors.push(Vector { name, bits, lowest: left.min(right), ascends: left < right, ..vector.clone() });
        }
    }

    /// Gives each net the outermost of its names, once all are declared.
    pub fn name_nets(&mut self) {
        self.vectors.sort_by_cached_key(|vector| {
            let port = vector.port.map_or(usize::MAX, |port| port.0);
            (port, vector.depth, vector.position, vector.name.len(), vector.name.clone())
        });
        for (v, vector) in self.vectors.iter().enumerate() {
            for (position, net) in vector.bits.iter().enumerate().filter_map(|(i, bit)| Some((i, bit.net()?))) {
                self.nets[net].name.get_or_insert((v, position));
            }
        }
    }

    pub fn set_initial(&mut self, variable: Bit, value: Option<bool>) {
        if let Bit::Net(net) = variable {
            self.nets[net].init = value;
        }
    }

    pub(super) fn add(&mut self, kind: Kind, output: usize, open_while: Option<Bit>) {
        self.nets[output].drivers.push(self.drivers.len());
        self.drivers.push(Driver { kind, output, place: self.place.clone(), open_while });
    }

    /// Joins each target to its value by a buffer, which has the place of that value.
    pub fn drive(&mut self, targets: &[Bit], values: &[Bit]) {
        let place = self.place.take();
        for (target, &value) in targets.iter().zip(values) {
            if let Bit::Net(net) = *target {
                self.add(Kind::Gate(Cell::Buf(self.plain(value))), net, None);
            }
        }
        self.place = place;
    }

    pub fn is_driven(&self, bit: Bit) -> bool {
        bit.net().is_some_and(|net| !self.nets[net].drivers.is_empty())
    }

    pub fn is_variable(&self, bit: Bit) -> bool {
        bit.net().is_some_and(|net| self.nets[net].is_variable)
    }

    /// The gate that a step of an expression stands for.
    pub(super) fn step(&self, bit: Bit) -> Option<&Cell<Bit>> {
        self.only_gate(bit).filter(|_| !self.is_variable(bit))
    }

    /// The gate that alone drives a net.
    fn only_gate(&self, bit: Bit) -> Option<&Cell<Bit>> {
        let [driver] = self.nets[bit.net()?].drivers[..] else { return None };
        match &self.drivers[driver] {
            Driver { kind: Kind::Gate(cell), open_while: None, .. } => Some(cell),
            _ => None,
        }
    }

    /// Looks through the buffers within an expression.
    pub fn plain(&self, mut bit: Bit) -> Bit {
        for _ in 0..self.nets.len() {
            let Some(&Cell::Buf(from)) = self.step(bit) else { break };
            bit = from;
        }
        bit
    }

    pub fn plain_word(&self, word: &[Bit]) -> Word {
        word.iter().map(|&bit| self.plain(bit)).collect()
    }

    /// A bit with the value of `cell`, which is a new gate unless constants decide it.
    pub(super) fn gate(&mut self, cell: Cell<Bit>) -> Bit {
        let cell = match self.simplest(cell) {
            Cell::Buf(bit) => return bit,
            cell => cell,
        };
        let output = self.net(false);
        self.add(Kind::Gate(cell), self.nets.len() - 1, None);
        output
    }

    /// As [`Module::gate`], for a gate that the author did not write, of which one copy is enough.
    pub(super) fn shared(&mut self, cell: Cell<Bit>) -> Bit {
        let cell = self.simplest(cell);
        if let Cell::Buf(bit) = cell {
            return bit;
        }
        self.shared.get(&cell).copied().unwrap_or_else(|| {
            let bit = self.gate(cell.clone());
            self.shared.insert(cell, bit);
            bit
        })
    }

    fn simplest(&self, cell: Cell<Bit>) -> Cell<Bit> {
        match folded(cell.map(|&input| self.plain(input))) {
            Cell::Not(a) => match self.step(a) {
                Some(&Cell::Not(b)) => Cell::Buf(b),
                _ => Cell::Not(a),
            },
            cell => cell,
        }
    }

    pub fn not(&mut self, a: Bit) -> Bit {
        self.gate(Cell::Not(a))
    }

    pub fn logic(&mut self, kind: Logic, a: Bit, b: Bit) -> Bit {
        let plain = self.gate(Cell::Logic(kind.plain(), vec![a, b]));
        if kind.is_inverted() { self.not(plain) } else { plain }
    }

    pub fn mux(&mut self, select: Bit, on: Bit, off: Bit) -> Bit {
        self.gate(Cell::Mux { select, on, off })
    }

    /// `roots` and the steps of their expressions, down to variables and constants, each after its inputs.
    pub fn expression(&self, roots: impl IntoIterator<Item = Bit>, is_known: impl Fn(Bit) -> bool) -> Vec<Bit> {
        let inputs = |bit| self.step(bit).into_iter().flat_map(Cell::inputs).copied().filter(|&bit| !is_known(bit));
        post_order(roots.into_iter().filter(|&bit| !is_known(bit)), inputs)
    }

    /// As [`Module::expression`], but on through wires to the inputs and whatever stores a value.
    pub fn cone(&self, roots: impl IntoIterator<Item = Bit>) -> Vec<Bit> {
        post_order(roots, |bit| self.gate_inputs(bit).into_iter())
    }

    pub fn gate_inputs(&self, bit: Bit) -> Vec<Bit> {
        let drivers = bit.net().into_iter().flat_map(|net| self.drivers(net));
        drivers.filter(|driver| matches!(driver.kind, Kind::Gate(_))).flat_map(Driver::inputs).collect()
    }

    /// The value of each root, if constants alone decide it. A variable that nothing drives has its initial value.
    pub fn constants(&self, roots: &[Bit]) -> Vec<Option<bool>> {
        let mut values: HashMap<Bit, Bit> = HashMap::default();
        let value = |values: &HashMap<Bit, Bit>, bit: Bit| values.get(&bit).copied().unwrap_or(bit);
        for bit in self.cone(roots.iter().copied().filter(|bit| bit.net().is_some())) {
            let found = match self.only_gate(bit).map(|cell| folded(cell.map(|&input| value(&values, input)))) {
                Some(Cell::Buf(value)) => value.value(),
                _ => bit.net().filter(|_| !self.is_driven(bit)).and_then(|net| self.nets[net].init),
            };
            values.extend(found.map(|found| (bit, Bit::of(found))));
        }
        roots.iter().map(|&root| value(&values, root).value()).collect()
    }

    pub(super) fn drivers(&self, net: usize) -> impl Iterator<Item = &Driver> {
        self.nets[net].drivers.iter().map(|&driver| &self.drivers[driver])
    }

    pub fn vector(&self, net: usize) -> Option<&Vector> {
        self.nets[net].name.map(|(vector, _)| &self.vectors[vector])
    }

    /// What messages call a bit's variable.
    pub fn variable_name(&self, bit: Bit) -> &str {
        bit.net().and_then(|net| self.vector(net)).map_or("a net", Vector::variable)
    }

    /// A bit's variable as its own module calls it.
    pub fn local_name(&self, bit: Bit) -> &str {
        bit.net().and_then(|net| self.vector(net)).map_or("a net", Vector::local_name)
    }

    pub fn name(&self, net: usize) -> Option<String> {
        self.nets[net].name.map(|(vector, position)| self.vectors[vector].member(position))
    }
}

/// The same function without its constant inputs. A multiplexer keeps them, since it may be a flip-flop's clear.
fn folded(cell: Cell<Bit>) -> Cell<Bit> {
    let inverse = |a: Bit| a.value().map_or(Cell::Not(a), |value| Cell::Buf(Bit::of(!value)));
    match cell {
        Cell::Not(a) => inverse(a),
        Cell::Mux { select: Bit::ONE, on, .. } => Cell::Buf(on),
        Cell::Mux { select, on, off } if select == Bit::ZERO || on == off => Cell::Buf(off),
        Cell::Mux { select, on: Bit::ONE, off: Bit::ZERO } => Cell::Buf(select),
        Cell::Mux { select, on: Bit::ZERO, off: Bit::ONE } => inverse(select),
        Cell::Logic(kind, ref inputs) => {
            let known = |i: usize| Some((inputs[i].value()?, inputs[1 - i]));
            match (kind, known(0).or(known(1))) {
                (_, None) => cell,
                (Logic::And, Some((false, _))) => Cell::Buf(Bit::ZERO),
                (Logic::Or, Some((true, _))) => Cell::Buf(Bit::ONE),
                (Logic::Xor, Some((true, other))) => inverse(other),
                (_, Some((_, other))) => Cell::Buf(other),
            }
        }
        cell => cell,
    }
}
