//! The folder of results. Nothing in it changes until every file is ready.

use std::fs;
use std::path::{Path, PathBuf};

use super::{Entry, Results};
use crate::diagnostic::{Diagnostic, Result};
use crate::grade::assignment::Assignment;
use crate::host::{self, Draft, Host};
use crate::report::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feedback {
    Markdown,

    Text,
}

pub(crate) struct Outputs<'a> {
    host: &'a Host,
    folder: &'a Path,
    feedback: Feedback,
    /// With one student, `results.json` stands at the top, where Gradescope looks.
    is_single: bool,
    assignment: &'a Assignment,
}

/// One student's files.
#[derive(Default)]
pub(crate) struct Changes {
    drafts: Vec<Draft>,
    /// Feedback that an earlier run may have left, with an older verdict or a repair that is now withheld.
    outdated: Vec<PathBuf>,
}

fn pretty(json: &serde_json::Value) -> String {
    format!("{json:#}\n")
}

impl<'a> Outputs<'a> {
    /// Results among the submissions could replace them, and would be marked on the next run.
    pub fn check_apart(folder: &Path, submissions: &Path) -> Result<()> {
        let (Ok(output), Ok(input)) = (fs::canonicalize(folder), fs::canonicalize(submissions)) else { return Ok(()) };
        if input == output || ["feedback", "gradescope"].iter().any(|inner| input.starts_with(output.join(inner))) {
            return Err(Diagnostic::error(format!(
                "the results would be written among the submissions in {}",
                submissions.display()
            ))
            .help("name another folder with -o"));
        }
        Ok(())
    }

    pub fn create(
        host: &'a Host,
        folder: &'a Path,
        feedback: Feedback,
        is_single: bool,
        assignment: &'a Assignment,
    ) -> Result<Self> {
        host::create_folder(&folder.join("feedback"))?;
        Ok(Self { host, folder, feedback, is_single, assignment })
    }

    /// Drafts all that the student may see, and takes the long texts out of the entry.
    pub fn for_student(&self, entry: &mut Entry, name: &str) -> Result<Changes> {
        let Assignment { title, points, .. } = self.assignment;
        let opening = entry.opening(title, *points);
        let markdown = std::mem::take(&mut entry.marked.markdown);
        let page = |kind, format, body: &str| {
            (self.feedback == kind).then(|| format!("{}\n{body}", opening.render(format)).trim_end().to_string() + "\n")
        };
        let pages = [
            ("md", page(Feedback::Markdown, Format::Markdown, &markdown)),
            ("txt", page(Feedback::Text, Format::Text, &entry.marked.text)),
            ("html", entry.marked.html.take()),
        ];
        let mut changes = Changes::default();
        for (extension, page) in pages {
            let path = self.folder.join("feedback").join(format!("{name}.{extension}"));
            match page {
                Some(page) => changes.drafts.push(self.host.draft(&path, page)?),
                None => changes.outdated.push(path),
            }
        }
        entry.feedback = format!("feedback/{name}.{}", if self.feedback == Feedback::Text { "txt" } else { "md" });
        let folder = if self.is_single { self.folder.into() } else { self.folder.join("gradescope").join(name) };
        host::create_folder(&folder)?;
        changes.drafts.push(self.host.draft(&folder.join("results.json"), pretty(&entry.gradescope(title, *points)))?);
        Ok(changes)
    }

    pub fn finish(&self, results: &Results, students: Vec<Changes>) -> Result<()> {
        // Without the byte-order mark, Excel misreads names with accents.
        let marks = results.marks().render(Format::Csv);
        let class = [
            ("summary.md", results.summary(true).render(Format::Markdown)),
            ("marks.csv", if marks.is_ascii() { marks } else { format!("\u{feff}{marks}") }),
            ("marks.json", pretty(&results.json())),
            ("junit.xml", results.junit()),
        ];
        let class = class.into_iter().map(|(name, text)| self.host.draft(&self.folder.join(name), text));
        let class: Vec<Draft> = class.collect::<Result<_>>()?;
        let (drafts, outdated): (Vec<_>, Vec<_>) =
            students.into_iter().map(|each| (each.drafts, each.outdated)).unzip();
        Draft::commit(class.into_iter().chain(drafts.into_iter().flatten()))?;
        for path in outdated.iter().flatten().filter(|path| path.is_file()) {
            fs::remove_file(path).map_err(|error| {
                Diagnostic::error(format!("cannot remove the outdated {}: {}", path.display(), error.kind()))
                    .help("remove it before the feedback is handed out")
            })?;
        }
        Ok(())
    }
}
