//! The flags that the command line and the web app both take, so that the two read and refuse them alike.

mod check;
pub(crate) mod choices;
mod columns;
pub(crate) mod numbers;

pub(crate) use check::{CheckFlags, IdentifyFlags, WiringFlags};
pub(crate) use columns::ColumnFlags;
