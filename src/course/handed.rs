//! A file that was handed in.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::diagnostic::{Limit, Result};
use crate::files::System;

const SUBMISSION_SIZE: Limit = Limit {
    name: "submission size",
    most: 8 << 20,
    fix: "the limit is in bytes (8 MiB); check that this is the right file",
};

/// One file of a submission.
#[derive(Clone, Debug)]
// For the workers of `grade`. WebAssembly has none, and no way to write a path.
#[cfg_attr(not(target_family = "wasm"), derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Handed {
    /// From the folder of submissions.
    pub path: OsString,
    /// What the student called it.
    pub name: String,
    /// What they may have called it, had Canvas not numbered it.
    pub earlier_name: Option<String>,
}

impl Handed {
    pub fn at(path: PathBuf) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Self { path: path.into(), name, earlier_name: None }
    }

    pub fn path(&self) -> &Path {
        self.path.as_ref()
    }

    /// In lower case; empty if there is none.
    pub fn extension(&self) -> String {
        self.name.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_lowercase())
    }
}

pub(crate) fn check_size(system: &dyn System, files: &[&Handed]) -> Result<()> {
    SUBMISSION_SIZE.check(files.iter().filter_map(|file| system.size(file.path())).sum::<u64>())
}
