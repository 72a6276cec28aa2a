//! A digest of a problem's solution, by which a table is quickly compared with those of a whole class.

use serde::{Deserialize, Serialize};

use super::question::Content;
use super::trace::Trace;
use super::{Marking, Question};
use crate::algebra::{SplitMix64, Symbol};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Solution {
    /// For each register, its digest after 0, 1, 2, … shifts.
    registers: Vec<Vec<u16>>,
    /// The digest of the word's first input in each shift, with a filler for shift 0.
    word: Vec<u16>,
}

/// The digests of a typed column, with the numbers of their rows.
type Typed = Vec<(usize, u16)>;

/// A typed table in the same form.
pub(crate) struct Outline {
    /// Each with its place among the circuit's registers.
    registers: Vec<(usize, Typed)>,
    word: Typed,
}

/// The same in either digit order, since it is not yet known which the table is in.
fn digest(digits: &[Symbol]) -> u16 {
    let mix = |state, &digit| SplitMix64(state ^ u64::from(digit)).draw();
    digits.iter().fold(0, mix).wrapping_add(digits.iter().rev().fold(0, mix)) as u16
}

impl Question {
    pub fn solution(&self) -> Solution {
        let netlist = &self.simulation.netlist;
        let truth = Trace::new(netlist, &self.inputs, |_, _, _| {});
        let column = |value: &dyn Fn(i64) -> Option<Vec<Symbol>>| {
            (0..=self.shifts() as i64).map(|shift| digest(&value(shift).unwrap_or_default())).collect()
        };
        Solution {
            registers: netlist.registers.iter().map(|register| column(&|shift| truth.held(register, shift))).collect(),
            word: column(&|shift| truth.during(self.word_inputs().first()?, shift)),
        }
    }
}

impl Marking {
    pub fn outline(&self, question: &Question) -> Outline {
        let mut outline = Outline { registers: Vec::new(), word: Vec::new() };
        let registers = &question.simulation.netlist.registers;
        for column in &self.attempt.columns {
            let rows = self.numbers.iter().zip(&column.values);
            let typed = rows.filter_map(|(&number, value)| Some((number as usize, digest(value.as_ref()?)))).collect();
            let is_it = |signal: &crate::netlist::Signal| signal.wires == column.signal.wires;
            match column.content {
                Content::Main | Content::Register => {
                    outline.registers.extend(registers.iter().position(is_it).map(|place| (place, typed)));
                }
                Content::Input if question.word_inputs().first().is_some_and(|input| is_it(input)) => {
                    outline.word = typed;
                }
                _ => {}
            }
        }
        outline
    }
}

/// Rows may be numbered one too high or too low, and may run on past the solution.
fn agree<'a>(columns: impl Iterator<Item = (&'a Typed, &'a [u16])> + Clone) -> bool {
    [0, -1, 1].into_iter().any(|offset| {
        columns.clone().all(|(typed, due)| {
            let is_due = |&(row, digest): &(usize, u16)| {
                row.checked_add_signed(offset).and_then(|shift| due.get(shift)).is_none_or(|due| *due == digest)
            };
            !typed.is_empty() && typed.iter().all(is_due)
        })
    })
}

impl Outline {
    pub fn has_registers_of(&self, solution: &Solution) -> bool {
        let due = |place: usize| solution.registers.get(place).map_or(&[][..], Vec::as_slice);
        !self.registers.is_empty() && agree(self.registers.iter().map(|(place, typed)| (typed, due(*place))))
    }

    pub fn has_word(&self) -> bool {
        !self.word.is_empty()
    }

    pub fn has_word_of(&self, solution: &Solution) -> bool {
        agree([(&self.word, &solution.word[..])].into_iter())
    }
}
