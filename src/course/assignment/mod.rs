//! The assignment file: what was asked, of whom, and what it is worth. `docs/assignments.md` specifies it.

mod task;
mod vectors;

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;

use super::code::Code;
use super::student::{self, Student};
use crate::code::{Length, Naming};
use crate::diagnostic::{Diagnostic, Limit, Notes, Place, Result, Source, quoted};
use crate::files::ron::Document;
use crate::files::{System, SystemHandle};

pub(crate) use task::{BACK_TO_BACK, Design, Problem, TableCredit, Task, UNDIAGNOSED};
pub(crate) use vectors::Vectors;

pub(crate) const FORMAT: u32 = 1;

pub(crate) const MOST_POINTS: f64 = 1e6;

/// The longest timeout: a day.
pub(crate) const MOST_SECONDS: f64 = 86_400.0;

const ASSIGNMENT_SIZE: Limit = Limit {
    name: "assignment size",
    most: 8 << 20,
    fix: "the limit is in bytes (8 MiB); check that this is the right file",
};

#[derive(Deserialize)]
#[serde(rename = "Assignment", deny_unknown_fields)]
pub(crate) struct Assignment {
    #[serde(rename = "format")]
    _format: u32,
    #[serde(default)]
    pub title: String,
    pub points: f64,
    code: Option<Code>,
    pub(crate) task: Task,
    /// Patterns for the names of the files that are marked.
    #[serde(default)]
    pub files: Vec<String>,
    #[serde(default)]
    pub withhold_repair: bool,
    /// Seconds for each submission.
    #[serde(default = "default_timeout")]
    pub timeout: f64,
    #[serde(default)]
    pub(crate) students: Vec<Student>,
    #[serde(skip)]
    place: Place,
    /// Has the files that it names.
    #[serde(skip)]
    system: SystemHandle,
}

fn default_timeout() -> f64 {
    10.0
}

impl Assignment {
    /// `folder` holds the file, and any circuit that it names.
    pub fn read(system: &dyn System, source: &Arc<Source>, folder: &Path) -> Result<Self> {
        ASSIGNMENT_SIZE.check(source.text.len()).map_err(|error| error.at(source.whole()))?;
        let document = Document::open(source, "Assignment", FORMAT)?;
        let mut assignment: Self = document.parse()?;
        assignment.place = document.source.whole();
        assignment.system = system.handle();
        assignment.task.anchor(folder);
        Ok(assignment)
    }

    /// Finds the teacher's mistakes before any student's work is opened.
    pub fn validate(&self, notes: &mut Notes) -> Result<()> {
        for (field, value, most) in [("points", self.points, MOST_POINTS), ("timeout", self.timeout, MOST_SECONDS)] {
            if !(value > 0.0 && value <= most) {
                return Err(Diagnostic::error(format!("`{field}` is {value}"))
                    .at(self.place.mention(field))
                    .help(format!("give a number above 0, and up to {most}")));
            }
        }
        self.task.validate(&self.place.mention("task"))?;
        let place_of = |student: &Student| self.place.mention("students").mention(&student.id);
        student::check_ids(&self.students, |i| place_of(&self.students[i]))?;
        let mut met = Notes::new();
        let check_wiring = |problem: Problem<'_>| {
            let place = || self.place.mention("task").mention("wiring:");
            problem.check_wiring().map_err(|error| error.context("in `wiring`").at(place()))
        };
        if self.has_common_problem() {
            self.problem(None, &mut met).and_then(check_wiring).map_err(|error| self.placed(error))?;
        }
        for student in self.students.iter().filter(|student| student.has_own_problem()) {
            self.problem(Some(student), &mut met)
                .and_then(check_wiring)
                .map_err(|error| error.context(format!("for {}", quoted(&student.id))).or_at(place_of(student)))?;
        }
        met.sort_by(|a, b| a.message().cmp(b.message()));
        met.dedup_by(|a, b| a.message() == b.message());
        notes.extend(met);
        Ok(())
    }

    /// At the code if that alone gives the same error, and otherwise at the task.
    fn placed(&self, error: Diagnostic) -> Diagnostic {
        let of_code = self.code.as_ref().and_then(|code| code.0.resolve(Length::Unknown, &mut Notes::new()).err());
        let is_in_code = of_code.is_some_and(|of_code| of_code.message() == error.message());
        error.or_at(self.place.mention(if is_in_code { "code:" } else { "task" }))
    }

    fn has_common_problem(&self) -> bool {
        self.students.is_empty() || !self.students.iter().all(Student::has_own_problem)
    }

    /// Whether work can be marked only once it is known whose it is.
    pub(crate) fn is_individual(&self) -> bool {
        self.students.iter().any(Student::has_own_problem)
    }

    /// What one student was asked, or everybody.
    pub(crate) fn problem(&self, student: Option<&Student>, notes: &mut Notes) -> Result<Problem<'_>> {
        self.task.problem(
            &*self.system,
            self.naming(student),
            student.and_then(|student| student.word.as_deref()),
            notes,
        )
    }

    pub(crate) fn naming(&self, student: Option<&Student>) -> Naming {
        let code = student.and_then(|student| student.code.as_ref()).or(self.code.as_ref());
        code.map_or_else(Naming::default, |code| code.0.clone())
    }
}
