//! A kind with its parameters, and the way from there to a circuit.

use super::parts::advice;
use super::{Building, Gates, Kind, Takes, crc, lfsr};
use crate::algebra::{Notation, Poly, Symbol};
use crate::circuit::{CONNECTIONS, Circuit};
use crate::code::{Block, Code, Convolutional, Crc, Cyclic, Linear, Roots};
use crate::diagnostic::{Diagnostic, Notes, Result};
use crate::spec::Role;

/// Everything that decides a generated circuit.
#[derive(Clone, Debug)]
pub(crate) enum Plan {
    /// `t` is the weight or burst length that a decoder corrects, and 0 for other kinds.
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
        /// Whether states are also given as a program that shifts right has them, with stage 0 the highest bit.
        is_masked: bool,
    },
    /// `parallel` bits enter in each shift.
    Crc {
        crc: Crc,
        bits: u64,
        parallel: usize,
    },
    Filter {
        kind: Kind,
        g: Poly,
        digits: usize,
    },
}

impl Plan {
    /// For any kind that takes a code with a length. `t` is what `-t` asked for.
    pub fn coder(kind: Kind, code: Code, t: Option<usize>, notation: &Notation, notes: &mut Notes) -> Result<Self> {
        let code = match (kind.definition().gates, code) {
            (Gates::Block(_), Code::Cyclic(code)) => Code::Block(as_matrices(&code)?),
            (_, Code::Cyclic(code)) if kind.definition().is_algebraic => {
                Code::Cyclic(Cyclic { named_roots: code.roots(), ..code })
            }
            (_, code) => code,
        };
        check_family(kind, &code, notation)?;
        let t = kind.definition().corrects.map_or(Ok(0), |corrects| corrects(&code, t, notes))?;
        Ok(Self::Coder { kind, code, t })
    }

    pub fn kind(&self) -> Kind {
        match self {
            Self::Coder { kind, .. } | Self::Filter { kind, .. } => *kind,
            Self::Lfsr { .. } => Kind::Lfsr,
            Self::Crc { .. } => Kind::Crc,
        }
    }

    pub fn code(&self) -> Option<&Code> {
        if let Self::Coder { code, .. } = self { Some(code) } else { None }
    }

    pub fn cyclic(&self) -> Option<&Cyclic> {
        if let Code::Cyclic(code) = self.code()? { Some(code) } else { None }
    }

    pub fn convolutional(&self) -> Option<&Convolutional> {
        if let Code::Convolutional(code) = self.code()? { Some(code) } else { None }
    }

    /// The code of a decoder that is worked on a trellis, and so has [`ViterbiSignals`](super::ViterbiSignals).
    pub fn trellis(&self) -> Option<&Convolutional> {
        self.convolutional().filter(|_| self.kind().definition().takes == Takes::Received)
    }

    /// The roots that an algebraic decoder works from.
    pub fn roots(&self) -> Option<&Roots> {
        self.cyclic()?.named_roots.as_ref().filter(|_| self.kind().definition().is_algebraic)
    }

    /// The code of a decoder that takes levels of several bits.
    pub fn soft(&self) -> Option<&Convolutional> {
        self.trellis().filter(|code| code.level_bits > 1)
    }

    /// The circuit's word as people write it. Soft levels enter as bits.
    pub fn written(&self, word: &[Symbol], notation: &Notation) -> String {
        self.soft().map_or_else(|| notation.word(word), |code| code.written(&code.levels(word), notation.order))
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
            Self::Filter { g, .. } if g.field().is_binary() => format!("g(X) = {}", notation.poly(g)),
            Self::Filter { g, .. } => format!("g(X) = {} over {}", notation.poly(g), g.field()),
            Self::Crc { crc, parallel, .. } => format!(
                "{}g(X) = {}{}",
                crc.name.iter().map(|name| format!("{name}, ")).collect::<String>(),
                notation.poly(&crc.g),
                if *parallel > 1 { format!(", {parallel} bits a shift") } else { String::new() }
            ),
        };
        format!("{}: {parameters}", self.kind().definition().title)
    }

    pub fn build(&self, notation: &Notation, notes: &mut Notes) -> Result<Circuit> {
        let mut circuit = match self {
            Self::Coder { kind, code, t } => coder(*kind, code, &mut Building { t: *t, notation, notes })?,
            Self::Lfsr { g, galois, seed, shifts, .. } => lfsr::gates(with_stages(g)?, *galois, seed, *shifts),
            Self::Crc { crc, bits, parallel } => with_stages(&crc.g).and_then(|_| crc::gates(crc, *bits, *parallel))?,
            Self::Filter { kind, g, digits } => match kind.definition().gates {
                Gates::Filter(gates) => gates(with_constant_term(*kind, with_stages(g)?, notation)?, *digits),
                _ => return Err(Diagnostic::error(format!("`{kind}` needs a code"))),
            },
        };
        circuit.name = self.title(notation);
        circuit.order = notation.order;
        circuit.about.splice(0..0, [circuit.name.clone(), String::new()]);
        Ok(circuit)
    }
}

fn coder(kind: Kind, code: &Code, building: &mut Building<'_>) -> Result<Circuit> {
    match (code, kind.definition().gates) {
        (Code::Cyclic(code), Gates::Cyclic(gates)) => gates(code, building),
        (Code::Block(code), Gates::Block(gates)) => gates(code, building),
        (Code::Convolutional(code), Gates::Convolutional(gates)) => gates(code, building),
        _ => Err(other_family(kind, code)),
    }
}

fn check_family(kind: Kind, code: &Code, notation: &Notation) -> Result<()> {
    if let Code::Cyclic(code) = code {
        with_stages(&code.g)?;
    }
    match (code, kind.definition().gates) {
        (Code::Cyclic(code), Gates::Cyclic(_)) => with_constant_term(kind, &code.g, notation).map(drop),
        (Code::Block(_), Gates::Block(_)) | (Code::Convolutional(_), Gates::Convolutional(_)) => Ok(()),
        _ => Err(other_family(kind, code)),
    }
}

fn other_family(kind: Kind, code: &Code) -> Diagnostic {
    let family = match code {
        Code::Cyclic(code) => format!("({},{}) cyclic", code.n, code.k()),
        Code::Block(_) => "block".into(),
        Code::Convolutional(_) => "convolutional".into(),
    };
    let error = Diagnostic::error(format!("`{kind}` is not a circuit for a {family} code"));
    if kind.definition().swept_as == Some(Role::Decoder) {
        return error.help(advice::for_code(code));
    }
    error.help("a matrix goes with block-encoder and block-decoder, --taps with conv-encoder and viterbi, and -g or --code with the rest")
}

fn with_constant_term<'a>(kind: Kind, g: &'a Poly, notation: &Notation) -> Result<&'a Poly> {
    if g.coefficient(0) == 0 && kind.definition().needs_constant_term {
        let g = notation.poly(g);
        return Err(Diagnostic::error(format!("`{kind}` needs a g(X) with a constant term, and {g} has none"))
            .help("if it was typed as digits, check --order"));
    }
    Ok(g)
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
    CONNECTIONS.check(code.n as u128 * code.n as u128).map_err(|error| {
        error
            .context("as matrices, the code is too large")
            .help("use a circuit for cyclic codes, such as `encoder` or `bch-decoder`")
    })?;
    Ok(Block { g: code.generator(), h: code.syndromes().transposed(), polynomial: Some(code.g.clone()) })
}
