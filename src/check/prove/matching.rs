//! Proof that two circuits agree shift for shift, by matching their flip-flops.
//!
//! Flip-flops that agree in a random run are supposed to agree always. The supposition is narrowed until it
//! carries over from one shift to the next, and the outputs must then follow from it (van Eijk's method).

use std::hash::Hash;

use foldhash::HashMap;

use crate::algebra::SplitMix64;
use crate::check::bench::{Source, State, Terms, Testbench};
use crate::check::budget::Budget;
use crate::check::interface::Choice;
use crate::logic::{Diagram, Diagrams, Value};

/// Every input is free in every shift.
struct Free<F>(F);

impl<V: Value, F: FnMut() -> V> Source<V> for Free<F> {
    fn word(&mut self) -> Option<Terms<V>> {
        Some(Terms { added: Vec::new(), is_whole: false, labels: Vec::new() })
    }

    fn message_bit(&mut self) -> V {
        self.0()
    }

    fn junk(&mut self) -> V {
        self.0()
    }

    fn decide(&mut self, _: &V) -> Option<bool> {
        None
    }
}

/// The state in which the first word finds both circuits, unless that depends on a free input.
fn opened<V: Value>(bench: &Testbench) -> Option<State<V>> {
    let mut state = bench.start();
    let mut is_free = false;
    while !state.control.driver.opens_word() {
        let mut source = Free(|| V::level(std::mem::replace(&mut is_free, true)));
        bench.step(&mut state, Choice::default(), &mut source, &mut Vec::new()).ok()?;
    }
    (!is_free).then_some(state)
}

/// Numbers the distinct keys in order. The first is the class of the flip-flops that never change.
fn classify<K: Hash + Eq>(steady: K, keys: impl Iterator<Item = K>) -> (Vec<usize>, usize) {
    let mut classes: HashMap<K, usize> = [(steady, 0)].into_iter().collect();
    let mut class = |key| {
        let next = classes.len();
        *classes.entry(key).or_insert(next)
    };
    (keys.map(&mut class).collect(), classes.len())
}

pub(super) fn prove(bench: &Testbench, budget: &Budget) -> bool {
    let is_free_running = bench.interface.task.followed().is_some() && bench.plan.timing.len() == 1;
    let Some(mut state) = opened::<u64>(bench).filter(|_| is_free_running && bench.interface.latency == 0) else {
        return false;
    };
    let start: Vec<bool> = state.values().map(|held| *held != 0).collect();
    let mut random = SplitMix64(3);
    let mut histories = vec![0_u64; start.len()];
    let mut nodes = Vec::new();
    let sampling = budget.part(2);
    for _ in (0..256 + start.len().min(4096)).take_while(|_| sampling.spend(bench.cost())) {
        _ = bench.step(&mut state, Choice::default(), &mut Free(|| random.draw()), &mut nodes);
        for ((history, held), &start) in histories.iter_mut().zip(state.values()).zip(&start) {
            *history = history.rotate_left(5).wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ held.inverted_if(start);
        }
    }
    let holds = |largest: usize| {
        let (mut classes, mut count) = classify(0, histories.iter().copied());
        while let Some(next) = step(bench, &classes, &start, largest, budget) {
            let before = count;
            (classes, count) = classify((0, 0), classes.iter().copied().zip(next));
            if count == before {
                return true;
            }
        }
        // Narrowing only weakens the supposition, so outputs that do not follow now never will.
        false
    };
    [3, 200, 20_000].into_iter().any(holds)
}

/// For each flip-flop, the function that says if it differs from its first value after a shift. `None` unless the
/// outputs agree in that shift.
fn step(bench: &Testbench, classes: &[usize], start: &[bool], largest: usize, budget: &Budget) -> Option<Vec<usize>> {
    let diagrams = Diagrams::new(2 * bench.cost(), largest);
    let mut state = opened::<Diagram>(bench).filter(|_| !budget.is_spent())?;
    let mut of_class = vec![Diagram::level(false)];
    for ((held, &class), &start) in state.values().zip(classes).zip(start) {
        if class == of_class.len() {
            of_class.push(diagrams.variable());
        }
        *held = of_class[class].inverted_if(start);
    }
    let shift = bench.step(&mut state, Choice::default(), &mut Free(|| diagrams.variable()), &mut Vec::new()).ok()?;
    budget.spend(100 * bench.cost() + 50 * diagrams.size()?);
    let agree = shift.alarms.iter().all(|(_, alarm)| alarm.known() == Some(0));
    agree.then(|| state.values().zip(start).map(|(held, &start)| held.inverted_if(start).number).collect())
}
