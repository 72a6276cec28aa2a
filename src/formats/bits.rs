//! For formats that know only bits: a name for each wire on the way out, and vectors found again on the way in.

use std::path::Path;

use foldhash::{HashMap, HashSet};

use crate::circuit::{Builder, Circuit, Group};
use crate::diagnostic::{Diagnostic, Notes, Source, count, listed, quoted};
use crate::netlist::{Netlist, Signal, Wire};

/// Readers know an export by this sentence, and spare it a warning, so its words must not change.
pub(super) const STARTS_AT_ZERO: &str = "Every flip-flop starts at 0 unless another value is given.";

/// A distinct name for each wire, in the characters that a format allows.
pub(super) struct WireNames {
    names: Vec<String>,
    taken: Builder,
    is_allowed: fn(char) -> bool,
}

impl WireNames {
    /// Ports choose first, then registers, so that theirs are the names that survive a clash.
    pub fn new(netlist: &Netlist, is_allowed: fn(char) -> bool, notes: &mut Notes) -> Self {
        let mut names =
            Self { names: vec![String::new(); netlist.wire_count()], taken: Builder::default(), is_allowed };
        let mut renamed = Vec::new();
        for port in netlist.inputs.iter().chain(&netlist.outputs) {
            for (wire, wanted) in spelled(port) {
                if *names.offer(wire, &wanted) != wanted {
                    renamed.push(format!("{} is {}", quoted(&wanted), quoted(names.of(wire))));
                }
            }
        }
        notes.extend(renamed_ports(&renamed));
        let nets = netlist.nets().map(|net| netlist.signal(net));
        for signal in netlist.registers.iter().cloned().chain(nets) {
            spelled(&signal).for_each(|(wire, wanted)| _ = names.offer(wire, &wanted));
        }
        for wire in (0..netlist.wire_count() as u32).map(Wire) {
            names.offer(wire, netlist.name(netlist.source(wire)));
        }
        names
    }

    fn offer(&mut self, wire: Wire, wanted: &str) -> &String {
        if self.names[wire.index()].is_empty() {
            self.names[wire.index()] = self.fresh(wanted);
        }
        &self.names[wire.index()]
    }

    pub fn of(&self, wire: Wire) -> &str {
        &self.names[wire.index()]
    }

    /// A name for a wire that the writer adds.
    pub fn fresh(&mut self, hint: &str) -> String {
        let allowed: String = hint.chars().map(|c| if (self.is_allowed)(c) { c } else { '_' }).collect();
        self.taken.fresh(if allowed.is_empty() { "_" } else { &allowed })
    }
}

/// The name of one bit of a word.
pub(super) fn indexed(name: &str, i: usize, width: usize) -> String {
    if width == 1 { name.into() } else { format!("{name}[{i}]") }
}

fn spelled(signal: &Signal) -> impl Iterator<Item = (Wire, String)> {
    signal.wires.iter().enumerate().map(|(i, &wire)| (wire, indexed(&signal.name, i, signal.wires.len())))
}

pub(super) fn renamed_ports(renamed: &[String]) -> Option<Diagnostic> {
    (!renamed.is_empty())
        .then(|| Diagnostic::note(format!("the format does not allow every port's name, so {}", listed(renamed))))
}

/// The comment that opens a written file: what the circuit is, and how to drive it, since only RON has a schedule.
pub(super) fn heading(netlist: &Netlist) -> Vec<String> {
    let circuit = netlist.circuit();
    let mut lines: Vec<String> = [&circuit.name].into_iter().chain(&circuit.about).cloned().collect();
    lines.dedup();
    if !circuit.field.is_binary() {
        lines.push(format!("A symbol of {} takes {} bits, lowest first.", circuit.field, circuit.field.bits()));
    }
    lines.push(STARTS_AT_ZERO.into());
    let phases = netlist.circuit().schedule.iter().map(|phase| {
        let lists = [
            ("set to 1:", &phase.on),
            ("in the first only:", &phase.first),
            ("in the last only:", &phase.last),
            ("digits enter at", &phase.reads),
            ("digits leave at", &phase.writes),
        ];
        let lists = lists
            .iter()
            .filter(|list| !list.1.is_empty())
            .map(|(what, names)| format!("; {what} {}", names.join(", ")));
        format!("{}: {}{}", phase.name, count(phase.shifts, "shift"), lists.collect::<String>())
    });
    lines.extend(phases);
    lines.iter().flat_map(|text| comment_lines(text)).collect()
}

/// Text as lines that stay inside a comment, and that no tool takes for an order such as `synthesis translate_off`.
pub(super) fn comment_lines(text: &str) -> impl Iterator<Item = String> {
    text.lines().map(|line| {
        let line =
            line.replace(|c: char| c.is_control() || c.is_whitespace(), " ").trim_end_matches([' ', '\\']).to_string();
        let first = line.split_whitespace().next().unwrap_or_default().to_lowercase();
        let is_order =
            ["synthesis", "synopsys", "pragma", "verilator", "psl"].iter().any(|word| first.starts_with(word));
        if is_order { format!("({line})") } else { line }
    })
}

/// The circuit's name up to any colon, as one word.
pub(super) fn short_name(netlist: &Netlist) -> String {
    let title = netlist.circuit().name.split(':').next().unwrap_or_default();
    let words: Vec<&str> = title.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if words.is_empty() { "top".into() } else { words.join("_") }
}

/// An empty circuit, named after its file.
pub(super) fn circuit_of(source: &std::sync::Arc<Source>) -> Circuit {
    let name = Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy().into();
    Circuit { name, place: source.whole(), ..Circuit::default() }
}

/// Makes a bus or a register of each run of ports or flip-flops named `a[0]`, `a[1]`, ….
pub(super) fn find_vectors(circuit: &mut Circuit) {
    let is_vector = |group: &Group| group.members.len() > 1;
    let input_buses: Vec<Group> = vectors(circuit.inputs.iter()).into_iter().filter(is_vector).collect();
    let inputs: HashSet<&String> = circuit.inputs.iter().collect();
    let output_buses = vectors(circuit.outputs.iter().filter(|name| !inputs.contains(name)));
    circuit.buses = input_buses.into_iter().chain(output_buses.into_iter().filter(is_vector)).collect();
    let flops = || circuit.nets.iter().filter(|net| net.cell.is_storage()).map(|net| &net.name);
    if flops().any(|name| stem_and_index(name).is_some()) {
        circuit.registers = vectors(flops());
    }
}

fn stem_and_index(name: &str) -> Option<(&str, u32)> {
    let (stem, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((stem, index.parse().ok()?)).filter(|_| !stem.is_empty())
}

/// Each unbroken run as a group, and each other name as a group of its own.
fn vectors<'a>(names: impl Iterator<Item = &'a String>) -> Vec<Group> {
    type Member<'a> = (Option<u32>, &'a String);
    let mut stems: Vec<(&str, Vec<Member<'_>>)> = Vec::new();
    let mut positions = HashMap::default();
    for name in names {
        let (stem, index) = stem_and_index(name).map_or((name.as_str(), None), |(stem, index)| (stem, Some(index)));
        let position = *positions.entry(stem).or_insert_with(|| {
            stems.push((stem, Vec::new()));
            stems.len() - 1
        });
        stems[position].1.push((index, name));
    }
    let mut groups = Vec::new();
    for (stem, mut members) in stems {
        members.sort();
        let is_run = members.windows(2).all(|pair| pair[0].0.is_some_and(|i| pair[1].0 == i.checked_add(1)));
        let members = members.into_iter().map(|(_, name)| name.clone());
        if is_run && members.len() > 1 {
            groups.push(Group { name: stem.into(), members: members.collect() });
        } else {
            groups.extend(members.map(|name| Group { members: vec![name.clone()], name }));
        }
    }
    groups
}
