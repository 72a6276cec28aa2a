//! Field adders and multipliers as binary gates. Every value is lowest bit first.

use super::Wire;
use super::gates::{Gates, Op};
use crate::algebra::{Field, Symbol};
use crate::circuit::CELLS;
use crate::diagnostic::Result;

pub(super) fn sum(gates: &mut Gates, field: &Field, terms: &[Vec<Wire>]) -> Result<Vec<Wire>> {
    if field.characteristic() == 2 {
        let column = |i: usize| terms.iter().map(|term| term[i]).collect::<Vec<_>>();
        return Ok((0..field.bits()).map(|i| gates.push(Op::Xor, false, &column(i))).collect());
    }
    let first = copy(gates, &terms[0]);
    terms[1..].iter().try_fold(first, |total, term| {
        CELLS.check(gates.end()).map(|()| add_modulo(gates, field.order(), &total, term))
    })
}

pub(super) fn scale(gates: &mut Gates, field: &Field, of: &[Wire], by: Symbol) -> Vec<Wire> {
    if field.characteristic() == 2 || by == 0 {
        // Multiplying by a constant is linear: input bit j adds by·α^j.
        let taps = |i: usize| {
            (0..of.len()).filter(|&j| field.mul(by, 1 << j) >> i & 1 == 1).map(|j| of[j]).collect::<Vec<_>>()
        };
        return (0..of.len())
            .map(|i| if by == 0 { gates.constant(false) } else { gates.push(Op::Xor, false, &taps(i)) })
            .collect();
    }
    let first = copy(gates, of);
    (0..by.ilog2()).rev().fold(first, |total, bit| {
        let doubled = add_modulo(gates, field.order(), &total, &total);
        if by >> bit & 1 == 1 { add_modulo(gates, field.order(), &doubled, of) } else { doubled }
    })
}

/// Long multiplication: bit j of `b` adds `a` times the symbol that has only that bit.
pub(super) fn product(gates: &mut Gates, field: &Field, a: &[Wire], b: &[Wire]) -> Result<Vec<Wire>> {
    let mut multiple = a.to_vec();
    let mut terms = Vec::new();
    for (j, &bit) in b.iter().enumerate() {
        if j > 0 {
            multiple = scale(gates, field, &multiple, 2);
        }
        terms.push(multiple.iter().map(|&wire| gates.push(Op::And, false, &[wire, bit])).collect());
    }
    sum(gates, field, &terms)
}

/// Buffers, so that every net has wires of its own.
fn copy(gates: &mut Gates, value: &[Wire]) -> Vec<Wire> {
    value.iter().map(|&bit| gates.push(Op::And, false, &[bit])).collect()
}

/// A ripple-carry sum, less p if that leaves no borrow.
fn add_modulo(gates: &mut Gates, p: u32, a: &[Wire], b: &[Wire]) -> Vec<Wire> {
    let zero = gates.constant(false);
    let (mut carry, mut total) = (zero, Vec::new());
    for (&a, &b) in a.iter().zip(b) {
        let differ = gates.push(Op::Xor, false, &[a, b]);
        total.push(gates.push(Op::Xor, false, &[differ, carry]));
        carry = gates.push(Op::Mux, false, &[differ, carry, a]);
    }
    let (mut borrow, mut reduced) = (zero, Vec::new());
    for (i, &bit) in total.iter().enumerate() {
        let subtracts = p >> i & 1 == 1;
        reduced.push(gates.push(Op::Xor, subtracts, &[bit, borrow]));
        let low = gates.push(Op::And, true, &[bit]);
        borrow = gates.push(if subtracts { Op::Or } else { Op::And }, false, &[low, borrow]);
    }
    let below_p = gates.push(Op::Mux, false, &[carry, zero, borrow]);
    total.iter().zip(reduced).map(|(&whole, reduced)| gates.push(Op::Mux, false, &[below_p, whole, reduced])).collect()
}
