//! What reading a design may ask of the machine. The core only asks: `host` answers, and [`Isolated`] has nothing.

use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Result, Source};

pub(crate) trait System: Send + Sync + std::panic::RefUnwindSafe {
    fn handle(&self) -> SystemHandle;
    fn read_bytes(&self, path: &Path) -> Result<Vec<u8>>;
    /// A text file; see [`super::decode`].
    fn read(&self, path: &Path) -> Result<Arc<Source>> {
        super::decode(&path.display().to_string(), self.read_bytes(path)?)
    }
    /// Of a file, in bytes.
    fn size(&self, path: &Path) -> Option<u64>;
    /// What a path leads to, through any link.
    fn entry(&self, path: &Path) -> Option<Entry>;
    /// The first `most` entries of a folder, or none if it cannot be read. A link is [`Entry::Other`].
    fn list(&self, folder: &Path, most: usize) -> Vec<(OsString, Entry)>;
    /// An environment variable.
    fn variable(&self, name: &str) -> Option<OsString>;
    fn find_program(&self, name: &str) -> Option<PathBuf>;
    fn workspace(&self) -> Result<Box<dyn Workspace>>;
    /// For the outer bound on a check.
    fn clock(&self) -> Option<Clock> {
        None
    }
}

pub(crate) type Clock = fn() -> std::time::Instant;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entry {
    File,
    Folder,
    Other,
}

/// A scratch folder, which is removed when it is dropped.
pub(crate) trait Workspace {
    fn write(&self, name: &str, contents: &[u8]) -> Result<()>;
    /// `None` if the file has `too_many` bytes or more.
    fn read(&self, name: &str, too_many: u64) -> Result<Option<Vec<u8>>>;
    /// Runs a program there. What it prints goes to the files `output` and `errors`.
    fn run(&self, program: &Path, arguments: &[&str], quota: Quota) -> Result<Exit>;
}

/// What a program may take.
#[derive(Clone, Copy)]
// Only Unix limits memory and files.
#[cfg_attr(not(unix), allow(dead_code))]
pub(crate) struct Quota {
    pub seconds: u64,
    pub memory_bytes: u64,
    pub file_bytes: u64,
}

pub(crate) enum Exit {
    Ended { succeeded: bool },
    OutOfTime,
    NotStarted(std::io::Error),
}

/// A system that can be kept. The default is [`Isolated`].
#[derive(Clone)]
pub(crate) struct SystemHandle(pub Arc<dyn System>);

impl Default for SystemHandle {
    fn default() -> Self {
        Isolated.handle()
    }
}

impl std::ops::Deref for SystemHandle {
    type Target = dyn System;

    fn deref(&self) -> &Self::Target {
        &*self.0
    }
}

impl fmt::Debug for SystemHandle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SystemHandle")
    }
}

/// A machine with no files and no programs.
pub(crate) struct Isolated;

impl System for Isolated {
    fn handle(&self) -> SystemHandle {
        SystemHandle(Arc::new(Self))
    }

    fn read_bytes(&self, path: &Path) -> Result<Vec<u8>> {
        Err(Diagnostic::error(format!("cannot read {}: this build opens no files", path.display()))
            .help("give the circuit's text, or build with the feature `host`"))
    }

    fn size(&self, _: &Path) -> Option<u64> {
        None
    }

    fn entry(&self, _: &Path) -> Option<Entry> {
        None
    }

    fn list(&self, _: &Path, _: usize) -> Vec<(OsString, Entry)> {
        Vec::new()
    }

    fn variable(&self, _: &str) -> Option<OsString> {
        None
    }

    fn find_program(&self, _: &str) -> Option<PathBuf> {
        None
    }

    fn workspace(&self) -> Result<Box<dyn Workspace>> {
        Err(Diagnostic::error("reading Verilog or VHDL takes an outside program, and this build starts none")
            .help("convert the design to BLIF first, or build with the feature `host`")
            .fault_of_tools())
    }
}
