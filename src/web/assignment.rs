//! A teacher's link: an assignment file, and the mark that `grade` would give under it.

use std::path::Path;

use serde_json::{Value, json};

use super::browser::Browser;
use super::form::{Field, Refusal};
use super::{check, practise};
use crate::course::assignment::{Assignment, Problem};
use crate::course::mark::{Marker, Status};
use crate::diagnostic::{Diagnostic, Notes, Result, capitalised, count, listed, quoted};
use crate::files::System;
use crate::report::{Document, Format};

/// An assignment, and who is doing it.
pub(super) struct Sitting {
    assignment: Assignment,
    /// Their place in its list, if the students have problems of their own and an id is given.
    student: Option<usize>,
}

/// Of a link's files, the others are those that the assignment names, which may be circuits in RON too.
fn read(link: &Browser, notes: &mut Notes) -> Result<Assignment> {
    let sources = link.handed().iter().map(|file| link.read(file.path())).collect::<Result<Vec<_>>>()?;
    let named = sources.iter().find(|source| source.text.contains("Assignment"));
    let source = named.or(sources.first()).ok_or_else(|| Diagnostic::error("no assignment file is given"))?;
    let assignment = Assignment::read(link, source, Path::new(""))?;
    assignment.validate(notes)?;
    Ok(assignment)
}

impl Sitting {
    pub fn open(link: &Browser, id: &str, notes: &mut Notes) -> Result<Self, Refusal> {
        let assignment = read(link, notes).map_err(|error| Field::Assignment.refuse(error))?;
        let id = id.trim().to_lowercase();
        if id.is_empty() || !assignment.is_individual() {
            return Ok(Self { assignment, student: None });
        }
        let students = || assignment.students.iter();
        let by_id = students().position(|student| student.id.trim().to_lowercase() == id);
        let student =
            by_id.or_else(|| students().position(|it| it.aliases.iter().any(|alias| alias.to_lowercase() == id)));
        if student.is_none() {
            let error = Diagnostic::error(format!("the assignment lists no student {}", quoted(&id)));
            return Err(Field::Student.refuse(error.help("give the id that your problem sheet has")));
        }
        Ok(Self { assignment, student })
    }

    fn needs_student(&self) -> bool {
        self.assignment.is_individual() && self.student.is_none()
    }

    pub fn describe(&self) -> Result<Value, Refusal> {
        let Self { assignment, student } = self;
        let mut task = Document::default();
        let mut sheet = None;
        let student = student.map(|place| &assignment.students[place]);
        match (!self.needs_student()).then(|| assignment.problem(student, &mut Notes::new())).transpose()? {
            None => _ = task.line("Each student has a problem of their own."),
            Some(Problem::Design { design, spec }) => {
                task.line(format!("Design {}.", spec.describe()));
                let limits = [(design.limits.flip_flops, "flip-flop"), (design.limits.xor_gates, "XOR gate")];
                let limits: Vec<String> =
                    limits.into_iter().filter_map(|(most, noun)| Some(count(most?, noun))).collect();
                if !limits.is_empty() {
                    task.line(format!("Use at most {}.", listed(limits)));
                }
            }
            Some(Problem::Vectors { tests, .. }) => {
                task.line(format!("Design a circuit that passes {}.", count(tests.len(), "test")));
            }
            Some(Problem::Table { question, .. }) => {
                sheet = Some(practise::sheet(&question, &question.simulation.written(question.frame().word())));
            }
        }
        if !assignment.files.is_empty() {
            task.line(format!("Hand it in under a name like {}.", assignment.files.join(" or ")));
        }
        Ok(json!({
            "title": assignment.title,
            "points": assignment.points,
            "task": task.render(Format::Html),
            "sheet": sheet,
            "students": assignment.students.len(),
            "is_individual": assignment.is_individual(),
            "needs_student": self.needs_student(),
            "withhold_repair": assignment.withhold_repair,
        }))
    }

    pub fn mark(mut self, work: &Browser) -> Result<Value, Refusal> {
        if self.needs_student() {
            return Err(Field::Student.refuse(Diagnostic::error("no student is named").help("give your id")));
        }
        let handed = work.handed();
        check::refuse_vhdl(work, &handed).map_err(|error| Field::Files.refuse(error))?;
        // A table that is typed on the page has no name to get wrong.
        if handed.iter().all(|file| file.name == "table.csv") {
            self.assignment.files.clear();
        }
        let marker = Marker::new(&self.assignment, &[], |system, path| Ok(vec![system.read(path)?]));
        let marked = marker.with_problem(self.student, |problem| marker.mark(work, problem, &handed));
        let is_held = marked.status.is_flagged();
        Ok(json!({
            "verdict": marked.status.word(),
            "headline": if is_held { format!("{}.", capitalised(&marked.headline)) } else { marked.headline },
            "score": marked.share.filter(|_| !is_held).map(|share| share * self.assignment.points),
            "is_held": marked.status == Status::Undecided,
            "report": marked.feedback.render(Format::Html),
            "page": marked.html,
        }))
    }
}
