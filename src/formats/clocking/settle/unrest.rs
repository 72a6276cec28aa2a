//! Decides which of the loops that can fail to rest do so in a real run, and what that means for the design.

use foldhash::HashSet;

use super::events::Simulator;
use super::symbols::is_never;
use crate::algebra::SplitMix64;
use crate::circuit::{Cell, Gravity, Hazard};
use crate::diagnostic::{Diagnostic, Notes, Result};
use crate::formats::clocking::loops::Loop;
use crate::formats::clocking::prover::Prover;
use crate::formats::clocking::{Design, Doubt, Graph, Id, TOO_LARGE};
use crate::logic::Value;

const SHIFTS: usize = 200;
/// Gate evaluations, over all shifts.
const WORK: usize = 4_000_000;

/// A net that is 1 in the shifts in which the loop through another does not rest by itself.
pub(super) struct Condition {
    net: Id,
    when: Id,
    is_race: bool,
}

/// Whether sampled runs meet a condition.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Met {
    Never,
    Sometimes,
    /// In all runs at once, whatever their inputs.
    Always,
}

pub(super) fn conditions(simulator: &mut Simulator, graph: &mut Graph) -> Vec<Condition> {
    let mut conditions = Vec::new();
    for unrest in std::mem::take(&mut simulator.unrest) {
        if !is_never(&unrest.when.and(&simulator.symbols.care(&unrest.when))) {
            graph.working_beside(unrest.net, "restless");
            let when = simulator.symbols.net(graph, &unrest.when);
            conditions.push(Condition { net: unrest.net, when, is_race: unrest.is_race });
        }
    }
    conditions
}

/// Refuses an oscillation, and a race that no choice of inputs avoids. A race that inputs provoke gets a warning.
pub(super) fn judge(
    design: &mut Design,
    conditions: &[Condition],
    find_loop: impl Fn(&Design, Id) -> Loop,
    notes: &mut Notes,
) -> Result<()> {
    if conditions.is_empty() {
        return Ok(());
    }
    let mut judged: Vec<(&Condition, Met)> = conditions.iter().zip(sample(design, conditions)?).collect();
    judged.sort_by_key(|&(condition, met)| (condition.is_race, std::cmp::Reverse(met)));
    let mut prover = Prover::new();
    let mut races = Vec::new();
    for (condition, met) in judged {
        let is_reachable = if met > Met::Never { Some(true) } else { prover.reachable(&design.graph, condition.when) };
        match is_reachable {
            Some(false) => {}
            Some(true) if !condition.is_race => {
                let when = if met == Met::Always { "whatever the inputs are" } else { "under some inputs" };
                return Err(find_loop(design, condition.net).oscillation(when));
            }
            _ if met == Met::Always => {
                let error = |path| Diagnostic::error(format!("what a loop stores depends on a race: {path}"));
                return Err(find_loop(design, condition.net).shown(error).help(RELEASE_ONE));
            }
            _ => races.push((condition, is_reachable.is_some())),
        }
    }
    let Some(&(first, is_sure)) = races.iter().min_by_key(|race| !race.1) else { return Ok(()) };
    let warning = |path| {
        Diagnostic::warning(format!("some inputs start a race in a loop, and either value may then be stored: {path}"))
    };
    let report = find_loop(design, first.net).shown(warning).help(RELEASE_ONE);
    let report = if is_sure { report } else { report.context(TOO_LARGE) };
    notes.push(report.clone());
    let mut seen = HashSet::default();
    let nets = races.iter().map(|race| race.0.net).filter(|&net| seen.insert(net)).collect();
    let when = design.graph.or(races.iter().map(|race| race.0.when).collect::<Vec<_>>());
    design.doubts.push(Doubt { when, nets, hazard: Hazard::new(Gravity::Review, report) });
    Ok(())
}

const RELEASE_ONE: &str = "never release a latch's set and its reset at the same instant";

/// Clocks the model in 64 runs, some with random inputs and some with steady ones.
fn sample(design: &Design, conditions: &[Condition]) -> Result<Vec<Met>> {
    const LIVELY: u64 = u64::MAX >> 16;
    const ALL_LOW: u64 = 1 << 63;
    let graph = &design.graph;
    let order = graph.cone(graph.ids(), |_| false)?;
    let mut values = vec![0; graph.len()];
    let mut flops = Vec::new();
    for id in graph.ids() {
        if let Some(Cell::Dff { d, init, .. }) = graph[id].cell {
            values[id.index()] = u64::level(init != 0);
            flops.push((id, d));
        }
    }
    let mut random = SplitMix64(0);
    design.inputs.iter().for_each(|input| values[input.index()] = random.draw() & !ALL_LOW);
    let mut met = vec![Met::Never; conditions.len()];
    for _ in 0..SHIFTS.min(1 + WORK / order.len()) {
        graph.evaluate(&order, &mut values);
        for (met, condition) in met.iter_mut().zip(conditions) {
            *met = match values[condition.when.index()] {
                0 => *met,
                u64::MAX => Met::Always,
                _ => Met::Sometimes.max(*met),
            };
        }
        let next: Vec<u64> = flops.iter().map(|flop| values[flop.1.index()]).collect();
        flops.iter().zip(next).for_each(|(flop, next)| values[flop.0.index()] = next);
        design.inputs.iter().for_each(|input| values[input.index()] ^= random.draw() & LIVELY);
    }
    Ok(met)
}
