//! Finds a student of the class list in the name of a submission.

use std::ops::Range;

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Student;
use super::label::Label;

/// No id or name has more words than this.
const MOST_WORDS: usize = 8;

/// Students, by index, under each way to write them.
type Index = HashMap<Vec<String>, Vec<usize>>;

pub(super) struct Roster {
    /// Ids as they are written, but for letter case.
    exact: HashMap<String, usize>,
    ids: Index,
    names: Index,
}

/// In lower case, without accents, and without the leading zeros that spreadsheets drop.
fn words(text: &str) -> Vec<String> {
    let plain: String = text.nfkd().filter(|&c| !is_combining_mark(c) && !"'’".contains(c)).collect();
    let word = |word: &str| word.parse::<u128>().map_or_else(|_| word.to_lowercase(), |number| number.to_string());
    plain.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(word).collect()
}

impl Roster {
    pub fn new(students: &[Student]) -> Self {
        let exact = students.iter().zip(0..).map(|(student, i)| (student.id.to_lowercase(), i)).collect();
        let mut roster = Self { exact, ids: Index::default(), names: Index::default() };
        for (i, student) in students.iter().enumerate() {
            let add = |index: &mut Index, key: Vec<String>| {
                let holders = index.entry(key).or_default();
                holders.extend((holders.last() != Some(&i)).then_some(i));
            };
            for id in [&student.id].into_iter().chain(&student.aliases) {
                add(&mut roster.ids, words(id));
                if let Some((login, _)) = id.split_once('@') {
                    add(&mut roster.ids, words(login));
                }
            }
            // The last name may stand first, and Canvas runs the words together.
            let mut name = words(if student.name.is_empty() { &student.id } else { &student.name });
            let is_name = name.len() <= MOST_WORDS && (!student.name.is_empty() || student.id.contains(' '));
            for _ in (0..name.len()).filter(|_| is_name) {
                name.rotate_left(1);
                add(&mut roster.names, name.clone());
                add(&mut roster.names, vec![name.concat()]);
            }
        }
        roster
    }

    /// Everyone whom the label may stand for. What a system wrote counts before what a student typed.
    pub fn find(&self, label: &Label) -> Vec<usize> {
        let (id, name, file) = (words(&label.id), words(&label.name), words(&label.file));
        let whole = |index: &Index, key: &Vec<String>| index.get(key).filter(|_| !key.is_empty()).cloned();
        let exact = self.exact.get(&label.id.to_lowercase()).map(|&student| vec![student]);
        let (by_id, by_name) = (exact.or_else(|| whole(&self.ids, &id)), whole(&self.names, &name));
        // A system's own number for one student may happen to be the id of another.
        if let (Some(by_id), Some(by_name)) = (&by_id, &by_name)
            && !by_id.iter().any(|student| by_name.contains(student))
        {
            return [&by_id[..], by_name].concat();
        }
        let clues = [
            by_id.unwrap_or_default(),
            by_name.unwrap_or_default(),
            if label.is_managed { within(&self.ids, &name) } else { within(&self.ids, &id) },
            if label.is_managed { within(&self.ids, &file) } else { within(&self.names, &id) },
        ];
        // A later clue decides only among those whom the earlier ones leave.
        let mut clues = clues.into_iter().filter(|clue| !clue.is_empty());
        let mut found = clues.next().unwrap_or_default();
        for clue in clues {
            if found.iter().any(|student| clue.contains(student)) {
                found.retain(|student| clue.contains(student));
            }
        }
        found
    }
}

/// The students with a key among these words, unless it is only a part of a longer key.
fn within(index: &Index, words: &[String]) -> Vec<usize> {
    let spans = (0..words.len()).flat_map(|i| (i + 1..=words.len().min(i + MOST_WORDS)).map(move |end| i..end));
    // The 3 of `lab 3` is nobody's id.
    let is_small_number = |span: &Range<usize>| {
        span.start > 0 && span.len() == 1 && words[span.start].parse::<u128>().is_ok_and(|number| number < 100)
    };
    let hits: Vec<Range<usize>> =
        spans.filter(|span| !is_small_number(span) && index.contains_key(&words[span.clone()])).collect();
    let is_inside =
        |span: &Range<usize>| hits.iter().any(|hit| hit != span && hit.start <= span.start && span.end <= hit.end);
    let mut found: Vec<usize> =
        hits.iter().filter(|span| !is_inside(span)).flat_map(|span| &index[&words[span.clone()]]).copied().collect();
    found.sort_unstable();
    found.dedup();
    found
}
