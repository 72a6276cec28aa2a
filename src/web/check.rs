//! A design's verdict: `check`, or with no role `identify`.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::browser::Browser;
use super::form::{Field, Form, Refusal};
use crate::check::Finding;
use crate::course::Handed;
use crate::course::mark::answers::answers;
use crate::diagnostic::{Diagnostic, Notes, Place, Result, listed};
use crate::flags::{CheckFlags, IdentifyFlags};
use crate::formats::{self, FileFormat};
use crate::report::{Format, verdict};

/// The page shows so many lines on each side of one that a repair changes.
const LINES_AROUND: usize = 4;

pub(super) fn check(form: &Form, browser: &Browser, notes: &mut Notes) -> Result<Value, Refusal> {
    let design = design(browser).map_err(|error| Field::Files.refuse(error))?;
    let names: Vec<String> = design.iter().map(|path| path.display().to_string()).collect();
    let command = |name: &str| form.command(&[&[name.to_string()][..], &names].concat(), &[]);
    // Once the design is being read, an error with a place is in the design, and any other is in how it is taken.
    let refuse = |error: Diagnostic| match error.place() {
        Place::Nowhere if !error.is_fault_of_tools() && !form.flags.trim().is_empty() => Field::Flags.refuse(error),
        _ => Field::Files.refuse(error),
    };
    if form.role.is_empty() {
        let flags: IdentifyFlags = form.parse().map_err(|error| Field::Flags.refuse(error))?;
        let identity = flags.identify(browser, &design, notes).map_err(refuse)?;
        return Ok(json!({
            "verdict": if identity.specification().is_some() { "identified" } else { "unidentified" },
            "report": verdict::identity_document(&identity.found, &names, &identity.opening).render(Format::Html),
            "command": command("identify"),
        }));
    }
    let flags = form.read(&mut Notes::new(), |form, notes| {
        let flags: CheckFlags = form.parse()?;
        flags.specification(notes).map(|_| flags)
    })?;
    let report = flags.check(browser, &design, notes).map_err(refuse)?;
    Ok(json!({
        "verdict": verdict::json(&report.0, true)["verdict"],
        "report": verdict::document(&report.0, true).render(Format::Html),
        "excerpts": excerpts(&report.0),
        // A design too large to draw still has its verdict.
        "page": report.0.counterexample.as_ref().and_then(|_| report.page().ok()),
        "command": command("check"),
    }))
}

/// The files of the one design among those given. The rest may be its subcircuits.
fn design(browser: &Browser) -> Result<Vec<PathBuf>> {
    let handed = browser.handed();
    if handed.is_empty() {
        return Err(Diagnostic::error("no design is given").help("choose its files, or paste its text"));
    }
    refuse_vhdl(browser, &handed)?;
    match &answers(browser, &handed.iter().collect::<Vec<_>>())?[..] {
        [answer] => {
            let mut paths: Vec<PathBuf> = answer.files.iter().map(|file| file.path().into()).collect();
            // A design is named after its first file, which should be no header or table.
            paths.sort_by_key(|path| !is_main(path));
            Ok(paths)
        }
        several => {
            let names = listed(several.iter().map(|answer| &answer.files[0].name));
            Err(Diagnostic::error(format!("{names} are separate designs")).help("remove all but one"))
        }
    }
}

fn is_main(path: &Path) -> bool {
    FileFormat::of(path).is_ok_and(|format| {
        format.extensions.iter().take(2).any(|main| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(main)))
    })
}

/// GHDL is the one program that a browser lacks.
pub(super) fn refuse_vhdl(browser: &Browser, handed: &[Handed]) -> Result<()> {
    let Some(file) = handed.iter().find(|file| formats::require_tools(browser, &[file.path().into()]).is_err()) else {
        return Ok(());
    };
    Err(Diagnostic::error(format!("{} is VHDL, which is read by GHDL, and that does not run in a browser", file.name))
        .help("install GHDL and the shiftsim command, and give the file to `shiftsim check` or `shiftsim identify`"))
}

/// The lines that the repair changes, among their neighbours.
fn excerpts(finding: &Finding) -> Vec<Value> {
    let repair = finding.mistake.iter().flat_map(|mistake| &mistake.repair);
    let mut excerpts: Vec<Value> = repair
        .flat_map(|repair| &repair.places)
        .filter_map(|place| {
            let Place::Span { source, start, .. } = place else { return None };
            let line = source.line_at(*start as usize);
            let first = line.saturating_sub(LINES_AROUND).max(1);
            let lines: Vec<&str> = source.text.lines().take(line + LINES_AROUND).skip(first - 1).collect();
            Some(json!({"file": source.name, "line": line, "first": first, "lines": lines}))
        })
        .collect();
    excerpts.dedup();
    excerpts
}
