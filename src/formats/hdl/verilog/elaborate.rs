//! Flattens RTLIL into one module of gates.

use foldhash::{HashMap, HashSet};

use super::blocks;
use super::cells;
use super::instance::Instance;
use super::memories::{Failure, Memory};
use super::processes::Blocks;
use super::rtlil::{self, Cell, Wire};
use super::switches::{Action, Case, Switch};
use crate::algebra::post_order;
use crate::diagnostic::Result;
use crate::formats::hdl::listing::Listing;
use crate::formats::hdl::synthesis::{Bit, Branch, Direction, Module, Vector, Word};
use crate::formats::hdl::tools::Tool;
use crate::formats::hdl::units::INSTANCES;

/// These only talk to a simulator or a prover, and have no output.
const SILENT: [&str; 9] =
    ["$print", "$check", "$assert", "$assume", "$cover", "$live", "$fair", "$specify2", "$specify3"];

/// An instance that is still to be built.
struct Use<'r> {
    definition: &'r rtlil::Module<'r>,
    /// The labels that lead to it, each with a dot after it.
    path: String,
    depth: usize,
    pins: HashMap<&'r str, Word>,
}

/// What defines some temporaries or wires.
#[derive(Clone, Copy)]
enum Step<'r> {
    Assignment(&'r Action),
    Operator(&'r Cell<'r>),
    Switch(&'r Switch<'r>),
}

struct Flattener<'r, 't, 'a> {
    module: Module,
    listing: &'r Listing<'t, 'a>,
    registers: HashSet<&'a str>,
    blocks: Blocks<'a>,
}

pub(super) fn flatten<'r>(
    modules: &'r HashMap<&str, rtlil::Module<'r>>,
    listing: &'r Listing<'_, '_>,
) -> Result<Module, Failure> {
    let top = modules.values().find(|module| module.is_top).ok_or_else(|| Tool::Yosys.fault("wrote no top module"))?;
    let mut flattener = Flattener {
        module: Module::default(),
        listing,
        registers: blocks::registers(listing.tokens),
        blocks: Blocks::default(),
    };
    let mut waiting = vec![Use { definition: top, path: String::new(), depth: 0, pins: HashMap::default() }];
    let mut count = 0_usize;
    while let Some(outer) = waiting.pop() {
        let instance = flattener.instance(&outer)?;
        for cell in &outer.definition.cells {
            let Some(definition) = modules.get(cell.kind) else {
                if cell.kind.starts_with('$') {
                    continue;
                } else {
                    return Err(Tool::Yosys.not_understood(cell.kind).into());
                }
            };
            count += 1;
            INSTANCES.check(count)?;
            waiting.push(Use {
                definition,
                path: format!("{}{}.", outer.path, cell.name.trim_start_matches('\\')),
                depth: outer.depth + 1,
                pins: cell.pins.iter().map(|(name, bits)| (*name, instance.nets(bits))).collect(),
            });
        }
    }
    flattener.module.name_nets();
    flattener.blocks.store(&mut flattener.module)?;
    Ok(flattener.module)
}

impl<'r> Flattener<'r, '_, '_> {
    fn instance(&mut self, used: &Use<'r>) -> Result<Instance<'r>, Failure> {
        let definition = used.definition;
        let mut instance = Instance { definition, bits: Word::new() };
        for wire in &definition.wires {
            instance.bits.extend(self.wire(used, wire)?);
        }
        for step in steps(&self.module, &instance) {
            self.step(&instance, step)?;
        }
        let mut processes: Vec<_> = definition.processes.iter().collect();
        processes.sort_by_cached_key(|process| self.listing.position(process.src));
        for process in &processes {
            let (targets, values): (Word, Word) = instance.pairs(&self.module, &process.initial).into_iter().unzip();
            for (target, value) in targets.into_iter().zip(self.module.constants(&values)) {
                self.module.set_initial(target, value);
            }
        }
        let mut memories = Vec::new();
        for declared in &definition.memories {
            let vector =
                self.vector(used, declared).unwrap_or_else(|| Vector { name: "memory".into(), ..Vector::default() });
            let memory = Memory::new(&mut self.module, &instance, declared, &vector)?;
            memory.read(&mut self.module, &instance, self.listing)?;
            memories.push(memory);
        }
        for process in processes {
            self.blocks.add(&mut self.module, &instance, process, &memories, self.listing)?;
        }
        Ok(instance)
    }

    /// `None` for a name that Yosys made up.
    fn vector(&self, used: &Use<'r>, wire: &Wire<'_>) -> Option<Vector> {
        let mut vector = Vector {
            name: authors_name(&used.path, wire.name)?,
            depth: used.depth,
            port: wire.port.filter(|_| used.depth == 0),
            place: self.listing.place(wire.src).unwrap_or_default(),
            position: self.listing.position(wire.src).unwrap_or_default(),
            ..Vector::default()
        };
        vector.is_register = self.registers.contains(vector.local_name());
        Some(vector)
    }

    fn wire(&mut self, used: &Use<'r>, wire: &Wire<'_>) -> Result<Word> {
        let width = wire.bits.len();
        let Some(vector) = self.vector(used, wire) else { return self.module.temporary(width) };
        let mut word = self.module.variable(width)?;
        match (wire.port.map(|port| port.1), used.pins.get(wire.name)) {
            (Some(Direction::In), Some(outer)) => self.module.drive(&word, outer),
            (Some(Direction::Out), Some(outer)) => self.module.drive(outer, &word),
            (Some(Direction::Both), Some(outer)) => word.iter_mut().zip(outer).for_each(|(bit, outer)| *bit = *outer),
            _ => {}
        }
        let highest = wire.offset + width as i64 - 1;
        self.module.declare(
            vector,
            &word,
            &[if wire.ascends { (wire.offset, highest) } else { (highest, wire.offset) }],
        );
        Ok(word)
    }

    fn step(&mut self, instance: &Instance<'r>, step: Step<'r>) -> Result<()> {
        let module = &mut self.module;
        match step {
            Step::Assignment(action) => module.drive(&instance.nets(&action.target), &instance.nets(&action.value)),
            Step::Operator(cell) => {
                module.place = self.listing.place(cell.src);
                let output = instance.nets(cell.pin("Y").map_or(&[], Vec::as_slice));
                let pin = |module: &Module, name: &str| Ok(instance.word(module, cell.pin(name)?));
                let value = cells::value(module, cell, output.len(), pin);
                let value = value.map_err(|error| error.or_at(module.place.clone().unwrap_or_default()))?;
                module.drive(&output, &value);
            }
            Step::Switch(switch) => {
                module.place = self.listing.place(switch.src);
                let targets = instance.nets(&switch.targets);
                if targets.iter().any(|&bit| module.is_variable(bit) || module.is_driven(bit)) {
                    return Err(Tool::Yosys.not_understood("switch").at(module.place.clone().unwrap_or_default()));
                }
                let branch = |case: &Case| Branch {
                    patterns: case.patterns.iter().map(|pattern| instance.word(module, pattern)).collect(),
                    value: instance.nets(&case.values),
                };
                let branches: Vec<Branch> = switch.cases.iter().map(branch).collect();
                let value = module.choose(&instance.nets(&switch.subject), &branches, targets.len())?;
                module.drive(&targets, &value);
            }
        }
        Ok(())
    }
}

/// The steps of an instance, each after those that give it its operands, so that it finds the constants among them.
fn steps<'r>(module: &Module, instance: &Instance<'r>) -> Vec<Step<'r>> {
    let definition = instance.definition;
    let is_temporary = |bit: &Bit| bit.net().is_some_and(|net| !module.is_variable(instance.bits[net]));
    // Yosys passes some values on through variables of its own, in blocks that have no edge.
    let unclocked = definition.processes.iter().filter(|process| process.edges.is_empty());
    let passed_on =
        unclocked.flat_map(|process| &process.updates).filter(|update| update.target.iter().all(is_temporary));
    let is_operator = |cell: &&Cell<'_>| {
        let is_other = ["$paramod", "$memrd", "$meminit"].iter().any(|start| cell.kind.starts_with(start));
        cell.kind.starts_with('$') && !is_other && !SILENT.contains(&cell.kind)
    };
    let steps: Vec<Step> = (definition.assignments.iter().chain(passed_on).map(Step::Assignment))
        .chain(definition.cells.iter().filter(is_operator).map(Step::Operator))
        .chain(definition.switches.iter().map(Step::Switch))
        .collect();
    let mut makers = vec![None; instance.bits.len()];
    for (i, step) in steps.iter().enumerate() {
        step.signals(true)
            .into_iter()
            .flatten()
            .filter(|bit| is_temporary(bit))
            .filter_map(|bit| bit.net())
            .for_each(|net| makers[net] = Some(i));
    }
    let operands = |i: usize| steps[i].signals(false).into_iter().flatten().filter_map(|bit| makers[bit.net()?]);
    post_order(0..steps.len(), operands).into_iter().map(|i| steps[i]).collect()
}

impl<'r> Step<'r> {
    /// What it defines, or else what it reads.
    fn signals(self, defined: bool) -> Vec<&'r Word> {
        match self {
            Self::Assignment(action) => vec![if defined { &action.target } else { &action.value }],
            Self::Operator(cell) => {
                cell.pins.iter().filter(|pin| (pin.0 == "\\Y") == defined).map(|pin| &pin.1).collect()
            }
            Self::Switch(switch) if defined => vec![&switch.targets],
            Self::Switch(switch) => switch
                .cases
                .iter()
                .flat_map(|case| case.patterns.iter().chain([&case.values]))
                .chain([&switch.subject])
                .collect(),
        }
    }
}

/// `None` for a name that Yosys made up. A block without a label adds nothing to the names inside it.
fn authors_name(path: &str, name: &str) -> Option<String> {
    let name = name.strip_prefix('\\').or(name.starts_with("$unnamed_block$").then_some(name))?;
    let is_made_up = |part: &str| part.starts_with('$');
    let is_own = !name.contains("$func$") && !name.rsplit('.').next().is_some_and(is_made_up);
    let parts = path.split_terminator('.').chain(name.split('.')).filter(|part| !is_made_up(part));
    is_own.then(|| parts.collect::<Vec<_>>().join("."))
}
