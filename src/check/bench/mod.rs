//! A testbench: the design between a driver and a monitor, stepped on any kind of value.
//!
//! In each shift the driver says what the inputs are, the `scoreboard` gives the word's digits and keeps those that
//! are due, and the monitor raises an alarm where an output is not as it should be. `run` steps it on test words, and
//! the proofs step the very same code on forms that stand for all words.

mod run;
mod scoreboard;
mod stimulus;

use std::collections::VecDeque;

pub(super) use run::{Row, Run};
pub(super) use scoreboard::{Source, Terms};
pub(super) use stimulus::{Batch, Stimulus, Tests, digits, groups};

use super::design::Design;
use super::interface::{Choice, Driver, Interface, Meaning, Moment, Plan, Signal};
use crate::logic::{Graph, Value};
use crate::netlist::Wire;
use crate::spec::Rule;
use scoreboard::{Progress, Scoreboard};

/// Why an alarm rises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    Digit,
    /// The interface's flag of this number has the wrong level.
    Flag(usize),
    /// An answer is announced where none is due.
    Unasked,
    /// An answer is not announced, or a word not taken, in far more shifts than that should need.
    Late,
}

/// Digits of an answer that are yet to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Due {
    /// Which of the frame's beats.
    beat: usize,
    /// The shifts until then, where no flag says when.
    wait: usize,
    is_checked: bool,
}

/// All of a testbench's state that is not data.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Control {
    pub driver: Driver,
    progress: Progress,
    due: VecDeque<Due>,
    was_done: bool,
    /// Shifts in which the design alone has held things up.
    waited: usize,
}

impl Control {
    /// Whether an answer that will be checked is yet to come.
    pub fn has_checked_word(&self) -> bool {
        self.progress.is_checked || self.due.iter().any(|due| due.is_checked)
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct State<V> {
    pub control: Control,
    pub design: Vec<V>,
    scoreboard: Scoreboard<V>,
}

impl<V: Value> State<V> {
    /// Every value: the design's flip-flops first, and last the [`State::labels`].
    pub fn values(&mut self) -> impl Iterator<Item = &mut V> {
        self.design.iter_mut().chain(self.scoreboard.values())
    }

    /// How many values only tell error patterns apart.
    pub fn labels(&self) -> usize {
        self.scoreboard.labels()
    }

    /// With the control, this fixes what each of the values stands for.
    pub fn layout(&self) -> Vec<usize> {
        self.scoreboard.layout()
    }
}

/// Digits of an answer as they are read.
pub(super) struct Reading<V> {
    pub got: Vec<V>,
    pub due: Vec<V>,
    /// Where the word had too many errors for its answer to matter.
    pub is_excused: V,
}

/// What happened in a shift.
pub(super) struct Shift<V> {
    pub moment: Moment,
    /// The beats of an answer that fell due.
    pub fell_due: usize,
    pub reading: Option<Reading<V>>,
    /// Each value should be 0.
    pub alarms: Vec<(Fault, V)>,
    pub ends_frame: bool,
    /// Beyond that of the design.
    pub work: usize,
}

pub(super) struct Testbench {
    pub interface: Interface,
    pub plan: Plan,
    /// Its outputs are the port that is read, the flags, and any further wires that are watched.
    pub graph: Graph,
    patience: usize,
}

impl Testbench {
    pub fn new(design: &Design<'_>, interface: &Interface) -> Self {
        Self::watching(design, interface, &[])
    }

    pub fn watching(design: &Design<'_>, interface: &Interface, further: &[Wire]) -> Self {
        let flags = interface.flags.iter().map(|flag| &flag.wire);
        let watched: Vec<Wire> = interface.read.sampled.iter().chain(flags).chain(further).copied().collect();
        let plan = Plan::new(interface);
        let patience = 4 * (plan.timing.len() + interface.latency + interface.word_width()) + 64;
        Self { interface: interface.clone(), graph: design.cone(&watched), plan, patience }
    }

    /// Gate evaluations in a shift, with the testbench's own work as so many more.
    pub fn cost(&self) -> usize {
        let reference = self.interface.task.reference.as_ref().map_or(0, |reference| reference.cost());
        self.graph.nodes.len() + reference / self.plan.timing.len() + 8 * self.graph.outputs.len() + 150
    }

    pub fn start<V: Value>(&self) -> State<V> {
        let control = Control {
            driver: Driver::new(&self.plan),
            progress: Progress::default(),
            due: VecDeque::new(),
            was_done: true,
            waited: 0,
        };
        State { control, design: self.graph.initial_state(), scoreboard: Scoreboard::new(&self.interface) }
    }

    /// One shift, which leaves the design's gates in `nodes`. It fails, with the value in question, where a flag that
    /// steers the testbench has no one level.
    pub fn step<V: Value>(
        &self,
        state: &mut State<V>,
        choice: Choice,
        source: &mut impl Source<V>,
        nodes: &mut Vec<V>,
    ) -> Result<Shift<V>, V> {
        let (interface, plan) = (&self.interface, &self.plan);
        let State { control, design, scoreboard } = state;
        let moment = control.driver.moment(plan, choice);
        let opens_word = moment.shift.is_some() && control.driver.opens_word();
        let work = if opens_word { scoreboard.open_word(interface, &mut control.progress, source) } else { 0 };
        if let Some(shift) = moment.shift.filter(|_| control.driver.has_new_digits(plan)) {
            let first_bit = plan.timing.word_at[shift].unwrap_or(0);
            scoreboard.offer(interface, &mut control.progress, first_bit, moment.is_last, source);
        }
        let inputs = interface.drives.iter().map(|&drive| match drive.signal {
            Signal::Word(bit) if moment.shows_word && !scoreboard.offered.is_empty() => {
                scoreboard.offered[bit].inverted_if(drive.inverted)
            }
            Signal::Word(_) if moment.is_pause() => source.junk(),
            Signal::Any => source.junk(),
            _ => V::level(plan.level(drive, &moment)),
        });
        self.graph.shift(inputs, design, nodes);

        let mut shift = Shift { moment, fell_due: 0, reading: None, alarms: Vec::new(), ends_frame: false, work };
        let is_taken = match interface.flag(Meaning::Ready) {
            Some(ready) if moment.offers => self.level(ready, nodes, source)?,
            _ => true,
        };
        if let Some(position) = moment.shift.filter(|_| is_taken) {
            shift.fell_due = self.fall_due(state, position, source);
        }
        if moment.is_opening {
            state.control.was_done = true;
        } else if !(choice.disable && interface.has(Signal::Enable)) {
            self.monitor(state, &mut shift, is_taken, source, nodes)?;
        }
        let State { control, design, scoreboard } = state;
        shift.ends_frame = control.driver.advance(plan, &moment, is_taken, !control.due.is_empty());
        let is_spent = !interface.framing.hold && control.driver.has_new_digits(plan);
        if shift.ends_frame || is_spent || !(moment.shows_word || moment.is_pause()) {
            scoreboard.offered.clear();
        }
        if shift.ends_frame {
            scoreboard.close_word(interface, &mut control.progress);
            if plan.restarts() {
                *design = self.graph.initial_state();
            }
        }
        Ok(shift)
    }

    fn flag<V: Value>(&self, number: usize, nodes: &[V]) -> V {
        let output = self.graph.outputs[self.interface.read.wires.len() + number];
        output.value(nodes).inverted_if(self.interface.flags[number].inverted)
    }

    fn level<V: Value>(&self, flag: usize, nodes: &[V], source: &mut impl Source<V>) -> Result<bool, V> {
        let value = self.flag(flag, nodes);
        source.decide(&value).ok_or(value)
    }

    /// Queues the beats of the answer that belong to a shift of the frame, and gives their number.
    fn fall_due<V: Value>(&self, state: &mut State<V>, position: usize, source: &mut impl Source<V>) -> usize {
        let State { control, scoreboard, .. } = state;
        let timing = &self.plan.timing;
        let first = timing.answer.partition_point(|beat| beat.shift < position);
        let is_repeated = matches!(self.interface.task.job.rule, Rule::AnyLength(_));
        let end = match () {
            _ if position >= timing.body => first,
            _ if position + 1 == timing.body => timing.answer.len(),
            _ => timing.answer.partition_point(|beat| beat.shift <= position),
        };
        let mut queued = 0;
        for (beat, at) in timing.answer.iter().enumerate().take(end).skip(first) {
            // What follows a message is not due until the message ends.
            if is_repeated && !scoreboard.has_answer(&self.interface, at.first_bit) {
                continue;
            }
            scoreboard.expect(&self.interface, &mut control.progress, at.first_bit, source);
            let wait = if self.interface.strobe().is_some() { 0 } else { at.shift - position + self.interface.latency };
            control.due.push_back(Due { beat, wait, is_checked: control.progress.is_checked });
            queued += 1;
        }
        queued
    }

    fn monitor<V: Value>(
        &self,
        state: &mut State<V>,
        shift: &mut Shift<V>,
        is_taken: bool,
        source: &mut impl Source<V>,
        nodes: &[V],
    ) -> Result<(), V> {
        let control = &mut state.control;
        let choice = shift.moment.choice;
        let strobe = self.interface.strobe();
        let is_read = match strobe {
            None => control.due.front().is_some_and(|due| due.wait == 0),
            Some(flag) if self.interface.flags[flag].meaning == Meaning::Done => {
                let is_done = self.level(flag, nodes, source)?;
                !std::mem::replace(&mut control.was_done, is_done) && is_done
            }
            Some(flag) => !choice.back_pressure && self.level(flag, nodes, source)?,
        };
        let is_kept_waiting = !is_taken || strobe.is_some() && !control.due.is_empty();
        if is_read || !is_kept_waiting {
            control.waited = 0;
        } else if !shift.moment.is_pause() && !choice.back_pressure && shift.fell_due == 0 {
            // Where more fell due, the queue grows, and that has the same bound.
            control.waited += 1;
        }
        if control.waited.max(control.due.len()) > self.patience + self.plan.timing.answer.len() {
            shift.alarms.push((Fault::Late, V::level(true)));
        }
        match is_read.then(|| control.due.pop_front()) {
            Some(Some(due)) => self.compare(state, due, shift, nodes),
            Some(None) => shift.alarms.push((Fault::Unasked, V::level(true))),
            None => {}
        }
        for due in state.control.due.iter_mut().filter(|_| strobe.is_none()) {
            // Two beats cannot be read in one shift.
            shift.alarms.extend((due.wait == 0).then(|| (Fault::Late, V::level(true))));
            due.wait = due.wait.saturating_sub(1);
        }
        Ok(())
    }

    fn compare<V: Value>(&self, state: &mut State<V>, due: Due, shift: &mut Shift<V>, nodes: &[V]) {
        let interface = &self.interface;
        let samples = self.graph.samples(nodes).take(interface.read.wires.len());
        let got: Vec<V> = samples.map(|sample| sample.inverted_if(interface.read.is_inverted)).collect();
        let expected = state.scoreboard.take_expected(interface, &mut state.control.progress, &got);
        if !due.is_checked {
            return;
        }
        let matters = expected.is_beyond.inverted_if(true);
        let differences = got.iter().zip(&expected.bits).map(|(got, due)| got.xor(due).and(&matters));
        shift.alarms.extend(differences.map(|difference| (Fault::Digit, difference)));
        let is_last = due.beat + 1 == self.plan.timing.answer.len();
        for (number, flag) in interface.flags.iter().enumerate() {
            let level = match flag.meaning {
                Meaning::First => V::level(due.beat == 0),
                Meaning::Last => V::level(is_last),
                Meaning::Error if is_last => expected.has_error.clone(),
                Meaning::Corrected if is_last => expected.has_error.and(&matters),
                Meaning::Uncorrectable if is_last => expected.is_beyond.clone(),
                _ => continue,
            };
            shift.alarms.push((Fault::Flag(number), self.flag(number, nodes).xor(&level)));
        }
        shift.reading = Some(Reading { got, due: expected.bits, is_excused: expected.is_beyond });
    }
}

impl Interface {
    /// The most errors that a word is given: one more than are corrected, if a flag is to tell of that.
    pub fn heaviest_error(&self) -> usize {
        let cases = &self.task.job.cases;
        let is_told = self.flag(Meaning::Uncorrectable).or(self.flag(Meaning::Error)).is_some();
        cases.t + usize::from(cases.detects_one_more && is_told)
    }
}
