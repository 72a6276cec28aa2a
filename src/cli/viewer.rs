//! `--view`: opens a waveform in GTKWave.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::diagnostic::{Diagnostic, Result};
use crate::files::System;
use crate::host::Host;
use crate::report::waveform;

const INSTALL: &str = "install it with `sudo apt install gtkwave` (Debian, Ubuntu), \
`pacman -S mingw-w64-ucrt-x86_64-gtkwave` (MSYS2 on Windows) or the OSS CAD Suite (macOS); \
--vcd FILE writes the waveform without it";

pub(super) struct Viewer {
    program: PathBuf,
    vcd: PathBuf,
    /// Holds the waveform, where none was asked to be kept.
    _scratch: Option<TempDir>,
}

impl Viewer {
    /// Looks for GTKWave before any work is done or any file is replaced.
    pub fn find(host: &Host, vcd: Option<&Path>) -> Result<Self> {
        let program = host.find_program("gtkwave");
        let program =
            program.ok_or_else(|| Diagnostic::error("--view needs GTKWave, which is not on the PATH").help(INSTALL))?;
        if let Some(vcd) = vcd {
            return Ok(Self { program, vcd: std::path::absolute(vcd)?, _scratch: None });
        }
        let scratch = tempfile::tempdir()?;
        Ok(Self { program, vcd: scratch.path().join("shiftsim.vcd"), _scratch: Some(scratch) })
    }

    pub fn vcd(&self) -> &Path {
        &self.vcd
    }

    /// Returns when the window is closed.
    pub fn open(self) -> Result<()> {
        let ended = Command::new(&self.program).arg(waveform::save_path(&self.vcd)).stdout(Stdio::null()).status();
        match ended {
            Ok(status) if status.success() => Ok(()),
            Ok(status) => Err(Diagnostic::error(format!("GTKWave ended with {status}"))
                .help("it needs a display to open its window on")),
            Err(error) => Err(Diagnostic::error(format!("cannot start GTKWave: {error}")).help(INSTALL)),
        }
    }
}
