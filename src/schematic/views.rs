//! Chooses how much of a circuit is drawn as gates: the most that can be read from the back of a lecture hall.
//!
//! The views are tried in turn, and the first that suits a slide is kept:
//!
//! 1. Gates, with the counters and state machines as one block under them.
//! 2. The same, with every cone of logic in a box.
//! 3. The coding registers as gates, and all else as blocks.
//! 4. Blocks alone, fewer and fewer.

use super::blocks::{self, Detail, Survey};
use super::figure::{PARTS, figure, size};
use super::layout::Format;
use super::structure::{self, Boxing, Graph, Kind, PartId, Rows};
use super::{Block, Drawing, Options, Rect, Shape, Size, Style};
use crate::diagnostic::{Diagnostic, Result, grouped};
use crate::netlist::Netlist;

/// Past any of these, gates are not tried: nets, parts and their inputs, loose gates, and the inputs of one gate.
const MOST_NETS: usize = 150_000;
const MOST_PARTS: usize = 1200;
const MOST_LOOSE: usize = 90;
const MOST_INPUTS: usize = 64;
/// No slide has room for more loose gates.
const MOST_LOOSE_ON_A_SLIDE: usize = 45;
/// Registers with more crossings among their wires are a thicket. Logic alone is expected to have them.
const MOST_CROSSINGS: usize = 6;
/// A register that reads more nets of the blocks than this is better as a block itself.
const MOST_NAMED: usize = 4;
const MOST_CODING_ROWS: usize = 2;
const UNDER_GATES: [Detail; 2] = [Detail { most_blocks: 5, most_cells: 8 }, Detail { most_blocks: 5, most_cells: 0 }];
const ALONE: [Detail; 10] = [
    Detail { most_blocks: 12, most_cells: 16 },
    Detail { most_blocks: 12, most_cells: 8 },
    Detail { most_blocks: 12, most_cells: 4 },
    Detail { most_blocks: 12, most_cells: 0 },
    Detail { most_blocks: 9, most_cells: 0 },
    Detail { most_blocks: 7, most_cells: 0 },
    Detail { most_blocks: 6, most_cells: 0 },
    Detail { most_blocks: 5, most_cells: 0 },
    Detail { most_blocks: 3, most_cells: 0 },
    Detail { most_blocks: 1, most_cells: 0 },
];
/// The height that is left for a caption.
const CAPTION: i32 = 90;

/// The schematic, with no caption and no values yet.
pub(crate) fn draw(netlist: &Netlist, options: &Options) -> Result<Drawing> {
    if options.full {
        if netlist.nets().len() > MOST_NETS {
            return Err(PARTS.exceeded());
        }
        let (graph, rows) = structure::read(Graph::new(netlist, &options.marked), Boxing::None);
        return figure(graph, &rows, Format::default(), options);
    }
    let survey = Survey::new(netlist);
    let mut views = Views { survey: &survey, options, largest: None };
    match views.with_gates().or_else(|| views.with_blocks(None, &vec![true; netlist.nets().len()])) {
        Some(drawing) => Ok(drawing),
        None => views.largest.ok_or_else(|| PARTS.exceeded()),
    }
}

/// For paper, where a student must follow every wire: gates, however wide, unless there are too many to lay out.
pub(crate) fn gates(netlist: &Netlist, options: &Options) -> Result<Drawing> {
    let read = || structure::read(Graph::new(netlist, &options.marked), Boxing::Large);
    let small =
        (netlist.nets().len() <= MOST_NETS).then(read).filter(|(graph, rows)| is_small(graph, rows, MOST_LOOSE));
    match small {
        Some((graph, rows)) => figure(graph, &rows, Format::default(), options),
        None => draw(netlist, options),
    }
}

/// The gates that a block stands for; `None` if they are too many to follow.
pub(crate) fn inside(netlist: &Netlist, block: &Block, options: &Options) -> Option<Drawing> {
    if block.nets.len() > MOST_PARTS || netlist.nets().len() > MOST_NETS {
        return None;
    }
    let mut is_kept = vec![false; netlist.nets().len()];
    block.nets.iter().for_each(|net| is_kept[net.index()] = true);
    let (graph, rows) = structure::read(Survey::new(netlist).excerpt(&is_kept, &options.marked), Boxing::None);
    let mut drawing =
        is_small(&graph, &rows, MOST_PARTS).then(|| figure(graph, &rows, Format::default(), options).ok())??;
    drawing.title = block.title.clone();
    drawing.caption(&format!("Inside the block: {}", block.title), Size::Normal, Style::PLAIN);
    Some(drawing)
}

/// The note for a drawing that has blocks in place of gates.
pub(crate) fn abridgement(drawing: &Drawing) -> Option<Diagnostic> {
    let most = grouped(PARTS.most);
    let fix = format!("on an .html page a block opens; --full draws every gate, up to {most} parts and inputs");
    (!drawing.blocks.is_empty()).then(|| Diagnostic::note("blocks stand for some of the gates").help(fix))
}

fn is_small(graph: &Graph<'_>, rows: &Rows, most_loose: usize) -> bool {
    let is_gate = |&id: &PartId| rows.is_loose(id) && graph[id].inputs.len() > 1;
    size(graph) <= MOST_PARTS
        && graph.ids().iter().all(|&id| graph[id].inputs.len() <= MOST_INPUTS)
        && graph.ids().into_iter().filter(is_gate).count() <= most_loose
}

fn suits_a_slide(drawing: &Drawing) -> bool {
    drawing.least_text_on_a_slide(CAPTION) >= Drawing::LEGIBLE
}

struct Views<'a> {
    survey: &'a Survey<'a>,
    options: &'a Options,
    /// Of the views of blocks alone that were too large, the one with the largest text.
    largest: Option<Drawing>,
}

impl Views<'_> {
    fn with_gates(&mut self) -> Option<Drawing> {
        let netlist = self.survey.netlist;
        if netlist.nets().len() > MOST_NETS {
            return None;
        }
        let (graph, rows) = structure::read(Graph::new(netlist, &self.options.marked), Boxing::Large);
        let datapath: Vec<bool> = self.survey.timing(&graph, &rows).into_iter().map(|is_timing| !is_timing).collect();
        let whole = [Boxing::Usual, Boxing::All].into_iter().find_map(|boxing| self.with_excerpt(&datapath, boxing));
        whole.or_else(|| self.with_excerpt(&coding_registers(&graph, &rows)?, Boxing::Usual))
    }

    /// Some nets as gates, and the others as blocks under them.
    fn with_excerpt(&mut self, is_kept: &[bool], boxing: Boxing) -> Option<Drawing> {
        let (graph, rows) = structure::read(self.survey.excerpt(is_kept, &self.options.marked), boxing);
        if !is_small(&graph, &rows, MOST_LOOSE_ON_A_SLIDE) {
            return None;
        }
        let rest: Vec<bool> = is_kept.iter().map(|is_kept| !is_kept).collect();
        let is_sequential = !self.survey.netlist.flops().is_empty();
        [Format::default(), Format::FOLDED].into_iter().find_map(|format| {
            let gates = figure(graph.clone(), &rows, format, self.options).ok().filter(suits_a_slide)?;
            if is_sequential && crossings(&gates) > MOST_CROSSINGS + 2 * rows.lane_count() {
                return None;
            }
            if self.survey.has_parts(&rest) { self.with_blocks(Some(&gates), &rest) } else { Some(gates) }
        })
    }

    fn with_blocks(&mut self, above: Option<&Drawing>, is_inside: &[bool]) -> Option<Drawing> {
        let details = if above.is_some() { &UNDER_GATES[..] } else { &ALONE };
        details.iter().find_map(|&detail| {
            let graph = blocks::graph(self.survey, is_inside, detail, &self.options.marked);
            let drawings = [Format::default(), Format::DOWNWARDS].into_iter().filter_map(|format| {
                let blocks = figure(graph.clone(), &Rows::default(), format, self.options).ok()?;
                Some(above.map_or(blocks.clone(), |above| above.clone().over(&blocks)))
            });
            let mut drawings: Vec<Drawing> = drawings.collect();
            if let Some(i) = drawings.iter().position(suits_a_slide) {
                return Some(drawings.swap_remove(i));
            }
            let size = |drawing: &Drawing| drawing.least_text_on_a_slide(CAPTION);
            let rivals = drawings.into_iter().filter(|_| above.is_none()).chain(self.largest.take());
            self.largest = rivals.max_by(|a, b| size(a).total_cmp(&size(b)));
            None
        })
    }
}

/// The nets of the first rows that have adders and feedback, if they stand well apart from the rest.
fn coding_registers(graph: &Graph<'_>, rows: &Rows) -> Option<Vec<bool>> {
    let is_coding = |&r: &usize| {
        let parts = &rows.rows[r].parts;
        let has_adder = rows.home.iter().any(|(&id, &home)| home == r && graph[id].kind == Kind::Adder);
        has_adder && parts.iter().filter(|&&id| graph[id].is_storage()).count() > 2
    };
    let is_long = |&r: &usize| rows.rows[r].parts.len() > 2;
    let kept: Vec<usize> = (0..rows.rows.len()).filter(is_long).filter(is_coding).take(MOST_CODING_ROWS + 1).collect();
    let is_kept = |id: PartId| rows.home.get(&id).is_some_and(|r| kept.contains(r));
    let mut nets = vec![false; graph.netlist.nets().len()];
    let mut named = Vec::new();
    for id in graph.ids().into_iter().filter(|&id| is_kept(id) && !graph[id].is_port()) {
        graph[id].nets().into_iter().for_each(|net| nets[net.index()] = true);
        let sources = graph[id].inputs.iter().map(|input| input.from);
        named.extend(sources.filter(|&source| !is_kept(source) && !graph[source].is_port()));
    }
    named.sort_unstable();
    named.dedup();
    ((1..=MOST_CODING_ROWS).contains(&kept.len()) && named.len() <= MOST_NAMED).then_some(nets)
}

/// How often one wire passes over another.
fn crossings(drawing: &Drawing) -> usize {
    let wires = drawing.items.iter().filter_map(|item| match &item.shape {
        Shape::Arrow(points) => Some(points.windows(2).map(|pair| Rect::between(pair[0], pair[1]))),
        _ => None,
    });
    let (level, upright): (Vec<Rect>, Vec<Rect>) = wires.flatten().partition(|segment| segment.height() == 0);
    let cross = |a: &Rect, b: &Rect| a.left < b.left && b.left < a.right && b.top < a.top && a.top < b.bottom;
    level.iter().map(|a| upright.iter().filter(|b| cross(a, b)).count()).sum()
}
