//! The results of tests: for people, as JSON, as JUnit XML and as a waveform.

use std::io::Write;

use serde_json::{Value as Json, json};

use super::escape::xml;
use super::waveform::{SaveFile, Setup, Waveform};
use super::{Document, Format, Table};
use crate::algebra::{Order, Symbol};
use crate::diagnostic::{Notes, Result, count, grouped, listed};
use crate::vectors::{Column, Device, Level, Moment, Outcome, Row, Test, Use, Value};

/// A wider bus is shown in hexadecimal, where the test writes it as a number.
const WIDEST_IN_BINARY: usize = 16;

fn written(levels: &[Level], column: &Column, outcome: &Outcome) -> String {
    let number = |levels: &[Level]| levels.iter().rev().fold(0u64, |sum, &it| sum << 1 | u64::from(it == Level::High));
    let is_number = levels.iter().all(|level| matches!(level, Level::Low | Level::High));
    let digits = |width| levels.chunks(width).map(|digit| number(digit) as Symbol).collect::<Vec<_>>();
    if is_number && column.used == Use::Declared {
        number(levels).cast_signed().to_string()
    } else if is_number && column.digit_width > 1 {
        outcome.notation.stages(&digits(column.digit_width))
    } else if is_number && levels.len() > WIDEST_IN_BINARY && outcome.notation.order == Order::HighFirst {
        digits(4).iter().rev().fold("0x".into(), |text: String, digit| format!("{text}{digit:X}"))
    } else {
        let letter = |level: &Level| match level {
            Level::Low => '0',
            Level::High => '1',
            Level::Floating => 'Z',
            Level::Any => 'X',
        };
        outcome.notation.order.arrange(levels.iter().map(letter).collect()).into_iter().collect()
    }
}

/// What a row gives a column.
fn given(row: &Row, i: usize, outcome: &Outcome) -> String {
    let column = &outcome.columns[i];
    match &row.values[i] {
        Value::Any => "X".into(),
        Value::Floating => "Z".into(),
        Value::Pulse => "C".into(),
        value => written(&(0..column.bits()).map(|bit| value.level(bit)).collect::<Vec<_>>(), column, outcome),
    }
}

fn shown(row: &Row, i: usize, outcome: &Outcome) -> String {
    written(&row.shown[i], &outcome.columns[i], outcome)
}

fn wrong_columns(row: &Row) -> impl Iterator<Item = usize> {
    (0..row.values.len()).filter(|&i| row.is_wrong_at(i))
}

fn score(passed: u64, failed: u64) -> String {
    match (passed, failed) {
        (1, 0) => "the one row passes".into(),
        (_, 0) => format!("all {} rows pass", grouped(passed)),
        (_, 1) => format!("1 of {} fails", count(passed + 1, "row")),
        _ => format!("{} of {} fail", grouped(failed), count(passed + failed, "row")),
    }
}

fn totals(outcomes: &[Outcome]) -> (u64, u64) {
    (outcomes.iter().map(|outcome| outcome.passed).sum(), outcomes.iter().map(|outcome| outcome.failed).sum())
}

/// "Failed: 2 of 16 rows fail."
pub(crate) fn headline(outcomes: &[Outcome]) -> String {
    let (passed, failed) = totals(outcomes);
    format!("{}: {}.", if failed == 0 { "Passed" } else { "Failed" }, score(passed, failed))
}

fn first_fault(outcome: &Outcome, row: &Row) -> String {
    let fault = |i: usize| {
        format!("{} is {} and should be {}", outcome.columns[i].name, shown(row, i, outcome), given(row, i, outcome))
    };
    let line = if row.line == 0 { String::new() } else { format!(" (line {})", row.line) };
    format!("In row {}{line}, {}.", row.number, listed(wrong_columns(row).map(fault)))
}

/// The first wrong row among its neighbours.
fn excerpt(outcome: &Outcome) -> Table {
    let names = outcome.columns.iter().map(|column| column.name.as_str());
    let mut table = Table::new(["Row"].into_iter().chain(names).chain(["Expected"]));
    for row in &outcome.rows {
        let cell = |i: usize| if row.shown[i].is_empty() { given(row, i, outcome) } else { shown(row, i, outcome) };
        let expected = |i: usize| format!("{} = {}", outcome.columns[i].name, given(row, i, outcome));
        let expected = wrong_columns(row).map(expected).collect::<Vec<_>>().join(", ");
        table.push([row.number.to_string()].into_iter().chain((0..row.values.len()).map(cell)).chain([expected]));
    }
    table
}

fn failure(outcome: &Outcome) -> Document {
    let mut document = Document::default();
    if let Some(row) = outcome.first_wrong() {
        document.paragraph(format!("{}: {}.", outcome.name, score(outcome.passed, outcome.failed)));
        document.line(first_fault(outcome, row));
        if outcome.columns.iter().any(|column| column.wires.len() > column.digit_width) {
            let end = if outcome.notation.order == Order::HighFirst { "highest" } else { "lowest" };
            document.line(format!("A bus has its {end} bit on the left."));
        }
        document.table(excerpt(outcome));
    }
    document
}

/// The verdict, a score for each test, and the first wrong row of each that fails.
pub(crate) fn document(outcomes: &[Outcome], format: Format) -> Document {
    let mut document = Document::default();
    document.line(headline(outcomes));
    if outcomes.len() > 1 || format == Format::Csv {
        let mut table = Table::new(["Test", "Passed", "Failed"]);
        outcomes.iter().for_each(|it| table.push([it.name.clone(), it.passed.to_string(), it.failed.to_string()]));
        document.table(table);
    }
    for outcome in outcomes.iter().filter(|_| format != Format::Csv) {
        document.append(failure(outcome));
    }
    document
}

pub(crate) fn json(outcomes: &[Outcome]) -> Json {
    let test = |outcome: &Outcome| {
        let first_wrong = outcome.first_wrong().map(|row| {
            let cells = |is_driven: bool, cell: fn(&Row, usize, &Outcome) -> String| -> Json {
                let columns = outcome.columns.iter().enumerate().filter(|(_, column)| column.is_driven() == is_driven);
                columns.map(|(i, column)| (column.name.clone(), cell(row, i, outcome))).collect()
            };
            json!({
                "row": row.number,
                "line": (row.line > 0).then_some(row.line),
                "inputs": cells(true, given),
                "expected": cells(false, given),
                "outputs": cells(false, shown),
                "wrong": wrong_columns(row).map(|i| &outcome.columns[i].name).collect::<Vec<_>>(),
            })
        });
        json!({
            "name": outcome.name,
            "passed": outcome.passed,
            "failed": outcome.failed,
            "order": outcome.notation.order.to_string(),
            "first_wrong": first_wrong,
        })
    };
    let (passed, failed) = totals(outcomes);
    json!({"passed": passed, "failed": failed, "tests": outcomes.iter().map(test).collect::<Vec<_>>()})
}

/// A test case for each test.
pub(crate) fn junit(circuit: &str, outcomes: &[Outcome]) -> String {
    let circuit = xml(circuit);
    let failures = outcomes.iter().filter(|outcome| outcome.failed > 0).count();
    let counts = format!(r#"name="{circuit}" tests="{}" failures="{failures}" errors="0""#, outcomes.len());
    let mut text =
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  <testsuite {counts}>\n");
    for outcome in outcomes {
        text += &format!("    <testcase classname=\"{circuit}\" name=\"{}\">\n", xml(&outcome.name));
        if let Some(row) = outcome.first_wrong() {
            let message = xml(&first_fault(outcome, row));
            let detail = xml(&failure(outcome).render(Format::Text));
            text += &format!("      <failure type=\"wrong\" message=\"{message}\">{detail}</failure>\n");
        }
        text += &format!("      <system-out>{}</system-out>\n    </testcase>\n", score(outcome.passed, outcome.failed));
    }
    text + "  </testsuite>\n</testsuites>\n"
}

/// Some bits of a column's expected value, leftmost first. A waveform's extra signal holds one `Symbol`.
struct Expected {
    column: usize,
    bits: Vec<usize>,
}

impl Expected {
    fn value(&self, row: &Row) -> Option<Symbol> {
        self.bits.iter().try_fold(0, |sum, &bit| match row.values[self.column].level(bit) {
            Level::Low => Some(sum << 1),
            Level::High => Some(sum << 1 | 1),
            Level::Floating | Level::Any => None,
        })
    }
}

/// Runs a test again, and writes each output beside what was expected of it, with a marker on the first wrong row.
pub(crate) fn waveform(out: &mut dyn Write, test: &Test, device: &Device, outcome: &Outcome) -> Result<SaveFile> {
    let mut extras = vec![("wrong".to_string(), 1)];
    let mut expected = Vec::new();
    for (i, column) in outcome.columns.iter().enumerate().filter(|(_, it)| !it.is_driven() && !it.wires.is_empty()) {
        let all: Vec<usize> = (0..column.wires.len()).collect();
        let digits = outcome.notation.order.arrange(all.chunks(column.digit_width).collect());
        let leftmost_first: Vec<usize> = digits.into_iter().flat_map(|digit| digit.iter().rev().copied()).collect();
        for (piece, bits) in leftmost_first.chunks(Symbol::BITS as usize).enumerate() {
            let suffix = if piece == 0 { String::new() } else { format!(" {}", piece + 1) };
            extras.push((format!("{} expected{suffix}", column.name), bits.len()));
            expected.push(Expected { column: i, bits: bits.to_vec() });
        }
    }
    let setup = Setup { netlist: &device.netlist, notation: &outcome.notation, title: &outcome.name, extras: &extras };
    let mut waveform = Waveform::new(out, setup)?;
    let first_wrong = outcome.first_wrong().map(|row| row.number);
    let mut watch = |Moment { settled, number, row }: Moment<'_>| {
        let wrong = Some(Symbol::from(row.is_some_and(Row::is_wrong)));
        let values: Vec<_> = [wrong].into_iter().chain(expected.iter().map(|it| it.value(row?))).collect();
        waveform.shift(number, &format!("row {number}"), settled, &values)?;
        if row.is_some() && first_wrong == Some(number) {
            waveform.mark("first wrong row");
        }
        Ok(())
    };
    test.run(device, Some(&mut watch), &mut Notes::new())?;
    waveform.stop(!test.drives_clock())
}
