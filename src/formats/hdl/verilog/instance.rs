//! One use of an RTLIL module, and the nets that its wires have become.

use super::rtlil;
use super::switches::Action;
use crate::formats::hdl::synthesis::{Bit, Module, Word};

/// One use of an RTLIL module.
pub(super) struct Instance<'r> {
    pub definition: &'r rtlil::Module<'r>,
    /// What each bit of its wires has become.
    pub bits: Word,
}

impl Instance<'_> {
    pub fn nets(&self, signal: &[Bit]) -> Word {
        signal.iter().map(|&bit| bit.net().map_or(bit, |net| self.bits[net])).collect()
    }

    /// A signal's value, as far as it is known by now.
    pub fn word(&self, module: &Module, signal: &[Bit]) -> Word {
        module.plain_word(&self.nets(signal))
    }

    /// Each bit that `actions` assign, with its value.
    pub fn pairs(&self, module: &Module, actions: &[Action]) -> Vec<(Bit, Bit)> {
        actions
            .iter()
            .flat_map(|action| self.nets(&action.target).into_iter().zip(self.word(module, &action.value)))
            .collect()
    }
}
