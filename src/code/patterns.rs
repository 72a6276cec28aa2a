//! Error patterns by weight.

use crate::algebra::{Field, Symbol};

/// The non-zero digits of a word: (position, value), by rising position.
pub(crate) type Pattern = Vec<(usize, Symbol)>;

/// Every pattern of exactly this weight in n positions.
pub(crate) fn patterns(field: &Field, n: usize, weight: usize) -> impl Iterator<Item = Pattern> + use<> {
    let largest = field.order() - 1;
    let first = (weight <= n).then(|| (0..weight).map(|position| (position, 1)).collect());
    std::iter::successors(first, move |pattern: &Pattern| {
        let mut next = pattern.clone();
        if let Some(i) = next.iter().position(|&(_, value)| value < largest) {
            next[i].1 += 1;
            next[..i].iter_mut().for_each(|digit| digit.1 = 1);
            return Some(next);
        }
        let i = (0..weight).find(|&i| next[i].0 + 1 < next.get(i + 1).map_or(n, |digit| digit.0))?;
        next[i].0 += 1;
        for (j, digit) in next.iter_mut().enumerate() {
            *digit = (if j < i { j } else { digit.0 }, 1);
        }
        Some(next)
    })
}

/// How many patterns have one of these weights, or `u128::MAX` if too many to count.
pub(crate) fn pattern_count(field: &Field, n: usize, weights: impl IntoIterator<Item = usize>) -> u128 {
    let of_weight = |weight: usize| {
        let positions = (0..weight.min(n - weight) as u128)
            .try_fold(1_u128, |ways, i| Some(ways.checked_mul(n as u128 - i)? / (i + 1)))?;
        positions.checked_mul(u128::from(field.order() - 1).checked_pow(weight as u32)?)
    };
    let total = weights
        .into_iter()
        .take_while(|&weight| weight <= n)
        .try_fold(0_u128, |total, weight| total.checked_add(of_weight(weight)?));
    total.unwrap_or(u128::MAX)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn patterns_are_distinct_and_as_many_as_counted() {
        assert_eq!(pattern_count(&Field::BINARY, 23, 0..=3), 2048);
        for (order, weight) in [(2, 0), (2, 3), (3, 2), (4, 6), (2, 7)] {
            let field = Field::new(order, None).unwrap();
            assert_eq!(
                patterns(&field, 6, weight).collect::<BTreeSet<_>>().len() as u128,
                pattern_count(&field, 6, [weight])
            );
        }
    }
}
