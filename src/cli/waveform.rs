//! `--vcd`: a waveform, and beside it the file that lays it out in GTKWave.

use std::io::Write;
use std::path::Path;

use crate::diagnostic::{Diagnostic, Result};
use crate::host::{Draft, Host};
use crate::report::waveform::{SaveFile, save_path};

pub(super) fn drafts(
    host: &Host,
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<SaveFile>,
) -> Result<Vec<Draft>> {
    if save_path(path) == path {
        return Err(Diagnostic::error(format!("{} is the name that the save file takes", path.display()))
            .help("give the waveform a name that ends in .vcd"));
    }
    let mut drafts = vec![host.create(path)?];
    let save_file = write(&mut drafts[0])?;
    // A pipe or a device has no folder to put a save file in.
    if path.is_file() || !path.exists() {
        drafts.push(host.draft(&save_path(path), save_file.text(path))?);
    }
    Ok(drafts)
}
