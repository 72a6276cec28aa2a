//! `run --format json`, streamed with one row to a line.

use std::io::{self, Write};

use super::Columns;
use super::columns::Section;
use crate::diagnostic::Result;
use crate::kinds::Outcome;
use crate::sim::{Engine, Frame};
use crate::simulation::Simulation;

pub(super) fn write(out: &mut dyn Write, simulation: &Simulation, columns: &Columns<'_>) -> Result<()> {
    let mut engine = Engine::new(&simulation.netlist);
    write_frames(out, simulation, &simulation.frames, |out, frame| {
        // A first pass finds the output, which stands before the rows.
        write_fields(out, &Outcome::of(simulation, frame, &mut engine.clone(), |_, _| Ok(()))?)?;
        write_rows(out, simulation, frame, &mut engine, columns)
    })
}

pub(super) fn write_outcomes(out: &mut dyn Write, simulation: &Simulation, outcomes: &[Outcome]) -> Result<()> {
    write_frames(out, simulation, outcomes, |out, outcome| Ok(write_fields(out, outcome)?))
}

fn write_frames<T>(
    out: &mut dyn Write,
    simulation: &Simulation,
    frames: &[T],
    mut inside: impl FnMut(&mut dyn Write, &T) -> Result<()>,
) -> Result<()> {
    write!(out, "{{\"order\": \"{}\", \"frames\": [", simulation.notation.order)?;
    for (i, frame) in frames.iter().enumerate() {
        write!(out, "{}\n  {{", if i > 0 { "," } else { "" })?;
        inside(out, frame)?;
        write!(out, "}}")?;
    }
    Ok(writeln!(out, "]}}")?)
}

fn write_fields(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
    write_pairs(out, outcome.fields.iter().map(|(name, value)| (*name, value)))
}

fn write_pairs<'a>(out: &mut dyn Write, pairs: impl Iterator<Item = (&'a str, impl AsRef<str>)>) -> io::Result<()> {
    for (i, (name, value)) in pairs.enumerate() {
        out.write_all(if i > 0 { b", " } else { b"" })?;
        serde_json::to_writer(&mut *out, name)?;
        out.write_all(b": ")?;
        serde_json::to_writer(&mut *out, value.as_ref())?;
    }
    Ok(())
}

fn write_rows(
    out: &mut dyn Write,
    simulation: &Simulation,
    frame: &Frame,
    engine: &mut Engine<'_>,
    columns: &Columns<'_>,
) -> Result<()> {
    const ALWAYS: [(Section, &str); 3] =
        [(Section::Input, "inputs"), (Section::Register, "registers"), (Section::Output, "outputs")];
    const IF_ASKED: [(Section, &str); 2] = [(Section::Before, "before"), (Section::Net, "nets")];
    write!(out, ", \"rows\": [")?;
    let mut explainer = simulation.explainer(frame);
    frame.run(engine, |step, settled| {
        write!(out, "{}\n    {{\"shift\": {}, ", if step.shift > 1 { "," } else { "" }, step.shift)?;
        write_pairs(out, [("phase", step.phase_name())].into_iter())?;
        let asked = IF_ASKED.into_iter().filter(|&(section, _)| columns.values(section, settled).next().is_some());
        for (section, key) in ALWAYS.into_iter().chain(asked) {
            write!(out, ", \"{key}\": {{")?;
            write_pairs(out, columns.values(section, settled))?;
            write!(out, "}}")?;
        }
        if columns.explains() {
            write!(out, ", ")?;
            write_pairs(out, [("meaning", explainer.explain(step, settled))].into_iter())?;
        }
        Ok(write!(out, "}}")?)
    })?;
    Ok(write!(out, "]")?)
}
