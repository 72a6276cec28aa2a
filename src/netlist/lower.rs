//! Lowers cells to binary gates and plain flip-flops.

use super::gates::{Gates, Op};
use super::resolve::{Resolved, place};
use super::{Flop, NetId, Wire, arithmetic};
use crate::algebra::Field;
use crate::circuit::{CELLS, CONNECTIONS, Cell, Circuit, Logic};
use crate::diagnostic::Result;

#[derive(Clone, Debug)]
pub(super) struct Lowered {
    pub input_count: usize,
    pub flops: Vec<Flop>,
    pub gates: Gates,
    /// The net that each wire was made for.
    pub sources: Vec<NetId>,
    /// Net i has the value `bits[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
    bits: Vec<Wire>,
}

/// How many symbols a cell stores.
pub(super) fn stages(cell: &Cell<NetId>) -> u64 {
    match cell {
        Cell::Dff { .. } => 1,
        Cell::Delay { stages, .. } => *stages,
        _ => 0,
    }
}

impl Lowered {
    pub fn new(circuit: &Circuit, resolved: &Resolved, order: &[NetId], widths: &[u8]) -> Result<Self> {
        let mut lowered = Self::with_storage(circuit, resolved, widths)?;
        let cells = order.iter().filter_map(|&net| Some((net, resolved.cell(net)?)));
        let combinational = cells.filter(|(_, cell)| !cell.is_storage());
        for (net, cell) in combinational.chain(resolved.cells().filter(|(_, cell)| cell.is_storage())) {
            lowered
                .lower(&circuit.field, net, cell)
                .and_then(|()| CELLS.check(lowered.gates.end()))
                .and_then(|()| CONNECTIONS.check(lowered.gates.connections()))
                .map_err(|error| error.at(place(circuit, net)))?;
            lowered.sources.resize(lowered.gates.end(), net);
        }
        Ok(lowered)
    }

    /// Numbers the wires of inputs and flip-flops, which every gate may read.
    fn with_storage(circuit: &Circuit, resolved: &Resolved, widths: &[u8]) -> Result<Self> {
        let mut bounds = vec![0];
        bounds.extend(widths.iter().scan(0, |end, &width| {
            *end += u32::from(width);
            Some(*end)
        }));
        let input_count = bounds[resolved.ports] as usize;
        let mut bits = vec![Wire(0); bounds[widths.len()] as usize];
        let mut sources = Vec::new();
        let ports = (0..resolved.ports as u32).map(|port| (NetId(port), 1));
        let storage = resolved.cells().map(|(net, cell)| (net, stages(cell))).filter(|&(_, stages)| stages > 0);
        for (net, stages) in ports.chain(storage) {
            let width = usize::from(widths[net.index()]);
            let end = sources.len() as u128 + u128::from(stages) * width as u128;
            CELLS.check(end).map_err(|error| error.at(place(circuit, net)))?;
            sources.resize(end as usize, net);
            for (bit, wire) in bits[bounds[net.index()] as usize..].iter_mut().zip(sources.len() - width..sources.len())
            {
                *bit = Wire(wire as u32);
            }
        }
        let flops =
            (input_count as u32..sources.len() as u32).map(|q| Flop { q: Wire(q), d: Wire(q), init: false }).collect();
        Ok(Self { input_count, flops, gates: Gates::starting_at(sources.len()), sources, bounds, bits })
    }

    pub fn bits(&self, net: NetId) -> &[Wire] {
        &self.bits[self.bounds[net.index()] as usize..self.bounds[net.index() + 1] as usize]
    }

    /// A net's wires, with zeros above a bit that stands for a symbol.
    fn widened(&mut self, net: NetId, width: usize) -> Vec<Wire> {
        let mut wires = self.bits(net).to_vec();
        if wires.len() < width {
            wires.resize(width, self.gates.constant(false));
        }
        wires
    }

    fn lower(&mut self, field: &Field, net: NetId, cell: &Cell<NetId>) -> Result<()> {
        let width = self.bits(net).len();
        let value = match cell {
            // Most of a large circuit: with nothing to allocate, one gate's waits for memory overlap the next one's.
            Cell::Logic(kind, inputs) => {
                let (op, inverted) = operation(*kind);
                let wires = inputs.iter().map(|input| self.bits[self.bounds[input.index()] as usize]);
                self.bits[self.bounds[net.index()] as usize] = self.gates.push_each(op, inverted, wires);
                return Ok(());
            }
            Cell::Not(a) => self.each_bit(*a, width, |gates, _, a| gates.push(Op::And, true, &[a])),
            Cell::Buf(a) => self.each_bit(*a, width, |gates, _, a| gates.push(Op::And, false, &[a])),
            Cell::Const(value) => (0..width).map(|i| self.gates.constant(value >> i & 1 == 1)).collect(),
            Cell::Mux { select, on, off } => {
                let (select, off) = (self.bits(*select)[0], self.widened(*off, width));
                self.each_bit(*on, width, |gates, i, on| gates.push(Op::Mux, false, &[select, on, off[i]]))
            }
            Cell::Gate { pass, when } => {
                let when = self.bits(*when)[0];
                self.each_bit(*pass, width, |gates, _, pass| gates.push(Op::And, false, &[pass, when]))
            }
            Cell::IsZero(a) => {
                let wires = self.bits(*a).to_vec();
                vec![self.gates.push(Op::Or, true, &wires)]
            }
            Cell::Add(inputs) => {
                let terms: Vec<_> = inputs.iter().map(|&input| self.widened(input, width)).collect();
                arithmetic::sum(&mut self.gates, field, &terms)?
            }
            Cell::Neg(of) | Cell::Scale { of, .. } => {
                let by = if let Cell::Scale { by, .. } = cell { *by } else { field.neg(1) };
                let of = self.widened(*of, width);
                arithmetic::scale(&mut self.gates, field, &of, by)
            }
            Cell::Mul(a, b) => {
                let [a, b] = [a, b].map(|&factor| self.widened(factor, width));
                arithmetic::product(&mut self.gates, field, &a, &b)?
            }
            Cell::Dff { .. } | Cell::Delay { .. } => self.store(net, cell),
        };
        let start = self.bounds[net.index()] as usize;
        self.bits[start..start + width].copy_from_slice(&value);
        Ok(())
    }

    fn each_bit(
        &mut self,
        net: NetId,
        width: usize,
        mut gate: impl FnMut(&mut Gates, usize, Wire) -> Wire,
    ) -> Vec<Wire> {
        self.widened(net, width).into_iter().enumerate().map(|(i, wire)| gate(&mut self.gates, i, wire)).collect()
    }

    /// Connects a cell's flip-flops, and gives those of its last stage.
    fn store(&mut self, net: NetId, cell: &Cell<NetId>) -> Vec<Wire> {
        let last = self.bits(net).to_vec();
        let width = last.len();
        let (mut next, mut start) = (cell.inputs().next().map(|&d| self.widened(d, width)).unwrap_or_default(), 0);
        if let Cell::Dff { init, enable, clear, .. } = *cell {
            start = init;
            if let Some(enable) = enable.map(|enable| self.bits(enable)[0]) {
                next =
                    next.iter().zip(&last).map(|(&d, &q)| self.gates.push(Op::Mux, false, &[enable, d, q])).collect();
            }
            if let Some(clear) = clear.map(|clear| self.bits(clear)[0]) {
                let keep = self.gates.push(Op::And, true, &[clear]);
                next = next.iter().map(|&d| self.gates.push(Op::And, false, &[d, keep])).collect();
            }
        }
        let end = last[0].index() + width - self.input_count;
        for (i, flop) in self.flops[end - stages(cell) as usize * width..end].iter_mut().enumerate() {
            flop.d = next.get(i).copied().unwrap_or_else(|| Wire(flop.q.0 - width as u32));
            flop.init = i < width && start >> i & 1 == 1;
        }
        last
    }
}

fn operation(kind: Logic) -> (Op, bool) {
    match kind {
        Logic::And => (Op::And, false),
        Logic::Or => (Op::Or, false),
        Logic::Xor => (Op::Xor, false),
        Logic::Nand => (Op::And, true),
        Logic::Nor => (Op::Or, true),
        Logic::Xnor => (Op::Xor, true),
    }
}
