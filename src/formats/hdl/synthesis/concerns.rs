//! The ways in which the gates may fail to show what a simulator does with the text, and the words for each.

use super::module::{Bit, Cause, Concern, Module, Word};
use crate::circuit::Gravity;
use crate::diagnostic::{Diagnostic, Place, listed, quoted};

/// A block's sensitivity list, and what the block reads that is not on it.
pub struct Unlisted {
    pub place: Place,
    pub assigned: Word,
    pub reads: Vec<(String, Bit)>,
    /// Given the names of those reads that can change.
    pub cause: fn(String) -> Cause,
}

impl Module {
    /// It is reported at the current place.
    pub fn concern(&mut self, cause: Cause, variable: Bit, when: Bit) {
        if let Some(net) = variable.net().filter(|_| when != Bit::ZERO) {
            self.concerns.push(Concern { cause, net, when, place: self.place.clone().unwrap_or_default() });
        }
    }

    /// A wire that never changes need not be listed, so this waits until all wires are driven.
    pub fn check_lists(&mut self, blocks: Vec<Unlisted>) {
        let reads: Word = blocks.iter().flat_map(|block| &block.reads).map(|read| read.1).collect();
        let mut constants = self.constants(&reads).into_iter();
        for block in blocks {
            let changing = block.reads.iter().filter(|_| constants.next().flatten().is_none());
            let mut names: Vec<String> = changing.map(|read| quoted(&read.0)).collect();
            names.sort();
            names.dedup();
            if !names.is_empty() {
                self.place = Some(block.place);
                let cause = (block.cause)(listed(names));
                block.assigned.iter().for_each(|&bit| self.concern(cause.clone(), bit, Bit::ONE));
            }
        }
    }
}

impl Cause {
    pub(super) fn gravity(&self) -> Gravity {
        match self {
            Self::Contention(_) => Gravity::Unsafe,
            Self::ChangingLoad => Gravity::Warning,
            _ => Gravity::Review,
        }
    }

    pub(super) fn report(&self, variable: &str, place: Place) -> Diagnostic {
        let name = quoted(variable);
        let (message, fix) = match self {
            Self::Latch => (
                format!("{name} is a latch: when nothing assigns it, it keeps its last value"),
                "end the choice with a plain `else` or `default` that gives a value, or use a flip-flop",
            ),
            Self::TwoBlocks(shared, _) => (
                format!(
                    "two blocks assign {}, which cannot be built; here the later one has the last word, but a simulator may run them in any order",
                    quoted(shared)
                ),
                "assign it in one block only",
            ),
            Self::Contention(_) => (
                format!("{name} has two drivers at once"),
                "assign it in one place only, or choose between the two with a multiplexer",
            ),
            Self::ShortList(missing) => (
                format!(
                    "the sensitivity list leaves out {missing}, so a simulator keeps old values where the gates do not"
                ),
                "list all that the block reads, or write `always @*` in Verilog and `process (all)` in VHDL",
            ),
            Self::LevelForEdge(clock) => (
                format!(
                    "this process tests the level of {clock}: to a simulator, and here, that is its edge, but synthesis may build latches"
                ),
                "test `rising_edge` or `falling_edge`",
            ),
            Self::StaleRead => (
                format!(
                    "{name} is read before it is assigned, so a simulator uses its old value and the gates its new one"
                ),
                "move the assignment above the line that reads it",
            ),
            Self::Race(written) => (
                format!(
                    "{} is assigned with `=` on the same edge at which another block or a wire reads it, so a simulator may use \
                     its new value where the gates use the old one",
                    quoted(written)
                ),
                "assign with `<=` in a clocked block",
            ),
            Self::LateClock => (
                format!(
                    "{name} gets its clock through more assignments than its data, so a simulator may load the new data where the gates load the old"
                ),
                "use the clock itself, and test an enable under its edge",
            ),
            Self::ChangingLoad => (
                format!(
                    "while {name} is set, reset or loaded asynchronously, the gates follow a change at once, and a \
                     simulator waits for an edge"
                ),
                "load a constant, by one signal at a time, or load on the clock's edge",
            ),
        };
        let report = Diagnostic::warning(message).at(place).help(fix);
        match self {
            Self::TwoBlocks(_, other) | Self::Contention(other) => report.also(other.clone(), "the other is here"),
            _ => report,
        }
    }
}
