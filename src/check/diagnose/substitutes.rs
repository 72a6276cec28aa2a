//! Designs that are right, but for another code or another job.

use super::Suspect;
use crate::algebra::{Notation, Poly, Symbol};
use crate::check::mistake::{Mistake, MistakeId};
use crate::code::{Code, Convolutional, Cyclic, Linear};
use crate::diagnostic::listed;
use crate::spec::{Cases, Map, Role, Spec, remainders, systematic};

pub(super) fn identify(suspect: &Suspect<'_>, spec: &Spec) -> Option<Mistake> {
    match &spec.code {
        Code::Cyclic(code) => other_job(suspect, spec, code).or_else(|| other_polynomial(suspect, spec, code)),
        Code::Convolutional(code) => other_taps(suspect, spec, code),
        Code::Block(_) => None,
    }
}

fn does(suspect: &Suspect<'_>, spec: &Spec, role: Role, code: Code) -> bool {
    Spec::of(role, code, spec.notation.clone(), spec.cases.t).is_ok_and(|other| suspect.computes(&other.cases))
}

/// "a right encoder".
fn a_right(role: Role) -> String {
    format!("a right {}", role.noun().split_once(' ').map_or("", |(_, noun)| noun))
}

/// Where a response to one digit shows g(X), that is the only guess. A decoder hides it, so near ones are tried.
fn guesses(suspect: &Suspect<'_>, role: Role, code: &Cyclic) -> Vec<Poly> {
    const ALL_UP_TO: usize = 5;
    let (field, r) = (code.field(), code.r());
    let response = |place: usize| Poly::from_word(field, &suspect.response(place));
    let x_to_r = Poly::x_to(field, r);
    match role {
        Role::Encoder | Role::Multiplier => vec![response(code.k() - 1)],
        Role::Syndrome => vec![&x_to_r - &response(code.k() - 1)],
        Role::SyndromeRight => vec![&x_to_r - &response(code.n - 1)],
        _ if field.is_binary() && r <= ALL_UP_TO => (1 << r | 1..2 << r).step_by(2).map(Poly::binary).collect(),
        _ => vec![code.g.reciprocal()],
    }
}

fn other_polynomial(suspect: &Suspect<'_>, spec: &Spec, code: &Cyclic) -> Option<Mistake> {
    let is_plausible = |g: &Poly| g.degree() == code.r() && g.coefficient(0) != 0 && *g != code.g;
    let mut guesses = guesses(suspect, spec.role, code).into_iter().filter(is_plausible);
    let g = guesses.find(|g| does(suspect, spec, spec.role, Code::Cyclic(Cyclic::new(g.clone(), code.n))))?;
    let opening = format!("It is {}, but for {}", a_right(spec.role), spec.notation.poly(&g));
    if g.monic() == code.g.reciprocal().monic() && g.monic() != code.g.monic() {
        return Some(Mistake::new(MistakeId::TapsMirrored, format!("{opening}: the taps are mirrored.")));
    }
    Some(Mistake::new(MistakeId::WrongTaps, format!("{opening}: {}.", differences(&g, &code.g, &spec.notation))))
}

fn differences(found: &Poly, wanted: &Poly, notation: &Notation) -> String {
    let says = |is_it: &dyn Fn(Symbol, Symbol) -> bool, what: &str| {
        let powers = (0..=wanted.degree()).filter(|&i| is_it(found.coefficient(i), wanted.coefficient(i)));
        let terms: Vec<String> = powers.map(|i| notation.poly(&Poly::x_to(wanted.field(), i))).collect();
        let (taps, are) = if terms.len() == 1 { ("tap", "is") } else { ("taps", "are") };
        (!terms.is_empty()).then(|| format!("the {taps} at {} {are} {what}", listed(terms)))
    };
    let parts = [
        says(&|found, wanted| found == 0 && wanted != 0, "missing"),
        says(&|found, wanted| found != 0 && wanted == 0, "not in g(X)"),
        says(&|found, wanted| found != 0 && wanted != 0 && found != wanted, "scaled wrongly"),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", and ")
}

fn computes(suspect: &Suspect<'_>, code: &Cyclic, answer: Map) -> bool {
    suspect.computes(&Cases::new(code.field().clone(), Map::identity(answer.rows.len()), answer, 0))
}

fn other_job(suspect: &Suspect<'_>, spec: &Spec, code: &Cyclic) -> Option<Mistake> {
    let (r, k, n) = (code.r(), code.k(), code.n);
    let other_role = |role| does(suspect, spec, role, spec.code.clone());
    // A digit that enters at stage j is multiplied by X^j, which the response to the last digit gives away.
    let entry = |last: usize| {
        let response = suspect.response(last);
        response.iter().rev().take(r).position(|&digit| digit != 0).unwrap_or(0)
    };
    let mistake = |id, text: String| Some(Mistake::new(id, text));
    match spec.role {
        Role::Encoder if other_role(Role::Multiplier) => mistake(
            MistakeId::NotSystematic,
            "It multiplies the message by g(X). That gives a codeword, but not the one that begins with the message."
                .into(),
        ),
        Role::Multiplier if other_role(Role::Encoder) => {
            mistake(MistakeId::Systematic, "It is a right systematic encoder, so its codeword is not u(X) g(X).".into())
        }
        Role::Encoder => match entry(k - 1) {
            0 if computes(suspect, code, systematic(code, 0)) => mistake(
                MistakeId::InputAtLeftEnd,
                format!(
                    "The message enters at the left end, so the parity is u(X) mod g(X), without the factor X^{r}."
                ),
            ),
            j if j > 0 && computes(suspect, code, systematic(code, j)) => mistake(
                MistakeId::InputAtWrongStage,
                format!("The message enters before stage {j}, so it is multiplied by X^{j} and not by X^{r}."),
            ),
            _ => {
                let mut backwards = systematic(code, r);
                backwards
                    .rows
                    .iter_mut()
                    .flatten()
                    .filter(|term| term.0 >= k)
                    .for_each(|term| term.0 = n - 1 + k - term.0);
                let text = "The parity digits are right, but they leave lowest power first.";
                computes(suspect, code, backwards).then(|| Mistake::new(MistakeId::ParityReversed, text))
            }
        },
        Role::Syndrome if other_role(Role::SyndromeRight) => mistake(
            MistakeId::InputAtRightEnd,
            format!(
                "The word enters at the right end, so it gives X^{r} r(X) mod g(X). `--as syndrome-right` asks for that."
            ),
        ),
        Role::Syndrome | Role::SyndromeRight => {
            let j = entry(n - 1);
            computes(suspect, code, remainders(code, j, n)).then(|| match j {
                0 => Mistake::new(
                    MistakeId::InputAtLeftEnd,
                    format!("The word enters at the left end, so it lacks the factor X^{r}."),
                ),
                _ => Mistake::new(
                    MistakeId::InputAtWrongStage,
                    format!("The word enters before stage {j}, so it is multiplied by X^{j}."),
                ),
            })
        }
        _ => None,
    }
}

fn other_taps(suspect: &Suspect<'_>, spec: &Spec, code: &Convolutional) -> Option<Mistake> {
    let response = suspect.response(0);
    let of_output = |output: usize| {
        let digits = response.iter().skip(output).step_by(code.taps.len()).take(code.memory + 1);
        digits.enumerate().fold(0, |taps, (age, digit)| taps | digit << age)
    };
    let other = Convolutional { taps: (0..code.taps.len()).map(of_output).collect(), ..code.clone() };
    if other.taps == code.taps
        || other.taps.contains(&0)
        || !does(suspect, spec, spec.role, Code::Convolutional(other.clone()))
    {
        return None;
    }
    let opening = format!("It is {}, but for the taps {}", a_right(spec.role), other.tap_strings().join(","));
    let mirrored = code.taps.iter().map(|taps| taps.reverse_bits() >> (31 - code.memory));
    Some(if mirrored.eq(other.taps.iter().copied()) {
        Mistake::new(MistakeId::TapsMirrored, format!("{opening}: the taps are mirrored."))
    } else {
        Mistake::new(MistakeId::WrongTaps, format!("{opening}."))
    })
}

/// Symptoms with many causes, worth naming only where no cause is found.
pub(super) fn does_nothing(suspect: &Suspect<'_>, spec: &Spec) -> Option<Mistake> {
    let (field, word, answer) = (&spec.cases.field, spec.cases.word_digits(), spec.cases.answer_digits());
    let gives = |map: Map| suspect.computes(&Cases::new(field.clone(), Map::identity(word), map, 0));
    let copies = || word <= answer && gives(Map { width: answer, ..Map::identity(word) });
    match spec.role {
        _ if gives(Map::zero(word, answer)) => Some(Mistake::new(MistakeId::NoOutput, "Its output is always 0.")),
        Role::Encoder if copies() => {
            Some(Mistake::new(MistakeId::NoParity, "The message goes out, but every parity digit is 0."))
        }
        Role::Decoder if copies() => {
            Some(Mistake::new(MistakeId::NoCorrection, "It corrects nothing: the word leaves as it came."))
        }
        _ => None,
    }
}
