//! What the name of a file or folder says about whose it is.

use crate::course::student::System;

/// A name in a folder of submissions, taken apart.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Label {
    /// The system's id for the student or, where no system made the name, the name without its extension.
    pub id: String,
    /// The student's name, as the system spells it.
    pub name: String,
    /// The institution's number for the student, which Brightspace may add.
    pub number: String,
    /// What the student called the file; empty for a system's folder or receipt.
    pub file: String,
    /// When it was handed in, from the year down, where a system keeps every attempt.
    pub attempt: Vec<u32>,
    pub is_late: bool,
    /// The learning-management system that made the name.
    pub system: Option<System>,
    /// The start of the name, which Canvas wants back with the feedback. Blackboard's is the title and the login.
    pub prefix: String,
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn numbers(text: &str) -> Vec<u32> {
    text.split(|c: char| !c.is_ascii_digit()).filter_map(|number| number.parse().ok()).collect()
}

impl Label {
    pub fn of(entry: &str, is_folder: bool) -> Self {
        let by = |system, label: Option<Self>| label.map(|label| Self { system: Some(system), ..label });
        let managed = by(System::Moodle, moodle(entry))
            .or_else(|| by(System::Blackboard, blackboard(entry)))
            .or_else(|| by(System::Brightspace, brightspace(entry)))
            .or_else(|| by(System::Canvas, canvas(entry)));
        match managed {
            Some(label) => label,
            None => {
                let id = without_copy_mark(if is_folder { entry } else { stem(entry) });
                Self { id: id.into(), file: if is_folder { "" } else { entry }.into(), ..Self::default() }
            }
        }
    }

    /// The file's name before Canvas numbered it, as it does one that the student has uploaded before.
    pub fn earlier_name(&self) -> Option<String> {
        let (stem, extensions) = self.file.split_once('.').filter(|_| self.system == Some(System::Canvas))?;
        let (stem, _) = stem.rsplit_once('-').filter(|(_, number)| is_number(number))?;
        Some(format!("{stem}.{extensions}"))
    }
}

/// One Blackboard name does not show where a title with no spaces ends and the login begins, but a class's names do.
pub(super) fn part_logins(labels: &mut [Label]) {
    let is_unclear = |label: &Label| label.system == Some(System::Blackboard) && !label.prefix.contains(' ');
    let prefixes = || labels.iter().filter(|label| is_unclear(label)).map(|label| &label.prefix);
    let Some((first, last)) = prefixes().min().zip(prefixes().max()).filter(|(first, last)| first != last) else {
        return;
    };
    let parts = first.split_inclusive('_').zip(last.split_inclusive('_'));
    let title: usize = parts.take_while(|(a, b)| a == b).map(|(part, _)| part.len()).sum();
    for label in labels.iter_mut().filter(|label| title > 0 && is_unclear(label)) {
        label.id = label.prefix[title..].into();
    }
}

/// Without the extension, or both of `.v.txt` and `.tar.gz`.
fn stem(file: &str) -> &str {
    let (stem, _) = file.rsplit_once('.').unwrap_or((file, ""));
    let is_wrapped = |inner: &str| {
        ["csv", "txt", "md", "tar"].iter().any(|known| known.eq_ignore_ascii_case(inner))
            || crate::formats::is_circuit_file(stem.as_ref())
    };
    stem.rsplit_once('.').filter(|(_, inner)| is_wrapped(inner)).map_or(stem, |(stem, _)| stem)
}

/// `s01 (2)` and `s01 - Copy` as `s01`.
fn without_copy_mark(stem: &str) -> &str {
    let numbered = stem.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    let stem = numbered.filter(|(_, number)| is_number(number) && number.len() < 3).map_or(stem, |(stem, _)| stem);
    let bare = stem.trim().trim_end_matches(" - Copy").trim_end_matches(" copy");
    if bare.is_empty() { stem } else { bare }
}

/// `First Last_123_assignsubmission_file_`, a folder or the start of a file's name. The default group has no number.
fn moodle(entry: &str) -> Option<Label> {
    let (student, rest) = entry.split_once("_assignsubmission_")?;
    let numbered = student.rsplit_once('_').filter(|(_, id)| is_number(id));
    let (name, id) = numbered.unwrap_or((student.trim_end_matches('_'), student.trim_end_matches('_')));
    let file = rest.split_once('_').map_or("", |(_, file)| file);
    Some(Label { id: id.into(), name: name.into(), file: file.into(), ..Label::default() })
}

/// `Lab 3_login_attempt_2025-10-03-12-00-00_file.v`, and a receipt that ends `-00.txt`. `attempt` is translated.
fn blackboard(entry: &str) -> Option<Label> {
    let parts: Vec<&str> = entry.split('_').collect();
    let is_date = |part: &str| {
        let date = part.strip_suffix(".txt").unwrap_or(part);
        date.split('-').all(is_number) && date.split('-').map(str::len).eq([4, 2, 2, 2, 2, 2])
    };
    let at = (3..parts.len()).find(|&at| is_date(parts[at]) && parts[at - 1].chars().all(|c| !c.is_ascii_digit()))?;
    let student = parts[..at - 1].join("_");
    // A login may hold underscores and so may a title, so a title with spaces is taken to end at its last word.
    let last_word = student.rsplit(' ').next()?;
    let id = if last_word.len() < student.len() { last_word.split_once('_')?.1 } else { student.rsplit_once('_')?.1 };
    let file = parts[at + 1..].join("_");
    Some(Label { id: id.into(), file, attempt: numbers(parts[at]), prefix: student.clone(), ..Label::default() })
}

/// `12345-67890 - First Last - Oct 3, 2025 1159 PM - file.v`, or a folder without the last part.
/// Some sites put a student number before the name, and no space after it.
fn brightspace(entry: &str) -> Option<Label> {
    let (ids, rest) = entry.split_once(" - ")?;
    let (id, _) = ids.split_once('-').filter(|&(user, folder)| is_number(user) && is_number(folder))?;
    let parts: Vec<&str> = rest.split("- ").collect();
    let at = (1..parts.len()).find(|&at| numbers(parts[at]).len() > 2).unwrap_or(1);
    let attempt = brightspace_date(parts.get(at)?.trim()).unwrap_or_default();
    let has_number = at > 1 && parts[0].contains(|c: char| c.is_ascii_digit());
    Some(Label {
        id: id.into(),
        number: if has_number { parts[0].trim() } else { "" }.into(),
        name: parts[usize::from(has_number)..at].join("- ").trim().into(),
        file: parts[at + 1..].join("- "),
        attempt,
        ..Label::default()
    })
}

fn brightspace_date(date: &str) -> Option<Vec<u32>> {
    const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
    let month = MONTHS.iter().position(|month| date.contains(month))? as u32;
    let (day, year, time) = match numbers(date)[..] {
        [day, year, time] => (day, year, time),
        [day, year, hour @ ..24, minute @ ..60] => (day, year, hour * 100 + minute),
        _ => return None,
    };
    let time = if date.ends_with(['M', 'm']) { time % 1200 } else { time };
    Some(vec![year, month, day, if date.ends_with("PM") { time + 1200 } else { time }])
}

/// `lastfirst_LATE_12345_67890_file.v` or `lastfirst_12345_text.html`. A group's name may hold digits.
/// Under anonymous marking it is `LATE_anon_Ab3xY_67890_file.v`.
fn canvas(entry: &str) -> Option<Label> {
    let parts: Vec<&str> = entry.split('_').collect();
    let is_late = |part: &&str| part.eq_ignore_ascii_case("late");
    let is_typed = |rest: &[&str]| matches!(rest, ["text.html" | "link.html"]);
    let is_upload = |rest: &[&str]| matches!(rest, [upload, _, ..] if is_number(upload) && upload.len() >= 5);
    let is_user = |at: usize| {
        let (name, user, next) = (&parts[..at], parts[at], parts[at + 1]);
        let is_day = |part: &str| part.len() == 8 && part.starts_with("20");
        // `lab_2025_1234567_enc.v` and `lab3_1234567_20251003_enc.v` hold a year or a date.
        let is_date = user.starts_with("20") && user.len() == 4
            || is_day(user) && next.len() <= 6
            || is_day(next) && name.concat().contains(|c: char| c.is_ascii_digit());
        matches!(name, ["anon"] | ["LATE", "anon"]) || is_number(user) && user.len() >= 3 && !is_date
    };
    let at =
        (1..parts.len() - 1).find(|&at| (is_upload(&parts[at + 1..]) || is_typed(&parts[at + 1..])) && is_user(at))?;
    let is_late = at > 1 && (is_late(&parts[at - 1]) || parts[..at] == ["LATE", "anon"]);
    let name: Vec<&str> =
        parts[..at].iter().copied().filter(|part| !(is_late && part.eq_ignore_ascii_case("late"))).collect();
    let label = Label { id: parts[at].into(), is_late, ..Label::default() };
    let label = if name == ["anon"] { label } else { Label { name: name.join(" "), ..label } };
    if is_typed(&parts[at + 1..]) {
        return Some(Label { file: parts[at + 1].into(), ..label });
    }
    // Canvas takes the first two numbers of an upload's name for these, so a group's name must lose its own.
    let prefix = parts[..at].iter().filter(|part| !is_number(part)).chain(&parts[at..at + 2]);
    Some(Label { file: parts[at + 2..].join("_"), prefix: prefix.copied().collect::<Vec<_>>().join("_"), ..label })
}
