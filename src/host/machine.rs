//! Answers what the core asks of a [`System`].

use std::ffi::OsString;
use std::fs::{self, FileType};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Host;
use super::programs::ScratchFolder;
use crate::diagnostic::{Result, Source};
use crate::files::{Entry, System, SystemHandle, Workspace};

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

    fn read(&self, path: &Path) -> Result<Arc<Source>> {
        Host::read(self, path)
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
        std::path::absolute(which::which(name).ok()?).ok()
    }

    fn workspace(&self) -> Result<Box<dyn Workspace>> {
        Ok(Box::new(ScratchFolder::new()?))
    }
}
