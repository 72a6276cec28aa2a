//! The credit for a design that is run on test vectors.

use super::answers::{Answer, mark_answers};
use super::{Marked, Status};
use crate::circuit::{Gravity, Opening};
use crate::course::Handed;
use crate::course::assignment::Vectors;
use crate::diagnostic::{Notes, Result, quoted};
use crate::files::System;
use crate::formats::Tested;
use crate::report::{Document, Format, vectors as report};
use crate::vectors::{Outcome, Test};

pub(super) const FAILED_ROWS: (&str, &str) = ("failed-rows", "Fails some of the test vectors");

pub(super) struct Marker<'a> {
    pub system: &'a dyn System,
    pub task: &'a Vectors,
    pub tests: &'a [Test],
    /// Whether feedback may show rows of the tests.
    pub with_rows: bool,
    /// All that the student handed in.
    pub own: &'a [Handed],
}

impl Marker<'_> {
    pub fn mark(&self, files: &[&Handed]) -> Result<Marked> {
        mark_answers(self.system, files, |answer, _| self.mark_answer(answer))
    }

    fn mark_answer(&self, answer: &Answer<'_>) -> Result<Marked> {
        let mut notes = Notes::new();
        let open = |opening: &Opening, notes: &mut Notes| answer.open(self.system, self.own, opening, notes);
        let tested = Tested::run(self.tests, answer.format, &self.task.opening(), open, &mut notes)?;
        let outcomes = &tested.outcomes;
        let headline = report::headline(outcomes);
        let mut feedback = Document::default();
        if self.with_rows {
            feedback = report::document(outcomes, Format::Text);
        } else {
            feedback.line(&headline);
        }
        let mut marked = Marked { headline, detail: report::json(outcomes), ..Marked::default() };
        let share = if tested.has_passed() { 1.0 } else { self.partial_credit(outcomes) };
        marked.share = Some(share);
        marked.status = if tested.has_passed() { Status::Right } else { Status::Wrong };
        if !tested.has_passed() {
            marked.mistakes.push(FAILED_ROWS.0.into());
            if share > 0.0 {
                feedback.paragraph(format!("Partial credit, {:.0}%: that is for what passes.", share * 100.0));
            }
        }
        for note in notes.iter().filter(|_| self.with_rows) {
            feedback.verbatim(&note.to_string());
        }
        let marked = marked.showing(&feedback);
        Ok(match self.doubt(&tested) {
            Some(doubt) => marked.held(Status::Undecided, doubt),
            None => marked,
        })
    }

    /// Why the score may not be the design's due.
    fn doubt(&self, tested: &Tested) -> Option<String> {
        let mut columns = tested.outcomes.iter().flat_map(|outcome| &outcome.columns);
        let is_output = |name: &str| self.task.outputs.iter().any(|output| output.eq_ignore_ascii_case(name));
        if let Some(column) = columns.find(|column| column.is_driven() && is_output(&column.name)) {
            return Some(format!("{} is an input of the design, so it was not compared", quoted(&column.name)));
        }
        // A race that the rows may not even start does not take away a pass. A value that was made up does.
        let least = if tested.has_passed() { Gravity::Unsafe } else { Gravity::Review };
        let devices = self.tests.iter().filter_map(|test| tested.device(test));
        let hazard = devices.flat_map(|it| &it.netlist.circuit().hazards).find(|hazard| hazard.gravity >= least)?;
        Some(format!("its own simulator may give other values: {}", hazard.report.message()))
    }

    fn partial_credit(&self, outcomes: &[Outcome]) -> f64 {
        let sum = |of: fn(&Outcome) -> u64| outcomes.iter().map(of).sum::<u64>() as f64;
        let rows = sum(|outcome| outcome.passed) / sum(Outcome::total);
        let tests = sum(|outcome| (outcome.failed == 0).into()) / outcomes.len() as f64;
        (self.task.credit.rows_right * rows).max(self.task.credit.tests_right * tests)
    }
}
