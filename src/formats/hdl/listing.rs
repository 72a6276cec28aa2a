//! Text for an outside program, with the way back from a position in it to the author's file.

use std::sync::Arc;

use super::token::Token;
use crate::diagnostic::Place;

pub(super) struct Listing<'t, 'a> {
    /// What the outside program knows it as.
    pub file: &'static str,
    pub text: String,
    pub tokens: &'t [Token<'a>],
    /// The line and the column of each token, counted from 1.
    starts: Vec<(usize, usize)>,
    lines: Vec<Place>,
}

impl<'t, 'a> Listing<'t, 'a> {
    /// Tokens that were not typed together stay apart, so that they cannot make a word that was never checked.
    pub fn new(file: &'static str, tokens: &'t [Token<'a>]) -> Self {
        let mut listing = Self { file, text: String::new(), tokens, starts: Vec::new(), lines: Vec::new() };
        for line in tokens.chunk_by(|a, b| Arc::ptr_eq(a.source, b.source) && a.line() == b.line()) {
            listing.lines.push(line[0].source.line(line[0].line()));
            let mut column = 1;
            for (i, token) in line.iter().enumerate() {
                let gap = if line.get(i + 1).is_some_and(|next| token.is_glued_to(next)) { "" } else { " " };
                listing.starts.push((listing.lines.len(), column));
                listing.text.extend([token.text, gap]);
                column += token.text.chars().count() + gap.len();
            }
            listing.text.push('\n');
        }
        listing
    }

    /// The line and the column that `text` first cites as `file:line`, `file:line:column` or `file:line.column`.
    fn citation(&self, text: &str) -> Option<(usize, usize)> {
        text.split(self.file).skip(1).find_map(|after| {
            let mut numbers = after.strip_prefix(':')?.split(|c: char| !c.is_ascii_digit());
            let line = numbers.next()?.parse().ok().filter(|line| (1..=self.lines.len()).contains(line))?;
            Some((line, numbers.next().and_then(|column| column.parse().ok()).unwrap_or(1)))
        })
    }

    /// The author's line that `text` cites.
    pub fn place(&self, text: &str) -> Option<Place> {
        self.citation(text).map(|(line, _)| self.lines[line - 1].clone())
    }

    /// The index of the first token at or after the position that `text` cites.
    pub fn position(&self, text: &str) -> Option<usize> {
        let cited = self.citation(text)?;
        Some(self.starts.partition_point(|&start| start < cited).min(self.tokens.len() - 1))
    }
}
