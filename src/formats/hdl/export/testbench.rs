//! The rows of a self-checking testbench.

use super::{Module, Vector, digits};
use crate::diagnostic::{Diagnostic, Limit, Result};
use crate::netlist::Netlist;
use crate::sim::{Engine, Frame};

const SIZE: Limit = Limit {
    name: "testbench size",
    most: 10_000_000,
    fix: "the limit counts each port's bits in each shift; give fewer or shorter words",
};

pub(in crate::formats::hdl) struct Testbench {
    /// How many bits all the inputs take, and all the outputs. There is always one input bit, even if it is spare.
    pub widths: [usize; 2],
    /// For each shift, the digits of the inputs and of the outputs, with the first port leftmost.
    pub rows: Vec<[String; 2]>,
}

impl Testbench {
    pub(super) fn new(netlist: &Netlist, module: &Module, frames: &[Frame]) -> Result<Self> {
        let sides = [&module.inputs, &module.outputs];
        let [inputs, outputs] = sides.map(|ports| ports.iter().map(|port| port.wires.len()).sum::<usize>());
        if outputs == 0 {
            return Err(Diagnostic::error("the circuit has no outputs for a testbench to check").help("give it one"));
        }
        SIZE.check(frames.iter().map(|frame| u128::from(frame.shifts()) * (inputs + outputs) as u128).sum::<u128>())?;
        let (mut engine, mut rows) = (Engine::new(netlist), Vec::new());
        for step in frames.iter().flat_map(|frame| frame.steps(netlist)) {
            let values = engine.shift(&step.inputs).values;
            let port = |port: &Vector| digits(port.wires.iter().map(|wire| values[wire.index()]));
            rows.push(sides.map(|ports| if ports.is_empty() { "0".into() } else { ports.iter().map(port).collect() }));
        }
        Ok(Self { widths: [inputs.max(1), outputs], rows })
    }

    /// The module's pins, each with the part of the testbench's `applied` or `got` that it is wired to.
    pub fn pins(&self, module: &Module, slice: fn(&str, usize, usize) -> String) -> Vec<(String, String)> {
        let mut pins: Vec<(String, String)> = module.clock.iter().map(|clock| (clock.clone(), "clk".into())).collect();
        for (ports, vector, mut above) in
            [(&module.inputs, "applied", self.widths[0]), (&module.outputs, "got", self.widths[1])]
        {
            for port in ports {
                pins.push((port.name.clone(), slice(vector, above - 1, above - port.wires.len())));
                above -= port.wires.len();
            }
        }
        pins
    }

    /// What the two columns of the rows hold.
    pub fn legend(module: &Module) -> String {
        let [inputs, outputs] = [&module.inputs, &module.outputs]
            .map(|ports| ports.iter().map(|port| &*port.name).collect::<Vec<_>>().join(" "));
        format!("Each shift applies ({inputs}) and expects ({outputs}) just before the clock's edge.")
    }
}
