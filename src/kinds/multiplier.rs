//! The non-systematic encoder: v(X) = u(X) g(X).
//!
//! For g(X) = 1 + X + X^3:
//!
//! ```text
//! m --+-->[b0]-->[b1]--+-->[b2]--+
//!     |                v         v
//!     +-------------->(+)------>(+)--> v
//! ```

use super::parts::{numbered, phase};
use super::{Building, Definition, Gates, Shift};
use crate::circuit::{Builder, Cell, Circuit};
use crate::code::{Cyclic, Linear};
use crate::diagnostic::Result;

pub(super) const KIND: Definition = Definition::encoder("multiplier", "Multiplier", Gates::Cyclic(gates), meaning);

fn gates(code: &Cyclic, _: &mut Building<'_>) -> Result<Circuit> {
    let mut b = Builder::over(
        code.field(),
        &[
            "The output is u(X) g(X), highest power first. The register holds the last",
            "message digits, and n-k zeros after the message flush it.",
        ],
    );
    let m = b.input("m");
    let stages = numbered("b", 0..code.r());
    b.shift_register("b", &stages, &m, |_, d| Cell::dff(d));
    b.comment("The top term of g(X) taps the input, and its constant term the last stage.");
    let terms = b.weighted("g", [&m].into_iter().chain(&stages).zip(code.g.word(code.r() + 1)));
    b.output("v", b.adder(terms));
    Ok(b.scheduled([phase("message", code.k()).reads([m]).writes(["v"]), phase("flush", code.r()).writes(["v"])]))
}

fn meaning(shift: &mut Shift<'_>) -> Option<String> {
    match shift.phase() {
        "idle" => Some("the word is done".into()),
        _ => Some(format!("the X^{} term of u(X)·g(X) goes out", shift.leaving()?)),
    }
}
