//! Random circuits with latches, against a simulator that steps through time and knows nothing of the lowering.

use crate::algebra::SplitMix64;
use crate::circuit::{Cell, Logic};
use crate::diagnostic::{Notes, Result};
use crate::formats::clocking::{Design, Edge, Flop, Force, Id, Node, Start};
use crate::netlist::Netlist;
use crate::sim::Engine;

const CLOCK: usize = 0;
const INPUTS: std::ops::Range<usize> = 1..4;
const RESET: usize = 4;
const SOURCES: usize = 5;

/// Net `SOURCES + i` is driven by part `i`.
#[derive(Clone, Debug)]
enum Element {
    Gate(Logic, Vec<usize>),
    Flop { d: usize, clock: usize, is_rising: bool, clear: Option<usize> },
    Latch { d: usize, open: usize },
}

#[derive(Debug)]
struct Drawing {
    /// Each with its delay.
    parts: Vec<(Element, u8)>,
    outputs: Vec<usize>,
}

fn drawing(random: &mut SplitMix64) -> Drawing {
    let mut parts = vec![(Element::Gate(Logic::Nand, vec![RESET]), 1)];
    let mut nets: Vec<usize> = (CLOCK..INPUTS.end).collect();
    let count = 3 + random.below(6);
    for i in 0..count {
        let [a, b, c] = [(); 3].map(|()| nets[random.below(nets.len())]);
        let next = SOURCES + parts.len();
        let nand = |inputs: &[usize]| Element::Gate(Logic::Nand, inputs.into());
        let new = match if i == count / 2 { 0 } else { random.below(6) } {
            0 => vec![nand(&[a, b]), nand(&[next, b]), nand(&[next + 1, next + 3, SOURCES]), nand(&[next, next + 2])],
            1 => vec![Element::Latch { d: a, open: random.below(INPUTS.end) }],
            2 | 3 => {
                let clear = (random.below(3) == 0).then_some(c);
                vec![Element::Flop { d: a, clock: b, is_rising: random.below(2) == 0, clear }]
            }
            _ => vec![Element::Gate([Logic::And, Logic::Nor, Logic::Xor, Logic::Nand][random.below(4)], vec![a, b])],
        };
        let delay = 1 + random.below(2) as u8;
        parts.extend(new.into_iter().map(|part| (part, delay)));
        nets.push(SOURCES + parts.len() - 1);
    }
    let outputs = nets.split_off(INPUTS.end);
    for (part, _) in &mut parts {
        if let Element::Flop { d, .. } = part {
            *d = outputs[random.below(outputs.len())];
        }
    }
    Drawing { parts, outputs }
}

fn lowered(drawing: &Drawing, notes: &mut Notes) -> Result<Netlist> {
    let mut design = Design { start: Start::FromUnknown, chosen_clocks: vec!["n0".into()], ..Design::default() };
    let node = |i| Node { name: format!("n{i}"), written: true, ..Node::default() };
    let ids: Vec<Id> = (0..SOURCES + drawing.parts.len()).map(|i| design.graph.push(node(i))).collect();
    for ((part, delay), &id) in drawing.parts.iter().zip(&ids[SOURCES..]) {
        design.graph[id].delay = *delay;
        let flop = |d, clock| Flop { init: Some(false), ..Flop::new(id, d, clock, Default::default()) };
        match *part {
            Element::Gate(logic, ref inputs) => {
                design.graph[id].cell = Some(Cell::Logic(logic, inputs.iter().map(|&net| ids[net]).collect()));
                design.stand_ins.push((id, id));
            }
            Element::Flop { d, clock, is_rising, clear } => design.flops.push(Flop {
                edge: if is_rising { Edge::Rising } else { Edge::Falling },
                forces: clear.iter().map(|&net| Force { when: ids[net], to: Id::ZERO }).collect(),
                ..flop(ids[d], ids[clock])
            }),
            Element::Latch { d, open } => {
                let forces = vec![Force { when: ids[open], to: ids[d] }];
                design.flops.push(Flop { forces, ..flop(Id::ZERO, Id::ZERO) });
            }
        }
    }
    design.inputs = ids[..INPUTS.end].to_vec();
    design.resets = vec![ids[RESET]];
    design.outputs = drawing.outputs.iter().map(|&net| ids[net]).collect();
    Netlist::new(design.one_clock(notes)?, &mut Notes::new())
}

struct Reference<'a> {
    drawing: &'a Drawing,
    values: Vec<bool>,
    /// By part: what it stores, and the level that it last saw on its clock pin.
    bits: Vec<bool>,
    clocks: Vec<bool>,
}

impl Reference<'_> {
    /// Tells whether it came to rest. Until it `is_running`, no edge counts.
    fn settle(&mut self, is_running: bool) -> bool {
        let mut events: Vec<(usize, usize, bool)> = Vec::new();
        let mut last_change = 0;
        for now in 0..400 {
            for (_, net, value) in events.extract_if(.., |event| event.0 == now) {
                if std::mem::replace(&mut self.values[net], value) != value {
                    last_change = now;
                }
            }
            if now > last_change + 4 {
                return true;
            }
            for (i, (part, delay)) in self.drawing.parts.iter().enumerate() {
                events.push((now + usize::from(*delay), SOURCES + i, self.output(i, part, is_running)));
            }
        }
        false
    }

    fn output(&mut self, i: usize, part: &Element, is_running: bool) -> bool {
        let values = &self.values;
        match *part {
            Element::Gate(logic, ref inputs) => {
                let ones = inputs.iter().filter(|&&net| values[net]).count();
                return match logic {
                    Logic::And => ones == inputs.len(),
                    Logic::Nand => ones < inputs.len(),
                    Logic::Nor => ones == 0,
                    _ => ones % 2 == 1,
                };
            }
            Element::Flop { d, clock, is_rising, clear } => {
                if is_running && self.clocks[i] != values[clock] && values[clock] == is_rising {
                    self.bits[i] = values[d];
                }
                self.clocks[i] = values[clock];
                self.bits[i] &= !clear.is_some_and(|net| values[net]);
            }
            Element::Latch { d, open } if values[open] => self.bits[i] = values[d],
            Element::Latch { .. } => {}
        }
        self.bits[i]
    }

    fn set(&mut self, net: usize, value: bool) -> bool {
        self.values[net] = value;
        self.settle(true)
    }
}

#[test]
fn settling_agrees_with_an_event_driven_simulator() {
    const CIRCUITS: u64 = 300;
    let mut compared = 0;
    for seed in 0..CIRCUITS {
        let mut random = SplitMix64(seed);
        let drawing = drawing(&mut random);
        let mut notes = Notes::new();
        let netlist = match lowered(&drawing, &mut notes) {
            Ok(netlist) => netlist,
            Err(error) => {
                assert!(error.message().contains("race"), "seed {seed}: {error}");
                continue;
            }
        };
        let zeros = vec![false; SOURCES + drawing.parts.len()];
        let mut reference = Reference { drawing: &drawing, values: zeros.clone(), bits: zeros.clone(), clocks: zeros };
        reference.values[RESET] = true;
        assert!(reference.settle(false) && reference.set(RESET, false));
        let mut engine = Engine::new(&netlist);
        for shift in 0..40 {
            let inputs: Vec<bool> = INPUTS.map(|_| random.below(2) == 1).collect();
            reference.values[INPUTS].copy_from_slice(&inputs);
            let rests = reference.settle(true);
            let expected = reference.values.clone();
            if !(rests && reference.set(CLOCK, true) && reference.set(CLOCK, false)) {
                assert!(notes.iter().any(|note| note.message().contains("race")), "seed {seed}: no word of a race");
                break;
            }
            let settled = engine.shift(&inputs);
            for output in &netlist.outputs {
                let net: usize = output.name[1..].parse().unwrap();
                assert_eq!(
                    settled.during(output)[0] == 1,
                    expected[net],
                    "seed {seed}, shift {shift}, n{net}: {drawing:?}"
                );
            }
            compared += 1;
        }
    }
    assert!(compared > 30 * CIRCUITS, "only {compared} shifts were compared");
}
