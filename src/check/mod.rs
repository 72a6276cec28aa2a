//! Judges a design by its behaviour: proves it right, or shows and explains a failure, or says what it is.
//!
//! `infer` finds the design's `interface`, `bench` puts it between a driver and a monitor for that, and `prove` asks
//! whether the monitor's alarm can rise; `decide` does all three. `judge` turns the outcome into a [`Finding`], with
//! the `caveats` of a proof, or with a `counterexample` and what `neighbour`, `diagnose` and `repair` make of it.
//! `identify` guesses claims from a design's behaviour, and `identity` decides among them.

mod against;
mod bench;
mod budget;
mod caveats;
mod counterexample;
mod decide;
mod design;
mod diagnose;
mod finding;
mod hazards;
mod identify;
mod identity;
mod infer;
mod interface;
mod judge;
mod mistake;
mod neighbour;
mod options;
mod prove;
mod repair;
mod task;
mod wrong_design;

pub(crate) use against::against;
pub use finding::Verdict;
pub(crate) use finding::{Counterexample, Finding, Share};
pub(crate) use identity::{Identity, identify};
pub(crate) use interface::Wiring;
pub(crate) use judge::check;
pub(crate) use mistake::{Mistake, MistakeId};
pub use options::BitZero;
pub(crate) use options::Options;

use crate::diagnostic::Result;
use crate::netlist::Netlist;
use crate::sim::Cycle;
use crate::spec::{Answer, Role, Spec};

/// Refuses options that no design could meet, whatever its ports.
pub(crate) fn vet(spec: &Spec, options: &Options) -> Result<()> {
    interface::vet(&decide::tasks(spec, spec.notation.field.bits()), options)
}

/// One word's trip through a design from its initial values, under the wiring that fits the job best.
pub(crate) fn infer_cycles(netlist: &Netlist, spec: &Spec, options: &Options) -> Result<(Wiring, Vec<Cycle>)> {
    let mut spec = spec.clone();
    spec.answer = (spec.role == Role::Decoder).then_some(Answer::Codeword);
    let design = design::Design::new(netlist);
    let interface = decide::likeliest(&design, &spec, options)?;
    let mut wiring = interface.wiring(netlist);
    wiring.reset_between = options.reset_between;
    Ok((wiring, counterexample::cycles(&design, &interface)))
}
