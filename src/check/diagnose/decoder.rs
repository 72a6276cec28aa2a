//! Meggitt decoders with the wrong detector, or with the correction fed back wrongly or not at all.
//!
//! The model is fed from the left. A register fed from the right holds X^r times what it holds, and cannot be
//! told from it at the output, so the design's own flip-flops are looked at to choose the words.

use super::encoder::register;
use super::{Model, WrongDesign};
use crate::algebra::{Field, Poly};
use crate::check::bench::{Run, digits};
use crate::check::mistake::{Mistake, MistakeId};
use crate::circuit::{Builder, Cell, Circuit, Logic};
use crate::code::{Cyclic, Linear, pattern_count, patterns};
use crate::diagnostic::count;
use crate::logic::LANES;

/// Inputs of a model's detector.
const LARGEST_DETECTOR: u128 = 20_000;
/// Pairs of error patterns, which a proof about streams must go through.
const MOST_PAIRS: u128 = 1 << 20;

fn circuit(code: &Cyclic, detected: &[Poly], fed_back: &Poly) -> Circuit {
    let (mut b, r) = (Builder::default(), code.r());
    let (word, correct, clear) = (b.input("r"), b.input("correct"), b.input("clear"));
    let inverses: Vec<String> = (0..r).map(|i| b.net(format!("n{i}"), Cell::Not(format!("s{i}")))).collect();
    let mut hit = |(j, syndrome): (usize, &Poly)| {
        let stage = |i: usize| if syndrome.coefficient(i) == 0 { inverses[i].clone() } else { format!("s{i}") };
        b.net(format!("hit{j}"), Cell::Logic(Logic::And, (0..r).map(stage).chain([correct.clone()]).collect()))
    };
    let hits = detected.iter().enumerate().map(&mut hit).collect();
    let error = b.net("error", Cell::Logic(Logic::Or, hits));
    register(
        &mut b,
        r,
        &[(&format!("s{}", r - 1), &code.g), (&word, &Poly::binary(1)), (&error, fed_back)],
        Some(&clear),
    );
    let buffer = b.net("buffer", Cell::Delay { d: word, stages: code.n as u64 });
    b.output("v", Cell::Logic(Logic::Xor, vec![buffer, error]));
    b.circuit
}

/// The syndromes of the patterns of weight up to t that have an error in the first digit.
fn detector(code: &Cyclic, t: usize) -> Vec<Poly> {
    let of_place: Vec<Poly> = code.g.x_powers().take(code.n).collect();
    let others = (0..t).flat_map(|weight| patterns(&Field::BINARY, code.n - 1, weight));
    others.map(|others| others.iter().fold(of_place[code.n - 1].clone(), |sum, &(i, _)| &sum - &of_place[i])).collect()
}

fn times_x(code: &Cyclic, syndrome: &Poly, power: i64) -> Poly {
    &(syndrome * &code.g.x_power(power)) % &code.g
}

/// The syndrome at which the design first changes a digit, in the first test word in which it changes any.
fn first_fired(wrong: &WrongDesign<'_>, code: &Cyclic, got: &[u64]) -> Option<Poly> {
    let word = &wrong.tests.batches[0].word;
    let (shift, changed) =
        word.iter().zip(got).map(|(came, left)| came ^ left).enumerate().find(|&(_, lanes)| lanes != 0)?;
    let received = Poly::from_word(code.field(), &digits(word, 1, changed.trailing_zeros() as usize));
    Some(times_x(code, &received, shift as i64))
}

/// The power of X, 0 or r, such that the design's flip-flops hold that multiple of the syndrome once the word is in.
fn held_multiple(wrong: &WrongDesign<'_>, code: &Cyclic, run: &Run) -> Option<i64> {
    let word = &wrong.tests.batches[0].word;
    let last = run.rows.iter().rposition(|row| row.word == 0 && row.moment.offers)?;
    let state = &run.rows.get(last + 1)?.state;
    let syndromes: Vec<Poly> =
        (0..LANES).map(|lane| &Poly::from_word(code.field(), &digits(word, 1, lane)) % &code.g).collect();
    let is_held = |&power: &i64| {
        let moved: Vec<Poly> = syndromes.iter().map(|syndrome| times_x(code, syndrome, power)).collect();
        let stage =
            |i: usize| moved.iter().rev().fold(0, |lanes, syndrome| lanes << 1 | u64::from(syndrome.coefficient(i)));
        (0..code.r()).all(|i| state.contains(&stage(i)))
    };
    [0, code.r() as i64].into_iter().find(is_held)
}

/// Detectors that a design may have in place of the right one, each with what to say.
fn wrong_detectors(wrong: &WrongDesign<'_>, code: &Cyclic, right: &[Poly]) -> Vec<(Vec<Poly>, String)> {
    let run = wrong.bench.record(&wrong.tests);
    let (t, r) = (wrong.job().cases.t, code.r() as i64);
    let held = held_multiple(wrong, code, &run);
    let (power, end, other_end) = if held == Some(r) { (r, "right", "left") } else { (0, "left", "right") };
    let moved = |by: i64| right.iter().map(|syndrome| times_x(code, syndrome, by)).collect::<Vec<Poly>>();
    let for_other_end = moved(r - 2 * power);
    if t == 1 {
        let Some(fired) = first_fired(wrong, code, &run.got(0)).filter(|fired| *fired != right[0]) else {
            return Vec::new();
        };
        let written =
            |syndrome: &Poly| wrong.interface().task.notation.stages(&times_x(code, syndrome, power).stages(code.r()));
        let (found, needed) = (written(&fired), written(&right[0]));
        let text = match held {
            None => format!("The detector fires when r(X) mod g(X) has been shifted to {found}; it needs {needed}."),
            _ if fired == for_other_end[0] => format!(
                "The detector fires on {found}, the pattern for a register fed from the {other_end}; fed from the {end} it needs {needed}."
            ),
            _ => format!("The detector fires on {found}; fed from the {end} it needs {needed}."),
        };
        return vec![(vec![fired], text)];
    }
    let mut detectors = vec![
        (moved(1), "The detector fires one shift late.".to_string()),
        (moved(-1), "The detector fires one shift early.".to_string()),
    ];
    detectors.extend((1..t).map(|fewer| {
        (detector(code, fewer), format!("The detector knows only the patterns of up to {}.", count(fewer, "error")))
    }));
    if held.is_some() {
        let mirrored = |syndrome: &Poly| {
            times_x(code, &Poly::from_word(code.field(), &times_x(code, syndrome, power).stages(code.r())), -power)
        };
        detectors.push((right.iter().map(mirrored).collect(), "The detector's patterns are mirrored.".into()));
        let text = format!(
            "The detector has the patterns for a register fed from the {other_end}, and this one is fed from the {end}."
        );
        detectors.push((for_other_end, text));
    }
    detectors
}

pub(super) fn identify(wrong: &WrongDesign<'_>, code: &Cyclic, is_right_alone: bool) -> Option<Mistake> {
    let (n, r, t) = (code.n, code.r(), wrong.job().cases.t);
    if t == 0
        || code.g.coefficient(0) == 0
        || pattern_count(code.field(), n - 1, 0..t).saturating_mul(r as u128) > LARGEST_DETECTOR
    {
        return None;
    }
    let pairs = wrong.job().cases.error_count(t).saturating_pow(2);
    if is_right_alone && pairs > MOST_PAIRS {
        return None;
    }
    let right = detector(code, t);
    let fits = |detected: &[Poly], fed_back: &Poly, is_cleared: bool| {
        let controls = |shift: usize| vec![shift >= n, is_cleared && shift == 2 * n - 1];
        wrong.behaves_as(
            Model { circuit: circuit(code, detected, fed_back), shifts: 2 * n, controls: &controls },
            is_right_alone,
        )
    };
    let fits_either = |detected: &[Poly], fed_back: &Poly| {
        [false, true].into_iter().any(|is_cleared| fits(detected, fed_back, is_cleared))
    };
    let (nothing, undoing) = (Poly::binary(0), code.g.x_power(n as i64));
    if is_right_alone && fits(&right, &nothing, false) {
        let text = "The correction is not fed back and nothing clears the syndrome register, so a word with an error spoils the next.";
        return Some(Mistake::new(MistakeId::SyndromeNotCleared, text));
    }
    if fits_either(&right, &nothing) {
        let text =
            "The correction is not fed back into the syndrome register, so the errors that are left go unrecognised.";
        return Some(Mistake::new(MistakeId::CorrectionNotFedBack, text));
    }
    if [r as i64, -(r as i64)].into_iter().any(|power| fits_either(&right, &times_x(code, &undoing, power))) {
        let text = "The correction is fed back at the other end of the syndrome register from the word, so it does not cancel the error.";
        return Some(Mistake::new(MistakeId::CorrectionAtWrongEnd, text));
    }
    let mut detectors = wrong_detectors(wrong, code, &right).into_iter();
    detectors.find_map(|(detected, text)| {
        (fits_either(&detected, &undoing) || fits_either(&detected, &nothing))
            .then(|| Mistake::new(MistakeId::WrongDetector, text))
    })
}
