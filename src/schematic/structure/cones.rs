//! Puts a large cone of logic in a box, as the textbook does with an error-pattern detector.

use foldhash::{HashMap, HashSet};

use super::graph::{Graph, Input, Kind, PartId};
use super::rows::Rows;

/// A figure has room for this many loose gates.
const FEW_GATES: usize = 12;
const SMALLEST_BLOCK: usize = 5;
const SMALLEST_OF_ALL: usize = 3;

/// How much of a circuit's detail a figure may hide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Boxing {
    None,
    /// Large cones of logic, and long runs of stages.
    Large,
    /// Also the gates by which a clear works.
    Usual,
    /// Also small cones.
    All,
}

impl Graph<'_> {
    /// Boxes each net with the gates that work for it alone, if they are many.
    pub(super) fn make_blocks(&mut self, rows: &Rows, boxing: Boxing) {
        let mut gates = self.in_order();
        gates.retain(|&id| rows.is_loose(id) && !self[id].is_port() && !self[id].is_storage());
        let smallest = if boxing == Boxing::All { SMALLEST_OF_ALL } else { SMALLEST_BLOCK };
        if boxing == Boxing::None || boxing < Boxing::All && gates.len() <= FEW_GATES {
            return;
        }
        let mut root: HashMap<PartId, PartId> = HashMap::default();
        let mut cones: HashMap<PartId, Vec<PartId>> = HashMap::default();
        for &id in gates.iter().rev().filter(|&&id| !self[id].is_marked) {
            let mut roots = self.readers[id].iter().map(|reader| root.get(reader).copied());
            let first = roots.next().flatten();
            let shared = first.filter(|_| !self.is_named[id] && roots.all(|other| other == first));
            // The gate that lets a detector's verdict through is part of the story, so it stays outside.
            if shared.is_some() || self[id].kind != Kind::Gate {
                root.insert(id, shared.unwrap_or(id));
                cones.entry(shared.unwrap_or(id)).or_default().push(id);
            }
        }
        for (id, cone) in cones.into_iter().filter(|(_, cone)| cone.len() >= smallest) {
            let mut seen = HashSet::default();
            let inputs = cone.iter().flat_map(|&gate| &self[gate].inputs);
            let outside = inputs.filter(|input| root.get(&input.from) != Some(&id) && seen.insert(input.from));
            let mut inputs: Vec<Input> = outside
                .filter(|input| !matches!(self[input.from].kind, Kind::Const(_)))
                .map(|input| Input { by_name: input.by_name, ..Input::wire(input.from) })
                .collect();
            inputs.sort_by_key(|input| input.from);
            cone.iter().for_each(|&gate| self[gate].is_drawn = gate == id);
            self[id].kind = Kind::Block(cone.iter().map(|&gate| self[gate].net).collect());
            self[id].inputs = inputs;
        }
        self.relink();
    }
}
