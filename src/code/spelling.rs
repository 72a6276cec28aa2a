//! The ways that datasheets and programs write g(X), and the notes that say how a doubtful one was read.

use super::crc::key;
use super::{Crc, Naming};
use crate::algebra::{DEGREE, Field, Notation, Order, Poly, TypedWord};
use crate::diagnostic::{Diagnostic, Result, quoted};

/// Which term a number leaves out, and which end of it is the high one.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// Without the top term, as the catalogue has it.
    Normal,
    /// The same, mirrored, as a program that shifts right has it.
    Reversed,
    /// Without the constant term.
    Koopman,
}

impl Form {
    /// `None` if the number does not suit the width.
    fn read(self, number: &Poly, width: usize) -> Option<Poly> {
        let term = |power| Poly::x_to(&Field::BINARY, power);
        let bits = number.degree() + 1;
        match self {
            // The top term may have been written after all.
            Self::Normal if bits == width + 1 => Some(number.clone()),
            _ if bits > width => None,
            Self::Normal => Some(number + &term(width)),
            Self::Reversed => Some(&Poly::from_word(&Field::BINARY, &number.stages(width)) + &term(width)),
            Self::Koopman => (bits == width).then(|| &number.shifted(1) + &term(0)),
        }
    }
}

/// `[16,14,13,11]`: whole numbers with marks between them, which are not all binary digits.
fn exponents(typed: &str) -> Option<Vec<u128>> {
    let list = typed.rsplit('=').next()?;
    let pieces = list.split(|c: char| c.is_whitespace() || ",;()[]{}".contains(c)).filter(|piece| !piece.is_empty());
    let numbers: Vec<u128> = pieces.map(|piece| piece.parse().ok()).collect::<Option<_>>()?;
    (numbers.len() > 1 && list.contains(|c| ('2'..='9').contains(&c))).then_some(numbers)
}

/// The constant term goes without saying, as in tables of taps.
fn with_exponents(exponents: &[u128], typed: &str) -> Result<Poly> {
    let mut coefficients = Vec::new();
    for &exponent in exponents {
        DEGREE.check(exponent)?;
        coefficients.resize(coefficients.len().max(exponent as usize + 1), 0);
        if std::mem::replace(&mut coefficients[exponent as usize], 1) == 1 {
            return Err(Diagnostic::error(format!("as a list of exponents, {} has {exponent} twice", quoted(typed)))
                .help("check the exponents; for symbols of a larger field, add --field"));
        }
    }
    coefficients[0] = 1;
    Ok(Poly::new(&Field::BINARY, coefficients))
}

fn high_first(poly: &Poly) -> String {
    Notation::new(poly.field(), Order::HighFirst).poly(poly)
}

impl Naming {
    fn form(&self) -> Option<Form> {
        let forms =
            [(self.reversed, Form::Reversed), (self.koopman, Form::Koopman), (self.width.is_some(), Form::Normal)];
        forms.into_iter().find_map(|(is_given, form)| is_given.then_some(form))
    }

    /// The polynomial of `-g`.
    pub(super) fn read_g(&self, typed: &str, notation: &Notation) -> Result<Poly> {
        let number = match exponents(typed).filter(|_| notation.field.is_binary()) {
            Some(exponents) => with_exponents(&exponents, typed)?,
            None => notation.parse_poly(typed)?,
        };
        let Some(form) = self.form() else { return Ok(number) };
        let width = self.width.unwrap_or(number.degree() + 1);
        DEGREE.check(width)?;
        form.read(&number, width).filter(|_| width > 0).ok_or_else(|| {
            Diagnostic::error(format!("{} is no polynomial of width {width} in this form", quoted(typed)))
                .help("--width is the degree of g(X), which is the number of stages")
        })
    }

    /// Says how the code was read, where it may well have been meant otherwise. `is_crc` if it is for a CRC.
    pub fn reading(&self, is_crc: bool) -> Option<Diagnostic> {
        if self.code.as_deref().is_some_and(|name| ["CRC16CCITT", "CRCCCITT"].contains(&&*key(name))) {
            let message = "in the catalogue this name is CRC-16/KERMIT, but other CRCs with its g(X) go by it too";
            let others = "they are CRC-16/IBM-3740 (CCITT-FALSE), CRC-16/XMODEM and CRC-16/SPI-FUJITSU (AUG-CCITT)";
            return Some(Diagnostic::note(message).help(others));
        }
        let typed = self.g.as_deref()?;
        let notation = self.notation().ok()?;
        let g = self.polynomial().ok()?;
        let read = format!("{} is read as {}", quoted(typed), notation.poly(&g));
        if notation.field.is_binary() && exponents(typed).is_some() {
            let other = notation.poly(&g.reciprocal());
            let fix =
                format!("if they number the stages that a Fibonacci register taps, give its reciprocal: -g {other}");
            return Some(Diagnostic::note(format!("{read}, a list of exponents")).help(fix));
        }
        match notation.parse_word(typed).ok()? {
            TypedWord::Number(_) if self.form().is_none() => shortened_number(typed, &g, is_crc),
            TypedWord::Digits(digits) if self.order.is_none() && !typed.to_lowercase().contains("0b") => {
                let other = Poly::new(&notation.field, digits);
                let fix = format!("for {}, add --order high-first", high_first(&other));
                (other != g).then(|| Diagnostic::note(format!("{read}, lowest power first")).help(fix))
            }
            _ => None,
        }
    }
}

/// The note for a hexadecimal number that probably leaves a term out.
fn shortened_number(typed: &str, g: &Poly, is_crc: bool) -> Option<Diagnostic> {
    let digits = typed.to_lowercase().split_once("0x")?.1.matches(|c: char| c.is_ascii_hexdigit()).count();
    let known: Vec<Poly> = Crc::catalogue().map(|crc| crc.g).collect();
    // The short polynomials of a course are soon mistaken for some CRC's.
    if known.contains(g) && (g.degree() + 1).div_ceil(4) == digits || !is_crc && digits < 4 {
        return None;
    }
    let whole_bytes = (4 * digits).next_multiple_of(8);
    let widths = [whole_bytes].into_iter().chain((g.degree() + 1..=4 * digits).rev());
    let mut readings = widths.flat_map(|width| [Form::Normal, Form::Reversed, Form::Koopman].map(|form| (form, width)));
    let is_known = |&(form, width): &(Form, usize)| form.read(g, width).is_some_and(|g| known.contains(&g));
    let (form, width) = readings.find(is_known).or_else(|| match g.coefficient(0) {
        _ if !is_crc => None,
        0 => Some((Form::Reversed, g.degree() + 1)),
        _ => (digits.is_multiple_of(2) && !g.degree().is_multiple_of(8)).then_some((Form::Normal, whole_bytes)),
    })?;
    let meant = form.read(g, width)?;
    let normal = Crc::plain(meant.clone()).hex(&(&meant - &Poly::x_to(&Field::BINARY, width)));
    let (guess, flag) = match form {
        Form::Normal => ("its top term is probably missing".into(), ""),
        Form::Reversed => (format!("it is probably {normal} reversed"), " --reversed"),
        Form::Koopman => (format!("it is probably {normal} in Koopman's form"), " --koopman"),
    };
    let message = format!("{} is read as it stands, with degree {}, but {guess}", quoted(typed), g.degree());
    Some(Diagnostic::note(message).help(format!("for {}, add --width {width}{flag}", high_first(&meant))))
}
