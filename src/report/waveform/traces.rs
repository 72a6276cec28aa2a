//! The signals of a waveform, and their declarations.

use std::io::{self, Write};

use vcd::{IdCode, ReferenceIndex, TimescaleUnit, VarType};

use super::Setup;
use crate::algebra::Order;
use crate::circuit::Builder;
use crate::netlist::{Signal, Wire};

pub(super) const SCOPE: &str = "circuit";

pub(super) enum Shows {
    Clock,
    Shift,
    PhaseName,
    PhaseNumber,
    /// Leftmost bit first.
    Wires(Vec<Wire>),
    /// A register of symbols as its table writes it.
    Symbols(Signal),
    /// The extra signals, in their order.
    Extra,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    Clock,
    Inputs,
    Registers,
    Outputs,
    Nets,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Radix {
    Binary,
    Decimal,
    Text,
}

pub(super) struct Trace {
    /// The user's name for it.
    pub label: String,
    /// Plain ASCII, and unique.
    pub name: String,
    /// The numbers of its leftmost and rightmost bits, if it has several.
    pub range: Option<(usize, usize)>,
    pub section: Section,
    pub radix: Radix,
    pub shows: Shows,
    pub code: IdCode,
}

impl Trace {
    fn new(label: &str, section: Section, radix: Radix, bits: usize, shows: Shows) -> Self {
        let range = (bits > 1).then(|| (bits - 1, 0));
        Self { label: label.into(), name: String::new(), range, section, radix, shows, code: IdCode::FIRST }
    }

    /// A signal as a vector in table order and, if it is a row of symbols, as text too.
    fn of(signal: &Signal, section: Section, order: Order) -> impl Iterator<Item = Self> + use<> {
        let wires = order
            .arrange(signal.digits().collect())
            .into_iter()
            .flat_map(|digit| digit.iter().rev().copied())
            .collect();
        let radix = if signal.width > 1 && signal.len() == 1 { Radix::Decimal } else { Radix::Binary };
        let mut vector = Self::new(&signal.name, section, radix, signal.wires.len(), Shows::Wires(wires));
        if order == Order::LowFirst && signal.len() > 1 {
            vector.range = Some((0, signal.wires.len() - 1));
        }
        let text = (signal.width > 1 && signal.len() > 1).then(|| {
            vector.section = Section::Nets;
            Self::new(&signal.name, section, Radix::Text, 1, Shows::Symbols(signal.clone()))
        });
        [vector].into_iter().chain(text)
    }
}

/// The clock comes first, then the shift's number, and the phase's name and number.
pub(super) fn of(setup: &Setup<'_>) -> Vec<Trace> {
    let (netlist, order) = (setup.netlist, setup.notation.order);
    let mut traces = vec![
        Trace::new("clk", Section::Clock, Radix::Binary, 1, Shows::Clock),
        Trace::new("shift", Section::Clock, Radix::Decimal, 64, Shows::Shift),
        Trace::new("phase", Section::Clock, Radix::Text, 1, Shows::PhaseName),
        Trace::new("phase_no", Section::Clock, Radix::Decimal, 32, Shows::PhaseNumber),
    ];
    let own = traces.len();
    let mut has_trace = vec![false; netlist.nets().len()];
    for (signals, section) in [
        (&netlist.inputs, Section::Inputs),
        (&netlist.outputs, Section::Outputs),
        (&netlist.registers, Section::Registers),
    ] {
        for signal in signals {
            let is_its_net = signal.len() == 1 && netlist.name(signal.nets[0]) == signal.name;
            if !(is_its_net && std::mem::replace(&mut has_trace[signal.nets[0].index()], true)) {
                traces.extend(Trace::of(signal, section, order));
            }
        }
    }
    for (name, bits) in setup.extras {
        traces.push(Trace::new(
            name,
            Section::Outputs,
            if *bits > 1 && setup.notation.field.bits() > 1 { Radix::Decimal } else { Radix::Binary },
            *bits,
            Shows::Extra,
        ));
    }
    traces.extend(
        netlist
            .nets()
            .filter(|net| !has_trace[net.index()])
            .flat_map(|net| Trace::of(&netlist.signal(net), Section::Nets, order)),
    );
    // Names that need no change are given out first, and ours last, so that the user's stay as they are.
    let mut by_right: Vec<usize> = (0..traces.len()).collect();
    by_right.sort_by_key(|&i| (i < own, identifier(&traces[i].label) != traces[i].label));
    let mut names = Builder::default();
    for i in by_right {
        (traces[i].name, traces[i].code) = (names.fresh(&identifier(&traces[i].label)), IdCode::from(i as u64));
    }
    traces
}

/// Readers part names at spaces, dots, colons and brackets, and some drop whatever is not ASCII.
fn identifier(name: &str) -> String {
    let plain: String =
        name.trim_end_matches(']').chars().take(200).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    if plain.starts_with(|c: char| !c.is_ascii_digit()) { plain } else { format!("_{plain}") }
}

pub(super) fn vcd_string(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        ' ' | '\\' => format!("\\{:03o}", c as u8),
        _ if c.is_ascii_graphic() => c.into(),
        _ => "?".into(),
    });
    if text.is_empty() { "-".into() } else { escaped.collect() }
}

pub(super) fn write_header(out: &mut dyn Write, setup: &Setup<'_>, traces: &[Trace]) -> io::Result<()> {
    let mut header = vcd::Writer::new(out);
    let title = setup.title.replace(|c: char| c == '$' || !c.is_ascii_graphic(), " ");
    header.comment(&format!("{title}; {}. Flip-flops with no initial value start at 0.", setup.notation.order))?;
    header.timescale(1, TimescaleUnit::NS)?;
    header.add_module(SCOPE)?;
    for trace in traces {
        let kind = match (trace.radix, trace.section) {
            (Radix::Text, _) => VarType::String,
            (_, Section::Registers) => VarType::Reg,
            _ => VarType::Wire,
        };
        let width = trace.range.map_or(1, |(left, right)| left.abs_diff(right) + 1);
        let range = trace.range.map(|(left, right)| ReferenceIndex::Range(left as i32, right as i32));
        header.var_def(kind, width as u32, trace.code, &trace.name, range)?;
    }
    header.upscope()?;
    header.enddefinitions()
}
