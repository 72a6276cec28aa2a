//! Text for an outside program, with the way back from each of its lines to the author's file.

use std::sync::Arc;

use super::token::Token;
use crate::diagnostic::Place;

#[derive(Default)]
pub(super) struct Listing {
    pub text: String,
    places: Vec<Place>,
}

impl Listing {
    /// Tokens that were not typed together stay apart, so that no macro can paste a word that was never checked.
    pub fn of(tokens: &[Token<'_>]) -> Self {
        let mut listing = Self::default();
        for line in tokens.chunk_by(|a, b| Arc::ptr_eq(a.source, b.source) && a.line() == b.line()) {
            let mut text = String::from(line[0].text);
            for pair in line.windows(2) {
                let is_quote = |token: &Token<'_>| matches!(token.text, "'" | "\"");
                let is_glued = pair[0].touches(&pair[1]) || pair.iter().any(is_quote);
                text.extend([if is_glued { "" } else { " " }, pair[1].text]);
            }
            listing.push(&text, line[0].source.line(line[0].line()));
        }
        listing
    }

    pub fn push(&mut self, line: &str, place: Place) {
        self.text.extend([line, " \n"]);
        self.places.push(place);
    }

    /// The place of a line, counted from 1.
    pub fn place(&self, line: usize) -> Option<&Place> {
        self.places.get(line.checked_sub(1)?)
    }

    /// The number and the place of the first line that `text` cites as `file:line`.
    pub fn cited(&self, file: &str, text: &str) -> Option<(usize, &Place)> {
        text.split(file).skip(1).find_map(|after| {
            let line = after.strip_prefix(':')?.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()?;
            Some((line, self.place(line)?))
        })
    }
}
