//! Gives the top's parameters or generics the values that `--param` asks for.
//!
//! A value takes the place of the default in the text. It may then be of any type, with every version of the outside
//! programs, and it goes through the same checks as the design's own words.

use std::ops::Range;
use std::sync::Arc;

use super::token::{Token, check_brackets, find_outside};
use crate::circuit::Param;
use crate::diagnostic::{Diagnostic, Result, Source, listed, quoted};

/// What the top declares.
pub(super) struct Parameter<'a> {
    pub name: Token<'a>,
    /// The tokens from its `=` or `:=` to the end of its default. Where it has none, the empty range in their place.
    pub default: Range<usize>,
    /// The name of its type, if it has one.
    pub kind: &'a str,
}

/// What differs between the two languages.
pub(super) struct Syntax {
    /// "parameter" or "generic".
    pub noun: &'static str,
    pub assigns: &'static str,
    pub is_same_name: fn(&str, &str) -> bool,
    /// A typed value as the language writes it, given the name of its type.
    pub literal: fn(&str, &str) -> String,
    pub split: fn(&Arc<Source>) -> Result<Vec<Token<'_>>>,
}

/// The text of a value, and the tokens that it replaces.
pub(super) struct Setting {
    value: Arc<Source>,
    default: Range<usize>,
}

impl Syntax {
    pub fn settings(&self, top: Token<'_>, declared: &[Parameter<'_>], params: &[Param]) -> Result<Vec<Setting>> {
        let noun = self.noun;
        let names = || declared.iter().map(|parameter| parameter.name.text);
        if let Some(param) = params.iter().find(|param| !names().any(|name| (self.is_same_name)(name, &param.name))) {
            let others = format!("it has {}", listed(names().map(quoted)));
            let error = top.error(format!("{} has no {noun} {}", quoted(top.text), quoted(&param.name)));
            return Err(error.suggest(&param.name, names(), others));
        }
        let mut settings = Vec::new();
        for Parameter { name, default, kind } in declared {
            match params.iter().filter(|param| (self.is_same_name)(name.text, &param.name)).collect::<Vec<_>>()[..] {
                [] if default.is_empty() => {
                    return Err(name.error(format!("the {noun} {} has no value", quoted(name.text))).help(format!(
                        "give it one with --param {0}=VALUE, or with `params: {{\"{0}\": VALUE}}` in an assignment",
                        name.text
                    )));
                }
                [] => {}
                [param] => settings.push(Setting {
                    value: Source::new(format!("--param {}", param.name), (self.literal)(&param.value, kind)),
                    default: default.clone(),
                }),
                _ => {
                    let message = format!("the {noun} {} is given two values", quoted(name.text));
                    return Err(Diagnostic::error(message).help("keep one of them"));
                }
            }
        }
        Ok(settings)
    }

    pub fn applied<'a>(&self, tokens: &[Token<'a>], settings: &'a [Setting]) -> Result<Vec<Token<'a>>> {
        let mut tokens = tokens.to_vec();
        for Setting { value, default } in settings.iter().rev() {
            let words = (self.split)(value)?;
            check_brackets(&words)?;
            if words.is_empty() || find_outside(&words, &[",", ";"]).is_some() {
                return Err(Diagnostic::error("this is not one value")
                    .at(value.line(1))
                    .help("give a number or a string"));
            }
            let assigns = tokens[default.start - 1].with(self.assigns);
            tokens.splice(default.clone(), [assigns].into_iter().chain(words));
        }
        Ok(tokens)
    }
}

/// The radix and the digits of `0x1F`, `0o17` or `0b11`, which are neither Verilog nor VHDL.
pub(super) fn prefixed(value: &str) -> Option<(u32, &str)> {
    let (prefix, digits) = value.split_at_checked(2)?;
    let radix = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find(|it| it.0.eq_ignore_ascii_case(prefix))?.1;
    (!digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix))).then_some((radix, digits))
}
