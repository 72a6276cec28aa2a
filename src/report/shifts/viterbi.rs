//! The Viterbi decoder's table as a student works it: each state's metric and survivor at each step.

use std::io::Write;

use super::Options;

use crate::code::Convolutional;
use crate::diagnostic::Result;
use crate::kinds::{Outcome, ViterbiSignals, number};
use crate::report::TableWriter;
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
    let netlist = &simulation.netlist;
    let notation = &simulation.notation;
    let parts = ViterbiSignals(netlist);
    let columns = [
        ("Step", 0),
        ("Received", code.taps.len()),
        ("State", code.state_label(0).len()),
        ("Metric", 0),
        ("Survivor", code.steps()),
        ("Note", 0),
    ];
    let mut table = TableWriter::begin(
        out,
        options.format,
        &columns.map(|(heading, width)| (heading.to_string(), width)),
        options.colour,
    )?;
    let metric = number(&engine.settle(&vec![false; netlist.input_count()]).during(parts.unit(0)[0]));
    table.row(&["0".into(), String::new(), code.state_label(0), metric.to_string()])?;
    let outcome = Outcome::of(simulation, frame, engine, |step, settled| {
        let steps = step.shift as usize;
        let Some(received) = frame.word().chunks(code.taps.len()).nth(steps - 1) else { return Ok(()) };
        table.rule()?;
        let ties = settled.during(parts.ties());
        for (state, &tie) in ties.iter().enumerate().take(code.reachable(steps)) {
            let [lower, higher] = code.predecessors(state).map(|from| code.state_name(from));
            let note =
                if tie == 1 { format!("tie between {lower} and {higher}; {lower} is kept") } else { String::new() };
            let (step, received) =
                if state == 0 { (steps.to_string(), notation.word(received)) } else { Default::default() };
            let [metric, survivor] = parts.unit(state).map(|register| settled.after(register));
            let metric = number(&metric);
            let survivor = notation.stages(&survivor[..steps]);
            table.row(&[step, received, code.state_label(state), metric.to_string(), survivor, note])?;
        }
        Ok(())
    })?;
    table.end()?;
    Ok(outcome)
}
