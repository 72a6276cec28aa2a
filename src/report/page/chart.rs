//! A convolutional code's diagram, and the wires that bring it to life. `script/data.js` describes each field.

use serde::Serialize;

use super::data::numbers;
use crate::code::Convolutional;
use crate::kinds::ViterbiSignals;
use crate::netlist::Netlist;
use crate::schematic::trellis::{Branch, Chart, Diagram, Piece};
use crate::simulation::Simulation;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct LiveChart {
    diagram: Diagram,
    pieces: Vec<Piece>,
    branches: Vec<Branch>,
    names: Vec<String>,
    start: usize,
    inputs: usize,
    kept: Vec<Vec<bool>>,
    shows_dropped: bool,
    encoder: Option<Encoder>,
    decoder: Option<Decoder>,
}

#[derive(Serialize)]
struct Encoder {
    stages: Vec<u32>,
    message: Vec<u32>,
    /// Whether a pulse in each word's first shift hides what the register holds.
    restarts: bool,
}

#[derive(Serialize)]
struct Decoder {
    step: u32,
    clear: u32,
    /// The bits of each output's level, lowest first.
    received: Vec<Vec<u32>>,
    ties: Vec<u32>,
    metrics: Vec<Vec<u32>>,
    /// For each state, the wires that number the incoming branch that it keeps.
    choices: Vec<Vec<u32>>,
    /// For each state, the fewest steps that reach it.
    since: Vec<usize>,
    steps: usize,
}

impl LiveChart {
    pub fn new(simulation: &Simulation, chart: Chart) -> Self {
        let netlist = &simulation.netlist;
        let shows_dropped = chart.shows_dropped();
        let Chart { diagram, machine, pieces, .. } = chart;
        let restarts = netlist.schedule.first().is_some_and(|phase| !phase.first.is_empty());
        let decoder = simulation.trellis().map(|code| decoder(netlist, code));
        let encoder = Encoder { stages: numbers(&machine.stages), message: numbers(&machine.message), restarts };
        let encoder = decoder.is_none().then_some(encoder);
        let names = machine.names.into_iter().map(|[name, _]| name).collect();
        Self {
            diagram,
            pieces,
            branches: machine.branches,
            names,
            start: machine.start,
            inputs: machine.inputs,
            kept: machine.kept,
            shows_dropped,
            encoder,
            decoder,
        }
    }
}

fn decoder(netlist: &Netlist, code: &Convolutional) -> Decoder {
    let parts = ViterbiSignals(netlist);
    let units = || (0..code.states()).map(|state| parts.unit(state));
    let [step, clear] = parts.step_and_clear().map(|wire| wire.0);
    Decoder {
        step,
        clear,
        received: netlist.inputs[..code.taps.len()].iter().map(|port| numbers(&port.wires)).collect(),
        ties: numbers(&parts.ties().wires),
        metrics: units().map(|unit| numbers(&unit[0].wires)).collect(),
        choices: (0..code.states()).map(|state| numbers(&parts.choice(code, state))).collect(),
        since: (0..code.states()).map(|state| code.steps_to(state)).collect(),
        steps: code.steps(),
    }
}
