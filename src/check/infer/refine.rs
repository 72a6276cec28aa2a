//! Widens an interface that gets single words right to all that the design has, one tested step at a time.

use super::hints::{self, CLEAR, LOAD, START};
use crate::algebra::SplitMix64;
use crate::check::Options;
use crate::check::bench::{Run, Stimulus, Testbench, Tests};
use crate::check::budget::Budget;
use crate::check::design::Design;
use crate::check::finding::Caveat;
use crate::check::interface::{Given, Interface, Signal, bit_names};
use crate::check::mistake::Mistake;
use crate::netlist::Wire;

/// How closely words follow each other, the closest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::check) enum Pace {
    BackToBack,
    WithIdleShifts,
    WithResets,
}

/// A fault of one port, which is named once the design is proved right without that port.
#[derive(Clone)]
pub(in crate::check) struct Blame {
    pub without: Interface,
    pub mistake: Mistake,
}

#[derive(Clone)]
pub(in crate::check) struct Refined {
    pub interface: Interface,
    pub pace: Pace,
    /// A test that it fails, and should not.
    pub failure: Option<Stimulus>,
    pub blame: Option<Blame>,
    pub caveats: Vec<Caveat>,
    /// The ports that one of those is about.
    pub mentioned: Vec<Wire>,
}

pub(super) struct Refiner<'a> {
    pub design: &'a Design<'a>,
    pub options: &'a Options,
    pub given: &'a Given<'a>,
    pub budget: &'a Budget,
    pub found: Refined,
}

/// A step ends the refining where it finds the design at fault.
pub(super) struct AtFault;

type Step = fn(&mut Refiner<'_>) -> Result<(), AtFault>;

/// Words follow each other no more closely than `closest`.
pub(in crate::check) fn refine(
    design: &Design<'_>,
    interface: Interface,
    closest: Pace,
    options: &Options,
    given: &Given<'_>,
    budget: &Budget,
) -> Refined {
    let found =
        Refined { interface, pace: closest, failure: None, blame: None, caveats: Vec::new(), mentioned: Vec::new() };
    let mut refiner = Refiner { design, options, given, budget, found };
    // Another circuit says all that there is to say about each port.
    let steps: &[Step] = match refiner.found.interface.task.followed() {
        Some(_) => &[|it| it.frame()],
        None => &[
            |it| it.frame(),
            |it| it.stalls(),
            |it| it.timing_flags(),
            |it| it.back_pressure(),
            |it| it.status_flags(),
        ],
    };
    _ = steps.iter().try_for_each(|step| step(&mut refiner));
    refiner.found
}

impl Refiner<'_> {
    pub fn interface(&self) -> &Interface {
        &self.found.interface
    }

    pub fn failure(&self, interface: &Interface) -> Option<Stimulus> {
        self.budget.spend(10 * self.design.graph.nodes.len());
        Testbench::new(self.design, interface).test(3, 1, self.budget)
    }

    /// Goes on with the first of some interfaces that passes the tests. Gives whether one does.
    pub fn adopt(&mut self, candidates: impl IntoIterator<Item = Interface>) -> bool {
        let passing = candidates.into_iter().find(|candidate| self.failure(candidate).is_none());
        passing.map(|interface| self.found.interface = interface).is_some()
    }

    /// Ends with an interface that the design fails, though it has the ports for it.
    pub fn convict(&mut self, interface: Interface, mistake: Option<Mistake>) -> Result<(), AtFault> {
        let Some(failure) = self.failure(&interface) else {
            self.found.interface = interface;
            return Ok(());
        };
        let without = std::mem::replace(&mut self.found.interface, interface);
        self.found.blame = mistake.map(|mistake| Blame { without, mistake });
        self.found.failure = Some(failure);
        Err(AtFault)
    }

    pub fn mention(&mut self, wire: Wire, caveat: Caveat) {
        self.found.caveats.push(caveat);
        self.found.mentioned.push(wire);
    }

    /// A run of random words with no stalls. The further wires are the last outputs of each row.
    pub fn watch(&self, interface: &Interface, words: usize, further: &[Wire]) -> Run {
        let bench = Testbench::watching(self.design, interface, further);
        let tests = Tests::random(interface, words, &mut SplitMix64(2));
        self.budget.spend(bench.length(&tests) * bench.cost());
        bench.record(&tests)
    }

    /// The single inputs that neither take the word nor are fixed by a flag.
    pub fn open_inputs(&self) -> Vec<(Wire, String)> {
        let netlist = self.design.netlist;
        let singles: Vec<_> = netlist.inputs.iter().filter(|input| input.wires.len() == 1).cloned().collect();
        let is_open = |wire: Wire| {
            !self.given.is_driven[wire.index()]
                && !matches!(self.interface().drives[wire.index()].signal, Signal::Word(_))
        };
        bit_names(netlist, &singles).into_iter().filter(|&(wire, _)| is_open(wire)).collect()
    }

    pub fn is_live(&self, input: Wire) -> bool {
        self.design.affecting(&self.interface().read.sampled)[input.index()]
    }
}

impl Design<'_> {
    /// The inputs that get the reset pulse and could affect the answer, though they are not named for that.
    pub fn taken_for_resets(&self, interface: &Interface) -> Vec<String> {
        let is_live = self.affecting(&interface.read.sampled);
        let is_taken = |(wire, name): &(Wire, String)| {
            let is_named = hints::is_named_reset(name) || hints::says(name, &[CLEAR, START, LOAD]);
            is_live[wire.index()] && interface.drives[wire.index()].signal == Signal::Reset && !is_named
        };
        bit_names(self.netlist, &self.netlist.inputs).into_iter().filter(is_taken).map(|(_, name)| name).collect()
    }

    /// Whether a loop of flip-flops that no word reaches, such as a counter, can affect the answer. Only such a design
    /// can keep a time of its own, which no wiring of its controls would match.
    pub fn keeps_time(&self, interface: &Interface) -> bool {
        let graph = self.cone(&interface.read.sampled);
        let is_data = graph.fan_out(interface.word.wires.iter().map(|wire| 1 + wire.index()));
        let others = (0..graph.init.len()).filter(|&flop| !is_data[graph.flop_node(flop)]);
        others.take(256).any(|flop| graph.fan_in(&graph.next[flop..=flop])[graph.flop_node(flop)])
    }
}
