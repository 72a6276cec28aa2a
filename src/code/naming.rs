//! From the flags that name a code to the code.

use super::named::{Choices, named};
use super::{Block, Code, Convolutional, Crc, Cyclic, Positional, SpelledTaps};
use crate::algebra::{Field, Notation, Order, Poly, WORD_LENGTH};
use crate::diagnostic::{Diagnostic, Notes, Result, count, grouped, spelled, unused};

/// The ways to name a code, as typed.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "flags", derive(clap::Args))]
#[cfg_attr(feature = "flags", command(next_help_heading = "Naming a code", about = None, long_about = None))]
pub(crate) struct Naming {
    /// The generator polynomial: 1+X+X^3, p^3+p+1, digits by --order, 0xB, 0o13, or exponents as [3,1,0]
    #[cfg_attr(
        feature = "flags",
        arg(short = 'g', long = "generator", value_name = "POLY", allow_hyphen_values = true)
    )]
    pub g: Option<String>,
    /// The degree of g(X), where -g leaves out the top term, as datasheets do: -g 0x1021 --width 16
    #[cfg_attr(feature = "flags", arg(long, value_name = "W"))]
    pub width: Option<usize>,
    /// -g is mirrored and has no top term, as in a program that shifts right: 0x8408
    #[cfg_attr(feature = "flags", arg(long))]
    pub reversed: bool,
    /// -g is in Koopman's form, with no constant term: 0x8810
    #[cfg_attr(feature = "flags", arg(long))]
    pub koopman: bool,
    /// The length [default: the word's, or else the period of g(X)]
    #[cfg_attr(feature = "flags", arg(short = 'n', long = "length", value_name = "N"))]
    pub n: Option<usize>,
    /// A code by name: hamming-7-4, secded-13-8, golay, bch-15-5, rs-15-11, CRC-32/ISO-HDLC
    #[cfg_attr(feature = "flags", arg(long, value_name = "NAME"))]
    pub code: Option<String>,
    /// The size of the field: a prime or a power of two [default: 2]
    #[cfg_attr(feature = "flags", arg(long, value_name = "Q"))]
    pub field: Option<u64>,
    /// The polynomial that defines GF(2^m)
    #[cfg_attr(feature = "flags", arg(long, value_name = "POLY"))]
    pub modulus: Option<String>,
    /// The roots of a BCH or Reed-Solomon code start at this power of alpha [default: 1]
    #[cfg_attr(feature = "flags", arg(long, value_name = "B"))]
    pub first_root: Option<u32>,
    /// The roots are powers of alpha^S, from the first root on; CCSDS has 11 [default: 1]
    #[cfg_attr(feature = "flags", arg(long, value_name = "S"))]
    pub root_step: Option<u32>,
    /// A block code's G, as comma-separated rows
    #[cfg_attr(feature = "flags", arg(long, value_name = "ROWS"))]
    pub generator_matrix: Option<String>,
    /// A block code's H, as comma-separated rows
    #[cfg_attr(feature = "flags", arg(long, value_name = "ROWS"))]
    pub check_matrix: Option<String>,
    /// A convolutional code, newest digit first: 111,101 or 0o171,0o133; for rate k/n, a row for each input: '11,01,11;01,10,10'
    #[cfg_attr(feature = "flags", arg(long, value_name = "TAPS"))]
    pub taps: Option<String>,
    /// Makes the convolutional code recursive and systematic, with this tap string fed back
    #[cfg_attr(feature = "flags", arg(long, value_name = "TAPS"))]
    pub feedback: Option<String>,
    /// A row for each output and a column for each step, in which 0 drops the digit: 11,10
    #[cfg_attr(feature = "flags", arg(long, value_name = "ROWS"))]
    pub puncture: Option<String>,
    /// `viterbi` takes levels of so many bits, from 0 (a sure 0) to all ones (a sure 1)
    #[cfg_attr(feature = "flags", arg(long, value_name = "BITS"))]
    pub soft: Option<usize>,
    /// Leave out a convolutional code's zero tail
    #[cfg_attr(feature = "flags", arg(long))]
    pub no_tail: bool,
    /// Correct the patterns of weight up to T [default: all that the distance allows]
    #[cfg_attr(feature = "flags", arg(short = 't', long = "correct", value_name = "T"))]
    pub t: Option<usize>,
    /// The burst length that `burst-trapping` corrects [default: the longest that the code allows]
    #[cfg_attr(feature = "flags", arg(long, value_name = "L"))]
    pub burst: Option<usize>,
    /// Write symbols as powers of alpha
    #[cfg_attr(feature = "flags", arg(long))]
    pub powers: bool,
    /// How words and registers are written [default: low-first; high-first for matrices and taps]
    #[cfg_attr(feature = "flags", arg(long, value_name = "ORDER"))]
    pub order: Option<Order>,
}

/// What the words at hand say about the length, which decides where nothing else does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Length {
    Unknown,
    Message(usize),
    Codeword(usize),
}

/// The message length of a convolutional code that is given no word and no `-n`.
const DEFAULT_MESSAGE: usize = 8;

fn given<const N: usize>(flags: [(bool, &'static str); N]) -> impl Iterator<Item = &'static str> {
    flags.into_iter().filter_map(|(is_given, flag)| is_given.then_some(flag))
}

impl Naming {
    fn has_matrix(&self) -> bool {
        self.generator_matrix.is_some() || self.check_matrix.is_some()
    }

    fn ways(&self) -> Vec<&'static str> {
        let ways = [
            (self.g.is_some(), "-g"),
            (self.code.is_some(), "--code"),
            (self.has_matrix(), "a matrix"),
            (self.taps.is_some(), "--taps"),
        ];
        given(ways).collect()
    }

    /// Those that are given of the flags that say how `-g` is written.
    fn form_flags(&self) -> impl Iterator<Item = &'static str> {
        given([(self.width.is_some(), "--width"), (self.reversed, "--reversed"), (self.koopman, "--koopman")])
    }

    /// Those that are given of the flags that go with `--taps`.
    fn trellis_flags(&self) -> impl Iterator<Item = &'static str> {
        given([
            (self.no_tail, "--no-tail"),
            (self.feedback.is_some(), "--feedback"),
            (self.puncture.is_some(), "--puncture"),
            (self.soft.is_some(), "--soft"),
        ])
    }

    pub fn is_given(&self) -> bool {
        !self.ways().is_empty()
    }

    /// As they would be typed, with the flag that names the code first.
    pub fn arguments(&self) -> Vec<String> {
        fn text(value: &Option<impl ToString>) -> Option<String> {
            value.as_ref().map(ToString::to_string)
        }
        let valued = [
            ("-g", text(&self.g)),
            ("--code", text(&self.code)),
            ("--generator-matrix", text(&self.generator_matrix)),
            ("--check-matrix", text(&self.check_matrix)),
            ("--taps", text(&self.taps)),
            ("--width", text(&self.width)),
            ("-n", text(&self.n)),
            ("--field", text(&self.field)),
            ("--modulus", text(&self.modulus)),
            ("--first-root", text(&self.first_root)),
            ("--root-step", text(&self.root_step)),
            ("--feedback", text(&self.feedback)),
            ("--puncture", text(&self.puncture)),
            ("--soft", text(&self.soft)),
            ("-t", text(&self.t)),
            ("--burst", text(&self.burst)),
            ("--order", text(&self.order)),
        ];
        let switches = [
            ("--reversed", self.reversed),
            ("--koopman", self.koopman),
            ("--no-tail", self.no_tail),
            ("--powers", self.powers),
        ];
        spelled(valued, switches)
    }

    /// The warning for a code's flags, where nothing takes a code. `--order` always has its use.
    pub fn unused(&self, cause: &str, fix: &str) -> Option<Diagnostic> {
        let others = [
            (self.n.is_some(), "-n"),
            (self.field.is_some(), "--field"),
            (self.modulus.is_some(), "--modulus"),
            (self.first_root.is_some(), "--first-root"),
            (self.root_step.is_some(), "--root-step"),
            (self.t.is_some(), "-t"),
            (self.burst.is_some(), "--burst"),
        ];
        let mut flags = self.ways();
        flags.extend(self.form_flags().chain(self.trellis_flags()));
        flags.extend(given(others));
        unused(flags.into_iter().map(|flag| (flag, true)), cause).map(|warning| warning.help(fix))
    }

    /// The order asked for, or the one that people write such a code in.
    pub fn order(&self) -> Order {
        self.order.unwrap_or(if self.has_matrix() || self.taps.is_some() { Order::HighFirst } else { Order::LowFirst })
    }

    /// The field and order in which words are written.
    pub fn notation(&self) -> Result<Notation> {
        let binary = Notation::new(&Field::BINARY, self.order());
        let field = match (self.family()?, self.field, &self.modulus) {
            (Some(code), _, _) => code.g.field().clone(),
            (None, None, Some(modulus)) => {
                binary.parse_field(1 << binary.parse_poly(modulus)?.degree().min(32), Some(modulus))?
            }
            (None, size, modulus) => binary.parse_field(size.unwrap_or(2), modulus.as_deref())?,
        };
        let notation = Notation::new(&field, self.order());
        Ok(if self.powers { notation.in_powers() } else { notation })
    }

    /// The catalogue's entry, if `--code` names one.
    pub fn crc(&self) -> Option<Crc> {
        Crc::named(self.code.as_deref()?)
    }

    /// The code that `--code` names, if that is not cyclic.
    pub fn positional(&self) -> Result<Option<Positional>> {
        self.code.as_deref().and_then(Positional::named).transpose()
    }

    /// The cyclic code that `--code` names, unless it is a CRC, which has no length of its own.
    fn family(&self) -> Result<Option<Cyclic>> {
        let notation = &Notation::new(&Field::BINARY, self.order());
        let choices = Choices {
            field: self.field,
            modulus: self.modulus.as_deref(),
            first_root: self.first_root.map(u64::from),
            root_step: self.root_step.map(u64::from),
            notation,
        };
        let is_cyclic = self.crc().is_none() && self.positional()?.is_none();
        self.code.as_deref().filter(|_| is_cyclic).map(|name| named(name, &choices)).transpose()
    }

    fn check_flags(&self, field: &Field) -> Result<()> {
        let refuse = |message: &str, fix: &str| Err(Diagnostic::error(message).help(fix));
        let has_no_roots = self.crc().is_some() || self.positional()?.is_some();
        let trellis_flag = self.trellis_flags().next().filter(|_| self.taps.is_none());
        // A catalogue's entry is often copied whole, with its width.
        let restates_crc = self.form_flags().eq(["--width"]) && self.crc().map(|crc| crc.g.degree()) == self.width;
        let form_flag = self.form_flags().next().filter(|_| !restates_crc && (self.g.is_none() || !field.is_binary()));
        let root_flag =
            given([(self.first_root.is_some(), "--first-root"), (self.root_step.is_some(), "--root-step")]).next();
        match (&self.ways()[..], trellis_flag, form_flag, root_flag) {
            ([], ..) => refuse("no code is named", "add -g 1+X+X^3, --code hamming-7-4, --generator-matrix or --taps"),
            ([first, second, ..], ..) => refuse(&format!("both {first} and {second} name a code"), "keep one of them"),
            (_, Some(flag), ..) => refuse(&format!("{flag} is for convolutional codes"), "name one with --taps"),
            (_, _, Some(flag), _) => refuse(&format!("{flag} says how a binary -g is written"), "leave it out"),
            (.., Some(flag)) if self.code.is_none() || has_no_roots => refuse(
                &format!("{flag} is for BCH and Reed-Solomon codes given by name"),
                "use it with --code rs-15-11, say",
            ),
            _ if self.reversed && self.koopman => {
                refuse("-g cannot be both --reversed and --koopman", "keep one of them")
            }
            _ if !field.is_binary() && (self.taps.is_some() || has_no_roots) => {
                refuse("this code is binary", "leave --field out")
            }
            _ => self.n.map_or(Ok(()), |n| WORD_LENGTH.check(n)),
        }
    }

    /// g(X) alone, for the circuits that need no length.
    pub fn polynomial(&self) -> Result<Poly> {
        let notation = self.notation()?;
        self.check_flags(&notation.field)?;
        let g = match (&self.g, self.crc(), self.family()?) {
            (Some(typed), _, _) => self.read_g(typed, &notation)?,
            (_, Some(Crc { g, .. }), _) | (_, _, Some(Cyclic { g, .. })) => g,
            _ => {
                return Err(
                    Diagnostic::error("this needs a generator polynomial").help("name the code with -g or --code")
                );
            }
        };
        if g.is_zero() {
            return Err(
                Diagnostic::error("g(X) is 0, which generates no code").help("give a polynomial such as 1+X+X^3")
            );
        }
        Ok(g)
    }

    /// A note goes to `notes` where g(X) does not divide X^n − 1.
    pub fn resolve(&self, length: Length, notes: &mut Notes) -> Result<Code> {
        let notation = self.notation()?;
        self.check_flags(&notation.field)?;
        if let Some(taps) = &self.taps {
            return self.convolutional(taps, length).map(Code::Convolutional);
        }
        let positional = self.positional()?;
        if self.has_matrix() || positional.is_some() {
            let parse = |typed: &Option<String>| typed.as_deref().map(|typed| notation.parse_matrix(typed)).transpose();
            let code = match positional {
                Some(code) => code.block(),
                None => Block::new(parse(&self.generator_matrix)?, parse(&self.check_matrix)?)?,
            };
            if self.n.is_some_and(|n| n != code.g.width) {
                return Err(Diagnostic::error(format!(
                    "the matrix has {}, which is not -n",
                    count(code.g.width, "column")
                ))
                .help("leave -n out"));
            }
            return Ok(Code::Block(code));
        }
        let code = self.cyclic(length)?;
        notes.extend(self.reading(false));
        notes.extend(code.not_cyclic(&notation));
        Ok(Code::Cyclic(code))
    }

    fn cyclic(&self, length: Length) -> Result<Cyclic> {
        let (g, family) = (self.polynomial()?, self.family()?);
        let r = g.degree();
        let n = match (self.n.or(family.as_ref().map(|code| code.n)), length) {
            (Some(n), _) | (None, Length::Codeword(n)) => n,
            (None, Length::Message(k)) => k + r,
            (None, Length::Unknown) => natural_length(&g)?,
        };
        if n <= r {
            return Err(Diagnostic::error(format!("a length of {n} leaves no message digits, as g(X) has degree {r}"))
                .help(format!("a word of this code needs at least {}", count(r + 1, "digit"))));
        }
        WORD_LENGTH.check(n)?;
        Ok(match family {
            Some(code) if n <= code.n => Cyclic { n, ..code },
            _ => Cyclic { family: self.crc().and_then(|crc| crc.name), ..Cyclic::new(g, n) },
        })
    }

    fn convolutional(&self, taps: &str, length: Length) -> Result<Convolutional> {
        let spelled = SpelledTaps { taps, feedback: self.feedback.as_deref(), puncture: self.puncture.as_deref() };
        let code = spelled.parse(!self.no_tail)?.with_levels(self.soft.unwrap_or(1))?;
        match self.n.map_or(length, Length::Codeword) {
            Length::Unknown => code.with_message(DEFAULT_MESSAGE.next_multiple_of(code.inputs())),
            Length::Message(k) => code.with_message(k),
            Length::Codeword(n) => code.with_codeword(n),
        }
    }
}

/// The period, or its first multiple that leaves room for a message.
fn natural_length(g: &Poly) -> Result<usize> {
    let cause = match g.period() {
        Some(period) if period <= WORD_LENGTH.most.into() => {
            return Ok((g.degree() + 1).next_multiple_of(period as usize));
        }
        Some(period) => format!(
            "the period of g(X), {}, is past the word length limit of {}",
            grouped(period),
            grouped(WORD_LENGTH.most)
        ),
        None if g.coefficient(0) == 0 => "g(X) has no constant term, so it has no period to take as the length".into(),
        None => "the period of g(X) is too long to take as the length".into(),
    };
    Err(Diagnostic::error(cause).help("give the length with -n"))
}
