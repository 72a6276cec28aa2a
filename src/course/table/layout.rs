//! Which columns of a typed table may hold what.

use super::cell::{self, is_blank, is_text, is_value, is_wide, names_row_zero, shift_number};
use super::grid::Grid;
use super::heading::{self, Meaning, Vocabulary};
use super::question::{Content, Question};
use crate::algebra::{Order, Symbol};
use crate::diagnostic::{Diagnostic, Result, count, quoted};
use crate::netlist::Signal;

/// More places than this for the register mean that the table needs a header.
const MOST_PLACES: usize = 24;

/// A signal as the student typed it, in one column or in one for each digit.
#[derive(Clone, Debug)]
pub(super) struct Column {
    pub signal: Signal,
    pub content: Content,
    /// Its columns of the grid.
    pub sources: Vec<usize>,
    /// Which digit is on the left.
    pub order: Order,
    /// Each row's digits, lowest first.
    pub values: Vec<Option<Vec<Symbol>>>,
    pub lost_zeros: bool,
}

/// One way to place the register.
pub(super) struct Layout {
    /// The main register first, then the columns that have a signal's name.
    pub columns: Vec<Column>,
    /// The columns of digits that no heading explains.
    pub others: Vec<usize>,
}

/// The places where the register may stand.
pub(super) struct Layouts {
    pub readable: Vec<Layout>,
    /// Why one of them cannot be read, which is the real trouble if no other fits.
    pub unreadable: Option<Diagnostic>,
    /// Whether a heading gives the place by name.
    pub is_named: bool,
}

/// A grid, and what its headings and shapes tell before any value is judged.
pub(super) struct Survey<'a> {
    pub grid: &'a Grid,
    pub question: &'a Question,
    pub meanings: Vec<Meaning>,
    /// Each row's number, as typed or else counted from 1.
    pub numbers: Vec<i64>,
    pub is_numbered: bool,
    /// The columns that are headed as an output, and hold no digits.
    pub empty_outputs: Vec<usize>,
}

impl<'a> Survey<'a> {
    pub fn new(grid: &'a Grid, question: &'a Question, vocabulary: &Vocabulary<'_>) -> Result<Self> {
        let mut meanings: Vec<Meaning> = grid.headings.iter().map(|heading| vocabulary.meaning(heading)).collect();
        let named = |&column: &usize| {
            matches!(meanings[column], Meaning::Shift)
                && grid
                    .cells(column)
                    .any(|cell| shift_number(cell).is_some_and(|number| number > 1) || grid.rows.len() < 3)
        };
        let counts = |&column: &usize| {
            meanings.len() > 1
                && counts_up(grid, column)
                && !matches!(&meanings[column], Meaning::Named { signal, .. } if signal.len() > 1 || signal.width > 1)
        };
        let shift = (0..meanings.len()).find(named).or_else(|| (0..meanings.len().min(3)).find(counts));
        let numbers = shift.map(|column| numbers(grid, column, question.shifts())).transpose()?;
        let mut empty_outputs = Vec::new();
        for (column, meaning) in meanings.iter_mut().enumerate() {
            let is_wordy = grid.cells(column).filter(|cell| is_text(cell)).count()
                > grid.cells(column).filter(|cell| is_value(cell)).count();
            let is_elided = grid.cells(column).any(|cell| is_value(cell) && cell.contains('…'));
            if Some(column) == shift
                || is_elided
                || is_wordy && !matches!(meaning, Meaning::Named { .. })
                || grid.cells(column).all(is_blank)
            {
                let is_output = match &*meaning {
                    Meaning::Named { signal, .. } => question.is_written(signal),
                    other => matches!(other, Meaning::SomeOutput),
                };
                empty_outputs.extend((is_output && !is_elided && Some(column) != shift).then_some(column));
                *meaning = Meaning::Remark;
            }
        }
        let is_numbered = numbers.is_some();
        let numbers = numbers.unwrap_or_else(|| (1..).take(grid.rows.len()).collect());
        Ok(Self { grid, question, meanings, numbers, is_numbered, empty_outputs })
    }

    /// Whether anything is filled in besides the shifts' numbers and row 0.
    pub fn is_filled_in(&self) -> bool {
        let rows = || self.grid.rows.iter().zip(&self.numbers).filter(|&(_, &number)| number > 0);
        (0..self.meanings.len()).any(|column| {
            !matches!(self.meanings[column], Meaning::Remark) && rows().any(|(row, _)| is_value(row.cell(column)))
        })
    }

    /// Reads some columns of the grid as a signal.
    pub fn column(&self, signal: &Signal, content: Content, sources: Vec<usize>, order: Order) -> Result<Column> {
        let notation = cell::notation_of(signal, &self.question.simulation.notation);
        let (mut values, mut lost_zeros) = (Vec::new(), false);
        for row in &self.grid.rows {
            if sources.iter().all(|&source| is_blank(row.cell(source))) {
                values.push(None);
                continue;
            }
            let mut written = Vec::new();
            for &source in &sources {
                let typed = match row.cell(source) {
                    cell if is_blank(cell) => {
                        Err(Diagnostic::error("one stage is left empty").help("fill in every stage of the row"))
                    }
                    cell => notation.parse_cell(cell, signal.len() / sources.len()),
                };
                let (digits, padded) = typed
                    .map_err(|error| error.context(format!("in {}", self.name(source))).at(self.grid.place(row)))?;
                written.extend(digits);
                lost_zeros |= padded;
            }
            values.push(Some(order.arrange(written)));
        }
        Ok(Column { signal: signal.clone(), content, sources, order, values, lost_zeros })
    }

    /// "column 3", or "the column `Output`".
    pub fn name(&self, column: usize) -> String {
        match self.grid.headings[column].as_str() {
            "" => format!("column {}", column + 1),
            heading => format!("the column {}", quoted(heading)),
        }
    }

    pub fn layouts(&self) -> Result<Layouts> {
        let main = self.main_register();
        let named = self.named_place(&main);
        let is_named = named.is_some();
        let places = named.map_or_else(|| self.places_by_shape(&main), |place| vec![place]);
        let missing = Diagnostic::error(format!(
            "no column holds the register {}, which has {}",
            quoted(&main.name),
            count(main.len(), "stage")
        ))
        .at(self.grid.source.whole())
        .help(format!(
            "give it a column headed `{}`, or one for each stage, and check that the code is the right one",
            main.name
        ));
        if places.len() > MOST_PLACES {
            return Err(missing);
        }
        let layouts = places
            .into_iter()
            .map(|(sources, order)| self.layout(self.column(&main, Content::Main, sources, order)?));
        let (mut readable, mut unreadable) = (Vec::new(), None);
        for layout in layouts {
            match layout {
                Ok(layout) => readable.push(layout),
                Err(error) => unreadable = unreadable.or(Some(error)),
            }
        }
        if readable.is_empty() {
            Err(unreadable.unwrap_or(missing))
        } else {
            Ok(Layouts { readable, unreadable, is_named })
        }
    }

    /// The first register or, where a circuit declares none, the flip-flops that the header names, or all of them.
    fn main_register(&self) -> Signal {
        let netlist = &self.question.simulation.netlist;
        if !netlist.circuit().registers.is_empty() || netlist.registers.iter().any(|register| register.len() > 1) {
            return netlist.registers[0].clone();
        }
        let named: Vec<_> = netlist.registers.iter().filter(|flop| self.column_of(&flop.wires).is_some()).collect();
        let flops = if named.is_empty() { netlist.registers.iter().collect() } else { named };
        heading::joined(netlist, &flops.iter().map(|flop| flop.nets[0]).collect::<Vec<_>>())
            .unwrap_or_else(|| flops[0].clone())
    }

    fn column_of(&self, wires: &[crate::netlist::Wire]) -> Option<usize> {
        self.meanings
            .iter()
            .position(|meaning| matches!(meaning, Meaning::Named { signal, .. } if signal.wires == wires))
    }

    fn named_place(&self, main: &Signal) -> Option<(Vec<usize>, Order)> {
        let order = self.question.simulation.notation.order;
        match self.column_of(&main.wires).map(|column| (column, &self.meanings[column])) {
            // A heading over the first of several columns stands for all of them.
            Some((column, _)) if self.windows(main).any(|window| window[0] == column) && !self.has_wide(column) => None,
            Some((column, Meaning::Named { order: listed, .. })) => Some((vec![column], listed.unwrap_or(order))),
            _ => {
                let mut sources: Vec<usize> =
                    main.digits().map(|stage| self.column_of(stage)).collect::<Option<_>>()?;
                let order = if sources.first() > sources.last() { Order::HighFirst } else { Order::LowFirst };
                sources = order.arrange(sources);
                // Stages that stand twice are the register before and after the shift.
                let twice =
                    main.len() > 1 && self.windows(main).filter(|window| self.numbering(window).is_some()).count() > 1;
                (!twice).then_some((sources, order))
            }
        }
    }

    pub fn has_wide(&self, column: usize) -> bool {
        self.grid.cells(column).any(|cell| is_wide(cell, &self.question.simulation.notation))
    }

    /// The runs of single digits that are as long as the register, and that no heading gives to anything else.
    fn windows(&self, main: &Signal) -> impl Iterator<Item = Vec<usize>> {
        let netlist = &self.question.simulation.netlist;
        let is_free = move |column: usize| {
            let wide = self.grid.cells(column).filter(|cell| is_wide(cell, &self.question.simulation.notation)).count();
            wide * 4 <= self.grid.rows.len()
                && match &self.meanings[column] {
                    Meaning::Unknown | Meaning::SomeRegister => true,
                    Meaning::Named { signal, .. } => {
                        !netlist.inputs.iter().chain(&netlist.outputs).any(|port| port.wires == signal.wires)
                    }
                    _ => false,
                }
        };
        let free: Vec<bool> = (0..self.meanings.len()).map(is_free).collect();
        let length = main.len();
        (0..(free.len() + 1).saturating_sub(length))
            .filter(move |&start| free[start..start + length].iter().all(|&free| free))
            .map(move |start| (start..start + length).collect())
    }

    fn places_by_shape(&self, main: &Signal) -> Vec<(Vec<usize>, Order)> {
        let notation = &self.question.simulation.notation;
        let windows: Vec<Vec<usize>> = self.windows(main).collect();
        let numbered: Vec<_> =
            windows.iter().filter_map(|window| Some((window.clone(), self.numbering(window)?))).collect();
        let holds_it = |&column: &usize| {
            let fitting = self.grid.cells(column).filter(|cell| notation.parse_cell(cell, main.len()).is_ok()).count();
            let is_free = match &self.meanings[column] {
                Meaning::SomeRegister => self.has_wide(column) || windows.is_empty(),
                Meaning::Unknown => self.has_wide(column),
                _ => false,
            };
            is_free && fitting * 2 > self.grid.cells(column).filter(|cell| !is_blank(cell)).count()
        };
        let whole: Vec<_> =
            (0..self.meanings.len()).filter(holds_it).map(|column| (vec![column], notation.order)).collect();
        match (numbered.is_empty(), whole.is_empty()) {
            (true, true) => windows.into_iter().map(|window| (window, notation.order)).collect(),
            _ => numbered.into_iter().chain(whole).collect(),
        }
    }

    /// The order of headings such as `R1 R2 R3`.
    fn numbering(&self, window: &[usize]) -> Option<Order> {
        let names: Vec<(String, usize)> =
            window.iter().map(|&column| heading::numbered(&self.grid.headings[column])).collect::<Option<_>>()?;
        let rises =
            |low: &(String, usize), high: &(String, usize)| low.0 == high.0 && Some(high.1) == low.1.checked_add(1);
        if names.windows(2).all(|pair| rises(&pair[0], &pair[1])) {
            return Some(Order::LowFirst);
        }
        names.windows(2).all(|pair| rises(&pair[1], &pair[0])).then_some(Order::HighFirst)
    }

    fn layout(&self, main: Column) -> Result<Layout> {
        let simulation = &self.question.simulation;
        let mut layout = Layout { columns: vec![main], others: Vec::new() };
        for (column, meaning) in self.meanings.iter().enumerate() {
            let is_new =
                |signal: &Signal| layout.columns.iter().all(|taken| !taken.signal.wires.contains(&signal.wires[0]));
            match (meaning, &self.question.word_inputs()[..]) {
                _ if layout.columns[0].sources.contains(&column) => {}
                (Meaning::Remark | Meaning::Shift, _) => {}
                (Meaning::Named { signal, order }, _) if is_new(signal) => {
                    layout.columns.push(self.column(
                        signal,
                        self.question.content_of(signal),
                        vec![column],
                        order.unwrap_or(simulation.notation.order),
                    )?);
                }
                // Digits that wait to enter are the question, not the answer.
                (Meaning::SomeInput, [input]) if input.len() == 1 && self.has_wide(column) => {}
                (Meaning::SomeInput, [input]) if is_new(input) => {
                    layout.columns.push(self.column(input, Content::Input, vec![column], simulation.notation.order)?);
                }
                _ => layout.others.push(column),
            }
        }
        Ok(layout)
    }
}

/// Whether a column is 0, 1, 2, … or 1, 2, 3, …, but for a few rows.
fn counts_up(grid: &Grid, column: usize) -> bool {
    let numbers: Vec<i64> = grid.cells(column).filter_map(shift_number).collect();
    let steps = numbers.windows(2).filter(|pair| pair[1] == pair[0] + 1).count();
    numbers.first().is_some_and(|&first| first <= 1) && numbers.contains(&2) && steps * 3 >= (numbers.len() - 1) * 2
}

/// Rising numbers are taken as typed. Any others, such as a count that starts again in each phase, are recounted.
fn numbers(grid: &Grid, column: usize, shifts: usize) -> Result<Vec<i64>> {
    let typed = |(i, cell): (usize, &str)| {
        if i == 0 && (is_blank(cell) || names_row_zero(cell)) {
            Some(shift_number(grid.rows.get(1)?.cell(column))? - 1)
        } else {
            shift_number(cell)
        }
    };
    let numbers: Vec<Option<i64>> = grid.cells(column).enumerate().map(typed).collect();
    let first = numbers[0].unwrap_or(1).max(0);
    let counted: Vec<i64> = (first..).take(numbers.len()).collect();
    let last = counted[counted.len() - 1];
    match numbers.iter().zip(numbers.iter().skip(1)).position(|(above, below)| above.is_none() || below <= above) {
        _ if last == shifts as i64 && first <= 1 => Ok(counted),
        None => Ok(numbers.into_iter().map(|number| number.unwrap_or(first)).collect()),
        Some(i) => Err(Diagnostic::error("the shifts' numbers do not go on rising here")
            .at(grid.place(&grid.rows[i + 1]))
            .help("keep one table in the file, with one numbered row for each shift")),
    }
}
