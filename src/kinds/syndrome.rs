//! The syndrome register: s(X) = r(X) mod g(X) if fed from the left, and X^(n-k) r(X) mod g(X) from the right.
//!
//! It is a [`Division`] and no more. See Lin and Costello, *Error Control Coding*, on syndrome computation.

use super::parts::{Clear, Division, End, gated_input, phase};
use super::{Definition, Gates, Observed, Outcome};
use crate::circuit::{Builder, Circuit};
use crate::code::{Cyclic, Linear};
use crate::spec::Role;

pub(super) const LEFT: Definition = Definition {
    outcome,
    ..Definition::detector(
        "syndrome",
        "Syndrome register",
        Gates::Cyclic(|code, _| Ok(gates(code, End::Left))),
        |shift| shift.remainder(End::Left),
    )
};

pub(super) const RIGHT: Definition = Definition {
    name: "syndrome-right",
    title: "Syndrome register fed from the right",
    gates: Gates::Cyclic(|code, _| Ok(gates(code, End::Right))),
    meaning: |shift| shift.remainder(End::Right),
    swept_as: Some(Role::SyndromeRight),
    ..LEFT
};

fn gates(code: &Cyclic, end: End) -> Circuit {
    let holds = match end {
        End::Left => "The word enters at the left end. After n shifts the register holds r(X) mod g(X).",
        End::Right => "The word enters at the right end. After n shifts the register holds X^(n-k) r(X) mod g(X).",
    };
    let mut b = Builder::over(code.field(), &[holds, "Each further shift, with the gate off, multiplies it by X."]);
    let digit = gated_input(&mut b);
    let clear = b.control("clear");
    Division { clear: Clear::Before(&clear), ..Division::new(&code.g, "s", [(end, digit)]) }.build(&mut b);
    b.scheduled([phase("load", code.n).on(["gate"]).first([clear]).reads(["r"])])
}

fn outcome(run: &Observed<'_>) -> Option<Outcome> {
    let verdict = if run.output.iter().all(|&digit| digit == 0) { "a codeword" } else { "not a codeword" };
    Some(run.outcome(format!("{}: it is {verdict}", run.gives())))
}
