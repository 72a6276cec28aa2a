//! An encoder's state diagram as a plain graph, for Graphviz.

use super::dot::label;
use crate::schematic::trellis::{Branch, Machine};

pub(crate) fn state_graph(title: &str, machine: &Machine) -> String {
    let mut out = format!("digraph states {{\n  label=\"{}\";\n  rankdir=LR;\n  node [shape=circle];\n", label(title));
    for state in 0..machine.states() {
        out += &format!("  s{state} [label=\"{}\"];\n", machine.label(state).replace(' ', "\\n"));
    }
    for branch in &machine.branches {
        let Branch { from, digit, to, sent, .. } = branch;
        let taken = machine.taken(branch);
        let style = if *digit == 0 { "solid" } else { "dashed" };
        out += &format!("  s{from} -> s{to} [label=\"{taken}/{sent}\", style={style}];\n");
    }
    out + "}\n"
}
