//! What the first register means after each shift, in the textbook's algebra.

use crate::algebra::{Order, Poly, Symbol};
use crate::code::{Code, Convolutional, Cyclic, Linear};
use crate::diagnostic::count;
use crate::generate::{End, Kind, Plan};
use crate::sim::{Frame, Settled, Step};
use crate::subject::Subject;

/// A longer polynomial keeps this many terms at each end.
const TERMS_AT_EACH_END: usize = 4;

/// Explains the shifts of one frame, in order.
pub(crate) struct Explainer<'a> {
    subject: &'a Subject,
    word: &'a [Symbol],
    /// The errors found so far, as terms.
    errors: Vec<String>,
    leaves_blanks: bool,
}

fn x_to(power: u64) -> Option<String> {
    (power > 0).then(|| if power == 1 { "X".into() } else { format!("X^{power}") })
}

/// Highest power first, as the digits arrived, and bracketed if it is a sum.
fn factor(poly: &Poly) -> String {
    let terms = match poly.weight() {
        0 => return "0".into(),
        1 => return poly.to_string(),
        weight if weight <= 3 * TERMS_AT_EACH_END => poly.terms().rev().collect(),
        _ => {
            let low = Order::HighFirst.arrange(poly.terms().take(TERMS_AT_EACH_END).collect());
            poly.terms().rev().take(TERMS_AT_EACH_END).chain(["…".into()]).chain(low).collect::<Vec<_>>()
        }
    };
    format!("({})", terms.join("+"))
}

fn product(factors: impl IntoIterator<Item = Option<String>>) -> String {
    factors.into_iter().flatten().collect::<Vec<_>>().join("·")
}

impl<'a> Explainer<'a> {
    pub fn new(subject: &'a Subject, frame: &'a Frame) -> Self {
        Self { subject, word: frame.word(), errors: Vec::new(), leaves_blanks: false }
    }

    /// For the page, where the word can change: each value is left as its name between two NULs.
    pub fn leaving_blanks(self) -> Self {
        Self { leaves_blanks: true, ..self }
    }

    fn or_blank(&self, name: &str, value: impl FnOnce() -> String) -> String {
        if self.leaves_blanks { format!("\0{name}\0") } else { value() }
    }

    pub fn explain(&mut self, step: &Step<'_>, settled: Settled<'_>) -> String {
        let notation = &self.subject.notation;
        let Some(register) = self.subject.netlist.registers.first() else { return String::new() };
        let held = self.or_blank("held", || notation.poly(&Poly::new(&notation.field, settled.after(register))));
        let congruent = |expression: String| format!("{expression} mod g(X) = {held}");
        let (shift, phase) = (step.shift, step.phase_name());
        let so_far =
            || self.or_blank("word", || factor(&Poly::from_word(&notation.field, &self.word[..step.digits_in])));
        match self.subject.plan.as_ref().filter(|_| step.phase.is_some()) {
            Some(Plan::Lfsr { galois: true, seed, .. }) => {
                let seed = self.or_blank("word", || factor(&Poly::new(&notation.field, seed.clone())));
                congruent(product([x_to(shift), Some(seed)]))
            }
            Some(Plan::Lfsr { g, .. }) => {
                format!("the outputs of shifts {} to {}", shift + 1, shift + g.degree() as u64)
            }
            Some(Plan::Crc { crc, .. }) if phase == "message" => {
                let data = product([x_to(crc.g.degree() as u64), Some(so_far())]);
                congruent(if crc.init.is_zero() {
                    data
                } else {
                    format!("({}+{data})", product([x_to(shift), Some("init".into())]))
                })
            }
            Some(Plan::Crc { .. }) if phase == "result" => {
                "the CRC is read, and the register returns to its initial value".into()
            }
            Some(Plan::Coder { kind: Kind::ConvEncoder, code: Code::Convolutional(code), .. }) => {
                self.transition(code, step, settled)
            }
            Some(Plan::Coder { kind, code: Code::Cyclic(code), .. }) => {
                let loaded = so_far();
                self.cyclic(*kind, code, step, settled, loaded, congruent)
            }
            Some(Plan::Coder { kind, code, .. }) => match (kind, phase) {
                (Kind::BlockEncoder | Kind::Viterbi, "idle") => "the word is done".into(),
                (Kind::BlockEncoder, "message") if step.digits_in == code.size().1 => {
                    "the whole message; the adders have formed uG".into()
                }
                (Kind::BlockEncoder, "message") => {
                    format!("{} of the message's {} digits", step.digits_in, code.size().1)
                }
                (Kind::BlockEncoder, _) => "the whole message, while the second register goes out".into(),
                (Kind::BlockDecoder, _) if step.digits_in < self.word.len() => "not yet this word's syndrome".into(),
                (Kind::BlockDecoder, _) => "the syndrome rH^T".into(),
                (_, "load") => format!("the least distance of a path to state 0 in {}", count(shift, "step")),
                _ => "the chosen survivor goes out".into(),
            },
            _ => format!("{}(X) = {held}", register.name),
        }
    }

    fn transition(&self, code: &Convolutional, step: &Step<'_>, settled: Settled<'_>) -> String {
        let register = &self.subject.netlist.registers[0];
        let name = |stages: Vec<Symbol>| code.state_name(super::viterbi::number(&stages) as usize);
        let from = if step.shift == 1 {
            code.state_name(0)
        } else {
            self.or_blank("before", || name(settled.during(register)))
        };
        format!("state {from} to state {}", self.or_blank("after", || name(settled.after(register))))
    }

    fn cyclic(
        &mut self,
        kind: Kind,
        code: &Cyclic,
        step: &Step<'_>,
        settled: Settled<'_>,
        so_far: String,
        congruent: impl Fn(String) -> String,
    ) -> String {
        let (n, r, phase) = (code.n as u64, code.r() as u64, step.phase_name());
        let leaving = n - 1 - (step.shift - 1) % n;
        let end = if matches!(kind, Kind::Syndrome | Kind::Divider | Kind::Detector | Kind::Meggitt) {
            End::Left
        } else {
            End::Right
        };
        let premultiplier = match end {
            _ if kind.is_decoder() && !code.is_cyclic() => Some(factor(&end.premultiplier(code))),
            End::Left => None,
            End::Right => x_to(r),
        };
        match (kind, phase) {
            (Kind::Encoder | Kind::HEncoder | Kind::Multiplier | Kind::Detector, "idle") => "the word is done".into(),
            (Kind::Hamming, _) if step.shift >= 2 * n => {
                self.found(settled, leaving).unwrap_or_default() + "cleared for the next word"
            }
            (Kind::Multiplier, _) => format!("the X^{leaving} term of u(X)·g(X) goes out"),
            (Kind::HEncoder, "message") => format!("v{leaving} is a message digit"),
            (Kind::HEncoder, _) => format!(
                "v{leaving} makes the X^{} term of v(X)·h(X) zero",
                leaving + settled.netlist.registers[0].len() as u64
            ),
            (Kind::Encoder, "parity") => format!("the parity digit v{leaving} has gone out"),
            (Kind::Detector, "send") => format!("the syndrome digit s{} has gone out", n + r - step.shift),
            _ if step.shift <= n => congruent(product([premultiplier, Some(so_far)])),
            _ => {
                let found = self.found(settled, leaving).unwrap_or_default();
                let sign = if code.field().characteristic() == 2 { "+" } else { "-" };
                let word = match kind {
                    Kind::Hamming => "r(X)".into(),
                    _ if self.errors.is_empty() => self.or_blank("mended", || "r(X)".into()),
                    _ => format!("(r(X){sign}{})", self.errors.join(sign)),
                };
                found + &congruent(product([x_to(step.shift - n), premultiplier, Some(word)]))
            }
        }
    }

    /// Notes the error that the detector reports in this shift, if it does.
    fn found(&mut self, settled: Settled<'_>, position: u64) -> Option<String> {
        let netlist = settled.netlist;
        let wires = netlist.bits(netlist.find("error")?);
        if self.leaves_blanks {
            let wires: Vec<String> = wires.iter().map(|wire| wire.0.to_string()).collect();
            return Some(format!("\0found {position} {}\0", wires.join(" ")));
        }
        let value = Some(settled.symbol(wires)).filter(|&value| value != 0)?;
        self.errors.push(Poly::x_to(&self.subject.notation.field, position as usize).scaled(value).to_string());
        Some(format!("error at X^{position}; "))
    }
}
