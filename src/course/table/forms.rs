//! The forms that a table is typed in, each brought to one header with a row below it for each shift.

use std::sync::Arc;

use serde_json::Value;

use super::cell::{is_text, is_value};

use super::heading::Vocabulary;
use crate::diagnostic::{Diagnostic, Limit, Result, Source};
use crate::files::{Row, Sheet};

pub(super) const TYPED_COLUMNS: Limit = Limit {
    name: "typed column count",
    most: 300,
    fix: "write a long register in one column, and a row for each shift",
};

pub(super) fn from_text(source: &Arc<Source>, vocabulary: &Vocabulary<'_>) -> Result<Sheet> {
    let mut sheet = Sheet::read(source, |cell| vocabulary.is_heading(cell))?;
    lower_headings(&mut sheet, vocabulary);
    let is_header = |row: &Row| row.cells.iter().filter(|cell| vocabulary.is_heading(cell)).count() > values_in(row);
    if sheet.header.as_ref().is_none_or(is_header) && sheet.rows.iter().any(|row| values_in(row) > 0) {
        return Ok(chain(&sheet).unwrap_or(sheet));
    }
    // What passed for the header is a remark, a row with a phase's name, or the first row of a table on its side.
    let sheet = Sheet::read(source, |_| false)?;
    Ok(turned(&sheet, vocabulary).unwrap_or(sheet))
}

/// Takes in the second row of a header, which names the stages below a merged `Register`.
fn lower_headings(sheet: &mut Sheet, vocabulary: &Vocabulary<'_>) {
    let (Some(header), Some(below)) = (&mut sheet.header, sheet.rows.first()) else { return };
    let named = || below.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
    if !sheet.is_spaced && named().count() > 1 && named().all(|(_, cell)| vocabulary.is_heading(cell)) {
        header.cells.resize(header.cells.len().max(below.cells.len()), String::new());
        named().for_each(|(column, cell)| header.cells[column].clone_from(cell));
    }
}

/// `000 -> 110 -> 101` on one line, as a row for each state.
fn chain(sheet: &Sheet) -> Option<Sheet> {
    let mut lines = sheet.rows.iter().filter(|row| values_in(row) > 0);
    let line = lines.next().filter(|_| sheet.header.is_none() && lines.next().is_none())?;
    let states: Vec<&str> =
        line.cells.iter().flat_map(|cell| cell.split(['-', '>', '→', ','])).filter(|cell| is_value(cell)).collect();
    let is_chain = states.len() > 2 && states.iter().all(|state| state.len() == states[0].len().max(2));
    let rows = states.iter().map(|&state| Row { line: line.line, cells: vec![state.into()] }).collect();
    is_chain.then_some(Sheet { header: None, rows, is_spaced: false })
}

/// A table with its headings down the left and a column for each shift, turned upright.
fn turned(sheet: &Sheet, vocabulary: &Vocabulary<'_>) -> Option<Sheet> {
    let lines: Vec<&Row> = sheet
        .rows
        .iter()
        .filter(|row| values_in(row) > 1 && row.cells[1..].iter().all(|cell| !is_text(cell)))
        .collect();
    let headings: Vec<String> = lines.iter().map(|row| row.cells[0].clone()).collect();
    let is_distinct = |(i, heading): (usize, &String)| is_text(heading) && !headings[..i].contains(heading);
    if !(2..=TYPED_COLUMNS.most as usize).contains(&lines.len())
        || !headings.iter().enumerate().all(is_distinct)
        || !headings.iter().any(|heading| vocabulary.is_heading(heading))
    {
        return None;
    }
    let length = lines.iter().map(|row| row.cells.len()).max()?;
    // Spaces do not show the empty cells of row 0, so the rows end together.
    let cell = |row: &Row, i: usize| {
        (i - 1)
            .checked_sub(if sheet.is_spaced { length - row.cells.len() } else { 0 })
            .map_or(String::new(), |i| row.cell(i + 1).into())
    };
    let rows = (1..length)
        .map(|i| Row { line: lines[0].line, cells: lines.iter().map(|row| cell(row, i)).collect() })
        .collect();
    Some(Sheet { header: Some(Row { line: lines[0].line, cells: headings }), rows, is_spaced: false })
}

/// What `run --format json` prints.
pub(super) fn from_json(source: &Arc<Source>) -> Result<Sheet> {
    let json: Value = serde_json::from_str(&source.text).map_err(|error| {
        Diagnostic::error(format!("this is not JSON: {error}"))
            .at(source.line(error.line()))
            .help("mend it, or save the table as CSV")
    })?;
    let frames = json["frames"].as_array().map_or(std::slice::from_ref(&json), Vec::as_slice);
    let (mut headings, mut rows) = (vec!["shift".to_string()], Vec::new());
    for row in frames.iter().filter_map(|frame| frame["rows"].as_array()).flatten() {
        let text = |value: &Value| {
            value.as_str().map_or_else(|| if value.is_null() { String::new() } else { value.to_string() }, String::from)
        };
        let mut cells = vec![text(&row["shift"])];
        for (name, value) in
            ["inputs", "registers", "outputs"].iter().filter_map(|part| row[part].as_object()).flatten()
        {
            let column = headings.iter().position(|heading| heading == name).unwrap_or(headings.len());
            TYPED_COLUMNS.check(column).map_err(|error| error.at(source.whole()))?;
            headings.extend((column == headings.len()).then(|| name.clone()));
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = text(value);
        }
        rows.push(Row { line: 0, cells });
    }
    Ok(Sheet { header: Some(Row { line: 0, cells: headings }), rows, is_spaced: false })
}

pub(super) fn values_in(row: &Row) -> usize {
    row.cells.iter().filter(|cell| is_value(cell)).count()
}
