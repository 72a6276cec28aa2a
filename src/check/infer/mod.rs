//! Finds a design's interface from its behaviour, with the names of its ports only setting the order.
//!
//! `layouts` lists the ways to feed it a word. For each, `probe` clocks test words in and `reading` looks for their
//! answers among the outputs, and `search` goes through them, the likeliest first. An interface that gets single words
//! right is then widened to all that the design has: `framing` finds how words follow each other, `stalls` which inputs
//! may pause it, and `flags` what its other outputs mean.

mod buses;
mod choices;
mod flags;
mod framing;
pub(super) mod hints;
mod layouts;
mod probe;
mod reading;
mod refine;
mod search;
mod stalls;

pub(super) use buses::{Bus, buses};
pub(super) use layouts::{Teacher, Wirings, layouts, readable};
pub(super) use probe::{Probe, Trace};
pub(super) use refine::{Blame, Pace, Refined, refine};
pub(super) use search::{Closest, Search};
