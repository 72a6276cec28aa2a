//! Finds a student of the class list in the name of a submission.

use std::ops::Range;

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::label::Label;
use super::{Account, Student, System};

/// No id or name has more words than this.
const MOST_WORDS: usize = 8;

/// Students, by index, under each way to write them.
type Index = HashMap<Vec<String>, Vec<usize>>;

/// What students put beside their name. Any other word there may be the rest of a longer name.
const COURSEWORK: &str = "lab homework hw assignment exercise problem task quiz project part answer answers solution \
    submission final new copy late by from and of for my v table shift design circuit encoder decoder enc dec syndrome \
    meggitt hamming viterbi crc lfsr register top tb test testbench";

pub(super) struct Roster<'a> {
    students: &'a [Student],
    /// Ids as they are written, but for letter case.
    exact: HashMap<String, usize>,
    /// The numbers that are known to be a system's own.
    accounts: HashMap<(System, &'a str), usize>,
    /// The systems that the list has such numbers of.
    systems: Vec<System>,
    ids: Index,
    names: Index,
    teams: Index,
}

/// Whose a submission is.
#[derive(Debug)]
pub(super) enum Owner {
    /// By an id, which no namesake has.
    Identified(usize),
    Named(usize),
    Team(Vec<usize>),
    /// With those whom it might be.
    Unknown(Vec<usize>),
}

impl Owner {
    fn among(mut found: Vec<usize>, sole: fn(usize) -> Self) -> Self {
        found.sort_unstable();
        found.dedup();
        if let [student] = found[..] { sole(student) } else { Self::Unknown(found) }
    }

    pub fn students(&self) -> &[usize] {
        match self {
            Self::Identified(student) | Self::Named(student) => std::slice::from_ref(student),
            Self::Team(members) => members,
            Self::Unknown(_) => &[],
        }
    }
}

/// In lower case, without accents, and without the leading zeros that spreadsheets drop.
fn words(text: &str) -> Vec<String> {
    let plain: String = text.nfkd().filter(|&c| !is_combining_mark(c) && !"'’".contains(c)).collect();
    let word = |word: &str| word.parse::<u128>().map_or_else(|_| word.to_lowercase(), |number| number.to_string());
    plain.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(word).collect()
}

/// Whether two names may be one person's: one has all the words of the other, apart or run together.
fn may_be_one(a: &str, b: &str) -> bool {
    let holds = |long: &[String], short: &[String]| {
        short.iter().all(|word| long.contains(word) || matches!(long, [run] if run.contains(word)))
    };
    let (a, b) = (words(a), words(b));
    holds(&a, &b) || holds(&b, &a)
}

fn whole(index: &Index, text: &str) -> Vec<usize> {
    let key = words(text);
    index.get(&key).filter(|_| !key.is_empty()).cloned().unwrap_or_default()
}

/// The students who fit every clue that says anything. Clues that disagree leave it open among all whom they fit.
fn agreed(by_id: Vec<usize>, by_name: Vec<usize>) -> Owner {
    let both: Vec<usize> = by_id.iter().copied().filter(|student| by_name.contains(student)).collect();
    match (by_id.is_empty(), both.is_empty()) {
        (true, _) => Owner::among(by_name, Owner::Named),
        (_, true) => Owner::among([by_id, by_name].concat(), Owner::Identified),
        _ => Owner::among(both, Owner::Identified),
    }
}

impl<'a> Roster<'a> {
    pub fn new(students: &'a [Student]) -> Self {
        let exact = students.iter().zip(0..).map(|(student, i)| (student.id.to_lowercase(), i)).collect();
        let account =
            |(student, i): (&'a Student, usize)| student.account.as_ref().map(|it| ((it.system, &*it.number), i));
        let accounts: HashMap<_, _> = students.iter().zip(0..).filter_map(account).collect();
        let mut systems: Vec<System> = accounts.keys().map(|&(system, _)| system).collect();
        systems.dedup();
        let mut roster = Self {
            students,
            exact,
            accounts,
            systems,
            ids: Index::default(),
            names: Index::default(),
            teams: Index::default(),
        };
        for (i, student) in students.iter().enumerate() {
            let add = |index: &mut Index, key: Vec<String>| {
                let holders = index.entry(key).or_default();
                holders.extend((holders.last() != Some(&i)).then_some(i));
            };
            for id in student.ids() {
                add(&mut roster.ids, words(id));
                if let Some((login, _)) = id.split_once('@') {
                    add(&mut roster.ids, words(login));
                }
            }
            add(&mut roster.teams, vec![unspaced(&student.team)]);
            // The last name may stand first, and Canvas runs the words together.
            let mut name = words(if student.name.is_empty() { &student.id } else { &student.name });
            let is_name = name.len() <= MOST_WORDS && (!student.name.is_empty() || student.id.contains(' '));
            for _ in (0..name.len()).filter(|_| is_name) {
                name.rotate_left(1);
                add(&mut roster.names, name.clone());
                add(&mut roster.names, vec![name.concat()]);
            }
        }
        roster.teams.remove(&vec![String::new()]);
        roster
    }

    fn with_id(&self, id: &str) -> Vec<usize> {
        self.exact
            .get(&id.to_lowercase())
            .filter(|_| !id.is_empty())
            .map_or_else(|| whole(&self.ids, id), |&student| vec![student])
    }

    /// Where a system made the name, only its own fields count, and never what the student called the file.
    pub fn find(&self, label: &Label) -> Owner {
        let Some(system) = label.system else {
            let by_id = self.with_id(&label.id);
            let typed = words(&label.id);
            return match by_id.is_empty() {
                true => agreed(within(&self.ids, &typed), within(&self.names, &typed)),
                false => Owner::among(by_id, Owner::Identified),
            };
        };
        let by_name = whole(&self.names, &label.name);
        let account = self.accounts.get(&(system, &*label.id)).copied();
        let run_together = unspaced(&label.name);
        let team = self.teams.get(std::slice::from_ref(&run_together));
        if let Some(members) = team.filter(|_| by_name.is_empty()) {
            // Canvas gives the number of one member, and Moodle the team's, which may be anyone's too.
            return match account.filter(|student| system == System::Canvas && !members.contains(student)) {
                Some(student) => Owner::Unknown([&members[..], &[student]].concat()),
                None => Owner::Team(members.clone()),
            };
        }
        let may_be = |&student: &usize| {
            let Student { name, team, .. } = &self.students[student];
            // Blind marking puts one word for every name.
            let is_blind = system == System::Moodle && !label.name.contains(' ');
            match name.is_empty() {
                true => team.is_empty() || is_blind || system != System::Moodle,
                false => may_be_one(name, &label.name) || run_together == "participant" && account.is_some(),
            }
        };
        if self.systems.contains(&system) {
            return match account {
                Some(student) if system == System::Canvas || may_be(&student) => Owner::Identified(student),
                _ => Owner::Unknown(by_name),
            };
        }
        // A system's own number for one student may happen to be the id of another.
        let mut by_id = self.with_id(&label.id);
        if by_name.is_empty() {
            by_id.retain(may_be);
        }
        let by_number = [self.with_id(&label.number), within(&self.ids, &words(&label.name))];
        let has_other_number =
            |&student: &usize| !label.number.is_empty() && is_rival(&self.students[student].id, &label.number);
        match by_number.into_iter().find(|found| !found.is_empty()) {
            Some(found) if !label.number.is_empty() => Owner::among(found, Owner::Identified),
            Some(found) if by_id.is_empty() && by_name.is_empty() => Owner::among(found, Owner::Identified),
            _ if by_name.iter().any(has_other_number) => Owner::Unknown(by_name),
            _ => agreed(by_id, by_name),
        }
    }

    /// The one on this list who is surely a student of another list.
    pub fn same_person(&self, student: &Student) -> Option<usize> {
        let mut by_id: Vec<usize> = student.ids().flat_map(|id| self.with_id(id)).collect();
        by_id.retain(|&other| {
            let Student { name, account, .. } = &self.students[other];
            // Moodle numbers its participants anew for each assignment, so that number alone shows nothing.
            let is_chance = |it: &Account| it.system == System::Moodle && student.ids().all(|id| *id == it.number);
            let is_unchecked = student.name.is_empty() && !name.is_empty() && account.as_ref().is_some_and(is_chance);
            may_be_one(name, &student.name) && !is_unchecked
        });
        let by_name = whole(&self.names, if student.name.is_empty() { &student.id } else { &student.name });
        let is_namesake = |other: &Student| {
            let mut ids = other.ids().filter(|id| other.account.as_ref().is_none_or(|account| account.number != **id));
            ids.any(|id| student.ids().any(|own| is_rival(id, own)))
        };
        match agreed(by_id, by_name) {
            Owner::Identified(other) => Some(other),
            Owner::Named(other) if !is_namesake(&self.students[other]) => Some(other),
            _ => None,
        }
    }
}

/// As Canvas writes a group's name.
fn unspaced(name: &str) -> String {
    name.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}

/// Whether two ids look to be of one series, and so of two people.
fn is_rival(a: &str, b: &str) -> bool {
    let form = |id: &str| id.to_lowercase().replace(|c: char| c.is_ascii_digit(), "9");
    let site = |id: &str| id.split_once('@').map(|(_, site)| site.to_lowercase());
    !a.eq_ignore_ascii_case(b) && (form(a) == form(b) || site(a).is_some() && site(a) == site(b))
}

/// The students with a key among these words, unless it is only a part of a longer key or name.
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
    let is_name = |word: &String| word.chars().all(char::is_alphabetic);
    let goes_on = |span: &Range<usize>| {
        let beside = [span.start.checked_sub(1), Some(span.end)].into_iter().flatten();
        let mut beside = beside.filter(|i| !hits.iter().any(|hit| hit.contains(i))).filter_map(|i| words.get(i));
        words[span.clone()].iter().all(is_name)
            && beside.any(|word| is_name(word) && !COURSEWORK.split_whitespace().any(|known| known == word))
    };
    let spans = hits.iter().filter(|span| !is_inside(span) && !goes_on(span));
    let mut found: Vec<usize> = spans.flat_map(|span| &index[&words[span.clone()]]).copied().collect();
    found.sort_unstable();
    found.dedup();
    found
}
