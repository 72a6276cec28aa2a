//! `shiftsim check`.

use super::{Console, Status};
use crate::diagnostic::{Diagnostic, Result};

#[derive(clap::Args)]
pub(super) struct Args {}

impl Args {
    pub fn run(&self, _console: &mut Console) -> Result<Status> {
        Err(Diagnostic::error("`check` is not built yet"))
    }
}
