//! A netlist boiled down to two-input gates and multiplexers, with inverters on the edges.
//!
//! Equal gates are shared and constants folded as they are added, and an XOR or a multiplexer that was spelt
//! in ANDs, ORs or NANDs is put back together. So the engines see much the same graph however a circuit was drawn.

use std::ops::{BitXor, Not};

use foldhash::HashMap;

use crate::netlist::{Netlist, Op, Wire};

/// A node's value or its complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Edge(u32);

impl Edge {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    pub fn to(node: usize) -> Self {
        Self(2 * node as u32)
    }

    #[inline(always)]
    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    #[inline(always)]
    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    fn plain(self) -> Self {
        Self(self.0 & !1)
    }

    /// The same edge in another graph, given what each node became there.
    pub fn through(self, images: &[Edge]) -> Self {
        images[self.node()] ^ self.is_inverted()
    }
}

impl Not for Edge {
    type Output = Self;

    fn not(self) -> Self {
        self ^ true
    }
}

impl BitXor<bool> for Edge {
    type Output = Self;

    fn bitxor(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// The constant, an input or a flip-flop.
    Source,
    And([Edge; 2]),
    /// Neither edge is inverted.
    Xor([Edge; 2]),
    /// Select, on, off. Only `off` may be inverted.
    Mux([Edge; 3]),
}

impl Node {
    pub fn edges(&self) -> &[Edge] {
        match self {
            Self::Source => &[],
            Self::And(edges) | Self::Xor(edges) => edges,
            Self::Mux(edges) => edges,
        }
    }
}

/// Node 0 is the constant 0. Then come the inputs, the flip-flops, and the gates, each after all that it reads.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    pub inputs: usize,
    /// What each flip-flop loads.
    pub next: Vec<Edge>,
    pub init: Vec<bool>,
    pub outputs: Vec<Edge>,
    known: HashMap<Node, Edge>,
}

impl Graph {
    /// A graph with no gates yet; the caller fills in `next` and `outputs`.
    pub fn with_sources(inputs: usize, init: Vec<bool>) -> Self {
        let nodes = vec![Node::Source; 1 + inputs + init.len()];
        Self { nodes, inputs, next: Vec::new(), init, outputs: Vec::new(), known: HashMap::default() }
    }

    /// `held` gives the value of each input wire that never changes.
    pub fn new(netlist: &Netlist, watched: &[Wire], held: impl Fn(Wire) -> Option<bool>) -> Self {
        let flops = netlist.flops();
        let mut graph = Self::with_sources(netlist.input_count(), flops.iter().map(|flop| flop.init).collect());
        graph.known.reserve(netlist.gates().len());
        let mut edges: Vec<Edge> = (1..graph.nodes.len()).map(Edge::to).collect();
        for (wire, edge) in (0..).map(Wire).zip(&mut edges[..graph.inputs]) {
            *edge = held(wire).map_or(*edge, |value| Edge::ZERO ^ value);
        }
        let mut terms = Vec::new();
        for gate in netlist.gates() {
            terms.clear();
            terms.extend(gate.inputs.iter().map(|wire| edges[wire.index()]));
            edges.push(graph.gate(gate.op, &mut terms) ^ gate.inverted);
        }
        graph.next = flops.iter().map(|flop| edges[flop.d.index()]).collect();
        graph.outputs = watched.iter().map(|wire| edges[wire.index()]).collect();
        graph.known = HashMap::default();
        graph
    }

    pub fn flop_node(&self, flop: usize) -> usize {
        1 + self.inputs + flop
    }

    pub fn flop_at(&self, node: usize) -> Option<usize> {
        node.checked_sub(self.flop_node(0)).filter(|&flop| flop < self.init.len())
    }

    pub fn first_gate(&self) -> usize {
        self.flop_node(self.init.len())
    }

    /// Adds a gate with any number of inputs, and uses `terms` up.
    pub fn gate(&mut self, op: Op, terms: &mut Vec<Edge>) -> Edge {
        match op {
            Op::And => self.tree(terms, Self::and).unwrap_or(Edge::ONE),
            Op::Or => {
                terms.iter_mut().for_each(|term| *term = !*term);
                !self.tree(terms, Self::and).unwrap_or(Edge::ONE)
            }
            Op::Xor => self.tree(terms, Self::xor).unwrap_or(Edge::ZERO),
            Op::Mux => self.mux(terms[0], terms[1], terms[2]),
        }
    }

    /// Adds a gate like `gate`, reading what `image` makes of its edges.
    pub fn copy(&mut self, gate: Node, image: impl Fn(Edge) -> Edge) -> Edge {
        match gate {
            Node::And([a, b]) => self.and(image(a), image(b)),
            Node::Xor([a, b]) => self.xor(image(a), image(b)),
            Node::Mux([select, on, off]) => self.mux(image(select), image(on), image(off)),
            Node::Source => unreachable!("only gates are copied"),
        }
    }

    /// Sorted and balanced, so that wide gates over the same wires share most of their halves.
    fn tree(&mut self, terms: &mut Vec<Edge>, join: fn(&mut Self, Edge, Edge) -> Edge) -> Option<Edge> {
        terms.sort_unstable();
        while terms.len() > 1 {
            let half = terms.len().div_ceil(2);
            for i in 0..half {
                terms[i] = terms.get(2 * i + 1).map_or(terms[2 * i], |&other| join(self, terms[2 * i], other));
            }
            terms.truncate(half);
        }
        terms.pop()
    }

    fn intern(&mut self, node: Node) -> Edge {
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Edge::to(self.nodes.len() - 1)
        })
    }

    /// The two ways to read an edge as the NAND of one thing and another.
    fn as_nand(&self, edge: Edge) -> impl Iterator<Item = [Edge; 2]> + use<> {
        match self.nodes[edge.node()] {
            Node::And([a, b]) if edge.is_inverted() => Some([[a, b], [b, a]]),
            _ => None,
        }
        .into_iter()
        .flatten()
    }

    pub fn and(&mut self, mut a: Edge, mut b: Edge) -> Edge {
        loop {
            (a, b) = (a.min(b), a.max(b));
            if a == Edge::ZERO || a == !b {
                return Edge::ZERO;
            }
            if a == Edge::ONE || a == b {
                return b;
            }
            // a & !(a & x) is a & !x, which undoes the sharing in an XOR of four NANDs.
            match self.as_nand(b).find(|&[shared, _]| shared == a) {
                Some([_, other]) => b = !other,
                None => break,
            }
        }
        for [select, on] in self.as_nand(a) {
            if let Some([_, off]) = self.as_nand(b).find(|&[other, _]| other == !select) {
                return !self.plain_mux(select, on, off);
            }
        }
        self.intern(Node::And([a, b]))
    }

    pub fn xor(&mut self, a: Edge, b: Edge) -> Edge {
        let inverted = a.is_inverted() ^ b.is_inverted();
        let (a, b) = (a.min(b).plain(), a.max(b).plain());
        let sum = match self.nodes[b.node()] {
            _ if a == b => Edge::ZERO,
            _ if a == Edge::ZERO => b,
            Node::Xor([x, y]) if x == a => y,
            Node::Xor([x, y]) if y == a => x,
            _ => self.intern(Node::Xor([a, b])),
        };
        sum ^ inverted
    }

    pub fn mux(&mut self, select: Edge, on: Edge, off: Edge) -> Edge {
        match (select, on, off) {
            (Edge::ZERO, ..) => off,
            (Edge::ONE, ..) => on,
            _ if on == Edge::ZERO || on == !select => self.and(!select, off),
            _ if on == Edge::ONE || on == select => !self.and(!select, !off),
            _ if off == Edge::ZERO || off == select => self.and(select, on),
            _ if off == Edge::ONE || off == !select => !self.and(select, !on),
            _ => self.plain_mux(select, on, off),
        }
    }

    /// A multiplexer that is known to be no AND.
    fn plain_mux(&mut self, select: Edge, on: Edge, off: Edge) -> Edge {
        let (on, off) = if select.is_inverted() { (off, on) } else { (on, off) };
        if on == off {
            on
        } else if on == !off {
            self.xor(select.plain(), off)
        } else {
            self.intern(Node::Mux([select.plain(), on.plain(), off ^ on.is_inverted()])) ^ on.is_inverted()
        }
    }
}

/// What depends on what.
impl Graph {
    /// What a node reads: a gate its inputs, and a flip-flop what it loads.
    fn reads(&self, node: usize) -> &[Edge] {
        self.flop_at(node).map_or(self.nodes[node].edges(), |flop| std::slice::from_ref(&self.next[flop]))
    }

    fn reached(&self, roots: impl IntoIterator<Item = usize>, step: impl Fn(usize, &mut Vec<usize>)) -> Vec<bool> {
        let mut seen = vec![false; self.nodes.len()];
        let mut stack: Vec<usize> = roots.into_iter().collect();
        while let Some(node) = stack.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                step(node, &mut stack);
            }
        }
        seen
    }

    /// For each node, whether it can affect one of `roots`, now or in a later shift.
    pub fn fan_in(&self, roots: &[Edge]) -> Vec<bool> {
        let roots = roots.iter().map(|edge| edge.node());
        self.reached(roots, |node, stack| stack.extend(self.reads(node).iter().map(|edge| edge.node())))
    }

    /// For each node, whether one of the nodes `roots` can affect it, now or in a later shift.
    pub fn fan_out(&self, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut readers = vec![Vec::new(); self.nodes.len()];
        for node in 0..self.nodes.len() {
            self.reads(node).iter().for_each(|edge| readers[edge.node()].push(node));
        }
        self.reached(roots, |node, stack| stack.extend(&readers[node]))
    }

    /// The graph with these outputs and only the gates that they need. A flip-flop that they do not need stays at 0.
    pub fn cone(&self, outputs: &[Edge]) -> Self {
        let is_needed = self.fan_in(outputs);
        let is_kept = |flop: usize| is_needed[self.flop_node(flop)];
        let flops = 0..self.init.len();
        let mut cone = Self::with_sources(self.inputs, flops.clone().map(|i| self.init[i] && is_kept(i)).collect());
        let mut images: Vec<Edge> = (0..self.nodes.len()).map(Edge::to).collect();
        for node in (self.first_gate()..self.nodes.len()).filter(|&node| is_needed[node]) {
            cone.nodes.push(match self.nodes[node] {
                Node::And(edges) => Node::And(edges.map(|edge| edge.through(&images))),
                Node::Xor(edges) => Node::Xor(edges.map(|edge| edge.through(&images))),
                Node::Mux(edges) => Node::Mux(edges.map(|edge| edge.through(&images))),
                Node::Source => Node::Source,
            });
            images[node] = Edge::to(cone.nodes.len() - 1);
        }
        cone.next = flops.map(|i| if is_kept(i) { self.next[i].through(&images) } else { Edge::ZERO }).collect();
        cone.outputs = outputs.iter().map(|edge| edge.through(&images)).collect();
        cone
    }
}
