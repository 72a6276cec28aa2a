//! The algebra of a convolutional code.

use super::Facts;
use crate::code::Convolutional;

pub(super) fn describe(facts: &mut Facts, code: &Convolutional) {
    facts.fact("rate", "Rate", format!("1/{}", code.taps.len()));
    facts.fact("constraint_length", "Constraint length K", code.memory + 1);
    facts.fact("states", "States", code.states());
    let free = code.free_distance();
    // The path of a single 1 leaves state 0 and returns.
    let most = free.unwrap_or_else(|| code.taps.iter().map(|taps| taps.count_ones() as usize).sum());
    facts.say(
        "Free distance",
        if free.is_some() {
            most.to_string()
        } else {
            format!("at most {most} (a bound: the search would take too long)")
        },
    );
    facts.set("free_distance", free);
    facts.set("free_distance_at_most", most);
    facts.fact("catastrophic", "Catastrophic", code.is_catastrophic());
    if !facts.has_room("The state table", 2 * code.states() as u128) {
        return;
    }
    let notation = facts.notation.clone();
    let rows = (0..code.states()).flat_map(|state| [(state, 0), (state, 1)]).map(|(state, digit)| {
        let (next, sent) = code.branch(state, digit);
        vec![
            code.state_name(state),
            code.state_digits(state),
            digit.to_string(),
            notation.word(&sent),
            code.state_name(next),
            code.state_digits(next),
        ]
    });
    let stages = (1..=code.memory).rev().map(|i| format!("m{i}")).collect::<Vec<_>>().join(" ");
    let next_stages = format!("Next {stages}");
    let columns = [
        ("state", "State"),
        ("register", &stages),
        ("input", "Input"),
        ("output", "Output"),
        ("next_state", "Next state"),
        ("next_register", &next_stages),
    ];
    facts.table("transitions", "State table", &columns, rows);
}
