//! A design, ready to be put on a testbench.

use crate::circuit::Cell;
use crate::diagnostic::Notes;
use crate::logic::{Edge, Graph};
use crate::netlist::{Netlist, Wire};

pub(super) struct Design<'a> {
    pub netlist: &'a Netlist,
    /// Its output i is wire i.
    pub graph: Graph,
}

impl<'a> Design<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        let wires: Vec<Wire> = (0..netlist.wire_count() as u32).map(Wire).collect();
        Self { netlist, graph: Graph::new(netlist, &wires, |_| None) }
    }

    fn edges(&self, wires: &[Wire]) -> Vec<Edge> {
        wires.iter().map(|wire| self.graph.outputs[wire.index()]).collect()
    }

    /// The part of it that gives these wires.
    pub fn cone(&self, wires: &[Wire]) -> Graph {
        self.graph.cone(&self.edges(wires))
    }

    /// For each input wire and then each flip-flop, whether it can affect one of `wires`.
    pub fn affecting(&self, wires: &[Wire]) -> Vec<bool> {
        self.graph.fan_in(&self.edges(wires))[1..self.graph.first_gate()].to_vec()
    }

    /// For each wire, whether one of the input wires `inputs` can affect it.
    pub fn affected_by(&self, inputs: &[Wire]) -> Vec<bool> {
        let nodes = self.graph.fan_out(inputs.iter().map(|wire| 1 + wire.index()));
        self.graph.outputs.iter().map(|edge| nodes[edge.node()]).collect()
    }

    /// The level of a wire that is tied to one.
    pub fn constant(&self, wire: Wire) -> Option<bool> {
        let edge = self.graph.outputs[wire.index()];
        (edge.node() == Edge::ZERO.node()).then(|| edge.is_inverted())
    }

    pub fn has_storage(&self) -> bool {
        !self.netlist.flops().is_empty()
    }
}

/// The design with each of its undefined values at 1, if it has any. An HDL's `x` and a floating wire are read as 0,
/// and a right design must not depend on that.
pub(super) fn with_unknowns_set(design: &Netlist) -> Option<Netlist> {
    let unknowns = &design.circuit().unknowns;
    let mut circuit = (!unknowns.is_empty()).then(|| design.circuit().clone())?;
    let ports = design.nets().len() - circuit.nets.len();
    // A repair may have given one a driver.
    let is_undriven = |&net: &_| matches!(design.cell(net), Some(Cell::Const(_)));
    for net in unknowns.iter().filter_map(|name| design.find(name)).filter(is_undriven) {
        circuit.nets[net.index() - ports].cell = Cell::Const(1);
    }
    Netlist::new(circuit, &mut Notes::new()).ok()
}
