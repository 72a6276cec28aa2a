//! The encoder of a code given by a matrix: v = uG, with an adder for each column of G.

use super::parts::{column_adders, mux, numbered, phase};
use super::{Building, Definition, ExerciseSize, Gates, Shift};
use crate::circuit::{Builder, Cell, Circuit};
use crate::code::{Block, Linear};
use crate::diagnostic::Result;

pub(super) const KIND: Definition = Definition {
    is_systematic: true,
    exercise: ExerciseSize::MATRIX,
    ..Definition::encoder("block-encoder", "Block encoder", Gates::Block(gates), meaning)
};

fn gates(code: &Block, _: &mut Building<'_>) -> Result<Circuit> {
    let leads = code.message_leads();
    let mut b = Builder::over(
        code.field(),
        if leads {
            &[
                "The message fills its register and goes to the output. As its last digit arrives,",
                "the adders load the check register, which the switch then sends out.",
            ]
        } else {
            &[
                "The codeword does not begin with the message, so it waits for the whole message.",
                "As the last digit arrives, the adders load the codeword register, which is then sent out.",
            ]
        },
    );
    let u = b.input("u");
    let gate = b.control("gate");
    let latch = b.control("latch");
    let message = numbered("m", 0..code.k());
    let held = numbered("c", 0..if leads { code.r() } else { code.n() });
    b.comment("The message register.");
    b.shift_register("m", &message, &u, |_, d| Cell::Dff { d, init: 0, enable: Some(gate.clone()), clear: None });
    b.comment("An adder for each column of G, on the message with its last digit still at the input.");
    let sums = column_adders(&mut b, "sum", &code.g, held.len(), &u, &message);
    for (j, (stage, sum)) in held.iter().zip(sums).enumerate() {
        let next = format!("next{j}");
        let d = if j == 0 { b.gate(next, &sum, &latch) } else { b.net(next, mux(&latch, &sum, &held[j - 1])) };
        b.net(stage, Cell::dff(d));
    }
    let last = &held[held.len() - 1];
    b.output("v", if leads { mux(&gate, &u, last) } else { Cell::Buf(last.clone()) });
    let sending = phase(if leads { "parity" } else { "send" }, held.len()).writes(["v"]);
    b.register("c", held);
    Ok(b.scheduled([
        phase("message", code.k()).on([gate]).last([latch]).reads([u]).writes(leads.then_some("v")),
        sending,
    ]))
}

fn meaning(shift: &mut Shift<'_>) -> Option<String> {
    let k = shift.plan.code()?.size().1;
    Some(match shift.phase() {
        "idle" => "the word is done".into(),
        "message" if shift.step.digits_in == k => "the whole message; the adders have formed uG".into(),
        "message" => format!("{} of the message's {k} digits", shift.step.digits_in),
        _ => "the whole message, while the second register goes out".into(),
    })
}
