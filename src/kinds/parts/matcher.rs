//! A look-up table as gates: an AND for each syndrome, and an OR for each answer.

use std::collections::BTreeMap;

use crate::algebra::Symbol;
use crate::circuit::{Builder, CONNECTIONS, Cell, Logic};
use crate::code::{Cyclic, Linear, pattern_count};
use crate::diagnostic::{Limit, Result};

const DETECTOR_SIZE: Limit = Limit {
    name: "detector size",
    most: 100_000,
    fix: "the limit counts error patterns; correct fewer errors with -t",
};

/// Refuses a table of this many syndromes of r digits, before any of it is built.
pub(in crate::kinds) fn check_size(patterns: u128, r: usize) -> Result<()> {
    DETECTOR_SIZE.check(patterns)?;
    CONNECTIONS.check(patterns * r as u128)
}

/// A net that is 1 while `stage` holds `value`. Every AND gate that needs it shares it.
pub(in crate::kinds) fn holds(b: &mut Builder, stage: &str, value: Symbol) -> String {
    let field = b.field();
    let name = match (field.is_binary(), value) {
        (true, 1) => return stage.into(),
        (true, _) => format!("not_{stage}"),
        (false, _) => format!("{stage}_is_{value}"),
    };
    if b.has(&name) {
        return name;
    }
    if field.is_binary() {
        return b.net(name, Cell::Not(stage.into()));
    }
    let mut terms = vec![stage.to_string()];
    terms.extend((value != 0).then(|| constant(b, field.neg(value))));
    let difference = b.add(format!("{stage}_less_{value}"), terms);
    b.net(name, Cell::IsZero(difference))
}

fn constant(b: &mut Builder, value: Symbol) -> String {
    let name = format!("symbol_{value}");
    if b.has(&name) { name } else { b.net(name, Cell::Const(value)) }
}

/// A net that is 1 while the stages hold `syndrome`.
pub(in crate::kinds) fn matches(b: &mut Builder, name: String, stages: &[String], syndrome: &[Symbol]) -> String {
    let literals = stages.iter().zip(syndrome).map(|(stage, &value)| holds(b, stage, value)).collect();
    b.join(name, Logic::And, literals)
}

/// The value that goes with the one condition that holds, or 0 if none does.
pub(in crate::kinds) fn select(
    b: &mut Builder,
    name: &str,
    answers: impl IntoIterator<Item = (String, Symbol)>,
) -> String {
    let mut conditions = BTreeMap::<Symbol, Vec<String>>::new();
    for (condition, value) in answers {
        conditions.entry(value).or_default().push(condition);
    }
    if b.field().is_binary() {
        return b.join(name, Logic::Or, conditions.into_values().flatten().collect());
    }
    let terms = conditions.into_iter().map(|(value, conditions)| {
        let any = b.join(format!("{name}_is_{value}"), Logic::Or, conditions);
        let symbol = constant(b, value);
        b.gate(format!("{name}_{value}"), &symbol, &any)
    });
    let terms = terms.collect();
    b.add(name, terms)
}

/// A net that is 1 while more than t stages are not 0.
///
/// It counts in unary, a stage at a time, keeping only the counts that can still pass t.
pub(in crate::kinds) fn heavier_than(b: &mut Builder, stages: &[String], t: usize) -> String {
    let mut over: Vec<Option<String>> = vec![None; t + 1];
    for (i, stage) in stages.iter().enumerate() {
        let mut set = stage.clone();
        if !b.field().is_binary() {
            let is_zero = holds(b, stage, 0);
            set = b.net(format!("{stage}_is_set"), Cell::Not(is_zero));
        }
        for w in ((t + i + 1).saturating_sub(stages.len())..=t.min(i)).rev() {
            let one_less = w.checked_sub(1).and_then(|w| over[w].clone());
            let just_now =
                b.join(format!("passes_{i}_{w}"), Logic::And, one_less.into_iter().chain([set.clone()]).collect());
            over[w] = Some(b.join(
                format!("over_{i}_{w}"),
                Logic::Or,
                over[w].take().into_iter().chain([just_now]).collect(),
            ));
        }
    }
    over[t].take().unwrap_or_else(|| b.net("never", Cell::Const(0)))
}

/// The patterns that a Meggitt decoder's table holds: those of weight up to t with an error in the last position.
pub(in crate::kinds) fn check_meggitt_size(code: &Cyclic, t: usize) -> Result<()> {
    let field = code.field();
    check_size(pattern_count(field, code.n - 1, 0..t).saturating_mul((field.order() - 1).into()), code.r())
}
