//! The codes that `--code` names.

use super::{Crc, Cyclic, Roots};
use crate::algebra::{DEGREE, Field, Notation, Poly};
use crate::diagnostic::{Diagnostic, Result, listed, quoted};

/// For `list`: how each family is named, an example, and what it is.
pub(crate) const FAMILIES: [(&str, &str, &str); 7] = [
    ("hamming-N-K", "hamming-7-4", "Hamming codes: g(X) is the primitive polynomial of degree N-K"),
    ("hamming-positional-N-K", "hamming-positional-12-8", "Hamming codes with parity digits at positions 1, 2, 4, …"),
    ("secded-N-K", "secded-72-64", "The same, with an overall parity digit"),
    ("golay-24-12", "golay-24-12", "The extended Golay code"),
    ("golay", "golay", "The (23,12) Golay code, g(X) = 0xC75"),
    ("bch-N-K", "bch-15-5", "Binary primitive BCH codes"),
    ("rs-N-K", "rs-15-11", "Reed-Solomon codes, over GF(2^m) or a prime --field"),
];

/// Words that may stand in a name, since they do not change which code it is.
const FILLERS: [&str; 14] = [
    "code",
    "codes",
    "binary",
    "cyclic",
    "linear",
    "block",
    "perfect",
    "primitive",
    "narrow",
    "sense",
    "shortened",
    "systematic",
    "n",
    "k",
];

/// What a name leaves open.
pub(super) struct Choices<'a> {
    pub field: Option<u64>,
    pub modulus: Option<&'a str>,
    pub first_root: Option<u64>,
    pub root_step: Option<u64>,
    /// How the modulus is written.
    pub notation: &'a Notation,
}

impl Choices<'_> {
    /// The field whose element α has the code's roots among its powers.
    fn field_of_roots(&self, size: u64) -> Result<Field> {
        let field = self.notation.parse_field(size, self.modulus)?;
        if field.modulus().is_some() && field.alpha() != 2 {
            return Err(Diagnostic::error(format!(
                "the modulus is not primitive, so its root does not generate {field}"
            ))
            .help("use a primitive polynomial, or leave --modulus out"));
        }
        Ok(field)
    }

    /// The roots of a code of length n, with none counted yet.
    fn roots(&self, size: u64, n: usize) -> Result<Roots> {
        let field = self.field_of_roots(size)?;
        if n >= field.order() as usize {
            let longest = field.order() - 1;
            return Err(Diagnostic::error(format!("a Reed-Solomon code over {field} is at most {longest} long"))
                .help("use a larger --field"));
        }
        let roots = Roots { field, step: self.root_step.unwrap_or(1), first: self.first_root.unwrap_or(1), count: 0 };
        if roots.period() < n as u64 {
            let message = format!("α^{} has order {}, too low for a code of length {n}", roots.step, roots.period());
            let fix = format!("use a --root-step that shares no factor with {}", roots.field.order() - 1);
            return Err(Diagnostic::error(message).help(fix));
        }
        Ok(roots)
    }
}

/// A code that is no CRC. A length that is not 2^m − 1 names a shortened code.
pub(super) fn named(name: &str, choices: &Choices<'_>) -> Result<Cyclic> {
    let lower = name.to_lowercase();
    let words = lower.split(|c: char| !c.is_alphabetic()).filter(|word| !FILLERS.contains(word));
    let family = words.collect::<String>().replace("reedsolomon", "rs");
    let numbers = lower.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
    let numbers: Vec<usize> =
        numbers.map(|digits| digits.parse().unwrap_or(usize::MAX).min(u32::MAX as usize)).collect();
    let (n, r) = match (family.as_str(), &numbers[..]) {
        ("golay", [] | [23, 12]) => (23, 11),
        ("hamming" | "bch" | "rs", &[n, k]) if 0 < k && k < n => (n, n - k),
        _ => return Err(unknown(name)),
    };
    DEGREE.check(r)?;
    if family != "rs" && choices.field.is_some_and(|size| size != 2) {
        return Err(Diagnostic::error(format!("{} is a binary code", quoted(name))).help("leave --field out"));
    }
    if choices.first_root.is_some() && ["golay", "hamming"].contains(&&*family) {
        return Err(Diagnostic::error("--first-root is for BCH and Reed-Solomon codes").help("leave it out"));
    }
    if choices.root_step.is_some() && ["golay", "hamming"].contains(&&*family) {
        return Err(Diagnostic::error("--root-step is for BCH and Reed-Solomon codes").help("leave it out"));
    }
    let mut named_roots = None;
    let size = (n as u64 + 1).next_power_of_two().max(4);
    let (title, g, designed_distance) = match family.as_str() {
        "golay" if choices.modulus.is_some() => {
            return Err(Diagnostic::error("--modulus does not change the Golay code").help("leave it out"));
        }
        "golay" => ("Golay", Poly::binary(0xC75), 7),
        "hamming" => {
            if !(2..=16).contains(&r) || n >> r != 0 {
                let m = size.ilog2() as usize;
                return Err(Diagnostic::error(format!("there is no ({n},{}) Hamming code", n - r))
                    .help(format!("length {n} needs {m} check digits, and at most 16 are offered")));
            }
            if n == 1 << (r - 1) {
                return Err(Diagnostic::error(format!("the extended ({n},{}) Hamming code is not cyclic", n - r))
                    .help(format!("name it secded-{n}-{}, or give it with --check-matrix; for a shortened code, name its parent and add -n", n - r)));
            }
            let modulus = choices.field_of_roots(1 << r)?.modulus().unwrap_or_default();
            ("Hamming", Poly::binary(modulus.into()), 3)
        }
        "bch" => {
            let roots = choices.roots(size, n)?;
            let (g, count) = bch(&roots, n, r)?;
            named_roots = Some(Roots { count, ..roots });
            ("BCH", g, count + 1)
        }
        _ => {
            let roots = Roots { count: r, ..choices.roots(choices.field.unwrap_or(size), n)? };
            let g = Poly::with_roots(&roots.field, (0..r).map(|j| roots.root(j)));
            named_roots = Some(roots);
            ("Reed-Solomon", g, r + 1)
        }
    };
    Ok(Cyclic { g, n, family: Some(title.into()), designed_distance, named_roots })
}

/// The generator of degree r with the longest run of roots from the first, and the length of that run.
fn bch(wanted: &Roots, n: usize, r: usize) -> Result<(Poly, usize)> {
    let field = &wanted.field;
    let mut roots = std::collections::BTreeSet::new();
    let (mut found, mut dimensions) = (None, Vec::new());
    for run in 1..u64::from(field.order()) {
        let mut conjugate = wanted.root(run as usize - 1);
        while roots.insert(conjugate) {
            conjugate = field.mul(conjugate, conjugate);
        }
        if roots.len() == r {
            found = Some((roots.clone(), run as usize));
        } else if found.is_some() || roots.len() >= n {
            break;
        }
        dimensions.push(n - roots.len());
    }
    dimensions.dedup();
    let (roots, run) = found.ok_or_else(|| {
        Diagnostic::error(format!("there is no ({n},{}) BCH code", n - r))
            .help(format!("at length {n}, k can be {}", listed(dimensions)))
    })?;
    Ok((Poly::new(&Field::BINARY, Poly::with_roots(field, roots).coefficients().to_vec()), run))
}

fn unknown(name: &str) -> Diagnostic {
    let crcs: Vec<String> = Crc::catalogue().filter_map(|crc| crc.name).collect();
    let known =
        FAMILIES.iter().map(|(_, example, _)| *example).chain(crcs.iter().map(String::as_str)).chain(Crc::aliases());
    Diagnostic::error(format!("unknown code {}", quoted(name))).suggest(
        name,
        known,
        "`shiftsim list` names the codes, such as hamming-7-4, golay, bch-15-5 and rs-15-11",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn g(name: &str) -> Poly {
        named(
            name,
            &Choices { field: None, modulus: None, first_root: None, root_step: None, notation: &Notation::default() },
        )
        .unwrap()
        .g
    }

    #[test]
    fn generators_match_lin_and_costello() {
        for (name, octal) in [
            ("hamming-15-11", 0o23),
            ("bch-15-7", 0o721),
            ("BCH(15,5)", 0o2467),
            ("bch-31-16", 0o107657),
            ("bch-63-45", 0o1701317),
            ("bch-255-239", 0o267543),
        ] {
            assert_eq!(g(name), Poly::binary(octal), "{name}");
        }
        assert_eq!(g("rs-15-11").coefficients(), [7, 8, 12, 13, 1]);
    }
}
