//! The one-clock model: from flip-flops as other tools have them to flip-flops that all load once in each shift.
//!
//! A shift is one period of the clock. Inputs change and settle, outputs are read, the edge comes, and whatever
//! it sets off settles too. A design that this cannot represent exactly is refused.

mod chains;
mod clock;
mod emit;
mod graph;
mod prover;
mod races;
mod resets;
mod storage;

use std::cell::LazyCell;

use foldhash::{HashMap, HashSet};

pub(crate) use emit::as_written;
pub(crate) use graph::{Graph, Id, Node, gate_loop, inputs_first};

use crate::circuit::{self, CELLS, Circuit, Group};
use crate::diagnostic::{Diagnostic, Notes, Place, Result, listed, quoted};
use clock::Clocking;
use prover::Prover;
use storage::Storage;

const TOO_LARGE: &str = "the circuit is too large to rule this out";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Edge {
    Rising,
    Falling,
}

/// A flip-flop with its own clock pin. A latch is one that is never clocked, and is forced while it is open.
#[derive(Clone, Debug)]
pub(crate) struct Flop<N = String> {
    pub q: N,
    pub d: N,
    pub clock: N,
    pub edge: Edge,
    pub enable: Option<N>,
    /// Strongest first.
    pub forces: Vec<Force<N>>,
    pub init: Option<bool>,
    pub place: Place,
}

/// An asynchronous clear, set or load: while `when` is 1, the flip-flop holds the value of `to`.
#[derive(Clone, Debug)]
pub(crate) struct Force<N = String> {
    pub when: N,
    pub to: N,
}

impl<N> Flop<N> {
    pub fn new(q: N, d: N, clock: N, place: Place) -> Self {
        Self { q, d, clock, edge: Edge::Rising, enable: None, forces: Vec::new(), init: None, place }
    }
}

impl Flop<Id> {
    fn forcing(&self) -> impl Iterator<Item = Id> {
        self.forces.iter().flat_map(|force| [force.when, force.to])
    }

    /// All that it reads but its clock.
    fn data(&self) -> impl Iterator<Item = Id> {
        self.forcing().chain([self.d]).chain(self.enable)
    }
}

/// Something to report unless it is proved that no run makes `when` 1.
pub(crate) struct Hazard {
    when: Id,
    report: Diagnostic,
    /// Whether the model is wrong when it happens.
    fatal: bool,
}

impl Hazard {
    pub fn fatal(when: Id, error: impl FnOnce() -> Diagnostic) -> Option<Self> {
        (when != Id::ZERO).then(|| Self { when, report: error(), fatal: true })
    }

    pub fn harmless(when: Id, warning: impl FnOnce() -> Diagnostic) -> Option<Self> {
        Self::fatal(when, warning).map(|hazard| Self { fatal: false, ..hazard })
    }
}

/// A hazard that the circuit carries with it, unless it is proved that no run makes `when` 1.
pub(crate) struct Doubt {
    pub when: Id,
    /// They must be the author's, so that they keep their names.
    pub nets: Vec<Id>,
    /// Its own nets and condition are filled in later.
    pub hazard: circuit::Hazard,
}

/// Gates and flip-flops, with the clock still among the inputs.
#[derive(Default)]
pub(crate) struct Design {
    /// Gives the result its name and place.
    pub header: Circuit,
    pub graph: Graph,
    pub inputs: Vec<Id>,
    /// The inputs that the file itself calls clocks.
    pub clocks: Vec<Id>,
    pub outputs: Vec<Id>,
    /// In the order that a person reads them.
    pub flops: Vec<Flop<Id>>,
    /// The kind of each drawn flip-flop, which names those that their author left with an empty name.
    pub stems: HashMap<Id, &'static str>,
    /// Counters and latches. Their registers are listed last, since the first is the one that lectures tabulate.
    pub ancillary: HashSet<Id>,
    /// The constants that stand for a floating value.
    pub unknowns: Vec<Id>,
    pub registers: Vec<(String, Vec<Id>)>,
    pub buses: Vec<(String, Vec<Id>)>,
    pub hazards: Vec<Hazard>,
    pub doubts: Vec<Doubt>,
    /// Whether its tool takes a clock pin that is high at power-on for an edge.
    pub loads_at_power_on: bool,
}

/// `circuit` has the ports, with the clock among its inputs, and the gates. The result has the flip-flops too.
pub(crate) fn one_clock(circuit: Circuit, flops: Vec<Flop>, notes: &mut Notes) -> Result<Circuit> {
    Design::numbered(circuit, flops)?.one_clock(notes)
}

/// The refusal of a level-sensitive latch.
pub(crate) fn latch(name: &str, place: Place) -> Diagnostic {
    Diagnostic::error(format!("{} is a latch: it follows its input for as long as it is open", quoted(name)))
        .at(place)
        .help("use a flip-flop that loads on the clock's edge, or end the choice with a plain `else` or `default` that gives a value")
}

/// The warning for flip-flops that start at 0 only by our convention.
pub(crate) fn uninitialised(names: &[&str], place: Place) -> Option<Diagnostic> {
    let (has, it) = if names.len() == 1 { ("has", "it starts") } else { ("have", "they start") };
    let flops = listed(names.iter().map(|name| quoted(name)));
    let warning = Diagnostic::warning(format!("{flops} {has} no initial value and no reset; here {it} at 0"));
    (!names.is_empty()).then(|| warning.at(place).help("add a reset or an initial value: hardware may start anywhere"))
}

impl Design {
    fn numbered(mut circuit: Circuit, flops: Vec<Flop>) -> Result<Self> {
        let (mut design, mut ids) = (Self::default(), HashMap::default());
        let nets = std::mem::take(&mut circuit.nets);
        let inputs = circuit.inputs.iter().map(|name| (name, circuit.place.clone()));
        let flop_names = flops.iter().map(|flop| (&flop.q, flop.place.clone()));
        for (name, place) in inputs.chain(flop_names).chain(nets.iter().map(|net| (&net.name, net.place.clone()))) {
            let id = design.graph.push(Node { name: name.clone(), place, written: true, ..Node::default() });
            if let Some(first) = ids.insert(name.as_str(), id) {
                return Err(Diagnostic::error(format!("the net {} has two drivers", quoted(name)))
                    .at(design.graph[id].place.clone())
                    .also(design.graph[first].place.clone(), "the other is here")
                    .help("rename one of them, or join them with a gate"));
            }
        }
        let find = |name: &String, from: &Place| {
            ids.get(name.as_str()).copied().ok_or_else(|| {
                let error =
                    Diagnostic::error(format!("nothing drives the net {}", quoted(name))).at(from.mention(name));
                error.suggest(name, ids.keys().copied(), "drive it, or declare it as an input")
            })
        };
        for net in &nets {
            design.graph[ids[net.name.as_str()]].cell = Some(net.cell.try_map(|input| find(input, &net.place))?);
        }
        for flop in &flops {
            let find = |name| find(name, &flop.place);
            let forces = flop.forces.iter().map(|force| Ok(Force { when: find(&force.when)?, to: find(&force.to)? }));
            design.flops.push(Flop {
                edge: flop.edge,
                enable: flop.enable.as_ref().map(find).transpose()?,
                forces: forces.collect::<Result<_>>()?,
                init: flop.init,
                ..Flop::new(find(&flop.q)?, find(&flop.d)?, find(&flop.clock)?, flop.place.clone())
            });
        }
        let all = |names: &[String]| names.iter().map(|name| find(name, &circuit.place)).collect::<Result<Vec<Id>>>();
        let groups = |groups: &[Group]| {
            groups.iter().map(|group| Ok((group.name.clone(), all(&group.members)?))).collect::<Result<_>>()
        };
        (design.inputs, design.outputs) = (all(&circuit.inputs)?, all(&circuit.outputs)?);
        (design.registers, design.buses) = (groups(&circuit.registers)?, groups(&circuit.buses)?);
        Ok(Self { header: circuit, ..design })
    }

    pub fn one_clock(mut self, notes: &mut Notes) -> Result<Circuit> {
        CELLS.check(self.graph.len()).map_err(|error| error.at(self.header.place.clone()))?;
        let order = self.graph.cone(self.graph.ids(), |_| false)?;
        chains::group(&mut self);
        let clocking = Clocking::new(&mut self, &order, &mut Prover::new(), notes)?;
        let undecided = resets::undecided(&self, &order);
        let names: Vec<&str> = undecided.iter().map(|&q| self.graph[q].name.as_str()).collect();
        notes.extend(undecided.first().and_then(|&q| uninitialised(&names, self.graph[q].place.clone())));
        let gates: Vec<Id> = order.iter().copied().filter(|&id| self.graph.gate(id).is_some()).collect();
        let storage = Storage::new(&mut self, &order, &clocking)?;
        clocking.check_steady(&self, notes)?;
        // The first prover took every flip-flop for a free variable, and a forced one is now a gate.
        let never = self.judge_hazards(&mut Prover::new(), notes)?;
        self.judge_doubts();
        let is_skewed = self.flops.iter().any(|flop| flop.clock > Id::ONE && Some(flop.clock) != clocking.clock);
        if (storage.feeds_back || is_skewed) && self.flops.iter().any(|flop| self.graph[flop.q].delay > 0) {
            races::check(&self, &gates, &clocking, &storage.stored)?;
        }
        emit::drop_guards(&mut self.graph, never)?;
        Ok(emit::circuit(self, &clocking.timed, &storage.stored))
    }

    fn judge_doubts(&mut self) {
        let mut prover = LazyCell::new(Prover::new);
        self.doubts.retain_mut(|doubt| {
            let is_reachable = prover.reachable(&self.graph, doubt.when);
            if is_reachable.is_none() {
                doubt.hazard.report = doubt.hazard.report.clone().context(TOO_LARGE);
            }
            is_reachable != Some(false)
        });
    }

    /// Reports the hazards that a run may meet, and gives the conditions of the others.
    fn judge_hazards(&mut self, prover: &mut Prover, notes: &mut Notes) -> Result<Vec<Id>> {
        const WARNINGS: usize = 10;
        let (mut never, mut warnings) = (Vec::new(), Notes::new());
        self.hazards.sort_by_key(|hazard| !hazard.fatal);
        for Hazard { when, report, fatal } in self.hazards.drain(..) {
            let report = match prover.reachable(&self.graph, when) {
                Some(false) => {
                    never.push(when);
                    continue;
                }
                Some(true) => report,
                None => report.context(TOO_LARGE),
            };
            if fatal {
                return Err(report);
            }
            if warnings.len() < WARNINGS && warnings.iter().all(|earlier| earlier.message() != report.message()) {
                warnings.push(report);
            }
        }
        notes.extend(warnings);
        Ok(never)
    }
}

#[cfg(test)]
mod tests;
