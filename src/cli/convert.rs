//! `shiftsim convert`.

use std::path::{Path, PathBuf};

use super::{Console, Status};
use crate::diagnostic::{Diagnostic, Result};
use crate::formats::FileFormat;
use crate::host::Draft;
use crate::sim::Frame;
use crate::simulation::{Request, Simulation};

const EXAMPLES: &str = "Examples:
  shiftsim convert lab.circ lab.v
  shiftsim convert encoder -g 1+X+X^3 -n 7 encoder.vhd
  shiftsim convert encoder -g 1+X+X^3 1011 0110 encoder.v --testbench encoder_tb.v";

/// How long a testbench runs when no words are given.
const RANDOM_SHIFTS: u64 = 256;

/// Write a circuit in another format, chosen by extension
#[derive(clap::Args)]
#[command(override_usage = "shiftsim convert [OPTIONS] <IN>... <OUT>")]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("circuit", |arg| arg.value_name("IN").help("A circuit file, or a kind of circuit")))]
#[command(mut_arg("words", |arg| arg.value_name("OUT").help(
    "The file to write: .ron, .v, .sv, .vhd, .blif, .bench or .circ. Before it go an HDL design's further files, \
     and words for the testbench"
)))]
pub(super) struct Args {
    /// Also write a self-checking Verilog or VHDL testbench, which runs the words or else random inputs
    #[arg(long, value_name = "FILE")]
    testbench: Option<PathBuf>,
    #[command(flatten)]
    request: Request,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let mut request = self.request.clone();
        let output = PathBuf::from(request.words.pop().ok_or_else(|| {
            Diagnostic::error("no file to write is named").help("give it last, as in `shiftsim convert a.circ a.v`")
        })?);
        let format = FileFormat::to_write(&output)?;
        if let Some(testbench) = &self.testbench {
            check_testbench(testbench, &output, format)?;
        }
        let simulation = request.load(&console.host, &mut console.notes)?;
        let is_run = self.testbench.is_some() && !simulation.frames.is_empty();
        console
            .unused([("--shifts", request.resizes_frames() && !is_run)], "it sets the frames of a testbench's words");
        let name = output.file_stem().unwrap_or_default().to_string_lossy();
        let mut drafts =
            vec![console.host.draft(&output, format.write(&simulation.netlist, &name, &mut console.notes)?)?];
        if let Some((path, language)) = self.testbench.as_ref().zip(format.language()) {
            drafts
                .push(console.host.draft(path, language.testbench(&simulation.netlist, &name, &frames(&simulation))?)?);
        }
        Draft::commit(drafts).map(|()| Status::Done)
    }
}

fn check_testbench(testbench: &Path, output: &Path, format: &FileFormat) -> Result<()> {
    if format.language().is_none() {
        return Err(Diagnostic::error(format!("a {} file has no testbench", format.name)).help("write .v or .vhd"));
    }
    let whole = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    if whole(testbench) == whole(output)
        || FileFormat::to_write(testbench).ok().is_none_or(|other| other.name != format.name)
    {
        let example = format!("{}_tb.{}", output.with_extension("").display(), format.extensions[0]);
        return Err(Diagnostic::error(format!("the testbench needs a {} file of its own", format.name))
            .help(format!("give --testbench {example}")));
    }
    Ok(())
}

fn frames(simulation: &Simulation) -> Vec<Frame> {
    if simulation.frames.is_empty() {
        vec![Frame::Random { shifts: RANDOM_SHIFTS, seed: 0 }]
    } else {
        simulation.frames.clone()
    }
}
