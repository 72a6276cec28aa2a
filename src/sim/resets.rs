//! Finds a circuit's resets by what they do: at one level they force its stages, whatever else goes on.

use super::Engine;
use crate::algebra::SplitMix64;
use crate::netlist::{NetId, Netlist, Wire};

/// A stage that loads the same digit in this many random trials is taken to be forced to it.
const TRIALS: usize = 32;
const MOST_INPUTS_TRIED: usize = 16;
const MOST_WIRES: usize = 50_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reset {
    pub net: NetId,
    pub is_active_low: bool,
}

/// The inputs that force most of the stages, or any if their names speak of a reset. It is a guess, fit for a picture.
pub(crate) fn resets(netlist: &Netlist) -> Vec<Reset> {
    // A schedule says what its controls do.
    let is_tried = netlist.schedule.is_empty() && netlist.wire_count() <= MOST_WIRES;
    let bits = netlist.inputs.iter().filter(|input| is_tried && input.wires.len() == 1).take(MOST_INPUTS_TRIED);
    let resets = bits.filter_map(|input| {
        let [by_zero, by_one] = [false, true].map(|level| forced(netlist, input.wires[0], level));
        let is_named = ["rst", "reset", "clr", "clear"].iter().any(|word| input.name.to_lowercase().contains(word));
        let least = if is_named { 0 } else { netlist.flops().len().max(2) / 2 };
        (by_zero.abs_diff(by_one) > least).then_some(Reset { net: input.nets[0], is_active_low: by_zero > by_one })
    });
    resets.collect()
}

/// How many stages an input's level forces.
fn forced(netlist: &Netlist, input: Wire, level: bool) -> usize {
    let mut engine = Engine::new(netlist);
    let mut random = SplitMix64(0);
    let mut ones = vec![0; netlist.flops().len()];
    for _ in 0..TRIALS {
        engine.state.fill_with(|| random.draw() & 1 == 1);
        let mut inputs: Vec<bool> = (0..netlist.input_count()).map(|_| random.draw() & 1 == 1).collect();
        inputs[input.index()] = level;
        engine.shift(&inputs);
        ones.iter_mut().zip(&engine.state).for_each(|(ones, &held)| *ones += usize::from(held));
    }
    ones.into_iter().filter(|&ones| ones == 0 || ones == TRIALS).count()
}
