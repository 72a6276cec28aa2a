//! A netlist's plain graph, for Graphviz: a node for each net, and an edge for each input of each cell.

use crate::circuit::Cell;
use crate::netlist::{NetId, Netlist};
use crate::report::escape;

/// Graphviz refuses a string of more than 16,384 bytes.
const LONGEST_LABEL: usize = 1000;

pub(crate) fn dot(netlist: &Netlist) -> String {
    let circuit = netlist.circuit();
    let mut out = format!("digraph circuit {{\n  label=\"{}\";\n  rankdir=LR;\n", label(&circuit.name));
    for net in netlist.nets() {
        let (name, id) = (label(netlist.name(net)), net.0);
        let Some(cell) = netlist.cell(net) else {
            out += &format!("  n{id} [label=\"{name}\", shape=plaintext];\n");
            continue;
        };
        let shape = if cell.is_storage() { "box" } else { "ellipse" };
        out += &format!("  n{id} [label=\"{name}\\n{}\", shape={shape}];\n", operation(cell));
        let mut pins = pins(cell).into_iter();
        for from in cell.inputs() {
            let pin = pins.next().filter(|pin| !pin.is_empty());
            let pin = pin.map_or_else(String::new, |pin| format!(" [label=\"{pin}\"]"));
            out += &format!("  n{} -> n{id}{pin};\n", from.0);
        }
    }
    for (i, net) in netlist.outputs.iter().flat_map(|output| &output.nets).enumerate() {
        let name = label(netlist.name(*net));
        out += &format!("  out{i} [label=\"{name}\", shape=plaintext];\n  n{} -> out{i};\n", net.0);
    }
    out + "}\n"
}

/// Graphviz expands backslashes and HTML entities, even inside quotes.
pub(super) fn label(raw: &str) -> String {
    let line: String = escape::text(raw).chars().take(LONGEST_LABEL).collect();
    line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

fn operation(cell: &Cell<NetId>) -> String {
    match cell {
        Cell::Logic(kind, _) => kind.name().into(),
        Cell::Not(_) => "Not".into(),
        Cell::Buf(_) => "Buf".into(),
        Cell::Const(value) => format!("Const {value}"),
        Cell::Mux { .. } => "Mux".into(),
        Cell::Dff { init: 0, .. } => "Dff".into(),
        Cell::Dff { init, .. } => format!("Dff, init {init}"),
        Cell::Delay { stages, .. } => format!("Delay {stages}"),
        Cell::Add(_) => "Add".into(),
        Cell::Neg(_) => "Neg".into(),
        Cell::Scale { by, .. } => format!("Scale by {by}"),
        Cell::Gate { .. } => "Gate".into(),
        Cell::Mul(..) => "Mul".into(),
        Cell::IsZero(_) => "IsZero".into(),
    }
}

/// The names of the inputs that differ in meaning, in the order of [`Cell::inputs`].
fn pins(cell: &Cell<NetId>) -> Vec<&'static str> {
    match cell {
        Cell::Mux { .. } => vec!["select", "on", "off"],
        Cell::Dff { enable: None, .. } => vec!["", "clear"],
        Cell::Dff { .. } => vec!["", "enable", "clear"],
        Cell::Gate { .. } => vec!["", "when"],
        _ => Vec::new(),
    }
}
