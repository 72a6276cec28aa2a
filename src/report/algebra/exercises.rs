//! The lectures' small exercises.

use foldhash::HashSet;

use super::Facts;
use crate::algebra::{DEGREE, Matrix, Notation, Poly, Symbol};
use crate::code::{Cyclic, Linear};
use crate::diagnostic::{Diagnostic, Limit, Result, count};

const WORD_SET: Limit = Limit {
    name: "word set size",
    most: 1 << 18,
    fix: "the limit counts digits; name a large code by its matrix or g(X)",
};

/// X·v(X) mod X^n − 1, for a word in travel order.
fn rotated(word: &[Symbol]) -> Vec<Symbol> {
    [&word[1..], &word[..1]].concat()
}

/// Whether words of one length, in travel order, form a linear code, and a cyclic one.
pub(crate) fn word_set(words: &[Vec<Symbol>], notation: &Notation, full: bool) -> Result<Facts> {
    let (field, n) = (&notation.field, words[0].len());
    WORD_SET.check(words.len() * n)?;
    let set: HashSet<&Vec<Symbol>> = words.iter().collect();
    let written = |word: &[Symbol]| notation.word(word);
    let mut facts =
        Facts::new(format!("A set of {} of length {n} over {field}", count(set.len(), "word")), notation, full);
    let rank = Matrix::new(field, n, words.to_vec()).rank();
    let is_linear = (field.order() as usize).checked_pow(rank as u32) == Some(set.len());
    let missing_shift = words.iter().find(|word| !set.contains(&rotated(word)));
    facts.fact("linear", "Linear", is_linear);
    if !is_linear {
        let combined = |a: &[Symbol], b: &[Symbol], factor| {
            let mut sum = a.to_vec();
            field.add_multiple(&mut sum, b, factor);
            sum
        };
        let triples = (1..field.order())
            .flat_map(|factor| words.iter().flat_map(move |a| words.iter().map(move |b| (a, b, factor))));
        let reason =
            match triples.take(WORD_SET.most as usize).find(|&(a, b, factor)| !set.contains(&combined(a, b, factor))) {
                _ if !set.contains(&vec![0; n]) => "the zero word is not in the set".into(),
                Some((a, b, 1)) => {
                    format!("{} + {} = {} is not in the set", written(a), written(b), written(&combined(a, b, 1)))
                }
                Some((a, b, factor)) => format!(
                    "{} + {factor}·{} = {} is not in the set",
                    written(a),
                    written(b),
                    written(&combined(a, b, factor))
                ),
                None => format!("the words span {}^{rank} words, more than the set holds", field.order()),
            };
        facts.fact("not_linear_because", "Because", reason);
    }
    facts.fact("closed_under_shifts", "Closed under cyclic shifts", missing_shift.is_none());
    if let Some(word) = missing_shift {
        facts.fact(
            "not_closed_because",
            "Because",
            format!("{} shifts to {}, which is not in the set", written(word), written(&rotated(word))),
        );
    }
    facts.fact("cyclic", "A cyclic code", is_linear && missing_shift.is_none());
    if is_linear {
        facts.fact("k", "Dimension k", rank);
        let non_zero = || words.iter().map(|word| Poly::from_word(field, word)).filter(|poly| !poly.is_zero());
        if let Some(d) = non_zero().map(|poly| poly.weight()).min() {
            facts.fact("distance", "Minimum distance d", d);
        }
        if let Some(g) = non_zero().min_by_key(Poly::degree).filter(|_| missing_shift.is_none()) {
            facts.fact("g", "g(X)", notation.poly(&g.monic()));
        }
    }
    Ok(facts)
}

pub(crate) fn rotations(word: &[Symbol], notation: &Notation, full: bool) -> Facts {
    let n = word.len();
    let mut facts = Facts::new(
        format!("The cyclic shifts of {}: X^i v(X) mod {}", notation.word(word), notation.x_n_minus_1(n)),
        notation,
        full,
    );
    if facts.has_room("The table of shifts", n as u128) {
        let shifts = std::iter::successors(Some(word.to_vec()), |word| Some(rotated(word))).take(n).enumerate();
        let rows = shifts.map(|(i, word)| {
            vec![
                serde_json::Value::from(i),
                notation.word(&word).into(),
                notation.poly(&Poly::from_word(&notation.field, &word)).into(),
            ]
        });
        facts.table("shifts", "Shifts", &[("i", "i"), ("word", "Word"), ("polynomial", "Polynomial")], rows);
    }
    facts
}

/// The multiples of f(X) modulo X^n − 1, which gcd(f(X), X^n − 1) generates.
pub(crate) fn span(f: &Poly, n: usize, notation: &Notation, full: bool) -> Result<Facts> {
    DEGREE.check(n)?;
    if n == 0 {
        return Err(Diagnostic::error("there is no code of length 0").help("give -n 1 or more"));
    }
    let (field, q) = (&notation.field, notation.field.order());
    let code = Cyclic::new(Poly::x_n_minus_1(field, n).gcd(f), n);
    let mut facts =
        Facts::new(format!("The cyclic code of length {n} that f(X) = {} spans", notation.poly(f)), notation, full);
    facts.fact("g", &format!("g(X) = gcd(f(X), {})", notation.x_n_minus_1(n)), notation.poly(&code.g));
    facts.fact("n", "Length n", n);
    facts.fact("k", "Dimension k", code.k());
    let k = code.k() as u32;
    if facts.has_room("The list of codewords", u128::from(q).saturating_pow(k)) {
        let codewords =
            (0..q.pow(k)).map(|number| &Poly::new(field, (0..k).map(|i| number / q.pow(i) % q).collect()) * &code.g);
        let rows = codewords.map(|codeword| vec![notation.word(&codeword.word(n)), notation.poly(&codeword)]);
        facts.table("codewords", "Codewords", &[("word", "Word"), ("polynomial", "Polynomial")], rows);
    }
    Ok(facts)
}

/// Long division as it is done by hand, highest power first whatever the digit order.
pub(crate) fn division(dividend: &Poly, g: &Poly, notation: &Notation, full: bool) -> Facts {
    let (quotient, remainder) = dividend.divide(g);
    let mut facts = Facts::new(format!("{} divided by {}", notation.poly(dividend), notation.poly(g)), notation, full);
    facts.fact("quotient", "Quotient", notation.poly(&quotient));
    facts.fact("remainder", "Remainder", notation.poly(&remainder));
    facts.fact("remainder_digits", "Remainder as digits", notation.stages(&remainder.stages(g.degree().max(1))));
    let steps = if dividend.degree() < 256 { dividend.degree() as u128 + 1 } else { u128::MAX };
    if !facts.has_room("The working", steps) {
        return facts;
    }
    let mut lines = vec![(quotient.clone(), false), (dividend.clone(), true)];
    let mut rest = dividend.clone();
    for (power, &digit) in quotient.coefficients().iter().enumerate().rev().filter(|&(_, &digit)| digit != 0) {
        let subtracted = g.shifted(power).scaled(digit);
        rest = &rest - &subtracted;
        lines.extend([(subtracted, false), (rest.clone(), true)]);
    }
    facts.set(
        "steps",
        lines[2..]
            .chunks(2)
            .map(|step| serde_json::json!({"subtract": notation.poly(&step[0].0), "leaves": notation.poly(&step[1].0)}))
            .collect::<Vec<_>>(),
    );
    facts.body().verbatim(&working(&lines, g, dividend.degree()));
    facts
}

/// Each power keeps a column of its own. A line is a polynomial, and whether a rule stands above it.
fn working(lines: &[(Poly, bool)], g: &Poly, degree: usize) -> String {
    let term = |poly: &Poly, power: usize| {
        Some(Poly::x_to(poly.field(), power).scaled(poly.coefficient(power)))
            .filter(|term| !term.is_zero() || poly.is_zero() && power == 0)
    };
    let cell = |poly: &Poly, power: usize| {
        term(poly, power)
            .map(|term| format!("{} {term} ", if power == poly.degree() { ' ' } else { '+' }))
            .unwrap_or_default()
    };
    let widths: Vec<usize> =
        (0..=degree).map(|power| lines.iter().map(|(poly, _)| cell(poly, power).len()).max().unwrap_or(0)).collect();
    let divisor = format!("{} )", g.terms().rev().collect::<Vec<_>>().join(" + "));
    let mut text = String::new();
    for (i, (poly, is_ruled)) in lines.iter().enumerate() {
        if *is_ruled {
            text += &format!("{:1$}{2}\n", "", divisor.len(), "-".repeat(widths.iter().sum()));
        }
        let cells: String =
            (0..=degree).rev().map(|power| format!("{:1$}", cell(poly, power), widths[power])).collect();
        text += format!("{:1$}{cells}", if i == 1 { &divisor } else { "" }, divisor.len()).trim_end();
        text.push('\n');
    }
    text
}
