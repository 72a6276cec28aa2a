//! What a check finds.

use super::interface::Wiring;
use super::mistake::Mistake;
use crate::algebra::{Notation, Symbol};
use crate::code::Crc;
use crate::netlist::Netlist;
use crate::sim::Cycle;
use crate::spec::Answer;

/// How a check ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Right for every word, in streams of any length, under the caveats that the report states.
    Proved,
    /// The design is at fault.
    Wrong,
    /// Neither could be shown.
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
    /// If the job is a CRC, whose words people write in hexadecimal.
    pub crc: Option<Crc>,
    /// `None` if there was no way to wire it for the job.
    pub wiring: Option<Wiring>,
    /// Which part of a codeword was read, for a role that has a choice.
    pub answer: Option<Answer>,
    /// An output that is on in just the shifts in which the answer is read.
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
    /// What a proof assumed or left out.
    pub caveats: Vec<Caveat>,
    /// Advice, which does not change the verdict.
    pub notes: Vec<String>,
    /// Whether the time ran out before every search had had its turn.
    pub is_cut_short: bool,
}

impl Finding {
    /// The caveats for which a person should look at the mark.
    pub fn doubts(&self) -> impl Iterator<Item = &str> {
        self.caveats.iter().filter(|caveat| caveat.is_doubt).map(|caveat| caveat.text.as_str())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Caveat {
    pub text: String,
    /// Whether a teacher might well give another mark for it.
    pub is_doubt: bool,
}

impl Caveat {
    pub(super) fn stated(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_doubt: false }
    }

    pub(super) fn doubt(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_doubt: true }
    }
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
    pub cycles: Vec<(String, Cycle)>,
    /// Each cycle's number within its word; 0 for a reset.
    pub shifts: Vec<usize>,
    /// What the cycles' feeds count in: the bits of all the words.
    pub bits: Vec<bool>,
    /// Whether a word is one shift's inputs, as against a circuit with no schedule.
    pub is_by_shift: bool,
    /// The digits that the cycles should read, as they come.
    pub due: Vec<Symbol>,
    /// The cycle in which it first goes wrong.
    pub wrong_cycle: usize,
    /// What goes wrong there, unless that is a digit of an answer.
    pub symptom: Option<String>,
    /// Whether it needs a pause of the teacher's side to go wrong.
    pub has_stalls: bool,
}

impl Counterexample {
    /// Whether its words have one length, and so have their answers.
    pub fn is_even(&self) -> bool {
        [&self.words, &self.expected].iter().all(|words| words.iter().all(|word| word.len() == words[0].len()))
    }
}
