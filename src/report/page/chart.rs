//! A convolutional code's diagram, and the wires that bring it to life. `script/data.js` describes each field.

use serde::Serialize;

use super::data::numbers;
use crate::kinds::ViterbiSignals;
use crate::netlist::Netlist;
use crate::schematic::trellis::{Branch, Chart, Diagram, Machine, Piece};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct LiveChart {
    diagram: Diagram,
    pieces: Vec<Piece>,
    branches: Vec<Branch>,
    names: Vec<String>,
    start: usize,
    shows_dropped: bool,
    encoder: Option<Encoder>,
    decoder: Option<Decoder>,
}

#[derive(Serialize)]
struct Encoder {
    stages: Vec<u32>,
    input: u32,
    /// Whether a pulse in each word's first shift hides what the register holds.
    restarts: bool,
}

#[derive(Serialize)]
struct Decoder {
    step: u32,
    clear: u32,
    received: Vec<u32>,
    ties: Vec<u32>,
    metrics: Vec<Vec<u32>>,
    /// For each state, the stage of its survivor that tells its two predecessors apart; none in too short a word.
    oldest: Vec<u32>,
}

impl LiveChart {
    pub fn new(netlist: &Netlist, chart: Chart) -> Self {
        let shows_dropped = chart.shows_dropped();
        let Chart { diagram, machine, pieces, .. } = chart;
        let restarts = netlist.schedule.first().is_some_and(|phase| !phase.first.is_empty());
        let encoder = machine.input.map(|input| Encoder { stages: numbers(&machine.stages), input: input.0, restarts });
        let decoder = encoder.is_none().then(|| decoder(netlist, &machine));
        let names = machine.names.into_iter().map(|[name, _]| name).collect();
        Self {
            diagram,
            pieces,
            branches: machine.branches,
            names,
            start: machine.start,
            shows_dropped,
            encoder,
            decoder,
        }
    }
}

fn decoder(netlist: &Netlist, machine: &Machine) -> Decoder {
    let parts = ViterbiSignals(netlist);
    let load = &netlist.schedule[0];
    let units = || (0..machine.states()).map(|state| parts.unit(state));
    let memory = machine.states().ilog2() as usize;
    let [step, clear] = parts.step_and_clear().map(|wire| wire.0);
    Decoder {
        step,
        clear,
        received: load.reads.iter().map(|&net| netlist.bits(net)[0].0).collect(),
        ties: numbers(&parts.ties().wires),
        metrics: units().map(|unit| numbers(&unit[0].wires)).collect(),
        oldest: units().filter_map(|unit| Some(unit[1].wires.get(memory)?.0)).collect(),
    }
}
