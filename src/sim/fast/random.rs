//! Long runs on the seeded stream of `run --random`.

use multiversion::multiversion;

use super::{BLOCK, Block, Stream};
use crate::algebra::SplitMix64;
use crate::netlist::{Netlist, Wire};

/// How many of `shifts` random shifts find a 1 on each of `wires`. `progress` is told of each batch that is done.
pub(crate) fn count_ones(
    netlist: &Netlist,
    wires: &[Wire],
    shifts: u64,
    seed: u64,
    progress: impl Fn(u64),
) -> Vec<u64> {
    const BATCH: u64 = 64 * BLOCK as u64;
    let mut stream = Stream::new(netlist, wires, &[], shifts);
    let (mut random, mut ones, mut left) = (SplitMix64(seed), vec![0; wires.len()], shifts);
    while left > 0 {
        let batch = left.min(BATCH);
        tally(&mut stream, &mut random, batch as usize, &mut ones);
        progress(batch);
        left -= batch;
    }
    ones
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512vpopcntdq", "x86_64+avx2+popcnt"))]
fn tally(stream: &mut Stream, random: &mut SplitMix64, shifts: usize, ones: &mut [u64]) {
    for start in (0..shifts).step_by(BLOCK) {
        let length = BLOCK.min(shifts - start);
        draw_block(random, stream.inputs());
        stream.advance(length);
        for (i, ones) in ones.iter_mut().enumerate() {
            *ones += stream.output(i).ones(length);
        }
    }
}

/// Every 64 shifts, each input in turn takes one word of the stream.
#[inline(always)]
pub(super) fn draw_block(random: &mut SplitMix64, inputs: &mut [Block]) {
    // The generator's state only counts up, so any word can be drawn without those before it, and many at once.
    let mut once = SplitMix64(0);
    once.draw();
    let (start, round) = (random.0, once.0.wrapping_mul(inputs.len() as u64));
    for (input, block) in inputs.iter_mut().enumerate() {
        let first = start.wrapping_add(once.0.wrapping_mul(input as u64));
        for (i, word) in block.0.iter_mut().enumerate() {
            *word = SplitMix64(first.wrapping_add(round.wrapping_mul(i as u64))).draw();
        }
    }
    random.0 = start.wrapping_add(round.wrapping_mul(BLOCK as u64 / 64));
}
