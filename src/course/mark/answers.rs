//! The designs among a student's files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Marked, Status, choose};
use crate::circuit::Opening;
use crate::course::handed::{Handed, check_size};
use crate::diagnostic::{Notes, Result, Source};
use crate::files::System;
use crate::formats::{self, FileFormat, Folder};
use crate::netlist::Netlist;

/// The files of one design.
pub(crate) struct Answer<'a> {
    pub format: &'static FileFormat,
    pub files: Vec<&'a Handed>,
}

impl Handed {
    /// Its name without the `.txt` that Notepad and upload forms add.
    fn circuit_name(&self) -> &Path {
        let name = Path::new(&self.name);
        if self.extension() == "txt" { name.file_stem().map_or(name, Path::new) } else { name }
    }

    /// Its text under the student's own name for it, which is the one that an `include` gives.
    fn source(&self, system: &dyn System) -> Result<Arc<Source>> {
        let name = self.path().with_file_name(&self.name);
        Ok(Source::new(name.display().to_string(), &system.read(self.path())?.text))
    }
}

/// Each design that might be the one meant. There is at least one.
pub(crate) fn answers<'a>(system: &dyn System, files: &[&'a Handed]) -> Result<Vec<Answer<'a>>> {
    let mut answers: Vec<Answer<'a>> = Vec::new();
    for &file in files {
        let Ok(format) = FileFormat::of(file.circuit_name()) else { continue };
        match answers.iter_mut().find(|answer| format.spans_files() && answer.format.name == format.name) {
            Some(answer) => answer.files.push(file),
            None => answers.push(Answer { format, files: vec![file] }),
        }
    }
    if answers.is_empty() {
        return Err(choose::none_is("a circuit file", files));
    }
    choose::check_count(answers.len())?;
    Ok(without_parts(system, answers))
}

/// Leaves out a drawing that another one uses as a subcircuit, which it does by its file's name.
fn without_parts<'a>(system: &dyn System, mut answers: Vec<Answer<'a>>) -> Vec<Answer<'a>> {
    let drawings =
        answers.iter().map(|answer| answer.files[0]).filter(|file| ["dig", "circ"].contains(&&*file.extension()));
    let drawings: Vec<&Handed> = drawings.filter(|file| check_size(system, &[file]).is_ok()).collect();
    let mut parts = Vec::new();
    for whole in drawings.iter().filter(|_| drawings.len() > 1) {
        let Ok(source) = system.read(whole.path()) else { continue };
        let is_used = |part: &&&Handed| {
            part.name != whole.name
                && ['>', '#', '/'].iter().any(|mark| source.text.contains(&format!("{mark}{}", part.name)))
        };
        parts.extend(drawings.iter().filter(is_used).map(|part| &part.path));
    }
    if drawings.iter().any(|file| !parts.contains(&&file.path)) {
        answers.retain(|answer| !parts.contains(&&answer.files[0].path));
    }
    answers
}

/// Marks each design among the files. `mark` is also told how many there are.
pub(super) fn mark_answers(
    system: &dyn System,
    files: &[&Handed],
    mark: impl Fn(&Answer<'_>, usize) -> Result<Marked>,
) -> Result<Marked> {
    let answers = answers(system, files)?;
    let marks = answers.iter().map(|answer| {
        let marked = match formats::require_tools(system, &[PathBuf::from(answer.files[0].circuit_name())]) {
            Ok(()) => mark(answer, answers.len()).unwrap_or_else(|error| Marked::unreadable(&error)),
            Err(error) => Marked::flagged(Status::Unchecked, error.message()),
        };
        Marked { files: choose::names(&answer.files), ..marked }
    });
    choose::settle(marks.collect()).ok_or_else(|| choose::none_is("a circuit file", files))
}

impl Answer<'_> {
    /// A drawing may use any of the student's `own` files.
    pub fn open(&self, system: &dyn System, own: &[Handed], opening: &Opening, notes: &mut Notes) -> Result<Netlist> {
        let Self { format, files } = self;
        check_size(system, files)?;
        let sources = files.iter().map(|file| file.source(system)).collect::<Result<Vec<_>>>()?;
        let folder = Folder::holding(own.iter().map(|file| (&*file.name, file.path())), files[0].path());
        format.read_in(folder, &sources, &format.share_of(opening).on(system), notes)
    }
}
