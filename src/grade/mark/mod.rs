//! Marks one submission.

mod choose;
mod typed;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::assignment::{Assignment, Problem};
use super::class::Handed;
use crate::diagnostic::{Diagnostic, Notes};
use crate::report::{Document, Format};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Status {
    Right,
    /// Proved right, with more flip-flops or XOR gates than allowed.
    OverLimit,
    Wrong,
    Undecided,
    Unreadable,
    /// A program is not installed, or shiftsim itself failed.
    Unchecked,
    /// It is not known whose it is.
    Unmatched,
    #[default]
    Missing,
}

impl Status {
    /// Whether it has no mark until a person gives one.
    pub fn is_flagged(self) -> bool {
        self > Self::Wrong
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Right => "right",
            Self::OverLimit => "over-limit",
            Self::Wrong => "wrong",
            Self::Undecided => "undecided",
            Self::Unreadable => "unreadable",
            Self::Unchecked => "unchecked",
            Self::Unmatched => "unmatched",
            Self::Missing => "missing",
        }
    }
}

/// What came of a submission. All but `detail` may be shown to its student.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Marked {
    pub status: Status,
    /// Of the points. For a flagged submission it is only a suggestion.
    pub share: Option<f64>,
    /// The ids of what was found, the gravest first.
    pub mistakes: Vec<String>,
    /// The verdict, or the reason for the flag, in a sentence.
    pub headline: String,
    /// The files that were marked.
    pub files: Vec<String>,
    pub text: String,
    pub markdown: String,
    pub html: Option<String>,
    /// The JSON of `check` or `compare`, with nothing withheld.
    pub detail: Value,
}

impl Marked {
    pub fn flagged(status: Status, reason: impl Into<String>) -> Self {
        Self { status, headline: reason.into(), ..Self::default() }
    }

    pub fn unreadable(error: &Diagnostic) -> Self {
        Self::flagged(Status::Unreadable, error.message()).showing(Document::default().verbatim(&error.to_string()))
    }

    fn showing(self, feedback: &Document) -> Self {
        Self { text: feedback.render(Format::Text), markdown: feedback.render(Format::Markdown), ..self }
    }

    /// Holds the mark back for a person, and keeps it as a suggestion.
    pub fn held(self, status: Status, reason: String) -> Self {
        Self { status, headline: reason, ..self }
    }
}

/// What a worker is asked to mark.
#[derive(Serialize, Deserialize)]
pub(crate) struct Job {
    /// The student's place in the assignment, if it has a list.
    pub student: Option<usize>,
    pub files: Vec<Handed>,
}

pub(super) fn mark(assignment: &Assignment, job: &Job) -> Marked {
    let student = job.student.and_then(|index| assignment.students.get(index));
    let files = match choose::matching(&job.files, &assignment.files) {
        Ok(files) => files,
        Err(error) => return Marked::unreadable(&error),
    };
    let marked = match assignment.problem(student, &mut Notes::new()) {
        Ok(Problem::Table { table, question, columns }) => {
            typed::Marker { credit: &table.credit, question: &question, columns, answers: !assignment.withhold_repair }
                .mark(&files)
        }
        Err(error) => Ok(Marked::flagged(Status::Unchecked, error.message())),
    };
    marked.unwrap_or_else(|error| Marked::unreadable(&error))
}

/// What the id of a mistake stands for, in a class summary.
pub(super) fn title(id: &str) -> &'static str {
    let mut known = super::table::FINDINGS.iter().chain([&typed::MISSING_COLUMN]);
    known.find(|(known, _)| *known == id).map_or("", |(_, title)| title)
}
