//! Reads a table as people type, paste or export it: CSV with any separator, Markdown, LaTeX, or spaced text.

mod spaced;

use std::sync::Arc;

use super::straight_quotes;
use crate::diagnostic::{Limit, Result, Source};

const TABLE_CELLS: Limit = Limit {
    name: "table size",
    most: 2_000_000,
    fix: "the limit counts cells; split the table, or use `run --random` for a long run",
};

const LINE_LENGTH: Limit = Limit {
    name: "table line length",
    most: 2_000_000,
    fix: "the limit is in bytes; check that this is the right file",
};

/// How far down a title and its remarks may push the header.
const PREAMBLE: usize = 40;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    /// The line of the file, counted from 1.
    pub line: usize,
    /// Trimmed, and without the empty ones at the end.
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// A table without its title, empty rows and rules.
#[derive(Debug)]
pub(crate) struct Sheet {
    pub header: Option<Row>,
    /// The rows below the header, or every row if there is none.
    pub rows: Vec<Row>,
    /// Only spaces part its cells, so a row that is not aligned cannot show which of them are empty.
    pub is_spaced: bool,
}

#[derive(Clone, Copy)]
enum Separator {
    Byte(u8),
    Latex,
    Spaces,
}

const SEPARATORS: [Separator; 6] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b'|'),
    Separator::Latex,
    Separator::Byte(b','),
    Separator::Spaces,
];

impl Sheet {
    /// The header is the row, under any separator, with the most cells that `is_heading` accepts.
    pub fn read(source: &Arc<Source>, is_heading: impl Fn(&str) -> bool) -> Result<Self> {
        let pieces = source.text.bytes().filter(|byte| b"\t;|&,\n".contains(byte)).count();
        TABLE_CELLS
            .check(pieces.max(source.text.split_ascii_whitespace().count()))
            .and_then(|()| LINE_LENGTH.check(source.text.lines().map(str::len).max().unwrap_or(0)))
            .map_err(|error| error.at(source.whole()))?;
        let text = straight_quotes(&source.text).replace(['│', '┃', '║'], "|");
        let mut best = (Fit::default(), Separator::Spaces, None);
        for separator in SEPARATORS {
            let head: Vec<Row> = split(&text, separator).take(PREAMBLE).collect();
            let (fit, header) = Fit::of(&head, separator, &is_heading);
            if fit > best.0 {
                best = (fit, separator, header);
            }
        }
        let (_, separator, header) = best;
        let mut rows = split(&text, separator);
        let header = header.and_then(|index| rows.nth(index));
        let rows = rows.filter(|row| header.as_ref().is_none_or(|header| header.cells != row.cells)).collect();
        let mut sheet = Self { header, rows, is_spaced: matches!(separator, Separator::Spaces) };
        if sheet.is_spaced {
            spaced::align(&mut sheet, &text, &is_heading);
        }
        Ok(sheet)
    }
}

/// How well a separator explains the head of a file; earlier fields matter more.
#[derive(Default, PartialEq, PartialOrd)]
struct Fit {
    /// Spaces split titles and names too, so they win only where no mark parts the rows.
    parted_by_mark: bool,
    headings: usize,
    split_rows: usize,
    any_row: bool,
}

impl Fit {
    fn of(head: &[Row], separator: Separator, is_heading: &impl Fn(&str) -> bool) -> (Self, Option<usize>) {
        let headings_in = |row: &Row| row.cells.iter().filter(|cell| is_heading(cell)).count();
        let is_mark = !matches!(separator, Separator::Spaces);
        // Spaces split a sentence too, and a few of its words may be headings.
        let rank = |&i: &usize| (is_mark || headings_in(&head[i]) * 2 >= head[i].cells.len(), headings_in(&head[i]));
        let split_from = |i: usize| head[i..].iter().filter(|row| row.cells.len() > 1).count();
        let heads_rows =
            |i: usize| is_mark || head[i].cells.len() == 1 || split_from(i) * 2 > head.len() - i || head.len() - i < 3;
        // Of equals the lowest wins: a title may mention a heading, but stands above it.
        let header = (0..head.len()).filter(|&i| headings_in(&head[i]) > 0 && heads_rows(i)).max_by_key(rank);
        // A table in two parts repeats its header.
        let header = header.and_then(|last| head.iter().position(|row| row.cells == head[last].cells));
        let body = &head[header.unwrap_or(0)..];
        let split_rows = split_from(header.unwrap_or(0));
        let headings = header.map_or(0, |i| headings_in(&head[i]));
        let all_headings = header.is_some_and(|i| headings > 1 && headings == head[i].cells.len());
        // Commas stand inside cells too, between the symbols of a larger field.
        let may_part = header.is_some() || !matches!(separator, Separator::Byte(b','));
        let parted_by_mark = is_mark && (may_part && split_rows > 1 && split_rows * 2 > body.len() || all_headings);
        let split_rows = if is_mark || header.is_some() { split_rows * 2 } else { split_rows.min(1) };
        (Self { parted_by_mark, headings, split_rows, any_row: !head.is_empty() }, header)
    }
}

fn split(text: &str, separator: Separator) -> Box<dyn Iterator<Item = Row> + '_> {
    let rows: Box<dyn Iterator<Item = Row>> = match separator {
        Separator::Spaces => Box::new(
            text.lines().zip(1..).map(|(text, line)| Row { line, cells: text.split_whitespace().map(tidy).collect() }),
        ),
        Separator::Latex => Box::new(
            text.lines()
                .zip(1..)
                .filter(|(text, _)| text.contains('&'))
                .map(|(text, line)| Row { line, cells: latex_cells(text) }),
        ),
        Separator::Byte(byte) => {
            let reader = csv::ReaderBuilder::new()
                .delimiter(byte)
                .has_headers(false)
                .flexible(true)
                .from_reader(text.as_bytes());
            // Records of valid text cannot fail: lengths are flexible and quotes are lenient.
            Box::new(reader.into_records().map_while(std::result::Result::ok).map(move |record| {
                let position = record.position().cloned().unwrap_or_else(csv::Position::new);
                // The reader counts a record from before the blank lines that it skipped.
                let skipped = text[position.byte() as usize..].bytes().take_while(|&b| b == b'\n').count();
                let framed = byte == b'|' && record.get(0).is_some_and(|cell| cell.trim().is_empty());
                Row {
                    line: position.line() as usize + skipped,
                    cells: record.iter().skip(framed.into()).map(tidy).collect(),
                }
            }))
        }
    };
    Box::new(rows.filter_map(|mut row| {
        while row.cells.last().is_some_and(String::is_empty) {
            row.cells.pop();
        }
        (!is_decoration(&row)).then_some(row)
    }))
}

/// The cells of a line of a `tabular`, without their commands, braces and dollars.
fn latex_cells(line: &str) -> Vec<String> {
    let mut cells = Vec::new();
    let mut cell = String::new();
    let mut chars = line.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '\\' if chars.peek().is_some_and(char::is_ascii_alphabetic) => {
                let command: String = std::iter::from_fn(|| chars.next_if(char::is_ascii_alphabetic)).collect();
                cell.extend(command.ends_with("dots").then_some('…'));
            }
            '\\' => match chars.next() {
                Some('\\') | None => break,
                Some(',' | ';' | '!') => cell.push(' '),
                Some(escaped) => cell.push(escaped),
            },
            '%' => break,
            '&' => cells.push(tidy(&std::mem::take(&mut cell))),
            '~' => cell.push(' '),
            '{' | '}' | '$' => {}
            _ => cell.push(c),
        }
    }
    cells.push(tidy(&cell));
    cells
}

/// Takes off what spreadsheets and Markdown wrap a value in.
fn tidy(cell: &str) -> String {
    let mut cell = cell.trim();
    for (open, close) in [("=\"", "\""), ("\"", "\""), ("**", "**"), ("`", "`")] {
        cell = cell.strip_prefix(open).and_then(|rest| rest.strip_suffix(close)).unwrap_or(cell);
    }
    let marked_as_text =
        cell.strip_prefix('\'').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit() || "=+-@".contains(c)));
    let cell = marked_as_text.unwrap_or(cell).trim();
    let mut chars = cell.chars().peekable();
    std::iter::from_fn(|| match chars.next()? {
        '\\' => chars.next_if(|c| "_*[]<>#+-$~&".contains(*c)).or(Some('\\')),
        c @ '０'..='９' => char::from_digit(c as u32 - '０' as u32, 10),
        c => Some(c),
    })
    .collect()
}

/// An empty row, a ruled line, a Markdown fence, or a spreadsheet's `sep=;`.
fn is_decoration(row: &Row) -> bool {
    let mut chars = row.cells.iter().flat_map(|cell| cell.chars());
    let is_rule = row.cells.iter().any(|cell| cell.chars().count() > 2)
        && chars.all(|c| "-=:+|_ ".contains(c) || ('─'..='╿').contains(&c));
    let is_fence = matches!(&row.cells[..], [only] if only.starts_with("```") || only == "`");
    row.cells.is_empty() || is_rule || is_fence || (row.line == 1 && row.cells[0].to_lowercase().starts_with("sep="))
}

/// A digit as spreadsheets respell it (`TRUE`, `WAHR`, `1.0`, `1E+00`), in its plain form.
pub(crate) fn plain_digit(cell: &str) -> &str {
    const SPELLINGS: [(&str, &[&str]); 2] = [
        ("0", &["false", "off", "no", "low", "falsch", "faux", "falso", "onwaar"]),
        ("1", &["true", "on", "yes", "high", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"]),
    ];
    let spelt = SPELLINGS.iter().find(|(_, words)| words.iter().any(|word| cell.eq_ignore_ascii_case(word)));
    if let Some((digit, _)) = spelt {
        return digit;
    }
    let is_zeros = |fraction: &str| fraction.bytes().all(|byte| byte == b'0');
    match (cell.strip_suffix("E+00").or(cell.strip_suffix("e+00")), cell.split_once(['.', ','])) {
        (Some(number), None) => number,
        (Some(number), Some((whole, _))) if number.get(whole.len() + 1..).is_some_and(is_zeros) => whole,
        // `1,0` is a list of two digits, and `1.000` may be a thousand.
        (None, Some((whole @ ("0" | "1"), "00"))) => whole,
        (None, Some((whole, "0" | "00"))) if !whole.is_empty() && cell.contains('.') => whole,
        _ => cell,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Sheet {
        Sheet::read(&Source::new("t", text), |cell| ["m", "gate on"].contains(&cell.to_lowercase().as_str())).unwrap()
    }

    #[test]
    fn every_layout_gives_the_same_cells() {
        for text in [
            "m,gate on\n1,0\n",
            "sep=;\nLab 3, m and gate;\n\nM;Gate on;\n;;\n1;0;\n",
            "m\tgate on\n'1\t=\"0\"",
            "| m | gate on |\n|---|:--:|\n| **1** | `0` |\n",
            "“m”, “gate on”\n1, 0\n",
            "\\begin{tabular}{|l|l|}\n\\hline $m$ & \\textbf{gate on} \\\\ \\hline\n1 & 0 \\\\\n\\end{tabular}\n",
            "┌───┬─────────┐\n│ m │ gate on │\n├───┼─────────┤\n│ 1 │ 0       │\n└───┴─────────┘\n",
            "m    gate on\n1    0\n",
        ] {
            let sheet = read(text);
            assert_eq!(sheet.header.unwrap().cells.len(), 2, "{text}");
            assert_eq!(sheet.rows.iter().map(|row| row.cells.join("/")).collect::<Vec<_>>(), ["1/0"], "{text}");
        }
    }

    #[test]
    fn rows_know_their_lines() {
        let lines: Vec<usize> = read("m,gate on\n\n\n1,0\n0,1\n").rows.iter().map(|row| row.line).collect();
        assert_eq!(lines, [4, 5]);
    }

    #[test]
    fn a_table_may_have_no_header() {
        let sheet = read("1  110\n2  101\n");
        assert!(sheet.header.is_none());
        assert_eq!(sheet.rows[1].cells, ["2", "101"]);
    }
}
