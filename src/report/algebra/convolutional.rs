//! The algebra of a convolutional code.

use super::Facts;
use crate::algebra::Order;
use crate::code::{Convolutional, Transition};

pub(super) fn describe(facts: &mut Facts, code: &Convolutional) {
    facts.fact("rate", "Rate", code.rate());
    facts.fact("constraint_length", "Constraint length K", code.longest() + 1);
    facts.fact("states", "States", code.states());
    let free = code.free_distance();
    // The path of a single 1 in a register leaves state 0 and returns.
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
    code.is_catastrophic().into_iter().for_each(|is_so| facts.fact("catastrophic", "Catastrophic", is_so));
    if !facts.has_room("The state table", (code.states() as u128) << code.inputs()) {
        return;
    }
    let notation = facts.notation.clone();
    let rows = code.branches().map(|Transition { from: state, digits, to: next, sent }| {
        let digits: Vec<_> = (0..code.inputs()).map(|bit| digits >> bit & 1).collect();
        vec![
            code.state_name(state),
            code.state_digits(state),
            notation.stages(&digits),
            notation.word(&sent),
            code.state_name(next),
            code.state_digits(next),
        ]
    });
    let stages = code.slots().skip(code.inputs()).map(|slot| code.slot_name(slot));
    let stages = Order::HighFirst.arrange(stages.collect()).join(" ");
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
