//! Whether a table is an attempt at its own problem, which alone earns follow-through credit.

use super::judge::{Attempt, MarkedCell, MarkedRow};
use super::layout::Survey;
use super::question::Content;
use super::{Mark, Marking, Question};

/// Why a table's rows earn nothing by following.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Forfeit {
    pub reason: &'static str,
    /// Whether the table shows it outright. Otherwise unlucky slips could look the same.
    pub is_plain: bool,
}

/// A digit of a row, by its column and its place in the cell.
type Digit = (usize, usize);

fn digits(cell: &str) -> Vec<&str> {
    if cell.contains(',') { cell.split(',').collect() } else { cell.split_inclusive(|_| true).collect() }
}

/// The digits that are not what the student's own previous row leads to.
fn errors(row: &MarkedRow) -> Vec<Digit> {
    let mut errors = Vec::new();
    for (column, cell) in row.cells.iter().enumerate().filter(|(_, cell)| cell.mark == Some(Mark::Wrong)) {
        let due = cell.follow_through.as_ref().or(cell.expected.as_ref());
        let Some((typed, due)) = cell.typed.as_ref().zip(due) else { continue };
        let pairs = digits(typed).into_iter().zip(digits(due)).enumerate();
        errors.extend(pairs.filter(|(_, (typed, due))| typed != due).map(|(place, _)| (column, place)));
    }
    errors
}

/// How many digits of the word, as the reading feeds it, or of the seed are typed wrongly.
pub(super) fn misread(survey: &Survey<'_>, attempt: &Attempt) -> usize {
    let in_row = |row: &MarkedRow| {
        let reads = survey.question.phase(row.shift).map_or(&[][..], |phase| &phase.reads);
        let cells = row.cells.iter().zip(&attempt.columns).filter(|(cell, _)| cell.mark == Some(Mark::Wrong));
        let word =
            cells.filter(|(_, column)| column.content == Content::Input && reads.contains(&column.signal.nets[0]));
        word.count() + if row.shift == 0 && is_seeded(survey.question) { errors(row).len() } else { 0 }
    };
    // The blank table gives a trellis its received digits, which one who works from the wrong end may leave as they are.
    let [as_given, as_reversed] = survey.grid.misread_steps;
    let steps = if attempt.reading.is_reversed { as_given.min(as_reversed) } else { as_given };
    attempt.rows.iter().map(in_row).sum::<usize>() + steps
}

impl Marking {
    /// Whether a single digit is all that is wrong.
    pub(super) fn is_one_slip(&self) -> bool {
        self.attempt.count(Mark::Wrong) == 1 && self.attempt.rows.iter().flat_map(errors).count() <= 1
    }

    /// Takes the follow-through credit from a table that has not earned it.
    pub(super) fn weigh(&mut self, question: &Question) {
        self.forfeit = self.find_forfeit(question);
        if self.forfeit.is_some() {
            self.attempt.rows.iter_mut().for_each(|row| row.turn(Mark::Follows, Mark::Wrong));
        }
    }

    fn find_forfeit(&self, question: &Question) -> Option<Forfeit> {
        let plain = |reason| Some(Forfeit { reason, is_plain: true });
        let likely = |reason| Some(Forfeit { reason, is_plain: false });
        let mut errors: Vec<Vec<Digit>> = self.attempt.rows.iter().map(errors).filter(|row| !row.is_empty()).collect();
        if errors.is_empty() {
            return None;
        }
        let worked = self.busy_rows(|cell| &cell.typed);
        let due = self.busy_rows(|cell| &cell.expected);
        let is_one_slip = self.is_one_slip() && self.misread == 0;
        if !is_one_slip && (worked * 5 < due * 2 || self.gives_up()) {
            return plain("it shows almost no work");
        }
        if worked <= 2 && if self.misread > 0 { due >= worked + 2 } else { due > 4 * worked.max(1) } {
            return likely("it shows almost no work");
        }
        if self.attempt.count(Mark::Follows) == 0 {
            return None;
        }
        // One misread digit is a slip. On top of another departure from the problem, it is a chance likeness.
        let departs = self.attempt.reading.is_reversed || self.misconception.is_some();
        if self.misread > usize::from(!departs) {
            return plain(if is_seeded(question) { "it starts from another seed" } else { "it is for another word" });
        }
        let first = self.attempt.rows.first().filter(|_| is_seeded(question) && self.misconception.is_none());
        if first.is_some_and(|first| first.shift == 1 && self.register_errors(first) > 1) {
            return likely("it starts from another seed");
        }
        let typed = self.attempt.rows.len() - self.attempt.count(Mark::Missing);
        if errors.len() > 2 && errors.len() * 2 > typed {
            return plain("most of its rows do not follow from the row above");
        }
        // Another digit of the word, or another tap, changes the same stages each time that it matters.
        errors.sort();
        let alike = errors.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0);
        if alike > 2 && alike * 3 > errors.len() {
            return likely("it goes wrong in the same way again and again, as one for another word or code does");
        }
        None
    }

    fn register_errors(&self, row: &MarkedRow) -> usize {
        errors(row).iter().filter(|&&(column, _)| self.attempt.columns[column].content == Content::Main).count()
    }

    /// Whether the register drops to zero, by more than a digit, and stays there for half of the table.
    fn gives_up(&self) -> bool {
        let Some(main) = self.attempt.columns.iter().position(|column| column.content == Content::Main) else {
            return false;
        };
        let typed: Vec<_> =
            self.attempt.rows.iter().filter_map(|row| Some((row, row.cells.get(main)?.typed.as_ref()?))).collect();
        let zeros = typed.iter().rev().take_while(|(_, digits)| is_zero(digits)).count();
        zeros > 2 && zeros * 2 >= typed.len() && self.register_errors(typed[typed.len() - zeros].0) > 1
    }

    /// In how many of the typed rows the registers change, to something other than zero.
    fn busy_rows(&self, value: fn(&MarkedCell) -> &Option<String>) -> usize {
        let held = |row: &MarkedRow| -> String {
            let cells = row.cells.iter().zip(&self.attempt.columns).filter(|(cell, _)| cell.typed.is_some());
            let registers = cells.filter(|(_, column)| matches!(column.content, Content::Main | Content::Register));
            registers.filter_map(|(cell, _)| value(cell).as_deref()).collect()
        };
        let mut states: Vec<String> = self.attempt.rows.iter().filter(|row| row.shift > 0).map(held).collect();
        states.dedup();
        states.iter().filter(|state| !is_zero(state)).count()
    }
}

fn is_zero(digits: &str) -> bool {
    digits.chars().all(|c| "0,".contains(c))
}

fn is_seeded(question: &Question) -> bool {
    question.simulation.plan.as_ref().is_some_and(|plan| plan.seed().is_some())
}
