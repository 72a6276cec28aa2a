//! Finds the clock, and turns each flip-flop's clock pin into the condition that it loads in a shift.

use foldhash::{HashMap, HashSet};

use super::graph::{Graph, Id, Moment};
use super::loops::Cut;
use super::prover::Prover;
use super::{Design, Edge, Flop};
use crate::circuit::Cell;
use crate::diagnostic::{Diagnostic, Notes, Result, listed, quoted};

/// What `--clock` is given to make every clock an input.
pub(in crate::formats) const NO_CLOCK: &str = "none";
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
    /// `None` unless every flip-flop loads on the same edge of `clock`, and nothing else reads it.
    pub fn new(design: &mut Design, order: &[Id], clock: Option<Id>, notes: &mut Notes) -> Result<Option<Self>> {
        let timed = reached(&design.graph, order, clock);
        let is_tied = |pin: Id| {
            pin <= Id::ONE
                || design
                    .graph
                    .cone([pin], |_| false)
                    .is_ok_and(|cone| cone.iter().all(|&id| design.graph.gate(id).is_some()))
        };
        let fits = |flop: &Flop<Id>| {
            !flop.data().any(|net| timed[net.index()]) && (timed[flop.clock.index()] || is_tied(flop.clock))
        };
        if !design.flops.iter().all(fits) {
            return Ok(None);
        }
        leave_out_clocks(design, &timed, notes)?;
        design.inputs.retain(|&input| Some(input) != clock);
        let is_read = design.outputs.iter().any(|output| timed[output.index()]);
        let mut clocking = Self { clock, active: true, timed, pins: Vec::new() };
        Ok((!is_read && clocking.read_pins(design, &mut Prover::new())?).then_some(clocking))
    }

    /// Tells whether they all load on one edge.
    fn read_pins(&mut self, design: &mut Design, prover: &mut Prover) -> Result<bool> {
        let graph = &mut design.graph;
        let mut moments = [Id::ZERO, Id::ONE].map(|level| Moment::new(self.clock.map(|clock| (clock, level))));
        let mut known: HashMap<(Id, Edge), Pin> = HashMap::default();
        let mut active = None;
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
            if rises && falls || (rises || falls) && *active.get_or_insert(rises) != rises {
                return Ok(false);
            }
            let ticks = [(rises, rise), (falls, fall)].iter().find(|edge| edge.0).map_or(Id::ZERO, |edge| edge.1);
            known.insert((flop.clock, flop.edge), Pin { ticks, levels });
            self.pins.push(Pin { ticks, levels });
        }
        self.active = active.unwrap_or(true);
        Ok(true)
    }

    /// Whether inputs can change at one of the clock's levels without making an edge of their own.
    pub fn is_steady(&self, design: &Design, notes: &mut Notes) -> Result<bool> {
        let graph = &design.graph;
        let order = graph.cone(self.pins.iter().flat_map(|pin| pin.levels), |_| false)?;
        let moved = reached(graph, &order, design.inputs.iter().copied());
        let exposed = |level: usize| {
            design.flops.iter().zip(&self.pins).find(|(_, pin)| moved[pin.levels[level].index()]).map(|pair| pair.0)
        };
        let Some(flop) = exposed(0) else { return Ok(true) };
        let message =
            format!("an input that changes while the clock is low would clock {}", quoted(&graph[flop.q].name));
        if exposed(1).is_some() {
            return Ok(false);
        }
        let warning = Diagnostic::warning(format!("{message}, so inputs are taken to change while it is high"));
        notes.push(warning.at(flop.place.clone()).help(USE_AN_ENABLE));
        Ok(true)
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

/// The inputs that are pulsed together in each shift: those that the user chose, or else the likeliest one.
pub(super) fn choose(design: &mut Design, order: &[Id], cuts: &[Cut], notes: &mut Notes) -> Result<Vec<Id>> {
    let graph = &design.graph;
    let named = |name: &String| {
        design.inputs.iter().copied().find(|&input| graph[input].name == *name).ok_or_else(|| {
            let inputs = || design.inputs.iter().map(|&input| graph[input].name.as_str());
            let error = Diagnostic::error(format!("--clock names {}, which is no input", quoted(name)));
            error.at(design.header.place.clone()).suggest(
                name,
                inputs(),
                format!("use `none`, or any of {}", listed(inputs())),
            )
        })
    };
    match &design.chosen_clocks[..] {
        [] => {}
        [only] if only == NO_CLOCK && named(only).is_err() => return Ok(Vec::new()),
        names => return names.iter().map(named).collect(),
    }
    let candidates = candidates(design, order, cuts)?;
    let Some(&clock) = candidates.first().or(design.clocks.first()) else {
        if !cuts.is_empty() {
            let note = Diagnostic::note("no input looks like a clock, so each shift only sets the inputs");
            notes.push(note.help("to pulse one in each shift, name it with --clock"));
        }
        return Ok(Vec::new());
    };
    let read: HashSet<Id> = if design.clocks.iter().all(|&other| other == clock) {
        HashSet::default()
    } else {
        let gates = graph.ids().flat_map(|id| graph.reads(id)).chain(design.outputs.iter().copied());
        let pins = design.flops.iter().flat_map(|flop| flop.data().chain([flop.clock]));
        gates.chain(pins).chain(cuts.iter().flat_map(|cut| cut.cell.inputs().copied())).collect()
    };
    let timed = reached(graph, order, [clock]);
    let unclocked = design.flops.iter().map(|flop| flop.clock).filter(|pin| !timed[pin.index()]);
    let clocking: HashSet<Id> = graph.cone(unclocked, |_| false)?.into_iter().collect();
    let is_other =
        |id: &&Id| **id != clock && (clocking.contains(id) || design.clocks.contains(id) && read.contains(id));
    let others: Vec<String> = design.inputs.iter().filter(is_other).map(|&id| quoted(&graph[id].name)).collect();
    if !others.is_empty() {
        let message = format!(
            "there are several clocks: a shift pulses {}, and the stimulus drives {}",
            quoted(&graph[clock].name),
            listed(others)
        );
        notes.push(
            Diagnostic::note(message).help("--clock A,B pulses several together, and --clock none drives them all"),
        );
    }
    design.inputs.retain(|input| *input == clock || !design.clocks.contains(input) || read.contains(input));
    Ok(vec![clock])
}

/// The inputs that reach a clock pin, or that are called clocks and reach a latch. The likeliest is first.
fn candidates(design: &Design, order: &[Id], cuts: &[Cut]) -> Result<Vec<Id>> {
    const WEIGHED: usize = 16;
    let graph = &design.graph;
    let set = |nets: Vec<Id>| nets.into_iter().collect::<HashSet<Id>>();
    let clocking = set(graph.cone(design.flops.iter().map(|flop| flop.clock), |_| false)?);
    let latches = design.flops.iter().filter(|flop| flop.clock == Id::ZERO).flat_map(|flop| &flop.forces);
    let opening = latches.map(|force| force.when).chain(cuts.iter().flat_map(|cut| cut.cell.inputs().copied()));
    let opening = set(graph.cone(opening, |_| false)?);
    // After `a` and `b`, `c` is a digit.
    let has_b = design.inputs.iter().any(|&input| graph[input].name.eq_ignore_ascii_case("b"));
    let is_called_clock = |id: &Id| {
        let name = &graph[*id].name;
        design.clocks.contains(id) || is_clock_name(name) && !(has_b && name.len() == 1)
    };
    let is_candidate = |input: &Id| clocking.contains(input) || opening.contains(input) && is_called_clock(input);
    let mut candidates: Vec<Id> = design.inputs.iter().copied().filter(is_candidate).collect();
    if candidates.len() < 2 {
        return Ok(candidates);
    }
    let data = set(graph.cone(design.flops.iter().flat_map(Flop::data), |_| false)?);
    let looks = |id: Id| (design.clocks.contains(&id), is_clock_name(&graph[id].name), !data.contains(&id));
    candidates.sort_by_key(|&id| std::cmp::Reverse(looks(id)));
    candidates.truncate(WEIGHED);
    candidates.sort_by_cached_key(|&id| {
        let reached = reached(graph, order, [id]);
        std::cmp::Reverse((looks(id), design.flops.iter().filter(|flop| reached[flop.clock.index()]).count()))
    });
    Ok(candidates)
}

fn is_clock_name(name: &str) -> bool {
    let name = name.to_lowercase();
    let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
    let ends_as_enable = name.ends_with("en") || name.ends_with("_e");
    (has(&["clk", "clock", "takt"]) || ["c", "ck", "cp"].contains(&name.as_str()))
        && !(ends_as_enable || has(&["en_", "enable", "inh", "gate", "sel"]))
}

/// Leaves out each output that only shows the clock, and says when the others that depend on it are read.
pub(super) fn leave_out_clocks(design: &mut Design, timed: &[bool], notes: &mut Notes) -> Result<()> {
    let graph = &design.graph;
    let mut left_out = HashSet::default();
    let mut read_low = Vec::new();
    for &output in design.outputs.iter().filter(|output| timed[output.index()]) {
        let name = quoted(&graph[output].name);
        let passes = |id: &Id| matches!(graph[*id].cell, None | Some(Cell::Buf(_) | Cell::Not(_)));
        if graph.cone([output], |_| false)?.iter().all(passes) {
            let note = Diagnostic::note(format!("the output {name} only shows the clock, and is left out"));
            notes.push(note.at(graph[output].place.clone()));
            left_out.insert(output);
        } else {
            read_low.push(name);
        }
    }
    if !read_low.is_empty() && design.flops.iter().any(|flop| flop.clock != Id::ZERO) {
        let note =
            format!("outputs that the clock reaches through gates are read while it is low: {}", listed(read_low));
        notes.push(Diagnostic::note(note).help("--clock none makes the clock a column, so that both levels show"));
    }
    design.outputs.retain(|output| !left_out.contains(output));
    Ok(())
}
