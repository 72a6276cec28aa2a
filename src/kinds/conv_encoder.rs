//! The convolutional encoder: output j in step t is the sum of g_j,i m(t-i) over the taps i.
//!
//! A code of rate k/n has a register for each input, and a recursive one adds its feedback to what enters. Puncturing
//! is in the schedule, which passes over the outputs that are dropped.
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

use super::parts::{mux, number, numbered, phase, stepwise};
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
    let inputs = code.inputs();
    let mut window: Vec<String> = code.slots().map(|slot| code.slot_name(slot)).collect();
    let stages = window[inputs..].to_vec();
    let message: Vec<String> = window[..inputs].iter().rev().map(|name| b.input(name)).collect();
    // A tail empties the register; without one, the next word's first shift must ignore it.
    let clear = (!code.tail).then(|| b.control("clear"));
    if let Some(clear) = &clear {
        b.comment("On a word's first shift, `clear` hides what the word before left behind.");
        let keep = b.net("keep", Cell::Not(clear.clone()));
        window[inputs..].iter_mut().for_each(|stage| *stage = b.gate(format!("kept_{stage}"), stage, &keep));
    }
    let ends = (code.tail && code.feedback.is_some()).then(|| b.control("tail"));
    let mut systematic = message[0].clone();
    if let Some(feedback) = code.feedback {
        b.comment(format!("Feedback {}.", code.tap_string(feedback, 0)));
        let fed_back = b.add("feedback", tapped(&window, feedback & !1));
        if let Some(ends) = &ends {
            b.comment("In the tail the feedback takes the place of the message, so zeros enter the register.");
            systematic = b.net("u", mux(ends, &fed_back, &systematic));
        }
        window[0] = b.add("w", vec![systematic.clone(), fed_back]);
    }
    b.comment(if inputs == 1 {
        "The register: m1 is the newest digit."
    } else {
        "The registers: mi_1 is the newest digit of input i."
    });
    let loads: Vec<&String> = window
        .iter()
        .zip(code.slots())
        .filter(|(_, slot)| slot.age < code.lengths[slot.input])
        .map(|(net, _)| net)
        .collect();
    b.shift_register("state", &stages, "", |i, _| Cell::dff(loads[i].clone()));
    let outputs = numbered("v", 1..=code.taps.len());
    for ((output, &taps), written) in outputs.iter().zip(&code.taps).zip(code.tap_strings()) {
        b.comment(format!("Taps {written}."));
        b.output(
            output,
            b.adder(if Some(taps) == code.feedback { vec![systematic.clone()] } else { tapped(&window, taps) }),
        );
    }
    let mut schedule = stepwise(code, |step| {
        let sent = outputs.iter().zip(code.sent_in(step)).filter(|(_, is_sent)| **is_sent).map(|(output, _)| output);
        if step < code.message_steps() { phase("message", 0).reads(&message) } else { phase("tail", 0).on(&ends) }
            .writes(sent)
    });
    schedule.iter_mut().take(1).for_each(|phase| phase.first.extend(clear.clone()));
    Ok(b.scheduled(schedule))
}

fn tapped(window: &[String], mask: u32) -> Vec<String> {
    window.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1).map(|(_, net)| net.clone()).collect()
}

fn outcome(run: &Observed<'_>) -> Option<Outcome> {
    let code = run.plan.convolutional()?;
    let order = run.notation.order;
    let steps = code.by_step(run.output).iter().map(|digits| code.written(digits, order)).collect();
    Some(run.outcome(format!("{}, or step by step {}", run.gives(), order.other().arrange(steps).join(" "))))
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
