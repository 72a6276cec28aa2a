//! Expands the top model's subcircuits into one circuit.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::cover::Gates;
use super::parse::{self, Instance, Model};
use crate::circuit::{CELLS, CONNECTIONS, Cell, Circuit, Opening};
use crate::diagnostic::{Diagnostic, Notes, Result, Source, listed, quoted};
use crate::formats::bits;
use crate::formats::clocking::{Flop, inputs_first, one_clock};

struct Library<'a> {
    models: Vec<Model<'a>>,
    index: HashMap<&'a str, usize>,
    /// The ports of each model, with whether the model drives them.
    ports: Vec<HashMap<&'a str, bool>>,
}

/// One use of a model: the flat name of each of its nets.
struct Scope<'a> {
    model: usize,
    prefix: String,
    names: HashMap<&'a str, String>,
}

pub(in crate::formats) fn read(files: &[Arc<Source>], opening: &Opening, notes: &mut Notes) -> Result<Circuit> {
    let mut models = Vec::new();
    for file in files {
        models.extend(parse::models(file, files)?);
    }
    let library = Library::new(models)?;
    let top = library.top(opening.top.as_deref()).map_err(|error| error.at(files[0].whole()))?;
    library.check_size(top)?;
    let model = &library.models[top];
    let (mut gates, mut flops) = (Gates::default(), Vec::new());
    gates.builder.circuit = bits::circuit_of(model.source);
    let mut scope = Scope { model: top, prefix: String::new(), names: HashMap::default() };
    // The top's names are taken before any gate or subcircuit can choose one.
    for name in nets(model).chain(model.inputs.iter().chain(&model.outputs).chain(&model.clocks).copied()) {
        scope.name(name, &mut gates);
    }
    let (mut waiting, mut uses) = (vec![scope], vec![0; library.models.len()]);
    while let Some(mut scope) = waiting.pop() {
        let model = &library.models[scope.model];
        scope.expand(model, &mut gates, &mut flops);
        for instance in &model.instances {
            let used = library.index[instance.model];
            uses[used] += 1;
            waiting.push(library.enter(
                instance,
                format!("{}_{}.", instance.model, uses[used]),
                &mut scope,
                &mut gates,
            )?);
        }
    }
    let global = gates.builder.fresh("the global clock");
    let mut circuit = gates.builder.circuit;
    (circuit.inputs, circuit.outputs) = library.top_ports(top);
    clock(&mut circuit, &mut flops, model, global);
    bits::find_vectors(&mut circuit);
    one_clock(circuit, flops, &opening.clocks, notes)
}

/// Every net that a model's parts mention.
fn nets<'m, 'a>(model: &'m Model<'a>) -> impl Iterator<Item = &'a str> + 'm {
    let covers = model.covers.iter().flat_map(|cover| cover.inputs.iter().copied().chain([cover.output]));
    let latches = model.latches.iter().flat_map(|latch| [latch.d, latch.q].into_iter().chain(latch.clock));
    covers.chain(latches).chain(model.instances.iter().flat_map(|instance| &instance.pins).map(|pin| pin.1))
}

/// A latch that names no clock takes the one that the others name, or else the declared one.
fn clock(circuit: &mut Circuit, flops: &mut [Flop], top: &Model<'_>, global: String) {
    let mentioned: HashSet<&str> = nets(top).chain(top.outputs.iter().copied()).collect();
    let mut ports: HashSet<String> = circuit.inputs.iter().cloned().collect();
    let used = top.clocks.iter().filter(|clock| mentioned.contains(*clock) && ports.insert(clock.to_string()));
    circuit.inputs.extend(used.map(|clock| clock.to_string()));
    let named = flops
        .iter()
        .map(|flop| flop.clock.as_str())
        .chain(top.clocks.iter().copied())
        .find(|&clock| ports.contains(clock));
    let clock = named.map_or(global, String::from);
    let mut unclocked = flops.iter_mut().filter(|flop| flop.clock.is_empty()).peekable();
    if unclocked.peek().is_some() && !ports.contains(&clock) {
        circuit.inputs.push(clock.clone());
    }
    unclocked.for_each(|flop| flop.clock = clock.clone());
}

impl<'a> Scope<'a> {
    fn name(&mut self, net: &'a str, gates: &mut Gates) -> String {
        self.names.entry(net).or_insert_with(|| gates.builder.fresh(&format!("{}{net}", self.prefix))).clone()
    }

    fn expand(&mut self, model: &Model<'a>, gates: &mut Gates, flops: &mut Vec<Flop>) {
        for cover in &model.covers {
            let inputs = cover.inputs.iter().map(|input| self.name(input, gates)).collect();
            let output = self.name(cover.output, gates);
            gates.builder.place = model.place(cover.inputs.first().unwrap_or(&cover.output));
            gates.add(cover, inputs, output);
        }
        for latch in &model.latches {
            let clock = latch.clock.map(|clock| self.name(clock, gates)).unwrap_or_default();
            let flop = Flop::new(self.name(latch.q, gates), self.name(latch.d, gates), clock, model.place(latch.d));
            flops.push(Flop { edge: latch.edge, is_level: latch.is_level, init: latch.init, ..flop });
        }
    }
}

impl<'a> Library<'a> {
    fn new(models: Vec<Model<'a>>) -> Result<Self> {
        let mut index = HashMap::default();
        for (i, model) in models.iter().enumerate() {
            if let Some(first) = index.insert(model.name, i) {
                return Err(Diagnostic::error(format!("the model {} is defined twice", quoted(model.name)))
                    .at(model.place(model.name))
                    .also(models[first].place(models[first].name), "the other is here")
                    .help("rename one of them"));
            }
        }
        let ports = |model: &Model<'a>| {
            let inputs = model.inputs.iter().chain(&model.clocks).map(|&input| (input, false));
            model.outputs.iter().map(|&output| (output, true)).chain(inputs).collect()
        };
        Ok(Self { ports: models.iter().map(ports).collect(), models, index })
    }

    /// The first model, unless another is named.
    fn top(&self, wanted: Option<&str>) -> Result<usize> {
        let names = || self.models.iter().map(|model| model.name);
        match wanted {
            Some(name) => self.index.get(name).copied().ok_or_else(|| {
                let fix = format!("give --top one of {}", listed(names().map(quoted)));
                Diagnostic::error(format!("there is no model {}", quoted(name))).suggest(name, names(), fix)
            }),
            None if self
                .models
                .first()
                .is_some_and(|model| nets(model).next().is_some() || !model.outputs.is_empty()) =>
            {
                Ok(0)
            }
            None => Err(Diagnostic::error("the file holds no circuit")
                .help("write `.inputs`, `.outputs`, `.names` and `.latch` lines")),
        }
    }

    /// Refuses a model that is unknown or holds itself, and one that would expand past the limits.
    fn check_size(&self, top: usize) -> Result<()> {
        let used = |model: usize| {
            self.models[model].instances.iter().filter_map(|instance| self.index.get(instance.model).copied())
        };
        let order = inputs_first([top], used).map_err(|path| {
            let model = &self.models[path[0]];
            Diagnostic::error(format!("the model {} contains itself", quoted(model.name)))
                .at(model.place(model.name))
                .help("remove the `.subckt` that closes the circle")
        })?;
        let mut sizes = vec![(0u64, 0u64); self.models.len()];
        for i in order {
            let model = &self.models[i];
            let rows = model.covers.iter().map(|cover| cover.rows.len() * cover.inputs.len()).sum::<usize>();
            let cells = model.covers.len() + model.latches.len() + model.instances.len();
            let (mut cells, mut connections) = (cells as u64, rows.max(nets(model).count() / 2) as u64);
            for instance in &model.instances {
                let Some(&inner) = self.index.get(instance.model).filter(|&&inner| !self.models[inner].is_black_box)
                else {
                    let fix = "define it with `.model`, or give its file too; have Yosys run `async2sync; dffunmap` before `write_blif`";
                    let error =
                        Diagnostic::error(format!("unknown part {}: no model gives its logic", quoted(instance.model)));
                    return Err(error.at(model.place(instance.model)).help(fix));
                };
                (cells, connections) =
                    (cells.saturating_add(sizes[inner].0), connections.saturating_add(sizes[inner].1));
            }
            CELLS
                .check(cells)
                .and(CONNECTIONS.check(connections / 2))
                .map_err(|error| error.at(model.place(model.name)))?;
            sizes[i] = (cells, connections);
        }
        Ok(())
    }

    fn enter(
        &self,
        instance: &Instance<'a>,
        prefix: String,
        outer: &mut Scope<'a>,
        gates: &mut Gates,
    ) -> Result<Scope<'a>> {
        let (model, user) = (self.index[instance.model], &self.models[outer.model]);
        let mut scope = Scope { model, prefix, names: HashMap::default() };
        for &(formal, actual) in &instance.pins {
            let ports = &self.ports[model];
            let error = |what: &str| {
                Diagnostic::error(format!("{} {what} {}", quoted(instance.model), quoted(formal)))
                    .at(user.place(formal))
            };
            let Some(&is_driven) = ports.get(formal) else {
                return Err(error("has no port").suggest(
                    formal,
                    ports.keys().copied(),
                    "use a name from its `.inputs` or `.outputs`",
                ));
            };
            let actual = outer.name(actual, gates);
            match scope.names.get(formal) {
                None => _ = scope.names.insert(formal, actual),
                Some(first) if is_driven || self.models[model].outputs.contains(&formal) => {
                    gates.builder.place = user.place(formal);
                    gates.builder.net(actual, Cell::Buf(first.clone()));
                }
                Some(_) => return Err(error("is given two nets for its input").help("remove one")),
            }
        }
        Ok(scope)
    }

    /// With neither `.inputs` nor `.outputs`, they are the nets that nothing drives and those that nothing reads.
    fn top_ports(&self, top: usize) -> (Vec<String>, Vec<String>) {
        let model = &self.models[top];
        let once = |names: &mut dyn Iterator<Item = &str>| {
            let mut seen = HashSet::default();
            names.filter(|&name| seen.insert(name)).map(String::from).collect()
        };
        if !model.inputs.is_empty() || !model.outputs.is_empty() {
            return (once(&mut model.inputs.iter().copied()), once(&mut model.outputs.iter().copied()));
        }
        let pins = model.instances.iter().flat_map(|instance| {
            instance.pins.iter().filter(|pin| self.ports[self.index[instance.model]][pin.0]).map(|pin| pin.1)
        });
        let outputs = model.covers.iter().map(|cover| cover.output).chain(model.latches.iter().map(|latch| latch.q));
        let driven: HashSet<&str> = outputs.chain(pins).collect();
        let mut mentions: HashMap<&str, usize> = HashMap::default();
        nets(model).for_each(|net| *mentions.entry(net).or_default() += 1);
        let is_output = |net: &&str| driven.contains(net) && mentions[net] == 1;
        (once(&mut nets(model).filter(|net| !driven.contains(net))), once(&mut nets(model).filter(is_output)))
    }
}
