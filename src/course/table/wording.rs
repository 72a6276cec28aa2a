//! A marked table as people and programs read it.

use serde_json::{Map, Value, json};

use super::judge::{Mark, MarkedCell, MarkedRow};
use super::layout::Column;
use super::question::Content;
use super::{Marking, Question};
use crate::diagnostic::{count, listed};
use crate::report::{Document, Table, shifts};

impl Mark {
    fn word(self) -> &'static str {
        match self {
            Self::Right => "right",
            Self::Follows => "follows",
            Self::Missing => "missing",
            Self::Wrong => "wrong",
        }
    }
}

/// A register's column during the shift is the register before it.
fn name(column: &Column, question: &Question) -> String {
    let is_held = column.content == Content::Net && question.content_of(&column.signal) == Content::Register;
    if is_held { format!("{} before", column.signal.name) } else { column.signal.name.clone() }
}

impl Marking {
    /// `right`, `wrong`, or `undecided` if all that was marked is right and something is in doubt.
    pub fn verdict(&self) -> &'static str {
        match (self.is_wrong(), self.doubts.is_empty()) {
            (true, _) => "wrong",
            (false, true) => "right",
            (false, false) => "undecided",
        }
    }

    fn shown_rows(&self) -> impl Iterator<Item = &MarkedRow> {
        self.attempt.rows.iter().filter(|row| row.mark != Mark::Missing || !self.attempt.stops_early)
    }

    fn cells<'a>(
        &'a self,
        row: &'a MarkedRow,
        question: &'a Question,
    ) -> impl Iterator<Item = (String, &'a MarkedCell)> {
        self.attempt.columns.iter().map(|column| name(column, question)).zip(&row.cells)
    }

    /// The verdict in one sentence. Without `answers`, it gives no right value away.
    pub fn headline(&self, question: &Question, answers: bool) -> String {
        if let Some(forfeit) = self.forfeit.filter(|forfeit| forfeit.is_plain) {
            return format!("Wrong: {}.", forfeit.reason);
        }
        if let Some(misconception) = self.misconception.as_ref().filter(|_| answers) {
            return misconception.text.clone();
        }
        let Some(row) = self.first_fault() else {
            let rows = count(self.count(question, Mark::Right), "row");
            return if self.doubts.is_empty() {
                format!("Right: all {rows}.")
            } else {
                format!("Undecided: {rows} right, as far as they could be read.")
            };
        };
        if row.mark == Mark::Missing {
            return format!("Wrong: the row for shift {} is missing.", row.shift);
        }
        let faults =
            self.cells(row, question).filter(|(_, cell)| cell.mark >= Some(Mark::Missing)).map(|(name, cell)| {
                match (&cell.typed, cell.expected.as_ref().filter(|_| answers)) {
                    // Under a reversed word, an input can be wrong and yet equal the right one.
                    (Some(typed), Some(expected)) if typed == expected => format!("{name} does not fit the other rows"),
                    (Some(typed), Some(expected)) => format!("{name} is {typed} and should be {expected}"),
                    (Some(typed), None) => format!("{name} is not {typed}"),
                    (None, _) => format!("{name} is left empty"),
                }
            });
        let line = row.line.map_or(String::new(), |line| format!(" (line {line})"));
        format!(
            "Wrong: the first wrong row is shift {}{line}, where {}.",
            row.shift,
            faults.collect::<Vec<_>>().join("; ")
        )
    }

    /// What follows the headline: the count of rows, the conventions found, and how the file was read.
    pub fn remarks(&self, question: &Question) -> Vec<String> {
        let (reading, order) = (self.attempt.reading, question.simulation.notation.order);
        let of = |mark| self.count(question, mark);
        let missing = if self.attempt.stops_early { 0 } else { of(Mark::Missing) };
        let tally = [
            (of(Mark::Right), "right"),
            (of(Mark::Follows), "following from the row above"),
            (of(Mark::Wrong), "wrong"),
            (missing, "missing"),
        ];
        let tally = listed(tally.iter().filter(|(rows, _)| *rows > 0).map(|(rows, how)| format!("{rows} {how}")));
        let main = self.attempt.columns.iter().find(|column| column.content == Content::Main);
        let written = main.map_or(order, |main| main.order).other();
        let remarks = [
            (self.is_wrong(), format!("Rows: {tally}.")),
            (
                self.misconception.is_some() && self.forfeit.is_none(),
                "One mistake runs through the table, and is charged to the first row that shows it.".into(),
            ),
            (
                self.forfeit.is_some(),
                format!("No row earns credit by following, since {}.", self.forfeit.map_or("", |it| it.reason)),
            ),
            (
                reading.is_reversed,
                format!(
                    "The word has entered from the wrong end, as in the order {}; here its {} digit enters first.",
                    order.other(),
                    order.leading_end()
                ),
            ),
            (
                reading.is_mirrored,
                format!("The register is written in the other digit order, {written}, and is marked that way."),
            ),
            (
                reading.is_before,
                "Each row holds the register before its shift, not after it, and is marked that way.".into(),
            ),
            (
                self.attempt.stops_early,
                format!(
                    "The table stops after shift {} of {}, with the word all in.",
                    self.last_shift(),
                    question.shifts()
                ),
            ),
        ];
        remarks
            .into_iter()
            .filter_map(|(holds, remark)| holds.then_some(remark))
            .chain(self.notes.iter().cloned())
            .collect()
    }

    pub fn document(&self, question: &Question, answers: bool) -> Document {
        let names = self.attempt.columns.iter().map(|column| name(column, question));
        let explains = answers && self.is_wrong();
        let mut table = Table::new(
            ["Shift".into()].into_iter().chain(names).chain(["Mark".into()]).chain(explains.then(|| "Expected".into())),
        );
        for row in self.shown_rows() {
            let typed = (0..self.attempt.columns.len())
                .map(|i| row.cells.get(i).and_then(|cell| cell.typed.clone()).unwrap_or_default());
            let expected = explains.then(|| self.expected(row, question));
            table
                .push([row.shift.to_string()].into_iter().chain(typed).chain([row.mark.word().into()]).chain(expected));
        }
        let mut document = shifts::opening(&question.simulation);
        document.table(table).paragraph(self.headline(question, answers));
        for remark in self.remarks(question) {
            document.line(remark);
        }
        document
    }

    /// "b 100", or after an earlier slip "b 100 (011 from the row above)".
    fn expected(&self, row: &MarkedRow, question: &Question) -> String {
        let faults =
            self.cells(row, question).filter(|(_, cell)| cell.mark > Some(Mark::Right)).filter_map(|(name, cell)| {
                let expected = cell.expected.as_ref()?;
                Some(
                    match cell
                        .follow_through
                        .as_ref()
                        .filter(|&own| own != expected && Some(own) != cell.typed.as_ref())
                    {
                        Some(own) => format!("{name} {expected} ({own} from the row above)"),
                        None => format!("{name} {expected}"),
                    },
                )
            });
        faults.collect::<Vec<_>>().join("; ")
    }

    pub fn json(&self, question: &Question) -> Value {
        let row = |row: &MarkedRow| {
            let values = |pick: fn(&MarkedCell) -> &Option<String>| -> Map<String, Value> {
                self.cells(row, question).filter_map(|(name, cell)| Some((name, pick(cell).clone()?.into()))).collect()
            };
            json!({"shift": row.shift, "line": row.line, "mark": row.mark, "typed": values(|cell| &cell.typed), "expected": values(|cell| &cell.expected)})
        };
        json!({
            "verdict": self.verdict(),
            "first_wrong": self.first_fault().map(|row| row.shift),
            "findings": self.findings(),
            "text": self.headline(question, true),
            "notes": self.remarks(question),
            "doubts": self.doubts,
            "rows": self.shown_rows().map(row).collect::<Vec<_>>(),
        })
    }
}
