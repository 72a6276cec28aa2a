//! Designs that are right, but for another code or another job.

use super::WrongDesign;
use crate::algebra::{Notation, Poly, Symbol};
use crate::check::mistake::{Mistake, MistakeId};
use crate::code::{Code, Convolutional, Cyclic, Linear};
use crate::diagnostic::listed;
use crate::spec::{Answer, Cases, Coded, Map, Role, Rule, Spec, remainders, systematic};

pub(super) fn identify(wrong: &WrongDesign<'_>, spec: &Spec) -> Option<Mistake> {
    let coded = spec.coded().filter(|_| matches!(wrong.job().rule, Rule::Block))?;
    if !coded.is_odd
        && coded.code.field().is_binary()
        && is_for(wrong, spec, spec.role, Coded { is_odd: true, ..coded.clone() })
    {
        let text = format!(
            "It is {}, but for odd parity: every parity digit is inverted. --odd-parity asks for that.",
            a_right(spec.role)
        );
        return Some(Mistake::new(MistakeId::OddParity, text));
    }
    match wrong.job().code.as_ref()? {
        Code::Cyclic(_) if wrong.job().answer == Some(Answer::Parity) => None,
        Code::Cyclic(code) => other_job(wrong, spec, code).or_else(|| other_polynomial(wrong, spec, code)),
        Code::Convolutional(_) if spec.role == Role::Viterbi => None,
        Code::Convolutional(code) => other_taps(wrong, spec, code),
        Code::Block(_) => None,
    }
}

fn does(wrong: &WrongDesign<'_>, spec: &Spec, role: Role, code: Code) -> bool {
    is_for(wrong, spec, role, Coded::new(code, wrong.job().cases.t))
}

fn is_for(wrong: &WrongDesign<'_>, spec: &Spec, role: Role, coded: Coded) -> bool {
    let jobs = Spec::of(role, coded, spec.notation.clone()).map(|other| other.jobs(wrong.interface().word_width()));
    jobs.is_ok_and(|jobs| jobs.iter().any(|job| wrong.computes(&job.cases)))
}

/// "a right encoder".
pub(in crate::check) fn a_right(role: Role) -> String {
    format!("a right {}", role.noun().split_once(' ').map_or("", |(_, noun)| noun))
}

/// Where a response to one digit shows g(X), that is the only guess. A decoder hides it, so near ones are tried.
fn guesses(wrong: &WrongDesign<'_>, role: Role, code: &Cyclic) -> Vec<Poly> {
    const ALL_UP_TO: usize = 5;
    let (field, r) = (code.field(), code.r());
    let response = |place: usize| Poly::from_word(field, &wrong.response(place));
    let x_to_r = Poly::x_to(field, r);
    match role {
        Role::Encoder | Role::Multiplier => vec![response(code.k() - 1)],
        Role::Syndrome => vec![&x_to_r - &response(code.k() - 1)],
        Role::SyndromeRight => vec![&x_to_r - &response(code.n - 1)],
        _ if field.is_binary() && r <= ALL_UP_TO => (1 << r | 1..2 << r).step_by(2).map(Poly::binary).collect(),
        _ => vec![code.g.reciprocal()],
    }
}

fn other_polynomial(wrong: &WrongDesign<'_>, spec: &Spec, code: &Cyclic) -> Option<Mistake> {
    let is_plausible = |g: &Poly| g.degree() == code.r() && g.coefficient(0) != 0 && *g != code.g;
    let mut guesses = guesses(wrong, spec.role, code).into_iter().filter(is_plausible);
    let g = guesses.find(|g| does(wrong, spec, spec.role, Code::Cyclic(Cyclic::new(g.clone(), code.n))))?;
    Some(other_polynomial_of(spec, &g, &code.g))
}

/// The mistake of a design that is proved to do its role for another g(X).
pub(in crate::check) fn other_polynomial_of(spec: &Spec, found: &Poly, wanted: &Poly) -> Mistake {
    let opening = format!("It is {}, but for {}", a_right(spec.role), spec.notation.poly(found));
    if found.monic() == wanted.reciprocal().monic() && found.monic() != wanted.monic() {
        return Mistake::new(MistakeId::TapsMirrored, format!("{opening}: the taps are mirrored."));
    }
    Mistake::new(MistakeId::WrongTaps, format!("{opening}: {}.", differences(found, wanted, &spec.notation)))
}

fn differences(found: &Poly, wanted: &Poly, notation: &Notation) -> String {
    let says = |is_it: &dyn Fn(Symbol, Symbol) -> bool, what: &str| {
        let powers =
            (0..=wanted.degree().max(found.degree())).filter(|&i| is_it(found.coefficient(i), wanted.coefficient(i)));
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

fn computes(wrong: &WrongDesign<'_>, code: &Cyclic, answer: Map) -> bool {
    wrong.computes(&Cases::new(code.field().clone(), Map::identity(answer.rows.len()), answer, 0))
}

fn other_job(wrong: &WrongDesign<'_>, spec: &Spec, code: &Cyclic) -> Option<Mistake> {
    let (r, k, n) = (code.r(), code.k(), code.n);
    let other_role = |role| does(wrong, spec, role, Code::Cyclic(code.clone()));
    // A digit that enters at stage j is multiplied by X^j, which the response to the last digit gives away.
    let entry = |last: usize| {
        let response = wrong.response(last);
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
            0 if computes(wrong, code, systematic(code, 0)) => mistake(
                MistakeId::InputAtLeftEnd,
                format!(
                    "The message enters at the left end, so the parity is u(X) mod g(X), without the factor X^{r}."
                ),
            ),
            j if j > 0 && computes(wrong, code, systematic(code, j)) => mistake(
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
                computes(wrong, code, backwards).then(|| Mistake::new(MistakeId::ParityReversed, text))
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
            computes(wrong, code, remainders(&code.g, j, n)).then(|| match j {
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

fn other_taps(wrong: &WrongDesign<'_>, spec: &Spec, code: &Convolutional) -> Option<Mistake> {
    let response = wrong.response(0);
    let of_output = |output: usize| {
        let digits = response.iter().skip(output).step_by(code.taps.len()).take(code.memory + 1);
        digits.enumerate().fold(0, |taps, (age, digit)| taps | digit << age)
    };
    let other = Convolutional { taps: (0..code.taps.len()).map(of_output).collect(), ..code.clone() };
    if other.taps == code.taps
        || other.taps.contains(&0)
        || !does(wrong, spec, spec.role, Code::Convolutional(other.clone()))
    {
        return None;
    }
    Some(other_taps_of(spec, &other, code))
}

pub(in crate::check) fn other_taps_of(spec: &Spec, other: &Convolutional, code: &Convolutional) -> Mistake {
    let opening = format!("It is {}, but for the taps {}", a_right(spec.role), other.tap_strings().join(","));
    let mirrored = code.taps.iter().map(|taps| taps.reverse_bits() >> (31 - code.memory));
    if mirrored.eq(other.taps.iter().copied()) {
        Mistake::new(MistakeId::TapsMirrored, format!("{opening}: the taps are mirrored."))
    } else {
        Mistake::new(MistakeId::WrongTaps, format!("{opening}."))
    }
}

/// Symptoms with many causes, worth naming only where no cause is found.
pub(super) fn does_nothing(wrong: &WrongDesign<'_>, spec: &Spec) -> Option<Mistake> {
    let cases = &wrong.job().cases;
    let (field, word, answer) = (&cases.field, cases.word_digits(), cases.answer_digits());
    let gives = |map: Map| wrong.computes(&Cases::new(field.clone(), Map::identity(word), map, 0));
    let copies = || {
        word <= answer
            && wrong.job().answer == Some(Answer::Codeword)
            && gives(Map { width: answer, ..Map::identity(word) })
    };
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
