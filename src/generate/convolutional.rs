//! The convolutional encoder.

use super::parts::{numbered, phase};
use crate::algebra::Field;
use crate::circuit::{Builder, Cell, Circuit};
use crate::code::Convolutional;

pub(super) fn encoder(code: &Convolutional) -> Circuit {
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
    b.scheduled([
        phase("message", code.k).first(clear).reads([m]).writes(&outputs),
        phase("tail", code.tail_length()).writes(&outputs),
    ])
}
