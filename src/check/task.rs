//! The teacher's side of a check: a job, whose answers come from algebra or from another circuit.

use std::rc::Rc;
use std::sync::Arc;

use crate::algebra::Notation;
use crate::logic::{Graph, Value};
use crate::netlist::{Netlist, Wire};
use crate::sim::{Cycle, Feed};
use crate::spec::Job;

#[derive(Clone)]
pub(super) struct Task {
    pub job: Arc<Job>,
    pub notation: Notation,
    /// With one, the job's own answers are all zero.
    pub reference: Option<Rc<Reference>>,
}

impl Task {
    pub fn new(job: Arc<Job>, notation: &Notation) -> Self {
        Self { job, notation: notation.clone(), reference: None }
    }

    pub fn followed(&self) -> Option<&Followed> {
        self.reference.as_ref()?.followed.as_ref()
    }

    /// Whether there is one stream from the reset on, and a word is only what enters in one step of it.
    pub fn is_endless(&self) -> bool {
        self.job.is_endless() || self.followed().is_some()
    }
}

/// A circuit that gives the answers, with the shifts that take one word through it.
pub(super) struct Reference {
    graph: Graph,
    /// The shift that comes once, before the first word.
    opening: Option<Vec<Feed>>,
    frame: Vec<Vec<Feed>>,
    /// For each shift of the frame, the outputs of the graph that are the next bits of the answer.
    reads: Vec<Vec<usize>>,
    pub followed: Option<Followed>,
}

impl Reference {
    pub fn new(netlist: &Netlist, opening: Option<Vec<Feed>>, cycles: Vec<Cycle>, followed: Option<Followed>) -> Self {
        let mut watched: Vec<Wire> = cycles.iter().flat_map(|cycle| cycle.read.iter().copied()).collect();
        watched.sort_unstable();
        watched.dedup();
        let outputs =
            |cycle: &Cycle| cycle.read.iter().map(|wire| watched.partition_point(|other| other < wire)).collect();
        let whole = Graph::new(netlist, &watched, |_| None);
        Self {
            graph: whole.cone(&whole.outputs),
            opening,
            reads: cycles.iter().map(outputs).collect(),
            frame: cycles.into_iter().map(|cycle| cycle.inputs).collect(),
            followed,
        }
    }

    fn shift<V: Value>(&self, feeds: &[Feed], word: &[V], state: &mut Vec<V>, nodes: &mut Vec<V>) {
        let input = |feed: &Feed| match *feed {
            Feed::Level(level) => V::level(level),
            Feed::Word { bit, inverted } => word[bit].inverted_if(inverted),
        };
        self.graph.shift(feeds.iter().map(input), state, nodes);
    }

    /// Its flip-flops before the first word.
    pub fn start<V: Value>(&self) -> Vec<V> {
        let mut state = self.graph.initial_state();
        self.opening.iter().for_each(|feeds| self.shift(feeds, &[], &mut state, &mut Vec::new()));
        state
    }

    /// What that costs is added to `work`.
    pub fn answer<V: Value>(&self, word: &[V], state: &mut Vec<V>, work: &mut usize) -> Vec<V> {
        let mut nodes = Vec::new();
        let mut answer = Vec::new();
        for (feeds, reads) in self.frame.iter().zip(&self.reads) {
            self.shift(feeds, word, state, &mut nodes);
            *work += nodes.iter().map(V::cost).sum::<usize>();
            answer.extend(reads.iter().map(|&output| self.graph.outputs[output].value(&nodes)));
        }
        answer
    }

    /// Gate evaluations for a word.
    pub fn cost(&self) -> usize {
        self.frame.len() * self.graph.nodes.len()
    }
}

/// The ports of a circuit with no schedule, which the design must follow shift for shift.
///
/// A word is then one shift's inputs, and its answer that shift's outputs.
pub(super) struct Followed {
    /// A name for each bit of the word.
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
}

fn position<'a>(names: impl Iterator<Item = &'a String> + Clone, wanted: &str) -> Option<usize> {
    let mut any_case = names.clone();
    names
        .into_iter()
        .position(|name| name == wanted)
        .or_else(|| any_case.position(|name| name.eq_ignore_ascii_case(wanted)))
}

impl Followed {
    pub fn input_named(&self, name: &str) -> Option<usize> {
        position(self.inputs.iter(), name)
    }

    /// The design's outputs of the same names, if it has them all.
    pub fn outputs_in(&self, design: &Netlist) -> Option<Vec<String>> {
        let own = if design.outputs.is_empty() { &design.registers } else { &design.outputs };
        let same = |name: &String| position(own.iter().map(|output| &output.name), name).map(|i| own[i].name.clone());
        self.outputs.iter().map(same).collect()
    }
}
