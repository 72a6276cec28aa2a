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
    /// The number of each variable, in the order that they were made.
    singles: Vec<Number>,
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
        let Some(index) = usize::from(self.variables.num_vars()).checked_sub(self.singles.len() + 1) else {
            self.is_full = true;
            return 0;
        };
        let number = self.number(self.variables.mk_var(BddVariable::from_index(index)));
        self.singles.push(number);
        number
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
            singles: Vec::new(),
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
    /// The variables that it depends on, the one at its root first.
    pub fn variables(&self) -> Vec<Self> {
        let Some(diagrams) = self.store.as_ref().filter(|_| self.number > 1) else { return Vec::new() };
        let store = diagrams.0.borrow();
        let diagram = &store.diagrams[self.number];
        let mut indices: Vec<usize> = diagram.pointers().skip(2).map(|node| diagram.var_of(node).to_index()).collect();
        indices.sort_unstable();
        indices.dedup();
        let last = usize::from(store.variables.num_vars()) - 1;
        indices
            .into_iter()
            .map(|index| Self { number: store.singles[last - index], store: self.store.clone() })
            .collect()
    }

    /// Its nodes, counting the two constants.
    pub fn size(&self) -> usize {
        self.store.as_ref().map_or(1, |diagrams| diagrams.0.borrow().diagrams[self.number].size())
    }

    /// Folds it from the constants up. `branch` is given a variable, and the results for its 1 and its 0.
    pub fn fold<T: Copy>(&self, constants: [T; 2], mut branch: impl FnMut(&Self, T, T) -> T) -> T {
        let Some(diagrams) = self.store.as_ref().filter(|_| self.number > 1) else { return constants[self.number] };
        let store = diagrams.0.borrow();
        let (diagram, last) = (&store.diagrams[self.number], usize::from(store.variables.num_vars()) - 1);
        let mut results = constants.to_vec();
        for node in diagram.pointers().skip(2) {
            let number = store.singles[last - diagram.var_of(node).to_index()];
            let [on, off] =
                [diagram.high_link_of(node), diagram.low_link_of(node)].map(|link| results[link.to_index()]);
            results.push(branch(&Self { number, store: self.store.clone() }, on, off));
        }
        results[results.len() - 1]
    }

    /// The function while `variable` is 0, and while it is 1.
    pub fn cofactors(&self, variable: &Self) -> [Self; 2] {
        [false, true].map(|level| {
            let Some(diagrams) = self.store.as_ref().filter(|_| self.number > 1) else { return self.clone() };
            let mut store = diagrams.0.borrow_mut();
            let single = &store.diagrams[variable.number];
            let half = store.diagrams[self.number].var_restrict(single.var_of(single.root_pointer()), level);
            // An operation puts the nodes in the order that equal diagrams share.
            let half = half.and(&store.variables.mk_true());
            Self { number: store.number(half), store: self.store.clone() }
        })
    }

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
