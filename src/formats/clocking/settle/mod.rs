//! Lowers latches, loops of gates, derived clocks and both edges to flip-flops that load once in each shift.
//!
//! A circuit at rest is fixed by its flip-flops, one net of each loop, and its inputs. With a variable for each,
//! one shift is simulated as the tool would: the inputs change, the clock rises, and it falls, and after each the
//! circuit settles. The values after the first step are what the author's nets show, and those after the last are
//! what is stored. A stored bit that nothing comes to depend on, such as a master latch, is left out, and so a
//! flip-flop built from gates ends as one plain flip-flop.

mod events;
mod symbols;
mod unrest;

use foldhash::{HashMap, HashSet};

use super::clock::reached;
use super::loops::{Cut, Loop};
use super::power_on::Held;
use super::prover::Prover;
use super::{Design, Flop, Graph, Id, Node, chains, emit};
use crate::circuit::{Cell, Circuit};
use crate::diagnostic::{Diagnostic, Notes, Result, listed, quoted};
use crate::logic::{Diagram, Value};
use events::{Element, Simulator};
use symbols::{Symbols, value_of};

/// A bit that is kept from one shift to the next.
struct State {
    /// The author's net: a flip-flop, a cut, or an input whose last value is needed to see it change.
    net: Id,
    /// The flip-flop that keeps it.
    stored: Id,
    init: bool,
}

struct Lowering {
    design: Design,
    simulator: Simulator,
    /// The flip-flops, then the cuts, and then the inputs.
    states: Vec<State>,
    /// By net of the design: whether it depends on the clock, other than through a stored bit.
    timed: Vec<bool>,
}

/// `order` has the design's nets, each after its inputs, and `held` the first value of each cut.
pub(super) fn lower(
    mut design: Design,
    order: &[Id],
    cuts: &[Cut],
    held: &[Held],
    clocks: &[Id],
    notes: &mut Notes,
) -> Result<Circuit> {
    let timed = reached(&design.graph, order, clocks.iter().copied());
    design.inputs.retain(|input| !clocks.contains(input));
    super::clock::leave_out_clocks(&mut design, &timed, notes)?;
    // The model shows the gates only while the clock is low, so it cannot rule these out.
    design.doubts.iter_mut().filter(|doubt| timed[doubt.when.index()]).for_each(|doubt| doubt.when = Id::ONE);
    let mut lowering = Lowering::new(design, order, cuts, held, clocks, timed);
    let next = lowering.shift(clocks)?;
    let Lowering { design, simulator, states, .. } = &mut lowering;
    let unrest = unrest::conditions(simulator, &mut design.graph);
    if !simulator.has_room() {
        return Err(too_large(design));
    }
    for (state, d) in states.iter().zip(next) {
        design.graph[state.stored].cell = Some(Cell::Dff { d, init: state.init.into(), enable: None, clear: None });
    }
    let never = design.judge_hazards(&mut Prover::new(), notes)?;
    design.judge_doubts();
    unrest::judge(design, &unrest, |design, net| drawn_loop(design, &simulator.parts, net), notes)?;
    emit::drop_guards(&mut design.graph, never)?;
    Ok(lowering.circuit(cuts, held, notes))
}

/// A loop as it was drawn, whose gates the lowering has since replaced.
fn drawn_loop(design: &Design, parts: &[Element], net: Id) -> Loop {
    let mut drawn = design.clone();
    for part in parts {
        drawn.graph[part.net()].cell = if let Element::Gate { cell, .. } = part { Some(cell.clone()) } else { None };
    }
    Loop::through(&drawn, &[], net)
}

fn too_large(design: &Design) -> Diagnostic {
    Diagnostic::error("the logic before the circuit's latches and clock pins is too large to follow as it settles")
        .at(design.header.place.clone())
        .help("use edge-triggered flip-flops, and wire the clock straight to them")
}

/// The order that keeps the diagrams small: as the gates meet the nets, but last those that most stored bits share.
fn variable_order(graph: &Graph, followed: &[Id], flops: &[Flop<Id>], cuts: &[Cut]) -> Vec<Id> {
    let forced = flops.iter().map(|flop| flop.forcing().chain([flop.clock]).collect::<Vec<Id>>());
    let pins = forced.chain(cuts.iter().map(|cut| cut.cell.inputs().copied().collect()));
    // A bit for each stored bit that a net reaches; beyond 64 they share.
    let mut reach = vec![0u64; graph.len()];
    for (i, pins) in pins.enumerate() {
        pins.iter().for_each(|pin| reach[pin.index()] |= 1 << (i % 64));
    }
    for &id in followed.iter().rev() {
        graph.reads(id).for_each(|input| reach[input.index()] |= reach[id.index()]);
    }
    let mut order = followed.to_vec();
    order.sort_by_key(|id| Some(reach[id.index()].count_ones()).filter(|&count| count > 3));
    order
}

impl Lowering {
    fn new(mut design: Design, order: &[Id], cuts: &[Cut], held: &[Held], clocks: &[Id], timed: Vec<bool>) -> Self {
        let Design { graph, flops, inputs, high_at_start, .. } = &mut design;
        graph.forget_added();
        clocks.iter().for_each(|&clock| graph[clock].cell = Some(Cell::Const(0)));
        let pins = flops.iter().flat_map(|flop| flop.forcing().chain([flop.clock]));
        let pins = pins.chain(cuts.iter().flat_map(|cut| cut.cell.inputs().copied()));
        let firsts = flops.iter().map(|flop| (flop.q, flop.init == Some(true)));
        let firsts = firsts.chain(cuts.iter().zip(held).map(|(cut, held)| (cut.net, held.value)));
        let firsts = firsts.chain(inputs.iter().map(|&input| (input, high_at_start.contains(&input))));
        let mut states = Vec::new();
        for (net, init) in firsts {
            states.push(State { net, stored: graph.push(Node { delay: 0, ..graph[net].clone() }), init });
        }
        let roots = pins.chain(states.iter().map(|state| state.net)).chain(clocks.iter().copied());
        let followed = graph.cone(roots, |_| false).unwrap_or_default();
        let stored: HashMap<Id, Id> = states.iter().map(|state| (state.net, state.stored)).collect();
        let is_input: HashSet<Id> = inputs.iter().copied().collect();
        let mut symbols = Symbols::new(1000 + 8 * states.len());
        let mut values: Vec<Option<Diagram>> = vec![None; graph.len()];
        let mut parts = Vec::new();
        let low = Diagram::level(false);
        for id in variable_order(graph, &followed, flops, cuts) {
            stored.get(&id).into_iter().chain(is_input.get(&id)).for_each(|&net| _ = symbols.variable(net));
        }
        for id in followed {
            values[id.index()] = Some(match (graph.gate(id), stored.get(&id)) {
                (_, Some(&stored)) => symbols.variable(stored),
                (Some(cell), _) if !clocks.contains(&id) => {
                    parts.push(Element::Gate { net: id, cell: cell.clone(), is_cut: false });
                    value_of(cell, |input| values[input.index()].as_ref().unwrap_or(&low))
                }
                _ => low.clone(),
            });
        }
        let value = |net: Id| values[net.index()].as_ref().unwrap_or(&low);
        for Cut { net, cell } in cuts {
            symbols.rests_when(value(*net), value_of(cell, value).xor(value(*net)).inverted_if(true));
            parts.push(Element::Gate { net: *net, cell: cell.clone(), is_cut: true });
        }
        for flop in flops.iter() {
            let bit = value(flop.q);
            let forced = flop.forces.iter().rev().fold(bit.clone(), |bit, it| value(it.when).mux(value(it.to), &bit));
            symbols.rests_when(bit, forced.xor(bit).inverted_if(true));
            parts.push(Element::Flop { flop: flop.clone(), bit: bit.clone(), clock: value(flop.clock).clone() });
        }
        let simulator = Simulator::new(graph, order, parts, values, symbols);
        Self { design, simulator, states, timed }
    }

    /// Simulates one shift, and gives the net that each state then loads.
    fn shift(&mut self, clocks: &[Id]) -> Result<Vec<Id>> {
        let symbols = &mut self.simulator.symbols;
        let inputs: Vec<_> = self.design.inputs.iter().map(|&input| (input, symbols.variable(input))).collect();
        self.settle(inputs)?;
        self.show();
        for level in [true, false].into_iter().filter(|_| !clocks.is_empty()) {
            self.settle(clocks.iter().map(|&clock| (clock, Diagram::level(level))).collect())?;
        }
        let next = |state: &State| {
            self.design.graph.working_beside(state.net, "next");
            let value = self.simulator.value(state.net).clone();
            self.simulator.symbols.net(&mut self.design.graph, &value)
        };
        Ok(self.states.iter().map(next).collect())
    }

    fn settle(&mut self, inputs: Vec<(Id, Diagram)>) -> Result<()> {
        self.simulator.settle(&mut self.design.graph, inputs);
        let inner: HashMap<Id, Id> = self.states[self.design.flops.len()..]
            .iter()
            .flat_map(|it| [(it.stored, it.net), (it.net, it.net)])
            .collect();
        let inputs: HashSet<Id> = self.design.inputs.iter().copied().collect();
        self.simulator.restate(|symbols, own, value| {
            symbols.tidied(value, |net| !inputs.contains(&net) && inner.get(&net).is_some_and(|&other| other != own))
        });
        if self.simulator.has_room() { Ok(()) } else { Err(too_large(&self.design)) }
    }

    /// Makes each of the author's nets show its present value, through the author's own gates where that can be.
    fn show(&mut self) {
        let Self { design: Design { graph, inputs, .. }, simulator, timed, states } = self;
        let stored: HashMap<Id, Id> = states.iter().map(|state| (state.net, state.stored)).collect();
        for &net in inputs.iter() {
            simulator.shown[net.index()] = Some(simulator.value(net).number);
        }
        let (stores, gates): (Vec<&Element>, Vec<&Element>) = simulator.parts.iter().partition(|part| part.stores());
        let nets: Vec<(Id, bool)> = stores.iter().chain(&gates).map(|part| (part.net(), part.stores())).collect();
        // What holds its value comes first, so that what follows it can be built on it.
        for is_last_round in [false, true] {
            for &(net, stores) in &nets {
                let value = simulator.value(net).clone();
                let is_known = |id: Id| simulator.shown[id.index()].is_some();
                if is_known(net) {
                    continue;
                }
                let is_whole = !stores && graph.reads(net).all(|id| is_known(id) || graph.plain(id) <= Id::ONE);
                let alias = simulator.symbols.alias(&value).filter(|_| !is_whole || timed[net.index()]);
                let is_own = alias == stored.get(&net).map(|&stored| Cell::Buf(stored));
                // A latch that is open waits for the gates whose value it follows.
                let alias = alias.filter(|_| !stores || is_own || is_last_round);
                let is_first = is_own || !matches!(alias, Some(Cell::Buf(_)));
                match alias {
                    Some(cell) => graph[net].cell = Some(cell),
                    None if stores && is_last_round => {
                        graph.working_beside(net, "now");
                        graph[net].cell = Some(Cell::Buf(simulator.symbols.net(graph, &value)));
                    }
                    None if is_whole => {}
                    None => continue,
                }
                if is_first && (stores || !matches!(graph[net].cell, Some(Cell::Buf(_)))) {
                    simulator.symbols.name(&value, net);
                }
                simulator.shown[net.index()] = Some(value.number);
            }
        }
    }

    /// By net: whether an output, one of the author's flip-flops or a gate that plays no part in timing needs it.
    fn live(&self) -> Vec<bool> {
        let Design { graph, outputs, flops, .. } = &self.design;
        let is_followed = |id: &Id| self.simulator.values.get(id.index()).is_none_or(Option::is_some);
        let loose = graph
            .ids()
            .filter(|id| graph[*id].written && !is_followed(id) && self.timed.get(id.index()) == Some(&false));
        let mut stack: Vec<Id> = loose.chain(outputs.iter().copied()).collect();
        let edged = flops.iter().zip(&self.states).filter(|(flop, _)| flop.clock != Id::ZERO || outputs.is_empty());
        stack.extend(edged.flat_map(|(_, state)| [state.net, state.stored]));
        let mut live = vec![false; graph.len()];
        while let Some(id) = stack.pop() {
            if !std::mem::replace(&mut live[id.index()], true) {
                stack.extend(graph[id].cell.iter().flat_map(Cell::inputs));
            }
        }
        live
    }

    fn circuit(self, cuts: &[Cut], held: &[Held], notes: &mut Notes) -> Circuit {
        let mut live = self.live();
        let Self { mut design, mut states, .. } = self;
        let graph = &mut design.graph;
        let flops = std::mem::take(&mut design.flops);
        // A net that only shows its stored bit becomes that flip-flop.
        let mut merged: HashMap<Id, Id> = HashMap::default();
        for state in &mut states {
            if live[state.stored.index()] && graph[state.net].cell == Some(Cell::Buf(state.stored)) {
                graph[state.net].cell = graph[state.stored].cell.take();
                live[state.net.index()] = true;
                live[state.stored.index()] = false;
                merged.insert(std::mem::replace(&mut state.stored, state.net), state.net);
            }
        }
        for id in graph.ids() {
            graph[id].cell = graph[id].cell.as_ref().map(|cell| cell.map(|net| *merged.get(net).unwrap_or(net)));
        }
        design.doubts.iter_mut().for_each(|doubt| doubt.when = *merged.get(&doubt.when).unwrap_or(&doubt.when));
        let outputs: HashSet<Id> = design.outputs.iter().copied().collect();
        let mut stored = Vec::new();
        let mut undecided = Vec::new();
        for (i, state) in states.iter().enumerate().filter(|(_, state)| live[state.stored.index()]) {
            let Some(Cell::Dff { d, .. }) = graph[state.stored].cell else { continue };
            let mut flop = Flop::new(state.net, d, Id::ONE, graph[state.net].place.clone());
            flop.init = Some(state.init);
            if let Some(drawn) = flops.get(i) {
                flop = Flop { d: if drawn.clock == Id::ZERO { d } else { drawn.d }, ..drawn.clone() };
            } else if i < flops.len() + cuts.len() {
                if !held[i - flops.len()].is_decided {
                    undecided.push(state.stored);
                    flop.init = None;
                }
                if graph[state.net].delay > 0 && !outputs.contains(&state.net) {
                    graph[state.net].name.clear();
                }
                design.stems.insert(state.net, "held");
            } else {
                graph[state.stored].name = format!("last_{}", graph[state.net].name);
                flop.q = state.stored;
                design.ancillary.insert(flop.q);
            }
            design.flops.push(flop);
            stored.push(state.stored);
        }
        let kept: HashSet<Id> = design.flops.iter().map(|flop| flop.q).collect();
        design.registers.iter_mut().for_each(|register| register.1.retain(|q| kept.contains(q)));
        design.registers.retain(|register| !register.1.is_empty());
        group(&mut design, &stored);
        notes.extend(undecided_warning(&design, &undecided));
        let left_out: Vec<bool> = live.into_iter().map(|is_live| !is_live).collect();
        emit::circuit(design, &left_out, &stored)
    }
}

/// Groups and names the stored bits by the nets that show them, which for that while are not gates.
fn group(design: &mut Design, stored: &[Id]) {
    let cells: Vec<_> = design.flops.iter().map(|flop| design.graph[flop.q].cell.take()).collect();
    chains::group(design);
    for ((flop, cell), &stored) in design.flops.iter().zip(cells).zip(stored) {
        design.graph[flop.q].cell = cell;
        design.graph[stored].name = design.graph[flop.q].name.clone();
    }
}

fn undecided_warning(design: &Design, loops: &[Id]) -> Option<Diagnostic> {
    let place = design.graph[*loops.first()?].place.clone();
    let names = listed(loops.iter().map(|&net| quoted(&design.graph[net].name)));
    let message = format!("nothing decides what the gates that store {names} hold at power-on; one value is chosen");
    Some(Diagnostic::warning(message).at(place).help("begin with a reset or a load: hardware may start either way"))
}

#[cfg(test)]
mod tests;
