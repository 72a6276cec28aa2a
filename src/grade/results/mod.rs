//! The marks of a class, and every form that they are written in.

mod alike;
mod exports;
mod gradebook;
mod outputs;
mod page;
mod summary;

use super::class::{Student, Submission};
use crate::course::assignment::Assignment;
use crate::course::mark::{Marked, Status};
use crate::report::Document;
pub(super) use gradebook::Gradebook;
pub(super) use outputs::Outputs;
pub(crate) use outputs::{Feedback, Pending};

pub(crate) struct Results {
    title: String,
    points: f64,
    entries: Vec<Entry>,
    /// Groups of entries with one design.
    alike: Vec<Vec<usize>>,
    /// The files that were written for the course's system.
    uploads: Vec<&'static str>,
}

/// One student's result.
pub(super) struct Entry {
    student: Student,
    is_late: bool,
    marked: Marked,
    /// `None` if it is flagged.
    score: Option<f64>,
    /// What a flagged one would get, where that is known.
    suggested: Option<f64>,
    /// The feedback file, from the folder of results.
    feedback: String,
    /// The page that shows a design fail, likewise.
    page: Option<String>,
}

fn hundredths(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}

fn ids<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Vec<&'a str> {
    entries.into_iter().map(|entry| &*entry.student.id).collect()
}

impl Entry {
    pub fn new(submission: &Submission, marked: Marked, points: f64) -> Self {
        let earned = marked.share.map(|share| hundredths(share * points).min(points));
        let (score, suggested) = if marked.status.is_flagged() { (None, earned) } else { (earned, None) };
        let (student, is_late) = (submission.student.clone(), submission.is_late);
        Self { student, is_late, marked, score, suggested, feedback: String::new(), page: None }
    }

    /// The mark, or why there is none yet, as the student reads it.
    fn standing(&self, points: f64) -> String {
        let reason = &self.marked.headline;
        match (self.score, self.marked.status) {
            (Some(score), _) => format!("Mark: {score} of {points}."),
            (_, Status::Unchecked) => format!("Not marked yet, through no fault of yours: {reason}."),
            _ => format!("Not marked yet, and left for a person to look at: {reason}."),
        }
    }

    fn opening(&self, title: &str, points: f64) -> Document {
        let mut document = Document::default();
        document.heading(format!("{title}: {}", self.student.title())).paragraph(self.standing(points));
        if !self.marked.files.is_empty() {
            document.line(format!("Read from {}.", crate::diagnostic::listed(&self.marked.files)));
        }
        document
    }
}

impl Results {
    pub(super) fn new(assignment: &Assignment, entries: Vec<Entry>) -> Self {
        let alike = alike::groups(&entries, assignment);
        Self { title: assignment.title.clone(), points: assignment.points, entries, alike, uploads: Vec::new() }
    }

    /// Whether any submission is left for a person.
    pub fn has_flags(&self) -> bool {
        self.entries.iter().any(|entry| entry.score.is_none())
    }
}
