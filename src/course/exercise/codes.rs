//! The codes that a class's problems are drawn from, all of one size and distance so that none is easier.

use crate::algebra::{Poly, Symbol};
use crate::code::{Convolutional, Cyclic, Linear, Naming};
use crate::diagnostic::{Diagnostic, Limit, Result, count};
use crate::kinds::{Definition, Gates, Takes};

const CANDIDATES: Limit = Limit {
    name: "code search",
    most: 4096,
    fix: "the limit counts the polynomials tried; ask for fewer --stages, or name the code with -g",
};

const SEARCHED_LENGTH: Limit =
    Limit { name: "drawn code length", most: 255, fix: "ask for a shorter code, or name it with -g" };

/// Of the polynomials that fit, only so many have their distance worked out.
const MOST_CODES: usize = 32;

/// The code that is named or, if none is, the best ones of the size asked for.
pub(super) fn choices(kind: &Definition, naming: &Naming, stages: Option<usize>) -> Result<Vec<Naming>> {
    match (naming.is_given(), stages, kind.gates) {
        (true, Some(_), _) => {
            Err(Diagnostic::error("--stages is for drawing codes, and a code is named").help("leave out one of them"))
        }
        (true, None, _) => Ok(vec![naming.clone()]),
        (_, _, Gates::Convolutional(_)) => convolutional(naming, stages.unwrap_or(2)),
        (_, None, _) if naming.n.or(naming.field.map(|q| q as usize)).is_none() && kind.exercise.named.is_some() => {
            Ok(vec![Naming { code: kind.exercise.named.map(Into::into), ..naming.clone() }])
        }
        _ if kind.exercise.named.is_some() => {
            Err(Diagnostic::error(format!("codes are not drawn for `{}`", kind.name))
                .help("name one with --code or -g"))
        }
        _ => cyclic(kind, naming, stages),
    }
}

fn best(mut scored: Vec<(usize, Naming)>) -> Vec<Naming> {
    let greatest = scored.iter().map(|(distance, _)| *distance).max();
    scored.retain(|(distance, _)| Some(*distance) == greatest);
    scored.into_iter().map(|(_, naming)| naming).collect()
}

fn convolutional(naming: &Naming, memory: usize) -> Result<Vec<Naming>> {
    CANDIDATES.check(4_u128.saturating_pow(memory.min(64) as u32))?;
    let strings = || (1_u32 << memory..2 << memory).map(|taps| format!("{taps:b}"));
    let mut scored = Vec::new();
    for taps in strings().flat_map(|first| strings().map(move |second| format!("{first},{second}"))) {
        let code = Convolutional::parse(&taps, true)?;
        let distance = code.free_distance().filter(|_| code.is_catastrophic() == Some(false));
        scored.extend(distance.map(|distance| (distance, Naming { taps: Some(taps), ..naming.clone() })));
    }
    Ok(best(scored))
}

fn cyclic(kind: &Definition, naming: &Naming, stages: Option<usize>) -> Result<Vec<Naming>> {
    let size = &kind.exercise;
    let n = naming.n.unwrap_or(size.length);
    let notation = naming.notation()?;
    SEARCHED_LENGTH.check(n)?;
    let q = notation.field.order();
    let enough_syndromes = (n.max(2) as u32 * (q - 1)).ilog(q) as usize + 1;
    let r = match (stages, size.check_digits) {
        (Some(k), _) if size.stages_hold_message => n.saturating_sub(k),
        (Some(r), _) => r,
        (None, Some(r)) if naming.n.is_none() && q == 2 => r,
        // The seed is the word, so four stages would give too few problems.
        _ if kind.takes == Takes::Seed && q == 2 => enough_syndromes.max(6),
        _ => enough_syndromes,
    };
    CANDIDATES.check(u128::from(q).saturating_pow(r.min(64) as u32))?;
    let monic = |number: u32| {
        let low = (0..r as u32).map(|power| (number / q.pow(power) % q) as Symbol);
        Poly::new(&notation.field, low.chain([1]).collect())
    };
    let fitting = |fits: &dyn Fn(u128) -> bool| -> Vec<Poly> {
        let all = (0..q.pow(r as u32)).map(monic).filter(|_| (1..n).contains(&r));
        all.filter(|g| g.period().is_some_and(fits)).take(MOST_CODES).collect()
    };
    let mut found = fitting(&|period| period == n as u128 && kind.takes != Takes::Seed);
    if found.is_empty() {
        found = fitting(&|period| period >= n as u128);
    }
    if found.is_empty() {
        return Err(Diagnostic::error(format!(
            "no code of length {n} is found for {}",
            count(stages.unwrap_or(r), "stage")
        ))
        .help("change -n or --stages, or name the code with -g"));
    }
    let score = |g: Poly| {
        let naming = Naming { g: Some(notation.poly(&g)), n: Some(n), ..naming.clone() };
        let code = Cyclic::new(g, n);
        let burst = kind.corrects_bursts.then(|| code.correctable_burst(usize::MAX).unwrap_or(0));
        (burst.unwrap_or_else(|| (&code as &dyn Linear).distance().least), naming)
    };
    Ok(best(found.into_iter().map(score).collect()))
}
