//! Frames on the structural engine, for when only their results are wanted.

use std::collections::BTreeSet;

use super::random::draw_block;
use super::{BLOCK, Block, Stream};
use crate::algebra::{SplitMix64, Symbol};
use crate::diagnostic::Result;
use crate::netlist::{Netlist, Phase, Signal, Wire};
use crate::sim::{Engine, Frame};

/// Whether a run is long enough to repay the analysis, which costs as much as some hundred simple shifts.
pub(crate) fn pays(frames: &[Frame]) -> bool {
    frames.iter().map(Frame::shifts).sum::<u64>() >= 512
}

/// Some shifts of one phase that a stream has just taken.
pub(crate) struct Piece<'a> {
    /// How many shifts of the frame came before.
    pub done: u64,
    pub shifts: usize,
    pub phase: Option<&'a Phase>,
}

impl Stream {
    /// Clocks a frame and shows `watch` each piece. In a word's frame, one ends after each shift in `stops`.
    pub fn clock(
        &mut self,
        netlist: &Netlist,
        frame: &Frame,
        stops: &[u64],
        mut watch: impl FnMut(&Self, Piece<'_>) -> Result<()>,
    ) -> Result<()> {
        let phases: Vec<Option<&Phase>> = match frame {
            Frame::Word { phases, .. } => phases.iter().map(Some).collect(),
            _ => vec![None],
        };
        let mut random = SplitMix64(if let Frame::Random { seed, .. } = frame { *seed } else { 0 });
        let (mut done, mut word) = (0, frame.word());
        for phase in phases {
            let (start, end) = (done, done + phase.map_or(frame.shifts(), |phase| phase.shifts));
            while done < end {
                let stops = stops.iter().filter(|&&stop| stop > done && phase.is_some());
                let shifts = (stops.fold(end, |first, &stop| first.min(stop)) - done).min(BLOCK as u64) as usize;
                match (phase, frame) {
                    (Some(phase), _) => {
                        let digits = word.split_off(..shifts * phase.reads.len()).unwrap_or_default();
                        apply_phase(self.inputs(), netlist, phase, done - start, shifts, digits);
                    }
                    (None, Frame::Raw(rows)) => apply_rows(self.inputs(), &rows[done as usize..][..shifts]),
                    (None, _) => draw_block(&mut random, self.inputs()),
                }
                self.advance(shifts);
                watch(self, Piece { done, shifts, phase })?;
                done += shifts as u64;
            }
        }
        Ok(())
    }
}

/// `done` shifts of the phase are over.
fn apply_phase(inputs: &mut [Block], netlist: &Netlist, phase: &Phase, done: u64, shifts: usize, digits: &[Symbol]) {
    inputs.fill(Block::ZERO);
    phase.on.iter().for_each(|wire| inputs[wire.index()].0.fill(u64::MAX));
    let pulses = [(&phase.first, 0, done == 0), (&phase.last, shifts - 1, done + shifts as u64 == phase.shifts)];
    for (wires, shift, _) in pulses.into_iter().filter(|&(.., is_here)| is_here) {
        wires.iter().for_each(|wire| inputs[wire.index()].set(shift, true));
    }
    for (shift, digits) in digits.chunks(phase.reads.len().max(1)).enumerate() {
        for (&net, digit) in phase.reads.iter().zip(digits) {
            for (bit, wire) in netlist.bits(net).iter().enumerate() {
                inputs[wire.index()].set(shift, digit >> bit & 1 == 1);
            }
        }
    }
}

fn apply_rows(inputs: &mut [Block], rows: &[Vec<bool>]) {
    for (shift, row) in rows.iter().enumerate() {
        inputs.iter_mut().zip(row).for_each(|(input, &value)| input.set(shift, value));
    }
}

/// The ones on each of `wires` in a frame. `progress` is told how many more shifts are done.
pub(crate) fn count_ones(
    netlist: &Netlist,
    wires: &[Wire],
    frame: &Frame,
    mut progress: impl FnMut(u64),
) -> Result<Vec<u64>> {
    let mut ones = vec![0; wires.len()];
    if pays(std::slice::from_ref(frame)) {
        Stream::new(netlist, wires, &[], frame.shifts()).clock(netlist, frame, &[], |stream, piece| {
            ones.iter_mut().enumerate().for_each(|(i, ones)| *ones += stream.ones(i, piece.shifts));
            progress(piece.shifts as u64);
            Ok(())
        })?;
    } else {
        let mut engine = Engine::new(netlist);
        for step in frame.steps(netlist) {
            let values = engine.shift(&step.inputs).values;
            ones.iter_mut().zip(wires).for_each(|(ones, wire)| *ones += u64::from(values[wire.index()]));
        }
    }
    Ok(ones)
}

/// Every register's stages, lowest first.
pub(crate) type Registers = Vec<Vec<Symbol>>;

/// Runs frames back to back, as [`Frame::run`] does, without showing their shifts.
pub(crate) struct Runner<'a> {
    netlist: &'a Netlist,
    stream: Stream,
    /// Sorted.
    written: Vec<Wire>,
}

impl<'a> Runner<'a> {
    pub fn new(netlist: &'a Netlist, frames: &[Frame]) -> Self {
        let phases = frames.iter().flat_map(Frame::phases);
        let nets = phases.flat_map(|phase| &phase.writes);
        let written = Vec::from_iter(BTreeSet::from_iter(nets.flat_map(|&net| netlist.bits(net)).copied()));
        let kept: Vec<Wire> = netlist.registers.iter().flat_map(|register| &register.wires).copied().collect();
        Self { netlist, stream: Stream::new(netlist, &written, &kept, frames.iter().map(Frame::shifts).sum()), written }
    }

    /// Gives the frame's output, and the registers after each shift of `stops` that a word's frame reaches.
    pub fn run<const N: usize>(
        &mut self,
        frame: &Frame,
        stops: [u64; N],
    ) -> Result<(Vec<Symbol>, [Option<Registers>; N])> {
        let (netlist, written) = (self.netlist, &self.written);
        let held = netlist.registers.first().filter(|_| !frame.writes());
        let (held_at, mut output, mut found) =
            (frame.word_in().unwrap_or(frame.shifts()), Vec::new(), [const { None }; N]);
        self.stream.clock(netlist, frame, &[&stops[..], &[held_at]].concat(), |stream, piece| {
            let end = piece.done + piece.shifts as u64;
            if let Some(phase) = piece.phase {
                append_digits(&mut output, netlist, phase, piece.shifts, |wire| {
                    stream.output(written.partition_point(|&other| other < wire))
                });
                for (registers, _) in found.iter_mut().zip(stops).filter(|&(_, stop)| stop == end) {
                    let state = stream.state();
                    *registers =
                        Some(netlist.registers.iter().map(|register| stages(netlist, &state, register)).collect());
                }
            }
            if let Some(register) = held.filter(|_| end == held_at) {
                output = stages(netlist, &stream.state(), register);
                output.reverse();
            }
            Ok(())
        })?;
        Ok((output, found))
    }
}

fn append_digits(
    output: &mut Vec<Symbol>,
    netlist: &Netlist,
    phase: &Phase,
    shifts: usize,
    samples: impl Fn(Wire) -> Block,
) {
    let (start, each) = (output.len(), phase.writes.len());
    output.resize(start + shifts * each, 0);
    for (i, &net) in phase.writes.iter().enumerate() {
        for (bit, &wire) in netlist.bits(net).iter().enumerate() {
            let samples = samples(wire);
            for (shift, digit) in output[start + i..].iter_mut().step_by(each).enumerate() {
                *digit |= Symbol::from(samples.bit(shift)) << bit;
            }
        }
    }
}

fn stages(netlist: &Netlist, state: &[bool], register: &Signal) -> Vec<Symbol> {
    let held = |wire: &Wire| Symbol::from(state[wire.index() - netlist.input_count()]);
    register.digits().map(|digit| digit.iter().rev().fold(0, |symbol, wire| symbol << 1 | held(wire))).collect()
}
