//! Seeded circuits: shift registers with random taps, and random logic around them.

use crate::algebra::{Field, SplitMix64};
use crate::circuit::{Cell, Circuit, Logic, Net};
use crate::netlist::Netlist;

struct Dice {
    random: SplitMix64,
    circuit: Circuit,
    /// The nets that may be read so far.
    symbols: Vec<String>,
    bits: Vec<String>,
}

impl Dice {
    fn below(&mut self, n: usize) -> usize {
        (self.random.draw() % n as u64) as usize
    }

    fn symbol(&mut self) -> String {
        let i = self.below(self.symbols.len()).max(self.below(self.symbols.len()));
        self.symbols[i].clone()
    }

    fn bit(&mut self) -> String {
        let i = self.below(self.bits.len());
        if self.circuit.field.is_binary() && self.below(3) == 0 { self.symbol() } else { self.bits[i].clone() }
    }

    fn add(&mut self, name: String, cell: Cell) {
        self.circuit.nets.push(Net { name, cell, place: Default::default(), comment: None });
    }

    /// A random gate that reads `first`.
    fn gate(&mut self, first: String) -> String {
        let is_binary = self.circuit.field.is_binary();
        let mut terms = vec![first.clone()];
        terms.extend((0..[0, 1, 1, 1, 1, 2, 2, 5][self.below(8)]).map(|_| self.symbol()));
        let logic = [Logic::And, Logic::Or, Logic::Nand, Logic::Nor, Logic::Xnor][self.below(5)];
        let cell = match (self.below(12), is_binary) {
            (0..4, true) => Cell::Logic(Logic::Xor, terms),
            (4..6, true) => Cell::Logic(logic, terms),
            (6, true) => Cell::Not(first),
            (7, true) => Cell::Logic(logic, vec![self.bit(), first]),
            (0..4, false) => Cell::Add(terms),
            (4..7, false) => Cell::Scale { of: first, by: 1 + self.below(4) as u32 },
            (7, false) => Cell::Neg(first),
            (8, _) => Cell::Gate { pass: first, when: self.bit() },
            (9, _) => Cell::Mux { select: self.bit(), on: first, off: self.symbol() },
            (10, _) => Cell::Mux { select: self.bit(), on: self.symbol(), off: first },
            _ => Cell::Buf(first),
        };
        let stem = ["n", "net_", "a_rather_long_name_from_a_deep_hierarchy."][self.below(7) / 3];
        let name = format!("{stem}{}", self.circuit.nets.len());
        self.add(name.clone(), cell);
        name
    }
}

pub fn netlist(seed: u64) -> Netlist {
    let field = Field::new([2, 2, 2, 5, 2, 2, 256][seed as usize % 7], None).unwrap();
    let (inputs, controls) = (vec!["m".to_string(), "word".into()], vec!["gate".to_string(), "clear".into()]);
    let circuit = Circuit { field, inputs: inputs.clone(), controls: controls.clone(), ..Circuit::default() };
    let mut dice = Dice { random: SplitMix64(seed), circuit, symbols: inputs, bits: controls };
    dice.add("one".into(), Cell::Const(1));
    dice.add("running".into(), Cell::Not("clear".into()));
    dice.bits.extend(["one".into(), "running".into()]);
    let mut registers = Vec::new();
    for stem in &["b", "s", "held_"][..dice.below(4)] {
        let length = [1, 1, 2, 3, 4, 7, 20][dice.below(7)];
        registers.push((0..length).map(|i| format!("{stem}{i}")).collect::<Vec<_>>());
    }
    dice.symbols.extend(registers.iter().flatten().cloned());
    for _ in 0..[0, 2, 5, 12, 30][dice.below(5)] {
        let first = dice.symbol();
        let net = dice.gate(first);
        dice.symbols.push(net);
    }
    for stages in registers {
        let (mut d, busy) = (dice.symbol(), dice.below(4));
        let (enable, clear) = ((dice.below(4) == 0).then(|| dice.bit()), (dice.below(4) == 0).then(|| dice.bit()));
        let is_cleared_at_once = dice.circuit.field.is_binary() && dice.below(5) == 0;
        for stage in stages {
            while dice.below(6) < busy {
                d = dice.gate(d);
            }
            if is_cleared_at_once {
                let held = format!("{stage}_held");
                dice.add(held.clone(), Cell::Dff { d, init: 0, enable: None, clear: Some("clear".into()) });
                dice.add(stage.clone(), Cell::Logic(Logic::And, vec!["running".into(), held]));
                d = stage;
                continue;
            }
            let cell = match dice.below(12) {
                0 => Cell::Delay { d, stages: 1 + dice.below(40) as u64 },
                _ => Cell::Dff { d, init: 0, enable: enable.clone(), clear: clear.clone() },
            };
            dice.add(stage.clone(), cell);
            d = stage;
        }
    }
    let outputs: std::collections::BTreeSet<String> = (0..=dice.below(4)).map(|_| dice.symbol()).collect();
    Netlist::new(Circuit { outputs: outputs.into_iter().collect(), ..dice.circuit }, &mut Vec::new()).unwrap()
}
