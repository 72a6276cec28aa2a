//! The teacher's side of a check, from a specification or from another circuit.

use super::trial::Oracle;
use super::wiring::Between;
use crate::algebra::Notation;
use crate::netlist::Netlist;
use crate::spec::{Phase, Role, Spec};

pub(super) struct Task<'a> {
    pub oracle: Oracle<'a>,
    pub notation: Notation,
    pub phases: Vec<Phase>,
    /// `None` against another circuit.
    pub spec: Option<&'a Spec>,
    pub followed: Option<Followed>,
    pub between: Between,
}

/// The ports of a circuit with no schedule, which the design must follow shift for shift.
///
/// A word is then one shift's inputs, and its answer that shift's outputs.
pub(super) struct Followed {
    /// A name for each bit of the word.
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
}

fn position<'a>(names: impl Iterator<Item = &'a String> + Clone, wanted: &str) -> Option<usize> {
    let mut any_case = names.clone();
    names
        .into_iter()
        .position(|name| name == wanted)
        .or_else(|| any_case.position(|name| name.eq_ignore_ascii_case(wanted)))
}

impl Followed {
    pub fn input_named(&self, name: &str) -> Option<usize> {
        position(self.inputs.iter(), name)
    }

    /// The design's outputs of the same names, if it has them all.
    pub fn outputs_in(&self, design: &Netlist) -> Option<Vec<String>> {
        let own = if design.outputs.is_empty() { &design.registers } else { &design.outputs };
        let same = |name: &String| position(own.iter().map(|output| &output.name), name).map(|i| own[i].name.clone());
        self.outputs.iter().map(same).collect()
    }
}

impl Task<'_> {
    pub fn role(&self) -> Option<Role> {
        self.spec.map(|spec| spec.role)
    }

    /// Whether the answer is what a register holds once the word is in, as a syndrome is.
    pub fn answer_is_held(&self) -> bool {
        self.role().map_or(self.phases.last().is_some_and(|phase| phase.name == "send"), Role::is_syndrome)
    }
}
