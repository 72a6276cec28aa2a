//! The linear feedback shift register. In Galois form it is a [`Division`] with no input.
//!
//! In Fibonacci form, for g(X) = 1 + X + X^3:
//!
//! ```text
//!  +--------------(+)<-------+
//!  v               ^         |
//! [s0]-->[s1]------+-->[s2]--+--> y
//! ```

use super::meaning::{factor, product, x_to};
use super::parts::{Division, numbered, phase};
use super::{Definition, Gates, Observed, Outcome, Plan, Shift, Takes};
use crate::algebra::{Poly, Symbol};
use crate::circuit::{Builder, Cell, Circuit, Phase};
use crate::code::Crc;
use crate::diagnostic::{count, grouped};

pub(super) const KIND: Definition = Definition {
    takes: Takes::Seed,
    gives: "output",
    outcome,
    ..Definition::encoder("lfsr", "LFSR", Gates::Register, meaning)
};

/// In either form the output obeys Σ g_i y(t+i) = 0.
pub(super) fn gates(g: &Poly, galois: bool, seed: &[Symbol], shifts: u64) -> Circuit {
    let field = g.field();
    let r = g.degree();
    let form = if galois {
        "The last stage feeds every tap, so each shift multiplies the register by X, mod g(X)."
    } else {
        "The tapped stages are summed into the first, and the register holds the next digits to leave."
    };
    let mut b = Builder::over(field, &[form, "The seed is the initial value of the stages."]);
    let stages = numbered("s", 0..r);
    if galois {
        Division { init: seed.to_vec(), ..Division::new(g, "s", []) }.build(&mut b);
    } else {
        b.comment("The constant term of g(X) taps the last stage.");
        let factor = field.neg(field.inverse(g.leading()));
        let terms = b.weighted("g", stages.iter().zip(g.word(r).into_iter().map(|c| field.mul(c, factor))));
        let feedback = b.add("feedback", terms);
        b.shift_register("s", &stages, &feedback, |i, d| Cell::Dff { d, init: seed[i], enable: None, clear: None });
    }
    b.output("y", Cell::Buf(stages[r - 1].clone()));
    b.scheduled([Phase { shifts, ..phase("run", 0).writes(["y"]) }])
}

/// The period that the output settles into from this seed; `None` if it is too long to find.
///
/// The output is the expansion of p(X)/g(X), so its period is that of the reduced denominator.
fn period(g: &Poly, galois: bool, seed: &[Symbol]) -> Option<u128> {
    let field = g.field();
    let seed = Poly::new(g.field(), seed.to_vec());
    let numerator = if galois { seed } else { (g * &seed).divide(&Poly::x_to(field, g.degree())).0 };
    let denominator = g.divide(&g.gcd(&numerator)).0;
    // Factors of X only delay the cycle.
    Poly::new(field, denominator.coefficients().iter().copied().skip_while(|&c| c == 0).collect()).period()
}

/// The register as a program that shifts right holds it: `0xACE1`.
fn as_number(g: &Poly, stages: &[Symbol]) -> String {
    Crc::plain(g.clone()).hex(&Poly::from_word(g.field(), stages))
}

fn outcome(run: &Observed<'_>) -> Option<Outcome> {
    let Plan::Lfsr { g, galois, seed, is_masked, .. } = run.plan else { return None };
    let period = period(g, *galois, seed);
    let longest = u128::from(g.field().order()).checked_pow(g.degree() as u32).map(|states| states - 1);
    let remark = match period {
        None => "its period is too long to find".into(),
        Some(period) if Some(period) == longest => {
            format!("period {period}, the longest for {}", count(g.degree(), "stage"))
        }
        Some(period) if g.coefficient(0) == 0 => format!("it settles into period {}", grouped(period)),
        Some(period) => format!("period {period}"),
    };
    let ends = is_masked.then(|| [seed, &run.ended[0]].map(|stages| as_number(g, stages)));
    let seed = run.notation.stages(seed);
    let output = run.notation.word(run.output);
    let sentence = match &ends {
        Some([first, last]) => format!("Seed {first} gives output {output} and ends at {last}; {remark}"),
        None => format!("Seed {seed} gives output {output}; {remark}"),
    };
    let mut fields = vec![("input", seed), ("output", output)];
    fields.extend(ends.map(|[_, last]| ("state", last)));
    fields.extend(period.map(|period| ("period", period.to_string())));
    Some(Outcome { fields, sentence })
}

fn meaning(shift: &mut Shift<'_>) -> Option<String> {
    let Plan::Lfsr { g, galois, seed, is_masked, .. } = shift.plan else { return None };
    if *is_masked {
        let state = || Some(format!("state = {}", as_number(g, &shift.settled.after(shift.register))));
        return shift.or_in_general("the state shifts right, and a 1 that leaves adds the mask", state);
    }
    let done = shift.step.shift;
    if !galois {
        return Some(format!("the outputs of shifts {} to {}", done + 1, done + g.degree() as u64));
    }
    let seed = shift.or_blank("word", || factor(&Poly::new(g.field(), seed.clone()), shift.notation));
    Some(shift.congruent(product([x_to(done), Some(seed)])))
}
