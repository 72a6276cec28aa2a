//! Writes only the gates of the ISCAS files, with two-input XORs, so that every tool reads them.

use super::is_name_char;
use crate::diagnostic::{Notes, Result};
use crate::formats::bits::{self, WireNames};
use crate::netlist::{Flop, Gate, Netlist, Op, Wire};

struct Writer {
    text: String,
    names: WireNames,
    /// A wire that no gate drives, to make constants from.
    any_source: Option<Wire>,
}

pub(in crate::formats) fn write(netlist: &Netlist, notes: &mut Notes) -> Result<String> {
    let names = WireNames::new(netlist, is_name_char, notes);
    let mut text: String = bits::heading(netlist).iter().map(|line| format!("# {line}\n")).collect();
    for (word, ports) in [("INPUT", &netlist.inputs), ("OUTPUT", &netlist.outputs)] {
        text.push('\n');
        text.extend(ports.iter().flat_map(|port| &port.wires).map(|&wire| format!("{word}({})\n", names.of(wire))));
    }
    let any_source = (netlist.input_count() + netlist.flops().len() > 0).then_some(Wire(0));
    let mut writer = Writer { text: text + "\n", names, any_source };
    netlist.flops().iter().for_each(|flop| writer.flop(flop));
    writer.text.push('\n');
    netlist.gates().for_each(|gate| writer.gate(gate));
    Ok(writer.text)
}

impl Writer {
    fn line(&mut self, output: &str, kind: &str, inputs: &[impl AsRef<str>]) {
        let inputs: Vec<&str> = inputs.iter().map(AsRef::as_ref).collect();
        self.text.extend([output, " = ", kind, "(", &inputs.join(", "), ")\n"]);
    }

    /// Adds a gate on the way to `output`.
    fn step(&mut self, output: &str, kind: &str, inputs: &[&str]) -> String {
        let name = self.names.fresh(&format!("{output}_{}", kind.to_lowercase()));
        self.line(&name, kind, inputs);
        name
    }

    fn flop(&mut self, flop: &Flop) {
        let (q, d) = (self.names.of(flop.q).to_string(), self.names.of(flop.d).to_string());
        if !flop.init {
            return self.line(&q, "DFF", &[d]);
        }
        self.text += &format!("# {q} starts at 1, so its complement is stored.\n");
        let complement = self.step(&q, "NOT", &[&d]);
        let stored = self.step(&q, "DFF", &[&complement]);
        self.line(&q, "NOT", &[stored]);
    }

    fn gate(&mut self, gate: Gate<'_>) {
        let output = self.names.of(gate.output).to_string();
        let inputs: Vec<String> = gate.inputs.iter().map(|&wire| self.names.of(wire).into()).collect();
        let either = |plain, inverted| if gate.inverted { inverted } else { plain };
        match (gate.op, &inputs[..]) {
            (op, []) => self.constant(&output, (op == Op::And) != gate.inverted),
            (_, [a]) => self.line(&output, either("BUFF", "NOT"), &[a]),
            (Op::And, _) => self.line(&output, either("AND", "NAND"), &inputs),
            (Op::Or, _) => self.line(&output, either("OR", "NOR"), &inputs),
            (Op::Xor, [first, middle @ .., last]) => {
                let sum = middle.iter().fold(first.clone(), |sum, term| self.step(&output, "XOR", &[&sum, term]));
                self.line(&output, either("XOR", "XNOR"), &[&sum, last]);
            }
            (Op::Mux, _) => {
                let low = self.step(&output, "NOT", &[&inputs[0]]);
                let on = self.step(&output, "AND", &[&inputs[0], &inputs[1]]);
                let off = self.step(&output, "AND", &[&low, &inputs[2]]);
                self.line(&output, either("OR", "NOR"), &[on, off]);
            }
        }
    }

    fn constant(&mut self, output: &str, value: bool) {
        let Some(any) = self.any_source.map(|wire| self.names.of(wire).to_string()) else {
            return self.text += &format!("{output} = {}\n", if value { "vdd" } else { "gnd" });
        };
        let complement = self.step(output, "NOT", &[&any]);
        self.line(output, if value { "OR" } else { "AND" }, &[any, complement]);
    }
}
