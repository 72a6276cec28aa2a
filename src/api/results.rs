//! What running and checking give back.

use std::fmt;

use crate::check::{Finding, Verdict};
use crate::diagnostic::Result;
use crate::report::{Format, verdict};
use crate::sim::{self, Engine};
use crate::simulation::Simulation;

/// One word's trip through a circuit. Every value is written in the circuit's digit order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    output: String,
    registers: Vec<(String, Vec<String>)>,
}

impl Frame {
    pub(super) fn of(simulation: &Simulation, frame: &sim::Frame, engine: &mut Engine<'_>) -> Result<Self> {
        let (notation, signals) = (&simulation.notation, &simulation.netlist.registers);
        let mut registers: Vec<_> = signals.iter().map(|register| (register.name.clone(), Vec::new())).collect();
        let output = frame.run(engine, |_, settled| {
            for ((_, rows), register) in registers.iter_mut().zip(signals) {
                rows.push(notation.stages(&settled.after(register)));
            }
            Ok(())
        })?;
        Ok(Self { output: notation.word(&output), registers })
    }

    /// The digits that the frame's phases write or, where none writes, the first register once the word is in.
    pub fn output(&self) -> &str {
        &self.output
    }

    /// What a register holds after shift 1, 2, ….
    pub fn register(&self, name: &str) -> Option<&[String]> {
        self.registers.iter().find(|(own, _)| own == name).map(|(_, rows)| &rows[..])
    }
}

/// What a check found. Its `Display` form is what `shiftsim check` prints.
#[derive(Clone, Debug)]
pub struct Report(pub(super) Finding);

impl Report {
    /// Proved, wrong or undecided.
    pub fn verdict(&self) -> Verdict {
        self.0.verdict
    }

    /// The id of a wrong design's mistake, if one is verified.
    pub fn mistake(&self) -> Option<&str> {
        self.0.mistake.as_ref().map(|mistake| mistake.id.name())
    }

    /// All of it, as `shiftsim check --format json` gives it.
    pub fn json(&self) -> String {
        verdict::json(&self.0, true).to_string()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&verdict::document(&self.0, true).render(Format::Text))
    }
}
