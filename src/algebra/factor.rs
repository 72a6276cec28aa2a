//! The irreducible factors of X^n − 1.

use super::{DEGREE, Field, Poly, SplitMix64, Symbol};
use crate::diagnostic::Result;

/// Each monic irreducible factor with its multiplicity, by degree and then by value. `n` is at least 1.
pub(crate) fn factors_of_x_n_minus_1(field: &Field, mut n: usize) -> Result<Vec<(Poly, usize)>> {
    DEGREE.check(n)?;
    let (p, mut multiplicity) = (field.characteristic() as usize, 1);
    while n.is_multiple_of(p) {
        (n, multiplicity) = (n / p, multiplicity * p);
    }
    // Berlekamp's method. A polynomial that is constant on each cyclotomic coset of exponents is a
    // constant modulo each factor, and there are as many factors as cosets.
    let (coset_of, cosets) = cyclotomic_cosets(field.order() as usize, n);
    let mut factors = vec![Poly::x_n_minus_1(field, n)];
    let mut random = SplitMix64(0);
    while factors.len() < cosets {
        let values: Vec<Symbol> = (0..cosets).map(|_| random.below(field.order() as usize) as Symbol).collect();
        let probe = Poly::new(field, coset_of.iter().map(|&coset| values[coset]).collect());
        factors = factors.iter().flat_map(|factor| split(factor, &(&probe % factor))).collect();
    }
    factors.sort_by_key(|factor| (factor.degree(), factor.word(factor.degree() + 1)));
    Ok(factors.into_iter().map(|factor| (factor, multiplicity)).collect())
}

/// The coset of each exponent below n, and how many cosets there are.
fn cyclotomic_cosets(q: usize, n: usize) -> (Vec<usize>, usize) {
    let (mut coset_of, mut cosets) = (vec![usize::MAX; n], 0);
    for leader in 0..n {
        let mut exponent = leader;
        if coset_of[leader] == usize::MAX {
            while coset_of[exponent] == usize::MAX {
                coset_of[exponent] = cosets;
                exponent = exponent * q % n;
            }
            cosets += 1;
        }
    }
    (coset_of, cosets)
}

/// Parts the factors of `product` by the trace, or the quadratic character, of the probe's value at each.
fn split(product: &Poly, probe: &Poly) -> Vec<Poly> {
    let field = product.field();
    if probe.degree() == 0 {
        return vec![product.clone()];
    }
    let test = if field.characteristic() == 2 {
        (1..field.bits()).fold(probe.clone(), |trace, _| &trace.pow_mod(2, product) + probe)
    } else {
        &probe.pow_mod((field.order() / 2).into(), product) - &Poly::x_to(field, 0)
    };
    let common = product.gcd(&test);
    [product.divide(&common).0, common].into_iter().filter(|part| part.degree() > 0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factors_multiply_back() {
        for order in [2, 3, 4, 5, 8] {
            let field = Field::new(order, None).unwrap();
            for n in 1..40 {
                let factors = factors_of_x_n_minus_1(&field, n).unwrap();
                let all = factors.iter().flat_map(|(factor, times)| std::iter::repeat_n(factor, *times));
                assert_eq!(
                    all.fold(Poly::x_to(&field, 0), |product, factor| &product * factor),
                    Poly::x_n_minus_1(&field, n)
                );
            }
        }
    }

    #[test]
    fn length_23_has_the_two_golay_polynomials() {
        let factors = factors_of_x_n_minus_1(&Field::BINARY, 23).unwrap();
        assert_eq!(factors.iter().map(|(factor, _)| factor.bits().unwrap()).collect::<Vec<_>>(), [0x3, 0xAE3, 0xC75]);
    }
}
