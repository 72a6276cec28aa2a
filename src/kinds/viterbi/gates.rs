//! The Viterbi decoder's units and registers.

use std::collections::BTreeMap;

use crate::algebra::{Field, Symbol};
use crate::circuit::{Builder, CELLS, Cell, Circuit, Group, Logic};
use crate::code::{Convolutional, Transition};
use crate::diagnostic::{Limit, Result, listed};
use crate::kinds::Building;
use crate::kinds::parts::number::{choose, compare, sum};
use crate::kinds::parts::{matcher, mux, numbered, phase, stepwise};

const CONSTRAINT_LENGTH: Limit = Limit {
    name: "Viterbi constraint length",
    most: 7,
    fix: "each further stage doubles the hardware; use shorter taps",
};

struct Decoder<'a> {
    b: Builder,
    code: &'a Convolutional,
    /// The bits of each output's level, lowest first.
    received: Vec<Vec<String>>,
    /// Stage i is 1 once i + 1 steps are done, and so the digits of that age may be 1.
    steps_done: Vec<String>,
    metric_width: usize,
    /// The distance from the received digits to each branch label.
    distances: BTreeMap<Vec<Symbol>, Vec<String>>,
}

/// The best so far of the paths into a state.
struct Path {
    metric: Vec<String>,
    /// The message digits of its last step, and those before them.
    digits: Vec<String>,
    earlier: Vec<String>,
    /// Which of the incoming branches it takes, lowest bit first.
    choice: Vec<String>,
    /// Whether another was as good.
    tie: Option<String>,
}

pub(super) fn build(code: &Convolutional, _: &mut Building<'_>) -> Result<Circuit> {
    CONSTRAINT_LENGTH.check(code.memory + 1)?;
    let branches = code.states() << code.inputs();
    CELLS.check(3 * branches * code.steps() * code.inputs())?;
    let mut b = Builder::over(
        &Field::BINARY,
        &[
            "Each shift of `load` is a step of the trellis. Every state adds the branch distances to",
            "the metrics of its two predecessors, and keeps the smaller sum with that survivor.",
            "In a tie the lower-numbered predecessor wins. In `correct` the chosen survivor goes out.",
        ],
    );
    let ports = numbered("r", 1..=code.taps.len());
    let received = ports.iter().map(|port| level_input(&mut b, port, code.level_bits)).collect();
    let step = b.control("step");
    let start = b.control("start");
    let clear = b.control("clear");
    let dropped = |step| numbered("dropped", (1..=ports.len()).filter(move |output| !code.sent_in(step)[output - 1]));
    // A short register is already full of the tail's zeros while a longer one still empties.
    let is_flushed = |step: usize, input: usize| step >= code.message_steps() + code.lengths[input - 1];
    let flushed = |step| numbered("flushed", (1..=code.inputs()).filter(move |&input| is_flushed(step, input)));
    let mut schedule = stepwise(code, |at| {
        let sent = ports.iter().zip(code.sent_in(at)).filter(|(_, is_sent)| **is_sent).map(|(port, _)| port);
        phase("load", 0).on([vec![step.clone()], dropped(at), flushed(at)].concat()).reads(sent)
    });
    for control in schedule.iter().flat_map(|phase| &phase.on) {
        if !b.has(control) {
            b.control(control);
        }
    }
    let steps_done = numbered("done", 1..=code.longest());
    let metric_width = (code.n() * code.top_level() as usize).ilog2() as usize + 1;
    let mut decoder = Decoder { b, code, received, steps_done, metric_width, distances: BTreeMap::new() };
    decoder.b.net("zero", Cell::Const(0));
    decoder.b.net("one", Cell::Const(1));
    let ties = (0..code.states()).map(|state| decoder.unit(state)).collect();
    decoder.b.circuit.buses.push(Group { name: "tie".into(), members: ties });
    if code.inputs() > 1 {
        let members = (0..code.states()).flat_map(|state| choice_names(code, state)).collect();
        decoder.b.circuit.buses.push(Group { name: "choice".into(), members });
    }
    decoder.b.comment("Counts the first steps, in which not every state can be reached yet.");
    decoder.b.shift_register("done", &decoder.steps_done, "one", |_, d| stage(d, &step));
    decoder.send_best(&start);
    schedule.push(phase("correct", code.k).first([start]).last([clear]).writes(["u"]));
    Ok(decoder.b.scheduled(schedule))
}

/// Declares the input for one output of the code: a bit, or a bus of them.
fn level_input(b: &mut Builder, port: &str, bits: usize) -> Vec<String> {
    if bits == 1 {
        return vec![b.input(port)];
    }
    let members: Vec<String> = numbered(&format!("{port}_"), 0..bits).iter().map(|name| b.input(name)).collect();
    b.circuit.buses.push(Group { name: port.into(), members: members.clone() });
    members
}

pub(super) fn choice_names(code: &Convolutional, state: usize) -> Vec<String> {
    let name = code.state_name(state);
    if code.inputs() == 1 {
        vec![format!("take_high_{name}")]
    } else {
        numbered(&format!("choice_{name}_"), 0..code.inputs())
    }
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
        numbered(&format!("survivor_{}_", self.code.state_name(state)), 0..self.code.steps() * self.code.inputs())
    }

    fn distance(&mut self, label: Vec<Symbol>) -> Vec<String> {
        let b = &mut self.b;
        let received = &self.received;
        let top = self.code.top_level() as usize;
        let build = |label: &Vec<Symbol>| {
            let name: String = label.iter().map(Symbol::to_string).collect();
            received.iter().zip(label).zip(1_usize..).fold(Vec::new(), |total, ((level, &sent), terms)| {
                let mut away: Vec<String> = level.iter().map(|bit| matcher::holds(b, bit, 1 - sent)).collect();
                let dropped = format!("dropped{terms}");
                if b.has(&dropped) {
                    let is_sent = matcher::holds(b, &dropped, 0);
                    away.iter_mut().for_each(|bit| *bit = b.gate(format!("counted_{name}_{bit}"), bit, &is_sent));
                }
                sum(b, &format!("distance_{name}_{terms}"), &total, &away, (terms * top).ilog2() as usize + 1)
            })
        };
        self.distances.entry(label).or_insert_with_key(build).clone()
    }

    /// The survivor of the state that a branch leaves, made one step longer.
    fn extended(&mut self, branch: &Transition, name: &str) -> Path {
        let inputs = self.code.inputs();
        let metric = self.metric(branch.from);
        let distance = self.distance(branch.sent.clone());
        let mut earlier = self.survivor(branch.from);
        earlier.truncate(earlier.len() - inputs);
        Path {
            metric: sum(&mut self.b, name, &metric, &distance, self.metric_width),
            digits: (0..inputs).map(|bit| if branch.digits >> bit & 1 == 1 { "one" } else { "zero" }.into()).collect(),
            earlier,
            choice: Vec::new(),
            tie: None,
        }
    }

    /// Whether the digit that leaves an input's register may be 1: it is a digit of the message.
    fn may_be_one(&mut self, input: usize) -> String {
        let is_reached = self.code.lengths[input].checked_sub(1).map_or("one".into(), |i| self.steps_done[i].clone());
        let flushed = format!("flushed{}", input + 1);
        let name = format!("open{}", input + 1);
        match () {
            () if !self.b.has(&flushed) => is_reached,
            () if self.b.has(&name) => name,
            () => {
                let is_open = matcher::holds(&mut self.b, &flushed, 0);
                self.b.gate(name, &is_reached, &is_open)
            }
        }
    }

    /// For two paths that differ in the digit leaving one register: the net that picks the higher, and the gate of a tie.
    fn compare(&mut self, name: &str, low: &Path, high: &Path, may_be_one: &str) -> (String, Cell) {
        let b = &mut self.b;
        let (is_less, differences) = compare(b, &format!("compare_{name}"), &high.metric, &low.metric);
        let take_high = b.gate(format!("take_high_{name}"), &is_less, may_be_one);
        let equal = b.net(format!("equal_{name}"), Cell::Logic(Logic::Nor, differences));
        let tie = Cell::Logic(Logic::And, vec![equal, may_be_one.into(), "step".into()]);
        let Some((of_high, of_low)) = high.tie.as_ref().zip(low.tie.as_ref()) else { return (take_high, tie) };
        let ties =
            vec![b.net(format!("even_{name}"), tie), b.net(format!("tied_{name}"), mux(&take_high, of_high, of_low))];
        (take_high, Cell::Logic(Logic::Or, ties))
    }

    /// The better of two paths, but for its earlier digits. The net that picks it is the next bit of its choice.
    fn select(&mut self, name: &str, take_high: &str, low: &Path, high: &Path) -> Path {
        let b = &mut self.b;
        let mut either = |part: &str, high: &[String], low: &[String]| {
            if high == low { low.to_vec() } else { choose(b, &format!("{part}_{name}"), take_high, high, low) }
        };
        Path {
            metric: either("least", &high.metric, &low.metric),
            digits: either("digit", &high.digits, &low.digits),
            earlier: Vec::new(),
            choice: [either("way", &high.choice, &low.choice), vec![take_high.into()]].concat(),
            tie: Some(format!("tie_{name}")),
        }
    }

    /// Builds one state's unit and registers, and gives its tie output. The paths meet in pairs, a round for each input.
    fn unit(&mut self, state: usize) -> String {
        let code = self.code;
        let name = code.state_name(state);
        let incoming = code.incoming(state);
        let sources = incoming.iter().map(|branch| code.state_name(branch.from));
        self.b.comment(format!("State {name}, reached from {}.", listed(sources)));
        let extend = |branch: &Transition| {
            let by = if code.inputs() == 1 { String::new() } else { format!("_by{}", branch.digits) };
            self.extended(branch, &format!("{}_to_{name}{by}", code.state_name(branch.from)))
        };
        let mut paths: Vec<Path> = incoming.iter().map(extend).collect();
        let mut inputs: Vec<usize> = code.leaving().map(|(_, input)| input).collect();
        let last = inputs.pop().unwrap_or(0);
        for (round, input) in inputs.into_iter().enumerate() {
            let may_be_one = self.may_be_one(input);
            let meet = |(i, [low, high]): (usize, &[Path; 2])| {
                let name = format!("{name}_round{round}_{i}");
                let (take_high, tie) = self.compare(&name, low, high, &may_be_one);
                self.b.net(format!("tie_{name}"), tie);
                let earlier = choose(&mut self.b, &format!("path_{name}"), &take_high, &high.earlier, &low.earlier);
                Path { earlier, ..self.select(&name, &take_high, low, high) }
            };
            paths = paths.as_chunks().0.iter().enumerate().map(meet).collect();
        }
        let [low, high] = [&paths[0], &paths[1]];
        let may_be_one = self.may_be_one(last);
        let (take_high, tie) = self.compare(&name, low, high, &may_be_one);
        let tie = self.b.output(format!("tie_{name}"), tie);
        let enable = match code.steps_to(state) {
            0 | 1 => "step".into(),
            steps => self.b.gate(format!("step_{name}"), "step", &self.steps_done[steps - 2]),
        };
        let best = self.select(&name, &take_high, low, high);
        let own_metric = self.metric(state);
        let own_survivor = self.survivor(state);
        let b = &mut self.b;
        b.shift_register(&format!("metric_{name}"), &own_metric, "", |i, _| stage(best.metric[i].clone(), &enable));
        let path = [best.digits, choose(b, &format!("path_{name}"), &take_high, &high.earlier, &low.earlier)].concat();
        b.shift_register(&format!("survivor_{name}"), &own_survivor, "", |i, _| stage(path[i].clone(), &enable));
        if code.inputs() > 1 {
            for (name, bit) in choice_names(code, state).into_iter().zip(best.choice) {
                b.output(name, Cell::Buf(bit));
            }
        }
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
        for (i, digit) in survivor[code.tail_length() * code.inputs()..].iter().enumerate() {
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
