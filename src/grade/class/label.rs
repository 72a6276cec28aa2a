//! What the name of a file or folder says about whose it is.

/// A name in a folder of submissions, taken apart.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Label {
    /// The system's id for the student or, where no system made the name, the name without its extension.
    pub id: String,
    /// The student's name, as the system spells it.
    pub name: String,
    /// What the student called the file; empty for a system's folder or receipt.
    pub file: String,
    /// When it was handed in, from the year down, where a system keeps every attempt.
    pub attempt: Vec<u32>,
    pub is_late: bool,
    /// Whether a learning-management system made the name.
    pub is_managed: bool,
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn numbers(text: &str) -> Vec<u32> {
    text.split(|c: char| !c.is_ascii_digit()).filter_map(|number| number.parse().ok()).collect()
}

impl Label {
    pub fn of(entry: &str, is_folder: bool) -> Self {
        let systems = [moodle, blackboard, brightspace, canvas];
        match systems.iter().find_map(|system| system(entry)) {
            Some(label) => Self { is_managed: true, ..label },
            None => {
                let id = without_copy_mark(if is_folder { entry } else { stem(entry) });
                Self { id: id.into(), file: if is_folder { "" } else { entry }.into(), ..Self::default() }
            }
        }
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

/// `First Last_123_assignsubmission_file_`, a folder or the start of a file's name.
fn moodle(entry: &str) -> Option<Label> {
    let (student, rest) = entry.split_once("_assignsubmission_")?;
    let (name, id) = student.rsplit_once('_').filter(|(_, id)| is_number(id))?;
    let file = rest.split_once('_').map_or("", |(_, file)| file);
    Some(Label { id: id.into(), name: name.into(), file: file.into(), ..Label::default() })
}

/// `Lab 3_login_attempt_2025-10-03-12-00-00_file.v`, and a receipt that ends `-00.txt`.
fn blackboard(entry: &str) -> Option<Label> {
    let (student, rest) = entry.split_once("_attempt_")?;
    let (date, file) = rest.split_once('_').unwrap_or((rest, ""));
    let attempt = Some(numbers(date)).filter(|numbers| numbers.len() == 6)?;
    // A login may hold underscores and so may a title, so a title with spaces is taken to end at its last word.
    let last_word = student.rsplit(' ').next()?;
    let id = if last_word.len() < student.len() { last_word.split_once('_')?.1 } else { student.rsplit_once('_')?.1 };
    Some(Label { id: id.into(), file: file.into(), attempt, ..Label::default() })
}

/// `12345-67890 - First Last - Oct 3, 2025 1159 PM - file.v`, or a folder without the last part.
fn brightspace(entry: &str) -> Option<Label> {
    let mut parts = entry.splitn(4, " - ");
    let (id, _) = parts.next()?.split_once('-').filter(|&(user, folder)| is_number(user) && is_number(folder))?;
    let (name, date) = (parts.next()?, parts.next()?);
    let (file, attempt) = (parts.next().unwrap_or(""), brightspace_date(date).unwrap_or_default());
    Some(Label { id: id.into(), name: name.into(), file: file.into(), attempt, ..Label::default() })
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

/// `lastfirst_LATE_12345_67890_file.v`.
fn canvas(entry: &str) -> Option<Label> {
    let parts: Vec<&str> = entry.split('_').collect();
    let at = parts.iter().position(|part| part.contains(|c: char| c.is_ascii_digit())).filter(|&at| at > 0)?;
    let [user, upload, _, ..] = parts[at..] else { return None };
    // `lab_2025_1234567_enc.v` and `lab_20251003_120000_s01.v` hold a year or a date, which the whole class may share.
    let is_date = user.starts_with("20") && (user.len() == 4 || user.len() == 8 && upload.len() <= 6);
    let is_late = parts[at - 1].eq_ignore_ascii_case("late");
    let name = parts[..at - usize::from(is_late)].join(" ");
    let label = Label { id: user.into(), name, file: parts[at + 2..].join("_"), is_late, ..Label::default() };
    (is_number(user) && user.len() >= 3 && is_number(upload) && upload.len() >= 5 && !is_date).then_some(label)
}
