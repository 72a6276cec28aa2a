//! Reads a versioned RON file, with errors that point at the line to mend.

use std::ops::Range;
use std::sync::Arc;

use ron::error::{Error, Position, SpannedError};
use ron::extensions::Extensions;
use serde::Deserialize;

use super::straight_quotes;
use crate::diagnostic::{Diagnostic, Limit, Result, Source, listed, quoted};

const NESTING: Limit = Limit { name: "RON nesting", most: 32, fix: "look for brackets that are never closed" };

/// A RON file whose `format` this release reads.
pub(crate) struct Document {
    pub source: Arc<Source>,
    /// How many `"key": value` pairs it holds, known before any is stored.
    pub entries: usize,
    /// How many strings it holds.
    pub strings: usize,
}

impl Document {
    /// Reads `format` before anything else, so that a later file gets a clear message.
    /// `root` is the outer name, such as `Circuit`.
    pub fn open(source: &Arc<Source>, root: &str, latest: u32) -> Result<Self> {
        let source = with_straight_strings(source);
        let text = &source.text;
        let (mut depth, mut entries, mut strings, mut format) = (0_u64, 0, 0, None);
        let mut recent = ["", ""];
        for span in tokens(text) {
            let token = &text[span.clone()];
            match token {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth = depth.saturating_sub(1),
                ":" if recent[1].starts_with('"') => entries += 1,
                _ if token.starts_with('"') => strings += 1,
                _ => {}
            }
            if depth > NESTING.most {
                return Err(NESTING.exceeded().at(source.span(span)));
            }
            if depth == 1 && recent == ["format", ":"] {
                format.get_or_insert(token);
            }
            recent = [recent[1], token];
        }
        let Some(format) = format else {
            return Err(Diagnostic::error("the file does not say which `format` it is in")
                .at(source.whole())
                .help(format!("begin it with `{root}(format: {latest},`")));
        };
        match format.parse::<u128>() {
            Ok(version) if version > latest.into() => Err(Diagnostic::error(format!(
                "the file is in format {version}, and this shiftsim reads up to format {latest}"
            ))
            .at(source.slice(format))
            .help("it was written for a later shiftsim: upgrade to open it")),
            Ok(1..) => Ok(Self { source: Arc::clone(&source), entries, strings }),
            _ => Err(Diagnostic::error(format!("{} is not a format number", quoted(format)))
                .at(source.slice(format))
                .help(format!("write `format: {latest},`"))),
        }
    }

    pub fn parse<'a, T: Deserialize<'a>>(&'a self) -> Result<T> {
        let extensions = Extensions::IMPLICIT_SOME | Extensions::UNWRAP_VARIANT_NEWTYPES;
        let options = ron::Options::default().with_default_extension(extensions);
        options.from_str(&self.source.text).map_err(|error| self.explain(&error))
    }

    fn offset(&self, position: Position) -> usize {
        let line = self.source.line_span(position.line);
        let column = self.source.text[line.clone()].char_indices().nth(position.col.saturating_sub(1));
        column.map_or(line.end, |(i, _)| line.start + i)
    }

    fn explain(&self, error: &SpannedError) -> Diagnostic {
        let (source, text) = (&self.source, &self.source.text);
        let (start, end) = (self.offset(error.span.start), self.offset(error.span.end));
        let unknown = |what: &str, found: &str, expected: &[&str]| {
            let name = text[..end].rfind(found).map_or(start..end, |i| i..i + found.len());
            Diagnostic::error(format!("unknown {what} {}", quoted(found))).at(source.span(name)).suggest(
                found,
                expected.iter().copied(),
                format!("the ones known here are {}", expected.join(", ")),
            )
        };
        let before = tokens(text).take_while(|token| token.start < end).last().unwrap_or(0..0);
        let next = tokens(text).find(|token| token.start >= end);
        let here = source.span(next.clone().unwrap_or(before.clone()));
        let after = source.span(before.clone());
        if let Some(string) =
            tokens(text).take_while(|token| token.start <= end).find(|token| is_unclosed(&text[token.clone()]))
        {
            return Diagnostic::error("this string has no closing quote")
                .at(source.span(string))
                .help("end it with \" on the same line");
        }
        match &error.code {
            Error::NoSuchStructField { expected, found, .. } => unknown("field", found, expected),
            Error::NoSuchEnumVariant { expected, found, outer } => {
                unknown(&outer.as_deref().unwrap_or("name").to_lowercase(), found, expected)
            }
            Error::MissingStructField { field, outer } => {
                Diagnostic::error(format!("{} needs the field `{field}`", listed(outer)))
                    .at(after)
                    .help(format!("add `{field}: …,`"))
            }
            Error::DuplicateStructField { field, .. } => {
                Diagnostic::error(format!("the field `{field}` is given twice")).at(after).help("keep one of them")
            }
            _ if next.is_none() && !text[before.clone()].ends_with(')') || matches!(error.code, Error::Eof) => {
                Diagnostic::error("the file ends too soon").at(after).help("close every bracket that is opened")
            }
            Error::ExpectedComma | Error::ExpectedMapEnd | Error::ExpectedArrayEnd | Error::ExpectedStructLikeEnd => {
                match next.map(|token| &text[token]) {
                    None | Some(")" | "]" | "}") => Diagnostic::error("a bracket is missing or of the wrong kind")
                        .at(here)
                        .help("close each of ( [ { with its own partner"),
                    _ if &text[before] == "," => {
                        Diagnostic::error("a closing bracket is missing, or there are too many values")
                            .at(after)
                            .help("close the bracket after the last value")
                    }
                    _ => Diagnostic::error("a comma is missing").at(after).help("put a comma after this"),
                }
            }
            Error::ExpectedString => {
                Diagnostic::error("a name or text is needed here").at(here).help("put it in double quotes")
            }
            Error::ExpectedIdentifier => Diagnostic::error("a name without quotes is needed here")
                .at(here)
                .help("name each field, as in Dff(d: \"a\")"),
            Error::ExpectedArray => {
                Diagnostic::error("a list is needed here").at(here).help("put it in square brackets: [\"a\", \"b\"]")
            }
            Error::ExpectedInteger => {
                Diagnostic::error("a whole number is needed here").at(here).help("write it without quotes")
            }
            Error::ExpectedFloat => {
                Diagnostic::error("a number is needed here").at(here).help("write it without quotes, as in 10 or 0.5")
            }
            Error::ExpectedBoolean => Diagnostic::error("`true` or `false` is needed here").at(here),
            Error::ExpectedNamedStructLike(name) | Error::ExpectedDifferentStructName { expected: name, .. } => {
                Diagnostic::error(format!("`{name}(…)` is needed here"))
                    .at(source.span(start..end))
                    .help(format!("write `{name}(field: value, …)`, or check that this is the right file"))
            }
            other => Diagnostic::error(other.to_string()).at(source.span(start..end)),
        }
    }
}

fn is_unclosed(token: &str) -> bool {
    token.starts_with('"') && (token.len() == 1 || !token.ends_with('"'))
}

/// Straightens the quotes around strings, and leaves those inside strings and comments.
fn with_straight_strings(source: &Arc<Source>) -> Arc<Source> {
    let text = &source.text;
    if text.is_ascii() {
        return Arc::clone(source);
    }
    let (mut straight, mut copied) = (String::new(), 0);
    for span in tokens(text) {
        let token = &text[span.clone()];
        if token.starts_with(['“', '”', '„']) || is_unclosed(token) {
            straight += &text[copied..span.start];
            straight += &straight_quotes(token);
            copied = span.end;
        }
    }
    Source::new(&source.name, straight + &text[copied..])
}

/// The strings, words and marks of RON text, without its comments. A string stops at the end of its line.
fn tokens(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let rest = text[at..].trim_start();
            let start = text.len() - rest.len();
            let first = rest.chars().next()?;
            let is_word = |c: char| c.is_alphanumeric() || c == '_';
            let (length, is_token) = match first {
                '/' if rest.starts_with("//") => (rest.find('\n').unwrap_or(rest.len()), false),
                '/' if rest.starts_with("/*") => (rest[2..].find("*/").map_or(rest.len(), |i| i + 4), false),
                '"' | '“' | '”' | '„' => (string_length(rest, first), true),
                _ if is_word(first) => (rest.find(|c| !is_word(c)).unwrap_or(rest.len()), true),
                _ => (first.len_utf8(), true),
            };
            at = start + length;
            if is_token {
                return Some(start..at);
            }
        }
    })
}

fn string_length(rest: &str, opening: char) -> usize {
    let mut chars = rest.char_indices().skip(1);
    while let Some((i, c)) = chars.next() {
        match c {
            '\\' => drop(chars.next()),
            '\n' => return i,
            '"' => return i + 1,
            '“' | '”' if opening != '"' => return i + c.len_utf8(),
            _ => {}
        }
    }
    rest.len()
}
