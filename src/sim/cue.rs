//! One word's trip through a circuit, spelt out shift by shift so that any word can be put in its place.

use crate::netlist::Wire;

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

/// One shift.
#[derive(Clone, Debug)]
pub(crate) struct Cue {
    /// One for each input wire.
    pub inputs: Vec<Feed>,
    /// The wires whose samples are the next bits of the answer, counted as the word's are.
    pub read: Vec<Wire>,
}
