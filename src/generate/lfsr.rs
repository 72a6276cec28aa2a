//! Linear feedback shift registers.

use super::division::Division;
use super::parts::{numbered, phase};
use crate::algebra::{Poly, Symbol};
use crate::circuit::{Builder, Cell, Circuit, Phase};

/// In either form the output obeys Σ g_i y(t+i) = 0.
pub(super) fn lfsr(g: &Poly, galois: bool, seed: &[Symbol], shifts: u64) -> Circuit {
    let (field, r) = (g.field(), g.degree());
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
pub(crate) fn period(g: &Poly, galois: bool, seed: &[Symbol]) -> Option<u128> {
    let (field, seed) = (g.field(), Poly::new(g.field(), seed.to_vec()));
    let numerator = if galois { seed } else { (g * &seed).divide(&Poly::x_to(field, g.degree())).0 };
    let denominator = g.divide(&g.gcd(&numerator)).0;
    // Factors of X only delay the cycle.
    Poly::new(field, denominator.coefficients().iter().copied().skip_while(|&c| c == 0).collect()).period()
}
