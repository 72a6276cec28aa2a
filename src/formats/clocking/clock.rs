//! Finds the one clock, and turns each flip-flop's clock pin into the condition that it loads in a shift.

use foldhash::{HashMap, HashSet};

use super::graph::{Graph, Id, Moment};
use super::prover::Prover;
use super::{Design, Edge, Flop, latch};
use crate::circuit::Cell;
use crate::diagnostic::{Diagnostic, Notes, Result, quoted};

const USE_AN_ENABLE: &str = "wire the clock straight to every flip-flop, and choose when each loads with its enable \
                             input or a multiplexer in front of D";

pub(super) struct Clocking {
    pub clock: Option<Id>,
    /// The clock's level just after the edge that the flip-flops load on.
    pub active: bool,
    /// Whether each net of the design depends on the clock.
    pub timed: Vec<bool>,
    /// One for each flip-flop.
    pub pins: Vec<Pin>,
}

/// A clock pin, with a falling edge inverted into a rising one.
#[derive(Clone, Copy)]
pub(super) struct Pin {
    /// Whether the clock's edge gets through.
    pub ticks: Id,
    /// Its level while the clock is low, and while it is high.
    pub levels: [Id; 2],
}

impl Clocking {
    pub fn new(design: &mut Design, order: &[Id], prover: &mut Prover, notes: &mut Notes) -> Result<Self> {
        let clock = find(design, order)?;
        let timed = reached(&design.graph, order, clock);
        for flop in &design.flops {
            check_clocked(design, flop, clock, &timed)?;
        }
        check_unread(design, clock, &timed, notes)?;
        let mut clocking = Self { clock, active: true, timed, pins: Vec::new() };
        clocking.read_pins(design, prover)?;
        notes.extend(clocking.power_on(design));
        Ok(clocking)
    }

    fn read_pins(&mut self, design: &mut Design, prover: &mut Prover) -> Result<()> {
        let graph = &mut design.graph;
        let mut moments = [Id::ZERO, Id::ONE].map(|level| Moment::new(self.clock.map(|clock| (clock, level))));
        let mut known: HashMap<(Id, Edge), Pin> = HashMap::default();
        let mut first: Option<&Flop<Id>> = None;
        for flop in &design.flops {
            if let Some(&pin) = known.get(&(flop.clock, flop.edge)) {
                self.pins.push(pin);
                continue;
            }
            graph.working_beside(flop.q, "clocked");
            let mut levels = [moments[0].value(graph, flop.clock)?, moments[1].value(graph, flop.clock)?];
            if flop.edge == Edge::Falling {
                levels = levels.map(|level| graph.not(level));
            }
            let (rise, fall) = (graph.unless(levels[1], levels[0]), graph.unless(levels[0], levels[1]));
            let [rises, falls] = [rise, fall].map(|edge| prover.possible(graph, edge) != Some(false));
            if rises && falls {
                let message = format!("{} may load on either edge of the clock", quoted(&graph[flop.q].name));
                return Err(Diagnostic::error(message).at(flop.place.clone()).help(USE_AN_ENABLE));
            }
            match first {
                Some(other) if (rises || falls) && rises != self.active => {
                    return Err(mixed_edges(graph, flop, other, rises));
                }
                None if rises || falls => (first, self.active) = (Some(flop), rises),
                _ => {}
            }
            let ticks = [(rises, rise), (falls, fall)].iter().find(|edge| edge.0).map_or(Id::ZERO, |edge| edge.1);
            known.insert((flop.clock, flop.edge), Pin { ticks, levels });
            self.pins.push(Pin { ticks, levels });
        }
        Ok(())
    }

    fn power_on(&self, design: &Design) -> Option<Diagnostic> {
        let starts_high = |(_, pin): &(_, &Pin)| pin.ticks != Id::ZERO && pin.levels[0] != Id::ZERO;
        let (flop, _) = design.flops.iter().zip(&self.pins).find(starts_high).filter(|_| design.loads_at_power_on)?;
        let message = format!(
            "the clock input of {} can be high at power-on, which Digital takes for an edge; here it is not one",
            quoted(&design.graph[flop.q].name)
        );
        Some(Diagnostic::warning(message).at(flop.place.clone()).help("use the rising edge, or begin with a reset"))
    }

    /// Inputs must be able to change at one of the clock's levels without making an edge of their own.
    pub fn check_steady(&self, design: &Design, notes: &mut Notes) -> Result<()> {
        let graph = &design.graph;
        let order = graph.cone(self.pins.iter().flat_map(|pin| pin.levels), |_| false)?;
        let moved = reached(graph, &order, design.inputs.iter().copied());
        let exposed = |level: usize| {
            design.flops.iter().zip(&self.pins).find(|(_, pin)| moved[pin.levels[level].index()]).map(|pair| pair.0)
        };
        let Some(flop) = exposed(0) else { return Ok(()) };
        let message =
            format!("an input that changes while the clock is low would clock {}", quoted(&graph[flop.q].name));
        if let Some(other) = exposed(1) {
            let label = format!("and one that changes while it is high would clock {}", quoted(&graph[other.q].name));
            let error = Diagnostic::error(message).at(flop.place.clone());
            return Err(error.also(other.place.clone(), label).help(USE_AN_ENABLE));
        }
        let warning = Diagnostic::warning(format!("{message}, so inputs are taken to change while it is high"));
        notes.push(warning.at(flop.place.clone()).help(USE_AN_ENABLE));
        Ok(())
    }
}

/// Whether each net depends, through the gates of `order`, on one of `sources`.
pub(super) fn reached(graph: &Graph, order: &[Id], sources: impl IntoIterator<Item = Id>) -> Vec<bool> {
    let mut reached = vec![false; graph.len()];
    for source in sources {
        reached[source.index()] = true;
    }
    for &id in order {
        reached[id.index()] |= graph.reads(id).any(|input| reached[input.index()]);
    }
    reached
}

/// Of the inputs that reach a clock pin, the one that looks most like a clock.
fn find(design: &Design, order: &[Id]) -> Result<Option<Id>> {
    const WEIGHED: usize = 16;
    let graph = &design.graph;
    let set = |nets: Vec<Id>| nets.into_iter().collect::<HashSet<Id>>();
    let clocking = set(graph.cone(design.flops.iter().map(|flop| flop.clock), |_| false)?);
    let mut candidates: Vec<Id> = design.inputs.iter().copied().filter(|input| clocking.contains(input)).collect();
    if candidates.len() < 2 {
        return Ok(candidates.first().or(design.clocks.first()).copied());
    }
    let data = set(graph.cone(design.flops.iter().flat_map(Flop::data), |_| false)?);
    let looks = |id: Id| (design.clocks.contains(&id), is_clock_name(&graph[id].name), !data.contains(&id));
    candidates.sort_by_key(|&id| std::cmp::Reverse(looks(id)));
    let clocked = |id: Id| {
        let reached = reached(graph, order, [id]);
        design.flops.iter().map(|flop| reached[flop.clock.index()]).collect::<Vec<bool>>()
    };
    let mut ranked: Vec<(Id, Vec<bool>)> = candidates.into_iter().take(WEIGHED).map(|id| (id, clocked(id))).collect();
    ranked.sort_by_cached_key(|(id, flops)| std::cmp::Reverse((looks(*id), flops.iter().filter(|&&is| is).count())));
    let (best, second) = (&ranked[0], &ranked[1]);
    if looks(best.0) == looks(second.0) && best.1 == second.1 {
        let [a, b] = [best.0, second.0].map(|id| quoted(&graph[id].name));
        return Err(Diagnostic::error(format!("{a} and {b} both reach the clock pins, and either could be the clock"))
            .at(graph[best.0].place.clone())
            .help("use one clock, and call it `clk`"));
    }
    Ok(Some(best.0))
}

fn is_clock_name(name: &str) -> bool {
    let name = name.to_lowercase();
    let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
    let ends_as_enable = name.ends_with("en") || name.ends_with("_e");
    (has(&["clk", "clock", "takt"]) || ["c", "ck", "cp"].contains(&name.as_str()))
        && !(ends_as_enable || has(&["en_", "enable", "inh", "gate", "sel"]))
}

/// Refuses a flip-flop that something other than the clock clocks, or that reads the clock as data.
fn check_clocked(design: &Design, flop: &Flop<Id>, clock: Option<Id>, timed: &[bool]) -> Result<()> {
    let graph = &design.graph;
    let name = &graph[flop.q].name;
    let refuse = |message: String| Diagnostic::error(message).at(flop.place.clone());
    if flop.clock == Id::ZERO && flop.forces.iter().any(|force| timed[force.when.index()] && force.to > Id::ONE) {
        return Err(latch(name, flop.place.clone()));
    }
    if let Some(clock) = clock.filter(|_| flop.data().any(|net| timed[net.index()])) {
        let message = format!("the clock {} is used as data by {}", quoted(&graph[clock].name), quoted(name));
        return Err(
            refuse(message).help("wire the clock only to clock pins; a flip-flop that toggles gives half its rate")
        );
    }
    if timed[flop.clock.index()] {
        return Ok(());
    }
    let cone = graph.cone([flop.clock], |_| false)?;
    let sources = || cone.iter().copied().filter(|&id| graph[id].cell.is_none());
    let Some(source) = sources().find(|id| !design.inputs.contains(id)).or(sources().next()) else { return Ok(()) };
    let (name, by) = (quoted(name), quoted(&graph[source].name));
    let message = match clock.filter(|_| design.inputs.contains(&source)) {
        Some(clock) => {
            format!("there are several clocks: {name} is clocked by {by}, and others by {}", quoted(&graph[clock].name))
        }
        None => format!("{name} has a ripple clock: it is clocked by the flip-flop {by}"),
    };
    Err(refuse(message).also(graph[source].place.clone(), format!("{by} is here")).help(USE_AN_ENABLE))
}

/// An output that only shows the clock is left out. Any other use of a clock is refused.
fn check_unread(design: &mut Design, clock: Option<Id>, timed: &[bool], notes: &mut Notes) -> Result<()> {
    let graph = &design.graph;
    let gates = graph.ids().flat_map(|id| graph.reads(id));
    let mut read = gates.chain(design.flops.iter().flat_map(Flop::data)).chain(design.outputs.iter().copied());
    let others: HashSet<Id> = design.clocks.iter().copied().filter(|&other| Some(other) != clock).collect();
    if let Some(other) = read.find(|net| others.contains(net)) {
        let message = format!("there are several clocks: {} is not the flip-flops' clock", quoted(&graph[other].name));
        return Err(Diagnostic::error(message)
            .at(graph[other].place.clone())
            .help("use one clock, and an input pin for data"));
    }
    drop(read);
    for &output in design.outputs.iter().filter(|output| timed[output.index()]) {
        let (name, place) = (quoted(&graph[output].name), graph[output].place.clone());
        let passes = |id: &Id| matches!(graph[*id].cell, None | Some(Cell::Buf(_) | Cell::Not(_)));
        if !graph.cone([output], |_| false)?.iter().all(passes) {
            return Err(Diagnostic::error(format!("the clock is used as data by the output {name}"))
                .at(place)
                .help("wire the clock only to clock pins: outputs are read once in each shift"));
        }
        notes.push(Diagnostic::note(format!("the output {name} only shows the clock, and is left out")).at(place));
    }
    design.outputs.retain(|output| !timed[output.index()]);
    design.inputs.retain(|input| Some(*input) != clock && !others.contains(input));
    Ok(())
}

fn mixed_edges(graph: &Graph, flop: &Flop<Id>, other: &Flop<Id>, rises: bool) -> Diagnostic {
    let [this, that] = if rises { ["rising", "falling"] } else { ["falling", "rising"] };
    let [name, other_name] = [flop, other].map(|flop| quoted(&graph[flop.q].name));
    Diagnostic::error(format!(
        "both edges of the clock are used: {name} loads on the {this} edge, and {other_name} on the {that} edge"
    ))
    .at(flop.place.clone())
    .also(other.place.clone(), format!("{other_name} is here"))
    .help("make every flip-flop load on the same edge")
}
