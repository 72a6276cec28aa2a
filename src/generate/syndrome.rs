//! The circuits that divide a received word and correct nothing.

use super::division::{Clear, Division, End};
use super::parts::phase;
use crate::circuit::{Builder, Cell, Circuit, Logic};
use crate::code::{Cyclic, Linear};

/// Declares the word's input `r` and its gate, and gives the digit that passes.
pub(super) fn gated_input(b: &mut Builder) -> String {
    let (r, gate) = (b.input("r"), b.control("gate"));
    b.comment("The input gate.");
    b.gate("in", &r, &gate)
}

pub(super) fn register(code: &Cyclic, end: End) -> Circuit {
    let holds = match end {
        End::Left => "The word enters at the left end. After n shifts the register holds r(X) mod g(X).",
        End::Right => "The word enters at the right end. After n shifts the register holds X^(n-k) r(X) mod g(X).",
    };
    let mut b = Builder::over(code.field(), &[holds, "Each further shift, with the gate off, multiplies it by X."]);
    let (digit, clear) = (gated_input(&mut b), b.control("clear"));
    Division { clear: Clear::Before(&clear), ..Division::new(&code.g, "s", [(end, digit)]) }.build(&mut b);
    b.scheduled([phase("load", code.n).on(["gate"]).first([clear]).reads(["r"])])
}

pub(super) fn divider(code: &Cyclic) -> Circuit {
    let mut b = Builder::over(
        code.field(),
        &[
            "Once the register is full, its last stage gives the quotient, highest power first.",
            "The remainder stays in the register.",
        ],
    );
    let (digit, clear) = (gated_input(&mut b), b.control("clear"));
    let feedback =
        Division { clear: Clear::Before(&clear), ..Division::new(&code.g, "s", [(End::Left, digit)]) }.build(&mut b);
    b.output("q", Cell::Buf(feedback));
    b.scheduled([
        phase("fill", code.r()).on(["gate"]).first([clear]).reads(["r"]),
        phase("divide", code.k()).on(["gate"]).reads(["r"]).writes(["q"]),
    ])
}

pub(super) fn detector(code: &Cyclic) -> Circuit {
    let mut b = Builder::over(
        code.field(),
        &[
            "The word is divided by g(X). With the gate off, the syndrome is then shifted out,",
            "and any digit of it that is not 0 sets the flag.",
        ],
    );
    let (digit, send, clear) = (gated_input(&mut b), b.control("send"), b.control("clear"));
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
    b.scheduled([
        phase("load", code.n).on(["gate"]).first([clear]).reads(["r"]),
        phase("send", code.r()).on([send]).writes(["syndrome"]),
    ])
}
