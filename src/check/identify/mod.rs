//! Says what a design is, with no role and no code given.
//!
//! `observe` feeds the design single ones and records what comes out. From that, `serial` and `parallel` guess claims:
//! a role, with a g(X), a matrix, taps or a CRC's parameters. A guess counts only once it is proved, as any check is.

mod crc;
mod matrix;
mod observe;
mod parallel;
mod recover;
mod serial;

use std::ops::ControlFlow;

use super::Options;
use super::budget::Budget;
use super::decide::{Decision, decide_within};
use super::design::Design;
use super::finding::{Finding, Verdict};
use super::infer::hints::{DATA, SEED, is_named_control};
use super::interface::{Interface, Signal};
use super::judge::Judge;
use crate::algebra::{Notation, Poly};
use crate::code::{Code, Naming};
use crate::diagnostic::{Notes, count, shell_words};
use crate::netlist::{self, Netlist, Wire};
use crate::spec::{Answer, Claim, Role, Rule, Spec, Target};
use observe::{Feeding, Lab};

/// Work for the wirings of one guess.
const SEARCH_WORK: u64 = 40_000_000;

#[derive(Clone, Debug)]
pub(super) struct Guess {
    pub claim: Claim,
    /// Whether its code was read off the design, and not only tried because the sizes fit.
    pub is_recovered: bool,
}

impl Guess {
    fn new(role: Role, naming: Naming) -> Self {
        Self { claim: Claim::new(role, naming), is_recovered: true }
    }

    fn polynomial(role: Role, g: &Poly, n: Option<usize>) -> Self {
        Self::new(role, Naming { g: Some(Notation::default().poly(g)), n, ..Naming::default() })
    }

    fn named(role: Role, name: String) -> Self {
        Self { is_recovered: false, ..Self::new(role, Naming { code: Some(name), ..Naming::default() }) }
    }
}

/// Shows each guess to `visit`, the likeliest first and none twice, until that is satisfied.
pub(super) fn guesses<T>(
    design: &Design<'_>,
    options: &Options,
    roles: Option<&[Role]>,
    budget: &Budget,
    mut visit: impl FnMut(&Guess) -> ControlFlow<T>,
) -> Option<T> {
    let is_wanted = |role: Role| roles.is_none_or(|roles| roles.contains(&role));
    let lab = Lab::new(design, options, budget);
    let mut seen = Vec::new();
    let feedings = [Feeding::Stream, Feeding::Nothing, Feeding::Whole];
    let is_of_use = |feeding: &Feeding| match feeding {
        Feeding::Stream => design.has_storage() && roles != Some(&[Role::Lfsr]),
        Feeding::Whole => {
            [Role::Encoder, Role::Decoder, Role::Syndrome, Role::Crc, Role::Detector].into_iter().any(is_wanted)
        }
        Feeding::Nothing => design.has_storage() && is_wanted(Role::Lfsr),
    };
    for feeding in feedings.into_iter().filter(is_of_use) {
        let share = budget.all_but_part(3);
        for interface in lab.wirings(feeding).into_iter().take_while(|_| !share.is_spent()) {
            let found = match feeding {
                Feeding::Stream => serial::guesses(&lab, &interface),
                Feeding::Whole => {
                    parallel::guesses(&lab, &interface, is_wanted(Role::Decoder) || is_wanted(Role::Detector))
                }
                Feeding::Nothing => serial::sequences(&lab, &interface),
            };
            for guess in found.iter().filter(|guess| is_wanted(guess.claim.role)).take_while(|_| !share.is_spent()) {
                let arguments = guess.claim.arguments();
                if !seen.contains(&arguments) {
                    seen.push(arguments);
                    if let ControlFlow::Break(result) = visit(guess) {
                        return Some(result);
                    }
                }
            }
        }
    }
    None
}

/// `None` if the claim is no code at all, or the design has no ports for it.
pub(super) fn attempt(
    design: &Design<'_>,
    claim: &Claim,
    options: &Options,
    budget: &Budget,
) -> Option<(Spec, Decision)> {
    let spec = claim.resolve(&mut Notes::new()).ok()?;
    budget.spend(2_000_000);
    let decision = decide_within(design, &spec, options, SEARCH_WORK, &budget.all_but_part(3)).ok()?;
    Some((spec, decision))
}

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
    let budget = Budget::new(options.timeout);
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
    matches!(interface.task.job.rule, Rule::Block) && (n < 3 || k == 1 && n > 9 || is_copy || is_lost)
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

/// The job of a circuit that is proved to be a CRC register or a convolutional encoder.
pub(super) fn any_length_job(netlist: &Netlist, budget: &Budget) -> Option<Spec> {
    const WORK: u64 = 200_000_000;
    let design = Design::new(netlist);
    let options = Options::default();
    let budget = budget.at_most(WORK);
    // An encoder's schedule sends its message on, and a CRC's ends by showing the result once.
    let shows_result = netlist.schedule.last().is_some_and(|phase| phase.shifts == 1 && phase.writes.len() > 1);
    let sends_several = netlist.schedule.first().is_some_and(|phase| phase.writes.len() > phase.reads.len());
    let roles =
        [(shows_result, Role::Crc), (sends_several, Role::ConvEncoder)].into_iter().filter(|it| it.0).map(|it| it.1);
    let roles = Some(roles.collect::<Vec<Role>>()).filter(|roles| !roles.is_empty())?;
    guesses(&design, &options, Some(&roles), &budget, |guess| match attempt(&design, &guess.claim, &options, &budget) {
        Some((spec, Decision::Proved(proof))) if !matches!(proof.refined.interface.task.job.rule, Rule::Block) => {
            ControlFlow::Break(spec)
        }
        _ => ControlFlow::Continue(()),
    })
}
