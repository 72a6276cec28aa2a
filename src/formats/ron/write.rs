//! A circuit as RON that a person would be glad to edit.

use super::FORMAT;
use crate::algebra::{Order, Poly};
use crate::circuit::{Cell, Circuit, Group, Phase};

pub(crate) fn write(circuit: &Circuit) -> String {
    let mut lines: Vec<String> = circuit.about.iter().flat_map(|text| comment("", text)).collect();
    lines.extend(["Circuit(".into(), format!("    format: {FORMAT},"), format!("    name: {:?},", circuit.name)]);
    if circuit.order == Order::HighFirst {
        lines.push("    order: HighFirst,".into());
    }
    if !circuit.field.is_binary() {
        let modulus = circuit.field.modulus().map(|bits| format!(", modulus: \"{}\"", Poly::binary(bits.into())));
        lines.push(format!("    field: GF(order: {}{}),", circuit.field.order(), modulus.unwrap_or_default()));
    }
    lines.push(format!("    inputs: {:?},", circuit.inputs));
    if !circuit.controls.is_empty() {
        lines.push(format!("    controls: {:?},", circuit.controls));
    }
    lines.extend([format!("    outputs: {:?},", circuit.outputs), "    nets: {".into()]);
    for net in &circuit.nets {
        lines.extend(net.comment.iter().flat_map(|text| comment("        ", text)));
        lines.push(format!("        {:?}: {},", net.name, cell(&net.cell)));
    }
    lines.push("    },".into());
    lines.extend(groups("registers", &circuit.registers));
    lines.extend(groups("buses", &circuit.buses));
    if !circuit.schedule.is_empty() {
        lines.push("    schedule: [".into());
        lines.extend(circuit.schedule.iter().map(phase));
        lines.push("    ],".into());
    }
    lines.push(")\n".into());
    lines.join("\n")
}

fn comment<'a>(indent: &'a str, text: &'a str) -> impl Iterator<Item = String> + 'a {
    text.split(['\n', '\r', '\u{2028}', '\u{2029}']).map(move |line| format!("{indent}// {line}").trim_end().into())
}

// Rust's debug form of a string is RON's, escapes included.
fn cell(cell: &Cell) -> String {
    let tuple = |inputs: &[String]| inputs.iter().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ");
    match cell {
        Cell::Logic(kind, inputs) => format!("{}({})", kind.name(), tuple(inputs)),
        Cell::Not(a) => format!("Not({a:?})"),
        Cell::Buf(a) => format!("Buf({a:?})"),
        Cell::Const(value) => format!("Const({value})"),
        Cell::Mux { select, on, off } => format!("Mux(select: {select:?}, on: {on:?}, off: {off:?})"),
        Cell::Dff { d, init, enable, clear } => {
            let init = if *init == 0 { String::new() } else { format!(", init: {init}") };
            let pin = |field: &str, net: &Option<String>| {
                net.as_ref().map(|net| format!(", {field}: {net:?}")).unwrap_or_default()
            };
            format!("Dff(d: {d:?}{init}{}{})", pin("enable", enable), pin("clear", clear))
        }
        Cell::Delay { d, stages } => format!("Delay(d: {d:?}, stages: {stages})"),
        Cell::Add(inputs) => format!("Add({})", tuple(inputs)),
        Cell::Neg(a) => format!("Neg({a:?})"),
        Cell::Scale { of, by } => format!("Scale(of: {of:?}, by: {by})"),
        Cell::Gate { pass, when } => format!("Gate(pass: {pass:?}, when: {when:?})"),
        Cell::Mul(a, b) => format!("Mul({a:?}, {b:?})"),
        Cell::IsZero(a) => format!("IsZero({a:?})"),
    }
}

fn groups(field: &str, groups: &[Group]) -> Option<String> {
    let entries: Vec<String> = groups.iter().map(|group| format!("{:?}: {:?}", group.name, group.members)).collect();
    match &entries[..] {
        [] => None,
        [only] => Some(format!("    {field}: {{{only}}},")),
        _ => Some(format!("    {field}: {{\n        {},\n    }},", entries.join(",\n        "))),
    }
}

fn phase(phase: &Phase) -> String {
    let lists = [
        ("on", &phase.on),
        ("first", &phase.first),
        ("last", &phase.last),
        ("reads", &phase.reads),
        ("writes", &phase.writes),
    ];
    let given: String = lists
        .iter()
        .filter(|(_, names)| !names.is_empty())
        .map(|(field, names)| format!(", {field}: {names:?}"))
        .collect();
    format!("        Phase(name: {:?}, shifts: {}{given}),", phase.name, phase.shifts)
}
