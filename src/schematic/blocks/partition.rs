//! Gathers nets into units: the ports, each family of registers, the control, and the logic between them.
//!
//! Gates go together if the same registers and inputs feed them. That parts a Viterbi decoder's branch metrics, which
//! read the input alone, from its add-compare-select units, which read the path metrics too.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use super::groups::{self, Group};
use super::nature::{self, Gate};
use super::survey::Survey;
use crate::netlist::NetId;

/// Further groups of inputs, or families of registers, join the last. Together they fit the bits of a `u64`.
const MOST_PORTS: usize = 4;
const MOST_FAMILIES: usize = 16;
/// Further sets of gates make one unit.
const MOST_UNITS: usize = 96;

#[derive(Clone, Debug, Default)]
pub(super) struct Unit {
    pub nets: Vec<NetId>,
    /// Its registers, or the inputs that it is.
    pub groups: Vec<Group>,
    pub is_port: bool,
    pub is_control: bool,
}

impl Unit {
    fn of(groups: Vec<Group>) -> Self {
        Self { nets: groups.iter().flat_map(|group| group.nets.clone()).collect(), groups, ..Self::default() }
    }

    pub fn is_logic(&self) -> bool {
        self.groups.is_empty() && !self.is_control
    }
}

pub(super) struct Partition {
    pub units: Vec<Unit>,
    owners: Vec<Option<usize>>,
}

impl Partition {
    pub fn new(survey: &Survey<'_>, is_inside: &[bool]) -> Self {
        let mut partition = Self { units: Vec::new(), owners: vec![None; is_inside.len()] };
        let is_own = |net: &NetId| is_inside[net.index()] && survey.is_part(*net);
        let own: Vec<NetId> = survey.netlist.nets().filter(is_own).collect();
        let outputs = survey.leaving(is_inside).into_iter().map(|net| survey.source(net));
        let read: BTreeSet<NetId> = own.iter().flat_map(|&net| survey.inputs(net)).chain(outputs).collect();
        partition.add_ports(survey, read.into_iter().filter(|net| !is_own(net)).collect());
        partition.add_registers(survey, &own);
        partition.add_logic(survey, own);
        partition
    }

    pub fn owner(&self, net: NetId) -> Option<usize> {
        self.owners[net.index()]
    }

    /// The nets that a unit reads, by the unit that they come from.
    pub fn read_by(&self, survey: &Survey<'_>, u: usize) -> BTreeMap<usize, BTreeSet<NetId>> {
        let mut read: BTreeMap<usize, BTreeSet<NetId>> = BTreeMap::new();
        let inputs = self.units[u].nets.iter().filter(|_| !self.units[u].is_port).flat_map(|&net| survey.inputs(net));
        for input in inputs {
            if let Some(from) = self.owner(input).filter(|&from| from != u) {
                read.entry(from).or_default().insert(input);
            }
        }
        read
    }

    fn add(&mut self, unit: Unit) -> usize {
        unit.nets.iter().for_each(|net| self.owners[net.index()] = Some(self.units.len()));
        self.units.push(unit);
        self.units.len() - 1
    }

    pub fn give(&mut self, net: NetId, u: usize) {
        self.owners[net.index()] = Some(u);
        self.units[u].nets.push(net);
    }

    fn add_ports(&mut self, survey: &Survey<'_>, nets: Vec<NetId>) {
        let (controls, data): (Vec<NetId>, Vec<NetId>) =
            nets.into_iter().partition(|net| survey.is_control[net.index()]);
        let groups = groups::ports(survey.netlist, data).into_iter().map(|group| vec![group]);
        for groups in at_most(groups.collect(), MOST_PORTS) {
            self.add(Unit { is_port: true, ..Unit::of(groups) });
        }
        if !controls.is_empty() {
            self.add(Unit { is_port: true, is_control: true, ..Unit::of(groups::ports(survey.netlist, controls)) });
        }
    }

    fn add_registers(&mut self, survey: &Survey<'_>, own: &[NetId]) {
        let stages = own.iter().copied().filter(|&net| survey.is_storage(net));
        let (timing, data): (Vec<NetId>, Vec<NetId>) = stages.partition(|net| survey.is_control[net.index()]);
        for family in at_most(groups::families(groups::registers(survey.netlist, data.clone())), MOST_FAMILIES) {
            self.add(Unit::of(family));
        }
        if !timing.is_empty() {
            let u = self.add(Unit { is_control: true, ..Unit::of(groups::registers(survey.netlist, timing)) });
            let gates = own.iter().filter(|&&net| survey.is_control[net.index()] && !survey.is_storage(net));
            gates.for_each(|&net| self.give(net, u));
        }
        // The gates and switches by which a control loads or clears a stage are part of its register.
        for stage in data {
            let Some(u) = self.owner(stage) else { continue };
            let is_free = |partition: &Self, net: NetId| {
                own.binary_search(&net).is_ok()
                    && partition.owner(net).is_none()
                    && nature::gate(survey, net) == Gate::Steered
            };
            if let [mask] = survey.readers[stage.index()][..]
                && is_free(self, mask)
                && survey.inputs(mask).all(|input| input == stage || survey.is_control[input.index()])
            {
                self.give(mask, u);
            }
            let mut open: Vec<NetId> = survey.inputs(stage).collect();
            while let Some(net) = open.pop() {
                if is_free(self, net) && survey.readers[net.index()].len() == 1 {
                    self.give(net, u);
                    open.extend(survey.inputs(net));
                }
            }
        }
    }

    fn add_logic(&mut self, survey: &Survey<'_>, mut gates: Vec<NetId>) {
        let netlist = survey.netlist;
        gates.retain(|&net| !survey.is_storage(net));
        let bit = |net: NetId| self.owner(net).filter(|&u| !self.units[u].is_control).map_or(0, |u| 1_u64 << u);
        let mut keys: Vec<Key> = netlist.nets().map(|net| Key { feeders: bit(net), layer: 0 }).collect();
        let mut units = HashMap::default();
        for net in in_order(survey, &gates) {
            if self.owner(net).is_some() {
                continue;
            }
            let mut key = survey.inputs(net).map(|input| keys[input.index()]).fold(Key::default(), Key::with);
            // With no registers to part it, logic is parted into adders, other gates, and adders again.
            if netlist.flops().is_empty() && (key.layer == 1) == (nature::gate(survey, net) == Gate::Adder) {
                key.layer = (key.layer + 1).min(2);
            }
            keys[net.index()] = key;
            let wanted = Some((key, nature::module(netlist.name(net))));
            let known = wanted.filter(|wanted| units.len() < MOST_UNITS || units.contains_key(&Some(*wanted)));
            let u = *units.entry(known).or_insert_with(|| self.add(Unit::default()));
            self.give(net, u);
        }
    }

    /// Drops the units that have been emptied.
    pub fn renumber(&mut self) {
        let units = std::mem::take(&mut self.units);
        units.into_iter().filter(|unit| !unit.nets.is_empty()).for_each(|unit| _ = self.add(unit));
    }
}

/// What gates must share to be one unit.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Key {
    /// A bit for each port and register whose digits reach the gate.
    feeders: u64,
    layer: u8,
}

impl Key {
    fn with(self, other: Self) -> Self {
        Self { feeders: self.feeders | other.feeders, layer: self.layer.max(other.layer) }
    }
}

fn at_most<T>(mut sets: Vec<Vec<T>>, most: usize) -> Vec<Vec<T>> {
    if sets.len() > most {
        let rest = sets.split_off(most - 1);
        sets.push(rest.into_iter().flatten().collect());
    }
    sets
}

/// Each of some gates after those of them that it reads.
fn in_order(survey: &Survey<'_>, gates: &[NetId]) -> Vec<NetId> {
    let mut waiting: Vec<Option<usize>> = vec![None; survey.readers.len()];
    gates.iter().for_each(|net| waiting[net.index()] = Some(0));
    for &net in gates {
        waiting[net.index()] = Some(survey.inputs(net).filter(|input| waiting[input.index()].is_some()).count());
    }
    let mut order: Vec<NetId> = gates.iter().copied().filter(|net| waiting[net.index()] == Some(0)).collect();
    let mut done = 0;
    while let Some(&net) = order.get(done) {
        for &reader in &survey.readers[net.index()] {
            if let Some(count) = &mut waiting[reader.index()] {
                *count -= 1;
                order.extend((*count == 0).then_some(reader));
            }
        }
        done += 1;
    }
    order
}
