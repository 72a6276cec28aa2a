//! The kinds of circuit, by their names on the command line.

use std::fmt;
use std::str::FromStr;

use clap::ValueEnum;

use crate::diagnostic::{Diagnostic, Result, quoted};

/// A circuit of the textbook.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Kind {
    /// Systematic encoder that divides by g(X), with n-k stages
    Encoder,
    /// Systematic encoder tapped by h(X), with k stages
    HEncoder,
    /// Syndrome register fed from the left: r(X) mod g(X)
    Syndrome,
    /// Syndrome register fed from the right: X^(n-k) r(X) mod g(X)
    SyndromeRight,
    /// Meggitt decoder fed from the left
    Meggitt,
    /// Meggitt decoder fed from the right
    MeggittRight,
    /// Single-error decoder for a primitive g(X), with one AND gate
    Hamming,
    /// Non-systematic encoder: u(X) g(X)
    Multiplier,
    /// Quotient and remainder by g(X)
    Divider,
    /// Shifts the syndrome out and flags an error
    Detector,
    /// Decoder that traps the errors in the syndrome register
    ErrorTrapping,
    /// Linear feedback shift register, Fibonacci or Galois
    Lfsr,
    /// CRC of text, bytes or a file
    Crc,
    /// Encoder from a generator or check matrix
    BlockEncoder,
    /// Syndrome decoder with a table of coset leaders
    BlockDecoder,
    /// Convolutional encoder of rate 1/n
    ConvEncoder,
    /// Viterbi decoder with add-compare-select units
    Viterbi,
}

/// What the word is that a kind is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Takes {
    Message,
    Received,
    Seed,
    Data,
}

impl Kind {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Encoder => "Division encoder",
            Self::HEncoder => "h(X) encoder",
            Self::Syndrome => "Syndrome register",
            Self::SyndromeRight => "Syndrome register fed from the right",
            Self::Meggitt => "Meggitt decoder",
            Self::MeggittRight => "Meggitt decoder fed from the right",
            Self::Hamming => "Hamming decoder",
            Self::Multiplier => "Multiplier",
            Self::Divider => "Divider",
            Self::Detector => "Error detector",
            Self::ErrorTrapping => "Error-trapping decoder",
            Self::Lfsr => "LFSR",
            Self::Crc => "CRC register",
            Self::BlockEncoder => "Block encoder",
            Self::BlockDecoder => "Syndrome decoder",
            Self::ConvEncoder => "Convolutional encoder",
            Self::Viterbi => "Viterbi decoder",
        }
    }

    pub(crate) fn takes(self) -> Takes {
        match self {
            Self::Encoder | Self::HEncoder | Self::Multiplier | Self::BlockEncoder | Self::ConvEncoder => {
                Takes::Message
            }
            Self::Lfsr => Takes::Seed,
            Self::Crc => Takes::Data,
            _ => Takes::Received,
        }
    }

    /// Whether it gives the corrected codeword.
    pub(crate) fn is_decoder(self) -> bool {
        matches!(self, Self::Meggitt | Self::MeggittRight | Self::Hamming | Self::ErrorTrapping | Self::BlockDecoder)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

impl FromStr for Kind {
    type Err = Diagnostic;

    fn from_str(name: &str) -> Result<Self> {
        <Self as ValueEnum>::from_str(&name.replace('_', "-"), true).map_err(|_| {
            let names: Vec<String> = Self::value_variants().iter().map(Self::to_string).collect();
            Diagnostic::error(format!("{} is neither a kind of circuit nor a file", quoted(name))).suggest(
                name,
                names.iter().map(String::as_str),
                "`shiftsim list` names the kinds",
            )
        })
    }
}
