//! Tells what a unit does from its gates and its neighbours, in the textbook's words.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashSet;

use super::groups::{family_of, listed};
use super::partition::{Partition, Unit};
use super::survey::Survey;
use crate::circuit::{Cell, Logic};
use crate::diagnostic::{capitalised, count};
use crate::netlist::NetId;

/// How many gates behind a select are searched for the numbers that it compares.
const LARGEST_COMPARATOR: usize = 400;
const LONGEST_HEADING: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gate {
    Adder,
    Multiplier,
    /// A gate or a switch that a control works.
    Steered,
    /// A switch that digits work.
    Selector,
    Other,
}

pub(super) fn gate(survey: &Survey<'_>, net: NetId) -> Gate {
    let is_control = |net: &NetId| survey.is_control[net.index()];
    match survey.netlist.cell(net) {
        Some(Cell::Logic(Logic::Xor | Logic::Xnor, _) | Cell::Add(_) | Cell::Neg(_)) => Gate::Adder,
        Some(Cell::Scale { .. } | Cell::Mul(..)) => Gate::Multiplier,
        Some(Cell::Mux { select, .. } | Cell::Gate { when: select, .. }) if is_control(select) => Gate::Steered,
        Some(Cell::Mux { .. }) => Gate::Selector,
        Some(Cell::Logic(_, inputs)) if inputs.iter().filter(|input| !is_control(input)).count() == 1 => Gate::Steered,
        _ => Gate::Other,
    }
}

/// The sorts of gate among some nets.
pub(super) fn gates(survey: &Survey<'_>, nets: &[NetId]) -> BTreeSet<Gate> {
    let works = |net: &&NetId| !survey.is_storage(**net) && !survey.is_control[net.index()];
    nets.iter().filter(works).map(|&net| gate(survey, net)).collect()
}

/// The submodule that a net's name begins with, without the number that tells its copies apart.
pub(super) fn module(name: &str) -> &str {
    let instance = name.split_once(['.', '/']).map_or("", |(instance, _)| instance);
    instance.trim_end_matches(|c: char| c.is_ascii_digit() || "[]()_".contains(c))
}

pub(super) fn title(survey: &Survey<'_>, partition: &Partition, u: usize) -> String {
    let unit = &partition.units[u];
    let counts = |net: &NetId| survey.counters.contains(net);
    if !unit.groups.is_empty() {
        let wide = || unit.groups.iter().filter(|group| group.nets.len() > 1);
        let counters = wide().filter(|group| group.nets.iter().all(counts)).count();
        let plural = if unit.groups.len() > 1 { "s" } else { "" };
        return match (counters, wide().count() - counters) {
            (1, 0) => "Counter".into(),
            (2.., 0) => "Counters".into(),
            (0, _) if unit.is_control => "State machine".into(),
            _ if unit.is_control => "Counter and state machine".into(),
            _ => heading(survey, unit).unwrap_or_else(|| match family_of(&unit.groups) {
                Some(family) => format!("{} {family} registers", unit.groups.len()),
                None => format!("Register{plural}"),
            }),
        };
    }
    let read = partition.read_by(survey, u);
    let sources: Vec<&Unit> = read.keys().map(|&from| &partition.units[from]).filter(|from| !from.is_control).collect();
    let is_acs = |unit: &Unit| unit.is_logic() && Comparisons::of(survey, unit).of_sums > 0;
    let readers = unit.nets.iter().flat_map(|net| &survey.readers[net.index()]).filter_map(|&net| partition.owner(net));
    let readers: Vec<&Unit> = readers.collect::<BTreeSet<_>>().into_iter().map(|to| &partition.units[to]).collect();
    let comparisons = Comparisons::of(survey, unit);
    let times = |name: &str, n: usize| if n > 1 { format!("{name} ×{n}") } else { name.into() };
    let mut sorts = gates(survey, &unit.nets);
    if sorts.len() > 1 {
        sorts.remove(&Gate::Steered);
    }
    match sorts.into_iter().collect::<Vec<_>>()[..] {
        _ if comparisons.of_sums > 0 => return times("Add-compare-select", comparisons.of_sums),
        _ if comparisons.of_others > 0 => return times("Compare-select", comparisons.of_others),
        _ if sources.iter().all(|from| from.is_port) && readers.iter().any(|to| is_acs(to)) => "Branch metrics",
        [Gate::Selector] if sources.iter().any(|from| is_acs(from)) => "Survivor selection",
        [Gate::Selector | Gate::Steered] => "Switches",
        [Gate::Adder] => "Adders",
        [Gate::Multiplier] => "Field multipliers",
        [Gate::Adder, Gate::Multiplier] => "Field multipliers and adders",
        _ if modules(survey, unit).is_some() => "Submodule",
        _ if sources.len() > 1 && heading(survey, unit).is_some() => return heading(survey, unit).unwrap_or_default(),
        [Gate::Other] if sources.len() == 1 => "Detector",
        _ if matches!(sources[..], [from] if !from.is_logic()) && leaving(survey, partition, u) == 1 => "Detector",
        _ => "Logic",
    }
    .into()
}

/// The short heading of the comment under which most of a unit's stages, or else most of its gates, were written.
pub(super) fn heading(survey: &Survey<'_>, unit: &Unit) -> Option<String> {
    let nets = unit.nets.iter().filter(|&&net| unit.groups.is_empty() || survey.is_storage(net));
    let mut comments: Vec<Option<NetId>> = nets.map(|&net| survey.commented[net.index()]).collect();
    comments.sort_unstable();
    let most = comments.chunk_by(|a, b| a == b).find(|same| 2 * same.len() > comments.len())?[0]?;
    let comment = survey.netlist.definition(most)?.comment.as_deref()?;
    let words = comment.split([':', ',', '.', '\n']).next()?.trim_start_matches("The ");
    ((1..=3).contains(&words.split_whitespace().count()) && words.len() <= LONGEST_HEADING).then(|| capitalised(words))
}

/// What a unit is made of.
pub(super) fn note(survey: &Survey<'_>, unit: &Unit) -> String {
    let netlist = survey.netlist;
    let stages: usize = unit.nets.iter().map(|&net| netlist.stages(net).len() / netlist.bits(net).len()).sum();
    let gates = unit.nets.iter().filter(|&&net| !survey.is_storage(net)).count();
    let sizes = [(stages, "stage"), (gates, "gate")].into_iter().filter(|&(n, _)| n > 0);
    let sizes = sizes.map(|(n, noun)| count(n, noun)).collect::<Vec<_>>().join(", ");
    modules(survey, unit).map_or(sizes.clone(), |modules| format!("{modules}: {sizes}"))
}

/// The instances that it is, if nearly all of it lies in submodules.
fn modules(survey: &Survey<'_>, unit: &Unit) -> Option<String> {
    let names = unit.nets.iter().map(|&net| module(survey.netlist.name(net))).filter(|name| !name.is_empty());
    let names: Vec<&str> = names.collect();
    let is_most = 4 * names.len() >= 3 * unit.nets.len();
    is_most.then(|| listed(names.into_iter().collect::<BTreeSet<_>>().into_iter().map(String::from)))
}

/// How many of a unit's nets other units read.
fn leaving(survey: &Survey<'_>, partition: &Partition, u: usize) -> usize {
    let leaves = |net: &&NetId| survey.readers[net.index()].iter().any(|&reader| partition.owner(reader) != Some(u));
    partition.units[u].nets.iter().filter(leaves).count()
}

/// Banks of switches whose select is worked out from the two numbers that they choose between.
#[derive(Default)]
struct Comparisons {
    of_sums: usize,
    of_others: usize,
}

impl Comparisons {
    fn of(survey: &Survey<'_>, unit: &Unit) -> Self {
        let mut banks: BTreeMap<NetId, Vec<[NetId; 2]>> = BTreeMap::new();
        for &net in &unit.nets {
            if let Some(&Cell::Mux { select, on, off }) = survey.netlist.cell(net) {
                banks.entry(survey.source(select)).or_default().push([on, off].map(|input| survey.source(input)));
            }
        }
        let mut comparisons = Self::default();
        for (select, mut choices) in banks.into_iter().filter(|(_, choices)| choices.len() > 1) {
            let mut behind = HashSet::default();
            let mut order = vec![select];
            for done in 0..LARGEST_COMPARATOR {
                let Some(&net) = order.get(done) else { break };
                order.extend(survey.inputs(net).filter(|&input| behind.insert(input) && !survey.is_storage(input)));
            }
            choices.retain(|choice| choice.iter().all(|input| behind.contains(input)));
            let adds = choices.iter().flatten().any(|&input| gate(survey, input) == Gate::Adder);
            if choices.len() > 1 {
                *if adds { &mut comparisons.of_sums } else { &mut comparisons.of_others } += 1;
            }
        }
        comparisons
    }
}
