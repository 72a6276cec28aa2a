//! How many codewords have each weight.

use num_bigint::BigInt;

use super::Linear;
use crate::algebra::{Matrix, Symbol};

/// Word operations to spend on listing a code.
const BUDGET: u128 = 100_000_000;

/// A_0, A_1, … up to A_`heaviest`; `None` if both the code and its dual are too large to list.
pub(crate) fn weight_distribution(code: &dyn Linear, heaviest: usize) -> Option<Vec<BigInt>> {
    let (n, q) = (code.n(), code.field().order());
    let cost_of_a_word = if q == 2 { n.div_ceil(64) + 2 } else { n } as u128;
    let words = u128::from(q).checked_pow(code.k().min(code.r()) as u32)?;
    if words.checked_mul(cost_of_a_word)? > BUDGET {
        return None;
    }
    let heaviest = heaviest.min(n);
    if code.k() <= code.r() {
        return Some(span_weights(&code.generator())[..=heaviest].iter().map(|&words| words.into()).collect());
    }
    // The MacWilliams identity, with each Krawtchouk polynomial from the two before it.
    let (n, q) = (n as i64, i64::from(q));
    let mut sums = vec![BigInt::ZERO; heaviest + 1];
    for (i, &dual_words) in (0..).zip(&span_weights(&code.syndromes().transposed())).filter(|&(_, &words)| words > 0) {
        let (mut before, mut now) = (BigInt::ZERO, BigInt::from(1));
        for (w, sum) in (0..).zip(&mut sums) {
            *sum += &now * dual_words;
            let next = (&now * ((n - w) * (q - 1) + w - q * i) - before * ((q - 1) * (n - w + 1))) / (w + 1);
            (before, now) = (now, next);
        }
    }
    Some(sums.into_iter().map(|sum| sum / words).collect())
}

/// Lists the row space in Gray-code order, so that each word costs one addition.
fn span_weights(matrix: &Matrix) -> Vec<u64> {
    let field = &matrix.field;
    if field.is_binary() {
        let pack = |row: &Vec<Symbol>| {
            row.chunks(64).map(|bits| bits.iter().fold(0, |word, &bit| word << 1 | u64::from(bit))).collect()
        };
        let rows: Vec<Vec<u64>> = matrix.rows.iter().map(pack).collect();
        let mut word = vec![0_u64; matrix.width.div_ceil(64)];
        return tally(matrix.width, 2, rows.len(), |i| {
            word.iter_mut()
                .zip(&rows[i])
                .map(|(sum, bits)| {
                    *sum ^= bits;
                    sum.count_ones() as usize
                })
                .sum()
        });
    }
    // Over GF(2^m), each row gives m basis vectors over GF(2).
    let m = if field.characteristic() == 2 { field.bits() } else { 1 };
    let mut word = vec![0; matrix.width];
    tally(matrix.width, field.characteristic().into(), matrix.rows.len() * m, |i| {
        field.add_multiple(&mut word, &matrix.rows[i / m], 1 << (i % m));
        word.iter().filter(|&&digit| digit != 0).count()
    })
}

/// `add` adds one basis vector to the running word and gives the weight.
fn tally(n: usize, p: u64, dimension: usize, mut add: impl FnMut(usize) -> usize) -> Vec<u64> {
    let mut words = vec![0; n + 1];
    words[0] = 1;
    for step in 1..p.pow(dimension as u32) {
        let changed = if p == 2 {
            step.trailing_zeros()
        } else {
            (1..).take_while(|&i| step.is_multiple_of(p.pow(i))).count() as u32
        };
        words[add(changed as usize)] += 1;
    }
    words
}
