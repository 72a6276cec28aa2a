//! Where the files that a design names may be found: in its own folder or submission, or in Digital's library.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;

use super::is_circuit_file;
use crate::diagnostic::{Diagnostic, Limit, Result, Source, listed, quoted};
use crate::files::{self, Entry, System, SystemHandle};

const ENTRIES: Limit = Limit {
    name: "folder size",
    most: 20_000,
    fix: "the limit counts the files searched for a subcircuit; keep the design in a folder of its own",
};

/// Names the folder of Digital's library for every command, and so for a whole class.
const LIBRARY_VARIABLE: &str = "SHIFTSIM_DIGITAL_LIBRARY";

/// The files that a drawing may use as subcircuits.
#[derive(Default)]
pub(crate) struct Folder {
    pub(super) system: SystemHandle,
    /// The files of the folders searched so far, by name; of those with one name, the ones nearest the top.
    found: HashMap<String, Vec<PathBuf>>,
    unsearched: Vec<PathBuf>,
    /// Digital's own library, which is searched last.
    library: Option<PathBuf>,
    entries: usize,
    bytes: usize,
}

impl Folder {
    /// The design's folder and those below it. Links are not followed, since they could lead out.
    /// A design that was not read from a file has no folder.
    pub(super) fn of(source: &Source, system: &dyn System) -> Self {
        let path = Path::new(&source.name);
        let is_file = system.entry(path) == Some(Entry::File);
        let unsearched = path.parent().filter(|_| is_file).map(PathBuf::from).into_iter().collect();
        Self { unsearched, ..Self::default() }
    }

    /// Only `files`, each a name and a path. Of those with one name, the nearest at or below `design` counts.
    pub fn holding<'a>(files: impl IntoIterator<Item = (&'a str, &'a Path)>, design: &Path) -> Self {
        let home = design.parent().unwrap_or(design);
        let distance = |path: &Path| (!path.starts_with(home), path.components().count());
        let mut files: Vec<(&str, &Path)> = files.into_iter().collect();
        files.sort_by_key(|&(_, path)| (distance(path), path));
        let mut found: HashMap<String, Vec<PathBuf>> = HashMap::default();
        for (name, path) in files {
            let paths = found.entry(name.into()).or_default();
            if paths.first().is_none_or(|first| distance(first) == distance(path)) {
                paths.push(path.into());
            }
        }
        Self { found, ..Self::default() }
    }

    pub(super) fn use_library(&mut self, given: Option<&Path>) -> Result<()> {
        let variable = self.system.variable(LIBRARY_VARIABLE).filter(|path| !path.is_empty());
        self.library = given.map(PathBuf::from).or(variable.map(PathBuf::from));
        match self.library.as_ref().filter(|path| self.system.entry(path) != Some(Entry::Folder)) {
            Some(path) => Err(Diagnostic::error(format!("Digital's library, {}, is not a folder", path.display()))
                .help(format!("give the `lib` folder beside Digital.jar to --digital-library or {LIBRARY_VARIABLE}"))),
            None => Ok(()),
        }
    }

    pub(super) fn read(&mut self, name: &str) -> Result<Arc<Source>> {
        while !self.found.contains_key(name) && (!self.unsearched.is_empty() || self.library.is_some()) {
            if self.unsearched.is_empty() {
                self.unsearched.extend(self.library.take());
            }
            self.search_deeper()?;
        }
        match self.found.get(name).map_or(&[][..], Vec::as_slice) {
            [path] => {
                let source = self.system.read(path)?;
                self.bytes += source.text.len();
                files::FILE_SIZE.check(self.bytes).map_err(|error| error.context("with its subcircuits"))?;
                Ok(source)
            }
            [] => Err(Diagnostic::error(format!("the subcircuit's file {} is missing", quoted(name))).help(
                if name.ends_with(".dig") {
                    let chip = "for a chip, give Digital's `lib` folder to --digital-library";
                    format!("copy it into the design's folder; {chip} or {LIBRARY_VARIABLE}")
                } else {
                    "copy it into the design's folder".into()
                },
            )),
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
            for (name, entry) in self.system.list(&folder, ENTRIES.most as usize + 1) {
                self.entries += 1;
                ENTRIES.check(self.entries)?;
                let path = folder.join(&name);
                let name = name.to_string_lossy().into_owned();
                match entry {
                    Entry::Folder if !name.starts_with('.') => self.unsearched.push(path),
                    Entry::File => level.entry(name).or_default().push(path),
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

/// The last part of a path that was written on any system. Its author's folders are not here.
pub(super) fn file_name(mention: &str) -> &str {
    mention.rsplit(['/', '\\']).next().unwrap_or(mention)
}

/// The file of an HDL or BLIF design that `wanted` names.
pub(super) fn handed_in<'a>(files: &'a [Arc<Source>], wanted: &str) -> Result<&'a Arc<Source>> {
    let last = |path: &str| file_name(path).to_lowercase();
    files.iter().find(|file| last(&file.name) == last(wanted)).ok_or_else(|| {
        let error = Diagnostic::error(format!(
            "{} is not among the design's files, and a design may read no other",
            quoted(wanted)
        ));
        error.help(if is_circuit_file(Path::new(wanted)) {
            "give that file too, after the first one, or paste its text here"
        } else {
            "paste its text here, or rename it to end in .vh or .mem, both on the disk and here, and give it after the first file"
        })
    })
}
