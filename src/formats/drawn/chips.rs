//! The 74xx chips that Logisim has built in, by their pins' numbers.

use super::expand::{Expansion, Placed};
use super::part::Role;
use super::steps::{Bit, Op, Shown};
use crate::circuit::Logic::{self, *};
use crate::formats::bits::indexed;
use crate::formats::clocking::{Edge, Flop, Force};

pub(in crate::formats) struct Chip {
    /// The numbers that it goes by.
    numbers: &'static [&'static str],
    pub pins: i32,
    /// The distance between its two rows of pins.
    pub height: i32,
    inside: Inside,
}

enum Inside {
    /// For each gate, its output's pin and then those of its inputs.
    Gates(Logic, &'static [&'static [usize]]),
    /// The pins that it drives, and how.
    Built(&'static [usize], fn(&mut Wiring)),
}

const fn gates(numbers: &'static [&'static str], logic: Logic, pins: &'static [&'static [usize]]) -> Chip {
    Chip { numbers, pins: 14, height: 60, inside: Inside::Gates(logic, pins) }
}

const fn built(numbers: &'static [&'static str], pins: i32, outputs: &'static [usize], build: fn(&mut Wiring)) -> Chip {
    Chip { numbers, pins, height: 60, inside: Inside::Built(outputs, build) }
}

const SIX: &[&[usize]] = &[&[2, 1], &[4, 3], &[6, 5], &[8, 9], &[10, 11], &[12, 13]];
const FOUR: &[&[usize]] = &[&[3, 1, 2], &[6, 4, 5], &[8, 9, 10], &[11, 12, 13]];
const THREE: &[&[usize]] = &[&[12, 1, 2, 13], &[6, 3, 4, 5], &[8, 9, 10, 11]];
const TWO: &[&[usize]] = &[&[6, 1, 2, 4, 5], &[8, 9, 10, 12, 13]];
const OCTAL_Q: [usize; 8] = [2, 5, 6, 9, 12, 15, 16, 19];
const OCTAL_D: [usize; 8] = [3, 4, 7, 8, 13, 14, 17, 18];

static CHIPS: &[Chip] = &[
    gates(&["7400", "7424"], Nand, FOUR),
    gates(&["7402"], Nor, &[&[1, 2, 3], &[4, 5, 6], &[10, 8, 9], &[13, 11, 12]]),
    gates(&["7404", "7414", "7419"], Nand, SIX),
    gates(&["7408"], And, FOUR),
    gates(&["7410"], Nand, THREE),
    gates(&["7411"], And, THREE),
    gates(&["7413", "7418", "7420"], Nand, TWO),
    gates(&["7421"], And, TWO),
    gates(&["7427"], Nor, THREE),
    gates(&["7430"], Nand, &[&[8, 1, 2, 3, 4, 5, 6, 11, 12]]),
    gates(&["7432"], Or, FOUR),
    gates(&["7434"], And, SIX),
    gates(&["7436"], Nor, FOUR),
    gates(&["7486"], Xor, FOUR),
    gates(&["747266"], Xnor, FOUR),
    built(&["7474"], 14, &[5, 6, 8, 9], |chip| {
        for [clear, d, clock, preset, q, not_q] in [[1, 2, 3, 4, 5, 6], [13, 12, 11, 10, 9, 8]] {
            let bits = chip.register(&[q]);
            let forces = [chip.force(clear, Bit::LOW), chip.force(preset, Bit::HIGH)];
            chip.load(&bits, &[chip.pin(d)], Clock::rising(clock), &forces);
            chip.drive(not_q, Nand, &bits);
        }
    }),
    built(&["7476"], 16, &[10, 11, 13, 14], |chip| {
        for [clock, preset, clear, j, k, q, not_q] in [[1, 2, 3, 4, 15, 14, 13], [5, 6, 7, 9, 12, 11, 10]] {
            let bits = chip.register(&[q]);
            let (j, kept) = (chip.pin(j), chip.is_low(k));
            let next = chip.expansion.steps.mux(bits[0], kept, j);
            let forces = [chip.force(preset, Bit::HIGH), chip.force(clear, Bit::LOW)];
            chip.load(&bits, &[next], Clock::falling(clock), &forces);
            chip.drive(not_q, Nand, &bits);
        }
    }),
    built(&["7493"], 14, &[8, 9, 11, 12], |chip| {
        let bits = chip.register(&[12, 9, 8, 11]);
        let both = [chip.is_high(2), chip.is_high(3)];
        let clear = Force { when: chip.expansion.steps.and(both), to: Bit::LOW };
        for (stages, clock) in [(&bits[..1], 14), (&bits[1..], 1)] {
            let next = chip.plus(stages, Bit::HIGH);
            chip.load(stages, &next, Clock::falling(clock), std::slice::from_ref(&clear));
        }
    }),
    built(&["74161"], 16, &[11, 12, 13, 14, 15], |chip| counter(chip, false)),
    built(&["74163"], 16, &[11, 12, 13, 14, 15], |chip| counter(chip, true)),
    built(&["74164"], 14, &[3, 4, 5, 6, 10, 11, 12, 13], |chip| {
        let bits = chip.register(&[3, 4, 5, 6, 10, 11, 12, 13]);
        let both = [chip.is_high(1), chip.is_high(2)];
        let next = shifted(chip.expansion.steps.and(both), &bits);
        let clear = chip.force(9, Bit::LOW);
        chip.load(&bits, &next, Clock::rising(8), &[clear]);
    }),
    built(&["74165"], 16, &[7, 9], |chip| {
        let bits = chip.register(&[0, 0, 0, 0, 0, 0, 0, 9]);
        let clock = Clock { enable: chip.is_low(15), ..Clock::rising(2) };
        for ((&bit, next), parallel) in bits.iter().zip(shifted(chip.pin(10), &bits)).zip([11, 12, 13, 14, 3, 4, 5, 6])
        {
            let load = chip.force(1, chip.pin(parallel));
            chip.load(&[bit], &[next], clock, &[load]);
        }
        chip.drive(7, Nand, &bits[7..]);
    }),
    built(&["74166"], 16, &[13], |chip| {
        let bits = chip.register(&[0, 0, 0, 0, 0, 0, 0, 13]);
        let (shifts, serial, parallel) = (chip.pin(15), chip.pin(1), chip.word(&[2, 3, 4, 5, 10, 11, 12, 14]));
        let next = chip.expansion.steps.choose(shifts, &shifted(serial, &bits), &parallel);
        let (inhibit, clear) = (chip.is_high(6), chip.force(9, Bit::LOW));
        let enable = chip.expansion.steps.not(inhibit);
        chip.load(&bits, &next, Clock { enable, ..Clock::rising(7) }, &[clear]);
    }),
    built(&["74175"], 16, &[2, 3, 6, 7, 10, 11, 14, 15], |chip| {
        let bits = chip.register(&[2, 7, 10, 15]);
        let clear = chip.force(1, Bit::LOW);
        chip.load(&bits, &chip.word(&[4, 5, 12, 13]), Clock::rising(9), &[clear]);
        bits.iter().zip([3, 6, 11, 14]).for_each(|(&bit, pin)| chip.drive(pin, Nand, &[bit]));
    }),
    built(&["74194"], 16, &[12, 13, 14, 15], |chip| {
        let bits = chip.register(&[15, 14, 13, 12]);
        let [s0, s1, from_left, from_right] = [9, 10, 2, 7].map(|pin| chip.pin(pin));
        let (parallel, clear) = (chip.word(&[3, 4, 5, 6]), chip.force(1, Bit::LOW));
        let steps = &mut chip.expansion.steps;
        let low = steps.choose(s0, &shifted(from_left, &bits), &bits);
        let high = steps.choose(s0, &parallel, &[&bits[1..], &[from_right]].concat());
        let next = steps.choose(s1, &high, &low);
        chip.load(&bits, &next, Clock::rising(11), &[clear]);
    }),
    Chip {
        height: 80,
        ..built(&["74273"], 20, &OCTAL_Q, |chip| {
            let (bits, clear) = (chip.register(&OCTAL_Q), chip.force(1, Bit::LOW));
            chip.load(&bits, &chip.word(&OCTAL_D), Clock::rising(11), &[clear]);
        })
    },
    Chip {
        height: 80,
        ..built(&["74377"], 20, &OCTAL_Q, |chip| {
            let (bits, enable) = (chip.register(&OCTAL_Q), chip.is_low(1));
            chip.load(&bits, &chip.word(&OCTAL_D), Clock { enable, ..Clock::rising(11) }, &[]);
        })
    },
];

fn counter(chip: &mut Wiring, clears_on_edge: bool) {
    let bits = chip.register(&[14, 13, 12, 11]);
    let (enables, parallel) = (chip.word(&[7, 10]), chip.word(&[3, 4, 5, 6]));
    let (loads, clear) = (chip.is_low(9), chip.force(1, Bit::LOW));
    let counts = chip.expansion.steps.and(&enables[..]);
    let counted = chip.plus(&bits, counts);
    let next = chip.expansion.steps.choose(loads, &parallel, &counted);
    if clears_on_edge {
        let next = chip.expansion.steps.choose(clear.when, &Bit::word(0, 4), &next);
        chip.load(&bits, &next, Clock::rising(2), &[]);
    } else {
        chip.load(&bits, &next, Clock::rising(2), &[clear]);
    }
    chip.drive(15, And, &[&bits, &enables[1..]].concat());
}

fn shifted(first: Bit, bits: &[Bit]) -> Vec<Bit> {
    [&[first], &bits[..bits.len() - 1]].concat()
}

impl Chip {
    pub fn numbered(number: &str) -> Option<&'static Self> {
        CHIPS.iter().find(|chip| chip.numbers.contains(&number))
    }

    /// A pin that is no output counts as an input, even if it is for power or nothing is behind it.
    pub fn role(&self, pin: usize) -> Role {
        let drives = match self.inside {
            Inside::Gates(_, gates) => gates.iter().any(|gate| gate[0] == pin),
            Inside::Built(outputs, _) => outputs.contains(&pin),
        };
        if drives { Role::Out } else { Role::Data }
    }

    pub fn delay(&self) -> u8 {
        if matches!(self.inside, Inside::Gates(..)) { 1 } else { 4 }
    }

    pub(super) fn wire(&self, expansion: &mut Expansion, placed: &Placed) {
        let mut wiring = Wiring { expansion, placed };
        match self.inside {
            Inside::Gates(logic, gates) => {
                gates.iter().for_each(|gate| wiring.drive(gate[0], logic, &wiring.word(&gate[1..])));
            }
            Inside::Built(_, build) => build(&mut wiring),
        }
    }
}

#[derive(Clone, Copy)]
struct Clock {
    pin: usize,
    edge: Edge,
    enable: Bit,
}

impl Clock {
    fn rising(pin: usize) -> Self {
        Self { pin, edge: Edge::Rising, enable: Bit::HIGH }
    }

    fn falling(pin: usize) -> Self {
        Self { edge: Edge::Falling, ..Self::rising(pin) }
    }
}

/// One use of a chip, whose ports are its pins in order.
struct Wiring<'a> {
    expansion: &'a mut Expansion,
    placed: &'a Placed<'a>,
}

impl Wiring<'_> {
    fn pin(&self, number: usize) -> Bit {
        self.placed.ends[number - 1].bits[0]
    }

    fn word(&self, numbers: &[usize]) -> Vec<Bit> {
        numbers.iter().map(|&number| self.pin(number)).collect()
    }

    /// In Logisim a control pin that floats is neither high nor low.
    fn is_high(&mut self, number: usize) -> Bit {
        self.expansion.steps.pulled(self.pin(number), false)
    }

    fn is_low(&mut self, number: usize) -> Bit {
        let level = self.expansion.steps.pulled(self.pin(number), true);
        self.expansion.steps.not(level)
    }

    /// What an active-low pin forces.
    fn force(&mut self, number: usize, to: Bit) -> Force<Bit> {
        Force { when: self.is_low(number), to }
    }

    fn plus(&mut self, bits: &[Bit], carry: Bit) -> Vec<Bit> {
        self.expansion.steps.sum(bits, &Bit::word(0, bits.len()), carry).0
    }

    fn drive(&mut self, number: usize, logic: Logic, inputs: &[Bit]) {
        let end = &self.placed.ends[number - 1];
        if end.is_connected {
            let name = end.name.clone().unwrap_or_else(|| format!("{}_pin{number}", self.placed.name));
            let shown = Shown { name, delay: 1, written: true };
            self.expansion.steps.drive(end.bits[0], Op::Gate(logic), inputs.to_vec(), Some(shown));
        }
    }

    /// Stored bits, each shown on one of `pins`, where 0 stands for none. A lone one is named after its pin.
    fn register(&mut self, pins: &[usize]) -> Vec<Bit> {
        let Self { expansion, placed } = self;
        let name = if let [pin] = pins { format!("{}_pin{pin}", placed.name) } else { placed.name.clone() };
        let ids: Vec<_> =
            (0..pins.len()).map(|i| expansion.node(indexed(&name, i, pins.len()), placed, None)).collect();
        ids.iter().for_each(|&q| expansion.design.graph[q].delay = placed.part.delay);
        let bits: Vec<Bit> = ids.iter().map(|&q| expansion.steps.add(Op::Source(q), [])).collect();
        for (&bit, &pin) in bits.iter().zip(pins).filter(|&(_, &pin)| pin > 0) {
            expansion.steps.drive(placed.ends[pin - 1].bits[0], Op::Copy, vec![bit], None);
        }
        expansion.design.registers.extend((ids.len() > 1).then_some((name, ids)));
        bits
    }

    fn load(&mut self, bits: &[Bit], next: &[Bit], clock: Clock, forces: &[Force<Bit>]) {
        let pin = self.is_high(clock.pin);
        for (&q, &d) in bits.iter().zip(next) {
            self.expansion.flops.push(Flop {
                edge: clock.edge,
                enable: Some(clock.enable),
                forces: forces.to_vec(),
                init: Some(false),
                ..Flop::new(q, d, pin, self.placed.place.clone())
            });
        }
    }
}
