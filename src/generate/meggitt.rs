//! Decoders that correct one digit a shift, as it leaves the buffer.

use super::division::{Clear, Division, End};
use super::matcher;
use super::parts::{numbered, phase};
use super::syndrome::gated_input;
use crate::algebra::{Matrix, Notation, Poly};
use crate::circuit::{Builder, Cell, Circuit};
use crate::code::{Cyclic, Linear, pattern_count, patterns};
use crate::diagnostic::{Diagnostic, Result};

impl End {
    /// ρ(X), by which a decoder multiplies the word as it enters.
    ///
    /// It is 1 or X^r for a cyclic code. The factor X^-n makes a shortened word's first digit look
    /// like the parent code's, so that no extra shifts are needed.
    pub(crate) fn premultiplier(self, code: &Cyclic) -> Poly {
        code.g.x_power(if self == Self::Right { code.r() as i64 } else { 0 } - code.n as i64)
    }
}

/// The syndrome register `s` of a decoder, with `digit` entering at one end or through ρ(X).
pub(super) fn syndrome_register<'a>(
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
pub(super) fn correction(b: &mut Builder, detected: &str, control: &str) -> String {
    let error = b.gate("error", detected, control);
    b.circuit.outputs.push(error.clone());
    b.negate("correction", &error)
}

/// The n-stage buffer, and the output `v` that adds the correction to the digit leaving it.
pub(super) fn corrected_buffer(b: &mut Builder, n: usize, input: &str, correction: &str) {
    b.comment("The word waits in the buffer, and is corrected as it leaves.");
    let buffer = b.net("buffer", Cell::Delay { d: input.into(), stages: n as u64 });
    b.register("buffer", vec![buffer.clone()]);
    b.output("v", b.adder(vec![buffer, correction.into()]));
}

/// Gives the error in the digit that is about to leave, for every pattern of weight up to t.
fn detector(b: &mut Builder, code: &Cyclic, t: usize, end: End, notation: &Notation) -> String {
    let (field, n, r) = (code.field(), code.n, code.r());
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

pub(super) fn meggitt(code: &Cyclic, t: usize, end: End, notation: &Notation) -> Result<Circuit> {
    let field = code.field();
    matcher::check_size(pattern_count(field, code.n - 1, 0..t).saturating_mul((field.order() - 1).into()), code.r())?;
    let mut b = Builder::over(
        field,
        &[
            "The word enters the syndrome register and the buffer. For n more shifts, the detector's",
            "output corrects the digit that leaves the buffer, and is taken out of the syndrome.",
            "The register ends at zero if the word was correctable.",
        ],
    );
    let (digit, correct) = (gated_input(&mut b), b.control("correct"));
    // In a perfect code every word is correctable, so nothing is ever left behind.
    let is_perfect =
        u128::from(field.order()).checked_pow(code.r() as u32) == Some(pattern_count(field, code.n, 0..=t));
    let clear = (!is_perfect).then(|| b.control("clear"));
    let mut register = syndrome_register(&mut b, code, end, &digit, notation);
    register.clear = clear.as_deref().map_or(Clear::Never, Clear::Before);
    register.inputs.push((end, if field.characteristic() == 2 { "error" } else { "correction" }.into()));
    register.build(&mut b);
    let detected = detector(&mut b, code, t, end, notation);
    let correction = correction(&mut b, &detected, &correct);
    corrected_buffer(&mut b, code.n, &digit, &correction);
    Ok(b.scheduled([
        phase("load", code.n).on(["gate"]).first(clear).reads(["r"]),
        phase("correct", code.n).on([correct]).writes(["v"]),
    ]))
}

/// The Hamming decoder is for a primitive binary g(X), at its period or shortened.
pub(super) fn check_hamming(code: &Cyclic, t: Option<usize>) -> Result<()> {
    let (g, period) = (&code.g, code.g.period());
    let full = 1_u128.checked_shl(code.r() as u32).map(|size| size - 1);
    let cause = match period {
        _ if !code.field().is_binary() => {
            format!("`hamming` is for binary codes, and this one is over {}", code.field())
        }
        _ if t.is_some_and(|t| t != 1) => "`hamming` corrects exactly one error".into(),
        Some(period) if Some(period) != full => {
            format!("g(X) = {g} is not primitive: its period is {period}, not 2^{}-1", code.r())
        }
        None => format!("g(X) = {g} is not primitive, or of too high a degree to tell"),
        Some(period) if period < code.n as u128 => {
            format!("the Hamming code of g(X) = {g} needs a length of {period} or less, not {}", code.n)
        }
        Some(_) => return Ok(()),
    };
    Err(Diagnostic::error(cause).help("use `meggitt`, which decodes any cyclic code"))
}

pub(super) fn hamming(code: &Cyclic, notation: &Notation) -> Circuit {
    let mut b = Builder::over(
        code.field(),
        &[
            "The word enters the syndrome register from the right. A single error reaches the end of",
            "the buffer just as the register holds X^(n-k-1), which one AND gate detects.",
            "Nothing is fed back, so the register is cleared after the word.",
        ],
    );
    let (digit, correct, clear) = (gated_input(&mut b), b.control("correct"), b.control("clear"));
    Division { clear: Clear::After(&clear), ..syndrome_register(&mut b, code, End::Right, &digit, notation) }
        .build(&mut b);
    let detected = detector(&mut b, code, 1, End::Right, notation);
    let correction = correction(&mut b, &detected, &correct);
    corrected_buffer(&mut b, code.n, &digit, &correction);
    b.scheduled([
        phase("load", code.n).on(["gate"]).reads(["r"]),
        phase("correct", code.n).on([correct]).last([clear]).writes(["v"]),
    ])
}
