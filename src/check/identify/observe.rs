//! Experiments on a design whose job is not known: the likely ways to feed it, and its outputs under each.

use std::sync::Arc;

use crate::algebra::{Field, Notation};
use crate::check::Options;
use crate::check::budget::Budget;
use crate::check::design::Design;
use crate::check::infer::{Bus, Probe, Teacher, Trace, Wirings, buses, hints, layouts, readable};
use crate::check::interface::{Given, Interface, Port};
use crate::check::task::Task;
use crate::spec::{Cases, Job, Map, Memory, Phase, Recurrence, Role, Rule};

/// How many wirings of each feeding are looked at.
const MOST_WIRINGS: usize = 40;
const WIDEST: usize = 2048;

/// Some samples of a trace that may be an answer, lowest bit first, each as its row and column.
#[derive(Clone, PartialEq)]
pub(super) struct Samples {
    pub at: Vec<(usize, usize)>,
    pub is_ascending: bool,
}

impl Samples {
    pub fn of(&self, trace: &Trace) -> Vec<u64> {
        self.at.iter().map(|&(row, column)| trace.at(row, column)).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Feeding {
    /// A long message, a few digits at a time, and then a second phase.
    Stream,
    /// One word at once, which is held.
    Whole,
    Nothing,
}

/// Some outputs, by their columns in a trace, lowest first.
#[derive(Clone, Debug)]
pub(super) struct Output {
    pub name: String,
    pub columns: Vec<usize>,
    pub is_ascending: bool,
}

pub(super) struct Lab<'a> {
    pub design: &'a Design<'a>,
    options: Options,
    pub probe: Probe,
    /// Each bus and each lone port, the widest first.
    pub outputs: Vec<Output>,
    /// The same wires, as they are declared.
    pub declared: Vec<Output>,
    pub budget: &'a Budget,
}

/// A job that only says how long the phases are.
fn task(feeding: Feeding, width: usize) -> Task {
    // A register of up to 64 stages shows its recurrence in twice as many digits.
    let digits = (140_usize.div_ceil(width.max(1)).max(24)) * width;
    let (phases, takes) = match feeding {
        Feeding::Stream => {
            (vec![Phase::new("message", digits, digits, 0), Phase::new("parity", 200 * width, 0, 1)], digits)
        }
        Feeding::Whole => (vec![Phase::new("load", 1, width, 1)], width),
        Feeding::Nothing => (vec![Phase::new("run", 1, 0, 1)], 0),
    };
    let mut job = Job::new(None, Cases::new(Field::BINARY, Map::identity(takes), Map::zero(takes, 1), 0), phases);
    if feeding == Feeding::Nothing {
        job.role = Some(Role::Lfsr);
        job.rule = Rule::Recurrence(Recurrence {
            delays: Vec::new(),
            memory: Memory::Output,
            opening: None,
            inversions: Vec::new(),
        });
    }
    Task::new(Arc::new(job), &Notation::default())
}

fn blind<'a>(notation: &'a Notation, tasks: &'a dyn Fn(usize) -> Vec<Task>, has_word: bool) -> Teacher<'a> {
    Teacher { notation, tasks, has_word, followed: None, spec: None, is_blind: true }
}

impl<'a> Lab<'a> {
    pub fn new(design: &'a Design<'a>, options: &Options, budget: &'a Budget) -> Self {
        let netlist = design.netlist;
        let notation = Notation::default();
        let signals = readable(netlist, &blind(&notation, &|_| Vec::new(), true));
        let sampled = |bus: &Bus| Port::of(netlist, &bus.signals, &notation).sampled.into_iter().rev();
        let buses = buses(signals);
        let probe = Probe::new(design, buses.iter().flat_map(sampled));
        let output = |bus: &Bus| Output {
            name: bus.name().into(),
            columns: sampled(bus).map(|wire| probe.column(wire)).collect(),
            is_ascending: netlist.circuit().ascending.iter().any(|name| name == bus.name()),
        };
        let declared: Vec<Output> = buses.iter().map(output).collect();
        let mut outputs = declared.clone();
        outputs.sort_by_key(|output| (hints::ASIDE.is_in(&output.name), std::cmp::Reverse(output.columns.len())));
        // Only the drives that suit any job are kept: a phase's name would not.
        let is_general = |drive: &&String| {
            drive
                .rsplit('=')
                .next()
                .is_some_and(|signal| !signal.contains(|c: char| c.is_alphabetic()) || signal.ends_with("reset"))
        };
        let options =
            Options { drive: options.drive.iter().filter(is_general).cloned().collect(), ..Options::default() };
        Self { design, options, probe, outputs, declared, budget }
    }

    /// Whether the design, or a port of it, has a name with this in it.
    pub fn is_named(&self, part: &str) -> bool {
        let netlist = self.design.netlist;
        let ports = netlist.inputs.iter().chain(&netlist.outputs).map(|port| &port.name);
        ports.chain([&netlist.circuit().name]).any(|name| name.to_lowercase().contains(part))
    }

    pub fn wirings(&self, feeding: Feeding) -> Vec<Interface> {
        let notation = Notation::default();
        let narrowest = self.design.netlist.outputs.iter().map(|output| output.wires.len()).min();
        let tasks = |width: usize| {
            let fits = match feeding {
                Feeding::Stream => (1..=WIDEST / 4).contains(&width),
                Feeding::Whole => (2..=WIDEST).contains(&width),
                Feeding::Nothing => narrowest.is_none_or(|narrowest| width == narrowest),
            };
            fits.then(|| task(feeding, width)).into_iter().collect()
        };
        let teacher = blind(&notation, &tasks, feeding != Feeding::Nothing);
        let given = Given::new(self.design.netlist, &self.options, true);
        let Ok(layouts) = given.and_then(|given| layouts(self.design, &teacher, &self.options, &given)) else {
            return Vec::new();
        };
        let mut wirings = Wirings::new(layouts);
        let picks: Vec<_> = wirings.by_ref().take(MOST_WIRINGS).collect();
        picks.iter().map(|pick| wirings.wired(pick).interface.clone()).collect()
    }

    /// `word` is in travel order.
    pub fn run(&self, interface: &Interface, word: &[u64], after: usize) -> Option<Trace> {
        self.probe.run(interface, &[word], after, self.budget)
    }
}

/// What a lane's ones change, where the first lane has none.
pub(super) fn differs(lanes: u64, lane: usize) -> bool {
    (lanes >> lane ^ lanes) & 1 == 1
}
