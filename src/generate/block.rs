//! The encoder and the syndrome decoder of a code given by a matrix.

use super::matcher;
use super::parts::{mux, numbered, phase};
use crate::algebra::Matrix;
use crate::circuit::{Builder, CONNECTIONS, Cell, Circuit};
use crate::code::{Block, Cyclic, Linear, pattern_count, patterns};
use crate::diagnostic::Result;

/// A cyclic code by its systematic matrices.
pub(super) fn of_cyclic(code: &Cyclic) -> Result<Block> {
    CONNECTIONS
        .check(code.n as u128 * code.n as u128)
        .map_err(|error| error.context("as matrices, the code is too large"))?;
    Ok(Block { g: code.generator(), h: code.syndromes().transposed(), polynomial: Some(code.g.clone()) })
}

/// An adder for each of the first `count` columns, on the word as it will stand after this shift.
fn adders(
    b: &mut Builder,
    prefix: &str,
    matrix: &Matrix,
    count: usize,
    input: &String,
    stages: &[String],
) -> Vec<String> {
    let adder = |j: usize| {
        let name = format!("{prefix}{j}");
        let terms = b.weighted(&name, [input].into_iter().chain(stages).zip(matrix.column(j)));
        // Over a larger field an empty sum must still be a symbol.
        if terms.is_empty() { b.net(name, Cell::Scale { of: input.clone(), by: 0 }) } else { b.add(name, terms) }
    };
    (0..count).map(adder).collect()
}

pub(super) fn encoder(code: &Block) -> Circuit {
    let leads = code.message_leads();
    let mut b = Builder::over(
        code.field(),
        if leads {
            &[
                "The message fills its register and goes to the output. As its last digit arrives,",
                "the adders load the check register, which the switch then sends out.",
            ]
        } else {
            &[
                "The codeword does not begin with the message, so it waits for the whole message.",
                "As the last digit arrives, the adders load the codeword register, which is then sent out.",
            ]
        },
    );
    let (u, gate, latch) = (b.input("u"), b.control("gate"), b.control("latch"));
    let (message, held) = (numbered("m", 0..code.k()), numbered("c", 0..if leads { code.r() } else { code.n() }));
    b.comment("The message register.");
    b.shift_register("m", &message, &u, |_, d| Cell::Dff { d, init: 0, enable: Some(gate.clone()), clear: None });
    b.comment("An adder for each column of G, on the message with its last digit still at the input.");
    let sums = adders(&mut b, "sum", &code.g, held.len(), &u, &message);
    for (j, (stage, sum)) in held.iter().zip(sums).enumerate() {
        let next = format!("next{j}");
        let d = if j == 0 { b.gate(next, &sum, &latch) } else { b.net(next, mux(&latch, &sum, &held[j - 1])) };
        b.net(stage, Cell::dff(d));
    }
    let last = &held[held.len() - 1];
    b.output("v", if leads { mux(&gate, &u, last) } else { Cell::Buf(last.clone()) });
    let sending = phase(if leads { "parity" } else { "send" }, held.len()).writes(["v"]);
    b.register("c", held);
    b.scheduled([phase("message", code.k()).on([gate]).last([latch]).reads([u]).writes(leads.then_some("v")), sending])
}

pub(super) fn decoder(code: &Block, t: usize) -> Result<Circuit> {
    let (field, n) = (code.field(), code.n());
    matcher::check_size(pattern_count(field, n, 1..=t), code.r())?;
    let mut b = Builder::over(
        field,
        &[
            "As the word's last digit arrives, the adders load its syndrome. A table of coset leaders",
            "turns that into the error pattern, which corrects the word as it leaves.",
        ],
    );
    let (r, latch, start) = (b.input("r"), b.control("latch"), b.control("start"));
    let (syndrome, word) = (numbered("s", 0..code.r()), numbered("w", 0..n));
    let syndromes = code.syndromes();
    b.comment("An adder for each row of H, on the word with its last digit still at the input.");
    for (stage, d) in syndrome.iter().zip(adders(&mut b, "check", &syndromes, code.r(), &r, &word)) {
        b.net(stage, Cell::Dff { d, init: 0, enable: Some(latch.clone()), clear: None });
    }
    b.register("s", syndrome.clone());
    b.comment("The table: an AND gate for each coset leader.");
    let mut answers = vec![Vec::new(); n];
    for (number, leader) in (1..=t).flat_map(|weight| patterns(field, n, weight)).enumerate() {
        let found =
            matcher::matches(&mut b, format!("leader{}", number + 1), &syndrome, &syndromes.of_pattern(&leader));
        leader.into_iter().for_each(|(position, value)| answers[position].push((found.clone(), value)));
    }
    b.comment("On `start`, an adder corrects each digit of the word as it moves on.");
    let mut moving = vec![r.clone()];
    for (j, answers) in answers.into_iter().enumerate() {
        let leader = matcher::select(&mut b, &format!("e{j}"), answers);
        let error = b.gate(format!("error{j}"), &leader, &start);
        let correction = b.negate(&format!("correction{j}"), &error);
        moving.push(b.add(format!("corrected{j}"), vec![word[j].clone(), correction]));
    }
    b.comment("The word register.");
    b.shift_register("w", &word, &r, |j, _| Cell::dff(moving[j].clone()));
    b.output("v", Cell::Buf(moving[n].clone()));
    Ok(b.scheduled([phase("load", n).last([latch]).reads([r]), phase("correct", n).first([start]).writes(["v"])]))
}
