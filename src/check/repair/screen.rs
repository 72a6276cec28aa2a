//! Runs a binary circuit with some edits, without building its netlist. It only sifts: what passes is then proved.

use super::edits::Edit;
use crate::algebra::TopologicalOrder;
use crate::check::bench::Row;
use crate::check::interface::Port;
use crate::circuit::{Cell, Logic};
use crate::logic::{Edge, Graph, Value};
use crate::netlist::{NetId, Netlist, Op};

pub(super) struct Screen<'a> {
    netlist: &'a Netlist,
    /// Each net that is read, and whether after the clock.
    probes: Vec<(usize, bool)>,
    is_inverted: bool,
    /// By net, before any edit.
    inputs: Vec<Vec<usize>>,
    /// Its outputs are the probes.
    graph: Graph,
    /// Since the last load.
    pub shifts: usize,
}

impl<'a> Screen<'a> {
    /// `None` for a circuit over a larger field, or one that is read inside a delay.
    pub fn new(netlist: &'a Netlist, read: &Port) -> Option<Self> {
        let probe = |(wire, sampled)| {
            let net = netlist.source(wire);
            (netlist.bits(net) == [wire]).then_some((net.index(), wire != sampled))
        };
        let probes = read.wires.iter().copied().zip(read.sampled.iter().copied()).map(probe).collect::<Option<_>>()?;
        let graph = Graph::with_sources(0, Vec::new());
        let inputs = netlist.nets().map(|net| netlist.cell(net).map(inputs_of).unwrap_or_default()).collect();
        let screen = Self { netlist, probes, inputs, is_inverted: read.is_inverted, graph, shifts: 0 };
        netlist.circuit().field.is_binary().then_some(screen)
    }

    /// Makes a graph of the cells that the probes need. `false` if the edits make a loop of gates.
    pub fn load(&mut self, edits: &[Edit]) -> bool {
        let netlist = self.netlist;
        let known = netlist.nets().len();
        let mut changed: Vec<(usize, Cell<NetId>)> = Vec::new();
        let mut total = known;
        for edit in edits {
            let moved = |net: &NetId| if net.index() < known { *net } else { NetId(net.0 + (total - known) as u32) };
            changed.push((edit.net.index(), edit.cell.map(moved)));
            changed.extend((total..).zip(edit.added.iter().map(|cell| cell.map(moved))));
            total += edit.added.len();
        }
        let cell = |net: usize| {
            changed.iter().find(|it| it.0 == net).map(|it| &it.1).or_else(|| netlist.cell(NetId(net as u32)))
        };
        let own_inputs: Vec<Vec<usize>> = changed.iter().map(|(_, cell)| inputs_of(cell)).collect();
        let inputs = |net: usize| match changed.iter().position(|it| it.0 == net) {
            Some(i) => &own_inputs[i][..],
            None => &self.inputs[net][..],
        };
        let is_storage = |net: usize| cell(net).is_some_and(|cell| cell.is_storage());
        let reads = |net: usize| (if is_storage(net) { &[][..] } else { inputs(net) }).iter().copied();
        self.shifts = 0;
        let mut order = TopologicalOrder::new(total);
        let mut cells = Vec::with_capacity(total);
        let mut roots: Vec<usize> = self.probes.iter().map(|probe| probe.0).collect();
        while let Some(root) = roots.pop() {
            let Some(added) = order.add(root, reads) else { return false };
            for (net, cell) in added.iter().filter_map(|&net| Some((net, cell(net)?))) {
                if cell.is_storage() {
                    roots.extend(inputs(net));
                }
                cells.push((net, cell));
            }
        }
        let (mut graph, edges) = lowered(&cells, netlist.input_count(), total);
        let sampled = |&(net, is_after): &(usize, bool)| {
            let is_stored = is_after && is_storage(net);
            graph.flop_at(edges[net].node()).filter(|_| is_stored).map_or(edges[net], |flop| graph.next[flop])
        };
        graph.outputs = self.probes.iter().map(sampled).collect();
        self.graph = graph;
        true
    }

    /// Whether it gives all that was due in a recorded run. It stops at the first digit that is wrong.
    pub fn passes(&mut self, rows: &[Row]) -> bool {
        let graph = &self.graph;
        let mut state: Vec<u64> = graph.initial_state();
        let mut nodes = Vec::with_capacity(graph.nodes.len());
        rows.iter().all(|row| {
            graph.shift(row.inputs.iter().copied(), &mut state, &mut nodes);
            self.shifts += 1;
            if row.restarts {
                state = graph.initial_state();
            }
            let sample = |probe: usize| graph.outputs[probe].value(&nodes).inverted_if(self.is_inverted);
            row.reading.iter().all(|(_, reading)| {
                reading.due.iter().enumerate().all(|(probe, due)| (sample(probe) ^ due) & !reading.is_excused == 0)
            })
        })
    }
}

fn inputs_of(cell: &Cell<NetId>) -> Vec<usize> {
    cell.inputs().map(|net| net.index()).collect()
}

/// The graph of some cells, of which each gate follows what it reads, and the edge of each net.
fn lowered(cells: &[(usize, &Cell<NetId>)], inputs: usize, nets: usize) -> (Graph, Vec<Edge>) {
    let mut edges: Vec<Edge> = (1..=nets).map(Edge::to).collect();
    let mut held = Vec::new();
    for &(net, cell) in cells {
        match *cell {
            Cell::Dff { init, .. } => held.push(init != 0),
            Cell::Delay { stages, .. } => held.resize(held.len() + stages as usize, false),
            _ => continue,
        }
        edges[net] = Edge::to(inputs + held.len());
    }
    let mut graph = Graph::with_sources(inputs, held);
    let mut terms = Vec::new();
    for &(net, cell) in cells.iter().filter(|(_, cell)| !cell.is_storage()) {
        terms.clear();
        terms.extend(cell.inputs().map(|input| edges[input.index()]));
        let edge = match cell {
            Cell::Const(0) | Cell::Scale { by: 0, .. } => Edge::ZERO,
            Cell::Logic(Logic::Or | Logic::Nor, _) => graph.gate(Op::Or, &mut terms),
            Cell::Logic(Logic::Xor | Logic::Xnor, _) | Cell::Add(_) => graph.gate(Op::Xor, &mut terms),
            Cell::Mux { .. } => graph.gate(Op::Mux, &mut terms),
            _ => graph.gate(Op::And, &mut terms),
        };
        edges[net] = edge ^ (cell.is_inverted() || matches!(cell, Cell::IsZero(_)));
    }
    for &(net, cell) in cells {
        let edge = |net: NetId| edges[net.index()];
        match *cell {
            Cell::Dff { d, enable, clear, .. } => {
                let loaded = graph.mux(enable.map_or(Edge::ONE, edge), edge(d), edges[net]);
                let next = graph.and(loaded, !clear.map_or(Edge::ZERO, edge));
                graph.next.push(next);
            }
            Cell::Delay { d, .. } => {
                let inner = graph.flop_node(graph.next.len())..edges[net].node();
                graph.next.extend([edge(d)].into_iter().chain(inner.map(Edge::to)));
            }
            _ => {}
        }
    }
    (graph, edges)
}
