//! What each net is to the whole circuit: who reads it, and whether it carries digits or only steers them.

use foldhash::HashSet;

use super::groups::{self, Group};
use crate::algebra::SplitMix64;
use crate::circuit::Cell;
use crate::netlist::{NetId, Netlist, Wire};
use crate::schematic::structure::{Graph, Kind, PartId, Rows};
use crate::sim::{Engine, resets};

/// Counters are known by clocking the circuit once from this many random states, if it has few enough wires.
const TRIALS: usize = 256;
const MOST_WIRES_TRIED: usize = 50_000;
const WIDEST_COUNTER: usize = 32;

pub(crate) struct Survey<'a> {
    pub netlist: &'a Netlist,
    /// The net behind each one's buffers and inverters, which belong to no block.
    sources: Vec<NetId>,
    /// The gates and stages that read each source.
    pub(super) readers: Vec<Vec<NetId>>,
    /// No digit reaches it.
    pub(super) is_control: Vec<bool>,
    /// The latest net that has a comment, at or before each.
    pub(super) commented: Vec<Option<NetId>>,
    /// The stages of the registers that count.
    pub(super) counters: HashSet<NetId>,
}

impl<'a> Survey<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        let mut survey = Self {
            netlist,
            sources: sources(netlist),
            readers: vec![Vec::new(); netlist.nets().len()],
            is_control: Vec::new(),
            commented: Vec::new(),
            counters: counters(netlist),
        };
        let mut commented = None;
        for net in netlist.nets() {
            commented = netlist.definition(net).and_then(|net| net.comment.as_ref()).map(|_| net).or(commented);
            survey.commented.push(commented);
            if survey.is_part(net) {
                for input in survey.inputs(net).collect::<Vec<_>>() {
                    survey.readers[input.index()].push(net);
                }
            }
        }
        survey.is_control = survey.controls();
        survey
    }

    pub(super) fn source(&self, net: NetId) -> NetId {
        self.sources[net.index()]
    }

    /// Whether it is a gate or a stage, and no port, constant, buffer or inverter.
    pub(super) fn is_part(&self, net: NetId) -> bool {
        !matches!(self.netlist.cell(net), None | Some(Cell::Const(_) | Cell::Buf(_) | Cell::Not(_)))
    }

    pub(super) fn is_storage(&self, net: NetId) -> bool {
        self.netlist.cell(net).is_some_and(Cell::is_storage)
    }

    pub fn has_parts(&self, is_chosen: &[bool]) -> bool {
        self.netlist.nets().any(|net| is_chosen[net.index()] && self.is_part(net))
    }

    /// The sources that a net reads, without the constants.
    pub(super) fn inputs(&self, net: NetId) -> impl Iterator<Item = NetId> {
        let inputs = self.netlist.cell(net).into_iter().flat_map(Cell::inputs).map(|&input| self.source(input));
        inputs.filter(|&input| !matches!(self.netlist.cell(input), Some(Cell::Const(_))))
    }

    /// What can be reached from some nets, by going on only to those that `may_enter`.
    fn reach(&self, mut open: Vec<NetId>, may_enter: impl Fn(NetId) -> bool) -> Vec<bool> {
        let mut is_reached = vec![false; self.readers.len()];
        while let Some(net) = open.pop() {
            if !std::mem::replace(&mut is_reached[net.index()], true) {
                open.extend(self.readers[net.index()].iter().filter(|&&reader| may_enter(reader)));
            }
        }
        is_reached
    }

    fn controls(&self) -> Vec<bool> {
        let mut steering = Graph::control_inputs(self.netlist);
        steering.extend(resets(self.netlist).into_iter().map(|reset| reset.net));
        let is_data = |net: &NetId| self.netlist.cell(*net).is_none() && !steering.contains(net);
        let mut words: Vec<NetId> = self.netlist.nets().filter(is_data).collect();
        // An input that starts or stops a counter is a control, as long as another is left to carry the digits.
        if self.netlist.circuit().controls.is_empty() && !self.counters.is_empty() {
            let is_apart = |&word: &NetId| {
                let is_reached = self.reach(vec![word], |_| true);
                !self.counters.iter().any(|stage| is_reached[stage.index()])
            };
            let apart: Vec<NetId> = words.iter().copied().filter(is_apart).collect();
            words = if apart.is_empty() { words } else { apart };
        }
        // A register holds digits if any stage does, though another may only ever load a constant.
        let is_reached = self.reach(words.clone(), |_| true);
        let filled =
            self.netlist.registers.iter().filter(|register| register.nets.iter().any(|net| is_reached[net.index()]));
        words.extend(filled.flat_map(|register| &register.nets));
        let is_reached = self.reach(words, |_| true);
        let holds_digits = self.netlist.nets().any(|net| self.is_storage(net) && is_reached[net.index()]);
        let is_control = |net: NetId| {
            let source = self.source(net);
            if holds_digits { !is_reached[source.index()] } else { steering.contains(&source) }
        };
        self.netlist.nets().map(is_control).collect()
    }

    /// The counters and state machines, with the gates that work for them alone or on their state.
    ///
    /// A long shift register is none of them, even if no digit reaches it, as with a scrambler's.
    pub fn timing(&self, graph: &Graph<'_>, rows: &Rows) -> Vec<bool> {
        let mut shifts: HashSet<NetId> = HashSet::default();
        for row in &rows.rows {
            let stages = row.parts.iter().filter(|&&id| graph[id].is_storage());
            let is_long = stages.clone().count() > 2 || stages.clone().any(|&id| graph[id].kind != Kind::Stage);
            shifts.extend(stages.filter(|_| is_long).flat_map(|&id| graph[id].nets()));
        }
        let may_enter =
            |net: NetId| self.is_control[net.index()] && (!shifts.contains(&net) || self.counters.contains(&net));
        let stages: Vec<NetId> = self.netlist.nets().filter(|&net| self.is_storage(net) && may_enter(net)).collect();
        let mut is_timing = self.reach(stages, may_enter);
        let mut open: Vec<NetId> = self.netlist.nets().filter(|net| is_timing[net.index()]).collect();
        let is_worth_a_block = open.iter().filter(|&&net| !self.is_storage(net)).count() > 2;
        while let Some(net) = open.pop() {
            for input in self.inputs(net).filter(|&input| self.is_part(input) && may_enter(input)) {
                let serves = || self.readers[input.index()].iter().all(|reader| is_timing[reader.index()]);
                if !is_timing[input.index()] && serves() {
                    is_timing[input.index()] = true;
                    open.push(input);
                }
            }
        }
        is_timing.into_iter().map(|is_timing| is_timing && is_worth_a_block).collect()
    }

    /// The outputs that some nets give, and those of them that the others read.
    pub(super) fn leaving(&self, is_inside: &[bool]) -> Vec<NetId> {
        let outputs = self.netlist.outputs.iter().flat_map(|output| &output.nets).copied();
        let outputs: Vec<NetId> = outputs.filter(|&net| is_inside[self.source(net).index()]).collect();
        let given: HashSet<NetId> = outputs.iter().copied().collect();
        let is_read = |&net: &NetId| {
            let is_own = is_inside[net.index()] && self.is_part(net) && !given.contains(&net);
            is_own && self.readers[net.index()].iter().any(|reader| !is_inside[reader.index()])
        };
        self.netlist.nets().filter(is_read).chain(outputs).collect()
    }

    /// The parts of some nets. What they read from the others is an input, and what the others read is an output.
    pub fn excerpt(&self, is_kept: &[bool], marked: &[NetId]) -> Graph<'a> {
        let is_whole = self.netlist.nets().all(|net| is_kept[net.index()] || !self.is_part(net));
        if is_whole {
            return self.with_controls(Graph::new(self.netlist, marked));
        }
        let is_output = |net: &NetId| self.netlist.outputs.iter().any(|output| output.nets.contains(net));
        // A stage bears its name already.
        let mut outputs = self.leaving(is_kept);
        outputs.retain(|net| !self.is_storage(*net) || is_output(net));
        let kept = self.netlist.nets().filter(|&net| is_kept[net.index()] && self.is_part(net));
        let is_foreign = |net: NetId| self.is_part(net) && !is_kept[net.index()];
        let mut graph = Graph::excerpt(self.netlist, kept.collect(), &outputs, is_foreign);
        for id in graph.ids() {
            let net = graph[id].net;
            graph[id].is_marked = id == PartId::of(net) && !is_foreign(net) && marked.contains(&net);
        }
        self.with_controls(graph)
    }

    fn with_controls(&self, mut graph: Graph<'a>) -> Graph<'a> {
        for id in graph.ids() {
            graph[id].is_control = graph[id].kind == Kind::Input && self.is_control[graph[id].net.index()];
        }
        graph
    }
}

fn sources(netlist: &Netlist) -> Vec<NetId> {
    let mut sources: Vec<Option<NetId>> = vec![None; netlist.nets().len()];
    for mut net in netlist.nets() {
        let mut path = vec![net];
        while let (None, Some(&(Cell::Buf(from) | Cell::Not(from)))) = (sources[net.index()], netlist.cell(net)) {
            net = from;
            path.push(net);
        }
        let source = sources[net.index()].or(Some(net));
        path.into_iter().for_each(|passed| sources[passed.index()] = source);
    }
    sources.into_iter().flatten().collect()
}

/// The stages of each register that, in every trial, stays, steps by one in one direction, or takes one of two values.
fn counters(netlist: &Netlist) -> HashSet<NetId> {
    if netlist.wire_count() > MOST_WIRES_TRIED || !netlist.circuit().field.is_binary() {
        return HashSet::default();
    }
    let stages = netlist.nets().filter(|&net| netlist.stages(net).len() == 1).collect();
    let mut registers: Vec<Group> = groups::registers(netlist, stages);
    registers.retain(|register| (2..=WIDEST_COUNTER).contains(&register.nets.len()));
    let mut moves = vec![HashSet::default(); registers.len()];
    let mut engine = Engine::new(netlist);
    let mut random = SplitMix64(0);
    for _ in 0..if registers.is_empty() { 0 } else { TRIALS } {
        engine.state.fill_with(|| random.draw() & 1 == 1);
        let inputs: Vec<bool> = (0..netlist.input_count()).map(|_| random.draw() & 1 == 1).collect();
        let settled = engine.settle(&inputs);
        for (register, moves) in registers.iter().zip(&mut moves) {
            let now: Vec<Wire> = register.nets.iter().map(|&net| netlist.bits(net)[0]).collect();
            let next: Vec<Wire> = now.iter().filter_map(|&wire| Some(netlist.flop(wire)?.d)).collect();
            moves.insert((i64::from(settled.symbol(&now)), i64::from(settled.symbol(&next))));
        }
    }
    let counts = |moves: &HashSet<(i64, i64)>, by: i64| {
        let steps = moves.iter().filter(|(now, next)| next - now == by).count();
        let jumps = moves.iter().filter(|(now, next)| next != now && next - now != by).map(|(_, next)| next);
        steps >= 3 && jumps.collect::<HashSet<_>>().len() <= 2
    };
    let counting = registers.into_iter().zip(moves).filter(|(_, moves)| counts(moves, 1) || counts(moves, -1));
    counting.flat_map(|(register, _)| register.nets).collect()
}
