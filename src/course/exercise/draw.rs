//! Draws one student's code and word.

use foldhash::HashSet;

use super::codes;
use crate::algebra::{Poly, SplitMix64, Symbol};
use crate::code::{Code, Naming};
use crate::course::Question;
use crate::diagnostic::{Notes, Result};
use crate::kinds::{Kind, Plan, Takes};
use crate::simulation::{Request, Simulation};

/// How often a problem that somebody has already is drawn again.
const TRIES: usize = 200;

pub(crate) struct Dealer {
    seed: u64,
    /// Each code, as the request for its circuit and as the circuit.
    codes: Vec<(Request, Simulation)>,
    dealt: HashSet<(usize, Vec<Symbol>)>,
    /// How many students have a problem that an earlier one has.
    pub repeats: usize,
}

impl Dealer {
    /// `naming` is the code or, if it names none, what the codes drawn have in common.
    pub fn new(seed: u64, kind: Kind, naming: &Naming, stages: Option<usize>, notes: &mut Notes) -> Result<Self> {
        let mut codes = Vec::new();
        for naming in codes::choices(kind.definition(), naming, stages)? {
            let request = Request { circuit: kind.to_string(), naming, ..Request::default() };
            let mut met = Notes::new();
            let simulation = request.generate(&mut met)?;
            // What is noted of one code holds for all of its size.
            notes.extend(met.into_iter().filter(|_| codes.is_empty()));
            Question::check_size(&simulation)?;
            codes.push((request, simulation));
        }
        Ok(Self { seed, codes, dealt: HashSet::default(), repeats: 0 })
    }

    /// The draws depend on the seed and the id alone, so adding a student to the end of the list changes no other's.
    pub fn deal(&mut self, id: &str) -> Request {
        let mixed = id.to_lowercase().bytes().fold(self.seed, |state, byte| SplitMix64(state).draw() ^ u64::from(byte));
        let mut random = SplitMix64(mixed);
        let mut draw = || {
            let code = random.below(self.codes.len());
            (code, word(&self.codes[code].1, &mut random))
        };
        let drawn: Vec<_> =
            (0..TRIES).map(|_| draw()).filter(|(_, word)| word.iter().any(|&digit| digit != 0)).collect();
        let rank = |problem: &(usize, Vec<Symbol>)| (self.dealt.contains(problem), is_too_plain(&problem.1));
        let (code, word) = drawn.into_iter().min_by_key(rank).unwrap_or_else(draw);
        let (request, simulation) = &self.codes[code];
        let request = Request { words: vec![simulation.written(&word)], ..request.clone() };
        self.repeats += usize::from(!self.dealt.insert((code, word)));
        request
    }
}

/// A single digit is less work than others have, and a word that reads the same both ways hides which end went first.
fn is_too_plain(word: &[Symbol]) -> bool {
    word.iter().filter(|&&digit| digit != 0).count() < 2 || word.iter().eq(word.iter().rev())
}

/// In travel order. A received word is a codeword with errors that the code can correct.
fn word(simulation: &Simulation, random: &mut SplitMix64) -> Vec<Symbol> {
    let field = &simulation.notation.field;
    let q = field.order() as usize;
    let mut digits = |length: usize| (0..length).map(|_| random.below(q) as Symbol).collect::<Vec<_>>();
    match &simulation.plan {
        Some(Plan::Lfsr { seed, .. }) => digits(seed.len()),
        Some(Plan::Coder { kind, code, t }) if kind.definition().takes == Takes::Received => {
            let mut word = codeword(code, digits(code.size().1));
            let mut positions: Vec<usize> = (0..word.len()).collect();
            let mut errors = (*t).clamp(1, word.len());
            if kind.definition().corrects_bursts {
                positions = positions.split_off(random.below(word.len() + 1 - errors));
                positions.truncate(errors);
                errors = 1 + random.below(errors);
            }
            for _ in 0..errors {
                let digit = &mut word[positions.swap_remove(random.below(positions.len()))];
                *digit = field.add(*digit, 1 + random.below(q - 1) as Symbol);
            }
            let Some(code) = simulation.plan.as_ref().and_then(Plan::soft) else { return word };
            // Each level lies on its digit's side of the middle.
            let doubt =
                |digit: &Symbol| (digit * code.top_level()) ^ random.below(1 << (code.level_bits - 1)) as Symbol;
            code.bits_of(&word.iter().map(doubt).collect::<Vec<_>>())
        }
        _ => digits(simulation.word_length().unwrap_or(0)),
    }
}

fn codeword(code: &Code, message: Vec<Symbol>) -> Vec<Symbol> {
    match code {
        Code::Cyclic(code) => (&Poly::new(code.g.field(), message) * &code.g).word(code.n),
        Code::Block(code) => code.g.combine(&message).into_iter().rev().collect(),
        Code::Convolutional(code) => code.encode(&message, 0),
    }
}
