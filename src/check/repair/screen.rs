//! Runs a binary circuit with some edits, without building its netlist. It only sifts: what passes is then proved.

use std::ops::Range;

use super::edits::Edit;
use crate::check::bench::Row;
use crate::check::interface::Port;
use crate::circuit::{Cell, Logic};
use crate::logic::Value;
use crate::netlist::{NetId, Netlist, Op};

struct Gate {
    net: usize,
    op: Op,
    flip: u64,
    reads: Range<usize>,
}

/// Its fields are slots of values. Without an enable or a clear, the slots of 1 and 0 stand in.
struct Flop {
    q: usize,
    d: usize,
    enable: usize,
    clear: usize,
    init: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Done,
}

pub(super) struct Screen<'a> {
    netlist: &'a Netlist,
    /// Each net that is read, and whether after the clock.
    probes: Vec<(usize, bool)>,
    is_inverted: bool,
    gates: Vec<Gate>,
    reads: Vec<usize>,
    flops: Vec<Flop>,
    state: Vec<u64>,
    /// The nets, with room for those that edits add; then 0, 1, and the inner stages of delays.
    values: Vec<u64>,
    /// The slot of 0.
    zero: usize,
    /// Since the last load.
    pub shifts: usize,
}

impl<'a> Screen<'a> {
    /// `None` for a circuit over a larger field, or one that is read inside a delay.
    pub fn new(netlist: &'a Netlist, read: &Port) -> Option<Self> {
        let probe = |(wire, sampled)| {
            let net = netlist.source(wire);
            (netlist.bits(net) == [wire]).then_some((net.index(), wire != sampled))
        };
        let probes = read.wires.iter().copied().zip(read.sampled.iter().copied()).map(probe).collect::<Option<_>>()?;
        let (gates, reads, flops, state, values) = Default::default();
        let screen = Self {
            netlist,
            probes,
            is_inverted: read.is_inverted,
            gates,
            reads,
            flops,
            state,
            values,
            zero: 0,
            shifts: 0,
        };
        netlist.circuit().field.is_binary().then_some(screen)
    }

    /// Orders the cells that the probes need, and starts them afresh. `false` if the edits make a loop of gates.
    pub fn load(&mut self, edits: &[Edit]) -> bool {
        let (netlist, known) = (self.netlist, self.netlist.nets().len());
        let (mut changed, mut total): (Vec<(usize, Cell<NetId>)>, _) = (Vec::new(), known);
        for edit in edits {
            let moved = |net: &NetId| if net.index() < known { *net } else { NetId(net.0 + (total - known) as u32) };
            changed.push((edit.net.index(), edit.cell.map(moved)));
            changed.extend((total..).zip(edit.added.iter().map(|cell| cell.map(moved))));
            total += edit.added.len();
        }
        let cell = |net: usize| {
            changed.iter().find(|it| it.0 == net).map(|it| &it.1).or_else(|| netlist.cell(NetId(net as u32)))
        };
        self.gates.clear();
        self.reads.clear();
        self.flops.clear();
        self.values.resize(total, 0);
        self.values.extend([0, u64::MAX]);
        (self.zero, self.shifts) = (total, 0);
        let (mut visits, mut stack) = (vec![Visit::New; total], Vec::new());
        let mut roots: Vec<usize> = self.probes.iter().map(|probe| probe.0).collect();
        while let Some((net, is_leaving)) = stack.pop().or_else(|| roots.pop().map(|root| (root, false))) {
            let Some(cell) = cell(net) else { continue };
            let inputs = cell.inputs().map(|input| input.index());
            match visits[net] {
                Visit::Open if !is_leaving => return false,
                Visit::New if !cell.is_storage() => {
                    visits[net] = Visit::Open;
                    stack.extend([(net, true)].into_iter().chain(inputs.map(|input| (input, false))));
                }
                Visit::New | Visit::Open => {
                    visits[net] = Visit::Done;
                    roots.extend(inputs.filter(|_| cell.is_storage()));
                    self.add(net, cell);
                }
                Visit::Done => {}
            }
        }
        self.restart();
        true
    }

    fn add(&mut self, net: usize, cell: &Cell<NetId>) {
        let (zero, one) = (self.zero, self.zero + 1);
        let op = match *cell {
            Cell::Dff { d, init, enable, clear } => {
                let (enable, clear) = (enable.map_or(one, NetId::index), clear.map_or(zero, NetId::index));
                return self.flops.push(Flop { q: net, d: d.index(), enable, clear, init: u64::level(init != 0) });
            }
            Cell::Delay { d, stages } => {
                let inner = self.values.len()..self.values.len() + stages as usize - 1;
                self.values.resize(inner.end, 0);
                let links = [d.index()].into_iter().chain(inner.clone()).zip(inner.chain([net]));
                return self.flops.extend(links.map(|(d, q)| Flop { q, d, enable: one, clear: zero, init: 0 }));
            }
            Cell::Logic(Logic::Or | Logic::Nor, _) => Op::Or,
            Cell::Logic(Logic::Xor | Logic::Xnor, _) | Cell::Add(_) => Op::Xor,
            Cell::Mux { .. } => Op::Mux,
            Cell::Const(0) | Cell::Scale { by: 0, .. } => {
                return self.gates.push(Gate { net, op: Op::Or, flip: 0, reads: 0..0 });
            }
            _ => Op::And,
        };
        let inverted = cell.is_inverted() || matches!(cell, Cell::IsZero(_));
        let first = self.reads.len();
        self.reads.extend(cell.inputs().map(|input| input.index()));
        self.gates.push(Gate { net, op, flip: u64::level(inverted), reads: first..self.reads.len() });
    }

    /// Whether it gives all that was due in a recorded run. It stops at the first digit that is wrong.
    pub fn passes(&mut self, rows: &[Row]) -> bool {
        rows.iter().all(|row| {
            self.values[..row.inputs.len()].copy_from_slice(&row.inputs);
            self.shift();
            let is_right = row.reading.iter().all(|(_, reading)| {
                let wrong = |(probe, due): (usize, &u64)| self.sample(probe).inverted_if(self.is_inverted) ^ due;
                reading.due.iter().enumerate().all(|bit| wrong(bit) & !reading.is_excused == 0)
            });
            if row.restarts {
                self.restart();
            }
            is_right
        })
    }

    fn shift(&mut self) {
        let values = &mut self.values;
        self.flops.iter().zip(&self.state).for_each(|(flop, &held)| values[flop.q] = held);
        for gate in &self.gates {
            let reads = &self.reads[gate.reads.clone()];
            let inputs = reads.iter().map(|&net| values[net]);
            values[gate.net] = gate.flip
                ^ match gate.op {
                    Op::And => inputs.fold(!0, |all, input| all & input),
                    Op::Or => inputs.fold(0, |any, input| any | input),
                    Op::Xor => inputs.fold(0, |sum, input| sum ^ input),
                    Op::Mux => values[reads[0]] & values[reads[1]] | !values[reads[0]] & values[reads[2]],
                };
        }
        for (held, flop) in self.state.iter_mut().zip(&self.flops) {
            *held = (*held ^ (*held ^ values[flop.d]) & values[flop.enable]) & !values[flop.clear];
        }
        self.shifts += 1;
    }

    fn sample(&self, probe: usize) -> u64 {
        let (net, is_after) = self.probes[probe];
        let flop = is_after.then(|| self.flops.iter().position(|flop| flop.q == net)).flatten();
        flop.map_or(self.values[net], |flop| self.state[flop])
    }

    fn restart(&mut self) {
        self.state.clear();
        self.state.extend(self.flops.iter().map(|flop| flop.init));
    }
}
