//! A kind with its parameters, and the way from there to a circuit.

use super::{Building, Gates, Kind, Takes, crc, lfsr};
use crate::algebra::{Notation, Poly, Symbol};
use crate::circuit::{CONNECTIONS, Circuit};
use crate::code::{Block, Code, Convolutional, Crc, Cyclic, Linear};
use crate::diagnostic::{Diagnostic, Notes, Result};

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
        let code = match (kind.definition().gates, code) {
            (Gates::Block(_), Code::Cyclic(code)) => Code::Block(as_matrices(&code)?),
            (_, code) => code,
        };
        let t = kind.definition().corrects.map_or(Ok(0), |corrects| corrects(&code, t, notes))?;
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

    pub(super) fn cyclic(&self) -> Option<&Cyclic> {
        if let Code::Cyclic(code) = self.code()? { Some(code) } else { None }
    }

    pub fn convolutional(&self) -> Option<&Convolutional> {
        if let Code::Convolutional(code) = self.code()? { Some(code) } else { None }
    }

    /// The code of a decoder that is worked on a trellis, and so has [`ViterbiSignals`](super::ViterbiSignals).
    pub fn trellis(&self) -> Option<&Convolutional> {
        self.convolutional().filter(|_| self.kind().definition().takes == Takes::Received)
    }

    /// The word of a kind that starts with it in its register, lowest stage first.
    pub fn seed(&self) -> Option<&[Symbol]> {
        if let Self::Lfsr { seed, .. } = self { Some(seed) } else { None }
    }

    /// "Division encoder: (7,4) cyclic code, g(X) = 1+X+X^3".
    fn title(&self, notation: &Notation) -> String {
        let parameters = match self {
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
        format!("{}: {parameters}", self.kind().definition().title)
    }

    pub fn build(&self, notation: &Notation, notes: &mut Notes) -> Result<Circuit> {
        let mut circuit = match self {
            Self::Coder { kind, code, t } => coder(*kind, code, &mut Building { t: *t, notation, notes })?,
            Self::Lfsr { g, galois, seed, shifts } => lfsr::gates(with_stages(g)?, *galois, seed, *shifts),
            Self::Crc { crc, bits } => with_stages(&crc.g).map(|_| crc::gates(crc, *bits))?,
        };
        circuit.name = self.title(notation);
        circuit.order = notation.order;
        circuit.about.splice(0..0, [circuit.name.clone(), String::new()]);
        Ok(circuit)
    }
}

fn coder(kind: Kind, code: &Code, building: &mut Building<'_>) -> Result<Circuit> {
    let definition = kind.definition();
    let family = match (code, definition.gates) {
        (Code::Cyclic(code), Gates::Cyclic(gates)) => {
            if with_stages(&code.g)?.coefficient(0) == 0 && definition.needs_constant_term {
                let g = building.notation.poly(&code.g);
                return Err(Diagnostic::error(format!("`{kind}` needs a g(X) with a constant term, and {g} has none"))
                    .help("if it was typed as digits, check --order"));
            }
            return gates(code, building);
        }
        (Code::Block(code), Gates::Block(gates)) => return gates(code, building),
        (Code::Convolutional(code), Gates::Convolutional(gates)) => return gates(code, building),
        (Code::Cyclic(code), _) => with_stages(&code.g).map(|_| format!("({},{}) cyclic", code.n, code.k()))?,
        (Code::Block(_), _) => "block".into(),
        (Code::Convolutional(_), _) => "convolutional".into(),
    };
    Err(Diagnostic::error(format!("`{kind}` is not a circuit for a {family} code"))
        .help("a matrix goes with block-encoder and block-decoder, --taps with conv-encoder and viterbi, and -g or --code with the rest"))
}

fn with_stages(g: &Poly) -> Result<&Poly> {
    if g.degree() == 0 {
        return Err(Diagnostic::error("g(X) has degree 0, so the register would have no stages")
            .help("give a polynomial such as 1+X+X^3"));
    }
    Ok(g)
}

/// A cyclic code by its systematic matrices.
fn as_matrices(code: &Cyclic) -> Result<Block> {
    CONNECTIONS
        .check(code.n as u128 * code.n as u128)
        .map_err(|error| error.context("as matrices, the code is too large"))?;
    Ok(Block { g: code.generator(), h: code.syndromes().transposed(), polynomial: Some(code.g.clone()) })
}
