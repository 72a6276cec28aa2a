//! The Viterbi decoder: an add-compare-select unit, a metric and a survivor for each state.
//!
//! It finds the codeword nearest to the received word. See Lin and Costello, *Error Control Coding*, on the Viterbi
//! algorithm.

use std::collections::BTreeMap;

use super::parts::number::{self, choose, compare, sum};
use super::parts::{matcher, mux, numbered, phase};
use super::{Building, Definition, Gates, Observed, Outcome, Shift};
use crate::algebra::{Field, Symbol};
use crate::circuit::{Builder, CELLS, Cell, Circuit, Group, Logic};
use crate::code::Convolutional;
use crate::diagnostic::{Limit, Result, count, listed};
use crate::netlist::{Netlist, Signal, Wire};

pub(super) const KIND: Definition = Definition {
    gives: "message",
    corrects: None,
    outcome,
    page_result: None,
    ..Definition::decoder("viterbi", "Viterbi decoder", Gates::Convolutional(gates), meaning)
};

const CONSTRAINT_LENGTH: Limit = Limit {
    name: "Viterbi constraint length",
    most: 7,
    fix: "each further stage doubles the hardware; use shorter taps",
};

struct Decoder<'a> {
    b: Builder,
    code: &'a Convolutional,
    received: Vec<String>,
    /// Stage i is 1 once i + 1 steps are done, and so the states below 2^(i+1) can be reached.
    steps_done: Vec<String>,
    metric_width: usize,
    /// The distance from the received digits to each branch label.
    distances: BTreeMap<Vec<Symbol>, Vec<String>>,
}

fn gates(code: &Convolutional, _: &mut Building<'_>) -> Result<Circuit> {
    CONSTRAINT_LENGTH.check(code.memory + 1)?;
    CELLS.check(6 * code.states() * code.steps())?;
    let mut b = Builder::over(
        &Field::BINARY,
        &[
            "Each shift of `load` is a step of the trellis. Every state adds the branch distances to",
            "the metrics of its two predecessors, and keeps the smaller sum with that survivor.",
            "In a tie the lower-numbered predecessor wins. In `correct` the chosen survivor goes out.",
        ],
    );
    let received = numbered("r", 1..=code.taps.len()).iter().map(|name| b.input(name)).collect();
    let step = b.control("step");
    let start = b.control("start");
    let clear = b.control("clear");
    let steps_done = numbered("done", 1..=code.memory);
    let metric_width = code.n().ilog2() as usize + 1;
    let mut decoder = Decoder { b, code, received, steps_done, metric_width, distances: BTreeMap::new() };
    decoder.b.net("zero", Cell::Const(0));
    decoder.b.net("one", Cell::Const(1));
    let ties = (0..code.states()).map(|state| decoder.unit(state)).collect();
    decoder.b.circuit.buses.push(Group { name: "tie".into(), members: ties });
    decoder.b.comment("Counts the first steps, in which not every state can be reached yet.");
    decoder.b.shift_register("done", &decoder.steps_done, "one", |_, d| stage(d, &step));
    decoder.send_best(&start);
    Ok(decoder.b.scheduled([
        phase("load", code.steps()).on([step]).reads(decoder.received),
        phase("correct", code.k).first([start]).last([clear]).writes(["u"]),
    ]))
}

fn stage(d: String, enable: &str) -> Cell {
    Cell::Dff { d, init: 0, enable: Some(enable.into()), clear: Some("clear".into()) }
}

impl Decoder<'_> {
    fn metric(&self, state: usize) -> Vec<String> {
        numbered(&format!("metric_{}_", self.code.state_name(state)), 0..self.metric_width)
    }

    /// The newest digit is in stage 0.
    fn survivor(&self, state: usize) -> Vec<String> {
        numbered(&format!("survivor_{}_", self.code.state_name(state)), 0..self.code.steps())
    }

    fn distance(&mut self, label: Vec<Symbol>) -> Vec<String> {
        let b = &mut self.b;
        let received = &self.received;
        let build = |label: &Vec<Symbol>| {
            let name: String = label.iter().map(Symbol::to_string).collect();
            received.iter().zip(label).zip(1_usize..).fold(Vec::new(), |total, ((digit, &sent), terms)| {
                let differs = matcher::holds(b, digit, 1 - sent);
                sum(b, &format!("distance_{name}_{terms}"), &total, &[differs], terms.ilog2() as usize + 1)
            })
        };
        self.distances.entry(label).or_insert_with_key(build).clone()
    }

    /// Builds one state's unit and registers, and gives its tie output.
    fn unit(&mut self, state: usize) -> String {
        let code = self.code;
        let name = self.code.state_name(state);
        let ([low, high], digit) = (code.predecessors(state), state as Symbol % 2);
        self.b.comment(format!("State {name}, reached from {} and {}.", code.state_name(low), code.state_name(high)));
        let [by_low, by_high] = [low, high].map(|from| {
            let metric = self.metric(from);
            let distance = self.distance(code.branch(from, digit).1);
            sum(&mut self.b, &format!("{}_to_{name}", code.state_name(from)), &metric, &distance, self.metric_width)
        });
        let own_metric = self.metric(state);
        let own_survivor = self.survivor(state);
        let from_low = self.survivor(low);
        let from_high = self.survivor(high);
        let b = &mut self.b;
        let (is_less, differences) = compare(b, &format!("compare_{name}"), &by_high, &by_low);
        let both_reached = &self.steps_done[code.memory - 1];
        let take_high = b.gate(format!("take_high_{name}"), &is_less, both_reached);
        let equal = b.net(format!("equal_{name}"), Cell::Logic(Logic::Nor, differences));
        let tie =
            b.output(format!("tie_{name}"), Cell::Logic(Logic::And, vec![equal, both_reached.clone(), "step".into()]));
        let enable = if state < 2 {
            "step".into()
        } else {
            b.gate(format!("step_{name}"), "step", &self.steps_done[state.ilog2() as usize - 1])
        };
        let metric = choose(b, &format!("least_{name}"), &take_high, &by_high, &by_low);
        b.shift_register(&format!("metric_{name}"), &own_metric, "", |i, _| stage(metric[i].clone(), &enable));
        let mut path = vec![if digit == 1 { "one" } else { "zero" }.to_string()];
        path.extend(choose(b, &format!("path_{name}"), &take_high, &from_high[..code.steps() - 1], &from_low));
        b.shift_register(&format!("survivor_{name}"), &own_survivor, "", |i, _| stage(path[i].clone(), &enable));
        tie
    }

    /// After a zero tail the path ends in state 0; without one, in the first state of least metric.
    fn send_best(&mut self, start: &str) {
        let code = self.code;
        let mut metric = self.metric(0);
        let mut survivor = self.survivor(0);
        let candidates = if code.tail { 1 } else { code.reachable(code.steps()) };
        self.b.comment("On `start` the chosen survivor is copied, and then shifts out oldest digit first.");
        for state in 1..candidates {
            let name = format!("best_{}", code.state_name(state));
            let own_metric = self.metric(state);
            let own_survivor = self.survivor(state);
            let (is_better, _) = compare(&mut self.b, &name, &own_metric, &metric);
            survivor = choose(&mut self.b, &format!("{name}_path"), &is_better, &own_survivor, &survivor);
            if state + 1 < candidates {
                metric = choose(&mut self.b, &format!("{name}_metric"), &is_better, &own_metric, &metric);
            }
        }
        let mut waiting = "zero".to_string();
        for (i, digit) in survivor[code.tail_length()..].iter().enumerate() {
            let cell = mux(start, digit, &waiting);
            if i + 1 == code.k {
                self.b.output("u", cell);
            } else {
                let d = self.b.net(format!("next{i}"), cell);
                waiting = self.b.net(format!("out{i}"), Cell::dff(d));
            }
        }
    }
}

fn outcome(run: &Observed<'_>) -> Option<Outcome> {
    let code = run.plan.convolutional()?;
    let [metric, survivor] = [0, 1].map(|which| move |state| &run.loaded[ViterbiSignals::places(state)[which]]);
    let ends = 0..if code.tail { 1 } else { code.reachable(code.steps()) };
    let least = ends.clone().map(|state| number::value(metric(state))).min()?;
    let tied: Vec<usize> = ends.filter(|&state| number::value(metric(state)) == least).collect();
    let (&best, rivals) = tied.split_first()?;
    let path = |&state: &usize| run.notation.stages(survivor(state));
    let mut sentence = format!("{}, at metric {least} in state {}", run.gives(), code.state_name(best));
    if !rivals.is_empty() {
        let rivals = rivals.iter().map(|state| format!("{} in state {}", path(state), code.state_name(*state)));
        sentence += &format!("; it ties with {}", listed(rivals));
    }
    let outcome = run.outcome(sentence).with("metric", least);
    Some(if code.tail { outcome } else { outcome.with("ties", rivals.iter().map(path).collect::<Vec<_>>().join(" ")) })
}

fn meaning(shift: &mut Shift<'_>) -> Option<String> {
    Some(match shift.phase() {
        "idle" => "the word is done".into(),
        "load" => format!("the least distance of a path to state 0 in {}", count(shift.step.shift, "step")),
        _ => "the chosen survivor goes out".into(),
    })
}

/// Where the tables and pictures find the signals of a decoder that was built here.
pub(crate) struct ViterbiSignals<'a>(pub &'a Netlist);

impl<'a> ViterbiSignals<'a> {
    /// The places of a state's metric and survivor among the registers.
    fn places(state: usize) -> [usize; 2] {
        [2 * state, 2 * state + 1]
    }

    /// A state's metric and survivor.
    pub fn unit(&self, state: usize) -> [&'a Signal; 2] {
        Self::places(state).map(|place| &self.0.registers[place])
    }

    /// A digit for each state, which is 1 while its two paths tie.
    pub fn ties(&self) -> &'a Signal {
        &self.0.outputs[0]
    }

    /// The control that is on while received digits come, and the one that clears the decoder.
    pub fn step_and_clear(&self) -> [Wire; 2] {
        [self.0.schedule[0].on[0], self.0.schedule[1].last[0]]
    }
}
