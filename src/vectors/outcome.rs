//! The score of a test, and the rows around its first wrong one.

use super::{Column, Level, Value};
use crate::algebra::Notation;

const ROWS_BEFORE: usize = 4;
const ROWS_AFTER: u64 = 2;

#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// Counted from 1, as they ran.
    pub number: u64,
    /// The line that it came from, or 0 if it has none.
    pub line: usize,
    pub values: Vec<Value>,
    /// What each column showed; nothing for an input.
    pub shown: Vec<Vec<Level>>,
}

impl Row {
    pub fn is_wrong_at(&self, column: usize) -> bool {
        !self.shown[column].is_empty() && !self.values[column].is_met_by(&self.shown[column])
    }

    pub fn is_wrong(&self) -> bool {
        (0..self.values.len()).any(|column| self.is_wrong_at(column))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Outcome {
    pub name: String,
    pub notation: Notation,
    pub columns: Vec<Column>,
    pub passed: u64,
    pub failed: u64,
    /// The number of the first wrong row.
    first_wrong: Option<u64>,
    /// That row among its neighbours.
    pub rows: Vec<Row>,
}

impl Outcome {
    pub fn total(&self) -> u64 {
        self.passed + self.failed
    }

    pub fn first_wrong(&self) -> Option<&Row> {
        self.rows.iter().find(|row| Some(row.number) == self.first_wrong)
    }

    pub(super) fn record(&mut self, row: Row) {
        if row.is_wrong() {
            self.failed += 1;
            self.first_wrong.get_or_insert(row.number);
        } else {
            self.passed += 1;
        }
        if self.first_wrong.is_none() && self.rows.len() == ROWS_BEFORE {
            self.rows.remove(0);
        }
        if self.first_wrong.is_none_or(|first| row.number <= first + ROWS_AFTER) {
            self.rows.push(row);
        }
    }
}
