//! The encoder tapped by h(X) = (X^n - 1) / g(X), which needs k stages and so suits a code of low rate.
//!
//! ```text
//! m -->[gate1]-->(+)--> v -->[b0]-->[b1]--> ... -->[b(k-1)]
//!                 ^            |      |               |
//!                 +--[gate2]---+------+--- h(X) ------+
//! ```

use super::parts::{numbered, phase};
use super::{Building, Definition, ExerciseSize, Gates, Shift};
use crate::circuit::{Builder, CELLS, Cell, Circuit};
use crate::code::{Cyclic, Linear};
use crate::diagnostic::Result;

pub(super) const KIND: Definition = Definition {
    is_systematic: true,
    needs_constant_term: true,
    exercise: ExerciseSize { check_digits: Some(8), stages_hold_message: true, ..ExerciseSize::USUAL },
    ..Definition::encoder("h-encoder", "h(X) encoder", Gates::Cyclic(gates), meaning)
};

/// Each parity digit follows from the k digits before it, because v(X) h(X) = 0 mod X^n − 1.
fn gates(code: &Cyclic, building: &mut Building<'_>) -> Result<Circuit> {
    let parent = code.parent_length().unwrap_or(u128::MAX);
    let fits = CELLS.check(parent.saturating_mul(4 * code.field().bits() as u128));
    fits.map_err(|error| {
        error
            .context("the h(X) encoder needs a stage for each message digit of the parent code")
            .help("use `encoder`, which needs only n-k stages")
    })?;
    let field = code.field();
    let h = code.h(parent as usize);
    let mut b = Builder::over(
        field,
        &[
            "Gate 1 passes the message to the register and the output. Gate 2 then passes",
            "the sum of the stages that h(X) taps, which is the next parity digit, to both.",
            &format!("h(X) = {}", building.notation.poly(&h)),
        ],
    );
    let m = b.input("m");
    let gate1 = b.control("gate1");
    let gate2 = b.control("gate2");
    // A shortened message stands for one with leading zeros, which the register must hold.
    let clear = (!code.is_cyclic()).then(|| b.control("clear"));
    let stages = numbered("b", 0..h.degree());
    b.comment("The newest digit is on the left, so h0 taps the last stage.");
    let factor = field.neg(field.inverse(h.leading()));
    let terms =
        b.weighted("h", stages.iter().zip(h.coefficients().iter().rev().skip(1).map(|&c| field.mul(c, factor))));
    let sum = b.add("sum", terms);
    let passed = vec![b.gate("message", &m, &gate1), b.gate("parity", &sum, &gate2)];
    b.output("v", b.adder(passed));
    b.shift_register("b", &stages, "v", |i, d| Cell::Dff {
        d,
        init: 0,
        enable: None,
        clear: clear.clone().filter(|_| i > 0),
    });
    Ok(b.scheduled([
        phase("message", code.k()).on([gate1]).first(clear).reads([m]).writes(["v"]),
        phase("parity", code.r()).on([gate2]).writes(["v"]),
    ]))
}

fn meaning(shift: &mut Shift<'_>) -> Option<String> {
    let leaving = shift.leaving()?;
    let stages = shift.register.len() as u64;
    Some(match shift.phase() {
        "idle" => "the word is done".into(),
        "message" => format!("v{leaving} is a message digit"),
        _ => format!("v{leaving} makes the X^{} term of v(X)·h(X) zero", leaving + stages),
    })
}
