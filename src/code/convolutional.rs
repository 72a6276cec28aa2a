//! Binary convolutional codes of rate 1/n.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::algebra::{Field, Notation, Order, Poly, Symbol, TypedWord};
use crate::diagnostic::{Diagnostic, Limit, Result, quoted};

const CONSTRAINT_LENGTH: Limit = Limit { name: "constraint length", most: 32, fix: "use shorter tap strings" };
const TAP_STRINGS: Limit = Limit { name: "tap string count", most: 32, fix: "use a code of higher rate" };

/// A state is the register as a number, with the newest digit m1 as its lowest bit.
#[derive(Clone, Debug)]
pub(crate) struct Convolutional {
    /// One for each output. Bit i taps the digit that came i shifts ago.
    pub taps: Vec<u32>,
    /// The stages of the register: the constraint length less one.
    pub memory: usize,
    /// Whether zeros follow each message, to bring the register back to state 0.
    pub tail: bool,
    /// The digits of a message.
    pub k: usize,
}

/// The members of a list with no commas. A space beside an operator parts nothing.
fn spaced(list: &str) -> Vec<String> {
    const OPERATORS: [char; 5] = ['+', '⊕', '^', '*', '='];
    let mut pieces: Vec<String> = Vec::new();
    for part in list.split_whitespace() {
        match pieces.last_mut() {
            Some(last) if last.ends_with(OPERATORS) || part.starts_with(OPERATORS) => *last += part,
            _ => pieces.push(part.into()),
        }
    }
    pieces
}

impl Convolutional {
    /// From `111,101`, `0o171,0o133` or `1+D+D^2,1+D^2`, for messages of one digit.
    pub fn parse(typed: &str, tail: bool) -> Result<Self> {
        // The list may be called G(D), or each of its members may have a name.
        let list = if typed.matches('=').count() == 1 { typed.rsplit('=').next().unwrap_or(typed) } else { typed };
        let list = list.trim().trim_start_matches(['(', '[']).trim_end_matches([')', ']']);
        let pieces =
            if list.contains([',', ';']) { list.split([',', ';']).map(String::from).collect() } else { spaced(list) };
        TAP_STRINGS.check(pieces.len())?;
        // Tables of good codes print octal without saying so.
        let is_bare_octal = list.contains(['2', '3', '4', '5', '6', '7']) && !list.contains(char::is_alphabetic);
        let mut strings = Vec::new();
        for piece in pieces.iter().map(|piece| piece.trim()) {
            let spelled = if is_bare_octal { format!("0o{piece}") } else { piece.into() };
            let word = Notation::new(&Field::BINARY, Order::HighFirst).parse_word(&spelled);
            let (digits, is_number) = match word.map_err(|error| error.context("in --taps"))? {
                TypedWord::Poly(poly) => (poly.coefficients().to_vec(), false),
                TypedWord::Number(poly) => (poly.word(poly.degree() + 1), true),
                TypedWord::Digits(digits) => (digits, piece.to_lowercase().starts_with("0b")),
            };
            CONSTRAINT_LENGTH.check(digits.len())?;
            if !digits.contains(&1) {
                return Err(Diagnostic::error(format!("the tap string {} taps nothing", quoted(piece)))
                    .help("write taps as 111,101"));
            }
            strings.push((digits, is_number));
        }
        let length = strings.iter().map(|(digits, _)| digits.len()).max().unwrap_or(0);
        if length < 2 {
            return Err(Diagnostic::error("the taps reach no earlier digit, so there is no register")
                .help("write taps as 111,101"));
        }
        // A number cannot show its leading zeros, so a short one is padded on the left.
        let mask = |(digits, is_number): &(Vec<Symbol>, bool)| {
            digits.iter().rev().fold(0, |mask, digit| mask << 1 | digit)
                << if *is_number { length - digits.len() } else { 0 }
        };
        Ok(Self { taps: strings.iter().map(mask).collect(), memory: length - 1, tail, k: 1 })
    }

    /// The zeros that follow a message.
    pub fn tail_length(&self) -> usize {
        if self.tail { self.memory } else { 0 }
    }

    /// The steps of the trellis.
    pub fn steps(&self) -> usize {
        self.k + self.tail_length()
    }

    /// The digits of a codeword.
    pub fn n(&self) -> usize {
        self.steps() * self.taps.len()
    }

    pub fn states(&self) -> usize {
        1 << self.memory
    }

    /// The next state, and the digits sent on the way there.
    pub fn branch(&self, state: usize, digit: Symbol) -> (usize, Vec<Symbol>) {
        let window = (state as u32) << 1 | digit;
        (window as usize % self.states(), self.taps.iter().map(|taps| (taps & window).count_ones() % 2).collect())
    }

    /// The two states that lead to this one, the lower first.
    pub fn predecessors(&self, state: usize) -> [usize; 2] {
        [state / 2, state / 2 + self.states() / 2]
    }

    /// How many states, from 0 up, a path can be in after this many steps.
    pub fn reachable(&self, steps: usize) -> usize {
        1 << self.memory.min(steps)
    }

    /// The register, oldest digit first: m2 m1.
    pub fn state_digits(&self, state: usize) -> String {
        format!("{state:00$b}", self.memory)
    }

    /// a, b, c, d while the alphabet lasts, and otherwise the digits.
    pub fn state_name(&self, state: usize) -> String {
        if self.states() <= 26 { char::from(b'a' + state as u8).into() } else { self.state_digits(state) }
    }

    /// Its name with its digits, as in `b 01`.
    pub fn state_label(&self, state: usize) -> String {
        match (self.state_name(state), self.state_digits(state)) {
            (name, digits) if name == digits => name,
            (name, digits) => format!("{name} {digits}"),
        }
    }

    /// The least weight of a path that leaves state 0 and returns; `None` if the states are too many to search.
    pub fn free_distance(&self) -> Option<usize> {
        const LARGEST_SEARCHED_MEMORY: usize = 20;
        let mut seen = vec![false; Some(self.states()).filter(|_| self.memory <= LARGEST_SEARCHED_MEMORY)?];
        let step = |weight: usize, state, digit| {
            let (next, sent) = self.branch(state, digit);
            Reverse((weight + sent.iter().sum::<Symbol>() as usize, next))
        };
        let mut frontier = BinaryHeap::from([step(0, 0, 1)]);
        loop {
            let Reverse((weight, state)) = frontier.pop()?;
            if state == 0 {
                return Some(weight);
            }
            if !std::mem::replace(&mut seen[state], true) {
                frontier.extend([step(weight, state, 0), step(weight, state, 1)]);
            }
        }
    }

    /// Whether a few errors can cause endless wrong digits: the taps share a factor that is no power of D.
    pub fn is_catastrophic(&self) -> bool {
        self.taps.iter().fold(Poly::binary(0), |common, &taps| common.gcd(&Poly::binary(taps.into()))).weight() > 1
    }

    /// Each tap string, newest digit first.
    pub fn tap_strings(&self) -> Vec<String> {
        self.taps
            .iter()
            .map(|taps| (0..=self.memory).map(|i| if taps >> i & 1 == 1 { '1' } else { '0' }).collect())
            .collect()
    }

    pub fn describe(&self) -> String {
        let tail = if self.tail { "with the zero tail" } else { "no tail" };
        format!(
            "rate 1/{} convolutional code, K = {}, taps {}, {tail}",
            self.taps.len(),
            self.memory + 1,
            self.tap_strings().join(",")
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn taps_have_several_spellings() {
        for typed in ["1111001,1011011", "0o171,0o133", "171, 133", "(171 133)", "1+D+D^2+D^3+D^6, 1+D^2+D^3+D^5+D^6"] {
            assert_eq!(Convolutional::parse(typed, true).unwrap().tap_strings(), ["1111001", "1011011"], "{typed}");
        }
        assert_eq!(Convolutional::parse("0o3,0o7", true).unwrap().tap_strings(), ["011", "111"]);
        assert_eq!(Convolutional::parse("11,111", true).unwrap().tap_strings(), ["110", "111"]);
    }

    #[test]
    fn free_distances_match_the_published_tables() {
        for (taps, distance) in [("7,5", 5), ("15,17", 6), ("23,35", 7), ("171,133", 10), ("5,7,7", 8)] {
            assert_eq!(Convolutional::parse(taps, true).unwrap().free_distance(), Some(distance));
        }
        assert!(Convolutional::parse("110,101", true).unwrap().is_catastrophic());
    }
}
