//! Writes files whole or not at all.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::{TempDir, TempPath};

use super::{Host, lock, system};
use crate::diagnostic::{Diagnostic, Result};

/// A file being written beside its target, which it replaces only on [`Draft::commit`].
pub(crate) struct Draft {
    host: Host,
    target: PathBuf,
    /// Absent once closed, so that a class's worth of drafts holds no descriptors.
    file: Option<BufWriter<File>>,
    /// Absent for a device or a pipe, which is written directly.
    temporary: Option<TempPath>,
}

impl Host {
    /// An empty draft, to write to.
    pub fn create(&self, path: &Path) -> Result<Draft> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(fs::Metadata::is_dir) {
            return Err(
                Diagnostic::error(format!("cannot write {}: it is a folder", path.display())).help("name a file")
            );
        }
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            let file = File::create(path).map_err(|error| unwritable(path, &error))?;
            return Ok(Draft {
                host: self.clone(),
                target: path.into(),
                file: Some(BufWriter::new(file)),
                temporary: None,
            });
        }
        self.check_no_input(path)?;
        // A rename would replace it all the same.
        if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
            return Err(Diagnostic::error(format!("cannot write {}: it is read-only", path.display()))
                .help("choose another name for the output, or allow writing to it"));
        }
        self.catch_interrupts();
        let target = resolved(path).map_err(|error| unwritable(path, &error))?;
        let folder = target.parent().unwrap_or(Path::new("."));
        let mut unfinished = lock(&self.unfinished);
        let made = tempfile::Builder::new().prefix(".shiftsim-").make_in(folder, |path| File::create_new(path));
        let (file, temporary) = made.map_err(|error| unwritable(path, &error))?.into_parts();
        unfinished.push(temporary.to_path_buf());
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions()).map_err(|error| unwritable(path, &error))?;
        }
        Ok(Draft {
            host: self.clone(),
            target,
            file: Some(BufWriter::with_capacity(1 << 16, file)),
            temporary: Some(temporary),
        })
    }

    /// A finished draft that holds `contents`.
    pub fn draft(&self, path: &Path, contents: impl AsRef<[u8]>) -> Result<Draft> {
        let mut draft = self.create(path)?;
        draft.write_all(contents.as_ref())?;
        draft.close()?;
        Ok(draft)
    }

    /// Writes one file whole.
    pub fn write(&self, path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
        Draft::commit([self.draft(path, contents)?])
    }

    /// A folder in the system's temporary one, which goes when it is dropped and on Ctrl-C.
    pub fn scratch(&self) -> Result<TempDir> {
        self.catch_interrupts();
        let mut unfinished = lock(&self.unfinished);
        let folder = tempfile::Builder::new().prefix("shiftsim-").tempdir().map_err(|error| {
            Diagnostic::error(format!("cannot make a scratch folder: {}", error.kind()))
                .help(format!("make room in {}", std::env::temp_dir().display()))
        })?;
        unfinished.push(folder.path().into());
        Ok(folder)
    }

    fn catch_interrupts(&self) {
        let host = self.clone();
        self.catch_interrupts.call_once(|| system::on_interrupt(move || host.sweep_and_exit()));
    }

    fn check_no_input(&self, path: &Path) -> Result<()> {
        if system::identity(path).is_some_and(|file| lock(&self.inputs).contains(&file)) {
            let message = format!("{} is an input of this command, so it will not be written over", path.display());
            return Err(Diagnostic::error(message).help("choose another name for the output"));
        }
        Ok(())
    }

    fn sweep_and_exit(&self) {
        let unfinished = lock(&self.unfinished);
        for path in unfinished.iter() {
            // Committed drafts are already gone.
            if path.is_dir() { remove_scratch(path) } else { drop(fs::remove_file(path)) }
        }
        std::process::exit(130);
    }
}

impl Draft {
    fn close(&mut self) -> io::Result<()> {
        self.flush()?;
        let closed = self.file.take().map_or(Ok(()), |file| system::close(file.into_parts().0));
        closed.map_err(|error| self.named(error))
    }

    /// Puts the drafts in place, once all of them are whole.
    pub fn commit(drafts: impl IntoIterator<Item = Self>) -> Result<()> {
        Self::commit_and_remove(drafts, &[])
    }

    /// Also removes the `outdated` files. If any one cannot be replaced or removed, all are put back.
    pub fn commit_and_remove(drafts: impl IntoIterator<Item = Self>, outdated: &[PathBuf]) -> Result<()> {
        let mut drafts: Vec<Self> = drafts.into_iter().collect();
        drafts.iter_mut().try_for_each(Self::close)?;
        let Some(host) = drafts.first().map(|draft| draft.host.clone()) else { return Ok(()) };
        let mut targets = BTreeSet::new();
        for Self { target, .. } in drafts.iter().filter(|draft| draft.temporary.is_some()) {
            // It may have been read since the draft was begun.
            host.check_no_input(target)?;
            if !targets.insert(target) {
                return Err(Diagnostic::error(format!("two results would be written to {}", target.display()))
                    .help("give each a name of its own"));
            }
        }
        outdated.iter().try_for_each(|path| host.check_no_input(path))?;
        // Held so that Ctrl-C cannot come between two renames.
        let _uninterrupted = lock(&host.unfinished);
        let mut undo = Undo::default();
        for path in outdated {
            undo.set_aside(path)?;
        }
        let last = drafts.len() - 1;
        for (i, Self { target, temporary, .. }) in drafts.into_iter().enumerate() {
            let Some(temporary) = temporary else { continue };
            // Nothing can fail after the last, so one file alone is replaced in one step.
            if i < last {
                undo.set_aside(&target)?;
            }
            temporary.persist(&target).map_err(|error| unwritable(&target, &error.error))?;
        }
        undo.forget();
        Ok(())
    }

    fn named(&self, error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("{}: {error}", self.target.display()))
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.as_mut().ok_or(io::ErrorKind::NotConnected)?.write(bytes);
        written.map_err(|error| self.named(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        let flushed = self.file.as_mut().map_or(Ok(()), Write::flush);
        flushed.map_err(|error| self.named(error))
    }
}

/// Puts files back as they were, when it is dropped. Each has the place where its old contents wait, if it had any.
#[derive(Default)]
struct Undo(Vec<(PathBuf, Option<PathBuf>)>);

impl Undo {
    fn set_aside(&mut self, path: &Path) -> Result<()> {
        let aside = path.with_file_name(format!(".shiftsim-old-{}-{}", std::process::id(), self.0.len()));
        match fs::rename(path, &aside) {
            Ok(()) => self.0.push((path.into(), Some(aside))),
            Err(error) if error.kind() == io::ErrorKind::NotFound => self.0.push((path.into(), None)),
            Err(error) => {
                return Err(Diagnostic::error(format!("cannot replace {}: {}", path.display(), error.kind()))
                    .help("close any program that has it open; nothing has been changed"));
            }
        }
        Ok(())
    }

    fn forget(mut self) {
        self.0.drain(..).filter_map(|(_, aside)| aside).for_each(|aside| drop(fs::remove_file(aside)));
    }
}

impl Drop for Undo {
    fn drop(&mut self) {
        for (path, aside) in self.0.drain(..).rev() {
            drop(aside.map_or_else(|| fs::remove_file(&path), |aside| fs::rename(aside, &path)));
        }
    }
}

/// Removes a folder that other threads and processes may still be writing in.
pub(crate) fn remove_scratch(folder: &Path) {
    const TRIES: usize = 100;
    (0..TRIES).find(|_| fs::remove_dir_all(folder).is_ok() || !folder.exists());
}

/// Where a path leads, whether or not a file is there yet, so that a link keeps pointing at the new contents.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|error| {
        let path = std::path::absolute(path)?;
        let path = fs::read_link(&path).map_or(path.clone(), |to| path.with_file_name("").join(to));
        let (folder, name) = path.parent().zip(path.file_name()).ok_or(error)?;
        Ok(fs::canonicalize(folder)?.join(name))
    })
}

/// Makes a folder for output, and those above it.
pub(crate) fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|error| {
        Diagnostic::error(format!("cannot make the folder {}: {}", path.display(), error.kind()))
            .help("choose a place that you may write in, and a name that no file has")
    })
}

fn unwritable(path: &Path, error: &io::Error) -> Diagnostic {
    let cause = if error.kind() == io::ErrorKind::NotFound {
        "its folder does not exist".into()
    } else {
        error.kind().to_string()
    };
    Diagnostic::error(format!("cannot write {}: {cause}", path.display()))
        .help("choose a folder that exists and that you may write in")
}
