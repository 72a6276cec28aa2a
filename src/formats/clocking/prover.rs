//! Decides with decision diagrams whether a net can ever be 1.

use biodivine_lib_bdd::{Bdd, BddVariable, BddVariableSet, op_function};
use foldhash::HashMap;

use super::graph::{Graph, Id};
use crate::circuit::{Cell, Logic};

/// Inputs and flip-flops that one question may involve.
const LEAVES: usize = 1000;
const NODES: usize = 50_000;
/// Diagram nodes visited over all questions, which keeps a hopeless one to a fraction of a second.
const WORK: usize = 4_000_000;

type Operation = fn(Option<bool>, Option<bool>) -> Option<bool>;

/// Each answer is `None` where the budget ran out.
pub(super) struct Prover {
    variables: BddVariableSet,
    /// Leaf i is variable 2i now, and variable 2i + 1 a shift later.
    leaves: Vec<Id>,
    diagrams: HashMap<Id, Bdd>,
    work: usize,
}

impl Prover {
    pub fn new() -> Self {
        let variables = BddVariableSet::new_anonymous(2 * LEAVES as u16);
        Self { variables, leaves: Vec::new(), diagrams: HashMap::default(), work: 0 }
    }

    /// Whether any values of the inputs and flip-flops make `net` 1.
    pub fn possible(&mut self, graph: &Graph, net: Id) -> Option<bool> {
        if net <= Id::ONE {
            return Some(net == Id::ONE);
        }
        self.make_room();
        Some(!self.diagram(graph, net)?.is_false())
    }

    /// Whether some run from the initial state makes `net` 1. It works backwards from the states that do.
    pub fn reachable(&mut self, graph: &Graph, net: Id) -> Option<bool> {
        if !self.possible(graph, net)? {
            return Some(false);
        }
        let mut frontier = self.diagram(graph, net)?;
        let mut seen = self.variables.mk_false();
        loop {
            let mut start = Vec::new();
            for variable in support(&frontier) {
                match graph[self.leaves[variable.to_index() / 2]].cell {
                    Some(Cell::Dff { init, .. }) => start.push((variable, init != 0)),
                    _ => {
                        let [on, off] = [true, false].map(|value| frontier.var_restrict(variable, value));
                        frontier = self.apply(&on, &off, op_function::or)?;
                    }
                }
            }
            if !frontier.restrict(&start).is_false() {
                return Some(true);
            }
            let more = self.apply(&seen, &frontier, op_function::or)?;
            if more.iff(&seen).is_true() {
                return Some(false);
            }
            seen = more;
            frontier = self.predecessors(graph, frontier)?;
        }
    }

    /// Unrelated questions need not share their variables.
    fn make_room(&mut self) {
        if self.leaves.len() > LEAVES / 2 {
            self.leaves.clear();
            self.diagrams.clear();
        }
    }

    fn predecessors(&mut self, graph: &Graph, mut states: Bdd) -> Option<Bdd> {
        let flops = support(&states);
        let later = |variable: BddVariable| BddVariable::from_index(variable.to_index() + 1);
        for &flop in &flops {
            states = self.substitute(&states, flop, &self.variables.mk_var(later(flop)))?;
        }
        for &flop in &flops {
            let next = self.next(graph, self.leaves[flop.to_index() / 2])?;
            states = self.substitute(&states, later(flop), &next)?;
        }
        Some(states)
    }

    fn next(&mut self, graph: &Graph, flop: Id) -> Option<Bdd> {
        let Some(Cell::Dff { d, enable, clear, .. }) = graph[flop].cell else { return None };
        let [d, q, enable, clear] =
            [d, flop, enable.unwrap_or(Id::ONE), clear.unwrap_or(Id::ZERO)].map(|net| self.diagram(graph, net));
        let loaded = self.choose(&enable?, &d?, &q?)?;
        self.apply(&loaded, &clear?, op_function::and_not)
    }

    fn substitute(&mut self, within: &Bdd, variable: BddVariable, value: &Bdd) -> Option<Bdd> {
        self.choose(value, &within.var_restrict(variable, true), &within.var_restrict(variable, false))
    }

    fn choose(&mut self, select: &Bdd, on: &Bdd, off: &Bdd) -> Option<Bdd> {
        let on = self.apply(on, select, op_function::and)?;
        let off = self.apply(off, select, op_function::and_not)?;
        self.apply(&on, &off, op_function::or)
    }

    fn apply(&mut self, a: &Bdd, b: &Bdd, operation: Operation) -> Option<Bdd> {
        self.work += a.size() + b.size();
        if self.work > WORK || a.size().saturating_mul(b.size()) > 16 * WORK {
            return None;
        }
        let result = Bdd::binary_op_with_limit(NODES, a, b, operation);
        self.work += result.as_ref().map_or(NODES, Bdd::size);
        result
    }

    fn diagram(&mut self, graph: &Graph, net: Id) -> Option<Bdd> {
        if self.work > WORK {
            return None;
        }
        let cone = graph.cone([net], |id| self.diagrams.contains_key(&id)).ok()?;
        self.work += cone.len();
        for id in cone {
            let diagram = match graph.gate(id) {
                Some(cell) => self.gate(cell)?,
                None if self.leaves.len() == LEAVES => return None,
                None => {
                    self.leaves.push(id);
                    self.variables.mk_var(BddVariable::from_index(2 * self.leaves.len() - 2))
                }
            };
            self.diagrams.insert(id, diagram);
        }
        self.diagrams.get(&net).cloned()
    }

    fn gate(&mut self, cell: &Cell<Id>) -> Option<Bdd> {
        let inputs: Vec<Bdd> = cell.inputs().map(|input| self.diagrams[input].clone()).collect();
        let (operation, start): (Operation, _) = match *cell {
            Cell::Mux { .. } => return self.choose(&inputs[0], &inputs[1], &inputs[2]),
            Cell::Const(value) => (op_function::and, value != 0),
            Cell::Logic(Logic::Or | Logic::Nor, _) => (op_function::or, false),
            Cell::Logic(Logic::Xor | Logic::Xnor, _) => (op_function::xor, false),
            _ => (op_function::and, true),
        };
        let start = if start { self.variables.mk_true() } else { self.variables.mk_false() };
        let value = inputs.iter().try_fold(start, |value, input| self.apply(&value, input, operation))?;
        Some(if cell.is_inverted() { value.not() } else { value })
    }
}

fn support(diagram: &Bdd) -> Vec<BddVariable> {
    let mut variables: Vec<_> = diagram.support_set().into_iter().collect();
    variables.sort();
    variables
}
