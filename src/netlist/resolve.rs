//! Turns names into indices, and refuses names that are unknown or defined twice.

use foldhash::{HashMap, HashMapExt};

use super::NetId;
use crate::circuit::{CELLS, Cell, Circuit, Net};
use crate::diagnostic::{Diagnostic, Place, Result, quoted};

#[derive(Clone, Debug)]
pub(super) struct Resolved {
    pub ids: HashMap<Box<str>, NetId>,
    /// How many inputs and controls come before the cells.
    pub ports: usize,
    cells: Vec<Cell<NetId>>,
}

impl Resolved {
    pub fn new(circuit: &Circuit) -> Result<Self> {
        let ports = circuit.inputs.len() + circuit.controls.len();
        let total = ports + circuit.nets.len();
        CELLS.check(total).map_err(|error| error.at(circuit.place.clone()))?;
        let mut ids = HashMap::with_capacity(total);
        for net in (0..total as u32).map(NetId) {
            let name = name(circuit, net);
            if name.is_empty() {
                return Err(Diagnostic::error("a net has an empty name")
                    .at(place(circuit, net))
                    .help("give it a name"));
            }
            if let Some(first) = ids.insert(name.into(), net) {
                let role =
                    if first.index() < ports { "it is already an input or a control" } else { "first defined here" };
                return Err(Diagnostic::error(format!("the net {} is defined twice", quoted(name)))
                    .at(place(circuit, net))
                    .also(place(circuit, first), role)
                    .help("a net has one driver: rename one of them, or join them with a gate"));
            }
        }
        let mut resolved = Self { ids, ports, cells: Vec::new() };
        let cells =
            circuit.nets.iter().map(|net| net.cell.try_map(|input| resolved.look_up(circuit, input, &net.place)));
        resolved.cells = cells.collect::<Result<_>>()?;
        Ok(resolved)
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

    /// `from` is where the search for the mention starts, should the name be unknown.
    pub fn look_up(&self, circuit: &Circuit, wanted: &str, from: &Place) -> Result<NetId> {
        self.ids.get(wanted).copied().ok_or_else(|| {
            let known = (0..self.ids.len() as u32).map(|net| name(circuit, NetId(net)));
            Diagnostic::error(format!("unknown net {}", quoted(wanted))).at(from.mention(wanted)).suggest(
                wanted,
                known,
                "drive it with a cell, or declare it as an input",
            )
        })
    }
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
