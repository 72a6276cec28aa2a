//! `shiftsim run`.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use super::{Console, Status, numbers, random, viewer};
use crate::algebra::WORD_LENGTH;
use crate::diagnostic::{Diagnostic, Result};
use crate::flags::ColumnFlags;
use crate::formats;
use crate::host::{self, Draft};
use crate::kinds::{Outcome, Plan};
use crate::netlist::FRAME_LENGTH;
use crate::report::shifts::{self, Options};
use crate::report::{Format, waveform};
use crate::simulation::{Request, Simulation};

const EXAMPLES: &str = "\
Examples:
  shiftsim run encoder 1011 -g 1+X+X^3 --vcd encoder.vcd
  shiftsim run meggitt 1011011 --code hamming-7-4 --explain
  shiftsim run crc --code CRC-32/ISO-HDLC --text 123456789 --summary
  shiftsim run design.bench --random 1e9 --seed 7 --summary";

/// The table of a longer `--file` would help nobody, so only its CRC is printed.
const LONGEST_TABULATED_FILE: u64 = 1024;

/// Clock a circuit and print its shift table
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Run every message, and print the codebook; with --explain, its polynomials and weights too
    #[arg(long, conflicts_with_all = ["stimulus", "text", "hex", "file"])]
    all: bool,
    /// Raw inputs: a table with a header of names and a row for each shift
    #[arg(long, value_name = "FILE", conflicts_with_all = ["shifts", "text", "hex", "file"])]
    stimulus: Option<PathBuf>,
    /// Drive every input at random for N shifts; with --summary, count the ones on each output
    #[arg(long, value_name = "N", value_parser = numbers::whole_number)]
    #[arg(conflicts_with_all = ["all", "stimulus", "shifts", "text", "hex", "file"])]
    random: Option<u64>,
    /// The seed of --random
    #[arg(long, value_name = "S", value_parser = numbers::whole_number, default_value = "0", requires = "random")]
    seed: u64,
    #[command(flatten)]
    columns: ColumnFlags,
    /// Print only the results, without the rows
    #[arg(long, conflicts_with_all = ["show", "before", "explain"])]
    summary: bool,
    /// Also write a waveform, and beside it a .gtkw file for GTKWave
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Open the waveform in GTKWave
    #[arg(long)]
    view: bool,
    #[command(flatten)]
    request: Request,
    /// The data, as the bytes of a file
    #[arg(long, value_name = "FILE", help_heading = "CRCs", conflicts_with_all = ["text", "hex", "words", "shifts", "starts"])]
    file: Option<PathBuf>,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let viewer = self.view.then(|| viewer::Viewer::find(&console.host, self.vcd.as_deref())).transpose()?;
        let vcd = viewer.as_ref().map(viewer::Viewer::vcd).or(self.vcd.as_deref());
        let mut request = self.request.clone();
        let mut summary = self.summary;
        if let Some(path) = &self.file {
            let held = if vcd.is_some() { WORD_LENGTH.most / 8 } else { LONGEST_TABULATED_FILE };
            let mut file = console.host.open(path)?;
            let mut head = Vec::new();
            (&mut file).take(held + 1).read_to_end(&mut head).map_err(|error| host::unreadable(path, &error))?;
            if head.len() as u64 > LONGEST_TABULATED_FILE {
                console.unused(self.columns.given(), "the file is long, so only its CRC is printed");
            }
            if head.len() as u64 > held && vcd.is_none() {
                return self.stream(console, path, head.chain(file));
            }
            summary |= head.len() as u64 > LONGEST_TABULATED_FILE;
            request.crc.bytes = Some(head);
        }
        let simulation = self.simulation(&request, console)?;
        if simulation.plan.is_none() {
            console.notes.extend(simulation.netlist.stuck_at_zero());
            console.notes.extend(formats::unrun_tests(&simulation.netlist, request.opening.top.as_deref()));
        }
        if self.all && console.format != Format::Json {
            let [show, before, _] = self.columns.given();
            console.unused([show, before], "the codebook of --all has a row for each word, and none for a shift");
        }
        console.print_notes();
        let drafts = vcd
            .map(|path| super::waveform::drafts(&console.host, path, |out| waveform::of_simulation(out, &simulation)))
            .transpose()?;
        match self.print(console, &simulation, summary).and_then(|()| Ok(console.out.flush()?)) {
            Err(error) if !error.is_closed_pipe() => return Err(error),
            _ => Draft::commit(drafts.into_iter().flatten())?,
        }
        viewer.map_or(Ok(()), viewer::Viewer::open).map(|()| Status::Done)
    }

    fn simulation(&self, request: &Request, console: &mut Console) -> Result<Simulation> {
        let mut simulation = request.load(&console.host, &mut console.notes)?;
        let replaces_words = self.all || self.stimulus.is_some() || self.random.is_some();
        if replaces_words && simulation.has_words() {
            return Err(Diagnostic::error("words are given, and --all, --stimulus or --random would replace them")
                .help("give one or the other; -n sets the length"));
        }
        if let Some(path) = &self.stimulus {
            simulation.frames = vec![simulation.stimulus_frame(&console.host.read(path)?, &mut console.notes)?];
        } else if let Some(shifts) = self.random {
            simulation.frames = vec![random::frame(&simulation, shifts, self.seed)?];
            FRAME_LENGTH.check(if self.summary && self.vcd.is_none() && !self.view { 0 } else { shifts })?;
        } else if self.all {
            simulation.frames = simulation.codebook(request.shifts)?;
        } else if simulation.frames.is_empty() {
            simulation.frames = vec![simulation.wordless_frame(request.shifts)?];
        }
        Ok(simulation)
    }

    fn print(&self, console: &mut Console, simulation: &Simulation, summary: bool) -> Result<()> {
        let format = console.format;
        let colour = console.has_colour();
        let options = Options { format, colour, ..self.columns.options(&self.request) };
        if let Some(shifts) = self.random.filter(|_| summary) {
            random::print_summary(console, simulation, shifts, self.seed)
        } else if summary {
            shifts::write_summary(&mut console.out, simulation, &Outcome::of_all(simulation)?, format)
        } else if self.all {
            shifts::write_codebook(&mut console.out, simulation, &options)
        } else {
            shifts::write_tables(&mut console.out, simulation, &options)
        }
    }

    /// The CRC of a long file, in constant memory.
    fn stream(&self, console: &mut Console, path: &Path, data: impl Read) -> Result<Status> {
        let mut request = self.request.clone();
        request.crc.bytes = Some(vec![0]);
        let is_parallel = request.crc.parallel.take().is_some();
        console.unused(
            [("--parallel", is_parallel)],
            "the file is long, so it goes through the serial register, for the same CRC",
        );
        let simulation = request.load(&console.host, &mut console.notes)?;
        if let Some(Plan::Crc { crc, .. }) = &simulation.plan {
            let (output, bits) = simulation.stream(crc, data).map_err(|error| host::unreadable(path, &error))?;
            shifts::write_summary(
                &mut console.out,
                &simulation,
                &[Outcome::of_crc(crc, &simulation.notation, &output, bits)],
                console.format,
            )?;
        }
        Ok(Status::Done)
    }
}
