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
    let wires: Vec<Wire> = (0..netlist.wire_count() as u32).map(Wire).collect();
    let held: Vec<Option<bool>> = (0..inputs).map(|_| pick(random, &[None, None, Some(false), Some(true)])).collect();
    let program = Program::holding(&netlist, &wires, |wire| held[wire.index()]);
    let (mut lanes, mut engine, lane) = (Lanes::<B>::new(&program), Engine::new(&netlist), random.below(B::LANES));
    for _ in 0..40 {
        lanes.inputs().fill_with(|| B::from_words(|_| random.draw()));
        let row: Vec<bool> =
            lanes.inputs().iter().zip(&held).map(|(bits, held)| held.unwrap_or(bits.lane(lane))).collect();
        lanes.shift();
        let sampled: Vec<bool> = (0..wires.len()).map(|i| lanes.output(i).lane(lane)).collect();
        assert_eq!(sampled, engine.shift(&row).values, "seed {seed}");
        assert_eq!(lanes.state.iter().map(|bits| bits.lane(lane)).collect::<Vec<_>>(), engine.state, "seed {seed}");
    }
}

#[test]
fn lanes_agree_with_the_simple_engine_on_every_wire() {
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
