//! An algebraic decoder's table as it is worked by hand: the syndromes as the word enters, then σ(X) after each iteration.

use super::Question;
use super::blank::NOT_DUE;
use crate::netlist::Signal;
use crate::report::Table;

/// The phase in which a register is worked out, if it is asked for at all.
fn phase_of(register: &Signal) -> Option<&'static str> {
    let phases = [("S", "load"), ("sigma", "locate")];
    phases.into_iter().find(|(name, _)| register.name.starts_with(name)).map(|(_, phase)| phase)
}

impl Question {
    /// For such a decoder, whether a row must give a register.
    pub(super) fn is_worked_out(&self, register: &Signal, shift: usize) -> Option<bool> {
        self.simulation.plan.as_ref()?.roots()?;
        Some(self.phase(shift).is_some_and(|phase| phase_of(register) == Some(&phase.name)))
    }

    /// For such a decoder, the table to fill in.
    pub(super) fn blank_iterations(&self) -> Option<Table> {
        self.simulation.algebraic()?;
        let netlist = &self.simulation.netlist;
        let asked: Vec<&Signal> = netlist.registers.iter().filter(|register| phase_of(register).is_some()).collect();
        let mut table = Table::new(["Shift", "Phase"].into_iter().chain(asked.iter().map(|register| &*register.name)));
        for shift in 1..=self.shifts() {
            let cell =
                |register: &&Signal| if self.is_worked_out(register, shift) == Some(true) { "" } else { NOT_DUE };
            table.rule();
            table.push([&*shift.to_string(), &self.phase(shift)?.name].into_iter().chain(asked.iter().map(cell)));
        }
        Some(table)
    }
}
