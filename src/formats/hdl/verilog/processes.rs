//! Turns `always` blocks into flip-flops, latches and wires, and notes where a simulator would run them otherwise.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::blocks::Block;
use super::instance::Instance;
use super::memories::Memory;
use super::rtlil::Process;
use crate::circuit::Logic;
use crate::diagnostic::{Place, Result};
use crate::formats::clocking::Edge;
use crate::formats::hdl::listing::Listing;
use crate::formats::hdl::synthesis::{
    Assignment, Bit, Cause, Inference, Module, Substitution, Unlisted, Word, several_edges,
};
use crate::formats::hdl::tools::Tool;

/// The blocks of every instance.
#[derive(Default)]
pub(super) struct Blocks<'a>(Vec<Always<'a>>);

struct Always<'a> {
    text: Block<'a>,
    place: Place,
    is_clocked: bool,
    variables: Word,
    /// The expression for each variable's new value.
    values: Word,
}

impl<'a> Blocks<'a> {
    pub fn add<'r>(
        &mut self,
        module: &mut Module,
        instance: &Instance<'r>,
        process: &Process<'_>,
        memories: &[Memory<'r>],
        listing: &Listing<'_, 'a>,
    ) -> Result<()> {
        module.place = listing.place(process.src);
        let mut updates = instance.pairs(module, &process.updates);
        updates.retain(|&(target, value)| module.is_variable(target) && (value != target || !process.edges.is_empty()));
        let mut used = 0;
        for memory in memories {
            let writes: Vec<_> = process.writes.iter().filter(|write| memory.is_called(write.memory)).collect();
            used += writes.len();
            if !writes.is_empty() {
                updates.extend(memory.written(module, instance, &writes)?);
            }
        }
        if used < process.writes.len() {
            return Err(Tool::Yosys.not_understood("memwr"));
        }
        if updates.is_empty() {
            return Ok(());
        }
        let place = module.place.clone().unwrap_or_default();
        let (variables, mut values): (Word, Word) = updates.into_iter().unzip();
        if !process.edges.is_empty() {
            let edges = process.edges.iter().map(|&(pin, edge)| (instance.word(module, &[pin])[0], edge)).collect();
            values = clocked(module, edges, &variables, &values).ok_or_else(|| several_edges().at(place.clone()))?;
        }
        let text = listing.position(process.src).map(|at| Block::new(&listing.tokens[at..])).unwrap_or_default();
        self.0.push(Always { text, place, is_clocked: !process.edges.is_empty(), variables, values });
        Ok(())
    }

    /// Drives every variable. The nets must have their names.
    pub fn store(mut self, module: &mut Module) -> Result<()> {
        let lists = self.0.iter().filter(|block| !block.is_clocked).map(|block| block.check_reads(module)).collect();
        let mut inference = Inference::new(module);
        // For each variable, its expressions with the block of the first. There are several only if their clocks differ.
        let mut assigned: BTreeMap<usize, Vec<(Bit, usize)>> = BTreeMap::new();
        for i in 0..self.0.len() {
            let builds_on_another = self.read_earlier_blocks(module, i, &assigned);
            let block = &self.0[i];
            let mut shared = None;
            module.place = Some(block.place.clone());
            for (&variable, &value) in block.variables.iter().zip(&block.values) {
                let earlier = assigned.entry(variable.net().unwrap_or_default()).or_default();
                let Some((expression, first)) =
                    earlier.iter_mut().find(|it| inference.share_a_clock(module, it.0, value))
                else {
                    earlier.push((value, i));
                    continue;
                };
                let other = &self.0[*first].place;
                let name = module.local_name(variable).to_string();
                // The later block has the last word.
                let Assignment { when, value } = module.assignment(variable, value);
                *expression = module.mux(when, value, *expression);
                let cause = Cause::TwoBlocks(name, other.clone());
                module.concern(cause.clone(), variable, Bit::ONE);
                shared = Some(cause);
            }
            // All that it assigns then depends on the order in which the two blocks run.
            if let Some(cause) = shared.filter(|_| builds_on_another) {
                block.variables.iter().for_each(|&variable| module.concern(cause.clone(), variable, Bit::ONE));
            }
        }
        for (&net, expressions) in &assigned {
            for &(expression, block) in expressions {
                module.place = Some(self.0[block].place.clone());
                inference.store(module, Bit::Net(net), expression)?;
            }
        }
        module.check_lists(lists);
        self.check_forces(module);
        self.check_races(module);
        Ok(())
    }

    /// A block that mends what an earlier one has assigned with `=` starts from that block's value. Tells if it does.
    fn read_earlier_blocks(
        &mut self,
        module: &mut Module,
        i: usize,
        assigned: &BTreeMap<usize, Vec<(Bit, usize)>>,
    ) -> bool {
        let earlier = |&variable: &Bit| {
            let &(value, block) = assigned.get(&variable.net()?)?.first()?;
            (!self.0[block].is_clocked && !self.0[i].is_clocked).then_some((variable, value))
        };
        let shared: HashMap<Bit, Bit> = self.0[i].variables.iter().filter_map(earlier).collect();
        if shared.is_empty() || !self.0[i].reads(module).iter().any(|bit| shared.contains_key(bit)) {
            return false;
        }
        let mut substitution = Substitution::new(shared);
        self.0[i].values.iter_mut().for_each(|value| *value = substitution.of(module, *value));
        true
    }

    /// A simulator wakes only as an asynchronous pin becomes active. It misses a change of the value that is loaded,
    /// and the moment when the stronger of two pins lets go.
    fn check_forces(&self, module: &mut Module) {
        for block in self.0.iter().filter(|block| block.is_clocked) {
            module.place = Some(block.place.clone());
            let forces: Vec<_> = block.variables.iter().map(|&variable| module.forces(variable).to_vec()).collect();
            let loaded: Word = forces.iter().flatten().map(|force| force.1).collect();
            let mut constants = module.constants(&loaded).into_iter();
            for (&variable, forces) in block.variables.iter().zip(forces) {
                let values: Vec<Option<bool>> = constants.by_ref().take(forces.len()).collect();
                for (i, &(when, _)) in forces.iter().enumerate() {
                    let rivals: Word = (0..i).filter(|&j| values[j] != values[i]).map(|j| forces[j].0).collect();
                    let is_changing = if values[i].is_some() { module.reduce(Logic::Or, &rivals) } else { Bit::ONE };
                    let when = module.logic(Logic::And, when, is_changing);
                    module.concern(Cause::ChangingLoad, variable, when);
                }
            }
        }
    }

    /// Blocks that wake on one edge run in any order, so what one assigns with `=` another may see too early.
    fn check_races(&self, module: &mut Module) {
        let clocked = || self.0.iter().enumerate().filter(|(_, block)| block.is_clocked);
        // For each bit, what it depends on that is so assigned, with the block that does it. Two blocks are enough.
        let mut sources: HashMap<Bit, Vec<(usize, usize)>> = HashMap::default();
        for (i, block) in clocked() {
            let blocking =
                block.variables.iter().filter_map(|bit| bit.net()).filter(|&net| block.blocking(module, net).is_some());
            sources.extend(blocking.map(|net| (Bit::Net(net), vec![(i, net)])));
        }
        if sources.is_empty() {
            return;
        }
        for bit in module.cone(clocked().flat_map(|(_, block)| block.values.iter().copied())) {
            let mut found: Vec<_> =
                module.gate_inputs(bit).iter().filter_map(|input| sources.get(input)).flatten().copied().collect();
            found.sort();
            found.dedup_by_key(|source| source.0);
            found.truncate(2);
            if !found.is_empty() {
                sources.insert(bit, found);
            }
        }
        for (i, block) in clocked() {
            let mut names_after = HashMap::default();
            // A wire may change in the middle of a block, as soon as what it is made from has.
            let mut changes_early = |wire: Bit| {
                let &(_, net) =
                    sources.get(&wire)?.iter().find(|source| source.0 == i && Bit::Net(source.1) != wire)?;
                let later = names_after
                    .entry(module.local_name(Bit::Net(net)))
                    .or_insert_with_key(|name| block.text.names_after(name));
                (module.is_variable(wire) && later.contains(module.local_name(wire))).then_some((i, net))
            };
            let early =
                module.expression(block.values.iter().copied(), |_| false).into_iter().find_map(&mut changes_early);
            for (&variable, value) in block.variables.iter().zip(&block.values) {
                let is_other = |source: &&(usize, usize)| source.0 != i && Bit::Net(source.1) != variable;
                if let Some((writer, net)) = sources.get(value).into_iter().flatten().find(is_other).copied().or(early)
                {
                    module.place = self.0[writer].blocking(module, net).cloned();
                    module.concern(Cause::Race(module.local_name(Bit::Net(net)).into()), variable, Bit::ONE);
                }
            }
        }
    }
}

impl Always<'_> {
    /// Where it assigns a net with `=`, if it does.
    fn blocking(&self, module: &Module, net: usize) -> Option<&Place> {
        self.text.blocking.get(module.local_name(Bit::Net(net)))
    }

    /// The variables whose values it uses, and does not merely keep.
    fn reads(&self, module: &mut Module) -> Word {
        let assignments =
            self.variables.iter().zip(&self.values).map(|(&variable, &value)| module.assignment(variable, value));
        let roots: Word = assignments.flat_map(|assignment| [assignment.when, assignment.value]).collect();
        module.expression(roots, |_| false).into_iter().filter(|&bit| module.is_variable(bit)).collect()
    }

    /// A block without a clock runs again only when something on its list changes, and never for its own `=`.
    fn check_reads(&self, module: &mut Module) -> Unlisted {
        let own: HashMap<Bit, Bit> = self.variables.iter().copied().zip(self.values.iter().copied()).collect();
        let mut unlisted = Unlisted {
            place: self.place.clone(),
            assigned: self.variables.clone(),
            reads: Vec::new(),
            cause: Cause::ShortList,
        };
        for net in self.reads(module).into_iter().filter_map(Bit::net) {
            let bit = Bit::Net(net);
            if let Some((place, &value)) = self.blocking(module, net).zip(own.get(&bit)) {
                // A latch has a warning of its own.
                module.place = Some(place.clone());
                let is_always_assigned = module.assignment(bit, value).when == Bit::ONE;
                module.concern(Cause::StaleRead, bit, Bit::of(is_always_assigned));
            } else if let Some((list, vector)) = self.text.list.as_ref().zip(module.vector(net)) {
                let name = vector.local_name();
                let member = module.name(net).unwrap_or_default();
                let indices = member[vector.variable().len()..].split_inclusive(']').next().unwrap_or_default();
                if !list.contains(name) && !list.contains(&format!("{name}{indices}")) {
                    unlisted.reads.push((name.into(), bit));
                }
            }
        }
        unlisted
    }
}

/// The expressions of a block that runs on `edges`, as `pin ? forced : (edge ? loaded : kept)`.
///
/// The clock is the edge that the block does not test. `None` if that does not tell it from the others.
fn clocked(module: &mut Module, mut edges: Vec<(Bit, Edge)>, variables: &[Bit], values: &[Bit]) -> Option<Word> {
    let level = |(pin, edge): (Bit, Edge), is_active: bool| (pin, Bit::of((edge == Edge::Rising) == is_active));
    let given = |module: &mut Module, level: (Bit, Bit), values: &[Bit]| -> Word {
        let mut substitution = Substitution::new([level]);
        values.iter().map(|&value| substitution.of(module, value)).collect()
    };
    // How many values are still to be worked out when each pin is active. A reset leaves none, so the clock is last.
    let rank = |module: &mut Module, pin: (Bit, Edge), values: &[Bit]| {
        let forced = given(module, level(pin, true), values);
        let open = forced.iter().zip(variables).filter(|(value, variable)| value.net().is_some() && value != variable);
        (forced == values, open.count())
    };
    let mut seen = HashSet::default();
    edges.retain(|&edge| seen.insert(edge));
    let mut values = values.to_vec();
    let mut forces = Vec::new();
    while edges.len() > 1 {
        let ((is_untested, _), strongest) =
            edges.iter().enumerate().map(|(i, &pin)| (rank(module, pin, &values), i)).min()?;
        let pin = edges.remove(strongest);
        if is_untested || edges.iter().any(|other| other.0 == pin.0) {
            return None;
        }
        forces.push((pin, given(module, level(pin, true), &values)));
        values = given(module, level(pin, false), &values);
    }
    let loaded = given(module, level(edges[0], true), &values);
    let edge = module.edge(edges[0].0, edges[0].1);
    let kept =
        loaded.into_iter().zip(variables).map(|(value, &variable)| module.loading(edge, value, variable)).collect();
    Some(forces.into_iter().rev().fold(kept, |weaker, ((pin, edge), forced)| match edge {
        Edge::Rising => module.either(pin, &forced, &weaker),
        Edge::Falling => module.either(pin, &weaker, &forced),
    }))
}
