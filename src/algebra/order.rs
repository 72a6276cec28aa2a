//! Topological orders: each thing after all that it reads. Neither search recurses.

use std::hash::Hash;

use foldhash::HashSet;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Unseen,
    Open,
    Done,
}

/// An order of nodes that are numbered from 0, which grows by a root at a time.
pub(crate) struct TopologicalOrder {
    pub nodes: Vec<usize>,
    marks: Vec<Mark>,
    waiting: Vec<usize>,
}

impl TopologicalOrder {
    pub fn new(count: usize) -> Self {
        Self { nodes: Vec::with_capacity(count), marks: vec![Mark::Unseen; count], waiting: Vec::new() }
    }

    /// Adds `root`, after what it needs that is not yet there, and gives all of those. `None` if they form a loop.
    pub fn add<I: Iterator<Item = usize>>(&mut self, root: usize, reads: impl Fn(usize) -> I) -> Option<&[usize]> {
        let known = self.nodes.len();
        self.waiting.push(root);
        while let Some(node) = self.waiting.pop() {
            match std::mem::replace(&mut self.marks[node], Mark::Done) {
                Mark::Unseen => {
                    self.marks[node] = Mark::Open;
                    self.waiting.push(node);
                    for input in reads(node) {
                        match self.marks[input] {
                            Mark::Unseen => self.waiting.push(input),
                            Mark::Open => return None,
                            Mark::Done => {}
                        }
                    }
                }
                Mark::Open => self.nodes.push(node),
                Mark::Done => {}
            }
        }
        Some(&self.nodes[known..])
    }
}

/// All that `roots` reach, each after its `inputs`, except where a loop makes that impossible.
pub(crate) fn post_order<T: Copy + Eq + Hash, I: Iterator<Item = T>>(
    roots: impl IntoIterator<Item = T>,
    inputs: impl Fn(T) -> I,
) -> Vec<T> {
    let mut order = Vec::new();
    let mut seen = HashSet::default();
    let mut path: Vec<(T, I)> = Vec::new();
    let mut roots = roots.into_iter();
    loop {
        match path.last_mut().map_or_else(|| roots.next(), |(_, rest)| rest.next()) {
            Some(item) if seen.insert(item) => path.push((item, inputs(item))),
            Some(_) => {}
            None => match path.pop() {
                Some((item, _)) => order.push(item),
                None => return order,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::SplitMix64;

    #[test]
    fn each_node_follows_what_it_reads_and_a_loop_is_seen() {
        let mut random = SplitMix64(1);
        let mut reads: Vec<Vec<usize>> = (0..199).map(|i| vec![i + 1, i + 1 + random.below(199 - i)]).collect();
        reads.push(Vec::new());
        let backwards: Vec<usize> = (0..200).rev().collect();
        assert_eq!(TopologicalOrder::new(200).add(0, |i| reads[i].iter().copied()), Some(&backwards[..]));
        assert_eq!(post_order([0], |i: usize| reads[i].iter().copied()), backwards);
        reads[199].push(100);
        assert_eq!(TopologicalOrder::new(200).add(0, |i| reads[i].iter().copied()), None);
    }
}
