//! Tests that are a plain list of rows, in which the tool runs the clock.

use super::bench::Bench;
use super::{Heading, Use, Value};
use crate::diagnostic::{Diagnostic, Notes, Result, count, quoted};

/// What happens besides the row's inputs being applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timing {
    /// The circuit is first switched off and on.
    Restart,
    Still,
    /// The clocks first change level.
    HalfPeriod,
    /// The clocks then go through both levels.
    Period,
}

#[derive(Clone, Debug)]
pub(crate) struct Vector {
    pub line: usize,
    pub timing: Timing,
    pub values: Vec<Value>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sequence {
    /// Each with the width that the test gives it.
    pub headings: Vec<(Heading, usize)>,
    pub vectors: Vec<Vector>,
    /// An input that is pulsed before the first row, if the circuit has it.
    pub reset: Option<&'static str>,
}

impl Sequence {
    pub(super) fn run(&self, bench: &mut Bench<'_>, notes: &mut Notes) -> Result<()> {
        let mut columns = Vec::new();
        for (heading, width) in &self.headings {
            let mut column = bench.find(heading)?;
            if column.wires.len().max(1) != *width {
                let (name, bits) = (&heading.name, column.wires.len().max(1));
                let message = format!("{} has {} in the circuit, and {width} here", quoted(name), count(bits, "bit"));
                return Err(Diagnostic::error(message)
                    .at(heading.place.clone())
                    .help(format!("head it {name}[{bits}]")));
            }
            if bench.is_clock_part(&column) {
                column.used = Use::ClockLevel;
            }
            columns.push(column);
        }
        bench.connect(columns)?;
        let forgets = self.vectors.len() > 1 && self.vectors.iter().all(|vector| vector.timing == Timing::Restart);
        if forgets && !bench.netlist().flops().is_empty() {
            let note = Diagnostic::note("the circuit is reset before every row, as in Logisim-evolution");
            notes.push(note.help("add <set> and <seq> columns, or name the file .csv to make each row a shift"));
        }
        self.reset.map_or(Ok(()), |name| bench.pulse(name))?;
        for Vector { line, timing, values } in &self.vectors {
            match timing {
                Timing::Restart => bench.restart(),
                Timing::HalfPeriod => bench.tick()?,
                Timing::Still | Timing::Period => {}
            }
            bench.apply(*line, values)?;
            if *timing == Timing::Period {
                bench.tick()?;
                bench.tick()?;
            }
            bench.judge(*line, values, &[])?;
        }
        Ok(())
    }
}
