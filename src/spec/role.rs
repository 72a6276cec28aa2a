//! The roles that a design can be checked in, and the answers that it may give.

/// The job that a design is to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "flags", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Role {
    /// Gives the systematic codeword of each message
    Encoder,
    /// Gives r(X) mod g(X)
    Syndrome,
    /// Gives X^(n-k) r(X) mod g(X), as a register fed from the right does
    SyndromeRight,
    /// Gives the corrected codeword, or its message
    Decoder,
    /// Gives u(X) g(X)
    Multiplier,
    /// Gives the code digits of a convolutional code
    ConvEncoder,
    /// Gives the CRC of messages of any length
    Crc,
    /// Gives the sequence of g(X), from any seed
    Lfsr,
    /// Gives y(t) = x(t) + the sum of g_i y(t-i)
    Scrambler,
    /// Gives x(t) = y(t) + the sum of g_i y(t-i)
    Descrambler,
    /// Flags each word that is not a codeword
    Detector,
    /// Gives the message of a convolutional code, through up to -t errors
    Viterbi,
}

impl Role {
    pub(crate) const ALL: [Self; 12] = [
        Self::Encoder,
        Self::Syndrome,
        Self::SyndromeRight,
        Self::Decoder,
        Self::Multiplier,
        Self::ConvEncoder,
        Self::Crc,
        Self::Lfsr,
        Self::Scrambler,
        Self::Descrambler,
        Self::Detector,
        Self::Viterbi,
    ];

    /// As the command line spells it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Encoder => "encoder",
            Self::Syndrome => "syndrome",
            Self::SyndromeRight => "syndrome-right",
            Self::Decoder => "decoder",
            Self::Multiplier => "multiplier",
            Self::ConvEncoder => "conv-encoder",
            Self::Crc => "crc",
            Self::Lfsr => "lfsr",
            Self::Scrambler => "scrambler",
            Self::Descrambler => "descrambler",
            Self::Detector => "detector",
            Self::Viterbi => "viterbi",
        }
    }

    /// With its article, for a sentence.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Encoder => "an encoder",
            Self::Syndrome => "a syndrome circuit",
            Self::SyndromeRight => "a syndrome circuit fed from the right",
            Self::Decoder => "a decoder",
            Self::Multiplier => "a multiplier",
            Self::ConvEncoder => "a convolutional encoder",
            Self::Crc => "a CRC circuit",
            Self::Lfsr => "an LFSR",
            Self::Scrambler => "a scrambler",
            Self::Descrambler => "a descrambler",
            Self::Detector => "an error detector",
            Self::Viterbi => "a Viterbi decoder",
        }
    }

    pub(crate) fn is_syndrome(self) -> bool {
        matches!(self, Self::Syndrome | Self::SyndromeRight)
    }

    /// What its word is called.
    pub(crate) fn takes(self) -> &'static str {
        if matches!(self, Self::Decoder | Self::Detector | Self::Viterbi) || self.is_syndrome() {
            "received word"
        } else {
            "message"
        }
    }
}

/// The part of a codeword that a design gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "flags", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Answer {
    /// The whole codeword
    Codeword,
    /// The message digits alone
    Message,
    /// The parity digits alone
    Parity,
}

impl Answer {
    pub(crate) const ALL: [Self; 3] = [Self::Codeword, Self::Message, Self::Parity];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Codeword => "codeword",
            Self::Message => "message",
            Self::Parity => "parity",
        }
    }
}
