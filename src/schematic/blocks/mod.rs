//! A circuit as labelled blocks joined by buses, found from its structure alone.
//!
//! ```text
//!                                 +=================+
//!                                 v                 |
//! r ==>[Branch metrics]==>[Add-compare-select]==>[metric]
//! ```
//!
//! `survey` learns what each net is to the whole, `partition` gathers the nets into units, `merge` joins them until
//! they are few, and `nature` tells what each does. The result is a graph of parts like any other, for the same layout.

mod groups;
mod merge;
mod nature;
mod partition;
mod survey;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

pub(super) use survey::Survey;

use self::groups::{Group, listed};
use self::partition::{Partition, Unit};
use super::structure::{Face, Graph, Input, Kind, Part, PartId, Pin, part};
use crate::netlist::NetId;

/// The most names at the ends of the diagram.
const MOST_OUTPUTS: usize = 4;

/// How much a diagram shows.
#[derive(Clone, Copy)]
pub(super) struct Detail {
    pub most_blocks: usize,
    /// The most cells in a register's row. With none, only its name is written.
    pub most_cells: usize,
}

/// The nets that are inside, as blocks. The others are names at the edges.
pub(super) fn graph<'a>(survey: &Survey<'a>, is_inside: &[bool], detail: Detail, marked: &[NetId]) -> Graph<'a> {
    let mut partition = Partition::new(survey, is_inside);
    merge::merge(&mut partition, survey, detail.most_blocks);
    let mut builder = Builder { survey, detail, partition: &partition, parts: Vec::new(), sent: BTreeMap::new() };
    builder.parts = (0..partition.units.len()).map(|u| builder.part(u, marked)).collect();
    (0..partition.units.len()).for_each(|u| builder.connect(u));
    builder.add_outputs(is_inside);
    let Builder { mut parts, sent, .. } = builder;
    for (u, nets) in sent {
        parts[u].carries = nets.first().copied().unwrap_or(parts[u].net);
        parts[u].lines = nets.len();
    }
    let mut graph = Graph::of_parts(survey.netlist, parts);
    mark_returns(&mut graph);
    graph.tie_names();
    graph
}

/// Unit u is part u.
struct Builder<'a> {
    survey: &'a Survey<'a>,
    partition: &'a Partition,
    detail: Detail,
    parts: Vec<Part>,
    /// The nets on each unit's bus.
    sent: BTreeMap<usize, BTreeSet<NetId>>,
}

impl Builder<'_> {
    fn part(&self, u: usize, marked: &[NetId]) -> Part {
        let (netlist, unit) = (self.survey.netlist, &self.partition.units[u]);
        let ringed = marked.iter().copied().find(|&net| self.partition.owner(self.survey.source(net)) == Some(u));
        let names = listed(unit.groups.iter().map(|group| group.name.clone()));
        if unit.is_port {
            let port = Part::new(unit.nets[0], Kind::Input, Vec::new());
            // Controls are named where they are read.
            let is_drawn = !unit.is_control || ringed.is_some();
            return Part {
                label: Some(names),
                is_control: unit.is_control,
                is_marked: ringed.is_some(),
                is_drawn,
                ..port
            };
        }
        if self.is_lone_gate(unit) {
            return Part { is_marked: ringed.is_some(), ..part(netlist, unit.nets[0]) };
        }
        let title = nature::title(self.survey, self.partition, u);
        // The title has a family's name, so a member needs only the rest of its own.
        let family = groups::family_of(&unit.groups).map(|family| format!("{family}_"));
        let own_name =
            |name: &str| family.as_ref().and_then(|family| name.strip_prefix(family)).unwrap_or(name).to_string();
        let registers = match self.detail.most_cells {
            0 => {
                groups::families(unit.groups.clone()).iter().map(|family| (groups::span(family), Vec::new())).collect()
            }
            _ => unit.groups.iter().map(|Group { name, nets }| (own_name(name), nets.clone())).collect(),
        };
        let face = Face {
            title: title.clone(),
            note: nature::note(self.survey, unit),
            registers,
            most_cells: self.detail.most_cells,
            nets: unit.nets.clone(),
        };
        let block = Part::new(ringed.unwrap_or(unit.nets[0]), Kind::Unit(Rc::new(face)), Vec::new());
        let label = Some(match unit.groups[..] {
            [_] => names,
            _ if unit.is_control => "control".into(),
            _ => title.to_lowercase(),
        });
        Part { label, is_control: unit.is_control, is_marked: ringed.is_some(), ..block }
    }

    /// A gate that reads no two nets of one bus keeps its own symbol.
    fn is_lone_gate(&self, unit: &Unit) -> bool {
        let ([net], []) = (&unit.nets[..], &unit.groups[..]) else { return false };
        let inputs: Vec<NetId> = self.survey.netlist.cell(*net).into_iter().flat_map(|c| c.inputs()).copied().collect();
        let owners: BTreeSet<usize> = inputs.iter().filter_map(|&input| self.partition.owner(input)).collect();
        inputs.len() <= 3 && owners.len() == inputs.len()
    }

    fn connect(&mut self, u: usize) {
        let Partition { units, .. } = self.partition;
        let read = self.partition.read_by(self.survey, u);
        let (controls, data): (Vec<usize>, Vec<usize>) = read.keys().partition(|&&from| units[from].is_control);
        for &from in &data {
            self.sent.entry(from).or_default().extend(&read[&from]);
        }
        if !matches!(self.parts[u].kind, Kind::Unit(_)) {
            for i in 0..self.parts[u].inputs.len() {
                let net = NetId(self.parts[u].inputs[i].from.0);
                let from = self.partition.owner(net).unwrap_or(u);
                let by_name = units[from].is_control;
                let from = if by_name { self.name(net, self.control_name(from, net)) } else { PartId(from as u32) };
                self.parts[u].inputs[i] = Input { from, by_name, ..self.parts[u].inputs[i] };
            }
            return;
        }
        let bus = |from: usize| Input { is_bus: read[&from].len() > 1, ..Input::wire(PartId(from as u32)) };
        self.parts[u].inputs = data.into_iter().map(bus).collect();
        // The controls share one arrow, since a wire for each would hide the way of the digits.
        let nets: Vec<(usize, NetId)> =
            controls.iter().flat_map(|&from| read[&from].iter().map(move |&net| (from, net))).collect();
        let names: BTreeSet<String> = nets.iter().map(|&(from, net)| self.control_name(from, net)).collect();
        if let Some(&(_, net)) = nets.first() {
            let from = self.name(net, listed(names));
            self.parts[from.0 as usize].lines = nets.len();
            self.parts[u].inputs.push(Input { pin: Pin::Control, by_name: true, ..Input::wire(from) });
        }
    }

    /// A control is known by its own name if it is a port, and else by that of the block that makes it.
    fn control_name(&self, from: usize, net: NetId) -> String {
        match &self.parts[from].label {
            Some(label) if !self.partition.units[from].is_port => label.clone(),
            _ => self.survey.netlist.name(net).into(),
        }
    }

    /// A part that is only ever read by name.
    fn name(&mut self, net: NetId, label: String) -> PartId {
        self.parts.push(Part { label: Some(label), is_control: true, ..Part::new(net, Kind::Input, Vec::new()) });
        PartId(self.parts.len() as u32 - 1)
    }

    fn add_outputs(&mut self, is_inside: &[bool]) {
        let mut leaving: BTreeMap<usize, Vec<NetId>> = BTreeMap::new();
        for net in self.survey.leaving(is_inside) {
            let owner = self.partition.owner(self.survey.source(net));
            owner.into_iter().for_each(|u| leaving.entry(u).or_default().push(net));
        }
        let each = (MOST_OUTPUTS / leaving.len().max(1)).max(1);
        for (u, nets) in leaving {
            self.sent.entry(u).or_default().extend(nets.iter().map(|&net| self.survey.source(net)));
            self.parts[u].is_drawn = true;
            // The gates above read each control by its own name.
            let netlist = self.survey.netlist;
            let groups = match self.partition.units[u].is_control {
                true => nets.into_iter().map(|net| Group { name: netlist.name(net).into(), nets: vec![net] }).collect(),
                false => groups::ports(netlist, nets),
            };
            for share in groups.chunks(groups.len().div_ceil(each)) {
                let is_bus = share.len() > 1 || share[0].nets.len() > 1;
                let output =
                    Part::new(share[0].nets[0], Kind::Output, vec![Input { is_bus, ..Input::wire(PartId(u as u32)) }]);
                self.parts.push(Part { label: Some(listed(share.iter().map(|group| group.name.clone()))), ..output });
            }
        }
    }
}

/// Follows the digits from the inputs, registers first, and marks each bus that leads back to where they have been.
fn mark_returns(graph: &mut Graph<'_>) {
    let holds = |part: &Part| matches!(&part.kind, Kind::Unit(face) if !face.registers.is_empty());
    let (mut is_seen, mut is_on_path) = (graph.each(false), graph.each(false));
    let mut starts = graph.ids();
    starts.sort_by_key(|&id| (graph[id].kind != Kind::Input, !holds(&graph[id])));
    let mut open: Vec<(PartId, bool)> = starts.into_iter().rev().map(|id| (id, true)).collect();
    while let Some((id, is_entering)) = open.pop() {
        if !is_entering {
            is_on_path[id] = false;
        } else if !std::mem::replace(&mut is_seen[id], true) {
            is_on_path[id] = true;
            open.push((id, false));
            let mut readers = graph.readers[id].clone();
            readers.sort_by_key(|&reader| holds(&graph[reader]));
            for reader in readers {
                let inputs = graph[reader].inputs.iter_mut().filter(|input| input.from == id);
                inputs.for_each(|input| input.returns = is_on_path[reader]);
                open.push((reader, true));
            }
        }
    }
}
