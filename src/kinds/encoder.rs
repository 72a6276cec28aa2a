//! The division encoder: v(X) = X^(n-k) u(X) + b(X), where b(X) is the remainder of X^(n-k) u(X) by g(X).
//!
//! For g(X) = 1 + X + X^3:
//!
//! ```text
//!  +--------+------------[gate]<--+
//!  v        v                     |
//! [b0]---->(+)-->[b1]-->[b2]---->(+)<-- m
//! ```
//!
//! See Lin and Costello, *Error Control Coding*, on the encoding of cyclic codes.

use super::parts::{Division, End, mux, phase};
use super::{Building, Definition, Gates, Shift};
use crate::circuit::{Builder, Circuit};
use crate::code::{Cyclic, Linear};
use crate::diagnostic::Result;

pub(super) const KIND: Definition = Definition {
    is_systematic: true,
    ..Definition::encoder("encoder", "Division encoder", Gates::Cyclic(gates), meaning)
};

fn gates(code: &Cyclic, _: &mut Building<'_>) -> Result<Circuit> {
    let mut b = Builder::over(
        code.field(),
        &[
            "While the gate is on, the message goes to the output and is divided by g(X).",
            "With the gate off, the switch sends the remainder out as the parity digits.",
        ],
    );
    let m = b.input("m");
    let gate = b.control("gate");
    let register = Division { gate: Some(&gate), ..Division::new(&code.g, "b", [(End::Right, m.clone())]) };
    b.comment("The message enters at the right end, which multiplies it by X^(n-k).");
    register.build(&mut b);
    b.comment("The output switch.");
    let parity = b.negate("parity", &register.last_stage());
    b.output("v", mux(&gate, &m, &parity));
    Ok(b.scheduled([
        phase("message", code.k()).on([gate]).reads([m]).writes(["v"]),
        phase("parity", code.r()).writes(["v"]),
    ]))
}

fn meaning(shift: &mut Shift<'_>) -> Option<String> {
    match shift.phase() {
        "idle" => Some("the word is done".into()),
        "parity" => Some(format!("the parity digit v{} has gone out", shift.leaving()?)),
        _ => shift.remainder(End::Right),
    }
}
