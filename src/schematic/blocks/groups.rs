//! Nets that are spoken of together: a register, a bus, or the nets that share a name but for a number.

use foldhash::{HashMap, HashSet};

use crate::netlist::{NetId, Netlist, Signal};
use crate::schematic::glyph::shortened;
use crate::schematic::structure::numbered;

/// A longer list keeps its first and last names.
const MOST_LISTED: usize = 3;

#[derive(Clone, Debug)]
pub(super) struct Group {
    pub name: String,
    pub nets: Vec<NetId>,
}

pub(super) fn listed(names: impl IntoIterator<Item = String>) -> String {
    let names: Vec<String> = names.into_iter().map(|name| shortened(&name)).collect();
    match &names[..] {
        [first, .., last] if names.len() > MOST_LISTED => format!("{first} … {last}"),
        _ => names.join(", "),
    }
}

pub(super) fn ports(netlist: &Netlist, nets: Vec<NetId>) -> Vec<Group> {
    let declared = netlist.inputs.iter().chain(&netlist.outputs).chain(&netlist.registers);
    gathered(netlist, declared.filter(|signal| signal.nets.len() > 1), nets)
}

pub(super) fn registers(netlist: &Netlist, stages: Vec<NetId>) -> Vec<Group> {
    let is_declared = !netlist.circuit().registers.is_empty();
    gathered(netlist, netlist.registers.iter().filter(|_| is_declared), stages)
}

/// The signals that are there whole, and then the other nets by their stems.
fn gathered<'a>(netlist: &Netlist, declared: impl Iterator<Item = &'a Signal>, nets: Vec<NetId>) -> Vec<Group> {
    let mut left: HashSet<NetId> = nets.iter().copied().collect();
    let mut groups = Vec::new();
    for Signal { name, nets, .. } in declared {
        if nets.iter().all(|net| left.contains(net)) {
            nets.iter().for_each(|net| _ = left.remove(net));
            groups.push(Group { name: shortened(name), nets: nets.clone() });
        }
    }
    let others = nets.into_iter().filter(|net| left.remove(net));
    for mut nets in by_key(others, |&net| numbered(netlist.name(net)).0) {
        nets.sort_by_key(|&net| numbered(netlist.name(net)).1);
        let [first, last] = [nets[0], nets[nets.len() - 1]].map(|net| shortened(netlist.name(net)));
        let name = match nets.len() {
            1 => first,
            2 if !first.ends_with(']') => format!("{first}, {last}"),
            _ if first.ends_with(']') || numbered(&first).0.len() > 1 => numbered(&first).0.into(),
            _ => format!("{first}…{last}"),
        };
        groups.push(Group { name, nets });
    }
    groups
}

/// Registers of one length whose names differ only at the end, such as a metric for each state.
pub(super) fn families(registers: Vec<Group>) -> Vec<Vec<Group>> {
    by_key(registers, |group| (family_name(&group.name).to_string(), group.nets.len()))
}

/// A family in a word: `S1…S4`, or `metric`.
pub(super) fn span(family: &[Group]) -> String {
    let [first, last] = [&family[0].name, &family[family.len() - 1].name];
    match family_of(family) {
        Some(name) if name.len() > 1 => name.into(),
        Some(_) => format!("{first}…{last}"),
        None => first.clone(),
    }
}

/// The name that several registers share.
pub(super) fn family_of(registers: &[Group]) -> Option<&str> {
    let family = family_name(&registers.get(1)?.name);
    registers.iter().all(|register| family_name(&register.name) == family).then_some(family)
}

fn family_name(name: &str) -> &str {
    match numbered(name) {
        (stem, Some(_)) if !name.contains(['…', ',']) => stem,
        _ => name.rsplit_once('_').map_or(name, |(stem, _)| stem),
    }
}

/// In the order of their first members.
fn by_key<T, K: std::hash::Hash + Eq>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> K) -> Vec<Vec<T>> {
    let mut sets: Vec<Vec<T>> = Vec::new();
    let mut index = HashMap::default();
    for item in items {
        let i = *index.entry(key(&item)).or_insert(sets.len());
        sets.resize_with(sets.len().max(i + 1), Vec::new);
        sets[i].push(item);
    }
    sets
}
