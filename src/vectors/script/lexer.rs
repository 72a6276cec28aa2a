//! The words of Digital's test language.

/// Each is a slice of the text, which gives its place. A line's end is `"\n"`, and the text's end is empty.
pub(super) struct Tokens<'a> {
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text }
    }

    /// The next token, and the text after it.
    fn split(&self) -> (&'a str, &'a str) {
        let mut text = self.rest.trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
        if text.starts_with('#') {
            text = &text[text.find('\n').unwrap_or(text.len())..];
        }
        let run = |belongs: fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
        let length = match text.chars().next() {
            None => 0,
            Some('0'..='9') => run(|c| c.is_ascii_hexdigit() || "xX:.".contains(c)),
            Some('a'..='z' | 'A'..='Z' | '_') => run(|c| c.is_ascii_alphanumeric() || c == '_'),
            Some(_) if ["<<", ">>", "<=", ">=", "!="].iter().any(|pair| text.starts_with(pair)) => 2,
            Some(other) => other.len_utf8(),
        };
        text.split_at(length)
    }

    pub fn peek(&self) -> &'a str {
        self.split().0
    }

    pub fn take(&mut self) -> &'a str {
        let (token, rest) = self.split();
        self.rest = rest;
        token
    }

    /// Takes the next token only if it is this one.
    pub fn eat(&mut self, token: &str) -> bool {
        self.peek() == token && self.take() == token
    }
}

pub(super) fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
}

pub(super) fn is_number(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_digit())
}

/// A leading 0 means octal. `1.5` is a float's bits, `1.5d` a double's, and `1.5:4` has four fraction bits.
pub(super) fn number(token: &str) -> Option<i64> {
    let token = token.to_ascii_lowercase();
    if let Some((value, fraction)) = token.split_once(':') {
        let scale = 1i64.wrapping_shl(fraction.parse().ok()?) as f64;
        return Some((value.parse::<f64>().ok()? * scale).round() as i64);
    }
    if token.contains('.') {
        return Some(match token.strip_suffix('d') {
            Some(double) => double.parse::<f64>().ok()?.to_bits().cast_signed(),
            None => token.trim_end_matches('f').parse::<f32>().ok()?.to_bits().cast_signed().into(),
        });
    }
    let digits = token.trim_start_matches('0');
    let (digits, radix) = match (digits.strip_prefix('x'), digits.strip_prefix('b')) {
        _ if digits.is_empty() => return Some(0),
        _ if digits.len() == token.len() => (digits, 10),
        (Some(digits), _) => (digits, 16),
        (_, Some(digits)) => (digits, 2),
        _ => (digits, 8),
    };
    u64::from_str_radix(digits, radix).ok().map(u64::cast_signed)
}
