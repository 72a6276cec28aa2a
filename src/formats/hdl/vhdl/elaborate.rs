//! Flattens GHDL's netlist into one module of gates, with the author's names.

use foldhash::{HashMap, HashSet};

use super::cells::{self, Index};
use super::declarations::{Declarations, Declared};
use super::deltas;
use super::drivers::Contended;
use super::dump::{self, Gate, Net};
use super::entities::key;
use super::processes::{self, ShortList};
use crate::algebra::post_order;
use crate::diagnostic::{Diagnostic, Place, Result, quoted};
use crate::formats::hdl::listing::Listing;
use crate::formats::hdl::synthesis::{Bit, Branch, Cause, Direction, Inference, Module, Unlisted, Vector, Word};
use crate::formats::hdl::tools::Tool;
use crate::formats::hdl::units::INSTANCES;

/// The gates that stand for a signal, a variable or a port. With an `i` in front, they have an initial value.
const OBJECTS: [&str; 6] = ["$signal", "$isignal", "$output", "$ioutput", "$inout", "$iinout"];

/// An instance that is still to be built.
struct Use<'d> {
    definition: &'d dump::Module<'d>,
    /// The labels that lead to it, each with a dot after it.
    path: String,
    depth: usize,
    inputs: Vec<Word>,
    outputs: Vec<Word>,
}

/// One bit of a signal, a variable or a port.
struct Assigned {
    bit: Bit,
    expression: Bit,
    place: Place,
    is_variable: bool,
}

struct Flattener<'d, 't, 'a> {
    module: Module,
    modules: HashMap<&'d str, &'d dump::Module<'d>>,
    listing: &'d Listing<'t, 'a>,
    declarations: Declarations<'t, 'a>,
    contended: &'d [Contended],
    /// By the position of each entity's name.
    short_lists: HashMap<usize, Vec<ShortList>>,
    waiting: Vec<Use<'d>>,
    assigned: Vec<Assigned>,
    unlisted: Vec<Unlisted>,
    /// The outputs of instances.
    pins: HashSet<Bit>,
}

/// What is known of the instance that is being built.
#[derive(Default)]
struct Scope<'d> {
    /// The position of its entity's name.
    entity: usize,
    makers: HashMap<Net, &'d Gate<'d>>,
    values: HashMap<Net, Word>,
    indices: HashMap<Net, Vec<Index>>,
    /// The bits of each declaration, by its position.
    declared: HashMap<usize, Word>,
}

pub(super) fn flatten<'d>(
    modules: &'d [dump::Module<'d>],
    listing: &'d Listing<'_, '_>,
    contended: &'d [Contended],
) -> Result<Module> {
    let top =
        modules.first().filter(|top| !top.gates.is_empty()).ok_or_else(|| Tool::Ghdl.fault("wrote no netlist"))?;
    let mut flattener = Flattener {
        module: Module::default(),
        modules: modules.iter().map(|module| (module.name, module)).collect(),
        listing,
        declarations: Declarations::new(listing.tokens),
        contended,
        short_lists: processes::short_lists(listing.tokens),
        waiting: vec![Use { definition: top, path: String::new(), depth: 0, inputs: Vec::new(), outputs: Vec::new() }],
        assigned: Vec::new(),
        unlisted: Vec::new(),
        pins: HashSet::default(),
    };
    let mut names = HashSet::default();
    if let Some(twin) = modules.iter().find(|module| !module.gates.is_empty() && !names.insert(module.name)) {
        return Err(Tool::Ghdl.fault(format!("gave two different parts the name {}", quoted(&plain(twin.name)))));
    }
    let mut count = 0_usize;
    while let Some(used) = flattener.waiting.pop() {
        INSTANCES.check(count)?;
        count += 1;
        flattener.instance(&used)?;
    }
    flattener.finish()
}

impl<'d> Scope<'d> {
    fn value(&self, module: &Module, net: Option<Net>) -> Word {
        net.and_then(|net| self.values.get(&net)).map(|word| module.plain_word(word)).unwrap_or_default()
    }

    /// If a `$pmux` compares one word with constants, as a `case` does: that word, and the constant for each value.
    fn choices(&self, pmux: &Gate<'_>) -> Option<(Net, Vec<Net>)> {
        let mut subject = None;
        let mut patterns = Vec::new();
        let mut selects = vec![(*pmux.inputs.first()?)?];
        while let Some(select) = selects.pop() {
            let gate = self.makers.get(&select)?;
            match gate.inputs[..] {
                _ if gate.kind.starts_with("$concat") => selects.extend(gate.inputs.iter().flatten()),
                [Some(a), Some(b)] if gate.kind == "$eq" && *subject.get_or_insert(a) == a => patterns.push(b),
                _ => return None,
            }
        }
        subject.zip(Some(patterns).filter(|patterns| patterns.len() + 2 == pmux.inputs.len()))
    }

    /// The nets that must be known before a gate can be built.
    fn operands(&self, gate: &Gate<'_>) -> Vec<Net> {
        let inputs = gate.inputs.iter().flatten().copied();
        match Some(gate).filter(|gate| gate.kind == "$pmux").and_then(|pmux| self.choices(pmux)) {
            Some((subject, patterns)) => inputs.skip(1).chain(patterns).chain([subject]).collect(),
            None => inputs.collect(),
        }
    }
}

impl<'d> Flattener<'d, '_, '_> {
    fn instance(&mut self, used: &Use<'d>) -> Result<()> {
        let Some((own, gates)) = used.definition.gates.split_first() else { return Ok(()) };
        let makers = gates.iter().flat_map(|gate| gate.outputs.iter().map(move |&net| (net, gate))).collect();
        let mut scope = Scope { makers, ..Scope::default() };
        let operands =
            |net: Net| scope.makers.get(&net).map(|gate| scope.operands(gate)).unwrap_or_default().into_iter();
        let needed: HashSet<Net> = post_order(own.inputs.iter().flatten().copied(), operands).into_iter().collect();
        let gates: Vec<&Gate> =
            gates.iter().filter(|gate| gate.outputs.iter().any(|net| needed.contains(net))).collect();
        let (holders, operators): (Vec<&Gate>, Vec<&Gate>) = gates.iter().partition(|gate| is_holder(gate));

        for gate in &holders {
            for (i, net) in gate.outputs.iter().enumerate() {
                // Both outputs of an `inout` are the port.
                let is_alias = i > 0 && gate.kind.starts_with('$');
                let word =
                    if is_alias { scope.values[&gate.outputs[0]].clone() } else { self.module.variable(net.width)? };
                scope.values.insert(*net, word);
            }
        }
        scope.entity = self.declarations.entity(&plain(used.definition.name)).unwrap_or_default();
        let ports = self.ports(used, &mut scope)?;
        self.name_objects(used, &mut scope, &holders, &ports);

        let is_open = |net: &Net| !scope.values.contains_key(net);
        let operands = |net: Net| {
            scope.makers.get(&net).map(|gate| scope.operands(gate)).unwrap_or_default().into_iter().filter(is_open)
        };
        for net in post_order(operators.iter().flat_map(|gate| &gate.outputs).copied(), operands) {
            let gate = *scope.makers.get(&net).ok_or_else(|| Tool::Ghdl.not_understood(used.definition.name))?;
            self.operator(&mut scope, gate, net)?;
        }
        for gate in holders {
            self.connect(used, &scope, gate)?;
        }
        for ((port, &net), i) in ports.iter().zip(&own.inputs).zip(0..) {
            let value = scope.value(&self.module, net);
            self.module.drive(if *port == value { &[] } else { port }, &value);
            self.module.drive(used.outputs.get(i).map_or(&[], Vec::as_slice), port);
        }
        let bits = |position: &usize| scope.declared.get(position).into_iter().flatten().copied();
        for list in self.short_lists.get(&scope.entity).into_iter().flatten() {
            let named = |position| bits(position).map(|bit| (self.listing.tokens[*position].text.into(), bit));
            self.unlisted.push(Unlisted {
                cause: list.cause,
                place: list.place.clone(),
                assigned: list.assigned.iter().flat_map(bits).collect(),
                reads: list.missing.iter().flat_map(named).collect(),
            });
        }
        Ok(())
    }

    /// Names the ports, and gives the word of each output.
    fn ports(&mut self, used: &Use<'d>, scope: &mut Scope<'d>) -> Result<Vec<Word>> {
        let definition = used.definition;
        let own = &definition.gates[0];
        let mut ports = Vec::new();
        for (i, (name, &net)) in definition.inputs.iter().zip(&own.outputs).enumerate() {
            let word = self.module.variable(net.width)?;
            self.module.drive(&word, used.inputs.get(i).map_or(&[], Vec::as_slice));
            scope.values.insert(net, word.clone());
            ports.push((name, Direction::In, word));
        }
        for (name, &net) in definition.outputs.iter().zip(&own.inputs) {
            let kind = net.and_then(|net| scope.makers.get(&net)).map_or("", |gate| gate.kind);
            let word = match net {
                Some(net) if OBJECTS[2..].contains(&kind) => scope.values[&net].clone(),
                _ => self.module.variable(net.map_or(1, |net| net.width))?,
            };
            ports.push((name, if kind.ends_with("inout") { Direction::Both } else { Direction::Out }, word));
        }
        for (i, (name, direction, word)) in ports.iter().enumerate() {
            let name = plain(name);
            let declared = self.declarations.after(scope.entity, &name);
            let name = declared.as_ref().map_or(name, |declared| plain(declared.name.text));
            let port = (used.depth == 0).then_some((i, *direction));
            self.declare(
                scope,
                Vector { name: format!("{}{name}", used.path), port, depth: used.depth, ..Vector::default() },
                declared,
                word,
            );
        }
        Ok(ports.into_iter().filter(|port| port.1 != Direction::In).map(|port| port.2).collect())
    }

    /// Names the signals and variables. Where two have one name, GHDL's own tells them apart by their labels.
    fn name_objects(&mut self, used: &Use<'d>, scope: &mut Scope<'d>, holders: &[&'d Gate<'d>], ports: &[Word]) {
        let ports: HashSet<&Word> = ports.iter().collect();
        let objects = holders.iter().filter(|gate| OBJECTS.contains(&gate.kind));
        let objects =
            objects.map(|gate| (gate, scope.values[&gate.outputs[0]].clone())).filter(|it| !ports.contains(&it.1));
        let objects: Vec<_> =
            objects.filter_map(|(gate, word)| Some((gate, self.declaration(scope, gate)?, word))).collect();
        let mut uses: HashMap<String, usize> = HashMap::default();
        let port_names = used.definition.inputs.iter().chain(&used.definition.outputs).map(|name| plain(name));
        for name in objects.iter().map(|it| plain(it.1.name.text)).chain(port_names) {
            *uses.entry(key(&name)).or_default() += 1;
        }
        for (gate, declared, word) in objects {
            let name = Some(plain(declared.name.text))
                .filter(|name| uses[&key(name)] == 1)
                .unwrap_or_else(|| plain(gate.name));
            let vector = Vector { name: format!("{}{name}", used.path), depth: used.depth, ..Vector::default() };
            self.declare(scope, vector, Some(declared), &word);
        }
    }

    /// A gate's location is most often that of its declaration, but a slice of all of it moves that.
    fn declaration(&self, scope: &Scope<'d>, gate: &Gate<'_>) -> Option<Declared<'d>> {
        let name = plain(gate.name.rsplit('.').next()?);
        let located = self.listing.position(gate.location).and_then(|position| self.declarations.at(position));
        let is_it = |declared: &Declared<'_>| {
            gate.name.starts_with('%') && !gate.name.contains('.')
                || plain(declared.name.text).eq_ignore_ascii_case(&name)
        };
        located.filter(is_it).or_else(|| self.declarations.after(scope.entity, &name))
    }

    fn declare(&mut self, scope: &mut Scope<'d>, mut vector: Vector, declared: Option<Declared<'_>>, word: &[Bit]) {
        let mut ranges = Vec::new();
        if let Some(declared) = declared {
            vector.place = declared.name.place();
            vector.position = declared.position;
            ranges = declared.ranges(word.len());
            scope.declared.entry(declared.position).or_default().extend(word);
            if let Some(Contended { places, .. }) = self.contended.iter().find(|it| it.declaration == declared.position)
            {
                self.module.drive(word, &vec![Bit::ZERO; word.len()]);
                self.module.place = Some(places[1].clone());
                word.iter().for_each(|&bit| self.module.concern(Cause::Contention(places[0].clone()), bit, Bit::ONE));
            }
        }
        self.module.declare(vector, word, &ranges);
    }

    fn operator(&mut self, scope: &mut Scope<'d>, gate: &Gate<'_>, output: Net) -> Result<()> {
        let module = &mut self.module;
        module.place = self.listing.place(gate.location);
        let place = module.place.clone().unwrap_or_default();
        let strange = || Tool::Ghdl.not_understood(gate.kind).at(place.clone());
        let inputs: Vec<Word> = gate.inputs.iter().map(|&net| scope.value(module, net)).collect();
        let indices = |i: usize| gate.inputs[i].and_then(|net| scope.indices.get(&net)).ok_or_else(strange);
        let parameters: Vec<usize> = gate.parameters.iter().map(|&parameter| parameter as usize).collect();
        let value = match (&gate.kind[1..], &inputs[..], &parameters[..]) {
            ("memidx", [value], &[step, last]) => {
                scope.indices.insert(output, vec![Index { value: value.clone(), step, last }]);
                return Ok(());
            }
            ("addidx", [_, _], []) => {
                scope.indices.insert(output, [&indices(0)?[..], indices(1)?].concat());
                return Ok(());
            }
            ("dyn_extract", [array, _], &[start]) => {
                cells::element(module, array.get(start..).ok_or_else(strange)?, indices(1)?, output.width)?
            }
            ("dyn_insert", [array, value, _], &[start]) => {
                cells::with_element(module, array, start, indices(2)?, value)?
            }
            ("pmux", [_, otherwise, values @ ..], _) if let Some((subject, patterns)) = scope.choices(gate) => {
                let branch = |(pattern, value): (Net, &Word)| Branch {
                    patterns: vec![scope.value(module, Some(pattern))],
                    value: value.clone(),
                };
                let mut branches: Vec<Branch> = patterns.into_iter().zip(values).map(branch).collect();
                branches.push(Branch { patterns: Vec::new(), value: otherwise.clone() });
                if branches.iter().any(|branch| branch.value.len() != output.width) {
                    return Err(strange());
                }
                module.choose(&scope.value(module, Some(subject)), &branches, output.width)?
            }
            ("resolver", drivers, []) => {
                let bus = module.variable(output.width)?;
                drivers.iter().for_each(|driver| module.drive(&bus, driver));
                bus
            }
            (kind, ..) => cells::value(module, kind, &inputs, &gate.parameters, output.width)?.ok_or_else(strange)?,
        };
        scope.values.insert(output, value);
        Ok(())
    }

    /// Gives an object or an instance its inputs.
    fn connect(&mut self, used: &Use<'d>, scope: &Scope<'d>, gate: &'d Gate<'d>) -> Result<()> {
        let is_variable = self.declaration(scope, gate).is_some_and(|declared| declared.is_variable);
        let module = &mut self.module;
        let inputs: Vec<Word> = gate.inputs.iter().map(|&net| scope.value(module, net)).collect();
        let outputs: Vec<Word> = gate.outputs.iter().map(|net| scope.values[net].clone()).collect();
        let place = self.listing.place(gate.location).unwrap_or_default();
        if !gate.kind.starts_with('$') {
            let definition =
                self.modules.get(gate.kind).filter(|definition| !definition.gates.is_empty()).ok_or_else(|| {
                    Diagnostic::error(format!("unknown part {}: no file has its entity", quoted(&plain(gate.kind))))
                        .at(place)
                        .help("give the file that defines it too, after the first one")
                })?;
            let path = format!("{}{}.", used.path, plain(gate.name));
            self.pins.extend(outputs.iter().flatten());
            self.waiting.push(Use { definition, path, depth: used.depth + 1, inputs, outputs });
            return Ok(());
        }
        let bits = &outputs[0];
        module.place = Some(place.clone());
        let (expressions, initial) = match (&gate.kind[1..], &inputs[..]) {
            ("signal" | "output" | "inout", [value]) => (value.clone(), None),
            ("isignal" | "ioutput" | "iinout", [value, initial]) => (value.clone(), Some(initial)),
            ("dlatch", [d, open]) if open.len() == 1 => (module.either(open[0], d, bits), None),
            ("dff" | "idff" | "adff" | "iadff", [edge, d, rest @ ..]) if edge.len() == 1 => {
                let loaded = module.either(edge[0], d, bits);
                match rest {
                    [reset, value, initial @ ..] if reset.len() == 1 => {
                        (module.either(reset[0], value, &loaded), initial.first())
                    }
                    initial => (loaded, initial.first()),
                }
            }
            _ => return Err(Tool::Ghdl.not_understood(gate.kind).at(place)),
        };
        for (&bit, value) in bits.iter().zip(initial.into_iter().flatten()) {
            module.set_initial(bit, value.value());
        }
        // GHDL writes `X` or `Z` for what nothing assigns.
        let driven = bits
            .iter()
            .zip(expressions)
            .filter(|&(&bit, expression)| !expression.is_unknown() && !module.is_driven(bit));
        self.assigned.extend(driven.map(|(&bit, expression)| Assigned {
            bit,
            expression,
            place: place.clone(),
            is_variable,
        }));
        Ok(())
    }

    fn finish(mut self) -> Result<Module> {
        let module = &mut self.module;
        module.name_nets();
        let mut inference = Inference::new(module);
        let mut clocked_variables = HashSet::default();
        let mut shown = Vec::new();
        let mut flops = Vec::new();
        let is_delayed = |it: &&Assigned| !it.is_variable && !self.pins.contains(&it.expression);
        let delayed = self.assigned.iter().filter(is_delayed).map(|it| it.bit).collect();
        for Assigned { bit, expression, place, is_variable } in self.assigned {
            module.place = module.place_of(expression).or(Some(place.clone()));
            if inference.store(module, bit, expression)? {
                flops.push((bit, module.place.clone().unwrap_or_default()));
                clocked_variables.extend(is_variable.then_some(bit));
            } else if inference.is_clocked(module, expression) {
                shown.push((bit, expression));
            } else if is_variable && module.assignment(bit, expression).when == Bit::ONE {
                // Only a variable's old value is read through its gate.
                module.place = Some(place);
                module.concern(Cause::StaleRead, bit, Bit::ONE);
            }
        }
        for (bit, expression) in shown {
            let between = inference.between_edges(module, expression);
            if !module.expression([between], |_| false).iter().any(|read| clocked_variables.contains(read)) {
                let name = bit.net().and_then(|net| module.name(net)).unwrap_or_default();
                return Err(Diagnostic::error(format!(
                    "{} gets one value on the clock's edge and another after it",
                    quoted(&name)
                ))
                .at(module.place_of(expression).unwrap_or_default())
                .help("assign it only under the test for the edge, or only outside it"));
            }
        }
        module.check_lists(self.unlisted);
        deltas::check(module, &flops, &delayed);
        Ok(self.module)
    }
}

/// Whether a gate's output may be read before its inputs are known: it is an object, an instance, or stores a value.
fn is_holder(gate: &Gate<'_>) -> bool {
    !gate.kind.starts_with('$') || OBJECTS.contains(&gate.kind) || gate.kind.ends_with("dff") || gate.kind == "$dlatch"
}

/// A name as one plain word: `\each.%1.\tap` becomes `each_n1_tap`.
fn plain(name: &str) -> String {
    name.replace('\\', "").replace('%', "n").replace(|c: char| !c.is_ascii_graphic() || "`$\"/*.".contains(c), "_")
}
