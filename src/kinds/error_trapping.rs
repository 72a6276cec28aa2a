//! The error-trapping decoder: a Meggitt decoder whose detector only tests the syndrome's weight.
//!
//! See Lin and Costello, *Error Control Coding*, on error-trapping decoding.

use num_bigint::BigUint;

use super::parts::{Clear, End, corrected_buffer, correction, gated_input, matcher, mux, phase, syndrome_register};
use super::{Building, Definition, ExerciseSize, Gates};
use crate::circuit::{Builder, CELLS, Cell, Circuit, Logic};
use crate::code::{Cyclic, Linear};
use crate::diagnostic::{Diagnostic, Result, grouped};

pub(super) const KIND: Definition = Definition {
    exercise: ExerciseSize { check_digits: Some(8), ..ExerciseSize::USUAL },
    ..Definition::decoder("error-trapping", "Error-trapping decoder", Gates::Cyclic(gates), |shift| {
        shift.remainder(End::Right)
    })
};

/// A syndrome of weight at most t is itself the error pattern of the next r digits to leave.
/// Feeding its last stage back as the correction cancels the feedback, so the pattern shifts out.
fn gates(code: &Cyclic, building: &mut Building<'_>) -> Result<Circuit> {
    let Building { t, notation, .. } = *building;
    CELLS.check(2 * code.r() as u128 * (t as u128 + 1))?;
    building.notes.extend(misses(code, t));
    let mut b = Builder::over(
        code.field(),
        &[
            "Once the syndrome has weight t or less, it is the error pattern, and corrects the digits",
            "that leave the buffer. In `trap` the word goes round the buffer once, which catches the",
            "patterns that wrap around its ends; in `correct` it goes out.",
        ],
    );
    let digit = gated_input(&mut b);
    let search = b.control("search");
    let clear = b.control("clear");
    let mut register = syndrome_register(&mut b, code, End::Right, &digit, notation);
    register.clear = Clear::Before(&clear);
    register.inputs.push((End::Right, if code.field().characteristic() == 2 { "error" } else { "correction" }.into()));
    register.build(&mut b);
    b.comment(format!(
        "The test for weight at most {t}: `over_i_w` is 1 if more than w of the stages up to i are not 0."
    ));
    let heavy = heavier_than(&mut b, &register.stages(), t);
    let trapped = b.net("trapped", Cell::Not(heavy));
    let detected = b.gate("detector", &register.last_stage(), &trapped);
    let correction = correction(&mut b, &detected, &search);
    let stored = b.net("stored", mux("gate", &digit, "v"));
    corrected_buffer(&mut b, code.n, &stored, &correction);
    // After n shifts a shortened word's syndrome is out of step with the buffer, so the search ends.
    let second_pass = code.is_cyclic().then_some(&search);
    Ok(b.scheduled([
        phase("load", code.n).on(["gate"]).first([&clear]).reads(["r"]),
        phase("trap", code.n).on([&search]),
        phase("correct", code.n).on(second_pass).writes(["v"]),
    ]))
}

/// Counts in unary, a stage at a time, keeping only the counts that can still pass t.
fn heavier_than(b: &mut Builder, stages: &[String], t: usize) -> String {
    let mut over: Vec<Option<String>> = vec![None; t + 1];
    for (i, stage) in stages.iter().enumerate() {
        let mut set = stage.clone();
        if !b.field().is_binary() {
            let is_zero = matcher::holds(b, stage, 0);
            set = b.net(format!("{stage}_is_set"), Cell::Not(is_zero));
        }
        for w in ((t + i + 1).saturating_sub(stages.len())..=t.min(i)).rev() {
            let one_less = w.checked_sub(1).and_then(|w| over[w].clone());
            let just_now =
                b.join(format!("passes_{i}_{w}"), Logic::And, one_less.into_iter().chain([set.clone()]).collect());
            over[w] = Some(b.join(
                format!("over_{i}_{w}"),
                Logic::Or,
                over[w].take().into_iter().chain([just_now]).collect(),
            ));
        }
    }
    over[t].take().unwrap_or_else(|| b.net("never", Cell::Const(0)))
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
            .help("`meggitt` corrects them all")
    })
}

fn binomial(n: usize, k: usize) -> BigUint {
    (0..k).fold(BigUint::from(1_u8), |ways, i| ways * n.saturating_sub(i) / (i + 1))
}
