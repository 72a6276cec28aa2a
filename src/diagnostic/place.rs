//! Where in a user's file something stands.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// Lines are counted for each block of this many bytes, so that even a file of nothing else has a small index.
const BLOCK: usize = 128;

/// A file's text and the name that messages call it by.
#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    breaks_before_block: OnceLock<Vec<usize>>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into(), breaks_before_block: OnceLock::new() })
    }

    fn breaks_before_block(&self) -> &[usize] {
        self.breaks_before_block.get_or_init(|| {
            let totals = self.text.as_bytes().chunks(BLOCK).scan(0, |total, block| {
                *total += breaks(block).count();
                Some(*total)
            });
            std::iter::once(0).chain(totals).collect()
        })
    }

    /// The line, counted from 1, that holds a byte offset.
    pub fn line_at(&self, offset: usize) -> usize {
        let offset = offset.min(self.text.len());
        let block = offset / BLOCK;
        1 + self.breaks_before_block()[block] + breaks(&self.text.as_bytes()[block * BLOCK..offset]).count()
    }

    /// The bytes of a line, counted from 1, without its break.
    pub fn line_span(&self, line: usize) -> Range<usize> {
        let before = self.breaks_before_block();
        let break_at = |number: usize| {
            let block = before.partition_point(|&breaks| breaks <= number) - 1;
            let within = breaks(self.text.as_bytes().get(block * BLOCK..)?).nth(number - before[block])?;
            Some(block * BLOCK + within)
        };
        let index = line.saturating_sub(1).min(before[before.len() - 1]);
        index.checked_sub(1).and_then(break_at).map_or(0, |at| at + 1)..break_at(index).unwrap_or(self.text.len())
    }

    pub fn span(self: &Arc<Self>, bytes: Range<usize>) -> Place {
        let snap = |offset: usize| self.text.floor_char_boundary(offset) as u32;
        Place::Span { source: Arc::clone(self), start: snap(bytes.start), end: snap(bytes.end.max(bytes.start)) }
    }

    /// The place of a slice of `self.text`; of any other text, the whole file.
    pub fn slice(self: &Arc<Self>, part: &str) -> Place {
        match (part.as_ptr() as usize).checked_sub(self.text.as_ptr() as usize) {
            Some(start) if start + part.len() <= self.text.len() => self.span(start..start + part.len()),
            _ => self.whole(),
        }
    }

    pub fn line(self: &Arc<Self>, line: usize) -> Place {
        self.slice(self.text[self.line_span(line)].trim())
    }

    pub fn whole(self: &Arc<Self>) -> Place {
        Place::File(Arc::clone(self))
    }
}

fn breaks(bytes: &[u8]) -> impl Iterator<Item = usize> {
    (0..bytes.len()).filter(|&i| bytes[i] == b'\n')
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Place {
    /// Generated, or typed on the command line.
    #[default]
    Nowhere,
    File(Arc<Source>),
    Span {
        source: Arc<Source>,
        start: u32,
        end: u32,
    },
    /// A part of a drawing, in words: "lab.circ: the XOR Gate at (120,40)".
    Part(Arc<str>),
}

impl Place {
    /// Narrows to the first mention of `name` from here on, so that references need not store places of their own.
    pub fn mention(&self, name: &str) -> Place {
        let (source, from) = match self {
            Place::File(source) => (source, 0),
            Place::Span { source, start, .. } => (source, *start as usize),
            Place::Nowhere | Place::Part(_) => return self.clone(),
        };
        let text = &source.text[from..];
        let in_word = |c: char| c.is_alphanumeric() || c == '_';
        let bare = || {
            text.match_indices(name)
                .find(|&(i, _)| !text[..i].ends_with(in_word) && !text[i + name.len()..].starts_with(in_word))
                .map(|(i, _)| i)
        };
        match text.find(&format!("\"{name}\"")).map(|quote| quote + 1).or_else(bare) {
            Some(i) => source.span(from + i..from + i + name.len()),
            None => self.clone(),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Place::Nowhere => Ok(()),
            Place::File(source) => f.write_str(&source.name),
            Place::Span { source, start, .. } => write!(f, "{}:{}", source.name, source.line_at(*start as usize)),
            Place::Part(part) => f.write_str(part),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_found_wherever_the_blocks_end() {
        for lines in [vec![String::new()], (0..300).map(|i| "x".repeat(i * i % 271 * (i % 3))).collect()] {
            let source = Source::new("f", lines.join("\n"));
            for (line, number) in lines.iter().zip(1..) {
                let span = source.line_span(number);
                assert_eq!((source.line_at(span.start), source.line_at(span.end)), (number, number));
                assert_eq!(&source.text[span], line);
            }
            assert_eq!(source.line_span(usize::MAX), source.line_span(lines.len()));
        }
    }
}
