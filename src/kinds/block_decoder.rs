//! The syndrome decoder of a code given by a matrix: s = rH^T picks a coset leader e, and v = r - e.

use super::parts::{advice, column_adders, matcher, numbered, phase};
use super::{Building, Definition, ExerciseSize, Gates, Shift, Success};
use crate::circuit::{Builder, Cell, Circuit};
use crate::code::{Block, Cyclic, Linear, pattern_count, patterns};
use crate::diagnostic::Result;

pub(super) const KIND: Definition = Definition {
    outcome: |run| run.decoding(Success::DigitChanged),
    page_result: Some("leaders"),
    exercise: ExerciseSize::MATRIX,
    ..Definition::decoder("block-decoder", "Syndrome decoder", Gates::Block(gates), meaning)
};

fn gates(code: &Block, &mut Building { t, .. }: &mut Building<'_>) -> Result<Circuit> {
    let field = code.field();
    let n = code.n();
    matcher::check_size(pattern_count(field, n, 1..=t), code.r()).map_err(|error| match &code.polynomial {
        Some(g) => error.help(advice::for_errors(&Cyclic::new(g.clone(), n), t)),
        None => error,
    })?;
    let mut b = Builder::over(
        field,
        &[
            "As the word's last digit arrives, the adders load its syndrome. A table of coset leaders",
            "turns that into the error pattern, which corrects the word as it leaves.",
        ],
    );
    let r = b.input("r");
    let latch = b.control("latch");
    let start = b.control("start");
    let syndrome = numbered("s", 0..code.r());
    let word = numbered("w", 0..n);
    let syndromes = code.syndromes();
    b.comment("An adder for each row of H, on the word with its last digit still at the input.");
    for (stage, d) in syndrome.iter().zip(column_adders(&mut b, "check", &syndromes, code.r(), &r, &word)) {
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

fn meaning(shift: &mut Shift<'_>) -> Option<String> {
    let is_in = shift.step.digits_in >= shift.plan.code()?.size().0;
    Some(if is_in { "the syndrome rH^T" } else { "not yet this word's syndrome" }.into())
}
