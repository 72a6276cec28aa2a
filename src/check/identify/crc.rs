//! A CRC's parameters, from what a design shows for zeros and for a single one near the end of a message.

use super::Guess;
use crate::algebra::{Field, Poly, Symbol};
use crate::code::{Crc, CrcParameters, Naming};
use crate::spec::Role;

/// What a bus shows after a message of zeros, and what single ones change in it. Each is lowest bit first.
pub(super) struct Remainders<'a> {
    pub zeros: Vec<bool>,
    /// For a one in this bit of the last digits. Past their width, it counts on into the digits before.
    pub change: &'a dyn Fn(usize) -> Option<Vec<bool>>,
    pub width: usize,
    /// The bits of the message.
    pub length: usize,
    /// Whether the input and the output are declared lowest index first.
    pub is_ascending: [bool; 2],
}

pub(super) fn poly(bits: impl IntoIterator<Item = bool>) -> Poly {
    Poly::new(&Field::BINARY, bits.into_iter().map(Symbol::from).collect())
}

/// The bits of the last digits that the two ones should be put in, for each order that a bus may have.
pub(super) fn last_bits(width: usize) -> Vec<([usize; 2], bool)> {
    let mut orders = vec![([0, 1], false)];
    orders.extend((width > 1).then(|| ([width - 1, width - 2], true)));
    if width > 8 && width.is_multiple_of(8) {
        orders.extend([([width - 8, width - 7], false), ([7, 6], true)]);
    }
    orders
}

/// The last bit to enter adds X^r mod g(X), which gives g(X) away, and the bit before must add X times that.
pub(super) fn recover(seen: &Remainders<'_>) -> Vec<Crc> {
    let r = seen.zeros.len();
    let mut found = Vec::new();
    let shown = [(false, r), (true, r), (false, 8), (true, 8)].into_iter().take(if r > 8 && r.is_multiple_of(8) {
        4
    } else {
        2
    });
    for ((is_mirrored, byte), ([last, before], low_first)) in
        shown.flat_map(|shown| last_bits(seen.width).into_iter().map(move |order| (shown, order)))
    {
        let register = |bits: Vec<bool>| {
            let bits = bits.chunks(byte).rev().flatten().copied();
            if is_mirrored { poly(bits.rev()) } else { poly(bits) }
        };
        let (Some(last), Some(before)) = ((seen.change)(last).map(register), (seen.change)(before).map(register))
        else {
            continue;
        };
        let g = &last + &Poly::x_to(&Field::BINARY, r);
        if g.coefficient(0) == 1 && (g.weight() > 2 || r == 1) && &last.shifted(1) % &g == before {
            let reflect_out = is_mirrored ^ seen.is_ascending[1];
            let reflect_in = if seen.width == 1 { reflect_out } else { low_first ^ seen.is_ascending[0] };
            found.extend(with_ends(
                Crc { reflect_in, reflect_out, ..Crc::plain(g) },
                Some((&register(seen.zeros.clone()), seen.length)),
            ));
        }
    }
    found
}

/// The initial value and the final XOR. One value for zeros leaves them tied together, so the usual pairs come first.
pub(super) fn with_ends(plain: Crc, zeros: Option<(&Poly, usize)>) -> Vec<Crc> {
    let g = &plain.g;
    let usual = [Poly::binary(0), poly(vec![true; g.degree()])];
    let is_like = |crc: &Crc| crc.g == *g && (crc.reflect_in, crc.reflect_out) == (plain.reflect_in, plain.reflect_out);
    let pairs = usual.iter().flat_map(|xor_out| {
        usual.iter().map(|init| Crc { init: init.clone(), xor_out: xor_out.clone(), ..plain.clone() })
    });
    let mut known: Vec<Crc> = Crc::catalogue().filter(is_like).chain(pairs).collect();
    let mut seen = Vec::new();
    known.retain(|crc| {
        seen.push((crc.init.clone(), crc.xor_out.clone()));
        !seen[..seen.len() - 1].contains(&seen[seen.len() - 1])
    });
    let Some((zeros, length)) = zeros else { return known };
    let gives = |crc: &Crc| &(&(&crc.init * &g.x_power(length as i64)) % g) + &crc.final_term() == *zeros;
    if known.iter().any(gives) {
        known.retain(gives);
        return known;
    }
    let solved = usual.iter().map(|xor_out| Crc {
        init: &(&(zeros + xor_out) * &g.x_power(-(length as i64))) % g,
        xor_out: xor_out.clone(),
        ..plain.clone()
    });
    solved.chain(known).collect()
}

pub(super) fn guess(role: Role, crc: &Crc) -> Guess {
    let Some(name) = &crc.name else {
        let mut guess = Guess::polynomial(role, &crc.g, None);
        let value = |value: &Poly| (!value.is_zero()).then(|| crc.hex(value));
        guess.claim.crc = CrcParameters {
            init: value(&crc.init),
            xor_out: value(&crc.xor_out),
            reflect_in: crc.reflect_in,
            reflect_out: crc.reflect_out,
        };
        return guess;
    };
    Guess::new(role, Naming { code: Some(name.clone()), ..Naming::default() })
}
