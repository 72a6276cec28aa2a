//! What running gives back.

use std::fmt;
use std::io::Write;
use std::path::Path;

use crate::diagnostic::Result;
use crate::report::waveform::SaveFile;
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

/// A VCD file, and the save file that lays it out in GTKWave.
pub struct Waveform {
    vcd: String,
    layout: SaveFile,
}

impl Waveform {
    pub(super) fn written(write: impl FnOnce(&mut dyn Write) -> Result<SaveFile>) -> Result<Self> {
        let mut bytes = Vec::new();
        let layout = write(&mut bytes)?;
        Ok(Self { vcd: String::from_utf8_lossy(&bytes).into_owned(), layout })
    }

    /// The text of the VCD file.
    pub fn vcd(&self) -> &str {
        &self.vcd
    }

    /// The text of a `.gtkw` file, to stand beside the VCD file that has this name.
    pub fn into_gtkw(self, vcd: impl AsRef<Path>) -> String {
        self.layout.text(vcd.as_ref())
    }
}

impl fmt::Debug for Waveform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Waveform").field("vcd", &self.vcd).finish_non_exhaustive()
    }
}
