//! Keeps users' text as text in every format.

use unicode_normalization::UnicodeNormalization;

use super::accents;

/// For a terminal: one line, and no control sequence.
pub(crate) fn text(raw: &str) -> String {
    raw.chars().map(|c| if c.is_control() { if c.is_whitespace() { ' ' } else { '\u{fffd}' } } else { c }).collect()
}

/// One CSV cell. A spreadsheet takes a leading `'` to mean that what follows is no formula.
pub(crate) fn csv(raw: &str) -> String {
    let is_formula = raw.trim_start().starts_with(['=', '+', '-', '@']) || raw.starts_with(['\t', '\r']);
    let cell = if is_formula { format!("'{raw}") } else { raw.into() };
    // Some spreadsheets part cells at semicolons or tabs, which would expose what follows one.
    if cell.contains([',', ';', '\t', '"', '\n', '\r']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}

/// For XML and HTML, in an element or a quoted attribute.
pub(crate) fn xml(raw: &str) -> String {
    let mut escaped = String::with_capacity(raw.len());
    for c in raw.chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&#39;",
            '\n' | '\t' => escaped.push(c),
            _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => escaped.push('\u{fffd}'),
            _ => escaped.push(c),
        }
    }
    escaped
}

pub(crate) fn markdown(raw: &str) -> String {
    let mut escaped = String::with_capacity(raw.len());
    for (i, c) in text(raw).chars().enumerate() {
        if "\\`*_[]<>|&~$".contains(c) || i == 0 && "#+-".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

/// For text mode in any LaTeX engine. A `^` before digits raises them, as in X^10.
pub(crate) fn latex(raw: &str) -> String {
    let line: String = text(raw).nfc().collect();
    let (mut escaped, mut chars) = (String::with_capacity(raw.len()), line.chars().peekable());
    while let Some(c) = chars.next() {
        match c {
            '^' if chars.peek().is_some_and(char::is_ascii_digit) => {
                let exponent: String = std::iter::from_fn(|| chars.next_if(char::is_ascii_digit)).collect();
                escaped += &format!("$^{{{exponent}}}$");
            }
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            // Two hyphens would become a dash, and a flag could not be copied.
            '-' if chars.peek() == Some(&'-') => escaped += "-{}",
            // After `\\`, these two would be read as its options.
            '[' | '*' => escaped.extend(['{', c, '}']),
            _ => match latex_symbol(c) {
                Some(command) => escaped += command,
                None if c.is_ascii() || ('À'..='ÿ').contains(&c) && !"ÐðÞþ÷".contains(c) => escaped.push(c),
                // pdfLaTeX stops at a letter that its fonts lack, so there it is built from accents, or else numbered.
                None => {
                    let built = accents::letter(c).unwrap_or(format!("{{[}}U+{:04X}]", c as u32));
                    escaped += &format!("\\ifdefined\\Umathcode\\symbol{{{}}}\\else{built}\\fi{{}}", c as u32)
                }
            },
        }
    }
    escaped
}

/// For a typewriter face, in which each character keeps its column. Only a power of X is raised, so `a^1` stays code.
pub(crate) fn latex_verbatim(line: &str) -> String {
    let mut escaped = String::with_capacity(line.len());
    let mut rest = line;
    while let Some(c) = rest.chars().next() {
        let before = &line[..line.len() - rest.len()];
        rest = &rest[c.len_utf8()..];
        let exponent = &rest[..rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len())];
        let follows_x =
            before.strip_suffix('X').is_some_and(|word| !word.ends_with(|c: char| c.is_alphabetic() || c == '_'));
        match c {
            '^' if follows_x && !exponent.is_empty() => {
                escaped += &format!("\\rlap{{\\textsuperscript{{{exponent}}}}}{}", "~".repeat(1 + exponent.len()));
                rest = &rest[exponent.len()..];
            }
            ' ' => escaped.push('~'),
            '\\' | '^' | '~' | '<' | '>' | '|' | '_' | '{' | '}' => escaped += &format!("\\symbol{{{}}}", c as u32),
            '-' => escaped += "-{}",
            _ => escaped += &latex(&c.to_string()),
        }
    }
    escaped
}

fn latex_symbol(c: char) -> Option<&'static str> {
    Some(match c {
        '\\' => "\\textbackslash{}",
        '^' => "\\textasciicircum{}",
        '~' => "\\textasciitilde{}",
        '<' => "$<$",
        '>' => "$>$",
        '|' => "$|$",
        '·' => "$\\cdot$",
        '×' => "$\\times$",
        '−' => "$-$",
        '–' => "--",
        '’' => "'",
        '…' => "\\ldots{}",
        '⊕' => "$\\oplus$",
        '→' => "$\\rightarrow$",
        '←' => "$\\leftarrow$",
        '≤' => "$\\leq$",
        '≥' => "$\\geq$",
        'α' => "$\\alpha$",
        'β' => "$\\beta$",
        'μ' => "$\\mu$",
        'σ' => "$\\sigma$",
        'ω' => "$\\omega$",
        'ρ' => "$\\rho$",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_stays_text() {
        assert_eq!(csv("=1+1"), "'=1+1");
        assert_eq!(csv("a;=b,\"c\""), "\"a;=b,\"\"c\"\"\"");
        assert_eq!(xml("<a href='x'>&"), "&lt;a href=&#39;x&#39;&gt;&amp;");
        assert_eq!(markdown("a|*b*\n<i>"), "a\\|\\*b\\* \\<i\\>");
        assert_eq!(latex("\\input{x} X^10 ^^5c"), "\\textbackslash{}input\\{x\\} X$^{10}$ \\textasciicircum{}$^{5}$c");
        assert_eq!(text("a\u{1b}[2J"), "a\u{fffd}[2J");
    }
}
