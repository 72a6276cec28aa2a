//! Loops of gates: how a reader gets round them, where each is cut, and how one is shown to its author.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::hash::Hash;

use foldhash::{HashMap, HashSet};

use super::Design;
use super::graph::{Graph, Id, walk};
use crate::circuit::Cell;
use crate::diagnostic::{Diagnostic, Place, quoted};

/// A gate whose net is what a loop remembers. The graph holds the net without its cell, and so has no loop.
#[derive(Clone)]
pub(super) struct Cut {
    pub net: Id,
    pub cell: Cell<Id>,
}

/// An order to build nets in, where some may feed themselves.
pub(crate) struct Ordering<T> {
    /// Each after its inputs, but for those that are read early.
    pub order: Vec<T>,
    /// These are read before they are built, so each needs a stand-in: see [`Design::stand_ins`].
    pub early: Vec<T>,
}

impl<T: Copy + Eq + Hash> Ordering<T> {
    pub fn new<I: Iterator<Item = T>>(roots: impl IntoIterator<Item = T>, inputs: impl Fn(T) -> I) -> Self {
        let mut early = Vec::new();
        let mut seen = HashSet::default();
        let Ok(order) = walk(roots, inputs, |net, _| {
            early.extend(seen.insert(net).then_some(net));
            Ok::<_, std::convert::Infallible>(())
        });
        Self { order, early }
    }
}

/// Closes the loops that a reader left open, and cuts each where a person would say that it stores its bit.
pub(super) fn cut(design: &mut Design) -> Vec<Cut> {
    let graph = &mut design.graph;
    let real: HashMap<Id, Id> = design.stand_ins.drain(..).collect();
    if real.is_empty() {
        return Vec::new();
    }
    for id in graph.ids() {
        let closed = graph[id].cell.as_ref().map(|cell| cell.map(|input| *real.get(input).unwrap_or(input)));
        graph[id].cell = closed.or(real.get(&id).map(|&net| Cell::Buf(net)));
    }
    let mut cuts = Vec::new();
    let mut take = |graph: &mut Graph, net: Id| cuts.extend(graph[net].cell.take().map(|cell| Cut { net, cell }));
    let candidates = likeliest_first(graph, &design.outputs);
    for &net in &candidates {
        if is_cross_coupled(graph, net) {
            take(graph, net);
        }
    }
    for net in Ordering::new(candidates.into_iter().chain(graph.ids()), |id| graph.reads(id)).early {
        take(graph, net);
    }
    cuts.sort_by_key(|cut| cut.net);
    cuts
}

/// The author's gates. Q is listed before its complement, and is read more often.
fn likeliest_first(graph: &Graph, outputs: &[Id]) -> Vec<Id> {
    const MOST_BUFFERS: usize = 70;
    let source = |net: Id| {
        let before = |&net: &Id| if let Some(Cell::Buf(from)) = graph[net].cell { Some(from) } else { None };
        std::iter::successors(Some(net), before).take(MOST_BUFFERS).last().unwrap_or(net)
    };
    let shown: HashMap<Id, usize> = outputs.iter().enumerate().rev().map(|(i, &net)| (source(net), i)).collect();
    let mut readers = vec![0; graph.len()];
    for cell in graph.ids().filter_map(|id| graph.gate(id)).filter(|cell| !matches!(cell, Cell::Buf(_))) {
        cell.inputs().for_each(|&input| readers[source(input).index()] += 1);
    }
    let mut gates: Vec<Id> = graph.ids().filter(|&id| graph[id].written && source(id) == id).collect();
    gates.sort_by_key(|id| (shown.get(id).copied().unwrap_or(usize::MAX), Reverse(readers[id.index()])));
    gates
}

/// Whether a net feeds itself through two gates at most, not counting buffers and inverters.
fn is_cross_coupled(graph: &Graph, net: Id) -> bool {
    const MOST_STEPS: usize = 200;
    let mut queue = VecDeque::from([(net, 0)]);
    for _ in 0..MOST_STEPS {
        let Some((at, gates)) = queue.pop_front() else { break };
        let gates = gates + usize::from(graph.reads(at).nth(1).is_some());
        if gates <= 2 {
            if graph.reads(at).any(|input| input == net) {
                return true;
            }
            queue.extend(graph.reads(at).take(MOST_STEPS).map(|input| (input, gates)));
        }
    }
    false
}

/// The shortest loop through a net, named for its author.
pub(super) struct Loop(Vec<(String, Place)>);

impl Loop {
    pub fn of(graph: &Graph, path: &[Id]) -> Self {
        Self(path.iter().map(|&id| (graph[id].name.clone(), graph[id].place.clone())).collect())
    }

    pub fn through(design: &Design, cuts: &[Cut], net: Id) -> Self {
        let graph = &design.graph;
        let flops = design.flops.iter().map(|flop| (flop.q, flop.forcing().chain([flop.clock]).collect()));
        let pins: HashMap<Id, Vec<Id>> =
            cuts.iter().map(|cut| (cut.net, cut.cell.inputs().copied().collect())).chain(flops).collect();
        let mut feeds: HashMap<Id, Id> = HashMap::default();
        let mut queue = VecDeque::from([net]);
        while let Some(at) = queue.pop_front().filter(|_| !feeds.contains_key(&net)) {
            for input in graph.reads(at).chain(pins.get(&at).into_iter().flatten().copied()) {
                feeds.entry(input).or_insert_with(|| {
                    queue.push_back(input);
                    at
                });
            }
        }
        let path = std::iter::successors(Some(net), |at| feeds.get(at).copied().filter(|&next| next != net));
        let name = |id: Id| match design.stems.get(&id) {
            Some(stem) if graph[id].name.is_empty() => stem.to_string(),
            _ => graph[id].name.clone(),
        };
        Self(path.filter(|&id| id == net || graph[id].written).map(|id| (name(id), graph[id].place.clone())).collect())
    }

    /// Points a report at the loop's parts. `report` is given their names, in the direction that values flow.
    pub fn shown(&self, report: impl FnOnce(String) -> Diagnostic) -> Diagnostic {
        const SHOWN: usize = 12;
        let (first, place) = &self.0[0];
        let names = self.0.iter().take(SHOWN).map(|step| step.0.as_str());
        let names: Vec<&str> = names.chain((self.0.len() > SHOWN).then_some("…")).chain([first.as_str()]).collect();
        self.0.iter().take(SHOWN).skip(1).fold(report(names.join(" -> ")).at(place.clone()), |report, (name, place)| {
            report.also(place.clone(), format!("the loop goes through {}", quoted(name)))
        })
    }

    pub fn oscillation(&self, when: &str) -> Diagnostic {
        self.shown(|path| Diagnostic::error(format!("a loop oscillates {when}: {path}")))
            .help("put an edge-triggered or a master-slave flip-flop in the loop")
    }
}
