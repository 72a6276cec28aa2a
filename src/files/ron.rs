//! Reads a versioned RON file, with errors that point at the line to correct.

use std::fmt;
use std::sync::Arc;

use ron::error::{Error, Position, SpannedError};
use ron::extensions::Extensions;
use serde::de::{IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::straight_quotes;
use crate::diagnostic::{Diagnostic, Limit, Result, Source, listed, quoted};

const NESTING: Limit = Limit { name: "RON nesting", most: 32, fix: "look for brackets that are never closed" };

/// A RON file whose `format` this release reads.
pub(crate) struct Document {
    pub source: Arc<Source>,
}

impl Document {
    /// Reads `format` before anything else, so that a later file gets a clear message.
    /// `root` is the outer name, such as `Circuit`.
    pub fn open(source: &Arc<Source>, root: &'static str, latest: u32) -> Result<Self> {
        let source = with_straight_strings(source);
        let mut format = None;
        let is_whole = ron::Deserializer::from_str(&source.text)
            .is_ok_and(|mut parser| parser.deserialize_struct(root, &[], FindFormat(&mut format)).is_ok());
        let place = || source.whole().mention("format:");
        match format {
            None if is_whole || !source.text.contains("format") => {
                Err(Diagnostic::error("the file does not say which `format` it is in")
                    .at(source.whole())
                    .help(format!("begin it with `{root}(format: {latest},`")))
            }
            Some(0) => Err(Diagnostic::error("this is not a format number")
                .at(place())
                .help(format!("write `format: {latest},`"))),
            Some(version) if version > latest.into() => {
                let message = format!("the file is in format {version}, and this shiftsim reads up to format {latest}");
                Err(Diagnostic::error(message)
                    .at(place())
                    .help("it was written for a later shiftsim: upgrade to open it"))
            }
            // A mistake that stands before `format` is met again by `parse`, which explains it.
            _ => Ok(Self { source }),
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
        let source = &self.source;
        let text = &self.source.text;
        let start = self.offset(error.span.start);
        let end = self.offset(error.span.end);
        let unknown = |what: &str, found: &str, expected: &[&str]| {
            let name = text[..end].rfind(found).map_or(start..end, |i| i..i + found.len());
            Diagnostic::error(format!("unknown {what} {}", quoted(found))).at(source.span(name)).suggest(
                found,
                expected.iter().copied(),
                format!("the ones known here are {}", expected.join(", ")),
            )
        };
        let before = text[..end].lines().rev().map(uncommented).find(|code| !code.is_empty()).unwrap_or_default();
        let next = text[end..].lines().map(|line| uncommented(line).trim_start()).find(|code| !code.is_empty());
        let after = source.slice(&before[before.floor_char_boundary(before.len().saturating_sub(1))..]);
        let here = next.map_or(after.clone(), |next| source.slice(&next[..next.ceil_char_boundary(1)]));
        if let Some(bracket) = too_deep(text) {
            return NESTING.exceeded().at(source.span(bracket..bracket + 1));
        }
        if let Some(line) = text.lines().take(error.span.end.line).position(has_unclosed_string) {
            return Diagnostic::error("this string has no closing quote")
                .at(source.line(line + 1))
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
            _ if next.is_none() && !before.ends_with(')') || matches!(error.code, Error::Eof) => {
                Diagnostic::error("the file ends too soon").at(after).help("close every bracket that is opened")
            }
            Error::ExpectedComma | Error::ExpectedMapEnd | Error::ExpectedArrayEnd | Error::ExpectedStructLikeEnd => {
                match next.and_then(|next| next.chars().next()) {
                    None | Some(')' | ']' | '}') => Diagnostic::error("a bracket is missing or of the wrong kind")
                        .at(here)
                        .help("close each of ( [ { with its own partner"),
                    _ if before.ends_with(',') => {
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

/// Reads no further than the field `format`, since what follows may be new syntax. Anything but a number gives 0.
struct FindFormat<'a>(&'a mut Option<u64>);

impl<'de> Visitor<'de> for FindFormat<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("named fields")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(name) = fields.next_key::<&str>()? {
            if name == "format" {
                *self.0 = Some(fields.next_value().unwrap_or(0));
                break;
            }
            fields.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}

/// A line cut after each quote that opens or closes a string, so that every second piece is inside one.
fn pieces(line: &str) -> impl Iterator<Item = &str> {
    let mut opening = None;
    let mut is_escaped = false;
    line.split_inclusive(move |c| {
        let is_edge = !is_escaped && (c == '"' || opening != Some('"') && "“”„".contains(c));
        is_escaped = c == '\\' && !is_escaped;
        opening = opening.xor(is_edge.then_some(c));
        is_edge
    })
}

fn uncommented(line: &str) -> &str {
    let mut length = 0;
    for (i, piece) in pieces(line).enumerate() {
        if let Some(comment) = piece.find("//").filter(|_| i % 2 == 0) {
            return line[..length + comment].trim_end();
        }
        length += piece.len();
    }
    line.trim_end()
}

fn has_unclosed_string(line: &str) -> bool {
    pieces(uncommented(line)).filter(|piece| piece.ends_with('"')).count() % 2 == 1
}

/// The first bracket past the limit.
fn too_deep(text: &str) -> Option<usize> {
    let mut depth = 0_u64;
    text.bytes().position(|byte| {
        depth = (depth + u64::from(b"([{".contains(&byte))).saturating_sub(b")]}".contains(&byte).into());
        depth > NESTING.most
    })
}

/// Straightens the quotes around strings, and leaves those inside strings and comments.
fn with_straight_strings(source: &Arc<Source>) -> Arc<Source> {
    if source.text.is_ascii() {
        return Arc::clone(source);
    }
    let mut straight = String::new();
    for line in source.text.split_inclusive('\n') {
        let code = uncommented(line);
        let mut opens_straight = false;
        for (i, piece) in pieces(code).enumerate() {
            let is_in_straight_string = i % 2 == 1 && opens_straight && piece.ends_with('"');
            straight += &if is_in_straight_string { piece.into() } else { straight_quotes(piece) };
            opens_straight = piece.ends_with('"');
        }
        straight += &line[code.len()..];
    }
    Source::new(&source.name, straight)
}
