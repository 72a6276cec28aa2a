//! Arrays that Yosys keeps as memories. One that no block writes is a table of constants; any other is its words.

use super::instance::Instance;
use super::rtlil::{Cell, Wire, Write};
use crate::circuit::Logic;
use crate::diagnostic::{Diagnostic, Result};
use crate::formats::hdl::listing::Listing;
use crate::formats::hdl::synthesis::{Bit, Module, Vector, Word, resized};

pub(super) enum Failure {
    Refused(Diagnostic),
    /// A memory's first contents are worked out in a way that only its words as registers can show.
    VaryingContents,
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Refused(error)
    }
}

pub(super) struct Memory<'r> {
    declared: &'r Wire<'r>,
    /// The lowest address first.
    words: Vec<Word>,
}

impl<'r> Memory<'r> {
    /// `vector` has the name and the place of its words.
    pub fn new(
        module: &mut Module,
        instance: &Instance<'r>,
        declared: &'r Wire<'r>,
        vector: &Vector,
    ) -> Result<Self, Failure> {
        module.afford(declared.words.saturating_mul(declared.bits.len()))?;
        let mut memory = Self { declared, words: vec![vec![Bit::X; declared.bits.len()]; declared.words] };
        memory.fill(module, instance)?;
        let mut writes = instance.definition.processes.iter().flat_map(|process| &process.writes);
        if writes.any(|write| write.memory == declared.name) {
            for (word, address) in memory.words.iter_mut().zip(declared.offset..) {
                let variable = module.variable(word.len())?;
                variable.iter().zip(&*word).for_each(|(&bit, first)| module.set_initial(bit, first.value()));
                module.declare(
                    Vector { name: format!("{}[{address}]", vector.name), ..vector.clone() },
                    &variable,
                    &[],
                );
                *word = variable;
            }
        }
        Ok(memory)
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.declared.name == name
    }

    /// Those of its ports whose kind begins so.
    fn ports(&self, instance: &Instance<'r>, kind: &str) -> Vec<&'r Cell<'r>> {
        let id = format!("\"{}\"", self.declared.name.replace('\\', "\\\\"));
        let is_own = |cell: &&Cell<'_>| cell.kind.starts_with(kind) && cell.parameter("MEMID") == Some(&id);
        instance.definition.cells.iter().filter(is_own).collect()
    }

    /// Does what `initial` blocks and `$readmemh` do to it.
    fn fill(&mut self, module: &Module, instance: &Instance<'r>) -> Result<(), Failure> {
        let mut ports = self.ports(instance, "$meminit");
        ports.sort_by_cached_key(|port| port.parameter("PRIORITY").and_then(|number| number.parse::<i64>().ok()));
        let mut pins = Vec::new();
        for port in ports {
            pins.push([port.pin("ADDR")?, port.pin("EN")?, port.pin("DATA")?].map(|pin| instance.word(module, pin)));
        }
        let mut values = module.constants(&pins.iter().flatten().flatten().copied().collect::<Word>()).into_iter();
        for pins in pins {
            let value = |bit: &Bit| values.next().flatten().map(Bit::of).or(bit.is_unknown().then_some(Bit::X));
            let all: Word = pins.iter().flatten().map(value).collect::<Option<_>>().ok_or(Failure::VaryingContents)?;
            let (address, rest) = all.split_at(pins[0].len());
            let (enable, data) = rest.split_at(pins[1].len());
            let address =
                address.iter().rev().fold(0_i64, |high, &bit| high.saturating_mul(2) | i64::from(bit == Bit::ONE));
            for (row, data) in (address.saturating_sub(self.declared.offset)..).zip(data.chunks(enable.len().max(1))) {
                let word = usize::try_from(row).ok().and_then(|row| self.words.get_mut(row));
                let bits = word.into_iter().flatten().zip(data).zip(enable);
                bits.filter(|(_, enable)| **enable == Bit::ONE).for_each(|((bit, value), _)| *bit = *value);
            }
        }
        Ok(())
    }

    /// The row that an address stands for.
    fn row(&self, module: &mut Module, address: &[Bit]) -> Word {
        if self.declared.offset == 0 {
            return address.to_vec();
        }
        let width = address.len().max(32);
        let offset: Word = (0..width).map(|i| Bit::of(self.declared.offset >> i.min(63) & 1 == 1)).collect();
        module.difference(&resized(address, width, false), &offset)
    }

    /// Drives each port that reads it.
    pub fn read(&self, module: &mut Module, instance: &Instance<'r>, listing: &Listing<'_, '_>) -> Result<()> {
        let rows: Vec<&[Bit]> = self.words.iter().map(Vec::as_slice).collect();
        for port in self.ports(instance, "$memrd") {
            module.place = listing.place(port.src);
            let row = self.row(module, &instance.word(module, port.pin("ADDR")?));
            let data = module.look_up(&row, &rows, self.declared.bits.len())?;
            module.drive(&instance.nets(port.pin("DATA")?), &data);
        }
        Ok(())
    }

    /// Each of its bits, with its value after `writes`.
    pub fn written(
        &self,
        module: &mut Module,
        instance: &Instance<'r>,
        writes: &[&Write<'_>],
    ) -> Result<Vec<(Bit, Bit)>> {
        let mut words = self.words.clone();
        for write in writes {
            let [address, data, enable] =
                [&write.address, &write.data, &write.enable].map(|pin| instance.word(module, pin));
            let row = self.row(module, &address);
            for (word, is_chosen) in words.iter_mut().zip(module.decode(&row, self.words.len())?) {
                module.afford(2 * word.len())?;
                let mut is_written = Bit::ZERO;
                for (i, (bit, &value)) in word.iter_mut().zip(&data).enumerate().take(enable.len()) {
                    if i == 0 || enable[i] != enable[i - 1] {
                        is_written = module.logic(Logic::And, enable[i], is_chosen);
                    }
                    *bit = module.mux(is_written, value, *bit);
                }
            }
        }
        Ok(self.words.iter().flatten().copied().zip(words.into_iter().flatten()).collect())
    }
}
