//! The parameters of a module that can be set from outside it.

use crate::formats::hdl::params::{Parameter, Syntax, prefixed};
use crate::formats::hdl::token::{Token, begins, find_outside};

pub(super) const SYNTAX: Syntax =
    Syntax { noun: "parameter", assigns: "=", is_same_name: |a, b| a == b, literal, split: super::split };

fn literal(value: &str, _: &str) -> String {
    match prefixed(value) {
        Some((radix, digits)) => {
            let width = (digits.len() * radix.ilog2() as usize).max(32);
            format!("{width}'{}{digits}", ['b', 'o', 'h'][radix as usize / 8])
        }
        None => value.into(),
    }
}

/// Those of the module whose name is at `name` in `tokens`.
pub(super) fn declared<'a>(tokens: &[Token<'a>], name: usize) -> Vec<Parameter<'a>> {
    let mut found = Vec::new();
    let mut blocks = 0_usize;
    let mut at = name;
    while let Some(token) = tokens.get(at).filter(|token| token.text != "endmodule") {
        match token.text {
            "begin" | "function" | "task" => blocks += 1,
            "end" | "endfunction" | "endtask" => blocks = blocks.saturating_sub(1),
            "parameter" if blocks == 0 => at = list(tokens, at, &mut found),
            "(" if at == name + 2 && begins(&tokens[name + 1..], &["#"]) => at = list(tokens, at + 1, &mut found),
            _ => {}
        }
        at += 1;
    }
    found
}

/// Reads `parameter [3:0] a = 1, b = 2` from `at` on, and gives the position of what ends it.
fn list<'a>(tokens: &[Token<'a>], mut at: usize, found: &mut Vec<Parameter<'a>>) -> usize {
    let mut is_local = false;
    while let Some(length) = find_outside(&tokens[at..], &[",", ";"]) {
        let item = &tokens[at..at + length];
        is_local = begins(item, &["localparam"]) || is_local && !begins(item, &["parameter"]);
        let head = find_outside(item, &["="]).unwrap_or(length);
        if let Some(&name) = item[..head].last().filter(|name| name.is_name() && !is_local) {
            found.push(Parameter { name, default: at + head..at + length, kind: "" });
        }
        at += length;
        if tokens[at].text != "," {
            break;
        }
        at += 1;
    }
    at
}
