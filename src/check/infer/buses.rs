//! The groups of ports that could take a word or give an answer.

use super::hints::{self, Cost};
use crate::algebra::Notation;
use crate::check::interface::{Arrangement, Port};
use crate::netlist::{Netlist, Signal, Wire};

/// Wires that have an order of their own: a bus, a run of numbered ports such as `d0`, `d1`, `d2`, or a lone port.
#[derive(Clone, Debug)]
pub(in crate::check) struct Bus {
    /// Lowest first.
    pub signals: Vec<Signal>,
}

impl Bus {
    pub fn wires(&self) -> impl DoubleEndedIterator<Item = Wire> {
        self.signals.iter().flat_map(|signal| signal.wires.iter().copied())
    }

    pub fn width(&self) -> usize {
        self.signals.iter().map(|signal| signal.wires.len()).sum()
    }

    pub fn name(&self) -> &str {
        &self.signals[0].name
    }

    /// Its single nets.
    pub fn members(&self, netlist: &Netlist) -> Vec<Signal> {
        self.signals.iter().flat_map(|signal| &signal.nets).map(|&net| netlist.signal(net)).collect()
    }

    fn mirrored(&self, digit: usize) -> Vec<Signal> {
        let flipped = |signal: &Signal| {
            let has_digits = signal.wires.len() > digit && signal.wires.len().is_multiple_of(digit);
            if has_digits { Arrangement::Mirrored.of(signal) } else { signal.clone() }
        };
        self.signals.iter().rev().map(flipped).collect()
    }
}

/// Every signal is in one of them. They come as they are declared.
pub(in crate::check) fn buses(signals: &[Signal]) -> Vec<Bus> {
    fn numbered(signal: &Signal) -> Option<((&str, usize), u64)> {
        let stem = signal.name.trim_end_matches(|c: char| c.is_ascii_digit());
        Some(((stem, signal.wires.len()), signal.name[stem.len()..].parse().ok()?))
    }
    let mut buses: Vec<Bus> = Vec::new();
    let mut by_stem = foldhash::HashMap::default();
    for signal in signals {
        let known = buses.len();
        let number = numbered(signal).map_or(known, |(stem, _)| *by_stem.entry(stem).or_insert(known));
        buses.extend((number == known).then(|| Bus { signals: Vec::new() }));
        buses[number].signals.push(signal.clone());
    }
    buses.iter_mut().for_each(|bus| bus.signals.sort_by_key(|signal| numbered(signal).map(|(_, number)| number)));
    buses
}

/// One way to take some ports.
#[derive(Clone)]
pub(super) struct Candidate {
    pub cost: Cost,
    pub port: Port,
}

pub(super) struct Candidates<'a> {
    pub netlist: &'a Netlist,
    pub notation: &'a Notation,
    pub found: Vec<Candidate>,
}

impl Candidates<'_> {
    const MOST: usize = 512;

    pub fn push(&mut self, cost: Cost, signals: &[Signal], is_mirrored: bool) {
        if self.found.len() < Self::MOST {
            let port = Port { is_mirrored, ..Port::of(self.netlist, signals, self.notation) };
            if self.found.iter().all(|earlier| earlier.port.wires != port.wires) {
                self.found.push(Candidate { cost, port });
            }
        }
    }

    /// Some buses side by side, the lowest first, each as it is or mirrored.
    fn arranged(&mut self, cost: Cost, parts: &[&Bus]) {
        let digit = self.notation.field.bits();
        for mirrors in 0..1_u32 << parts.len() {
            let part = |(i, bus): (usize, &&Bus)| {
                if mirrors >> i & 1 == 1 { bus.mirrored(digit) } else { bus.signals.clone() }
            };
            let is_mixed = mirrors != 0 && mirrors.count_ones() as usize != parts.len();
            let cost = cost + 2 * Cost::from(mirrors != 0) + Cost::from(is_mixed);
            self.push(cost, &parts.iter().enumerate().flat_map(part).collect::<Vec<_>>(), mirrors != 0);
        }
    }

    /// Each bus and each port alone, and each member of a narrow bus.
    pub fn singly(&mut self, signals: &[Signal], is_split: impl Fn(&Signal) -> bool) {
        for bus in buses(signals) {
            self.arranged(0, &[&bus]);
        }
        for signal in signals {
            let bus = Bus { signals: vec![signal.clone()] };
            self.arranged(0, &[&bus]);
            if signal.wires.len() > 8 && signal.wires.len().is_multiple_of(8) && self.notation.field.is_binary() {
                self.push(3, &[Arrangement::Swapped.of(signal)], false);
                self.push(4, &[Arrangement::Swapped.of(&Arrangement::Mirrored.of(signal))], true);
            }
            for member in bus.members(self.netlist).into_iter().filter(|_| is_split(signal)) {
                self.push(4, &[member], false);
            }
        }
    }

    /// The members of each bus that are reached, where those are most of it but not all.
    pub fn reached(&mut self, signals: &[Signal], is_reached: &[bool]) {
        for bus in buses(signals) {
            let mut members = bus.members(self.netlist);
            let all = members.len();
            members.retain(|member| member.wires.iter().any(|wire| is_reached[wire.index()]));
            if (all / 2 + 1..all).contains(&members.len()) {
                self.arranged(2, &[&Bus { signals: members }]);
            }
        }
    }

    /// Two or three buses in any order, lone ports in the order declared, and one end of a bus that is too wide.
    pub fn together(&mut self, signals: &[Signal], whole: Option<usize>) {
        let is_data = |bus: &&Bus| bus.width() > 1 || !hints::is_named_control(bus.name());
        let all = buses(signals);
        let data: Vec<&Bus> = all.iter().filter(is_data).collect();
        let fits = |width: usize| whole.is_none_or(|whole| whole == width);
        let lone: Vec<Signal> = signals.iter().filter(|signal| signal.len() == 1).cloned().collect();
        let plain: Vec<Signal> = lone.iter().filter(|it| !hints::is_named_control(&it.name)).cloned().collect();
        let size = whole.map(|whole| whole / self.notation.field.bits()).filter(|&size| size > 1);
        let windows = size.into_iter().flat_map(|size| lone.windows(size).take(64));
        for run in
            [&plain[..]].into_iter().chain(windows).filter(|run| run.len() > 2 || run.len() == 2 && whole.is_some())
        {
            self.push(3, run, false);
            self.push(4, &run.iter().rev().cloned().collect::<Vec<_>>(), false);
        }
        let few = &data[..data.len().min(5)];
        for (a, b) in (0..few.len()).flat_map(|a| (0..few.len()).map(move |b| (a, b))).filter(|(a, b)| a != b) {
            let pair = few[a].width() + few[b].width();
            if pair > 2 && fits(pair) {
                self.arranged(3, &[few[a], few[b]]);
            }
            for c in (0..few.len()).filter(|&c| c != a && c != b && pair > 2 && whole == Some(pair + few[c].width())) {
                self.arranged(4, &[few[a], few[b], few[c]]);
            }
        }
        let spare =
            |bus: &&&Bus| whole.is_some_and(|whole| whole > 1 && (whole + 1..2 * whole + 2).contains(&bus.width()));
        for (bus, size) in data.iter().filter(spare).zip(size.into_iter().cycle()) {
            let members = bus.members(self.netlist);
            for end in
                [members.get(..size), members.len().checked_sub(size).map(|at| &members[at..])].into_iter().flatten()
            {
                self.arranged(5, &[&Bus { signals: end.to_vec() }]);
            }
        }
    }
}

impl Candidate {
    /// The same, with the digits taking their turns from the other end.
    pub fn reversed(&self) -> Self {
        let mut port = Port { is_reversed: true, ..self.port.clone() };
        port.names[0] += Arrangement::Reversed.suffix();
        Self { cost: self.cost + 3, port }
    }
}
