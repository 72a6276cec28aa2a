//! Names for a binary code that is known by a matrix.

use super::Guess;
use crate::algebra::{Field, Matrix, Notation, Order, Poly};
use crate::code::{Block, Linear, Naming};
use crate::spec::Role;

fn typed(matrix: &Matrix) -> Option<String> {
    Some(Notation::new(&Field::BINARY, Order::HighFirst).matrix(matrix).join(","))
}

pub(super) fn by_generator(role: Role, g: &Matrix) -> Guess {
    Guess::new(role, Naming { generator_matrix: typed(g), ..Naming::default() })
}

pub(super) fn by_check_matrix(role: Role, h: &Matrix) -> Guess {
    Guess::new(role, Naming { check_matrix: typed(h), ..Naming::default() })
}

/// The g(X) that every row is a multiple of, if the rows span all such words.
pub(super) fn polynomial(generator: &Matrix) -> Option<Poly> {
    let g = generator.rows.iter().fold(Poly::binary(0), |g, row| g.gcd(&Poly::new(&Field::BINARY, row.clone())));
    (g.degree() + generator.rows.len() == generator.width && g.coefficient(0) == 1).then_some(g)
}

/// The named codes of a size, which may not exist.
pub(super) fn by_size(role: Role, n: usize, k: usize) -> Vec<Guess> {
    let families =
        ["hamming-positional", "secded", "golay"].map(|family| Guess::named(role, format!("{family}-{n}-{k}")));
    families.into_iter().filter(|guess| guess.claim.naming.positional().is_ok_and(|code| code.is_some())).collect()
}

/// Every name that may fit, the most telling first, and last the matrix itself if its distance is at least `least`.
pub(super) fn names(role: Role, generator: &Matrix, least: usize) -> Vec<Guess> {
    let Ok(code) = Block::new(Some(generator.clone()), None) else { return Vec::new() };
    let cyclic = |matrix: &Matrix| {
        let roles = [role].into_iter().chain((role == Role::Encoder).then_some(Role::Multiplier));
        polynomial(matrix)
            .into_iter()
            .flat_map(move |g| roles.clone().map(move |role| Guess::polynomial(role, &g, Some(generator.width))))
    };
    let mut guesses: Vec<Guess> = cyclic(generator).collect();
    guesses.extend(by_size(role, code.n(), code.k()));
    guesses.extend(cyclic(&generator.mirrored()));
    // A word that is only copied out several times is hardly meant as a code.
    let columns: std::collections::HashSet<_> = generator.transposed().rows.into_iter().collect();
    let is_code = code.k() <= 2 || 2 * columns.len() > code.n();
    guesses.extend((is_code && (&code as &dyn Linear).has_distance(least)).then(|| by_generator(role, generator)));
    guesses
}
