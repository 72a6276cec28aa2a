//! Operations on single bits, which every part is broken into so that a bus never looks like a loop.

use crate::circuit::Logic;
use crate::diagnostic::Place;
use crate::formats::clocking::Id;

/// One bit of a net, or a value inside a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Bit(pub usize);

impl Bit {
    pub const LOW: Self = Self(0);
    pub const HIGH: Self = Self(1);
    pub const FLOATING: Self = Self(2);

    pub fn constant(value: bool) -> Self {
        if value { Self::HIGH } else { Self::LOW }
    }

    /// The low bits of a number, lowest first.
    pub fn word(value: u64, width: usize) -> Vec<Self> {
        (0..width).map(|i| Self::constant(value >> i & 1 == 1)).collect()
    }
}

#[derive(Clone, Copy)]
pub(super) enum Op {
    /// An input, a flip-flop or a constant.
    Source(Id),
    /// An input that floats is an error, unless another input decides.
    Gate(Logic),
    /// Select, on, off. It floats if the chosen input does.
    Mux,
    Copy,
    /// The first input, but an error if any input floats or is one.
    Strict,
    /// The input, or this level while it floats.
    Pulled(bool),
    /// 1 while the input does not float.
    Driven,
}

pub(super) struct Step {
    pub out: Bit,
    pub op: Op,
    pub inputs: Vec<Bit>,
    /// Indexes [`Steps::parts`].
    pub part: usize,
    /// What the author knows it as, if it is a part's output.
    pub shown: Option<Shown>,
}

pub(super) struct Shown {
    pub name: String,
    pub delay: u8,
    /// Whether it is worth a warning that nothing reads it.
    pub written: bool,
}

pub(super) struct Steps {
    pub list: Vec<Step>,
    /// The name and the place of each part. New steps belong to the last.
    pub parts: Vec<(String, Place)>,
    pub bits: usize,
    /// About how many steps' worth of memory and time have gone.
    pub spent: usize,
}

impl Steps {
    pub fn new() -> Self {
        Self { list: Vec::new(), parts: Vec::new(), bits: 3, spent: 0 }
    }

    pub fn fresh(&mut self, width: usize) -> Vec<Bit> {
        self.bits += width;
        (self.bits - width..self.bits).map(Bit).collect()
    }

    pub fn spend_on(&mut self, text: &str) {
        self.spent += text.len() / 64;
    }

    pub fn drive(&mut self, out: Bit, op: Op, inputs: Vec<Bit>, shown: Option<Shown>) {
        let part = self.parts.len() - 1;
        let name = shown.as_ref().map_or(&self.parts[part].0, |shown| &shown.name);
        self.spent += 1 + name.len() / 64 + inputs.len() / 8;
        self.list.push(Step { out, op, inputs, part, shown });
    }

    pub fn add(&mut self, op: Op, inputs: impl Into<Vec<Bit>>) -> Bit {
        let out = self.fresh(1)[0];
        self.drive(out, op, inputs.into(), None);
        out
    }

    pub fn not(&mut self, a: Bit) -> Bit {
        match a {
            Bit::LOW | Bit::HIGH => Bit::constant(a == Bit::LOW),
            _ => self.add(Op::Gate(Logic::Nand), [a]),
        }
    }

    pub fn and(&mut self, inputs: impl Into<Vec<Bit>>) -> Bit {
        self.decided(Logic::And, inputs.into(), false)
    }

    pub fn or(&mut self, inputs: impl Into<Vec<Bit>>) -> Bit {
        self.decided(Logic::Or, inputs.into(), true)
    }

    /// A gate that one input at the level `deciding` decides.
    fn decided(&mut self, logic: Logic, mut inputs: Vec<Bit>, deciding: bool) -> Bit {
        inputs.retain(|&input| input != Bit::constant(!deciding));
        if inputs.is_empty() || inputs.contains(&Bit::constant(deciding)) {
            return Bit::constant(deciding != inputs.is_empty());
        }
        self.add(Op::Gate(logic), inputs)
    }

    pub fn xor(&mut self, inputs: impl Into<Vec<Bit>>) -> Bit {
        self.add(Op::Gate(Logic::Xor), inputs)
    }

    /// `a` and not `b`.
    pub fn unless(&mut self, a: Bit, b: Bit) -> Bit {
        let not_b = self.not(b);
        self.and([a, not_b])
    }

    pub fn mux(&mut self, select: Bit, on: Bit, off: Bit) -> Bit {
        match select {
            Bit::LOW => off,
            Bit::HIGH => on,
            _ => self.add(Op::Mux, [select, on, off]),
        }
    }

    pub fn choose(&mut self, select: Bit, on: &[Bit], off: &[Bit]) -> Vec<Bit> {
        on.iter().zip(off).map(|(&on, &off)| self.mux(select, on, off)).collect()
    }

    pub fn pulled(&mut self, a: Bit, to: bool) -> Bit {
        if a == Bit::FLOATING { Bit::constant(to) } else { self.add(Op::Pulled(to), [a]) }
    }

    /// Whether no bit of a word floats, and the word with 0 for those that do.
    pub fn driven(&mut self, word: &[Bit]) -> (Bit, Vec<Bit>) {
        let each: Vec<Bit> = word.iter().map(|&bit| self.add(Op::Driven, [bit])).collect();
        (self.and(each), word.iter().map(|&bit| self.pulled(bit, false)).collect())
    }

    /// `results`, each an error unless all of `operands` are 0 or 1.
    pub fn strict(&mut self, results: &[Bit], operands: &[Bit]) -> Vec<Bit> {
        let guard = self.add(Op::Strict, operands);
        results.iter().map(|&result| self.add(Op::Strict, [result, guard])).collect()
    }

    pub fn equals(&mut self, word: &[Bit], value: u64) -> Bit {
        let literal = |(i, &bit): (usize, &Bit)| if value >> i & 1 == 1 { bit } else { self.not(bit) };
        let literals: Vec<Bit> = word.iter().enumerate().map(literal).collect();
        self.and(literals)
    }

    /// The sum, and the carry out.
    pub fn sum(&mut self, a: &[Bit], b: &[Bit], mut carry: Bit) -> (Vec<Bit>, Bit) {
        let mut sum = Vec::new();
        for (&a, &b) in a.iter().zip(b) {
            let differ = self.xor([a, b]);
            sum.push(self.xor([differ, carry]));
            carry = self.mux(differ, carry, a);
        }
        (sum, carry)
    }

    pub fn greater(&mut self, a: &[Bit], b: &[Bit], signed: bool) -> Bit {
        a.iter().zip(b).enumerate().fold(Bit::LOW, |lower, (i, (&left, &right))| {
            let differ = self.xor([left, right]);
            self.mux(differ, if signed && i + 1 == a.len() { right } else { left }, lower)
        })
    }
}
