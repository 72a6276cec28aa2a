//! The words and marks of an HDL, each with the place where its author typed it.

use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Limit, Place, Result, Source};

pub(super) const TOKENS: Limit = Limit {
    name: "HDL length",
    most: 2_000_000,
    fix: "the limit counts words and marks, with macros expanded; use a smaller design",
};

const BRACKETS: Limit =
    Limit { name: "HDL bracket nesting", most: 200, fix: "give the inner parts names of their own" };

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub source: &'a Arc<Source>,
    /// Where it stands in `source`; for the text of a macro, where the macro is used.
    pub offset: usize,
    /// Whether `text` is a slice of a file. Our own words may lie side by side in memory by chance.
    is_typed: bool,
}

impl<'a> Token<'a> {
    /// Other text in the same place.
    pub fn with(self, text: &'a str) -> Self {
        Self { text, is_typed: false, ..self }
    }

    /// The same text, in the place of another token.
    pub fn moved_to(self, other: Self) -> Self {
        Self { source: other.source, offset: other.offset, ..self }
    }

    /// Whether the author wrote it, and not we.
    pub fn is_typed(&self) -> bool {
        self.is_typed
    }

    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub fn is_name(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_' || c == '\\')
    }

    pub fn is_string(&self) -> bool {
        self.text.starts_with('"')
    }

    pub fn line(&self) -> usize {
        self.source.line_at(self.offset)
    }

    pub fn place(&self) -> Place {
        let is_typed_here = self.source.text[self.offset..].starts_with(self.text);
        if is_typed_here {
            self.source.span(self.offset..self.offset + self.text.len())
        } else {
            self.source.line(self.line())
        }
    }

    /// Whether `next` was typed straight after it.
    pub fn touches(&self, next: &Self) -> bool {
        self.is_typed && next.is_typed && self.text.as_bytes().as_ptr_range().end == next.text.as_ptr()
    }

    /// Whether no space may come between it and `next`.
    pub fn is_glued_to(&self, next: &Self) -> bool {
        let is_bit_string = self.is_typed && self.is("x") && next.is_string();
        self.touches(next) || is_bit_string || [self, next].iter().any(|token| matches!(token.text, "'" | "\""))
    }

    /// Whether both are one and the same token of a file.
    pub fn is_same(&self, other: &Self) -> bool {
        std::ptr::eq(self.text, other.text)
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.place())
    }
}

/// Splits a file. `length` measures the token at the start of its text, given the token before it.
pub(super) fn split<'a>(
    source: &'a Arc<Source>,
    line_comment: &str,
    length: impl Fn(&str, Option<&Token<'_>>) -> usize,
) -> Result<Vec<Token<'a>>> {
    let (mut tokens, mut rest, mut is_on) = (Vec::new(), source.text.trim_start(), true);
    while !rest.is_empty() {
        let offset = source.text.len() - rest.len();
        let comment = if rest.starts_with(line_comment) {
            Some(rest.find('\n').unwrap_or(rest.len()))
        } else if let Some(inside) = rest.strip_prefix("/*") {
            let unclosed = || Diagnostic::error("this comment never ends").at(source.slice(&rest[..2]));
            Some(inside.find("*/").ok_or_else(|| unclosed().help("close it with */"))? + 4)
        } else {
            None
        };
        let (text, after) = rest.split_at(comment.unwrap_or_else(|| length(rest, tokens.last())));
        if comment.is_some() {
            is_on = synthesis_switch(&text[2..]).unwrap_or(is_on);
        } else if is_on {
            // Between curly quotes it is part of a message.
            if matches!(text, "–" | "—") && !rest.lines().next().is_some_and(|line| line.contains('”')) {
                let error = Diagnostic::error("a word processor has put a long dash here").at(source.slice(text));
                return Err(error.help(format!("type `-` for a minus, or `{line_comment}` to begin a comment")));
            }
            tokens.push(Token { text: straight(text), source, offset, is_typed: straight(text) == text });
            if tokens.len() as u64 > TOKENS.most {
                return Err(TOKENS.exceeded().at(source.whole()));
            }
        }
        rest = after.trim_start();
    }
    Ok(tokens)
}

/// A comment such as `synthesis translate_off` hides what is meant only for a simulator.
fn synthesis_switch(comment: &str) -> Option<bool> {
    let mut words = comment.trim_end_matches("*/").split_whitespace().map(str::to_ascii_lowercase);
    words.next().filter(|word| ["synthesis", "synopsys", "pragma"].contains(&word.as_str()))?;
    match words.next()?.as_str() {
        "translate_off" | "synthesis_off" => Some(false),
        "translate_on" | "synthesis_on" => Some(true),
        _ => None,
    }
}

/// Code pasted from slides has curly quotes.
fn straight(text: &str) -> &str {
    match text {
        "‘" | "’" => "'",
        "“" | "”" => "\"",
        _ => text,
    }
}

/// The length of the run of characters that `belongs` accepts, where the first one always counts.
pub(super) fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.char_indices().skip(1).find(|&(_, c)| !belongs(c)).map_or(text.len(), |(i, _)| i)
}

/// Refuses a bracket with no partner, which also keeps every search for a partner short.
pub(super) fn check_brackets(tokens: &[Token<'_>]) -> Result<()> {
    let alone =
        |token: &Token<'_>| token.error("this bracket has no partner").help("add the other, or remove this one");
    let mut open = Vec::new();
    for token in tokens {
        match token.text {
            "(" | "[" | "{" => open.push(token),
            ")" | "]" | "}" => _ = open.pop().ok_or_else(|| alone(token))?,
            _ => {}
        }
        if open.len() as u64 > BRACKETS.most {
            return Err(BRACKETS.exceeded().at(token.place()));
        }
    }
    open.first().map_or(Ok(()), |token| Err(alone(token)))
}

/// The index of the first of `marks` that stands outside all brackets, or else of a bracket that closes nothing.
pub(super) fn find_outside(tokens: &[Token<'_>], marks: &[&str]) -> Option<usize> {
    let mut depth = 0usize;
    tokens.iter().position(|token| {
        if depth == 0 && marks.iter().any(|mark| token.is(mark)) {
            return true;
        }
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" if depth == 0 => return true,
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
        false
    })
}

/// What stands between the bracket that opens `tokens` and its partner, and what follows the partner.
pub(super) fn bracketed<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<(&'t [Token<'a>], &'t [Token<'a>])> {
    let inside = tokens.split_first().filter(|(first, _)| matches!(first.text, "(" | "[" | "{"))?.1;
    let end = find_outside(inside, &[])?;
    Some((&inside[..end], &inside[end + 1..]))
}

/// Whether the tokens begin with these words.
pub(super) fn begins(tokens: &[Token<'_>], words: &[&str]) -> bool {
    tokens.len() >= words.len() && tokens.iter().zip(words).all(|(token, word)| token.is(word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_that_we_add_never_touch() {
        let source = Source::new("a.v", "<=");
        let tokens = split(&source, "//", |_, _| 1).unwrap();
        assert!(tokens[0].touches(&tokens[1]) && tokens[0].moved_to(tokens[1]).touches(&tokens[1]));
        let (begin, condition) = "beginif".split_at(5);
        assert!(!tokens[0].with(begin).touches(&tokens[0].with(condition)));
    }
}
