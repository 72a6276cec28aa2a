//! The columns of a shift table, and their cells in each row.

use super::Options;
use crate::algebra::{Field, Notation, Symbol};
use crate::circuit::Cell;
use crate::diagnostic::{Diagnostic, Result, capitalised, quoted};
use crate::formats;
use crate::kinds::Explainer;
use crate::netlist::{NetId, Signal, Wire};
use crate::report::Format;
use crate::sim::{Engine, Frame, Settled, Step};
use crate::simulation::Simulation;

/// A register after the first, such as a buffer, loses its middle past this many digits, unless shown by name.
const LONGEST_SIDE_REGISTER: usize = 40;
pub(crate) const KEPT_AT_EACH_END: usize = 8;

/// The groups of signal columns, from left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    Input,
    Before,
    Net,
    Register,
    Output,
}

pub(crate) enum Column {
    Shift,
    Phase,
    Signal {
        section: Section,
        signal: Signal,
        elided: bool,
    },
    /// The net that an output's multiplexer passes.
    Switch {
        select: Wire,
        on: NetId,
        off: NetId,
    },
    Meaning,
}

pub(crate) struct Columns<'a> {
    simulation: &'a Simulation,
    columns: Vec<Column>,
    /// Whether people read it, or programs.
    is_prose: bool,
}

impl<'a> Columns<'a> {
    pub fn new(simulation: &'a Simulation, options: &Options) -> Result<Self> {
        let netlist = &simulation.netlist;
        let is_prose = !matches!(options.format, Format::Csv | Format::Json);
        let whole = |section| move |signal: &Signal| Column::Signal { section, signal: signal.clone(), elided: false };
        let registers = |section| {
            netlist.registers.iter().enumerate().map(move |(i, register)| {
                let elided = is_prose
                    && i > 0
                    && register.len() > LONGEST_SIDE_REGISTER
                    && !options.show.contains(&register.name);
                Column::Signal { section, signal: register.clone(), elided }
            })
        };
        let mut columns = vec![Column::Shift];
        columns.extend(
            (!is_prose || simulation.frames.iter().any(|frame| frame.phases().len() > 1)).then_some(Column::Phase),
        );
        columns.extend(netlist.inputs.iter().map(whole(Section::Input)));
        columns.extend(registers(Section::Before).filter(|_| options.before));
        columns.extend(shown_nets(simulation, &options.show)?.iter().map(whole(Section::Net)));
        columns.extend(registers(Section::Register));
        columns.extend(switch(simulation).filter(|_| is_prose));
        columns.extend(netlist.outputs.iter().map(whole(Section::Output)));
        columns.extend(options.explain.then_some(Column::Meaning));
        Ok(Self { simulation, columns, is_prose })
    }

    /// In the order of [`Columns::headings`].
    pub fn all(&self) -> &[Column] {
        &self.columns
    }

    /// Each heading, with the width of the column's widest cell.
    pub fn headings(&self) -> Vec<(String, usize)> {
        let netlist = &self.simulation.netlist;
        let frames = &self.simulation.frames;
        let word = |word: &str| if self.is_prose { capitalised(word) } else { word.into() };
        let width = |text: &str| unicode_width::UnicodeWidthStr::width(text);
        let heading = |column: &Column| match column {
            Column::Shift => (word("shift"), frames.iter().map(Frame::shifts).max().unwrap_or(0).to_string().len()),
            Column::Phase => (
                word("phase"),
                frames.iter().flat_map(Frame::phases).map(|phase| width(&phase.name)).max().unwrap_or(0),
            ),
            Column::Signal { section, signal, elided } => {
                let largest = if signal.width == 1 { 1 } else { self.simulation.notation.widest_symbol() };
                let name = if self.is_prose && matches!(section, Section::Before | Section::Register) {
                    self.stage_names(signal)
                } else {
                    signal.name.clone()
                };
                let name = match section {
                    Section::Before => name + " before",
                    Section::Register if netlist.outputs.iter().any(|output| output.name == name) => name + " after",
                    _ => name,
                };
                (name, width(&self.written(signal, &vec![largest; signal.len()], *elided)))
            }
            Column::Switch { on, off, .. } => (word("switch"), width(netlist.name(*on)).max(width(netlist.name(*off)))),
            Column::Meaning => (word("meaning"), 0),
        };
        self.columns.iter().map(heading).collect()
    }

    /// `b0..b2`, which also says which stage is on the left.
    fn stage_names(&self, register: &Signal) -> String {
        let netlist = &self.simulation.netlist;
        let names =
            self.simulation.notation.order.arrange(register.nets.iter().map(|&net| netlist.name(net)).collect());
        let parted = |name: &'a str| {
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == ']');
            Some((stem, name[stem.len()..].trim_end_matches(']').parse::<i64>().ok()?))
        };
        let counts_by = |step: i64| {
            let follows = |(left, right): ((&str, i64), (&str, i64))| left.0 == right.0 && right.1 - left.1 == step;
            names.windows(2).all(|pair| parted(pair[0]).zip(parted(pair[1])).is_some_and(follows))
        };
        let is_short = names.first().is_some_and(|left| left.len() <= 8);
        match names[..] {
            [left, right] if is_short && parted(left).zip(parted(right)).is_some_and(|(a, b)| a.0 == b.0) => {
                format!("{left} {right}")
            }
            [left, _, .., right] if is_short && (counts_by(1) || counts_by(-1)) => format!("{left}..{right}"),
            _ => register.name.clone(),
        }
    }

    fn written(&self, signal: &Signal, digits: &[Symbol], elided: bool) -> String {
        let notation = &self.simulation.notation;
        let notation = if signal.width == 1 { &Notation::new(&Field::BINARY, notation.order) } else { notation };
        if !elided {
            return notation.stages(digits);
        }
        let ends = [&digits[..KEPT_AT_EACH_END], &digits[digits.len() - KEPT_AT_EACH_END..]];
        notation.order.arrange(ends.iter().map(|end| notation.stages(end)).collect()).join("…")
    }

    fn value(&self, section: Section, signal: &Signal, elided: bool, settled: Settled<'_>) -> String {
        self.written(
            signal,
            &if section == Section::Register { settled.after(signal) } else { settled.during(signal) },
            elided,
        )
    }

    /// The registers as the frame finds them.
    pub fn row_zero(&self, engine: &mut Engine<'_>) -> Vec<String> {
        let settled = engine.settle(&vec![false; self.simulation.netlist.input_count()]);
        let cell = |column: &Column| match column {
            Column::Shift => "0".into(),
            Column::Signal { section: Section::Register, signal, elided } => {
                self.value(Section::Before, signal, *elided, settled)
            }
            _ => String::new(),
        };
        self.columns.iter().map(cell).collect()
    }

    pub fn row(&self, step: &Step<'_>, settled: Settled<'_>, explainer: &mut Explainer<'_>) -> Vec<String> {
        let cell = |column: &Column| match column {
            Column::Shift => step.shift.to_string(),
            Column::Phase => step.phase_name().into(),
            Column::Signal { section, signal, elided } => self.value(*section, signal, *elided, settled),
            Column::Switch { select, on, off } => {
                self.simulation.netlist.name(if settled.symbol(&[*select]) == 1 { *on } else { *off }).into()
            }
            Column::Meaning => explainer.explain(step, settled),
        };
        self.columns.iter().map(cell).collect()
    }

    /// The names and values of one section of a row.
    pub(super) fn values(&self, wanted: Section, settled: Settled<'_>) -> impl Iterator<Item = (&str, String)> {
        self.columns.iter().filter_map(move |column| match column {
            Column::Signal { section, signal, elided } if *section == wanted => {
                Some((signal.name.as_str(), self.value(wanted, signal, *elided, settled)))
            }
            _ => None,
        })
    }

    pub(super) fn explains(&self) -> bool {
        matches!(self.columns.last(), Some(Column::Meaning))
    }

    pub(super) fn colour(&self, column: usize) -> Option<&'static str> {
        match self.columns[column] {
            Column::Signal { section: Section::Register, .. } => Some("36"),
            Column::Signal { section: Section::Output, .. } => Some("1;32"),
            Column::Shift | Column::Phase | Column::Meaning => Some("2"),
            _ => None,
        }
    }
}

pub(crate) fn shown_nets(simulation: &Simulation, names: &[String]) -> Result<Vec<Signal>> {
    let netlist = &simulation.netlist;
    let mut nets: Vec<Signal> = Vec::new();
    for name in names {
        match netlist.find(name) {
            _ if nets.iter().any(|net| net.name == *name) => {}
            Some(net) => nets.push(netlist.signal(net)),
            None if netlist.registers.iter().any(|register| register.name == *name) => {}
            None => {
                let known = || netlist.nets().map(|net| netlist.name(net));
                let fix = format!("the nets are {}", crate::diagnostic::listed(known()));
                return Err(Diagnostic::error(format!(
                    "--show names {}, which is not a net of this circuit",
                    quoted(name)
                ))
                .suggest(name, known(), fix));
            }
        }
    }
    Ok(nets)
}

/// The lectures' switch: a lone output that a control steers.
fn switch(simulation: &Simulation) -> Option<Column> {
    let netlist = &simulation.netlist;
    let [Signal { nets, .. }] = &netlist.outputs[..] else { return None };
    match (nets.len(), netlist.cell(nets[0])?) {
        (1, &Cell::Mux { select, on, off }) if netlist.cell(select).is_none() => {
            let [on, off] = [on, off].map(|net| formats::as_written(netlist, net));
            Some(Column::Switch { select: netlist.bits(select)[0], on, off })
        }
        _ => None,
    }
}
