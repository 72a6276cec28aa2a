//! Walks a sheet and its subcircuits, giving each net its bits and each part its name.

use foldhash::{HashMap, HashSet};

use super::part::{Kind, Part, Role, Tool};
use super::steps::{Bit, Op, Shown, Steps};
use super::{SIZE, Sheet};
use crate::circuit::{Builder, Cell, Clock};
use crate::diagnostic::{Diagnostic, Notes, Place, Result, listed, quoted};
use crate::formats::bits::indexed;
use crate::formats::clocking::{Design, Flop, Id, Node};

pub(super) struct Expansion {
    /// Has the inputs, the registers and a node for each flip-flop, but no gates yet.
    pub design: Design,
    pub steps: Steps,
    /// Pairs of bits that are one wire.
    pub joins: Vec<(Bit, Bit)>,
    pub pulls: Vec<(Bit, bool, Place)>,
    /// The bits of the top circuit's pins that give way to any other driver, each with its input.
    pub yielding: Vec<(Bit, Id)>,
    /// The `q` of each is the `Source` of its node.
    pub flops: Vec<Flop<Bit>>,
    /// What must never be 1, or else is only worth a warning.
    pub watched: Vec<Watch>,
    pub outputs: Vec<Output>,
    pub notes: Notes,
    clocks: HashMap<[usize; 3], Bit>,
    port_names: Builder,
    /// How each port with no label is named, and where it is.
    unlabelled: Vec<String>,
}

pub(super) struct Watch {
    pub when: Bit,
    pub report: Diagnostic,
    pub fatal: bool,
}

pub(super) struct Output {
    pub name: String,
    pub bits: Vec<Bit>,
    pub place: Place,
    pub is_pin: bool,
    /// Whether it shows an input pin's wire, and so is wanted only if the circuit drives that too.
    pub is_echo: bool,
}

/// One use of a sheet.
struct Instance<'a> {
    sheet: &'a Sheet,
    /// What its names begin with; empty at the top.
    path: String,
    nets: Vec<Vec<Bit>>,
    /// The bits around each pin, by the index of its part; `None` at the top.
    outside: Option<HashMap<usize, Vec<Bit>>>,
}

/// A part in one use of its sheet.
pub(super) struct Placed<'a> {
    pub part: &'a Part,
    pub tool: Tool,
    /// Its label, or else its kind and a number.
    pub name: String,
    pub place: Place,
    /// In the order of the part's ports.
    pub ends: Vec<End>,
}

pub(super) struct End {
    pub role: Role,
    /// With the port's inversion applied.
    pub bits: Vec<Bit>,
    pub is_connected: bool,
    /// The name that the author gave the net.
    pub name: Option<String>,
}

impl Placed<'_> {
    pub fn all(&self, role: Role) -> impl Iterator<Item = &End> {
        self.ends.iter().filter(move |end| end.role == role)
    }

    /// The bits of all ports of a role, in a row.
    pub fn bits(&self, role: Role) -> Vec<Bit> {
        self.all(role).flat_map(|end| end.bits.iter().copied()).collect()
    }

    pub fn is_labelled(&self) -> bool {
        !self.part.label.trim().is_empty()
    }
}

pub(super) fn expand(top: &Sheet, notes: &mut Notes) -> Result<Expansion> {
    let mut expansion = Expansion {
        design: Design::default(),
        steps: Steps::new(),
        joins: Vec::new(),
        pulls: Vec::new(),
        yielding: Vec::new(),
        flops: Vec::new(),
        watched: Vec::new(),
        outputs: Vec::new(),
        notes: Notes::new(),
        clocks: HashMap::default(),
        port_names: Builder::default(),
        unlabelled: Vec::new(),
    };
    expansion.sheet(top, String::new(), None)?;
    expansion.outputs.sort_by_key(|output| !output.is_pin);
    if !expansion.unlabelled.is_empty() {
        let note = format!("ports with no label are named from top to bottom: {}", listed(&expansion.unlabelled));
        notes.push(Diagnostic::note(note).at(top.title.place()));
    }
    notes.append(&mut expansion.notes);
    Ok(expansion)
}

/// Ports go from top to bottom, inputs first. The rest go from left to right, as a register is read.
fn reading_order(sheet: &Sheet) -> Vec<usize> {
    let mut order: Vec<usize> = (0..sheet.parts.len()).collect();
    order.sort_by_key(|&i| match &sheet.parts[i] {
        Part { kind: Kind::Input { .. } | Kind::Switch | Kind::Clock(_), at, .. } => (0, at.y, at.x),
        Part { kind: Kind::Output | Kind::Lamp, at, .. } => (1, at.y, at.x),
        Part { at, .. } => (2, at.x, at.y),
    });
    order
}

/// What a part with no label is called, before its number.
fn stem(part: &Part) -> String {
    match part.kind {
        Kind::Input { is_clock: true, .. } | Kind::Clock(_) => return "clk".into(),
        Kind::Input { .. } => return "in".into(),
        Kind::Output => return "out".into(),
        _ => {}
    }
    let title = part.title.trim_end_matches(" Gate").trim_end_matches(".dig").trim_start_matches("subcircuit ");
    let stem = title.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "_");
    let stem = if stem.starts_with(char::is_numeric) && matches!(part.kind, Kind::Chip(_)) {
        format!("ttl{stem}")
    } else {
        stem
    };
    if stem.ends_with(char::is_numeric) { stem + "_" } else { stem }
}

fn one_line(label: &str) -> String {
    label.trim().replace(char::is_control, " ")
}

impl Expansion {
    /// The recursion is as deep as the nesting, which [`Sheet::new`] has bounded.
    fn sheet(&mut self, sheet: &Sheet, path: String, outside: Option<HashMap<usize, Vec<Bit>>>) -> Result<()> {
        let nets = sheet.nets.iter().map(|net| self.steps.fresh(net.width)).collect();
        let instance = Instance { sheet, path, nets, outside };
        let mut numbers: HashMap<String, usize> = HashMap::default();
        let labels: HashSet<&str> = sheet.parts.iter().map(|part| part.label.trim()).collect();
        self.steps.spent += sheet.parts.iter().map(|part| (part.label.len() + part.title.len()) / 64).sum::<usize>();
        for index in reading_order(sheet) {
            let part = &sheet.parts[index];
            let is_stray = sheet.joints[index].iter().all(Option::is_none);
            let stands_alone = matches!(part.kind, Kind::Input { .. } | Kind::Output | Kind::Subcircuit(..));
            if matches!(part.kind, Kind::Tunnel | Kind::Inert) || is_stray && !stands_alone {
                continue;
            }
            let mut name = one_line(&part.label);
            if name.is_empty() {
                let number = numbers.entry(stem(part)).or_default();
                while name.is_empty() || labels.contains(name.as_str()) {
                    *number += 1;
                    name = format!("{}{number}", stem(part));
                }
            }
            let placed = self.place(&instance, index, &name);
            self.part(&placed, instance.outside.as_ref().map(|outside| outside.get(&index)))?;
            if self.steps.spent as u64 > SIZE.most {
                return Err(SIZE.exceeded().at(placed.place));
            }
        }
        Ok(())
    }

    fn place<'a>(&mut self, instance: &Instance<'a>, index: usize, name: &str) -> Placed<'a> {
        let Instance { sheet, path, .. } = instance;
        let part = &sheet.parts[index];
        let full = |name: &str| if path.is_empty() { name.into() } else { format!("{path}.{name}") };
        let (name, place) = (full(name), sheet.place(part, path));
        self.steps.spend_on(&format!("{name}{place}"));
        self.steps.parts.push((name.clone(), place.clone()));
        let mut ends = Vec::new();
        for (port, &net) in part.ports.iter().zip(&sheet.joints[index]) {
            let mut bits = match net {
                Some(net) => instance.nets[net].clone(),
                None if port.role.is_input() => vec![Bit::FLOATING; port.width.max(1)],
                None => self.steps.fresh(port.width.max(1)),
            };
            // An active-low control that nothing touches is idle, like any other.
            if port.inverted && (net.is_some() || port.role == Role::Data) {
                bits = bits.into_iter().map(|bit| self.steps.not(bit)).collect();
            }
            let named_by = net.and_then(|net| sheet.nets[net].named_by).filter(|_| port.role.is_output());
            let name = named_by.map(|part| full(&one_line(&sheet.parts[part].label)));
            self.steps.spend_on(name.as_deref().unwrap_or_default());
            ends.push(End { role: port.role, bits, is_connected: net.is_some(), name });
        }
        Placed { part, tool: sheet.tool, name, place, ends }
    }

    /// `outside` is `None` at the top, and holds `None` for a pin that its subcircuit's shape leaves out.
    fn part(&mut self, placed: &Placed, outside: Option<Option<&Vec<Bit>>>) -> Result<()> {
        match (&placed.part.kind, outside) {
            (Kind::Input { .. } | Kind::Output, Some(outside)) => self.pin(placed, outside),
            (Kind::Input { .. } | Kind::Switch, _) => self.input(placed),
            (Kind::Output | Kind::Lamp, None) => self.output(placed),
            (Kind::Lamp, _) => {}
            (Kind::Random, _) => {
                let message = format!("the random numbers of {} are taken as an input", quoted(&placed.name));
                self.warn(Diagnostic::note(message).at(placed.place.clone()));
                self.input(placed);
            }
            (&Kind::Reset(level), _) => {
                let id = self.node(placed.name.clone(), placed, None);
                self.design.resets.push(id);
                let active = self.steps.add(Op::Source(id), []);
                let value = if level { active } else { self.steps.not(active) };
                self.steps.drive(placed.ends[0].bits[0], Op::Copy, vec![value], None);
            }
            (Kind::Chip(chip), _) => chip.wire(self, placed),
            (Kind::Clock(timing), _) => {
                if !self.clocks.contains_key(timing) {
                    let id = self.node(placed.name.clone(), placed, None);
                    self.design.inputs.push(id);
                    self.design.clocks.push(id);
                    let [high, low, phase] = *timing;
                    self.design.header.clocks.push(Clock { name: placed.name.clone(), high, low, phase });
                    self.clocks.insert(*timing, self.steps.add(Op::Source(id), []));
                }
                self.steps.drive(placed.ends[0].bits[0], Op::Copy, vec![self.clocks[timing]], None);
            }
            (Kind::Constant(value), _) => {
                let bits = &placed.ends[0].bits;
                for (i, &bit) in bits.iter().enumerate() {
                    let cell = Cell::Const((value >> i & 1) as u32);
                    let id = self.node(indexed(&placed.name, i, bits.len()), placed, Some(cell));
                    self.steps.drive(bit, Op::Source(id), Vec::new(), None);
                }
            }
            (Kind::Pull(level), _) => {
                self.pulls.extend(placed.ends[0].bits.iter().map(|&bit| (bit, *level, placed.place.clone())));
            }
            (Kind::Splitter(carried), _) => self.splitter(placed, carried),
            (Kind::Subcircuit(inner, pins), _) => {
                let outside = pins.iter().zip(&placed.ends).map(|(&pin, end)| (pin, end.bits.clone()));
                self.sheet(inner, placed.name.clone(), Some(outside.collect()))?;
            }
            (&Kind::Storage(storage, trigger, first), _) => self.storage(placed, storage, trigger, first),
            _ => self.logic(placed),
        }
        Ok(())
    }

    pub fn node(&mut self, name: String, placed: &Placed, cell: Option<Cell<Id>>) -> Id {
        self.steps.spend_on(&name);
        self.design.graph.push(Node { name, cell, place: placed.place.clone(), delay: 0, written: true })
    }

    fn port_name(&mut self, placed: &Placed, hint: &str) -> String {
        let name = self.port_names.fresh(hint);
        if !placed.is_labelled() && !matches!(placed.part.kind, Kind::Input { is_clock: true, .. } | Kind::Random) {
            self.unlabelled.push(format!("{name} at {}", placed.part.at));
        }
        name
    }

    fn input(&mut self, placed: &Placed) {
        let (name, bits) = (self.port_name(placed, &placed.name), placed.bits(Role::Out));
        let ids: Vec<_> = (0..bits.len()).map(|i| self.node(indexed(&name, i, bits.len()), placed, None)).collect();
        let (first, yields) =
            if let Kind::Input { first, yields, .. } = placed.part.kind { (first, yields) } else { (0, false) };
        for (i, (&bit, &id)) in bits.iter().zip(&ids).enumerate() {
            self.design.high_at_start.extend((first >> (i % 64) & 1 == 1).then_some(id));
            if yields {
                self.yielding.push((bit, id));
            } else {
                self.steps.drive(bit, Op::Source(id), Vec::new(), None);
            }
        }
        if yields {
            let name = self.port_names.fresh(&format!("{name}_out"));
            self.outputs.push(Output { name, bits, place: placed.place.clone(), is_pin: true, is_echo: true });
        }
        self.design.inputs.extend(&ids);
        if matches!(placed.part.kind, Kind::Input { is_clock: true, .. }) {
            self.design.clocks.extend(&ids);
            self.design.header.clocks.push(Clock::plain(&name));
        }
        if ids.len() > 1 {
            self.design.buses.push((name, ids));
        }
    }

    fn output(&mut self, placed: &Placed) {
        let is_pin = matches!(placed.part.kind, Kind::Output);
        let shown = placed.ends.iter().filter(|end| is_pin || end.is_connected);
        let bits = shown.flat_map(|end| end.bits.iter().copied()).collect();
        let name = self.port_name(placed, &placed.name);
        self.outputs.push(Output { name, bits, place: placed.place.clone(), is_pin, is_echo: false });
    }

    /// A pin of a subcircuit is a wire in Digital, and passes values one way in Logisim.
    fn pin(&mut self, placed: &Placed, outside: Option<&Vec<Bit>>) {
        let inside = &placed.ends[0].bits;
        for (i, &inner) in inside.iter().enumerate() {
            let outer = outside.map_or(Bit::FLOATING, |outside| outside[i]);
            let name = indexed(&placed.name, i, inside.len());
            let shown = (placed.tool != Tool::Digital).then_some(Shown { name, delay: 1, written: false });
            match placed.part.kind {
                _ if shown.is_none() && inner != Bit::FLOATING && outer != Bit::FLOATING => {
                    self.joins.push((inner, outer));
                }
                Kind::Input { pull, .. } => {
                    let value = pull.map_or(outer, |level| self.steps.pulled(outer, level));
                    self.steps.drive(inner, Op::Copy, vec![value], shown);
                }
                _ if outer != Bit::FLOATING => self.steps.drive(outer, Op::Copy, vec![inner], shown),
                _ => {}
            }
        }
    }

    fn splitter(&mut self, placed: &Placed, carried: &[Vec<usize>]) {
        let word = self.steps.fresh(carried.iter().flatten().max().map_or(0, |last| last + 1));
        for (end, carried) in placed.ends.iter().zip(carried) {
            for (&bit, &i) in end.bits.iter().zip(carried) {
                match end.role {
                    Role::Wire => self.joins.push((bit, word[i])),
                    Role::Out => self.steps.drive(bit, Op::Copy, vec![word[i]], None),
                    _ => self.steps.drive(word[i], Op::Copy, vec![bit], None),
                }
            }
        }
    }

    /// A control input that Logisim takes to be `idle` while it floats, as it is where the part has none.
    pub fn control(&mut self, placed: &Placed, role: Role, idle: bool) -> Bit {
        match placed.bits(role).first() {
            None => Bit::constant(idle),
            Some(&bit) if placed.tool == Tool::Digital => bit,
            Some(&bit) => self.steps.pulled(bit, idle),
        }
    }
}
