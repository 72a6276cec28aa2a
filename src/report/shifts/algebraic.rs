//! An algebraic decoder's work as the textbook sets it out: the syndromes, a row for each iteration, and one for each position.

use std::io::Write;

use crate::algebra::Symbol;
use crate::diagnostic::Result;
use crate::kinds::{AlgebraicSignals, Outcome};
use crate::report::{Document, Format, Table};
use crate::sim::{Engine, Frame, Settled, Step};
use crate::simulation::Simulation;

struct Tables<'a> {
    signals: &'a AlgebraicSignals<'a>,
    is_binary: bool,
    n: usize,
    /// Powers of X.
    erased: Vec<usize>,
    syndromes: Table,
    /// Row μ has σ(X) after μ iterations, and the discrepancy that the next one finds.
    iterations: Table,
    evaluator: String,
    positions: Table,
}

pub(super) fn write_tables(
    out: &mut dyn Write,
    simulation: &Simulation,
    signals: &AlgebraicSignals<'_>,
    frame: &Frame,
    engine: &mut Engine<'_>,
    format: Format,
) -> Result<Outcome> {
    let is_binary = simulation.notation.field.is_binary();
    let numerator = match signals.roots.first {
        0 => "ω(x)".into(),
        1 => "x·ω(x)".into(),
        first => format!("x^{first}·ω(x)"),
    };
    let forney = [numerator, "x·σ'(x)".into()].into_iter().filter(|_| !is_binary);
    let headings = ["Position", "x", "σ(x)"].map(String::from).into_iter().chain(forney);
    let mut tables = Tables {
        signals,
        is_binary,
        n: frame.word().len(),
        erased: Vec::new(),
        syndromes: Table::new(["Syndrome", "Root", "Value"]),
        iterations: Table::new(["μ", "σ(X)", "d", "L"]),
        evaluator: String::new(),
        positions: Table::new(headings.chain(["Error", "r", "v"].map(String::from))),
    };
    let outcome = Outcome::of(simulation, frame, engine, |step, settled| {
        tables.watch(step, settled);
        Ok(())
    })?;
    tables.document().write(out, format)?;
    Ok(outcome)
}

impl Tables<'_> {
    fn written(&self, symbol: Symbol) -> String {
        self.signals.notation.symbol(symbol)
    }

    fn watch(&mut self, step: &Step<'_>, settled: Settled<'_>) {
        let signals = self.signals;
        match step.phase_name() {
            "load" => {
                self.erased.extend(signals.is_erased(settled).then_some(self.n - step.digits_in));
                if step.digits_in == self.n {
                    for (j, (name, value)) in
                        signals.syndrome_names().into_iter().zip(signals.syndromes(settled)).enumerate()
                    {
                        let root = signals.notation.clone().in_powers().symbol(signals.roots.root(j));
                        self.syndromes.push([name, root, self.written(value)]);
                    }
                    self.iteration(settled);
                }
            }
            "locate" => {
                let d = signals.discrepancy(settled).map_or("erasure".into(), |d| self.written(d));
                self.iterations.rows.last_mut().into_iter().for_each(|row| row[2].clone_from(&d));
                self.iteration(settled);
            }
            "evaluate" => self.evaluator = signals.poly(signals.evaluator(settled)),
            "correct" => self.position(settled),
            _ => {}
        }
    }

    fn iteration(&mut self, settled: Settled<'_>) {
        let signals = self.signals;
        let mu = self.iterations.rows.len().to_string();
        self.iterations.push([
            mu,
            signals.poly(signals.locator(settled)),
            String::new(),
            signals.length(settled).to_string(),
        ]);
    }

    fn position(&mut self, settled: Settled<'_>) {
        let position = self.n - 1 - self.positions.rows.len();
        let tested = self.signals.tested(settled);
        let at_root = |symbol| if tested.locator == 0 { self.written(symbol) } else { String::new() };
        let x = self.signals.notation.clone().in_powers().symbol(self.signals.roots.beta_to(-(position as i64)));
        let mut row = vec![format!("X^{position}"), x, self.written(tested.locator)];
        row.extend(tested.denominator.into_iter().flat_map(|denominator| [tested.numerator, denominator]).map(at_root));
        let received = if self.erased.contains(&position) { "?".into() } else { self.written(tested.received) };
        row.extend([at_root(tested.error), received, self.written(tested.corrected)]);
        self.positions.push(row);
    }

    fn document(self) -> Document {
        let mut document = Document::default();
        document.line("The syndromes are r(X) at the roots.").table(self.syndromes);
        document.paragraph("Berlekamp-Massey: σ(X) after μ iterations, the next discrepancy d, and the length L.");
        if !self.erased.is_empty() {
            document.line("σ(X) starts as the locator of the erasures, and each of them uses up an iteration.");
        }
        document.table(self.iterations);
        document.paragraph("Chien search: x is the inverse of a position's locator, and σ(x) = 0 marks an error.");
        if !self.is_binary {
            let numerator = &self.positions.headings[3];
            document.line(format!("Forney: ω(X) = {}, and the error is −{numerator} / (x·σ'(x)).", self.evaluator));
        }
        document.table(self.positions);
        document
    }
}
