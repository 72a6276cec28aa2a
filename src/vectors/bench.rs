//! Puts a row's values on a circuit's pins, lets the gates settle, and compares its outputs.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::{Column, Heading, LENGTH, Level, Outcome, Row, Use, Value, Watch};
use crate::algebra::Notation;
use crate::circuit::{Cell, Clock, release_name};
use crate::diagnostic::{Diagnostic, Limit, Result, Source, listed, quoted};
use crate::netlist::{NetId, Netlist, Wire};
use crate::sim::{Engine, Settled};

const WORK: Limit = Limit {
    name: "test work",
    most: 2_000_000_000,
    fix: "the limit counts gates times rows; see that every `while` ends, or use fewer rows",
};

/// A step of the interpreter takes about as long as this many gates.
const GATES_A_STEP: u64 = 16;

/// What a drawing says of one of its pins, beyond what the netlist holds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pin {
    pub name: String,
    /// Its number on the package, by which a test may name it.
    pub number: String,
    /// What an input has until a row sets it.
    pub default: Option<Value>,
}

/// A circuit under test.
pub(crate) struct Device {
    pub netlist: Netlist,
    pub notation: Notation,
    /// In the order of the file.
    pub pins: Vec<Pin>,
    /// Whether every clock is an input, and a shift only lets the circuit settle. If not, a shift is a period of a
    /// clock that has no pin.
    pub has_clock_pins: bool,
}

/// The circuit once it has settled.
pub(crate) struct Moment<'a> {
    pub settled: Settled<'a>,
    /// The number of the row that it is part of.
    pub number: u64,
    /// That row, at the moment when it is compared.
    pub row: Option<&'a Row>,
}

pub(super) struct Bench<'a> {
    pub device: &'a Device,
    source: &'a Arc<Source>,
    watch: Watch<'a>,
    engine: Engine<'a>,
    signals: HashMap<String, Column>,
    /// The names of `signals` by their lower case, or `None` where that is not one name.
    by_lower_case: HashMap<String, Option<String>>,
    floating: HashSet<NetId>,
    inputs: Vec<bool>,
    clocks: Vec<(Clock, Wire)>,
    ticks: usize,
    /// The level of a clock that has no pin, now and when the circuit last settled.
    clock: bool,
    clock_before: bool,
    /// Whether the engine holds the moment before an edge, so that registers are read after it.
    has_shifted: bool,
    /// Whether the engine holds a moment that `watch` has not seen.
    is_unseen: bool,
    outcome: Outcome,
    work: u64,
}

impl<'a> Bench<'a> {
    pub fn new(device: &'a Device, source: &'a Arc<Source>, watch: Watch<'a>) -> Self {
        let netlist = &device.netlist;
        let signals = signals(device);
        let mut by_lower_case = HashMap::default();
        for name in signals.keys() {
            by_lower_case.entry(name.to_lowercase()).and_modify(|it| *it = None).or_insert_with(|| Some(name.clone()));
        }
        let mut bench = Self {
            device,
            source,
            watch,
            engine: Engine::new(netlist),
            signals,
            by_lower_case,
            floating: netlist.circuit().unknowns.iter().filter_map(|name| netlist.find(name)).collect(),
            inputs: Vec::new(),
            clocks: clocks(device),
            ticks: 0,
            clock: false,
            clock_before: false,
            has_shifted: false,
            is_unseen: false,
            outcome: Outcome::default(),
            work: 0,
        };
        bench.restart();
        bench
    }

    pub fn netlist(&self) -> &'a Netlist {
        &self.device.netlist
    }

    /// Back to power-on.
    pub fn restart(&mut self) {
        let netlist = self.netlist();
        self.engine.state = netlist.flops().iter().map(|flop| flop.init).collect();
        self.inputs = vec![false; netlist.input_count()];
        self.ticks = 0;
        self.clocks.iter().for_each(|(clock, wire)| self.inputs[wire.index()] = clock.is_high(0));
        self.clock = false;
        self.clock_before = false;
        for pin in &self.device.pins {
            if let (Some(column), Some(default)) = (self.signals.get(&pin.name), &pin.default) {
                // A default that floats is 0 on a pin that cannot.
                drop(drive(&mut self.inputs, column, default));
            }
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let netlist = self.netlist();
        netlist.inputs.iter().chain(&netlist.outputs).map(|signal| signal.name.as_str())
    }

    /// Letter case matters only where it tells two signals apart.
    pub fn column(&self, name: &str) -> Option<&Column> {
        self.signals.get(name).or_else(|| self.signals.get(self.by_lower_case.get(&name.to_lowercase())?.as_ref()?))
    }

    pub fn find(&self, heading: &Heading) -> Result<Column> {
        let name = heading.name.as_str();
        let netlist = self.netlist();
        let lower = name.to_lowercase();
        let clock = || match &*lower {
            // Whatever the circuit calls its clock.
            "<clk>" | "clk" | "clock" if self.device.has_clock_pins => {
                self.signals.get(&self.clocks.first()?.0.name).cloned()
            }
            _ if self.device.has_clock_pins => None,
            "<clk>" => Some(Column::unwired(name, Use::ClockLevel)),
            "clk" | "clock" | "c" | "ck" | "cp" => Some(Column::unwired(name, Use::Clock)),
            _ => None,
        };
        let net = || netlist.find(name).map(|net| Column::of(&netlist.signal(net), Use::Output));
        let column = self.column(name).cloned().or_else(clock).or_else(net).ok_or_else(|| {
            let error = Diagnostic::error(format!("the circuit has no signal {}", quoted(name)));
            error.at(heading.place.clone()).suggest(name, self.names(), format!("it has {}", listed(self.names())))
        })?;
        Ok(Column { name: name.into(), ..column })
    }

    /// Whether a column is that of a clock that runs by itself.
    pub fn is_clock_part(&self, column: &Column) -> bool {
        let is_drawn = !self.netlist().circuit().clocks.is_empty();
        let is_clock = column.used == Use::Input && self.clocks.iter().any(|&(_, wire)| column.wires == [wire]);
        is_clock && (is_drawn || column.name.starts_with('<'))
    }

    /// Sets the columns that each row has a value for.
    pub fn connect(&mut self, columns: Vec<Column>) -> Result<()> {
        let mut driven = HashSet::default();
        let mut inputs = columns.iter().filter(|column| column.is_driven());
        if let Some(twice) = inputs.find(|column| !column.wires.iter().all(|&wire| driven.insert(wire))) {
            return Err(
                Diagnostic::error(format!("{} has two columns", quoted(&twice.name))).help("remove one of them")
            );
        }
        if columns.iter().all(Column::is_driven) {
            let outputs = listed(self.netlist().outputs.iter().map(|output| &output.name));
            return Err(Diagnostic::error("no column names an output, so nothing is tested")
                .help(format!("add the expected values; the outputs are {outputs}")));
        }
        self.outcome.columns = columns;
        Ok(())
    }

    /// The note on inputs that no column sets.
    pub fn held_inputs(&self) -> Option<Diagnostic> {
        let set: HashSet<Wire> = self.outcome.columns.iter().flat_map(|column| column.wires.iter().copied()).collect();
        let held = self.netlist().inputs.iter().filter(|input| !input.wires.iter().all(|wire| set.contains(wire)));
        let held: Vec<&String> = held.map(|input| &input.name).collect();
        (!held.is_empty()).then(|| Diagnostic::note(format!("held still, for want of a column: {}", listed(held))))
    }

    /// The columns that are driven, in the order of the circuit's pins.
    pub fn inputs_in_order(&self) -> impl Iterator<Item = usize> + use<> {
        let columns = &self.outcome.columns;
        let mut order: Vec<usize> = (0..columns.len()).filter(|&i| columns[i].is_driven()).collect();
        order.sort_by_cached_key(|&i| self.device.pins.iter().position(|pin| pin.name == columns[i].name));
        order.into_iter()
    }

    /// Gives an input or a register its first value.
    pub fn preset(&mut self, name: &str, number: i64) -> Result<()> {
        let value = Value::Number(number);
        if let Some(input) = self.signals.get(name).filter(|column| column.used == Use::Input) {
            return drive(&mut self.inputs, input, &value);
        }
        let netlist = self.netlist();
        for (bit, wire) in netlist.storage_named(Some(name))?.wires.iter().enumerate() {
            self.engine.state[wire.index() - netlist.input_count()] = value.level(bit) == Level::High;
        }
        Ok(())
    }

    /// Counts steps of the interpreter, so that a loop with no end is refused.
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.work += steps as u64 * GATES_A_STEP;
        if self.work > WORK.most { Err(WORK.exceeded()) } else { Ok(()) }
    }

    pub fn at(&self, line: usize, error: Diagnostic) -> Diagnostic {
        if line == 0 { error } else { error.at(self.source.line(line)) }
    }

    /// Shows the last moment to the watcher, and counts the work of the next.
    fn begin_moment(&mut self) -> Result<()> {
        if std::mem::replace(&mut self.is_unseen, true) {
            (self.watch)(Moment { settled: self.engine.settled(), number: self.outcome.total() + 1, row: None })?;
        }
        self.spend(1 + 2 * self.netlist().wire_count() / GATES_A_STEP as usize)
    }

    pub fn settle(&mut self) -> Result<()> {
        self.begin_moment()?;
        let is_shift = self.device.has_clock_pins || self.clock && !self.clock_before;
        if is_shift && !self.engine.state.is_empty() {
            self.engine.shift(&self.inputs);
        }
        self.engine.settle(&self.inputs);
        self.clock_before = self.clock;
        Ok(())
    }

    /// The clocks that run by themselves change level.
    pub fn tick(&mut self) -> Result<()> {
        self.ticks += 1;
        let columns = &self.outcome.columns;
        for (clock, wire) in &self.clocks {
            if !columns.iter().any(|column| column.is_driven() && column.wires == [*wire]) {
                self.inputs[wire.index()] = clock.is_high(self.ticks);
            }
        }
        self.clock ^= columns.iter().all(|column| column.used != Use::Clock);
        self.settle()
    }

    /// Takes an input to 1 and back, if the circuit has it.
    pub fn pulse(&mut self, name: &str) -> Result<()> {
        let Some(input) = self.signals.get(name).filter(|column| column.used == Use::Input).cloned() else {
            return Ok(());
        };
        [1, 0].into_iter().try_for_each(|level| {
            drive(&mut self.inputs, &input, &Value::Number(level))?;
            self.settle()
        })
    }

    /// Drives the columns, with `pulse` in place of each that pulses.
    fn set(&mut self, line: usize, values: &[Value], pulse: Option<i64>) -> Result<()> {
        let pulse = pulse.map(Value::Number);
        for (column, value) in self.outcome.columns.iter().zip(values) {
            let Some(value) = (if *value == Value::Pulse { pulse.as_ref() } else { Some(value) }) else { continue };
            match column.used {
                Use::Input => drive(&mut self.inputs, column, value).map_err(|error| self.at(line, error))?,
                Use::Clock => self.clock = value.level(0) == Level::High,
                _ => {}
            }
        }
        Ok(())
    }

    /// A row that is a moment.
    pub fn apply(&mut self, line: usize, values: &[Value]) -> Result<()> {
        let pulses = if values.contains(&Value::Pulse) { &[None, Some(1), Some(0)][..] } else { &[None] };
        pulses.iter().try_for_each(|&pulse| self.set(line, values, pulse).and_then(|()| self.settle()))
    }

    /// A row that is a shift.
    pub fn shift(&mut self, line: usize, values: &[Value]) -> Result<()> {
        if values.contains(&Value::Pulse) {
            let error = Diagnostic::error("this row pulses an input, and no column is the clock");
            return Err(self.at(line, error.help("head the clock's column `clk`")));
        }
        self.set(line, values, None)?;
        self.begin_moment()?;
        self.engine.shift(&self.inputs);
        self.has_shifted = true;
        Ok(())
    }

    /// Whether a net's value comes, through the multiplexers as they are set, from something that floats.
    fn floats(&self, mut net: NetId) -> bool {
        let netlist = self.netlist();
        while !self.floating.is_empty() && !self.floating.contains(&net) {
            net = match netlist.cell(net) {
                Some(&Cell::Buf(input)) => input,
                Some(&Cell::Mux { select, on, off }) => {
                    if self.engine.settled().symbol(netlist.bits(select)) == 1 {
                        on
                    } else {
                        off
                    }
                }
                _ => return false,
            };
        }
        !self.floating.is_empty()
    }

    fn read(&self, column: &Column) -> Vec<Level> {
        if column.used == Use::ClockLevel && column.wires.is_empty() {
            return vec![self.clock.into()];
        }
        let is_after = self.has_shifted && column.used == Use::Register;
        let level = |(bit, &wire): (usize, &Wire)| {
            if column.nets.get(bit).is_some_and(|&net| self.floats(net)) {
                return Level::Floating;
            }
            let wire = self.netlist().flop(wire).filter(|_| is_after).map_or(wire, |flop| flop.d);
            self.engine.settled().values[wire.index()].into()
        };
        column.wires.iter().enumerate().map(level).collect()
    }

    /// An output as a number, for an expression.
    pub fn output(&self, name: &str) -> Option<i64> {
        let levels = self.read(self.signals.get(name).filter(|column| !column.is_driven())?);
        Some(levels.iter().rev().fold(0, |number, &level| number << 1 | i64::from(level == Level::High)))
    }

    /// Compares the outputs with a row. `declared` has a number for each declared column.
    pub fn judge(&mut self, line: usize, values: &[Value], declared: &[i64]) -> Result<()> {
        let number = self.outcome.total() + 1;
        LENGTH.check(number)?;
        self.spend(values.len())?;
        let mut declared = declared.iter().map(|&number| Value::Number(number));
        let shown = self.outcome.columns.iter().map(|column| match column.used {
            Use::Input | Use::Clock => Vec::new(),
            Use::Declared => declared.next().map_or(Vec::new(), |value| (0..64).map(|bit| value.level(bit)).collect()),
            _ => self.read(column),
        });
        let row = Row { number, line, values: values.to_vec(), shown: shown.collect() };
        (self.watch)(Moment { settled: self.engine.settled(), number, row: Some(&row) })?;
        self.is_unseen = false;
        self.outcome.record(row);
        Ok(())
    }

    pub fn finish(mut self, name: String, notation: Notation) -> Result<Outcome> {
        if self.outcome.total() == 0 {
            return Err(Diagnostic::error("the test has a header and no rows").help("add a row of values"));
        }
        self.outcome.name = name;
        self.outcome.notation = notation;
        Ok(self.outcome)
    }
}

fn drive(inputs: &mut [bool], column: &Column, value: &Value) -> Result<()> {
    if column.used != Use::Input {
        return Ok(());
    }
    for (bit, wire) in column.wires.iter().enumerate() {
        let floats = matches!(value.level(bit), Level::Floating | Level::Any);
        inputs[wire.index()] = value.level(bit) == Level::High;
        match column.releases.get(bit) {
            Some(release) => inputs[release.index()] = floats,
            None if floats => {
                return Err(Diagnostic::error(format!("the input {} cannot be left floating", quoted(&column.name)))
                    .help("give it 0 or 1; only a Digital input that allows high-Z can float"));
            }
            None => {}
        }
    }
    Ok(())
}

/// The clocks that a drawing has or, failing those, an input that is named as one.
fn clocks(device: &Device) -> Vec<(Clock, Wire)> {
    let netlist = &device.netlist;
    let mut clocks = netlist.circuit().clocks.clone();
    if clocks.is_empty() {
        let names = netlist.inputs.iter().map(|input| &input.name);
        clocks.extend(names.filter(|name| is_clock_name(name)).map(|name| Clock::plain(name)));
    }
    let wire = |clock: &Clock| netlist.inputs.iter().find(|input| input.name == clock.name).map(|input| input.wires[0]);
    clocks
        .into_iter()
        .filter(|_| device.has_clock_pins)
        .filter_map(|clock| Some((clock.clone(), wire(&clock)?)))
        .collect()
}

pub(super) fn is_clock_name(name: &str) -> bool {
    ["clk", "clock"].iter().any(|usual| name.eq_ignore_ascii_case(usual))
}

/// Every name that a column may have. Where two share one, a port comes before a register.
fn signals(device: &Device) -> HashMap<String, Column> {
    let netlist = &device.netlist;
    let mut signals = HashMap::default();
    for (group, used) in
        [(&netlist.registers, Use::Register), (&netlist.outputs, Use::Output), (&netlist.inputs, Use::Input)]
    {
        for signal in group {
            let column = Column::of(signal, used);
            let members =
                signal.nets.iter().map(|&net| netlist.signal(net)).filter(|member| member.name != signal.name);
            signals.extend(members.map(|member| (member.name.clone(), Column::of(&member, used))));
            if used == Use::Register {
                let stages =
                    [signal.nets.first(), signal.nets.last()].map(|net| net.map_or("", |&net| netlist.name(net)));
                let ends = device.notation.order.arrange(stages.to_vec());
                // As `run` heads it.
                let range = ends.join(if signal.nets.len() == 2 { " " } else { ".." });
                let headings = [range, format!("{} after", signal.name)];
                signals.extend(headings.map(|heading| (heading, column.clone())));
            }
            signals.insert(signal.name.clone(), column);
        }
    }
    for pin in &device.pins {
        let Some(column) = signals.get_mut(&pin.name) else { continue };
        let releases = column.nets.iter().filter_map(|&net| netlist.find(&release_name(netlist.name(net))));
        column.releases = releases.map(|net| netlist.bits(net)[0]).collect();
        let column = column.clone();
        signals.extend((!pin.number.is_empty()).then(|| (format!("/{}", pin.number), column)));
    }
    signals
}
