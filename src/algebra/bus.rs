//! The values of a bus as people type them: as its digits, or as a number.
//!
//! Digits are written in the table's order. In a number, bit i of the bus always weighs 2^i.

use num_bigint::{BigInt, BigUint, Sign};

use super::{Field, Notation, Symbol};
use crate::diagnostic::{Diagnostic, Result, count, quoted};
use crate::files::plain_digit;

/// How one column's cells are read. Its other cells tell whether `10` is digits, ten or sixteen.
pub(crate) struct BusColumn {
    notation: Notation,
    length: usize,
    /// The base of a number with no mark; `None` in a column that has only digits.
    bare_radix: Option<u32>,
}

/// A number as it was typed.
struct Numeral<'a> {
    digits: &'a str,
    radix: u32,
    is_negative: bool,
}

impl<'a> Numeral<'a> {
    fn new(digits: &'a str, radix: u32) -> Option<Self> {
        let is_valid = digits.starts_with(|c: char| c != '_') && digits.chars().all(|c| c == '_' || c.is_digit(radix));
        is_valid.then_some(Self { digits, radix, is_negative: false })
    }

    /// `0x30`, Verilog's `8'h30`, VHDL's `x"30"`, an assembler's `30h` or `$30`, or `-48`. `text` is in lower case.
    fn marked(text: &'a str) -> Option<Self> {
        if let Some(digits) = text.strip_prefix('-') {
            return Self::new(digits, 10).map(|numeral| Self { is_negative: true, ..numeral });
        }
        if let Some(digits) = text.strip_suffix('h').or(text.strip_prefix('$')) {
            return Self::new(digits.strip_prefix("0x").unwrap_or(digits), 16);
        }
        let sized = text.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix('\'');
        let rest = sized.or(text.strip_prefix('0')).or(text.strip_suffix('"'))?;
        let (letter, digits) = rest.split_at_checked(1)?;
        let radix = match letter {
            "x" | "h" => 16,
            "d" => 10,
            "o" => 8,
            "b" => 2,
            _ => return None,
        };
        Self::new(digits.trim_start_matches('"'), radix)
    }

    /// Lowest first, in two's complement; `None` if it does not fit.
    fn bits(&self, length: usize) -> Option<Vec<Symbol>> {
        if self.digits.trim_start_matches(['0', '_']).len() > 2 * length {
            return None;
        }
        let size = BigUint::parse_bytes(self.digits.as_bytes(), self.radix)?;
        let value = BigInt::from_biguint(if self.is_negative { Sign::Minus } else { Sign::Plus }, size);
        let needed = if value.sign() == Sign::Minus { (!&value).bits() + 1 } else { value.bits() };
        (needed <= length as u64).then(|| (0..length as u64).map(|i| Symbol::from(value.bit(i))).collect())
    }
}

fn lowered(cell: &str) -> String {
    plain_digit(cell).to_ascii_lowercase()
}

fn is_binary(text: &str) -> bool {
    Numeral::new(text, 2).is_some()
}

impl BusColumn {
    /// For a signal of `length` digits, each of `width` wires.
    pub fn new<'a>(notation: &Notation, length: usize, width: usize, cells: impl Iterator<Item = &'a str>) -> Self {
        let field = if width == 1 { &Field::BINARY } else { &notation.field };
        let radix_shown = |cell: &str| {
            let text = lowered(cell);
            if is_binary(&text) {
                None
            } else if Numeral::marked(&text).is_some() {
                Some(10)
            } else if Numeral::new(&text, 10).is_some() {
                (!text.starts_with('0')).then_some(10)
            } else {
                // `1e5` may be a spreadsheet's rounding, and a lone letter a slip.
                Numeral::new(&text, 16).filter(|_| length > 3 && text.parse::<f64>().is_err()).map(|_| 16)
            }
        };
        let bare_radix = cells.filter(|_| width == 1).filter_map(radix_shown).max();
        Self { notation: Notation::new(field, notation.order), length, bare_radix }
    }

    /// The number in a cell, unless the cell is digits. Those with a digit for each wire always are.
    fn numeral<'a>(&self, text: &'a str) -> Option<Numeral<'a>> {
        let radix = self.bare_radix?;
        let is_whole = is_binary(text) && text.replace('_', "").len() == self.length;
        if is_whole || radix == 10 && text.starts_with('0') && Numeral::new(text, 10).is_some() {
            return None;
        }
        // Among hexadecimal bytes, `0b` and `0d` have no digits left to be a mark for.
        Numeral::marked(text).or_else(|| Numeral::new(text, radix))
    }

    /// A cell's digits, lowest first.
    pub fn value(&self, cell: &str) -> Result<Vec<Symbol>> {
        if cell.is_empty() {
            return Err(Diagnostic::error("no value is given").help(format!("write {}", count(self.length, "digit"))));
        }
        let text = lowered(cell);
        let Some(numeral) = self.numeral(&text) else {
            let cell = if is_binary(cell) { cell.replace('_', "") } else { cell.into() };
            return self.notation.parse_cell(&cell, self.length).map(|(digits, _)| self.notation.order.arrange(digits));
        };
        numeral.bits(self.length).ok_or_else(|| {
            let digits = count(self.length, "digit");
            Diagnostic::error(format!("the number {} does not fit in {}", quoted(cell), count(self.length, "bit")))
                .help(format!("write {digits} from 0 to 1, or a number below 2^{}", self.length))
        })
    }

    /// Says how a cell was read, if it could be meant otherwise.
    pub fn doubt(&self, cell: &str, name: &str) -> Option<Diagnostic> {
        let text = lowered(cell);
        let is_bare = Numeral::new(&text, 10).is_some() && text.len() < self.length;
        if !is_bare || self.notation.field.order() != 2 {
            return None;
        }
        let read = self.value(cell).ok()?;
        let subject = format!("{} under {}", quoted(cell), quoted(name));
        let is_read_in = |radix| Numeral::new(&text, radix).and_then(|it| it.bits(self.length)).as_ref() == Some(&read);
        let fix = format!("write all {} digits, or mark a number's base: 0d10, 0x10, 0b10", self.length);
        let remark = match self.numeral(&text).map(|numeral| numeral.radix) {
            None if !is_read_in(10) => {
                let number = read.iter().rev().fold(BigUint::ZERO, |number, &bit| number * 2u8 + bit);
                let digits = self.notation.stages(&read);
                let order = self.notation.order;
                Diagnostic::warning(format!("{subject} is read as the digits {digits}, {order}: the number {number}"))
            }
            Some(10) if is_binary(&text) && !is_read_in(2) => {
                Diagnostic::note(format!("{subject} is read as decimal, since its column has other numbers"))
            }
            Some(16) if !is_read_in(10) => {
                Diagnostic::note(format!("{subject} is read as hexadecimal, like others in its column"))
            }
            _ => return None,
        };
        Some(remark.help(fix))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::Order;

    /// Each cell of a column of bytes as a number, with `?` after those that get a remark.
    fn read(order: Order, cells: &str) -> String {
        let column = BusColumn::new(&Notation::new(&Field::BINARY, order), 8, 1, cells.split(' '));
        let number = |cell| match column.value(cell) {
            Ok(bits) => {
                let mark = if column.doubt(cell, "d").is_some() { "?" } else { "" };
                format!("{}{mark}", bits.iter().rev().fold(0, |number, bit| 2 * number + bit))
            }
            Err(_) => "refused".into(),
        };
        cells.split(' ').map(number).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_column_tells_what_its_bare_cells_are() {
        assert_eq!(read(Order::HighFirst, "10 1 0 00110000 0011_0000"), "2? 1 0 48 48");
        assert_eq!(read(Order::LowFirst, "10 1 0 00110000"), "64? 128? 0 12");
        assert_eq!(read(Order::LowFirst, "10 1 0 48 00110000"), "10? 1 0 48 12");
        assert_eq!(read(Order::HighFirst, "10 FF 0b 0D 1e 07"), "16? 255 11 13 30 7");
        assert_eq!(read(Order::HighFirst, "256 -129 -128 0102 1E5"), "refused refused 128 refused refused");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn every_spelling_of_a_number_is_that_number(n: u8, low_first: bool) {
            let cells = format!("0x{n:x} 0X{n:02X} 0b{n:b} 0o{n:o} 0d{n} 8'h{n:x} 8'd{n} 'b{n:b} x\"{n:02x}\" {n:x}h ${n:x}");
            let order = if low_first { Order::LowFirst } else { Order::HighFirst };
            prop_assert_eq!(read(order, &cells), vec![n.to_string(); 11].join(" "));
        }
    }
}
