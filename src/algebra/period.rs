//! The period of a polynomial: the least n for which it divides X^n − 1.

use std::collections::BTreeSet;

use super::Poly;

/// Coefficient operations to spend on stepping X^n, where factoring is out of reach.
const STEPPING: usize = 20_000_000;
const LARGEST_FACTORED_DEGREE: usize = 256;

impl Poly {
    /// `None` if X divides the polynomial, or if the period is too long to find.
    pub fn period(&self) -> Option<u128> {
        if self.coefficient(0) == 0 {
            return None;
        }
        if self.degree() == 0 {
            return Some(1);
        }
        self.period_by_factoring().or_else(|| {
            let mut powers = self.x_powers().skip(1).take(STEPPING / self.degree().max(64));
            powers.position(|power| power.is_one()).map(|i| i as u128 + 1)
        })
    }

    /// Starts from a multiple of the period and divides out each prime while X^n stays 1.
    fn period_by_factoring(&self) -> Option<u128> {
        if self.degree() > LARGEST_FACTORED_DEGREE {
            return None;
        }
        let (q, p) = (u128::from(self.field().order()), u128::from(self.field().characteristic()));
        let x = Poly::x_to(self.field(), 1);
        let mut primes = BTreeSet::from([p]);
        let mut multiple = 1_u128;
        for d in self.factor_degrees() {
            let units = (1..d).try_fold(q - 1, |units, _| units.checked_mul(q)?.checked_add(q - 1))?;
            multiple = (multiple / gcd(multiple, units)).checked_mul(units)?;
            primes.extend(primes_of_units(q, d, units));
        }
        // Repeated factors multiply the period by a power of the characteristic.
        while !x.pow_mod(multiple, self).is_one() {
            multiple = multiple.checked_mul(p)?;
        }
        for prime in primes {
            while multiple.is_multiple_of(prime) && x.pow_mod(multiple / prime, self).is_one() {
                multiple /= prime;
            }
        }
        Some(multiple)
    }

    /// The degrees of the irreducible factors: those of degree d divide X^(q^d) − X.
    fn factor_degrees(&self) -> Vec<u32> {
        let x = Poly::x_to(self.field(), 1);
        let (mut rest, mut frobenius, mut degrees) = (self.clone(), x.clone(), Vec::new());
        for d in 1.. {
            if rest.degree() < 2 * d as usize {
                break;
            }
            frobenius = frobenius.pow_mod(self.field().order().into(), &rest);
            let mut common = rest.gcd(&(&frobenius - &x));
            if common.degree() > 0 {
                degrees.push(d);
            }
            while common.degree() > 0 {
                rest = rest.divide(&common).0;
                common = rest.gcd(&common);
            }
        }
        degrees.extend(Some(rest.degree() as u32).filter(|&degree| degree > 0));
        degrees
    }
}

/// The primes of `units` = q^d − 1, split first along the divisors of d so that no hard product is left.
fn primes_of_units(q: u128, d: u32, units: u128) -> BTreeSet<u128> {
    let mut primes = BTreeSet::new();
    for e in (1..=d).filter(|&e| d.is_multiple_of(e)) {
        let mut part = if e == d { units } else { q.pow(e) - 1 };
        for &prime in &primes {
            while part.is_multiple_of(prime) {
                part /= prime;
            }
        }
        if part > 1 {
            primes.extend(num_prime::nt_funcs::factorize128(part).into_keys());
        }
    }
    primes
}

fn gcd(mut a: u128, mut b: u128) -> u128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{Field, SplitMix64};

    #[test]
    fn known_periods() {
        assert_eq!(Poly::binary(0xB).period(), Some(7));
        assert_eq!(Poly::binary(0xC75).period(), Some(23));
        assert_eq!(Poly::binary(0b101_0010_0111).period(), Some(84));
        assert_eq!(Poly::binary(0x1_04C1_1DB7).period(), Some((1 << 32) - 1));
        assert_eq!(Poly::binary(1 << 127 | 3).period(), Some((1 << 127) - 1));
        assert_eq!(Poly::x_n_minus_1(&Field::BINARY, 1000).period(), Some(1000));
        assert_eq!(Poly::binary(0b1010).period(), None);
    }

    #[test]
    fn factoring_agrees_with_stepping() {
        let mut random = SplitMix64(2);
        for (order, degree) in [(2, 9), (3, 5), (4, 4), (7, 3)].repeat(25) {
            let field = Field::new(order, None).unwrap();
            let mut coefficients: Vec<_> = (0..=degree).map(|_| random.below(order as usize) as u32).collect();
            (coefficients[0], coefficients[degree]) = (1, 1);
            let g = Poly::new(&field, coefficients);
            let stepped = g.x_powers().skip(1).position(|power| power.is_one()).unwrap() + 1;
            assert_eq!(g.period(), Some(stepped as u128), "{g} over {field}");
        }
    }
}
