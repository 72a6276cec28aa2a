//! The folder of results. Nothing in it changes until every file is ready.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::{Entry, Gradebook, Results};
use crate::course::assignment::Assignment;
use crate::course::mark::Status;
use crate::diagnostic::{Diagnostic, Notes, Result};
use crate::grade::archive;
use crate::grade::class::{Return, System};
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
    /// The student's part of the zip that their system takes.
    upload: Option<(Return, Vec<u8>)>,
}

/// Every file of a run, ready to be put in place.
pub(crate) struct Pending {
    drafts: Vec<Draft>,
    outdated: Vec<PathBuf>,
}

impl Pending {
    pub fn commit(mut self) -> Result<()> {
        self.outdated.retain(|path| path.is_file());
        Draft::commit_and_remove(self.drafts, &self.outdated)?;
        // Gradescope's file has a folder to itself, which stays if anything else is in it.
        let emptied = self.outdated.iter().filter(|path| path.ends_with(GRADESCOPE)).filter_map(|path| path.parent());
        emptied.for_each(|folder| drop(fs::remove_dir(folder)));
        Ok(())
    }
}

const GRADESCOPE: &str = "results.json";
const GRADEBOOK: &str = "gradebook.csv";
const UPLOADS: [(System, &str); 2] = [(System::Canvas, "canvas-feedback.zip"), (System::Moodle, "moodle-feedback.zip")];

/// What an earlier run's `marks.json` says that it wrote.
#[derive(Default, Deserialize)]
struct Earlier {
    students: Vec<EarlierStudent>,
    #[serde(default)]
    uploads: Vec<String>,
}

#[derive(Deserialize)]
struct EarlierStudent {
    feedback: PathBuf,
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
    pub fn for_student(&self, entry: &mut Entry, name: &str, way_back: Option<&Return>) -> Result<Changes> {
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
        if let Some(way_back) = way_back.filter(|_| entry.marked.status != Status::Unmatched) {
            let files = pages.iter().filter_map(|(extension, page)| {
                Some((format!("{}feedback.{extension}", way_back.prefix), page.as_deref()?))
            });
            changes.upload = Some((way_back.clone(), archive::pack(files)?));
        }
        entry.page = pages[2].1.as_ref().map(|_| format!("feedback/{name}.html"));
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
        changes.drafts.push(self.host.draft(&folder.join(GRADESCOPE), pretty(&entry.gradescope(title, *points)))?);
        Ok(changes)
    }

    pub fn finish(
        &self,
        results: &mut Results,
        students: Vec<Changes>,
        gradebook: Option<&Gradebook>,
        notes: &mut Notes,
    ) -> Result<Pending> {
        let mut files: Vec<(&str, Vec<u8>)> = Vec::new();
        files.extend(gradebook.map(|gradebook| (GRADEBOOK, gradebook.filled(&results.entries, notes))));
        for (system, name) in UPLOADS {
            // Canvas takes a team's feedback once.
            let mut prefixes = BTreeSet::new();
            let parts = students.iter().filter_map(|student| student.upload.as_ref());
            let parts = parts.filter(|(way_back, _)| way_back.system == system && prefixes.insert(&way_back.prefix));
            let parts: Vec<&[u8]> = parts.map(|(_, part)| &part[..]).collect();
            if !parts.is_empty() {
                files.push((name, archive::join(parts)?));
            }
        }
        results.uploads = files.iter().map(|&(name, _)| name).collect();
        // Without the byte-order mark, Excel misreads names with accents.
        let marks = results.marks().render(Format::Csv);
        let texts = [
            ("summary.md", results.summary(true).render(Format::Markdown)),
            ("summary.html", results.page()),
            ("marks.csv", if marks.is_ascii() { marks } else { format!("\u{feff}{marks}") }),
            ("marks.json", pretty(&results.json())),
            ("junit.xml", results.junit()),
        ];
        files.extend(texts.map(|(name, text)| (name, text.into_bytes())));
        let drafts = files.into_iter().map(|(name, bytes)| self.host.draft(&self.folder.join(name), bytes));
        let mut pending = Pending { drafts: drafts.collect::<Result<_>>()?, outdated: self.left_over(results) };
        for Changes { drafts, outdated, .. } in students {
            pending.drafts.extend(drafts);
            pending.outdated.extend(outdated);
        }
        Ok(pending)
    }

    /// What the run before wrote and this one does not. The teacher's own files are not among them.
    fn left_over(&self, results: &Results) -> Vec<PathBuf> {
        let record = fs::read(self.folder.join("marks.json")).ok().filter(|_| !self.is_single);
        let earlier: Earlier = record.and_then(|record| serde_json::from_slice(&record).ok()).unwrap_or_default();
        let name =
            |feedback: &Path| Some(feedback.file_stem()?.to_str()?.to_string()).filter(|name| !name.starts_with('.'));
        let present: BTreeSet<String> =
            results.entries.iter().filter_map(|entry| name(entry.feedback.as_ref())).collect();
        let mut paths = Vec::new();
        for gone in
            earlier.students.iter().filter_map(|student| name(&student.feedback)).filter(|it| !present.contains(it))
        {
            paths.extend(["md", "txt", "html"].map(|extension| format!("feedback/{gone}.{extension}")));
            paths.push(format!("gradescope/{gone}/{GRADESCOPE}"));
        }
        let uploads = UPLOADS.map(|(_, name)| name).into_iter().chain([GRADEBOOK]);
        let is_stale = |name: &&str| earlier.uploads.iter().any(|it| it == name) && !results.uploads.contains(name);
        paths.extend(uploads.filter(is_stale).map(String::from));
        paths.into_iter().map(|path| self.folder.join(path)).collect()
    }
}
