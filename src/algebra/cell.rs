//! The digits in a cell of a table, which may have been through a spreadsheet.

use super::{Notation, Symbol};
use crate::diagnostic::{Diagnostic, Result, count, quoted};
use crate::files::plain_digit;

impl Notation {
    /// A cell's `length` digits as written, and whether zeros had to be put back before them.
    pub fn parse_cell(&self, cell: &str, length: usize) -> Result<(Vec<Symbol>, bool)> {
        let plain = plain_digit(cell);
        if plain.contains(['e', 'E']) && plain.replace(',', ".").parse::<f64>().is_ok() {
            let message = format!("a spreadsheet has rounded these digits to the number {}", quoted(cell));
            return Err(Diagnostic::error(message).help("format the column as text, and type them again"));
        }
        let mut digits = self.parse_digits(&self.ungrouped(plain, length)).map_err(|error| {
            error.help(format!("write {} from 0 to {}", count(length, "digit"), self.field.order() - 1))
        })?;
        // A spreadsheet takes 011 for a number and drops its zero; it never leaves one in front.
        let may_be_number = !self.has_commas() && !cell.contains(' ') && (digits[0] != 0 || digits.len() == 1);
        if digits.len() > length || digits.len() < length && !may_be_number {
            let message =
                format!("{} has {}, and the column takes {length}", quoted(cell), count(digits.len(), "digit"));
            return Err(Diagnostic::error(message).help("write one digit for each stage or wire"));
        }
        let lost = length - digits.len();
        digits.splice(0..0, std::iter::repeat_n(0, lost));
        Ok((digits, lost > 0))
    }

    /// Without the marks that part thousands in some countries, or the decimals of `110,00` and of a lone `1.000`.
    fn ungrouped(&self, cell: &str, length: usize) -> String {
        let marks = ['.', '\''];
        match (cell.split_once(','), cell.strip_suffix(".000")) {
            (Some((whole, "0" | "00")), _) if length == 1 || !self.has_commas() && cell.len() - 1 > length => {
                whole.into()
            }
            (_, Some(whole)) if length == 1 && !self.has_commas() => whole.into(),
            _ if cell.split(marks).skip(1).all(|group| group.len() == 3) => cell.replace(marks, ""),
            _ => cell.into(),
        }
    }
}
