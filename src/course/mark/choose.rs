//! Which of a student's files are the answer.

use super::{Marked, Status};
use crate::course::Handed;
use crate::diagnostic::{Diagnostic, Limit, Result, listed};

const ANSWERS: Limit = Limit {
    name: "answer count",
    most: 8,
    fix: "the limit counts the files that might be one student's answer; name it with `files` in the assignment",
};

pub(super) fn names(files: &[&Handed]) -> Vec<String> {
    files.iter().map(|file| file.path().display().to_string()).collect()
}

/// The files whose names fit one of the patterns, or all of them if there is none.
pub(super) fn matching<'a>(files: &'a [Handed], patterns: &[String]) -> Result<Vec<&'a Handed>> {
    if files.is_empty() {
        return Err(Diagnostic::error("the submission holds no files").help("hand the answer in as a file"));
    }
    let is_named = |name: &String| patterns.is_empty() || patterns.iter().any(|pattern| fits(name, pattern));
    let is_wanted = |file: &&Handed| is_named(&file.name) || file.earlier_name.iter().any(is_named);
    let wanted: Vec<&Handed> = files.iter().filter(is_wanted).collect();
    if wanted.is_empty() {
        return Err(none_is(&format!("named like {}", patterns.join(" or ")), &files.iter().collect::<Vec<_>>()));
    }
    Ok(wanted)
}

/// In any letter case, with `*` for any run of characters.
fn fits(name: &str, pattern: &str) -> bool {
    let (name, pattern) = (name.to_lowercase(), pattern.to_lowercase());
    let Some((head, tail)) = pattern.rsplit_once('*') else { return name == pattern };
    let mut pieces = head.split('*');
    let rest = name.strip_suffix(tail).and_then(|rest| rest.strip_prefix(pieces.next()?));
    rest.and_then(|rest| pieces.try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1))).is_some()
}

/// The refusal of files among which is nothing to mark.
pub(super) fn none_is(wanted: &str, files: &[&Handed]) -> Diagnostic {
    let has = |extensions: &[&str]| files.iter().any(|file| extensions.contains(&&*file.extension()));
    let fix = match () {
        () if has(&["7z", "rar", "gz", "tgz", "tar"]) => {
            "unpack the archive into a folder of the same name, or use a zip"
        }
        () if has(&["xls", "numbers"]) => "save the workbook as CSV, xlsx or ods",
        () if has(&["pdf", "doc", "docx", "rtf", "png", "jpg", "jpeg", "heic"]) => {
            "a document or a picture is marked by hand"
        }
        () => "check the file's name and its extension",
    };
    Diagnostic::error(format!("no file is {wanted}: found {}", listed(files.iter().map(|file| &file.name)))).help(fix)
}

pub(super) fn check_count(answers: usize) -> Result<()> {
    ANSWERS.check(answers)
}

/// The mark of a student whose files might each be the answer. It stands only if it cannot matter which was meant.
pub(super) fn settle(mut answers: Vec<Marked>) -> Option<Marked> {
    let share = |marked: &Marked| marked.share.unwrap_or(-1.0);
    answers.sort_by(|a, b| share(b).total_cmp(&share(a)).then(a.status.cmp(&b.status)));
    let files = listed(answers.iter().flat_map(|answer| &answer.files));
    let mut answers = answers.into_iter();
    let best = answers.next()?;
    // Beside a right answer, a file that cannot be read is taken for something else. One that ran out of time or
    // lacks a program is not, since another machine might have marked it.
    let agrees = |other: Marked| {
        other.share == best.share && !other.status.is_flagged()
            || best.status == Status::Right && other.status == Status::Unreadable
    };
    if best.status.is_flagged() || answers.all(agrees) {
        return Some(best);
    }
    Some(best.held(Status::Undecided, format!("{files} might each be the answer, and would not get the same mark")))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_star_stands_for_any_run() {
        for (pattern, fits) in [
            ("*", true),
            ("ENC*.v", true),
            ("*cod*r*", true),
            ("encoder.v", true),
            ("enc", false),
            ("enco*oder.v", false),
        ] {
            assert_eq!(super::fits("Encoder.v", pattern), fits, "{pattern}");
        }
    }
}
