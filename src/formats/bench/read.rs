//! Reads `INPUT(a)`, `OUTPUT(y)` and `y = GATE(a, b)`, one to a line.

use std::sync::Arc;

use super::is_name_char;
use crate::circuit::{CELLS, CONNECTIONS, Cell, Circuit, Logic, Net};
use crate::diagnostic::{Diagnostic, Notes, Result, Source, count, quoted};
use crate::formats::bits;

const LOGIC: [Logic; 6] = [Logic::And, Logic::Nand, Logic::Or, Logic::Nor, Logic::Xor, Logic::Xnor];
const GATES: [&str; 10] = ["AND", "NAND", "OR", "NOR", "XOR", "XNOR", "NOT", "BUFF", "MUX", "DFF"];

pub(in crate::formats) fn read(source: &Arc<Source>, notes: &mut Notes) -> Result<Circuit> {
    let statements = || {
        let uncommented = source.text.lines().map(|line| line.split_once('#').map_or(line, |(code, _)| code).trim());
        uncommented.filter(|line| !line.is_empty())
    };
    // Counted first, so that a file past the limits costs no memory.
    let (lines, commas) =
        statements().fold((0, 0), |(lines, commas), line| (lines + 1, commas + line.matches(',').count()));
    CELLS.check(lines).and(CONNECTIONS.check(commas)).map_err(|error| error.at(source.whole()))?;
    let mut circuit = bits::circuit_of(source);
    circuit.nets.reserve_exact(lines);
    for line in statements() {
        statement(source, line, &mut circuit).map_err(|error| error.or_at(source.slice(line)))?;
    }
    if lines == 0 {
        return Err(Diagnostic::error("the file holds no circuit")
            .at(source.whole())
            .help("write lines such as `INPUT(a)`, `OUTPUT(y)` and `y = NOT(a)`"));
    }
    let mut seen = foldhash::HashSet::default();
    circuit.outputs.retain(|output| seen.insert(output.clone()));
    let flops: Vec<&Net> = circuit.nets.iter().filter(|net| net.cell.is_storage()).collect();
    if let Some(first) = flops.first().filter(|_| !source.text.contains(bits::STARTS_AT_ZERO)) {
        let message =
            format!("bench has no initial values, so here {} will start at 0", count(flops.len(), "flip-flop"));
        notes.push(
            Diagnostic::warning(message).at(first.place.clone()).help("reset them first: hardware may start anywhere"),
        );
    }
    bits::find_vectors(&mut circuit);
    Ok(circuit)
}

fn statement(source: &Arc<Source>, line: &str, circuit: &mut Circuit) -> Result<()> {
    if let Some((driven, gate)) = line.split_once('=') {
        let (driven, cell) = (name(driven)?, cell(source, gate.trim())?);
        circuit.nets.push(Net { name: driven.into(), cell, place: source.slice(driven), comment: None });
        return Ok(());
    }
    match call(line) {
        Some((word, port)) if word.eq_ignore_ascii_case("INPUT") => circuit.inputs.push(name(port)?.into()),
        Some((word, port)) if word.eq_ignore_ascii_case("OUTPUT") => circuit.outputs.push(name(port)?.into()),
        _ => return Err(not_understood()),
    }
    Ok(())
}

fn not_understood() -> Diagnostic {
    Diagnostic::error("this line is neither a port nor a gate")
        .help("write `INPUT(a)`, `OUTPUT(y)` or `y = AND(a, b)`, and begin a comment with #")
}

/// `WORD(inside)`.
fn call(text: &str) -> Option<(&str, &str)> {
    let (word, inside) = text.strip_suffix(')')?.split_once('(')?;
    Some((word.trim(), inside))
}

fn name(text: &str) -> Result<&str> {
    let name = text.trim();
    if name.is_empty() {
        return Err(Diagnostic::error("a net's name is missing").help("name the net, or remove the stray comma"));
    }
    if !name.chars().all(is_name_char) {
        return Err(Diagnostic::error(format!("{} is not one net's name", quoted(name)))
            .help("a name has no spaces, commas or parentheses, and each line holds one port or gate"));
    }
    Ok(name)
}

fn cell(source: &Arc<Source>, text: &str) -> Result<Cell> {
    if let Some(value) = ["gnd", "vdd"].iter().position(|rail| text.eq_ignore_ascii_case(rail)) {
        return Ok(Cell::Const(value as u32));
    }
    let (kind, inside) = call(text).ok_or_else(not_understood)?;
    let mut inputs = Vec::with_capacity(inside.matches(',').count() + 1);
    for input in inside.split(',') {
        inputs.push(name(input)?.to_string());
    }
    let is = |known: &str| kind.eq_ignore_ascii_case(known);
    if let Some(&logic) = LOGIC.iter().find(|logic| is(logic.name())) {
        Ok(Cell::Logic(logic, inputs))
    } else if is("NOT") || is("INV") {
        exactly(kind, inputs).map(|[a]| Cell::Not(a))
    } else if is("BUFF") || is("BUF") {
        exactly(kind, inputs).map(|[a]| Cell::Buf(a))
    } else if is("DFF") {
        exactly(kind, inputs).map(|[d]| Cell::dff(d))
    } else if is("MUX") {
        exactly(kind, inputs).map(|[select, on, off]| Cell::Mux { select, on, off })
    } else {
        let error = Diagnostic::error(format!("unknown gate {}", quoted(kind))).at(source.slice(kind));
        Err(error.suggest(
            kind,
            GATES,
            format!("use one of {}", GATES.join(", ")) + "; ABC writes these after `strash; write_bench -l`",
        ))
    }
}

fn exactly<const N: usize>(kind: &str, inputs: Vec<String>) -> Result<[String; N]> {
    inputs.try_into().map_err(|inputs: Vec<String>| {
        Diagnostic::error(format!("{kind} takes {}, and this one has {}", count(N, "input"), inputs.len()))
            .help("a bench file has one clock, which no gate names; build anything more from gates")
    })
}
