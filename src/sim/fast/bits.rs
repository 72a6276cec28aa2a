//! Machine words in which every bit is a simulation, or a shift, of its own.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not};

/// One wire's value in many lanes. Lane i is bit `i % 64` of word `i / 64`.
pub(crate) trait Bits:
    Copy
    + Eq
    + Send
    + Sync
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + BitAndAssign
    + BitOrAssign
    + BitXorAssign
{
    const LANES: usize;
    const ZERO: Self;

    fn words(&self) -> &[u64];

    fn words_mut(&mut self) -> &mut [u64];

    /// The same value in every lane.
    #[inline(always)]
    fn splat(value: bool) -> Self {
        Self::from_words(|_| spread(value))
    }

    #[inline(always)]
    fn from_words(mut word: impl FnMut(usize) -> u64) -> Self {
        let mut bits = Self::ZERO;
        bits.words_mut().iter_mut().enumerate().for_each(|(i, slot)| *slot = word(i));
        bits
    }

    /// Bit `bit` of the number `first + lane`, to try all values in turn. `first` is a multiple of `LANES`.
    fn counting(first: u64, bit: usize) -> Self {
        Self::from_words(|i| match bit {
            0..6 => !(u64::MAX / ((1 << (1 << bit)) + 1)),
            6..64 => spread((first + 64 * i as u64) >> bit & 1 == 1),
            _ => 0,
        })
    }

    #[inline]
    fn lane(&self, lane: usize) -> bool {
        self.words()[lane / 64] >> (lane % 64) & 1 == 1
    }

    #[inline]
    fn flip(&mut self, lane: usize) {
        self.words_mut()[lane / 64] ^= 1 << (lane % 64);
    }

    #[inline]
    fn ones(&self) -> u64 {
        self.words().iter().map(|word| u64::from(word.count_ones())).sum()
    }
}

/// A word of 64 copies of a bit.
#[inline(always)]
pub(super) fn spread(value: bool) -> u64 {
    u64::from(value).wrapping_neg()
}

impl Bits for u64 {
    const LANES: usize = 64;
    const ZERO: Self = 0;

    #[inline(always)]
    fn words(&self) -> &[u64] {
        std::slice::from_ref(self)
    }

    #[inline(always)]
    fn words_mut(&mut self) -> &mut [u64] {
        std::slice::from_mut(self)
    }
}

/// 512 lanes: a cache line, and one AVX-512, two AVX2 or four NEON registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub(crate) struct Wide(pub [u64; 8]);

impl Bits for Wide {
    const LANES: usize = 512;
    const ZERO: Self = Self([0; 8]);

    #[inline(always)]
    fn words(&self) -> &[u64] {
        &self.0
    }

    #[inline(always)]
    fn words_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }
}

impl Not for Wide {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self([u64::MAX; 8])
    }
}

macro_rules! lanewise {
    ($operator:ident, $method:ident, $assigning:ident, $assign:ident) => {
        impl $assigning for Wide {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                for i in 0..8 {
                    self.0[i].$assign(other.0[i]);
                }
            }
        }

        impl $operator for Wide {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                self.$assign(other);
                self
            }
        }
    };
}

lanewise!(BitAnd, bitand, BitAndAssign, bitand_assign);
lanewise!(BitOr, bitor, BitOrAssign, bitor_assign);
lanewise!(BitXor, bitxor, BitXorAssign, bitxor_assign);
