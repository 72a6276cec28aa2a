//! Sorts a folder's contents into one submission for each student.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::label::Label;
use super::roster::Roster;
use super::{CLASS_SIZE, Student};
use crate::diagnostic::{Diagnostic, Limit, Result, listed, quoted};
use crate::host;

const SUBMITTED_FILES: Limit = Limit {
    name: "submitted file count",
    most: 5_000,
    fix: "the limit counts one student's files and folders; take out all but the answer",
};

/// One file of a submission.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Handed {
    /// From the folder of submissions.
    pub path: OsString,
    /// What the student called it.
    pub name: String,
}

#[derive(Default)]
pub(crate) struct Submission {
    pub student: Student,
    /// The student's place on the class list.
    pub place: Option<usize>,
    pub files: Vec<Handed>,
    /// Whether anything at all, even an empty folder, bears the student's name.
    pub is_handed_in: bool,
    pub is_late: bool,
    /// Why it cannot be given to anyone on the class list.
    pub unmatched: Option<String>,
    /// Why its files could not all be listed.
    pub unlisted: Option<Diagnostic>,
}

pub(crate) struct Gathering<'a> {
    pub folder: &'a Path,
    /// Empty if there is no class list.
    pub students: &'a [Student],
    /// The teacher's own files and the folder of results, which may lie among the submissions.
    pub ignored: &'a [PathBuf],
}

/// What systems and editors leave about.
fn is_clutter(name: &str) -> bool {
    let name = name.to_lowercase();
    let known = ["__macosx", "thumbs.db", "desktop.ini", "index.html", "submission_metadata.yml", "timestamp.txt"];
    name.starts_with(['.', '~']) || name.ends_with('~') || name.ends_with(".autosave") || known.contains(&&*name)
}

impl Gathering<'_> {
    /// In the order of the class list, and then by name.
    pub fn class(&self) -> Result<Vec<Submission>> {
        let mut handed: BTreeMap<(String, String), Vec<(Label, PathBuf)>> = BTreeMap::new();
        for entry in self.entries(Path::new(""), 10 * CLASS_SIZE.most as usize)? {
            let label = Label::of(&entry.to_string_lossy(), self.folder.join(&entry).is_dir());
            handed.entry((label.name.to_lowercase(), label.id.to_lowercase())).or_default().push((label, entry));
        }
        CLASS_SIZE.check(handed.len()).map_err(|error| error.context(self.folder.display()))?;
        if handed.is_empty() {
            return Err(Diagnostic::error(format!("{} holds no submissions", self.folder.display()))
                .help("put a file or a folder in it for each student"));
        }
        let roster = Roster::new(self.students);
        let mut submissions: Vec<Submission> = (0..self.students.len()).map(|place| self.enrolled(place)).collect();
        for mut entries in handed.into_values() {
            let latest = entries.iter().map(|(label, _)| label.attempt.clone()).max().unwrap_or_default();
            entries.retain(|(label, _)| label.attempt == latest || label.attempt.is_empty());
            let mut found: Vec<usize> = entries.iter().flat_map(|(label, _)| roster.find(label)).collect();
            found.sort_unstable();
            found.dedup();
            let index = if let [index] = found[..] {
                index
            } else {
                submissions.push(self.stranger(&entries[0].0, &found));
                submissions.len() - 1
            };
            for (label, entry) in entries {
                self.add(&mut submissions[index], &label, entry);
            }
        }
        Ok(submissions)
    }

    /// The whole folder as the work of one student.
    pub fn single(&self, id: &str) -> Result<Submission> {
        self.entries(Path::new(""), 0)?;
        let label = Label { id: id.into(), ..Label::default() };
        let mut submission = match Roster::new(self.students).find(&label)[..] {
            [index] => self.enrolled(index),
            ref found => self.stranger(&label, found),
        };
        self.add(&mut submission, &label, PathBuf::new());
        Ok(submission)
    }

    fn enrolled(&self, place: usize) -> Submission {
        Submission { student: self.students[place].clone(), place: Some(place), ..Submission::default() }
    }

    fn stranger(&self, label: &Label, candidates: &[usize]) -> Submission {
        let student = Student { id: label.id.clone(), name: label.name.clone(), ..Student::default() };
        let unmatched = (!self.students.is_empty()).then(|| match candidates {
            [] => format!("{} is not on the class list", quoted(&student.title())),
            _ => format!(
                "{} fits {}",
                quoted(&student.title()),
                listed(candidates.iter().map(|&i| &self.students[i].id))
            ),
        });
        Submission { student, unmatched, ..Submission::default() }
    }

    fn add(&self, submission: &mut Submission, label: &Label, entry: PathBuf) {
        submission.is_handed_in = true;
        submission.is_late |= label.is_late;
        if !self.folder.join(&entry).is_dir() {
            let handed = Handed { path: entry.into(), name: label.file.clone() };
            submission.files.extend((!label.file.is_empty()).then_some(handed));
        } else if let Err(error) = self.walk(entry, &mut submission.files) {
            submission.unlisted = Some(error);
        }
    }

    /// A link inside a student's folder is not followed: it may lead to anyone's work.
    fn walk(&self, top: PathBuf, files: &mut Vec<Handed>) -> Result<()> {
        let (mut open, mut seen) = (vec![top], 0);
        while let Some(folder) = open.pop() {
            for path in self.entries(&folder, SUBMITTED_FILES.most as usize + 1)? {
                seen += 1;
                if seen > SUBMITTED_FILES.most {
                    return Err(SUBMITTED_FILES.exceeded());
                }
                match fs::symlink_metadata(self.folder.join(&path)) {
                    Ok(metadata) if metadata.is_dir() => open.push(path),
                    Ok(metadata) if !metadata.is_file() => {}
                    _ => {
                        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
                        files.push(Handed { path: path.into(), name });
                    }
                }
            }
        }
        Ok(())
    }

    /// The first `most` entries of a folder, sorted, as paths from the folder of submissions.
    fn entries(&self, inner: &Path, most: usize) -> Result<Vec<PathBuf>> {
        let is_top = inner.as_os_str().is_empty();
        if is_top && !self.folder.is_dir() {
            return Err(Diagnostic::error(format!("there is no folder {}", self.folder.display()))
                .help("name a folder with a file or a folder for each student; unpack a downloaded archive first"));
        }
        let failed = |error| host::unreadable(if is_top { self.folder } else { inner }, &error);
        let folder = fs::canonicalize(self.folder.join(inner)).map_err(failed)?;
        let mut entries = Vec::new();
        for entry in fs::read_dir(&folder).map_err(failed)?.take(most) {
            let name = entry.map_err(failed)?.file_name();
            if !is_clutter(&name.to_string_lossy()) && !self.ignored.contains(&folder.join(&name)) {
                entries.push(inner.join(name));
            }
        }
        entries.sort();
        Ok(entries)
    }
}
