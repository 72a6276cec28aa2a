//! An HDL's `x` and `z`. They are 0 here, and are reported only if some run can store or output one.

use foldhash::HashMap;

use crate::circuit::{self, Cell, Gravity, Logic};
use crate::diagnostic::{Diagnostic, Notes, Result, quoted};
use crate::formats::clocking::{Design, Doubt, Graph, Hazard, Id, Node, inputs_first};

/// A 0 that is not folded away as a constant would be.
pub(super) fn cell<N>() -> Cell<N> {
    Cell::Logic(Logic::Or, Vec::new())
}

pub(super) fn is_unknown<N>(cell: &Cell<N>) -> bool {
    matches!(cell, Cell::Logic(_, inputs) if inputs.is_empty())
}

/// `undriven` has the unknowns that stand for a net with no driver, each with the net's name.
pub(super) fn watch(design: &mut Design, undriven: &HashMap<Id, Option<String>>, notes: &mut Notes) -> Result<()> {
    let graph = &mut design.graph;
    let mut sinks: Vec<(Id, Id)> = design.outputs.iter().map(|&output| (output, output)).collect();
    for flop in &design.flops {
        let pins = flop.forces.iter().flat_map(|force| [force.when, force.to]).chain([flop.d, flop.clock]);
        sinks.extend(pins.map(|pin| (flop.q, pin)));
    }
    let is_loose = |&(reader, pin): &(Id, Id)| {
        reader == pin && matches!(graph[pin].cell, Some(Cell::Buf(from)) if undriven.contains_key(&from))
    };
    let (loose, mut sinks): (Vec<(Id, Id)>, Vec<_>) = sinks.into_iter().partition(is_loose);
    if loose.len() == design.outputs.len() {
        sinks.extend(&loose);
    } else if let Some(&(output, _)) = loose.first() {
        let warning =
            Diagnostic::warning(format!("nothing drives the output {}; here it is 0", quoted(&graph[output].name)));
        notes.push(warning.at(graph[output].place.clone()).help("assign it, or remove the port"));
    }
    let reads = |id: Id| graph[id].cell.iter().flat_map(Cell::inputs).copied();
    let order = inputs_first(sinks.iter().map(|sink| sink.1), reads).unwrap_or_default();
    // For each net that an unknown reaches: when it is unknown, and one unknown that reaches it.
    let mut tainted: HashMap<Id, (Id, Id)> = HashMap::default();
    for id in order {
        let Some(cell) = graph[id].cell.clone() else { continue };
        if is_unknown(&cell) {
            tainted.insert(id, (Id::ONE, id));
        } else if let Some(cause) = cell
            .inputs()
            .filter_map(|input| Some(tainted.get(input)?.1))
            .max_by_key(|cause| undriven.get(cause).is_some_and(Option::is_some))
        {
            let when = spread(graph, &cell, |input| tainted.get(&input).map_or(Id::ZERO, |taint| taint.0));
            tainted.insert(id, (when, cause));
        }
    }
    for (reader, pin) in sinks {
        let Some(&(when, cause)) = tainted.get(&pin).filter(|taint| taint.0 != Id::ZERO) else { continue };
        // A net of its own, which no gate of the design can share.
        let when = graph.push(Node { cell: Some(Cell::Buf(when)), ..Node::default() });
        let (name, place) = (&graph[reader].name, graph[cause].place.clone());
        let vector =
            quoted(name.strip_suffix(']').and_then(|name| name.rsplit_once('[')).map_or(name, |parts| parts.0));
        match undriven.get(&cause) {
            Some(Some(net)) => {
                let reaches = if net == name { String::new() } else { format!(", and it reaches {vector}") };
                let report = Diagnostic::warning(format!("nothing drives {}{reaches}", quoted(net)))
                    .at(place)
                    .help("assign it or connect it, or look for a misspelt name");
                design.doubts.push(Doubt {
                    when,
                    nets: vec![reader],
                    hazard: circuit::Hazard::new(Gravity::Unsafe, report),
                });
            }
            _ => design.hazards.extend(Hazard::harmless(when, || {
                Diagnostic::warning(format!("an unknown value (x or z) can reach {vector}; here it counts as 0"))
                    .at(place)
                    .help("give 0 or 1 in every case, and keep each index in range")
            })),
        }
    }
    Ok(())
}

/// When a gate's value is unknown, given when each input's is.
fn spread(graph: &mut Graph, cell: &Cell<Id>, unknown: impl Fn(Id) -> Id) -> Id {
    if let Cell::Mux { select, on, off } = *cell {
        let chosen = graph.mux(select, unknown(on), unknown(off));
        return graph.or([unknown(select), chosen]);
    }
    let mut conditions = vec![graph.or(cell.inputs().map(|&input| unknown(input)).collect::<Vec<_>>())];
    if let Cell::Logic(kind @ (Logic::And | Logic::Or), inputs) = cell {
        for &input in inputs {
            let lets_through = if *kind == Logic::And { input } else { graph.not(input) };
            conditions.push(graph.or([unknown(input), lets_through]));
        }
    }
    graph.and(conditions)
}
