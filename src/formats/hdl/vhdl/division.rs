//! Signed division, which GHDL 2.0 writes as if it were unsigned.
//!
//! `(count + 1) mod 7` is done in 32 bits, and would take thousands of gates. Here it takes only the bits in use.

use foldhash::HashMap;

use super::line::Line;

/// How many bits hold each net's value, sign included, where that is known to be fewer than it has.
#[derive(Default)]
pub(super) struct Sizes<'a>(HashMap<&'a str, usize>);

impl<'a> Sizes<'a> {
    fn of(&self, word: &str) -> Option<usize> {
        match word.split_once("'b") {
            Some((_, digits)) => Some(digits.trim_start_matches(digits.chars().next()?).len() + 1),
            None => self.0.get(word).copied(),
        }
    }

    pub fn learn(&mut self, line: &'a Line, widths: &HashMap<&str, usize>) {
        let words = line.words();
        let both = |a, b| self.of(a).zip(self.of(b));
        let size = match (&words[..], line.remark.as_str()) {
            ([.., a, "}", ";"], "uext") => widths.get(a).map(|width| width + 1),
            ([.., a, "}", ";"], "sext") => widths.get(a).copied(),
            (["assign", _, "=", a, "+" | "-", b, ";"], _) => both(a, b).map(|(a, b)| a.max(b) + 1),
            (["assign", _, "=", a, "*", b, ";"], _) => both(a, b).map(|(a, b)| a + b),
            (["assign", _, "=", _, "%", b, ";"], "smod" | "srem") => self.of(b),
            _ => None,
        };
        self.0.extend(line.words.get(1).map(String::as_str).zip(size));
    }

    /// The statements that give `y`, which is `width` bits wide. `kind` is `sdiv`, `srem` or `smod`.
    pub fn divide(&self, kind: &str, [y, a, b]: [&str; 3], width: usize) -> Vec<String> {
        let top = self.of(a).zip(self.of(b)).map_or(width, |(a, b)| width.min(a.max(b) + 1)).max(2) - 1;
        let operator = if kind == "sdiv" { '/' } else { '%' };
        // A remainder has the dividend's sign, and a modulus the divisor's.
        let mended = if kind == "smod" {
            format!("{y}_r != 0 && {y}_r[{top}] != {y}_b[{top}] ? {y}_r + {y}_b : ")
        } else {
            String::new()
        };
        let parts = [
            ('a', format!("$signed({a})")),
            ('b', format!("$signed({b})")),
            ('r', format!("$signed({y}_a) {operator} $signed({y}_b)")),
            ('m', format!("{mended}{y}_r")),
        ];
        let wires = parts
            .iter()
            .flat_map(|(part, value)| [format!("wire [{top}:0] {y}_{part};"), format!("assign {y}_{part} = {value};")]);
        wires.chain([format!("assign {y} = $signed({y}_m);")]).collect()
    }
}
