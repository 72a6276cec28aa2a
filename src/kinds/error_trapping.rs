//! The error-trapping decoder: a Meggitt decoder whose detector only tests the syndrome's weight.
//!
//! See Lin and Costello, *Error Control Coding*, on error-trapping decoding.

use num_bigint::BigUint;

use super::parts::{End, advice, matcher, trapping};
use super::{Building, Definition, ExerciseSize, Gates};
use crate::circuit::{Builder, CELLS, Cell, Circuit};
use crate::code::{Cyclic, Linear};
use crate::diagnostic::{Diagnostic, Result, grouped};

pub(super) const KIND: Definition = Definition {
    exercise: ExerciseSize { check_digits: Some(8), ..ExerciseSize::USUAL },
    ..Definition::decoder("error-trapping", "Error-trapping decoder", Gates::Cyclic(gates), |shift| {
        shift.remainder(End::Right)
    })
};

/// A syndrome of weight at most t is itself the error pattern of the next r digits to leave.
fn gates(code: &Cyclic, building: &mut Building<'_>) -> Result<Circuit> {
    let Building { t, notation, .. } = *building;
    CELLS.check(2 * code.r() as u128 * (t as u128 + 1)).map_err(|error| error.help(advice::for_errors(code, t)))?;
    building.notes.extend(misses(code, t));
    let b = Builder::over(
        code.field(),
        &[
            "Once the syndrome has weight t or less, it is the error pattern, and corrects the digits",
            "that leave the buffer. In `trap` the word goes round the buffer once, which catches the",
            "patterns that wrap around its ends; in `correct` it goes out.",
        ],
    );
    Ok(trapping(b, code, notation, |b, stages| {
        b.comment(format!(
            "The test for weight at most {t}: `over_i_w` is 1 if more than w of the stages up to i are not 0."
        ));
        let heavy = matcher::heavier_than(b, stages, t);
        b.net("trapped", Cell::Not(heavy))
    }))
}

/// A pattern is trapped if it fits in r consecutive positions, which in a cyclic code may wrap around.
fn misses(code: &Cyclic, t: usize) -> Option<Diagnostic> {
    let n = code.n;
    let k = code.k();
    let r = code.r();
    let is_cyclic = code.is_cyclic();
    let mut all = BigUint::ZERO;
    let mut missed = BigUint::ZERO;
    for w in 1..=t {
        let untrapped = if is_cyclic {
            // No run of k zeros: the w distances between errors sum to n and none is over k. Inclusion–exclusion.
            let terms = |parity: usize| -> BigUint {
                (parity..=w.min((n - 1) / k)).step_by(2).map(|j| binomial(w, j) * binomial(n - j * k - 1, w - 1)).sum()
            };
            (terms(0) - terms(1)) * n / w
        } else {
            // Those trapped have their first error anywhere and the rest in the next r − 1 positions.
            binomial(n, w) - binomial(r - 1, w - 1) * k - binomial(r, w)
        };
        let values = BigUint::from(code.field().order() - 1).pow(w as u32);
        all += binomial(n, w) * &values;
        missed += untrapped * values;
    }
    (missed != BigUint::ZERO).then(|| {
        let missed = grouped(missed);
        let all = grouped(all);
        Diagnostic::note(format!("error trapping misses {missed} of the {all} patterns of weight 1 to {t}: they do not fit in {r} consecutive digits"))
            .help(advice::for_errors(code, t))
    })
}

fn binomial(n: usize, k: usize) -> BigUint {
    (0..k).fold(BigUint::from(1_u8), |ways, i| ways * n.saturating_sub(i) / (i + 1))
}
