//! The three encoders of a cyclic code.

use super::division::{Division, End};
use super::parts::{mux, numbered, phase};
use crate::algebra::Notation;
use crate::circuit::{Builder, CELLS, Cell, Circuit};
use crate::code::{Cyclic, Linear};
use crate::diagnostic::Result;

pub(super) fn division(code: &Cyclic) -> Circuit {
    let mut b = Builder::over(
        code.field(),
        &[
            "While the gate is on, the message goes to the output and is divided by g(X).",
            "With the gate off, the switch sends the remainder out as the parity digits.",
        ],
    );
    let (m, gate) = (b.input("m"), b.control("gate"));
    let register = Division { gate: Some(&gate), ..Division::new(&code.g, "b", [(End::Right, m.clone())]) };
    b.comment("The message enters at the right end, which multiplies it by X^(n-k).");
    register.build(&mut b);
    b.comment("The output switch.");
    let parity = b.negate("parity", &register.last_stage());
    b.output("v", mux(&gate, &m, &parity));
    b.scheduled([
        phase("message", code.k()).on([gate]).reads([m]).writes(["v"]),
        phase("parity", code.r()).writes(["v"]),
    ])
}

/// Each parity digit follows from the k digits before it, because v(X) h(X) = 0 mod X^n − 1.
pub(super) fn by_h(code: &Cyclic, notation: &Notation) -> Result<Circuit> {
    let parent = code.parent_length().unwrap_or(u128::MAX);
    let fits = CELLS.check(parent.saturating_mul(4 * code.field().bits() as u128));
    fits.map_err(|error| {
        error
            .context("the h(X) encoder needs a stage for each message digit of the parent code")
            .help("use `encoder`, which needs only n-k stages")
    })?;
    let (field, h) = (code.field(), code.h(parent as usize));
    let mut b = Builder::over(
        field,
        &[
            "Gate 1 passes the message to the register and the output. Gate 2 then passes",
            "the sum of the stages that h(X) taps, which is the next parity digit, to both.",
            &format!("h(X) = {}", notation.poly(&h)),
        ],
    );
    let (m, gate1, gate2) = (b.input("m"), b.control("gate1"), b.control("gate2"));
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

pub(super) fn multiplier(code: &Cyclic) -> Circuit {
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
    b.scheduled([phase("message", code.k()).reads([m]).writes(["v"]), phase("flush", code.r()).writes(["v"])])
}
