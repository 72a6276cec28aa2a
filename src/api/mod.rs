//! The library's public surface, which the command line uses too. It is a promise, so its types are opaque or may grow.

mod circuit;
mod claim;
mod code;
mod draw;
mod findings;
mod medium;
mod options;
mod results;
mod simulator;

pub use circuit::Circuit;
pub use claim::{Claim, Specification};
pub use code::Code;
pub use draw::{DrawOptions, Picture};
pub use findings::{Counterexample, Identity, Repair, Report};
pub(crate) use medium::Medium;
pub use options::{CheckOptions, OpenOptions};
pub use results::{Frame, Waveform};
pub use simulator::{Simulator, Value};
