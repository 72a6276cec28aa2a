//! Every fast engine against the simple one, on seeded random netlists.

use super::*;
use crate::algebra::SplitMix64;
use crate::circuit::{Builder, Cell, Logic};
use crate::diagnostic::Notes;
use crate::netlist::{Netlist, Wire};
use crate::sim::Engine;

const LOGIC: [Logic; 6] = [Logic::And, Logic::Or, Logic::Xor, Logic::Nand, Logic::Nor, Logic::Xnor];

fn pick<T: Clone>(random: &mut SplitMix64, items: &[T]) -> T {
    items[random.below(items.len())].clone()
}

/// Any cells, wired anyhow. Gates mostly read their neighbours, which makes for shared and redundant logic.
fn tangle(random: &mut SplitMix64, inputs: usize, flops: usize, gates: usize) -> Netlist {
    let mut builder = Builder::default();
    let mut nets: Vec<String> = (0..inputs).map(|i| builder.input(&format!("i{i}"))).collect();
    nets.extend((0..flops).map(|i| format!("q{i}")));
    nets.push(builder.net("constant", Cell::Const(random.below(2) as _)));
    for i in 0..gates {
        let (choice, logic, width) = (random.below(10), pick(random, &LOGIC), pick(random, &[1, 2, 2, 2, 2, 3, 5]));
        let reach = pick(random, &[4, nets.len()]).min(nets.len());
        let mut net = || pick(random, &nets[nets.len() - reach..]);
        let cell = match choice {
            0 => Cell::Not(net()),
            1 | 2 => Cell::Mux { select: net(), on: net(), off: net() },
            _ => Cell::Logic(logic, (0..width).map(|_| net()).collect()),
        };
        nets.push(builder.net(format!("g{i}"), cell));
    }
    for i in 0..flops {
        let d = pick(random, &nets);
        let [enable, clear] = [(); 2].map(|()| (random.below(5) == 0).then(|| pick(random, &nets)));
        let cell = match random.below(8) {
            0 => Cell::Delay { d, stages: pick(random, &[1, 2, 3, 63, 64, 65, 130]) },
            _ => Cell::Dff { d, init: random.below(2) as _, enable, clear },
        };
        builder.net(format!("q{i}"), cell);
    }
    for i in 0..3 {
        builder.output(format!("o{i}"), Cell::Buf(pick(random, &nets)));
    }
    Netlist::new(builder.circuit, &mut Notes::default()).unwrap()
}

fn lanes_agree<B: Bits>(seed: u64) {
    let random = &mut SplitMix64(seed);
    let [inputs, flops, gates] = [4, 8, 60].map(|most| random.below(most));
    let netlist = tangle(random, inputs, flops, gates);
    let wires: Vec<Wire> = (0..netlist.wire_count() as u32)
        .map(Wire)
        .filter(|_| seed.is_multiple_of(2) || random.below(30) == 0)
        .collect();
    let held: Vec<Option<bool>> = (0..inputs).map(|_| pick(random, &[None, None, Some(false), Some(true)])).collect();
    let program = Program::holding(&netlist, &wires, |wire| held[wire.index()]);
    let (mut lanes, mut engine, lane) = (Lanes::<B>::new(&program), Engine::new(&netlist), random.below(B::LANES));
    for _ in 0..40 {
        lanes.inputs().fill_with(|| B::from_words(|_| random.draw()));
        let row: Vec<bool> =
            lanes.inputs().iter().zip(&held).map(|(bits, held)| held.unwrap_or(bits.lane(lane))).collect();
        lanes.shift();
        let sampled: Vec<bool> = (0..wires.len()).map(|i| lanes.output(i).lane(lane)).collect();
        let values = engine.shift(&row).values;
        assert_eq!(sampled, wires.iter().map(|wire| values[wire.index()]).collect::<Vec<_>>(), "seed {seed}");
        assert_eq!(lanes.state.iter().map(|bits| bits.lane(lane)).collect::<Vec<_>>(), engine.state, "seed {seed}");
    }
}

#[test]
fn lanes_agree_with_the_simple_engine() {
    (0..1000).for_each(lanes_agree::<u64>);
    (1000..1200).for_each(lanes_agree::<Wide>);
}

#[test]
fn counting_gives_each_lane_its_own_number() {
    let bits: Vec<Wide> = (0..12).map(|bit| Wide::counting(1536, bit)).collect();
    for lane in 0..Wide::LANES {
        assert_eq!(bits.iter().rev().fold(0, |number, bit| 2 * number + usize::from(bit.lane(lane))), 1536 + lane);
    }
}

/// A register with XOR feedback, in any of the ways that one may be drawn, under a few controls.
fn linear(random: &mut SplitMix64) -> Netlist {
    let mut b = Builder::default();
    let (stages, data) = (pick(random, &[2, 5, 8, 16, 33, 64, 65, 130]), pick(random, &[0, 1, 1, 2, 9]));
    let [gate, enable, clear] = ["gate", "enable", "clear"].map(|name| (random.below(3) == 0).then(|| b.input(name)));
    let mut taps: Vec<String> = (0..data).map(|i| b.input(&format!("d{i}"))).collect();
    taps.push(format!("s{}", stages - 1));
    let mut feedback = b.net("sum", Cell::Logic(pick(random, &[Logic::Xor, Logic::Xnor]), taps.clone()));
    if let Some(gate) = gate {
        feedback = b.net("gated", Cell::Logic(pick(random, &[Logic::And, Logic::Nor]), vec![feedback, gate]));
    }
    let shown = pick(random, &[1, 4, stages]);
    for i in 0..stages {
        let other = if random.below(4) == 0 { pick(random, &taps) } else { feedback.clone() };
        let d = match i {
            0 => feedback.clone(),
            _ if random.below(2) == 0 => format!("s{}", i - 1),
            _ => spelt_xor(&mut b, random.below(3), format!("s{}", i - 1), other),
        };
        let init = random.below(2) as _;
        let stage = b.net(format!("s{i}"), Cell::Dff { d, init, enable: enable.clone(), clear: clear.clone() });
        b.circuit.outputs.extend((i + shown >= stages).then_some(stage));
    }
    Netlist::new(b.circuit, &mut Notes::default()).unwrap()
}

fn spelt_xor(b: &mut Builder, spelling: usize, x: String, y: String) -> String {
    let mut gate = |logic, inputs: &[&String]| {
        let name = b.fresh("g");
        b.net(name, Cell::Logic(logic, inputs.iter().map(|&input| input.clone()).collect()))
    };
    let both = gate(Logic::Nand, &[&x, &y]);
    match spelling {
        0 => gate(Logic::Xor, &[&x, &y]),
        1 => {
            let either = gate(Logic::Or, &[&x, &y]);
            gate(Logic::And, &[&both, &either])
        }
        _ => {
            let halves = [&x, &y].map(|input| gate(Logic::Nand, &[input, &both]));
            gate(Logic::Nand, &[&halves[0], &halves[1]])
        }
    }
}

/// The run that the engine is told to expect decides its tables, so varying that reaches every kind and stride.
fn stream_agrees(netlist: &Netlist, random: &mut SplitMix64, seed: u64) {
    let watched: Vec<Wire> = netlist.outputs.iter().flat_map(|output| output.wires.clone()).collect();
    let kept: Vec<Wire> = netlist.flops().iter().map(|flop| flop.q).filter(|_| !seed.is_multiple_of(3)).collect();
    let (mut stream, mut engine) = (Stream::new(netlist, &watched, &kept, 1 << random.below(23)), Engine::new(netlist));
    for _ in 0..3 {
        let longest = pick(random, &[70, 700, 700, 2 * BLOCK]);
        let shifts = random.below(longest).min(BLOCK);
        for input in stream.inputs() {
            input.0.fill_with(|| random.draw());
            if random.below(2) == 0 {
                let (value, margin) = (random.below(2) == 0, shifts / 4 + 1);
                (random.below(margin)..shifts - random.below(margin)).for_each(|shift| input.set(shift, value));
            }
        }
        stream.advance(shifts);
        let outputs: Vec<Block> = (0..watched.len()).map(|i| stream.output(i)).collect();
        for shift in 0..shifts {
            let row: Vec<bool> = stream.inputs().iter().map(|input| input.bit(shift)).collect();
            let values = engine.shift(&row).values;
            let agree = watched.iter().zip(&outputs).all(|(wire, output)| values[wire.index()] == output.bit(shift));
            assert!(agree, "seed {seed}, shift {shift}");
        }
        assert!(kept.is_empty() || stream.state() == engine.state, "seed {seed}");
    }
}

#[test]
fn the_stream_agrees_with_the_simple_engine_on_tangles() {
    for seed in 0..600 {
        let random = &mut SplitMix64(seed);
        let [inputs, flops, gates] = [4, 24, 60].map(|most| random.below(most));
        stream_agrees(&tangle(random, inputs, flops, gates), random, seed);
    }
}

#[test]
fn the_stream_agrees_with_the_simple_engine_on_linear_registers() {
    for seed in 0..200 {
        let random = &mut SplitMix64(seed);
        stream_agrees(&linear(random), random, seed);
    }
}

#[test]
fn blocks_are_drawn_in_the_order_of_the_plain_stream() {
    let (mut blockwise, mut plain, mut inputs) = (SplitMix64(7), SplitMix64(7), [Block::ZERO; 3]);
    for _ in 0..2 {
        random::draw_block(&mut blockwise, &mut inputs);
        for word in 0..BLOCK / 64 {
            inputs.iter().for_each(|input| assert_eq!(input.0[word], plain.draw()));
        }
    }
}
