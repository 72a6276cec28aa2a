//! A frame's result, read off the registers and outputs.

use crate::algebra::{Field, Notation, Poly, Symbol};
use crate::code::{Code, Convolutional, Crc, Linear};
use crate::diagnostic::{Result, count, grouped, listed};
use crate::generate::{Kind, Plan, Takes, ViterbiParts, lfsr_period};
use crate::sim::fast::{self, Registers, Runner};
use crate::sim::{Engine, Frame, Settled, Step};
use crate::subject::Subject;

#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    /// The frame's JSON fields: `input`, `output`, and those of its kind.
    pub fields: Vec<(&'static str, String)>,
    /// The same in one line.
    pub sentence: String,
}

/// What the gates gave.
struct Seen<'a> {
    subject: &'a Subject,
    word: &'a [Symbol],
    output: Vec<Symbol>,
    /// Once the word is in.
    loaded: Registers,
    /// When the schedule ends.
    ended: Registers,
}

impl Outcome {
    /// Clocks a frame, showing each shift to `watch`.
    pub fn of(
        subject: &Subject,
        frame: &Frame,
        engine: &mut Engine<'_>,
        mut watch: impl FnMut(&Step<'_>, Settled<'_>) -> Result<()>,
    ) -> Result<Self> {
        let (netlist, scheduled) = (&subject.netlist, subject.netlist.scheduled_shifts());
        let (mut loaded, mut ended) = (None, None);
        let output = frame.run(engine, |step, settled| {
            let registers = || netlist.registers.iter().map(|register| settled.after(register)).collect();
            if step.digits_in == frame.word().len() {
                loaded.get_or_insert_with(registers);
            }
            if step.shift == scheduled && step.phase.is_some() {
                ended = Some(registers());
            }
            watch(step, settled)
        })?;
        Ok(Self::of_results(subject, frame, output, [loaded, ended]))
    }

    fn of_results(
        subject: &Subject,
        frame: &Frame,
        output: Vec<Symbol>,
        [loaded, ended]: [Option<Registers>; 2],
    ) -> Self {
        // A frame that is cut short, or driven by hand, has no result to interpret.
        let plan = subject.plan.as_ref().filter(|_| ended.is_some());
        let seen = Seen {
            subject,
            word: frame.word(),
            output,
            loaded: loaded.unwrap_or_default(),
            ended: ended.unwrap_or_default(),
        };
        plan.map_or_else(|| seen.plain(frame), |plan| seen.interpret(plan))
    }

    /// Clocks all of a subject's frames, back to back.
    pub fn of_all(subject: &Subject) -> Result<Vec<Self>> {
        if fast::pays(&subject.frames) {
            let mut runner = Runner::new(&subject.netlist, &subject.frames);
            let outcome = |frame: &Frame| {
                let (output, registers) =
                    runner.run(frame, [frame.word_in().unwrap_or(0), subject.netlist.scheduled_shifts()])?;
                Ok(Self::of_results(subject, frame, output, registers))
            };
            return subject.frames.iter().map(outcome).collect();
        }
        let mut engine = Engine::new(&subject.netlist);
        subject.frames.iter().map(|frame| Self::of(subject, frame, &mut engine, |_, _| Ok(()))).collect()
    }

    /// The result of a CRC on data too long to quote. `output` is in travel order.
    pub fn of_crc(crc: &Crc, notation: &Notation, output: &[Symbol], bits: u64) -> Self {
        let value = crc.hex(&Poly::from_word(&Field::BINARY, output));
        let size = if bits.is_multiple_of(8) { count(bits / 8, "byte") } else { count(bits, "bit") };
        Self {
            sentence: format!("CRC of {size}: {value}"),
            fields: vec![("output", notation.word(output)), ("crc", value)],
        }
    }

    pub fn field(&self, name: &str) -> Option<&str> {
        self.fields.iter().find(|field| field.0 == name).map(|field| field.1.as_str())
    }
}

pub(crate) fn capitalised(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}

pub(crate) fn output_noun(subject: &Subject) -> &'static str {
    match subject.kind() {
        Some(Kind::Syndrome | Kind::SyndromeRight | Kind::Detector) => "syndrome",
        Some(Kind::Divider) => "quotient",
        Some(Kind::Viterbi) => "message",
        Some(kind) if kind.is_decoder() || kind.takes() == Takes::Message => "codeword",
        _ => "output",
    }
}

fn is_zero(digits: &[Symbol]) -> bool {
    digits.iter().all(|&digit| digit == 0)
}

impl Seen<'_> {
    fn notation(&self) -> &Notation {
        &self.subject.notation
    }

    fn outcome(&self, sentence: String, more: impl IntoIterator<Item = (&'static str, String)>) -> Outcome {
        let fields = [("input", self.notation().word(self.word)), ("output", self.notation().word(&self.output))];
        Outcome { fields: fields.into_iter().chain(more).collect(), sentence }
    }

    /// "Message 1011 gives codeword 1001011".
    fn gives(&self) -> String {
        let (word, output) = (self.notation().word(self.word), self.notation().word(&self.output));
        format!("{} {word} gives {} {output}", capitalised(self.subject.word_noun()), output_noun(self.subject))
    }

    fn plain(&self, frame: &Frame) -> Outcome {
        let writes = frame.writes();
        let (word, output) = (self.notation().word(self.word), self.notation().word(&self.output));
        let sentence = match self.subject.netlist.registers.first() {
            _ if writes && output.is_empty() => {
                format!("After {}, no digit has come out", count(frame.shifts(), "shift"))
            }
            _ if writes && self.word.is_empty() => format!("Output {output}"),
            _ if writes => format!("Word {word} gives output {output}"),
            Some(register) if !self.word.is_empty() && !self.loaded.is_empty() => {
                format!("Word {word} leaves {output} in {}", register.name)
            }
            Some(register) => format!("After {}, {} holds {output}", count(frame.shifts(), "shift"), register.name),
            None => format!("{} done", count(frame.shifts(), "shift")),
        };
        self.outcome(sentence, [])
    }

    fn interpret(&self, plan: &Plan) -> Outcome {
        let notation = self.notation();
        let verdict = |is_codeword: bool| if is_codeword { "it is a codeword" } else { "it is not a codeword" };
        match plan {
            Plan::Lfsr { g, galois, seed, .. } => self.sequence(g, *galois, seed),
            Plan::Crc { crc, bits } => {
                let mut outcome = Outcome::of_crc(crc, notation, &self.output, *bits);
                outcome.fields.insert(0, ("input", notation.word(self.word)));
                outcome
            }
            Plan::Coder { kind: Kind::Viterbi, code: Code::Convolutional(code), .. } => self.viterbi(code),
            Plan::Coder { code: Code::Convolutional(code), .. } => {
                let steps: Vec<String> =
                    self.output.chunks(code.taps.len()).map(|digits| notation.word(digits)).collect();
                self.outcome(
                    format!("{}, or step by step {}", self.gives(), notation.order.other().arrange(steps).join(" ")),
                    [],
                )
            }
            Plan::Coder { kind: Kind::Syndrome | Kind::SyndromeRight, .. } => {
                self.outcome(format!("{}: {}", self.gives(), verdict(is_zero(&self.output))), [])
            }
            Plan::Coder { kind: Kind::Detector, .. } => {
                let flag = self.ended[1][0];
                self.outcome(
                    format!("{} and error flag {flag}: {}", self.gives(), verdict(flag == 0)),
                    [("flag", flag.to_string())],
                )
            }
            Plan::Coder { kind: Kind::Divider, .. } => {
                let remainder = notation.stages(&self.loaded[0]);
                let polys = [
                    Poly::from_word(&notation.field, &self.output),
                    Poly::new(&notation.field, self.loaded[0].clone()),
                ]
                .map(|poly| notation.poly(&poly));
                let sentence =
                    format!("{} and remainder {remainder}: q(X) = {}, s(X) = {}", self.gives(), polys[0], polys[1]);
                self.outcome(sentence, [("remainder", remainder)])
            }
            Plan::Coder { kind, code, .. } => match code.linear() {
                Some(linear) if kind.is_decoder() => self.decoding(*kind, linear),
                _ => self.outcome(self.gives(), []),
            },
        }
    }

    fn decoding(&self, kind: Kind, code: &dyn Linear) -> Outcome {
        let (notation, field) = (self.notation(), code.field());
        let errors: Vec<Symbol> =
            self.word.iter().zip(&self.output).map(|(&r, &v)| field.add(r, field.neg(v))).collect();
        let syndrome = notation.stages(&self.loaded[0]);
        // Where corrections are fed back, they must bring the register to zero.
        let is_mended = if matches!(kind, Kind::Hamming | Kind::BlockDecoder) {
            !is_zero(&errors)
        } else {
            is_zero(&self.ended[0])
        };
        let (status, finding) = match () {
            () if is_zero(&self.loaded[0]) => ("clean", "no error".into()),
            () if is_mended => ("corrected", format!("corrected {}", self.positions(kind, &errors))),
            () => ("uncorrectable", format!("the word {} is uncorrectable", notation.word(self.word))),
        };
        let (mut sentence, mut message) = (format!("Syndrome {syndrome}: {finding}"), String::new());
        if status != "uncorrectable" {
            message = notation.word(&code.message_of(&self.output));
            sentence += &format!("; codeword {}, message {message}", notation.word(&self.output));
        }
        self.outcome(
            sentence,
            [
                ("syndrome", syndrome),
                ("status", status.into()),
                ("errors", notation.word(&errors)),
                ("message", message),
            ],
        )
    }

    /// `errors` is in travel order. A matrix has no powers of X, so its digits are counted as written.
    fn positions(&self, kind: Kind, errors: &[Symbol]) -> String {
        let written = self.notation().order.arrange(errors.iter().rev().enumerate().collect());
        let wrong =
            written.into_iter().zip(1..).filter(|&((_, &value), _)| value != 0).map(|((power, value), place)| {
                let position = if kind == Kind::BlockDecoder { format!("digit {place}") } else { format!("X^{power}") };
                if self.notation().field.is_binary() { position } else { format!("{position} (off by {value})") }
            });
        listed(wrong) + if kind == Kind::BlockDecoder { " from the left" } else { "" }
    }

    fn viterbi(&self, code: &Convolutional) -> Outcome {
        let ends = if code.tail { 1 } else { code.reachable(code.steps()) };
        let metric = |state: usize| super::viterbi::number(&self.loaded[ViterbiParts::places(state)[0]]);
        let least = (0..ends).map(metric).min().unwrap_or(0);
        let tied: Vec<usize> = (0..ends).filter(|&state| metric(state) == least).collect();
        let mut sentence = format!("{}, at metric {least} in state {}", self.gives(), code.state_name(tied[0]));
        let survivors: Vec<String> = tied[1..]
            .iter()
            .map(|&state| self.notation().stages(&self.loaded[ViterbiParts::places(state)[1]]))
            .collect();
        if !survivors.is_empty() {
            let rivals = survivors
                .iter()
                .zip(&tied[1..])
                .map(|(path, &state)| format!("{path} in state {}", code.state_name(state)));
            sentence += &format!("; it ties with {}", listed(rivals));
        }
        let ties = (!code.tail).then(|| ("ties", survivors.join(" ")));
        self.outcome(sentence, [("metric", least.to_string())].into_iter().chain(ties))
    }

    fn sequence(&self, g: &Poly, galois: bool, seed: &[Symbol]) -> Outcome {
        let (written, output) = (self.notation().stages(seed), self.notation().word(&self.output));
        let period = lfsr_period(g, galois, seed);
        let longest = u128::from(g.field().order()).checked_pow(g.degree() as u32).map(|states| states - 1);
        let remark = match period {
            None => "its period is too long to find".into(),
            Some(period) if Some(period) == longest => {
                format!("period {period}, the longest for {}", count(g.degree(), "stage"))
            }
            Some(period) if g.coefficient(0) == 0 => format!("it settles into period {}", grouped(period)),
            Some(period) => format!("period {period}"),
        };
        let fields = [("input", written.clone()), ("output", output.clone())]
            .into_iter()
            .chain(period.map(|period| ("period", period.to_string())));
        Outcome { fields: fields.collect(), sentence: format!("Seed {written} gives output {output}; {remark}") }
    }
}
