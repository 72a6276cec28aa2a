//! Guesses for a design that takes a whole word at once, from what each single one in it changes.

use super::crc::{self, Remainders, poly};
use super::observe::{Lab, Output, Samples, differs};
use super::recover::Decoder;
use super::{Guess, matrix};
use crate::algebra::{Field, Matrix, Poly, SplitMix64, Symbol};
use crate::check::infer::{Trace, hints};
use crate::check::interface::Interface;
use crate::logic::LANES;
use crate::spec::Role;

fn varies(lanes: u64) -> bool {
    lanes != 0 && lanes != u64::MAX
}

/// Each bus, and all the data outputs together, when a flag rises, when all is still and at first; and each wire in time.
fn places(lab: &Lab<'_>, trace: &Trace) -> Vec<Samples> {
    let first = trace.rows_of[0];
    let is_data = |&column: &usize| (first..trace.rows()).any(|row| varies(trace.at(row, column)));
    let singles = || lab.outputs.iter().filter(|output| output.columns.len() == 1).map(|output| output.columns[0]);
    let turns = |column: usize| {
        (first + 1..trace.rows()).filter(move |&row| trace.at(row, column) != trace.at(row - 1, column)).take(2)
    };
    let mut rows: Vec<usize> = singles().filter(|column| !is_data(column)).flat_map(turns).collect();
    rows.extend([trace.rows() - 1, first, first + 1, first + 2]);
    let is_answer = |output: &&Output| !hints::is_named_flag(&output.name) && !hints::ASIDE.is_in(&output.name);
    let parts: Vec<&Output> = lab.declared.iter().filter(is_answer).collect();
    let all = Output {
        name: String::new(),
        columns: parts.iter().flat_map(|output| output.columns.clone()).collect(),
        is_ascending: false,
    };
    // A codeword in two pieces is better named whole, but a decoder's message is not part of a longer answer.
    let groups = (parts.len() > 1).then_some(&all).into_iter().chain(&lab.outputs);
    let mut places: Vec<Samples> = Vec::new();
    for output in groups {
        let columns: Vec<usize> = output.columns.iter().copied().filter(is_data).collect();
        let at_once =
            rows.iter().map(|&row| columns.iter().map(|&column| (row.min(trace.rows() - 1), column)).collect());
        let in_time = columns.first().filter(|_| columns.len() == 1 && lab.design.has_storage()).map(|&column| {
            let busy: Vec<usize> = (first..trace.rows()).filter(|&row| varies(trace.at(row, column))).collect();
            let is_new = |&row: &usize| row == busy[0] || trace.at(row, column) != trace.at(row - 1, column);
            (busy[0]..=busy.iter().copied().rfind(is_new).unwrap_or(busy[0])).rev().map(|row| (row, column)).collect()
        });
        for at in in_time.into_iter().chain(at_once) {
            let samples = Samples { at, is_ascending: output.is_ascending };
            let values = samples.of(trace);
            if !values.is_empty()
                && values.iter().all(|&lanes| varies(lanes))
                && places.iter().all(|other| other.of(trace) != values)
            {
                places.push(samples);
            }
        }
    }
    places
}

pub(super) fn guesses(lab: &Lab<'_>, interface: &Interface, may_decode: bool) -> Vec<Guess> {
    let width = interface.word_width();
    let after = if lab.design.has_storage() { 40 + (8 * width).min(1200) } else { 1 };
    let mut random = SplitMix64(11);
    let mixed: Vec<u64> = (0..width).map(|_| random.draw() & !1).collect();
    let Some(trace) = lab.run(interface, &mixed, after) else { return Vec::new() };
    let places = places(lab, &trace);
    let after = places.iter().flat_map(|samples| &samples.at).map(|&(row, _)| row + 1).max().unwrap_or(0);
    // Lane 1 + i of run j has a one in bit 63 j + i.
    let single = |run: usize| {
        (0..width)
            .rev()
            .map(|bit| if bit / (LANES - 1) == run { 2 << (bit % (LANES - 1)) } else { 0 })
            .collect::<Vec<u64>>()
    };
    let runs = (0..width.div_ceil(LANES - 1)).filter(|_| !places.is_empty());
    let Some(singles) = runs.map(|run| lab.run(interface, &single(run), after)).collect::<Option<Vec<Trace>>>() else {
        return Vec::new();
    };
    let mut guesses = Vec::new();
    for samples in &places {
        let values: Vec<Vec<u64>> = singles.iter().map(|trace| samples.of(trace)).collect();
        let change = |bit: usize| {
            values[bit / (LANES - 1)].iter().map(|&lanes| Symbol::from(differs(lanes, 1 + bit % (LANES - 1)))).collect()
        };
        let map = Matrix::new(&Field::BINARY, samples.at.len(), (0..width).map(change));
        let zeros: Vec<bool> = values[0].iter().map(|lanes| lanes & 1 == 1).collect();
        let sum = |j: usize| {
            map.rows
                .iter()
                .zip(mixed.iter().rev())
                .filter(|(row, _)| row[j] == 1)
                .fold(0, |sum, (_, lanes)| sum ^ lanes)
        };
        let is_affine = samples
            .of(&trace)
            .iter()
            .enumerate()
            .all(|(j, &lanes)| lanes ^ sum(j) == u64::from(zeros[j]).wrapping_neg());
        if is_affine {
            guesses.extend(linear(lab, interface, &map, &zeros, samples.is_ascending));
        } else if may_decode && map.width <= width {
            let singles = lab.outputs.iter().filter(|output| output.columns.len() == 1);
            let beside =
                singles.map(|output| (samples.at[0].0, output.columns[0])).filter(|at| !samples.at.contains(at));
            let flags = Samples { at: beside.collect(), is_ascending: false };
            guesses.extend(Decoder { lab, interface, samples, flags }.guesses());
        }
    }
    // A decoder's flag is a detector too.
    guesses.sort_by_key(|guess| guess.claim.role == Role::Detector);
    guesses
}

/// Row i of `map` is what a one in bit i of the word adds.
fn linear(lab: &Lab<'_>, interface: &Interface, map: &Matrix, zeros: &[bool], is_ascending: bool) -> Vec<Guess> {
    let (k, r) = (map.rows.len(), map.width);
    let change = |bit: usize| Some(map.rows.get(bit)?.iter().map(|&digit| digit == 1).collect());
    let is_word_ascending =
        lab.design.netlist.circuit().ascending.iter().any(|name| interface.word.names.contains(name));
    let remainders = Remainders {
        zeros: zeros.to_vec(),
        change: &change,
        width: k,
        length: k,
        is_ascending: [is_word_ascending, is_ascending],
    };
    let crcs = crc::recover(&remainders);
    let mut checksums: Vec<Guess> = crcs.iter().take(3).map(|crc| crc::guess(Role::Crc, crc)).collect();
    checksums.extend(crcs.first().map(|crc| Guess::polynomial(Role::SyndromeRight, &crc.g, Some(k))));
    let mut codes = if r > k { matrix::names(Role::Encoder, map, 2) } else { Vec::new() };
    let with_message =
        |(i, row): (usize, &Vec<Symbol>)| row.iter().copied().chain((0..k).map(|j| Symbol::from(i == j))).collect();
    let systematic = Matrix::new(&Field::BINARY, k + r, map.rows.iter().enumerate().map(with_message));
    let is_check_matrix =
        r < k && (0..r).all(|j| map.rows.iter().any(|row| row[j] == 1 && row.iter().sum::<Symbol>() == 1));
    if is_check_matrix && r > 1 {
        for map in [map.clone(), map.mirrored()] {
            let g = &poly(map.rows[r].iter().map(|&digit| digit == 1)) + &Poly::x_to(&Field::BINARY, r);
            let is_cyclic =
                g.coefficient(0) == 1 && g.x_powers().zip(&map.rows).all(|(power, row)| power.stages(r) == *row);
            codes.extend(is_cyclic.then(|| Guess::polynomial(Role::Syndrome, &g, Some(k))));
        }
        codes.push(matrix::by_check_matrix(Role::Syndrome, &map.transposed()));
    }
    let parity_only = crcs.first().map(|crc| Guess::polynomial(Role::Encoder, &crc.g, Some(k + r)));
    let parities = parity_only.into_iter().chain(matrix::names(Role::Encoder, &systematic, if r == 1 { 2 } else { 3 }));
    // A map that gives no message digit away is more likely the parity alone.
    let has_message = r > k
        && (0..k)
            .all(|i| (0..r).any(|j| map.column(j).iter().enumerate().all(|(row, &digit)| (row == i) == (digit == 1))));
    let place = if has_message || is_check_matrix { codes.len() } else { 0 };
    codes.splice(place..place, parities);
    codes.iter_mut().for_each(|guess| guess.claim.odd_parity = zeros.contains(&true));
    let is_crc = lab.is_named("crc") && !has_message || zeros.contains(&true) || interface.word.names.len() == 2;
    if is_crc { [checksums, codes].concat() } else { [codes, checksums].concat() }
}
