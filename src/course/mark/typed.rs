//! The credit for a typed table.

use std::sync::Arc;

use super::copy::Classmates;
use super::{Marked, ReadTables, Status, choose};
use crate::course::assignment::TableCredit;
use crate::course::handed::{Handed, check_size};
use crate::course::table::{Mark, Marking, Question};
use crate::diagnostic::{Result, Source, listed};
use crate::files::System;
use crate::netlist::Signal;

pub(super) const MISSING_COLUMN: (&str, &str) = ("missing-column", "A column left out");

/// A table that has lost its follow-through may have up to this share by its right rows. More takes a person's word.
const MOST_BY_CHANCE: f64 = 0.2;

const EXTENSIONS: [&str; 13] =
    ["xlsx", "xlsm", "ods", "csv", "tsv", "tab", "txt", "text", "md", "markdown", "tex", "json", ""];

pub(super) struct Marker<'a> {
    pub system: &'a dyn System,
    pub read_tables: ReadTables,
    pub credit: &'a TableCredit,
    pub question: &'a Question,
    /// What must be shown besides the first register.
    pub columns: &'a [Signal],
    pub classmates: Classmates<'a>,
    /// Whether the feedback gives the right values.
    pub answers: bool,
}

impl Marker<'_> {
    pub fn mark(&self, files: &[&Handed]) -> Result<Marked> {
        let is_table = |file: &&Handed| EXTENSIONS.contains(&&*file.extension());
        let tables: Vec<&Handed> = files.iter().copied().filter(is_table).collect();
        choose::check_count(tables.len())?;
        let answers = tables.iter().filter_map(|&file| {
            let marked = self.mark_file(file).unwrap_or_else(|error| Some(Marked::unreadable(&error)))?;
            Some(Marked { files: choose::names(&[file]), ..marked })
        });
        choose::settle(answers.collect()).ok_or_else(|| choose::none_is("a table with anything filled in", files))
    }

    fn mark_file(&self, file: &Handed) -> Result<Option<Marked>> {
        check_size(self.system, &[file])?;
        let sheets = (self.read_tables)(self.system, file.path())?;
        choose::check_count(sheets.len())?;
        let answers = sheets.iter().filter_map(|sheet| {
            let marked = self.mark_table(sheet).unwrap_or_else(|error| Some(Marked::unreadable(&error)))?;
            Some(Marked { files: vec![sheet.name.clone()], ..marked })
        });
        Ok(choose::settle(answers.collect()))
    }

    fn mark_table(&self, source: &Arc<Source>) -> Result<Option<Marked>> {
        let Some(marking) = self.question.mark(source)? else { return Ok(None) };
        let marked = self.score(&marking);
        let solution_of = self.classmates.solved_by(source, &marking, self.question);
        if solution_of.is_empty() {
            return Ok(Some(marked));
        }
        // In a large class, one student's mistake can give another's solution.
        let innocent = if marking.forfeit.is_none() { "a mistake could explain it, but " } else { "" };
        let reason = format!("{innocent}it is the solution of another student's problem");
        Ok(Some(Marked { solution_of, ..marked.held(Status::Undecided, reason) }))
    }

    fn score(&self, marking: &Marking) -> Marked {
        let Self { credit, question, .. } = *self;
        let left_out: Vec<&str> =
            self.columns.iter().filter(|column| !marking.covers(column)).map(|column| &*column.name).collect();
        let mut mistakes = marking.findings();
        mistakes.extend((!left_out.is_empty()).then_some(MISSING_COLUMN.0));
        let rows = |mark| marking.count(question, mark) as f64;
        let missing = if marking.stops_early() { 0.0 } else { rows(Mark::Missing) };
        let due = rows(Mark::Right) + rows(Mark::Follows) + rows(Mark::Wrong) + missing;
        let mut share = (rows(Mark::Right) + credit.follows * rows(Mark::Follows)) / due.max(1.0);
        let in_doubt = marking.forfeit.filter(|forfeit| !forfeit.is_plain || share > MOST_BY_CHANCE);
        let mut doubts = marking.doubts.clone();
        doubts.extend(in_doubt.map(|forfeit| format!("no row earns credit by following, since {}", forfeit.reason)));
        let mut feedback = marking.document(question, self.answers);
        let mut headline = marking.headline(question, self.answers);
        if !left_out.is_empty() {
            let remark = format!("The table should also show {}.", listed(&left_out));
            headline = if marking.is_wrong() { headline } else { remark.clone() };
            feedback.line(remark);
        }
        for (id, kept) in credit.factors().into_iter().filter(|(id, kept)| mistakes.contains(id) && *kept < 1.0) {
            share *= kept;
            feedback.line(format!("{}: the score is multiplied by {kept}.", super::title(id).unwrap_or(id)));
        }
        let marked = Marked {
            status: if marking.is_wrong() || !left_out.is_empty() { Status::Wrong } else { Status::Right },
            share: Some(share),
            mistakes: mistakes.into_iter().map(String::from).collect(),
            headline,
            detail: marking.json(question),
            ..Marked::default()
        };
        let marked = marked.showing(&feedback);
        if doubts.is_empty() { marked } else { marked.held(Status::Undecided, doubts.join("; ")) }
    }
}
