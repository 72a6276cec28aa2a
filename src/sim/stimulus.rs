//! Reads raw inputs from a table: a header of names, and a row for each shift.

use std::sync::Arc;

use foldhash::HashMap;

use super::Frame;
use crate::algebra::{BusColumn, Notation, Symbol};
use crate::diagnostic::{Diagnostic, Limit, Notes, Result, Source, count, listed, nearest, quoted};
use crate::files::{Row, Sheet};
use crate::netlist::{Netlist, Signal};

const SIZE: Limit = Limit {
    name: "stimulus size",
    most: 100_000_000,
    fix: "the limit counts rows times input wires; give fewer rows, or use `run --random`",
};

/// Columns that tables carry beside the inputs.
pub(crate) const BOOKKEEPING: [&str; 11] =
    ["", "#", "shift", "step", "cycle", "time", "clk", "clock", "frame", "phase", "comment"];

/// An input with no column is held at 0.
pub(crate) fn read_stimulus(
    source: &Arc<Source>,
    netlist: &Netlist,
    notation: &Notation,
    notes: &mut Notes,
) -> Result<Frame> {
    let ports = Ports::new(netlist);
    let names = || listed(netlist.inputs.iter().map(|input| &input.name));
    let sheet = Sheet::read(source, |cell| ports.find(cell).is_some())?;
    let Some(header) = &sheet.header else {
        let error = Diagnostic::error("no row of the stimulus names an input of the circuit").at(source.line(1));
        return Err(error.help(format!("begin it with a header; the inputs are {}", names())));
    };
    let columns = columns(header, &ports, netlist, notes).map_err(|error| error.at(source.line(header.line)))?;
    SIZE.check(sheet.rows.len() as u128 * netlist.input_count() as u128).map_err(|error| error.at(source.whole()))?;
    // A table that `run` printed begins with row 0, which has no inputs.
    let is_row_zero =
        |row: &&Row| row.cells.contains(&"0".into()) && columns.iter().all(|(column, _)| row.cell(*column).is_empty());
    // It ends with a sentence, which has no number.
    let is_numbered = header.cell(0).eq_ignore_ascii_case("shift") && ports.find(header.cell(0)).is_none();
    let is_sentence = |row: &Row| {
        is_numbered
            && row.cell(0).starts_with(char::is_alphabetic)
            && columns.iter().all(|(column, signal)| {
                BusColumn::new(notation, signal.len(), signal.width, [].into_iter()).value(row.cell(*column)).is_err()
            })
    };
    let body = &sheet.rows[..sheet.rows.len() - usize::from(sheet.rows.last().is_some_and(is_sentence))];
    let body: Vec<&Row> = body.iter().skip_while(is_row_zero).filter(|row| row.cells != header.cells).collect();
    body.iter().try_for_each(|row| check_row_length(source, header, row))?;
    let mut rows = vec![vec![false; netlist.input_count()]; body.len()];
    for &(column, signal) in &columns {
        let reading = BusColumn::new(notation, signal.len(), signal.width, body.iter().map(|row| row.cell(column)));
        for (row, inputs) in body.iter().zip(&mut rows) {
            let digits = value(row.cell(column), &reading)
                .map_err(|error| error.context(format!("under {}", quoted(&signal.name))).at(source.line(row.line)))?;
            for (digit, wires) in digits.iter().zip(signal.digits()) {
                wires.iter().enumerate().for_each(|(bit, wire)| inputs[wire.index()] = digit >> bit & 1 == 1);
            }
        }
        let doubt = |row: &&Row| Some(reading.doubt(row.cell(column), &signal.name)?.at(source.line(row.line)));
        notes.extend(body.iter().find_map(doubt));
    }
    if rows.is_empty() {
        return Err(Diagnostic::error("the stimulus has a header and no rows")
            .at(source.line(header.line))
            .help("add a row for each shift"));
    }
    Ok(Frame::Raw(rows))
}

/// The inputs, their buses and the members of those, by name.
struct Ports {
    signals: Vec<Signal>,
    by_lower_case: HashMap<String, Vec<usize>>,
}

impl Ports {
    fn new(netlist: &Netlist) -> Self {
        let members =
            netlist.inputs.iter().flat_map(|bus| bus.nets.iter().filter(|&&net| netlist.name(net) != bus.name));
        let signals: Vec<Signal> =
            netlist.inputs.iter().cloned().chain(members.map(|&net| netlist.signal(net))).collect();
        let mut by_lower_case = HashMap::<_, Vec<_>>::default();
        for (i, signal) in signals.iter().enumerate() {
            by_lower_case.entry(signal.name.trim().to_lowercase()).or_default().push(i);
        }
        Self { signals, by_lower_case }
    }

    /// Letter case matters only where it tells two inputs apart.
    fn find(&self, heading: &str) -> Option<&Signal> {
        let alike = self.by_lower_case.get(&heading.to_lowercase())?;
        alike.iter().map(|&i| &self.signals[i]).find(|signal| alike.len() == 1 || signal.name == heading)
    }
}

fn columns<'a>(
    header: &Row,
    ports: &'a Ports,
    netlist: &Netlist,
    notes: &mut Notes,
) -> Result<Vec<(usize, &'a Signal)>> {
    let mut columns = Vec::new();
    let mut driven = vec![false; netlist.input_count()];
    let mut strangers = Vec::new();
    let mut results = Vec::new();
    for (column, heading) in header.cells.iter().enumerate() {
        let is_result =
            || netlist.outputs.iter().chain(&netlist.registers).any(|signal| signal.name.eq_ignore_ascii_case(heading));
        if let Some(signal) = ports.find(heading) {
            if signal.wires.iter().any(|wire| std::mem::replace(&mut driven[wire.index()], true)) {
                return Err(
                    Diagnostic::error(format!("{} has two columns", quoted(&signal.name))).help("remove one of them")
                );
            }
            columns.push((column, signal));
        } else if is_result() {
            results.push(quoted(heading));
        } else if !BOOKKEEPING.contains(&heading.to_lowercase().as_str()) {
            strangers.push(heading);
        }
    }
    let idle: Vec<&str> = netlist
        .inputs
        .iter()
        .filter(|input| input.wires.iter().any(|wire| !driven[wire.index()]))
        .map(|input| input.name.as_str())
        .collect();
    if let Some(stranger) = strangers.first() {
        // With an input missing, an unknown column is most likely that input misspelt.
        if !idle.is_empty() {
            let fix = match nearest(stranger, idle.iter().copied()) {
                Some(input) => format!("did you mean `{input}`?"),
                None => format!("the inputs that have no column are {}", listed(&idle)),
            };
            return Err(
                Diagnostic::error(format!("the column {} is not an input of the circuit", quoted(stranger))).help(fix)
            );
        }
        notes.push(Diagnostic::warning(format!(
            "the stimulus has columns that are no inputs, and are ignored: {}",
            listed(strangers.iter().map(|name| quoted(name)))
        )));
    }
    if !results.is_empty() {
        let note = Diagnostic::note(format!("the stimulus has results, which are not compared: {}", listed(results)));
        notes.push(note.help("`shiftsim test CIRCUIT TABLE` compares them"));
    }
    if !idle.is_empty() {
        notes.push(Diagnostic::note(format!("held at 0, for want of a column in the stimulus: {}", listed(idle))));
    }
    Ok(columns)
}

/// A cell as a signal's digits, lowest first.
fn value(cell: &str, reading: &BusColumn) -> Result<Vec<Symbol>> {
    if cell.is_empty() {
        return Err(Diagnostic::error("the cell is empty").help("give every input a value in every row"));
    }
    reading.value(cell)
}

pub(crate) fn check_row_length(source: &Arc<Source>, header: &Row, row: &Row) -> Result<()> {
    if row.cells.len() <= header.cells.len() {
        return Ok(());
    }
    let message = format!("this row has {}, and the header has {}", count(row.cells.len(), "cell"), header.cells.len());
    Err(Diagnostic::error(message)
        .at(source.line(row.line))
        .help("give each column a name, and each row one value for each"))
}
