//! Steers Yosys 0.23 round its fault with `v[i] = …` where `v` is not numbered from 0.
//!
//! In a block without a clock, unless it sees all of `v` assigned at once, that version writes the wrong bits for the
//! highest indices. Hamming decoders, with their `[7:1]`, meet this. A `v = v` at the start of the block prevents it.

use foldhash::HashSet;

use super::blocks::{Assignment, assignments, parts};
use crate::formats::hdl::token::{Token, begins, bracketed};

pub(super) fn with_whole_assignments<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let mut written = Vec::new();
    for mut module in tokens.split_inclusive(|token| token.text == "endmodule") {
        let vectors = offset_vectors(module);
        while let Some(at) = module.iter().position(|token| matches!(token.text, "always" | "always_comb")) {
            let (events, body) = parts(&module[at + 1..]);
            let start = body
                .first()
                .and_then(|first| module.iter().position(|token| std::ptr::eq(token, first)))
                .unwrap_or(module.len());
            let is_clocked = events.iter().any(|token| matches!(token.text, "posedge" | "negedge"));
            let whole = if is_clocked { Vec::new() } else { whole_assignments(body, &vectors) };
            let wrapping = |word| whole.first().map(|first| first.with(word));
            written.extend(&module[..start]);
            written.extend(wrapping("begin").iter().chain(&whole).chain(body).chain(&wrapping("end")));
            module = &module[start + body.len()..];
        }
        written.extend(module);
    }
    written
}

/// `v = v;` for each of `vectors` that `body` assigns by an index that is not a plain number.
fn whole_assignments<'a>(body: &[Token<'a>], vectors: &HashSet<&str>) -> Vec<Token<'a>> {
    let is_indexed = |i: &usize| {
        body.get(i + 1).is_some_and(|open| open.text == "[")
            && bracketed(&body[i + 1..]).is_some_and(|index| index.0.iter().any(Token::is_name))
    };
    let local = offset_vectors(body);
    let mut wanted: HashSet<&str> = (0..body.len()).filter(is_indexed).map(|i| body[i].text).collect();
    wanted.retain(|name| vectors.contains(name) && !local.contains(name));
    let targets = assignments(body).into_iter().filter(|assignment| wanted.remove(assignment.target.text));
    let statement = |Assignment { target, is_blocking, .. }: Assignment<'a>| {
        [target.text, if is_blocking { "=" } else { "<=" }, target.text, ";"]
            .map(|word| target.with(word).moved_to(body[0]))
    };
    targets.flat_map(statement).collect()
}

/// The variables declared as in `reg [7:1] a, b`, where neither bound is a plain 0. Arrays are left out.
fn offset_vectors<'a>(tokens: &[Token<'a>]) -> HashSet<&'a str> {
    let mut found = HashSet::default();
    for i in (1..tokens.len())
        .filter(|&i| tokens[i].text == "[" && matches!(tokens[i - 1].text, "reg" | "logic" | "bit" | "signed"))
    {
        let Some((range, mut rest)) = bracketed(&tokens[i..]) else { continue };
        if begins(range, &["0", ":"]) || begins(&range[range.len().saturating_sub(2)..], &[":", "0"]) {
            continue;
        }
        while let [name, next, after @ ..] = rest
            && matches!(next.text, "," | ";" | ")" | "=")
        {
            found.insert(name.text);
            rest = if next.text == "," { after } else { &[] };
        }
    }
    found
}
