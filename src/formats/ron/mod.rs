//! The circuit file, as `docs/circuit-format.md` specifies it.

mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;

/// The newest `format` that this release reads, and the one that it writes.
const FORMAT: u32 = 1;
