//! The run of roots of g(X) that gives the BCH bound, and that an algebraic decoder works from.

use super::{Cyclic, Linear};
use crate::algebra::{Field, Symbol};

/// g(X) is 0 at β^first, β^(first+1), …, `count` of them, where β = α^step. Position i has the locator β^i.
#[derive(Clone, Debug)]
pub(crate) struct Roots {
    pub field: Field,
    pub step: u64,
    pub first: u64,
    pub count: usize,
}

impl Roots {
    /// β to any power.
    pub fn beta_to(&self, exponent: i64) -> Symbol {
        let units = i128::from(self.field.order() - 1);
        let exponent = (i128::from(exponent) * i128::from(self.step)).rem_euclid(units);
        self.field.pow(self.field.alpha(), exponent as u64)
    }

    pub fn root(&self, j: usize) -> Symbol {
        self.beta_to(self.first as i64 + j as i64)
    }

    /// How many positions have locators of their own.
    pub fn period(&self) -> u64 {
        let units = u64::from(self.field.order() - 1);
        units / gcd(self.step, units)
    }

    /// The errors that the run is sure to correct.
    pub fn t(&self) -> usize {
        self.count / 2
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl Cyclic {
    /// The run that the code was named by, or else the longest: in the code's own field, or in GF(2^m) if it is binary.
    pub fn roots(&self) -> Option<Roots> {
        if self.named_roots.is_some() {
            return self.named_roots.clone();
        }
        let period = usize::try_from(self.g.period()?).ok().filter(|&period| period >= self.n)?;
        let holds_roots = |order: &u64| (order - 1).is_multiple_of(period as u64);
        let field = if self.field().is_binary() {
            Field::new((2..=16).map(|m| 1 << m).find(holds_roots)?, None).ok()?
        } else {
            Some(self.field().clone()).filter(|field| holds_roots(&field.order().into()))?
        };
        let unit = (field.order() as usize - 1) / period;
        let gamma = field.pow(field.alpha(), unit as u64);
        let powers = std::iter::successors(Some(1), |&power| Some(field.mul(power, gamma)));
        let is_root: Vec<bool> = powers.take(period).map(|x| self.g.at(&field, x) == 0).collect();
        let exponents: Vec<usize> = (0..period).filter(|&exponent| is_root[exponent]).collect();
        let mut best = None;
        let mut count = 0;
        for step in (1..period).filter(|&step| gcd(step as u64, period as u64) == 1) {
            for &start in exponents.iter().filter(|&&start| !is_root[(start + period - step) % period]) {
                let run = (0..period).take_while(|j| is_root[(start + j * step) % period]).count();
                if run > count {
                    count = run;
                    best = Some((step, start));
                }
            }
        }
        let (step, start) = best?;
        let first = (0..period).find(|first| first * step % period == start)?;
        Some(Roots { field, step: (step * unit) as u64, first: first as u64, count })
    }
}
