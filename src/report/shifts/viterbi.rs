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
        ("Received", code.written(&vec![code.top_level(); code.taps.len()], notation.order).len()),
        ("State", code.state_label(0).len()),
        ("Metric", 0),
        ("Survivor", code.steps() * code.inputs()),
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
    let received = code.by_step(&code.levels(frame.word()));
    let outcome = Outcome::of(simulation, frame, engine, |step, settled| {
        let steps = step.shift as usize;
        let Some(received) = received.get(steps - 1) else { return Ok(()) };
        table.rule()?;
        let ties = settled.during(parts.ties());
        for (state, &tie) in ties.iter().enumerate().take(code.reachable(steps)) {
            let sources: Vec<String> = code.incoming(state).iter().map(|branch| code.state_name(branch.from)).collect();
            let kept = &sources[settled.symbol(&parts.choice(code, state)) as usize];
            let note = match &sources[..] {
                _ if tie == 0 => String::new(),
                [lower, higher] => format!("tie between {lower} and {higher}; {kept} is kept"),
                _ => format!("tie; {kept} is kept"),
            };
            let (step, received) = if state == 0 {
                (steps.to_string(), code.written(received, notation.order))
            } else {
                Default::default()
            };
            let [metric, survivor] = parts.unit(state).map(|register| settled.after(register));
            let metric = number(&metric);
            let survivor = notation.stages(&survivor[..steps * code.inputs()]);
            table.row(&[step, received, code.state_label(state), metric.to_string(), survivor, note])?;
        }
        Ok(())
    })?;
    table.end()?;
    Ok(outcome)
}
