//! The states that a search has seen, as affine spaces, and those of them that it has yet to go on from.

use std::collections::{BTreeSet, VecDeque};

use foldhash::{HashMap, HashSet};

use super::witness::Trail;
use crate::algebra::{Basis, BitVector, ones};
use crate::check::bench::{Control, State, Testbench};
use crate::check::interface::Signal;
use crate::logic::{Assumption, Form, LANES, Value};

/// Machine words that all the states may take.
const MOST_WORDS: usize = 12_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Merge {
    /// States with the same control are gathered into the least affine space that holds them all. `by_counters` keeps
    /// those apart that differ in a flip-flop that no word affects.
    Hull { by_counters: bool },
    /// Every space holds only states that are reached, so an alarm comes with a stream that raises it.
    Never,
}

/// A set of states: what some forms give for all values of their variables, in each lane.
pub(super) struct Node {
    pub state: State<Form>,
    pub variables: usize,
    /// The last step on the way to it, where states are never merged.
    pub trail: Option<usize>,
    /// Whether it comes straight from power-on. That state is often unlike any that a word leaves.
    pub is_initial: bool,
}

/// The states `origin` + any sum of `directions`.
struct Hull {
    /// Any one of them, for its control and its layout.
    example: State<Form>,
    origin: BitVector,
    directions: Basis,
}

pub(super) struct Spaces {
    merge: Merge,
    counters: Vec<usize>,
    /// A number for each control and layout that has been met.
    shapes: HashMap<(Control, Vec<usize>, bool), usize>,
    hulls: Vec<Hull>,
    /// By shape, and the values of the counters and labels.
    by_key: HashMap<(usize, Vec<Option<bool>>), usize>,
    grown: BTreeSet<usize>,
    bases: HashMap<Basis, usize>,
    /// By shape, basis and least member.
    seen: HashSet<(usize, usize, BitVector)>,
    waiting: VecDeque<(Node, usize)>,
    words: usize,
}

/// The flip-flops that nothing on the word port can affect.
fn counters(bench: &Testbench) -> Vec<usize> {
    let drives = bench.interface.drives.iter().enumerate();
    let data = drives.filter(|(_, drive)| matches!(drive.signal, Signal::Word(_) | Signal::Any));
    let is_affected = bench.graph.fan_out(data.map(|(wire, _)| 1 + wire));
    (0..bench.graph.init.len()).filter(|&flop| !is_affected[bench.graph.flop_node(flop)]).collect()
}

/// How the state moves with each variable.
fn directions(values: &[Form]) -> Vec<BitVector> {
    let mut columns: HashMap<usize, BitVector> = HashMap::default();
    for (i, value) in values.iter().enumerate() {
        value.variables().for_each(|j| columns.entry(j).or_insert_with(|| BitVector::zero(values.len())).flip(i));
    }
    columns.into_values().collect()
}

/// The state where every variable is 0, in each lane that differs from those before it.
fn origins(values: &[Form]) -> Vec<(usize, BitVector)> {
    let is_uniform = values.iter().all(|value| [0, u64::MAX].contains(&value.constant()));
    let lanes = if is_uniform { 1 } else { u64::MAX };
    let mut origins = vec![BitVector::zero(values.len()); if is_uniform { 1 } else { LANES }];
    for (i, value) in values.iter().enumerate() {
        ones(&[value.constant() & lanes]).for_each(|lane| origins[lane].flip(i));
    }
    let mut seen = HashSet::default();
    origins.into_iter().enumerate().filter(|(_, origin)| seen.insert(origin.clone())).collect()
}

impl Spaces {
    pub fn new(bench: &Testbench, merge: Merge) -> Self {
        Self {
            merge,
            counters: if merge == (Merge::Hull { by_counters: true }) { counters(bench) } else { Vec::new() },
            shapes: HashMap::default(),
            hulls: Vec::new(),
            by_key: HashMap::default(),
            grown: BTreeSet::new(),
            bases: HashMap::default(),
            seen: HashSet::default(),
            waiting: VecDeque::new(),
            words: 0,
        }
    }

    /// Takes in affine states. Gives the work done, or `None` if there is no room.
    pub fn include(&mut self, mut node: Node, trail: &mut Trail) -> Option<usize> {
        let values: Vec<Form> = node.state.values().map(|value| value.clone()).collect();
        let known = self.shapes.len();
        let shape =
            *self.shapes.entry((node.state.control.clone(), node.state.layout(), node.is_initial)).or_insert(known);
        let directions = directions(&values);
        let origins = origins(&values);
        let vector = values.len() / 64 + 4;
        let work = (directions.len() + origins.len()) * (directions.len() * vector / 2 + values.len() + 100);
        if self.merge == Merge::Never {
            let mut basis = Basis::default();
            directions.into_iter().for_each(|direction| _ = basis.include(direction));
            let known = self.bases.len();
            let number = *self.bases.entry(basis.clone()).or_insert(known);
            self.words += if number == known { basis.dimension() * vector } else { 0 };
            for (lane, origin) in origins {
                if self.seen.insert((shape, number, basis.reduce(origin))) {
                    self.words += vector + 4 * values.len() + 64;
                    self.waiting.push_back((in_lane(&node, lane, trail), 4 * values.len() + 40));
                }
            }
        } else {
            self.widen(&node.state, shape, &values, &directions, origins);
        }
        (self.words + trail.words() <= MOST_WORDS).then_some(work)
    }

    fn widen(
        &mut self,
        state: &State<Form>,
        shape: usize,
        values: &[Form],
        directions: &[BitVector],
        origins: Vec<(usize, BitVector)>,
    ) {
        let mut widened = Vec::new();
        for (_, mut origin) in origins {
            let keys = self.counters.iter().copied().chain(values.len() - state.labels()..values.len());
            let key = keys.map(|i| values[i].known().map(|_| origin.get(i))).collect();
            let number = *self.by_key.entry((shape, key)).or_insert_with(|| {
                self.words += 4 * values.len() + 64;
                self.grown.insert(self.hulls.len());
                let mut example = state.clone();
                example.values().for_each(|value| *value = Form::level(false));
                self.hulls.push(Hull { example, origin: origin.clone(), directions: Basis::default() });
                self.hulls.len() - 1
            });
            let hull = &mut self.hulls[number];
            origin.add(&hull.origin);
            // The variables move the state alike in every lane, so each hull needs them once.
            let moves = if widened.contains(&number) { &[] } else { directions };
            widened.push(number);
            for direction in moves.iter().cloned().chain([origin]) {
                if hull.directions.include(direction) {
                    self.words += values.len() / 64 + 4;
                    self.grown.insert(number);
                }
            }
        }
    }

    /// States that have not been gone on from.
    pub fn next(&mut self) -> Option<Node> {
        if let Some((node, words)) = self.waiting.pop_front() {
            self.words -= words;
            return Some(node);
        }
        let hull = &self.hulls[self.grown.pop_first()?];
        let mut state = hull.example.clone();
        let mut terms = vec![Vec::new(); state.values().count()];
        for (variable, direction) in hull.directions.rows().enumerate() {
            direction.ones().for_each(|i| terms[i].push(variable));
        }
        for (i, value) in state.values().enumerate() {
            *value = Form::sum(&terms[i], u64::level(hull.origin.get(i)));
        }
        Some(Node { state, variables: hull.directions.dimension(), trail: None, is_initial: false })
    }
}

/// One lane of a node, in every lane.
fn in_lane(node: &Node, lane: usize, trail: &mut Trail) -> Node {
    let only = Assumption::Lanes(1 << lane);
    let mut state = node.state.clone();
    state.values().for_each(|value| *value = only.apply(value));
    Node { state, variables: node.variables, trail: Some(trail.narrow(node.trail, only)), is_initial: false }
}
