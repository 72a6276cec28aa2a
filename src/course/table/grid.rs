//! The rows of a typed table, without the words around them.

use std::sync::Arc;

use super::cell::{is_blank, is_text, is_value, is_wide, keep_digits, names_row_zero, shift_number};
use super::forms::{TYPED_COLUMNS, from_json, from_text, values_in};
use super::heading::{Meaning, Vocabulary};
use crate::algebra::Notation;
use crate::diagnostic::{Diagnostic, Limit, Place, Result, Source, count};
use crate::files::Row;

const TYPED_TABLE: Limit = Limit {
    name: "typed table size",
    most: 4 << 20,
    fix: "the limit is in bytes (4 MiB); check that this is the right file",
};

pub(super) struct Grid {
    pub source: Arc<Source>,
    /// One for each column, empty where there is none.
    pub headings: Vec<String>,
    pub rows: Vec<Row>,
    /// The lines with too few cells, which may have been put in the wrong columns.
    pub short_lines: Vec<usize>,
    /// Whether a line with digits was passed over below the rows.
    pub has_stray_line: bool,
    /// In how many steps of a trellis the received digits, which are no column here, are not the word's,
    /// and in how many they are not those of the word from its other end.
    pub misread_steps: [usize; 2],
}

impl Grid {
    pub fn read(source: &Arc<Source>, vocabulary: &Vocabulary<'_>, notation: &Notation) -> Result<Self> {
        TYPED_TABLE.check(source.text.len()).map_err(|error| error.at(source.whole()))?;
        let mut sheet =
            if source.text.trim_start().starts_with('{') { from_json(source)? } else { from_text(source, vocabulary)? };
        sheet.rows.iter_mut().flat_map(|row| &mut row.cells).for_each(keep_digits);
        let widest = sheet.header.iter().chain(&sheet.rows).filter(|row| row.cells.iter().any(|cell| is_value(cell)));
        let widest =
            widest.map(|row| row.cells.len()).chain(sheet.header.as_ref().map(|header| header.cells.len())).max();
        TYPED_COLUMNS.check(widest.unwrap_or(0)).map_err(|error| error.at(source.whole()))?;
        let (rows, has_stray_line) = body(sheet.rows);
        let headings = sheet.header.map_or(Vec::new(), |header| header.cells);
        let mut grid = Self {
            source: Arc::clone(source),
            headings,
            rows,
            short_lines: Vec::new(),
            has_stray_line,
            misread_steps: [0; 2],
        };
        if sheet.is_spaced {
            grid.even_out(vocabulary, notation)?;
        }
        let width = grid.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0).max(grid.headings.len());
        grid.headings.resize(width, String::new());
        Ok(grid)
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.cell(column))
    }

    /// A row from JSON has no line of its own.
    pub fn place(&self, row: &Row) -> Place {
        if row.line == 0 { self.source.whole() } else { self.source.line(row.line) }
    }

    /// Spaces cannot show an empty cell, and they split headings and remarks.
    fn even_out(&mut self, vocabulary: &Vocabulary<'_>, notation: &Notation) -> Result<()> {
        for row in &mut self.rows {
            join_words(row);
        }
        let lengths =
            self.rows.iter().map(|row| row.cells.iter().rposition(|cell| !is_text(cell)).map_or(0, |i| i + 1));
        let usual = median(lengths.collect());
        let known = self.headings.iter().filter(|heading| vocabulary.is_heading(heading)).count();
        if usual > self.headings.len() || usual < self.headings.len() && known < self.headings.len() {
            self.headings.clear();
        }
        let is_full = |row: &&Row| !row.cells.iter().any(|cell| is_text(cell)) || row.cells.len() <= usual;
        let fullest = self.rows.iter().filter(is_full).map(|row| row.cells.len()).max().unwrap_or(0);
        let width = if self.headings.is_empty() { fullest } else { self.headings.len() };
        let shapes: Vec<Shape> = (0..width).map(|column| self.shape(column, width, vocabulary, notation)).collect();
        for (i, row) in self.rows.iter_mut().enumerate() {
            if row.cells.len() > width && row.cells[width..].iter().all(|cell| is_value(cell)) {
                let message = format!("this row has {}, and the header has {width}", count(row.cells.len(), "cell"));
                return Err(Diagnostic::error(message)
                    .at(self.source.line(row.line))
                    .help("part the cells with commas or tabs"));
            }
            if row.cells.len() < width && !row.cells.contains(&String::new()) {
                self.short_lines.extend(spread(row, &shapes, i == 0, notation).then_some(row.line));
            }
        }
        Ok(())
    }

    fn shape(&self, column: usize, width: usize, vocabulary: &Vocabulary<'_>, notation: &Notation) -> Shape {
        let full = || self.rows.iter().filter(|row| row.cells.len() >= width).map(|row| row.cell(column));
        match self.headings.get(column).map(|heading| vocabulary.meaning(heading)) {
            Some(Meaning::Shift) => Shape::Count,
            Some(Meaning::Remark) => Shape::Text,
            Some(Meaning::Named { signal, .. }) if signal.len() > 1 => Shape::Wide,
            _ if column == 0
                && full().filter_map(shift_number).any(|number| number > 1)
                && full().all(|cell| cell.len() < 3) =>
            {
                Shape::Count
            }
            _ if full().any(is_text) => Shape::Text,
            _ if full().any(|cell| is_wide(cell, notation)) => Shape::Wide,
            Some(Meaning::SomeRegister) => Shape::Wide,
            _ => Shape::Digit,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Count,
    Text,
    Wide,
    Digit,
}

/// Moves the cells of a short row to columns of their own shape, and tells whether that was a guess.
///
/// The cell that people leave out is the input once the word is in, so the rest go to the right.
fn spread(row: &mut Row, shapes: &[Shape], is_first: bool, notation: &Notation) -> bool {
    let fits = |cell: &str, shape: Shape| match shape {
        _ if is_blank(cell) => true,
        Shape::Count => shift_number(cell).is_some() || names_row_zero(cell),
        Shape::Text => is_text(cell),
        Shape::Wide => is_wide(cell, notation),
        Shape::Digit => is_value(cell) && !is_wide(cell, notation),
    };
    let label = usize::from(shapes[0] == Shape::Count);
    let cells = &row.cells[label..];
    let (mut from_left, mut from_right) = (label..shapes.len(), label..shapes.len());
    let leftmost: Option<Vec<usize>> = cells.iter().map(|cell| from_left.find(|&i| fits(cell, shapes[i]))).collect();
    let rightmost: Option<Vec<usize>> =
        cells.iter().rev().map(|cell| from_right.rfind(|&i| fits(cell, shapes[i]))).collect();
    let Some((leftmost, mut columns)) = leftmost.zip(rightmost) else { return true };
    columns.reverse();
    let is_guess = columns != leftmost;
    let is_row_zero = is_first && (label == 0 || shift_number(&row.cells[0]).is_none_or(|number| number == 0));
    let mut spread = vec![String::new(); shapes.len()];
    spread[..label].clone_from_slice(&row.cells[..label]);
    // Row 0 is given, so where its cells might stand anywhere, they need not be placed.
    if !(is_guess && is_row_zero) {
        for (cell, column) in cells.iter().zip(if shapes.contains(&Shape::Wide) { leftmost } else { columns }) {
            spread[column].clone_from(cell);
        }
    }
    row.cells = spread;
    is_guess && !is_row_zero
}

/// Makes one cell of `Shift 3`, `3rd shift` or `initial state`.
fn join_words(row: &mut Row) {
    if let [first, second, ..] = &row.cells[..] {
        let both = format!("{first} {second}");
        let is_label = is_text(first) != is_text(second) && shift_number(&both).is_some() && !second.is_empty();
        if is_label && !is_blank(first) && !is_blank(second) || names_row_zero(first) && is_text(second) {
            row.cells.splice(..2, [both]);
        }
    }
}

fn median(mut numbers: Vec<usize>) -> usize {
    numbers.sort_unstable();
    numbers.get(numbers.len() / 2).copied().unwrap_or(0)
}

/// The rows from the first to the last that look like most of them, and whether digits were passed over below.
fn body(mut rows: Vec<Row>) -> (Vec<Row>, bool) {
    rows.retain(|row| {
        values_in(row) > 0
            || row.cells.iter().any(|cell| cell.contains(|c: char| c.is_ascii_digit())) && row.cells.len() > 1
    });
    let texts_in = |row: &Row| row.cells.iter().filter(|cell| is_text(cell)).count();
    let opens_with_text = |row: &Row| {
        is_text(row.cell(0))
            && shift_number(row.cell(0)).is_none()
            && shift_number(&format!("{} {}", row.cell(0), row.cell(1))).is_none()
    };
    let with_values = || rows.iter().filter(|row| values_in(row) > 0);
    let (values, texts) =
        (median(with_values().map(values_in).collect()), median(with_values().map(texts_in).collect()));
    let text_leads = with_values().filter(|row| opens_with_text(row)).count() * 2 > with_values().count();
    let is_row = |row: &Row| {
        let first = row.cell(0);
        let is_remarked = !opens_with_text(row) && values_in(row) >= values.max(2);
        let is_typical = texts_in(row) <= texts && (!opens_with_text(row) || text_leads && !first.ends_with(':'));
        // A student's number or a date may stand alone above or below.
        let is_alone = row.cells.len() == 1 && values > 1 && shift_number(first).is_none_or(|number| number > 999);
        values_in(row) > 0 && (is_typical && !is_alone || is_remarked)
    };
    let Some(mut last) = rows.iter().rposition(is_row) else { return (Vec::new(), false) };
    let opens =
        |row: &Row| is_row(row) || names_row_zero(row.cell(0)) && values_in(row) > 0 && texts_in(row) <= texts + 2;
    let mut first = rows.iter().position(opens).unwrap_or(0);
    // Whatever else it holds, a row that carries on the count is a row.
    let is_next = |above: &Row, below: &Row| {
        let numbers = shift_number(above.cell(0)).zip(shift_number(below.cell(0)));
        numbers.is_some_and(|(above, below)| below == above + 1) && above.cells.len().min(below.cells.len()) > 1
    };
    last += rows[last..].windows(2).take_while(|pair| is_next(&pair[0], &pair[1])).count();
    first -= rows[..=first]
        .windows(2)
        .rev()
        .take_while(|pair| is_next(&pair[0], &pair[1]) && values_in(&pair[0]) > 1)
        .count();
    let has_stray_line = last + 1 < rows.len();
    (rows.drain(first..=last).filter(|row| values_in(row) > 0).collect(), has_stray_line)
}
