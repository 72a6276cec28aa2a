//! Who is in the class, and which files are whose.

mod folder;
mod label;
mod list;
mod roster;

pub(super) use crate::course::student::{Account, CLASS_SIZE, Student, System, check_ids, file_names};
pub(super) use folder::SUBMITTED_FILES;
pub(crate) use folder::{Gathering, Return, Submission};
pub(crate) use list::read as read_list;
pub(super) use list::{is_header, students_in};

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
