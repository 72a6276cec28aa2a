//! The Berkeley Logic Interchange Format, by its specification of 1992.

mod cover;
mod flatten;
mod parse;
mod write;

pub(super) use flatten::read;
pub(super) use write::write;
