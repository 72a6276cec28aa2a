//! The parts that store nothing, as steps.

use foldhash::HashMap;

use super::expand::{Expansion, Placed};
use super::part::{Fill, Idle, Kind, Role, Shift, Words};
use super::steps::{Bit, Op, Shown};
use crate::circuit::Logic;
use crate::diagnostic::{Diagnostic, quoted};
use crate::formats::bits::indexed;

fn idle(value: Idle, width: usize) -> Vec<Bit> {
    value.map_or(vec![Bit::FLOATING; width], |value| Bit::word(value, width))
}

/// The inputs of a multiplexer that gives `value`, but floats in place of `level`.
fn floating_at(level: bool, value: Bit) -> Vec<Bit> {
    if level { vec![value, Bit::FLOATING, Bit::LOW] } else { vec![value, Bit::HIGH, Bit::FLOATING] }
}

impl Expansion {
    pub fn logic(&mut self, placed: &Placed) {
        let (data, select) = (placed.bits(Role::Data), placed.bits(Role::Select));
        let width = placed.all(Role::Out).next().map_or(1, |end| end.bits.len());
        let (a, b) = data.split_at(data.len() / 2);
        let outputs = match placed.part.kind {
            Kind::Gate { logic, exactly_one, ignores_unconnected, floats_at } => {
                let read = placed.all(Role::Data).filter(|end| end.is_connected || !ignores_unconnected);
                let read: Vec<&[Bit]> = read.map(|end| &end.bits[..]).collect();
                return self.gate(placed, &read, logic, exactly_one && read.len() > 2, floats_at);
            }
            Kind::Driver { floats_at } => self.driver(placed, data, floats_at),
            Kind::Multiplexer { disabled } => {
                let chosen = self.tree(data.chunks(width).map(Vec::from).collect(), &select);
                let enable = self.control(placed, Role::Enable, true);
                self.steps.choose(enable, &chosen, &idle(disabled, width))
            }
            Kind::Demultiplexer { others, disabled } => {
                let data = if data.is_empty() { vec![Bit::HIGH] } else { data };
                let enable = self.control(placed, Role::Enable, true);
                let hits: Vec<Bit> = (0..1 << select.len()).map(|way| self.steps.equals(&select, way)).collect();
                let hits = self.steps.strict(&hits, &select);
                let way = |hit| {
                    let routed = self.steps.choose(hit, &data, &idle(others, width));
                    self.steps.choose(enable, &routed, &idle(disabled, width))
                };
                hits.into_iter().flat_map(way).collect()
            }
            Kind::BitSelector => {
                let padded: Vec<Bit> =
                    data.into_iter().chain([Bit::LOW].into_iter().cycle()).take(width << select.len()).collect();
                self.tree(padded.chunks(width).map(Vec::from).collect(), &select)
            }
            Kind::Extender(fill) => {
                let fill = match fill {
                    Fill::Zero => Bit::LOW,
                    Fill::One => Bit::HIGH,
                    Fill::Sign => data[data.len() - 1],
                    Fill::Input => select[0],
                };
                data.into_iter().chain(std::iter::repeat(fill)).take(width).collect()
            }
            Kind::Adder { subtracts } => {
                let carry = self.control(placed, Role::CarryIn, false);
                self.adder(a, b, carry, subtracts)
            }
            Kind::Multiplier { signed } => self.multiplier([a, b, &placed.bits(Role::CarryIn)], signed),
            Kind::Negator => self.adder(&Bit::word(0, width), &data, Bit::LOW, true),
            Kind::Comparator { signed } => {
                let (greater, less) = (self.steps.greater(a, b, signed), self.steps.greater(b, a, signed));
                let equal = self.steps.add(Op::Gate(Logic::Nor), [greater, less]);
                self.steps.strict(&[greater, equal, less], &data)
            }
            Kind::Shifter(shift) => self.shifter(data, &select, shift),
            Kind::Rom(ref words) => {
                let read = self.rom(words, &select, width);
                let enable = self.control(placed, Role::Enable, true);
                self.steps.choose(enable, &read, &idle(None, width))
            }
            _ => return,
        };
        self.show(placed, outputs.into_iter().map(|bit| (Op::Copy, vec![bit])));
    }

    /// Drives the bits of the part's outputs in order, under the names that the author knows them by.
    fn show(&mut self, placed: &Placed, steps: impl IntoIterator<Item = (Op, Vec<Bit>)>) {
        let mut steps = steps.into_iter();
        let outputs: Vec<_> = placed.ends.iter().filter(|end| end.role.is_output()).collect();
        let is_single = outputs.len() == 1;
        for (n, end) in outputs.iter().enumerate() {
            let name = match (&end.name, end.role, &placed.part.kind) {
                (Some(name), ..) if !(is_single && placed.is_labelled()) => name.clone(),
                (_, Role::CarryOut, _) => format!("{}_carry", placed.name),
                (_, _, Kind::Comparator { .. }) => format!("{}_{}", placed.name, ["greater", "equal", "less"][n]),
                (_, _, Kind::Demultiplexer { .. }) => format!("{}_{n}", placed.name),
                _ => placed.name.clone(),
            };
            for ((i, &bit), (op, inputs)) in end.bits.iter().enumerate().zip(steps.by_ref()) {
                let written = is_single && end.bits.len() == 1;
                let shown = Shown { name: indexed(&name, i, end.bits.len()), delay: placed.part.delay, written };
                self.steps.drive(bit, op, inputs, Some(shown));
            }
        }
    }

    fn gate(&mut self, placed: &Placed, read: &[&[Bit]], logic: Logic, exactly_one: bool, floats_at: Option<bool>) {
        if exactly_one {
            let message = format!(
                "{} has {} inputs and tests for exactly one 1, so it does not add modulo 2",
                quoted(&placed.name),
                read.len()
            );
            let fix = "set its Multiple-Input Behavior to \"When an odd number are on\", or use two-input gates";
            self.warn(Diagnostic::warning(message).at(placed.place.clone()).help(fix));
        }
        let mut steps = Vec::new();
        for i in 0..placed.bits(Role::Out).len() {
            let mut step = (Op::Gate(logic), read.iter().map(|word| word[i]).collect::<Vec<Bit>>());
            if read.is_empty() {
                step.1.push(Bit::FLOATING);
            } else if exactly_one {
                let (mut any, mut several) = (Bit::LOW, Vec::new());
                for &bit in &step.1 {
                    several.push(self.steps.and([any, bit]));
                    any = self.steps.or([any, bit]);
                }
                let several = self.steps.or(several);
                let one = self.steps.unless(any, several);
                let value = if logic == Logic::Xnor { self.steps.not(one) } else { one };
                step = (Op::Strict, [&[value], &step.1[..]].concat());
            }
            if let Some(level) = floats_at {
                let value = self.steps.add(step.0, step.1);
                step = (Op::Mux, floating_at(level, value));
            }
            steps.push(step);
        }
        self.show(placed, steps);
    }

    fn driver(&mut self, placed: &Placed, mut data: Vec<Bit>, floats_at: Option<bool>) -> Vec<Bit> {
        if let Some(level) = floats_at {
            for bit in &mut data {
                let value = self.steps.pulled(*bit, level);
                *bit = self.steps.add(Op::Mux, floating_at(level, value));
            }
        }
        let enable = match placed.bits(Role::Enable)[..] {
            [first, second] => {
                // Reading a floating bit is how an error is made.
                let differ = self.steps.xor([first, second]);
                self.steps.mux(differ, Bit::FLOATING, first)
            }
            ref enables => enables.first().copied().unwrap_or(Bit::HIGH),
        };
        self.steps.choose(enable, &data, &idle(None, data.len()))
    }

    /// The word that `select` numbers.
    fn tree(&mut self, words: Vec<Vec<Bit>>, select: &[Bit]) -> Vec<Bit> {
        let halve = |words: Vec<Vec<Bit>>, &bit: &Bit| {
            words.chunks(2).map(|pair| self.steps.choose(bit, &pair[1], &pair[0])).collect()
        };
        select.iter().fold(words, halve).swap_remove(0)
    }

    /// The sum or the difference, and then the carry or the borrow.
    fn adder(&mut self, a: &[Bit], b: &[Bit], carry: Bit, subtracts: bool) -> Vec<Bit> {
        let mut flip = |bit| if subtracts { self.steps.not(bit) } else { bit };
        let (added, carry_in): (Vec<Bit>, _) = (b.iter().copied().map(&mut flip).collect(), flip(carry));
        let (mut sum, carry_out) = self.steps.sum(a, &added, carry_in);
        sum.push(if subtracts { self.steps.not(carry_out) } else { carry_out });
        self.steps.strict(&sum, &[a, b, &[carry]].concat())
    }

    /// `a` times `b` plus `carry`, at twice their width. A carry that floats is 0.
    fn multiplier(&mut self, [a, b, carry]: [&[Bit]; 3], signed: bool) -> Vec<Bit> {
        let widened = |word: &[Bit]| {
            let fill = if signed { word[word.len() - 1] } else { Bit::LOW };
            [word, &vec![fill; word.len()]].concat()
        };
        let mut product = widened(&self.steps.driven(carry).1);
        let multiplicand = widened(a);
        for (i, &digit) in widened(b).iter().enumerate().filter(|(_, digit)| **digit != Bit::LOW) {
            let row: Vec<Bit> =
                multiplicand[..product.len() - i].iter().map(|&bit| self.steps.and([bit, digit])).collect();
            let (upper, _) = self.steps.sum(&product[i..], &row, Bit::LOW);
            product[i..].copy_from_slice(&upper);
        }
        self.steps.strict(&product, &[a, b].concat())
    }

    fn shifter(&mut self, word: Vec<Bit>, distance: &[Bit], shift: Shift) -> Vec<Bit> {
        let width = word.len();
        distance.iter().enumerate().fold(word, |word, (power, &bit)| {
            let by = 1 << power;
            let from = |i: usize| match shift {
                Shift::Left => i.checked_sub(by).map_or(Bit::LOW, |i| word[i]),
                Shift::Right => word.get(i + by).copied().unwrap_or(Bit::LOW),
                Shift::Arithmetic => word[(i + by).min(width - 1)],
                Shift::RollLeft => word[(i + width - by % width) % width],
                Shift::RollRight => word[(i + by) % width],
            };
            self.steps.choose(bit, &(0..width).map(from).collect::<Vec<_>>(), &word)
        })
    }

    /// A tree of multiplexers for each bit, in which equal branches are shared.
    fn rom(&mut self, words: &Words, address: &[Bit], width: usize) -> Vec<Bit> {
        let mut shared = HashMap::default();
        let mut read = Vec::new();
        for i in 0..width {
            let runs = words.iter().map(|&(count, word)| std::iter::repeat_n(Bit::constant(word >> i & 1 == 1), count));
            let mut column: Vec<Bit> = runs.flatten().collect();
            self.steps.spent += column.len() / 16;
            for &select in address {
                let branch = |pair: &[Bit]| match (pair.get(1).copied().unwrap_or(Bit::LOW), pair[0]) {
                    (on, off) if on == off => on,
                    (on, off) => *shared.entry((select, on, off)).or_insert_with(|| self.steps.mux(select, on, off)),
                };
                column = column.chunks(2).map(branch).collect();
            }
            read.push(column.first().copied().unwrap_or(Bit::LOW));
        }
        self.steps.strict(&read, address)
    }

    /// Keeps the first few warnings.
    pub fn warn(&mut self, warning: Diagnostic) {
        const WARNINGS: usize = 10;
        if self.notes.len() < WARNINGS {
            self.notes.push(warning);
        }
    }
}
