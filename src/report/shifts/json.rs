//! `run --format json`, streamed with one row to a line.

use std::io::{self, Write};

use super::Columns;
use super::columns::Part;
use crate::diagnostic::Result;
use crate::kinds::Outcome;
use crate::sim::{Engine, Frame};
use crate::subject::Subject;

pub(super) fn write(out: &mut dyn Write, subject: &Subject, columns: &Columns<'_>) -> Result<()> {
    let mut engine = Engine::new(&subject.netlist);
    write_frames(out, subject, &subject.frames, |out, frame| {
        // A first pass finds the output, which stands before the rows.
        write_fields(out, &Outcome::of(subject, frame, &mut engine.clone(), |_, _| Ok(()))?)?;
        write_rows(out, subject, frame, &mut engine, columns)
    })
}

pub(super) fn write_outcomes(out: &mut dyn Write, subject: &Subject, outcomes: &[Outcome]) -> Result<()> {
    write_frames(out, subject, outcomes, |out, outcome| Ok(write_fields(out, outcome)?))
}

fn write_frames<T>(
    out: &mut dyn Write,
    subject: &Subject,
    frames: &[T],
    mut inside: impl FnMut(&mut dyn Write, &T) -> Result<()>,
) -> Result<()> {
    write!(out, "{{\"order\": \"{}\", \"frames\": [", subject.notation.order)?;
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
    subject: &Subject,
    frame: &Frame,
    engine: &mut Engine<'_>,
    columns: &Columns<'_>,
) -> Result<()> {
    const ALWAYS: [(Part, &str); 3] =
        [(Part::Input, "inputs"), (Part::Register, "registers"), (Part::Output, "outputs")];
    const IF_ASKED: [(Part, &str); 2] = [(Part::Before, "before"), (Part::Net, "nets")];
    write!(out, ", \"rows\": [")?;
    let mut explainer = subject.explainer(frame);
    frame.run(engine, |step, settled| {
        write!(out, "{}\n    {{\"shift\": {}, ", if step.shift > 1 { "," } else { "" }, step.shift)?;
        write_pairs(out, [("phase", step.phase_name())].into_iter())?;
        let asked = IF_ASKED.into_iter().filter(|&(part, _)| columns.values(part, settled).next().is_some());
        for (part, key) in ALWAYS.into_iter().chain(asked) {
            write!(out, ", \"{key}\": {{")?;
            write_pairs(out, columns.values(part, settled))?;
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
