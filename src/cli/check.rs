//! `shiftsim check`.

use std::path::PathBuf;
use std::time::Duration;

use super::{Console, Status, numbers, waveform};
use crate::check::{self, Finding, Options, Verdict};
use crate::circuit::Opening;
use crate::code::Naming;
use crate::diagnostic::{Diagnostic, Notes, Result};
use crate::formats;
use crate::host::{Draft, Host};
use crate::report::{Document, Format, Table, verdict};
use crate::spec::{Role, Spec};

const EXAMPLES: &str = "\
Examples:
  shiftsim check encoder.v --as encoder -g 1+X+X^3
  shiftsim check decoder.circ --as decoder --code bch-15-7 --html why.html
  shiftsim check encoder.v --as encoder -g 1+X+X^3 --drive sel=parity --latency 1
  shiftsim check mine.vhd --against reference.ron

Exit status: 0 proved, 1 wrong, 2 bad input, 3 undecided.";

/// Prove a design right, or show and explain a failure
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("claim").required(true))]
pub(super) struct Args {
    /// A circuit file, or the files of one HDL design
    #[arg(value_name = "DESIGN", required = true)]
    design: Vec<PathBuf>,
    /// The job that the design is to do, for the code that is named
    #[arg(long = "as", value_name = "ROLE", group = "claim", ignore_case = true)]
    role: Option<Role>,
    /// A circuit that the design is to be equivalent to; repeat it for further HDL files
    #[arg(long, value_name = "REF", group = "claim")]
    against: Vec<PathBuf>,
    #[command(flatten)]
    opening: Opening,
    /// Stop with the verdict `undecided` after this many seconds
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = numbers::seconds)]
    timeout: Duration,
    /// Also write a counterexample's waveform, and beside it a .gtkw file for GTKWave
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Also write a page that steps through the counterexample, with the faulty part marked
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    wiring: WiringFlags,
    #[command(flatten)]
    naming: Naming,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Wiring (inferred unless given)", about = None, long_about = None)]
pub(super) struct WiringFlags {
    /// What drives an input: word, 0, 1, reset, a phase's name, first or last; `!` before it inverts it
    #[arg(long, value_name = "PORT=SIGNAL")]
    drive: Vec<String>,
    /// The outputs, registers or nets that give the answer, listed as a word is written
    #[arg(long, value_name = "PORT[,PORT…]", value_delimiter = ',')]
    read: Vec<String>,
    /// How many shifts late the answer comes
    #[arg(long, value_name = "N")]
    latency: Option<usize>,
    /// Leave this many idle shifts after each word's frame
    #[arg(long, value_name = "N")]
    idle: Option<usize>,
    /// Reset the design before each word, where otherwise words follow back to back
    #[arg(long)]
    reset_between: bool,
}

impl WiringFlags {
    pub fn options(&self) -> Options {
        let Self { drive, read, latency, idle, reset_between } = self;
        let (drive, read) = (drive.clone(), read.iter().map(|name| name.trim().to_string()).collect());
        Options { drive, read, latency: *latency, idle: *idle, reset_between: *reset_between, ..Options::default() }
    }
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let finding = self.check(&console.host, &mut console.notes)?;
        let mut drafts = match self.vcd.as_ref().zip(finding.counterexample.as_ref()) {
            Some((path, example)) => {
                waveform::drafts(&console.host, path, |out| verdict::waveform(out, &finding, example))?
            }
            None => Vec::new(),
        };
        if self.vcd.is_some() && drafts.is_empty() {
            console.notes.push(Diagnostic::note("there is no counterexample, so no waveform is written"));
        }
        if let Some(path) = &self.html {
            drafts.push(console.host.draft(path, verdict::page(&finding, true)?)?);
        }
        let as_row = console.format == Format::Csv;
        let document = || if as_row { row(&finding) } else { verdict::document(&finding, true) };
        console.print(document, || verdict::json(&finding, true))?;
        Draft::commit(drafts)?;
        Ok(match finding.verdict {
            Verdict::Proved => Status::Done,
            Verdict::Wrong => Status::Wrong,
            Verdict::Undecided => Status::Undecided,
        })
    }

    fn check(&self, host: &Host, notes: &mut Notes) -> Result<Finding> {
        let options = Options { timeout: self.timeout, ..self.wiring.options() };
        let spec = self.role.map(|role| Spec::new(role, &self.naming, notes)).transpose()?;
        if spec.is_none() && self.naming.is_given() {
            return Err(Diagnostic::error("a code is named, and --against compares two circuits whatever their code")
                .help("leave the code out, or check the design with --as"));
        }
        if spec.is_none() {
            notes.extend(
                self.naming.unused("--against compares two circuits whatever their code", "check a code with --as"),
            );
        }
        let design = formats::open(host, &self.design, &self.opening, notes)?;
        match spec {
            Some(spec) => check::check(&design, &spec, &options),
            None => check::against(
                &design,
                &formats::open(host, &self.against, &Opening::default(), notes)?,
                self.naming.order,
                &options,
            ),
        }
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
