//! A frame's result in words, read off the registers and outputs.

use super::Plan;
use crate::algebra::{Notation, Symbol};
use crate::code::Code;
use crate::diagnostic::{capitalised, count, listed};
use crate::netlist::Netlist;

#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    /// The frame's JSON fields: `input`, `output`, and those of its kind.
    pub fields: Vec<(&'static str, String)>,
    /// The same in one line.
    pub sentence: String,
}

impl Outcome {
    /// With only the fields that every frame has. Both words are in travel order.
    pub fn new(sentence: String, notation: &Notation, input: &[Symbol], output: &[Symbol]) -> Self {
        Self { fields: vec![("input", notation.word(input)), ("output", notation.word(output))], sentence }
    }

    pub(super) fn with(mut self, field: &'static str, value: impl ToString) -> Self {
        self.fields.push((field, value.to_string()));
        self
    }

    pub fn field(&self, name: &str) -> Option<&str> {
        self.fields.iter().find(|field| field.0 == name).map(|field| field.1.as_str())
    }
}

/// What the gates gave in a whole frame.
pub(crate) struct Observed<'a> {
    pub plan: &'a Plan,
    pub netlist: &'a Netlist,
    pub notation: &'a Notation,
    pub word: &'a [Symbol],
    pub output: &'a [Symbol],
    /// Each register once the word is in.
    pub loaded: &'a [Vec<Symbol>],
    /// Each register when the schedule ends.
    pub ended: &'a [Vec<Symbol>],
}

/// How a decoder shows that it has corrected a word.
pub(super) enum Success {
    /// The corrections are fed back, and bring the first register to zero.
    SyndromeCleared,
    DigitChanged,
}

/// What a decoder made of a word.
pub(super) enum Status {
    Clean,
    /// So many of its digits were erased.
    Corrected {
        erasures: u64,
    },
    Uncorrectable,
}

pub(super) fn is_zero(digits: &[Symbol]) -> bool {
    digits.iter().all(|&digit| digit == 0)
}

impl Observed<'_> {
    pub(super) fn outcome(&self, sentence: String) -> Outcome {
        let input = self.plan.written(self.word, self.notation);
        Outcome { fields: vec![("input", input), ("output", self.notation.word(self.output))], sentence }
    }

    /// "Message 1011 gives codeword 1001011".
    pub(super) fn gives(&self) -> String {
        let definition = self.plan.kind().definition();
        let word = self.plan.written(self.word, self.notation);
        let output = self.notation.word(self.output);
        format!("{} {word} gives {} {output}", capitalised(definition.takes.noun()), definition.gives)
    }

    /// The result of a decoder whose first register holds the syndrome.
    pub(super) fn decoding(&self, success: Success) -> Option<Outcome> {
        let is_corrected = match success {
            Success::SyndromeCleared => is_zero(&self.ended[0]),
            Success::DigitChanged => self.word != self.output,
        };
        let status = match () {
            () if is_zero(&self.loaded[0]) => Status::Clean,
            () if is_corrected => Status::Corrected { erasures: 0 },
            () => Status::Uncorrectable,
        };
        self.decoded(self.notation.stages(&self.loaded[0]), status)
    }

    /// The result of any decoder of a block code.
    pub(super) fn decoded(&self, syndrome: String, status: Status) -> Option<Outcome> {
        let Self { notation, word, output, .. } = *self;
        let code = self.plan.code()?.linear()?;
        let field = code.field();
        let errors: Vec<Symbol> = word.iter().zip(output).map(|(&r, &v)| field.add(r, field.neg(v))).collect();
        let (status, finding) = match status {
            Status::Clean => ("clean", "no error".into()),
            Status::Corrected { erasures } => {
                let filled = (erasures > 0).then(|| format!("filled in {}", count(erasures, "erasure")));
                let changed = (!is_zero(&errors)).then(|| format!("corrected {}", self.positions(&errors)));
                ("corrected", filled.into_iter().chain(changed).collect::<Vec<_>>().join(", and "))
            }
            Status::Uncorrectable => ("uncorrectable", format!("the word {} is uncorrectable", notation.word(word))),
        };
        let mut sentence = format!("Syndrome {syndrome}: {finding}");
        let mut message = String::new();
        if status != "uncorrectable" {
            message = notation.word(&code.message_of(output));
            sentence += &format!("; codeword {}, message {message}", notation.word(output));
        }
        let outcome = self.outcome(sentence).with("syndrome", syndrome).with("status", status);
        Some(outcome.with("errors", notation.word(&errors)).with("message", message))
    }

    /// `errors` is in travel order. A matrix has no powers of X, so its digits are counted as written.
    fn positions(&self, errors: &[Symbol]) -> String {
        let is_matrix = matches!(self.plan.code(), Some(Code::Block(_)));
        let written = self.notation.order.arrange(errors.iter().rev().enumerate().collect());
        let wrong = written.into_iter().zip(1..).filter(|&((_, &value), _)| value != 0);
        let positions = wrong.map(|((power, value), place)| {
            let position = if is_matrix { format!("digit {place}") } else { format!("X^{power}") };
            if self.notation.field.is_binary() {
                position
            } else {
                format!("{position} (off by {})", self.notation.symbol(*value))
            }
        });
        listed(positions) + if is_matrix { " from the left" } else { "" }
    }
}
