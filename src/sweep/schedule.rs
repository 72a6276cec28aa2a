//! The cycles of a circuit that has a schedule.

use crate::diagnostic::{Limit, Result};
use crate::sim::{Cycle, Feed};
use crate::simulation::Simulation;

const FRAME_SIZE: Limit = Limit {
    name: "swept frame size",
    most: 1_000_000,
    fix: "the limit counts a word's shifts times the circuit's ports; use a shorter code",
};

/// The answer is the digits that the phases write or, where none writes, the first register once the word is in.
pub(super) fn cycles_of_schedule(simulation: &Simulation) -> Result<Vec<Cycle>> {
    let netlist = &simulation.netlist;
    let frame = simulation.frame(vec![0; simulation.word_length().unwrap_or(0)], None)?;
    let ports = netlist.port_count();
    FRAME_SIZE.check(u128::from(frame.shifts()) * ports.max(1) as u128)?;
    let mut cycles = frame.cycles(netlist);
    if let (Some(register), Some(loaded)) = (netlist.registers.first(), frame.word_in())
        && cycles.iter().all(|cycle| cycle.read.is_empty())
    {
        cycles.truncate(loaded as usize);
        cycles.push(Cycle { inputs: vec![Feed::Level(false); netlist.input_count()], read: register.wires.clone() });
    }
    Ok(cycles)
}
