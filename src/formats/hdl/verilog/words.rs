//! Splits Verilog into tokens, and finds the files that they name.

use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::{Result, Source};
use crate::formats;
use crate::formats::hdl::token::{self, Token, run};

/// Begins a word of our own, which tells where the next token came from.
pub(super) const MARK: char = '§';

/// Whether a file holds a memory's contents, not code.
pub(in crate::formats) fn is_data(path: &Path) -> bool {
    path.extension().is_some_and(|end| ["mem", "hex"].iter().any(|known| end.eq_ignore_ascii_case(known)))
}

/// The file that a string names.
pub(super) fn handed_in<'a>(files: &'a [Arc<Source>], string: &Token<'_>) -> Result<&'a Arc<Source>> {
    if !string.is_string() {
        return Err(string
            .error("a file's name must stand here, and a design may read only its own")
            .help("write it in quotes"));
    }
    formats::handed_in(files, string.text.trim_matches('"')).map_err(|error| error.at(string.place()))
}

pub(in crate::formats::hdl) fn split(file: &Arc<Source>) -> Result<Vec<Token<'_>>> {
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '$';
    token::split(file, "//", |text, _| match text.as_bytes()[0] {
        b'"' => {
            let mut is_escaped = false;
            let ends = |&(_, c): &(usize, char)| {
                let ends = c == '\n' || c == '"' && !is_escaped;
                is_escaped = c == '\\' && !is_escaped;
                ends
            };
            text.char_indices().skip(1).find(ends).map_or(text.len(), |(i, c)| i + usize::from(c == '"'))
        }
        b'\\' => run(text, |c| !c.is_whitespace()),
        _ if text.starts_with(['`', MARK]) || text.starts_with(in_word) => run(text, in_word),
        _ => run(text, |_| false),
    })
}
