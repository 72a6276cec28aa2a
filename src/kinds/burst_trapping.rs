//! The burst-trapping decoder, for Fire codes and any other cyclic code.
//!
//! A burst of length l is trapped in the last l stages of the syndrome register once all the others hold 0.
//!
//! See Lin and Costello, *Error Control Coding*, on decoding single-burst-error-correcting cyclic codes.

use super::parts::{End, advice, matcher, trapping};
use super::{Building, Definition, ExerciseSize, Gates, Plan};
use crate::circuit::{Builder, Circuit, Logic};
use crate::code::{Code, Cyclic, Linear};
use crate::diagnostic::{Diagnostic, Notes, Result, count};

pub(super) const KIND: Definition = Definition {
    corrects: Some(burst_length),
    corrects_bursts: true,
    remarks: |plan, _| match plan {
        Plan::Coder { t, .. } => vec![format!("It corrects a burst of up to {}.", count(*t, "digit"))],
        _ => Vec::new(),
    },
    exercise: ExerciseSize { check_digits: Some(6), ..ExerciseSize::USUAL },
    ..Definition::decoder("burst-trapping", "Burst-trapping decoder", Gates::Cyclic(gates), |shift| {
        shift.remainder(End::Right)
    })
};

fn burst_length(code: &Code, asked: Option<usize>, _: &mut Notes) -> Result<usize> {
    let Code::Cyclic(cyclic) = code else { return Ok(0) };
    let longest = cyclic.correctable_burst(asked.unwrap_or(usize::MAX))?;
    match asked {
        Some(0) => Err(Diagnostic::error("a burst has at least one digit").help("give --burst 1 or more")),
        _ if longest == 0 => Err(Diagnostic::error("this code corrects no burst: two single errors have one syndrome")
            .help(advice::for_code(code))),
        Some(length) if length > longest => Err(Diagnostic::error(format!(
            "the code cannot correct every burst of length {length}: two have one syndrome"
        ))
        .help(format!("use --burst {longest} or less"))),
        _ => Ok(longest),
    }
}

fn gates(code: &Cyclic, building: &mut Building<'_>) -> Result<Circuit> {
    let b = Builder::over(
        code.field(),
        &[
            "Once the syndrome's first stages are all 0, the rest hold the burst, which corrects the digits",
            "that leave the buffer. In `trap` the word goes round the buffer once, which catches the",
            "bursts that wrap around its ends; in `correct` it goes out.",
        ],
    );
    let tested = code.r() - building.t;
    Ok(trapping(b, code, building.notation, |b, stages| {
        b.comment(format!("The test for zeros in the first {}.", count(tested, "stage")));
        let zeros = stages[..tested].iter().map(|stage| matcher::holds(b, stage, 0)).collect();
        b.join("trapped", Logic::And, zeros)
    }))
}
