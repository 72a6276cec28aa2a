//! GF(p) and GF(2^m).

use std::fmt;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Limit, Result};

/// A field element: a residue of GF(p), or in GF(2^m) the integer whose bit i is the α^i term.
pub(crate) type Symbol = u32;

const FIELD_SIZE: Limit = Limit { name: "field size", most: 1 << 16, fix: "use a smaller field" };

/// The primitive polynomials of Lin and Costello's table, for m = 2 to 16.
const PRIMITIVE: [u32; 15] =
    [0x7, 0xB, 0x13, 0x25, 0x43, 0x89, 0x11D, 0x211, 0x409, 0x805, 0x1053, 0x201B, 0x4443, 0x8003, 0x1100B];

#[derive(Clone)]
pub(crate) struct Field {
    order: u32,
    /// Absent in a prime field.
    extension: Option<Arc<Extension>>,
}

struct Extension {
    modulus: u32,
    /// Powers of a generator, twice over so that a sum of logarithms needs no reduction.
    powers: Vec<Symbol>,
    logarithms: Vec<u32>,
}

impl Field {
    pub const BINARY: Self = Self { order: 2, extension: None };

    /// `modulus` is a binary polynomial, bit i being its X^i term.
    pub fn new(order: u64, modulus: Option<u32>) -> Result<Self> {
        FIELD_SIZE.check(order)?;
        let order = order as u32;
        if order > 2 && order.is_power_of_two() {
            let m = order.ilog2();
            return Self::extension(m, modulus.unwrap_or(PRIMITIVE[m as usize - 2]));
        }
        if order < 2 || (2..=order.isqrt()).any(|divisor| order.is_multiple_of(divisor)) {
            return Err(Diagnostic::error(format!("the field size {order} is neither a prime nor a power of two"))
                .help("use a size such as 2, 3, 5, 8, 16 or 256"));
        }
        if modulus.is_some() {
            return Err(Diagnostic::error(format!("GF({order}) is a prime field, so it has no modulus polynomial"))
                .help("leave the modulus out, or use a field of size 2^m"));
        }
        Ok(Self { order, extension: None })
    }

    fn extension(m: u32, modulus: u32) -> Result<Self> {
        let order = 1_u32 << m;
        let unfit = |why: &str| {
            Diagnostic::error(format!("the modulus {why}, so it does not give GF({order})"))
                .help(format!("use an irreducible polynomial of degree {m}, such as {:#X}", PRIMITIVE[m as usize - 2]))
        };
        if modulus >> m != 1 {
            return Err(unfit(&format!("does not have degree {m}")));
        }
        if (2..2_u32 << (m / 2)).any(|divisor| binary_remainder(modulus, divisor) == 0) {
            return Err(unfit(&format!("{modulus:#X} can be factored")));
        }
        let times = |a: u32, b: u32| {
            binary_remainder((0..m).filter(|i| b >> i & 1 == 1).fold(0, |sum, i| sum ^ a << i), modulus)
        };
        let cycle = |generator| {
            std::iter::successors(Some(1), move |&power| Some(times(power, generator)).filter(|&next| next != 1))
        };
        let generator = (2..order)
            .find(|&generator| cycle(generator).count() as u32 == order - 1)
            .ok_or_else(|| unfit("has no generator"))?;
        let mut logarithms = vec![0; order as usize];
        for (power, exponent) in cycle(generator).zip(0..) {
            logarithms[power as usize] = exponent;
        }
        let powers = cycle(generator).chain(cycle(generator)).collect();
        Ok(Self { order, extension: Some(Arc::new(Extension { modulus, powers, logarithms })) })
    }

    pub fn order(&self) -> u32 {
        self.order
    }

    pub fn is_binary(&self) -> bool {
        self.order == 2
    }

    pub fn characteristic(&self) -> u32 {
        if self.order.is_power_of_two() { 2 } else { self.order }
    }

    /// How many wires carry one symbol.
    pub fn bits(&self) -> usize {
        (self.order - 1).ilog2() as usize + 1
    }

    pub fn modulus(&self) -> Option<u32> {
        self.extension.as_ref().map(|extension| extension.modulus)
    }

    /// The primitive element α: the least symbol whose powers are all the non-zero ones.
    pub fn alpha(&self) -> Symbol {
        if let Some(extension) = &self.extension {
            return extension.powers[1];
        }
        let units = self.order - 1;
        let is_primitive = |&a: &Symbol| (1..units).all(|e| !units.is_multiple_of(e) || self.pow(a, e.into()) != 1);
        (1..self.order).find(is_primitive).unwrap_or(1)
    }

    #[inline]
    pub fn add(&self, a: Symbol, b: Symbol) -> Symbol {
        if self.order.is_power_of_two() { a ^ b } else { (a + b) % self.order }
    }

    #[inline]
    pub fn neg(&self, a: Symbol) -> Symbol {
        if self.order.is_power_of_two() || a == 0 { a } else { self.order - a }
    }

    #[inline]
    pub fn mul(&self, a: Symbol, b: Symbol) -> Symbol {
        match &self.extension {
            _ if a <= 1 || b <= 1 => a * b,
            Some(tables) => tables.powers[(tables.logarithms[a as usize] + tables.logarithms[b as usize]) as usize],
            None => a * b % self.order,
        }
    }

    pub fn pow(&self, a: Symbol, exponent: u64) -> Symbol {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
            let squared = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(squared, a) } else { squared }
        })
    }

    /// The power of α that a symbol is; `None` for 0.
    pub fn log(&self, a: Symbol) -> Option<u32> {
        match &self.extension {
            _ if a == 0 => None,
            Some(tables) => Some(tables.logarithms[a as usize]),
            None => {
                let alpha = self.alpha();
                let mut powers = std::iter::successors(Some(1), |&power| Some(self.mul(power, alpha)));
                powers.position(|power| power == a).map(|exponent| exponent as u32)
            }
        }
    }

    /// The inverse of a non-zero symbol.
    pub fn inverse(&self, a: Symbol) -> Symbol {
        self.pow(a, u64::from(self.order) - 2)
    }

    /// Adds `factor` times `row` to `sum`.
    pub fn add_multiple(&self, sum: &mut [Symbol], row: &[Symbol], factor: Symbol) {
        let pairs = sum.iter_mut().zip(row);
        match factor {
            0 => {}
            1 if self.order.is_power_of_two() => pairs.for_each(|(a, &b)| *a ^= b),
            _ => pairs.for_each(|(a, &b)| *a = self.add(*a, self.mul(b, factor))),
        }
    }
}

fn binary_remainder(mut a: u32, divisor: u32) -> u32 {
    while a != 0 && a.ilog2() >= divisor.ilog2() {
        a ^= divisor << (a.ilog2() - divisor.ilog2());
    }
    a
}

impl Default for Field {
    fn default() -> Self {
        Self::BINARY
    }
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        (self.order, self.modulus()) == (other.order, other.modulus())
    }
}

impl Eq for Field {}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({})", self.order)
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_modulus_is_primitive() {
        for m in 2..=16 {
            assert_eq!(Field::new(1 << m, None).unwrap().alpha(), 2, "m = {m}");
        }
    }

    #[test]
    fn products_match_published_ones() {
        // FIPS 197, section 4.2; its modulus is irreducible but not primitive.
        assert_eq!(Field::new(256, Some(0x11B)).unwrap().mul(0x57, 0x83), 0xC1);
        let gf8 = Field::new(8, None).unwrap();
        assert_eq!((0..7).map(|e| gf8.pow(2, e)).collect::<Vec<_>>(), [1, 2, 4, 3, 6, 7, 5]);
    }

    #[test]
    fn every_non_zero_symbol_has_an_inverse() {
        for order in [2, 3, 4, 7, 16, 251, 65521] {
            let field = Field::new(order, None).unwrap();
            assert!((1..field.order()).all(|a| field.mul(a, field.inverse(a)) == 1));
        }
    }

    #[test]
    fn what_is_no_field_is_refused() {
        assert!([0, 1, 6, 9].iter().all(|&order| Field::new(order, None).is_err()));
        assert!(Field::new(16, Some(0b10101)).unwrap_err().message().contains("factored"));
    }
}
