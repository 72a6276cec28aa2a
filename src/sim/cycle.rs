//! One word's trip through a circuit, spelt out shift by shift so that any word can be put in its place.

use super::Frame;
use crate::netlist::{Netlist, Wire};

/// What an input wire is given in one shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Feed {
    Level(bool),
    /// The word's bits are counted in travel order, each digit lowest bit first.
    Word {
        bit: usize,
        inverted: bool,
    },
}

/// One clock cycle: what is fed to the inputs, and which wires are read.
#[derive(Clone, Debug)]
pub(crate) struct Cycle {
    /// One for each input wire.
    pub inputs: Vec<Feed>,
    /// The wires whose samples are the next bits of the answer, counted as the word's are.
    pub read: Vec<Wire>,
}

impl Frame {
    /// The frame with its word left open. What is read is the digits that its phases write.
    pub fn cycles(&self, netlist: &Netlist) -> Vec<Cycle> {
        let (width, mut cycles) = (netlist.circuit().field.bits(), Vec::new());
        for step in self.steps(netlist) {
            let Some((_, phase)) = step.phase else { continue };
            let mut inputs: Vec<Feed> = step.inputs.iter().copied().map(Feed::Level).collect();
            let first = (step.digits_in - phase.reads.len()) * width;
            for (bit, wire) in (first..).zip(phase.reads.iter().flat_map(|&net| netlist.bits(net))) {
                inputs[wire.index()] = Feed::Word { bit, inverted: false };
            }
            cycles.push(Cycle {
                inputs,
                read: phase.writes.iter().flat_map(|&net| netlist.bits(net)).copied().collect(),
            });
        }
        cycles
    }
}
