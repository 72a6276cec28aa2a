//! The designs that are one netlist under other names, where chance is a poor explanation. No mark depends on it.

use std::collections::BTreeMap;

use super::Entry;
use crate::course::assignment::{Assignment, Task};
use crate::course::mark::Status;
use crate::course::shape::Shape;
use crate::diagnostic::Notes;
use crate::grade::class::Student;
use crate::kinds::{KINDS, Takes};
use crate::simulation::Request;

/// The mistakes that no misunderstanding leads many students to make in the same place.
const SLIPS: [&str; 8] = [
    "wrong-gate",
    "wrong-wire",
    "extra-wire",
    "inverted-signal",
    "signal-late",
    "initial-value",
    "two-mistakes",
    "undiagnosed",
];

/// The shapes of the textbook's circuits for what a student was asked.
fn textbook(assignment: &Assignment, student: &Student) -> Vec<Shape> {
    let Task::Design(design) = &assignment.task else { return Vec::new() };
    let takes = if design.role.contains("encoder") { Takes::Message } else { Takes::Received };
    let kinds = KINDS.iter().map(|row| &row.definition).filter(|kind| kind.takes == takes || kind.name == design.role);
    let shape = |name: &str| {
        let request = Request { circuit: name.into(), naming: assignment.naming(Some(student)), ..Request::default() };
        Shape::of(&request.generate(&mut Notes::new()).ok()?.netlist)
    };
    kinds.filter_map(|kind| shape(kind.name)).collect()
}

/// Groups of entries, by their places.
pub(super) fn groups(entries: &[Entry], assignment: &Assignment) -> Vec<Vec<usize>> {
    let mut by_shape: BTreeMap<Shape, Vec<usize>> = BTreeMap::new();
    for (i, entry) in entries.iter().enumerate() {
        if let Some(shape) = entry.marked.shape {
            by_shape.entry(shape).or_default().push(i);
        }
    }
    let designs: usize = by_shape.values().map(Vec::len).sum();
    let wrong = entries.iter().filter(|entry| entry.marked.status == Status::Wrong).count();
    let mut textbooks = BTreeMap::new();
    let mut is_unlikely = |shape: &Shape, group: &[usize]| {
        // A team hands in once.
        let mut authors: Vec<_> = group.iter().map(|&i| &entries[i].marked.files).collect();
        authors.sort();
        authors.dedup();
        // What much of the class has was given to it, or is the obvious way.
        if !(2..=(designs / 5).clamp(4, 12)).contains(&authors.len()) {
            return false;
        }
        let Entry { student, marked, .. } = &entries[group[0]];
        let code = student.code.as_ref().map(ToString::to_string);
        let plain = textbooks.entry(code).or_insert_with(|| textbook(assignment, student));
        if !shape.is_as_plain_as(plain) {
            return true;
        }
        // The textbook's circuit with a slip in it. Any gate may take any wire, so there are about so many slips, and
        // two students share one by chance once the pairs are half as many. A misconception is shared far sooner.
        let slips = shape.gates * (shape.inputs + shape.flops + shape.gates);
        let is_slip = marked.mistakes.first().is_some_and(|id| SLIPS.contains(&&**id));
        marked.status == Status::Wrong && is_slip && wrong * (wrong - 1) < slips
    };
    let mut groups: Vec<Vec<usize>> =
        by_shape.into_iter().filter(|(shape, group)| is_unlikely(shape, group)).map(|(_, group)| group).collect();
    groups.sort();
    groups
}
