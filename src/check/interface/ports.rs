//! Ports taken together as one word, by the names that the flags use.

use crate::algebra::Notation;
use crate::diagnostic::{Diagnostic, Result, listed, quoted};
use crate::netlist::{Netlist, Signal, Wire};

/// Another order of a bus's digits, or of their turns on it. It is written after the name, as in `data:mirrored`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::check) enum Arrangement {
    /// Bit 0 is the highest power.
    Mirrored,
    /// The bytes stand in the other order.
    Swapped,
    /// The digits that travel first are the lowest.
    Reversed,
}

impl Arrangement {
    const ALL: [Self; 3] = [Self::Mirrored, Self::Swapped, Self::Reversed];

    pub fn suffix(self) -> &'static str {
        match self {
            Self::Mirrored => ":mirrored",
            Self::Swapped => ":swapped",
            Self::Reversed => ":reversed",
        }
    }

    pub fn of(self, signal: &Signal) -> Signal {
        let size = match self {
            Self::Mirrored => signal.width,
            Self::Swapped => 8,
            Self::Reversed => signal.wires.len(),
        };
        let wires = signal.wires.chunks(size).rev().flatten().copied().collect();
        Signal { name: format!("{}{}", signal.name, self.suffix()), wires, ..signal.clone() }
    }

    fn is_in(self, name: &str) -> bool {
        name.contains(self.suffix())
    }
}

/// Several ports are listed as a word is written; a bus has its lowest power in bit 0.
#[derive(Clone, Debug, Default)]
pub(in crate::check) struct Port {
    pub names: Vec<String>,
    /// In travel order, each digit lowest bit first.
    pub wires: Vec<Wire>,
    /// The same, but a register that is no output is read as a table's row has it: after the clock.
    pub sampled: Vec<Wire>,
    /// Whether a bus, or a run of numbered ports, is taken from its other end.
    pub is_mirrored: bool,
    pub is_reversed: bool,
    pub is_inverted: bool,
}

impl Port {
    /// `signals` are listed lowest power first.
    pub fn of(netlist: &Netlist, signals: &[Signal], notation: &Notation) -> Self {
        let is_output = |wire: Wire| netlist.outputs.iter().any(|output| output.wires.contains(&wire));
        let lowest_first: Vec<Wire> = signals.iter().flat_map(|signal| signal.wires.iter().copied()).collect();
        let wires: Vec<Wire> = lowest_first.chunks(notation.field.bits()).rev().flatten().copied().collect();
        let sampled = |&wire: &Wire| netlist.flop(wire).filter(|_| !is_output(wire)).map_or(wire, |flop| flop.d);
        let names = notation.order.arrange(signals.iter().map(|signal| signal.name.clone()).collect());
        Self {
            is_reversed: names.iter().any(|name: &String| Arrangement::Reversed.is_in(name)),
            is_mirrored: names.iter().any(|name: &String| Arrangement::Mirrored.is_in(name)),
            is_inverted: false,
            sampled: wires.iter().map(sampled).collect(),
            wires,
            names,
        }
    }

    /// The same ports for a job in which bit 0 travels first.
    pub fn low_first_if(mut self, is_low_first: bool) -> Self {
        if is_low_first {
            self.wires.reverse();
            self.sampled.reverse();
        }
        self
    }

    pub fn has(&self, arrangement: Arrangement) -> bool {
        self.names.iter().any(|name| arrangement.is_in(name))
    }

    /// Its names without their arrangements, for a sentence.
    pub fn quoted(&self) -> String {
        match &self.names[..] {
            [first, _, _, .., last] => format!("{} … {}", quoted(plain_name(first)), quoted(plain_name(last))),
            names => listed(names.iter().map(|name| quoted(plain_name(name)))),
        }
    }

    /// Those of its names that have an arrangement, without it.
    pub fn arranged(&self, arrangement: Arrangement) -> impl Iterator<Item = &str> {
        self.names.iter().filter(move |name| arrangement.is_in(name)).map(|name| plain_name(name))
    }

    fn named(netlist: &Netlist, names: &[String], notation: &Notation, find: Finder) -> Result<Self> {
        let arranged = |name: &String| {
            let plain = find(netlist, plain_name(name))?;
            Ok(Arrangement::ALL.into_iter().filter(|it| it.is_in(name)).fold(plain, |signal, it| it.of(&signal)))
        };
        let written: Vec<Signal> = names.iter().map(arranged).collect::<Result<_>>()?;
        Ok(Self::of(netlist, &notation.order.arrange(written), notation))
    }

    pub fn inputs(netlist: &Netlist, names: &[String], notation: &Notation) -> Result<Self> {
        Self::named(netlist, names, notation, input)
    }

    /// Outputs, registers or inner nets. `!` before the first name inverts them.
    pub fn read(netlist: &Netlist, names: &[String], notation: &Notation) -> Result<Self> {
        let is_inverted = names.first().is_some_and(|name| name.starts_with('!'));
        let names: Vec<String> = names.iter().map(|name| name.trim_start_matches('!').into()).collect();
        Ok(Self { is_inverted, ..Self::named(netlist, &names, notation, readable)? })
    }
}

type Finder = fn(&Netlist, &str) -> Result<Signal>;

fn plain_name(mut name: &str) -> &str {
    while let Some(rest) = Arrangement::ALL.iter().find_map(|it| name.strip_suffix(it.suffix())) {
        name = rest;
    }
    name
}

/// The nets `name[0]`, `name[1]`, … of a vector that is neither a port nor a register.
fn vector(netlist: &Netlist, name: &str) -> Option<Signal> {
    let index = |net| netlist.name(net).strip_prefix(name)?.strip_prefix('[')?.strip_suffix(']')?.parse::<i64>().ok();
    let mut members: Vec<_> = netlist.nets().filter_map(|net| Some((index(net)?, net))).collect();
    members.sort_unstable();
    let nets: Vec<_> = members.into_iter().map(|(_, net)| net).collect();
    let wires = nets.iter().flat_map(|&net| netlist.bits(net)).copied().collect();
    Some(Signal { name: name.into(), width: netlist.bits(*nets.first()?).len(), nets, wires })
}

pub(super) fn readable(netlist: &Netlist, name: &str) -> Result<Signal> {
    let known = || netlist.outputs.iter().chain(&netlist.registers);
    let net = || netlist.find(name).map(|net| netlist.signal(net)).or_else(|| vector(netlist, name));
    known().find(|signal| signal.name == name).cloned().or_else(net).ok_or_else(|| {
        let names = || known().map(|signal| signal.name.as_str());
        let fix = format!("it may name {}, or any net", listed(names()));
        Diagnostic::error(format!("the design has no output or net {}", quoted(name))).suggest(name, names(), fix)
    })
}

/// An input, a bus of them, or a member of one.
pub(super) fn input(netlist: &Netlist, name: &str) -> Result<Signal> {
    let name = plain_name(name);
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
