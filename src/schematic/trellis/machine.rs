//! An encoder's state table, found by clocking its gates once from every state with each input.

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
const INPUTS: Limit = Limit {
    name: "trellis input count",
    most: 3,
    fix: "each input doubles the branches; draw the circuit without --diagram",
};
const SENT: Limit =
    Limit { name: "branch length", most: 32, fix: "the limit counts outputs; use a code of higher rate" };

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Branch {
    pub from: usize,
    /// The message digits of a step as a number, the first highest.
    pub digit: Symbol,
    pub to: usize,
    /// In the order that they travel.
    pub sent: String,
    /// Whether the tail may take it.
    pub ends: bool,
}

/// A state is the flip-flops as a number, with the register's first stage as its lowest bit.
pub(crate) struct Machine {
    /// By state, and then by message digits.
    pub branches: Vec<Branch>,
    /// The name and the digits of each state, which are the same once the alphabet runs out.
    pub names: Vec<[String; 2]>,
    pub start: usize,
    /// The message digits of a step.
    pub inputs: usize,
    /// For each step of the puncturing period, which outputs are sent.
    pub kept: Vec<Vec<bool>>,
    /// The encoder's flip-flops, and the wires of the digits that it encodes, the last first. A decoder has neither.
    pub stages: Vec<Wire>,
    pub message: Vec<Wire>,
}

impl Machine {
    /// Of a convolutional kind, or of a file that holds an encoder.
    pub fn of(simulation: &Simulation) -> Result<Self> {
        match (&simulation.plan, simulation.trellis()) {
            (_, Some(code)) => {
                let plan = Plan::Coder { kind: Kind::ConvEncoder, code: Code::Convolutional(code.clone()), t: 0 };
                let encoder = Simulation::generated(plan, simulation.notation.clone(), &mut Notes::new())?;
                Ok(Self { stages: Vec::new(), message: Vec::new(), ..Self::clocked(&encoder.netlist, Some(code))? })
            }
            (Some(plan), _) if plan.convolutional().is_none() => {
                Err(Diagnostic::error(format!("--diagram is for convolutional codes, and `{}` has none", plan.kind()))
                    .help("use `conv-encoder` or `viterbi` with --taps, or leave --diagram out"))
            }
            (plan, _) => Self::clocked(&simulation.netlist, plan.as_ref().and_then(Plan::convolutional)),
        }
    }

    /// `code` is what the netlist was generated from, if it was.
    fn clocked(netlist: &Netlist, code: Option<&Convolutional>) -> Result<Self> {
        let mut message = message_inputs(netlist, code.is_some())?;
        INPUTS.check(message.len())?;
        let fan = 1 << message.len();
        STAGES.check(netlist.flops().len())?;
        WIRES.check(netlist.wire_count())?;
        let mut stages: Vec<Wire> = Vec::new();
        let declared = netlist.registers.iter().flat_map(|register| register.wires.iter().copied());
        for wire in declared.chain(netlist.flops().iter().map(|flop| flop.q)) {
            stages.extend((!stages.contains(&wire)).then_some(wire));
        }
        let phase = netlist.schedule.iter().find(|phase| !phase.reads.is_empty());
        let outputs: Vec<Wire> = match phase.filter(|phase| !phase.writes.is_empty() && code.is_none()) {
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
            let (from, digit) = (i / fan, (i % fan) as Symbol);
            stages.iter().enumerate().for_each(|(bit, wire)| engine.state[flop(wire)] = from >> bit & 1 == 1);
            message.iter().enumerate().for_each(|(bit, wire)| inputs[wire.index()] = digit >> bit & 1 == 1);
            let settled = engine.shift(&inputs);
            let sent = outputs.iter().map(|&wire| settled.symbol(&[wire]).to_string()).collect();
            let to = number(&engine.state);
            let is_recursive = code.is_some_and(|code| code.feedback.is_some());
            Branch { from, digit, to, sent, ends: if is_recursive { to % 2 == 0 } else { digit == 0 } }
        };
        let branches = (0..fan << stages.len()).map(branch).collect();
        let memory = stages.len();
        let names =
            (0..1 << memory).map(|state| [Convolutional::name_among(memory, state), format!("{state:0memory$b}")]);
        if let Some(net) = netlist.find("u").filter(|_| code.is_some()) {
            // A recursive encoder's tail is digits of its own.
            message = netlist.bits(net).to_vec();
        }
        let kept = code.map_or(vec![vec![true; outputs.len()]], |code| code.sent.clone());
        Ok(Self { branches, names: names.collect(), start, inputs: message.len(), kept, stages, message })
    }

    pub fn states(&self) -> usize {
        self.names.len()
    }

    /// The branches that leave each state.
    pub fn fan(&self) -> usize {
        1 << self.inputs
    }

    pub fn leaving(&self, state: usize) -> &[Branch] {
        &self.branches[self.fan() * state..][..self.fan()]
    }

    pub fn branch(&self, state: usize, digit: Symbol) -> &Branch {
        &self.leaving(state)[digit as usize]
    }

    /// The message digits that take a branch.
    pub fn taken(&self, branch: &Branch) -> String {
        format!("{:01$b}", branch.digit, self.inputs)
    }

    /// What a branch sends in a step, counted from 1. A punctured digit is `-`.
    pub fn sent(&self, branch: &Branch, step: usize) -> String {
        let kept = &self.kept[(step - 1) % self.kept.len()];
        branch.sent.chars().zip(kept).map(|(digit, &is_kept)| if is_kept { digit } else { '-' }).collect()
    }

    /// `a 00`, as the tables have it.
    pub fn label(&self, state: usize) -> String {
        match &self.names[state] {
            [name, digits] if name == digits => name.clone(),
            both => both.join(" "),
        }
    }
}

/// The wires of a step's message digits, the last first.
///
/// A circuit from a file has one trellis only if it reads the same inputs in each shift, under controls that never change.
fn message_inputs(netlist: &Netlist, is_generated: bool) -> Result<Vec<Wire>> {
    let phases = || netlist.schedule.iter().filter(|phase| phase.shifts > 0);
    let reads = || phases().map(|phase| &phase.reads).filter(|reads| !reads.is_empty());
    let inputs: Vec<Wire> = match &netlist.schedule[..] {
        [] => netlist.inputs.iter().flat_map(|input| input.wires.clone()).collect(),
        _ => reads().next().into_iter().flatten().rev().flat_map(|&net| netlist.bits(net)).copied().collect(),
    };
    let is_one_step = netlist.circuit().field.is_binary() && (inputs.len() == 1 || reads().next().is_some());
    let cause = match () {
        () if is_generated => return Ok(inputs),
        () if netlist.flops().is_empty() => "it has no flip-flops".into(),
        () if phases().zip(phases().skip(1)).any(|(a, b)| a.on != b.on) => "its controls change with the phase".into(),
        () if reads().zip(reads().skip(1)).any(|(a, b)| a != b) => "its inputs change with the phase".into(),
        () if is_one_step => return Ok(inputs),
        () => format!("it takes {} in a shift", count(inputs.len(), "input bit")),
    };
    Err(Diagnostic::error(format!("the circuit is no convolutional encoder of rate 1/n: {cause}"))
        .at(netlist.circuit().place.clone())
        .help("--diagram needs one input, or a schedule that reads one; or name the code: conv-encoder --taps 111,101"))
}
