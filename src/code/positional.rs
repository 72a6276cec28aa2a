//! Named codes that are not cyclic: Hamming's own arrangement, and codes with an overall parity digit.

use super::{Block, Cyclic, Linear};
use crate::algebra::{Field, Matrix, Poly, Symbol};
use crate::diagnostic::{Diagnostic, Limit, Result, quoted};

const POSITIONS: Limit = Limit { name: "positional code length", most: 2048, fix: "name a shorter code" };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Positional {
    /// Position p, counted from 1, is the X^(p-1) term. Positions 1, 2, 4, … hold the parity digits.
    Hamming { n: usize, k: usize },
    /// The same, with an overall parity digit in position n.
    Secded { n: usize, k: usize },
    /// The (23,12) code, with an overall parity digit that travels last.
    ExtendedGolay,
}

impl Positional {
    /// `None` if the name is of no such family. Letter case and punctuation do not count.
    pub fn named(name: &str) -> Option<Result<Self>> {
        let lower = name.to_lowercase();
        let family: String = lower.chars().filter(char::is_ascii_alphabetic).collect();
        let numbers = lower.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
        let numbers: Vec<usize> = numbers.map(|digits| digits.parse().unwrap_or(usize::MAX)).collect();
        let code = match (family.as_str(), &numbers[..]) {
            ("golay", [24, 12]) => Self::ExtendedGolay,
            ("hammingpositional", &[n, k]) => Self::Hamming { n, k },
            ("secded", &[n, k]) => Self::Secded { n, k },
            _ => return None,
        };
        Some(code.checked(name))
    }

    fn checked(self, name: &str) -> Result<Self> {
        let (n, k, overall) = match self {
            Self::Hamming { n, k } => (n, k, 0),
            Self::Secded { n, k } => (n, k, 1),
            Self::ExtendedGolay => return Ok(self),
        };
        POSITIONS.check(n.max(k))?;
        let length = message_positions().nth(k.max(1) - 1).unwrap_or_default() + overall;
        if k > 0 && n == length {
            return Ok(self);
        }
        Err(Diagnostic::error(format!("there is no code {}", quoted(name)))
            .help(format!("with k = {}, the length is {length}", k.max(1))))
    }

    pub fn describe(self) -> String {
        match self {
            Self::Hamming { n, k } => format!("({n},{k}) Hamming code with parity digits at positions 1, 2, 4, …"),
            Self::Secded { n, k } => format!("({n},{k}) SECDED code with parity digits at positions 1, 2, 4, …"),
            Self::ExtendedGolay => "(24,12) extended Golay code".into(),
        }
    }

    pub fn block(self) -> Block {
        match self {
            Self::Hamming { n, .. } => hamming(n),
            Self::Secded { n, .. } => hamming(n - 1).extended(n - 1),
            Self::ExtendedGolay => {
                let golay = Cyclic::new(Poly::binary(0xC75), 23);
                Block { g: golay.generator(), h: golay.syndromes().transposed(), polynomial: None }.extended(0)
            }
        }
    }

    /// A SECDED code with its overall parity digit at any place; other codes as they are.
    pub fn with_overall_at(self, place: usize) -> Block {
        if let Self::Secded { n, .. } = self { hamming(n - 1).extended(place) } else { self.block() }
    }
}

fn message_positions() -> impl Iterator<Item = usize> {
    (3_usize..).filter(|position| !position.is_power_of_two())
}

fn hamming(n: usize) -> Block {
    let row = |is_one: &dyn Fn(usize) -> bool| (1..=n).map(|position| Symbol::from(is_one(position))).collect();
    let codeword = |own: usize| row(&|position| position == own || position.is_power_of_two() && own & position != 0);
    let check = |bit: u32| row(&|position| position >> bit & 1 == 1);
    Block {
        g: Matrix::new(&Field::BINARY, n, message_positions().take_while(|&position| position <= n).map(codeword)),
        h: Matrix::new(&Field::BINARY, n, (0..=n.ilog2()).map(check)),
        polynomial: None,
    }
}

impl Block {
    /// A binary code with one more digit, at `place`, that makes every codeword's weight even.
    fn extended(mut self, place: usize) -> Self {
        self.g.rows.iter_mut().for_each(|row| row.insert(place, row.iter().sum::<Symbol>() % 2));
        self.h.rows.iter_mut().for_each(|row| row.insert(place, 0));
        self.g.width += 1;
        self.h.width += 1;
        self.h.rows.push(vec![1; self.h.width]);
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_family_has_its_distance() {
        for (name, distance) in
            [("hamming-positional-7-4", 3), ("Hamming positional (21,16)", 3), ("secded-72-64", 4), ("golay-24-12", 8)]
        {
            let Block { g, h, .. } = Positional::named(name).unwrap().unwrap().block();
            let code: &dyn Linear = &Block::new(Some(g), Some(h)).unwrap();
            assert_eq!((code.distance().least, code.distance().most), (distance, distance), "{name}");
        }
        assert!(Positional::named("secded-12-8").unwrap().is_err());
    }

    /// Hamming's paper encodes 1100 as 0111100.
    #[test]
    fn positions_count_from_the_lowest_power() {
        assert_eq!(hamming(7).g.combine(&[1, 1, 0, 0]), [0, 1, 1, 1, 1, 0, 0]);
    }
}
