//! All that the program knows of a kind. Start from the nearest of `encoder`, `detector` and `decoder`.

use super::{Observed, Outcome, Plan, Shift, Success};
use crate::algebra::{Notation, Poly};
use crate::circuit::Circuit;
use crate::code::{Block, Code, Convolutional, Cyclic};
use crate::diagnostic::{Notes, Result};
use crate::spec::Role;

pub(crate) struct Definition {
    /// On the command line.
    pub name: &'static str,
    /// Above a table.
    pub title: &'static str,
    pub takes: Takes,
    /// What its output is called.
    pub gives: &'static str,
    pub gates: Gates,
    /// Whether it divides by X, and so cannot be built for a g(X) with no constant term.
    pub needs_constant_term: bool,
    /// Settles the weight that it corrects, given `-t`. `None` for a kind that has no use for `-t`.
    pub corrects: Option<Corrects>,
    /// Whether that is the length of a burst, which `--burst` gives in place of `-t`.
    pub corrects_bursts: bool,
    /// Whether it works from the roots of g(X), and so has [`AlgebraicSignals`](super::AlgebraicSignals).
    pub is_algebraic: bool,
    /// Lines under a table's title, on what was worked out to build it.
    pub remarks: fn(&Plan, &Notation) -> Vec<String>,
    /// Whether its output is the message itself while that goes in.
    pub is_systematic: bool,
    /// The result of a frame. `None` leaves it uninterpreted.
    pub outcome: fn(&Observed<'_>) -> Option<Outcome>,
    pub(super) meaning: Meaning,
    /// Which of the results in `report/page/script/algebra.js` the page works out as the word is changed.
    pub page_result: Option<&'static str>,
    /// `None` if it neither corrects nor detects errors.
    pub swept_as: Option<Role>,
    pub exercise: ExerciseSize,
}

type Corrects = fn(&Code, Option<usize>, &mut Notes) -> Result<usize>;

/// What the first register means after a shift. `None` gives the register as a polynomial.
type Meaning = fn(&mut Shift<'_>) -> Option<String>;

/// What the word is that a kind is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Takes {
    Message,
    Received,
    Seed,
    Data,
    /// Any number of digits, which are no word of a code.
    Stream,
}

/// The family of code that a kind is for, and what builds it for one of them.
#[derive(Clone, Copy)]
pub(crate) enum Gates {
    Cyclic(fn(&Cyclic, &mut Building<'_>) -> Result<Circuit>),
    /// A cyclic code is given to it as matrices.
    Block(fn(&Block, &mut Building<'_>) -> Result<Circuit>),
    Convolutional(fn(&Convolutional, &mut Building<'_>) -> Result<Circuit>),
    /// A g(X) with no length. Its parameters are a [`Plan`](super::Plan) of their own, which builds it.
    Register,
    /// A g(D) with no length, and so many digits to pass through it.
    Filter(fn(&Poly, usize) -> Circuit),
}

/// What a circuit is built from, besides its code.
pub(crate) struct Building<'a> {
    /// The weight that a decoder corrects.
    pub t: usize,
    pub notation: &'a Notation,
    pub notes: &'a mut Notes,
}

/// The size of the codes that `exercise` draws, where no flag gives it.
pub(crate) struct ExerciseSize {
    pub length: usize,
    /// Of a binary code of that length. By default, the fewest that correct one error.
    pub check_digits: Option<usize>,
    /// Whether `--stages` counts message digits, and not check digits.
    pub stages_hold_message: bool,
    /// The code to use where no flag names one or gives its size.
    pub named: Option<&'static str>,
}

impl ExerciseSize {
    /// Long enough for thousands of different words, and short enough to work by hand.
    pub(super) const USUAL: Self = Self { length: 15, check_digits: None, stages_hold_message: false, named: None };
    /// Shorter, as the whole of G has to be read.
    pub(super) const MATRIX: Self = Self { length: 9, ..Self::USUAL };
}

impl Definition {
    /// Turns a message into a codeword.
    pub(super) const fn encoder(name: &'static str, title: &'static str, gates: Gates, meaning: Meaning) -> Self {
        Self {
            name,
            title,
            takes: Takes::Message,
            gives: "codeword",
            gates,
            needs_constant_term: false,
            corrects: None,
            corrects_bursts: false,
            is_algebraic: false,
            remarks: |_, _| Vec::new(),
            is_systematic: false,
            outcome: |run| Some(run.outcome(run.gives())),
            meaning,
            page_result: None,
            swept_as: None,
            exercise: ExerciseSize::USUAL,
        }
    }

    /// Turns a received word into its syndrome.
    pub(super) const fn detector(name: &'static str, title: &'static str, gates: Gates, meaning: Meaning) -> Self {
        Self {
            takes: Takes::Received,
            gives: "syndrome",
            page_result: Some("syndrome"),
            swept_as: Some(Role::Syndrome),
            ..Self::encoder(name, title, gates, meaning)
        }
    }

    /// Turns a received word into the corrected codeword, and feeds each correction back into its first register.
    pub(super) const fn decoder(name: &'static str, title: &'static str, gates: Gates, meaning: Meaning) -> Self {
        Self {
            takes: Takes::Received,
            needs_constant_term: true,
            corrects: Some(|code, t, notes| code.linear().map_or(Ok(0), |code| code.correctable(t, notes))),
            outcome: |run| run.decoding(Success::SyndromeCleared),
            page_result: Some("feedback"),
            swept_as: Some(Role::Decoder),
            ..Self::encoder(name, title, gates, meaning)
        }
    }
}

impl Takes {
    /// What the word is called in messages and results.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Message => "message",
            Self::Received => "received word",
            Self::Seed => "seed",
            Self::Data | Self::Stream => "word",
        }
    }
}
