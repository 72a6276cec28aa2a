//! Binary convolutional codes: of rate k/n, feed-forward or recursive, whole or punctured.

mod distance;
mod parse;

use std::ops::BitXor;

pub(crate) use parse::Spelled;

use crate::algebra::{Order, Symbol};
use crate::diagnostic::{Diagnostic, Limit, Result, count};

const LEVEL_BITS: Limit = Limit { name: "soft level width", most: 8, fix: "3 bits already give nearly all the gain" };

/// The *window* is the digits that the taps see in one step, as a number: those that enter the registers in its lowest
/// bits, then the stages by age. Among digits of one age, the first input has the highest bit. With one input, bit i is
/// the digit that came i shifts ago.
///
/// A *state* is the window without the digits that enter, so the states that a few steps can reach are the lowest.
#[derive(Clone, Debug)]
pub(crate) struct Convolutional {
    /// One for each output, as a mask on the window.
    pub taps: Vec<u32>,
    /// The stages of all the registers together. With one input, that is the constraint length less one.
    pub memory: usize,
    /// The stages of each input's register.
    pub lengths: Vec<usize>,
    /// Of a recursive code, which has one input: the mask on the window whose sum is the message digit.
    pub feedback: Option<u32>,
    /// For each step of the puncturing period, which outputs are sent.
    pub sent: Vec<Vec<bool>>,
    /// The bits in which a decoder is given each received digit: 1 for hard decisions.
    pub level_bits: usize,
    /// Whether a tail follows each message, to bring the registers back to state 0.
    pub tail: bool,
    /// The digits of a message.
    pub k: usize,
}

/// A bit of the window: the digit that entered an input's register so many steps ago.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot {
    pub input: usize,
    pub age: usize,
}

/// A branch of the trellis.
#[derive(Clone, Debug)]
pub(crate) struct Transition {
    pub from: usize,
    /// The step's message digits as a number, the first input's highest.
    pub digits: Symbol,
    pub to: usize,
    /// Every output's digit, punctured or not.
    pub sent: Vec<Symbol>,
}

/// The bits of the window, lowest first.
fn slots(lengths: &[usize]) -> impl Iterator<Item = Slot> {
    let oldest = lengths.iter().copied().max().unwrap_or(0);
    let all = (0..=oldest).flat_map(|age| (0..lengths.len()).rev().map(move |input| Slot { input, age }));
    all.filter(|slot| slot.age <= lengths[slot.input])
}

fn parity(bits: u32) -> Symbol {
    bits.count_ones() % 2
}

impl Convolutional {
    /// A feed-forward code that is not punctured, for messages of one step.
    pub fn parse(taps: &str, tail: bool) -> Result<Self> {
        Spelled { taps, feedback: None, puncture: None }.parse(tail)
    }

    pub(super) fn with_levels(self, level_bits: usize) -> Result<Self> {
        LEVEL_BITS.check(level_bits)?;
        if level_bits == 0 {
            return Err(Diagnostic::error("a level needs at least one bit").help("give --soft 3, say"));
        }
        Ok(Self { level_bits, ..self })
    }

    pub(super) fn with_message(&self, k: usize) -> Result<Self> {
        let inputs = self.inputs();
        if !k.is_multiple_of(inputs) {
            let message = format!("a message has {inputs} digits for each step, and {k} is no multiple of {inputs}");
            return Err(Diagnostic::error(message).help(format!("it needs {} digits, say", k.next_multiple_of(inputs))));
        }
        Ok(Self { k, ..self.clone() })
    }

    pub(super) fn with_codeword(&self, n: usize) -> Result<Self> {
        let outputs = self.taps.len();
        let tail = self.tail_length();
        let steps = (0..=n).find(|&steps| self.digits_in(steps) >= n).unwrap_or(n);
        if self.digits_in(steps) != n {
            let message = if self.is_punctured() {
                format!("no number of steps of this punctured code sends {}", count(n, "digit"))
            } else {
                format!("a codeword has {outputs} digits for each step, and {n} is no multiple of {outputs}")
            };
            return Err(Diagnostic::error(message).help(format!("it needs {} digits, say", self.digits_in(steps))));
        }
        if steps <= tail {
            return Err(Diagnostic::error(format!("{} leave no message before the zero tail", count(n, "digit")))
                .help(format!("it needs at least {} digits, or --no-tail", self.digits_in(tail + 1))));
        }
        self.with_message((steps - tail) * self.inputs())
    }

    pub fn inputs(&self) -> usize {
        self.lengths.len()
    }

    pub fn is_punctured(&self) -> bool {
        self.sent.iter().flatten().any(|is_sent| !is_sent)
    }

    /// Whether `taps`, `memory`, `tail` and `k` say all: it has rate 1/n, no feedback and no puncturing.
    pub fn is_plain(&self) -> bool {
        self.inputs() == 1 && self.feedback.is_none() && !self.is_punctured()
    }

    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        slots(&self.lengths)
    }

    /// The stages of the longest register.
    pub fn longest(&self) -> usize {
        self.lengths.iter().copied().max().unwrap_or(0)
    }

    /// The steps that follow a message.
    pub fn tail_length(&self) -> usize {
        if self.tail { self.longest() } else { 0 }
    }

    pub fn message_steps(&self) -> usize {
        self.k / self.inputs()
    }

    /// The steps of the trellis.
    pub fn steps(&self) -> usize {
        self.message_steps() + self.tail_length()
    }

    /// Which outputs are sent in a step, counted from 0.
    pub fn sent_in(&self, step: usize) -> &[bool] {
        &self.sent[step % self.sent.len()]
    }

    /// The digits that the first steps send.
    pub fn digits_in(&self, steps: usize) -> usize {
        let digits = |steps: usize| self.sent[..steps].iter().flatten().filter(|&&is_sent| is_sent).count();
        steps / self.sent.len() * digits(self.sent.len()) + digits(steps % self.sent.len())
    }

    /// The digits of a codeword.
    pub fn n(&self) -> usize {
        self.digits_in(self.steps())
    }

    /// A word cut into its steps, with `None` for each digit that is punctured.
    pub fn by_step(&self, word: &[Symbol]) -> Vec<Vec<Option<Symbol>>> {
        let mut digits = word.iter().copied();
        let step = |step| self.sent_in(step).iter().map(|is_sent| is_sent.then(|| digits.next()).flatten()).collect();
        (0..self.steps()).map(step).collect()
    }

    /// The level of a sure 1.
    pub fn top_level(&self) -> Symbol {
        (1 << self.level_bits) - 1
    }

    /// A received word's levels, from the bits that the decoder is given, each level's highest first.
    pub fn levels(&self, bits: &[Symbol]) -> Vec<Symbol> {
        bits.chunks(self.level_bits).map(|level| level.iter().fold(0, |number, bit| number << 1 | bit)).collect()
    }

    /// The other way.
    pub fn bits_of(&self, levels: &[Symbol]) -> Vec<Symbol> {
        levels.iter().flat_map(|level| (0..self.level_bits).rev().map(move |bit| level >> bit & 1)).collect()
    }

    /// Digits or levels in travel order, as written. A punctured digit is `-`.
    pub fn written(&self, levels: &[impl Copy + Into<Option<Symbol>>], order: Order) -> String {
        let each = levels.iter().map(|&level| level.into().map_or("-".into(), |level| level.to_string()));
        order.other().arrange(each.collect()).join(if self.top_level() > 9 { "," } else { "" })
    }

    pub fn states(&self) -> usize {
        1 << self.memory
    }

    /// The bits of the window that no stage holds after the step, lowest first, each with its input.
    pub fn leaving(&self) -> impl Iterator<Item = (usize, usize)> {
        let oldest = self.slots().enumerate().filter(|(_, slot)| slot.age == self.lengths[slot.input]);
        oldest.map(|(bit, slot)| (bit, slot.input))
    }

    fn transition(&self, window: u32) -> Transition {
        let inputs = self.inputs();
        // Each bit that is taken out moves the higher ones down.
        let without = |state: u64, (taken, (bit, _)): (usize, (usize, usize))| {
            let bit = bit - taken;
            state >> (bit + 1) << bit | state & ((1 << bit) - 1)
        };
        Transition {
            from: (window >> inputs) as usize,
            digits: self.feedback.map_or(window % (1 << inputs), |feedback| parity(feedback & window)),
            to: self.leaving().enumerate().fold(window.into(), without) as usize,
            sent: self.taps.iter().map(|taps| parity(taps & window)).collect(),
        }
    }

    /// The branch that some message digits take from a state.
    pub fn branch(&self, state: usize, digits: Symbol) -> Transition {
        let held = (state as u32) << self.inputs();
        self.transition(held | digits ^ parity(held & self.feedback.unwrap_or(0)))
    }

    /// Every branch, by its state and then its message digits.
    pub fn branches(&self) -> impl Iterator<Item = Transition> {
        (0..self.states()).flat_map(move |state| (0..1 << self.inputs()).map(move |digits| self.branch(state, digits)))
    }

    /// The branches into a state, from the lowest state up. Bit j of a branch's place is digit j of [`Self::leaving`].
    pub fn incoming(&self, state: usize) -> Vec<Transition> {
        let window = |choice: u64| {
            self.leaving().enumerate().fold(state as u64, |window, (j, (bit, _))| {
                (window >> bit << 1 | choice >> j & 1) << bit | window & ((1 << bit) - 1)
            })
        };
        (0..1 << self.inputs()).map(|choice| self.transition(window(choice) as u32)).collect()
    }

    /// How many states, from 0 up, a path can be in after this many steps.
    pub fn reachable(&self, steps: usize) -> usize {
        1 << self.lengths.iter().map(|&length| length.min(steps)).sum::<usize>()
    }

    /// The fewest steps that reach a state.
    pub fn steps_to(&self, state: usize) -> usize {
        (0..self.longest()).take_while(|&steps| self.reachable(steps) <= state).count()
    }

    /// The codeword of a message, whose digits may be single bits or many at once.
    pub fn encode<T: Copy + BitXor<Output = T>>(&self, message: &[T], zero: T) -> Vec<T> {
        let slots: Vec<Slot> = self.slots().collect();
        let mut entered = message.to_vec();
        entered.resize(self.steps() * self.inputs(), zero);
        let mut codeword = Vec::with_capacity(self.n());
        for step in 0..self.steps() {
            let sum = |entered: &[T], mask: u32| {
                let tapped = slots.iter().enumerate().filter(|&(bit, slot)| mask >> bit & 1 == 1 && slot.age <= step);
                tapped.fold(zero, |sum, (_, slot)| sum ^ entered[(step - slot.age) * self.inputs() + slot.input])
            };
            if let Some(feedback) = self.feedback.filter(|_| step < self.message_steps()) {
                entered[step] = sum(&entered, feedback);
            }
            let outputs = self.taps.iter().zip(self.sent_in(step)).filter(|(_, is_sent)| **is_sent);
            codeword.extend(outputs.map(|(&taps, _)| sum(&entered, taps)));
        }
        codeword
    }

    /// What the encoder calls a bit of the window: `m`, `m1`, `m2` or, with several inputs, `m1`, `m1_1`, `m2_1`.
    pub fn slot_name(&self, Slot { input, age }: Slot) -> String {
        match (self.inputs(), age) {
            (1, 0) => "m".into(),
            (1, _) => format!("m{age}"),
            (_, 0) => format!("m{}", input + 1),
            _ => format!("m{}_{age}", input + 1),
        }
    }

    /// The registers, oldest digit first: m2 m1.
    pub fn state_digits(&self, state: usize) -> String {
        format!("{state:00$b}", self.memory)
    }

    /// a, b, c, d while the alphabet lasts, and otherwise the digits.
    pub fn state_name(&self, state: usize) -> String {
        Self::name_among(self.memory, state)
    }

    /// The same for any machine with so many flip-flops.
    pub fn name_among(stages: usize, state: usize) -> String {
        if 1_u64 << stages <= 26 { char::from(b'a' + state as u8).into() } else { format!("{state:0stages$b}") }
    }

    /// Its name with its digits, as in `b 01`.
    pub fn state_label(&self, state: usize) -> String {
        match (self.state_name(state), self.state_digits(state)) {
            (name, digits) if name == digits => name,
            (name, digits) => format!("{name} {digits}"),
        }
    }

    /// What a mask taps of one input's register, newest digit first.
    pub fn tap_string(&self, mask: u32, input: usize) -> String {
        let own = self.slots().enumerate().filter(|(_, slot)| slot.input == input);
        own.map(|(bit, _)| if mask >> bit & 1 == 1 { '1' } else { '0' }).collect()
    }

    /// Each output's tap string or, with several inputs, its strings with `;` between.
    pub fn tap_strings(&self) -> Vec<String> {
        let column = |&taps: &u32| (0..self.inputs()).map(|input| self.tap_string(taps, input)).collect::<Vec<_>>();
        self.taps.iter().map(|taps| column(taps).join(";")).collect()
    }

    /// Message digits to digits sent, in one period of any puncturing: `2/3`.
    pub fn rate(&self) -> String {
        format!("{}/{}", self.inputs() * self.sent.len(), self.digits_in(self.sent.len()))
    }

    pub fn describe(&self) -> String {
        let list = |items: &mut dyn Iterator<Item = String>, mark| items.collect::<Vec<_>>().join(mark);
        let row = |input| list(&mut self.taps.iter().map(|&taps| self.tap_string(taps, input)), ",");
        let pattern = |output: usize| self.sent.iter().map(|step| if step[output] { '1' } else { '0' }).collect();
        let family = if self.feedback.is_some() { "recursive systematic" } else { "convolutional" };
        let mut parts = vec![
            format!("rate {} {family} code", self.rate()),
            format!("K = {}", list(&mut self.lengths.iter().map(|length| (length + 1).to_string()), " and ")),
            format!("taps {}", list(&mut (0..self.inputs()).map(row), ";")),
        ];
        parts.extend(self.feedback.map(|feedback| format!("feedback {}", self.tap_string(feedback, 0))));
        parts.extend(
            self.is_punctured().then(|| format!("punctured by {}", list(&mut (0..self.taps.len()).map(pattern), ","))),
        );
        parts.extend((self.level_bits > 1).then(|| format!("levels 0 to {}", self.top_level())));
        parts.push(
            match (self.tail, self.feedback) {
                (false, _) => "no tail",
                (true, None) => "with the zero tail",
                (true, Some(_)) => "with a tail to state 0",
            }
            .into(),
        );
        parts.join(", ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn taps_have_several_spellings() {
        for typed in ["1111001,1011011", "0o171,0o133", "171, 133", "(171 133)", "1+D+D^2+D^3+D^6, 1+D^2+D^3+D^5+D^6"] {
            assert_eq!(Convolutional::parse(typed, true).unwrap().tap_strings(), ["1111001", "1011011"], "{typed}");
        }
        assert_eq!(Convolutional::parse("0o3,0o7", true).unwrap().tap_strings(), ["011", "111"]);
        assert_eq!(Convolutional::parse("11,111", true).unwrap().tap_strings(), ["110", "111"]);
    }

    #[test]
    fn free_distances_match_the_published_tables() {
        for (taps, distance) in [("7,5", 5), ("15,17", 6), ("23,35", 7), ("171,133", 10), ("5,7,7", 8)] {
            assert_eq!(Convolutional::parse(taps, true).unwrap().free_distance(), Some(distance));
        }
        assert!(Convolutional::parse("110,101", true).unwrap().is_catastrophic().unwrap());
    }
}
