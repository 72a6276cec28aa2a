//! The register that divides by g(X), at the heart of most circuits here.

use super::builder::numbered;
use crate::algebra::{Poly, Symbol};
use crate::circuit::{Builder, Cell, Logic};
use crate::code::{Cyclic, Linear};

/// The end of the register at which a digit is added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    /// Into stage 0, as itself.
    Left,
    /// Into the feedback, as X^r times itself.
    Right,
}

impl End {
    /// ρ(X), by which a decoder multiplies the word as it enters.
    ///
    /// It is 1 or X^r for a cyclic code. The factor X^-n makes a shortened word's first digit look
    /// like the parent code's, so that no extra shifts are needed.
    pub(crate) fn premultiplier(self, code: &Cyclic) -> Poly {
        code.g.x_power(if self == Self::Right { code.r() as i64 } else { 0 } - code.n as i64)
    }
}

#[derive(Clone, Copy)]
pub(in crate::kinds) enum Clear<'a> {
    Never,
    /// On a word's first shift, the control hides what the last word left, while the first digit still enters.
    Before(&'a str),
    /// The control returns the register to its initial value.
    After(&'a str),
}

/// Each shift turns s(X) into (X s(X) + inputs) mod g(X).
///
/// For g(X) = 1 + X + X^3:
///
/// ```text
///          +------------+-----------------[gate]<--+
///          v            v                          |
/// left -->(+)-->[s0]-->(+)-->[s1]-->[s2]--------->(+)<-- right
/// ```
///
/// The taps subtract, which matters outside characteristic 2.
pub(in crate::kinds) struct Division<'a> {
    pub g: &'a Poly,
    pub name: &'a str,
    pub inputs: Vec<(End, String)>,
    /// An input that enters times ρ(X), through a connection for each of its terms.
    pub premultiplied: Option<(String, Poly)>,
    /// The control that lets the feedback through.
    pub gate: Option<&'a str>,
    pub clear: Clear<'a>,
    pub init: Vec<Symbol>,
}

impl<'a> Division<'a> {
    pub fn new(g: &'a Poly, name: &'a str, inputs: impl IntoIterator<Item = (End, String)>) -> Self {
        let inputs = inputs.into_iter().collect();
        Self { g, name, inputs, premultiplied: None, gate: None, clear: Clear::Never, init: vec![0; g.degree()] }
    }

    pub fn stages(&self) -> Vec<String> {
        numbered(self.name, 0..self.g.degree())
    }

    pub fn last_stage(&self) -> String {
        format!("{}{}", self.name, self.g.degree() - 1)
    }

    fn at(&self, end: End) -> Vec<String> {
        self.inputs.iter().filter(|input| input.0 == end).map(|input| input.1.clone()).collect()
    }

    /// Gives the net of the feedback, which carries the quotient.
    pub fn build(&self, b: &mut Builder) -> String {
        let field = self.g.field();
        let stages = self.stages();
        let feedback = self.feedback(b);
        b.comment(format!("The register: {}i holds the X^i term.", self.name));
        for (i, stage) in stages.iter().enumerate() {
            let rho =
                self.premultiplied.as_ref().map(|(input, rho)| (input, rho.coefficient(i))).filter(|&(_, by)| by != 0);
            let tap = field.neg(self.g.coefficient(i));
            let is_fed = rho.is_some()
                || tap != 0 && !self.at(End::Right).is_empty()
                || i == 0 && !self.at(End::Left).is_empty();
            let mut terms = match (i, self.clear) {
                (0, _) => self.at(End::Left),
                (_, Clear::Before(_)) if is_fed => vec![b.gate(format!("kept{}", i - 1), &stages[i - 1], "keep")],
                _ => vec![stages[i - 1].clone()],
            };
            terms.extend(b.scale(format!("g{i}"), &feedback, tap));
            terms.extend(rho.and_then(|(input, by)| b.scale(format!("rho{i}"), input, by)));
            if terms.is_empty() && !field.is_binary() {
                // A plain constant would be a bit, and the stage must hold a symbol like the others.
                terms.push(b.net("zero", Cell::Scale { of: feedback.clone(), by: 0 }));
            }
            let mut d = b.add(format!("tap{i}"), terms);
            let clear = match self.clear {
                Clear::After(control) if self.init[i] != 0 => {
                    d = b.net(format!("set{i}"), Cell::Logic(Logic::Or, vec![d, control.into()]));
                    None
                }
                Clear::After(control) => Some(control.into()),
                Clear::Before(control) if !is_fed => Some(control.into()),
                _ => None,
            };
            b.net(stage, Cell::Dff { d, init: self.init[i], enable: None, clear });
        }
        b.register(self.name, stages);
        feedback
    }

    fn feedback(&self, b: &mut Builder) -> String {
        let mut terms = self.at(End::Right);
        let mut last = self.last_stage();
        let normaliser = self.g.field().inverse(self.g.leading());
        // The last net of the chain takes the name `feedback`.
        let name = |own: &'static str, is_last: bool| if is_last && self.gate.is_none() { "feedback" } else { own };
        if let Clear::Before(control) = self.clear {
            b.comment("On a word's first shift, `clear` hides what the word before left behind.");
            b.net("keep", Cell::Not(control.into()));
            last = b.gate(name("kept", terms.is_empty() && normaliser == 1), &last, "keep");
        }
        terms.push(last);
        let sum = b.add(name("sum", normaliser == 1), terms);
        let quotient = b.scale(name("quotient", true), &sum, normaliser).unwrap_or(sum);
        self.gate.map_or(quotient.clone(), |gate| b.gate("feedback", &quotient, gate))
    }
}
