//! Gives a submission's files back as the student had them: out of their archives, and under their own names.

use std::fs::{self, File};
use std::path::Path;

use tempfile::TempDir;

use crate::course::handed::{Handed, check_size};
use crate::course::mark::{Marked, Status};
use crate::diagnostic::{Diagnostic, Limit, Result};
use crate::grade::archive::{Unpacker, create_inside, is_archive};
use crate::grade::class::SUBMITTED_FILES;
use crate::host::{self, Host};

const UNPACKED_SUBMISSION: Limit = Limit {
    name: "unpacked submission size",
    most: 256 << 20,
    fix: "the limit is in bytes (256 MiB), for all of one student's archives; unpack the answer by hand",
};

const NESTING: Limit =
    Limit { name: "archive nesting", most: 3, fix: "the limit counts zips inside zips; unpack the answer by hand" };

/// A copy of a submission in which each archive is a folder of the same name.
struct Unpacked {
    folder: TempDir,
    files: Vec<Handed>,
    /// Why an archive is not among them.
    trouble: Option<Diagnostic>,
}

/// Has `mark` work from the folder of the unpacked copy, so that no feedback names it.
pub(super) fn mark_unpacked(handed: &[Handed], mark: impl Fn(&[Handed]) -> Result<Marked>) -> Result<Marked> {
    let handed = with_own_names(handed);
    let Some(unpacked) = unpack(&handed)? else { return mark(&handed) };
    let home = std::env::current_dir()?;
    std::env::set_current_dir(&unpacked.folder)?;
    let marked = mark(&unpacked.files);
    std::env::set_current_dir(home)?;
    // An archive that cannot be opened may hold the answer that was meant.
    let is_right = marked.as_ref().is_ok_and(|marked| marked.status == Status::Right);
    unpacked.trouble.filter(|_| !is_right).map_or(marked, Err)
}

fn no_room(error: std::io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot work in a scratch folder: {error}"))
}

/// `None` if there is no archive.
fn unpack(handed: &[Handed]) -> Result<Option<Unpacked>> {
    if !handed.iter().any(|file| is_archive(&file.name)) {
        return Ok(None);
    }
    let folder = tempfile::tempdir().map_err(no_room)?;
    let top = folder.path();
    let mut unpacker = Unpacker::new(UNPACKED_SUBMISSION, SUBMITTED_FILES);
    let mut files = Vec::new();
    let mut archives = Vec::new();
    let mut trouble = None;
    for file in handed {
        create_inside(top, file.path().parent().unwrap_or(top)).map_err(no_room)?;
        if is_archive(&file.name) {
            archives.push((file.path().to_path_buf(), file.path().to_path_buf(), 1));
        } else {
            fs::copy(file.path(), top.join(file.path())).map_err(no_room)?;
            files.push(file.clone());
        }
    }
    let mut moved = 0;
    while let Some((archive, path, depth)) = archives.pop() {
        let unpacked = NESTING.check(depth).and_then(|()| {
            let archive = File::open(&archive).map_err(|error| host::unreadable(&path, &error))?;
            create_inside(top, &path).map_err(no_room)?;
            unpacker.unpack(archive, &top.join(&path))
        });
        for inner in unpacked.map_err(|error| trouble = Some(error.context(path.display()))).unwrap_or_default() {
            let inner = path.join(inner);
            if is_archive(&inner) {
                // Its name is needed for its folder.
                moved += 1;
                let aside = top.join(format!(".{moved}"));
                fs::rename(top.join(&inner), &aside).map_err(no_room)?;
                archives.push((aside, inner, depth + 1));
            } else {
                files.push(Handed::at(inner));
            }
        }
    }
    files.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(Some(Unpacked { folder, files, trouble }))
}

/// Takes off a number that Canvas added, where the student's files know the file by its name without it.
fn with_own_names(files: &[Handed]) -> Vec<Handed> {
    let mut files = files.to_vec();
    if files.len() < 2 || files.iter().all(|file| file.earlier_name.is_none()) {
        return files;
    }
    let small = files.iter().filter(|file| check_size(&Host::default(), &[file]).is_ok());
    let texts: Vec<_> = small.filter_map(|file| Host::default().read(Path::new(&file.path)).ok()).collect();
    let is_mentioned = |name: &str| texts.iter().any(|source| source.text.contains(name));
    for i in 0..files.len() {
        if let Some(earlier) = files[i].earlier_name.clone()
            && is_mentioned(&earlier)
            && files.iter().all(|file| file.name != earlier)
            // A file's own first line may give its name.
            && !texts.iter().any(|source| Path::new(&source.name) != files[i].path() && source.text.contains(&files[i].name))
        {
            files[i].name = earlier;
        }
    }
    files
}
