//! The Viterbi decoder: an add-compare-select unit, a metric and a survivor for each state.
//!
//! It finds the codeword nearest to the received word. See Lin and Costello, *Error Control Coding*, on the Viterbi
//! algorithm.
//!
//! With soft decisions a digit is as far from 0 as its level, and as far from 1 as its level is from the highest.

mod gates;

use super::parts::number;
use super::{Definition, Gates, Observed, Outcome, Shift};
use crate::code::Convolutional;
use crate::diagnostic::{count, listed};
use crate::netlist::{Netlist, Signal, Wire};

pub(super) const KIND: Definition = Definition {
    gives: "message",
    corrects: None,
    outcome,
    page_result: None,
    ..Definition::decoder("viterbi", "Viterbi decoder", Gates::Convolutional(gates::build), meaning)
};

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

    /// The wires that say, during a step, which of a state's incoming branches it keeps. The lowest bit is first.
    pub fn choice(&self, code: &Convolutional, state: usize) -> Vec<Wire> {
        let names = gates::choice_names(code, state).into_iter();
        names.filter_map(|name| self.0.find(&name)).map(|net| self.0.bits(net)[0]).collect()
    }

    /// The control that is on while received digits come, and the one that clears the decoder.
    pub fn step_and_clear(&self) -> [Wire; 2] {
        [self.0.schedule[0].on[0], self.0.schedule[self.0.schedule.len() - 1].last[0]]
    }
}
