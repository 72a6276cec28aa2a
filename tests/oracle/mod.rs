//! Schoolbook algebra that shares nothing with the product. Polynomials are lowest power first.

// Each test binary uses its own part of this.
#![allow(dead_code)]

use proptest::test_runner::{Config, RngSeed};

/// Seeded, so that a failure repeats.
pub fn cases(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

/// GF(q), for a prime or for 2^m with Lin and Costello's modulus.
#[derive(Clone, Copy, Debug)]
pub struct Gf(pub u32);

impl Gf {
    pub fn add(self, a: u32, b: u32) -> u32 {
        if self.0.is_power_of_two() { a ^ b } else { (a + b) % self.0 }
    }

    pub fn neg(self, a: u32) -> u32 {
        (0..self.0).find(|&b| self.add(a, b) == 0).unwrap()
    }

    pub fn mul(self, a: u32, b: u32) -> u32 {
        let modulus = match self.0 {
            4 => 0x7,
            8 => 0xB,
            16 => 0x13,
            256 => 0x11D,
            prime => return a * b % prime,
        };
        (0..8).rev().fold(0, |sum, i| {
            let doubled = if sum << 1 >= self.0 { sum << 1 ^ modulus } else { sum << 1 };
            doubled ^ (a * (b >> i & 1))
        })
    }

    pub fn sum(self, a: &[u32], b: &[u32]) -> Vec<u32> {
        a.iter().zip(b).map(|(&a, &b)| self.add(a, b)).collect()
    }

    pub fn product(self, a: &[u32], b: &[u32]) -> Vec<u32> {
        let mut product = vec![0; a.len() + b.len() - 1];
        for (i, &a) in a.iter().enumerate() {
            for (j, &b) in b.iter().enumerate() {
                product[i + j] = self.add(product[i + j], self.mul(a, b));
            }
        }
        product
    }

    /// The quotient, and the remainder with as many digits as the divisor's degree.
    pub fn divide(self, a: &[u32], g: &[u32]) -> (Vec<u32>, Vec<u32>) {
        let (r, mut rest, mut quotient) = (g.len() - 1, a.to_vec(), Vec::new());
        while rest.len() > r {
            let digit = (0..self.0).find(|&digit| self.mul(digit, g[r]) == rest[rest.len() - 1]).unwrap();
            let (offset, minus) = (rest.len() - 1 - r, self.neg(digit));
            g.iter().enumerate().for_each(|(i, &c)| rest[offset + i] = self.add(rest[offset + i], self.mul(minus, c)));
            rest.pop();
            quotient.insert(0, digit);
        }
        rest.resize(r, 0);
        (quotient, rest)
    }

    /// X^power a(X) mod g(X).
    pub fn remainder(self, power: usize, a: &[u32], g: &[u32]) -> Vec<u32> {
        self.divide(&[&vec![0; power], a].concat(), g).1
    }

    pub fn systematic(self, message: &[u32], g: &[u32]) -> Vec<u32> {
        let parity = self.remainder(g.len() - 1, message, g);
        parity.into_iter().map(|digit| self.neg(digit)).chain(message.to_vec()).collect()
    }

    pub fn at(self, poly: &[u32], x: u32) -> u32 {
        poly.iter().rev().fold(0, |sum, &c| self.add(self.mul(sum, x), c))
    }

    pub fn written(self, digits: &[u32]) -> String {
        digits.iter().map(u32::to_string).collect::<Vec<_>>().join(if self.0 > 10 { "," } else { "" })
    }

    pub fn all_written(self, words: &[Vec<u32>]) -> String {
        words.iter().map(|word| self.written(word)).collect::<Vec<_>>().join(" ")
    }

    pub fn read(self, written: &str) -> Vec<u32> {
        if self.0 > 10 {
            written.split(',').map(|symbol| symbol.parse().unwrap()).collect()
        } else {
            written.bytes().map(|digit| u32::from(digit - b'0')).collect()
        }
    }

    pub fn every_word(self, length: usize) -> Vec<Vec<u32>> {
        (0..self.0.pow(length as u32))
            .map(|number| (0..length as u32).map(|i| number / self.0.pow(i) % self.0).collect())
            .collect()
    }

    /// Every pattern of weight up to t.
    pub fn errors(self, n: usize, t: usize) -> Vec<Vec<u32>> {
        (0..n).fold(vec![Vec::new()], |patterns, _| {
            let longer = |pattern: Vec<u32>| {
                (0..if weight(&pattern) < t { self.0 } else { 1 }).map(move |digit| [&pattern[..], &[digit]].concat())
            };
            patterns.into_iter().flat_map(longer).collect()
        })
    }
}

pub fn weight(word: &[u32]) -> usize {
    word.iter().filter(|&&digit| digit != 0).count()
}

pub fn distance(a: &[u32], b: &[u32]) -> usize {
    a.iter().zip(b).filter(|(a, b)| a != b).count()
}

pub fn bits(number: u64, length: usize) -> Vec<u32> {
    (0..length).map(|i| (number >> i & 1) as u32).collect()
}

/// One field of every frame that `run --format json` printed.
pub fn each(run: &serde_json::Value, field: &str) -> Vec<String> {
    run["frames"].as_array().unwrap().iter().map(|frame| frame[field].as_str().unwrap().into()).collect()
}
