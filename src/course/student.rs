//! A student, as an assignment or a class list knows them.

use foldhash::{HashMap, HashSet};
use serde::Deserialize;

use super::code::Code;
use crate::diagnostic::{Diagnostic, Limit, Place, Result, quoted};

pub(crate) const CLASS_SIZE: Limit = Limit { name: "class size", most: 20_000, fix: "mark the class in parts" };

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

/// A learning-management system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum System {
    Canvas,
    Moodle,
    Blackboard,
    Brightspace,
}

impl Student {
    pub fn ids(&self) -> impl Iterator<Item = &String> {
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
pub(crate) fn check_ids(students: &[Student], place: impl Fn(usize) -> Place) -> Result<()> {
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
pub(crate) fn file_names<'a>(ids: impl IntoIterator<Item = &'a str>) -> Vec<String> {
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
