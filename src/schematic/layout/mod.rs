//! Gives every part a place and every connection a wire, or else a name.

mod adders;
mod layers;
mod maze;
mod sheet;
mod tiers;
mod wires;

pub(super) use sheet::Sheet;
pub(super) use wires::Branch;

use super::Options;
use super::glyph::Side;
use super::structure::{Graph, Kind, PartId, Rows};
use crate::diagnostic::Result;

/// How many states the searches for wires may visit in all.
const EFFORT: usize = 2_000_000;
const ATTEMPTS: usize = 6;

/// Which way a figure is spread.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Format {
    /// The way that digits go, if there are no rows.
    flow: Side,
    /// A row that is wider than a slide is wrapped, whatever reads it.
    folds: bool,
}

impl Format {
    pub const DOWNWARDS: Self = Self { flow: Side::Down, folds: false };
    pub const FOLDED: Self = Self { flow: Side::Right, folds: true };
}

/// Names take room, so the parts are placed again after any wire gives way to one. In the end all may be names.
pub(super) fn lay_out<'a>(
    mut graph: Graph<'a>,
    rows: &'a Rows,
    format: Format,
    options: &'a Options,
) -> Result<(Sheet<'a>, Vec<Branch>)> {
    let (mut effort, mut attempt) = (EFFORT, 0);
    loop {
        let mut sheet = Sheet::new(graph, rows, options);
        if rows.rows.is_empty() {
            sheet.place_layers(&sheet.graph.ids(), format.flow, 0, &[]);
        } else {
            sheet.place_tiers(format.folds);
        }
        sheet.turn_adders();
        let wiring = sheet.wire(&mut effort)?;
        let tangled = if attempt == 0 { &wiring.tangled[..] } else { &[] };
        if wiring.missed.is_empty() && tangled.is_empty() {
            return Ok((sheet, wiring.branches));
        }
        graph = sheet.graph;
        attempt += 1;
        let mut named = [&wiring.missed[..], tangled].concat();
        if attempt >= ATTEMPTS || effort == 0 {
            // First all but the wires along a line give way, and then those too.
            let is_last = attempt > ATTEMPTS;
            named.extend(inputs(&graph, &graph.ids(), |id, i| is_last || i > 0 || rows.is_loose(id)));
            (attempt, effort) = (attempt.max(ATTEMPTS), EFFORT / 4);
        }
        // A name that no wire could reach is written at its part's output instead, which takes all its readers.
        let ties = wiring.missed.iter().filter(|(id, _)| graph[*id].kind == Kind::Tie);
        for source in ties.map(|(id, _)| graph[*id].inputs[0].from) {
            named.extend(inputs(&graph, &graph.readers[source], |id, i| graph[id].inputs[i].from == source));
        }
        named.into_iter().for_each(|(id, i)| graph[id].inputs[i].by_name = true);
        graph.tie_names();
    }
}

fn inputs(graph: &Graph<'_>, parts: &[PartId], wanted: impl Fn(PartId, usize) -> bool) -> Vec<(PartId, usize)> {
    let all = parts.iter().flat_map(|&id| (0..graph[id].inputs.len()).map(move |i| (id, i)));
    all.filter(|&(id, i)| wanted(id, i)).collect()
}
