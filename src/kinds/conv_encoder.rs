//! The convolutional encoder: output j in step t is the sum of g_j,i m(t-i) over the taps i.
//!
//! For the taps 111 and 101:
//!
//! ```text
//!     +--------->(+)------->(+)--> v1
//!     |           ^          ^
//! m --+-->[m1]----+-->[m2]---+
//!     |                      v
//!     +-------------------->(+)--> v2
//! ```

use super::parts::{number, numbered, phase};
use super::{Building, Definition, Gates, Observed, Outcome, Shift};
use crate::algebra::{Field, Symbol};
use crate::circuit::{Builder, Cell, Circuit};
use crate::code::Convolutional;
use crate::diagnostic::Result;

pub(super) const KIND: Definition = Definition {
    outcome,
    ..Definition::encoder("conv-encoder", "Convolutional encoder", Gates::Convolutional(gates), meaning)
};

fn gates(code: &Convolutional, _: &mut Building<'_>) -> Result<Circuit> {
    let mut b = Builder::over(
        &Field::BINARY,
        &[
            "Each tap string has an adder on the input and the register. In every shift the",
            "switch sends their outputs in turn, which is the order that `writes` lists.",
        ],
    );
    let m = b.input("m");
    // A zero tail empties the register; without one, the next word's first shift must ignore it.
    let clear = (!code.tail).then(|| b.control("clear"));
    let stages = numbered("m", 1..=code.memory);
    let mut window = vec![m.clone()];
    match &clear {
        None => window.extend(stages.clone()),
        Some(clear) => {
            b.comment("On a word's first shift, `clear` hides what the word before left behind.");
            let keep = b.net("keep", Cell::Not(clear.clone()));
            window.extend(stages.iter().map(|stage| b.gate(format!("kept_{stage}"), stage, &keep)));
        }
    }
    b.comment("The register: m1 is the newest digit.");
    b.shift_register("state", &stages, &m, |i, _| Cell::dff(window[i].clone()));
    let outputs = numbered("v", 1..=code.taps.len());
    for ((output, taps), written) in outputs.iter().zip(&code.taps).zip(code.tap_strings()) {
        b.comment(format!("Taps {written}."));
        b.output(
            output,
            b.adder((0..=code.memory).filter(|i| taps >> i & 1 == 1).map(|i| window[i].clone()).collect()),
        );
    }
    Ok(b.scheduled([
        phase("message", code.k).first(clear).reads([m]).writes(&outputs),
        phase("tail", code.tail_length()).writes(&outputs),
    ]))
}

fn outcome(run: &Observed<'_>) -> Option<Outcome> {
    let steps = run.output.chunks(run.plan.convolutional()?.taps.len()).map(|digits| run.notation.word(digits));
    let steps = run.notation.order.other().arrange(steps.collect());
    Some(run.outcome(format!("{}, or step by step {}", run.gives(), steps.join(" "))))
}

fn meaning(shift: &mut Shift<'_>) -> Option<String> {
    let code = shift.plan.convolutional()?;
    let name = |stages: Vec<Symbol>| code.state_name(number::value(&stages) as usize);
    let from = match shift.step.shift {
        1 => code.state_name(0),
        _ => shift.or_blank("before", || name(shift.settled.during(shift.register))),
    };
    let to = shift.or_blank("after", || name(shift.settled.after(shift.register)));
    Some(format!("state {from} to state {to}"))
}
