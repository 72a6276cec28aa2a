//! `shiftsim test`.

use std::path::PathBuf;

use super::{Console, Status};
use crate::algebra::Order;
use crate::circuit::Opening;
use crate::diagnostic::{Notes, Result};
use crate::formats::{self, FileFormat, Tested};
use crate::host::Draft;
use crate::report::vectors as report;
use crate::vectors::Test;

const EXAMPLES: &str = "\
Examples:
  shiftsim test counter.dig                      the tests inside a Digital file
  shiftsim test lab.circ vectors.txt             Logisim-evolution's test vectors
  shiftsim test lab.dig teacher.dig              another file's tests, on this circuit
  shiftsim test encoder.v expected.csv --vcd wrong.vcd --junit results.xml";

/// Run test vectors through a circuit, and compare its outputs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A circuit file
    circuit: PathBuf,
    /// Tables, vector files, or drawings that hold tests; an HDL design's further files go here too
    /// [default: the tests inside the circuit]
    vectors: Vec<PathBuf>,
    /// Also write a waveform of the first test that fails, with its first wrong row marked
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Which end of a table's digits is a bus's lowest [default: the circuit's own]
    #[arg(long, ignore_case = true)]
    order: Option<Order>,
    #[command(flatten)]
    opening: Opening,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let host = console.host.clone();
        let is_design = |path: &&PathBuf| FileFormat::of(path).is_ok_and(FileFormat::spans_files);
        let (further, vectors): (Vec<&PathBuf>, Vec<&PathBuf>) = self.vectors.iter().partition(is_design);
        let design: Vec<PathBuf> = [&self.circuit].into_iter().chain(further).cloned().collect();
        let mut tests = Vec::new();
        for path in &vectors {
            tests.extend(formats::read_vectors(&host.read(path)?, &mut console.notes)?);
        }
        if vectors.is_empty() {
            let source = host.read(&self.circuit)?;
            tests = formats::tests_inside(&source, self.opening.top.as_deref(), &mut console.notes)?;
            if tests.is_empty() {
                return Err(formats::no_tests(&source));
            }
        }
        let is_unused = self.order.is_some() && self.opening.starts.is_empty() && !tests.iter().any(Test::is_table);
        console.unused([("--order", is_unused)], "these tests write a bus as a number");
        let is_unused = !self.opening.clocks.is_empty() && tests.iter().all(Test::drives_clock);
        console.unused([("--clock", is_unused)], "these tests drive each clock themselves");
        let opening = Opening { order: self.order, ..self.opening.clone() };
        let open = |opening: &Opening, notes: &mut Notes| formats::open(&host, &design, opening, notes);
        let tested = Tested::run(&tests, FileFormat::of(&self.circuit)?, &opening, open, &mut console.notes)?;
        let outcomes = &tested.outcomes;
        let mut drafts = Vec::new();
        let shown = outcomes.iter().position(|outcome| outcome.failed > 0).unwrap_or(0);
        if let (Some(path), Some(device)) = (&self.vcd, tested.device(&tests[shown])) {
            drafts = super::waveform::drafts(&host, path, |out| {
                report::waveform(out, &tests[shown], device, &outcomes[shown])
            })?;
        }
        if let Some(path) = &self.junit {
            drafts.push(host.draft(path, report::junit(&self.circuit.to_string_lossy(), outcomes))?);
        }
        console.print_notes();
        let format = console.format;
        console.print(|| report::document(outcomes, format), || report::json(outcomes))?;
        Draft::commit(drafts)?;
        Ok(if tested.has_passed() { Status::Done } else { Status::Wrong })
    }
}
