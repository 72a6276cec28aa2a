//! What checking and identifying give back.

use std::fmt;

use super::{Specification, Waveform};
use crate::algebra::Symbol;
use crate::check::{self, Finding, Verdict};
use crate::diagnostic::Result;
use crate::report::{Format, verdict};

/// What a check found. Its `Display` form is what `shiftsim check` prints.
#[derive(Clone, Debug)]
pub struct Report(pub(crate) Finding);

/// Words that a design gets wrong when they are sent in turn. Each is written in the code's digit order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// What was sent.
    pub words: Vec<String>,
    /// The right answer to each.
    pub expected: Vec<String>,
    /// What the design's gates gave.
    pub got: Vec<String>,
}

/// A change under which a wrong design is proved right.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// What to change.
    pub text: String,
    /// The nets that it changes.
    pub nets: Vec<String>,
    /// Where they stand in the design's files.
    pub places: Vec<String>,
}

impl Report {
    /// Proved, wrong or undecided.
    pub fn verdict(&self) -> Verdict {
        self.0.verdict
    }

    /// The id of a wrong design's mistake, if one is verified.
    pub fn mistake(&self) -> Option<&str> {
        self.0.mistake.as_ref().map(|mistake| mistake.id.name())
    }

    /// That mistake, in a sentence or two.
    pub fn explanation(&self) -> Option<&str> {
        self.0.mistake.as_ref().map(|mistake| &*mistake.text)
    }

    /// How to put it right, if a small change is enough.
    pub fn repair(&self) -> Option<Repair> {
        let repair = self.0.mistake.as_ref()?.repair.as_ref()?;
        Some(Repair {
            text: repair.text.clone(),
            nets: repair.nets.iter().map(|&net| self.0.design.name(net).into()).collect(),
            places: repair.places.iter().map(ToString::to_string).collect(),
        })
    }

    /// Where a wrong design fails.
    pub fn counterexample(&self) -> Option<Counterexample> {
        let written = |words: &[Vec<Symbol>]| words.iter().map(|word| self.0.notation.word(word)).collect();
        self.0.counterexample.as_ref().map(|example| Counterexample {
            words: written(&example.words),
            expected: written(&example.expected),
            got: written(&example.got),
        })
    }

    /// What was proved or, if it is undecided, what was tried.
    pub fn covered(&self) -> Option<&str> {
        Some(&*self.0.covered).filter(|covered| !covered.is_empty())
    }

    /// What a proof assumed or left out.
    pub fn caveats(&self) -> impl Iterator<Item = &str> {
        self.0.caveats.iter().map(|caveat| &*caveat.text)
    }

    /// Those caveats for which a person should look at the verdict.
    pub fn doubts(&self) -> impl Iterator<Item = &str> {
        self.0.doubts()
    }

    /// The wiring that was used, as the arguments of `shiftsim check` that would fix it.
    pub fn wiring(&self) -> Option<Vec<String>> {
        self.0.wiring.as_ref().map(|wiring| wiring.arguments())
    }

    /// The counterexample's waveform beside what was expected; `None` if there is no counterexample.
    pub fn waveform(&self) -> Result<Option<Waveform>> {
        let written = |example| Waveform::written(|out| verdict::waveform(out, &self.0, example));
        self.0.counterexample.as_ref().map(written).transpose()
    }

    /// An HTML page that steps through the counterexample, with the faulty part marked.
    pub fn page(&self) -> Result<String> {
        verdict::page(&self.0, true)
    }

    /// All of it, as `shiftsim check --format json` gives it.
    pub fn json(&self) -> String {
        verdict::json(&self.0, true).to_string()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&verdict::document(&self.0, true).render(Format::Text))
    }
}

/// What a design is proved to compute. Its `Display` form says so in a sentence, or says what was found out.
#[derive(Clone, Debug)]
pub struct Identity {
    pub(crate) found: check::Identity,
    /// The arguments that the design was opened with.
    pub(crate) opening: Vec<String>,
}

impl Identity {
    /// `None` if nothing could be proved.
    pub fn specification(&self) -> Option<Specification> {
        match &self.found {
            check::Identity::Proved { spec, .. } => Some(Specification::of((**spec).clone())),
            check::Identity::Unknown(_) => None,
        }
    }

    /// The proof, with its wiring and its caveats.
    pub fn report(&self) -> Option<Report> {
        match &self.found {
            check::Identity::Proved { finding, .. } => Some(Report((**finding).clone())),
            check::Identity::Unknown(_) => None,
        }
    }

    /// All of it, as `shiftsim identify --format json` gives it.
    pub fn json(&self) -> String {
        verdict::identity_json(&self.found, &self.opening).to_string()
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&verdict::identity_text(&self.found))
    }
}
