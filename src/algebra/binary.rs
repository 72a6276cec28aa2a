//! Long vectors over GF(2), the spaces that they span, and the shortest recurrence of a sequence.

use super::{Field, Poly, Symbol};

/// The places of the ones in a bit set, rising.
pub(crate) fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(i, &word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(move |rest| 64 * i + rest.trailing_zeros() as usize)
    })
}

/// Vectors that are added or compared must have one length.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct BitVector(Vec<u64>);

impl BitVector {
    pub fn zero(length: usize) -> Self {
        Self(vec![0; length.div_ceil(64)])
    }

    pub fn with_ones(length: usize, places: impl IntoIterator<Item = usize>) -> Self {
        let mut vector = Self::zero(length);
        places.into_iter().for_each(|place| vector.flip(place));
        vector
    }

    #[inline]
    pub fn get(&self, place: usize) -> bool {
        self.0[place / 64] >> (place % 64) & 1 == 1
    }

    #[inline]
    pub fn flip(&mut self, place: usize) {
        self.0[place / 64] ^= 1 << (place % 64);
    }

    #[inline]
    pub fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, term)| *word ^= term);
    }

    pub fn ones(&self) -> impl Iterator<Item = usize> {
        ones(&self.0)
    }
}

/// A subspace in reduced echelon form, so that equal spaces have equal bases.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Basis {
    /// Each row with the place of its first one, which no other row has. They are sorted by it.
    rows: Vec<(usize, BitVector)>,
}

impl Basis {
    pub fn dimension(&self) -> usize {
        self.rows.len()
    }

    pub fn rows(&self) -> impl Iterator<Item = &BitVector> {
        self.rows.iter().map(|(_, row)| row)
    }

    /// The one member of a vector's coset that is 0 at every pivot.
    pub fn reduce(&self, mut vector: BitVector) -> BitVector {
        for (pivot, row) in &self.rows {
            if vector.get(*pivot) {
                vector.add(row);
            }
        }
        vector
    }

    /// Whether the space grew.
    pub fn include(&mut self, vector: BitVector) -> bool {
        let rest = self.reduce(vector);
        let Some(pivot) = rest.ones().next() else { return false };
        self.rows.iter_mut().filter(|(_, row)| row.get(pivot)).for_each(|(_, row)| row.add(&rest));
        let place = self.rows.partition_point(|(other, _)| *other < pivot);
        self.rows.insert(place, (pivot, rest));
        true
    }
}

/// The g(X) of least degree with Σ g_i y(t+i) = 0 all along a binary sequence, by Berlekamp and Massey's method.
pub(crate) fn minimal_polynomial(sequence: &[bool]) -> Poly {
    // Both hold connection polynomials: entry i taps the digit that came i shifts ago.
    let mut current = vec![true];
    let mut previous = vec![true];
    let mut length = 0;
    let mut gap = 1;
    for t in 0..sequence.len() {
        let taps = current.iter().zip(sequence[..=t].iter().rev());
        if taps.fold(false, |sum, (&tap, &digit)| sum ^ (tap & digit)) {
            let before = current.clone();
            current.resize(current.len().max(previous.len() + gap), false);
            current[gap..].iter_mut().zip(&previous).for_each(|(tap, &term)| *tap ^= term);
            if 2 * length <= t {
                length = t + 1 - length;
                previous = before;
                gap = 0;
            }
        }
        gap += 1;
    }
    current.resize(length + 1, false);
    Poly::from_word(&Field::BINARY, &current.into_iter().map(Symbol::from).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::SplitMix64;

    #[test]
    fn a_span_has_one_basis_whatever_the_order() {
        let mut random = SplitMix64(1);
        let mut vectors: Vec<BitVector> =
            (0..9).map(|_| BitVector::with_ones(150, (0..40).map(|_| random.below(150)))).collect();
        let mut sum = vectors[0].clone();
        sum.add(&vectors[5]);
        vectors.push(sum);
        let span = |vectors: Vec<BitVector>| {
            let mut basis = Basis::default();
            vectors.into_iter().for_each(|vector| _ = basis.include(vector));
            basis
        };
        let forwards = span(vectors.clone());
        assert_eq!(forwards.dimension(), 9);
        assert_eq!(forwards, span(vectors.into_iter().rev().collect()));
    }

    #[test]
    fn the_last_stage_of_a_divider_obeys_its_polynomial() {
        for g in [0xB, 0x19, 0x1D1, 0x1_1021, 0x1_04C1_1DB7].map(Poly::binary) {
            let sequence: Vec<bool> =
                g.x_powers().take(80).map(|power| power.coefficient(g.degree() - 1) == 1).collect();
            assert_eq!(minimal_polynomial(&sequence), g);
        }
        assert_eq!(minimal_polynomial(&[false, true, false, false, false]), Poly::binary(4));
    }
}
