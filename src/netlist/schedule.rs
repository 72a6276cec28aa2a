//! A schedule's names as wires.

use foldhash::HashMap;

use super::{NetId, Netlist, Signal, Wire};
use crate::algebra::WORD_LENGTH;
use crate::circuit::{self, CONNECTIONS};
use crate::diagnostic::{Limit, Result, listed, quoted};

pub(crate) const FRAME_LENGTH: Limit = Limit {
    name: "frame length",
    most: 1_000_000_000,
    fix: "the limit counts shifts; ask for fewer, or use `run --random N --summary`",
};

#[derive(Clone, Debug, Default)]
pub(crate) struct Phase {
    pub name: String,
    pub shifts: u64,
    pub on: Vec<Wire>,
    pub first: Vec<Wire>,
    pub last: Vec<Wire>,
    /// The inputs that take a digit in each shift, in travel order: a bus gives its highest first.
    pub reads: Vec<NetId>,
    /// The outputs that give a digit in each shift, in travel order.
    pub writes: Vec<NetId>,
}

/// The ports that a list of a phase may name, and their buses.
struct Ports<'a> {
    netlist: &'a Netlist,
    signals: &'a [Signal],
    role: &'static str,
    by_name: HashMap<&'a str, &'a [NetId]>,
    listed: usize,
}

impl<'a> Ports<'a> {
    fn new(netlist: &'a Netlist, signals: &'a [Signal], role: &'static str) -> Self {
        let members = signals.iter().flat_map(|signal| signal.nets.chunks(1)).map(|net| (netlist.name(net[0]), net));
        let by_name = members.chain(signals.iter().map(|signal| (signal.name.as_str(), &signal.nets[..]))).collect();
        Self { netlist, signals, role, by_name, listed: 0 }
    }

    fn nets(&mut self, phase: &circuit::Phase, names: &[String]) -> Result<Vec<NetId>> {
        let mut nets = Vec::new();
        for name in names {
            let Some(found) = self.by_name.get(name.as_str()) else {
                let message =
                    format!("the phase {} names {}, which is not {}", quoted(&phase.name), quoted(name), self.role);
                let known = || self.signals.iter().map(|signal| signal.name.as_str());
                return Err(self.netlist.fault("schedule", name, message).suggest(
                    name,
                    known(),
                    format!("it may name {}", listed(known())),
                ));
            };
            self.listed += found.len();
            CONNECTIONS.check(self.listed)?;
            nets.extend(found.iter().rev());
        }
        Ok(nets)
    }

    fn controls(&mut self, phase: &circuit::Phase, names: &[String]) -> Result<Vec<Wire>> {
        Ok(self.nets(phase, names)?.into_iter().map(|net| self.netlist.bits(net)[0]).collect())
    }
}

pub(super) fn phases(netlist: &Netlist) -> Result<Vec<Phase>> {
    let circuit = netlist.circuit();
    if circuit.schedule.is_empty() {
        return Ok(Vec::new());
    }
    let mut inputs = Ports::new(netlist, &netlist.inputs, "an input or a control");
    let mut outputs = Ports::new(netlist, &netlist.outputs, "an output");
    let (mut phases, mut shifts, mut digits) = (Vec::new(), 0, 0);
    for written in &circuit.schedule {
        let phase = Phase {
            name: written.name.clone(),
            shifts: written.shifts,
            on: inputs.controls(written, &written.on)?,
            first: inputs.controls(written, &written.first)?,
            last: inputs.controls(written, &written.last)?,
            reads: inputs.nets(written, &written.reads)?,
            writes: outputs.nets(written, &written.writes)?,
        };
        let fault =
            |what: String| netlist.fault("schedule", &phase.name, format!("the phase {} {what}", quoted(&phase.name)));
        if let Some(&control) = phase.reads.iter().find(|&&net| netlist.bits(net).len() < circuit.field.bits()) {
            return Err(fault(format!("reads a symbol into the control {}", quoted(netlist.name(control))))
                .help("declare it under `inputs`"));
        }
        let mut read = phase.reads.clone();
        read.sort();
        let is_driven = |wire: &Wire| read.binary_search(&netlist.source(*wire)).is_ok();
        if read.windows(2).any(|pair| pair[0] == pair[1])
            || phase.on.iter().chain(&phase.first).chain(&phase.last).any(is_driven)
        {
            return Err(
                fault("drives an input that it reads a second time".into()).help("name each input once in a phase")
            );
        }
        shifts += u128::from(phase.shifts);
        digits += u128::from(phase.shifts) * phase.reads.len() as u128;
        let checked = FRAME_LENGTH.check(shifts).and_then(|()| WORD_LENGTH.check(digits));
        checked.map_err(|error| error.at(circuit.place.mention("schedule").mention(&phase.name)))?;
        phases.push(phase);
    }
    Ok(phases)
}
