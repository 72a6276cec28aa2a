//! What a received word may hold besides digits: erasures, and soft levels.

use super::Simulation;
use crate::algebra::{Notation, Order, Symbol, TypedWord};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::netlist::Phase;
use crate::sim::Frame;

/// Either stands for an erased digit.
const ERASED: [char; 2] = ['?', '*'];

/// A word with 0 for each erased digit, and the places of those in travel order.
pub(super) fn with_erasures(typed: &str, notation: &Notation) -> Result<(TypedWord, Vec<usize>)> {
    // In a polynomial a star multiplies.
    if !typed.contains(ERASED) || typed.contains(|c: char| "+xXpPdD".contains(c) && !typed.contains("alpha")) {
        return Ok((notation.parse_word(typed)?, Vec::new()));
    }
    let word = notation.parse_word(&typed.replace(ERASED, "0"))?;
    let [zeros, ones] = [&word, &notation.parse_word(&typed.replace(ERASED, "1"))?]
        .map(|word| word.fit(word.len()).unwrap_or_default());
    let places: Vec<usize> =
        zeros.iter().zip(&ones).enumerate().filter(|(_, pair)| pair == &(&0, &1)).map(|(place, _)| place).collect();
    if places.len() != typed.matches(ERASED).count() {
        return Err(Diagnostic::error(format!(
            "in the word {}, a mark of an erasure is part of a symbol",
            quoted(typed)
        ))
        .help("write ? in place of the whole symbol, between commas"));
    }
    Ok((word, places))
}

/// Levels in travel order. Those of one digit need nothing between them.
pub(super) fn levels(typed: &str, bits: usize, order: Order) -> Result<Vec<Symbol>> {
    let top = (1 << bits.min(16)) - 1;
    let groups = typed.split(|c: char| c.is_whitespace() || ",;_|()[]{}".contains(c)).filter(|group| !group.is_empty());
    let is_list = top > 9 || typed.contains(',');
    let pieces = groups.flat_map(|group| group.split_inclusive(move |_| !is_list));
    let level = |piece: &str| {
        piece.parse().ok().filter(|&level| level <= top).ok_or_else(|| {
            Diagnostic::error(format!(
                "{} in the word {} is not a level of --soft {bits}",
                quoted(piece),
                quoted(typed)
            ))
            .help(format!("use 0 (a sure 0) to {top} (a sure 1), with commas between them"))
        })
    };
    Ok(order.other().arrange(pieces.map(level).collect::<Result<_>>()?))
}

impl Simulation {
    /// Turns the control `erased` on in the shifts that read these places of the word.
    pub(super) fn erase(&self, frame: Frame, places: &[usize]) -> Result<Frame> {
        if places.is_empty() {
            return Ok(frame);
        }
        let netlist = &self.netlist;
        let control = netlist.find("erased").filter(|&net| netlist.cell(net).is_none());
        let control =
            control.filter(|_| frame.phases().iter().all(|phase| phase.reads.len() <= 1)).ok_or_else(|| {
                Diagnostic::error("the word has erasures, and this circuit has no input `erased` to mark them")
                    .help("`bch-decoder` and `rs-decoder` take erasures")
            })?;
        let mut is_erased = vec![false; frame.word().len()];
        places.iter().for_each(|&place| is_erased[place] = true);
        let mut waiting = &is_erased[..];
        let mut phases = Vec::new();
        for phase in frame.phases() {
            if phase.reads.is_empty() || phase.shifts == 0 {
                phases.push(phase.clone());
                continue;
            }
            let (read, rest) = waiting.split_at(waiting.len().min(phase.shifts as usize));
            waiting = rest;
            let runs: Vec<&[bool]> = read.chunk_by(bool::eq).collect();
            phases.extend(runs.iter().enumerate().map(|(i, run)| Phase {
                shifts: run.len() as u64,
                on: phase.on.iter().copied().chain(run[0].then(|| netlist.bits(control)[0])).collect(),
                first: if i == 0 { phase.first.clone() } else { Vec::new() },
                last: if i + 1 == runs.len() { phase.last.clone() } else { Vec::new() },
                ..phase.clone()
            }));
        }
        Ok(Frame::Word { word: frame.word().to_vec(), phases: phases.into() })
    }

    /// The places, in travel order, of the positions that `--erasures` lists by their powers of X.
    pub(super) fn erased_places(&self, positions: &[usize]) -> Result<Vec<usize>> {
        let n = self.word_length().unwrap_or(0);
        let place = |&position: &usize| {
            n.checked_sub(position.saturating_add(1)).ok_or_else(|| {
                Diagnostic::error(format!("--erasures names X^{position}, and the word has {n} digits"))
                    .help("count positions as powers of X, from 0")
            })
        };
        positions.iter().map(place).collect()
    }
}
