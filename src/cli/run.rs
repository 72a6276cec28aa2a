//! `shiftsim run`.

use std::io::Write;

use super::{Console, Status, random};
use crate::diagnostic::Result;
use crate::sim::Engine;
use crate::subject::Request;

/// Clock a circuit and print its shift table
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    request: Request,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let subject = self.request.load(&mut console.notes)?;
        let mut engine = Engine::new(&subject.netlist);
        for frame in &subject.frames {
            let output = frame.run(&mut engine, |_, _| Ok(()))?;
            writeln!(console.out, "{}", subject.notation.word(&output))?;
        }
        Ok(Status::Done)
    }
}
