//! The class at a glance: who needs a person, and who made which mistake.

use std::collections::BTreeMap;

use super::{Entry, Results, hundredths, ids};
use crate::course::mark::{self, Status};
use crate::diagnostic::{count, listed};
use crate::report::{Document, Table};

impl Results {
    /// The marked students who made each mistake, the commonest first.
    pub(super) fn by_mistake(&self) -> Vec<(&str, Vec<&Entry>)> {
        let mut groups: BTreeMap<&str, Vec<&Entry>> = BTreeMap::new();
        for entry in self.entries.iter().filter(|entry| entry.score.is_some()) {
            for mistake in &entry.marked.mistakes {
                groups.entry(mistake).or_default().push(entry);
            }
        }
        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_by_key(|(_, students)| std::cmp::Reverse(students.len()));
        groups
    }

    /// A design's mistake is told in the words of its diagnosis, which may differ from one student to the next.
    pub(super) fn meaning(&self, id: &str) -> String {
        if let Some(title) = mark::title(id) {
            return title.into();
        }
        let marks = self.entries.iter().map(|entry| &entry.marked);
        let mut texts = marks
            .filter(|marked| marked.status == Status::Wrong && marked.mistakes.iter().any(|made| made == id))
            .map(|marked| &*marked.headline);
        let first = texts.next().unwrap_or("");
        if texts.all(|text| text == first) { first.into() } else { format!("For example: {first}") }
    }

    /// The count of each status, and the mean.
    pub(super) fn overview(&self) -> Vec<String> {
        let mut statuses = BTreeMap::new();
        self.entries.iter().for_each(|entry| *statuses.entry(entry.marked.status).or_insert(0) += 1);
        let tally = listed(statuses.iter().map(|(status, students)| format!("{students} {}", status.word())));
        let mut lines = vec![format!("{}: {tally}.", count(self.entries.len(), "student"))];
        let scores: Vec<f64> = self.entries.iter().filter_map(|entry| entry.score).collect();
        if !scores.is_empty() {
            let mean = hundredths(scores.iter().sum::<f64>() / scores.len() as f64);
            lines.push(format!("The mean of {} is {mean} of {}.", count(scores.len(), "mark"), self.points));
        }
        lines
    }

    pub(super) fn flagged(&self) -> Vec<&Entry> {
        let mut entries: Vec<&Entry> = self.entries.iter().filter(|entry| entry.score.is_none()).collect();
        entries.sort_by_key(|entry| entry.marked.status);
        entries
    }

    /// Unless it `names_all`, a long list of students is cut short.
    pub fn summary(&self, names_all: bool) -> Document {
        let mut document = Document::default();
        document.heading(&self.title);
        for line in self.overview() {
            document.line(line);
        }
        let mut mistakes = Table::new(["Mistake", "Count", "Students", "Meaning"]);
        for (id, entries) in self.by_mistake() {
            let students = ids(entries);
            let names = if names_all || students.len() <= 12 { students.join(", ") } else { listed(&students) };
            mistakes.push([id, &students.len().to_string(), &names, &self.meaning(id)]);
        }
        if !mistakes.rows.is_empty() {
            document.table(mistakes);
        }
        let mut flagged = Table::new(["Needs a person", "Status", "Why"]);
        for entry in self.flagged() {
            let suggestion = entry.suggested.map_or(String::new(), |score| format!(" (suggested mark {score})"));
            flagged.push([
                entry.student.title(),
                entry.marked.status.word().into(),
                entry.marked.comment() + &suggestion,
            ]);
        }
        if !flagged.rows.is_empty() {
            document.table(flagged);
        }
        if !self.alike.is_empty() {
            document.paragraph("These designs are the same netlist, but for names and order. No mark depends on that.");
        }
        for group in &self.alike {
            document.line(listed(ids(group.iter().map(|&i| &self.entries[i]))));
        }
        document
    }
}
