//! The cues of a circuit that has a schedule.

use crate::diagnostic::{Limit, Result};
use crate::sim::{Cue, Feed};
use crate::subject::Subject;

const FRAME_SIZE: Limit = Limit {
    name: "swept frame size",
    most: 1_000_000,
    fix: "the limit counts a word's shifts times the circuit's ports; use a shorter code",
};

/// The answer is the digits that the phases write or, where none writes, the first register once the word is in.
pub(super) fn cues_of_schedule(subject: &Subject) -> Result<Vec<Cue>> {
    let (netlist, width) = (&subject.netlist, subject.notation.field.bits());
    let frame = subject.frame(vec![0; subject.word_length().unwrap_or(0)], None)?;
    let ports = netlist.input_count() + netlist.outputs.iter().map(|output| output.wires.len()).sum::<usize>();
    FRAME_SIZE.check(u128::from(frame.shifts()) * ports.max(1) as u128)?;
    let mut cues = Vec::new();
    for step in frame.steps(netlist) {
        let Some((_, phase)) = step.phase else { continue };
        let mut inputs: Vec<Feed> = step.inputs.iter().copied().map(Feed::Level).collect();
        let first = (step.digits_in - phase.reads.len()) * width;
        for (bit, wire) in (first..).zip(phase.reads.iter().flat_map(|&net| netlist.bits(net))) {
            inputs[wire.index()] = Feed::Word { bit, inverted: false };
        }
        cues.push(Cue { inputs, read: phase.writes.iter().flat_map(|&net| netlist.bits(net)).copied().collect() });
    }
    if let (Some(register), Some(loaded)) = (netlist.registers.first(), frame.word_in())
        && cues.iter().all(|cue| cue.read.is_empty())
    {
        cues.truncate(loaded as usize);
        cues.push(Cue { inputs: vec![Feed::Level(false); netlist.input_count()], read: register.wires.clone() });
    }
    Ok(cues)
}
