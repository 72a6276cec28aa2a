//! Says what a design is: of the guesses that `identify` makes, the one that is proved with the fewest oddities.

use std::ops::ControlFlow;

use super::Options;
use super::budget::Budget;
use super::decide::Decision;
use super::design::Design;
use super::finding::{Finding, Verdict};
use super::identify::{Guess, attempt, guesses};
use super::infer::hints::{DATA, SEED, is_named_control};
use super::interface::{Interface, Signal};
use super::judge::Judge;
use crate::code::Code;
use crate::diagnostic::{count, shell_words};
use crate::netlist::{self, Netlist, Wire};
use crate::spec::{Answer, Role, Rule, Spec, Target};

/// What `identify` finds.
#[derive(Clone, Debug)]
pub(crate) enum Identity {
    Proved {
        spec: Box<Spec>,
        /// The flags under which `check` proves it.
        arguments: Vec<String>,
        finding: Box<Finding>,
    },
    /// With what was found out all the same.
    Unknown(String),
}

pub(crate) fn identify(netlist: &Netlist, options: &Options) -> Identity {
    /// Guesses that are tried after a proof with an oddity, in case another has fewer.
    const FURTHER_GUESSES: usize = 8;
    let design = Design::new(netlist);
    let budget = Budget::new(options);
    let mut best: Option<(usize, Identity)> = None;
    let mut nearest = None;
    let mut further = 0;
    guesses(&design, options, None, &budget, |guess| {
        match try_guess(&design, guess, options, &budget) {
            Trial::Proved { oddities, identity } if best.as_ref().is_none_or(|(fewest, _)| oddities < *fewest) => {
                best = Some((oddities, identity));
            }
            Trial::Unproved(text) => {
                nearest = Some(text);
                return ControlFlow::Break(());
            }
            Trial::Near(text) => _ = nearest.get_or_insert(text),
            _ => {}
        }
        further += usize::from(best.is_some());
        let is_settled = best.as_ref().is_some_and(|(oddities, _)| *oddities == 0) || further > FURTHER_GUESSES;
        if is_settled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let flops = count(netlist.flops().len(), "flip-flop");
    let nothing = || {
        format!(
            "It has {flops}, and what it gives for single ones fits no encoder, decoder, CRC, LFSR or scrambler that \
             could be proved."
        )
    };
    best.map_or_else(|| Identity::Unknown(nearest.unwrap_or_else(nothing)), |(_, identity)| identity)
}

enum Trial {
    Proved {
        oddities: usize,
        identity: Identity,
    },
    /// It passes every test.
    Unproved(String),
    Near(String),
    Far,
}

fn try_guess(design: &Design<'_>, guess: &Guess, options: &Options, budget: &Budget) -> Trial {
    let mut trial = Trial::Far;
    for reset_between in [false, true] {
        let options = Options { reset_between, ..options.clone() };
        let Some((spec, decision)) = attempt(design, &guess.claim, &options, budget) else { break };
        let mut arguments = guess.claim.arguments();
        let flags = shell_words(&arguments);
        let what = spec.describe();
        match &decision {
            Decision::Proved(proof) if is_whole(design, &spec, &proof.refined.interface) => {
                let oddities = oddities(design, &proof.refined.interface) + usize::from(reset_between);
                let claim = format!("as {what}");
                let judge =
                    Judge { design, spec: Some(&spec), notation: &spec.notation, claim, options: &options, budget };
                let finding = Box::new(judge.finding(decision));
                if finding.verdict == Verdict::Proved {
                    arguments.extend(reset_between.then(|| "--reset-between".into()));
                    let oddities = oddities + finding.doubts().count();
                    let identity = Identity::Proved { spec: Box::new(spec), arguments, finding };
                    return Trial::Proved { oddities, identity };
                }
            }
            Decision::Open { .. } => {
                let text =
                    format!("In every test it is {what}, but no proof was found. `check` tries that with {flags}.");
                return Trial::Unproved(text);
            }
            Decision::Refuted(_) => {
                let text = format!("It is nearly {what}, but not always. `check` shows where it fails, with {flags}.");
                trial = Trial::Near(text);
                continue;
            }
            Decision::Unmatched(unmatched)
                if guess.is_recovered && unmatched.closest.first().is_some_and(|it| it.score > 0.9) =>
            {
                trial = Trial::Near(format!("It comes close to {what}. `check` shows where it differs, with {flags}."));
            }
            _ => {}
        }
        break;
    }
    trial
}

/// Signs that a design is being put to a use that it was not made for: an input that is held still or is taken for a
/// reset, and a parity that takes further shifts to form.
fn oddities(design: &Design<'_>, interface: &Interface) -> usize {
    let is_flushed =
        interface.task.job.answer == Some(Answer::Parity) && interface.latency > 1 && !interface.is_parallel();
    held_inputs(design, interface).len() + design.taken_for_resets(interface).len() + usize::from(is_flushed)
}

/// The inputs that could affect the answer, and never change.
fn held_inputs<'a>(design: &Design<'a>, interface: &Interface) -> Vec<&'a netlist::Signal> {
    let is_live = design.affecting(&interface.read.sampled);
    let is_held = |wire: &Wire| is_live[wire.index()] && interface.drives[wire.index()].signal == Signal::Zero;
    design.netlist.inputs.iter().filter(|input| input.wires.iter().any(is_held)).collect()
}

/// Whether a job is so slight that some corner of nearly any design does it: passing a digit on, adding a few up,
/// or going round a ring as a counter does.
fn is_trivial(spec: &Spec, interface: &Interface, flops: usize) -> bool {
    if let (Target::Sequence { g, .. }, Role::Lfsr) = (&spec.target, spec.role) {
        let stages = g.degree();
        return flops > stages && g.period().is_some_and(|period| period <= stages as u128 + 1);
    }
    let Some(code) = spec.code().filter(|code| code.linear().is_some()) else { return false };
    let (n, k) = code.size();
    let is_copy = matches!(code, Code::Cyclic(code) if code.g.weight() == 2 && code.g.degree() > 1);
    let is_lost = flops > 2 * n && (k == 1 || n == k + 1 && n < 8);
    let detects_nothing = code.linear().is_some_and(|code| code.distance().most == 1);
    matches!(interface.task.job.rule, Rule::Block)
        && (detects_nothing || n < 3 || k == 1 && n > 9 || is_copy || is_lost)
}

/// Whether a proof says what the design is, and not what is left of it with some of its inputs held still. Any
/// feedback register is an LFSR while no data comes in, and any divider has some matrix for one polynomial on its port.
fn is_whole(design: &Design<'_>, spec: &Spec, interface: &Interface) -> bool {
    let netlist = design.netlist;
    let is_live = design.affecting(&interface.read.sampled);
    let mut held = held_inputs(design, interface).into_iter();
    if is_trivial(spec, interface, netlist.flops().len()) {
        return false;
    }
    if spec.role != Role::Lfsr {
        return !matches!(spec.code(), Some(Code::Block(_))) || !held.any(|input| input.wires.len() > 2);
    }
    let is_data = |name: &str| DATA.is_in(name) && !SEED.is_in(name) && !is_named_control(name);
    let apart = netlist.inputs.iter().flat_map(|input| &input.wires).filter(|wire| !is_live[wire.index()]);
    let is_affected = design.affected_by(&apart.copied().collect::<Vec<Wire>>());
    let has_other_job =
        netlist.outputs.iter().any(|output| output.wires.len() > 1 && is_affected[output.wires[0].index()]);
    !has_other_job && !held.any(|input| is_data(&input.name))
}
