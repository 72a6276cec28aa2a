//! What the first register means after each shift, in the textbook's algebra.

use super::Plan;
use super::parts::End;
use crate::algebra::{Notation, Order, Poly, Symbol};
use crate::code::Linear;
use crate::netlist::Signal;
use crate::sim::{Settled, Step};

/// A longer polynomial keeps this many terms at each end.
const TERMS_AT_EACH_END: usize = 4;

pub(super) fn x_to(power: u64) -> Option<String> {
    (power > 0).then(|| if power == 1 { "X".into() } else { format!("X^{power}") })
}

/// Highest power first, as the digits arrived, and bracketed if it is a sum.
pub(super) fn factor(poly: &Poly, notation: &Notation) -> String {
    let all = || poly.terms_with(|symbol| notation.symbol(symbol));
    let terms = match poly.weight() {
        0 => return "0".into(),
        1 => return all().collect(),
        weight if weight <= 3 * TERMS_AT_EACH_END => all().rev().collect(),
        _ => {
            let low = Order::HighFirst.arrange(all().take(TERMS_AT_EACH_END).collect());
            all().rev().take(TERMS_AT_EACH_END).chain(["…".into()]).chain(low).collect::<Vec<_>>()
        }
    };
    format!("({})", terms.join("+"))
}

pub(super) fn product(factors: impl IntoIterator<Item = Option<String>>) -> String {
    factors.into_iter().flatten().collect::<Vec<_>>().join("·")
}

/// Explains the shifts of one frame, in order.
pub(crate) struct Explainer<'a> {
    /// `None` for a circuit from a file.
    plan: Option<&'a Plan>,
    notation: &'a Notation,
    word: &'a [Symbol],
    /// The errors found so far, as terms.
    errors: Vec<String>,
    leaves_blanks: bool,
}

impl<'a> Explainer<'a> {
    pub fn new(plan: Option<&'a Plan>, notation: &'a Notation, word: &'a [Symbol]) -> Self {
        Self { plan, notation, word, errors: Vec::new(), leaves_blanks: false }
    }

    /// For the page, where the word can change: each value is left as its name between two NULs.
    pub fn leaving_blanks(self) -> Self {
        Self { leaves_blanks: true, ..self }
    }

    pub fn explain(&mut self, step: &Step<'_>, settled: Settled<'_>) -> String {
        let Some(register) = settled.netlist.registers.first() else { return String::new() };
        let Self { plan, notation, word, leaves_blanks, .. } = *self;
        let held =
            or_blank(leaves_blanks, "held", || notation.poly(&Poly::new(&notation.field, settled.after(register))));
        let meaning = plan.filter(|_| step.phase.is_some()).and_then(|plan| {
            let errors = &mut self.errors;
            let mut shift = Shift { plan, step, settled, register, notation, word, held: &held, errors, leaves_blanks };
            (plan.kind().definition().meaning)(&mut shift)
        });
        meaning.unwrap_or_else(|| format!("{}(X) = {held}", register.name))
    }
}

fn or_blank(leaves_blanks: bool, name: &str, value: impl FnOnce() -> String) -> String {
    if leaves_blanks { format!("\0{name}\0") } else { value() }
}

/// One shift, as a kind is shown it.
pub(super) struct Shift<'a> {
    pub plan: &'a Plan,
    pub step: &'a Step<'a>,
    pub settled: Settled<'a>,
    /// The first register.
    pub register: &'a Signal,
    pub notation: &'a Notation,
    word: &'a [Symbol],
    /// That register after the shift, as a polynomial.
    held: &'a str,
    errors: &'a mut Vec<String>,
    leaves_blanks: bool,
}

impl Shift<'_> {
    pub fn phase(&self) -> &str {
        self.step.phase_name()
    }

    /// A value that depends on the word or, on the page, a blank that its script fills in.
    pub fn or_blank(&self, name: &str, value: impl FnOnce() -> String) -> String {
        or_blank(self.leaves_blanks, name, value)
    }

    /// What is said of the values or, on the page, of a shift that may have any.
    pub fn or_in_general(&self, general: &str, particular: impl FnOnce() -> Option<String>) -> Option<String> {
        if self.leaves_blanks { Some(general.into()) } else { particular() }
    }

    pub fn word_so_far(&self) -> String {
        self.or_blank("word", || {
            factor(&Poly::from_word(&self.notation.field, &self.word[..self.step.digits_in]), self.notation)
        })
    }

    pub fn congruent(&self, expression: String) -> String {
        format!("{expression} mod g(X) = {}", self.held)
    }

    /// The power of X whose digit of a cyclic codeword goes out in this shift.
    pub fn leaving(&self) -> Option<u64> {
        let n = self.plan.cyclic()?.n as u64;
        Some(n - 1 - (self.step.shift - 1) % n)
    }

    /// The meaning of a register that divides the word by g(X), and is fed any corrections.
    pub fn remainder(&mut self, end: End) -> Option<String> {
        self.remainder_of(end, |shift| {
            let sign = if shift.notation.field.characteristic() == 2 { "+" } else { "-" };
            match &shift.errors[..] {
                [] => shift.or_blank("mended", || "r(X)".into()),
                errors => format!("(r(X){sign}{})", errors.join(sign)),
            }
        })
    }

    /// The same, where `word` says what is being divided once the word is in.
    pub fn remainder_of(&mut self, end: End, word: impl Fn(&Self) -> String) -> Option<String> {
        let code = self.plan.cyclic()?;
        let is_decoder = self.plan.kind().definition().corrects.is_some();
        let premultiplier = match end {
            _ if is_decoder && !code.is_cyclic() => Some(factor(&end.premultiplier(code), self.notation)),
            End::Left => None,
            End::Right => x_to(code.r() as u64),
        };
        Some(match self.step.shift.saturating_sub(code.n as u64) {
            0 => self.congruent(product([premultiplier, Some(self.word_so_far())])),
            further => {
                let found = self.error_found().unwrap_or_default();
                found + &self.congruent(product([x_to(further), premultiplier, Some(word(self))]))
            }
        })
    }

    /// Notes the error that the detector reports in this shift, if it does.
    pub fn error_found(&mut self) -> Option<String> {
        let position = self.leaving()?;
        let netlist = self.settled.netlist;
        let wires = netlist.bits(netlist.find("error")?);
        if self.leaves_blanks {
            let wires: Vec<String> = wires.iter().map(|wire| wire.0.to_string()).collect();
            return Some(format!("\0found {position} {}\0", wires.join(" ")));
        }
        let value = Some(self.settled.symbol(wires)).filter(|&value| value != 0)?;
        self.errors.push(self.notation.poly(&Poly::x_to(&self.notation.field, position as usize).scaled(value)));
        Some(format!("error at X^{position}; "))
    }
}
