//! The library's public surface. It is a promise, so it is small, and every type in it is opaque.

mod circuit;
mod code;
mod results;

pub use circuit::Circuit;
pub use code::Code;
pub use results::{Frame, Report};
