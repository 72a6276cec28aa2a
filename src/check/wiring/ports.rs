//! The groups of wires that could take a word or give an answer.

use super::hints::{self, Cost};
use crate::algebra::{Notation, Order};
use crate::diagnostic::{Diagnostic, Result, listed, quoted};
use crate::netlist::{Netlist, Signal, Wire};

/// Ports taken together. Several are listed as a word is written; a bus gives its highest member first.
#[derive(Clone, Debug)]
pub(in crate::check) struct Port {
    pub names: Vec<String>,
    /// In travel order, each digit lowest bit first.
    pub wires: Vec<Wire>,
    /// The same, but a register that is no output is read as a table's row has it: after the clock.
    pub sampled: Vec<Wire>,
}

impl Port {
    fn of(netlist: &Netlist, signals: &[Signal], notation: &Notation) -> Self {
        let is_output = |wire: Wire| netlist.outputs.iter().any(|output| output.wires.contains(&wire));
        let lowest_first = notation.order.arrange(signals.iter().collect());
        let wires: Vec<Wire> = lowest_first.into_iter().flat_map(|signal| signal.wires.iter().copied()).collect();
        let wires: Vec<Wire> = wires.chunks(notation.field.bits()).rev().flatten().copied().collect();
        let sampled = |&wire: &Wire| netlist.flop(wire).filter(|_| !is_output(wire)).map_or(wire, |flop| flop.d);
        let names = signals.iter().map(|signal| signal.name.clone()).collect();
        Self { names, sampled: wires.iter().map(sampled).collect(), wires }
    }

    pub fn inputs(netlist: &Netlist, names: &[String], notation: &Notation) -> Result<Self> {
        let signals: Vec<Signal> = names.iter().map(|name| input(netlist, name)).collect::<Result<_>>()?;
        Ok(Self::of(netlist, &signals, notation))
    }

    /// Outputs, registers or inner nets.
    pub fn read(netlist: &Netlist, names: &[String], notation: &Notation) -> Result<Self> {
        let known = || netlist.outputs.iter().chain(&netlist.registers);
        let find = |name: &String| {
            let net = || netlist.find(name).map(|net| netlist.signal(net));
            known().find(|signal| signal.name == *name).cloned().or_else(net).ok_or_else(|| {
                let names = || known().map(|signal| signal.name.as_str());
                Diagnostic::error(format!("--read names {}, which the design does not have", quoted(name))).suggest(
                    name,
                    names(),
                    format!("it may name {}, or any net", listed(names())),
                )
            })
        };
        Ok(Self::of(netlist, &names.iter().map(find).collect::<Result<Vec<Signal>>>()?, notation))
    }
}

/// An input, a bus of them, or a member of one.
pub(super) fn input(netlist: &Netlist, name: &str) -> Result<Signal> {
    let member = || netlist.find(name).filter(|&net| netlist.cell(net).is_none()).map(|net| netlist.signal(net));
    netlist.inputs.iter().find(|input| input.name == name).cloned().or_else(member).ok_or_else(|| {
        let names = || netlist.inputs.iter().map(|input| input.name.as_str());
        let fix = format!("its inputs are {}; the clock needs no flag", listed(names()));
        Diagnostic::error(format!("--drive names {}, which is not an input of the design", quoted(name))).suggest(
            name,
            names(),
            fix,
        )
    })
}

/// Each wire of some signals with its name, each signal's highest first.
pub(in crate::check) fn bit_names(netlist: &Netlist, signals: &[Signal]) -> Vec<(Wire, String)> {
    let nets = signals.iter().flat_map(|signal| signal.nets.iter().rev());
    let bits = nets.flat_map(|&net| {
        let (wires, name) = (netlist.bits(net), netlist.name(net));
        let named = move |(i, &wire)| (wire, if wires.len() == 1 { name.into() } else { format!("{name}[{i}]") });
        wires.iter().enumerate().rev().map(named)
    });
    bits.collect()
}

fn members(netlist: &Netlist, signal: &Signal) -> Vec<Signal> {
    signal.nets.iter().map(|&net| netlist.signal(net)).collect()
}

/// The signals of one net each, which may belong together.
pub(super) fn loose(signals: &[Signal]) -> impl Iterator<Item = &Signal> {
    signals.iter().filter(|signal| signal.len() == 1)
}

/// Every likely way to take `digits` digits from some signals, each with how unlikely it is.
pub(super) fn candidates(
    netlist: &Netlist,
    signals: &[Signal],
    digits: usize,
    notation: &Notation,
) -> Vec<(Cost, Port)> {
    const MOST: usize = 256;
    let width = digits * notation.field.bits();
    let is_wide_enough = |group: &[Signal]| group.iter().map(|signal| signal.wires.len()).sum::<usize>() == width;
    let mut groups: Vec<(Cost, Vec<Signal>)> = Vec::new();
    // A mirror image is listed from the other end than its words are.
    let mirrored = |members: Vec<Signal>| notation.order.other().arrange(members);
    for signal in signals {
        groups.push((0, vec![signal.clone()]));
        if signal.nets.len() > 1 && signal.wires.len() == width {
            groups.push((2, mirrored(members(netlist, signal))));
        } else if signal.nets.len() > 1 && digits == 1 {
            groups.extend(members(netlist, signal).into_iter().map(|member| (4, vec![member])));
        }
    }
    let mut numbered: Vec<(&str, u64, &Signal)> = loose(signals)
        .filter_map(|signal| {
            let stem = signal.name.trim_end_matches(|c: char| c.is_ascii_digit());
            Some((stem, signal.name[stem.len()..].parse().ok()?, signal))
        })
        .collect();
    numbered.sort_by_key(|&(stem, number, _)| (stem, number));
    let by_stem = numbered.chunk_by(|a, b| a.0 == b.0).map(|run| run.iter().map(|it| it.2.clone()).collect::<Vec<_>>());
    let mut runs: Vec<(Cost, Vec<Signal>)> = by_stem.filter(|run| is_wide_enough(run)).map(|run| (0, run)).collect();
    if runs.is_empty() {
        let all: Vec<Signal> = loose(signals).cloned().collect();
        let windows = [digits, width].into_iter().flat_map(|size| all.windows(size).take(MOST));
        runs.extend(windows.filter(|run| is_wide_enough(run)).map(|run| (3, run.to_vec())));
    }
    for (cost, run) in runs.into_iter().filter(|(_, run)| run.len() > 1) {
        let backwards = run.iter().rev().cloned().collect();
        groups.extend([(cost, run), (cost + 1, backwards)]);
    }
    let mut ports: Vec<(Cost, Port)> = Vec::new();
    for (cost, group) in groups.into_iter().filter(|(_, group)| is_wide_enough(group)).take(MOST) {
        let port = Port::of(netlist, &group, notation);
        if ports.iter().all(|(_, earlier)| earlier.wires != port.wires) {
            ports.push((cost, port));
        }
    }
    ports
}

/// The signals in which to look for the answer: the outputs or, where those cannot be meant, the registers.
pub(super) fn readable(netlist: &Netlist, may_be_held: bool) -> &[Signal] {
    let has_only_flags = netlist.outputs.iter().all(|output| hints::is_named_flag(&output.name) && output.len() == 1);
    if netlist.outputs.is_empty() || may_be_held && has_only_flags { &netlist.registers } else { &netlist.outputs }
}

/// Single ports in travel order, as a port.
pub(super) fn in_travel_order(netlist: &Netlist, signals: Vec<Signal>, notation: &Notation) -> Port {
    let written = if notation.order == Order::HighFirst { signals } else { signals.into_iter().rev().collect() };
    Port::of(netlist, &written, notation)
}
