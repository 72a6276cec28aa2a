//! Reads text as people save it.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::draft;
use crate::diagnostic::{Diagnostic, Limit, Result, Source};

pub(crate) const FILE_SIZE: Limit = Limit {
    name: "file size",
    most: 64 << 20,
    fix: "the limit is in bytes (64 MiB); check that this is the right file",
};

/// Opens an input, and remembers it so that no output replaces it.
pub(crate) fn open(path: &Path) -> Result<File> {
    if path.is_dir() {
        return Err(Diagnostic::error(format!("{} is a folder", path.display())).help("name a file inside it"));
    }
    let file = File::open(path).map_err(|error| unreadable(path, &error))?;
    draft::protect(path);
    Ok(file)
}

/// Reads a text file; see [`decode`].
pub(crate) fn read(path: &Path) -> Result<Arc<Source>> {
    let file = open(path)?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    FILE_SIZE.check(size).map_err(|error| error.context(path.display()))?;
    let mut bytes = Vec::with_capacity(size as usize);
    // Pipes and devices report no size.
    file.take(FILE_SIZE.most + 1).read_to_end(&mut bytes).map_err(|error| unreadable(path, &error))?;
    decode(&path.display().to_string(), bytes)
}

pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    if error.kind() == io::ErrorKind::NotFound {
        Diagnostic::error(format!("there is no file {}", path.display())).help("check the name and the current folder")
    } else {
        Diagnostic::error(format!("cannot read {}: {error}", path.display()))
    }
}

/// Unicode or Latin-1 to clean text: no byte-order mark or colours, `\n` line ends, ordinary spaces.
pub(crate) fn decode(name: &str, bytes: Vec<u8>) -> Result<Arc<Source>> {
    if bytes.len() as u64 > FILE_SIZE.most {
        return Err(FILE_SIZE.exceeded().context(name));
    }
    let text = characters(bytes);
    if text.starts_with("PK\u{3}\u{4}") {
        return Err(Diagnostic::error(format!("{name} is a workbook, a document or a zip archive, not text"))
            .help("save a workbook as CSV, or unpack an archive"));
    }
    if text.starts_with("{\\rtf") {
        return Err(Diagnostic::error(format!("{name} is rich text")).help("save it as plain text"));
    }
    if text.trim_end_matches('\0').contains('\0') {
        return Err(Diagnostic::error(format!("{name} is not a text file")).help("save it as plain text"));
    }
    Ok(Source::new(name, unfenced(clean(text))))
}

fn characters(bytes: Vec<u8>) -> String {
    let utf32 = |units: &[[u8; 4]], number: fn([u8; 4]) -> u32| {
        units.iter().map(|&unit| char::from_u32(number(unit)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    match bytes.as_chunks().0 {
        [[0xff, 0xfe, 0, 0], units @ ..] => return utf32(units, u32::from_le_bytes),
        [[0, 0, 0xfe, 0xff], units @ ..] => return utf32(units, u32::from_be_bytes),
        _ => {}
    }
    match Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) => encoding.decode_with_bom_removal(&bytes).0.into_owned(),
        None => String::from_utf8(bytes)
            .unwrap_or_else(|error| WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()),
    }
}

/// Mostly-ASCII UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(256)];
    let zeros = |offset: usize| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (0, odd) if odd * 4 > head.len() => Some(UTF_16LE),
        (even, 0) if even * 4 > head.len() => Some(UTF_16BE),
        _ => None,
    }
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
            [&b"\xff\xfe\0\0"[..], &typed.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect::<Vec<_>>()]
                .concat(),
            "\x1b[1;32mé\x1b[m 1\nb\n".into(),
            little,
            big,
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
