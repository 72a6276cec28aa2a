//! Fills in one column of a gradebook that a course's system exported, and keeps every other byte.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::{UTF_8, WINDOWS_1252};

use super::Entry;
use crate::course::assignment::Assignment;
use crate::diagnostic::{Diagnostic, Notes, Result, Source, count, listed, quoted};
use crate::files::{Row, decode};
use crate::grade::class::{self, Student};
use crate::grade::workbook;
use crate::host::Host;

pub(in crate::grade) struct Gradebook {
    /// As CSV, in the encoding that it came in.
    bytes: Vec<u8>,
    separator: u8,
    has_decimal_comma: bool,
    heading: String,
    /// Whom each row is for.
    pub students: Vec<Student>,
    /// Each student's cell in the column.
    cells: Vec<Slot>,
}

struct Slot {
    bytes: Range<usize>,
    /// The separators that a short row lacks.
    gap: usize,
    text: String,
    is_quoted: bool,
}

/// A row, and where each of its cells stands in the file.
struct Record {
    row: Row,
    spans: Vec<Range<usize>>,
}

/// The `csv` crate does not tell where a cell stands, which is needed to leave the others untouched.
fn records(bytes: &[u8], separator: u8) -> Vec<Record> {
    let encoding = if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    let text = |span: &Range<usize>| {
        let raw = encoding.decode(&bytes[span.clone()]).0.replace('\u{a0}', " ");
        let inside = raw.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inside.map_or(raw.clone(), |inside| inside.replace("\"\"", "\"")).trim().to_string()
    };
    let mut records = Vec::new();
    let mut spans = Vec::new();
    let mut start = if bytes.starts_with(b"\xef\xbb\xbf") { 3 } else { 0 };
    let mut line = 1;
    let mut in_quotes = false;
    for (i, &byte) in bytes.iter().chain(b"\n").enumerate() {
        in_quotes ^= byte == b'"' && bytes[start..].trim_ascii_start().starts_with(b"\"");
        let ends_row = matches!(byte, b'\n' | b'\r');
        if (ends_row || byte == separator) && !in_quotes {
            spans.push(start..i);
            start = i + 1;
            if ends_row {
                let row = Row { line, cells: spans.iter().map(text).collect() };
                let record = Record { row, spans: std::mem::take(&mut spans) };
                records.extend(record.row.cells.iter().any(|cell| !cell.is_empty()).then_some(record));
            }
        }
        line += usize::from(byte == b'\n');
    }
    records
}

fn in_quotes(cell: &str) -> String {
    format!("\"{}\"", cell.replace('"', "\"\""))
}

/// The assignment's title in a heading, without what each system adds to it.
fn title_in(heading: &str) -> &str {
    let before = |mark| heading.split_once(mark).map(|(title, _)| title);
    let numbered = heading.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
    let canvas = numbered.filter(|(_, id)| id.parse::<u64>().is_ok()).map(|(title, _)| title);
    let moodle = heading.strip_suffix(" (Real)").map(|item| item.split_once(": ").map_or(item, |(_, title)| title));
    let blackboard = heading
        .rsplit_once('|')
        .filter(|(_, id)| id.parse::<u64>().is_ok())
        .map(|(rest, _)| rest.rsplit_once(" [").map_or(rest, |(title, _)| title));
    before(" Points Grade").or(blackboard).or(canvas).or(moodle).unwrap_or(heading).trim()
}

/// The most that the column takes, as it is written, where the gradebook says.
fn maximum<'a>(headings: &'a [String], rows: &'a [Row], column: usize) -> Option<&'a str> {
    let after = |mark| headings[column].split_once(mark)?.1.trim_start().split([' ', '>', ']']).next();
    let canvas =
        || rows.iter().find(|row| row.cell(0).eq_ignore_ascii_case("points possible")).map(|row| row.cell(column));
    let moodle = || Some(rows.first()?.cell(headings.iter().position(|heading| heading == "Maximum Grade")?));
    after("Total Pts:").or(after("MaxPoints:")).or_else(canvas).or_else(moodle)
}

fn number(text: &str) -> Option<f64> {
    text.replace(',', ".").parse().ok()
}

/// `asked` is what `--column` gives.
fn find_column(headings: &[String], title: &str, asked: Option<&str>) -> Result<usize> {
    let plain = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
    let is_worksheet = headings.iter().any(|heading| heading == "Identifier");
    let wanted = asked.unwrap_or(if is_worksheet { "Grade" } else { title });
    let fitting = |part: fn(&str) -> &str| -> Vec<usize> {
        (0..headings.len()).filter(|&i| plain(part(&headings[i])) == plain(wanted)).collect()
    };
    let whole = fitting(|heading| heading);
    let found = if whole.is_empty() || asked.is_none() { fitting(title_in) } else { whole.clone() };
    match (&found[..], &whole[..]) {
        ([column], _) | ([], [column]) => Ok(*column),
        ([], _) => Err(Diagnostic::error(format!("the gradebook has no column for {}", quoted(wanted))).help(format!(
            "name one with --column; the last ones are {}",
            listed(headings[headings.len().saturating_sub(12)..].iter().map(|heading| quoted(heading)))
        ))),
        _ => Err(Diagnostic::error(format!("{} each fit", listed(found.iter().map(|&i| quoted(&headings[i])))))
            .help("give the whole heading of one with --column")),
    }
}

impl Gradebook {
    pub fn open(
        host: &Host,
        path: &Path,
        assignment: &Assignment,
        asked: Option<&str>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let mut bytes = host.read_bytes(path)?;
        let is_workbook = workbook::is_workbook(&bytes);
        let source = match is_workbook {
            true => workbook::read_table(host, path, notes)?,
            false => decode(&path.display().to_string(), bytes.clone())?,
        };
        if is_workbook || bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff") {
            let mark = if source.text.is_ascii() { "" } else { "\u{feff}" };
            bytes = format!("{mark}{}", source.text).into_bytes();
        }
        let head = source.text.lines().take(5).collect::<Vec<_>>().join("\n");
        let width = |separator: &u8| records(head.as_bytes(), *separator).iter().map(|it| it.spans.len()).max();
        let mut separator = [b'\t', b';', b','].into_iter().max_by_key(width).unwrap_or(b',');
        if separator == b'\t' {
            // The result is CSV, and Blackboard wants each cell of that in quotes.
            let line =
                |record: &Record| record.row.cells.iter().map(|cell| in_quotes(cell)).collect::<Vec<_>>().join(",");
            let text: String = records(&bytes, separator).iter().map(|record| line(record) + "\r\n").collect();
            bytes = format!("{}{text}", if text.is_ascii() { "" } else { "\u{feff}" }).into_bytes();
            separator = b',';
        }
        Self::read(bytes, separator, &source, assignment, asked, notes)
    }

    fn read(
        bytes: Vec<u8>,
        separator: u8,
        source: &Arc<Source>,
        assignment: &Assignment,
        asked: Option<&str>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let Assignment { ref title, points, .. } = *assignment;
        let records = records(&bytes, separator);
        let Some(top) = records.iter().take(5).position(|record| class::is_header(&record.row)) else {
            return Err(Diagnostic::error("the gradebook has no header with a column of ids or names")
                .at(source.whole())
                .help("export it from the course's system as CSV"));
        };
        let header = &records[top].row;
        let column = find_column(&header.cells, title, asked).map_err(|error| error.at(source.line(header.line)))?;
        let rows: Vec<Row> = records[top + 1..].iter().map(|record| record.row.clone()).collect();
        let (places, students): (Vec<usize>, _) =
            class::students_in(&header.cells, &rows, source, notes)?.into_iter().unzip();
        let heading = header.cells[column].clone();
        let most = maximum(&header.cells, &rows, column);
        if let Some(most) = most.and_then(number).filter(|&most| most != points) {
            let message = format!("{} is out of {most}, and the marks are out of {points}", quoted(&heading));
            notes.push(
                Diagnostic::warning(message).help("marks are not scaled, so set `points` in the assignment to match"),
            );
        }
        let slot = |place: usize| {
            let Record { row, spans } = &records[top + 1 + place];
            let end = spans[spans.len() - 1].end;
            Slot {
                bytes: spans.get(column).cloned().unwrap_or(end..end),
                gap: (column + 1).saturating_sub(spans.len()),
                text: row.cell(column).into(),
                is_quoted: spans.iter().all(|span| span.is_empty() || bytes[span.start] == b'"'),
            }
        };
        let cells: Vec<Slot> = places.into_iter().map(slot).collect();
        let mut samples =
            most.into_iter().chain(cells.iter().map(|cell| &*cell.text)).filter(|text| number(text).is_some());
        let has_decimal_comma =
            samples.find(|text| text.contains(['.', ','])).map_or(separator == b';', |text| text.contains(','));
        Ok(Self { bytes, separator, has_decimal_comma, heading, students, cells })
    }

    /// The file with the mark of everyone who has one, and a row.
    pub(super) fn filled(&self, entries: &[Entry], notes: &mut Notes) -> Vec<u8> {
        let mut marks = Vec::new();
        let mut rowless = Vec::new();
        let mut excused = Vec::new();
        let mut changed = Vec::new();
        for entry in entries {
            match (entry.score, entry.student.row.map(|row| &self.cells[row])) {
                (None, _) => {}
                (_, None) => rowless.push(&entry.student.id),
                (_, Some(cell)) if cell.text.eq_ignore_ascii_case("EX") => excused.push(&entry.student.id),
                (Some(score), Some(cell)) => {
                    changed.extend(number(&cell.text).filter(|&old| old != score).map(|_| &entry.student.id));
                    marks.push((cell, score));
                }
            }
        }
        notes.push(Diagnostic::note(format!(
            "put {} under {} in gradebook.csv",
            count(marks.len(), "mark"),
            quoted(&self.heading)
        )));
        for (ids, remark) in [
            (rowless, "the gradebook has no row that is surely theirs, so no mark is entered for"),
            (excused, "the gradebook excuses them, so no mark is entered for"),
            (changed, "the gradebook had another mark, which is replaced, for"),
        ] {
            notes.extend((!ids.is_empty()).then(|| Diagnostic::warning(format!("{remark} {}", listed(ids)))));
        }
        marks.sort_by_key(|(cell, _)| cell.bytes.start);
        let mut filled = Vec::new();
        let mut done = 0;
        for (cell, score) in marks {
            let text = score.to_string().replace('.', if self.has_decimal_comma { "," } else { "." });
            let needs_quotes = cell.is_quoted || text.as_bytes().contains(&self.separator);
            filled.extend(&self.bytes[done..cell.bytes.start]);
            filled.extend(std::iter::repeat_n(self.separator, cell.gap));
            filled.extend(if needs_quotes { in_quotes(&text) } else { text }.bytes());
            done = cell.bytes.end;
        }
        filled.extend(&self.bytes[done..]);
        filled
    }
}
