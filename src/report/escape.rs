//! Keeps users' text as text in every format.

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
    let line = text(raw);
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
                // pdfLaTeX stops at a letter that its fonts lack, so such a letter is made conditional.
                None => {
                    escaped += &format!("\\ifdefined\\Umathcode\\symbol{{{0}}}\\else{{[}}U+{0:04X}]\\fi{{}}", c as u32)
                }
            },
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
