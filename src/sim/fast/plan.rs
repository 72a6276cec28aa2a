//! Cuts a graph at its feedback loops, into steps that each take a whole block of shifts in turn.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::block::Delay;
use super::feedback::{Allowance, Feedback};
use super::program::Opcode;
use crate::logic::{Edge, Graph, Node};

/// What all the look-up tables of one circuit may take.
const TABLE_BYTES: usize = 24 << 20;

/// Numbers and edges name values while the plan is made, and slots once it is done. Flip-flops go by their index.
pub(super) enum Step {
    Gate {
        opcode: Opcode,
        reads: [usize; 3],
        write: usize,
    },
    Delay {
        line: Delay,
        flops: Vec<usize>,
        read: Edge,
        write: usize,
    },
    /// One flip-flop that loads `reads[0]` if it holds 0, and `reads[1]` if it holds 1.
    OwnLoop {
        held: bool,
        flop: usize,
        reads: [Edge; 2],
        write: usize,
    },
    Loop {
        feedback: Box<Feedback>,
        flops: Vec<usize>,
        reads: Vec<usize>,
        writes: Vec<usize>,
    },
}

/// Slot 0 is the constant, and the inputs follow it.
pub(super) struct Plan {
    pub steps: Vec<Step>,
    pub slots: usize,
    pub outputs: Vec<Edge>,
}

impl Plan {
    /// Works out the graph's outputs and the flip-flops `kept`, in the way that is quickest over `shifts`.
    pub fn new(graph: &Graph, kept: &[usize], shifts: u64) -> Self {
        let (readers, components) = components(graph, kept);
        let looped: usize = components.iter().map(Vec::len).filter(|&size| size > 1).sum();
        let mut planner = Planner::new(graph, readers, &components);
        for nodes in &components {
            match nodes[..] {
                [node] if !reads(graph, node).iter().any(|edge| edge.node() == node) => planner.single(node),
                _ => {
                    let bytes = TABLE_BYTES / looped.max(1) * nodes.len();
                    planner.feedback(nodes, Allowance { shifts: shifts as f64, bytes });
                }
            }
        }
        planner.finish()
    }
}

fn reads(graph: &Graph, node: usize) -> &[Edge] {
    graph.flop_at(node).map_or(graph.nodes[node].edges(), |flop| std::slice::from_ref(&graph.next[flop]))
}

/// How often each node is read, and the strongly connected components that matter, each after those that it reads.
fn components(graph: &Graph, kept: &[usize]) -> (Vec<u32>, Vec<Vec<usize>>) {
    let (mut readers, mut needed) = (vec![0; graph.nodes.len()], vec![false; graph.nodes.len()]);
    let mut links = DiGraph::<(), ()>::with_capacity(graph.nodes.len(), 2 * graph.nodes.len());
    graph.nodes.iter().for_each(|_| _ = links.add_node(()));
    graph.outputs.iter().for_each(|edge| readers[edge.node()] += 1);
    let mut open: Vec<usize> = graph.outputs.iter().map(|edge| edge.node()).collect();
    open.extend(kept.iter().map(|&flop| graph.flop_node(flop)));
    while let Some(node) = open.pop() {
        if !std::mem::replace(&mut needed[node], true) {
            open.extend(reads(graph, node).iter().map(|edge| edge.node()));
        }
    }
    for node in (0..graph.nodes.len()).filter(|&node| needed[node]) {
        for read in reads(graph, node).iter().map(|edge| edge.node()) {
            readers[read] += 1;
            links.add_edge((node as u32).into(), (read as u32).into(), ());
        }
    }
    let found = kosaraju_scc(&links).into_iter().filter(|nodes| needed[nodes[0].index()]);
    let sorted = found.map(|nodes| {
        let mut nodes: Vec<usize> = nodes.iter().map(|node| node.index()).collect();
        nodes.sort_unstable();
        nodes
    });
    (readers, sorted.collect())
}

struct Planner<'a> {
    graph: &'a Graph,
    /// Readers of each node; inside a loop that has been planned, only those outside it.
    readers: Vec<u32>,
    /// Flip-flops that only pass their value to another, and so are inner stages of its delay.
    is_inner: Vec<bool>,
    is_at_hand: Vec<bool>,
    /// What each node is in the loop at hand.
    images: Vec<Edge>,
    steps: Vec<Step>,
    /// Values are the graph's nodes, then any that planning adds.
    values: usize,
}

impl<'a> Planner<'a> {
    fn new(graph: &'a Graph, readers: Vec<u32>, components: &[Vec<usize>]) -> Self {
        let mut is_plain = vec![false; graph.nodes.len()];
        let mut is_inner = is_plain.clone();
        for nodes in components {
            if let ([node], Some(flop)) = (&nodes[..], graph.flop_at(nodes[0])) {
                let d = graph.next[flop];
                is_inner[d.node()] |= is_plain[d.node()] && readers[d.node()] == 1 && !d.is_inverted();
                is_plain[*node] = d.node() != *node;
            }
        }
        let values = graph.nodes.len();
        Self {
            graph,
            readers,
            is_inner,
            is_at_hand: vec![false; values],
            images: vec![Edge::ZERO; values],
            steps: Vec::new(),
            values,
        }
    }

    /// A node that is in no loop.
    fn single(&mut self, node: usize) {
        let graph = self.graph;
        match graph.flop_at(node) {
            Some(_) if self.is_inner[node] => {}
            Some(last) => {
                let earlier = |&flop: &usize| {
                    Some(graph.next[flop].node()).filter(|&d| self.is_inner[d]).and_then(|d| graph.flop_at(d))
                };
                let mut flops: Vec<usize> = std::iter::successors(Some(last), earlier).collect();
                flops.reverse();
                let line = Delay::new(flops.iter().map(|&flop| graph.init[flop]));
                self.steps.push(Step::Delay { line, read: graph.next[flops[0]], flops, write: node });
            }
            None if node < graph.first_gate() => {}
            None => {
                let (opcode, reads) = Opcode::of(graph.nodes[node]);
                self.steps.push(Step::Gate { opcode, reads, write: node });
            }
        }
    }

    fn feedback(&mut self, nodes: &[usize], allowance: Allowance) {
        let graph = self.graph;
        let (held, gates) = nodes.split_at(nodes.partition_point(|&node| node < graph.first_gate()));
        let flops: Vec<usize> = held.iter().filter_map(|&node| graph.flop_at(node)).collect();
        let outside = self.read_from_outside(nodes);
        let mut writes: Vec<usize> = nodes.iter().copied().filter(|&node| self.readers[node] > 0).collect();
        // A loop pays for each value that it gives, so many gates are better worked out again from its flip-flops.
        let gives_flops = writes.len() > held.len() || held.len() == 1;
        if let [flop] = flops[..] {
            let reads = [false, true].map(|value| self.loaded(flop, value, &outside, gates));
            self.steps.push(Step::OwnLoop { held: graph.init[flop], flop, reads, write: held[0] });
        } else {
            if gives_flops {
                writes = held.to_vec();
            }
            let mut part = Graph::with_sources(outside.len(), flops.iter().map(|&flop| graph.init[flop]).collect());
            held.iter().enumerate().for_each(|(i, &node)| self.images[node] = Edge::to(part.flop_node(i)));
            self.copy_into(&mut part, &outside, gates);
            part.next = flops.iter().map(|&flop| graph.next[flop].through(&self.images)).collect();
            part.outputs = writes.iter().map(|&node| self.images[node]).collect();
            let feedback = Box::new(Feedback::new(&part, allowance));
            self.steps.push(Step::Loop { feedback, flops, reads: outside, writes });
        }
        if gives_flops {
            gates.iter().for_each(|&node| self.single(node));
        }
    }

    /// The nodes that a loop reads and does not hold. Its reads of its own nodes come off their counts.
    fn read_from_outside(&mut self, nodes: &[usize]) -> Vec<usize> {
        let mut outside = Vec::new();
        nodes.iter().for_each(|&node| self.is_at_hand[node] = true);
        for read in nodes.iter().flat_map(|&node| reads(self.graph, node)).map(|edge| edge.node()) {
            if self.is_at_hand[read] {
                self.readers[read] -= 1;
            } else {
                outside.push(read);
            }
        }
        nodes.iter().for_each(|&node| self.is_at_hand[node] = false);
        outside.sort_unstable();
        outside.dedup();
        outside
    }

    /// Copies a loop's gates, with `outside` as the inputs. The images of its flip-flops must be set.
    fn copy_into(&mut self, part: &mut Graph, outside: &[usize], gates: &[usize]) {
        outside.iter().enumerate().for_each(|(i, &node)| self.images[node] = Edge::to(1 + i));
        for &node in gates {
            self.images[node] = part.copy(self.graph.nodes[node], |edge| edge.through(&self.images));
        }
    }

    /// Adds the gates that tell what the one flip-flop of a loop loads when it holds `value`.
    fn loaded(&mut self, flop: usize, value: bool, outside: &[usize], gates: &[usize]) -> Edge {
        let mut part = Graph::with_sources(outside.len(), Vec::new());
        self.images[self.graph.flop_node(flop)] = Edge::ZERO ^ value;
        self.copy_into(&mut part, outside, gates);
        let mut values: Vec<Edge> = [0].iter().chain(outside).map(|&node| Edge::to(node)).collect();
        for &gate in part.nodes.iter().filter(|&&node| node != Node::Source) {
            let (opcode, reads) = Opcode::of(gate);
            self.steps.push(Step::Gate { opcode, reads: reads.map(|read| values[read].node()), write: self.values });
            values.push(Edge::to(self.values));
            self.values += 1;
        }
        self.graph.next[flop].through(&self.images).through(&values)
    }

    /// Gives each value a slot from its step to its last reader, and drops the gates that have none.
    fn finish(mut self) -> Plan {
        let mut slots = Slots::new(self.values, 1 + self.graph.inputs);
        let outputs = self.graph.outputs.iter().map(|&edge| slots.of_edge(edge)).collect();
        self.steps.reverse();
        self.steps.retain_mut(|step| {
            let writes = match step {
                Step::Gate { write, .. } if slots.assigned[*write].is_none() => return false,
                Step::Gate { reads, write, .. } => {
                    *reads = reads.map(|read| slots.of(read));
                    std::slice::from_mut(write)
                }
                Step::Delay { read, write, .. } => {
                    *read = slots.of_edge(*read);
                    std::slice::from_mut(write)
                }
                Step::OwnLoop { reads, write, .. } => {
                    *reads = reads.map(|read| slots.of_edge(read));
                    std::slice::from_mut(write)
                }
                Step::Loop { reads, writes, .. } => {
                    reads.iter_mut().for_each(|read| *read = slots.of(*read));
                    writes
                }
            };
            writes.iter_mut().for_each(|write| *write = slots.of(*write));
            slots.free.extend_from_slice(writes);
            true
        });
        self.steps.reverse();
        Plan { steps: self.steps, slots: slots.count, outputs }
    }
}

/// Hands out slots while the steps are walked backwards.
struct Slots {
    assigned: Vec<Option<u32>>,
    free: Vec<usize>,
    count: usize,
}

impl Slots {
    /// The first `fixed` values keep their numbers.
    fn new(values: usize, fixed: usize) -> Self {
        let assigned = (0..values).map(|value| (value < fixed).then_some(value as u32)).collect();
        Self { assigned, free: Vec::new(), count: fixed }
    }

    fn of(&mut self, value: usize) -> usize {
        let fresh = || {
            self.count += usize::from(self.free.is_empty());
            self.free.pop().unwrap_or(self.count - 1) as u32
        };
        *self.assigned[value].get_or_insert_with(fresh) as usize
    }

    fn of_edge(&mut self, edge: Edge) -> Edge {
        Edge::to(self.of(edge.node())) ^ edge.is_inverted()
    }
}
