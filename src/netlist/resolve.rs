//! Turns names into indices, and refuses names that are unknown or defined twice.

use super::NetId;
use super::names::Names;
use crate::circuit::{CELLS, Cell, Circuit, Net};
use crate::diagnostic::{Diagnostic, Place, Result, quoted};

#[derive(Clone, Debug)]
pub(super) struct Resolved {
    pub names: Names,
    /// How many inputs and controls come before the cells.
    pub ports: usize,
    cells: Vec<Cell<NetId>>,
}

impl Resolved {
    pub fn new(circuit: &Circuit) -> Result<Self> {
        let ports = circuit.inputs.len() + circuit.controls.len();
        let total = ports + circuit.nets.len();
        CELLS.check(total).map_err(|error| error.at(circuit.place.clone()))?;
        if let Some(net) = every_name(circuit).position(str::is_empty) {
            let error = Diagnostic::error("a net has an empty name").at(place(circuit, NetId(net as u32)));
            return Err(error.help("give it a name"));
        }
        let names = Names::new(every_name(circuit)).map_err(|[first, net]| {
            let role = if first.index() < ports { "it is already an input or a control" } else { "first defined here" };
            Diagnostic::error(format!("the net {} is defined twice", quoted(name(circuit, net))))
                .at(place(circuit, net))
                .also(place(circuit, first), role)
                .help("a net has one driver: rename one of them, or join them with a gate")
        })?;
        let mut found = names.find_all(circuit.nets.iter().flat_map(|net| net.cell.inputs()).map(String::as_str));
        let mut cells = Vec::with_capacity(circuit.nets.len());
        for net in &circuit.nets {
            cells.push(
                net.cell.try_map(|input| found.next().flatten().ok_or_else(|| unknown(circuit, input, &net.place)))?,
            );
        }
        drop(found);
        Ok(Self { names, ports, cells })
    }

    pub fn len(&self) -> usize {
        self.ports + self.cells.len()
    }

    pub fn cell(&self, net: NetId) -> Option<&Cell<NetId>> {
        self.cells.get(net.index().checked_sub(self.ports)?)
    }

    pub fn cells(&self) -> impl Iterator<Item = (NetId, &Cell<NetId>)> {
        (self.ports as u32..).map(NetId).zip(&self.cells)
    }
}

fn every_name(circuit: &Circuit) -> impl Iterator<Item = &str> {
    circuit.inputs.iter().chain(&circuit.controls).chain(circuit.nets.iter().map(|net| &net.name)).map(String::as_str)
}

/// `from` is where the search for the mention starts.
pub(super) fn unknown(circuit: &Circuit, wanted: &str, from: &Place) -> Diagnostic {
    Diagnostic::error(format!("unknown net {}", quoted(wanted))).at(from.mention(wanted)).suggest(
        wanted,
        every_name(circuit),
        "drive it with a cell, or declare it as an input",
    )
}

pub(super) fn definition(circuit: &Circuit, net: NetId) -> Option<&Net> {
    circuit.nets.get(net.index().checked_sub(circuit.inputs.len() + circuit.controls.len())?)
}

pub(super) fn name(circuit: &Circuit, net: NetId) -> &str {
    match definition(circuit, net) {
        Some(net) => &net.name,
        None => {
            circuit.inputs.get(net.index()).unwrap_or_else(|| &circuit.controls[net.index() - circuit.inputs.len()])
        }
    }
}

pub(super) fn place(circuit: &Circuit, net: NetId) -> Place {
    definition(circuit, net).map_or_else(|| circuit.place.mention(name(circuit, net)), |net| net.place.clone())
}
