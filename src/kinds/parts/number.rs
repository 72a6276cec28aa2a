//! Unsigned arithmetic as gates. A number is its nets, lowest bit first.

use super::builder::mux;
use crate::algebra::Symbol;
use crate::circuit::{Builder, Cell, Logic};

/// A ripple-carry sum, cut to `width` bits.
pub(in crate::kinds) fn sum(b: &mut Builder, name: &str, x: &[String], y: &[String], width: usize) -> Vec<String> {
    let mut bits = Vec::new();
    let mut carry = None;
    for i in 0..width {
        let terms: Vec<String> = x.get(i).into_iter().chain(y.get(i)).cloned().chain(carry.take()).collect();
        let carry_name = format!("{name}_carry{i}");
        match &terms[..] {
            [] => break,
            [_, _] if i + 1 < width => carry = Some(b.join(carry_name, Logic::And, terms.clone())),
            [first, second, third] if i + 1 < width => {
                let differ = b.join(format!("{name}_half{i}"), Logic::Xor, vec![first.clone(), second.clone()]);
                carry = Some(b.net(carry_name, mux(&differ, third, first)));
            }
            _ => {}
        }
        bits.push(b.join(format!("{name}_{i}"), Logic::Xor, terms));
    }
    bits
}

/// For numbers of one width: whether x < y, and the nets that say in which bits they differ.
pub(in crate::kinds) fn compare(b: &mut Builder, name: &str, x: &[String], y: &[String]) -> (String, Vec<String>) {
    let mut less = String::new();
    let mut differences = Vec::new();
    for (i, (x, y)) in x.iter().zip(y).enumerate() {
        let differ = b.join(format!("{name}_differ{i}"), Logic::Xor, vec![x.clone(), y.clone()]);
        let cell =
            if i == 0 { Cell::Logic(Logic::And, vec![differ.clone(), y.clone()]) } else { mux(&differ, y, &less) };
        less = b.net(format!("{name}_less{i}"), cell);
        differences.push(differ);
    }
    (less, differences)
}

pub(in crate::kinds) fn choose(
    b: &mut Builder,
    name: &str,
    select: &str,
    on: &[String],
    off: &[String],
) -> Vec<String> {
    on.iter().zip(off).enumerate().map(|(i, (on, off))| b.net(format!("{name}_{i}"), mux(select, on, off))).collect()
}

/// What a register holds, such as a metric.
pub(crate) fn value(bits: &[Symbol]) -> u64 {
    bits.iter().rev().fold(0, |number, &bit| number << 1 | u64::from(bit))
}
