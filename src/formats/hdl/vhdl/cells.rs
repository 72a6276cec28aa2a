//! GHDL's operators, as gates. Their meanings are in its `netlists-gates.ads`.

use crate::circuit::Logic;
use crate::diagnostic::Result;
use crate::formats::clocking::Edge;
use crate::formats::hdl::synthesis::{Bit, Division, Module, Word, resized};

/// One index of an array: it moves by `step` bits, from 0 up to `last`.
#[derive(Clone)]
pub(super) struct Index {
    pub value: Word,
    pub step: usize,
    pub last: usize,
}

/// The output of a gate, which is `width` bits wide. `None` if its kind is not known, or not with these inputs.
pub(super) fn value(
    module: &mut Module,
    kind: &str,
    inputs: &[Word],
    parameters: &[u32],
    width: usize,
) -> Result<Option<Word>> {
    module.afford(4 * inputs.iter().map(Vec::len).fold(width, usize::max))?;
    let is_signed = kind.starts_with('s');
    let word = match (kind, inputs) {
        // This is how GHDL writes a test for `'U'` or `'X'`, which no 0 or 1 passes. A real `'Z'` has another gate.
        ("const_UL32", []) if width == 1 && parameters == [0, 1] => Some(vec![Bit::ZERO]),
        (_, []) => constant(kind, parameters, width),
        ("concat2" | "concat3" | "concat4" | "concatn", _) => Some(inputs.iter().rev().flatten().copied().collect()),
        ("extract", [a]) => parameters.first().and_then(|&start| Some(a.get(start as usize..)?.get(..width)?.to_vec())),
        ("utrunc" | "strunc" | "uextend" | "sextend" | "port" | "nop" | "enable", [a]) => {
            Some(resized(a, width, is_signed))
        }
        ("not", [a]) => Some(module.invert(a)),
        ("neg", [a]) => Some(module.negated_if(Bit::ONE, a)),
        ("abs", [a]) => a.last().map(|&sign| module.negated_if(sign, a)),
        ("red_and" | "red_or" | "red_xor", [a]) => logic(&kind[4..]).map(|kind| vec![module.reduce(kind, a)]),
        ("posedge", [a]) => a.first().map(|&clock| vec![module.edge(clock, Edge::Rising)]),
        ("negedge", [a]) => a.first().map(|&clock| vec![module.edge(clock, Edge::Falling)]),
        ("lsl", [a, by]) => Some(module.shift_up(a, by, Bit::ZERO)?),
        ("lsr", [a, by]) => Some(module.shift_down(a, by, Bit::ZERO)?),
        ("asr", [a, by]) => Some(module.shift_down(a, by, a.last().copied().unwrap_or(Bit::ZERO))?),
        ("rol" | "ror", [a, by]) => Some(module.rotate(a, by, kind == "rol")?),
        ("tri", [enable, a]) => enable.first().map(|&enable| module.either(enable, a, &vec![Bit::Z; width])),
        ("mux2", [select, off, on]) => select.first().map(|&select| module.either(select, on, off)),
        ("mux4", [select, rows @ ..]) if rows.iter().all(|row| row.len() == width) => {
            Some(module.look_up(select, &rows.iter().map(Vec::as_slice).collect::<Vec<_>>(), width)?)
        }
        ("pmux", [selects, otherwise, values @ ..]) if selects.len() == values.len() => {
            module.afford(width * values.len())?;
            Some(
                selects
                    .iter()
                    .zip(values)
                    .fold(otherwise.clone(), |rest, (&select, value)| module.either(select, value, &rest)),
            )
        }
        ("umul" | "smul" | "udiv" | "sdiv" | "umod" | "smod" | "srem", [a, b]) => {
            let [a, b] = [a, b].map(|word| resized(word, width.max(a.len()).max(b.len()), is_signed));
            let result = match &kind[1..] {
                "mul" => module.product(&a, &b)?,
                "div" => module.divide(Division::Quotient, &a, &b, is_signed)?,
                "mod" => module.divide(Division::Modulus, &a, &b, is_signed)?,
                _ => module.divide(Division::Remainder, &a, &b, is_signed)?,
            };
            Some(resized(&result, width, is_signed))
        }
        (_, [a, b]) if a.len() == b.len() => of_equal_widths(module, kind, a, b),
        _ => None,
    };
    Ok(word.filter(|word| word.len() == width))
}

fn of_equal_widths(module: &mut Module, kind: &str, a: &[Bit], b: &[Bit]) -> Option<Word> {
    let is_signed = kind.starts_with('s');
    Some(match kind {
        "add" => module.sum(a, b),
        "sub" => module.difference(a, b),
        "eq" => vec![module.equals(a, b)],
        "ne" => vec![module.differs(a, b)],
        "ult" | "slt" => vec![module.less(a, b, is_signed)],
        "ugt" | "sgt" => vec![module.less(b, a, is_signed)],
        "uge" | "sge" | "ule" | "sle" => {
            let fails = if kind.ends_with("ge") { module.less(a, b, is_signed) } else { module.less(b, a, is_signed) };
            vec![module.not(fails)]
        }
        "umin" | "smin" | "umax" | "smax" => {
            let is_less = module.less(a, b, is_signed);
            if kind.ends_with("min") { module.either(is_less, a, b) } else { module.either(is_less, b, a) }
        }
        _ => module.bitwise(logic(kind)?, a, b),
    })
}

fn logic(name: &str) -> Option<Logic> {
    let kinds = [Logic::And, Logic::Or, Logic::Xor, Logic::Nand, Logic::Nor, Logic::Xnor];
    kinds.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name))
}

/// Parameters hold 32 bits each. In a logic value they come in pairs, of which the second marks `Z` and `X`.
fn constant(kind: &str, parameters: &[u32], width: usize) -> Option<Word> {
    let digit = |parameter: usize, i: usize| parameters.get(parameter).map(|value| value >> (i % 32) & 1 == 1);
    let bit = |i: usize| match kind.strip_prefix("const_")? {
        "X" => Some(Bit::X),
        "Z" => Some(Bit::Z),
        "0" => Some(Bit::ZERO),
        "UB32" | "UL32" if i >= 32 => Some(Bit::ZERO),
        "SB32" => digit(0, i.min(31)).map(Bit::of),
        "UB32" | "bit" => digit(i / 32, i).map(Bit::of),
        "UL32" | "log" => Some(match (digit(i / 32 * 2, i)?, digit(i / 32 * 2 + 1, i)?) {
            (value, false) => Bit::of(value),
            (false, true) => Bit::Z,
            (true, true) => Bit::X,
        }),
        _ => None,
    };
    (0..width).map(bit).collect()
}

/// The `width` bits of `array` that the indices lead to.
pub(super) fn element(module: &mut Module, array: &[Bit], indices: &[Index], width: usize) -> Result<Word> {
    let mut indices = indices.to_vec();
    indices.sort_by_key(|index| index.step);
    let mut window = array.to_vec();
    while let Some(Index { value, step, last }) = indices.pop() {
        let reach = width + indices.iter().map(|index| index.step * index.last).sum::<usize>();
        let rows: Vec<&[Bit]> = (0..=last).map_while(|i| window.get(i * step..)?.get(..reach)).collect();
        window = module.look_up(&value, &rows, reach)?;
    }
    Ok(window)
}

/// `array` with `value` at the place that the indices lead to, counted from `start`.
pub(super) fn with_element(
    module: &mut Module,
    array: &[Bit],
    start: usize,
    indices: &[Index],
    value: &[Bit],
) -> Result<Word> {
    let mut places = vec![(start, Bit::ONE)];
    for index in indices {
        module.afford(places.len().saturating_mul(index.last + 1).saturating_mul(value.len() + 1))?;
        let lines = module.decode(&index.value, index.last + 1)?;
        let pairs = places.iter().flat_map(|&place| lines.iter().enumerate().map(move |line| (place, line)));
        places =
            pairs.map(|((at, when), (i, &line))| (at + i * index.step, module.logic(Logic::And, when, line))).collect();
    }
    let mut array = array.to_vec();
    for (at, when) in places {
        array.iter_mut().skip(at).zip(value).for_each(|(bit, &new)| *bit = module.mux(when, new, *bit));
    }
    Ok(array)
}
