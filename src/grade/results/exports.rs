//! The marks for other programs: CSV, JSON, JUnit XML and Gradescope's `results.json`.

use serde_json::{Value, json};

use super::{Entry, Results, ids};
use crate::course::mark::Status;
use crate::report::escape::xml;
use crate::report::{Document, Table};

impl Results {
    /// A row for each student. A flagged one has an empty score.
    pub fn marks(&self) -> Document {
        let mut table = Table::new([
            "id",
            "name",
            "score",
            "points",
            "status",
            "suggested",
            "late",
            "mistakes",
            "comment",
            "files",
            "feedback",
        ]);
        let number = |number: Option<f64>| number.map_or(String::new(), |number| number.to_string());
        for Entry { student, is_late, marked, score, suggested, feedback, .. } in &self.entries {
            table.push([
                &*student.id,
                &student.name,
                &number(*score),
                &self.points.to_string(),
                marked.status.word(),
                &number(*suggested),
                if *is_late { "late" } else { "" },
                &marked.mistakes.join(" "),
                &marked.comment(),
                &marked.files.join(", "),
                feedback,
            ]);
        }
        Document::from(table)
    }

    pub fn json(&self) -> Value {
        let student = |Entry { student, is_late, marked, score, suggested, feedback, .. }: &Entry| {
            json!({
                "id": student.id, "name": student.name, "score": score, "status": marked.status,
                "flagged": score.is_none(), "suggested": suggested, "late": is_late, "mistakes": marked.mistakes,
                "comment": marked.comment(), "files": marked.files, "feedback": feedback, "detail": marked.detail,
                "solution_of": marked.solution_of,
            })
        };
        let mistake = |(id, entries): (&str, Vec<&Entry>)| json!({"id": id, "students": ids(entries)});
        let alike = |group: &Vec<usize>| ids(group.iter().map(|&i| &self.entries[i]));
        json!({
            "title": self.title,
            "points": self.points,
            "students": self.entries.iter().map(student).collect::<Vec<_>>(),
            "mistakes": self.by_mistake().into_iter().map(mistake).collect::<Vec<_>>(),
            "same_netlist": self.alike.iter().map(alike).collect::<Vec<_>>(),
            "uploads": self.uploads,
        })
    }

    /// A test case for each student: a failure if wrong, skipped if missing, and an error if otherwise flagged.
    pub(super) fn junit(&self) -> String {
        let element = |entry: &Entry| match entry.marked.status {
            Status::Right => None,
            Status::Wrong | Status::OverLimit => Some("failure"),
            Status::Missing => Some("skipped"),
            _ => Some("error"),
        };
        let number = |name| self.entries.iter().filter(|entry| element(entry) == Some(name)).count();
        let (title, tests) = (xml(&self.title), self.entries.len());
        let (failures, errors, skipped) = (number("failure"), number("error"), number("skipped"));
        let counts = format!(r#"name="{title}" tests="{tests}" failures="{failures}" errors="{errors}""#);
        let mut text = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  <testsuite {counts} skipped=\"{skipped}\">\n"
        );
        for entry in &self.entries {
            let (message, kind) = (xml(&entry.marked.headline), entry.marked.status.word());
            text += &format!("    <testcase classname=\"{title}\" name=\"{}\">\n", xml(&entry.student.title()));
            text += &match element(entry) {
                None => String::new(),
                Some("skipped") => format!("      <skipped message=\"{message}\"/>\n"),
                Some(name) => {
                    format!(
                        "      <{name} type=\"{kind}\" message=\"{message}\">{}</{name}>\n",
                        xml(&entry.marked.text)
                    )
                }
            };
            text += &format!("      <system-out>{}</system-out>\n    </testcase>\n", xml(&entry.standing(self.points)));
        }
        text + "  </testsuite>\n</testsuites>\n"
    }
}

impl Entry {
    /// Gradescope insists on a score, so a flagged submission has a 0 that says what it is.
    pub(super) fn gradescope(&self, title: &str, points: f64) -> Value {
        let is_flagged = self.score.is_none();
        let mut test = json!({
            "name": if is_flagged { format!("{title}: needs a person") } else { title.into() },
            "status": if self.marked.status == Status::Right { "passed" } else { "failed" },
            "output": self.marked.text,
            "tags": self.marked.mistakes,
        });
        if let Some(score) = self.score {
            (test["score"], test["max_score"]) = (score.into(), points.into());
        }
        json!({
            "score": self.score.unwrap_or(0.0),
            "output": self.standing(points) + if is_flagged { " The 0 shown is not your mark." } else { "" },
            // The default would render a student's text as HTML.
            "output_format": "text",
            "test_output_format": "text",
            "test_name_format": "text",
            "stdout_visibility": "hidden",
            "extra_data": {"status": self.marked.status, "flagged": is_flagged},
            "tests": [test],
        })
    }
}
