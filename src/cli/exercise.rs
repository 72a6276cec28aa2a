//! `shiftsim exercise`.

use std::path::PathBuf;

use super::{Console, Status, numbers};
use crate::code::Naming;
use crate::course::Exercise;
use crate::diagnostic::{Diagnostic, Result, count};
use crate::grade::{read_class_list, read_table};
use crate::host::{self, Draft};
use crate::kinds::Kind;
use crate::report::{Document, Format};

const EXAMPLES: &str = "\
Examples:
  shiftsim exercise encoder --class class.csv --seed 7 -o homework
  shiftsim exercise meggitt -g 1+X+X^3 --class class.csv --seed 7 -o quiz --format latex

With no code named, each student draws one, of length 15 unless -n says otherwise.
The pages are Markdown, or LaTeX with --format latex.";

/// Make a shift-table problem for each student, with its solution and an assignment file for `grade`
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A kind of circuit; `shiftsim list` names them
    #[arg(value_name = "KIND", default_value = "encoder")]
    kind: String,
    /// The class list: a table with a column of ids or names, or one student on each line
    #[arg(long, value_name = "FILE")]
    class: PathBuf,
    /// The same seed and list give the same problems
    #[arg(long, value_name = "S", value_parser = numbers::whole_number)]
    seed: u64,
    /// The folder to write in
    #[arg(short, long, value_name = "DIR", default_value = "exercise")]
    output: PathBuf,
    /// The stages of the register, for the codes that are drawn
    #[arg(long, value_name = "R")]
    stages: Option<usize>,
    /// The heading of each page
    #[arg(long, value_name = "TEXT", default_value = "Exercise")]
    title: String,
    /// What a right table is worth
    #[arg(long, value_name = "P", default_value = "10", value_parser = numbers::points)]
    points: f64,
    #[command(flatten)]
    naming: Naming,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let kind = self.kind.parse::<Kind>()?;
        let is_latex = console.format == Format::Latex;
        let exercise = Exercise {
            title: self.title.clone(),
            points: self.points,
            kind,
            naming: self.naming.clone(),
            stages: self.stages,
            seed: self.seed,
            format: if is_latex { Format::Latex } else { Format::Markdown },
        };
        let list = read_table(&console.host, &self.class, &mut console.notes)?;
        let students = read_class_list(&list, &mut console.notes)?;
        let mut drafts = Vec::new();
        let dealt = exercise.deal(&students, &mut console.notes, |name, text| {
            let path = self.output.join(name);
            host::create_folder(path.parent().unwrap_or(&self.output))?;
            console.host.draft(&path, text).map(|draft| drafts.push(draft))
        })?;
        // With `--format latex` it is the pages that are wanted in LaTeX.
        if is_latex {
            console.format = Format::Text;
        }
        console.print(|| Document::from(dealt.clone()), || dealt.records())?;
        Draft::commit(drafts)?;
        console.notes.push(Diagnostic::note(format!(
            "wrote {}, the solutions and assignment.ron in {}",
            count(students.len(), "problem"),
            self.output.display()
        )));
        Ok(Status::Done)
    }
}
