//! Writes out what a simulator takes for granted and GHDL's synthesis loses: initial values, and unspoken edges.

use foldhash::HashSet;

use super::entities::key;
use crate::formats::hdl::token::{Token, begins, find_outside};

pub(super) fn spelled_out<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let ever_floats = tokens.iter().any(|token| token.text.starts_with(['\'', '"']) && token.text.contains('Z'));
    let ranged = tokens.windows(5).filter(|w| w[0].is("subtype") && w[4].is("range"));
    let ranged: HashSet<String> = ranged.map(|w| key(w[1].text)).chain(["positive".into()]).collect();
    let mut spelled = Vec::new();
    // The top is the last entity.
    let top = tokens.windows(3).rposition(|w| w[0].is("entity") && w[2].is("is")).unwrap_or(0);
    let top = tokens[top..].split(|token| token.is("architecture")).next().unwrap_or_default().as_ptr_range();
    for statement in tokens.split_inclusive(|token| token.text == ";") {
        let has_default = statement.windows(2).any(|pair| begins(pair, &[":", "="]));
        // An `inout` port that never floats is an output that can be read. GHDL would not connect a component's.
        let mode = |token: &Token<'a>| {
            let may_be_input = !has_default && top.contains(&std::ptr::from_ref(token));
            if token.is("inout") && !may_be_input && !ever_floats { token.with("buffer") } else { *token }
        };
        spelled.extend(statement.iter().map(mode));
        if let [.., wait, until, clock, equals, level, _] = statement
            && wait.is("wait")
            && until.is("until")
            && equals.text == "="
            && level.text.starts_with('\'')
        {
            let at = spelled.len() - 4;
            spelled.splice(at..at, [clock.text, "'", "event", "and"].map(|word| clock.with(word)));
        }
        if let Some(at) = level_for_edge(statement) {
            let clock = statement[at];
            let at = spelled.len() - statement.len() + at;
            spelled.splice(at..at, [clock.text, "'", "event", "and"].map(|word| clock.with(word)));
        }
        if let Some(left) = left_bound(statement, &ranged).filter(|_| !has_default)
            && let Some(end) = spelled.pop()
        {
            spelled.push(end.with(":="));
            spelled.extend(left.into_iter().map(|token| token.moved_to(end)).chain([end]));
        }
    }
    spelled
}

/// In `process (clk) begin if clk = '1' then`, the position of the second `clk`.
fn level_for_edge(statement: &[Token<'_>]) -> Option<usize> {
    let start = statement.iter().position(|token| token.is("process"))?;
    let is_filler = |token: &Token<'_>| ["(", ")", "is"].iter().any(|word| token.is(word));
    let words: Vec<usize> = (start + 1..statement.len()).filter(|&i| !is_filler(&statement[i])).take(7).collect();
    let text: Vec<String> = words.iter().map(|&i| key(statement[i].text)).collect();
    let is_clock = |name: &str| ["clk", "clock"].contains(&name);
    match text.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [listed, "begin", "if", tested, "=", "'0'" | "'1'", "then"] if listed == tested && is_clock(listed) => {
            Some(words[3])
        }
        _ => None,
    }
}

/// In `signal count : integer range 1 to 7;`, the value that it starts with, unless that is 0.
fn left_bound<'a>(statement: &[Token<'a>], ranged: &HashSet<String>) -> Option<Vec<Token<'a>>> {
    let start = statement.iter().rposition(|token| token.is("signal") || token.is("variable"))?;
    let declared = &statement[start..];
    let is_listed =
        start > 0 && statement[start - 1].text == "(" || find_outside(declared, &[";"])? + 1 != declared.len();
    let colon = find_outside(declared, &[":"]).filter(|_| !is_listed)?;
    if let [mark, _] = &declared[colon + 1..] {
        return ranged.contains(&key(mark.text)).then(|| vec![*mark, mark.with("'"), mark.with("left")]);
    }
    let range = declared.get(colon + 3..).filter(|_| declared[colon + 2].is("range"))?;
    let left = &range[..find_outside(range, &["to", "downto"])?];
    (!matches!(left, [zero] if zero.text == "0")).then(|| left.to_vec())
}
