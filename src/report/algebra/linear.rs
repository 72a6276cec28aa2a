//! The algebra of a cyclic or block code.

use foldhash::HashSet;
use num_bigint::BigInt;
use serde_json::{Value, json};

use super::Facts;
use crate::algebra::{Matrix, Notation, Poly, Symbol};
use crate::code::{Block, Code, Cyclic, Distance, Linear, pattern_count, patterns, weight_distribution};
use crate::diagnostic::{Diagnostic, Limit, Notes, Result, count};
use crate::report::Table;

const STANDARD_ARRAY: Limit = Limit {
    name: "standard array size",
    most: 1 << 16,
    fix: "the limit counts words; without --standard-array, the syndrome table gives the coset leaders",
};

/// The longest code whose h(X), matrices and weights are worked out.
const LONGEST: usize = 1024;
/// Patterns to try in the search for coset leaders heavier than t.
const LEADER_SEARCH: usize = 200_000;

pub(super) fn cyclic(facts: &mut Facts, code: &Cyclic, t: Option<usize>) -> Result<()> {
    let notation = facts.notation.clone();
    let (field, n) = (code.field(), code.n);
    sizes(facts, code);
    facts.fact("g", "g(X)", notation.poly(&code.g));
    facts.fact("cyclic", &format!("Divides {}", notation.x_n_minus_1(n)), code.is_cyclic());
    if let Some(period) = code.g.period() {
        facts.fact("period", "Period of g(X)", period.to_string());
    }
    let dual = (code.is_cyclic() && n <= LONGEST).then(|| {
        let h = code.h(n);
        facts.fact("h", "h(X)", notation.poly(&h));
        facts.fact("dual_g", "Generator of the dual", notation.poly(&h.reciprocal().monic()));
        h.reciprocal()
    });
    let distance = distances(facts, code);
    if code.g.coefficient(0) != 0 {
        facts.fact("burst", "Longest burst always detected", code.r());
    }
    if has_room_for_matrices(facts, n) {
        let shifts = |poly: &Poly, rows: usize| {
            notation.matrix(&Matrix::new(field, n, (0..rows).map(|i| poly.shifted(i).stages(n))))
        };
        facts.matrices(&[
            ("G", "G", shifts(&code.g, code.k())),
            ("G_systematic", "G, systematic", notation.matrix(&code.generator())),
        ]);
        let from_h = dual.map(|dual| ("H", "H", shifts(&dual, code.r())));
        let systematic = ("H_systematic", "H, systematic", notation.matrix(&code.syndromes().transposed()));
        facts.matrices(&from_h.into_iter().chain([systematic]).collect::<Vec<_>>());
    }
    tables(facts, code, distance, t)
}

pub(super) fn block(facts: &mut Facts, code: &Block, t: Option<usize>) -> Result<()> {
    let notation = facts.notation.clone();
    sizes(facts, code);
    let distance = distances(facts, code);
    if has_room_for_matrices(facts, code.n()) {
        let systematic = code.systematic();
        facts.matrices(&[
            ("G", "G", notation.matrix(&code.g)),
            ("G_systematic", "G, systematic", notation.matrix(&systematic.g)),
        ]);
        facts.matrices(&[
            ("H", "H", notation.matrix(&code.h)),
            ("H_systematic", "H, systematic", notation.matrix(&systematic.h)),
        ]);
    }
    tables(facts, code, distance, t)
}

fn has_room_for_matrices(facts: &mut Facts, n: usize) -> bool {
    facts.has_room("Each of G and H", if n <= LONGEST { n as u128 } else { u128::MAX })
}

fn sizes(facts: &mut Facts, code: &dyn Linear) {
    facts.fact("n", "Length n", code.n());
    facts.fact("k", "Message digits k", code.k());
    if let Some(modulus) = code.field().modulus() {
        facts.fact(
            "modulus",
            &format!("Modulus of {}", code.field()),
            facts.notation.poly(&Poly::binary(modulus.into())),
        );
    }
}

fn distances(facts: &mut Facts, code: &dyn Linear) -> Distance {
    let d = code.distance();
    let (bound, remark) =
        if d.is_exact() { ("", "") } else { ("at least ", " (a bound: the exact value would take too long)") };
    facts.say("Minimum distance d", format!("{d}{remark}"));
    facts.say("Detects", format!("{bound}{}", count(d.least - 1, "error")));
    facts.say("Corrects", format!("{bound}{}", count(d.t(), "error")));
    facts.set("distance", d.is_exact().then_some(d.least));
    for (key, value) in
        [("distance_at_least", d.least), ("distance_at_most", d.most), ("detects", d.least - 1), ("corrects", d.t())]
    {
        facts.set(key, value);
    }
    d
}

fn tables(facts: &mut Facts, code: &dyn Linear, distance: Distance, t: Option<usize>) -> Result<()> {
    match Some(code).filter(|code| code.n() <= LONGEST).and_then(|code| weight_distribution(code, code.n())) {
        Some(weights) => {
            let present = weights.iter().enumerate().filter(|(_, words)| **words != BigInt::ZERO);
            let rows: Vec<_> =
                present.map(|(weight, words)| vec![Value::from(weight), words.to_string().into()]).collect();
            if facts.has_room("The weight distribution", rows.len() as u128) {
                facts.table(
                    "weights",
                    "Weight distribution",
                    &[("weight", "Weight"), ("codewords", "Codewords")],
                    rows,
                );
            }
        }
        None => drop(facts.body().paragraph("The weight distribution would take too long to count.")),
    }
    let t = t.map_or(Ok(distance.t()), |t| code.correctable(Some(t), &mut Notes::new()))?;
    let correctable = if code.n() <= LONGEST { pattern_count(code.field(), code.n(), 0..=t) } else { u128::MAX };
    if facts.has_room("The syndrome table", correctable) {
        syndrome_table(facts, code, t);
    }
    Ok(())
}

/// A lightest word of each coset among the patterns up to a weight, with its syndrome. Words are lowest power first.
fn coset_leaders(code: &dyn Linear, heaviest: usize) -> impl Iterator<Item = (Vec<Symbol>, Vec<Symbol>)> {
    let n = code.n();
    let syndromes = code.syndromes();
    let cosets = (code.field().order() as usize).checked_pow(code.r() as u32).unwrap_or(usize::MAX);
    let mut seen = HashSet::default();
    let candidates = (0..=heaviest).flat_map(move |weight| patterns(code.field(), n, weight)).take(LEADER_SEARCH);
    let leaders = candidates.filter_map(move |pattern| {
        let syndrome = Some(syndromes.of_pattern(&pattern)).filter(|syndrome| seen.insert(syndrome.clone()))?;
        let mut error = vec![0; n];
        pattern.iter().for_each(|&(position, value)| error[position] = value);
        Some((syndrome, error))
    });
    leaders.take(cosets)
}

/// The correctable patterns and, if every coset fits in the table, a lightest leader of each of the rest.
fn syndrome_table(facts: &mut Facts, code: &dyn Linear, t: usize) {
    let notation = facts.notation.clone();
    let cosets = (code.field().order() as usize).checked_pow(code.r() as u32);
    let fits = cosets.is_some_and(|cosets| cosets <= facts.most_rows());
    let rows = coset_leaders(code, if fits { code.n() } else { t }).map(|(syndrome, error)| {
        let weight = error.iter().filter(|&&digit| digit != 0).count();
        vec![notation.stages(&syndrome).into(), notation.stages(&error).into(), Value::from(weight <= t)]
    });
    facts.table(
        "syndromes",
        "Syndrome table",
        &[("syndrome", "Syndrome"), ("error", "Coset leader"), ("corrected", "Corrected")],
        rows,
    );
}

/// Every word of length n: a row for each coset, led by its lightest word, and a column for each message.
pub(crate) fn standard_array(code: &Code, notation: &Notation) -> Result<Facts> {
    let mut facts = Facts::new(code.describe(notation), notation, true);
    let code = code.linear().ok_or_else(|| {
        Diagnostic::error("a convolutional code has no standard array")
            .help("name a block code with -g, --code or a matrix")
    })?;
    let field = code.field();
    let q = field.order();
    STANDARD_ARRAY.check(u128::from(q).saturating_pow(code.n() as u32))?;
    let generator = code.generator();
    let message = |number: u32| (0..code.k() as u32).map(|power| number / q.pow(power) % q).collect::<Vec<_>>();
    let messages: Vec<Vec<Symbol>> = (0..q.pow(code.k() as u32)).map(message).collect();
    let written: Vec<String> = messages.iter().map(|message| notation.stages(message)).collect();
    let mut table = Table::new(["Syndrome".to_string()].into_iter().chain(written.clone()));
    let mut cosets = Vec::new();
    for (syndrome, leader) in coset_leaders(code, code.n()) {
        let word = |message: &Vec<Symbol>| {
            let mut word = generator.combine(message);
            field.add_multiple(&mut word, &leader, 1);
            notation.stages(&word)
        };
        let words: Vec<String> = messages.iter().map(word).collect();
        let syndrome = notation.stages(&syndrome);
        cosets.push(json!({"syndrome": syndrome, "words": words}));
        table.push([syndrome].into_iter().chain(words));
    }
    table.rules.push(1);
    facts.set("messages", written);
    facts.set("standard_array", cosets);
    let legend = "Each column is headed by a message and its codeword, and each row starts with its coset leader.";
    facts.body().heading("Standard array").line(legend).table(table);
    Ok(facts)
}
