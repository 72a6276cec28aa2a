//! Whether the connections that a schematic shows are those of its netlist.

use std::collections::BTreeSet;

use super::geometry::{self, Connection, with_role};
use crate::circuit::{Cell, Logic};
use crate::netlist::{NetId, Netlist};
use crate::schematic::{Drawing, Role, Shape};

struct Figure<'a> {
    netlist: &'a Netlist,
    drawing: &'a Drawing,
    connections: Vec<Connection<'a>>,
    /// The nets that have a symbol.
    drawn: BTreeSet<NetId>,
}

fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

pub fn check(netlist: &Netlist, drawing: &Drawing) -> Result<(), String> {
    geometry::check_clearances(drawing)?;
    let drawn = geometry::bodies(drawing).into_iter().filter_map(|(name, _)| netlist.find(name)).collect();
    let figure = Figure { netlist, drawing, connections: geometry::connections(drawing)?, drawn };
    figure.check_names()?;
    let mut covered = figure.drawn.clone();
    for &net in &figure.drawn {
        covered.extend(figure.check_inputs(net)?);
        figure.check_switch(net)?;
    }
    let is_wire = |net| matches!(netlist.cell(net), None | Some(Cell::Const(_))) || figure.behind(net).0 != net;
    let is_read =
        |net| netlist.nets().filter_map(|other| netlist.cell(other)).any(|cell| cell.inputs().any(|&i| i == net));
    let missing = netlist.nets().find(|&net| !covered.contains(&net) && !is_wire(net) && !is_read(net));
    ensure(missing.is_none(), || format!("{:?} is not drawn", missing.map(|net| netlist.name(net))))
}

impl Figure<'_> {
    fn id(&self, name: &str) -> NetId {
        self.netlist.find(name).unwrap()
    }

    /// The net behind any buffers and inverters that have no symbol, and whether it is inverted on the way.
    fn behind(&self, mut net: NetId) -> (NetId, bool) {
        let mut inverted = false;
        while let Some(cell) = self.netlist.cell(net).filter(|_| !self.drawn.contains(&net)) {
            (net, inverted) = match (cell, self.cleared_at_once(cell)) {
                (Cell::Buf(from), _) => (*from, inverted),
                (Cell::Not(from), _) => (*from, !inverted),
                (_, Some(stage)) => (stage, inverted),
                _ => break,
            };
        }
        (net, inverted)
    }

    /// The stage that a cell masks with that stage's own clear.
    fn cleared_at_once(&self, cell: &Cell<NetId>) -> Option<NetId> {
        let Cell::Logic(Logic::And, inputs) = cell else { return None };
        let &[a, b] = &inputs[..] else { return None };
        let masks = |&(stage, mask): &(NetId, NetId)| match self.netlist.cell(stage) {
            Some(Cell::Dff { clear: Some(clear), .. }) => {
                let (source, inverted) = self.behind(mask);
                self.behind(*clear) == (source, !inverted)
            }
            _ => false,
        };
        [(a, b), (b, a)].into_iter().find(masks).map(|(stage, _)| stage)
    }

    /// Every name that a wire starts from is a port or is given to a wire, and every output is there.
    fn check_names(&self) -> Result<(), String> {
        let is_given = |net: NetId| self.connections.iter().any(|c| c.to.label.is_some() && self.id(c.to.net) == net);
        for Connection { from, to, wire, .. } in &self.connections {
            let source = self.id(from.net);
            let names =
                |c: &Connection<'_>| c.to.label == from.label && c.from.net == from.net && c.from.label.is_none();
            let is_port = matches!(self.netlist.cell(source), None | Some(Cell::Const(_)));
            ensure(from.label.is_none() || is_port || self.connections.iter().any(names), || {
                format!("no wire is named {}", from.net)
            })?;
            ensure(to.label.is_none() || self.behind(self.id(to.net)) == (source, false), || {
                format!("{from:?} is named {to:?}")
            })?;
            let tag = wire.tag.as_ref().filter(|tag| self.behind(self.id(&tag.net)) == (source, false));
            let is_true =
                tag.is_some_and(|tag| tag.wires.is_empty() || tag.wires == self.netlist.bits(self.id(&tag.net)));
            ensure(is_true, || format!("a wire from {} has the tag {:?}", from.net, wire.tag))?;
        }
        let lost = self.netlist.outputs.iter().flat_map(|output| &output.nets).find(|&&net| !is_given(net));
        ensure(lost.is_none(), || format!("the output {lost:?} is not drawn"))
    }

    /// Gives the nets that the symbol stands for besides its own.
    fn check_inputs(&self, net: NetId) -> Result<BTreeSet<NetId>, String> {
        let (name, cell) = (self.netlist.name(net), self.netlist.cell(net).unwrap());
        // A long sum is several adders, and the wires between them are no net's.
        let into = self.connections.iter().filter(|c| c.to.label.is_none() && c.to.net == name);
        let into = into.filter(|c| cell.is_storage() || c.from.net != name);
        let mut shown: Vec<(NetId, bool)> = into.map(|c| (self.id(c.from.net), c.to.has_bubble)).collect();
        let mut meant: Vec<(NetId, bool)> = cell.inputs().map(|&input| self.behind(input)).collect();
        let is_hidden =
            |net: NetId| !self.drawn.contains(&net) && !matches!(self.netlist.cell(net), None | Some(Cell::Const(_)));
        let is_block = with_role(self.drawing, Role::Part)
            .any(|(of, shape)| of == name && matches!(shape, Shape::Text(text) if text.text.starts_with("logic of")));
        let mut inside = BTreeSet::new();
        while let Some(i) = meant.iter().position(|&(input, _)| is_hidden(input)) {
            let (hidden, _) = meant.swap_remove(i);
            if inside.insert(hidden) {
                meant.extend(self.netlist.cell(hidden).unwrap().inputs().map(|&input| self.behind(input)));
            }
        }
        ensure(inside.is_empty() || is_block || cell.is_storage(), || format!("{name} hides {inside:?}"))?;
        for list in [&mut shown, &mut meant] {
            if is_block {
                list.retain(|&(input, _)| !matches!(self.netlist.cell(input), Some(Cell::Const(_))));
                list.iter_mut().for_each(|input| input.1 = false);
            }
            list.sort();
            if is_block || !inside.is_empty() {
                list.dedup();
            }
        }
        ensure(shown == meant, || format!("{name} is drawn reading {shown:?}, and reads {meant:?}"))?;
        let inverts =
            !is_block && matches!(cell, Cell::Not(_) | Cell::Logic(Logic::Nand | Logic::Nor | Logic::Xnor, _));
        let mut out =
            self.connections.iter().filter(|c| c.from.net == name && c.from.label.is_none() && c.to.net != name);
        let is_partial = |c: &Connection<'_>| c.wire.tag.as_ref().is_some_and(|tag| tag.wires.is_empty());
        ensure(out.all(|c| c.from.has_bubble == inverts || is_partial(c)), || format!("{name} has the wrong output"))?;
        Ok(inside)
    }

    /// The blade that shows while the select is 1 closes on the lead from `on`, and the other on that from `off`.
    fn check_switch(&self, net: NetId) -> Result<(), String> {
        let (name, Some(&Cell::Mux { select, on, off })) = (self.netlist.name(net), self.netlist.cell(net)) else {
            return Ok(());
        };
        let leads = with_role(self.drawing, Role::Part).filter(|(of, _)| *of == name);
        for (_, lead) in leads {
            let Shape::Line(lead) = lead else { continue };
            let Some(wire) = self.connections.iter().find(|c| c.tip == lead[0]) else { continue };
            let closes = |role| {
                let mut blades =
                    with_role(self.drawing, role).filter(|(of, _)| self.behind(self.id(of)).0 == self.behind(select).0);
                blades.any(|(_, blade)| matches!(blade, Shape::Line(blade) if blade.last() == lead.last()))
            };
            let meant = if closes(Role::On) != self.behind(select).1 { on } else { off };
            let is_right = closes(Role::On) != closes(Role::Off) && self.id(wire.from.net) == self.behind(meant).0;
            ensure(is_right, || format!("the switch {name} closes on the wrong contact"))?;
        }
        Ok(())
    }
}
