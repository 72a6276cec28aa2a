//! `shiftsim compare`.

use std::path::PathBuf;

use super::{Console, Status};
use crate::diagnostic::{Diagnostic, Notes, Result};
use crate::grade::{Question, read_tables};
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
        let mut question = Question::new(self.request.load(&console.host, &mut console.notes)?, self.request.shifts)?;
        let mut sheets = read_tables(&console.host, &self.table)?;
        let has_several = sheets.len() > 1;
        let first_table = sheets.iter().position(|sheet| has_several && question.slips(sheet).is_some());
        let source = sheets.swap_remove(first_table.unwrap_or(0));
        console.notes.extend(has_several.then(|| Diagnostic::note(format!("one sheet is marked: {}", source.name))));
        let mark = |question: &Question| question.mark(&source)?.ok_or_else(|| Question::no_table(&source));
        let mut marking = mark(&question)?;
        // Unless --shifts says otherwise, a table may run on past the frame, and one with no word may end anywhere.
        let typed = marking.last_shift();
        let framed = question.shifts() as u64;
        if self.request.shifts.is_none()
            && (typed > framed || typed > 0 && typed < framed && question.frame().word().is_empty())
        {
            let request = Request { shifts: Some(typed), ..self.request.clone() };
            question = Question::new(request.load(&console.host, &mut Notes::new())?, request.shifts)?;
            marking = mark(&question)?;
        }
        console.notes.extend(marking.doubts.iter().map(|doubt| Diagnostic::warning(doubt).at(source.whole())));
        console.print(|| marking.document(&question, true), || marking.json(&question))?;
        Ok(match (marking.is_wrong(), marking.doubts.is_empty()) {
            (true, _) => Status::Wrong,
            (false, true) => Status::Done,
            (false, false) => Status::Undecided,
        })
    }
}
