//! Accented letters for pdfLaTeX, made from the accents of its standard fonts so that no package is needed.

use unicode_normalization::char::decompose_canonical;

/// A letter such as ễ or ł; `None` if the fonts lack a piece of it.
pub(super) fn letter(c: char) -> Option<String> {
    let mut pieces = Vec::new();
    decompose_canonical(c, |piece| pieces.push(piece));
    let (&base, marks) = pieces.split_first()?;
    let is_capital = base.is_uppercase();
    let is_topped = marks.iter().any(|&mark| accent(mark).is_some() || mark == HOOK);
    let mut letter = match base {
        'đ' => r"\rlap{\kern.25em\vrule width.27em height.58em depth-.54em}d".into(),
        'Đ' | 'Ð' => r"\rlap{\kern.03em\vrule width.35em height.37em depth-.33em}D".into(),
        'ł' => r"\l{}".into(),
        'Ł' => r"\L{}".into(),
        'ı' => r"\i{}".into(),
        'i' if is_topped => r"\i".into(),
        _ if base.is_ascii_alphabetic() => base.to_string(),
        _ => return None,
    };
    // TeX sets one accent above a letter. Any other mark is laid over it, `height` hundredths of an em up.
    let mut height = if is_capital { 25 } else { 0 };
    let middle = if base == 'i' {
        14
    } else if is_capital {
        37
    } else {
        26
    };
    let mut overlays = String::new();
    let mut overlay = |left: i32, up: i32, mark: &str| {
        let [left, up] = [left, up].map(|hundredths| f64::from(hundredths) / 100.0);
        overlays += &format!(r"\rlap{{\kern{left}em\raise{up}em\hbox{{{mark}}}}}");
    };
    let mut has_accent = false;
    for &mark in marks {
        match (mark, accent(mark)) {
            (_, Some(accent)) if !has_accent => {
                letter = format!(r"\{accent}{{{letter}}}");
                has_accent = true;
                height += 18;
            }
            (_, Some(accent)) => overlay(middle - 25, height, &format!(r"\{accent}{{}}")),
            (HOOK, _) => overlay(middle - 14, height + 10, "'"),
            (HORN, _) => overlay(2 * middle - 19, height - 12, "'"),
            (DOT_BELOW, _) => overlay(middle - 14, -22, "."),
            (CEDILLA, _) => overlay(middle - 22, 0, r"\c{}"),
            (COMMA_BELOW, _) => overlay(middle - 14, -18, ","),
            _ => return None,
        }
    }
    Some(format!(r"\mbox{{{overlays}{letter}}}"))
}

const HOOK: char = '\u{309}';
const HORN: char = '\u{31b}';
const DOT_BELOW: char = '\u{323}';
const COMMA_BELOW: char = '\u{326}';
const CEDILLA: char = '\u{327}';

/// The command that sets a combining mark above a letter.
fn accent(mark: char) -> Option<char> {
    let marks = "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30a}\u{30b}\u{30c}".chars();
    marks.zip("`'^~=u.\"rHv".chars()).find(|&(known, _)| known == mark).map(|(_, command)| command)
}
