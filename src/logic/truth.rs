//! Truth tables of up to eight arguments.

use std::array::from_fn;

pub(super) const MOST_ARGUMENTS: usize = 8;

/// Row i, in which argument j is bit j of i, is bit `i % 64` of word `i / 64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Truth(pub [u64; 4]);

impl Truth {
    pub fn constant(level: bool) -> Self {
        Self([u64::from(level).wrapping_neg(); 4])
    }

    pub fn argument(i: usize) -> Self {
        Self(from_fn(|word| match i {
            0..6 => !(u64::MAX / ((1 << (1 << i)) + 1)),
            _ => ((word >> (i - 6) & 1) as u64).wrapping_neg(),
        }))
    }

    pub fn gate<const N: usize>(inputs: [Self; N], gate: impl Fn([u64; N]) -> u64) -> Self {
        Self(from_fn(|word| gate(inputs.map(|input| input.0[word]))))
    }

    pub fn row(self, i: usize) -> bool {
        self.0[i / 64] >> (i % 64) & 1 == 1
    }

    pub fn depends_on(self, i: usize) -> bool {
        (0..4).any(|word| match i {
            0..6 => (self.0[word] ^ self.0[word] >> (1 << i)) & !Self::argument(i).0[0] != 0,
            _ => self.0[word] != self.0[word ^ 1 << (i - 6)],
        })
    }

    /// The function with other functions in place of its arguments.
    pub fn of(self, arguments: &[Self]) -> Self {
        if arguments.iter().enumerate().all(|(i, &argument)| argument == Self::argument(i)) {
            return self;
        }
        self.expand(0, arguments)
    }

    /// The same for the rows from `first` on in which only these arguments change. It goes at most eight deep.
    fn expand(self, first: usize, arguments: &[Self]) -> Self {
        let rows = |first: usize, count: usize| self.0[first / 64] >> (first % 64) & u64::MAX >> (64 - count);
        let count = 1 << arguments.len();
        match arguments.split_last() {
            Some((&last, rest)) if count > 64 || ![0, u64::MAX >> (64 - count)].contains(&rows(first, count)) => {
                let halves = [self.expand(first + count / 2, rest), self.expand(first, rest)];
                Self::gate([last, halves[0], halves[1]], |[select, on, off]| select & on | !select & off)
            }
            _ => Self::constant(self.row(first)),
        }
    }
}
