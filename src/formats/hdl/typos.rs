//! Other ways that an author may have meant a few words of HDL, for a checker to try.

use std::ops::Range;
use std::sync::Arc;

use super::token::Token;
use crate::diagnostic::Source;

/// Other text for some bytes of a file.
#[derive(Clone, Debug)]
pub(crate) struct Respelling {
    pub source: Arc<Source>,
    pub bytes: Range<usize>,
    pub text: String,
}

/// What may have been mistyped in a design's files.
#[derive(Default)]
pub(crate) struct Typos {
    /// A comparison or its number that is one off, or a digit of a binary number.
    pub values: Vec<Respelling>,
    /// Each `=` of a clocked Verilog block as `<=`, with the name that it assigns.
    pub blocking: Vec<(String, Respelling)>,
}

fn respelt(token: &Token<'_>, length: usize, text: impl Into<String>) -> Respelling {
    Respelling { source: token.source.clone(), bytes: token.offset..token.offset + length, text: text.into() }
}

pub(crate) fn typos(files: &[Arc<Source>], is_vhdl: bool) -> Typos {
    let tokens: Vec<Vec<Token>> = if is_vhdl {
        super::vhdl::tokens(files).unwrap_or_default()
    } else {
        files.iter().filter_map(|file| super::verilog::split(file).ok()).collect()
    };
    let mut typos = Typos::default();
    for tokens in &tokens {
        typos.add_values(tokens);
        if !is_vhdl {
            typos.add_blocking(tokens);
        }
    }
    typos
}

impl Typos {
    fn add_values(&mut self, tokens: &[Token<'_>]) {
        // Before anything is assigned or tested, `<=` is the assignment itself.
        let (mut in_expression, mut is_compared) = (false, false);
        for (i, token) in tokens.iter().enumerate() {
            let is_joined = tokens.get(i + 1).is_some_and(|next| token.touches(next) && next.text == "=");
            let is_doubled = |other: Option<&Token>| other.is_some_and(|other| other.text == token.text);
            let before = i.checked_sub(1).map(|i| &tokens[i]);
            let is_shift = is_doubled(tokens.get(i + 1)) || is_doubled(before);
            match token.text.to_ascii_lowercase().as_str() {
                ";" | "then" | "begin" | "else" => (in_expression, is_compared) = (false, false),
                "(" | "if" | "elsif" | "when" => in_expression = true,
                mark @ ("<" | ">") if in_expression && !is_shift && before.is_none_or(|it| it.text != "=") => {
                    let other = if is_joined { mark.to_string() } else { format!("{mark}=") };
                    self.values.push(respelt(token, 1 + usize::from(is_joined), other));
                    is_compared = true;
                }
                "=" => (is_compared, in_expression) = (in_expression, true),
                "?" | ")" | "," => is_compared = false,
                _ => self.add_number(token, tokens.get(i + 1), before, is_compared),
            }
        }
    }

    fn add_number(
        &mut self,
        token: &Token<'_>,
        next: Option<&Token<'_>>,
        before: Option<&Token<'_>>,
        is_compared: bool,
    ) {
        const LONGEST_BINARY: usize = 12;
        let has_base = before.is_some_and(|before| before.text == "'");
        let is_width_or_index = next.is_some_and(|next| ["'", "]", ":"].contains(&next.text)) && !has_base;
        let (opening, digits, closing) = match token.text.as_bytes() {
            [b'"', .., b'"'] => (&token.text[..1], &token.text[1..token.text.len() - 1], "\""),
            [b'b' | b'B' | b'd' | b'D', ..] if has_base => (&token.text[..1], &token.text[1..], ""),
            _ => ("", token.text, ""),
        };
        let mut push =
            |digits: String| self.values.push(respelt(token, token.text.len(), format!("{opening}{digits}{closing}")));
        if matches!(opening, "\"" | "b" | "B") {
            if (2..=LONGEST_BINARY).contains(&digits.len())
                && digits.bytes().all(|b| b == b'0' || b == b'1')
                && digits.contains('1')
            {
                let flipped = |i: usize| {
                    format!("{}{}{}", &digits[..i], if &digits[i..=i] == "0" { 1 } else { 0 }, &digits[i + 1..])
                };
                let mirrored: String = digits.chars().rev().collect();
                (mirrored != digits)
                    .then_some(mirrored)
                    .into_iter()
                    .chain((0..digits.len()).map(flipped))
                    .chain((digits.matches('1').count() > 1).then(|| "0".repeat(digits.len())))
                    .for_each(push);
            }
        } else if let Ok(number) = digits.parse::<u32>()
            && is_compared
            && !is_width_or_index
        {
            number.checked_sub(1).into_iter().chain(number.checked_add(1)).for_each(|near| push(near.to_string()));
        }
    }

    fn add_blocking(&mut self, tokens: &[Token<'_>]) {
        let (mut is_clocked, mut depth, mut name, mut is_assigned) = (false, 0_i64, "", false);
        for (i, token) in tokens.iter().enumerate() {
            match token.text {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth -= 1,
                ";" => is_assigned = false,
                text if text.starts_with("always") => {
                    let head = tokens[i..].iter().take_while(|token| token.text != ")" && token.text != ";");
                    is_clocked = head.take(8).any(|token| ["posedge", "negedge"].contains(&token.text));
                }
                "assign" | "initial" | "endmodule" | "wire" | "reg" | "logic" | "localparam" | "function" | "task" => {
                    is_clocked = false;
                }
                "=" if depth == 0
                    && !std::mem::replace(&mut is_assigned, true)
                    && is_clocked
                    && tokens[i - 1].text != "<" =>
                {
                    self.blocking.push((name.into(), respelt(token, 1, "<=")));
                }
                text if depth == 0 && token.is_name() => name = text,
                _ => {}
            }
        }
    }
}
