//! `shiftsim run --random`.

use std::io::Write;

use super::Console;
use crate::diagnostic::{Diagnostic, Limit, Result, count};
use crate::netlist::{NetId, Wire};
use crate::report::{Document, Format, Table};
use crate::sim::{Frame, fast};
use crate::simulation::Simulation;

const RANDOM_SHIFTS: Limit =
    Limit { name: "random shift count", most: 1_000_000_000_000_000, fix: "ask for fewer shifts" };

pub(super) fn frame(simulation: &Simulation, shifts: u64, seed: u64) -> Result<Frame> {
    RANDOM_SHIFTS.check(shifts)?;
    if shifts == 0 {
        return Err(Diagnostic::error("a frame needs at least one shift").help("give --random 1 or more"));
    }
    let field = &simulation.notation.field;
    if field.characteristic() != 2 && !simulation.netlist.circuit().inputs.is_empty() {
        return Err(Diagnostic::error(format!(
            "--random draws bits, and not every {} of them are a symbol of {field}",
            field.bits()
        ))
        .help("give words, or raw inputs with --stimulus"));
    }
    Ok(Frame::Random { shifts, seed })
}

/// Prints how many ones each output gave. A bus is counted member by member, and a symbol over all of its bits.
pub(super) fn print_summary(console: &mut Console, simulation: &Simulation, shifts: u64, seed: u64) -> Result<()> {
    let netlist = &simulation.netlist;
    let nets: Vec<NetId> = netlist.circuit().outputs.iter().filter_map(|name| netlist.find(name)).collect();
    let wires: Vec<Wire> = nets.iter().flat_map(|&net| netlist.bits(net)).copied().collect();
    let bar = console.progress(shifts);
    let mut untold = 0;
    // Drawing the bar reads the clock, which costs more than a block of a small circuit does.
    let between_updates = (1 << 28) / (1 + netlist.wire_count() as u64);
    let mut counts = fast::count_ones(netlist, &wires, &Frame::Random { shifts, seed }, |done| {
        untold += done;
        if untold > between_updates {
            bar.inc(std::mem::take(&mut untold));
        }
    })?
    .into_iter();
    drop(bar);
    let ones = nets.iter().map(|&net| (netlist.name(net), counts.by_ref().take(netlist.bits(net).len()).sum::<u64>()));
    if console.format == Format::Json {
        let pairs: Vec<String> =
            ones.map(|(name, ones)| format!("{}: {ones}", serde_json::Value::from(name))).collect();
        return Ok(writeln!(console.out, "{{\"shifts\": {shifts}, \"ones\": {{{}}}}}", pairs.join(", "))?);
    }
    let mut table = Table::new(if console.format == Format::Csv { ["output", "ones"] } else { ["Output", "Ones"] });
    ones.for_each(|(name, ones)| table.push([name.to_string(), ones.to_string()]));
    let mut document = Document::default();
    document.line(simulation.title()).line(format!("{} of random input, from seed {seed}.", count(shifts, "shift")));
    Ok(document.table(table).write(&mut console.out, console.format)?)
}
