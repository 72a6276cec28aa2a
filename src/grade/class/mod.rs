//! Who is in the class, and which files are whose.

mod folder;
mod label;
mod list;
mod roster;

use foldhash::{HashMap, HashSet};
use serde::Deserialize;

use super::code::Code;
use crate::diagnostic::{Diagnostic, Limit, Place, Result, quoted};
pub(super) use folder::SUBMITTED_FILES;
pub(crate) use folder::{Gathering, Handed, Return, Submission};
pub(super) use label::System;
pub(crate) use list::read as read_list;
pub(super) use list::{is_header, students_in};

const CLASS_SIZE: Limit = Limit { name: "class size", most: 20_000, fix: "mark the class in parts" };

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Student {
    pub id: String,
    #[serde(default)]
    pub name: String,
    /// Whatever else a submission may be named by: an e-mail address, a login, another number.
    #[serde(default)]
    pub aliases: Vec<String>,
    pub code: Option<Code>,
    pub word: Option<String>,
    #[serde(skip)]
    pub team: String,
    #[serde(skip)]
    pub account: Option<Account>,
    /// The student's place among the gradebook's.
    #[serde(skip)]
    pub row: Option<usize>,
}

/// A number that a system's own export gives a student, and that its download is named by.
#[derive(Clone, Debug)]
pub(crate) struct Account {
    pub system: System,
    pub number: String,
}

/// Gives each student their row of a gradebook, and what it knows of them. A row that two would have goes to neither.
pub(super) fn link(students: &mut [Student], rows: &[Student]) {
    let roster = roster::Roster::new(rows);
    let found: Vec<Option<usize>> = students.iter().map(|student| roster.same_person(student)).collect();
    let mut claims = vec![0; rows.len()];
    found.iter().flatten().for_each(|&row| claims[row] += 1);
    for (student, row) in students.iter_mut().zip(found) {
        let Some(row) = row.filter(|&row| claims[row] == 1) else { continue };
        let known = &rows[row];
        student.row = Some(row);
        student.account = known.account.clone().or(student.account.take());
        let is_account = |id: &&String| known.account.as_ref().is_some_and(|account| account.number == **id);
        student.aliases.extend(known.ids().filter(|id| !is_account(id)).cloned());
        for (own, known) in [(&mut student.name, &known.name), (&mut student.team, &known.team)] {
            if own.is_empty() {
                own.clone_from(known);
            }
        }
    }
}

impl Student {
    fn ids(&self) -> impl Iterator<Item = &String> {
        [&self.id].into_iter().chain(&self.aliases)
    }

    pub fn has_own_problem(&self) -> bool {
        self.code.is_some() || self.word.is_some()
    }

    /// The id, with the name if that says more.
    pub fn title(&self) -> String {
        if self.name.is_empty() || self.name == self.id {
            self.id.clone()
        } else {
            format!("{} ({})", self.name, self.id)
        }
    }
}

/// Refuses an empty id, and one that stands twice in any letter case.
pub(super) fn check_ids(students: &[Student], place: impl Fn(usize) -> Place) -> Result<()> {
    CLASS_SIZE.check(students.len())?;
    let mut seen = HashMap::default();
    for (i, student) in students.iter().enumerate() {
        if student.id.trim().is_empty() {
            return Err(Diagnostic::error("a student has an empty id").at(place(i)).help("give everyone an id"));
        }
        if seen.insert(student.id.trim().to_lowercase(), i).is_some() {
            return Err(Diagnostic::error(format!("{} stands for two students", quoted(&student.id)))
                .at(place(i))
                .help("give each an id of their own, in a class list under the heading `id`"));
        }
    }
    Ok(())
}

/// A file name for each id that is safe on every system, and differs from the others in more than letter case.
pub(super) fn file_names<'a>(ids: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let ids: Vec<&str> = ids.into_iter().collect();
    let mut names: Vec<String> = ids.iter().map(|id| safe_name(id)).collect();
    // An id that is safe as it stands chooses first, so that no file bears another student's id.
    let mut turns: Vec<usize> = (0..ids.len()).collect();
    turns.sort_by_key(|&i| names[i] != ids[i]);
    let mut taken = HashSet::default();
    for i in turns {
        let stem = std::mem::take(&mut names[i]);
        let mut tries = [stem.clone()].into_iter().chain((2..).map(|n: usize| format!("{stem}-{n}")));
        names[i] = tries.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default();
    }
    names
}

fn safe_name(id: &str) -> String {
    const LONGEST: usize = 50;
    let kept = |c: char| if c.is_alphanumeric() || "-.@".contains(c) { c } else { '_' };
    let safe: String = id.chars().take(LONGEST).map(kept).collect();
    let safe = safe.trim_matches(['.', '-', '_']);
    let head = safe.split('.').next().unwrap_or("").trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase();
    // Windows keeps these names for devices.
    let is_device = ["con", "prn", "aux", "nul", "com", "lpt"].contains(&head.as_str());
    if safe.is_empty() || is_device { format!("student_{safe}") } else { safe.into() }
}
