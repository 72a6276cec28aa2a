//! Waveforms for GTKWave: a VCD, streamed shift by shift, and the save file that lays it out.
//!
//! The clock edge of shift i is at time 10i, so its inputs and outputs hold from 10(i−1) until then.

mod changes;
mod save_file;
mod traces;

use std::io::{self, Write};

use crate::algebra::{Notation, Symbol};
use crate::diagnostic::Result;

use crate::netlist::{Netlist, Wire};
use crate::sim::fast::{self, Block, Stream};
use crate::sim::{Engine, Frame, Settled};
use crate::simulation::Simulation;
use changes::{Changes, Sample};
pub(crate) use save_file::{SaveFile, save_path};
use traces::{Shows, Trace};

/// A shift's length, which `changes` counts on: a time is a number of shifts and one more digit.
const TICKS: u64 = 10;

/// The structural engine holds a block of every wire shown, which past this many takes too much memory.
const MOST_STREAMED_WIRES: usize = 100_000;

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
    out: &'a mut dyn Write,
    traces: Vec<Trace>,
    changes: Changes,
    shifts: u64,
    /// The number, within its frame, of the shift last done.
    row: u64,
    markers: Vec<(u64, String)>,
}

impl<'a> Waveform<'a> {
    pub fn new(out: &'a mut dyn Write, setup: Setup<'a>) -> io::Result<Self> {
        let traces = traces::of(&setup);
        traces::write_header(out, &setup, &traces)?;
        let changes = Changes::new(&traces, setup.notation);
        Ok(Self { setup, out, traces, changes, shifts: 0, row: 0, markers: Vec::new() })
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

    /// Shows what the last clock left in `engine`.
    pub fn finish(mut self, engine: &mut Engine<'_>) -> Result<SaveFile> {
        self.dump("done", engine.settle(&vec![false; self.setup.netlist.input_count()]), &[])?;
        self.shifts += 1;
        self.stop(true)
    }

    /// Ends with the shift last added. If those were moments of a circuit's own clock, ours is better not shown.
    pub fn stop(mut self, shows_clock: bool) -> Result<SaveFile> {
        self.changes.flush(&mut self.out)?;
        let end = self.shifts * TICKS;
        writeln!(self.out, "#{end}")?;
        self.traces.retain(|trace| shows_clock || !matches!(trace.shows, Shows::Clock | Shows::Shift));
        Ok(SaveFile { traces: self.traces, markers: self.markers, end })
    }

    fn dump(&mut self, phase: &str, settled: Settled<'_>, extras: &[Option<Symbol>]) -> io::Result<()> {
        let value = |wire: &Option<Wire>| u64::from(wire.is_some_and(|wire| settled.values[wire.index()]));
        let packed = |wires: &[Option<Wire>]| wires.iter().rev().fold(0, |word, wire| word << 1 | value(wire));
        let row: Vec<u64> = self.changes.layout.chunks(64).map(packed).collect();
        self.changes.enter(phase);
        self.changes.write(&mut self.out, Sample { count: self.row, row: &row, extras })
    }

    /// Adds every shift of some frames, by way of the structural engine, and gives the state that they leave.
    fn stream(&mut self, frames: &[Frame]) -> Result<Vec<bool>> {
        let netlist = self.setup.netlist;
        let (places, watched): (Vec<usize>, Vec<Wire>) =
            self.changes.layout.iter().enumerate().filter_map(|(i, &wire)| Some((i, wire?))).unzip();
        let flops: Vec<Wire> = netlist.flops().iter().map(|flop| flop.q).collect();
        let mut stream = Stream::new(netlist, &watched, &flops, frames.iter().map(Frame::shifts).sum());
        let width = self.changes.layout.len() / 64;
        let (mut blocks, mut rows) = (vec![Block::ZERO; watched.len()], vec![0; 64 * width]);
        let mut squares = vec![[0; 64]; width];
        for frame in frames {
            stream.clock(netlist, frame, &[], |stream, piece| {
                self.changes.enter(piece.phase.map_or("", |phase| &phase.name));
                blocks.iter_mut().enumerate().for_each(|(i, block)| *block = stream.output(i));
                for shift in 0..piece.shifts {
                    if shift.is_multiple_of(64) {
                        places.iter().zip(&blocks).for_each(|(i, block)| squares[i / 64][i % 64] = block.0[shift / 64]);
                        fast::to_rows(&squares, &mut rows);
                    }
                    let row = &rows[shift % 64 * width..][..width];
                    self.changes.write(&mut self.out, Sample { count: self.row, row, extras: &[] })?;
                    (self.shifts, self.row) = (self.shifts + 1, piece.done + shift as u64 + 1);
                }
                Ok(())
            })?;
        }
        Ok(stream.state())
    }
}

/// The waveform of all of a simulation's frames.
pub(crate) fn of_simulation(out: &mut dyn Write, simulation: &Simulation) -> Result<SaveFile> {
    let netlist = &simulation.netlist;
    let title = simulation.title();
    let mut waveform =
        Waveform::new(out, Setup { netlist, notation: &simulation.notation, title: &title, extras: &[] })?;
    let mut engine = Engine::new(netlist);
    if fast::pays(&simulation.frames) && waveform.changes.layout.iter().flatten().count() <= MOST_STREAMED_WIRES {
        engine.state = waveform.stream(&simulation.frames)?;
    } else {
        for step in simulation.frames.iter().flat_map(|frame| frame.steps(netlist)) {
            waveform.shift(step.shift, step.phase_name(), engine.shift(&step.inputs), &[])?;
        }
    }
    waveform.finish(&mut engine)
}
