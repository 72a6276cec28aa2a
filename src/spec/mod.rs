//! What a design must compute, by algebra alone. No gates here, so that one mistake cannot sit on both sides.
//!
//! A [`Claim`] is a role and a code as they were typed. It resolves to a [`Spec`], which offers a [`Job`] for each way
//! to meet it, such as giving the codeword or only its parity. Nothing here knows how words cross a design's ports.

mod block;
mod cases;
mod claim;
mod job;
mod map;
mod role;
mod stream;
mod viterbi;

use std::sync::Arc;

pub(crate) use block::Coded;
pub(crate) use cases::{Case, Cases};
pub(crate) use claim::Claim;
pub(crate) use job::{Job, Phase, Rule, Shortfall};
pub(crate) use map::{Map, remainders, systematic};
pub use role::{Answer, Role};
pub(crate) use stream::{Memory, Recurrence, Register};

use crate::algebra::{Notation, Poly};
use crate::code::{Code, Crc, Positional};
use crate::diagnostic::Result;

/// What a claim leaves to the designer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Freedom {
    None,
    /// H alone does not say which codeword a message has.
    Encoding,
    /// Where this code's overall parity digit stands.
    OverallParity(Positional),
    /// Any linear code of the size will do, if it has this distance.
    AnyCode {
        distance: usize,
    },
}

#[derive(Clone, Debug)]
pub(crate) enum Target {
    /// A block code, or a convolutional one with messages of one length.
    Code(Box<Coded>),
    /// The designer picks the code. A decoder corrects `t` errors, or else all that `distance` allows.
    Size { n: usize, k: usize, t: Option<usize> },
    /// With the length of a message in bits, if that is fixed.
    Crc { crc: Box<Crc>, length: Option<usize> },
    /// An LFSR, a scrambler or a descrambler. An additive one adds the sequence of an LFSR to its data.
    Sequence { g: Poly, is_additive: bool },
}

#[derive(Clone, Debug)]
pub(crate) struct Spec {
    pub role: Role,
    pub notation: Notation,
    pub target: Target,
    pub freedom: Freedom,
    /// The only answer that will do, if one is demanded.
    pub answer: Option<Answer>,
    /// "the (7,4) cyclic code, g(X) = 1+X+X^3".
    pub subject: String,
    /// The jobs that are the same whatever the design's ports.
    fixed: Vec<Arc<Job>>,
}

impl Spec {
    pub fn of(role: Role, coded: Coded, notation: Notation) -> Result<Self> {
        // A convolutional code has one role, and a convolutional encoder is an encoder.
        let role = if role == Role::Encoder && coded.code.linear().is_none() { Role::ConvEncoder } else { role };
        Ok(Self {
            role,
            fixed: coded.jobs(role, &notation)?.into_iter().map(Arc::new).collect(),
            subject: format!("the {}", coded.code.describe(&notation)),
            target: Target::Code(Box::new(coded)),
            freedom: Freedom::None,
            answer: None,
            notation,
        })
    }

    pub fn coded(&self) -> Option<&Coded> {
        if let Target::Code(coded) = &self.target { Some(coded) } else { None }
    }

    pub fn code(&self) -> Option<&Code> {
        self.coded().map(|coded| &coded.code)
    }

    pub fn polynomial(&self) -> Option<&Poly> {
        match (&self.target, self.code()) {
            (Target::Crc { crc, .. }, _) => Some(&crc.g),
            (Target::Sequence { g, .. }, _) => Some(g),
            (_, Some(Code::Cyclic(code))) => Some(&code.g),
            _ => None,
        }
    }

    /// The jobs that a design could do with so many wires for its word, or an LFSR for its output, the likeliest first.
    pub fn jobs(&self, width: usize) -> Vec<Arc<Job>> {
        let sized = match &self.target {
            Target::Code(_) if self.role == Role::Viterbi => Vec::new(),
            Target::Code(coded) => coded.resized(width),
            Target::Size { .. } => Vec::new(),
            Target::Crc { crc, length } => stream::crc_jobs(self.role, crc, *length, width),
            Target::Sequence { g, is_additive } => stream::sequence_jobs(self.role, g, *is_additive, width),
        };
        let jobs = self.fixed.iter().cloned().chain(sized.into_iter().map(Arc::new));
        jobs.filter(|job| {
            (job.word_bits() == 0 || job.fits(width)) && self.answer.is_none_or(|answer| job.answer == Some(answer))
        })
        .collect()
    }

    /// "an encoder for the (7,4) cyclic code, g(X) = 1+X+X^3".
    pub fn describe(&self) -> String {
        format!("{} for {}", self.role.noun(), self.subject)
    }
}
