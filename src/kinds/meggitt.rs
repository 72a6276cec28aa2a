//! The Meggitt decoder, which corrects one digit a shift, as it leaves the buffer.
//!
//! The syndrome of a shifted word is X s(X) mod g(X), so a detector for errors in the last position serves them all.
//!
//! ```text
//! r --+-->[ n-stage buffer ]------------------->(+)--> v
//!     |                                          ^
//!     +-->[ syndrome register ]-->[ detector ]---+
//!                  ^                             |
//!                  +-----------------------------+
//! ```
//!
//! See Lin and Costello, *Error Control Coding*, on the decoding of cyclic codes.

use super::parts::{
    Clear, End, advice, corrected_buffer, correction, error_detector, gated_input, matcher, phase, syndrome_register,
};
use super::{Building, Definition, Gates};
use crate::circuit::{Builder, Circuit};
use crate::code::{Cyclic, Linear, pattern_count};
use crate::diagnostic::Result;

pub(super) const LEFT: Definition = Definition::decoder(
    "meggitt",
    "Meggitt decoder",
    Gates::Cyclic(|code, building| gates(code, End::Left, building)),
    |shift| shift.remainder(End::Left),
);

pub(super) const RIGHT: Definition = Definition::decoder(
    "meggitt-right",
    "Meggitt decoder fed from the right",
    Gates::Cyclic(|code, building| gates(code, End::Right, building)),
    |shift| shift.remainder(End::Right),
);

fn gates(code: &Cyclic, end: End, &mut Building { t, notation, .. }: &mut Building<'_>) -> Result<Circuit> {
    let field = code.field();
    matcher::check_meggitt_size(code, t).map_err(|error| error.help(advice::for_errors(code, t)))?;
    let mut b = Builder::over(
        field,
        &[
            "The word enters the syndrome register and the buffer. For n more shifts, the detector's",
            "output corrects the digit that leaves the buffer, and is taken out of the syndrome.",
            "The register ends at zero if the word was correctable.",
        ],
    );
    let digit = gated_input(&mut b);
    let correct = b.control("correct");
    // In a perfect code every word is correctable, so nothing is ever left behind.
    let is_perfect =
        u128::from(field.order()).checked_pow(code.r() as u32) == Some(pattern_count(field, code.n, 0..=t));
    let clear = (!is_perfect).then(|| b.control("clear"));
    let mut register = syndrome_register(&mut b, code, end, &digit, notation);
    register.clear = clear.as_deref().map_or(Clear::Never, Clear::Before);
    register.inputs.push((end, if field.characteristic() == 2 { "error" } else { "correction" }.into()));
    register.build(&mut b);
    let detected = error_detector(&mut b, code, t, end, notation);
    let correction = correction(&mut b, &detected, &correct);
    corrected_buffer(&mut b, code.n, &digit, &correction);
    Ok(b.scheduled([
        phase("load", code.n).on(["gate"]).first(clear).reads(["r"]),
        phase("correct", code.n).on([correct]).writes(["v"]),
    ]))
}
