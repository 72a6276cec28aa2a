//! A netlist without its names, for telling which designs are the same.

use serde::{Deserialize, Serialize};

use crate::algebra::SplitMix64;
use crate::netlist::{Netlist, Op, Wire};

/// In wires. Each round takes one step along every connection, and a larger design is not compared.
const LARGEST: usize = 20_000;
const MOST_ROUNDS: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Shape {
    /// The same whatever the names, the buffers, and the order of cells, ports and a gate's inputs.
    digest: u64,
    pub inputs: usize,
    pub flops: usize,
    /// In inverters and two-input gates.
    pub gates: usize,
}

fn mix(a: u64, b: u64) -> u64 {
    SplitMix64(SplitMix64(a).draw() ^ b).draw()
}

/// `pin` tells apart the inputs of a cell that are not interchangeable.
struct Connection {
    from: usize,
    to: usize,
    pin: u64,
}

impl Shape {
    /// By colour refinement: each wire's colour takes in its neighbours' until that tells no more of them apart.
    pub fn of(netlist: &Netlist) -> Option<Self> {
        if netlist.wire_count() > LARGEST {
            return None;
        }
        // What each wire is a buffered copy of.
        let mut origins: Vec<usize> = (0..netlist.wire_count()).collect();
        let mut colours = vec![0; netlist.wire_count()];
        let mut connections = Vec::new();
        let mut gates = 0;
        for gate in netlist.gates() {
            let to = gate.output.index();
            match (gate.inputs, gate.inverted) {
                ([only], false) => origins[to] = origins[only.index()],
                (inputs, inverted) => {
                    let op = if inputs.len() == 1 { Op::And } else { gate.op };
                    colours[to] = mix(3 + op as u64, inverted.into());
                    let is_constant = |wire: &&Wire| {
                        netlist.gate(Wire(origins[wire.index()] as u32)).is_some_and(|gate| gate.inputs.is_empty())
                    };
                    gates += match inputs.iter().filter(|wire| !is_constant(wire)).count() {
                        3 if op == Op::Mux => 4,
                        live @ (0 | 1) => live,
                        live => live - 1,
                    };
                    let pin = |i: usize| if op == Op::Mux { i as u64 } else { 0 };
                    let connection =
                        |(i, wire): (usize, &Wire)| Connection { from: origins[wire.index()], to, pin: pin(i) };
                    connections.extend(inputs.iter().enumerate().map(connection));
                }
            }
        }
        for flop in netlist.flops() {
            colours[flop.q.index()] = 1 + u64::from(flop.init);
            connections.push(Connection { from: origins[flop.d.index()], to: flop.q.index(), pin: 0 });
        }
        for wire in netlist.outputs.iter().flat_map(|output| &output.wires) {
            let colour = &mut colours[origins[wire.index()]];
            *colour = mix(*colour, 0);
        }
        let mut classes = 0;
        let mut sorted = Vec::new();
        for _ in 0..MOST_ROUNDS {
            let mut next: Vec<u64> = colours.iter().map(|&colour| mix(colour, 1)).collect();
            for &Connection { from, to, pin } in &connections {
                next[to] = next[to].wrapping_add(mix(colours[from], 2 + pin));
                next[from] = next[from].wrapping_add(mix(colours[to], 5 + pin));
            }
            colours = next;
            sorted = (0..colours.len()).filter(|&wire| origins[wire] == wire).map(|wire| colours[wire]).collect();
            sorted.sort_unstable();
            let now = sorted.chunk_by(|a, b| a == b).count();
            if std::mem::replace(&mut classes, now) == now {
                break;
            }
        }
        let digest = sorted.into_iter().fold(0, mix);
        Some(Self { digest, inputs: netlist.input_count(), flops: netlist.flops().len(), gates })
    }

    /// Whether it is no larger than the `textbook` circuits with its flip-flops, but for a gate, a reset and an enable.
    pub fn is_as_plain_as(&self, textbook: &[Self]) -> bool {
        let peers = || textbook.iter().filter(|peer| peer.flops == self.flops);
        let Some(inputs) = peers().map(|peer| peer.inputs).max() else { return false };
        let per_flop = [0, 2, 6][self.inputs.saturating_sub(inputs).min(2)];
        peers().any(|peer| self.gates <= peer.gates + 1 + per_flop * self.flops)
    }
}
