//! Answers what the core asks of a [`System`].

use std::ffi::OsString;
use std::fs::{self, FileType};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::programs::ScratchFolder;
use super::{Host, yowasp};
use crate::diagnostic::Result;
use crate::files::{Clock, Entry, System, SystemHandle, Workspace};

fn entry(kind: FileType) -> Entry {
    match kind {
        _ if kind.is_file() => Entry::File,
        _ if kind.is_dir() => Entry::Folder,
        _ => Entry::Other,
    }
}

impl System for Host {
    fn handle(&self) -> SystemHandle {
        SystemHandle(Arc::new(self.clone()))
    }

    fn read_bytes(&self, path: &Path) -> Result<Vec<u8>> {
        Host::read_bytes(self, path)
    }

    fn size(&self, path: &Path) -> Option<u64> {
        fs::metadata(path).ok().map(|metadata| metadata.len())
    }

    fn clock(&self) -> Option<Clock> {
        Some(super::CLOCK)
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        fs::metadata(path).ok().map(|metadata| entry(metadata.file_type()))
    }

    fn list(&self, folder: &Path, most: usize) -> Vec<(OsString, Entry)> {
        let found = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten().take(most);
        found.map(|found| (found.file_name(), found.file_type().map_or(Entry::Other, entry))).collect()
    }

    fn variable(&self, name: &str) -> Option<OsString> {
        std::env::var_os(name)
    }

    fn find_program(&self, name: &str) -> Option<PathBuf> {
        let installed = which::which(name).ok().and_then(|program| std::path::absolute(program).ok());
        installed.or_else(|| (name == "yosys").then(yowasp::find)?)
    }

    fn workspace(&self) -> Result<Box<dyn Workspace>> {
        Ok(Box::new(ScratchFolder::new()?))
    }
}
