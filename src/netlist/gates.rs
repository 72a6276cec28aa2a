//! The binary gates, stored compactly in evaluation order.

use super::Wire;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Op {
    /// Of one input it is a buffer, and of none the constant 1.
    And,
    /// Of no input it is the constant 0.
    Or,
    Xor,
    /// The inputs are select, on, off.
    Mux,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Gate<'a> {
    pub output: Wire,
    pub op: Op,
    /// Whether the output is the complement of `op`.
    pub inverted: bool,
    pub inputs: &'a [Wire],
}

#[derive(Clone, Debug)]
pub(super) struct Gates {
    /// The wire of the first gate.
    first: usize,
    kinds: Vec<(Op, bool)>,
    /// Gate i reads `inputs[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
    inputs: Vec<Wire>,
}

impl Gates {
    pub fn starting_at(first: usize) -> Self {
        Self { first, kinds: Vec::new(), bounds: vec![0], inputs: Vec::new() }
    }

    /// One past the last wire.
    pub fn end(&self) -> usize {
        self.first + self.kinds.len()
    }

    pub fn connections(&self) -> usize {
        self.inputs.len()
    }

    pub fn push(&mut self, op: Op, inverted: bool, inputs: &[Wire]) -> Wire {
        self.push_each(op, inverted, inputs.iter().copied())
    }

    pub fn push_each(&mut self, op: Op, inverted: bool, inputs: impl Iterator<Item = Wire>) -> Wire {
        let output = Wire(self.end() as u32);
        self.kinds.push((op, inverted));
        self.inputs.extend(inputs);
        self.bounds.push(self.inputs.len() as u32);
        output
    }

    pub fn constant(&mut self, value: bool) -> Wire {
        self.push(if value { Op::And } else { Op::Or }, false, &[])
    }

    #[inline]
    fn at(&self, i: usize) -> Gate<'_> {
        let (op, inverted) = self.kinds[i];
        let inputs = &self.inputs[self.bounds[i] as usize..self.bounds[i + 1] as usize];
        Gate { output: Wire((self.first + i) as u32), op, inverted, inputs }
    }

    pub fn get(&self, wire: Wire) -> Option<Gate<'_>> {
        (self.first..self.end()).contains(&wire.index()).then(|| self.at(wire.index() - self.first))
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Gate<'_>> + ExactSizeIterator {
        (0..self.kinds.len()).map(|i| self.at(i))
    }
}
