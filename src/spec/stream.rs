//! The jobs whose messages have any length: CRCs, convolutional codes, scramblers and LFSRs.

use std::collections::VecDeque;

use super::{Answer, Cases, Job, Map, Phase, Role, Rule, Shortfall, remainders, systematic};
use crate::algebra::{Field, Poly};
use crate::code::{Code, Convolutional, Crc, Cyclic, Pattern};
use crate::logic::Value;

/// A wider bus is taken for no stream's word.
const WIDEST: usize = 2048;

/// The state that sums up a message so far.
#[derive(Clone, Debug)]
pub(crate) enum Register {
    /// s(X) becomes (X s(X) + X^r digit) mod g(X). At the end, s(X) + `last` is given, highest power first.
    Remainder { g: Poly, first: Poly, last: Poly, echoes: bool },
    /// It holds the last digits, newest first.
    Convolution(Convolutional),
}

impl Register {
    pub fn start<V: Value>(&self) -> Vec<V> {
        match self {
            Self::Remainder { g, first, .. } => (0..g.degree()).map(|i| V::level(first.coefficient(i) == 1)).collect(),
            Self::Convolution(code) => vec![V::level(false); code.memory],
        }
    }

    /// Takes one digit, and adds to `answer` those that are due for it.
    pub fn step<V: Value>(&self, state: &mut Vec<V>, digit: &V, answer: &mut Vec<V>) {
        match self {
            Self::Remainder { g, echoes, .. } => {
                state.insert(0, V::level(false));
                let quotient = state.pop().map_or(digit.clone(), |top| top.xor(digit));
                for (_, stage) in g.coefficients().iter().zip(state).filter(|&(&term, _)| term == 1) {
                    *stage = stage.xor(&quotient);
                }
                answer.extend(echoes.then(|| digit.clone()));
            }
            Self::Convolution(code) => {
                state.insert(0, digit.clone());
                answer.extend(code.taps.iter().map(|taps| {
                    let tapped = state.iter().enumerate().filter(|(age, _)| taps >> age & 1 == 1);
                    tapped.fold(V::level(false), |sum, (_, digit)| sum.xor(digit))
                }));
                state.pop();
            }
        }
    }

    /// The digits that are due after the last of a message.
    pub fn finish<V: Value>(&self, state: &[V]) -> Vec<V> {
        let Self::Remainder { last, .. } = self else { return Vec::new() };
        state.iter().enumerate().rev().map(|(i, stage)| stage.inverted_if(last.coefficient(i) == 1)).collect()
    }
}

/// Which of the earlier digits a recurrence sums.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Memory {
    Output,
    Input,
    /// Their sum, which in an additive scrambler is the sequence of its LFSR.
    Difference,
}

/// y(t) = x(t) + the sum of m(t − d) over the delays d, where m is 0 before the first digit.
#[derive(Clone, Debug)]
pub(crate) struct Recurrence {
    /// Rising, and counted in bits of the stream.
    pub delays: Vec<usize>,
    pub memory: Memory,
    /// What a design's own first state adds to each of the first [`Recurrence::span`] digits. Where that comes from
    /// a port, it is `None`, and those digits are taken as they come.
    pub opening: Option<Vec<bool>>,
    /// What is added to each later digit, wire by wire: an XNOR in the feedback adds 1.
    pub inversions: Vec<bool>,
}

impl Recurrence {
    pub fn span(&self) -> usize {
        self.delays.last().copied().unwrap_or(0)
    }

    /// y(t) less its inversion or opening. `past` holds m, newest first, and takes in the design's own digit.
    pub fn step<V: Value>(&self, past: &mut VecDeque<V>, x: &V, y: &V) -> V {
        let due = self.delays.iter().filter_map(|delay| past.get(delay - 1)).fold(x.clone(), |sum, m| sum.xor(m));
        past.push_front(match self.memory {
            Memory::Output => y.clone(),
            Memory::Input => x.clone(),
            Memory::Difference => x.xor(y),
        });
        past.truncate(self.span());
        due
    }
}

/// `width` digits a shift. An LFSR takes none, and here that is the width of its output.
pub(super) fn sequence_jobs(role: Role, g: &Poly, is_additive: bool, width: usize) -> Vec<Job> {
    let terms = || (0..=g.degree()).filter(|&i| g.coefficient(i) == 1);
    let job = |delays: Vec<usize>, memory, takes| {
        let answer = if takes == 0 { Map::zero(0, width) } else { Map::identity(width) };
        let cases = Cases::new(Field::BINARY, Map::identity(takes), answer, 0);
        let recurrence = Recurrence { delays, memory, opening: None, inversions: vec![false; width] };
        let job = Job::new(Some(role), cases, vec![Phase::new("run", 1, takes, width)]);
        Job { rule: Rule::Recurrence(recurrence), ..job }
    };
    let powers = || terms().filter(|&i| i > 0).collect();
    // Either each wire carries the sequence, as a register's stages do, or the wires take its digits in turn.
    let strided = |stride: usize| terms().rev().skip(1).map(|i| stride * (g.degree() - i)).collect();
    match role {
        _ if !(1..=WIDEST).contains(&width) => Vec::new(),
        _ if is_additive => vec![job(powers(), Memory::Difference, width)],
        Role::Scrambler => vec![job(powers(), Memory::Output, width)],
        Role::Descrambler => vec![job(powers(), Memory::Input, width)],
        _ if width == 1 => vec![job(strided(1), Memory::Output, 0)],
        _ => [width, 1].map(|stride| job(strided(stride), Memory::Output, 0)).into(),
    }
}

fn pattern(poly: &Poly, r: usize, after: usize) -> Pattern {
    poly.word(r).into_iter().enumerate().filter(|&(_, digit)| digit == 1).map(|(i, _)| (after + i, 1)).collect()
}

/// The CRC, the message with its CRC, or a flag, for messages of one length. Both travel as they pass the register.
fn of_length(role: Role, crc: &Crc, length: usize) -> Vec<Job> {
    let r = crc.g.degree();
    let code = Cyclic::new(crc.g.clone(), length + r);
    let of_zeros = &(&(&crc.init * &crc.g.x_power(length as i64)) % &crc.g) + &crc.final_term();
    let job = |answer, cases, phases| Job {
        answer,
        low_first_in: crc.reflect_in,
        low_first_out: crc.reflect_out,
        ..Job::new(Some(role), cases, phases)
    };
    if role == Role::Detector {
        let mut word = systematic(&code, r);
        word.rows.extend((length..code.n).map(|place| vec![(place, 1)]));
        let syndrome = Map::identity(code.n).select(&(length..code.n).collect::<Vec<_>>());
        let mut cases = Cases::new(Field::BINARY, word, syndrome, 0);
        cases.syndrome_digits = r;
        cases.word_offset = pattern(&of_zeros, r, length);
        return vec![job(None, cases, vec![Phase::new("load", code.n, code.n, 0), Phase::readout(1, 1)])];
    }
    let answers =
        [(Answer::Parity, remainders(&crc.g, r, length), 0), (Answer::Codeword, systematic(&code, r), length)];
    let jobs = answers.map(|(answer, map, echoed)| {
        let mut cases = Cases::new(Field::BINARY, Map::identity(length), map, 0);
        cases.answer_offset = pattern(&of_zeros, r, echoed);
        let first = if role == Role::Crc { "message" } else { "load" };
        job(Some(answer), cases, vec![Phase::new(first, length, length, echoed), Phase::readout(r, r)])
    });
    jobs.into()
}

/// The word is the register's state and then `length` bits of data.
fn next_state(crc: &Crc, length: usize) -> Job {
    let r = crc.g.degree();
    let mut map = remainders(&crc.g, length, r);
    map.rows.extend(remainders(&crc.g, r, length).rows);
    let cases = Cases::new(Field::BINARY, Map::identity(r + length), map, 0);
    Job {
        answer: Some(Answer::Parity),
        low_first_in: crc.reflect_in,
        low_first_out: crc.reflect_in,
        shortfall: Some(Shortfall::NextState),
        ..Job::new(Some(Role::Crc), cases, vec![Phase::new("message", 1, r + length, r)])
    }
}

pub(super) fn crc_jobs(role: Role, crc: &Crc, length: Option<usize>, width: usize) -> Vec<Job> {
    /// The lengths that a design with its own bit counter is likely to have.
    const USUAL_LENGTHS: [usize; 4] = [8, 16, 32, 64];
    let r = crc.g.degree();
    if let Some(length) = length {
        return of_length(role, crc, length);
    }
    if !(1..=WIDEST).contains(&width) {
        return Vec::new();
    }
    // A detector's word holds the CRC too.
    let own = if role == Role::Detector { r } else { 0 };
    let sample = (r + own + 3).max(3 * width).next_multiple_of(width) - own;
    let mut jobs = of_length(role, crc, sample);
    for job in &mut jobs {
        let residue = &crc.final_term().shifted(r) % &crc.g;
        job.rule = Rule::AnyLength(Register::Remainder {
            g: crc.g.clone(),
            first: crc.init.clone(),
            last: if role == Role::Detector { residue } else { crc.final_term() },
            echoes: job.answer == Some(Answer::Codeword),
        });
    }
    let whole = Some(width).filter(|&width| width > own.max(1)).map(|width| width - own);
    let lengths = whole.into_iter().chain(USUAL_LENGTHS.into_iter().filter(|&length| length > width));
    let fixed = lengths.flat_map(|length| of_length(role, crc, length));
    jobs.extend(fixed.map(|job| Job { shortfall: Some(Shortfall::OneLength), ..job }));
    jobs.extend((role == Role::Crc && width > r).then(|| next_state(crc, width - r)));
    jobs
}

impl Job {
    /// A convolutional encoder's job for a message that never ends.
    pub fn endless(&self) -> Option<Self> {
        let (Some(Role::ConvEncoder), Some(Code::Convolutional(code))) = (self.role, &self.code) else { return None };
        let rule = Rule::AnyLength(Register::Convolution(code.clone()));
        Some(Self { rule, phases: self.phases[..1].to_vec(), ..self.clone() })
    }
}
