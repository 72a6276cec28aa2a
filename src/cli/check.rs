//! `shiftsim check`.

use std::path::PathBuf;

use super::{Console, Status, waveform};
use crate::api::Medium;
use crate::check::{Finding, Verdict};
use crate::diagnostic::{Diagnostic, Result};
use crate::flags::CheckFlags;
use crate::host::Draft;
use crate::report::{Document, Format, Table, verdict};

const EXAMPLES: &str = "\
Examples:
  shiftsim check encoder.v --as encoder -g 1+X+X^3
  shiftsim check decoder.circ --as decoder --code bch-15-7 --html why.html
  shiftsim check encoder.v --as encoder -g 1+X+X^3 --drive sel=parity --latency 1
  shiftsim check crc32.v --as crc --code CRC-32
  shiftsim check ecc.v --as decoder -n 13 -k 8 --distance 4
  shiftsim check mine.vhd --against reference.ron

Exit status: 0 proved, 1 wrong, 2 bad input, 3 undecided.";

/// Prove a design right, or show and explain a failure
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A circuit file, or the files of one HDL design
    #[arg(value_name = "DESIGN", required = true)]
    design: Vec<PathBuf>,
    /// Also write a counterexample's waveform, and beside it a .gtkw file for GTKWave
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Also write a page that steps through the counterexample, with the faulty part marked
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Also draw the counterexample's timing diagram, beside what is expected: .svg, .png, .pdf, .tex or .json (WaveDrom)
    #[arg(long, value_name = "FILE")]
    timing: Option<PathBuf>,
    #[command(flatten)]
    flags: CheckFlags,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let medium = self.timing.as_deref().map(Medium::for_timing).transpose()?;
        let report = self.flags.check(&console.host, &self.design, &mut console.notes)?;
        let finding = &report.0;
        let mut drafts = match self.vcd.as_ref().zip(finding.counterexample.as_ref()) {
            Some((path, example)) => {
                waveform::drafts(&console.host, path, |out| verdict::waveform(out, finding, example))?
            }
            None => Vec::new(),
        };
        if self.vcd.is_some() && drafts.is_empty() {
            console.notes.push(Diagnostic::note("there is no counterexample, so no waveform is written"));
        }
        if let Some((path, medium)) = self.timing.as_ref().zip(medium) {
            match verdict::timing(finding) {
                Some(timing) => drafts.push(console.host.draft(path, medium.timing(&timing, None)?)?),
                None => {
                    console.notes.push(Diagnostic::note("there is no counterexample, so no timing diagram is drawn"))
                }
            }
        }
        if let Some(path) = &self.html {
            drafts.push(console.host.draft(path, report.page()?)?);
        }
        let as_row = console.format == Format::Csv;
        let document = || if as_row { row(finding) } else { verdict::document(finding, true) };
        console.print(document, || verdict::json(finding, true))?;
        Draft::commit(drafts)?;
        Ok(match report.verdict() {
            Verdict::Proved => Status::Done,
            Verdict::Wrong => Status::Wrong,
            Verdict::Undecided => Status::Undecided,
        })
    }
}

/// The same columns for every verdict, so that rows can be gathered.
fn row(finding: &Finding) -> Document {
    let json = verdict::json(finding, true);
    let text = |value: &serde_json::Value| value.as_str().unwrap_or_default().to_string();
    let words =
        |key| json["counterexample"][key].as_array().into_iter().flatten().map(text).collect::<Vec<_>>().join(" ");
    let mut table = Table::new(["verdict", "covered", "mistake", "words", "expected", "got"]);
    let told = [&json["verdict"], &json["covered"], &json["mistake"]["id"]].map(text);
    table.push(told.into_iter().chain(["words", "expected", "got"].map(words)));
    Document::from(table)
}
