//! Binary decision diagrams as values, with a bound on their size.

use std::cell::RefCell;
use std::rc::Rc;

use biodivine_lib_bdd::{Bdd, BddVariable, BddVariableSet, op_function};
use foldhash::HashMap;

use super::Value;

const MOST_VARIABLES: usize = 60_000;
/// Diagram nodes that are held at once.
const MOST_NODES: usize = 4_000_000;

/// The lowest bit of a function's number inverts it, and 0 is false.
type Number = usize;

struct Store {
    variables: BddVariableSet,
    used: usize,
    diagrams: Vec<Bdd>,
    numbers: HashMap<Bdd, Number>,
    /// By whether the gate is an XOR or an AND, and its inputs.
    results: HashMap<(bool, Number, Number), Number>,
    largest: usize,
    nodes: usize,
    is_full: bool,
}

impl Store {
    fn number(&mut self, diagram: Bdd) -> Number {
        // Equal diagrams need equal node orders too, which every operation's result has.
        if let Some(&known) = self.numbers.get(&diagram) {
            return known;
        }
        for diagram in [diagram.clone(), diagram.not()] {
            self.nodes += 2 * diagram.size();
            self.numbers.insert(diagram.clone(), self.diagrams.len());
            self.diagrams.push(diagram);
        }
        self.is_full |= self.nodes > MOST_NODES;
        self.diagrams.len() - 2
    }

    fn variable(&mut self) -> Number {
        // Later variables go nearer the root, where adding one to a long sum is cheap.
        self.used += 1;
        let Some(index) = usize::from(self.variables.num_vars()).checked_sub(self.used) else {
            self.is_full = true;
            return 0;
        };
        self.number(self.variables.mk_var(BddVariable::from_index(index)))
    }

    fn gate(&mut self, is_xor: bool, a: Number, b: Number) -> Number {
        if self.is_full {
            return 0;
        }
        if let Some(&known) = self.results.get(&(is_xor, a, b)) {
            return known;
        }
        let operation = if is_xor { op_function::xor } else { op_function::and };
        let result = match Bdd::binary_op_with_limit(self.largest, &self.diagrams[a], &self.diagrams[b], operation) {
            Some(diagram) => self.number(diagram),
            None => self.variable(),
        };
        self.results.insert((is_xor, a, b), result);
        result
    }
}

/// The diagrams over one set of variables.
#[derive(Clone)]
pub(crate) struct Diagrams(Rc<RefCell<Store>>);

impl Diagrams {
    /// A function with more than `largest` nodes becomes a new variable.
    pub fn new(variables: usize, largest: usize) -> Self {
        let mut store = Store {
            variables: BddVariableSet::new_anonymous(variables.min(MOST_VARIABLES) as u16),
            used: 0,
            diagrams: Vec::new(),
            numbers: HashMap::default(),
            results: HashMap::default(),
            largest,
            nodes: 0,
            is_full: false,
        };
        store.number(store.variables.mk_false());
        Self(Rc::new(RefCell::new(store)))
    }

    pub fn variable(&self) -> Diagram {
        Diagram { number: self.0.borrow_mut().variable(), store: Some(self.clone()) }
    }

    /// The nodes made so far; `None` once there is no room, after which no result means anything.
    pub fn size(&self) -> Option<usize> {
        let store = self.0.borrow();
        (!store.is_full).then_some(store.nodes)
    }
}

/// A function of the variables, the same in every lane.
#[derive(Clone)]
pub(crate) struct Diagram {
    /// Equal numbers are equal functions. Unequal ones prove nothing, since a large function becomes a variable.
    pub number: Number,
    /// A constant needs none.
    store: Option<Diagrams>,
}

impl Diagram {
    fn gate(&self, other: &Self, is_xor: bool) -> Self {
        let store = self.store.as_ref().or(other.store.as_ref());
        let low = self.number.min(other.number);
        let high = self.number.max(other.number);
        let number = match store {
            Some(store) if low > 1 => store.0.borrow_mut().gate(is_xor, low, high),
            _ if is_xor => high ^ low,
            _ => high * low,
        };
        Self { number, store: store.cloned() }
    }
}

impl Value for Diagram {
    fn lanes(bits: u64) -> Self {
        Self { number: (bits & 1) as Number, store: None }
    }

    fn known(&self) -> Option<u64> {
        (self.number <= 1).then(|| u64::level(self.number == 1))
    }

    fn inverted_if(&self, invert: bool) -> Self {
        Self { number: self.number ^ Number::from(invert), store: self.store.clone() }
    }

    fn and(&self, other: &Self) -> Self {
        self.gate(other, false)
    }

    fn xor(&self, other: &Self) -> Self {
        if self.number == other.number { Self::level(false) } else { self.gate(other, true) }
    }

    fn mux(&self, on: &Self, off: &Self) -> Self {
        self.and(on).or(&self.inverted_if(true).and(off))
    }
}
