//! The marks of a class, and every form that they are written in.

mod exports;
mod outputs;
mod summary;

use super::class::{Student, Submission};
use super::mark::{Marked, Status};
use crate::report::Document;
pub(crate) use outputs::Feedback;
pub(super) use outputs::Outputs;

pub(crate) struct Results {
    pub(super) title: String,
    pub(super) points: f64,
    pub(super) entries: Vec<Entry>,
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
}

fn hundredths(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}

impl Entry {
    pub fn new(submission: &Submission, marked: Marked, points: f64) -> Self {
        let earned = marked.share.map(|share| hundredths(share * points).min(points));
        let (score, suggested) = if marked.status.is_flagged() { (None, earned) } else { (earned, None) };
        let (student, is_late) = (submission.student.clone(), submission.is_late);
        Self { student, is_late, marked, score, suggested, feedback: String::new() }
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
    /// Whether any submission is left for a person.
    pub fn has_flags(&self) -> bool {
        self.entries.iter().any(|entry| entry.score.is_none())
    }
}
