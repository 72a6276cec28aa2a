//! The one-clock model: from flip-flops as other tools have them to flip-flops that all load once in each shift.
//!
//! A shift is one period of the clock. Inputs change and settle, outputs are read, the edge comes, and whatever
//! it sets off settles too. Flip-flops on one edge of one clock are translated directly, and keep
//! their enables and clears. Anything else goes through `settle`.

mod chains;
mod clock;
mod emit;
mod graph;
mod loops;
mod power_on;
mod prover;
mod races;
mod resets;
mod settle;
mod storage;

use std::cell::LazyCell;

use foldhash::{HashMap, HashSet};

pub(super) use clock::NO_CLOCK;
pub(crate) use emit::as_written;
pub(crate) use graph::{Graph, Id, Node, inputs_first};
pub(crate) use loops::Ordering;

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
    /// Only [`one_clock`] takes this: it is a latch, open while its clock is at the level after `edge`.
    pub is_level: bool,
    /// Whether it misses an edge that comes just as a force ends, since its master stage was forced too.
    pub needs_recovery: bool,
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
        Self {
            q,
            d,
            clock,
            edge: Edge::Rising,
            is_level: false,
            needs_recovery: false,
            enable: None,
            forces: Vec::new(),
            init: None,
            place,
        }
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
#[derive(Clone)]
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
#[derive(Clone)]
pub(crate) struct Doubt {
    pub when: Id,
    /// They must be the author's, so that they keep their names.
    pub nets: Vec<Id>,
    /// Its own nets and condition are filled in later.
    pub hazard: circuit::Hazard,
}

/// Why a design must be settled, if its author should hear of it.
type Misfit = Option<Diagnostic>;

/// How a design's own tool starts it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Start {
    /// Flip-flops hold their initial values until the first inputs come, as in an HDL.
    #[default]
    AsDeclared,
    /// Wires start unknown, so no first level is an edge, as in Logisim.
    FromUnknown,
    /// Wires start low, so a clock pin that settles high has had an edge, as in Digital.
    FromLow,
}

/// Gates and flip-flops, with the clock still among the inputs.
#[derive(Clone, Default)]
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
    /// The names given to `--clock`.
    pub chosen_clocks: Vec<String>,
    /// Each net with no cell that a loop reads, and the net that it stands in for.
    pub stand_ins: Vec<(Id, Id)>,
    pub start: Start,
    /// The inputs that are 1 at power-on.
    pub high_at_start: HashSet<Id>,
    /// Nets with no cell, which are 1 during power-on and 0 ever after.
    pub resets: Vec<Id>,
}

/// `circuit` has the ports, with the clock among its inputs, and the gates. The result has the flip-flops too.
pub(crate) fn one_clock(circuit: Circuit, flops: Vec<Flop>, clocks: &[String], notes: &mut Notes) -> Result<Circuit> {
    Design { chosen_clocks: clocks.to_vec(), ..Design::numbered(circuit, flops)? }.one_clock(notes)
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
        for (_, flop) in flops.iter().zip(&mut design.flops).filter(|(flop, _)| flop.is_level) {
            design.graph.working_beside(flop.q, "open");
            let when = if flop.edge == Edge::Rising { flop.clock } else { design.graph.not(flop.clock) };
            flop.forces.push(Force { when, to: flop.d });
            flop.clock = Id::ZERO;
        }
        let all = |names: &[String]| names.iter().map(|name| find(name, &circuit.place)).collect::<Result<Vec<Id>>>();
        let groups = |groups: &[Group]| {
            groups.iter().map(|group| Ok((group.name.clone(), all(&group.members)?))).collect::<Result<_>>()
        };
        (design.inputs, design.outputs) = (all(&circuit.inputs)?, all(&circuit.outputs)?);
        (design.registers, design.buses) = (groups(&circuit.registers)?, groups(&circuit.buses)?);
        // Names let a gate read one that comes later, so any loops are closed already.
        let early = Ordering::new(design.graph.ids(), |id| design.graph.reads(id)).early;
        design.stand_ins = early.into_iter().map(|net| (net, net)).collect();
        Ok(Self { header: circuit, ..design })
    }

    pub fn one_clock(mut self, notes: &mut Notes) -> Result<Circuit> {
        CELLS.check(self.graph.len()).map_err(|error| error.at(self.header.place.clone()))?;
        let cuts = loops::cut(&mut self);
        let order = self.graph.cone(self.graph.ids(), |_| false)?;
        let clocks = clock::choose(&mut self, &order, &cuts, notes)?;
        clocks.iter().for_each(|clock| _ = self.high_at_start.remove(clock));
        let has_start = self.start != Start::AsDeclared || !cuts.is_empty();
        let held = if has_start { power_on::start(&mut self, &order, &cuts)? } else { Vec::new() };
        let undecided = resets::undecided(&self, &order);
        let names: Vec<&str> = undecided.iter().map(|&q| self.graph[q].name.as_str()).collect();
        notes.extend(undecided.first().and_then(|&q| uninitialised(&names, self.graph[q].place.clone())));
        // What a latch with delays keeps can hang on a glitch.
        let has_latch = self
            .flops
            .iter()
            .any(|flop| flop.clock == Id::ZERO && self.graph[flop.q].delay > 0 && !flop.forces.is_empty());
        if cuts.is_empty() && clocks.len() < 2 && !has_latch {
            let clock = clocks.first().copied();
            let design = if self.is_plain(clock) { std::mem::take(&mut self) } else { self.clone() };
            let mut found = Notes::new();
            match design.direct(&order, clock, &mut found)? {
                Ok(circuit) => {
                    notes.append(&mut found);
                    return Ok(circuit);
                }
                Err(warning) => notes.extend(warning),
            }
        }
        settle::lower(self, &order, &cuts, &held, &clocks, notes)
    }

    /// Whether the direct translation is sure to fit, so that a large design need not be copied to try it.
    fn is_plain(&self, clock: Option<Id>) -> bool {
        let gates = self.graph.ids().flat_map(|id| self.graph.reads(id));
        let mut read = gates.chain(self.flops.iter().flat_map(Flop::data));
        let is_plain =
            |flop: &Flop<Id>| Some(flop.clock) == clock && flop.edge == self.flops[0].edge && flop.forces.is_empty();
        self.flops.iter().all(is_plain) && !read.any(|net| Some(net) == clock)
    }

    /// Gives each flip-flop an enable in place of its clock pin. A misfit if that is not how the design behaves.
    fn direct(mut self, order: &[Id], clock: Option<Id>, notes: &mut Notes) -> Result<Result<Circuit, Misfit>> {
        chains::group(&mut self);
        let Some(clocking) = Clocking::new(&mut self, order, clock, notes)? else { return Ok(Err(None)) };
        let gates: Vec<Id> = order.iter().copied().filter(|&id| self.graph.gate(id).is_some()).collect();
        let storage = Storage::new(&mut self, order, &clocking)?;
        // The first prover took every flip-flop for a free variable, and a forced one is now a gate.
        let mut prover = Prover::new();
        let fits = storage.misfits.iter().all(|&when| prover.reachable(&self.graph, when) == Some(false));
        if !fits || !clocking.is_steady(&self, notes)? {
            return Ok(Err(None));
        }
        let is_skewed = self.flops.iter().any(|flop| flop.clock > Id::ONE && Some(flop.clock) != clock);
        let may_race = (storage.feeds_back || is_skewed) && self.flops.iter().any(|flop| self.graph[flop.q].delay > 0);
        if may_race && let Some(warning) = races::find(&self, &gates, &clocking, &storage.stored)? {
            return Ok(Err(Some(warning)));
        }
        let mut never = self.judge_hazards(&mut prover, notes)?;
        self.judge_doubts();
        never.extend(storage.misfits.into_iter().filter(|&when| when != Id::ZERO));
        emit::drop_guards(&mut self.graph, never)?;
        Ok(Ok(emit::circuit(self, &clocking.timed, &storage.stored)))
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
