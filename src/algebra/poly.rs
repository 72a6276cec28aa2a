//! Polynomials over a finite field.

use std::fmt;
use std::ops::{Add, Mul, Rem, Sub};

use super::{Field, Symbol};
use crate::diagnostic::Limit;

pub(crate) const DEGREE: Limit = Limit { name: "degree", most: 4096, fix: "check the exponents of the polynomial" };

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Poly {
    field: Field,
    /// Lowest power first, and the last is never 0.
    coefficients: Vec<Symbol>,
}

impl Poly {
    /// From coefficients, lowest power first.
    pub fn new(field: &Field, mut coefficients: Vec<Symbol>) -> Self {
        while coefficients.last() == Some(&0) {
            coefficients.pop();
        }
        Self { field: field.clone(), coefficients }
    }

    /// The binary polynomial whose X^i term is bit i.
    pub fn binary(bits: u128) -> Self {
        Self::new(&Field::BINARY, (0..128).map(|i| (bits >> i & 1) as Symbol).collect())
    }

    /// From a word in travel order, the highest power first.
    pub fn from_word(field: &Field, word: &[Symbol]) -> Self {
        Self::new(field, word.iter().rev().copied().collect())
    }

    pub fn x_to(field: &Field, power: usize) -> Self {
        Self::new(field, vec![1]).shifted(power)
    }

    pub fn x_n_minus_1(field: &Field, n: usize) -> Self {
        &Self::x_to(field, n) - &Self::x_to(field, 0)
    }

    /// The product of X − root over the roots.
    pub fn with_roots(field: &Field, roots: impl IntoIterator<Item = Symbol>) -> Self {
        roots
            .into_iter()
            .fold(Self::x_to(field, 0), |product, root| &Self::new(field, vec![field.neg(root), 1]) * &product)
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    pub fn coefficients(&self) -> &[Symbol] {
        &self.coefficients
    }

    pub fn coefficient(&self, power: usize) -> Symbol {
        self.coefficients.get(power).copied().unwrap_or(0)
    }

    /// The first `length` coefficients, lowest power first, as a register holds them.
    pub fn stages(&self, length: usize) -> Vec<Symbol> {
        (0..length).map(|power| self.coefficient(power)).collect()
    }

    /// As a word of `length` digits in travel order, the highest power first.
    pub fn word(&self, length: usize) -> Vec<Symbol> {
        (0..length).rev().map(|power| self.coefficient(power)).collect()
    }

    /// The inverse of [`Poly::binary`], if this is binary and fits.
    pub fn bits(&self) -> Option<u128> {
        let fits = self.field.is_binary() && self.coefficients.len() <= 128;
        fits.then(|| self.coefficients.iter().rev().fold(0, |bits, &digit| bits << 1 | u128::from(digit)))
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    pub fn is_one(&self) -> bool {
        self.coefficients == [1]
    }

    /// The degree, taken as 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.coefficients.len().saturating_sub(1)
    }

    pub fn leading(&self) -> Symbol {
        self.coefficient(self.degree())
    }

    pub fn weight(&self) -> usize {
        self.coefficients.iter().filter(|&&c| c != 0).count()
    }

    /// Times X^power.
    pub fn shifted(&self, power: usize) -> Self {
        Self::new(&self.field, [&vec![0; power][..], &self.coefficients].concat())
    }

    pub fn scaled(&self, factor: Symbol) -> Self {
        Self::new(&self.field, self.coefficients.iter().map(|&c| self.field.mul(c, factor)).collect())
    }

    pub fn monic(&self) -> Self {
        self.scaled(self.field.inverse(self.leading()))
    }

    /// X^degree f(1/X): the coefficients mirrored.
    pub fn reciprocal(&self) -> Self {
        Self::from_word(&self.field, &self.coefficients)
    }

    /// The quotient and remainder by a non-zero divisor.
    pub fn divide(&self, divisor: &Self) -> (Self, Self) {
        let (field, r) = (&self.field, divisor.degree());
        let inverse = field.inverse(divisor.leading());
        let mut rest = self.coefficients.clone();
        let mut quotient = vec![0; rest.len().saturating_sub(r)];
        for (i, digit) in quotient.iter_mut().enumerate().rev() {
            *digit = field.mul(rest[i + r], inverse);
            field.add_multiple(&mut rest[i..], &divisor.coefficients, field.neg(*digit));
        }
        (Self::new(field, quotient), Self::new(field, rest))
    }

    /// The monic greatest common divisor.
    pub fn gcd(&self, other: &Self) -> Self {
        let (mut a, mut b) = (self.clone(), other.clone());
        while !b.is_zero() {
            let remainder = &a % &b;
            (a, b) = (b, remainder);
        }
        a.monic()
    }

    pub fn pow_mod(&self, exponent: u128, modulus: &Self) -> Self {
        let one = &Self::x_to(&self.field, 0) % modulus;
        (0..u128::BITS - exponent.leading_zeros()).rev().fold(one, |power, bit| {
            let squared = &(&power * &power) % modulus;
            if exponent >> bit & 1 == 1 { &(&squared * self) % modulus } else { squared }
        })
    }

    /// X^power modulo this polynomial. A negative power needs a constant term.
    pub fn x_power(&self, power: i64) -> Self {
        let field = &self.field;
        let base = if power >= 0 {
            Self::x_to(field, 1)
        } else {
            // g(X) = g0 + X·rest(X), so X·(−rest/g0) is 1.
            Self::new(field, self.coefficients[1..].to_vec()).scaled(field.neg(field.inverse(self.coefficient(0))))
        };
        base.pow_mod(power.unsigned_abs().into(), self)
    }

    /// Its value at a symbol of `field`, which holds its coefficients.
    pub fn at(&self, field: &Field, x: Symbol) -> Symbol {
        self.coefficients.iter().rev().fold(0, |value, &c| field.add(field.mul(value, x), c))
    }

    /// 1, X, X², … modulo this polynomial.
    pub fn x_powers(&self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self.x_power(0)), |power| Some(&power.shifted(1) % self))
    }

    fn plus_multiple(&self, other: &Self, factor: Symbol) -> Self {
        let mut sum = self.stages(self.coefficients.len().max(other.coefficients.len()));
        self.field.add_multiple(&mut sum, &other.coefficients, factor);
        Self::new(&self.field, sum)
    }

    /// The non-zero terms as written, lowest power first.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = String> {
        self.terms_with(|symbol| symbol.to_string())
    }

    /// The same, with each coefficient as `written` has it.
    pub fn terms_with(&self, written: impl Fn(Symbol) -> String) -> impl DoubleEndedIterator<Item = String> {
        self.coefficients.iter().enumerate().filter(|&(_, &c)| c != 0).map(move |(power, &c)| match (c, power) {
            (_, 0) => written(c),
            (1, 1) => "X".into(),
            (1, _) => format!("X^{power}"),
            (_, 1) => format!("{}X", written(c)),
            _ => format!("{}X^{power}", written(c)),
        })
    }
}

impl Add for &Poly {
    type Output = Poly;
    fn add(self, other: &Poly) -> Poly {
        self.plus_multiple(other, 1)
    }
}

impl Sub for &Poly {
    type Output = Poly;
    fn sub(self, other: &Poly) -> Poly {
        self.plus_multiple(other, self.field.neg(1))
    }
}

impl Mul for &Poly {
    type Output = Poly;
    #[expect(clippy::suspicious_arithmetic_impl, reason = "degrees add")]
    fn mul(self, other: &Poly) -> Poly {
        let mut product = vec![0; self.coefficients.len() + other.coefficients.len()];
        for (power, &factor) in self.coefficients.iter().enumerate() {
            self.field.add_multiple(&mut product[power..], &other.coefficients, factor);
        }
        Poly::new(&self.field, product)
    }
}

impl Rem for &Poly {
    type Output = Poly;
    fn rem(self, divisor: &Poly) -> Poly {
        self.divide(divisor).1
    }
}

/// Lowest power first: `1+X+X^3`.
impl fmt::Display for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&if self.is_zero() { "0".into() } else { self.terms().collect::<Vec<_>>().join("+") })
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::SplitMix64;

    #[test]
    fn quotient_times_divisor_plus_remainder_is_the_dividend() {
        let mut random = SplitMix64(1);
        for order in [2, 3, 7, 16].repeat(50) {
            let field = Field::new(order, None).unwrap();
            let mut draw =
                |length| Poly::new(&field, (0..length).map(|_| random.below(order as usize) as Symbol).collect());
            let (a, b) = (draw(12), &draw(5) + &Poly::x_to(&field, 5));
            let (quotient, remainder) = a.divide(&b);
            assert_eq!(&(&quotient * &b) + &remainder, a);
            assert!(remainder.degree() < 5);
            if b.coefficient(0) != 0 {
                assert!((&(&b.x_power(-9) * &b.x_power(9)) % &b).is_one());
            }
        }
    }
}
