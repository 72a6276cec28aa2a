//! An encoder's state table, found by clocking its gates once from every state with each digit.

use serde::Serialize;

use crate::algebra::Symbol;
use crate::code::{Code, Convolutional};
use crate::diagnostic::{Diagnostic, Limit, Notes, Result, count};
use crate::kinds::{Kind, Plan};
use crate::netlist::{Netlist, Wire};
use crate::sim::Engine;
use crate::simulation::Simulation;

const STAGES: Limit = Limit {
    name: "trellis stage count",
    most: 8,
    fix: "each stage doubles the states; use shorter taps, or draw the circuit without --diagram",
};
const WIRES: Limit =
    Limit { name: "trellis circuit size", most: 20_000, fix: "the limit counts wires; draw the encoder alone" };
const SENT: Limit =
    Limit { name: "branch length", most: 32, fix: "the limit counts outputs; use a code of higher rate" };

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Branch {
    pub from: usize,
    pub digit: Symbol,
    pub to: usize,
    /// In the order that they travel.
    pub sent: String,
}

/// A state is the flip-flops as a number, with the register's first stage as its lowest bit.
pub(crate) struct Machine {
    /// Two for each state, in order.
    pub branches: Vec<Branch>,
    /// The name and the digits of each state, which are the same once the alphabet runs out.
    pub names: Vec<[String; 2]>,
    pub start: usize,
    /// The encoder's flip-flops and its input. A decoder has neither.
    pub stages: Vec<Wire>,
    pub input: Option<Wire>,
}

impl Machine {
    /// Of a convolutional kind, or of a file that holds an encoder.
    pub fn of(simulation: &Simulation) -> Result<Self> {
        match (&simulation.plan, simulation.trellis()) {
            (_, Some(code)) => {
                let plan = Plan::Coder { kind: Kind::ConvEncoder, code: Code::Convolutional(code.clone()), t: 0 };
                let encoder = Simulation::generated(plan, simulation.notation.clone(), &mut Notes::new())?;
                Ok(Self { stages: Vec::new(), input: None, ..Self::clocked(&encoder.netlist)? })
            }
            (Some(plan), _) if plan.convolutional().is_none() => {
                Err(Diagnostic::error(format!("--diagram is for convolutional codes, and `{}` has none", plan.kind()))
                    .help("use `conv-encoder` or `viterbi` with --taps, or leave --diagram out"))
            }
            _ => Self::clocked(&simulation.netlist),
        }
    }

    fn clocked(netlist: &Netlist) -> Result<Self> {
        let input = message_input(netlist)?;
        STAGES.check(netlist.flops().len())?;
        WIRES.check(netlist.wire_count())?;
        let mut stages: Vec<Wire> = Vec::new();
        let declared = netlist.registers.iter().flat_map(|register| register.wires.iter().copied());
        for wire in declared.chain(netlist.flops().iter().map(|flop| flop.q)) {
            stages.extend((!stages.contains(&wire)).then_some(wire));
        }
        let phase = netlist.schedule.iter().find(|phase| !phase.reads.is_empty());
        let outputs: Vec<Wire> = match phase.filter(|phase| !phase.writes.is_empty()) {
            Some(phase) => phase.writes.iter().map(|&net| netlist.bits(net)[0]).collect(),
            None => netlist.outputs.iter().flat_map(|output| output.wires.iter().rev().copied()).collect(),
        };
        SENT.check(outputs.len())?;
        let mut engine = Engine::new(netlist);
        let flop = |wire: &Wire| wire.index() - netlist.input_count();
        let number = |state: &[bool]| stages.iter().rev().fold(0, |n, wire| n << 1 | usize::from(state[flop(wire)]));
        let (start, mut inputs) = (number(&engine.state), vec![false; netlist.input_count()]);
        phase.iter().flat_map(|phase| &phase.on).for_each(|control| inputs[control.index()] = true);
        let branch = |i: usize| {
            let (from, digit) = (i / 2, i as Symbol % 2);
            stages.iter().enumerate().for_each(|(bit, wire)| engine.state[flop(wire)] = from >> bit & 1 == 1);
            inputs[input.index()] = digit == 1;
            let settled = engine.shift(&inputs);
            let sent = outputs.iter().map(|&wire| settled.symbol(&[wire]).to_string()).collect();
            Branch { from, digit, to: number(&engine.state), sent }
        };
        let branches = (0..2 << stages.len()).map(branch).collect();
        let register = Convolutional { taps: Vec::new(), memory: stages.len(), tail: false, k: 0 };
        let names = (0..register.states()).map(|state| [register.state_name(state), register.state_digits(state)]);
        Ok(Self { branches, names: names.collect(), start, stages, input: Some(input) })
    }

    pub fn states(&self) -> usize {
        self.names.len()
    }

    pub fn branch(&self, state: usize, digit: Symbol) -> &Branch {
        &self.branches[2 * state + digit as usize]
    }

    /// `a 00`, as the tables have it.
    pub fn label(&self, state: usize) -> String {
        match &self.names[state] {
            [name, digits] if name == digits => name.clone(),
            both => both.join(" "),
        }
    }
}

/// A circuit has one trellis only if it takes one bit in a shift, under controls that never change.
fn message_input(netlist: &Netlist) -> Result<Wire> {
    let phases = || netlist.schedule.iter().filter(|phase| phase.shifts > 0);
    let mut inputs: Vec<Wire> = match &netlist.schedule[..] {
        [] => netlist.inputs.iter().flat_map(|input| input.wires.clone()).collect(),
        _ => phases().flat_map(|phase| &phase.reads).flat_map(|&net| netlist.bits(net)).copied().collect(),
    };
    inputs.sort();
    inputs.dedup();
    let cause = match inputs[..] {
        _ if netlist.flops().is_empty() => "it has no flip-flops".into(),
        _ if phases().zip(phases().skip(1)).any(|(a, b)| a.on != b.on) => "its controls change with the phase".into(),
        [input] => return Ok(input),
        _ => format!("it takes {} in a shift", count(inputs.len(), "input bit")),
    };
    Err(Diagnostic::error(format!("the circuit is no convolutional encoder of rate 1/n: {cause}"))
        .at(netlist.circuit().place.clone())
        .help("--diagram needs one input, or a schedule that reads one; or name the code: conv-encoder --taps 111,101"))
}
