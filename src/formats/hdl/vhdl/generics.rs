//! The generics of an entity.

use super::entities::key;
use crate::formats::hdl::params::{Parameter, Syntax, prefixed};
use crate::formats::hdl::token::{Token, begins, bracketed, find_outside};

pub(super) const SYNTAX: Syntax = Syntax {
    noun: "generic",
    assigns: ":=",
    is_same_name: str::eq_ignore_ascii_case,
    literal,
    split: super::entities::split,
};

/// A shell takes quotes away, so a value gets those that its type needs.
fn literal(value: &str, kind: &str) -> String {
    let kind = key(kind);
    let is_vector = kind.contains("vector") || kind.ends_with("signed");
    let is_digits = value.chars().all(|digit| "01_".contains(digit));
    match prefixed(value) {
        Some((radix, digits)) if is_vector => format!("{}\"{digits}\"", ['b', 'o', 'x'][radix as usize / 8]),
        Some((radix, digits)) => format!("{radix}#{digits}#"),
        None if is_vector && is_digits => format!("b\"{value}\""),
        None if kind == "string" && !value.contains('"') => format!("\"{value}\""),
        None if ["bit", "std_logic", "std_ulogic", "character"].contains(&kind.as_str()) && value.len() == 1 => {
            format!("'{value}'")
        }
        None => value.into(),
    }
}

/// Writes the generics of the entity whose name is at `name` one to a declaration, and gives them.
pub(super) fn separated<'a>(tokens: &mut Vec<Token<'a>>, name: usize) -> Vec<Parameter<'a>> {
    let start = name + 4;
    let list =
        tokens.get(name + 1..).filter(|rest| begins(rest, &["is", "generic"])).and_then(|rest| bracketed(&rest[2..]));
    let Some((list, _)) = list else { return Vec::new() };
    let mut written: Vec<Token> = Vec::new();
    let mut found = Vec::new();
    for item in list.split(|token| token.text == ";") {
        let (names, definition) = item.split_at(find_outside(item, &[":"]).unwrap_or(0));
        let kind = definition.iter().find(|token| token.is_name() && !token.is("in")).map_or("", |token| token.text);
        let head = definition.windows(2).position(|pair| begins(pair, &[":", "="])).unwrap_or(definition.len());
        for name in names.iter().filter(|token| token.is_name() && !token.is("constant")) {
            let at = start + written.len() + 1;
            found.push(Parameter { name: *name, default: at + head..at + definition.len(), kind });
            written.extend([name].into_iter().chain(definition).copied().chain([name.with(";")]));
        }
        if names.is_empty() {
            // A type or a package, which GHDL will speak of.
            return Vec::new();
        }
    }
    written.pop();
    tokens.splice(start..start + list.len(), written);
    found
}
