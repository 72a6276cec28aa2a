//! Writes out the initial values that a simulator uses and GHDL's synthesis loses.

use crate::formats::hdl::token::{Token, begins, find_outside};

pub(super) fn spelled_out<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let ever_floats = tokens.iter().any(|token| token.text.starts_with(['\'', '"']) && token.text.contains('Z'));
    let mut spelled = Vec::new();
    for statement in tokens.split_inclusive(|token| token.text == ";") {
        let has_default = statement.windows(2).any(|pair| begins(pair, &[":", "="]));
        // An `inout` port that never floats is an output that can be read.
        let mode = |token: &Token<'a>| {
            if token.is("inout") && has_default && !ever_floats { token.with("buffer") } else { *token }
        };
        spelled.extend(statement.iter().map(mode));
        if let Some(left) = left_bound(statement).filter(|_| !has_default)
            && let Some(end) = spelled.pop()
        {
            spelled.push(end.with(":="));
            spelled.extend(left.iter().map(|token| end.with(token.text)).chain([end]));
        }
    }
    spelled
}

/// In `signal count : integer range 1 to 7;`, the value that it starts with, unless that is 0.
fn left_bound<'t, 'a>(statement: &'t [Token<'a>]) -> Option<&'t [Token<'a>]> {
    let start = statement.iter().rposition(|token| token.is("signal") || token.is("variable"))?;
    let declared = &statement[start..];
    let is_listed =
        start > 0 && statement[start - 1].text == "(" || find_outside(declared, &[";"])? + 1 != declared.len();
    let colon = find_outside(declared, &[":"]).filter(|_| !is_listed)?;
    let range = declared.get(colon + 3..).filter(|_| declared[colon + 2].is("range"))?;
    Some(&range[..find_outside(range, &["to", "downto"])?]).filter(|left| !matches!(left, [zero] if zero.text == "0"))
}
