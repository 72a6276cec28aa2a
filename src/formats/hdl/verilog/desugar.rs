//! Rewrites in simpler Verilog some things that simulators accept and Yosys does not.

use crate::formats::hdl::token::{Token, begins, bracketed, find_outside};

/// What a declaration inside a function begins with.
const DECLARING: [&str; 11] =
    ["input", "reg", "logic", "bit", "byte", "int", "integer", "automatic", "localparam", "parameter", "typedef"];
/// In tokens.
const LONGEST_PORT: usize = 32;
/// The flag that a function has returned. Yosys hides names like it.
const RETURNED: &str = "returned$func$";

pub(super) fn desugar<'a>(mut tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let mut plain: Vec<Token> = Vec::new();
    // The last port declaration up to its name, as in `output reg [3:0]`.
    let mut declaration: &[Token] = &[];
    while let Some((&token, rest)) = tokens.split_first() {
        tokens = match token.text {
            "input" | "output" | "inout" => {
                let end = find_outside(&tokens[..tokens.len().min(LONGEST_PORT)], &[",", "=", ";"]).unwrap_or(0);
                let is_in_list = plain.last().is_some_and(|before| matches!(before.text, "(" | ","));
                declaration = if is_in_list { &tokens[..end.saturating_sub(1)] } else { &[] };
                plain.push(token);
                rest
            }
            // In `output reg a = 0, b = 0`, the second port needs a declaration of its own.
            "," if rest.get(1).is_some_and(|next| next.text == "=") => {
                plain.push(token);
                plain.extend(declaration.iter().map(|word| word.moved_to(token)));
                rest
            }
            "assert" | "assume" | "cover" if past_assertion(rest).is_some() => {
                if begins(rest, &["property"]) && plain.last().is_some_and(|before| before.text == ":") {
                    plain.truncate(plain.len().saturating_sub(2));
                }
                plain.extend((!begins(rest, &["property"])).then(|| token.with(";")));
                past_assertion(rest).unwrap_or(rest)
            }
            // Yosys takes the sign of a parameter with no range from its value, whatever the declaration says.
            "localparam" | "parameter" if is_signed_without_range(&plain, rest) => {
                let end = find_outside(rest, &[",", ";"]).unwrap_or(rest.len()).max(3);
                plain.push(token);
                plain.extend(&rest[..3]);
                plain.extend(["$signed", "("].map(|word| token.with(word)));
                plain.extend(&rest[3..end]);
                plain.push(token.with(")"));
                &rest[end..]
            }
            "function" => {
                let (function, after) =
                    tokens.split_at(tokens.iter().position(|t| t.text == "endfunction").unwrap_or(tokens.len()));
                plain.extend(without_returns(function).as_deref().unwrap_or(function));
                after
            }
            _ => {
                declaration = if token.text == ";" { &[] } else { declaration };
                plain.push(token);
                rest
            }
        };
    }
    plain
}

/// Whether a parameter outside a port list goes on as `signed NAME =`.
fn is_signed_without_range(before: &[Token<'_>], rest: &[Token<'_>]) -> bool {
    let is_in_list = before.last().is_some_and(|token| matches!(token.text, "(" | ","));
    !is_in_list && begins(rest, &["signed"]) && rest.get(2).is_some_and(|token| token.text == "=")
}

/// The tokens after an assertion whose branches only reported, and so are empty by now.
fn past_assertion<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<&'t [Token<'a>]> {
    let past_nothing = |tokens: &'t [Token<'a>]| match tokens.split_first()? {
        (first, rest) if first.text == "begin" => {
            let (last, rest) = rest[rest.iter().position(|token| token.text != ";")?..].split_first()?;
            (last.text == "end").then_some(rest)
        }
        (first, rest) => (first.text == ";").then_some(rest),
    };
    let after = bracketed(&tokens[usize::from(begins(tokens, &["property"]))..])?.1;
    let after = if begins(after, &["else"]) { after } else { past_nothing(after)? };
    // An `else` that does anything belongs to an `if` around the assertion.
    if begins(after, &["else"]) { past_nothing(&after[1..]).or(Some(after)) } else { Some(after) }
}

/// `return e;` assigns the result, unless an earlier one has. `None` if there is none, or if that would not be exact.
fn without_returns<'a>(function: &[Token<'a>]) -> Option<Vec<Token<'a>>> {
    let name = function[find_outside(function, &["(", ";"])?.checked_sub(1)?];
    let mut start = find_outside(function, &[";"])? + 1;
    let has = |word: &str| function[start..].iter().any(|token| token.text == word);
    if !has("return")
        || has(name.text)
        || function.iter().any(|token| ["output", "inout", "ref", "void"].contains(&token.text))
    {
        return None;
    }
    while function.get(start).is_some_and(|token| DECLARING.contains(&token.text)) {
        start += find_outside(&function[start..], &[";"])? + 1;
    }
    let (mut plain, mut rest) = (function[..start].to_vec(), &function[start..]);
    plain.extend(["reg", RETURNED, ";", RETURNED, "=", "0", ";"].map(|word| name.with(word)));
    while let Some(at) = rest.iter().position(|token| token.text == "return") {
        let (here, end) = (rest[at], at + find_outside(&rest[at..], &[";"])?);
        plain.extend(&rest[..at]);
        plain.extend(["begin", "if", "(", "!", RETURNED, ")", name.text, "="].map(|word| here.with(word)));
        plain.extend(&rest[at + 1..=end]);
        plain.extend([RETURNED, "=", "1", ";", "end"].map(|word| here.with(word)));
        rest = &rest[end + 1..];
    }
    plain.extend(rest);
    Some(plain)
}
