//! How the bit-sliced engine moves its flip-flops, so that a long buffer costs one copy a shift.

use std::ops::Range;

use crate::logic::Edge;

/// A shorter row of flip-flops is quicker loaded one by one.
const SHORTEST_LINE: usize = 16;

/// Flip-flops go by their index.
#[derive(Clone, Debug, Default)]
pub(super) struct Storage {
    /// In each, a flip-flop loads the one so many before it. No line reads from another.
    pub lines: Vec<(Range<usize>, usize)>,
    /// Those that are in no line.
    pub loaded: Vec<Range<usize>>,
    /// Those that anything but a line reads, and so need a slot's value.
    pub read: Vec<Range<usize>>,
}

impl Storage {
    /// `first` is the slot of the first flip-flop, and `reads` the slots that gates and outputs read.
    pub fn new(first: usize, next: &[Edge], reads: impl Iterator<Item = usize>) -> Self {
        let distance = |(flop, edge): (usize, &Edge)| {
            let from = edge.node().checked_sub(first).filter(|&from| from < flop && !edge.is_inverted())?;
            Some(flop - from)
        };
        let distances: Vec<Option<usize>> = next.iter().enumerate().map(distance).collect();
        let (mut lines, mut is_loaded) = (Vec::<(Range<usize>, usize)>::new(), vec![true; next.len()]);
        for (line, distance) in runs(&distances) {
            let last_end = lines.last().map_or(0, |last| last.0.end);
            if let Some(by) = distance.filter(|by| line.len() >= SHORTEST_LINE && line.start - by >= last_end) {
                is_loaded[line.clone()].fill(false);
                lines.push((line, by));
            }
        }
        let mut is_read = vec![lines.is_empty(); next.len()];
        let loads = next.iter().zip(&is_loaded).filter(|(_, is_loaded)| **is_loaded).map(|(edge, _)| edge.node());
        for slot in reads.chain(loads).filter(|slot| (first..first + next.len()).contains(slot)) {
            is_read[slot - first] = true;
        }
        let chosen = |flags: &[bool]| runs(flags).filter(|run| run.1).map(|run| run.0).collect();
        Self { lines, loaded: chosen(&is_loaded), read: chosen(&is_read) }
    }
}

/// Each run of equal items, with the item.
fn runs<T: Copy + PartialEq>(items: &[T]) -> impl Iterator<Item = (Range<usize>, T)> {
    items.chunk_by(T::eq).scan(0, |end, run| {
        *end += run.len();
        Some((*end - run.len()..*end, run[0]))
    })
}
