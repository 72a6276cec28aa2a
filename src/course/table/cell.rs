//! One typed cell as digits.

use crate::algebra::{Field, Notation};
use crate::files::plain_digit;
use crate::netlist::Signal;

/// Empty, or a mark that stands for no value.
pub(super) fn is_blank(cell: &str) -> bool {
    cell.chars().all(|c| "-–—−_.?*/xX ".contains(c)) || cell.eq_ignore_ascii_case("n/a")
}

/// Whether it is meant as digits, though it may hold a slip of the finger.
pub(super) fn is_value(cell: &str) -> bool {
    let cell = plain_digit(cell).trim_start_matches(['(', '[', '{', ' ']);
    cell.starts_with(|c: char| c.is_ascii_digit() || c == 'α')
        && cell.chars().filter(char::is_ascii_alphabetic).count() <= 2
}

pub(super) fn is_text(cell: &str) -> bool {
    !is_blank(cell) && !is_value(cell)
}

/// Leaves the digits of `000 (initial state)`, of working such as `1+1=0`, and of `0b110` or `3'b110`.
pub(super) fn keep_digits(cell: &mut String) {
    let remarked =
        cell.split_once(" (").filter(|(value, remark)| is_value(value) && remark.starts_with(char::is_alphabetic));
    let value = remarked.map_or(&**cell, |(value, _)| value);
    let worked = value.rsplit_once('=').filter(|(sum, result)| is_value(sum) && is_value(result));
    let value = worked.map_or(value, |(_, result)| result.trim());
    let literal =
        value.strip_prefix("0b").or(value.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix("'b"));
    *cell = literal.filter(|digits| is_value(digits)).unwrap_or(value).into();
}

/// Whether it holds more than one digit.
pub(super) fn is_wide(cell: &str, notation: &Notation) -> bool {
    is_value(cell) && notation.parse_digits(plain_digit(cell)).is_ok_and(|digits| digits.len() > 1)
}

/// What people call the row before the first shift.
pub(super) fn names_row_zero(cell: &str) -> bool {
    ["init", "start", "reset", "seed", "begin"].iter().any(|word| cell.to_lowercase().starts_with(word))
}

/// `3`, `3.`, `3rd`, `t3` or `Shift 3:`.
pub(super) fn shift_number(cell: &str) -> Option<i64> {
    let cell = cell.to_lowercase();
    let bare = ["after", "shift", "step", "clock", "clk", "cycle", "t", "#", "=", "_", "("]
        .iter()
        .fold(cell.as_str(), |rest, word| rest.trim_start_matches(word).trim_start());
    let bare = ["shift", ":", ")", ".", "st", "nd", "rd", "th"]
        .iter()
        .fold(bare, |rest, end| rest.trim_end_matches(end).trim_end());
    plain_digit(bare).parse::<u32>().ok().map(i64::from)
}

/// The notation of one signal's digits: a control is a bit, whatever the field.
pub(super) fn notation_of(signal: &Signal, notation: &Notation) -> Notation {
    Notation::new(if signal.width == 1 { &Field::BINARY } else { &notation.field }, notation.order)
}
