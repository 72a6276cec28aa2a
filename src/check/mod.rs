//! Judges a design by its behaviour: proves it right, or shows and explains a failure.
//!
//! `wiring` finds how the design meets the teacher's side, `prove` decides, and `diagnose` and `repair` say why it fails.

mod against;
mod budget;
mod counterexample;
mod diagnose;
mod finding;
#[allow(dead_code)]
mod hazards;
mod judge;
mod mistake;
mod observe;
mod prove;
mod repair;
mod script;
mod task;
mod trial;
mod unknowns;
mod wiring;

use std::time::Duration;

pub use finding::Verdict;
pub(crate) use finding::{Counterexample, Finding, Share};
pub(crate) use mistake::{Mistake, MistakeId};
pub(crate) use wiring::Wiring;

use crate::algebra::Order;
use crate::diagnostic::Result;
use crate::netlist::Netlist;
use crate::sim::Cue;
use crate::spec::Spec;
use against::Reference;
use task::Task;
use trial::{Oracle, Part};
use wiring::Between;

/// What is left out of the wiring is inferred.
#[derive(Clone, Debug)]
pub(crate) struct Options {
    /// Each is `PORT=SIGNAL`.
    pub drive: Vec<String>,
    pub read: Vec<String>,
    pub latency: Option<usize>,
    /// Shifts between the end of one frame and the next word.
    pub idle: Option<usize>,
    pub reset_between: bool,
    pub timeout: Duration,
}

impl Default for Options {
    fn default() -> Self {
        let (drive, read, timeout) = (Vec::new(), Vec::new(), Duration::from_secs(30));
        Self { drive, read, latency: None, idle: None, reset_between: false, timeout }
    }
}

impl Options {
    fn between(&self) -> Between {
        if self.reset_between { Between::Reset } else { Between::Nothing }
    }
}

fn task<'a>(spec: &'a Spec, options: &Options) -> Task<'a> {
    Task {
        oracle: Oracle { cases: &spec.cases, reference: None },
        notation: spec.notation.clone(),
        phases: spec.phases.clone(),
        spec: Some(spec),
        followed: None,
        between: options.between(),
    }
}

/// Refuses options that no design could meet, whatever its ports.
pub(crate) fn vet(spec: &Spec, options: &Options) -> Result<()> {
    wiring::vet(&task(spec, options), options)
}

/// Fails only where the design has no ports for the job, or the options name what it does not have.
pub(crate) fn check(design: &Netlist, spec: &Spec, options: &Options) -> Result<Finding> {
    judge::judge(design, &task(spec, options), options, format!("as {}", spec.describe()))
}

/// Whether a design does what another circuit does. `order` overrides the reference's own.
pub(crate) fn against(
    design: &Netlist,
    reference: &Netlist,
    order: Option<Order>,
    options: &Options,
) -> Result<Finding> {
    let Reference { mut script, cases, notation, phases, followed } = Reference::new(reference, design, order)?;
    let between = if followed.is_some() { Between::Nothing } else { options.between() };
    script.restarts = between != Between::Nothing;
    let part = Part::new(reference, script);
    let oracle = Oracle { cases: &cases, reference: Some(&part) };
    let task = Task { oracle, notation, phases, spec: None, followed, between };
    judge::judge(design, &task, options, format!("against {}", reference.circuit().place))
}

/// One word's trip through a design from its initial values, under the wiring that fits the job best.
pub(crate) fn infer_cues(design: &Netlist, spec: &Spec, options: &Options) -> Result<(Wiring, Vec<Cue>)> {
    let finding_task = task(spec, &Options { reset_between: true, ..options.clone() });
    let protocol = judge::best_wiring(design, &finding_task, options)?;
    let script = protocol.script(Between::Restart);
    let cue = |beat: &script::Beat| Cue {
        inputs: beat.feeds.clone(),
        read: beat.taps.iter().map(|tap| script.watched[tap.probe]).collect(),
    };
    Ok((protocol.wiring(design, &task(spec, options)), script.frame.iter().map(cue).collect()))
}
