//! Names the one misconception behind many wrong rows, and charges it once.
//!
//! It is named only if the table, marked against the gates of a circuit with that fault, comes out right or nearly so.

use std::sync::Arc;

use super::faulty::{self, Faulty};
use super::{Mark, Marking, Question};
use crate::check::MistakeId;
use crate::diagnostic::Source;

/// In shifts times wires. No table past this is worked by hand, and each fault costs a marking of its own.
const LARGEST_RUN: usize = 200_000;

pub(super) struct Misconception {
    pub id: MistakeId,
    pub text: String,
}

/// The table marked anew, if a fault explains it.
pub(super) fn explain(question: &Question, source: &Arc<Source>, marking: &Marking) -> Option<Marking> {
    let wrong = marking.attempt.count(Mark::Wrong);
    let size = question.shifts() * question.simulation.netlist.wire_count();
    // One wrong digit is a slip, whatever else might give it.
    if wrong == 0 || marking.is_one_slip() || size > LARGEST_RUN {
        return None;
    }
    let marked = |faulty: Faulty| Some((faulty.question.mark_rows(source, None).ok()??, faulty));
    let slips = |fit: &Marking| fit.attempt.count(Mark::Wrong);
    let fits = faulty::all(question).into_iter().filter_map(marked).filter(|(fit, _)| fit.doubts.is_empty());
    let (fit, faulty) = fits.min_by_key(|(fit, _)| slips(fit))?;
    let typed = fit.attempt.rows.len() - fit.attempt.count(Mark::Missing);
    if slips(&fit) > 0 && (slips(&fit) + 2 > wrong || slips(&fit) * 5 > typed) {
        return None;
    }
    let mut explained = question.mark_rows(source, Some(fit.attempt.reading)).ok()??;
    let fitted = |shift: usize| {
        let rows = &fit.attempt.rows;
        rows.binary_search_by_key(&shift, |row| row.shift).is_ok_and(|i| rows[i].mark <= Mark::Follows)
    };
    let mut excused = explained.attempt.rows.iter_mut().filter(|row| row.mark == Mark::Wrong && fitted(row.shift));
    // The first row that shows it is charged.
    excused.next()?;
    excused.for_each(|row| row.turn(Mark::Wrong, Mark::Follows));
    let text = format!("The table is worked for a circuit in which {}.", faulty.fault);
    Some(Marking { misconception: Some(Misconception { id: faulty.id, text }), doubts: fit.doubts, ..explained })
}
