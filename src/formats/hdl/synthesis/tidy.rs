//! Puts back what was taken apart: gates of many inputs, and a flip-flop's clear and enable. Then names the rest.

use foldhash::HashMap;

use super::unknowns::is_unknown;
use crate::circuit::{Builder, Cell, Circuit, Logic};

/// Begins the name of a gate that its author did not name. No HDL name holds a space.
pub(super) const NAMELESS: &str = " ";

pub(super) fn is_nameless(name: &str) -> bool {
    name.starts_with(NAMELESS)
}

/// The circuit's cells by number. Inputs come after the nets, and have no cell.
struct Cells {
    names: Vec<String>,
    cells: Vec<Option<Cell<usize>>>,
    readers: Vec<usize>,
}

pub(super) fn tidy(mut circuit: Circuit) -> Circuit {
    let names: Vec<String> = circuit.nets.iter().map(|net| &net.name).chain(&circuit.inputs).cloned().collect();
    let index: HashMap<&String, usize> = names.iter().zip(0..).collect();
    let mut cells: Vec<_> = circuit.nets.iter().map(|net| Some(net.cell.map(|input| index[input]))).collect();
    cells.resize(names.len(), None);
    let mut readers = vec![0; names.len()];
    cells.iter().flatten().flat_map(Cell::inputs).for_each(|&input| readers[input] += 1);
    circuit.outputs.iter().for_each(|output| readers[index[output]] += 1);
    let mut cells = Cells { names, cells, readers };
    let was_read: Vec<bool> = cells.readers.iter().map(|&readers| readers > 0).collect();
    for net in 0..circuit.nets.len() {
        cells.take_pins(net);
    }
    for net in (0..circuit.nets.len()).rev() {
        cells.widen(net);
    }
    let is_kept = |cells: &Cells, net: usize| {
        cells.cells[net].as_ref().is_some_and(|cell| cells.readers[net] > 0 || !was_read[net] || cell.is_storage())
    };
    cells.name_the_rest();
    let nets = std::mem::take(&mut circuit.nets).into_iter().enumerate().filter(|net| is_kept(&cells, net.0));
    for (i, mut net) in nets {
        net.name = cells.names[i].clone();
        net.cell = cells.cells[i].as_ref().map_or(net.cell, |cell| cell.map(|&input| cells.names[input].clone()));
        if is_unknown(&net.cell) {
            net.cell = Cell::Const(0);
            circuit.unknowns.push(net.name.clone());
        }
        circuit.nets.push(net);
    }
    circuit.nets.sort_by_cached_key(|net| super::position(&net.place));
    // The first register is the one that is tabulated, and lone flags are never it.
    circuit.registers.sort_by_key(|register| register.members.len() == 1);
    circuit
}

impl Cells {
    /// The cell of a nameless gate that only one other reads.
    fn private(&self, net: usize) -> Option<&Cell<usize>> {
        self.cells[net].as_ref().filter(|_| self.readers[net] == 1 && is_nameless(&self.names[net]))
    }

    fn is_zero(&self, net: usize) -> bool {
        self.cells[net] == Some(Cell::Const(0))
    }

    /// Gives a net another cell, in place of its own and of `absorbed`.
    fn replace(&mut self, net: usize, cell: Cell<usize>, absorbed: usize) {
        cell.inputs().for_each(|&input| self.readers[input] += 1);
        let old = [self.cells[net].replace(cell), self.cells[absorbed].take()];
        old.iter().flatten().flat_map(Cell::inputs).for_each(|&input| self.readers[input] -= 1);
    }

    /// Whether `net` is the flip-flop `q` whenever `clear` is 0, as the net that shows an asynchronous clear is.
    fn shows(&self, net: usize, q: usize, clear: Option<usize>) -> bool {
        let is_not = |a: usize, b: usize| self.cells[a] == Some(Cell::Not(b));
        let passes =
            |&input: &usize| input == q || clear.is_some_and(|clear| is_not(input, clear) || is_not(clear, input));
        net == q
            || matches!(&self.cells[net], Some(Cell::Logic(Logic::And, inputs)) if inputs.contains(&q) && inputs.iter().all(passes))
    }

    /// Takes `if (clear) q <= 0; else if (enable) q <= d;` into the flip-flop.
    fn take_pins(&mut self, q: usize) {
        while let Some(Cell::Dff { d, init, enable: None, clear }) = self.cells[q]
            && let Some(&Cell::Mux { select, on, off }) = self.private(d)
        {
            let cell = if clear.is_none() && self.is_zero(on) {
                Cell::Dff { d: off, init, enable: None, clear: Some(select) }
            } else if self.shows(off, q, clear) {
                Cell::Dff { d: on, init, enable: Some(select), clear }
            } else {
                return;
            };
            self.replace(q, cell, d);
        }
    }

    /// Makes one gate of `a & b & c`, and a NAND of `~(a & b)`.
    fn widen(&mut self, net: usize) {
        if let Some(Cell::Not(a)) = self.cells[net]
            && let Some(Cell::Logic(kind @ (Logic::And | Logic::Or | Logic::Xor), inputs)) = self.private(a)
            && !inputs.is_empty()
        {
            let inverted = match kind {
                Logic::And => Logic::Nand,
                Logic::Or => Logic::Nor,
                _ => Logic::Xnor,
            };
            self.replace(net, Cell::Logic(inverted, inputs.clone()), a);
        }
        let (kind, mut waiting) = match &self.cells[net] {
            Some(Cell::Logic(kind, inputs)) if kind.plain() != Logic::Xor => (*kind, inputs.clone()),
            _ => return,
        };
        let mut inputs = Vec::new();
        while let Some(input) = waiting.pop() {
            match self.private(input) {
                Some(Cell::Logic(inner, more)) if *inner == kind.plain() && !more.is_empty() => {
                    waiting.extend(more);
                    self.cells[input] = None;
                }
                _ => inputs.push(input),
            }
        }
        inputs.reverse();
        self.cells[net] = Some(Cell::Logic(kind, inputs));
    }

    /// Names each nameless gate after a named net that it leads to, as in `b1_xor`.
    fn name_the_rest(&mut self) {
        let mut taken = Builder::default();
        let named: Vec<usize> = (0..self.names.len()).filter(|&net| !is_nameless(&self.names[net])).collect();
        named.iter().for_each(|&net| _ = taken.fresh(&self.names[net]));
        for reader in named {
            let (stem, mut stack) = (self.names[reader].replace(['[', ']'], ""), vec![reader]);
            while let Some(net) = stack.pop() {
                let inputs: Vec<usize> = self.cells[net].iter().flat_map(Cell::inputs).copied().collect();
                for input in inputs {
                    let hint = match &self.cells[input] {
                        _ if !is_nameless(&self.names[input]) => continue,
                        Some(cell) if is_unknown(cell) => "unknown".into(),
                        Some(Cell::Not(a)) if !is_nameless(&self.names[*a]) => {
                            format!("not_{}", self.names[*a].replace(['[', ']'], ""))
                        }
                        Some(Cell::Not(_)) => format!("{stem}_not"),
                        Some(Cell::Logic(kind, _)) => format!("{stem}_{}", kind.name().to_lowercase()),
                        _ => format!("{stem}_mux"),
                    };
                    self.names[input] = taken.fresh(&hint);
                    stack.push(input);
                }
            }
        }
    }
}
