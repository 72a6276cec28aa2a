//! Supplies the flip-flops that GHDL 2.0 leaves out.
//!
//! Where a process with an asynchronous reset assigns `v(i)`, GHDL writes a loop of multiplexers that the clock's
//! edge steers as if it were a signal. With that signal at 1, they give the register's next value.

use foldhash::{HashMap, HashSet};

use super::line::Line;
use super::mend::untranslated;
use crate::diagnostic::Result;

/// `twin` is the same netlist in VHDL, which says whose edge each one is.
pub(super) fn registered(lines: Vec<Line>, twin: &str) -> Result<Vec<Line>> {
    let is_edge = |line: &Line| line.remark.ends_with("edge");
    if !lines.iter().any(is_edge) {
        return Ok(lines);
    }
    let (mut readers, mut signals) = (HashMap::<&str, Vec<&str>>::default(), HashMap::default());
    let ports = lines.iter().filter(|line| line.words.iter().take(2).any(|word| word == "output"));
    let outputs: HashSet<&str> = ports.filter_map(Line::declaration).map(|port| port.0).collect();
    let mut edges = Vec::new();
    for line in &lines {
        match line.words()[..] {
            ["assign", signal, "=", from, ";"] | [signal, "=", from, ";"] if line.remark.ends_with("signal)") => {
                signals.insert(from, (signal, line));
            }
            ["assign", port, "=", from, ";"] if outputs.contains(port) => {
                _ = signals.entry(from).or_insert((port, line))
            }
            ["assign", net, ..] if is_edge(line) => edges.push((net, line)),
            ["assign", net, "=", ref read @ ..] | [_, ":", net, "<=", ref read @ ..] => {
                read.iter().for_each(|&input| readers.entry(input).or_default().push(net));
            }
            _ => {}
        }
    }
    // For each net that an edge steers, that edge as Verilog writes it.
    let mut steered: HashMap<&str, String> = HashMap::default();
    for (edge, line) in edges.into_iter().filter(|edge| readers.contains_key(edge.0)) {
        let clock =
            twin.split_once(&format!(" {edge} <= '1' when ")).and_then(|(_, after)| after.split(['(', ')']).nth(1));
        let event = format!("{} {}", line.remark, clock.ok_or_else(|| untranslated(line))?);
        let mut stack = vec![edge];
        while let Some(net) = stack.pop() {
            if steered.insert(net, event.clone()).is_none() && !signals.contains_key(net) {
                stack.extend(readers.get(net).into_iter().flatten());
            }
        }
    }
    let stored: HashSet<&str> = steered.keys().copied().filter(|net| signals.contains_key(net)).collect();
    let mut mended = Vec::new();
    for line in &lines {
        let words = line.words();
        let is_steered = |word: &&str| steered.contains_key(word);
        match words[..] {
            ["assign", edge, ..] if is_edge(line) => mended.push(line.with(2, &format!("assign {edge} = 1'b1;"))),
            ["wire", .., net, ";"] if stored.contains(net) => {
                mended.push(line.with(2, &format!("reg {}", words[1..].join(" "))))
            }
            ["assign", net, "=", reset, "?", value, ":", next, ";"]
                if stored.contains(net) && !is_steered(&reset) && !is_steered(&value) =>
            {
                let (signal, definition) = signals[net];
                let also = if value == signal || value == net { String::new() } else { format!(" or posedge {reset}") };
                mended.push(line.with(2, &format!("always @({}{also})", steered[net])));
                mended.push(line.with(4, &format!("if ({reset}) {net} <= {value};")));
                mended.push(line.with(4, &format!("else {net} <= {next};")));
                let start = lines.iter().skip_while(|other| !std::ptr::eq(*other, definition)).nth(2);
                if let Some([_, "<=", start, ";"]) =
                    start.filter(|_| definition.remark == "(isignal)").map(Line::words).as_deref()
                {
                    mended.extend([line.with(2, "initial"), line.with(4, &format!("{net} <= {start};"))]);
                }
            }
            ["assign", net, ..] | [_, ":", net, "<=", ..] if stored.contains(net) => return Err(untranslated(line)),
            // A second asynchronous condition, which must not wait for the edge.
            ["assign", net, "=", select, "?", ..] if is_steered(&net) && !is_steered(&select) => {
                return Err(untranslated(line));
            }
            // The edge may steer only the multiplexers on the way to such a register.
            ["assign", net, ..] if steered.contains_key(net) && !readers.contains_key(net) => {
                return Err(untranslated(line));
            }
            [_, "<=", ref read @ ..] | ["case" | "if" | ".", ref read @ ..]
                if read.iter().any(|word| is_steered(word) && !stored.contains(word)) =>
            {
                return Err(untranslated(line));
            }
            _ => mended.push(line.clone()),
        }
    }
    Ok(mended)
}
