//! Reads text as people save it.

use std::sync::Arc;

use encoding_rs::{UTF_8, WINDOWS_1252};

use crate::diagnostic::{Diagnostic, Limit, Result, Source};

pub(crate) const FILE_SIZE: Limit = Limit {
    name: "file size",
    most: 64 << 20,
    fix: "the limit is in bytes (64 MiB); check that this is the right file",
};

/// UTF-8, marked UTF-16 or Windows-1252 to clean text: no byte-order mark or colours, `\n` line ends, ordinary spaces.
pub(crate) fn decode(name: &str, bytes: Vec<u8>) -> Result<Arc<Source>> {
    if bytes.len() as u64 > FILE_SIZE.most {
        return Err(FILE_SIZE.exceeded().context(name));
    }
    // A byte-order mark overrides this choice.
    let unmarked = if str::from_utf8(&bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    let text = unmarked.decode(&bytes).0.into_owned();
    drop(bytes);
    if text.starts_with("PK\u{3}\u{4}") {
        return Err(Diagnostic::error(format!("{name} is a workbook, a document or a zip archive, not text"))
            .help("save a workbook as CSV, or unpack an archive"));
    }
    if text.starts_with("{\\rtf") {
        return Err(Diagnostic::error(format!("{name} is rich text")).help("save it as plain text"));
    }
    if text.trim_end_matches('\0').contains('\0') {
        return Err(Diagnostic::error(format!(
            "{name} is not a text file, or is UTF-32 or UTF-16 with no byte-order mark"
        ))
        .help("save it as plain text, in UTF-8"));
    }
    Ok(Source::new(name, unfenced(clean(text))))
}

fn clean(text: String) -> String {
    if text.is_ascii() && !text.bytes().any(|byte| matches!(byte, b'\r' | 0 | 0x1a | 0x1b)) {
        return text;
    }
    let mut cleaned = String::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '\r' if matches!(chars.peek(), Some('\n' | '\r')) && chars.clone().take(2).any(|next| next == '\n') => {}
            '\r' | '\u{2028}' | '\u{2029}' => cleaned.push('\n'),
            '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => cleaned.push(' '),
            '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{1a}' | '\0' => {}
            // A colour, in text that was captured from a terminal.
            '\u{1b}' if chars.next_if_eq(&'[').is_some() => _ = chars.find(|&c| !c.is_ascii_digit() && c != ';'),
            _ => cleaned.push(c),
        }
    }
    cleaned
}

/// Without the fence of a Markdown code block that holds all of it. The lines keep their numbers.
fn unfenced(mut text: String) -> String {
    let start = text.len() - text.trim_start().len();
    if let Some(inside) = text.trim().strip_prefix("```").and_then(|rest| rest.strip_suffix("```"))
        && let Some(language) = inside.find('\n')
    {
        text.truncate(start + "```".len() + inside.len());
        text.drain(start..start + "```".len() + language);
    }
    text
}

/// A word processor's quotes as the ones that languages mean.
pub(crate) fn straight_quotes(text: &str) -> String {
    text.replace(['“', '”', '„'], "\"").replace(['‘', '’'], "'")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let typed = "é\u{a0}1\r\nb\r";
        let little: Vec<u8> = typed.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = typed.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let saved = [
            typed.as_bytes().to_vec(),
            [b"\xef\xbb\xbf", typed.as_bytes()].concat(),
            [&b"\xff\xfe"[..], &little].concat(),
            [&b"\xfe\xff"[..], &big].concat(),
            "\x1b[1;32mé\x1b[m 1\nb\n".into(),
            b"\xe9\xa01\r\nb\r".to_vec(),
        ];
        for bytes in saved {
            assert_eq!(decode("f", bytes).unwrap().text, "é 1\nb\n");
        }
    }

    #[test]
    fn a_workbook_is_told_to_be_saved_as_csv() {
        assert!(decode("f", b"PK\x03\x04\0\0".to_vec()).unwrap_err().to_string().contains("CSV"));
    }
}
