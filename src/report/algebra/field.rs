//! A field's elements, and all the cyclic codes of a length.

use num_bigint::BigUint;
use serde_json::Value;

use super::Facts;
use super::facts::Entry;
use crate::algebra::{Notation, Poly, Symbol, factors_of_x_n_minus_1};
use crate::code::{Cyclic, Linear};
use crate::diagnostic::{Diagnostic, Result};

/// Past this many codes, finding each one's distance would be slow.
const MOST_WITH_DISTANCE: usize = 64;

pub(crate) fn length(n: usize, notation: &Notation, full: bool) -> Result<Facts> {
    if n == 0 {
        return Err(Diagnostic::error("there is no code of length 0").help("give -n 1 or more"));
    }
    let field = &notation.field;
    let factors = factors_of_x_n_minus_1(field, n)?;
    let mut facts = Facts::new(format!("The cyclic codes of length {n} over {field}"), notation, full);
    let power = |(factor, times): &(Poly, usize)| {
        format!("({}){}", notation.poly(factor), if *times > 1 { format!("^{times}") } else { String::new() })
    };
    facts.set("n", n);
    facts.say(&notation.x_n_minus_1(n), factors.iter().map(power).collect::<String>());
    facts.set(
        "factors",
        factors.iter().flat_map(|(factor, times)| vec![notation.poly(factor); *times]).collect::<Vec<_>>(),
    );
    let codes: BigUint = factors.iter().map(|(_, times)| BigUint::from(times + 1)).product();
    facts.fact("code_count", "Cyclic codes", codes.to_string());
    if !facts.has_room("The list of codes", codes.try_into().unwrap_or(u128::MAX)) {
        return Ok(facts);
    }
    let mut divisors = vec![Poly::x_to(field, 0)];
    for (factor, times) in &factors {
        let multiples =
            |divisor: Poly| std::iter::successors(Some(divisor), |product| Some(factor * product)).take(times + 1);
        divisors = divisors.into_iter().flat_map(multiples).collect();
    }
    divisors.sort_by_key(|g| (g.degree(), g.word(g.degree() + 1)));
    let with_distance = divisors.len() <= MOST_WITH_DISTANCE && n <= 255;
    let rows = divisors.into_iter().map(|g| {
        let code: &dyn Linear = &Cyclic::new(g.clone(), n);
        let distance = with_distance.then(|| match (code.k() > 0).then(|| code.distance()) {
            Some(d) => Entry(d.to_string(), d.is_exact().then_some(d.least).into()),
            None => Entry("none".into(), Value::Null),
        });
        [code.k().into()].into_iter().chain(distance).chain([notation.poly(&g).into()]).collect::<Vec<Entry>>()
    });
    let columns: Vec<_> =
        [("k", "k")].into_iter().chain(with_distance.then_some(("distance", "d"))).chain([("g", "g(X)")]).collect();
    facts.table("codes", "One code for each divisor", &columns, rows);
    Ok(facts)
}

pub(crate) fn elements(notation: &Notation, full: bool) -> Facts {
    let field = &notation.field;
    let mut facts = Facts::new(format!("The field {field}"), notation, full);
    if let Some(modulus) = field.modulus() {
        facts.fact("modulus", "Modulus", notation.poly(&Poly::binary(modulus.into())));
    }
    facts.fact("alpha", "Primitive element α", field.alpha());
    if !facts.has_room("The table of elements", field.order().into()) {
        return facts;
    }
    let binary = Notation { order: notation.order, ..Notation::default() };
    // The root of a modulus that is not primitive is not α.
    let root = if field.alpha() == 2 { "α" } else { "x" };
    let powers = (0..field.order() - 1).map(|i| (format!("α^{i}"), field.pow(field.alpha(), i.into())));
    let rows = [("0".to_string(), 0)].into_iter().chain(powers).map(|(power, symbol): (String, Symbol)| {
        let poly = Poly::binary(symbol.into());
        let forms = field.modulus().map(|_| {
            [
                binary.poly(&poly).replace('X', root),
                binary.stages(&poly.stages(field.bits())),
                binary.poly(&minimal(notation, symbol)),
            ]
        });
        [power.into(), symbol.into()].into_iter().chain(forms.into_iter().flatten().map(Value::from)).collect()
    });
    let columns = [
        ("power", "Power"),
        ("symbol", "Symbol"),
        ("polynomial", "Polynomial"),
        ("digits", "Digits"),
        ("minimal", "Minimal polynomial"),
    ];
    facts.table("elements", "Elements", &columns[..if field.modulus().is_some() { 5 } else { 2 }], rows);
    facts
}

/// The product of X − c over the conjugates c of a symbol of GF(2^m).
fn minimal(notation: &Notation, symbol: Symbol) -> Poly {
    let field = &notation.field;
    Poly::with_roots(
        field,
        std::iter::successors(Some(symbol), |&c| Some(field.mul(c, c)).filter(|&square| square != symbol)),
    )
}
