//! Marks one submission.

pub(crate) mod answers;
mod choose;
mod copy;
mod design;
mod typed;
mod vectors;

use std::cell::OnceCell;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Handed;
use super::assignment::{Assignment, Problem};
use super::shape::Shape;
use super::table::Solution;
use crate::diagnostic::{Diagnostic, Notes, Result, Source, listed};
use crate::files::System;
use crate::report::{Document, Format};
use copy::Classmates;
pub(crate) use copy::solutions;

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

/// What came of a submission. All but `detail` and `solution_of` may be shown to its student.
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
    /// What those two are written from.
    #[serde(skip)]
    #[cfg_attr(not(feature = "web"), allow(dead_code))]
    pub feedback: Document,
    pub html: Option<String>,
    /// The JSON of `check` or `compare`, with nothing withheld.
    pub detail: Value,
    /// The ids of the other students whose problem the table solves.
    pub solution_of: Vec<String>,
    pub shape: Option<Shape>,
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
        Self {
            text: feedback.render(Format::Text),
            markdown: feedback.render(Format::Markdown),
            feedback: feedback.clone(),
            ..self
        }
    }

    /// The headline, with what only the teacher is told.
    pub fn comment(&self) -> String {
        match &self.solution_of[..] {
            [] => self.headline.clone(),
            ids => format!("{}, that of {}", self.headline, listed(ids)),
        }
    }

    /// Holds the mark back for a person, and keeps it as a suggestion.
    pub fn held(self, status: Status, reason: String) -> Self {
        Self { status, headline: reason, ..self }
    }
}

/// The tables of a file. A workbook has one for each sheet.
pub(crate) type ReadTables = fn(&dyn System, &Path) -> Result<Vec<Arc<Source>>>;

pub(crate) struct Marker<'a> {
    assignment: &'a Assignment,
    solutions: &'a [Solution],
    read_tables: ReadTables,
    /// The problem of everyone who has none of their own, worked out once.
    common: OnceCell<Result<Problem<'a>>>,
}

impl<'a> Marker<'a> {
    pub fn new(assignment: &'a Assignment, solutions: &'a [Solution], read_tables: ReadTables) -> Self {
        Self { assignment, solutions, read_tables, common: OnceCell::new() }
    }

    /// Has `mark` mark the problem of the student at this place in the assignment's list, or else everybody's.
    pub fn with_problem(&self, student: Option<usize>, mark: impl FnOnce(&Problem<'_>) -> Result<Marked>) -> Marked {
        let problem_of = |student| self.assignment.problem(student, &mut Notes::new());
        let student = student.and_then(|index| self.assignment.students.get(index));
        let own = student.filter(|student| student.has_own_problem()).map(Some).map(problem_of);
        match own.as_ref().unwrap_or_else(|| self.common.get_or_init(|| problem_of(None))) {
            Ok(problem) => mark(problem).unwrap_or_else(|error| Marked::unreadable(&error)),
            Err(error) => Marked::flagged(Status::Unchecked, error.message()),
        }
    }

    /// `system` has the student's files.
    pub fn mark(&self, system: &dyn System, problem: &Problem<'_>, own: &[Handed]) -> Result<Marked> {
        let Self { assignment, solutions, read_tables, .. } = *self;
        let files = choose::matching(own, &assignment.files)?;
        let with_repair = !assignment.withhold_repair;
        let timeout = Duration::from_secs_f64(assignment.timeout);
        match problem {
            Problem::Design { design, spec } => {
                design::Marker { system, design, spec, timeout, with_repair, own }.mark(&files)
            }
            Problem::Vectors { task, tests } => {
                vectors::Marker { system, task, tests, with_rows: with_repair, own }.mark(&files)
            }
            Problem::Table { table, question, columns } => {
                let classmates = Classmates { assignment, solutions };
                let credit = &table.credit;
                typed::Marker { system, read_tables, credit, question, columns, classmates, answers: with_repair }
                    .mark(&files)
            }
        }
    }
}

/// What the id of a mistake stands for, in a class summary.
pub(crate) fn title(id: &str) -> Option<&'static str> {
    let mut known =
        super::table::FINDINGS.iter().chain([&typed::MISSING_COLUMN, &vectors::FAILED_ROWS]).chain(&design::FINDINGS);
    known.find(|(known, _)| *known == id).map(|&(_, title)| title)
}
