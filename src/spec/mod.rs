//! What a design must do, by algebra alone. No gates here, so that one mistake cannot sit on both sides.

mod cases;
mod map;

pub(crate) use cases::{Case, Cases};
pub(crate) use map::Map;

use crate::algebra::{Notation, Poly};
use crate::code::{Code, Convolutional, Cyclic, Length, Linear, Naming};
use crate::diagnostic::{Diagnostic, Limit, Notes, Result};

const CHECKED_LENGTH: Limit = Limit { name: "checked length", most: 70_000, fix: "check a shorter code, with -n" };
const CHECKED_SIZE: Limit = Limit {
    name: "checked code size",
    most: 20_000_000,
    fix: "the limit counts a codeword's bits times its check bits; check a shorter code, with -n",
};

/// The job that a design is to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Role {
    /// Gives the systematic codeword of each message
    Encoder,
    /// Gives r(X) mod g(X)
    Syndrome,
    /// Gives X^(n-k) r(X) mod g(X), as a register fed from the right does
    SyndromeRight,
    /// Gives the whole corrected codeword
    Decoder,
    /// Gives u(X) g(X)
    Multiplier,
    /// Gives the code digits of a convolutional code
    ConvEncoder,
}

impl Role {
    /// As the command line spells it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Encoder => "encoder",
            Self::Syndrome => "syndrome",
            Self::SyndromeRight => "syndrome-right",
            Self::Decoder => "decoder",
            Self::Multiplier => "multiplier",
            Self::ConvEncoder => "conv-encoder",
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
        }
    }

    pub(crate) fn is_syndrome(self) -> bool {
        matches!(self, Self::Syndrome | Self::SyndromeRight)
    }

    /// What its word is called.
    pub(crate) fn takes(self) -> &'static str {
        if self == Self::Decoder || self.is_syndrome() { "received word" } else { "message" }
    }
}

/// A run of shifts, and the digits that a serial design takes and gives in each.
#[derive(Clone, Debug)]
pub(crate) struct Phase {
    pub name: String,
    pub shifts: usize,
    pub reads: usize,
    pub writes: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Spec {
    pub role: Role,
    pub code: Code,
    pub notation: Notation,
    pub cases: Cases,
    pub phases: Vec<Phase>,
}

impl Spec {
    pub fn new(role: Role, naming: &Naming, notes: &mut Notes) -> Result<Self> {
        let code = naming.resolve(Length::Unknown, notes)?;
        CHECKED_LENGTH.check(code.size().0)?;
        let t = match code.linear() {
            Some(linear) if role == Role::Decoder => linear.correctable(naming.t, notes)?,
            _ => 0,
        };
        Self::of(role, code, naming.notation()?, t)
    }

    /// A decoder must correct the patterns of weight up to `t`.
    pub fn of(role: Role, code: Code, notation: Notation, t: usize) -> Result<Self> {
        let ((n, k), field) = (code.size(), code.field());
        if code.linear().is_some() {
            CHECKED_SIZE.check(n as u128 * (n - k) as u128 * field.bits().pow(2) as u128)?;
        }
        let phase = |name: &str, shifts, reads, writes| Phase { name: name.into(), shifts, reads, writes };
        let encoding = |second| vec![phase("message", k, 1, 1), phase(second, n - k, 0, 1)];
        let sending = || vec![phase("load", n, 1, 0), phase("send", n - k, 0, 1)];
        let decoding = || vec![phase("load", n, 1, 0), phase("correct", n, 0, 1)];
        // A convolutional code has one role, and a convolutional encoder is an encoder.
        let role = if role == Role::Encoder && code.linear().is_none() { Role::ConvEncoder } else { role };
        let (answer, phases) = match (role, &code) {
            (Role::Encoder, Code::Cyclic(code)) => (systematic(code, n - k), encoding("parity")),
            (Role::Encoder, Code::Block(code)) if code.message_leads() => (Map::of(&code.g), encoding("parity")),
            (Role::Encoder, Code::Block(code)) => {
                (Map::of(&code.g), vec![phase("message", k, 1, 0), phase("send", n, 0, 1)])
            }
            (Role::Decoder, Code::Cyclic(code)) => (systematic(code, n - k), decoding()),
            (Role::Decoder, Code::Block(code)) => (Map::of(&code.g), decoding()),
            (Role::Syndrome, Code::Cyclic(code)) => (remainders(code, 0, n), sending()),
            (Role::SyndromeRight, Code::Cyclic(code)) => (remainders(code, n - k, n), sending()),
            (Role::Syndrome, Code::Block(code)) => (Map::of(&code.syndromes()), sending()),
            (Role::Multiplier, Code::Cyclic(code)) => (products(&code.g, k), encoding("flush")),
            (Role::ConvEncoder, Code::Convolutional(code)) if code.is_plain() => {
                let each = code.taps.len();
                (convolution(code), vec![phase("message", k, 1, each), phase("tail", code.tail_length(), 0, each)])
            }
            (_, code) => {
                let fix = match role {
                    Role::ConvEncoder => "name a convolutional code, as in --taps 111,101",
                    _ => "name the code with -g or --code",
                };
                let message = format!("{} cannot be checked for a {}", role.noun(), code.describe(&notation));
                return Err(Diagnostic::error(message).help(fix));
            }
        };
        if answer.width == 0 {
            return Err(Diagnostic::error("a code with no check digits has no syndrome").help("check g(X)"));
        }
        let word = if role == Role::Decoder { answer.clone() } else { Map::identity(answer.rows.len()) };
        let phases = phases.into_iter().filter(|phase| phase.shifts > 0).collect();
        Ok(Self { role, cases: Cases::new(field, word, answer, t), phases, code, notation })
    }

    /// "an encoder for the (7,4) cyclic code, g(X) = 1+X+X^3".
    pub fn describe(&self) -> String {
        format!("{} for the {}", self.role.noun(), self.code.describe(&self.notation))
    }
}

/// X^power w(X) mod g(X), for the words w(X) of some length.
pub(crate) fn remainders(code: &Cyclic, power: usize, length: usize) -> Map {
    let rows: Vec<_> = code.g.x_powers().skip(power).take(length).map(|rest| rest.word(code.r())).collect();
    Map::dense(code.r(), rows.into_iter().rev())
}

/// v(X) = X^r u(X) − (X^power u(X) mod g(X)), which is a codeword where the power is r.
pub(crate) fn systematic(code: &Cyclic, power: usize) -> Map {
    let (field, k) = (code.field(), code.k());
    let rows = remainders(code, power, k).rows.into_iter().enumerate().map(|(i, parity)| {
        [(i, 1)].into_iter().chain(parity.into_iter().map(|(j, digit)| (k + j, field.neg(digit)))).collect()
    });
    Map { width: code.n, rows: rows.collect() }
}

fn products(g: &Poly, k: usize) -> Map {
    Map::sliding(k + g.degree(), k, 1, g.word(g.degree() + 1))
}

fn convolution(code: &Convolutional) -> Map {
    let response = (0..=code.memory).flat_map(|age| code.taps.iter().map(move |taps| taps >> age & 1));
    Map::sliding(code.n(), code.k, code.taps.len(), response.collect())
}
