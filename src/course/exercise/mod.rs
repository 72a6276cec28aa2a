//! An individual shift-table problem for each student, with its solution and the assignment that marks it.

mod codes;
mod draw;
pub(crate) mod pages;

use foldhash::HashMap;

use super::Question;
use super::assignment::FORMAT;
use super::code::Code;
use super::student::{self, Student};
use crate::code::Naming;
use crate::diagnostic::{Diagnostic, Notes, Result, count};

use crate::kinds::Kind;
use crate::report::{Document, Format, Table};
use crate::simulation::Request;
pub(crate) use draw::Dealer;

pub(crate) struct Exercise {
    pub title: String,
    pub points: f64,
    pub kind: Kind,
    /// The code or, if it names none, what the codes drawn have in common.
    pub naming: Naming,
    pub stages: Option<usize>,
    pub seed: u64,
    /// Markdown or LaTeX.
    pub format: Format,
}

impl Exercise {
    /// Hands `write` each file's path in the exercise's folder, and its text. Gives a row for each student.
    pub fn deal(
        &self,
        students: &[Student],
        notes: &mut Notes,
        mut write: impl FnMut(&str, &str) -> Result<()>,
    ) -> Result<Table> {
        let mut dealer = Dealer::new(self.seed, self.kind, &self.naming, self.stages, notes)?;
        let extension = if self.format == Format::Latex { "tex" } else { "md" };
        let mut dealt = Table::new(["Id", "Name", "Code", "Word"]);
        let mut problems = Vec::new();
        let mut solutions = Vec::new();
        let mut task = String::new();
        let mut entries = String::new();
        let mut figures = HashMap::default();
        for (student, name) in students.iter().zip(student::file_names(students.iter().map(|student| &*student.id))) {
            let request = dealer.deal(&student.id);
            let question = Question::new(request.generate(&mut Notes::new())?, None)?;
            let word = &request.words[0];
            let heading = format!("{}: {}", self.title, student.title());
            let title = question.simulation.title();
            let figure = figures.entry(title.clone()).or_insert_with(|| pages::figure(&question, self.format));
            if let Some(svg) = figure.as_ref().filter(|_| self.format != Format::Latex) {
                write(&format!("problems/{name}.svg"), svg)?;
            }
            problems.push(pages::problem(&heading, &question, word, &name, figure.as_deref(), self.format));
            solutions.push(pages::solution(&format!("{heading}, solution"), &request, self.format)?);
            for (folder, pages) in [("problems", &problems), ("solutions", &solutions)] {
                write(&format!("{folder}/{name}.{extension}"), &pages::bound(&pages[pages.len() - 1..], self.format))?;
            }
            write(&format!("problems/{name}.csv"), &Document::from(question.blank()).render(Format::Csv))?;
            task = self.task(&question);
            entries += &entry(student, &name, &request);
            dealt.push([&*student.id, &student.name, title.split_once(": ").map_or(&*title, |(_, code)| code), word]);
        }
        for (name, pages) in [("problems", &problems), ("solutions", &solutions)] {
            write(&format!("{name}.{extension}"), &pages::for_class(pages, self.format))?;
        }
        write("assignment.ron", &self.assignment(&task, &entries))?;
        if dealer.repeats > 0 {
            let message =
                format!("there are too few problems of this size, so {} repeated", count(dealer.repeats, "problem"));
            notes.push(Diagnostic::warning(message).help("ask for a longer code with -n"));
        }
        Ok(dealt)
    }

    fn task(&self, question: &Question) -> String {
        let asked = question.asked_outputs().into_iter().filter(|_| question.simulation.trellis().is_none());
        let columns: Vec<&String> = asked.map(|output| &output.name).collect();
        format!("circuit: \"{}\", shifts: {}, columns: {columns:?}", self.kind, question.shifts())
    }

    fn assignment(&self, task: &str, students: &str) -> String {
        let Self { title, points, seed, .. } = self;
        format!(
            "// Drawn from seed {seed}. Mark the tables with `shiftsim grade assignment.ron FOLDER`.\n\
             Assignment(\n    format: {FORMAT},\n    title: {title:?},\n    points: {points},\n    \
             task: Table({task}),\n    students: [\n{students}    ],\n)\n"
        )
    }
}

/// The name of the student's answer file is an alias, where it is not the id itself.
fn entry(student: &Student, file_name: &str, request: &Request) -> String {
    let is_altered =
        !file_name.chars().filter(|c| c.is_alphanumeric()).eq(student.id.chars().filter(|c| c.is_alphanumeric()));
    let aliases: Vec<&str> =
        student.aliases.iter().map(String::as_str).chain(is_altered.then_some(file_name)).collect();
    let name = if student.name.is_empty() { String::new() } else { format!(", name: {:?}", student.name) };
    let aliases = if aliases.is_empty() { String::new() } else { format!(", aliases: {aliases:?}") };
    let code = Code(request.naming.clone());
    let word = &request.words[0];
    format!("        Student(id: {:?}{name}{aliases}, code: {code}, word: {word:?}),\n", student.id)
}
