//! Fits words to a circuit's schedule.

use std::sync::Arc;

use super::{Simulation, received};
use crate::algebra::{Symbol, TypedWord};
use crate::diagnostic::{Diagnostic, Limit, Notes, Result, Source, count, listed, quoted};

use crate::kinds::{Plan, Takes};
use crate::netlist::{FRAME_LENGTH, Phase};
use crate::sim::{self, Frame};

const CODEBOOK_SIZE: Limit = Limit {
    name: "codebook size",
    most: 1 << 16,
    fix: "the limit counts words; run the ones that you need, or use `sweep`",
};

const OUTPUT_LENGTH: Limit = Limit {
    name: "output length",
    most: 100_000_000,
    fix: "ask for fewer shifts, or count the ones with `run --random N --summary`",
};

impl Simulation {
    /// How many digits the schedule reads in a frame; `None` if there is no schedule.
    pub fn word_length(&self) -> Option<usize> {
        let schedule = &self.netlist.schedule;
        (!schedule.is_empty()).then(|| schedule.iter().map(|phase| phase.shifts as usize * phase.reads.len()).sum())
    }

    pub fn has_words(&self) -> bool {
        self.frames.iter().any(|frame| !frame.word().is_empty())
    }

    /// Of all its frames together.
    pub fn shifts(&self) -> u64 {
        self.frames.iter().map(Frame::shifts).fold(0, u64::saturating_add)
    }

    /// A frame for a word as typed. A word of the wrong length is told the length that is needed.
    pub fn typed_frame(&self, typed: &str, shifts: Option<u64>) -> Result<Frame> {
        let soft = self.plan.as_ref().and_then(Plan::soft);
        let (word, erased) = match soft {
            Some(code) => {
                (TypedWord::Digits(received::levels(typed, code.level_bits, self.notation.order)?), Vec::new())
            }
            None => received::with_erasures(typed, &self.notation)?,
        };
        let needed = soft.map(|code| code.n()).or(self.word_length()).unwrap_or(word.len());
        let Some(mut digits) = word.fit(needed) else {
            let noun = self.word_noun();
            let has = count(word.len(), "digit");
            let fix = if self.plan.is_some() {
                ", or change the code's length"
            } else {
                ", which is what the schedule reads"
            };
            return Err(Diagnostic::error(format!(
                "the {noun} {} has {has}, and this circuit needs {needed}",
                quoted(typed)
            ))
            .help(format!("give {}{fix}", count(needed, "digit"))));
        };
        if matches!(word, TypedWord::Poly(_)) && self.plan.as_ref().and_then(Plan::convolutional).is_some() {
            // The variable is the delay operator, so the lowest power travels first.
            digits.reverse();
        }
        let digits = soft.map(|code| code.bits_of(&digits)).unwrap_or(digits);
        self.erase(self.frame(digits, shifts)?, &erased)
    }

    /// A frame for a word in travel order, of the schedule's length. `shifts` cuts or extends it.
    pub fn frame(&self, word: Vec<Symbol>, shifts: Option<u64>) -> Result<Frame> {
        let mut phases = if self.netlist.schedule.is_empty() {
            vec![self.only_phase(word.len())?]
        } else {
            self.netlist.schedule.clone()
        };
        if let Some(shifts) = shifts {
            resize(&mut phases, shifts, word.is_empty())?;
        }
        OUTPUT_LENGTH
            .check(phases.iter().map(|phase| u128::from(phase.shifts) * phase.writes.len() as u128).sum::<u128>())?;
        FRAME_LENGTH.check(shifts.unwrap_or(0))?;
        Ok(Frame::Word { word, phases: phases.into() })
    }

    pub fn stimulus_frame(&self, table: &Arc<Source>, notes: &mut Notes) -> Result<Frame> {
        sim::read_stimulus(table, &self.netlist, &self.notation, notes)
    }

    /// The frame of a circuit that is given no word, which suits only one that reads none.
    pub fn wordless_frame(&self, shifts: Option<u64>) -> Result<Frame> {
        let names = listed(self.netlist.inputs.iter().map(|input| &input.name));
        let fix = match self.word_length() {
            Some(0) => return self.frame(Vec::new(), shifts),
            None if shifts.is_some() => return self.frame(Vec::new(), shifts),
            _ if self.takes() == Some(Takes::Data) => "give the data with --text, --hex or --file".into(),
            Some(length) => format!("give one of {}, or run them all with --all", count(length, "digit")),
            None if self.netlist.inputs.is_empty() => {
                "the circuit has no inputs, so say how long to run it with --shifts".into()
            }
            None => format!("drive its inputs ({names}) with --stimulus, or hold them at 0 with --shifts"),
        };
        Err(Diagnostic::error(format!("no {} is given", self.word_noun())).help(fix))
    }

    /// A frame for every word that the schedule can read, counting as the notation writes them.
    pub fn codebook(&self, shifts: Option<u64>) -> Result<Vec<Frame>> {
        let length = self.word_length().filter(|&length| length > 0);
        let length = length.ok_or_else(|| {
            Diagnostic::error("--all needs a circuit whose schedule reads a word").help("leave it out")
        })?;
        let q = self.notation.field.order();
        CODEBOOK_SIZE.check(u128::from(q).saturating_pow(length as u32))?;
        let word = |number: u32| (0..length as u32).rev().map(|power| number / q.pow(power) % q).collect();
        let in_all = u128::from(self.frame(word(0), shifts)?.shifts()) * u128::from(q.pow(length as u32));
        FRAME_LENGTH.check(in_all).map_err(|error| error.context("with all the words together"))?;
        (0..q.pow(length as u32)).map(|number| self.frame(word(number), shifts)).collect()
    }

    /// Without a schedule, a word has one place to go only if there is one input.
    fn only_phase(&self, digits: usize) -> Result<Phase> {
        let netlist = &self.netlist;
        let reads = match &netlist.inputs[..] {
            _ if digits == 0 => Vec::new(),
            [only] if only.len() == 1 && only.width == self.notation.field.bits() => only.nets.clone(),
            inputs => {
                let names = listed(inputs.iter().map(|input| &input.name));
                return Err(Diagnostic::error("the circuit has no schedule that says where a word enters")
                    .at(netlist.circuit().place.clone())
                    .help(format!("drive its inputs ({names}) with --stimulus, or add a `schedule` in RON")));
            }
        };
        let writes =
            if let [only] = &netlist.outputs[..] { only.nets.iter().rev().copied().collect() } else { Vec::new() };
        Ok(Phase { name: "run".into(), shifts: digits as u64, reads, writes, ..Phase::default() })
    }
}

/// A circuit that takes no word runs on in its last phase; any other idles with every input off.
fn resize(phases: &mut Vec<Phase>, shifts: u64, runs_on: bool) -> Result<()> {
    if shifts == 0 {
        return Err(Diagnostic::error("a frame needs at least one shift").help("give --shifts 1 or more"));
    }
    let mut left = shifts;
    for phase in phases.iter_mut() {
        if phase.shifts > left {
            phase.shifts = left;
            phase.last.clear();
        }
        left -= phase.shifts;
    }
    match phases.last_mut() {
        Some(last) if runs_on => last.shifts += left,
        _ if left > 0 => phases.push(Phase { name: "idle".into(), shifts: left, ..Phase::default() }),
        _ => {}
    }
    Ok(())
}
