//! An HDL's `x` and a floating wire are read as 0, and a right design must not depend on that.

use crate::circuit::Cell;
use crate::diagnostic::Notes;
use crate::netlist::Netlist;

/// The design with each of its undefined values at 1 and not at 0, if it has any.
pub(super) fn with_unknowns_set(design: &Netlist) -> Option<Netlist> {
    let unknowns = &design.circuit().unknowns;
    let mut circuit = (!unknowns.is_empty()).then(|| design.circuit().clone())?;
    let ports = design.nets().len() - circuit.nets.len();
    // A repair may have given one a driver.
    let is_undriven = |&net: &_| matches!(design.cell(net), Some(Cell::Const(_)));
    for net in unknowns.iter().filter_map(|name| design.find(name)).filter(is_undriven) {
        circuit.nets[net.index() - ports].cell = Cell::Const(1);
    }
    Netlist::new(circuit, &mut Notes::new()).ok()
}
