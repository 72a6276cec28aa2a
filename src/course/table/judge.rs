//! Marks the rows of a table under one layout and one way of reading it.

use std::collections::BTreeMap;

use serde::Serialize;

use super::cell;
use super::layout::{Column, Layout, Survey};
use super::question::Content;
use super::trace::{Trace, put};
use crate::algebra::{Notation, Symbol};

/// From best to worst, so that a row takes the worst of its cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Mark {
    Right,
    /// Not the right value, but what the student's own previous row leads to.
    Follows,
    Missing,
    Wrong,
}

/// Its values are written as the student wrote that column.
pub(super) struct MarkedCell {
    pub mark: Option<Mark>,
    pub typed: Option<String>,
    pub expected: Option<String>,
    pub follow_through: Option<String>,
}

pub(super) struct MarkedRow {
    pub shift: usize,
    pub line: Option<usize>,
    pub mark: Mark,
    pub cells: Vec<MarkedCell>,
}

impl MarkedRow {
    /// If the row has the one mark, gives it the other, and so its cells.
    pub fn turn(&mut self, from: Mark, to: Mark) {
        if self.mark == from {
            self.mark = to;
            self.cells.iter_mut().filter(|cell| cell.mark == Some(from)).for_each(|cell| cell.mark = Some(to));
        }
    }
}

/// What became of the columns that no heading explains.
#[derive(Default)]
pub(super) struct Found {
    pub columns: Vec<Column>,
    pub unmarked: Vec<String>,
    pub doubts: Vec<String>,
}

/// The conventions that a table may be written in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Reading {
    /// What turns a row's number into its shift's.
    pub offset: i64,
    /// A row holds the registers before its shift.
    pub is_before: bool,
    /// Registers are written in the other order.
    pub is_mirrored: bool,
    /// The word went in from its other end.
    pub is_reversed: bool,
}

pub(super) struct Judge<'a> {
    pub survey: &'a Survey<'a>,
    reading: Reading,
    truth: &'a Trace<'a>,
    /// What the gates make of each of the student's own rows.
    own: Trace<'a>,
}

/// The marks under one layout and reading.
pub(super) struct Attempt {
    pub reading: Reading,
    pub columns: Vec<Column>,
    pub rows: Vec<MarkedRow>,
    /// The last shift with a row, which may lie past the frame.
    pub last_shift: i64,
    /// The table ends with a phase, once the word is in, as lectures' tables do.
    pub stops_early: bool,
    pub unmarked: Vec<String>,
    pub doubts: Vec<String>,
}

impl Attempt {
    pub fn count(&self, mark: Mark) -> usize {
        self.rows.iter().filter(|row| row.mark == mark).count()
    }

    pub fn faults(&self) -> usize {
        self.count(Mark::Wrong) + if self.stops_early { 0 } else { self.count(Mark::Missing) } + self.doubts.len()
    }
}

impl<'a> Judge<'a> {
    /// `inputs` are those of the word as this reading feeds it.
    pub fn new(
        survey: &'a Survey<'a>,
        layout: &Layout,
        reading: Reading,
        truth: &'a Trace<'a>,
        inputs: &[Vec<bool>],
    ) -> Self {
        let netlist = &survey.question.simulation.netlist;
        let row_of = |shift: i64| survey.numbers.binary_search(&(shift - reading.offset)).ok();
        let own = Trace::new(netlist, inputs, |shift, state, inputs| {
            for column in &layout.columns {
                let typed = |shift: i64| Some(oriented(column.values[row_of(shift)?].clone()?, reading));
                match (column.content, typed(shift as i64 - 1 + i64::from(reading.is_before)), typed(shift as i64)) {
                    (Content::Main | Content::Register, Some(digits), _) => {
                        put(state, netlist.input_count(), &column.signal, &digits)
                    }
                    (Content::Input, _, Some(digits)) => put(inputs, 0, &column.signal, &digits),
                    _ => {}
                }
            }
        });
        Self { survey, reading, truth, own }
    }

    fn value(&self, trace: &Trace<'_>, column: &Column, shift: i64) -> Option<Vec<Symbol>> {
        match column.content {
            Content::Main | Content::Register => trace.held(&column.signal, shift - i64::from(self.reading.is_before)),
            _ => trace.during(&column.signal, shift),
        }
    }

    /// `None` where a row has no such value, or may leave it out.
    fn mark(&self, column: &Column, row: usize) -> Option<Mark> {
        let (question, shift) = (self.survey.question, self.survey.numbers[row] + self.reading.offset);
        let expected = self.value(self.truth, column, shift)?;
        let Some(typed) = &column.values[row] else {
            let is_due = match column.content {
                Content::Main => (1..=question.shifts() as i64).contains(&shift),
                Content::Output => {
                    question.writes(&column.signal, shift as usize) && !question.passes_through(shift as usize)
                }
                _ => false,
            };
            let is_register = matches!(column.content, Content::Main | Content::Register);
            let is_due =
                question.is_worked_out(&column.signal, shift as usize).filter(|_| is_register).unwrap_or(is_due);
            return is_due.then_some(Mark::Missing);
        };
        let turned = oriented(typed.clone(), self.reading);
        let is = |value: &Vec<Symbol>| *value == turned || column.content != Content::Main && value == typed;
        let follows = || match column.content {
            Content::Input => self.reading.is_reversed && is(&question.reversed_input(&column.signal, shift as usize)),
            _ => self.value(&self.own, column, shift).as_ref().is_some_and(is),
        };
        Some(match () {
            () if column.content == Content::Input && self.reading.is_reversed && !follows() => Mark::Wrong,
            () if is(&expected) => Mark::Right,
            () if follows() => Mark::Follows,
            () => Mark::Wrong,
        })
    }

    /// How many of a column's cells are neither right nor follow.
    pub fn misses(&self, column: &Column) -> usize {
        (0..column.values.len()).filter(|&row| self.mark(column, row) == Some(Mark::Wrong)).count()
    }

    fn cell(&self, column: &Column, row: usize) -> MarkedCell {
        let shift = self.survey.numbers[row] + self.reading.offset;
        let field = cell::notation_of(&column.signal, &self.survey.question.simulation.notation).field;
        let written = |digits: &Vec<Symbol>| Notation::new(&field, column.order).stages(digits);
        let as_theirs = |trace| self.value(trace, column, shift).map(|digits| written(&oriented(digits, self.reading)));
        MarkedCell {
            mark: self.mark(column, row),
            typed: column.values[row].as_ref().map(written),
            expected: as_theirs(self.truth),
            follow_through: as_theirs(&self.own).filter(|_| column.content != Content::Input),
        }
    }

    fn row(&self, columns: &[Column], row: usize) -> Option<MarkedRow> {
        let cells: Vec<MarkedCell> = columns.iter().map(|column| self.cell(column, row)).collect();
        let is_answer =
            |(cell, column): (&MarkedCell, &Column)| cell.typed.is_some() && column.content != Content::Input;
        let mark = match cells.iter().filter_map(|cell| cell.mark).max()? {
            Mark::Missing if cells.iter().zip(columns).any(is_answer) => Mark::Wrong,
            mark => mark,
        };
        let line = Some(self.survey.grid.rows[row].line).filter(|&line| line > 0);
        Some(MarkedRow { shift: (self.survey.numbers[row] + self.reading.offset) as usize, line, mark, cells })
    }

    pub fn attempt(&self, layout: &Layout, found: Found) -> Attempt {
        let question = self.survey.question;

        let mut columns: Vec<Column> = layout.columns.iter().cloned().chain(found.columns).collect();
        columns.sort_by_key(|column| column.sources[0]);
        let typed = (0..self.survey.numbers.len()).filter_map(|row| self.row(&columns, row));
        let mut rows: BTreeMap<usize, MarkedRow> = typed.map(|row| (row.shift, row)).collect();
        let last_shift = self.survey.numbers.last().map_or(0, |number| number + self.reading.offset);
        let stops_early = question.may_stop_at(last_shift)
            && (1..=last_shift as usize).all(|shift| rows.get(&shift).is_some_and(|row| row.mark != Mark::Missing));
        for shift in 1..=question.shifts() {
            rows.entry(shift).or_insert(MarkedRow { shift, line: None, mark: Mark::Missing, cells: Vec::new() });
        }
        let rows = rows.into_values().collect();
        Attempt {
            reading: self.reading,
            columns,
            rows,
            last_shift,
            stops_early,
            unmarked: found.unmarked,
            doubts: found.doubts,
        }
    }
}

/// Typed digits as the reading takes them, or the reverse, which is the same mirror.
fn oriented(mut digits: Vec<Symbol>, reading: Reading) -> Vec<Symbol> {
    if reading.is_mirrored {
        digits.reverse();
    }
    digits
}
