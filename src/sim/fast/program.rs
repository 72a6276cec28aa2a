//! A graph's gates sorted by depth and kind, so that running them takes no branch a gate.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::storage::Storage;
use crate::logic::{Edge, Graph, Node};
use crate::netlist::{Netlist, Wire};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Opcode {
    And,
    /// `a & !b`.
    AndNot,
    Nor,
    Xor,
    Mux,
    /// A multiplexer whose `off` input is inverted.
    MuxNot,
}

impl Opcode {
    /// A gate's kind, and the nodes that it reads; the constant stands in for a third that it lacks.
    pub fn of(gate: Node) -> (Self, [usize; 3]) {
        match gate {
            Node::And([a, b]) => match (a.is_inverted(), b.is_inverted()) {
                (false, false) => (Self::And, [a.node(), b.node(), 0]),
                (false, true) => (Self::AndNot, [a.node(), b.node(), 0]),
                (true, false) => (Self::AndNot, [b.node(), a.node(), 0]),
                (true, true) => (Self::Nor, [a.node(), b.node(), 0]),
            },
            Node::Xor([a, b]) => (Self::Xor, [a.node(), b.node(), 0]),
            Node::Mux(edges) => (if edges[2].is_inverted() { Self::MuxNot } else { Self::Mux }, edges.map(Edge::node)),
            Node::Source => unreachable!("a source is no gate"),
        }
    }

    /// `operand(i)` fetches the gate's input i.
    #[inline(always)]
    pub fn apply<T>(self, operand: impl Fn(usize) -> T) -> T
    where
        T: Copy + Not<Output = T> + BitAnd<Output = T> + BitOr<Output = T> + BitXor<Output = T>,
    {
        let (a, b) = (operand(0), operand(1));
        match self {
            Self::And => a & b,
            Self::AndNot => a & !b,
            Self::Nor => !(a | b),
            Self::Xor => a ^ b,
            Self::Mux => a & b | !a & operand(2),
            Self::MuxNot => a & b | !(a | operand(2)),
        }
    }
}

/// Expands `$body` once for each opcode, with `$opcode` a constant in it, so that the choice is made outside its loop.
macro_rules! for_opcode {
    ($value:expr, $opcode:ident => $body:expr) => {
        for_opcode!($value, $opcode => $body; And AndNot Nor Xor Mux MuxNot)
    };
    ($value:expr, $opcode:ident => $body:expr; $($name:ident)*) => {
        match $value {
            $(Opcode::$name => {
                let $opcode = Opcode::$name;
                $body
            })*
        }
    };
}
pub(super) use for_opcode;

/// A netlist made ready for [`super::Lanes`]. Threads may share one.
///
/// Values live in slots: the constant, the inputs, the flip-flops, then the gates in the order that they run.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(super) inputs: usize,
    pub(super) init: Vec<bool>,
    /// So many gates of one kind, none of which reads another.
    pub(super) runs: Vec<(Opcode, usize)>,
    /// The slots that each gate reads.
    pub(super) gates: Vec<[u32; 3]>,
    /// Here and in `outputs`, an edge's node is a slot.
    pub(super) next: Vec<Edge>,
    pub(super) outputs: Vec<Edge>,
    pub(super) storage: Storage,
}

impl Program {
    /// Only the `watched` wires can be read back; gates that neither they nor a flip-flop need are dropped.
    ///
    /// It is shorter where `held` gives some input wires one value throughout, as a phase does its controls.
    pub fn holding(netlist: &Netlist, watched: &[Wire], held: impl Fn(Wire) -> Option<bool>) -> Self {
        Self::of(&Graph::new(netlist, watched, held))
    }

    pub(super) fn of(graph: &Graph) -> Self {
        let first = graph.first_gate();
        let order = running_order(graph);
        let mut slots: Vec<Edge> = (0..graph.nodes.len()).map(Edge::to).collect();
        for (i, &(_, _, node)) in order.iter().enumerate() {
            slots[node as usize] = Edge::to(first + i);
        }
        let operands = |node: u32| Opcode::of(graph.nodes[node as usize]).1.map(|read| slots[read].node() as u32);
        let gates: Vec<[u32; 3]> = order.iter().map(|&(_, _, node)| operands(node)).collect();
        let [next, outputs] = [&graph.next, &graph.outputs]
            .map(|edges| edges.iter().map(|edge| edge.through(&slots)).collect::<Vec<_>>());
        let reads = gates.iter().flatten().map(|&slot| slot as usize).chain(outputs.iter().map(|edge| edge.node()));
        Self {
            storage: Storage::new(graph.flop_node(0), &next, reads),
            inputs: graph.inputs,
            init: graph.init.clone(),
            runs: order.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).map(|run| (run[0].1, run.len())).collect(),
            gates,
            next,
            outputs,
        }
    }

    pub(super) fn first_gate(&self) -> usize {
        1 + self.inputs + self.init.len()
    }

    /// How many values one shift works out: a measure of its cost.
    pub fn size(&self) -> usize {
        self.first_gate() + self.gates.len()
    }
}

/// The depth, kind and node of each gate that is needed, sorted.
fn running_order(graph: &Graph) -> Vec<(u32, Opcode, u32)> {
    let mut needed = vec![false; graph.nodes.len()];
    graph.next.iter().chain(&graph.outputs).for_each(|edge| needed[edge.node()] = true);
    let gates = graph.first_gate()..graph.nodes.len();
    for node in gates.clone().rev() {
        if needed[node] {
            graph.nodes[node].edges().iter().for_each(|edge| needed[edge.node()] = true);
        }
    }
    let mut depths = vec![0; graph.nodes.len()];
    let mut order = Vec::new();
    for node in gates.filter(|&node| needed[node]) {
        let (opcode, reads) = Opcode::of(graph.nodes[node]);
        depths[node] = 1 + reads.iter().fold(0, |deepest, &read| depths[read].max(deepest));
        order.push((depths[node], opcode, node as u32));
    }
    order.sort_unstable();
    order
}
