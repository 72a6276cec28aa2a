//! Finds the columns of spaced text from where its words stand, so that empty cells keep their places.

use std::ops::Range;

use super::{Row, Sheet, tidy};

/// A run of text between spaces, and the columns of the screen that it takes.
#[derive(Clone)]
struct Word {
    text: String,
    span: Range<usize>,
}

/// Rewrites the rows that line up with the header or, if there is none, with the fullest row.
pub(super) fn align(sheet: &mut Sheet, text: &str, is_heading: &impl Fn(&str) -> bool) {
    let lines: Vec<&str> = text.lines().collect();
    let words_of = |row: &Row| words(lines[row.line - 1]);
    let is_digits = |row: &&Row| row.cells.iter().all(|cell| cell.starts_with(|c: char| c.is_ascii_digit()));
    let columns = match (&mut sheet.header, sheet.rows.iter().filter(is_digits).max_by_key(|row| row.cells.len())) {
        (Some(header), _) => {
            let full_rows = |columns: &Vec<Word>| {
                let is_full = |cells: &[String]| cells.len() == columns.len() && !cells.contains(&String::new());
                // Standing under the headings says more than having as many words.
                let fit = |row: &Row| {
                    placed(&words_of(row), columns)
                        .map_or(usize::from(is_full(&row.cells)), |cells| 2 * usize::from(is_full(&cells)))
                };
                sheet.rows.iter().take(super::PREAMBLE).map(fit).sum::<usize>()
            };
            let headings =
                groupings(words_of(header), is_heading).into_iter().max_by_key(full_rows).unwrap_or_default();
            header.cells = headings.iter().map(|heading| tidy(&heading.text)).collect();
            headings
        }
        (None, Some(fullest)) => words_of(fullest),
        (None, None) => return,
    };
    for row in &mut sheet.rows {
        if let Some(cells) = placed(&words_of(row), &columns) {
            row.cells = cells.iter().map(|cell| tidy(cell)).collect();
        }
    }
}

fn words(line: &str) -> Vec<Word> {
    let mut words = Vec::<Word>::new();
    let mut at = 0;
    for c in line.chars() {
        match words.last_mut() {
            _ if c == '\t' => at += 7 - at % 8,
            _ if c.is_whitespace() => {}
            Some(word) if word.span.end == at => {
                word.text.push(c);
                word.span.end += 1;
            }
            _ => words.push(Word { text: c.into(), span: at..at + 1 }),
        }
        at += 1;
    }
    words
}

fn has_wide_gap(words: &[Word]) -> bool {
    words.windows(2).any(|pair| pair[1].span.start > pair[0].span.end + 1)
}

fn is_padded(words: &[Word]) -> bool {
    has_wide_gap(words) || words.first().is_some_and(|word| word.span.start > 1)
}

/// Words with one space between them.
fn runs(words: &[Word]) -> impl Iterator<Item = &[Word]> {
    words.chunk_by(|left, right| right.span.start == left.span.end + 1)
}

fn joined(run: &[Word]) -> Word {
    Word {
        text: run.iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(" "),
        span: run[0].span.start..run[run.len() - 1].span.end,
    }
}

/// The ways to make headings of a header's words, the likeliest last. Beside wider gaps, one space may join two.
fn groupings(words: Vec<Word>, is_heading: &impl Fn(&str) -> bool) -> Vec<Vec<Word>> {
    if !has_wide_gap(&words) {
        return vec![words];
    }
    let are_headings = |run: &[Word]| run.iter().all(|word| is_heading(&tidy(&word.text)));
    let parted = runs(&words).flat_map(|run| if are_headings(run) { run.to_vec() } else { vec![joined(run)] });
    vec![words.clone(), runs(&words).map(joined).collect(), parted.collect()]
}

fn placed(words: &[Word], columns: &[Word]) -> Option<Vec<String>> {
    flush_left(words, columns).or_else(|| underneath(words, columns))
}

/// The cells of a row in which each starts exactly under its heading, after two spaces or more.
fn flush_left(words: &[Word], columns: &[Word]) -> Option<Vec<String>> {
    if !is_padded(words) {
        return None;
    }
    let mut cells = Vec::new();
    for cell in runs(words).map(joined) {
        let column = columns.binary_search_by_key(&cell.span.start, |column| column.span.start).ok()?;
        if columns.get(column + 1).is_some_and(|next| cell.span.end >= next.span.start) {
            return None;
        }
        cells.resize(column, String::new());
        cells.push(cell.text);
    }
    Some(cells)
}

/// The cells of a short, padded row in which each word stands under a heading of its own.
fn underneath(words: &[Word], columns: &[Word]) -> Option<Vec<String>> {
    if words.len() >= columns.len() || !is_padded(words) {
        return None;
    }
    let mut cells = Vec::new();
    for word in words {
        let column = columns.partition_point(|column| column.span.end <= word.span.start);
        let touches = |column: usize| columns.get(column).is_some_and(|column| column.span.start < word.span.end);
        if column < cells.len() || !touches(column) || touches(column + 1) {
            return None;
        }
        cells.resize(column, String::new());
        cells.push(word.text.clone());
    }
    Some(cells)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Source;

    fn rows(text: &str) -> Vec<String> {
        let sheet = Sheet::read(&Source::new("t", text), |cell| ["shift", "m", "b", "v"].contains(&cell)).unwrap();
        sheet.rows.iter().map(|row| row.cells.join("/")).collect()
    }

    #[test]
    fn empty_cells_keep_their_places() {
        assert_eq!(rows("shift  m  b      v\n0         0 0 0\n1      1  1 1 0  1\n"), ["0//0 0 0", "1/1/1 1 0/1"]);
        assert_eq!(rows("shift m   b v\n    0   000\n    1 1 110 1\n"), ["0//000", "1/1/110/1"]);
        assert_eq!(rows("0     000\n1  1  110\n"), ["0//000", "1/1/110"]);
    }

    #[test]
    fn rows_that_do_not_line_up_are_left_as_they_are() {
        assert_eq!(rows("shift m b v\n0 000\n1 1 110 1\n"), ["0/000", "1/1/110/1"]);
        assert_eq!(rows("shift  m  b  v\n1  1  110  1\n"), ["1/1/110/1"]);
    }
}
