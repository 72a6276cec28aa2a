//! The Viterbi decoder's table as it is worked by hand: a row for each state at each step.

use std::sync::Arc;

use super::Question;
use super::cell::{is_blank, is_value, shift_number};
use super::grid::Grid;
use crate::algebra::Symbol;
use crate::code::Convolutional;
use crate::diagnostic::{Diagnostic, Result, Source, count, quoted};
use crate::files::{Row, Sheet, plain_digit};

use crate::report::Table;

const HEADINGS: [&str; 5] = ["Step", "Received", "State", "Metric", "Survivor"];

impl Question {
    /// For a Viterbi decoder, the table to fill in.
    pub(super) fn blank_trellis(&self) -> Option<Table> {
        let code = self.simulation.trellis()?;
        let mut table = Table::new(HEADINGS);
        for (received, step) in code.by_step(&code.levels(self.frame().word())).iter().zip(1..) {
            table.rule();
            for state in 0..code.reachable(step) {
                table.push([
                    step.to_string(),
                    code.written(received, self.simulation.notation.order),
                    code.state_label(state),
                ]);
            }
        }
        Some(table)
    }
}

/// Such a table as the grid of the decoder's registers, which are a metric and a survivor for each state.
pub(super) fn read(source: &Arc<Source>, question: &Question) -> Result<Option<Grid>> {
    let Some(code) = question.simulation.trellis() else { return Ok(None) };
    let sheet = Sheet::read(source, |cell| HEADINGS.iter().any(|heading| heading.eq_ignore_ascii_case(cell)))?;
    let find = |heading: &str| sheet.header.as_ref()?.cells.iter().position(|cell| cell.eq_ignore_ascii_case(heading));
    let [Some(step_at), received_at, Some(state_at), Some(metric_at), Some(survivor_at)] = HEADINGS.map(find) else {
        return Ok(None);
    };
    let registers = &question.simulation.netlist.registers[..2 * code.states()];
    let (mut rows, mut step) = (Vec::<Row>::new(), 0);
    let mut misread_steps = [0; 2];
    let word = question.frame().word();
    let reversed: Vec<Symbol> = word.iter().rev().copied().collect();
    for typed in &sheet.rows {
        if !is_blank(typed.cell(step_at)) {
            let Some(number) = shift_number(typed.cell(step_at)) else { continue };
            step = number as usize;
        }
        if step == 0 || is_blank(typed.cell(metric_at)) && is_blank(typed.cell(survivor_at)) {
            continue;
        }
        // Books write ∞ for a state that no path reaches.
        if ["∞", "inf", "infty", "infinity"].iter().any(|word| typed.cell(metric_at).eq_ignore_ascii_case(word)) {
            continue;
        }
        if rows.last().is_none_or(|row| row.cells[0] != step.to_string()) {
            let received = received_at.map(|at| plain_digit(typed.cell(at)).replace(' ', "")).filter(|it| is_value(it));
            for (word, misread) in [word, &reversed[..]].into_iter().zip(&mut misread_steps) {
                let due = word.chunks(code.taps.len()).nth(step - 1).map(|due| question.simulation.notation.word(due));
                // A spreadsheet drops the zeros in front.
                let differ = |(a, b): (&String, String)| a.trim_start_matches('0') != b.trim_start_matches('0');
                *misread += usize::from(received.as_ref().zip(due).is_some_and(differ));
            }
            let blanks = std::iter::repeat_n(String::new(), registers.len());
            rows.push(Row { line: typed.line, cells: [step.to_string()].into_iter().chain(blanks).collect() });
        }
        let place = |error: Diagnostic| error.at(source.line(typed.line));
        let state = state(code, typed.cell(state_at)).map_err(place)?;
        let cells = registers_of(
            question,
            state,
            step.min(code.steps()) * code.inputs(),
            typed.cell(metric_at),
            typed.cell(survivor_at),
        )
        .map_err(place)?;
        rows.last_mut().map(|row| row.cells.splice(1 + 2 * state..3 + 2 * state, cells));
    }
    for row in &rows {
        let step: usize = row.cells[0].parse().unwrap_or(0);
        // Each zero of the tail leaves only the states whose newest digits are zeros.
        let zeros = step.saturating_sub(code.k).min(code.tail_length());
        let mut due = (0..code.reachable(step)).step_by(1 << zeros);
        if let Some(state) = due.find(|state| row.cells[1 + 2 * state].is_empty()) {
            return Err(Diagnostic::error(format!(
                "step {} has no metric for state {}",
                row.cells[0],
                code.state_name(state)
            ))
            .at(source.line(row.line))
            .help("give every state that can be reached a row at every step"));
        }
    }
    let headings = ["shift".into()].into_iter().chain(registers.iter().map(|register| register.name.clone())).collect();
    Ok(Some(Grid {
        source: Arc::clone(source),
        headings,
        rows,
        short_lines: Vec::new(),
        has_stray_line: false,
        misread_steps,
    }))
}

fn state(code: &Convolutional, cell: &str) -> Result<usize> {
    let name = cell.split_whitespace().next().unwrap_or("");
    let padded = format!("{name:0>0$}", code.memory);
    let is_it = |&state: &usize| {
        code.state_name(state).eq_ignore_ascii_case(name) || !name.is_empty() && code.state_digits(state) == padded
    };
    (0..code.states()).find(is_it).ok_or_else(|| {
        Diagnostic::error(format!("{} is not a state of this code", quoted(cell)))
            .help(format!("name it by its {}", count(code.memory, "digit")))
    })
}

/// A metric, which is a number, and a survivor, which has so many digits by now, as their registers are written.
fn registers_of(question: &Question, state: usize, digits: usize, metric: &str, survivor: &str) -> Result<[String; 2]> {
    let (notation, registers) = (&question.simulation.notation, &question.simulation.netlist.registers[2 * state..]);
    let number = plain_digit(metric).parse::<u64>().ok().filter(|number| number >> registers[0].len().min(63) == 0);
    let number = number.ok_or_else(|| {
        Diagnostic::error(format!("{} cannot be a metric here", quoted(metric)))
            .help("write the path's distance as a whole number")
    })?;
    let bits: Vec<Symbol> = (0..registers[0].len()).map(|bit| (number >> bit & 1) as Symbol).collect();
    let mut path = notation.order.arrange(notation.parse_cell(survivor, digits)?.0);
    path.resize(registers[1].len(), 0);
    Ok([notation.stages(&bits), notation.stages(&path)])
}
