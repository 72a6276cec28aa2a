//! Reads files.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::{Host, lock, system};
use crate::diagnostic::{Diagnostic, Result, Source};
use crate::files::{FILE_SIZE, System};

impl Host {
    /// Opens an input, and remembers it so that no output replaces it.
    pub fn open(&self, path: &Path) -> Result<File> {
        if path.is_dir() {
            return Err(Diagnostic::error(format!("{} is a folder", path.display())).help("name a file inside it"));
        }
        let file = File::open(path).map_err(|error| unreadable(path, &error))?;
        lock(&self.inputs).extend(system::identity(path));
        Ok(file)
    }

    /// [`System::read`], for callers that have no other use for the trait.
    pub fn read(&self, path: &Path) -> Result<Arc<Source>> {
        System::read(self, path)
    }

    pub fn read_bytes(&self, path: &Path) -> Result<Vec<u8>> {
        let file = self.open(path)?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        FILE_SIZE.check(size).map_err(|error| error.context(path.display()))?;
        let mut bytes = Vec::with_capacity(size as usize);
        // Pipes and devices report no size.
        file.take(FILE_SIZE.most + 1).read_to_end(&mut bytes).map_err(|error| unreadable(path, &error))?;
        Ok(bytes)
    }
}

pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    if error.kind() == io::ErrorKind::NotFound {
        Diagnostic::error(format!("there is no file {}", path.display())).help("check the name and the current folder")
    } else {
        Diagnostic::error(format!("cannot read {}: {error}", path.display()))
    }
}
