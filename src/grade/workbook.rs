//! Reads a file that holds tables, as text or as the sheets of an xlsx or ods workbook.

use std::fmt::Display;
use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use calamine::{Data, Reader, SheetType, SheetVisible, Sheets};

use super::archive::Unpacker;
use crate::diagnostic::{Diagnostic, Limit, Notes, Result, Source};
use crate::files::{System, decode};

const WORKBOOK_SIZE: Limit = Limit {
    name: "workbook size",
    most: 32 << 20,
    fix: "the limit is in bytes (32 MiB), once unpacked; save the sheet as CSV",
};

const WORKBOOK_PARTS: Limit = Limit {
    name: "workbook part count",
    most: 1_000,
    fix: "the limit counts the files inside it; save the sheet as CSV",
};

const SHEET_SIZE: Limit = Limit {
    name: "sheet size",
    most: 2_000_000,
    fix: "the limit counts the cells up to the last that is filled in; delete any stray ones far from the table",
};

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// One table for a text file. A workbook has one for each sheet that is shown and holds anything, and at least one.
pub(crate) fn read_tables(system: &dyn System, path: &Path) -> Result<Vec<Arc<Source>>> {
    let name = path.display().to_string();
    let bytes = system.read_bytes(path)?;
    if !is_workbook(&bytes) {
        return Ok(vec![decode(&name, bytes)?]);
    }
    let unreadable = |cause: &dyn Display| {
        Diagnostic::error(format!("{name} cannot be read as an xlsx or ods workbook: {cause}")).help("save it as CSV")
    };
    Unpacker::new(WORKBOOK_SIZE, WORKBOOK_PARTS).measure(&bytes).map_err(|error| unreadable(&error.message()))?;
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(&bytes)).map_err(|error| unreadable(&error))?;
    let mut tables = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet {
            let cells = cells(&mut workbook, &sheet.name).map_err(|error| unreadable(&error))?;
            let text = as_text(cells).map_err(|error| error.context(&name))?;
            tables.extend((!text.trim().is_empty()).then_some((sheet.name, text)));
        }
    }
    let is_alone = tables.len() < 2;
    if tables.is_empty() {
        tables.push(Default::default());
    }
    let source = |(sheet, text): (String, String)| {
        decode(&if is_alone { name.clone() } else { format!("{name} ({sheet})") }, text.into_bytes())
    };
    tables.into_iter().map(source).collect()
}

/// For a list, which a workbook has in its first sheet.
pub(crate) fn read_table(system: &dyn System, path: &Path, notes: &mut Notes) -> Result<Arc<Source>> {
    let mut tables = read_tables(system, path)?;
    if tables.len() > 1 {
        notes.push(Diagnostic::note(format!("only the first sheet is read: {}", tables[0].name)));
    }
    Ok(tables.swap_remove(0))
}

struct Filled {
    row: usize,
    column: usize,
    text: String,
}

fn cells(workbook: &mut Sheets<Cursor<&Vec<u8>>>, sheet: &str) -> Result<Vec<Filled>, calamine::Error> {
    let mut cells = Vec::new();
    // Cell by cell, so that a stray one far from the table costs no memory.
    if let Sheets::Xlsx(workbook) = workbook {
        let mut reader = workbook.worksheet_cells_reader(sheet)?;
        while let Some(cell) = reader.next_cell()? {
            let (row, column) = cell.get_position();
            let text = Data::from(cell.get_value().clone()).to_string();
            cells.extend((!text.is_empty()).then_some(Filled { row: row as usize, column: column as usize, text }));
        }
        return Ok(cells);
    }
    let range = workbook.worksheet_range(sheet)?;
    let top = range.start().map_or(0, |(row, _)| row as usize);
    let used = range.used_cells().take(SHEET_SIZE.most as usize + 1);
    Ok(used.map(|(row, column, value)| Filled { row: top + row, column, text: value.to_string() }).collect())
}

/// As a paste from the sheet, in which a line's number is its row's.
fn as_text(cells: Vec<Filled>) -> Result<String> {
    let left = cells.iter().map(|cell| cell.column).min().unwrap_or(0);
    let width = cells.iter().map(|cell| cell.column + 1 - left).max().unwrap_or(0);
    let height = cells.iter().map(|cell| cell.row + 1).max().unwrap_or(0);
    SHEET_SIZE.check(width as u128 * height as u128)?;
    let mut rows = vec![vec![String::new(); width]; height];
    for Filled { row, column, text } in cells {
        let text = text.replace(['\t', '\n', '\r'], " ");
        rows[row][column - left] = if text.contains('"') { format!("\"{}\"", text.replace('"', "\"\"")) } else { text };
    }
    Ok(rows.iter().map(|row| row.join("\t") + "\n").collect())
}
