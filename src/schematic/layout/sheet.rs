//! The parts that have a place so far, in cells.

use foldhash::HashMap;

use crate::schematic::glyph::{Glyph, Pose, Side, Terminal};
use crate::schematic::structure::{Graph, PartId, PerPart, Rows};
use crate::schematic::{Options, Point, Rect};

#[derive(Clone, Debug)]
pub(crate) struct Placed {
    pub at: Point,
    pub pose: Pose,
    pub glyph: Glyph,
}

impl Placed {
    pub fn input(&self, i: usize) -> Terminal {
        self.glyph.inputs[i].plus(self.at)
    }

    pub fn output(&self) -> Terminal {
        self.glyph.output.plus(self.at)
    }

    pub fn solid(&self) -> Rect {
        self.glyph.solid.plus(self.at)
    }

    pub fn reach(&self) -> Rect {
        self.glyph.reach.plus(self.at)
    }

    fn crowds(&self, other: &Self) -> bool {
        self.solid().meets(other.reach()) || other.solid().meets(self.reach())
    }
}

pub(crate) struct Sheet<'a> {
    pub graph: Graph<'a>,
    pub rows: &'a Rows,
    pub options: &'a Options,
    pub placed: PerPart<Option<Placed>>,
    /// The strips along each row that taps cross, and that no wire should run along.
    pub verges: Vec<Rect>,
    /// For the first part of each further line of a wrapped row, the track on which its digits are brought back.
    pub carries: HashMap<PartId, i32>,
}

impl<'a> Sheet<'a> {
    pub fn new(graph: Graph<'a>, rows: &'a Rows, options: &'a Options) -> Self {
        Self { placed: graph.each(None), graph, rows, options, verges: Vec::new(), carries: HashMap::default() }
    }

    pub fn get(&self, id: PartId) -> Option<&Placed> {
        self.placed[id].as_ref()
    }

    pub fn all(&self) -> impl Iterator<Item = (PartId, &Placed)> {
        (0..).map(PartId).zip(&self.placed.0).filter_map(|(id, placed)| Some((id, placed.as_ref()?)))
    }

    /// A part in this pose, at the origin.
    pub fn posed(&self, id: PartId, pose: Pose) -> Placed {
        Placed { at: Point::default(), glyph: Glyph::new(&self.graph, id, &pose, self.options), pose }
    }

    /// Draws a part again where it is, after its inputs or its pose have changed.
    pub fn repose(&mut self, id: PartId, change: impl FnOnce(&mut Pose)) {
        if let Some(Placed { at, mut pose, .. }) = self.placed[id].take() {
            change(&mut pose);
            self.placed[id] = Some(Placed { at, ..self.posed(id, pose) });
        }
    }

    /// Puts a part down, as far on this way as it takes to clear `others`, which it then joins.
    pub fn put_clear(&mut self, id: PartId, mut placed: Placed, way: Side, others: &mut Vec<PartId>) {
        while others.iter().rev().any(|&other| self.get(other).is_some_and(|other| other.crowds(&placed))) {
            placed.at = way.from(placed.at, 1);
        }
        self.placed[id] = Some(placed);
        others.push(id);
    }

    pub fn shift(&mut self, ids: &[PartId], by: Point) {
        for &id in ids {
            self.placed[id].iter_mut().for_each(|placed| placed.at = placed.at.plus(by));
        }
    }

    pub fn reach(&self, ids: &[PartId]) -> Option<Rect> {
        ids.iter().filter_map(|&id| Some(self.get(id)?.reach())).reduce(Rect::union)
    }

    /// The cell at which a part's wire is best tapped.
    pub fn tap(&self, id: PartId) -> Option<Point> {
        Some(self.get(id)?.output().lead())
    }
}
