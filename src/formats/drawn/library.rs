//! Finds the subcircuits of a design, each once, and only in the design's own folder.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use super::sheet::NESTING;
use crate::diagnostic::{Diagnostic, Limit, Result, Source, listed, quoted};
use crate::files;

const ENTRIES: Limit = Limit {
    name: "folder size",
    most: 20_000,
    fix: "the limit counts the files searched for a subcircuit; keep the design in a folder of its own",
};

/// The circuits read so far, and the ones that are being read.
pub(in crate::formats) struct Library<T> {
    read: HashMap<String, Rc<T>>,
    open: Vec<String>,
}

impl<T> Library<T> {
    pub fn new() -> Self {
        Self { read: HashMap::default(), open: Vec::new() }
    }

    /// The circuit, if it has been read. If not, the caller reads it and hands it to [`Library::close`].
    pub fn open(&mut self, name: &str) -> Result<Option<Rc<T>>> {
        if let Some(circuit) = self.read.get(name) {
            return Ok(Some(Rc::clone(circuit)));
        }
        if let Some(first) = self.open.iter().position(|open| open == name) {
            let path: Vec<String> = self.open[first..].iter().map(|name| quoted(name)).collect();
            let message = format!("a subcircuit contains itself, so its nesting has no limit: {}", path.join(" -> "));
            return Err(Diagnostic::error(format!("{message} -> {}", quoted(name))).help("remove this part"));
        }
        NESTING.check(self.open.len())?;
        self.open.push(name.into());
        Ok(None)
    }

    pub fn close(&mut self, circuit: T) -> Rc<T> {
        let circuit = Rc::new(circuit);
        self.read.extend(self.open.pop().map(|name| (name, Rc::clone(&circuit))));
        circuit
    }

    pub fn has(&self, name: &str) -> bool {
        self.read.contains_key(name)
    }
}

/// The folder of a design and those below it. Links are not followed, since they could lead out.
pub(in crate::formats) struct Folder {
    /// The files of the folders searched so far, by name; of those with one name, the ones nearest the top.
    found: HashMap<String, Vec<PathBuf>>,
    unsearched: Vec<PathBuf>,
    entries: usize,
    bytes: usize,
}

impl Folder {
    /// A design that was not read from a file has no folder.
    pub fn of(source: &Source) -> Self {
        let path = Path::new(&source.name);
        let unsearched = path.parent().filter(|_| path.is_file()).map(PathBuf::from).into_iter().collect();
        Self { found: HashMap::default(), unsearched, entries: 0, bytes: 0 }
    }

    /// The last part of a path that was written on any system.
    pub fn file_name(mention: &str) -> &str {
        mention.rsplit(['/', '\\']).next().unwrap_or(mention)
    }

    pub fn read(&mut self, name: &str) -> Result<Arc<Source>> {
        while !self.found.contains_key(name) && !self.unsearched.is_empty() {
            self.search_deeper()?;
        }
        match self.found.get(name).map_or(&[][..], Vec::as_slice) {
            [path] => {
                let source = files::read(path)?;
                self.bytes += source.text.len();
                files::FILE_SIZE.check(self.bytes).map_err(|error| error.context("with its subcircuits"))?;
                Ok(source)
            }
            [] => Err(Diagnostic::error(format!("the subcircuit's file {} is missing", quoted(name)))
                .help("copy it into the design's folder, even if it is a chip from the tool's own library")),
            paths => {
                let paths = listed(paths.iter().map(|path| path.display()));
                Err(Diagnostic::error(format!("the subcircuit could be any of {paths}"))
                    .help("put the right one beside the design"))
            }
        }
    }

    fn search_deeper(&mut self) -> Result<()> {
        let mut level: HashMap<String, Vec<PathBuf>> = HashMap::default();
        for folder in std::mem::take(&mut self.unsearched) {
            let entries = std::fs::read_dir(Path::new(".").join(&folder));
            for entry in entries.into_iter().flatten().flatten() {
                self.entries += 1;
                ENTRIES.check(self.entries)?;
                let (path, name) = (folder.join(entry.file_name()), entry.file_name().to_string_lossy().into_owned());
                match entry.file_type() {
                    Ok(kind) if kind.is_dir() && !name.starts_with('.') => self.unsearched.push(path),
                    Ok(kind) if kind.is_file() => level.entry(name).or_default().push(path),
                    _ => {}
                }
            }
        }
        for (name, mut paths) in level {
            paths.sort();
            self.found.entry(name).or_insert(paths);
        }
        Ok(())
    }
}
