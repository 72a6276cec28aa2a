//! Waveforms for GTKWave: a VCD, streamed shift by shift, and the save file that lays it out.
//!
//! The clock edge of shift i is at time 10i, so its inputs and outputs hold from 10(i−1) until then.

mod save_file;
mod traces;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use foldhash::HashMap;

use crate::algebra::{Notation, Symbol};
use crate::diagnostic::{Diagnostic, Result};
use crate::files::Draft;
use crate::netlist::Netlist;
use crate::sim::{Engine, Settled};
use crate::subject::Subject;
use traces::{Shows, Trace};

const TICKS: u64 = 10;

/// What a waveform holds besides the netlist's own signals.
pub(crate) struct Setup<'a> {
    pub netlist: &'a Netlist,
    pub notation: &'a Notation,
    pub title: &'a str,
    /// Further signals, such as what was expected: each one's name and its width in bits.
    pub extras: &'a [(String, usize)],
}

pub(crate) struct Waveform<'a> {
    setup: Setup<'a>,
    path: PathBuf,
    out: Draft,
    traces: Vec<Trace>,
    /// The value last written for each trace.
    written: Vec<Vec<u8>>,
    /// Numbered as they are met, for readers that drop strings.
    phases: HashMap<String, u64>,
    shifts: u64,
    /// The number, within its frame, of the shift last done.
    row: u64,
    markers: Vec<(u64, String)>,
}

/// The save file that goes with a VCD.
pub(crate) fn save_path(vcd: &Path) -> PathBuf {
    vcd.with_extension("gtkw")
}

impl<'a> Waveform<'a> {
    pub fn create(path: &Path, setup: Setup<'a>) -> Result<Self> {
        if save_path(path) == path {
            return Err(Diagnostic::error(format!("{} is the name that the save file takes", path.display()))
                .help("give the waveform a name that ends in .vcd"));
        }
        let (mut out, traces) = (Draft::create(path)?, traces::of(&setup));
        traces::write_header(&mut out, &setup, &traces)?;
        let written = vec![Vec::new(); traces.len()];
        Ok(Self {
            setup,
            path: path.into(),
            out,
            traces,
            written,
            phases: HashMap::default(),
            shifts: 0,
            row: 0,
            markers: Vec::new(),
        })
    }

    /// Adds a shift. `row` is its number in its frame, and `extras` has a value for each extra signal.
    pub fn shift(&mut self, row: u64, phase: &str, settled: Settled<'_>, extras: &[Option<Symbol>]) -> io::Result<()> {
        self.dump(phase, settled, extras)?;
        (self.shifts, self.row) = (self.shifts + 1, row);
        Ok(())
    }

    /// Puts a marker in the middle of the shift last added. The first one is also the cursor.
    pub fn mark(&mut self, label: &str) {
        self.markers.push(((self.shifts * TICKS).saturating_sub(TICKS / 2), label.into()));
    }

    /// Shows what the last clock left in `engine`. The files appear when the drafts are committed.
    pub fn finish(mut self, engine: &mut Engine<'_>) -> Result<Vec<Draft>> {
        self.dump("done", engine.settle(&vec![false; self.setup.netlist.input_count()]), &[])?;
        let end = (self.shifts + 1) * TICKS;
        writeln!(self.out, "#{end}")?;
        let mut drafts = vec![self.out];
        // A pipe or a device has no folder to put a save file in.
        if self.path.is_file() || !self.path.exists() {
            drafts.push(Draft::holding(
                &save_path(&self.path),
                save_file::text(&self.path, &self.traces, &self.markers, end),
            )?);
        }
        Ok(drafts)
    }

    fn dump(&mut self, phase: &str, settled: Settled<'_>, extras: &[Option<Symbol>]) -> io::Result<()> {
        let (time, is_start) = (self.shifts * TICKS, self.shifts == 0);
        if !self.phases.contains_key(phase) {
            self.phases.insert(phase.into(), self.phases.len() as u64);
        }
        write!(self.out, "#{time}\n{}", if is_start { "$dumpvars\n" } else { "" })?;
        let mut value = Vec::new();
        for (trace, written) in self.traces.iter().zip(&mut self.written) {
            value.clear();
            match &trace.shows {
                Shows::Clock => value.push(if is_start { b'0' } else { b'1' }),
                Shows::Shift => write!(value, "{:b}", self.row)?,
                Shows::PhaseNumber => write!(value, "{:b}", self.phases[phase])?,
                Shows::PhaseName => value.extend(traces::vcd_string(phase).bytes()),
                Shows::Wires(wires) => {
                    value.extend(wires.iter().map(|wire| b'0' + u8::from(settled.values[wire.index()])))
                }
                Shows::Symbols(signal) => value.extend(self.setup.notation.stages(&settled.during(signal)).bytes()),
                Shows::Extra(i) => match extras.get(*i).copied().flatten() {
                    Some(symbol) => write!(value, "{symbol:b}")?,
                    None => value.push(b'z'),
                },
            }
            if value != *written || matches!(trace.shows, Shows::Clock) {
                trace.write_change(&mut self.out, &value)?;
                std::mem::swap(written, &mut value);
            }
        }
        if is_start {
            return writeln!(self.out, "$end");
        }
        writeln!(self.out, "#{}", time + TICKS / 2)?;
        self.traces[0].write_change(&mut self.out, b"0")
    }
}

/// The waveform of all of a subject's frames.
pub(crate) fn of_subject(path: &Path, subject: &Subject) -> Result<Vec<Draft>> {
    let (netlist, title) = (&subject.netlist, subject.title());
    let mut waveform =
        Waveform::create(path, Setup { netlist, notation: &subject.notation, title: &title, extras: &[] })?;
    let mut engine = Engine::new(netlist);
    for step in subject.frames.iter().flat_map(|frame| frame.steps(netlist)) {
        waveform.shift(step.shift, step.phase_name(), engine.shift(&step.inputs), &[])?;
    }
    waveform.finish(&mut engine)
}
