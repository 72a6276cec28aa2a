//! Builds the textbook's circuits from a code.

mod block;
mod convolutional;
mod crc;
mod division;
mod encoder;
mod kind;
mod lfsr;
mod matcher;
mod meggitt;
mod number;
mod parts;
mod syndrome;
mod trapping;
mod viterbi;

pub use kind::Kind;
pub(crate) use kind::Takes;
pub(crate) use lfsr::period as lfsr_period;
pub(crate) use viterbi::Parts as ViterbiParts;

use crate::algebra::{Notation, Poly, Symbol};
use crate::circuit::Circuit;
use crate::code::{Block, Code, Convolutional, Crc, Cyclic, Linear};
use crate::diagnostic::{Diagnostic, Notes, Result};
pub(crate) use division::End;

/// Everything that decides a generated circuit.
#[derive(Clone, Debug)]
pub(crate) enum Plan {
    /// `t` is the weight that a decoder corrects, and 0 for other kinds.
    Coder {
        kind: Kind,
        code: Code,
        t: usize,
    },
    /// `seed` is the register's stages, lowest first.
    Lfsr {
        g: Poly,
        galois: bool,
        seed: Vec<Symbol>,
        shifts: u64,
    },
    Crc {
        crc: Crc,
        bits: u64,
    },
}

impl Plan {
    /// For any kind that takes a code with a length. `t` is what `-t` asked for.
    pub fn coder(kind: Kind, code: Code, t: Option<usize>, notes: &mut Notes) -> Result<Self> {
        let code = match (kind, code) {
            (Kind::BlockEncoder | Kind::BlockDecoder, Code::Cyclic(code)) => Code::Block(block::of_cyclic(&code)?),
            (_, code) => code,
        };
        let t = match (kind, &code, code.linear()) {
            (Kind::Hamming, Code::Cyclic(code), _) => meggitt::check_hamming(code, t).map(|()| 1)?,
            (_, _, Some(code)) if kind.is_decoder() => code.correctable(t, notes)?,
            _ => 0,
        };
        Ok(Self::Coder { kind, code, t })
    }

    pub fn kind(&self) -> Kind {
        match self {
            Self::Coder { kind, .. } => *kind,
            Self::Lfsr { .. } => Kind::Lfsr,
            Self::Crc { .. } => Kind::Crc,
        }
    }

    pub fn code(&self) -> Option<&Code> {
        if let Self::Coder { code, .. } = self { Some(code) } else { None }
    }

    /// "Division encoder: (7,4) cyclic code, g(X) = 1+X+X^3".
    pub fn title(&self, notation: &Notation) -> String {
        let subject = match self {
            Self::Coder { code, .. } => code.describe(notation),
            Self::Lfsr { g, galois, .. } => {
                format!(
                    "{} form over {}, g(X) = {}",
                    if *galois { "Galois" } else { "Fibonacci" },
                    g.field(),
                    notation.poly(g)
                )
            }
            Self::Crc { crc, .. } => format!(
                "{}g(X) = {}",
                crc.name.iter().map(|name| format!("{name}, ")).collect::<String>(),
                notation.poly(&crc.g)
            ),
        };
        format!("{}: {subject}", self.kind().title())
    }

    pub fn build(&self, notation: &Notation, notes: &mut Notes) -> Result<Circuit> {
        let mut circuit = match self {
            Self::Coder { kind, code: Code::Cyclic(code), t } => cyclic(*kind, code, *t, notation, notes)?,
            Self::Coder { kind, code: Code::Block(code), t } => from_matrix(*kind, code, *t)?,
            Self::Coder { kind, code: Code::Convolutional(code), .. } => from_taps(*kind, code)?,
            Self::Lfsr { g, galois, seed, shifts } => lfsr::lfsr(with_stages(g)?, *galois, seed, *shifts),
            Self::Crc { crc, bits } => with_stages(&crc.g).map(|_| crc::crc(crc, *bits))?,
        };
        circuit.name = self.title(notation);
        circuit.order = notation.order;
        circuit.about.splice(0..0, [circuit.name.clone(), String::new()]);
        Ok(circuit)
    }
}

fn with_stages(g: &Poly) -> Result<&Poly> {
    if g.degree() == 0 {
        return Err(Diagnostic::error("g(X) has degree 0, so the register would have no stages")
            .help("give a polynomial such as 1+X+X^3"));
    }
    Ok(g)
}

fn cyclic(kind: Kind, code: &Cyclic, t: usize, notation: &Notation, notes: &mut Notes) -> Result<Circuit> {
    with_stages(&code.g)?;
    if (kind.is_decoder() || kind == Kind::HEncoder) && code.g.coefficient(0) == 0 {
        return Err(Diagnostic::error(format!(
            "`{kind}` needs a g(X) with a constant term, and {} has none",
            notation.poly(&code.g)
        ))
        .help("if it was typed as digits, check --order"));
    }
    Ok(match kind {
        Kind::Encoder => encoder::division(code),
        Kind::HEncoder => encoder::by_h(code, notation)?,
        Kind::Multiplier => encoder::multiplier(code),
        Kind::Syndrome => syndrome::register(code, End::Left),
        Kind::SyndromeRight => syndrome::register(code, End::Right),
        Kind::Divider => syndrome::divider(code),
        Kind::Detector => syndrome::detector(code),
        Kind::Meggitt => meggitt::meggitt(code, t, End::Left, notation)?,
        Kind::MeggittRight => meggitt::meggitt(code, t, End::Right, notation)?,
        Kind::Hamming => meggitt::hamming(code, notation),
        Kind::ErrorTrapping => trapping::decoder(code, t, notation, notes)?,
        _ => return Err(mismatch(kind, &format!("({},{}) cyclic", code.n, code.k()))),
    })
}

fn from_matrix(kind: Kind, code: &Block, t: usize) -> Result<Circuit> {
    match kind {
        Kind::BlockEncoder => Ok(block::encoder(code)),
        Kind::BlockDecoder => block::decoder(code, t),
        _ => Err(mismatch(kind, "block")),
    }
}

fn from_taps(kind: Kind, code: &Convolutional) -> Result<Circuit> {
    match kind {
        Kind::ConvEncoder => Ok(convolutional::encoder(code)),
        Kind::Viterbi => viterbi::decoder(code),
        _ => Err(mismatch(kind, "convolutional")),
    }
}

fn mismatch(kind: Kind, family: &str) -> Diagnostic {
    Diagnostic::error(format!("`{kind}` is not a circuit for a {family} code"))
        .help("a matrix goes with block-encoder and block-decoder, --taps with conv-encoder and viterbi, and -g or --code with the rest")
}
