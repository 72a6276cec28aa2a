//! A table whose columns name inputs, outputs and registers.
//!
//! A row is a shift, as in the table that `run` prints: outputs before the clock's edge, and registers after it. With a
//! column that pulses the clock, a row is a moment, as in Digital.

use std::sync::Arc;

use super::bench::{Bench, is_clock_name};
use super::{Column, Heading, Level, Use, Value};
use crate::algebra::BusColumn;
use crate::diagnostic::{Diagnostic, Notes, Result, Source, listed, quoted};
use crate::files::{Row, Sheet, plain_digit};
use crate::sim::{BOOKKEEPING, check_row_length};

const DONT_CARE: [&str; 5] = ["", "x", "-", "?", "<dc>"];

fn is_pulse(cell: &str) -> bool {
    cell.eq_ignore_ascii_case("c")
}

/// Whether a column headed as a clock holds its levels. Tables also number their rows under that heading.
fn pulses(rows: &[Row], column: usize) -> bool {
    let cells = || rows.iter().map(|row| plain_digit(row.cell(column)));
    let is_level = |cell: &str| ["0", "1"].contains(&cell) || is_pulse(cell);
    cells().all(is_level) && (cells().any(is_pulse) || cells().skip_while(|&cell| cell != "1").any(|cell| cell == "0"))
}

pub(super) fn has_clock(source: &Arc<Source>) -> bool {
    let Ok(Sheet { header: Some(header), rows, .. }) = Sheet::read(source, is_clock_name) else { return false };
    header.cells.iter().enumerate().any(|(column, heading)| is_clock_name(heading) && pulses(&rows, column))
}

pub(super) fn run(source: &Arc<Source>, bench: &mut Bench<'_>, notes: &mut Notes) -> Result<()> {
    let is_timed = has_clock(source);
    let sheet = Sheet::read(source, |cell| is_clock_name(cell) || bench.column(cell).is_some())?;
    let Some(header) = &sheet.header else {
        let error = Diagnostic::error("no row of the table names a signal of the circuit").at(source.line(1));
        return Err(error.help(format!("begin it with a header; the signals are {}", listed(bench.names()))));
    };
    let mut columns: Vec<(usize, Column)> = Vec::new();
    for (i, name) in header.cells.iter().enumerate() {
        let is_aside = BOOKKEEPING.contains(&name.to_lowercase().as_str()) && bench.column(name).is_none();
        let drives_clock = is_timed && is_clock_name(name);
        if drives_clock || !is_aside && !is_commentary(name, bench) {
            columns.push((i, bench.find(&Heading { name: name.clone(), place: source.line(header.line) })?));
        }
    }
    let inputs = || columns.iter().filter(|(_, column)| column.is_driven());
    // The table that `run` prints begins with a row 0, which has no inputs.
    let is_row_zero = |row: &&Row| row.cell(0) == "0" && inputs().all(|(i, _)| row.cell(*i).is_empty());
    let is_numbered = columns.first().is_some_and(|(i, _)| *i > 0);
    let skipped = usize::from(is_numbered && sheet.rows.first().as_ref().is_some_and(is_row_zero));
    // It ends with a sentence.
    let is_sentence = |row: &Row| is_numbered && row.cells.len() == 1 && row.cell(0).starts_with(char::is_alphabetic);
    let rows = &sheet.rows[skipped..sheet.rows.len() - usize::from(sheet.rows.last().is_some_and(is_sentence))];
    rows.iter().try_for_each(|row| check_row_length(source, header, row))?;
    let mut values = vec![Vec::new(); rows.len()];
    for (i, column) in &columns {
        let cells = rows.iter().map(|row| row.cell(*i));
        let digits = column.wires.len().max(1) / column.digit_width;
        let reading = BusColumn::new(&bench.device.notation, digits, column.digit_width, cells);
        for (row, values) in rows.iter().zip(&mut values) {
            let here = |error: Diagnostic| error.context(format!("under {}", quoted(&column.name)));
            values.push(value(row.cell(*i), column, &reading).map_err(|error| here(error).at(source.line(row.line)))?);
        }
        let doubt = |row: &Row| Some(reading.doubt(row.cell(*i), &column.name)?.at(source.line(row.line)));
        notes.extend(rows.iter().find_map(doubt));
    }
    bench.connect(columns.into_iter().map(|(_, column)| column).collect())?;
    notes.extend(bench.held_inputs());
    for (row, values) in rows.iter().zip(&values) {
        if is_timed { bench.apply(row.line, values) } else { bench.shift(row.line, values) }?;
        bench.judge(row.line, values, &[])?;
    }
    Ok(())
}

/// The columns in which a person, or `run`, explains a row.
fn is_commentary(heading: &str, bench: &Bench<'_>) -> bool {
    let lower = heading.to_lowercase();
    let words = ["switch", "meaning", "note", "remark", "comment", "description"];
    words.contains(&lower.trim_end_matches('s')) && bench.column(heading).is_none()
}

fn value(cell: &str, column: &Column, reading: &BusColumn) -> Result<Value> {
    let text = cell.to_ascii_lowercase();
    if DONT_CARE.contains(&text.as_str()) {
        let error = Diagnostic::error("an input has no value").help("give every input a value in every row");
        return if column.is_driven() { Err(error) } else { Ok(Value::Any) };
    }
    if text == "z" {
        return Ok(Value::Floating);
    }
    if is_pulse(cell) && column.is_driven() && column.wires.len() <= 1 {
        return Ok(Value::Pulse);
    }
    let has_gaps = column.used != Use::Input && text.len() == column.wires.len() && !text.starts_with("0x");
    if has_gaps && column.digit_width == 1 && text.contains('x') && text.chars().all(|c| "01x".contains(c)) {
        // Read with each `x` as 0 and as 1, the bits that differ are the open ones.
        let low = reading.value(&text.replace('x', "0"))?;
        let high = reading.value(&text.replace('x', "1"))?;
        let level = |(&low, &high)| if low == high { Level::from(low == 1) } else { Level::Any };
        return Ok(Value::Levels(low.iter().zip(&high).map(level).collect()));
    }
    let bits = |digit: u32| (0..column.digit_width).map(move |bit| Level::from(digit >> bit & 1 == 1));
    Ok(Value::Levels(reading.value(cell)?.into_iter().flat_map(bits).collect()))
}
