//! Whether a table is an attempt at its own problem, which alone earns follow-through credit.

use super::judge::{MarkedCell, MarkedRow};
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
        match self.is_one_slip() {
            true if worked <= 2 && due > 4 * worked.max(1) => return likely("it shows almost no work"),
            false if worked * 5 < due * 2 => return plain("it shows almost no work"),
            _ if self.attempt.count(Mark::Follows) == 0 => return None,
            _ => {}
        }
        if self.misread_digits(question) > 1 + usize::from(self.attempt.reading.is_reversed) {
            return plain("it is for another word");
        }
        if let Some(first) = self.attempt.rows.first().filter(|_| is_seeded(question) && self.misconception.is_none())
            && self.errors_in(first, |content, _| content == Content::Main) > 1
        {
            return Some(Forfeit { reason: "it starts from another seed", is_plain: first.shift == 0 });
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

    fn errors_in(&self, row: &MarkedRow, is_wanted: impl Fn(Content, &crate::netlist::Signal) -> bool) -> usize {
        let columns = errors(row).into_iter().map(|(column, _)| &self.attempt.columns[column]);
        columns.filter(|column| is_wanted(column.content, &column.signal)).count()
    }

    /// How many digits of the word are typed wrongly.
    fn misread_digits(&self, question: &Question) -> usize {
        let in_row = |row: &MarkedRow| {
            let reads = question.phase(row.shift).map_or(&[][..], |phase| &phase.reads);
            self.errors_in(row, |content, signal| content == Content::Input && reads.contains(&signal.nets[0]))
        };
        self.attempt.rows.iter().map(in_row).sum()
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
        states.iter().filter(|state| state.contains(|c| !"0,".contains(c))).count()
    }
}

fn is_seeded(question: &Question) -> bool {
    question.simulation.plan.as_ref().is_some_and(|plan| plan.seed().is_some())
}
