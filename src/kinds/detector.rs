//! The error detector: a [`Division`] whose syndrome then shifts out, and a flag that is set unless s(X) = 0.

use super::parts::{Division, End, gated_input, phase};
use super::{Building, Definition, Gates, Observed, Outcome, Shift};
use crate::circuit::{Builder, Cell, Circuit, Logic};
use crate::code::{Cyclic, Linear};
use crate::diagnostic::Result;

pub(super) const KIND: Definition =
    Definition { outcome, ..Definition::detector("detector", "Error detector", Gates::Cyclic(gates), meaning) };

fn gates(code: &Cyclic, _: &mut Building<'_>) -> Result<Circuit> {
    let mut b = Builder::over(
        code.field(),
        &[
            "The word is divided by g(X). With the gate off, the syndrome is then shifted out,",
            "and any digit of it that is not 0 sets the flag.",
        ],
    );
    let digit = gated_input(&mut b);
    let send = b.control("send");
    let clear = b.control("clear");
    let register = Division { gate: Some("gate"), ..Division::new(&code.g, "s", [(End::Left, digit)]) };
    register.build(&mut b);
    b.comment("The syndrome leaves the last stage.");
    let mut is_set = b.gate("syndrome", &register.last_stage(), &send);
    b.circuit.outputs.push(is_set.clone());
    if !code.field().is_binary() {
        let is_zero = b.net("is_zero", Cell::IsZero(is_set));
        is_set = b.net("not_zero", Cell::Not(is_zero));
    }
    b.comment("The flag stays set until the next word clears it.");
    let seen = b.net("seen", Cell::Logic(Logic::Or, vec!["flag".into(), is_set]));
    let flag = b.net("flag", Cell::Dff { d: seen, init: 0, enable: None, clear: Some(clear.clone()) });
    b.register("flag", vec![flag]);
    Ok(b.scheduled([
        phase("load", code.n).on(["gate"]).first([clear]).reads(["r"]),
        phase("send", code.r()).on([send]).writes(["syndrome"]),
    ]))
}

fn outcome(run: &Observed<'_>) -> Option<Outcome> {
    let flag = run.ended[1][0];
    let verdict = if flag == 0 { "a codeword" } else { "not a codeword" };
    Some(run.outcome(format!("{} and error flag {flag}: it is {verdict}", run.gives())).with("flag", flag))
}

fn meaning(shift: &mut Shift<'_>) -> Option<String> {
    let code = shift.plan.cyclic()?;
    match shift.phase() {
        "idle" => Some("the word is done".into()),
        "send" => Some(format!("the syndrome digit s{} has gone out", (code.n + code.r()) as u64 - shift.step.shift)),
        _ => shift.remainder(End::Left),
    }
}
