//! The algebraic decoder of BCH and Reed-Solomon codes, for errors and erasures.
//!
//! ```text
//! r --+-->[ buffer ]---------------------------------------------------------->(+)--> v
//!     |                                                                         ^
//!     +-->[ S_j = r(β^j) ]-->[ Berlekamp-Massey ]--σ-->[ Chien search ]-->[ Forney ]
//!               |                    |σ                                     ^
//!               +------------>[ ω = S σ mod X^ρ ]---------------------------+
//! ```
//!
//! With ρ consecutive roots it corrects ν errors and e erasures whenever 2ν + e ≤ ρ. See Lin and Costello, *Error
//! Control Coding*, on decoding BCH codes, and Blahut, *Algebraic Codes for Data Transmission*, for erasures.

mod gates;
mod signals;

pub(crate) use signals::AlgebraicSignals;

use super::outcome::is_zero;
use super::parts::{advice, number};
use super::{Definition, ExerciseSize, Gates, Observed, Outcome, Plan, Shift, Status};
use crate::algebra::{Notation, Poly, Symbol};
use crate::code::{Code, Linear};
use crate::diagnostic::{Diagnostic, Notes, Result, count};

pub(super) const BCH: Definition = Definition {
    corrects: Some(corrects),
    is_algebraic: true,
    remarks,
    outcome,
    page_result: None,
    exercise: ExerciseSize { named: Some("bch-15-7"), ..ExerciseSize::USUAL },
    ..Definition::decoder("bch-decoder", "BCH decoder", Gates::Cyclic(gates::build), meaning)
};

/// The same circuit: in a binary code the error values are known to be 1.
pub(super) const REED_SOLOMON: Definition = Definition {
    name: "rs-decoder",
    title: "Reed-Solomon decoder",
    corrects: Some(|code, t, notes| {
        if code.field().is_binary() {
            return Err(
                Diagnostic::error("this code is binary, so it is no Reed-Solomon code").help(advice::for_code(code))
            );
        }
        corrects(code, t, notes)
    }),
    exercise: ExerciseSize { named: Some("rs-7-3"), ..ExerciseSize::USUAL },
    ..BCH
};

fn corrects(code: &Code, asked: Option<usize>, notes: &mut Notes) -> Result<usize> {
    let Code::Cyclic(cyclic) = code else { return Ok(0) };
    let Some(roots) = &cyclic.named_roots else {
        let cause = match cyclic.g.period() {
            Some(period) if period < cyclic.n as u128 => format!("positions {period} apart have the same locator"),
            _ if code.field().is_binary() => "the roots of g(X) lie in no field up to GF(2^16)".into(),
            _ => format!("g(X) does not have distinct roots in {}", code.field()),
        };
        return Err(Diagnostic::error(format!("this code cannot be decoded from its roots: {cause}"))
            .help(advice::for_code(code)));
    };
    let reach = format!("g(X) has {} in a row, enough for {}", count(roots.count, "root"), count(roots.t(), "error"));
    let linear: &dyn Linear = cyclic;
    match asked {
        Some(t) if t > roots.t() => {
            linear.correctable(asked, notes)?;
            Err(Diagnostic::error(format!("{reach} and not for {t}")).help(advice::for_errors(cyclic, t)))
        }
        Some(t) => Ok(t),
        None => {
            // A named code is taken at its designed distance.
            let t = if cyclic.designed_distance == roots.count + 1 { roots.t() } else { linear.distance().t() };
            let note = || Diagnostic::note(format!("{reach}, though the code can correct {t}"));
            notes.extend((t > roots.t()).then(|| note().help(advice::for_errors(cyclic, t))));
            Ok(roots.t())
        }
    }
}

fn remarks(plan: &Plan, notation: &Notation) -> Vec<String> {
    let (Some(roots), Plan::Coder { t, .. }) = (plan.roots(), plan) else { return Vec::new() };
    let field = &roots.field;
    let alpha = match field.modulus() {
        Some(modulus) => format!(
            "is a root of {}",
            Notation { powers: false, ..notation.clone() }.poly(&Poly::binary(modulus.into()))
        ),
        None => format!("= {}", field.alpha()),
    };
    let (base, step) =
        if roots.step == 1 { ("α", String::new()) } else { ("β", format!(", β = α^{},", roots.step)) };
    let last = roots.first + roots.count as u64 - 1;
    vec![format!(
        "Roots {base}^{} to {base}^{last}{step} in {field}, where α {alpha}. It corrects {}, or {}.",
        roots.first,
        count(*t, "error"),
        count(roots.count, "erasure")
    )]
}

fn outcome(run: &Observed<'_>) -> Option<Outcome> {
    let signals = AlgebraicSignals::of(run.plan, run.netlist, run.notation)?;
    let ended = |name: &str| Some(&run.ended[run.netlist.registers.iter().position(|register| register.name == name)?]);
    let elements = |register: &str, names: Vec<String>| -> Option<Vec<Symbol>> {
        let of_bits = || names.iter().map(|name| Some(number::value(ended(name)?) as Symbol)).collect();
        ended(register).cloned().or_else(of_bits)
    };
    let syndromes = elements("S", signals.syndrome_names())?;
    let locator = [vec![1], elements("sigma", signals.locator_names())?].concat();
    let erasures = number::value(ended("erasures")?);
    let status = match () {
        () if !is_zero(ended("beyond")?) || !is_zero(ended("check")?) => Status::Uncorrectable,
        () if is_zero(&syndromes) && erasures == 0 => Status::Clean,
        () => Status::Corrected { erasures },
    };
    let syndromes: Vec<String> = syndromes.into_iter().map(|symbol| signals.notation.symbol(symbol)).collect();
    let outcome = run.decoded(syndromes.join(","), status)?;
    Some(outcome.with("locator", signals.poly(locator)).with("erasures", erasures))
}

fn meaning(shift: &mut Shift<'_>) -> Option<String> {
    let signals = AlgebraicSignals::of(shift.plan, shift.settled.netlist, shift.notation)?;
    let settled = shift.settled;
    let written = |symbol| signals.notation.symbol(symbol);
    let n = shift.plan.cyclic()?.n as u64;
    let rho = signals.roots.count as u64;
    let since_load = shift.step.shift.saturating_sub(n);
    match shift.phase() {
        "load" => {
            let entered = format!("the X^{} digit enters each S_j by Horner's rule", n - shift.step.shift);
            shift.or_in_general(&entered, || {
                Some(if signals.is_erased(settled) {
                    format!("{entered}; it is erased, so σ(X) gains its locator")
                } else {
                    entered.clone()
                })
            })
        }
        "locate" => shift.or_in_general(&format!("iteration {since_load} of Berlekamp-Massey"), || {
            let d =
                signals.discrepancy(settled).map_or("spent on an erasure".into(), |d| format!("d = {}", written(d)));
            Some(format!("iteration {since_load}: {d}; σ(X) = {}", signals.poly(signals.locator(settled))))
        }),
        "evaluate" => Some(format!("the X^{} term of ω(X) = S(X)·σ(X)", since_load - rho - 1)),
        "correct" => {
            let position = n + 2 * rho - since_load;
            shift.or_in_general(&format!("is the locator of X^{position} a reciprocal root of σ(X)?"), || {
                let tested = signals.tested(settled);
                Some(match (tested.locator, tested.error) {
                    (0, 0) => format!("X^{position}: σ = 0, but nothing is changed"),
                    (0, error) => format!("X^{position}: σ = 0, so it is off by {}", written(error)),
                    (value, _) => format!("X^{position}: σ = {}, so it stands", written(value)),
                })
            })
        }
        "result" => Some("`failed` is 1 unless a codeword within reach went out".into()),
        _ => Some("the word is done".into()),
    }
}
