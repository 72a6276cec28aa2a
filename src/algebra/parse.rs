//! Reads polynomials, words and matrices as people type and paste them.

use super::{DEGREE, Field, Matrix, Notation, Order, Poly, Symbol};
use crate::diagnostic::{Diagnostic, Limit, Result, count, quoted};

pub(crate) const WORD_LENGTH: Limit = Limit {
    name: "word length",
    most: 1_000_000,
    fix: "for more digits than that, use `run crc --file` or `run --random`",
};

const MATRIX_WIDTH: Limit = Limit { name: "matrix size", most: 1024, fix: "name a longer code by its g(X)" };

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// A word before its length is settled: digits have one, and a polynomial does not.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TypedWord {
    /// In travel order.
    Digits(Vec<Symbol>),
    Poly(Poly),
    /// In octal or hexadecimal, whose leading zeros tell no length.
    Number(Poly),
}

impl TypedWord {
    /// The number of digits, or the fewest that hold the polynomial.
    pub fn len(&self) -> usize {
        match self {
            Self::Digits(digits) => digits.len(),
            Self::Poly(poly) | Self::Number(poly) => poly.degree() + 1,
        }
    }

    /// In travel order, if it has or fits in `length` digits. A polynomial's highest power travels first.
    pub fn fit(&self, length: usize) -> Option<Vec<Symbol>> {
        match self {
            Self::Digits(digits) => (digits.len() == length).then(|| digits.clone()),
            Self::Poly(poly) | Self::Number(poly) => (poly.degree() < length).then(|| poly.word(length)),
        }
    }
}

impl Notation {
    /// A polynomial in any spelling: terms, factors, digits in this order, or a number with a radix.
    pub fn parse_poly(&self, typed: &str) -> Result<Poly> {
        let poly = match self.parse(typed, DEGREE) {
            Ok(TypedWord::Digits(digits)) => Ok(Poly::from_word(&self.field, &digits)),
            Ok(TypedWord::Poly(poly) | TypedWord::Number(poly)) => Ok(poly),
            Err(error) => Err(error),
        };
        poly.and_then(|poly| DEGREE.check(poly.degree()).map(|()| poly))
            .map_err(|error| error.context(format!("in the polynomial {}", quoted(typed))))
    }

    /// The field of a given size. Its modulus is a binary polynomial, whose digits are in this order.
    pub fn parse_field(&self, size: u64, modulus: Option<&str>) -> Result<Field> {
        let modulus = modulus.map(|typed| Self::new(&Field::BINARY, self.order).parse_poly(typed)).transpose()?;
        Field::new(size, modulus.map(|poly| poly.bits().and_then(|bits| bits.try_into().ok()).unwrap_or(u32::MAX)))
    }

    pub fn parse_word(&self, typed: &str) -> Result<TypedWord> {
        self.parse(typed, WORD_LENGTH)
            .and_then(|word| WORD_LENGTH.check(word.len()).map(|()| word))
            .map_err(|error| error.context(format!("in the word {}", quoted(typed))))
    }

    /// Rows parted by commas, or by semicolons or line ends if the rows hold commas themselves.
    /// Rows and columns of the result both count from the lowest power.
    pub fn parse_matrix(&self, typed: &str) -> Result<Matrix> {
        let text = normalised(typed).replace("],", ";").replace("),", ";").replace(['[', ']', '(', ')'], " ");
        let text = text.trim().trim_end_matches([';', ',']);
        let marks: &[char] = if text.contains([';', '\n']) {
            &[';', '\n']
        } else if text.contains(',') {
            &[',']
        } else {
            &[' ']
        };
        let rows = text.split(marks).filter(|row| !row.trim().is_empty()).map(|row| self.parse_digits(row));
        let rows: Vec<_> =
            rows.collect::<Result<_>>().map_err(|error| error.context(format!("in the matrix {}", quoted(typed))))?;
        let width = rows.first().map_or(0, Vec::len);
        MATRIX_WIDTH.check(width.max(rows.len()))?;
        if width == 0 {
            return Err(Diagnostic::error("the matrix has no rows").help("write it as 100011,010101,001110"));
        }
        if let Some(i) = rows.iter().position(|row| row.len() != width) {
            let message =
                format!("row {} of the matrix has {}, and row 1 has {width}", i + 1, count(rows[i].len(), "digit"));
            return Err(Diagnostic::error(message).help("give every row the same length"));
        }
        let written = Matrix::new(&self.field, width, rows);
        Ok(if self.order == Order::HighFirst { written.mirrored() } else { written })
    }

    /// Digits in the order written, with or without brackets, commas and spaces.
    pub fn parse_digits(&self, typed: &str) -> Result<Vec<Symbol>> {
        let groups =
            typed.split(|c: char| c.is_whitespace() || ",;_|()[]{}".contains(c)).filter(|group| !group.is_empty());
        let digits: Vec<Symbol> = if self.field.order() > 10 {
            groups.map(|group| symbol(&self.field, group)).collect::<Result<_>>()?
        } else {
            // Between commas stands one symbol, or a group of bits; `1,10` over GF(8) is a slip, not three digits.
            let is_list = typed.contains(',') && !self.field.is_binary();
            let pieces = groups.flat_map(|group| group.split_inclusive(move |_| !is_list && group.is_ascii()));
            pieces.map(|piece| symbol(&self.field, piece)).collect::<Result<_>>()?
        };
        if digits.is_empty() {
            return Err(Diagnostic::error("there are no digits")
                .help("write digits such as 1011, or a polynomial such as 1+X+X^3"));
        }
        Ok(digits)
    }

    fn parse(&self, typed: &str, degree: Limit) -> Result<TypedWord> {
        let text = normalised(typed);
        let compact: String = text.split_whitespace().collect::<String>().replace(['{', '}'], "");
        if let Some(number) = radix_number(&compact, &self.field)? {
            return Ok(number);
        }
        let is_list = !compact.contains(|c: char| c.is_alphabetic() && c != 'α' || c == '+');
        if is_list {
            let written = self.parse_digits(&text.replace("^{", "^"))?;
            return Ok(TypedWord::Digits(self.order.other().arrange(written)));
        }
        let (parts, is_digit) = (text.split_whitespace(), |c: char| c.is_ascii_digit());
        if parts.clone().zip(parts.skip(1)).any(|(left, right)| left.ends_with(is_digit) && right.starts_with(is_digit))
        {
            return Err(Diagnostic::error("two numbers have only a space between them").help("put + between terms"));
        }
        Terms { field: &self.field, rest: &compact, letter: None, degree }.product().map(TypedWord::Poly)
    }
}

/// Plain ASCII for what slides, LaTeX and word processors make of a formula, without its `g(X) =`.
fn normalised(typed: &str) -> String {
    let formula = typed.rsplit('=').next().unwrap_or(typed);
    let spelled = formula
        .replace("**", "^")
        .replace("\\cdot", "*")
        .replace("\\oplus", "+")
        .replace("\\alpha", "α")
        .replace("alpha", "α");
    let (mut text, mut raised) = (String::new(), false);
    for c in spelled.chars() {
        let superscript = SUPERSCRIPTS.iter().position(|&digit| digit == c);
        match (superscript, c) {
            (Some(digit), _) => text += &format!("{}{digit}", if raised { "" } else { "^" }),
            (_, '⊕' | '＋') => text.push('+'),
            (_, '−' | '–' | '—') => text.push('-'),
            (_, '·' | '×' | '⋅' | '∙') => text.push('*'),
            (_, 'ˆ') => text.push('^'),
            (_, '𝛼') => text.push('α'),
            // The italic letters of equation editors.
            (_, '𝐴'..='𝑧') => text.push(char::from(b'a' + ((c as u32 - '𝐴' as u32) % 26) as u8)),
            (_, '$' | '"' | '\'' | '“' | '”' | '‘' | '’' | '\u{200b}' | '\u{feff}') => {}
            _ => text.push(c),
        }
        raised = superscript.is_some();
    }
    text.trim().trim_end_matches(['.', ',']).to_string()
}

/// `0xB`, `0o13` or `0b1011`: highest power first, with the top term.
fn radix_number(text: &str, field: &Field) -> Result<Option<TypedWord>> {
    let bits = match text.get(..2).map(str::to_lowercase).as_deref() {
        _ if text.len() == 2 || text.contains(['+', '^']) => return Ok(None),
        Some("0x") => 4,
        Some("0o") => 3,
        Some("0b") => 1,
        _ => return Ok(None),
    };
    if !field.is_binary() {
        return Err(Diagnostic::error(format!("a number with a radix gives binary digits, and the field is {field}"))
            .help("write the symbols with commas between them"));
    }
    let mut coefficients = Vec::new();
    for c in text[2..].chars().rev().filter(|&c| c != '_') {
        let digit = c
            .to_digit(1 << bits)
            .ok_or_else(|| Diagnostic::error(format!("`{c}` is not a digit in base {}", 1 << bits)))?;
        coefficients.extend((0..bits).map(|i| digit >> i & 1));
    }
    Ok(Some(match bits {
        1 if !coefficients.is_empty() => TypedWord::Digits(coefficients.into_iter().rev().collect()),
        _ => TypedWord::Number(Poly::new(field, coefficients)),
    }))
}

/// An integer below the field's size, or a power of α.
fn symbol(field: &Field, text: &str) -> Result<Symbol> {
    let value = match text.strip_prefix('α').filter(|_| !field.is_binary()) {
        Some("") => Some(field.alpha()),
        Some(power) => power.trim_start_matches('^').parse().ok().map(|power| field.pow(field.alpha(), power)),
        None => text.parse().ok().filter(|&value| value < field.order()),
    };
    value.ok_or_else(|| {
        let error = Diagnostic::error(format!("{} is not a digit of {field}", quoted(text)));
        if field.is_binary() {
            error.help("use 0 and 1; for octal write 0o13, for hexadecimal 0xB, and for a larger field add --field")
        } else {
            error.help(format!("use 0 to {}, with commas between them", field.order() - 1))
        }
    })
}

/// A sum of terms, or a product of such sums. Brackets do not nest, so nothing recurses.
struct Terms<'a> {
    field: &'a Field,
    rest: &'a str,
    letter: Option<char>,
    degree: Limit,
}

impl<'a> Terms<'a> {
    fn product(mut self) -> Result<Poly> {
        let is_product = self.rest.replace("^(", "").contains('(');
        let mut product = Poly::x_to(self.field, 0);
        while !self.rest.is_empty() {
            let factor = if self.eat('(') {
                if self.rest.starts_with('(') {
                    return Err(Diagnostic::error("a bracket stands inside another, and brackets do not nest")
                        .help("write a sum of terms, or a product such as (1+X)^2(1+X+X^3)"));
                }
                let sum = self.sum()?;
                if !self.eat(')') {
                    return Err(self.unexpected("a closing bracket"));
                }
                sum
            } else if is_product {
                let (coefficient, power) = self.term()?;
                Poly::x_to(self.field, power).scaled(coefficient)
            } else {
                let sum = self.sum()?;
                return if self.rest.is_empty() { Ok(&product * &sum) } else { Err(self.unexpected("`+`")) };
            };
            let times = if self.rest.starts_with('^') { self.exponent()? } else { 1 };
            if times > 1 || !product.is_one() {
                DEGREE.check(product.degree() as u128 + factor.degree().max(1) as u128 * times as u128)?;
            }
            product = (0..times).fold(product, |product, _| &factor * &product);
            if self.rest.starts_with(['+', '-']) {
                return Err(Diagnostic::error("a bracket is added to something")
                    .help("write a sum of terms, or a product such as (1+X)(1+X+X^3)"));
            }
            self.eat('*');
        }
        Ok(product)
    }

    fn sum(&mut self) -> Result<Poly> {
        let mut coefficients: Vec<Symbol> = Vec::new();
        let mut negative = self.eat('-');
        loop {
            let (coefficient, power) = self.term()?;
            coefficients.resize(coefficients.len().max(power + 1), 0);
            if coefficients[power] != 0 {
                return Err(Diagnostic::error(format!("the X^{power} term is given twice")).help("check the exponents"));
            }
            coefficients[power] = if negative { self.field.neg(coefficient) } else { coefficient };
            negative = self.eat('-');
            if !negative && !self.eat('+') {
                return Ok(Poly::new(self.field, coefficients));
            }
        }
    }

    fn term(&mut self) -> Result<(Symbol, usize)> {
        let start = self.rest;
        if self.eat('α') {
            self.eat('^');
        }
        self.digits();
        let written = &start[..start.len() - self.rest.len()];
        let coefficient = if written.is_empty() { 1 } else { symbol(self.field, written)? };
        if !written.is_empty() && !self.eat('*') {
            self.eat('.');
        }
        let Some(letter) = self.rest.chars().next().filter(char::is_ascii_alphabetic) else {
            return if written.is_empty() { Err(self.unexpected("a term")) } else { Ok((coefficient, 0)) };
        };
        let first = *self.letter.get_or_insert(letter);
        if !first.eq_ignore_ascii_case(&letter) {
            return Err(Diagnostic::error(format!("both `{first}` and `{letter}` are used as the variable"))
                .help("use one letter, as in 1+X+X^3; a coefficient is an integer or a power of alpha"));
        }
        self.eat(letter);
        let raised = self.rest.starts_with(|c: char| c == '^' || c.is_ascii_digit());
        Ok((coefficient, if raised { self.exponent()? } else { 1 }))
    }

    fn exponent(&mut self) -> Result<usize> {
        self.eat('^');
        let bracketed = self.eat('(');
        let digits = self.digits();
        if digits.is_empty() || bracketed && !self.eat(')') {
            return Err(self.unexpected("a whole exponent"));
        }
        let power = digits.parse().unwrap_or(u128::MAX);
        self.degree.check(power).map(|()| power as usize)
    }

    fn digits(&mut self) -> &'a str {
        let (digits, rest) =
            self.rest.split_at(self.rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(self.rest.len()));
        self.rest = rest;
        digits
    }

    fn eat(&mut self, c: char) -> bool {
        self.rest.strip_prefix(c).map(|rest| self.rest = rest).is_some()
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let place = if self.rest.is_empty() { "at the end".into() } else { format!("before {}", quoted(self.rest)) };
        Diagnostic::error(format!("{wanted} is needed {place}"))
            .help("write a polynomial such as 1+X+X^3, or digits such as 1101")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn over(order: u64) -> Notation {
        Notation::new(&Field::new(order, None).unwrap(), Order::LowFirst)
    }

    #[test]
    fn every_spelling_gives_the_same_polynomial() {
        for typed in [
            "1+X+X^3",
            "x³+x+1",
            "p^3+p+1",
            "g(D) = 1 + D + D**3",
            "1101",
            "0xB",
            "0o13",
            "0b1011",
            "$X^{3} + X + 1$",
            "x3 + x + 1",
            "(1 1 0 1)",
            "1,1,0,1",
            "[1, 1, 0, 1]",
            "𝑥³ ⊕ 𝑥 ⊕ 1",
            "X^(3)+X^1+X^0",
            "(1+X+X^3)",
            "1\u{a0}+ X + X^3.",
            "x^3 − x − 1",
            "1+1*X+0*X^2+1·X^3",
            "0XB",
            "X 3 + X + 1",
        ] {
            assert_eq!(over(2).parse_poly(typed).unwrap(), Poly::binary(0xB), "{typed}");
        }
        assert_eq!(Notation::new(&Field::BINARY, Order::HighFirst).parse_poly("1011").unwrap(), Poly::binary(0xB));
    }

    #[test]
    fn products_are_multiplied_out() {
        assert_eq!(over(2).parse_poly("(1+X)(1+X+X^3)").unwrap(), Poly::binary(0x1D));
        assert_eq!(over(2).parse_poly("X^(2)(1+X)").unwrap(), Poly::binary(0xC));
        assert_eq!(over(2).parse_poly("X^2 * (1+X)^2").unwrap(), Poly::binary(0x14));
    }

    #[test]
    fn larger_fields_take_coefficients() {
        assert_eq!(over(3).parse_poly("x^2 - 1").unwrap().coefficients(), [2, 0, 1]);
        assert_eq!(over(16).parse_poly("α^10 + α³X + 13X^2").unwrap().coefficients(), [7, 8, 13]);
        assert_eq!(over(16).parse_poly("7, alpha^3, 13").unwrap().coefficients(), [7, 8, 13]);
    }

    #[test]
    fn mistakes_name_their_cause() {
        for (typed, cause) in [
            ("1+X+", "a term is needed at the end"),
            ("1+X+X", "given twice"),
            ("1+X+Y^3", "both `X` and `Y`"),
            ("13", "not a digit of GF(2)"),
            ("1+X^99999999999", "degree limit"),
            ("(1+X)^4000(1+X)^4000", "degree limit"),
            ("1+X^-1", "whole exponent"),
            ("1+X^1 0", "only a space"),
            ("(1+X)X^(2)+1", "a bracket is added"),
            ("", "no digits"),
        ] {
            let error = over(2).parse_poly(typed).unwrap_err();
            assert!(error.message().contains(cause), "{typed}: {error}");
        }
    }

    #[test]
    fn matrices_take_any_row_mark() {
        for typed in ["101,011", "1 0 1; 0 1 1", "[[1,0,1],[0,1,1]]", "101 011", "1 0 1, 0 1 1", "G = [1 0 1\n0 1 1]"] {
            assert_eq!(over(2).parse_matrix(typed).unwrap().rows, [[1, 0, 1], [0, 1, 1]], "{typed}");
        }
    }
}
