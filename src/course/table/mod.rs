//! Marks a shift table that a student typed.
//!
//! The file becomes a [`Grid`]; its headings and shapes give a few layouts; each is judged under each convention,
//! and the best fit is kept. Every expected value, follow-through included, comes from the circuit's gates.

mod blank;
mod cell;
mod compare;
mod effort;
mod faulty;
mod forms;
mod grid;
mod heading;
mod iterations;
mod judge;
mod layout;
mod misconception;
mod question;
mod solution;
mod trace;
mod trellis;
mod unnamed;
mod wording;

use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Result, Source, count, listed};
use effort::Forfeit;
use grid::Grid;
use heading::Vocabulary;
pub(crate) use judge::Mark;
use judge::{Attempt, Judge, MarkedRow, Reading};
use layout::{Layouts, Survey};
use misconception::Misconception;
use question::Content;
pub(crate) use question::Question;
pub(crate) use solution::Solution;
use trace::Trace;

/// What can be said of a table as a whole, by id, with a title for a class summary.
pub(crate) const FINDINGS: [(&str, &str); 6] = [
    ("no-follow-through", "For another problem, or with too little work to follow"),
    ("wrong-rows", "Wrong rows"),
    ("missing-rows", "Rows left out"),
    ("word-reversed", "The word entered from the wrong end"),
    ("other-order", "Written in the other digit order"),
    ("before-shift", "Registers written before each shift"),
];

pub(crate) struct Marking {
    attempt: Attempt,
    /// Remarks on how the file was read.
    notes: Vec<String>,
    /// Why a person should look before the marks are used.
    pub doubts: Vec<String>,
    /// Each typed row's number.
    numbers: Vec<i64>,
    /// How many digits of the word or the seed are typed wrongly.
    misread: usize,
    misconception: Option<Misconception>,
    pub forfeit: Option<Forfeit>,
}

impl Question {
    /// `None` if the file holds no table, or one with nothing filled in.
    pub fn mark(&self, source: &Arc<Source>) -> Result<Option<Marking>> {
        let Some(marking) = self.mark_rows(source, None)? else { return Ok(None) };
        let mut marking = misconception::explain(self, source, &marking).unwrap_or(marking);
        marking.weigh(self);
        Ok(Some(marking))
    }

    /// How many rows are neither right nor follow, whatever the cause. `None` if the file is no table for this circuit.
    pub fn wrong_rows(&self, source: &Arc<Source>) -> Option<usize> {
        Some(self.mark_rows(source, None).ok()??.attempt.count(Mark::Wrong))
    }

    /// Marks each row by itself, under the reading that is given or else the one that fits best.
    fn mark_rows(&self, source: &Arc<Source>, given: Option<Reading>) -> Result<Option<Marking>> {
        let netlist = &self.simulation.netlist;
        let vocabulary = Vocabulary::new(netlist);
        let grid = match trellis::read(source, self)? {
            Some(grid) => grid,
            None => Grid::read(source, &vocabulary, &self.simulation.notation)?,
        };
        if grid.rows.is_empty() {
            return Ok(None);
        }
        let survey = Survey::new(&grid, self, &vocabulary)?;
        if !survey.is_filled_in() {
            return Ok(None);
        }
        let Layouts { readable: layouts, unreadable, is_named } = survey.layouts()?;
        let candidates = unnamed::candidates(&survey, &layouts)?;
        let truth = Trace::new(netlist, &self.inputs, |_, _, _| {});
        let mut attempts =
            given.map_or_else(|| readings(&survey), |given| vec![given]).into_iter().flat_map(|reading| {
                let inputs = if reading.is_reversed { &self.reversed_inputs } else { &self.inputs };
                let (survey, truth, candidates) = (&survey, &truth, &candidates);
                layouts.iter().map(move |layout| {
                    let judge = Judge::new(survey, layout, reading, truth, inputs);
                    judge.attempt(layout, unnamed::identify(&judge, layout, candidates))
                })
            });
        let chosen = match given {
            Some(_) => attempts.min_by_key(Attempt::faults).map(|attempt| (attempt, false)),
            None => choose(&survey, &mut attempts),
        };
        let marking = chosen.map(|(attempt, rival)| Marking::new(&survey, attempt, rival, is_named));
        unreadable
            .filter(|_| given.is_none() && marking.as_ref().is_some_and(|marking| !marking.doubts.is_empty()))
            .map_or(Ok(marking), Err)
    }

    /// The refusal of a file for which [`Self::mark`] gives `None`.
    pub fn no_table(source: &Arc<Source>) -> Diagnostic {
        Diagnostic::error("the file holds no shift table with anything filled in")
            .at(source.whole())
            .help("type a row for each shift, with the register's digits in it")
    }
}

/// Every convention that the rows' numbers allow, the usual ones first.
fn readings(survey: &Survey<'_>) -> Vec<Reading> {
    let (question, first) = (survey.question, survey.numbers[0]);
    let has_row_zero = survey.numbers.len() == question.shifts() + 1;
    // A first row 0 with only the register in it is the usual row 0, not the state before a shift counted from 0.
    let fills_first_row = || survey.grid.rows[0].cells.iter().filter(|cell| cell::is_value(cell)).count() > 2;
    let timings: &[(i64, bool)] = match first {
        0 if fills_first_row() => &[(0, false), (1, false), (1, true)],
        0 => &[(0, false), (1, false)],
        1 if has_row_zero && !survey.is_numbered => &[(-1, false), (0, false), (0, true)],
        1 if survey.numbers.len() == question.shifts() => &[(0, false), (0, true), (-1, false)],
        1 => &[(0, false), (-1, false), (0, true)],
        _ => &[(0, false), (0, true)],
    };
    let turns = [(false, false), (true, false), (false, true), (true, true)];
    let turns =
        turns.into_iter().filter(|&(_, is_reversed)| !is_reversed || question.inputs != question.reversed_inputs);
    turns
        .flat_map(|(is_mirrored, is_reversed)| {
            timings.iter().map(move |&(offset, is_before)| Reading { offset, is_before, is_mirrored, is_reversed })
        })
        .collect()
}

/// The usual reading, unless another explains the table much better. Also tells of a rival that falls short of that.
fn choose(survey: &Survey<'_>, attempts: &mut dyn Iterator<Item = Attempt>) -> Option<(Attempt, bool)> {
    let (mut usual, mut other) = (None::<Attempt>, None::<Attempt>);
    for attempt in attempts {
        let Reading { offset, is_before, is_mirrored, is_reversed } = attempt.reading;
        let may_have_row_zero = !survey.is_numbered && survey.numbers.len() != survey.question.shifts();
        let is_usual = !(is_before || is_mirrored || is_reversed) && (offset == 0 || may_have_row_zero);
        if attempt.faults() == 0 && (is_usual || usual.is_some()) {
            return Some((attempt, false));
        }
        let best = if is_usual { &mut usual } else { &mut other };
        if best.as_ref().is_none_or(|best| attempt.faults() < best.faults()) {
            *best = Some(attempt);
        }
    }
    let usual = usual?;
    // The typed word can tell that it went in from the wrong end, where a slip has blurred what the rows say.
    let has_word = |other: &Attempt| effort::misread(survey, other) == 0 && effort::misread(survey, &usual) > 1;
    let margin = |other: &Attempt| if other.reading.is_reversed && has_word(other) { 0 } else { 2 };
    Some(match other.filter(|other| other.faults() + margin(other) <= usual.faults()) {
        Some(other) if other.count(Mark::Wrong) * 3 <= survey.numbers.len() => (other, false),
        rival => (usual, rival.is_some()),
    })
}

impl Marking {
    fn new(survey: &Survey<'_>, mut attempt: Attempt, has_rival: bool, is_named: bool) -> Self {
        let (grid, shifts) = (survey.grid, survey.question.shifts() as i64);
        let (wrong, mut doubts, mut notes) = (attempt.count(Mark::Wrong), attempt.doubts.clone(), Vec::new());
        if has_rival {
            doubts.push("the table fits another digit order or row convention better, but none of them well".into());
        } else if !is_named && wrong * 2 > grid.rows.len() {
            doubts.push("no heading names the register, and most rows are wrong in the columns taken for it".into());
        }
        if attempt.count(Mark::Missing) == attempt.rows.len() {
            doubts.push("no row of the file could be matched with a shift".into());
        }
        // Zero follows from zero, so a column of zeros would earn nearly every row.
        let main = attempt.columns.iter().position(|column| column.content == Content::Main);
        let rows = attempt.rows.iter().filter(|row| row.shift > 0);
        let typed: Vec<&String> = rows.filter_map(|row| row.cells.get(main?)?.typed.as_ref()).collect();
        if wrong > 0 && typed.len() > 2 && typed.iter().all(|digits| *digits == typed[0]) {
            doubts.push("the register is the same in every row".into());
        }
        for &column in &survey.empty_outputs {
            notes.push(format!("There are no digits in {}, so it is not marked.", survey.name(column)));
        }
        let guessed = attempt.rows.iter().filter(|row| row.mark == Mark::Wrong).filter_map(|row| row.line);
        if let Some(line) = guessed.into_iter().find(|line| grid.short_lines.contains(line)) {
            doubts.push(format!("line {line} has too few cells to tell which is which"));
        }
        if grid.has_stray_line && !attempt.stops_early && attempt.last_shift < shifts {
            doubts.push("rows are missing, and a line below the table could not be read as a row".into());
        }
        if !survey.is_numbered && wrong > 0 && attempt.last_shift != shifts && !attempt.stops_early {
            doubts.push(
                "the rows have no numbers and do not match the number of shifts, so they may be out of step".into(),
            );
        }
        if let Some(column) = attempt.columns.iter().find(|column| column.lost_zeros) {
            notes.push(format!(
                "Short values in {} are read with zeros in front, which spreadsheets drop.",
                survey.name(column.sources[0])
            ));
            // Spreadsheets keep 15 digits of a number, and make the rest zeros.
            if wrong > 0 && column.signal.len() > 15 {
                doubts.push("a spreadsheet has treated the register as a number, and may have rounded it".into());
            }
        }
        if attempt.last_shift > shifts + i64::from(attempt.reading.is_before) {
            notes.push(format!("The problem has {}, and the rows after that are not marked.", count(shifts, "shift")));
        }
        if !attempt.unmarked.is_empty() {
            notes.push(format!("Not marked: {}.", listed(&attempt.unmarked)));
        }
        let misread = effort::misread(survey, &attempt);
        // The wrong end is one mistake, charged to the first row that shows it.
        if let Some(row) =
            attempt.rows.iter_mut().find(|row| row.mark != Mark::Right).filter(|row| row.mark == Mark::Follows)
        {
            row.turn(Mark::Follows, Mark::Wrong);
        }
        Self { attempt, notes, doubts, numbers: survey.numbers.clone(), misread, misconception: None, forfeit: None }
    }

    /// How many rows have a mark. A row before the first shift or after the last counts only if it is wrong.
    pub fn count(&self, question: &Question, mark: Mark) -> usize {
        let counts = |row: &&MarkedRow| (1..=question.shifts()).contains(&row.shift) || row.mark == Mark::Wrong;
        self.attempt.rows.iter().filter(counts).filter(|row| row.mark == mark).count()
    }

    /// Whether some row that is due is wrong or missing.
    pub fn is_wrong(&self) -> bool {
        self.first_fault().is_some()
    }

    fn first_fault(&self) -> Option<&MarkedRow> {
        self.attempt
            .rows
            .iter()
            .find(|row| row.mark == Mark::Wrong || row.mark == Mark::Missing && !self.attempt.stops_early)
    }

    /// Whether the table ends with a phase, once the word is in, and before the frame does.
    pub fn stops_early(&self) -> bool {
        self.attempt.stops_early
    }

    /// The last shift that the table has a row for.
    pub fn last_shift(&self) -> u64 {
        self.attempt.last_shift.max(0) as u64
    }

    /// The id of the misconception, and those of [`FINDINGS`] that hold, the gravest first.
    pub fn findings(&self) -> Vec<&'static str> {
        let (attempt, reading) = (&self.attempt, self.attempt.reading);
        let named = self.misconception.as_ref().map(|misconception| misconception.id.name());
        let charged = usize::from(reading.is_reversed) + usize::from(named.is_some());
        let found = [
            (self.forfeit.is_some(), "no-follow-through"),
            (reading.is_reversed, "word-reversed"),
            (attempt.count(Mark::Wrong) > charged, "wrong-rows"),
            (attempt.count(Mark::Missing) > 0 && !attempt.stops_early, "missing-rows"),
            (reading.is_mirrored, "other-order"),
            (reading.is_before, "before-shift"),
        ];
        named.into_iter().chain(found.into_iter().filter_map(|(holds, id)| holds.then_some(id))).collect()
    }

    /// Whether the table has a column for each digit of a signal. A register's must be filled in throughout.
    pub fn covers(&self, signal: &crate::netlist::Signal) -> bool {
        let has_gap = |i: usize| {
            let rows = self.attempt.rows.iter().filter(|row| row.shift > 0 && row.mark != Mark::Missing);
            rows.filter_map(|row| row.cells.get(i)).any(|cell| cell.typed.is_none() && cell.expected.is_some())
        };
        let counts = |(i, column): &(usize, &layout::Column)| match column.content {
            Content::Net => column.signal.name == signal.name,
            Content::Register => !has_gap(*i),
            _ => true,
        };
        let marked = || self.attempt.columns.iter().enumerate().filter(counts).map(|(_, column)| column);
        signal.wires.iter().all(|wire| marked().any(|column| column.signal.wires.contains(wire)))
    }
}
