//! The jobs for a code whose words have one length.

use super::map::{convolution, products};
use super::{Answer, Cases, Job, Map, Phase, Role, remainders, systematic, viterbi};
use crate::algebra::Notation;
use crate::code::{Code, Convolutional, Linear, Pattern};
use crate::diagnostic::{Diagnostic, Limit, Result};

const CHECKED_SIZE: Limit = Limit {
    name: "checked code size",
    most: 20_000_000,
    fix: "the limit counts a codeword's bits times its check bits; check a shorter code, with -n",
};

/// A code, with what is asked of its encoders and decoders.
#[derive(Clone, Debug)]
pub(crate) struct Coded {
    pub code: Code,
    /// A decoder must correct the patterns of weight up to this.
    pub t: usize,
    /// Whether the code can tell a pattern of one more error from all of those.
    pub detects_one_more: bool,
    /// Whether every parity digit is inverted.
    pub is_odd: bool,
}

impl Coded {
    pub fn new(code: Code, t: usize) -> Self {
        Self { code, t, detects_one_more: false, is_odd: false }
    }

    /// The places of the parity digits in travel order, if the other places hold the message.
    pub fn parity_places(&self) -> Option<Vec<usize>> {
        let (n, k) = self.code.size();
        match &self.code {
            Code::Cyclic(_) => Some((k..n).collect()),
            Code::Block(code) => {
                let mut is_parity = vec![true; n];
                code.message_positions()?.into_iter().for_each(|position| is_parity[n - 1 - position] = false);
                Some((0..n).filter(|&place| is_parity[place]).collect())
            }
            Code::Convolutional(_) => None,
        }
    }

    fn codewords(&self) -> Map {
        match &self.code {
            Code::Cyclic(code) => systematic(code, code.r()),
            Code::Block(code) => Map::of(&code.g),
            Code::Convolutional(code) => convolution(code),
        }
    }

    /// What odd parity adds to a codeword.
    fn offset(&self) -> Pattern {
        self.parity_places().filter(|_| self.is_odd).into_iter().flatten().map(|place| (place, 1)).collect()
    }

    fn job(&self, role: Role, answer: Option<Answer>, cases: Cases, phases: Vec<Phase>) -> Job {
        Job { code: Some(self.code.clone()), answer, ..Job::new(Some(role), cases, phases) }
    }

    fn of_message(&self, answer: Map) -> Cases {
        Cases::new(self.code.field(), Map::identity(answer.rows.len()), answer, 0)
    }

    /// The first phase of every role: so many digits come in, and perhaps go out again.
    fn entry(&self, name: &str, digits: usize, is_echoed: bool) -> Phase {
        let bits = digits * self.code.field().bits();
        Phase::new(name, digits, bits, if is_echoed { bits } else { 0 })
    }

    fn exit(&self, name: &str, shifts: usize, digits: usize) -> Phase {
        Phase::new(name, shifts, 0, digits * self.code.field().bits())
    }

    fn readout(&self, digits: usize) -> Phase {
        Phase::readout(digits, digits * self.code.field().bits())
    }

    pub(super) fn jobs(&self, role: Role, notation: &Notation) -> Result<Vec<Job>> {
        let (n, k) = self.code.size();
        if self.code.linear().is_some() {
            CHECKED_SIZE.check(n as u128 * (n - k) as u128 * self.code.field().bits().pow(2) as u128)?;
        }
        if n == k && (role.is_syndrome() || role == Role::Detector) {
            return Err(Diagnostic::error("a code with no check digits has no syndrome").help("check g(X)"));
        }
        let syndrome = |map| {
            let phases = vec![self.entry("load", n, false), self.readout(n - k)];
            vec![self.job(role, None, Cases { word_offset: self.offset(), ..self.of_message(map) }, phases)]
        };
        Ok(match (role, &self.code) {
            (Role::Encoder, Code::Cyclic(_) | Code::Block(_)) => self.encoders(),
            (Role::Decoder, Code::Cyclic(_) | Code::Block(_)) => self.decoders(),
            (Role::Detector, Code::Cyclic(_) | Code::Block(_)) => self.detectors(),
            (Role::Syndrome, Code::Cyclic(code)) => syndrome(remainders(&code.g, 0, n)),
            (Role::SyndromeRight, Code::Cyclic(code)) => syndrome(remainders(&code.g, n - k, n)),
            (Role::Syndrome, Code::Block(code)) => syndrome(Map::of(&code.syndromes())),
            (Role::Multiplier, Code::Cyclic(code)) => {
                let phases = vec![self.entry("message", k, true), self.exit("flush", n - k, n - k)];
                vec![self.job(role, None, self.of_message(products(&code.g, k)), phases)]
            }
            (Role::ConvEncoder | Role::Viterbi, Code::Convolutional(code))
                if !code.is_plain() || code.level_bits > 1 =>
            {
                let message = format!("{} cannot be checked for a {}", role.noun(), code.describe());
                let fix = "a role takes hard decisions and rate 1/n, with no feedback or puncturing; \
                           for any other, write the circuit with `shiftsim new` and check --against it";
                return Err(Diagnostic::error(message).help(fix));
            }
            (Role::Viterbi, Code::Convolutional(code)) => viterbi::jobs(code, self.t),
            (Role::ConvEncoder, Code::Convolutional(code)) => vec![self.convolver(code)],
            (_, code) => {
                let fix = match role {
                    Role::ConvEncoder | Role::Viterbi => "name a convolutional code, as in --taps 111,101",
                    _ => "name the code with -g or --code",
                };
                let message = format!("{} cannot be checked for a {}", role.noun(), code.describe(notation));
                return Err(Diagnostic::error(message).help(fix));
            }
        })
    }

    fn encoders(&self) -> Vec<Job> {
        let (n, k) = self.code.size();
        let codewords = self.codewords();
        let parity = self.parity_places().filter(|places| !places.is_empty()).map(|places| {
            let answer_offset = (0..self.offset().len()).map(|place| (place, 1)).collect();
            let cases = Cases { answer_offset, ..self.of_message(codewords.select(&places)) };
            let phases = vec![self.entry("message", k, false), self.exit("parity", n - k, n - k)];
            self.job(Role::Encoder, Some(Answer::Parity), cases, phases)
        });
        let phases = match &self.code {
            Code::Block(code) if !code.message_leads() => vec![self.entry("message", k, false), self.readout(n)],
            _ => vec![self.entry("message", k, true), self.exit("parity", n - k, n - k)],
        };
        let cases = Cases { answer_offset: self.offset(), ..self.of_message(codewords) };
        [self.job(Role::Encoder, Some(Answer::Codeword), cases, phases)].into_iter().chain(parity).collect()
    }

    fn decoders(&self) -> Vec<Job> {
        let (n, k) = self.code.size();
        let codewords = self.codewords();
        let decoder = |answer: Answer, map: Map, answer_offset: Pattern| {
            let phases = vec![self.entry("load", n, false), self.exit("correct", n, map.width)];
            let mut cases = Cases::new(self.code.field(), codewords.clone(), map, self.t);
            cases.detects_one_more = self.detects_one_more;
            cases.word_offset = self.offset();
            cases.answer_offset = answer_offset;
            self.job(Role::Decoder, Some(answer), cases, phases)
        };
        vec![
            decoder(Answer::Codeword, codewords.clone(), self.offset()),
            decoder(Answer::Message, Map::identity(k), Vec::new()),
        ]
    }

    /// Every word is a codeword plus digits in the parity places, and is flagged unless those are all 0.
    fn detectors(&self) -> Vec<Job> {
        let (n, k) = self.code.size();
        let places = self.parity_places().unwrap_or_else(|| {
            let pivots = self.code.linear().map(|code| code.generator().reduced(0..n).1).unwrap_or_default();
            (0..n).filter(|place| !pivots.contains(&(n - 1 - place))).collect()
        });
        let mut word = self.codewords();
        word.rows.extend(places.into_iter().map(|place| vec![(place, 1)]));
        let syndrome = Map::identity(n).select(&(k..n).collect::<Vec<_>>());
        let mut cases = Cases::new(self.code.field(), word, syndrome, 0);
        cases.syndrome_digits = n - k;
        cases.word_offset = self.offset();
        // The textbook's circuit shifts its syndrome out past the flag; others look at all of it at once.
        let endings = [Phase::readout(1, 1), Phase::new("send", n - k, 0, 1)];
        let job = |ending| self.job(Role::Detector, None, cases.clone(), vec![self.entry("load", n, false), ending]);
        endings.map(job).into()
    }

    fn convolver(&self, code: &Convolutional) -> Job {
        let each = code.taps.len();
        let tail = code.tail_length();
        let phases =
            vec![Phase::new("message", code.k, code.k, each * code.k), Phase::new("tail", tail, 0, each * tail)];
        Job {
            code: Some(Code::Convolutional(code.clone())),
            ..Job::new(Some(Role::ConvEncoder), self.of_message(convolution(code)), phases)
        }
    }

    /// A convolutional code takes a message as long as a bus is wide, with or without its tail.
    pub(super) fn resized(&self, width: usize) -> Vec<Job> {
        const WIDEST: usize = 1024;
        let Code::Convolutional(code) = &self.code else { return Vec::new() };
        let tails = [true, false].into_iter().filter(|&tail| (code.tail || !tail) && (2..=WIDEST).contains(&width));
        let others = tails.filter(|&tail| (width, tail) != (code.k, code.tail));
        others.map(|tail| self.convolver(&Convolutional { k: width, tail, ..code.clone() })).collect()
    }
}
