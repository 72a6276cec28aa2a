//! Plain identifiers, which every tool reads.

use foldhash::{HashMap, HashSet};

use super::Language;

pub(super) struct Names {
    ignores_case: bool,
    taken: HashSet<String>,
    /// The last suffix tried for each name, so that many nets with one name stay linear.
    suffixes: HashMap<String, usize>,
}

impl Names {
    pub fn new(language: &Language) -> Self {
        let taken = language.reserved.split_whitespace().map(String::from).collect();
        Self { ignores_case: language.ignores_case, taken, suffixes: HashMap::default() }
    }

    fn take(&mut self, name: &str) -> bool {
        self.taken.insert(if self.ignores_case { name.to_lowercase() } else { name.into() })
    }

    /// `wanted` if it can be; else with `role` after it, and then a number too.
    pub fn fresh(&mut self, wanted: &str, role: &str) -> String {
        let is_legal = !self.ignores_case
            && wanted.starts_with(|c: char| !c.is_ascii_digit())
            && wanted.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let words = || wanted.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let mut name = if is_legal { wanted.into() } else { words().collect::<Vec<_>>().join("_") };
        if !is_legal && !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            name.insert(0, 'n');
        }
        let stem = format!("{name}_{role}");
        while !self.take(&name) {
            let suffix = self.suffixes.entry(stem.clone()).or_default();
            *suffix += 1;
            name = if *suffix == 1 { stem.clone() } else { format!("{stem}{suffix}") };
        }
        name
    }
}
