//! What a wire can carry, and one shift of a graph on any of it.

use super::{Edge, Graph, Node};

/// The runs that a value stands for side by side, one in each bit of a machine word.
pub(crate) const LANES: usize = 64;

pub(crate) trait Value: Clone {
    fn lanes(bits: u64) -> Self;
    /// Its lanes, if no variable affects it.
    fn known(&self) -> Option<u64>;
    fn inverted_if(&self, invert: bool) -> Self;
    fn and(&self, other: &Self) -> Self;
    fn xor(&self, other: &Self) -> Self;
    fn mux(&self, on: &Self, off: &Self) -> Self;

    #[inline]
    fn level(level: bool) -> Self {
        Self::lanes(u64::from(level).wrapping_neg())
    }

    /// What working it out cost, where a gate on known values costs 1.
    fn cost(&self) -> usize {
        1
    }

    fn or(&self, other: &Self) -> Self {
        self.inverted_if(true).and(&other.inverted_if(true)).inverted_if(true)
    }
}

impl Value for u64 {
    #[inline]
    fn lanes(bits: u64) -> Self {
        bits
    }

    #[inline]
    fn known(&self) -> Option<u64> {
        Some(*self)
    }

    #[inline]
    fn inverted_if(&self, invert: bool) -> Self {
        self ^ Self::level(invert)
    }

    #[inline]
    fn and(&self, other: &Self) -> Self {
        self & other
    }

    #[inline]
    fn xor(&self, other: &Self) -> Self {
        self ^ other
    }

    #[inline]
    fn mux(&self, on: &Self, off: &Self) -> Self {
        self & on | !self & off
    }
}

impl Edge {
    /// Its value, given that of each node.
    #[inline]
    pub fn value<V: Value>(self, nodes: &[V]) -> V {
        nodes[self.node()].inverted_if(self.is_inverted())
    }
}

impl Graph {
    pub fn initial_state<V: Value>(&self) -> Vec<V> {
        self.init.iter().map(|&init| V::level(init)).collect()
    }

    /// One shift: settles every node into `nodes`, and loads the flip-flops of `state`.
    pub fn shift<V: Value>(&self, inputs: impl IntoIterator<Item = V>, state: &mut Vec<V>, nodes: &mut Vec<V>) {
        nodes.clear();
        nodes.push(V::level(false));
        nodes.extend(inputs);
        nodes.append(state);
        debug_assert_eq!(nodes.len(), self.first_gate());
        for gate in &self.nodes[self.first_gate()..] {
            let value = match *gate {
                Node::And([a, b]) => a.value(nodes).and(&b.value(nodes)),
                Node::Xor([a, b]) => nodes[a.node()].xor(&nodes[b.node()]),
                Node::Mux([select, on, off]) => nodes[select.node()].mux(&nodes[on.node()], &off.value(nodes)),
                Node::Source => unreachable!("the sources come first"),
            };
            nodes.push(value);
        }
        state.extend(self.next.iter().map(|edge| edge.value(nodes)));
    }

    /// The outputs, as [`Graph::shift`] left them in `nodes`.
    pub fn samples<V: Value>(&self, nodes: &[V]) -> impl Iterator<Item = V> {
        self.outputs.iter().map(|edge| edge.value(nodes))
    }
}
