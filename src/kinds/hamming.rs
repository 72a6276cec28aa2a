//! The Hamming decoder: a Meggitt decoder for one error, whose detector is one AND gate and feeds nothing back.
//!
//! See Lin and Costello, *Error Control Coding*, on cyclic Hamming codes.

use super::parts::{
    Clear, Division, End, advice, corrected_buffer, correction, error_detector, gated_input, phase, syndrome_register,
};
use super::{Building, Definition, Gates, Shift, Success};
use crate::circuit::{Builder, Circuit};
use crate::code::{Code, Cyclic, Linear};
use crate::diagnostic::{Diagnostic, Notes, Result};

pub(super) const KIND: Definition = Definition {
    corrects: Some(corrects),
    outcome: |run| run.decoding(Success::DigitChanged),
    page_result: Some("hamming"),
    ..Definition::decoder("hamming", "Hamming decoder", Gates::Cyclic(gates), meaning)
};

/// The Hamming decoder is for a primitive binary g(X), at its period or shortened.
fn corrects(code: &Code, t: Option<usize>, _: &mut Notes) -> Result<usize> {
    let Code::Cyclic(code) = code else { return Ok(0) };
    let g = &code.g;
    let period = code.g.period();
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
        Some(_) => return Ok(1),
    };
    Err(Diagnostic::error(cause)
        .help(advice::for_errors(code, t.unwrap_or_else(|| (code as &dyn Linear).distance().t()))))
}

fn gates(code: &Cyclic, &mut Building { notation, .. }: &mut Building<'_>) -> Result<Circuit> {
    let mut b = Builder::over(
        code.field(),
        &[
            "The word enters the syndrome register from the right. A single error reaches the end of",
            "the buffer just as the register holds X^(n-k-1), which one AND gate detects.",
            "Nothing is fed back, so the register is cleared after the word.",
        ],
    );
    let digit = gated_input(&mut b);
    let correct = b.control("correct");
    let clear = b.control("clear");
    Division { clear: Clear::After(&clear), ..syndrome_register(&mut b, code, End::Right, &digit, notation) }
        .build(&mut b);
    let detected = error_detector(&mut b, code, 1, End::Right, notation);
    let correction = correction(&mut b, &detected, &correct);
    corrected_buffer(&mut b, code.n, &digit, &correction);
    Ok(b.scheduled([
        phase("load", code.n).on(["gate"]).reads(["r"]),
        phase("correct", code.n).on([correct]).last([clear]).writes(["v"]),
    ]))
}

fn meaning(shift: &mut Shift<'_>) -> Option<String> {
    if shift.step.shift >= 2 * shift.plan.cyclic()?.n as u64 {
        return Some(shift.error_found().unwrap_or_default() + "cleared for the next word");
    }
    shift.remainder_of(End::Right, |_| "r(X)".into())
}
