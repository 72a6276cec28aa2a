//! Unpacks zip archives within limits, and writes them.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufReader, Cursor, Read, Seek, Write};
use std::path::{Component, Path, PathBuf};

use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::diagnostic::{Diagnostic, Limit, Result, quoted};

pub(super) fn is_archive(name: impl AsRef<Path>) -> bool {
    name.as_ref().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"))
}

/// What systems and editors leave about.
pub(super) fn is_clutter(name: &str) -> bool {
    let name = name.to_lowercase();
    let known = ["__macosx", "thumbs.db", "desktop.ini", "index.html", "submission_metadata.yml", "timestamp.txt"];
    name.starts_with(['.', '~']) || name.ends_with('~') || name.ends_with(".autosave") || known.contains(&&*name)
}

/// Counts all that is unpacked through it, so that many archives get no more room than one.
pub(super) struct Unpacker {
    most_bytes: Limit,
    most_entries: Limit,
    bytes: u64,
    entries: usize,
}

fn broken(error: impl Display) -> Diagnostic {
    Diagnostic::error(format!("cannot unpack it: {error}"))
        .help("make the zip again with no password, or unpack it by hand")
}

impl Unpacker {
    pub fn new(most_bytes: Limit, most_entries: Limit) -> Self {
        Self { most_bytes, most_entries, bytes: 0, entries: 0 }
    }

    /// Fills `folder`, which exists, and gives the files' paths from there. Links and clutter are left out.
    pub fn unpack(&mut self, archive: File, folder: &Path) -> Result<Vec<PathBuf>> {
        let mut archive = self.open(BufReader::new(archive))?;
        let mut files = Vec::new();
        for i in 0..archive.len() {
            let mut entry = archive.by_index(i).map_err(broken)?;
            // Many programs write UTF-8 without saying so.
            let name = match str::from_utf8(entry.name_raw()) {
                Ok(name) => name.to_string(),
                Err(_) => entry.name().map_err(broken)?.into_owned(),
            };
            let path = enclosed(&name)?;
            if entry.is_symlink() || path.iter().any(|part| is_clutter(&part.to_string_lossy())) {
                continue;
            }
            let failed = |error: io::Error| broken(format!("{}: {error}", quoted(&name)));
            if name.ends_with(['/', '\\']) {
                create_inside(folder, &path).map_err(failed)?;
                continue;
            }
            create_inside(folder, path.parent().unwrap_or(&path)).map_err(failed)?;
            self.most_bytes.check(self.bytes.saturating_add(entry.size()))?;
            self.copy(&mut entry, &mut File::create_new(folder.join(&path)).map_err(failed)?)?;
            files.push(path);
        }
        files.sort();
        Ok(files)
    }

    /// Refuses an archive that is past the limits, for a reader that has none of its own.
    pub fn measure(&mut self, archive: &[u8]) -> Result<()> {
        let mut archive = self.open(Cursor::new(archive))?;
        (0..archive.len()).try_for_each(|i| self.copy(&mut archive.by_index(i).map_err(broken)?, &mut io::sink()))
    }

    fn open<R: Read + Seek>(&mut self, reader: R) -> Result<ZipArchive<R>> {
        let archive = ZipArchive::new(reader).map_err(broken)?;
        self.entries += archive.len();
        self.most_entries.check(self.entries).map(|()| archive)
    }

    /// The size that an entry states may be false, so the bytes are counted as they come.
    fn copy(&mut self, entry: &mut impl Read, to: &mut impl Write) -> Result<()> {
        let room = self.most_bytes.most.saturating_sub(self.bytes);
        self.bytes += io::copy(&mut entry.take(room + 1), to).map_err(broken)?;
        if self.bytes > self.most_bytes.most { Err(self.most_bytes.exceeded()) } else { Ok(()) }
    }
}

/// An entry's name as a path that cannot leave its folder.
fn enclosed(name: &str) -> Result<PathBuf> {
    let parts = name.split(['/', '\\']).filter(|part| !["", "."].contains(part));
    let is_plain = |part: &str| Path::new(part).components().all(|it| matches!(it, Component::Normal(_)));
    if parts.clone().all(is_plain) {
        Ok(parts.collect())
    } else {
        Err(broken(format!("{} leads out of it", quoted(name))))
    }
}

/// Makes folders below `top`, but never `top` itself, which Ctrl-C may just have removed.
pub(super) fn create_inside(top: &Path, inner: &Path) -> io::Result<()> {
    let mut folder = top.to_path_buf();
    for part in inner {
        folder.push(part);
        if !folder.is_dir() {
            fs::create_dir(&folder)?;
        }
    }
    Ok(())
}

/// An archive of files, each a name and its text.
pub(super) fn pack<'a>(files: impl IntoIterator<Item = (String, &'a str)>) -> io::Result<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        writer.start_file(name, SimpleFileOptions::default())?;
        writer.write_all(text.as_bytes())?;
    }
    Ok(writer.finish()?.into_inner())
}

/// One archive with the files of all these.
pub(super) fn join<'a>(archives: impl IntoIterator<Item = &'a [u8]>) -> io::Result<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for archive in archives {
        writer.merge_archive(ZipArchive::new(Cursor::new(archive))?)?;
    }
    Ok(writer.finish()?.into_inner())
}
