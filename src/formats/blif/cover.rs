//! A table of rows as gates: one gate where the table is a common one, and else a sum of products.

use foldhash::HashMap;

use super::parse::Cover;
use crate::circuit::{Builder, Cell, Logic};

/// The most inputs whose truth table fits a `u64`.
const TABULATED: usize = 6;

#[derive(Default)]
pub(super) struct Gates {
    pub builder: Builder,
    /// The complement of each net that a row needs at 0.
    complements: HashMap<String, String>,
}

impl Gates {
    /// `inputs` and `output` are the cover's nets as the flat circuit names them.
    pub fn add(&mut self, cover: &Cover<'_>, inputs: Vec<String>, output: String) {
        let cell = common(cover, &inputs).unwrap_or_else(|| self.sum(cover, &inputs, &output));
        self.builder.net(output, cell);
    }

    fn sum(&mut self, cover: &Cover<'_>, inputs: &[String], output: &str) -> Cell {
        let literals = |row: &str| -> Vec<(&String, bool)> {
            inputs.iter().zip(row.bytes()).filter(|pair| pair.1 != b'-').map(|(input, c)| (input, c == b'1')).collect()
        };
        let rows: Vec<Vec<(&String, bool)>> = cover.rows.iter().map(|row| literals(row)).collect();
        let either = |plain, inverted| if cover.value { plain } else { inverted };
        match &rows[..] {
            [] => Cell::Const(0),
            _ if rows.iter().any(Vec::is_empty) => Cell::Const(cover.value.into()),
            [row] if row.len() == 1 => {
                if row[0].1 == cover.value {
                    Cell::Buf(row[0].0.clone())
                } else {
                    Cell::Not(row[0].0.clone())
                }
            }
            [row] if row.iter().all(|literal| !literal.1) => {
                Cell::Logic(either(Logic::Nor, Logic::Or), row.iter().map(|literal| literal.0.clone()).collect())
            }
            [row] => Cell::Logic(either(Logic::And, Logic::Nand), self.literals(row)),
            _ => Cell::Logic(either(Logic::Or, Logic::Nor), rows.iter().map(|row| self.product(row, output)).collect()),
        }
    }

    fn product(&mut self, row: &[(&String, bool)], output: &str) -> String {
        match <[String; 1]>::try_from(self.literals(row)) {
            Ok([only]) => only,
            Err(literals) => {
                let name = self.builder.fresh(&format!("{output}_and"));
                self.builder.net(name, Cell::Logic(Logic::And, literals))
            }
        }
    }

    fn literals(&mut self, row: &[(&String, bool)]) -> Vec<String> {
        let Self { builder, complements } = self;
        let mut complement = |net: &String| {
            let made = complements.entry(net.clone()).or_insert_with(|| {
                let name = builder.fresh(&format!("not_{net}"));
                builder.net(name, Cell::Not(net.clone()))
            });
            made.clone()
        };
        row.iter().map(|&(net, is_plain)| if is_plain { net.clone() } else { complement(net) }).collect()
    }
}

/// An XOR, an XNOR or a multiplexer, however its rows are written.
fn common(cover: &Cover<'_>, inputs: &[String]) -> Option<Cell> {
    if !(2..=TABULATED).contains(&inputs.len()) {
        return None;
    }
    let all = u64::MAX >> (64 - (1 << inputs.len()));
    let columns: Vec<u64> =
        (0..inputs.len()).map(|i| (0..64).fold(0, |column, row: u64| column | (row >> i & 1) << row) & all).collect();
    let product = |row: &&str| {
        row.bytes()
            .zip(&columns)
            .filter(|pair| pair.0 != b'-')
            .fold(all, |p, (c, &column)| p & if c == b'1' { column } else { !column })
    };
    let table =
        cover.rows.iter().map(product).fold(0, |sum, product| sum | product) ^ if cover.value { 0 } else { all };
    let parity = columns.iter().fold(0, |sum, column| sum ^ column);
    if table == parity || table == parity ^ all {
        return Some(Cell::Logic(if table == parity { Logic::Xor } else { Logic::Xnor }, inputs.to_vec()));
    }
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    let is_it =
        |&[s, a, b]: &[usize; 3]| inputs.len() == 3 && table == columns[s] & columns[a] | !columns[s] & columns[b];
    let [select, on, off] = orders.into_iter().find(is_it)?.map(|i| inputs[i].clone());
    Some(Cell::Mux { select, on, off })
}
