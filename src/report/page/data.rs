//! The circuit and its table as the page's script is told of them. `script/data.js` describes each field.

use serde::Serialize;

use super::chart::LiveChart;
use super::timeline::{Timeline, feed};
use crate::code::Convolutional;
use crate::diagnostic::{Result, capitalised};
use crate::kinds::{Takes, ViterbiSignals};
use crate::netlist::{self, Netlist, Op, Wire};
use crate::report::shifts::{self, Columns, KEPT_AT_EACH_END, Options, Section};
use crate::schematic::trellis::Chart;
use crate::sim::{Feed, resets};
use crate::simulation::Simulation;

/// The waveform gives each stage of the first register a trace, up to this many.
const MOST_STAGE_TRACES: usize = 32;
/// Any other signal has a trace if its digits are few enough to read on one.
const LONGEST_TRACED_PORT: usize = 8;
const LONGEST_TRACED_REGISTER: usize = 4;
const MOST_TRACES: usize = 64;
/// Even the first register loses its middle past this many digits, and has no trace and no algebra.
const LONGEST_WRITTEN: usize = 1024;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Data {
    circuit: Circuit,
    field: Field,
    low_first: bool,
    switches: Vec<Signal>,
    high_at_rest: Vec<u32>,
    corrects: bool,
    register: Option<Signal>,
    columns: Vec<Column>,
    traces: Vec<Signal>,
    nouns: [String; 2],
    result: Option<&'static str>,
    most_shifts: u64,
    chart: Option<LiveChart>,
    #[serde(flatten)]
    timeline: Timeline,
}

#[derive(Serialize)]
struct Circuit {
    inputs: usize,
    loads: Vec<u32>,
    initial: Vec<usize>,
    gates: Vec<Vec<u32>>,
}

#[derive(Serialize)]
struct Field {
    order: u32,
    bits: usize,
    characteristic: u32,
}

#[derive(Serialize)]
struct Signal {
    name: String,
    wires: Vec<u32>,
    width: usize,
}

#[derive(Serialize)]
struct Column {
    part: &'static str,
    #[serde(flatten)]
    signal: Signal,
    #[serde(flatten)]
    form: Form,
}

#[derive(Serialize)]
#[serde(tag = "form", rename_all = "lowercase")]
enum Form {
    Digits,
    Elided { kept: usize },
    Switch { on: String, off: String },
    Metric { since: u32 },
    Survivor { since: u32, inputs: usize },
}

pub(super) fn numbers(wires: &[Wire]) -> Vec<u32> {
    wires.iter().map(|wire| wire.0).collect()
}

impl Signal {
    fn named(name: String, signal: &netlist::Signal) -> Self {
        Self { name, ..signal.into() }
    }
}

impl From<&netlist::Signal> for Signal {
    fn from(signal: &netlist::Signal) -> Self {
        Self { name: signal.name.clone(), wires: numbers(&signal.wires), width: signal.width }
    }
}

impl Data {
    pub fn new(simulation: &Simulation, timeline: Timeline, chart: Option<Chart>) -> Result<Self> {
        let Simulation { netlist, notation, .. } = simulation;
        let field = &notation.field;
        let scheduled = netlist.scheduled_shifts();

        let answer_noun = if simulation.takes() == Some(Takes::Data) { "CRC" } else { simulation.output_noun() };
        Ok(Self {
            circuit: circuit(simulation),
            field: Field { order: field.order(), bits: field.bits(), characteristic: field.characteristic() },
            low_first: notation.order == crate::algebra::Order::LowFirst,
            switches: netlist.inputs.iter().map(Signal::from).collect(),
            high_at_rest: resets(netlist)
                .iter()
                .filter(|reset| reset.is_active_low)
                .map(|reset| netlist.bits(reset.net)[0].0)
                .collect(),
            corrects: simulation.definition().is_some_and(|definition| definition.corrects.is_some()),
            register: netlist.registers.first().filter(|register| register.len() <= LONGEST_WRITTEN).map(Signal::from),
            columns: columns(simulation)?,
            traces: traces(simulation),
            nouns: [simulation.word_noun(), answer_noun].map(capitalised),
            // A frame that is cut short has no result to interpret.
            result: simulation
                .definition()
                .and_then(|definition| definition.page_result)
                .filter(|_| simulation.frames.iter().all(|frame| frame.shifts() >= scheduled)),
            most_shifts: super::most_shifts(netlist),
            chart: chart.map(|chart| LiveChart::new(simulation, chart)),
            timeline,
        })
    }
}

fn circuit(simulation: &Simulation) -> Circuit {
    let netlist = &simulation.netlist;
    let mut initial: Vec<usize> = netlist.flops().iter().map(|flop| feed(Feed::Level(flop.init))).collect();
    if simulation.takes() == Some(Takes::Seed) {
        // Its word is the seed, whose last stage leaves first.
        for (bit, wire) in netlist.registers[0].digits().rev().flatten().enumerate() {
            initial[wire.index() - netlist.input_count()] = feed(Feed::Word { bit, inverted: false });
        }
    }
    let gates = netlist.gates().map(|gate| {
        let op = match gate.op {
            Op::And => 0,
            Op::Or => 1,
            Op::Xor => 2,
            Op::Mux => 3,
        };
        [op + 4 * u32::from(gate.inverted)].into_iter().chain(numbers(gate.inputs)).collect()
    });
    let loads = netlist.flops().iter().map(|flop| flop.d.0).collect();
    Circuit { inputs: netlist.input_count(), loads, initial, gates: gates.collect() }
}

/// Those of `run`'s table. The script adds the shift and the phase.
fn columns(simulation: &Simulation) -> Result<Vec<Column>> {
    let netlist = &simulation.netlist;
    if let Some(code) = simulation.trellis() {
        return Ok(viterbi_columns(netlist, code));
    }
    let table = Columns::new(simulation, &Options::default())?;
    let columns = table.all().iter().zip(table.headings()).filter_map(|(column, (name, _))| match column {
        shifts::Column::Signal { section, signal, elided } => Some(Column {
            part: match section {
                Section::Input => "input",
                Section::Register => "register",
                _ => "output",
            },
            signal: Signal::named(name, signal),
            form: if *elided || signal.len() > LONGEST_WRITTEN {
                Form::Elided { kept: KEPT_AT_EACH_END }
            } else {
                Form::Digits
            },
        }),
        shifts::Column::Switch { select, on, off } => Some(Column {
            part: "output",
            signal: Signal { name, wires: vec![select.0], width: 1 },
            form: Form::Switch { on: netlist.name(*on).into(), off: netlist.name(*off).into() },
        }),
        _ => None,
    });
    Ok(columns.collect())
}

/// A step to a row: the received digits, each state's metric and survivor, and the message.
fn viterbi_columns(netlist: &Netlist, code: &Convolutional) -> Vec<Column> {
    let port = |part| move |signal: &netlist::Signal| Column { part, signal: signal.into(), form: Form::Digits };
    let states = (0..code.states()).flat_map(|state| {
        let [metric, survivor] = ViterbiSignals(netlist).unit(state);
        let name = code.state_name(state);
        let since = code.steps_to(state) as u32;
        let column =
            |heading, register, form| Column { part: "register", signal: Signal::named(heading, register), form };
        [
            column(format!("metric {name}"), metric, Form::Metric { since }),
            column(format!("survivor {name}"), survivor, Form::Survivor { since, inputs: code.inputs() }),
        ]
    });
    let received = netlist.inputs[..code.taps.len()].iter().map(port("input"));
    received.chain(states).chain(netlist.outputs.last().map(port("output"))).collect()
}

fn traces(simulation: &Simulation) -> Vec<Signal> {
    let netlist = &simulation.netlist;
    let is_short = |signal: &&netlist::Signal| signal.len() <= LONGEST_TRACED_PORT;
    let mut registers: Vec<Signal> = Vec::new();
    for (i, register) in netlist.registers.iter().enumerate() {
        let is_staged = i == 0 && register.nets.len() == register.len() && register.len() <= MOST_STAGE_TRACES;
        match simulation.trellis() {
            Some(_) if !register.name.starts_with("metric") => {}
            Some(_) => registers.push(register.into()),
            _ if is_staged => registers.extend(register.nets.iter().map(|&net| Signal::from(&netlist.signal(net)))),
            _ if i == 0 && register.len() <= LONGEST_WRITTEN || register.len() <= LONGEST_TRACED_REGISTER => {
                registers.push(register.into())
            }
            _ => {}
        }
    }
    let ports = |signals: &[netlist::Signal]| -> Vec<Signal> {
        signals.iter().filter(is_short).take(MOST_TRACES / 4).map(Signal::from).collect()
    };
    registers.retain(|register| netlist.outputs.iter().all(|output| output.name != register.name));
    // The outputs stand above the registers, which may be many, so that they stay in sight.
    [ports(&netlist.inputs), ports(&netlist.outputs), registers].into_iter().flatten().take(MOST_TRACES).collect()
}
