//! The one-step majority-logic decoder: a Meggitt decoder whose detector is a vote among J orthogonal check sums.
//!
//! Each sum covers the digit that is leaving, and no other digit is in two of them. So with at most J/2 errors, more
//! than half of the sums are 1 exactly when that digit is wrong.
//!
//! See Lin and Costello, *Error Control Coding*, on one-step majority-logic decoding (type I).

use super::parts::{
    Clear, End, advice, corrected_buffer, correction, gated_input, matcher, numbered, phase, syndrome_register,
};
use super::{Building, Definition, ExerciseSize, Gates, Plan};
use crate::algebra::Notation;
use crate::circuit::{Builder, Circuit, Group};
use crate::code::{Code, Cyclic, Linear, OrthogonalChecks};
use crate::diagnostic::{Diagnostic, Notes, Result, count};

pub(super) const KIND: Definition = Definition {
    corrects: Some(corrects),
    remarks,
    exercise: ExerciseSize { named: Some("bch-15-7"), ..ExerciseSize::USUAL },
    ..Definition::decoder("majority-logic", "Majority-logic decoder", Gates::Cyclic(gates), |shift| {
        shift.remainder(End::Left)
    })
};

fn corrects(code: &Code, asked: Option<usize>, notes: &mut Notes) -> Result<usize> {
    let Code::Cyclic(cyclic) = code else { return Ok(0) };
    if !code.field().is_binary() {
        return Err(Diagnostic::error("`majority-logic` is for binary codes").help(advice::for_code(code)));
    }
    let checks = OrthogonalChecks::of(cyclic).map_err(|error| error.help(advice::for_code(code)))?;
    if let Some(t) = asked.filter(|&t| t <= checks.t()) {
        return Ok(t);
    }
    let wanted = (cyclic as &dyn Linear).correctable(asked, &mut Notes::new())?;
    if checks.t() >= wanted.max(1) {
        return Ok(checks.t());
    }
    let found = if checks.is_largest {
        "the code has too few orthogonal checks"
    } else {
        "too few orthogonal checks are found"
    };
    let needed = wanted.max(1);
    let shortfall =
        format!("{found}: {}, where it takes {} to correct {}", checks.sums.len(), 2 * needed, count(needed, "error"));
    let fix = advice::for_errors(cyclic, wanted);
    if asked.is_some() || checks.t() == 0 {
        return Err(Diagnostic::error(shortfall).help(fix));
    }
    notes.push(Diagnostic::warning(format!("{shortfall}; this decoder corrects {}", checks.t())).help(fix));
    Ok(checks.t())
}

/// `A1 = s3 = e3+e11+e12+e14`, for each check sum.
fn remarks(plan: &Plan, _: &Notation) -> Vec<String> {
    let Some((code, Ok(checks))) = plan.cyclic().map(|code| (code, OrthogonalChecks::of(code))) else {
        return Vec::new();
    };
    let line = |(sum, number): (&Vec<usize>, usize)| {
        let digits = sum.iter().filter_map(|position| position.checked_sub(checks.length - code.n));
        format!("A{number} = {} = {}", stages_of(sum, code).join("+"), numbered("e", digits).join("+"))
    };
    let heading = format!("{} orthogonal on e{}:", count(checks.sums.len(), "check sum"), code.n - 1);
    [heading].into_iter().chain(checks.sums.iter().zip(1..).map(line)).collect()
}

/// Stage i of the syndrome checks position i and none of the other first n−k, so those positions tell a sum's stages.
fn stages_of(sum: &[usize], code: &Cyclic) -> Vec<String> {
    numbered("s", sum.iter().copied().filter(|&position| position < code.r()))
}

fn gates(code: &Cyclic, &mut Building { t, notation, .. }: &mut Building<'_>) -> Result<Circuit> {
    let checks = OrthogonalChecks::of(code)?;
    let mut b = Builder::over(
        code.field(),
        &[
            "The word enters the syndrome register and the buffer. For n more shifts, the check sums A",
            "vote on the digit that leaves the buffer, and each correction is taken out of the syndrome.",
        ],
    );
    let digit = gated_input(&mut b);
    let correct = b.control("correct");
    let clear = b.control("clear");
    let mut register = syndrome_register(&mut b, code, End::Left, &digit, notation);
    register.clear = Clear::Before(&clear);
    // The digit that leaves is at X^(n-1) now, and at X^n = 1 once the register has shifted.
    register.inputs.push((End::Left, "error".into()));
    register.build(&mut b);
    b.comment("The check sums, which are orthogonal on the digit that is leaving.");
    let votes = numbered("A", 1..=checks.sums.len());
    for (vote, sum) in votes.iter().zip(&checks.sums) {
        b.output(vote, b.adder(stages_of(sum, code)));
    }
    let most_against = if t == checks.t() { t } else { votes.len() - t };
    b.comment(format!("The majority gate: 1 if more than {most_against} of the sums are."));
    let mut majority = matcher::heavier_than(&mut b, &votes, most_against);
    // A figure calls the whole vote after its last gate.
    if let Some(last) = b.circuit.nets.last_mut().filter(|net| net.name == majority && !votes.contains(&majority)) {
        majority = "majority".into();
        last.name.clone_from(&majority);
    }
    b.circuit.buses.push(Group { name: "A".into(), members: votes });
    let correction = correction(&mut b, &majority, &correct);
    corrected_buffer(&mut b, code.n, &digit, &correction);
    Ok(b.scheduled([
        phase("load", code.n).on(["gate"]).first([clear]).reads(["r"]),
        phase("correct", code.n).on([correct]).writes(["v"]),
    ]))
}
