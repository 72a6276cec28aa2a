//! Finds the classmates whose problem a wrong table solves.

use std::sync::Arc;

use crate::course::assignment::{Assignment, Problem};
use crate::course::table::{Mark, Marking, Question, Solution};
use crate::diagnostic::{Notes, Source};

/// Only so many are marked in full. More can fit only where many students have the same problem.
const MOST_TRIED: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Classmates<'a> {
    pub assignment: &'a Assignment,
    /// One for each of the assignment's students, or none if all have the same problem.
    pub solutions: &'a [Solution],
}

pub(crate) fn solutions(assignment: &Assignment) -> Vec<Solution> {
    let solution = |student| match assignment.problem(Some(student), &mut Notes::new()) {
        Ok(Problem::Table { question, .. }) => Some(question.solution()),
        _ => None,
    };
    assignment.students.iter().filter(|_| assignment.is_individual()).map_while(solution).collect()
}

impl Classmates<'_> {
    /// Their ids. A table with a slip or two of its own counts only if it has left its own problem.
    pub fn solved_by(&self, source: &Arc<Source>, marking: &Marking, question: &Question) -> Vec<String> {
        if self.solutions.is_empty() || marking.count(question, Mark::Wrong) == 0 {
            return Vec::new();
        }
        let own = question.solution();
        let own_slips = question.wrong_rows(source).unwrap_or(0);
        let outline = marking.outline(question);
        let is_astray = marking.forfeit.is_some() || outline.has_word() && !outline.has_word_of(&own);
        let class = || self.assignment.students.iter().zip(self.solutions);
        let by_registers = class().filter(|(_, solution)| outline.has_registers_of(solution));
        let by_word = class()
            .filter(|_| is_astray)
            .filter(|(_, solution)| outline.has_word_of(solution) && !outline.has_registers_of(solution));
        let mut found = Vec::new();
        for (student, solution) in by_registers.chain(by_word).take(MOST_TRIED) {
            let Ok(Problem::Table { question, .. }) = self.assignment.problem(Some(student), &mut Notes::new()) else {
                continue;
            };
            let Some(slips) = question.wrong_rows(source) else { continue };
            // One who copies the registers may well put their own word beside them.
            let is_disguised = own_slips > 1 && *solution != own && outline.has_registers_of(solution);
            if slips == 0 || is_disguised || is_astray && slips <= 2 && slips < own_slips {
                found.push((slips, student.id.clone()));
            }
        }
        let fewest = found.iter().map(|(slips, _)| *slips).min();
        found.into_iter().filter(|(slips, _)| Some(*slips) == fewest).map(|(_, id)| id).collect()
    }
}
