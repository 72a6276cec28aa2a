//! Where in a user's file something stands.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A file's text and the name that messages call it by.
#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into(), line_starts: OnceLock::new() })
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_breaks = self.text.match_indices('\n').map(|(i, _)| i as u32 + 1);
            std::iter::once(0).chain(after_breaks).collect()
        })
    }

    /// The line, counted from 1, that holds a byte offset.
    pub fn line_at(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start as usize <= offset)
    }

    /// The bytes of a line, counted from 1, without its break.
    pub fn line_span(&self, line: usize) -> Range<usize> {
        let starts = self.line_starts();
        let index = line.clamp(1, starts.len()) - 1;
        starts[index] as usize..starts.get(index + 1).map_or(self.text.len(), |&next| next as usize - 1)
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
