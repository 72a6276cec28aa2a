//! The state that a circuit starts in: setting it, and finding a feedback register that can never leave it.

use foldhash::HashMap;

use super::{Netlist, Op, Signal, Wire};
use crate::algebra::{BusColumn, Notation, Symbol};
use crate::circuit::{Builder, Cell, Start};
use crate::diagnostic::{Diagnostic, Notes, Result, listed, quoted};

/// Each register that is tried for being stuck costs a pass over the gates.
const REGISTERS_TRIED: usize = 16;

impl Netlist {
    /// The same circuit, with these registers or flip-flops loaded before the first shift.
    pub fn started(self, starts: &[Start], notation: &Notation, notes: &mut Notes) -> Result<Self> {
        if starts.is_empty() {
            return Ok(self);
        }
        let mut bits: HashMap<Wire, bool> = HashMap::default();
        for Start { register, value } in starts {
            let register = self.storage_named(register.as_deref())?;
            let column = BusColumn::new(notation, register.len(), register.width, [value.as_str()].into_iter());
            let digits =
                column.value(value).map_err(|error| error.context(format!("for {}", quoted(&register.name))))?;
            notes.extend(column.doubt(value, &register.name));
            for (digit, wires) in digits.iter().zip(register.digits()) {
                bits.extend(wires.iter().enumerate().map(|(bit, &wire)| (wire, digit >> bit & 1 == 1)));
            }
        }
        self.rebuilt(&bits)
    }

    /// A register, or one flip-flop; with no name, the first register.
    pub fn storage_named(&self, name: Option<&str>) -> Result<Signal> {
        let Some(first) = self.registers.first() else {
            return Err(Diagnostic::error("the circuit has no register to start").help("leave the starting state out"));
        };
        let Some(name) = name else { return Ok(first.clone()) };
        let flop = || {
            let net = self.find(name).filter(|&net| self.stages(net).len() > 0)?;
            Some(Signal { wires: self.stages(net).collect(), ..self.signal(net) })
        };
        self.registers.iter().find(|register| register.name == name).cloned().or_else(flop).ok_or_else(|| {
            let names = || self.registers.iter().map(|register| register.name.as_str());
            let error = Diagnostic::error(format!("the circuit has no register {}", quoted(name)));
            error.suggest(name, names(), format!("its registers are {}", listed(names())))
        })
    }

    /// The values go into the circuit itself, so that it is also written and drawn with them.
    fn rebuilt(self, bits: &HashMap<Wire, bool>) -> Result<Self> {
        let symbol = |wires: &[Wire]| {
            wires.iter().rev().try_fold(0, |symbol, wire| Some(symbol << 1 | Symbol::from(*bits.get(wire)?)))
        };
        let mut builder = Builder::new(self.circuit.clone());
        let first_defined = self.nets().len() - self.circuit.nets.len();
        for (i, net) in self.nets().skip(first_defined).enumerate() {
            let stages: Vec<Wire> = self.stages(net).collect();
            let Some(values) = stages.chunks(self.bits(net).len()).map(symbol).collect::<Option<Vec<Symbol>>>() else {
                continue;
            };
            match &self.circuit.nets[i].cell {
                Cell::Dff { d, enable, clear, .. } => {
                    let cell =
                        Cell::Dff { d: d.clone(), init: values[0], enable: enable.clone(), clear: clear.clone() };
                    builder.circuit.nets[i].cell = cell;
                }
                Cell::Delay { d, .. } => spell_out_delay(&mut builder, &self, i, d, &values),
                _ => {}
            }
        }
        Self::new(builder.circuit, &mut Notes::new())
    }

    /// The note for a register that feeds itself, starts at zero, and stays there whatever the inputs do.
    pub fn stuck_at_zero(&self) -> Option<Diagnostic> {
        let starts_at_zero = |register: &&Signal| {
            register.len() > 1 && register.wires.iter().all(|&wire| self.flop(wire).is_some_and(|flop| !flop.init))
        };
        let stuck =
            self.registers.iter().filter(starts_at_zero).take(REGISTERS_TRIED).find(|it| self.keeps_zero(it))?;
        let seed: Vec<Symbol> = (0..stuck.len().min(64)).map(|i| Symbol::from(i == 0)).collect();
        let seed = if seed.len() == stuck.len() { self.circuit.notation().stages(&seed) } else { "0x1".into() };
        let name = &stuck.name;
        let note = format!("{} starts at zero, and its feedback can never take it out of zero", quoted(name));
        Some(Diagnostic::note(note).help(format!("give it a starting state, as in --start {name}={seed}")))
    }

    /// Evaluates the gates with the register at zero and all else unknown.
    fn keeps_zero(&self, register: &Signal) -> bool {
        let mut known: Vec<Option<bool>> = vec![None; self.wire_count()];
        let mut reads_register = vec![false; self.wire_count()];
        for wire in &register.wires {
            known[wire.index()] = Some(false);
            reads_register[wire.index()] = true;
        }
        for gate in self.gates() {
            let mut inputs = gate.inputs.iter().map(|wire| known[wire.index()]);
            let value = match gate.op {
                Op::And | Op::Or => {
                    let deciding = gate.op == Op::Or;
                    let is_decided = inputs.clone().any(|input| input == Some(deciding));
                    if is_decided { Some(deciding) } else { inputs.all(|input| input.is_some()).then_some(!deciding) }
                }
                Op::Xor => inputs.try_fold(false, |sum, input| Some(sum ^ input?)),
                Op::Mux => match [0, 1, 2].map(|i| known[gate.inputs[i].index()]) {
                    [Some(select), on, off] => {
                        if select {
                            on
                        } else {
                            off
                        }
                    }
                    [None, on, off] => on.filter(|_| on == off),
                },
            };
            known[gate.output.index()] = value.map(|value| value ^ gate.inverted);
            reads_register[gate.output.index()] = gate.inputs.iter().any(|wire| reads_register[wire.index()]);
        }
        let mut loaded = register.wires.iter().filter_map(|&wire| self.flop(wire)).map(|flop| flop.d.index());
        loaded.all(|d| known[d] == Some(false) && reads_register[d])
    }
}

/// A `Delay` has no starting value, so the `i`th net becomes a row of flip-flops.
fn spell_out_delay(builder: &mut Builder, netlist: &Netlist, i: usize, d: &str, values: &[Symbol]) {
    let name = &netlist.circuit.nets[i].name;
    let stage = |d: &str, init| Cell::Dff { d: d.into(), init, enable: None, clear: None };
    let mut members: Vec<String> = Vec::new();
    for (number, &init) in values[..values.len() - 1].iter().enumerate() {
        let fresh = builder.fresh(&format!("{name}_{number}"));
        members.push(builder.net(fresh, stage(members.last().map_or(d, String::as_str), init)));
    }
    builder.circuit.nets[i].cell = stage(members.last().map_or(d, String::as_str), values[values.len() - 1]);
    if builder.circuit.registers.is_empty() {
        netlist.registers.iter().for_each(|register| builder.register(&register.name, vec![register.name.clone()]));
    }
    for register in &mut builder.circuit.registers {
        if let Some(at) = register.members.iter().position(|member| member == name) {
            register.members.splice(at..at, members.iter().cloned());
        }
    }
}
