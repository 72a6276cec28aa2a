//! Sorts a folder's contents into one submission for each student.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::label::{self, Label};
use super::roster::{Owner, Roster};
use super::{CLASS_SIZE, Student, System};
use crate::course::Handed;
use crate::diagnostic::{Diagnostic, Limit, Result, listed, quoted};
use crate::grade::archive::is_clutter;
use crate::host;

pub(in crate::grade) const SUBMITTED_FILES: Limit = Limit {
    name: "submitted file count",
    most: 5_000,
    fix: "the limit counts one student's files and folders; take out all but the answer",
};

/// How a system takes a student's feedback back.
#[derive(Clone)]
pub(crate) struct Return {
    pub system: System,
    /// What the name of each file in the upload must begin with.
    pub prefix: String,
}

/// All that bears one label.
struct Bundle {
    entries: Vec<(Label, PathBuf)>,
    owner: Owner,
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
    pub way_back: Option<Return>,
}

pub(crate) struct Gathering<'a> {
    pub folder: &'a Path,
    /// Empty if there is no class list.
    pub students: &'a [Student],
    /// The teacher's own files and the folder of results, which may lie among the submissions.
    pub ignored: &'a [PathBuf],
}

impl Gathering<'_> {
    /// In the order of the class list, and then by name.
    pub fn class(&self) -> Result<Vec<Submission>> {
        let paths = self.entries(Path::new(""), 10 * CLASS_SIZE.most as usize)?;
        let label = |path: &PathBuf| Label::of(&path.to_string_lossy(), self.folder.join(path).is_dir());
        let mut labels: Vec<Label> = paths.iter().map(label).collect();
        label::part_logins(&mut labels);
        let mut handed: BTreeMap<_, Vec<(Label, PathBuf)>> = BTreeMap::new();
        for (label, path) in labels.into_iter().zip(paths) {
            // Canvas's anonymous ids differ in letter case alone.
            let id = if label.system == Some(System::Canvas) { label.id.clone() } else { label.id.to_lowercase() };
            handed.entry((label.name.to_lowercase(), id, label.system)).or_default().push((label, path));
        }
        CLASS_SIZE.check(handed.len()).map_err(|error| error.context(self.folder.display()))?;
        if handed.is_empty() {
            return Err(Diagnostic::error(format!("{} holds no submissions", self.folder.display()))
                .help("put a file or a folder in it for each student"));
        }
        let roster = Roster::new(self.students);
        let bundle = |mut entries: Vec<(Label, PathBuf)>| {
            let latest = entries.iter().map(|(label, _)| label.attempt.clone()).max().unwrap_or_default();
            entries.retain(|(label, _)| label.attempt == latest || label.attempt.is_empty());
            Bundle { owner: roster.find(&entries[0].0), entries }
        };
        let mut bundles: Vec<Bundle> = handed.into_values().map(bundle).collect();
        self.doubt_namesakes(&mut bundles);
        let mut submissions: Vec<Submission> = (0..self.students.len()).map(|place| self.enrolled(place)).collect();
        for Bundle { entries, owner } in bundles {
            let mut places = owner.students().to_vec();
            if let Owner::Unknown(candidates) = &owner {
                places.push(submissions.len());
                submissions.push(self.stranger(&entries[0].0, candidates));
            }
            for place in places {
                let submission = &mut submissions[place];
                for (label, entry) in &entries {
                    self.add(submission, label, entry.clone());
                    submission.way_back =
                        submission.way_back.take().or_else(|| way_back(label, &owner, &submission.student));
                }
            }
        }
        Ok(submissions)
    }

    /// Two of a system's accounts are two people, though one name on the list fits both.
    fn doubt_namesakes(&self, bundles: &mut [Bundle]) {
        let is_managed = |bundle: &Bundle| bundle.entries[0].0.system.is_some();
        let mut claims = vec![0; self.students.len()];
        for &student in bundles.iter().filter(|bundle| is_managed(bundle)).flat_map(|bundle| bundle.owner.students()) {
            claims[student] += 1;
        }
        for bundle in bundles.iter_mut().filter(|bundle| is_managed(bundle)) {
            let students = bundle.owner.students();
            if !matches!(bundle.owner, Owner::Identified(_)) && students.iter().any(|&student| claims[student] > 1) {
                bundle.owner = Owner::Unknown(students.into());
            }
        }
    }

    /// The folder that holds the class, where a zip has it inside one that is nobody's.
    pub fn wrapper(&self) -> Option<PathBuf> {
        let [only] = &self.entries(Path::new(""), 100).ok()?[..] else { return None };
        let label = Label::of(&only.to_string_lossy(), true);
        let is_nobodys = label.system.is_none() && Roster::new(self.students).find(&label).students().is_empty();
        Some(self.folder.join(only)).filter(|inner| is_nobodys && inner.is_dir())
    }

    /// The whole folder as the work of one student.
    pub fn single(&self, id: &str) -> Result<Submission> {
        self.entries(Path::new(""), 0)?;
        let label = Label { id: id.into(), ..Label::default() };
        let mut submission = match Roster::new(self.students).find(&label) {
            Owner::Identified(place) | Owner::Named(place) => self.enrolled(place),
            Owner::Team(found) | Owner::Unknown(found) => self.stranger(&label, &found),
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
            &[only] => format!("{} may be a namesake of {}", quoted(&student.title()), self.students[only].id),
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
        if self.leads_out(&entry) {
            let error = Diagnostic::error(format!("{} is a link that leads out of the class folder", entry.display()));
            submission.unlisted = Some(error.help("put a copy there in its place"));
        } else if !self.folder.join(&entry).is_dir() {
            let handed = Handed { path: entry.into(), name: label.file.clone(), earlier_name: label.earlier_name() };
            submission.files.extend((!label.file.is_empty()).then_some(handed));
        } else if let Err(error) = self.walk(entry, &mut submission.files) {
            submission.unlisted = Some(error);
        }
    }

    fn leads_out(&self, entry: &Path) -> bool {
        let path = self.folder.join(entry);
        let is_inside =
            || Some(fs::canonicalize(&path).ok()?.parent()?.starts_with(fs::canonicalize(self.folder).ok()?));
        entry.file_name().is_some() && path.is_symlink() && is_inside() != Some(true)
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
                    _ => files.push(Handed::at(path)),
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
                .help("name the downloaded zip, or a folder with a file or a folder for each student"));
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

fn way_back(label: &Label, owner: &Owner, student: &Student) -> Option<Return> {
    let system = label.system?;
    let prefix = match (system, owner) {
        (System::Canvas, _) if !label.prefix.is_empty() => format!("{}_", label.prefix),
        (System::Moodle, _) => {
            // Moodle would take a team's number for a participant's.
            let account = student.account.as_ref().filter(|account| account.system == system);
            let number = if let Owner::Team(_) = owner { &account?.number } else { &label.id };
            let name = label.name.replace(|c: char| !c.is_alphanumeric(), " ");
            number.parse::<u64>().ok().map(|_| format!("{}_{number}_assignsubmission_file/", name.trim()))?
        }
        _ => return None,
    };
    Some(Return { system, prefix })
}
