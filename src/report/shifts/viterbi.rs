//! The Viterbi decoder's table as a student works it: each state's metric and survivor at each step.

use std::io::Write;

use super::Options;

use crate::algebra::Order;
use crate::code::Convolutional;
use crate::diagnostic::Result;
use crate::kinds::{Outcome, ViterbiSignals, number};
use crate::report::{Format, TableWriter};
use crate::sim::{Engine, Frame};
use crate::simulation::Simulation;

pub(super) fn write_table(
    out: &mut dyn Write,
    simulation: &Simulation,
    code: &Convolutional,
    frame: &Frame,
    engine: &mut Engine<'_>,
    options: &Options,
) -> Result<Outcome> {
    let mut table = TableWriter::begin(out, options.format, &columns(code), options.colour)?;
    let mut latest = "0".to_string();
    let outcome = rows(simulation, code, frame, engine, |mut cells| {
        if std::mem::replace(&mut latest, cells[0].clone()) != cells[0] {
            table.rule()?;
        } else if cells[0] != "0" {
            cells[..2].fill(String::new());
        }
        Ok(table.row(&cells)?)
    })?;
    table.end()?;
    Ok(outcome)
}

/// The same rows for all the frames. Each is whole, so that they can be sorted and filtered.
pub(super) fn write_csv(out: &mut dyn Write, simulation: &Simulation, code: &Convolutional) -> Result<()> {
    let numbered = simulation.frames.len() > 1;
    let headings = columns(code).map(|(heading, width)| (heading.to_lowercase(), width));
    let headings: Vec<_> = numbered.then(|| ("frame".into(), 0)).into_iter().chain(headings).collect();
    let mut table = TableWriter::begin(out, Format::Csv, &headings, false)?;
    let mut engine = Engine::new(&simulation.netlist);
    for (frame, number) in simulation.frames.iter().zip(1_u64..) {
        rows(simulation, code, frame, &mut engine, |cells| {
            Ok(table.row(&numbered.then(|| number.to_string()).into_iter().chain(cells).collect::<Vec<_>>())?)
        })?;
    }
    Ok(())
}

fn columns(code: &Convolutional) -> [(String, usize); 6] {
    let columns = [
        ("Step", 0),
        ("Received", code.written(&vec![code.top_level(); code.taps.len()], Order::HighFirst).len()),
        ("State", code.state_label(0).len()),
        ("Metric", 0),
        ("Survivor", code.steps() * code.inputs()),
        ("Note", 0),
    ];
    columns.map(|(heading, width)| (heading.to_string(), width))
}

fn rows(
    simulation: &Simulation,
    code: &Convolutional,
    frame: &Frame,
    engine: &mut Engine<'_>,
    mut row: impl FnMut([String; 6]) -> Result<()>,
) -> Result<Outcome> {
    let netlist = &simulation.netlist;
    let notation = &simulation.notation;
    let parts = ViterbiSignals(netlist);
    let metric = number(&engine.settle(&vec![false; netlist.input_count()]).during(parts.unit(0)[0]));
    row(["0".into(), String::new(), code.state_label(0), metric.to_string(), String::new(), String::new()])?;
    let received = code.by_step(&code.levels(frame.word()));
    Outcome::of(simulation, frame, engine, |step, settled| {
        let steps = step.shift as usize;
        let Some(received) = received.get(steps - 1) else { return Ok(()) };
        let ties = settled.during(parts.ties());
        for (state, &tie) in ties.iter().enumerate().take(code.reachable(steps)) {
            let sources: Vec<String> = code.incoming(state).iter().map(|branch| code.state_name(branch.from)).collect();
            let kept = &sources[settled.symbol(&parts.choice(code, state)) as usize];
            let note = match &sources[..] {
                _ if tie == 0 => String::new(),
                [lower, higher] => format!("tie between {lower} and {higher}; {kept} is kept"),
                _ => format!("tie; {kept} is kept"),
            };
            let received = code.written(received, notation.order);
            let [metric, survivor] = parts.unit(state).map(|register| settled.after(register));
            let metric = number(&metric);
            let survivor = notation.stages(&survivor[..steps * code.inputs()]);
            row([steps.to_string(), received, code.state_label(state), metric.to_string(), survivor, note])?;
        }
        Ok(())
    })
}
