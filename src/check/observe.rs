//! What else is worth telling about a design, from runs of the test words.

use super::script::apply;
use super::task::Task;
use super::trial::{self, Batch, Part};
use super::wiring::{Between, Protocol};
use crate::algebra::SplitMix64;
use crate::diagnostic::{listed, quoted};
use crate::netlist::{Netlist, Signal};
use crate::sim::fast::{Bits, Lanes, Program};

/// An output that is 1 when a digit of the answer is read and 0 otherwise, and is not simply always 1.
pub(super) fn valid_signal(design: &Netlist, protocol: &Protocol, task: &Task<'_>, tests: &[Batch]) -> Option<String> {
    let is_spare = |output: &&Signal| output.wires.len() == 1 && !protocol.read.wires.contains(&output.wires[0]);
    let spare: Vec<&Signal> = design.outputs.iter().filter(is_spare).collect();
    if spare.is_empty() || task.followed.is_some() {
        return None;
    }
    let program = Program::new(design, &spare.iter().map(|output| output.wires[0]).collect::<Vec<_>>());
    let (script, mut lanes) = (protocol.script(task.between), Lanes::<u64>::new(&program));
    let (mut follows, mut has_pause) = (vec![true; spare.len()], false);
    script.open(&mut lanes);
    for (frame, test) in tests.iter().enumerate().take(if script.restarts { 1 } else { 2 }) {
        for beat in &script.frame {
            apply(&mut lanes, beat.feeds.iter().copied(), &test.word);
            let is_read = beat.taps.iter().any(|tap| tap.lag <= frame);
            has_pause |= !is_read;
            (0..spare.len()).for_each(|i| follows[i] &= lanes.output(i) == u64::splat(is_read));
        }
    }
    follows.iter().position(|&follows| follows && has_pause).map(|i| spare[i].name.clone())
}

/// The note for a design that is right only because its flip-flops start where they do.
pub(super) fn power_on_need(part: &Part<'_>, protocol: &Protocol, task: &Task<'_>, tests: &[Batch]) -> Option<String> {
    const MOST_TRIED: usize = 16;
    let (netlist, mut random) = (part.netlist, SplitMix64(6));
    let script = protocol.script(if part.script.restarts { Between::Nothing } else { task.between });
    let mut fails_from_random = |flops: &mut dyn Iterator<Item = usize>| {
        let mut lanes = Lanes::new(&part.program);
        flops.for_each(|flop| lanes.state[flop] = random.draw());
        let tests = if part.script.restarts { &tests[..1] } else { tests };
        !trial::passes(&script, &mut lanes, tests)
    };
    if !fails_from_random(&mut (0..netlist.flops().len())) {
        return None;
    }
    let flop = |wire: &crate::netlist::Wire| wire.index() - netlist.input_count();
    let registers = netlist.registers.iter().take(MOST_TRIED);
    let needed: Vec<&Signal> = registers.filter(|it| fails_from_random(&mut it.wires.iter().map(flop))).collect();
    let is_whole = !needed.is_empty() && netlist.registers.len() <= MOST_TRIED;
    let which = if is_whole { listed(needed.iter().map(|it| quoted(&it.name))) } else { "the flip-flops".into() };
    let start = if netlist.flops().iter().any(|flop| flop.init) { "the initial values given" } else { "zero" };
    let cause = if protocol.has_reset() { "the reset does not see to that" } else { "there is no reset" };
    Some(format!("It is right only from its power-on state: {which} must start at {start}, and {cause}."))
}
