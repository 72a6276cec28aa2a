//! Operators on words, as gates.
//!
//! Both languages count in 32 bits, where a counter has three or four. So each operator works only on the bits in use.

use super::module::{Bit, Module, Word};
use crate::circuit::Logic;
use crate::diagnostic::Result;

/// Cuts a word to `width`, or fills it up with zeros or with its sign.
pub fn resized(word: &[Bit], width: usize, is_signed: bool) -> Word {
    let fill = word.last().copied().filter(|_| is_signed).unwrap_or(Bit::ZERO);
    word.iter().copied().chain(std::iter::repeat(fill)).take(width).collect()
}

/// How many bits hold a word's value in two's complement.
fn signed_width(word: &[Bit]) -> usize {
    word.windows(2).rposition(|pair| pair[0] != pair[1]).map_or(1, |i| i + 2)
}

fn without_leading_zeros(word: &[Bit]) -> &[Bit] {
    &word[..word.iter().rposition(|&bit| bit != Bit::ZERO).map_or(0, |i| i + 1)]
}

/// Which way a remainder's sign goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Division {
    Quotient,
    /// It has the sign of the dividend.
    Remainder,
    /// It has the sign of the divisor.
    Modulus,
}

/// Unless it is said otherwise, operands have one width, which the result has too.
impl Module {
    pub fn invert(&mut self, a: &[Bit]) -> Word {
        a.iter().map(|&bit| self.not(bit)).collect()
    }

    pub fn bitwise(&mut self, kind: Logic, a: &[Bit], b: &[Bit]) -> Word {
        a.iter().zip(b).map(|(&a, &b)| self.logic(kind, a, b)).collect()
    }

    /// `kind` is AND, OR or XOR.
    pub fn reduce(&mut self, kind: Logic, a: &[Bit]) -> Bit {
        let mut level = a.to_vec();
        while level.len() > 1 {
            let join = |pair: &[Bit]| pair.get(1).map_or(pair[0], |&other| self.logic(kind, pair[0], other));
            level = level.chunks(2).map(join).collect();
        }
        level.first().copied().unwrap_or(Bit::of(kind == Logic::And))
    }

    pub fn either(&mut self, select: Bit, on: &[Bit], off: &[Bit]) -> Word {
        on.iter().zip(off).map(|(&on, &off)| self.mux(select, on, off)).collect()
    }

    /// No 0 or 1 is the same as an `x` or a `z`, so a test for one of those is simply false.
    pub fn differs(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        let differs = |(&a, &b): (&Bit, &Bit)| {
            if a.is_unknown() || b.is_unknown() { Bit::of(a != b) } else { self.logic(Logic::Xor, a, b) }
        };
        let differences: Word = a.iter().zip(b).map(differs).collect();
        self.reduce(Logic::Or, &differences)
    }

    pub fn equals(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        let differs = self.differs(a, b);
        self.not(differs)
    }

    pub fn less(&mut self, a: &[Bit], b: &[Bit], is_signed: bool) -> Bit {
        let width = signed_width(a).max(signed_width(b)).min(a.len());
        (0..width).fold(Bit::ZERO, |less, i| {
            let differs = self.logic(Logic::Xor, a[i], b[i]);
            self.mux(differs, if is_signed && i + 1 == width { a[i] } else { b[i] }, less)
        })
    }

    /// The sum, and then the carry out.
    fn ripple(&mut self, a: &[Bit], b: &[Bit], mut carry: Bit) -> (Word, Bit) {
        let mut sum = Word::new();
        for (&a, &b) in a.iter().zip(b) {
            let half = self.logic(Logic::Xor, a, b);
            sum.push(self.logic(Logic::Xor, half, carry));
            carry = match (a.value().or(b.value()), carry.value()) {
                (Some(known), _) => {
                    let other = if a.value().is_some() { b } else { a };
                    self.logic(if known { Logic::Or } else { Logic::And }, other, carry)
                }
                (None, Some(known)) => self.logic(if known { Logic::Or } else { Logic::And }, a, b),
                (None, None) => self.mux(half, carry, a),
            };
        }
        (sum, carry)
    }

    fn add_with_carry(&mut self, a: &[Bit], b: &[Bit], subtracts: bool) -> Word {
        let width = (signed_width(a).max(signed_width(b)) + 1).min(a.len());
        let b = if subtracts { self.invert(&b[..width]) } else { b[..width].to_vec() };
        resized(&self.ripple(&a[..width], &b, Bit::of(subtracts)).0, a.len(), true)
    }

    pub fn sum(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        self.add_with_carry(a, b, false)
    }

    pub fn difference(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        self.add_with_carry(a, b, true)
    }

    pub fn negated_if(&mut self, condition: Bit, a: &[Bit]) -> Word {
        let width = (signed_width(a) + 1).min(a.len());
        let negated = self.difference(&vec![Bit::ZERO; width], &a[..width]);
        resized(&self.either(condition, &negated, a), a.len(), true)
    }

    pub fn product(&mut self, a: &[Bit], b: &[Bit]) -> Result<Word> {
        let width = (signed_width(a) + signed_width(b)).min(a.len());
        let mut total = vec![Bit::ZERO; width];
        for (i, &digit) in b[..width].iter().enumerate().filter(|(_, digit)| **digit != Bit::ZERO) {
            self.afford(4 * width)?;
            let row: Word = a[..width - i].iter().map(|&bit| self.logic(Logic::And, bit, digit)).collect();
            let (sum, _) = self.ripple(&total[i..], &row, Bit::ZERO);
            total[i..].copy_from_slice(&sum);
        }
        Ok(resized(&total, a.len(), true))
    }

    /// The exponent has any width, and no sign.
    pub fn power(&mut self, base: &[Bit], exponent: &[Bit]) -> Result<Word> {
        let mut result = resized(&[Bit::ONE], base.len(), false);
        for &digit in without_leading_zeros(exponent).iter().rev() {
            let square = self.product(&result, &result)?;
            let more = self.product(&square, base)?;
            result = self.either(digit, &more, &square);
        }
        Ok(result)
    }

    /// Division by 0 gives `x`.
    pub fn divide(&mut self, wanted: Division, a: &[Bit], b: &[Bit], is_signed: bool) -> Result<Word> {
        let [a_sign, b_sign] = [a, b].map(|word| word.last().copied().filter(|_| is_signed).unwrap_or(Bit::ZERO));
        let [dividend, divisor] = [(a, a_sign), (b, b_sign)].map(|(word, sign)| {
            let width = if is_signed { signed_width(word).min(word.len()) } else { word.len() };
            self.negated_if(sign, &word[..width])
        });
        let (quotient, remainder) = self.long_division(&dividend, &divisor)?;
        let signs_differ = self.logic(Logic::Xor, a_sign, b_sign);
        let mut result = match wanted {
            Division::Quotient => self.negated_if(signs_differ, &resized(&quotient, a.len(), false)),
            _ => self.negated_if(a_sign, &resized(&remainder, a.len(), false)),
        };
        if wanted == Division::Modulus {
            let is_inexact = self.reduce(Logic::Or, &remainder);
            let wraps = self.logic(Logic::And, signs_differ, is_inexact);
            let wrapped = self.sum(&result, b);
            result = self.either(wraps, &wrapped, &result);
        }
        let is_defined = self.reduce(Logic::Or, &divisor);
        Ok(self.either(is_defined, &result, &vec![Bit::X; a.len()]))
    }

    fn long_division(&mut self, dividend: &[Bit], divisor: &[Bit]) -> Result<(Word, Word)> {
        let divisor = without_leading_zeros(divisor);
        let complement = self.invert(&resized(divisor, divisor.len() + 1, false));
        let mut remainder = vec![Bit::ZERO; divisor.len()];
        let mut quotient = Word::new();
        for &digit in without_leading_zeros(dividend).iter().rev() {
            self.afford(4 * complement.len())?;
            remainder.insert(0, digit);
            let (rest, fits) = self.ripple(&remainder, &complement, Bit::ONE);
            remainder = self.either(fits, &rest[..divisor.len()], &remainder);
            quotient.push(fits);
        }
        quotient.reverse();
        Ok((quotient, remainder))
    }

    /// Moves towards bit 0, with `fill` coming in. The distance has any width, and no sign.
    pub fn shift_down(&mut self, a: &[Bit], distance: &[Bit], fill: Bit) -> Result<Word> {
        let stages = distance.len().min(a.len().next_power_of_two().ilog2() as usize);
        self.afford(a.len() * stages)?;
        let mut word = a.to_vec();
        for (stage, &digit) in distance[..stages].iter().enumerate() {
            let moved: Word = (0..a.len()).map(|i| word.get(i + (1 << stage)).copied().unwrap_or(fill)).collect();
            word = self.either(digit, &moved, &word);
        }
        let is_too_far = self.reduce(Logic::Or, &distance[stages..]);
        Ok(self.either(is_too_far, &vec![fill; a.len()], &word))
    }

    pub fn shift_up(&mut self, a: &[Bit], distance: &[Bit], fill: Bit) -> Result<Word> {
        let mirrored: Word = a.iter().rev().copied().collect();
        Ok(self.shift_down(&mirrored, distance, fill)?.into_iter().rev().collect())
    }

    /// Towards the top if `up`. The distance has any width, and no sign.
    pub fn rotate(&mut self, a: &[Bit], distance: &[Bit], up: bool) -> Result<Word> {
        self.afford(a.len() * distance.len())?;
        let mut word = a.to_vec();
        let mut step = usize::from(a.len() > 1);
        for &digit in distance {
            let mut moved = word.clone();
            moved.rotate_right(if up { step } else { a.len() - step });
            word = self.either(digit, &moved, &word);
            step = 2 * step % a.len().max(1);
        }
        Ok(word)
    }
}
