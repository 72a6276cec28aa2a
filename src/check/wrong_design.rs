//! A design under one interface that it fails, and the questions that a diagnosis can ask about it.

use std::rc::Rc;
use std::sync::Arc;

use super::bench::{Stimulus, Testbench, Tests};
use super::budget::Budget;
use super::counterexample::in_travel_order;
use super::design::{Design, with_unknowns_set};
use super::interface::Interface;
use super::prove::prove;
use super::task::{Reference, Task};
use crate::algebra::{SplitMix64, Symbol};
use crate::circuit::Circuit;
use crate::diagnostic::Notes;
use crate::netlist::Netlist;
use crate::sim::{Cycle, Feed};
use crate::spec::{Cases, Job, Rule, Spec};

pub(super) struct WrongDesign<'a> {
    pub design: &'a Design<'a>,
    pub spec: Option<&'a Spec>,
    pub bench: Testbench,
    pub stimulus: Stimulus,
    /// That stimulus in the first lane, and random words in the others.
    pub tests: Tests,
    /// Other wirings get a shorter search.
    pub is_closest: bool,
    pub budget: Budget,
}

/// A circuit that makes a known mistake. Its first input takes the word, and its one output gives the answer.
pub(super) struct Model<'a> {
    pub circuit: Circuit,
    pub shifts: usize,
    /// The level of each further input in a shift.
    pub controls: &'a dyn Fn(usize) -> Vec<bool>,
}

impl<'a> WrongDesign<'a> {
    pub fn new(
        design: &'a Design<'a>,
        spec: Option<&'a Spec>,
        interface: &Interface,
        stimulus: Stimulus,
        is_closest: bool,
        budget: Budget,
    ) -> Self {
        let tests = Tests::around(interface, &stimulus, &mut SplitMix64(1));
        Self { design, spec, bench: Testbench::new(design, interface), stimulus, tests, is_closest, budget }
    }

    pub fn netlist(&self) -> &'a Netlist {
        self.design.netlist
    }

    pub fn interface(&self) -> &Interface {
        &self.bench.interface
    }

    pub fn job(&self) -> &Job {
        &self.interface().task.job
    }

    fn passes(&self, bench: &Testbench, tests: &Tests) -> bool {
        self.budget.spend(bench.length(tests) * bench.cost() + 10 * self.design.graph.nodes.len())
            && bench.failure(tests).is_none()
    }

    /// Whether a changed design is proved to do the task, under the same interface.
    pub fn is_repaired_as(&self, changed: &Netlist) -> bool {
        self.is_repaired(changed, self.interface())
    }

    pub(super) fn is_repaired(&self, changed: &Netlist, interface: &Interface) -> bool {
        let is_proved = |changed: &Netlist| {
            interface.moved(self.netlist(), changed).is_some_and(|interface| {
                let bench = Testbench::new(&Design::new(changed), &interface);
                self.passes(&bench, &self.tests) && prove(&bench, &self.budget.part(2)).is_proved()
            })
        };
        is_proved(changed) && with_unknowns_set(changed).is_none_or(|other| is_proved(&other))
    }

    /// The interface for other answers, which the design's status flags know nothing of.
    fn answering(&self, cases: Cases, reference: Option<Reference>) -> Interface {
        let job = Arc::new(Job { cases, rule: Rule::Block, ..self.job().clone() });
        let task = Task { job, reference: reference.map(Rc::new), ..self.interface().task.clone() };
        let mut interface = self.interface().with_task(task);
        interface.flags.retain(|flag| flag.meaning.is_timing());
        interface
    }

    /// Whether the design is proved to give these answers instead.
    pub(super) fn computes(&self, cases: &Cases) -> bool {
        let own = &self.job().cases;
        let fits = (cases.word_digits(), cases.answer_digits()) == (own.word_digits(), own.answer_digits());
        if !fits || !matches!(self.job().rule, Rule::Block) {
            return false;
        }
        let bench = Testbench::new(self.design, &self.answering(cases.clone(), None));
        self.passes(&bench, &Tests::random(&bench.interface, 1, &mut SplitMix64(7)))
            && prove(&bench, &self.budget.part(2)).is_proved()
    }

    /// The answer to a message with a single 1, at a place counted in travel order.
    pub(super) fn response(&self, place: usize) -> Vec<Symbol> {
        let mut case = self.job().cases.zero();
        case.message[place] = 1;
        let mut response = in_travel_order(
            self.interface(),
            self.bench.record(&Tests::new(self.interface(), vec![vec![case]])).got(0),
        );
        response.resize(self.job().cases.answer_digits(), 0);
        response
    }

    /// Whether the design answers the test streams just as a model does, and is proved to answer every single word
    /// so. With `in_streams`, the proof must cover every stream.
    pub(super) fn behaves_as(&self, model: Model<'_>, in_streams: bool) -> bool {
        let Ok(netlist) = Netlist::new(model.circuit, &mut Notes::new()) else { return false };
        let cases = &self.job().cases;
        let cycle = |shift: usize| {
            let word = if shift < cases.word_digits() {
                Feed::Word { bit: shift, inverted: false }
            } else {
                Feed::Level(false)
            };
            let is_read = shift + cases.answer_digits() >= model.shifts;
            let inputs = [word].into_iter().chain((model.controls)(shift).into_iter().map(Feed::Level)).collect();
            Cycle { inputs, read: if is_read { netlist.outputs[0].wires.clone() } else { Vec::new() } }
        };
        let reference = Reference::new(&netlist, None, (0..model.shifts).map(cycle).collect(), None);
        let interface = self.answering(cases.unanswered(), Some(reference));
        let bench = Testbench::new(self.design, &interface);
        if !self.passes(&bench, &self.tests) {
            return false;
        }
        let bench = if in_streams { bench } else { Testbench::new(self.design, &interface.alone()) };
        prove(&bench, &self.budget.part(2)).is_proved()
    }
}
