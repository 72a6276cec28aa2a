//! A word in each lane, and arithmetic on a digit of all of them at once.

use crate::algebra::{Field, SplitMix64, Symbol};
use crate::sim::fast::{Bits, Wide};

#[derive(Clone)]
pub(super) struct Words {
    pub field: Field,
    /// The digits in travel order, each lowest bit first.
    pub bits: Vec<Wide>,
}

impl Words {
    pub fn zero(field: &Field, digits: usize) -> Self {
        Self { field: field.clone(), bits: vec![Wide::ZERO; digits * field.bits()] }
    }

    pub fn digit(&self, digit: usize) -> &[Wide] {
        &self.bits[digit * self.field.bits()..][..self.field.bits()]
    }

    fn symbol(&self, digit: usize, lane: usize) -> Symbol {
        self.digit(digit).iter().rev().fold(0, |symbol, bit| symbol << 1 | Symbol::from(bit.lane(lane)))
    }

    #[inline(always)]
    pub fn add(&mut self, digit: usize, lane: usize, value: Symbol) {
        if self.field.is_binary() {
            self.bits[digit].0[lane / 64] ^= u64::from(value) << (lane % 64);
        } else {
            self.add_symbol(digit, lane, value);
        }
    }

    fn add_symbol(&mut self, digit: usize, lane: usize, value: Symbol) {
        let before = self.symbol(digit, lane);
        let width = self.field.bits();
        let change = before ^ self.field.add(before, value);
        (0..width).filter(|bit| change >> bit & 1 == 1).for_each(|bit| self.bits[digit * width + bit].flip(lane));
    }

    /// Fills a digit that is 0 with random symbols.
    pub fn draw(&mut self, digit: usize, random: &mut SplitMix64) {
        let width = self.field.bits();
        if self.field.characteristic() == 2 {
            self.bits[digit * width..][..width].fill_with(|| Wide::from_words(|_| random.draw()));
        } else {
            let order = self.field.order() as usize;
            (0..Wide::LANES).for_each(|lane| self.add(digit, lane, random.below(order) as Symbol));
        }
    }

    /// Adds `factor` times one digit to another.
    #[inline]
    pub fn add_multiple(&mut self, from: usize, to: usize, factor: Symbol) {
        let width = self.field.bits();
        if self.field.characteristic() != 2 {
            return (0..Wide::LANES)
                .for_each(|lane| self.add(to, lane, self.field.mul(self.symbol(from, lane), factor)));
        }
        for bit in 0..width {
            let lanes = self.bits[from * width + bit];
            let mut image = self.field.mul(1 << bit, factor);
            while image != 0 {
                self.bits[to * width + image.trailing_zeros() as usize] ^= lanes;
                image &= image - 1;
            }
        }
    }

    /// For each digit, the lanes in which the two words differ.
    pub fn differences(&self, other: &Self) -> impl Iterator<Item = Wide> {
        let digits = self.bits.chunks(self.field.bits()).zip(other.bits.chunks(self.field.bits()));
        digits.map(|(ours, theirs)| ours.iter().zip(theirs).fold(Wide::ZERO, |lanes, (&a, &b)| lanes | a ^ b))
    }
}
