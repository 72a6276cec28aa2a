//! Guesses what a design is, with no role and no code given.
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
use crate::algebra::{Notation, Poly};
use crate::code::Naming;
use crate::diagnostic::Notes;
use crate::netlist::Netlist;
use crate::spec::{Claim, Role, Rule, Spec};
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
