//! `shiftsim convert`.

use std::path::PathBuf;

use super::{Console, Status};
use crate::diagnostic::{Diagnostic, Result};
use crate::files;
use crate::formats::FileFormat;
use crate::subject::Request;

/// Write a circuit in another format, chosen by extension
#[derive(clap::Args)]
#[command(override_usage = "shiftsim convert [OPTIONS] <IN>... <OUT>")]
#[command(after_help = "Example:\n  shiftsim convert encoder.circ encoder.v")]
#[command(mut_arg("circuit", |arg| arg.value_name("IN").help("A circuit file, or a kind of circuit")))]
#[command(mut_arg("words", |arg| arg.value_name("OUT").help(
    "The file to write: .ron, .v, .sv, .vhd, .blif, .bench or .circ. Before it go an HDL design's further files, \
     and words for the testbench"
)))]
pub(super) struct Args {
    #[command(flatten)]
    request: Request,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let mut request = self.request.clone();
        let output = PathBuf::from(request.words.pop().ok_or_else(|| {
            Diagnostic::error("no file to write is named").help("give it last, as in `shiftsim convert a.circ a.v`")
        })?);
        let format = FileFormat::of(&output)?;
        let subject = request.load(&mut console.notes)?;
        files::write(&output, format.write(&subject.netlist, &mut console.notes)?)?;
        Ok(Status::Done)
    }
}
