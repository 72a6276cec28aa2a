//! Headings, sentences and tables, in any format that people read.

use std::io::{self, Write};

use serde::Serialize;

use super::{Format, Table, escape};

#[derive(Clone, Debug)]
enum Block {
    Heading(String),
    /// Lines that stand together.
    Lines(Vec<String>),
    /// Lines whose spacing matters.
    Verbatim(Vec<String>),
    Table(Table),
    /// A table with a matrix in each column, and whether commas part the symbols of a row.
    Matrices(Table, bool),
}

/// CSV keeps only the tables or, if there is none, the lines. LaTeX is a fragment to `\input`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Document(Vec<Block>);

impl From<Table> for Document {
    fn from(table: Table) -> Self {
        Self(vec![Block::Table(table)])
    }
}

impl Document {
    pub fn heading(&mut self, text: impl Into<String>) -> &mut Self {
        self.0.push(Block::Heading(text.into()));
        self
    }

    /// Adds a line to the paragraph at hand, or starts one.
    pub fn line(&mut self, text: impl Into<String>) -> &mut Self {
        match self.0.last_mut() {
            Some(Block::Lines(lines)) => lines.push(text.into()),
            _ => self.0.push(Block::Lines(vec![text.into()])),
        }
        self
    }

    /// Starts a new paragraph with this line.
    pub fn paragraph(&mut self, text: impl Into<String>) -> &mut Self {
        self.0.push(Block::Lines(vec![text.into()]));
        self
    }

    pub fn verbatim(&mut self, text: &str) -> &mut Self {
        self.0.push(Block::Verbatim(text.lines().map(escape::text).collect()));
        self
    }

    pub fn table(&mut self, table: Table) -> &mut Self {
        self.0.push(Block::Table(table));
        self
    }

    /// Each column is a matrix, and each cell a row of it. LaTeX sets them in brackets.
    pub fn matrices(&mut self, table: Table, has_commas: bool) -> &mut Self {
        self.0.push(Block::Matrices(table, has_commas));
        self
    }

    pub fn append(&mut self, other: Self) -> &mut Self {
        self.0.extend(other.0);
        self
    }

    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        let is_table = |block: &&Block| matches!(block, Block::Table(_) | Block::Matrices(..));
        let tables_only = format == Format::Csv && self.0.iter().any(|block| is_table(&block));
        for (i, block) in self.0.iter().filter(|block| !tables_only || is_table(block)).enumerate() {
            if i > 0 {
                writeln!(out)?;
            }
            block.write(out, format)?;
        }
        Ok(())
    }

    pub fn render(&self, format: Format) -> String {
        let mut bytes = Vec::new();
        // Writing to memory cannot fail.
        drop(self.write(&mut bytes, format));
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

impl Block {
    fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        let joined = |lines: &[String], escape: fn(&str) -> String, mark: &str| {
            lines.iter().map(|line| escape(line)).collect::<Vec<_>>().join(mark)
        };
        let text = match (self, format) {
            (Self::Matrices(table, has_commas), Format::Latex) => (0..table.headings.len())
                .map(|column| bracketed(table, column, *has_commas))
                .collect::<Vec<_>>()
                .join("\n"),
            (Self::Table(table) | Self::Matrices(table, _), _) => return table.write(out, format),
            (Self::Heading(text), Format::Html) => format!("<h3>{}</h3>", escape::xml(text)),
            (Self::Lines(lines), Format::Html) => {
                format!("<div><p>{}</p></div>", joined(lines, escape::xml, "</p><p>"))
            }
            (Self::Verbatim(lines), Format::Html) => format!("<pre>{}</pre>", joined(lines, escape::xml, "\n")),
            (Self::Heading(text), Format::Markdown) => format!("## {}", escape::markdown(text)),
            (Self::Heading(text), Format::Latex) => format!("\\subsection*{{{}}}", escape::latex(text)),
            (Self::Heading(text), Format::Csv) => escape::csv(text),
            (Self::Heading(text), _) => escape::text(text),
            (Self::Lines(lines), Format::Markdown) => joined(lines, escape::markdown, "  \n"),
            (Self::Lines(lines), Format::Latex) => format!("\\noindent {}", joined(lines, escape::latex, "\\\\\n")),
            (Self::Verbatim(lines), Format::Markdown) => joined(lines, |line| format!("    {line}"), "\n"),
            (Self::Verbatim(lines), Format::Latex) => {
                format!(
                    "{{\\ttfamily\\noindent\n{}\\par}}",
                    joined(lines, |line| format!("\\mbox{{{}}}", escape::latex_verbatim(line)), "\\\\\n")
                )
            }
            (Self::Lines(lines) | Self::Verbatim(lines), Format::Csv) => joined(lines, escape::csv, "\n"),
            (Self::Lines(lines) | Self::Verbatim(lines), _) => joined(lines, escape::text, "\n"),
        };
        writeln!(out, "{text}")
    }
}

/// One column of a table as a displayed matrix. It uses `array`, which needs no package and takes any width.
fn bracketed(table: &Table, column: usize, has_commas: bool) -> String {
    let symbols = |row: &Vec<String>| -> Vec<String> {
        let pieces = row[column].split_inclusive(|c| !has_commas || c == ',');
        // It is all mathematics already.
        pieces.map(|piece| escape::latex(piece.trim_end_matches(',')).replace('$', "")).collect()
    };
    let rows: Vec<Vec<String>> = table.rows.iter().map(symbols).collect();
    let lines: Vec<String> = rows.iter().map(|row| row.join(" & ")).collect();
    let name = match table.headings[column].split_once(", ") {
        Some((letter, form)) => format!("{letter}_{{\\mathrm{{{form}}}}}"),
        None => table.headings[column].clone(),
    };
    let width = rows.first().map_or(1, Vec::len);
    format!(
        "\\[ {name} = \\left[\\begin{{array}}{{*{{{width}}}{{c}}}}\n{}\n\\end{{array}}\\right] \\]",
        lines.join(" \\\\\n")
    )
}

pub(crate) fn write_json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}
