//! Runs a counterexample on the simple engine, for its table and its waveform.

use std::io::Write;

use crate::algebra::Symbol;
use crate::check::{Counterexample, Finding};
use crate::diagnostic::Result;
use crate::report::Table;
use crate::report::shifts::{Columns, Options};
use crate::report::waveform::{SaveFile, Setup, Waveform};
use crate::sim::{Engine, Feed, Frame, Settled, Step};
use crate::simulation::Simulation;

/// A longer table keeps only this many rows on each side of the first wrong digit.
const ROWS_AROUND: usize = 24;

struct Row<'a> {
    index: usize,
    settled: Settled<'a>,
    /// The digits that are read in this shift, and those that are due.
    got: Vec<Symbol>,
    due: &'a [Symbol],
    is_first_wrong: bool,
}

fn replay(
    finding: &Finding,
    example: &Counterexample,
    engine: &mut Engine<'_>,
    mut watch: impl FnMut(Row<'_>) -> Result<()>,
) -> Result<()> {
    let mut read = 0;
    for (index, (_, cycle)) in example.cycles.iter().enumerate() {
        let level = |feed: &Feed| match *feed {
            Feed::Level(level) => level,
            Feed::Word { bit, inverted } => example.bits[bit] ^ inverted,
        };
        let settled = engine.shift(&cycle.inputs.iter().map(level).collect::<Vec<bool>>());
        let got: Vec<Symbol> =
            cycle.read.chunks(finding.notation.field.bits()).map(|digit| settled.symbol(digit)).collect();
        let due = &example.due[read..read + got.len()];
        let is_first_wrong = index == example.wrong_cycle;
        read += got.len();
        watch(Row { index, settled, got, due, is_first_wrong })?;
    }
    Ok(())
}

pub(super) fn table(finding: &Finding, example: &Counterexample) -> Result<Table> {
    let (mut netlist, notation) = (finding.design.clone(), finding.notation.clone());
    // The output that is read stands beside what is expected, and no register stands a second time as an output.
    let read = finding.wiring.as_ref().map_or(&[][..], |wiring| &wiring.read);
    netlist.outputs.sort_by_key(|output| read.contains(&output.name));
    let outputs = netlist.outputs.clone();
    netlist.registers.retain(|register| outputs.iter().all(|output| output.wires != register.wires));
    let (simulation, frame) =
        (Simulation { netlist, notation, plan: None, frames: Vec::new() }, Frame::Raw(Vec::new()));
    let (columns, mut explainer) = (Columns::new(&simulation, &Options::default())?, simulation.explainer(&frame));
    let is_one_output = outputs.last().is_some_and(|last| last.len() == 1 && read == [last.name.clone()]);
    let has_phases = example.cycles.iter().any(|(phase, _)| !phase.is_empty());
    let line = |shift: String, phase: &str, signals: Vec<String>, got: String, due: String, mark: &str| {
        let signals = has_phases.then(|| phase.to_string()).into_iter().chain(signals.into_iter().skip(1));
        let answer = (!is_one_output).then_some(got).into_iter().chain([due, mark.into()]);
        [shift].into_iter().chain(signals).chain(answer).collect::<Vec<String>>()
    };
    let headings = columns.headings().into_iter().map(|(heading, _)| heading).collect();
    let mut table = Table::new(line("Shift".into(), "Phase", headings, "Got".into(), "Expected".into(), ""));
    let wrong_row = example.wrong_cycle;
    let is_short = example.cycles.len() <= 3 * ROWS_AROUND;
    let mut engine = Engine::new(&simulation.netlist);
    if example.shifts.first() != Some(&0) && (is_short || wrong_row <= ROWS_AROUND) {
        table.push(line("0".into(), "", columns.row_zero(&mut engine), String::new(), String::new(), ""));
    }
    replay(finding, example, &mut engine, |row| {
        let (i, phase) = (row.index, &example.cycles[row.index].0);
        if is_short || i.abs_diff(wrong_row) <= ROWS_AROUND {
            if i > 0 && (example.cycles[i - 1].0 != *phase || example.shifts[i] < example.shifts[i - 1]) {
                table.rule();
            }
            let step = Step { shift: 0, phase: None, inputs: Vec::new(), digits_in: 0 };
            let [got, due] = [&row.got[..], row.due].map(|digits| finding.notation.word(digits));
            let mark = if row.is_first_wrong && example.symptom.is_some() {
                "<- here"
            } else if row.is_first_wrong {
                "<- first wrong digit"
            } else if got != due {
                "<- wrong"
            } else {
                ""
            };
            table.push(line(
                example.shifts[i].to_string(),
                phase,
                columns.row(&step, row.settled, &mut explainer),
                got,
                due,
                mark,
            ));
        } else if i.abs_diff(wrong_row) == ROWS_AROUND + 1 {
            table.push(["…"]);
        }
        Ok(())
    })?;
    Ok(table)
}

/// The counterexample's waveform beside what is expected, with a marker at the first difference.
pub(crate) fn waveform(out: &mut dyn Write, finding: &Finding, example: &Counterexample) -> Result<SaveFile> {
    let bits = finding.notation.field.bits();
    let digits = example.cycles.iter().map(|(_, cycle)| cycle.read.len().div_ceil(bits)).max().unwrap_or(1);
    let numbered = |name: &str, i: usize| if digits == 1 { name.to_string() } else { format!("{name} {}", i + 1) };
    let pairs = (0..digits).flat_map(|i| [(numbered("got", i), bits), (numbered("expected", i), bits)]);
    let extras: Vec<(String, usize)> = pairs.chain([("wrong".into(), 1)]).collect();
    let setup =
        Setup { netlist: &finding.design, notation: &finding.notation, title: &super::title(finding), extras: &extras };
    let (mut waveform, mut engine) = (Waveform::new(out, setup)?, Engine::new(&finding.design));
    replay(finding, example, &mut engine, |row| {
        let pairs = (0..digits).flat_map(|i| [row.got.get(i).copied(), row.due.get(i).copied()]);
        let values: Vec<Option<Symbol>> =
            pairs.chain([Some(Symbol::from(row.got != row.due || row.is_first_wrong))]).collect();
        waveform.shift(example.shifts[row.index] as u64, &example.cycles[row.index].0, row.settled, &values)?;
        if row.is_first_wrong {
            waveform.mark("first difference");
        }
        Ok(())
    })?;
    waveform.finish(&mut engine)
}
