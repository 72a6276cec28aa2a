//! Names the model's nets, and leaves out the clock and the added gates that nothing reads.

use foldhash::{HashMap, HashSet};

use super::Design;
use super::graph::{Graph, Id};
use crate::circuit::{Builder, Cell, Circuit, Condition, Group, Hazard, Net, Term};
use crate::diagnostic::Result;
use crate::netlist::{NetId, Netlist};

/// Ties the added nets that are proved always 0 to 0, so that the gates that guard against them fall away.
pub(super) fn drop_guards(graph: &mut Graph, never: Vec<Id>) -> Result<()> {
    let mut same: HashMap<Id, Id> =
        never.into_iter().filter(|&id| !graph[id].written).map(|id| (id, Id::ZERO)).collect();
    if same.is_empty() {
        return Ok(());
    }
    let (flops, gates): (Vec<Id>, Vec<Id>) =
        graph.cone(graph.ids(), |_| false)?.into_iter().partition(|&id| graph.gate(id).is_none());
    for id in gates.into_iter().chain(flops) {
        let changed = graph[id].cell.as_ref().filter(|cell| cell.inputs().any(|input| same.contains_key(input)));
        match changed.map(|cell| cell.map(|input| *same.get(input).unwrap_or(input))) {
            Some(Cell::Dff { d, init, enable, clear }) => {
                graph[id].cell = Some(Cell::Dff { d, init, enable: enable.filter(|&net| net != Id::ONE), clear });
            }
            Some(Cell::Mux { select: Id::ZERO, off, .. }) if graph[id].written => graph[id].cell = Some(Cell::Buf(off)),
            Some(cell) if graph[id].written => graph[id].cell = Some(cell),
            Some(cell) if !same.contains_key(&id) => {
                graph.working_on(graph[id].name.clone(), graph[id].place.clone());
                same.insert(id, graph.fold(cell));
            }
            _ => {}
        }
    }
    Ok(())
}

/// `timed` marks the nets that only served the clock, and `stored` is the `Dff` of each flip-flop.
pub(super) fn circuit(mut design: Design, timed: &[bool], stored: &[Id]) -> Circuit {
    let stored: HashMap<Id, Id> = design.flops.iter().map(|flop| flop.q).zip(stored.iter().copied()).collect();
    share_names(&mut design, &stored);
    let Design { mut graph, inputs, outputs, buses, registers, header, unknowns, flops, doubts, .. } = design;
    let kept = kept(&graph, &outputs, timed);
    let mut builder = Builder::default();
    let mut names = vec![String::new(); graph.len()];
    let (written, added): (Vec<Id>, Vec<Id>) = kept.iter().partition(|&&id| graph[id].written);
    let written_flops = written.iter().filter(|&&id| graph.gate(id).is_none());
    for &id in inputs.iter().chain(&outputs).chain(written_flops).chain(&written).chain(&added) {
        if names[id.index()].is_empty() {
            names[id.index()] = builder.fresh(&graph[id].name);
        }
    }
    let name = |id: &Id| names[id.index()].clone();
    let ports: HashSet<Id> = inputs.iter().chain(&outputs).copied().collect();
    let buses = buses.into_iter().filter_map(|(bus, members)| {
        let members: Vec<String> = members.iter().filter(|id| ports.contains(id)).map(name).collect();
        (!members.is_empty()).then_some(Group { name: bus, members })
    });
    let mut titles = Builder::default();
    let registers = registers.into_iter().map(|(register, members)| Group {
        name: titles.fresh(&register),
        members: members.iter().map(|q| name(stored.get(q).unwrap_or(q))).collect(),
    });
    let kept_name = |id: &Id| Some(name(id)).filter(|name| !name.is_empty());
    let hazards = doubts.into_iter().map(|doubt| Hazard {
        nets: doubt.nets.iter().filter_map(kept_name).collect(),
        when: condition(&graph, doubt.when, &names),
        ..doubt.hazard
    });
    let hazards = hazards.collect();
    let nets = kept.iter().filter_map(|&id| {
        let node = std::mem::take(&mut graph[id]);
        Some(Net { name: name(&id), cell: node.cell?.map(name), place: node.place, comment: None })
    });
    let unknowns = unknowns.iter().filter_map(kept_name);
    let uninitialised = flops.iter().filter(|flop| flop.init.is_none()).filter_map(|flop| kept_name(&stored[&flop.q]));
    Circuit {
        unknowns: header.unknowns.iter().cloned().chain(unknowns).collect(),
        uninitialised: uninitialised.collect(),
        hazards,
        inputs: inputs.iter().map(name).collect(),
        outputs: outputs.iter().map(name).collect(),
        nets: nets.collect(),
        buses: buses.collect(),
        registers: registers.collect(),
        ..header
    }
}

/// A copy of the gates that make `when`. If they are many, the condition counts as always true.
fn condition(graph: &Graph, when: Id, names: &[String]) -> Condition {
    const MOST_TERMS: usize = 2000;
    let cone = graph.cone([when], |_| false).ok().filter(|cone| cone.len() <= MOST_TERMS).unwrap_or_default();
    let positions: HashMap<Id, usize> = cone.iter().copied().zip(0..).collect();
    let term = |&id: &Id| match &graph[id].cell {
        None => Term::Input(names[id.index()].clone()),
        Some(cell) if cell.is_storage() => Term::Stored,
        Some(cell) => Term::Gate(cell.map(|input| positions[input])),
    };
    Condition(cone.iter().map(term).collect())
}

/// Of a forced flip-flop's two nets, the stored bit keeps the author's name, unless an output needs it.
fn share_names(design: &mut Design, stored: &HashMap<Id, Id>) {
    let outputs: HashSet<Id> = design.outputs.iter().copied().collect();
    for (&q, &stored) in stored.iter().filter(|(q, stored)| q != stored) {
        let (renamed, role) = if outputs.contains(&q) { (stored, "stored") } else { (q, "now") };
        let name = &mut design.graph[renamed].name;
        name.insert_str(name.rfind('[').unwrap_or(name.len()), &format!("_{role}"));
    }
}

/// The flip-flop that `net` shows, if [`share_names`] parted the two; else `net`. The author has one name for both.
pub(crate) fn as_written(netlist: &Netlist, net: NetId) -> NetId {
    let name = netlist.name(net);
    let (stem, index) = name.split_at(name.rfind('[').unwrap_or(name.len()));
    let stored = stem.strip_suffix("_now").and_then(|stem| netlist.find(&format!("{stem}{index}")));
    let place = |net| netlist.definition(net).map(|net| net.place.to_string());
    stored
        .filter(|&stored| netlist.cell(stored).is_some_and(Cell::is_storage) && place(stored) == place(net))
        .unwrap_or(net)
}

/// The author's nets and the added ones that they read, in order. Gates that only made a clock are left out.
fn kept(graph: &Graph, outputs: &[Id], timed: &[bool]) -> Vec<Id> {
    let mut kept = vec![false; graph.len()];
    let is_timed = |id: Id| timed.get(id.index()) == Some(&true);
    let mut stack: Vec<Id> = graph.ids().filter(|&id| graph[id].written && !is_timed(id)).collect();
    // A constant that was folded into the model is not the author's to hear about as unused.
    stack.retain(|&id| !matches!(graph[id].cell, Some(Cell::Const(_))));
    stack.extend(outputs);
    while let Some(id) = stack.pop() {
        if !std::mem::replace(&mut kept[id.index()], true) {
            stack.extend(graph[id].cell.iter().flat_map(Cell::inputs));
        }
    }
    graph.ids().filter(|id| kept[id.index()]).collect()
}
