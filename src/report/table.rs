//! One table in five notations, written row by row so that its length costs no memory.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::escape;

/// How a result is printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Format {
    #[default]
    Text,
    Csv,
    Json,
    Markdown,
    Latex,
    /// Elements for the web app to show. No flag asks for it.
    Html,
}

/// JSON has a shape of its own in each command, so here it is written as text.
pub(crate) struct TableWriter<'a> {
    out: &'a mut dyn Write,
    format: Format,
    widths: Vec<usize>,
}

impl<'a> TableWriter<'a> {
    /// Each column is its heading and the width of its widest cell.
    pub fn begin(out: &'a mut dyn Write, format: Format, columns: &[(String, usize)], bold: bool) -> io::Result<Self> {
        let widths = columns.iter().map(|(heading, width)| heading.width().max(*width)).collect();
        let mut table = Self { out, format, widths };
        if format == Format::Latex {
            writeln!(table.out, "\\begin{{tabular}}{{{}}}\n\\hline", "l".repeat(columns.len()))?;
        }
        let headings: Vec<&String> = columns.iter().map(|column| &column.0).collect();
        if format == Format::Html {
            let cells: String =
                headings.iter().map(|text| format!("<th scope=\"col\">{}</th>", escape::xml(text))).collect();
            writeln!(table.out, "<table><thead><tr>{cells}</tr></thead><tbody>")?;
            return Ok(table);
        }
        table.styled_row(&headings, |_| bold.then_some("1"))?;
        match format {
            Format::Markdown => writeln!(table.out, "|{}", " --- |".repeat(columns.len()))?,
            _ => table.rule()?,
        }
        Ok(table)
    }

    pub fn row(&mut self, cells: &[impl AsRef<str>]) -> io::Result<()> {
        self.styled_row(cells, |_| None)
    }

    /// `style` gives a column's terminal colour as an SGR code, which only text shows.
    pub fn styled_row(
        &mut self,
        cells: &[impl AsRef<str>],
        style: impl Fn(usize) -> Option<&'static str>,
    ) -> io::Result<()> {
        let cells = (0..self.widths.len()).map(|i| cells.get(i).map_or("", AsRef::as_ref));
        let joined = |escape: fn(&str) -> String, mark: &str| cells.clone().map(escape).collect::<Vec<_>>().join(mark);
        match self.format {
            Format::Csv => writeln!(self.out, "{}", joined(escape::csv, ",")),
            Format::Markdown => writeln!(self.out, "| {} |", joined(escape::markdown, " | ")),
            Format::Latex => writeln!(self.out, "{} \\\\", joined(escape::latex, " & ")),
            Format::Html => writeln!(self.out, "<tr><td>{}</td></tr>", joined(escape::xml, "</td><td>")),
            Format::Text | Format::Json => {
                let mut line = String::new();
                for (i, (cell, width)) in cells.map(escape::text).zip(&self.widths).enumerate() {
                    match style(i).filter(|_| !cell.is_empty()) {
                        Some(code) => line += &format!("\u{1b}[{code}m{cell}\u{1b}[0m"),
                        None => line += &cell,
                    }
                    line.extend(std::iter::repeat_n(' ', width.saturating_sub(cell.width()) + 2));
                }
                writeln!(self.out, "{}", line.trim_end())
            }
        }
    }

    /// A line that sets the following rows apart, in the formats that have one.
    pub fn rule(&mut self) -> io::Result<()> {
        match self.format {
            Format::Csv | Format::Markdown => Ok(()),
            Format::Latex => writeln!(self.out, "\\hline"),
            Format::Html => writeln!(self.out, "</tbody><tbody>"),
            Format::Text | Format::Json => writeln!(
                self.out,
                "{}",
                self.widths.iter().map(|&width| "-".repeat(width)).collect::<Vec<_>>().join("  ")
            ),
        }
    }

    pub fn end(self) -> io::Result<()> {
        match self.format {
            Format::Latex => writeln!(self.out, "\\hline\n\\end{{tabular}}"),
            Format::Html => writeln!(self.out, "</tbody></table>"),
            _ => Ok(()),
        }
    }
}

/// A table that is small enough to hold.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// The rows, by index, that have a rule above them.
    pub rules: Vec<usize>,
}

impl Table {
    pub fn new(headings: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { headings: headings.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item = impl Into<String>>) {
        self.rows.push(cells.into_iter().map(Into::into).collect());
    }

    /// Sets the next row apart.
    pub fn rule(&mut self) {
        self.rules.push(self.rows.len());
    }

    /// For JSON: an object for each row, keyed by the headings in snake case.
    pub fn records(&self) -> serde_json::Value {
        let keys: Vec<String> = self.headings.iter().map(|heading| heading.to_lowercase().replace(' ', "_")).collect();
        self.rows.iter().map(|row| keys.iter().zip(row.clone()).collect::<serde_json::Value>()).collect()
    }

    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        let widest =
            |i: usize| self.rows.iter().filter_map(|row| row.get(i)).map(|cell| cell.width()).max().unwrap_or(0);
        let columns: Vec<_> =
            self.headings.iter().enumerate().map(|(i, heading)| (heading.clone(), widest(i))).collect();
        let mut writer = TableWriter::begin(out, format, &columns, false)?;
        for (i, row) in self.rows.iter().enumerate() {
            if self.rules.binary_search(&i).is_ok() {
                writer.rule()?;
            }
            writer.row(row)?;
        }
        writer.end()
    }
}
