//! Cuts the coding registers out of a circuit that is too large to draw whole.

use super::graph::{Graph, Kind, PartId};
use super::rows::Rows;
use crate::netlist::NetId;

const MOST_ROWS: usize = 2;

/// Keeps the first rows that have adders, with their lanes. Gives the nets that they read from what is left out.
pub(crate) fn excerpt(graph: &mut Graph<'_>, rows: &mut Rows) -> Vec<NetId> {
    let mut has_adder = vec![false; rows.rows.len()];
    rows.home.iter().filter(|(id, _)| graph[**id].kind == Kind::Adder).for_each(|(_, &r)| has_adder[r] = true);
    let is_long = |r: usize| rows.rows[r].parts.iter().filter(|&&id| graph[id].is_storage()).count() > 2;
    let kept: Vec<usize> = (0..rows.rows.len()).filter(|&r| has_adder[r] && is_long(r)).take(MOST_ROWS).collect();
    rows.rows = kept.iter().map(|&r| std::mem::take(&mut rows.rows[r])).collect();
    rows.home.retain(|_, r| kept.iter().position(|kept| kept == r).map(|new| *r = new).is_some());
    rows.position.retain(|id, _| rows.home.contains_key(id));
    rows.feeders.retain(|id, _| rows.home.contains_key(id));
    let mut outside: Vec<PartId> = Vec::new();
    for id in graph.ids() {
        graph[id].is_drawn = !rows.is_loose(id);
        for input in graph[id].inputs.iter_mut().filter(|input| !rows.is_loose(id) && rows.is_loose(input.from)) {
            input.by_name = true;
            outside.push(input.from);
        }
    }
    graph.tie_names();
    outside.sort_unstable();
    outside.dedup();
    outside.into_iter().filter(|&id| !graph[id].is_port() && !graph[id].is_storage()).map(|id| graph[id].net).collect()
}
