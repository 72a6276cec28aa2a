//! `shiftsim code`.

use super::{Console, Status};
use crate::algebra::{Notation, Symbol, TypedWord};
use crate::code::{Length, Naming};
use crate::diagnostic::{Diagnostic, Notes, Result, count, quoted};
use crate::report::Format;
use crate::report::algebra::{self, Facts};

const EXAMPLES: &str = "\
Examples:
  shiftsim code -g 1+X+X^3                  h(X), G, H, distance, weights and syndromes
  shiftsim code -n 15                       the factors of X^15+1, and every cyclic code
  shiftsim code --field 8                   the elements of GF(8)
  shiftsim code --taps 111,101              the state table and free distance
  shiftsim code --words 000 011 101 110     is this set linear? cyclic?
  shiftsim code --divide X^6+X^5 -g 1+X+X^3";

/// Work out the algebra of a code, a length or a field
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Say whether these words form a linear code, and a cyclic one
    #[arg(long, value_name = "WORD", num_args = 1.., group = "exercise")]
    words: Vec<String>,
    /// List a word's cyclic shifts
    #[arg(long, value_name = "WORD", group = "exercise")]
    rotate: Option<String>,
    /// Find the cyclic code of length -n that any polynomial spans
    #[arg(long, value_name = "POLY", group = "exercise", requires = "n")]
    span: Option<String>,
    /// Write out the long division of this polynomial by g(X)
    #[arg(long, value_name = "POLY", group = "exercise")]
    divide: Option<String>,
    /// Write out the standard array: every word, by its coset and its nearest codeword
    #[arg(long, group = "exercise")]
    standard_array: bool,
    /// Print tables of up to 4,096 rows, not 64
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    naming: Naming,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let facts = self.facts(self.full || console.format == Format::Json, &mut console.notes)?;
        console.notes.extend(self.unused());
        console.print(|| facts.document(), || &facts.json)?;
        Ok(Status::Done)
    }

    /// The warning for the code's flags that the question at hand does not use.
    fn unused(&self) -> Option<Diagnostic> {
        let rest = Naming { field: None, modulus: None, ..self.naming.clone() };
        let (rest, cause) = if !self.words.is_empty() || self.rotate.is_some() || self.span.is_some() {
            (Naming { n: None, ..rest }, "--words, --rotate and --span take only a length and a field")
        } else if self.divide.is_some() {
            (Naming { n: rest.n, t: rest.t, burst: rest.burst, ..Naming::default() }, "--divide takes only g(X)")
        } else if !rest.is_given() {
            (Naming { n: None, ..rest }, "no code is named")
        } else if rest.burst.is_some() || rest.soft.is_some() || self.standard_array {
            let t = rest.t.filter(|_| rest.taps.is_some() || self.standard_array);
            (Naming { t, burst: rest.burst, soft: rest.soft, ..Naming::default() }, "no decoder is built")
        } else {
            (
                Naming { t: rest.t.filter(|_| rest.taps.is_some()), ..Naming::default() },
                "a trellis has no syndrome table",
            )
        };
        rest.unused(cause, "`shiftsim help code` has examples")
    }

    fn facts(&self, full: bool, notes: &mut Notes) -> Result<Facts> {
        let naming = &self.naming;
        let notation = &self.naming.notation()?;
        if !self.words.is_empty() {
            // Where symbols need no commas, commas part the words.
            let is_list = |typed: &str| !notation.has_commas() && typed.split(',').all(|piece| piece.trim().len() != 1);
            let typed = self.words.iter().flat_map(|typed| typed.split(|c| c == ';' || c == ',' && is_list(typed)));
            let typed: Vec<&str> =
                typed.map(|word| word.trim_matches(['{', '}', ' '])).filter(|word| !word.is_empty()).collect();
            return algebra::word_set(&self.equally_long(&typed, notation)?, notation, full);
        }
        match (&self.rotate, &self.span, &self.divide, naming.n) {
            (Some(word), ..) => Ok(algebra::rotations(&self.equally_long(&[word], notation)?[0], notation, full)),
            (_, Some(f), _, Some(n)) => algebra::span(&notation.parse_poly(f)?, n, notation, full),
            (_, _, Some(dividend), _) => {
                Ok(algebra::division(&notation.parse_poly(dividend)?, &naming.polynomial()?, notation, full))
            }
            _ if self.standard_array => algebra::standard_array(&naming.resolve(Length::Unknown, notes)?, notation),
            _ if naming.is_given() => algebra::code(&naming.resolve(Length::Unknown, notes)?, notation, naming.t, full),
            (.., Some(n)) => algebra::length(n, notation, full),
            _ if naming.field.is_some() || naming.modulus.is_some() => Ok(algebra::elements(notation, full)),
            _ => Err(Diagnostic::error("nothing is named")
                .help("give a code (-g 1+X+X^3), a length (-n 7) or a field (--field 8)")),
        }
    }

    /// The words in travel order, at the length of -n, or else of the first one in digits.
    fn equally_long(&self, typed: &[&str], notation: &Notation) -> Result<Vec<Vec<Symbol>>> {
        let words: Vec<TypedWord> = typed.iter().map(|word| notation.parse_word(word)).collect::<Result<_>>()?;
        let in_digits = words.iter().find(|word| matches!(word, TypedWord::Digits(digits) if digits.len() > 1));
        let n = self.naming.n.or(in_digits.map(TypedWord::len)).filter(|&n| n > 0 && !words.is_empty());
        let n =
            n.ok_or_else(|| Diagnostic::error("no word tells the length").help("write a word as digits, or give -n"))?;
        crate::algebra::WORD_LENGTH.check(n.saturating_mul(words.len()))?;
        let fit = |(word, typed): (&TypedWord, &&str)| {
            // A lone 0 or 1 among polynomials is a constant.
            let constant = || Some([vec![0; n - 1], word.fit(1)?].concat());
            word.fit(n).or_else(constant).ok_or_else(|| {
                Diagnostic::error(format!(
                    "the word {} has {}, and needs {n}",
                    quoted(typed),
                    count(word.len(), "digit")
                ))
                .help("give every word the same length")
            })
        };
        words.iter().zip(typed).map(fit).collect()
    }
}
