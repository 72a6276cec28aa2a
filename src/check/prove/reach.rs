//! Explores every state that a testbench can reach, with affine forms on the wires.
//!
//! One step on forms stands for every message, and its lanes for 64 error patterns. Each choice of the driver is a step
//! of its own. Where a value that matters is not affine, the step is made again under each case of a split. The states
//! that steps end in go to the `spaces`, and the search ends when none of those is new.

use std::rc::Rc;

use super::spaces::{Merge, Node, Spaces};
use super::witness::{Draw, Step, Trail};
use crate::check::bench::{Batch, Shift, Source, State, Stimulus, Terms, Testbench, Tests, groups};
use crate::check::budget::Budget;
use crate::check::interface::Choice;
use crate::logic::{Assumption, Form, LANES, Value};
use crate::spec::{Case, Rule};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Words {
    /// The message is variables, and the error patterns are listed.
    Symbolic,
    /// The same for one word of a stream, while every other may be anything at all. A pipeline then never has to be
    /// looked at with two error patterns in it.
    OneAmongAny,
    /// Every word is listed.
    Listed,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Method {
    pub words: Words,
    pub merge: Merge,
    /// Whether a flip-flop that is not affine is split into cases, or else may hold anything.
    pub splits_state: bool,
}

impl Method {
    pub fn name(self) -> &'static str {
        if self.words == Words::Listed { "exhaustion" } else { "affine forms" }
    }
}

pub(super) enum Ending {
    Safe,
    Fails(Stimulus),
    OutOfWork,
    /// An alarm rose in a state that may never be reached, or there was no room for more states.
    Inconclusive,
}

/// Up to 64 words that are tried side by side.
struct Group {
    cases: Rc<[Case]>,
    /// The number of the first among all that are listed.
    first: usize,
}

struct Variables<'a> {
    bench: &'a Testbench,
    words: Words,
    /// `None` for a word that may be anything.
    group: Option<&'a Group>,
    assumptions: &'a [Assumption],
    first: usize,
    draws: Vec<Draw>,
}

impl Variables<'_> {
    fn assumed(&self, form: Form) -> Form {
        self.assumptions.iter().fold(form, |form, assumption| assumption.apply(&form))
    }

    fn fresh(&mut self, draw: Draw) -> Form {
        self.draws.push(draw);
        self.assumed(Form::sum(&[self.first + self.draws.len() - 1], 0))
    }
}

impl Source<Form> for Variables<'_> {
    fn word(&mut self) -> Option<Terms<Form>> {
        let Group { cases, first } = self.group?;
        let job = &self.bench.interface.task.job;
        if let Rule::AnyLength(_) = job.rule {
            return Some(Terms { added: Vec::new(), is_whole: false, labels: Vec::new() });
        }
        let batch = Batch::of(&job.cases, cases.iter().cycle().take(LANES).map(Some));
        let bits = batch.word.iter().chain(&batch.answer).enumerate().filter(|&(_, &lanes)| lanes != 0);
        let in_lanes = |bit: usize| {
            (0..LANES).fold(0, |lanes, lane| lanes | (((first + lane % cases.len()) >> bit & 1) as u64) << lane)
        };
        let number = (0..if self.words == Words::Listed { 0 } else { 27 }).map(in_lanes);
        let labels = [batch.has_error, batch.is_beyond].into_iter().chain(number);
        let has_labels = self.bench.interface.heaviest_error() > 0;
        Some(Terms {
            added: bits.map(|(bit, &lanes)| (bit, self.assumed(Form::lanes(lanes)))).collect(),
            is_whole: self.words == Words::Listed,
            labels: labels.filter(|_| has_labels).map(|lanes| self.assumed(Form::lanes(lanes))).collect(),
        })
    }

    fn message_bit(&mut self) -> Form {
        self.fresh(Draw::Message)
    }

    fn junk(&mut self) -> Form {
        self.fresh(Draw::Junk)
    }

    fn decide(&mut self, value: &Form) -> Option<bool> {
        value.known().filter(|&lanes| lanes == 0 || lanes == u64::MAX).map(|lanes| lanes != 0)
    }
}

struct Search<'a> {
    bench: &'a Testbench,
    method: Method,
    budget: &'a Budget,
    spaces: Spaces,
    trail: Trail,
    /// States in the middle of a frame, which go on at once and are merged with no others.
    running: Vec<Node>,
    nodes: Vec<Form>,
}

pub(super) fn explore(bench: &Testbench, method: Method, budget: &Budget) -> Ending {
    let spaces = Spaces::new(bench, method.merge);
    let start = Node { state: bench.start(), variables: 0, trail: None, is_initial: true };
    let mut search =
        Search { bench, method, budget, spaces, trail: Trail::default(), running: Vec::new(), nodes: Vec::new() };
    search.run(start).err().unwrap_or(Ending::Safe)
}

impl Search<'_> {
    fn run(&mut self, start: Node) -> Result<(), Ending> {
        let interface = &self.bench.interface;
        let cases = &interface.task.job.cases;
        let mut next = Some(start);
        while let Some(node) = next {
            if node.state.control.driver.opens_word() {
                let listed: Box<dyn Iterator<Item = Case>> = match self.method.words {
                    Words::Listed => Box::new(cases.all(interface.heaviest_error())),
                    _ => Box::new(cases.errors(interface.heaviest_error())),
                };
                for (i, cases) in groups(listed, LANES).enumerate() {
                    self.budget.spend(LANES * (cases[0].message.len() + 64));
                    self.follow(&node, Some(&Group { cases: cases.into(), first: i * LANES }))?;
                }
            }
            if !node.state.control.driver.opens_word() || self.method.words == Words::OneAmongAny {
                self.follow(&node, None)?;
            }
            next = self.spaces.next();
        }
        Ok(())
    }

    /// Runs on from a state until every path has come to the spaces.
    fn follow(&mut self, node: &Node, group: Option<&Group>) -> Result<(), Ending> {
        self.expand(node, group)?;
        while let Some(node) = self.running.pop() {
            self.expand(&node, None)?;
        }
        Ok(())
    }

    /// One shift, under each choice. A stall that changes nothing needs no further look, and does not stop the run.
    fn expand(&mut self, node: &Node, group: Option<&Group>) -> Result<(), Ending> {
        let is_audit = self.method.words == Words::OneAmongAny;
        let mut has_branched = false;
        for choice in node.state.control.driver.choices(&self.bench.plan) {
            // A pause opens no word, so it is the same for every group.
            if (choice.gap || choice.disable) && group.is_some_and(|group| group.first > 0) {
                continue;
            }
            for next in self.successors(node, choice, group)? {
                has_branched |= choice != Choice::default();
                let control = &next.state.control;
                match () {
                    _ if is_audit && control.has_checked_word() => self.running.push(next),
                    _ if is_audit && node.state.control.has_checked_word() => {}
                    _ if has_branched || control.driver.is_at_boundary() => {
                        let work = self.spaces.include(next, &mut self.trail).ok_or(Ending::Inconclusive)?;
                        self.budget.spend(work);
                    }
                    _ => self.running.push(next),
                }
            }
        }
        Ok(())
    }

    /// The states after one shift: one for each case that it had to be split into, unless that changed nothing.
    fn successors(&mut self, node: &Node, choice: Choice, group: Option<&Group>) -> Result<Vec<Node>, Ending> {
        let mut successors = Vec::new();
        let mut cases: Vec<Vec<Assumption>> = vec![Vec::new()];
        while let Some(assumptions) = cases.pop() {
            let mut source = Variables {
                bench: self.bench,
                words: self.method.words,
                group,
                assumptions: &assumptions,
                first: node.variables,
                draws: Vec::new(),
            };
            let mut state = node.state.clone();
            let mut size = 0;
            for value in state.values() {
                size += 1;
                assumptions.iter().for_each(|assumption| *value = assumption.apply(value));
            }
            let before = (choice != Choice::default()).then(|| state.clone());
            let stepped = self.bench.step(&mut state, choice, &mut source, &mut self.nodes);
            let beside = stepped.as_ref().map_or(0, |shift| shift.work);
            let work = self.nodes.iter().map(Form::cost).sum::<usize>() + beside + size * (4 + assumptions.len());
            if !self.budget.spend(2 * (work + self.bench.cost())) || successors.len() * size > 1 << 24 {
                return Err(Ending::OutOfWork);
            }
            let step = |source: Variables<'_>| Step {
                choice,
                cases: group.filter(|_| !choice.gap && !choice.disable).map(|group| group.cases.clone()),
                draws: source.draws,
                assumptions: assumptions.clone(),
            };
            let alarm = stepped.as_ref().ok().and_then(raised);
            if let Some(alarm) = alarm.filter(|alarm| alarm.blocker().is_none()) {
                return Err(self.confirm(node, step(source), alarm));
            }
            let undecided = stepped.as_ref().err().map(|flag| flag.blocker().unwrap_or_else(|| flag.clone()));
            let blocker = undecided.or_else(|| alarm.and_then(Form::blocker)).or_else(|| self.blocker_in(&mut state));
            if let Some(blocker) = blocker {
                cases.extend(Assumption::either_way(&blocker).map(|case| [&assumptions[..], &[case]].concat()));
            } else if before.is_none_or(|before| before != state) {
                state.values().filter(|value| value.blocker().is_some()).for_each(|value| *value = source.junk());
                let variables = node.variables + source.draws.len();
                let trail = (self.method.merge == Merge::Never).then(|| self.trail.push(node.trail, step(source)));
                successors.push(Node { state, variables, trail, is_initial: node.is_initial });
            }
        }
        Ok(successors)
    }

    /// What a flip-flop hinges on, if that is worth a split. Lanes always are, since there are only 64.
    fn blocker_in(&self, state: &mut State<Form>) -> Option<Form> {
        let mut blockers = state.values().filter_map(|value| value.blocker());
        blockers.find(|blocker| self.method.splits_state || blocker.known().is_some())
    }

    fn confirm(&mut self, node: &Node, step: Step, alarm: &Form) -> Ending {
        if self.method.merge != Merge::Never {
            return Ending::Inconclusive;
        }
        let last = self.trail.push(node.trail, step);
        let stimulus = self.trail.stimulus(last, alarm, &self.bench.interface);
        self.bench.failure(&Tests::of(&self.bench.interface, &stimulus)).map_or(Ending::Inconclusive, Ending::Fails)
    }
}

/// An alarm that is not plainly 0: an affine one if there is any, since that is sure to rise.
fn raised(shift: &Shift<Form>) -> Option<&Form> {
    let open = || shift.alarms.iter().map(|(_, alarm)| alarm).filter(|alarm| alarm.known() != Some(0));
    open().find(|alarm| alarm.blocker().is_none()).or_else(|| open().next())
}
