//! Lets GHDL read the rest of a design in which two statements drive one signal.
//!
//! GHDL gives no netlist at all for such a design. So the signal's assignments are taken out, and it is marked as having
//! no value. That matters only to what depends on it.

use crate::diagnostic::Place;
use crate::formats::hdl::token::{Token, begins, bracketed, find_outside};

/// What comes just before a statement.
const OPENERS: [&str; 9] = [";", "begin", "then", "else", "loop", "generate", "select", ">", ":"];

pub(super) struct Contended {
    /// The position of the signal's declaration.
    pub declaration: usize,
    /// Its first and its last assignment.
    pub places: [Place; 2],
}

/// Blanks the assignments to the signal that is declared at `declaration`, and moves no token.
/// `None` if there are not two, as when an instance is one of the drivers.
pub(super) fn take_out(tokens: &mut [Token<'_>], declaration: usize) -> Option<Contended> {
    let name = tokens[declaration].text;
    let next_entity = tokens[declaration..].windows(3).position(|w| w[0].is("entity") && w[2].is("is"));
    let end = next_entity.map_or(tokens.len(), |length| declaration + length);
    let mut places = Vec::new();
    for at in declaration + 1..end {
        if !tokens[at].is(name) || !OPENERS.iter().any(|word| tokens[at - 1].is(word)) {
            continue;
        }
        let rest = &tokens[at + 1..];
        if !begins(bracketed(rest).map_or(rest, |indexed| indexed.1), &["<", "="]) {
            continue;
        }
        let last = at + find_outside(rest, &[";"])?;
        let start =
            if tokens[at - 1].is("select") { tokens[..at].iter().rposition(|token| token.is("with"))? } else { at };
        places.push(tokens[at].source.line(tokens[at].line()));
        // This is a statement both inside a process and outside one.
        let words = ["assert", "true"].into_iter().chain(std::iter::repeat(""));
        tokens[start..=last].iter_mut().zip(words).for_each(|(token, word)| *token = token.with(word));
    }
    let [first, .., last] = &places[..] else { return None };
    Some(Contended { declaration, places: [first.clone(), last.clone()] })
}
