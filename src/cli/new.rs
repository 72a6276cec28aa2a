//! `shiftsim new`.

use std::io::Write;
use std::path::PathBuf;

use super::{Console, Status};
use crate::diagnostic::Result;

use crate::formats;
use crate::simulation::Request;

/// Print a circuit as RON, to edit
#[derive(clap::Args)]
#[command(after_help = "Example:\n  shiftsim new meggitt -g 1+X+X^3 -o decoder.ron")]
#[command(mut_arg("circuit", |arg| arg.value_name("KIND").help("A kind of circuit; `shiftsim list` names them")))]
#[command(mut_arg("words", |arg| arg.help("A word that sets the length, or the seed of an lfsr")))]
pub(super) struct Args {
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    request: Request,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let simulation = self.request.generate(&mut console.notes)?;
        console.unused([("--shifts", self.request.resizes_frames())], "the circuit is written, and not run");
        let text = formats::ron::write(simulation.netlist.circuit());
        match &self.output {
            Some(path) => console.host.write(path, text)?,
            None => console.out.write_all(text.as_bytes())?,
        }
        Ok(Status::Done)
    }
}
