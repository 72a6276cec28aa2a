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
use crate::subject::Subject;

/// A register after the first, such as a buffer, loses its middle past this many digits, unless shown by name.
const LONGEST_SIDE_REGISTER: usize = 40;
pub(crate) const KEPT_AT_EACH_END: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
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
        part: Part,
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
    subject: &'a Subject,
    columns: Vec<Column>,
    /// Whether people read it, or programs.
    is_prose: bool,
}

impl<'a> Columns<'a> {
    pub fn new(subject: &'a Subject, options: &Options) -> Result<Self> {
        let netlist = &subject.netlist;
        let is_prose = !matches!(options.format, Format::Csv | Format::Json);
        let whole = |part| move |signal: &Signal| Column::Signal { part, signal: signal.clone(), elided: false };
        let registers = |part| {
            netlist.registers.iter().enumerate().map(move |(i, register)| {
                let elided = is_prose
                    && i > 0
                    && register.len() > LONGEST_SIDE_REGISTER
                    && !options.show.contains(&register.name);
                Column::Signal { part, signal: register.clone(), elided }
            })
        };
        let mut columns = vec![Column::Shift];
        columns.extend(
            (!is_prose || subject.frames.iter().any(|frame| frame.phases().len() > 1)).then_some(Column::Phase),
        );
        columns.extend(netlist.inputs.iter().map(whole(Part::Input)));
        columns.extend(registers(Part::Before).filter(|_| options.before));
        columns.extend(shown_nets(subject, &options.show)?.iter().map(whole(Part::Net)));
        columns.extend(registers(Part::Register));
        columns.extend(switch(subject).filter(|_| is_prose));
        columns.extend(netlist.outputs.iter().map(whole(Part::Output)));
        columns.extend(options.explain.then_some(Column::Meaning));
        Ok(Self { subject, columns, is_prose })
    }

    /// In the order of [`Columns::headings`].
    pub fn all(&self) -> &[Column] {
        &self.columns
    }

    /// Each heading, with the width of the column's widest cell.
    pub fn headings(&self) -> Vec<(String, usize)> {
        let (netlist, frames) = (&self.subject.netlist, &self.subject.frames);
        let word = |word: &str| if self.is_prose { capitalised(word) } else { word.into() };
        let width = |text: &str| unicode_width::UnicodeWidthStr::width(text);
        let heading = |column: &Column| match column {
            Column::Shift => (word("shift"), frames.iter().map(Frame::shifts).max().unwrap_or(0).to_string().len()),
            Column::Phase => (
                word("phase"),
                frames.iter().flat_map(Frame::phases).map(|phase| width(&phase.name)).max().unwrap_or(0),
            ),
            Column::Signal { part, signal, elided } => {
                let largest = if signal.width == 1 { 1 } else { self.subject.notation.field.order() - 1 };
                let name = if self.is_prose && matches!(part, Part::Before | Part::Register) {
                    self.stage_names(signal)
                } else {
                    signal.name.clone()
                };
                let name = match part {
                    Part::Before => name + " before",
                    Part::Register if netlist.outputs.iter().any(|output| output.name == name) => name + " after",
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
        let netlist = &self.subject.netlist;
        let names = self.subject.notation.order.arrange(register.nets.iter().map(|&net| netlist.name(net)).collect());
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
        let notation = &self.subject.notation;
        let notation = if signal.width == 1 { &Notation::new(&Field::BINARY, notation.order) } else { notation };
        if !elided {
            return notation.stages(digits);
        }
        let ends = [&digits[..KEPT_AT_EACH_END], &digits[digits.len() - KEPT_AT_EACH_END..]];
        notation.order.arrange(ends.iter().map(|end| notation.stages(end)).collect()).join("…")
    }

    fn value(&self, part: Part, signal: &Signal, elided: bool, settled: Settled<'_>) -> String {
        self.written(
            signal,
            &if part == Part::Register { settled.after(signal) } else { settled.during(signal) },
            elided,
        )
    }

    /// The registers as the frame finds them.
    pub fn row_zero(&self, engine: &mut Engine<'_>) -> Vec<String> {
        let settled = engine.settle(&vec![false; self.subject.netlist.input_count()]);
        let cell = |column: &Column| match column {
            Column::Shift => "0".into(),
            Column::Signal { part: Part::Register, signal, elided } => {
                self.value(Part::Before, signal, *elided, settled)
            }
            _ => String::new(),
        };
        self.columns.iter().map(cell).collect()
    }

    pub fn row(&self, step: &Step<'_>, settled: Settled<'_>, explainer: &mut Explainer<'_>) -> Vec<String> {
        let cell = |column: &Column| match column {
            Column::Shift => step.shift.to_string(),
            Column::Phase => step.phase_name().into(),
            Column::Signal { part, signal, elided } => self.value(*part, signal, *elided, settled),
            Column::Switch { select, on, off } => {
                self.subject.netlist.name(if settled.symbol(&[*select]) == 1 { *on } else { *off }).into()
            }
            Column::Meaning => explainer.explain(step, settled),
        };
        self.columns.iter().map(cell).collect()
    }

    /// The names and values of one part of a row.
    pub(super) fn values(&self, wanted: Part, settled: Settled<'_>) -> impl Iterator<Item = (&str, String)> {
        self.columns.iter().filter_map(move |column| match column {
            Column::Signal { part, signal, elided } if *part == wanted => {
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
            Column::Signal { part: Part::Register, .. } => Some("36"),
            Column::Signal { part: Part::Output, .. } => Some("1;32"),
            Column::Shift | Column::Phase | Column::Meaning => Some("2"),
            _ => None,
        }
    }
}

fn shown_nets(subject: &Subject, names: &[String]) -> Result<Vec<Signal>> {
    let netlist = &subject.netlist;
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
fn switch(subject: &Subject) -> Option<Column> {
    let netlist = &subject.netlist;
    let [Signal { nets, .. }] = &netlist.outputs[..] else { return None };
    match (nets.len(), netlist.cell(nets[0])?) {
        (1, &Cell::Mux { select, on, off }) if netlist.cell(select).is_none() => {
            let [on, off] = [on, off].map(|net| formats::as_written(netlist, net));
            Some(Column::Switch { select: netlist.bits(select)[0], on, off })
        }
        _ => None,
    }
}
