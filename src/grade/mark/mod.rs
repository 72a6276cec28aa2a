//! Marks one submission.

mod choose;
mod design;
mod typed;

use std::cell::OnceCell;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::assignment::{Assignment, Problem};
use super::class::Handed;
use crate::diagnostic::{Diagnostic, Notes, Result};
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
    /// A program is missing, has failed or has met a limit, or shiftsim itself failed.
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
        let status = if error.is_fault_of_tools() { Status::Unchecked } else { Status::Unreadable };
        Self::flagged(status, error.message()).showing(Document::default().verbatim(&error.to_string()))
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

pub(super) struct Marker<'a> {
    assignment: &'a Assignment,
    /// The problem of everyone who has none of their own, worked out once.
    common: OnceCell<Result<Problem<'a>>>,
}

impl<'a> Marker<'a> {
    pub fn new(assignment: &'a Assignment) -> Self {
        Self { assignment, common: OnceCell::new() }
    }

    pub fn mark(&self, job: &Job) -> Marked {
        let problem_of = |student| self.assignment.problem(student, &mut Notes::new());
        let student = job.student.and_then(|index| self.assignment.students.get(index));
        let own = student.filter(|student| student.has_own_problem()).map(Some).map(problem_of);
        match own.as_ref().unwrap_or_else(|| self.common.get_or_init(|| problem_of(None))) {
            Ok(problem) => self.mark_files(problem, &job.files).unwrap_or_else(|error| Marked::unreadable(&error)),
            Err(error) => Marked::flagged(Status::Unchecked, error.message()),
        }
    }

    fn mark_files(&self, problem: &Problem<'_>, own: &[Handed]) -> Result<Marked> {
        let files = choose::matching(own, &self.assignment.files)?;
        let (with_repair, timeout) =
            (!self.assignment.withhold_repair, Duration::from_secs_f64(self.assignment.timeout));
        match problem {
            Problem::Design { design, spec } => design::Marker { design, spec, timeout, with_repair, own }.mark(&files),
            Problem::Table { table, question, columns } => {
                typed::Marker { credit: &table.credit, question, columns, answers: with_repair }.mark(&files)
            }
        }
    }
}

/// What the id of a mistake stands for, in a class summary.
pub(super) fn title(id: &str) -> Option<&'static str> {
    let mut known = super::table::FINDINGS.iter().chain([&typed::MISSING_COLUMN]).chain(&design::FINDINGS);
    known.find(|(known, _)| *known == id).map(|&(_, title)| title)
}
