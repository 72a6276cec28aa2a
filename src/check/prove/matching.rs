//! Proof that two circuits agree shift for shift, by matching their flip-flops.
//!
//! Flip-flops that agree in a random run are supposed to agree always. The supposition is narrowed until it
//! carries over from one shift to the next, and the outputs must then follow from it (van Eijk's method).

use biodivine_lib_bdd::{Bdd, BddVariable, BddVariableSet, op_function};
use foldhash::HashMap;

use super::{Outcome, Rig};
use crate::algebra::SplitMix64;
use crate::check::budget::Deadline;
use crate::netlist::{Op, Wire};
use crate::sim::Feed;
use crate::sim::fast::{Bits, Lanes};

const MOST_VARIABLES: usize = 60_000;
/// Diagram nodes that are held at once.
const MOST_NODES: usize = 4_000_000;

/// A function of the inputs and flip-flops. Its lowest bit inverts it, and 0 is false.
type Function = usize;

/// Equal numbers are equal functions. One that outgrows its diagram becomes a new variable, so unequal
/// numbers prove nothing.
struct Functions {
    variables: BddVariableSet,
    used: usize,
    diagrams: Vec<Bdd>,
    numbers: HashMap<Bdd, Function>,
    results: HashMap<(Op, Function, Function), Function>,
    largest: usize,
    nodes: usize,
}

impl Functions {
    fn new(variables: usize, largest: usize) -> Self {
        let variables = BddVariableSet::new_anonymous(variables.min(MOST_VARIABLES) as u16);
        let (diagrams, numbers, results) = Default::default();
        let mut functions = Self { variables, used: 0, diagrams, numbers, results, largest, nodes: 0 };
        functions.number(functions.variables.mk_false());
        functions
    }

    fn number(&mut self, diagram: Bdd) -> Function {
        // Equal diagrams need equal node orders too, which every operation's result has.
        if let Some(&known) = self.numbers.get(&diagram) {
            return known;
        }
        for diagram in [diagram.clone(), diagram.not()] {
            self.nodes += 2 * diagram.size();
            self.numbers.insert(diagram.clone(), self.diagrams.len());
            self.diagrams.push(diagram);
        }
        self.diagrams.len() - 2
    }

    fn variable(&mut self) -> Option<Function> {
        // Later variables go nearer the root, where adding one to a long sum is cheap.
        let index = usize::from(self.variables.num_vars()).checked_sub(self.used + 1)?;
        self.used += 1;
        Some(self.number(self.variables.mk_var(BddVariable::from_index(index))))
    }

    fn join(&mut self, op: Op, a: Function, b: Function) -> Option<Function> {
        let (a, b) = (a.min(b), a.max(b));
        match (op, a) {
            (Op::Xor, 0 | 1) => return Some(b ^ a),
            (Op::And, 0 | 1) => return Some(a * b),
            (Op::Or, _) => return Some(self.join(Op::And, a ^ 1, b ^ 1)? ^ 1),
            _ => {}
        }
        if let Some(&known) = self.results.get(&(op, a, b)) {
            return Some(known);
        }
        let operation = if op == Op::Xor { op_function::xor } else { op_function::and };
        let result = match Bdd::binary_op_with_limit(self.largest, &self.diagrams[a], &self.diagrams[b], operation) {
            Some(diagram) => self.number(diagram),
            None => self.variable()?,
        };
        self.results.insert((op, a, b), result);
        (self.nodes <= MOST_NODES).then_some(result)
    }

    fn gate(&mut self, op: Op, inputs: &[Function]) -> Option<Function> {
        if let (Op::Mux, &[select, on, off]) = (op, inputs) {
            let (on, off) = (self.join(Op::And, select, on)?, self.join(Op::And, select ^ 1, off)?);
            return self.join(Op::Or, on, off);
        }
        inputs.iter().try_fold(Function::from(op == Op::And), |result, &input| self.join(op, result, input))
    }
}

/// Numbers the distinct keys in order. The first is the class of the flip-flops that never change.
fn classify<K: std::hash::Hash + Eq>(steady: K, keys: impl Iterator<Item = K>) -> (Vec<usize>, usize) {
    let mut classes: HashMap<K, usize> = [(steady, 0)].into_iter().collect();
    let mut class = |key| {
        let next = classes.len();
        *classes.entry(key).or_insert(next)
    };
    (keys.map(&mut class).collect(), classes.len())
}

pub(super) fn prove(rig: &Rig<'_>, deadline: Deadline) -> Option<Outcome> {
    let is_free_running = rig.parts.iter().all(|part| part.script.frame.len() == 1 && !part.script.restarts);
    if rig.parts.len() < 2 || !is_free_running || rig.lag > 0 {
        return None;
    }
    let carried = rig.carried();
    let mut machines: Vec<Lanes<u64>> = rig.parts.iter().map(|part| Lanes::new(&part.program)).collect();
    rig.parts.iter().zip(&mut machines).for_each(|(part, machine)| part.script.open(machine));
    let start: Vec<bool> = carried.iter().map(|&(p, i)| machines[p].state[i] != 0).collect();
    let word_bits = rig.oracle.cases.word_digits() * rig.oracle.cases.field.bits();
    let (mut random, mut histories) = (SplitMix64(3), vec![0_u64; carried.len()]);
    for _ in (0..256 + carried.len().min(4096)).take_while(|_| !deadline.has_passed()) {
        let word: Vec<u64> = (0..word_bits).map(|_| random.draw()).collect();
        rig.play(&mut machines, &word, vec![0; rig.due.len()], &mut Vec::new());
        for ((history, &(p, i)), &start) in histories.iter_mut().zip(&carried).zip(&start) {
            *history =
                history.rotate_left(5).wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ machines[p].state[i] ^ u64::splat(start);
        }
    }
    let wires: usize = rig.parts.iter().map(|part| part.netlist.wire_count()).sum();
    let holds = |largest: usize| {
        let (mut classes, mut count) = classify(0, histories.iter().copied());
        loop {
            let mut functions = Functions::new(2 * wires + word_bits, largest);
            let (next, agree) = step(rig, &mut functions, &carried, (&classes, &start), word_bits, deadline)?;
            let before = count;
            (classes, count) = classify((0, 0), classes.iter().copied().zip(next));
            // Narrowing only weakens the supposition, so outputs that do not follow now never will.
            if !agree || count == before {
                return agree.then_some(Outcome::Proved("matching flip-flops with decision diagrams"));
            }
        }
    };
    [3, 200, 20_000].into_iter().find_map(holds)
}

/// Whether each flip-flop will differ from its first value after a shift, and whether the outputs agree in it.
fn step(
    rig: &Rig<'_>,
    functions: &mut Functions,
    carried: &[(usize, usize)],
    (classes, start): (&[usize], &[bool]),
    word_bits: usize,
    deadline: Deadline,
) -> Option<(Vec<Function>, bool)> {
    let word: Vec<Function> = (0..word_bits).map(|_| functions.variable()).collect::<Option<_>>()?;
    let mut of_class = vec![0];
    let mut values: Vec<Vec<Function>> = rig.parts.iter().map(|part| vec![0; part.netlist.wire_count()]).collect();
    for ((&(p, i), &class), &start) in carried.iter().zip(classes).zip(start) {
        if class == of_class.len() {
            of_class.push(functions.variable()?);
        }
        values[p][rig.parts[p].netlist.flops()[i].q.index()] = of_class[class] ^ Function::from(start);
    }
    let mut sums = vec![0; rig.due.len()];
    for ((part, values), live) in rig.parts.iter().zip(&mut values).zip(&rig.live) {
        let beat = &part.script.frame[0];
        for (value, feed) in values.iter_mut().zip(&beat.feeds) {
            *value = match *feed {
                Feed::Level(level) => level.into(),
                Feed::Word { bit, inverted } => word[bit] ^ Function::from(inverted),
            };
        }
        for gate in part.netlist.gates().filter(|gate| live[gate.output.index()]) {
            let inputs: Vec<Function> = gate.inputs.iter().map(|wire: &Wire| values[wire.index()]).collect();
            values[gate.output.index()] = functions.gate(gate.op, &inputs)? ^ Function::from(gate.inverted);
            if deadline.has_passed() {
                return None;
            }
        }
        for tap in &beat.taps {
            let sample = values[part.script.watched[tap.probe].index()];
            sums[tap.bit] = if sums[tap.bit] == sample { 0 } else { functions.join(Op::Xor, sums[tap.bit], sample)? };
        }
    }
    let next = carried
        .iter()
        .zip(start)
        .map(|(&(p, i), &start)| values[p][rig.parts[p].netlist.flops()[i].d.index()] ^ Function::from(start));
    Some((next.collect(), sums.iter().all(|&sum| sum == 0)))
}
