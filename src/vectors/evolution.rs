//! Logisim-evolution's test vectors: a header such as `<set> <seq> d[8] q[8]`, and rows of values.

use std::sync::Arc;

use super::{Heading, Level, Sequence, Timing, Value, Vector};
use crate::diagnostic::{Diagnostic, Limit, Result, Source, count, quoted};

const SIZE: Limit = Limit { name: "test vector size", most: 2_000_000, fix: "the limit counts values; split the file" };

/// A row's place among the sequences; both are 0 in a row that stands alone.
#[derive(Clone, Copy, Default)]
struct Position {
    set: u64,
    seq: u64,
}

/// The lines that hold something, with their numbers and without their comments.
pub(super) fn lines(source: &Source) -> impl Iterator<Item = (usize, &str)> {
    let uncommented = source.text.lines().map(|line| line.split('#').next().unwrap_or_default());
    (1..).zip(uncommented).filter(|(_, line)| !line.trim().is_empty())
}

pub(super) fn read(source: &Arc<Source>) -> Result<Sequence> {
    SIZE.check(source.text.split_whitespace().count()).map_err(|error| error.at(source.whole()))?;
    let mut lines = lines(source);
    let header: Vec<&str> = lines.next().map_or(Vec::new(), |(_, line)| line.split_whitespace().collect());
    if header.is_empty() {
        return Err(Diagnostic::error("the file is empty").at(source.whole()).help("begin it with the signals' names"));
    }
    let is = |heading: &str, word: &str| heading.eq_ignore_ascii_case(word);
    let signals = header.iter().filter(|name| !is(name, "<set>") && !is(name, "<seq>"));
    let headings = signals.map(|name| heading(source, name)).collect::<Result<Vec<_>>>()?;
    let mut vectors = Vec::new();
    let mut last = Position::default();
    for (line, text) in lines {
        let cells: Vec<&str> = text.split_whitespace().collect();
        if cells.len() != header.len() {
            let message = format!("this row has {}, and the header has {}", count(cells.len(), "value"), header.len());
            return Err(Diagnostic::error(message).at(source.line(line)).help("give each column one value, or <DC>"));
        }
        let mut position = Position::default();
        let mut values = Vec::new();
        for (name, cell) in header.iter().zip(cells) {
            let here = |error: Diagnostic| error.context(format!("under {}", quoted(name))).at(source.slice(cell));
            let ordinal = || {
                let error =
                    |_| Diagnostic::error(format!("{} is not a whole number", quoted(cell))).help("count from 1");
                cell.parse().map_err(error).map_err(here)
            };
            if is(name, "<set>") {
                position.set = ordinal()?;
            } else if is(name, "<seq>") {
                position.seq = ordinal()?;
            } else {
                values.push(value(cell, headings[values.len()].1).map_err(here)?);
            }
        }
        let timing = timing(last, position).map_err(|error| error.at(source.line(line)))?;
        vectors.push(Vector { line, timing, values });
        last = position;
    }
    Ok(Sequence { headings, vectors, reset: None })
}

/// `d[8]` is a bus of 8 bits.
fn heading(source: &Arc<Source>, text: &str) -> Result<(Heading, usize)> {
    let (name, width) = text.strip_suffix(']').and_then(|text| text.rsplit_once('[')).unwrap_or((text, "1"));
    let width = width.parse().ok().filter(|width| (1..=64).contains(width)).ok_or_else(|| {
        Diagnostic::error(format!("{} does not give a width from 1 to 64", quoted(text)))
            .at(source.slice(text))
            .help("the number in brackets counts the bits; a table that names single bits must end in .csv")
    })?;
    Ok((Heading { name: name.into(), place: source.slice(text) }, width))
}

fn timing(last: Position, now: Position) -> Result<Timing> {
    let fault = if (now.set == 0) != (now.seq == 0) {
        "<set> and <seq> must both be 0, or neither"
    } else if now.set < last.set {
        "<set> goes down"
    } else if now.set == 0 || now.set > last.set {
        return Ok(Timing::Restart);
    } else if now.seq > last.seq {
        return Ok(Timing::HalfPeriod);
    } else {
        "<seq> does not rise"
    };
    Err(Diagnostic::error(fault).help("number the sets from 1, and the rows of each set from 1"))
}

/// Binary if it has a character for each bit, and otherwise decimal, unless a prefix gives the base.
fn value(cell: &str, width: usize) -> Result<Value> {
    let text = cell.replace('_', "").to_ascii_lowercase();
    let read = match text.split_at_checked(2) {
        _ if text == "<dc>" => Some(Value::Any),
        _ if text == "<float>" => Some(Value::Floating),
        Some(("0x", digits)) if !digits.is_empty() && !is_binary(&text, width) => levels(digits, 4, width),
        Some(("0o", digits)) => levels(digits, 3, width),
        Some(("0b", digits)) => levels(digits, 1, width),
        _ if is_binary(&text, width) => levels(&text, 1, width),
        _ => {
            let fits = |number: &i128| (-1 << (width - 1)..1 << width).contains(number);
            text.parse().ok().filter(fits).map(|number| Value::Number(number as i64))
        }
    };
    read.ok_or_else(|| {
        Diagnostic::error(format!("{} is not a value of {}", quoted(cell), count(width, "bit")))
            .help(format!("write {}, a decimal or 0x number that fits, <DC> or <float>", count(width, "binary digit")))
    })
}

/// The prefix wins, so `0x1` is one even on three bits.
fn is_binary(text: &str, width: usize) -> bool {
    text.len() == width && text.chars().all(|c| "01x".contains(c)) && !(text.starts_with("0x") && text.len() > 2)
}

/// Digits of `bits` bits each, of which `x` is any.
fn levels(digits: &str, bits: u32, width: usize) -> Option<Value> {
    let mut levels = Vec::new();
    for c in digits.chars().rev() {
        let digit = if c == 'x' { None } else { Some(c.to_digit(1 << bits)?) };
        levels.extend((0..bits).map(|bit| digit.map_or(Level::Any, |digit| Level::from(digit >> bit & 1 == 1))));
    }
    let fits = !levels.is_empty() && !levels.iter().skip(width).any(|&level| level == Level::High);
    levels.resize(width, Level::Low);
    fits.then_some(Value::Levels(levels))
}
