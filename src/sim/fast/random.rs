//! The seeded stream of `run --random`, a block at a time.

use multiversion::multiversion;

use super::block::{Block, WORDS};
use crate::algebra::SplitMix64;

/// Every 64 shifts, each input in turn takes one word of the stream.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
pub(super) fn draw_block(random: &mut SplitMix64, inputs: &mut [Block]) {
    // The generator's state only counts up, so any word can be drawn without those before it, and many at once.
    let mut once = SplitMix64(0);
    once.draw();
    let (start, round) = (random.0, once.0.wrapping_mul(inputs.len() as u64));
    for (input, block) in inputs.iter_mut().enumerate() {
        let mut state = start.wrapping_add(once.0.wrapping_mul(input as u64));
        for word in &mut block.0 {
            *word = SplitMix64(state).draw();
            state = state.wrapping_add(round);
        }
    }
    random.0 = start.wrapping_add(round.wrapping_mul(WORDS as u64));
}
