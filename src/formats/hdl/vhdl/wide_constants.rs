//! Gets back the constants that GHDL 2 loses.
//!
//! Where a constant fills whole words of 32 bits and has ones only in the highest, that version writes 0. The taps of a
//! 64-bit LFSR are like that. So the design is read again with the lowest bit of each such constant set, and the bit is
//! cleared in the netlist.

use super::dump::{Gate, Module};
use crate::diagnostic::Result;
use crate::formats::hdl::token::{Token, begins, bracketed};
use crate::formats::hdl::tools::Tool;

const WORD: usize = 32;

/// Whether a netlist is from that version, and has a 0 that may not be one.
pub(super) fn may_be_lost(netlist: &str, modules: &[Module<'_>]) -> bool {
    // The fault was mended in the version that brought this gate.
    !netlist.contains("} $dlatch\n") && modules.iter().flat_map(|module| &module.gates).any(is_wide_zero)
}

fn is_wide_zero(gate: &Gate<'_>) -> bool {
    gate.kind == "$const_UB32" && gate.parameters == [0] && gate.outputs.iter().any(|net| is_wide(net.width))
}

fn is_wide(width: usize) -> bool {
    width > WORD && width.is_multiple_of(WORD)
}

/// The position of each literal or aggregate that is at risk, with the text that sets its lowest bit.
pub(super) fn changes(tokens: &[Token<'_>]) -> Vec<(usize, String)> {
    let change = |i: usize| match tokens[i].text {
        "(" => is_aggregate_at_risk(bracketed(&tokens[i..])?.0).then(|| "(0 => '1',".into()),
        text => {
            let digits = text.strip_prefix('"')?.strip_suffix('"')?.replace('_', "");
            let bits_per_digit = if tokens[..i].last()?.is("x") { 4 } else { 1 };
            let (high, low) = digits.split_at_checked(WORD / bits_per_digit)?;
            let is_zero = |digits: &str| digits.bytes().all(|digit| digit == b'0');
            let is_at_risk = is_wide(digits.len() * bits_per_digit) && is_zero(low) && !is_zero(high);
            is_at_risk.then(|| format!("\"{}1\"", &digits[..digits.len() - 1]))
        }
    };
    (0..tokens.len()).filter_map(|i| Some((i, change(i)?))).collect()
}

/// `63 => '1', others => '0'`, where no choice is plainly in the lowest word.
fn is_aggregate_at_risk(inside: &[Token<'_>]) -> bool {
    let is_low = |token: &Token<'_>| token.text.parse().is_ok_and(|index: usize| index < WORD);
    let has_low_choice = inside.split(|token| token.text == ",").any(|choice| choice.first().is_some_and(is_low));
    inside.len() > 5 && begins(&inside[inside.len() - 5..], &[",", "others", "=", ">", "'0'"]) && !has_low_choice
}

/// `changed` is the netlist of the text with [`changes`] made, which must have the same gates.
pub(super) fn restore(modules: &mut [Module<'_>], changed: &[Module<'_>]) -> Result<()> {
    let shape = |modules: &[Module<'_>]| -> Vec<_> {
        modules
            .iter()
            .flat_map(|module| &module.gates)
            .map(|gate| (gate.inputs.clone(), gate.outputs.clone()))
            .collect()
    };
    if shape(modules) != shape(changed) {
        return Err(Tool::Ghdl.fault("takes a constant for 0 if it has 64, 96, … bits and ones only among the top 32"));
    }
    let gates = modules.iter_mut().flat_map(|module| &mut module.gates);
    for (gate, other) in gates.zip(changed.iter().flat_map(|module| &module.gates)) {
        if is_wide_zero(gate) && other.kind == "$const_bit" && other.parameters.first() == Some(&1) {
            gate.kind = "$const_bit";
            gate.parameters = [&[0], &other.parameters[1..]].concat();
        }
    }
    Ok(())
}
