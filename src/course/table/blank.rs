//! The table that a student is given to fill in.

use super::Question;
use super::trace::Trace;
use crate::netlist::Signal;
use crate::report::Table;

/// A longer register has one column. Shorter ones have one for each stage, so that no spreadsheet drops a zero.
const MOST_STAGE_COLUMNS: usize = 16;

/// In a cell that needs no answer.
pub(super) const NOT_DUE: &str = "/";

impl Question {
    /// The outputs that the blank table asks for.
    pub fn asked_outputs(&self) -> Vec<&Signal> {
        let outputs = self.simulation.netlist.outputs.iter();
        outputs.filter(|output| output.len() == 1 && self.is_written(output)).collect()
    }

    pub fn blank(&self) -> Table {
        if let Some(table) = self.blank_trellis().or_else(|| self.blank_iterations()) {
            return table;
        }
        let (netlist, notation) = (&self.simulation.netlist, &self.simulation.notation);
        let (register, inputs, outputs) = (&netlist.registers[0], self.word_inputs(), self.asked_outputs());
        let start = Trace::new(netlist, &[], |_, _, _| {}).held(register, 0).unwrap_or_default();
        let stages: Vec<(&str, String)> = if register.nets.len() == register.len() && start.len() <= MOST_STAGE_COLUMNS
        {
            let each = register.nets.iter().zip(&start).map(|(&net, digit)| (netlist.name(net), digit.to_string()));
            notation.order.arrange(each.collect())
        } else {
            vec![(&register.name, notation.stages(&start))]
        };
        let has_phases = self.frame().phases().len() > 1;
        let row = |shift: &str, phase: &str, port: &dyn Fn(&Signal) -> String, held: Vec<&str>| {
            let lead = [shift].into_iter().chain(has_phases.then_some(phase)).map(String::from);
            let ports = |ports: &[&Signal]| ports.iter().map(|&signal| port(signal)).collect::<Vec<_>>();
            lead.chain(ports(&inputs))
                .chain(held.into_iter().map(String::from))
                .chain(ports(&outputs))
                .collect::<Vec<_>>()
        };
        let mut table =
            Table::new(row("Shift", "Phase", &|port| port.name.clone(), stages.iter().map(|stage| stage.0).collect()));
        table.push(row("0", "", &|_| NOT_DUE.into(), stages.iter().map(|stage| &*stage.1).collect()));
        for (shift, phase) in (1..=self.shifts()).filter_map(|shift| Some((shift, self.phase(shift)?))) {
            let is_due = |port: &Signal| phase.reads.contains(&port.nets[0]) || phase.writes.contains(&port.nets[0]);
            table.rule();
            table.push(row(
                &shift.to_string(),
                &phase.name,
                &|port| if is_due(port) { "" } else { NOT_DUE }.into(),
                vec![""; stages.len()],
            ));
        }
        table
    }
}
