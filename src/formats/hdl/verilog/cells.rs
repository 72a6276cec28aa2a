//! Yosys's operators, as gates.

use super::rtlil::Cell;
use crate::circuit::Logic;
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::formats::hdl::synthesis::{Bit, Division, Module, Word, resized};

/// The value of an operator's pin `Y`, which is `width` bits wide. `pin` gives the value of any other.
pub(super) fn value(
    module: &mut Module,
    cell: &Cell<'_>,
    width: usize,
    pin: impl Fn(&Module, &str) -> Result<Word>,
) -> Result<Word> {
    let kind = cell.kind.trim_start_matches('$');
    let unknown = || {
        Diagnostic::error(format!("unknown part {}", quoted(cell.kind)))
            .help("build it from gates, operators and edge-triggered flip-flops")
    };
    let a = pin(module, "A").map_err(|_| unknown())?;
    let b = pin(module, "B").unwrap_or_default();
    let a_is_signed = cell.is_set("A_SIGNED");
    let is_signed = a_is_signed && cell.is_set("B_SIGNED");
    let widest = width.max(a.len()).max(b.len());
    module.afford(4 * widest)?;
    let both = |width: usize| [&a, &b].map(|word| resized(word, width, is_signed));
    let word = match kind {
        "pos" | "buf" => resized(&a, width, a_is_signed),
        "not" => module.invert(&resized(&a, width, a_is_signed)),
        "neg" => module.negated_if(Bit::ONE, &resized(&a, width, a_is_signed)),
        "mux" => {
            let select = pin(module, "S")?.first().copied().ok_or_else(unknown)?;
            module.either(select, &b, &a)
        }
        "and" | "or" | "xor" | "xnor" | "add" | "sub" | "mul" => {
            let [a, b] = both(width);
            match kind {
                "add" => module.sum(&a, &b),
                "sub" => module.difference(&a, &b),
                "mul" => module.product(&a, &b)?,
                _ => module.bitwise(logic(kind).ok_or_else(unknown)?, &a, &b),
            }
        }
        "div" | "mod" => {
            let [a, b] = both(widest);
            module.divide(if kind == "div" { Division::Quotient } else { Division::Remainder }, &a, &b, is_signed)?
        }
        "pow" => {
            let power = module.power(&resized(&a, width, a_is_signed), &b)?;
            module.either(sign(&b, cell.is_set("B_SIGNED")), &vec![Bit::X; width], &power)
        }
        "shl" | "sshl" => module.shift_up(&resized(&a, width, a_is_signed), &b, Bit::ZERO)?,
        "shr" | "sshr" | "shift" | "shiftx" => {
            let mut a = if kind == "shiftx" { a } else { resized(&a, width.max(a.len()), a_is_signed) };
            let fill = if kind == "shiftx" { Bit::X } else { sign(&a, a_is_signed && kind == "sshr") };
            a.resize(width.max(a.len()), fill);
            // Only these two can go the other way.
            let is_negative = sign(&b, kind.starts_with("shift") && cell.is_set("B_SIGNED"));
            let down = module.shift_down(&a, &b, fill)?;
            if is_negative == Bit::ZERO {
                down
            } else {
                let distance = module.negated_if(Bit::ONE, &b);
                let up = module.shift_up(&a, &distance, fill)?;
                module.either(is_negative, &up, &down)
            }
        }
        _ => {
            let [wide_a, wide_b] = both(a.len().max(b.len()));
            vec![
                truth(module, kind, &a, &b)
                    .or_else(|| comparison(module, kind, &wide_a, &wide_b, is_signed))
                    .ok_or_else(unknown)?,
            ]
        }
    };
    Ok(resized(&word, width, false))
}

fn sign(word: &[Bit], is_signed: bool) -> Bit {
    word.last().copied().filter(|_| is_signed).unwrap_or(Bit::ZERO)
}

fn logic(name: &str) -> Option<Logic> {
    [Logic::And, Logic::Or, Logic::Xor, Logic::Xnor].into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name))
}

/// `!a`, `a && b`, `^a` and their kin.
fn truth(module: &mut Module, kind: &str, a: &[Bit], b: &[Bit]) -> Option<Bit> {
    let (reduction, is_inverted) = match kind.split_once('_')? {
        ("reduce", "bool") => (Logic::Or, false),
        ("reduce", "xnor") => (Logic::Xor, true),
        ("reduce", name) => (logic(name)?, false),
        ("logic", "not") => (Logic::Or, true),
        ("logic", name) => {
            let [a, b] = [a, b].map(|word| module.reduce(Logic::Or, word));
            return Some(module.logic(logic(name)?, a, b));
        }
        _ => return None,
    };
    let reduced = module.reduce(reduction, a);
    Some(if is_inverted { module.not(reduced) } else { reduced })
}

fn comparison(module: &mut Module, kind: &str, a: &[Bit], b: &[Bit], is_signed: bool) -> Option<Bit> {
    let (value, is_inverted) = match kind {
        "eq" | "eqx" => (module.differs(a, b), true),
        "nex" => (module.differs(a, b), false),
        // Unlike `!==`, this is not true merely because one side is `x`.
        "ne" => {
            let (a, b): (Word, Word) = a.iter().zip(b).filter(|(a, b)| !a.is_unknown() && !b.is_unknown()).unzip();
            (module.differs(&a, &b), false)
        }
        "lt" | "ge" => (module.less(a, b, is_signed), kind == "ge"),
        "gt" | "le" => (module.less(b, a, is_signed), kind == "le"),
        _ => return None,
    };
    Some(if is_inverted { module.not(value) } else { value })
}
