//! What the decoders of cyclic codes share: the syndrome register, the buffer and the error detector.

use super::builder::{mux, numbered, phase};
use super::division::{Clear, Division, End};
use super::matcher;
use crate::algebra::{Matrix, Notation};
use crate::circuit::{Builder, Cell, Circuit};
use crate::code::{Cyclic, Linear, patterns};

/// Declares the word's input `r` and its gate, and gives the digit that passes.
pub(in crate::kinds) fn gated_input(b: &mut Builder) -> String {
    let r = b.input("r");
    let gate = b.control("gate");
    b.comment("The input gate.");
    b.gate("in", &r, &gate)
}

/// The syndrome register `s` of a decoder, with `digit` entering at one end or through ρ(X).
pub(in crate::kinds) fn syndrome_register<'a>(
    b: &mut Builder,
    code: &'a Cyclic,
    end: End,
    digit: &str,
    notation: &Notation,
) -> Division<'a> {
    if code.is_cyclic() {
        return Division::new(&code.g, "s", [(end, digit.into())]);
    }
    let rho = end.premultiplier(code);
    b.circuit.about.push(format!("The code is shortened, so the word enters times rho(X) = {}.", notation.poly(&rho)));
    Division { premultiplied: Some((digit.into(), rho)), ..Division::new(&code.g, "s", []) }
}

/// Lets `detected` through as the output `error`, and gives what must be added to undo it.
pub(in crate::kinds) fn correction(b: &mut Builder, detected: &str, control: &str) -> String {
    let error = b.gate("error", detected, control);
    b.circuit.outputs.push(error.clone());
    b.negate("correction", &error)
}

/// The n-stage buffer, and the output `v` that adds the correction to the digit leaving it.
pub(in crate::kinds) fn corrected_buffer(b: &mut Builder, n: usize, input: &str, correction: &str) {
    b.comment("The word waits in the buffer, and is corrected as it leaves.");
    let buffer = b.net("buffer", Cell::Delay { d: input.into(), stages: n as u64 });
    b.register("buffer", vec![buffer.clone()]);
    b.output("v", b.adder(vec![buffer, correction.into()]));
}

/// Gives the error in the digit that is about to leave, for every pattern of weight up to t.
pub(in crate::kinds) fn error_detector(
    b: &mut Builder,
    code: &Cyclic,
    t: usize,
    end: End,
    notation: &Notation,
) -> String {
    let field = code.field();
    let n = code.n;
    let r = code.r();
    let first = (t > 0).then(|| end.premultiplier(code));
    let of_position = std::iter::successors(first, |syndrome| Some(&syndrome.shifted(1) % &code.g));
    let syndromes = Matrix::new(field, r, of_position.take(n).map(|syndrome| syndrome.stages(r)));
    let stages = numbered("s", 0..r);
    b.comment("The detector knows the syndrome of each correctable pattern with an error at X^(n-1).");
    let mut answers = Vec::new();
    for mut pattern in (0..t).flat_map(|weight| patterns(field, n - 1, weight)) {
        for value in 1..field.order() {
            pattern.push((n - 1, value));
            let syndrome = syndromes.of_pattern(&pattern);
            answers
                .push((matcher::matches(b, format!("is_{}", notation.stages(&syndrome)), &stages, &syndrome), value));
            pattern.pop();
        }
    }
    matcher::select(b, "detector", answers)
}

/// A decoder that waits until its syndrome, fed from the right, is itself the error pattern of the next digits to leave.
///
/// Feeding the last stage back as the correction cancels the feedback, so the pattern shifts out.
pub(in crate::kinds) fn trapping(
    mut b: Builder,
    code: &Cyclic,
    notation: &Notation,
    is_trapped: impl FnOnce(&mut Builder, &[String]) -> String,
) -> Circuit {
    let digit = gated_input(&mut b);
    let search = b.control("search");
    let clear = b.control("clear");
    let mut register = syndrome_register(&mut b, code, End::Right, &digit, notation);
    register.clear = Clear::Before(&clear);
    register.inputs.push((End::Right, if code.field().characteristic() == 2 { "error" } else { "correction" }.into()));
    register.build(&mut b);
    let trapped = is_trapped(&mut b, &register.stages());
    let detected = b.gate("detector", &register.last_stage(), &trapped);
    let correction = correction(&mut b, &detected, &search);
    let stored = b.net("stored", mux("gate", &digit, "v"));
    corrected_buffer(&mut b, code.n, &stored, &correction);
    // After n shifts a shortened word's syndrome is out of step with the buffer, so the search ends.
    let second_pass = code.is_cyclic().then_some(&search);
    b.scheduled([
        phase("load", code.n).on(["gate"]).first([&clear]).reads(["r"]),
        phase("trap", code.n).on([&search]),
        phase("correct", code.n).on(second_pass).writes(["v"]),
    ])
}
