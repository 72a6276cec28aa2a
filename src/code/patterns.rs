//! Error patterns by weight.

use crate::algebra::{Field, Symbol};

/// The non-zero digits of a word: (position, value), by rising position.
pub(crate) type Pattern = Vec<(usize, Symbol)>;

/// Every pattern of exactly this weight in n positions.
pub(crate) fn patterns(field: &Field, n: usize, weight: usize) -> impl Iterator<Item = Pattern> + use<> {
    let (field, first) = (field.clone(), (weight <= n).then(|| (0..weight).map(|position| (position, 1)).collect()));
    std::iter::successors(first, move |pattern: &Pattern| {
        let mut next = pattern.clone();
        next_pattern(&field, n, &mut next).map(|()| next)
    })
}

/// Moves on to the following one of [`patterns`], unless this is the last.
#[inline]
pub(crate) fn next_pattern(field: &Field, n: usize, pattern: &mut Pattern) -> Option<()> {
    let largest = field.order() - 1;
    if largest > 1
        && let Some(i) = pattern.iter().position(|&(_, value)| value < largest)
    {
        pattern[i].1 += 1;
        pattern[..i].iter_mut().for_each(|digit| digit.1 = 1);
        return Some(());
    }
    let i = (0..pattern.len()).find(|&i| pattern[i].0 + 1 < pattern.get(i + 1).map_or(n, |digit| digit.0))?;
    pattern[i].0 += 1;
    pattern[..i].iter_mut().enumerate().for_each(|(j, digit)| digit.0 = j);
    if largest > 1 {
        pattern.iter_mut().for_each(|digit| digit.1 = 1);
    }
    Some(())
}

/// The one of [`patterns`] that `rank` others come before.
pub(crate) fn nth_pattern(field: &Field, n: usize, weight: usize, mut rank: u64) -> Pattern {
    let (values, mut pattern) = (u64::from(field.order() - 1), Vec::with_capacity(weight));
    for _ in 0..weight {
        pattern.push((0, 1 + (rank % values) as Symbol));
        rank /= values;
    }
    let mut position = n;
    for (i, digit) in pattern.iter_mut().enumerate().rev() {
        let below = |position: usize| pattern_count(&Field::BINARY, position, [i + 1]);
        position = (i..position).rev().find(|&position| below(position) <= rank.into()).unwrap_or(i);
        (digit.0, rank) = (position, rank - below(position) as u64);
    }
    pattern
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
            for (rank, pattern) in (0..).zip(patterns(&field, 6, weight)) {
                assert_eq!(nth_pattern(&field, 6, weight, rank), pattern);
            }
        }
    }
}
