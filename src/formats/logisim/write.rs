//! Writes a Logisim 2.7.1 file: pins on the left, then the registers above the gates, wired by tunnels.

use std::fmt::Display;

use foldhash::HashSet;

use crate::diagnostic::{Limit, Notes, Result};
use crate::formats::bits::{self, WireNames};
use crate::formats::drawn::xml::MARKUP;
use crate::netlist::{Flop, Gate, Netlist, Op, Signal, Wire};

const SIZE: Limit = Limit {
    name: "Logisim export size",
    most: MARKUP.most / 50,
    fix: "the limit counts the wires and the inputs of gates; write a circuit this large as Verilog",
};

/// The most bits of a bus, and the most inputs of a gate.
const WIDEST: usize = 32;
/// Parts in a row.
const COLUMNS: i32 = 5;

const WIRING: u8 = 0;
const GATES: u8 = 1;
const PLEXERS: u8 = 2;
const MEMORY: u8 = 3;
const BASE: u8 = 4;
const LIBRARIES: [&str; 5] = ["Wiring", "Gates", "Plexers", "Memory", "Base"];

struct Writer {
    text: String,
    names: WireNames,
    /// The room that the longest name takes.
    name_width: i32,
    /// The top of the current row, its height so far, and the number of parts in it.
    top: i32,
    height: i32,
    column: i32,
}

pub(in crate::formats) fn write(netlist: &Netlist, _: &mut Notes) -> Result<String> {
    SIZE.check(netlist.wire_count() + netlist.gates().map(|gate| gate.inputs.len()).sum::<usize>())?;
    // Pins keep their own names, so what tunnels lose is not worth a note.
    let names = WireNames::new(netlist, |c| !c.is_whitespace() && !c.is_control(), &mut Notes::new());
    let longest = (0..netlist.wire_count() as u32).map(|wire| names.of(Wire(wire)).chars().count()).max();
    let name_width = (7 * longest.unwrap_or(0).clamp(4, 40) as i32 + 39) / 10 * 10;
    let mut writer = Writer { text: String::new(), names, name_width, top: 30, height: 0, column: 0 };
    for line in bits::heading(netlist) {
        writer.part(BASE, "Text", (20, writer.top), &[("text", &line), ("halign", &"left")]);
        writer.top += 20;
    }
    let clock = writer.names.fresh("clk");
    writer.ports(netlist, &clock);
    let mut drawn = HashSet::default();
    let rest: Vec<Wire> = netlist.flops().iter().map(|flop| flop.q).collect();
    for register in netlist.registers.iter().filter(|it| it.wires.len() > 1).map(|it| &it.wires).chain([&rest]) {
        writer.end_row();
        let flops = register.iter().filter(|&&q| drawn.insert(q)).filter_map(|&q| netlist.flop(q));
        flops.for_each(|flop| writer.flop(flop, &clock));
    }
    writer.end_row();
    netlist.gates().for_each(|gate| writer.gate(gate));
    let libraries = LIBRARIES.iter().enumerate().map(|(i, name)| format!("  <lib desc=\"#{name}\" name=\"{i}\"/>\n"));
    let tools =
        ["Poke Tool", "Edit Tool", "Text Tool"].map(|name| format!("    <tool lib=\"{BASE}\" name=\"{name}\"/>\n"));
    Ok(format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?>\n<project source=\"2.7.1\" version=\"1.0\">\n{}  \
         <lib desc=\"#Arithmetic\" name=\"5\"/>\n  <lib desc=\"#I/O\" name=\"6\"/>\n  <main name=\"main\"/>\n  \
         <mappings>\n    <tool lib=\"{BASE}\" map=\"Button3\" name=\"Menu Tool\"/>\n  </mappings>\n  \
         <toolbar>\n{}  </toolbar>\n  <circuit name=\"main\">\n{}  </circuit>\n</project>\n",
        libraries.collect::<String>(),
        tools.concat(),
        writer.text
    ))
}

fn escaped(text: &str) -> String {
    let printable = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

impl Writer {
    fn part(&mut self, library: u8, name: &str, (x, y): (i32, i32), settings: &[(&str, &dyn Display)]) {
        self.text += &format!("    <comp lib=\"{library}\" loc=\"({x},{y})\" name=\"{name}\">\n");
        for (name, value) in settings {
            self.text += &format!("      <a name=\"{name}\" val=\"{}\"/>\n", escaped(&value.to_string()));
        }
        self.text += "    </comp>\n";
    }

    /// It faces the port that it is on.
    fn tunnel(&mut self, at: (i32, i32), facing: &str, name: &str) {
        self.part(WIRING, "Tunnel", at, &[("facing", &facing), ("label", &name)]);
    }

    fn wire(&mut self, from: (i32, i32), to: (i32, i32)) {
        self.text += &format!("    <wire from=\"({},{})\" to=\"({},{})\"/>\n", from.0, from.1, to.0, to.1);
    }

    fn end_row(&mut self) {
        (self.top, self.height, self.column) = (self.top + self.height, 0, 0);
    }

    /// Room for a part of this height, and the point for its output.
    fn slot(&mut self, height: i32) -> (i32, i32) {
        if self.column == COLUMNS {
            self.end_row();
        }
        (self.column, self.height) = (self.column + 1, self.height.max(height + 40));
        (self.column * (2 * self.name_width + 80) - self.name_width, self.top + 20 + height / 20 * 10)
    }

    /// Inputs in one column and outputs in another, each from top to bottom in the order declared.
    fn ports(&mut self, netlist: &Netlist, clock: &str) {
        let (left, right) = (self.name_width + 100, 3 * self.name_width + 240);
        let mut bottoms = [self.top + 20; 2];
        for (side, ports) in [&netlist.inputs, &netlist.outputs].into_iter().enumerate() {
            for (name, wires) in ports.iter().flat_map(pins) {
                bottoms[side] = self.pin(&name, wires, ([left, right][side], bottoms[side]), side == 1);
            }
        }
        if !netlist.flops().is_empty() {
            self.part(WIRING, "Clock", (left, bottoms[0]), &[("label", &clock)]);
            self.tunnel((left, bottoms[0]), "west", clock);
            bottoms[0] += 40;
        }
        self.top = bottoms[0].max(bottoms[1]);
    }

    /// Gives the height at which the next pin may stand.
    fn pin(&mut self, name: &str, wires: &[Wire], (x, y): (i32, i32), is_output: bool) -> i32 {
        let (facing, inward, sign) = if is_output { ("west", "east", -1) } else { ("east", "west", 1) };
        let width = wires.len();
        let y = y + (width as i32 - 1) / 8 * 10;
        let kind: (&str, &dyn Display) = if is_output { ("output", &true) } else { ("tristate", &false) };
        self.part(
            WIRING,
            "Pin",
            (x, y),
            &[("facing", &facing), kind, ("width", &width), ("label", &name), ("labelloc", &inward)],
        );
        let names: Vec<String> = wires.iter().map(|&wire| self.names.of(wire).into()).collect();
        if let [only] = &names[..] {
            self.tunnel((x, y), inward, only);
            return y + 40;
        }
        // A splitter's ends are closer than tunnels are tall, so each bit has a splitter of its own.
        for (i, bit_name) in names.iter().enumerate() {
            let at = (x + 10 * sign, y + 20 * i as i32);
            self.wire(if i == 0 { (x, y) } else { (at.0, at.1 - 20) }, at);
            let bits: Vec<String> = (0..width).map(|bit| format!("bit{bit}")).collect();
            let mut settings: Vec<(&str, &dyn Display)> =
                vec![("facing", &facing), ("fanout", &1), ("incoming", &width), ("appear", &"center")];
            settings.extend(
                bits.iter()
                    .enumerate()
                    .map(|(bit, key)| (&key[..], if bit == i { &"0" } else { &"none" } as &dyn Display)),
            );
            self.part(WIRING, "Splitter", at, &settings);
            self.tunnel((at.0 + 20 * sign, at.1), inward, bit_name);
        }
        y + 20 * width as i32 + 20
    }

    /// Logisim starts every flip-flop at 0, so one that starts at 1 stores its complement.
    fn flop(&mut self, flop: &Flop, clock: &str) {
        let (q, d) = (self.names.of(flop.q).to_string(), self.names.of(flop.d).to_string());
        let (x, y) = self.slot(40);
        let label = if flop.init { self.names.fresh(&format!("not_{q}")) } else { q.clone() };
        self.part(MEMORY, "D Flip-Flop", (x, y), &[("label", &label)]);
        self.tunnel((x - 40, y), "east", clock);
        if flop.init {
            self.part(GATES, "NOT Gate", (x - 40, y + 20), &[("size", &20)]);
        }
        let step = 20 * i32::from(flop.init);
        self.tunnel((x - 40 - step, y + 20), "east", &d);
        self.tunnel((x, y + step), "west", &q);
    }

    fn gate(&mut self, gate: Gate<'_>) {
        let output = self.names.of(gate.output).to_string();
        let mut inputs: Vec<String> = gate.inputs.iter().map(|&wire| self.names.of(wire).into()).collect();
        while inputs.len() > WIDEST {
            let partial = self.names.fresh(&output);
            let taken = inputs.split_off(inputs.len() - WIDEST);
            self.symbol(gate.op, false, &taken, &partial);
            inputs.push(partial);
        }
        if gate.op == Op::Mux && gate.inverted {
            let chosen = self.names.fresh(&output);
            self.symbol(Op::Mux, false, &inputs, &chosen);
            return self.symbol(Op::And, true, &[chosen], &output);
        }
        self.symbol(gate.op, gate.inverted, &inputs, &output);
    }

    fn symbol(&mut self, op: Op, inverted: bool, inputs: &[String], output: &str) {
        let count = inputs.len() as i32;
        let (x, y) = self.slot(if op == Op::Mux { 70 } else { 20 * count.max(2) });
        self.tunnel((x, y), "west", output);
        match (op, inputs) {
            (_, []) => {
                let value = format!("0x{}", u8::from((op == Op::And) != inverted));
                self.part(WIRING, "Constant", (x, y), &[("value", &value)]);
            }
            (_, [a]) => {
                self.part(GATES, if inverted { "NOT Gate" } else { "Buffer" }, (x, y), &[]);
                self.tunnel((x - if inverted { 30 } else { 20 }, y), "east", a);
            }
            (Op::Mux, _) => {
                self.part(PLEXERS, "Multiplexer", (x, y), &[("enable", &false)]);
                self.tunnel((x - 30, y - 10), "east", &inputs[2]);
                self.tunnel((x - 30, y + 10), "east", &inputs[1]);
                self.tunnel((x - 20, y + 20), "north", &inputs[0]);
            }
            _ => {
                let names = match op {
                    Op::And => ["AND Gate", "NAND Gate"],
                    Op::Or => ["OR Gate", "NOR Gate"],
                    _ => ["XOR Gate", "XNOR Gate"],
                };
                // Past three inputs, every other one is left open to make room for the tunnels.
                let spread = if (4..=WIDEST as i32 / 2).contains(&count) { 2 * count - 1 } else { count };
                let size = if count == 2 { 30 } else { 50 };
                let settings: [(&str, &dyn Display); 3] = [("size", &size), ("inputs", &spread), ("xor", &"odd")];
                self.part(GATES, names[usize::from(inverted)], (x, y), &settings[..2 + usize::from(op == Op::Xor)]);
                let back = x - size - 10 * (i32::from(inverted) + i32::from(op == Op::Xor));
                for (i, input) in (0..).zip(inputs) {
                    let dense = 10 * (i - count / 2 + i32::from(count % 2 == 0 && i >= count / 2));
                    self.tunnel(
                        (back, y + if count > WIDEST as i32 / 2 { dense } else { 20 * i - 10 * (count - 1) }),
                        "east",
                        input,
                    );
                }
            }
        }
    }
}

/// A port as one pin or, if it is wider than Logisim allows, as a pin for each bit.
fn pins(port: &Signal) -> Vec<(String, &[Wire])> {
    if port.wires.len() <= WIDEST {
        return vec![(port.name.clone(), &port.wires)];
    }
    port.wires.chunks(1).enumerate().map(|(i, wire)| (format!("{}[{i}]", port.name), wire)).collect()
}
