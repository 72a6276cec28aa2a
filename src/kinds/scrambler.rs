//! The self-synchronising scrambler, y(t) = x(t) + Σ g_i y(t−i) for i ≥ 1, and its inverse.
//!
//! Both keep the last digits on the line in a register, so after that many the descrambler is in step, whatever it held.
//! For g(X) = 1 + X^2 + X^3:
//!
//! ```text
//!       +-------------------(+)<------+
//!       v                    ^        |
//! x -->(+)--+-->[s1]-->[s2]--+-->[s3]-+
//!           +--> y
//! ```

use super::parts::{numbered, phase};
use super::{Definition, Gates, Plan, Shift, Takes};
use crate::algebra::Poly;
use crate::circuit::{Builder, Cell, Circuit};

pub(super) const SCRAMBLER: Definition = Definition {
    takes: Takes::Stream,
    gives: "output",
    needs_constant_term: true,
    ..Definition::encoder("scrambler", "Scrambler", Gates::Filter(|g, digits| gates(g, digits, true)), |shift| {
        meaning(shift, true)
    })
};

pub(super) const DESCRAMBLER: Definition = Definition {
    name: "descrambler",
    title: "Descrambler",
    gates: Gates::Filter(|g, digits| gates(g, digits, false)),
    meaning: |shift| meaning(shift, false),
    ..SCRAMBLER
};

/// The names of the input and the output. The line is always y.
fn ports(scrambles: bool) -> [&'static str; 2] {
    if scrambles { ["x", "y"] } else { ["y", "x"] }
}

fn gates(g: &Poly, digits: usize, scrambles: bool) -> Circuit {
    let field = g.field();
    let mut b = Builder::over(
        field,
        &["The register holds the last digits of the line y, and its taps are added to the input."],
    );
    let [input, output] = ports(scrambles);
    let stages = numbered("s", 1..=g.degree());
    b.input(input);
    let clear = b.control("clear");
    b.comment("On a word's first shift, `clear` hides what the word before left behind.");
    let keep = b.net("keep", Cell::Not(clear.clone()));
    let factors = g.coefficients()[1..].iter().map(|&c| if scrambles { c } else { field.neg(c) });
    let taps = b.weighted("g", stages.iter().zip(factors));
    let taps = b.add("taps", taps);
    let kept = b.gate("kept", &taps, &keep);
    b.output(output, b.adder(vec![input.into(), kept]));
    b.comment("The register: s1 is the newest digit.");
    b.shift_register("s", &stages, "y", |i, d| Cell::Dff {
        d,
        init: 0,
        enable: None,
        clear: (i > 0).then(|| clear.clone()),
    });
    b.scheduled([phase("run", digits).first([&clear]).reads([input]).writes([output])])
}

fn meaning(shift: &mut Shift<'_>, scrambles: bool) -> Option<String> {
    let Plan::Filter { g, .. } = shift.plan else { return None };
    let [input, output] = ports(scrambles);
    let now = shift.step.shift as usize;
    let sign = if scrambles || g.field().characteristic() == 2 { '+' } else { '-' };
    let term = |(i, &c): (usize, &u32)| match c {
        0 => String::new(),
        1 => format!("{sign}y({})", now - i),
        _ => format!("{sign}{}·y({})", shift.notation.symbol(c), now - i),
    };
    let earlier: String = g.coefficients().iter().enumerate().take(now).skip(1).map(term).collect();
    Some(if shift.phase() == "run" {
        format!("{output}({now}) = {input}({now}){earlier}")
    } else {
        "the word is done".into()
    })
}
