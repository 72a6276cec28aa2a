//! The divider: r(X) = q(X) g(X) + s(X). It is a [`Division`] whose feedback is the quotient.

use super::parts::{Clear, Division, End, gated_input, phase};
use super::{Building, Definition, Gates, Observed, Outcome, Takes};
use crate::algebra::Poly;
use crate::circuit::{Builder, Cell, Circuit};
use crate::code::{Cyclic, Linear};
use crate::diagnostic::Result;

pub(super) const KIND: Definition = Definition {
    takes: Takes::Received,
    gives: "quotient",
    outcome,
    ..Definition::encoder("divider", "Divider", Gates::Cyclic(gates), |shift| shift.remainder(End::Left))
};

fn gates(code: &Cyclic, _: &mut Building<'_>) -> Result<Circuit> {
    let mut b = Builder::over(
        code.field(),
        &[
            "Once the register is full, its last stage gives the quotient, highest power first.",
            "The remainder stays in the register.",
        ],
    );
    let digit = gated_input(&mut b);
    let clear = b.control("clear");
    let feedback =
        Division { clear: Clear::Before(&clear), ..Division::new(&code.g, "s", [(End::Left, digit)]) }.build(&mut b);
    b.output("q", Cell::Buf(feedback));
    Ok(b.scheduled([
        phase("fill", code.r()).on(["gate"]).first([clear]).reads(["r"]),
        phase("divide", code.k()).on(["gate"]).reads(["r"]).writes(["q"]),
    ]))
}

fn outcome(run: &Observed<'_>) -> Option<Outcome> {
    let notation = run.notation;
    let remainder = notation.stages(&run.loaded[0]);
    let q = notation.poly(&Poly::from_word(&notation.field, run.output));
    let s = notation.poly(&Poly::new(&notation.field, run.loaded[0].clone()));
    let sentence = format!("{} and remainder {remainder}: q(X) = {q}, s(X) = {s}", run.gives());
    Some(run.outcome(sentence).with("remainder", remainder))
}
