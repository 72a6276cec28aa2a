//! Writes one model, whose latches take the global clock.

use crate::diagnostic::{Notes, Result};
use crate::formats::bits::{self, WireNames};
use crate::netlist::{Gate, Netlist, Op};

pub(in crate::formats) fn write(netlist: &Netlist, notes: &mut Notes) -> Result<String> {
    let mut names = WireNames::new(netlist, |c| !c.is_whitespace() && !c.is_control() && !"#=\\".contains(c), notes);
    let mut text: String = bits::heading(netlist).iter().map(|line| format!("# {line}\n")).collect();
    text += &format!(".model {}\n", bits::short_name(netlist));
    for (command, ports) in [(".inputs", &netlist.inputs), (".outputs", &netlist.outputs)] {
        let wires: Vec<&str> = ports.iter().flat_map(|port| &port.wires).map(|&wire| names.of(wire)).collect();
        text.extend(wires.chunks(12).map(|line| format!("{command} {}\n", line.join(" "))));
    }
    for flop in netlist.flops() {
        text += &format!(".latch {} {} {}\n", names.of(flop.d), names.of(flop.q), u8::from(flop.init));
    }
    netlist.gates().for_each(|gate| table(gate, &mut names, &mut text));
    Ok(text + ".end\n")
}

fn table(gate: Gate<'_>, names: &mut WireNames, text: &mut String) {
    let mut write = |nets: &[String], rows: &[&str], value: bool| {
        *text += &format!(".names {}\n", nets.join(" "));
        text.extend(rows.iter().map(|row| format!("{row} {}\n", u8::from(value)).trim_start().to_string()));
    };
    let mut nets: Vec<String> = gate.inputs.iter().chain([&gate.output]).map(|&wire| names.of(wire).into()).collect();
    let count = gate.inputs.len();
    match gate.op {
        op if count == 0 => write(&nets, if (op == Op::And) != gate.inverted { &[""] } else { &[] }, true),
        _ if count == 1 => write(&nets, &[if gate.inverted { "0" } else { "1" }], true),
        Op::And => write(&nets, &[&"1".repeat(count)], !gate.inverted),
        Op::Or => write(&nets, &[&"0".repeat(count)], gate.inverted),
        Op::Mux => write(&nets, &["11-", "0-1"], !gate.inverted),
        // The table of a wide XOR doubles with each input.
        Op::Xor => {
            for i in 1..count - 1 {
                let sum = names.fresh(&format!("{}_xor", nets[count]));
                write(&[nets[i - 1].clone(), std::mem::replace(&mut nets[i], sum.clone()), sum], &["01", "10"], true);
            }
            write(&nets[count - 2..], if gate.inverted { &["00", "11"] } else { &["01", "10"] }, true);
        }
    }
}
