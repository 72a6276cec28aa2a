//! A netlist as an HDL would have it: vectors, one assignment for each named net, and each register's loads.

use super::names::Names;
use super::{Language, digits};
use crate::circuit::Cell;
use crate::diagnostic::{Diagnostic, Notes, quoted};
use crate::formats::bits;
use crate::netlist::{Flop, Gate, Netlist, Op, Signal, Wire};

#[derive(Default)]
pub(in crate::formats::hdl) struct Module {
    pub name: String,
    pub testbench_name: String,
    pub heading: Vec<String>,
    /// `None` without flip-flops.
    pub clock: Option<String>,
    pub inputs: Vec<Vector>,
    pub outputs: Vec<Vector>,
    /// Each with its initial digits, the highest first.
    pub registers: Vec<(Vector, String)>,
    pub wires: Vec<Vector>,
    /// Each has the lines of its comment, its target and its value.
    pub assignments: Vec<(Vec<String>, String, String)>,
    pub rows: Vec<Row>,
}

#[derive(Clone)]
pub(in crate::formats::hdl) struct Vector {
    pub name: String,
    /// Lowest first.
    pub wires: Vec<Wire>,
}

/// Neighbouring flip-flops of a register that share their clear and their enable.
pub(in crate::formats::hdl) struct Row {
    pub target: String,
    pub width: usize,
    pub clear: Option<String>,
    pub enable: Option<String>,
    /// Each target with its value.
    pub loads: Vec<(String, String)>,
}

struct Builder<'a> {
    language: &'a Language,
    netlist: &'a Netlist,
    names: Names,
    module: Module,
    /// The vector, as an index of `vectors`, and the position that hold each wire.
    homes: Vec<Option<(usize, usize)>>,
    vectors: Vec<Vector>,
}

/// A flip-flop's pins, as its author gave them.
#[derive(Clone, Copy)]
struct Pins {
    q: Wire,
    d: Wire,
    clear: Option<Wire>,
    enable: Option<Wire>,
}

impl Pins {
    /// Undoes the gates that lowering put in front of the flip-flop.
    fn of(netlist: &Netlist, flop: &Flop) -> Self {
        let mut pins = Self { q: flop.q, d: flop.d, clear: None, enable: None };
        if let Some(Cell::Dff { enable, clear, .. }) = netlist.cell(netlist.source(flop.q)) {
            [pins.clear, pins.enable] = [clear, enable].map(|net| net.map(|net| netlist.bits(net)[0]));
        }
        for (pin, data) in [(pins.clear, 0), (pins.enable, 1)] {
            pins.d = pin.and_then(|_| netlist.gate(pins.d)).map_or(pins.d, |gate| gate.inputs[data]);
        }
        pins
    }
}

impl Module {
    pub fn new(language: &Language, netlist: &Netlist, name: &str, notes: &mut Notes) -> Self {
        let module = Self { heading: bits::heading(netlist), ..Self::default() };
        let homes = vec![None; netlist.wire_count()];
        let mut builder =
            Builder { language, netlist, names: Names::new(language), module, homes, vectors: Vec::new() };
        builder.module.clock = Some(builder.names.fresh("clk", "in")).filter(|_| !netlist.flops().is_empty());
        builder.ports(notes);
        builder.module.name = builder.names.fresh(name, "top");
        builder.module.testbench_name = builder.names.fresh(&format!("{}_tb", builder.module.name), "top");
        let pins: Vec<Pins> = netlist.flops().iter().map(|flop| Pins::of(netlist, flop)).collect();
        builder.registers();
        builder.gates(&pins);
        builder.rows(&pins);
        builder.module
    }
}

impl Builder<'_> {
    /// Makes a vector the home of its wires.
    fn settle(&mut self, vector: &Vector) {
        for (position, wire) in vector.wires.iter().enumerate() {
            self.homes[wire.index()].get_or_insert((self.vectors.len(), position));
        }
        self.vectors.push(vector.clone());
    }

    fn is_homeless(&self, wire: Wire) -> bool {
        self.homes[wire.index()].is_none()
    }

    fn part(&self, vector: &Vector, highest: usize, lowest: usize) -> String {
        if highest - lowest + 1 == vector.wires.len() {
            vector.name.clone()
        } else {
            (self.language.slice)(&vector.name, highest, lowest)
        }
    }

    /// `count` wires of one vector, from `first` up.
    fn run(&self, first: Wire, count: usize) -> String {
        let home = self.homes[first.index()];
        home.map(|(vector, position)| self.part(&self.vectors[vector], position + count - 1, position))
            .unwrap_or_default()
    }

    fn ports(&mut self, notes: &mut Notes) {
        let (netlist, mut renamed) = (self.netlist, Vec::new());
        // A module with no outputs would be synthesised to nothing.
        let shown =
            if netlist.outputs.is_empty() { netlist.registers.get(..1).unwrap_or_default() } else { &netlist.outputs };
        if let Some(register) = shown.first().filter(|_| netlist.outputs.is_empty()) {
            notes.push(Diagnostic::note(format!(
                "the circuit has no outputs, so the register {} becomes one",
                quoted(&register.name)
            )));
        }
        let mut port = |signal: &Signal, role: &str| {
            let name = self.names.fresh(&signal.name, role);
            renamed.extend((name != signal.name).then(|| format!("{} is {}", quoted(&signal.name), quoted(&name))));
            Vector { name, wires: signal.wires.clone() }
        };
        self.module.inputs = netlist.inputs.iter().map(|input| port(input, "in")).collect();
        self.module.outputs = shown.iter().map(|output| port(output, "out")).collect();
        notes.extend(bits::renamed_ports(&renamed));
        self.module.inputs.clone().iter().for_each(|input| self.settle(input));
    }

    fn registers(&mut self) {
        let netlist = self.netlist;
        let declared = netlist.registers.iter().map(|register| (register.name.as_str(), register.wires.clone()));
        let others = netlist.nets().map(|net| (netlist.name(net), netlist.stages(net).collect()));
        for (name, mut wires) in declared.chain(others) {
            let mut seen = foldhash::HashSet::default();
            wires.retain(|&wire: &Wire| self.is_homeless(wire) && seen.insert(wire));
            if !wires.is_empty() {
                let init = digits(wires.iter().map(|&wire| netlist.flop(wire).is_some_and(|flop| flop.init)));
                let register = Vector { name: self.names.fresh(name, "reg"), wires };
                self.settle(&register);
                self.module.registers.push((register, init));
            }
        }
    }

    fn gates(&mut self, pins: &[Pins]) {
        let netlist = self.netlist;
        let mut is_read = vec![false; netlist.wire_count()];
        pins.iter()
            .flat_map(|pins| [Some(pins.d), pins.clear, pins.enable])
            .flatten()
            .for_each(|wire| is_read[wire.index()] = true);
        let mut is_needed = vec![false; netlist.wire_count()];
        netlist.nets().flat_map(|net| netlist.bits(net)).for_each(|wire| is_needed[wire.index()] = true);
        for gate in netlist.gates().rev() {
            is_needed[gate.output.index()] |= is_read[gate.output.index()];
            gate.inputs.iter().for_each(|input| is_read[input.index()] |= is_needed[gate.output.index()]);
        }
        for output in self.module.outputs.clone() {
            let may_live_there =
                |&wire: &Wire| self.is_homeless(wire) && (self.language.reads_outputs || !is_read[wire.index()]);
            if output.wires.iter().all(may_live_there) {
                self.settle(&output);
            }
        }
        let mut gates: Vec<Gate> = netlist.gates().filter(|gate| is_needed[gate.output.index()]).collect();
        gates.sort_by_key(|gate| netlist.source(gate.output));
        let named = netlist.nets().map(|net| (net, netlist.bits(net), "net"));
        let inner = gates.iter().map(|gate| (netlist.source(gate.output), std::slice::from_ref(&gate.output), "part"));
        for (net, wires, role) in named.chain(inner) {
            if wires.iter().all(|&wire| self.is_homeless(wire)) {
                let vector = Vector { name: self.names.fresh(netlist.name(net), role), wires: wires.to_vec() };
                self.settle(&vector);
                self.module.wires.push(vector);
            }
        }
        for net in gates.chunk_by(|a, b| netlist.source(a.output) == netlist.source(b.output)) {
            let written = netlist.definition(netlist.source(net[0].output)).and_then(|net| net.comment.as_deref());
            let mut comment: Vec<String> = written.into_iter().flat_map(bits::comment_lines).collect();
            for gate in net {
                self.module.assignments.push((
                    std::mem::take(&mut comment),
                    self.run(gate.output, 1),
                    self.value(gate),
                ));
            }
        }
        let mut copies = Vec::new();
        for vector in self.module.wires.iter().chain(&self.module.outputs) {
            let mut lowest = 0;
            for run in vector.wires.chunk_by(|&a, &b| self.follows(a, b)) {
                let (target, value) = (self.part(vector, lowest + run.len() - 1, lowest), self.run(run[0], run.len()));
                copies.extend((target != value).then(|| (Vec::new(), target, value)));
                lowest += run.len();
            }
        }
        self.module.assignments.extend(copies);
    }

    /// Whether `b` is next to `a` in one vector.
    fn follows(&self, a: Wire, b: Wire) -> bool {
        self.homes[a.index()].map(|(vector, position)| (vector, position + 1)) == self.homes[b.index()]
    }

    fn value(&self, gate: &Gate<'_>) -> String {
        let Language { constants, not, operators, mux, .. } = self.language;
        let inputs: Vec<String> = gate.inputs.iter().map(|&input| self.run(input, 1)).collect();
        let inverted = |value: &str| if gate.inverted { format!("{not}{value}") } else { value.into() };
        match (gate.op, &inputs[..]) {
            (op, []) => constants[usize::from((op == Op::And) != gate.inverted)].into(),
            (_, [only]) => inverted(only),
            (Op::Mux, _) => mux(&inputs[0], &inverted(&inputs[1]), &inverted(&inputs[2])),
            (op, _) if gate.inverted => format!("{not}({})", inputs.join(operators[op as usize])),
            (op, _) => inputs.join(operators[op as usize]),
        }
    }

    fn rows(&mut self, pins: &[Pins]) {
        let mut rows = Vec::new();
        for (register, _) in &self.module.registers {
            let stages: Vec<Pins> =
                register.wires.iter().map(|wire| pins[wire.index() - self.netlist.input_count()]).collect();
            for row in stages.chunk_by(|a, b| (a.clear, a.enable) == (b.clear, b.enable)) {
                let load = |run: &[Pins]| (self.run(run[0].q, run.len()), self.run(run[0].d, run.len()));
                let [clear, enable] = [row[0].clear, row[0].enable].map(|pin| pin.map(|pin| self.run(pin, 1)));
                let loads = row.chunk_by(|a, b| self.follows(a.d, b.d)).map(load).collect();
                rows.push(Row { target: self.run(row[0].q, row.len()), width: row.len(), clear, enable, loads });
            }
        }
        self.module.rows = rows;
    }
}
