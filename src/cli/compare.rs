//! `shiftsim compare`.

use std::path::PathBuf;

use super::{Console, Status};
use crate::course::Question;
use crate::diagnostic::{Diagnostic, Result};
use crate::grade::read_tables;
use crate::simulation::Request;

/// Mark a shift table that a student typed
#[derive(clap::Args)]
#[command(after_help = "Example:\n  shiftsim compare encoder 1011 -g 1+X+X^3 --table answer.csv")]
#[command(mut_arg("words", |arg| arg.help("The word that the table is for, as digits or a polynomial")))]
pub(super) struct Args {
    /// The table: CSV, xlsx, ods, a paste from a spreadsheet, Markdown, LaTeX, spaced text, or what `run` prints
    #[arg(long, value_name = "FILE")]
    table: PathBuf,
    #[command(flatten)]
    request: Request,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let question = Question::new(self.request.load(&console.host, &mut console.notes)?, self.request.shifts)?;
        let mut sheets = read_tables(&console.host, &self.table)?;
        let has_several = sheets.len() > 1;
        let first_table = sheets.iter().position(|sheet| has_several && question.wrong_rows(sheet).is_some());
        let source = sheets.swap_remove(first_table.unwrap_or(0));
        console.notes.extend(has_several.then(|| Diagnostic::note(format!("one sheet is marked: {}", source.name))));
        let load = |request: &Request, notes: &mut _| request.load(&console.host, notes);
        let (question, marking) = question.compare(&self.request, load, &source, &mut console.notes)?;
        console.print(|| marking.document(&question, true), || marking.json(&question))?;
        Ok(match (marking.is_wrong(), marking.doubts.is_empty()) {
            (true, _) => Status::Wrong,
            (false, true) => Status::Done,
            (false, false) => Status::Undecided,
        })
    }
}
