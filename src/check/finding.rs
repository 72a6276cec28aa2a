//! What a check finds.

use super::mistake::Mistake;
use super::wiring::Wiring;
use crate::algebra::{Notation, Symbol};
use crate::netlist::Netlist;
use crate::sim::Cue;

/// How a check ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Right for every word, in streams of any length.
    Proved,
    /// A counterexample has been run.
    Wrong,
    /// Neither, within the time allowed.
    Undecided,
}

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub verdict: Verdict,
    /// The circuit that the counterexample runs on.
    pub design: Netlist,
    pub notation: Notation,
    /// "as an encoder for the …", or "against …".
    pub claim: String,
    /// What a word is called.
    pub noun: &'static str,
    pub wiring: Wiring,
    /// An output that was 1 in just the shifts in which the answer was read.
    pub valid: Option<String>,
    /// What was proved or, if undecided, what was tried. Empty for a wrong design.
    pub covered: String,
    pub counterexample: Option<Counterexample>,
    /// Of a wrong design: the words that come out right, each on its own.
    pub alone: Option<Share>,
    /// Whether every word on its own is proved right, though a stream is not.
    pub only_back_to_back: bool,
    /// Where it fails only back to back: the pairs of words that both come out right.
    pub pairs: Option<Share>,
    pub mistake: Option<Mistake>,
    /// Sentences about a design's needs and the check's limits, which do not change the verdict.
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Share {
    pub right: u64,
    pub of: u64,
    /// Whether those are all there are, or a random sample.
    pub is_exact: bool,
}

/// Words that a design gets wrong. Everything is in travel order.
#[derive(Clone, Debug)]
pub(crate) struct Counterexample {
    pub words: Vec<Vec<Symbol>>,
    pub expected: Vec<Vec<Symbol>>,
    pub got: Vec<Vec<Symbol>>,
    /// Every shift of the run with its phase's name, from the initial values on.
    pub cues: Vec<(String, Cue)>,
    /// Each cue's number within its word; 0 for a reset.
    pub shifts: Vec<usize>,
    /// What the cues' feeds count in: the bits of all the words.
    pub bits: Vec<bool>,
    /// Whether a word is one shift's inputs, as against a circuit with no schedule.
    pub is_by_shift: bool,
}
