//! The textbook's circuits. A kind is a file that holds its [`Definition`], and a row of the table below.
//!
//! A kind and a code make a [`Plan`], which builds the gates. Once they have been clocked, the definition puts what
//! they gave into words: a [`Shift`] for `--explain`, and an [`Outcome`] for the result line. The rest of the program
//! asks the definition, and never which kind it has.

mod definition;
mod meaning;
mod outcome;
mod parts;
mod plan;

mod algebraic;
mod block_decoder;
mod block_encoder;
mod burst_trapping;
mod conv_encoder;
mod crc;
mod detector;
mod divider;
mod encoder;
mod error_trapping;
mod h_encoder;
mod hamming;
mod lfsr;
mod majority_logic;
mod meggitt;
mod multiplier;
mod scrambler;
mod syndrome;
mod viterbi;

use std::fmt;
use std::str::FromStr;

pub(crate) use algebraic::AlgebraicSignals;
use definition::Building;
pub(crate) use definition::{Definition, ExerciseSize, Gates, Takes};
pub(crate) use meaning::Explainer;
use meaning::Shift;
pub(crate) use outcome::{Observed, Outcome};
use outcome::{Status, Success};
pub(crate) use parts::number::value as number;
pub(crate) use plan::Plan;
pub(crate) use viterbi::ViterbiSignals;

use crate::diagnostic::{Diagnostic, Result, quoted};

/// Makes [`Kind`] and its table from one list. A row's comment is its line in `shiftsim list`.
macro_rules! kinds {
    ($(#[doc = $about:literal] $variant:ident => $definition:expr,)*) => {
        /// A circuit of the textbook.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Kind {
            $(#[doc = $about] $variant,)*
        }

        /// In the order of the variants.
        pub(crate) static KINDS: &[Row] =
            &[$(Row { kind: Kind::$variant, about: $about.trim_ascii(), definition: $definition },)*];
    };
}

kinds! {
    /// Systematic encoder that divides by g(X), with n-k stages
    Encoder => encoder::KIND,
    /// Systematic encoder tapped by h(X), with k stages
    HEncoder => h_encoder::KIND,
    /// Syndrome register fed from the left: r(X) mod g(X)
    Syndrome => syndrome::LEFT,
    /// Syndrome register fed from the right: X^(n-k) r(X) mod g(X)
    SyndromeRight => syndrome::RIGHT,
    /// Meggitt decoder fed from the left
    Meggitt => meggitt::LEFT,
    /// Meggitt decoder fed from the right
    MeggittRight => meggitt::RIGHT,
    /// Single-error decoder for a primitive g(X), with one AND gate
    Hamming => hamming::KIND,
    /// Non-systematic encoder: u(X) g(X)
    Multiplier => multiplier::KIND,
    /// Quotient and remainder by g(X)
    Divider => divider::KIND,
    /// Shifts the syndrome out and flags an error
    Detector => detector::KIND,
    /// Decoder that traps the errors in the syndrome register
    ErrorTrapping => error_trapping::KIND,
    /// Linear feedback shift register, Fibonacci or Galois
    Lfsr => lfsr::KIND,
    /// CRC of text, bytes or a file
    Crc => crc::KIND,
    /// Encoder from a generator or check matrix
    BlockEncoder => block_encoder::KIND,
    /// Syndrome decoder with a table of coset leaders
    BlockDecoder => block_decoder::KIND,
    /// Convolutional encoder of rate k/n, which may be recursive or punctured
    ConvEncoder => conv_encoder::KIND,
    /// Viterbi decoder with add-compare-select units, for hard or soft decisions
    Viterbi => viterbi::KIND,
    /// BCH decoder: syndromes, Berlekamp-Massey and Chien search, with erasures
    BchDecoder => algebraic::BCH,
    /// Reed-Solomon decoder: the same, with Forney's error values
    RsDecoder => algebraic::REED_SOLOMON,
    /// Decoder that traps a burst of errors, as for Fire codes
    BurstTrapping => burst_trapping::KIND,
    /// One-step majority-logic decoder
    MajorityLogic => majority_logic::KIND,
    /// Self-synchronising scrambler: divides the stream by g(D)
    Scrambler => scrambler::SCRAMBLER,
    /// Its inverse: multiplies the stream by g(D)
    Descrambler => scrambler::DESCRAMBLER,
}

pub(crate) struct Row {
    pub kind: Kind,
    pub about: &'static str,
    pub definition: Definition,
}

impl Kind {
    pub(crate) fn definition(self) -> &'static Definition {
        &KINDS[self as usize].definition
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.definition().name)
    }
}

impl FromStr for Kind {
    type Err = Diagnostic;

    fn from_str(name: &str) -> Result<Self> {
        let row = KINDS.iter().find(|row| row.definition.name.eq_ignore_ascii_case(&name.replace('_', "-")));
        row.map(|row| row.kind).ok_or_else(|| {
            let error = Diagnostic::error(format!("{} is neither a kind of circuit nor a file", quoted(name)));
            error.suggest(name, KINDS.iter().map(|row| row.definition.name), "`shiftsim list` names the kinds")
        })
    }
}
