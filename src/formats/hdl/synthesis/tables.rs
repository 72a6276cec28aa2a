//! Memories, arrays and `case` statements, as trees of multiplexers in which equal branches are one.

use foldhash::HashMap;

use super::module::{Bit, Module, Word};
use crate::circuit::Logic;
use crate::diagnostic::Result;

/// In a pattern, it matches 0 and 1.
pub const ANY: Bit = Bit::Constant('-');

/// A `case` is a table if at least one in this many values of its subject is listed.
const SPARSEST: usize = 4;

/// One branch of a `case`.
pub struct Branch {
    /// With none, it matches whatever the earlier ones leave.
    pub patterns: Vec<Word>,
    pub value: Word,
}

impl Module {
    /// The row that an index names, or `x` past the last one. All rows have `width` bits.
    pub fn look_up(&mut self, index: &[Bit], rows: &[&[Bit]], width: usize) -> Result<Word> {
        let levels = index.len().min(rows.len().next_power_of_two().ilog2() as usize);
        let is_past_the_end = self.reduce(Logic::Or, &index[levels..]);
        let mut made: HashMap<[Bit; 3], Bit> = HashMap::default();
        let mut word = Word::new();
        for column in 0..width {
            self.afford(rows.len())?;
            let mut level: Word = rows.iter().take(1 << levels).map(|row| self.plain(row[column])).collect();
            for &select in &index[..levels] {
                let choose = |pair: &[Bit]| {
                    let on = pair.get(1).copied().unwrap_or(Bit::X);
                    *made.entry([select, on, pair[0]]).or_insert_with(|| self.mux(select, on, pair[0]))
                };
                level = level.chunks(2).map(choose).collect();
            }
            word.push(self.mux(is_past_the_end, Bit::X, level.first().copied().unwrap_or(Bit::X)));
        }
        Ok(word)
    }

    /// For each of the first `count` numbers, whether `index` is that number.
    pub fn decode(&mut self, index: &[Bit], count: usize) -> Result<Word> {
        let levels = index.len().min(count.next_power_of_two().ilog2() as usize);
        self.afford(4 * count)?;
        let is_past_the_end = self.reduce(Logic::Or, &index[levels..]);
        let mut lines = vec![self.not(is_past_the_end)];
        for &digit in index[..levels].iter().rev() {
            let literals = [self.not(digit), digit];
            lines =
                lines.iter().flat_map(|&line| literals.map(|literal| self.logic(Logic::And, line, literal))).collect();
        }
        lines.resize(count, Bit::ZERO);
        Ok(lines)
    }

    /// The value of the first branch that matches, or `x` if none does.
    pub fn choose(&mut self, subject: &[Bit], branches: &[Branch], width: usize) -> Result<Word> {
        let subject = self.plain_word(subject);
        let unknown = vec![Bit::X; width];
        if let Some((index, rows)) = as_table(&subject, branches) {
            let rows: Vec<&[Bit]> = rows.into_iter().map(|row| row.map_or(&unknown[..], |row| &row.value)).collect();
            return self.look_up(&index, &rows, width);
        }
        let mut word = unknown;
        let last =
            branches.iter().position(|branch| branch.patterns.is_empty()).map_or(branches.len(), |last| last + 1);
        for branch in branches[..last].iter().rev() {
            self.afford(width + 2 * subject.len() * branch.patterns.len())?;
            let matches: Word = branch.patterns.iter().map(|pattern| self.matches(&subject, pattern)).collect();
            let is_taken = if matches.is_empty() { Bit::ONE } else { self.reduce(Logic::Or, &matches) };
            word = self.either(is_taken, &branch.value, &word);
        }
        Ok(word)
    }

    fn matches(&mut self, subject: &[Bit], pattern: &[Bit]) -> Bit {
        let pairs = subject.iter().copied().zip(self.plain_word(pattern));
        let (subject, pattern): (Word, Word) = pairs.filter(|&(a, b)| a != ANY && b != ANY).unzip();
        self.equals(&subject, &pattern)
    }
}

/// The subject's bits that vary, and the branch for each of their values. `None` unless many plain numbers are listed.
fn as_table<'b>(subject: &[Bit], branches: &'b [Branch]) -> Option<(Word, Vec<Option<&'b Branch>>)> {
    let index: Word = subject.iter().copied().filter(|bit| bit.net().is_some()).collect();
    let listed: usize = branches.iter().map(|branch| branch.patterns.len()).sum();
    if listed < 2 || index.len() > (SPARSEST * listed).ilog2() as usize || subject.contains(&ANY) {
        return None;
    }
    let mut rows = vec![None; 1 << index.len()];
    for branch in branches {
        if branch.patterns.is_empty() {
            rows.iter_mut().for_each(|row| _ = row.get_or_insert(branch));
        }
        for pattern in &branch.patterns {
            let mut row = 0;
            let mut can_match = true;
            for (&bit, &wanted) in subject.iter().zip(pattern).rev() {
                match bit {
                    Bit::Net(_) => row = 2 * row + usize::from(wanted.value()?),
                    _ => can_match &= bit == Bit::of(wanted.value()?),
                }
            }
            if can_match {
                rows[row].get_or_insert(branch);
            }
        }
    }
    Some((index, rows))
}
