//! Results as people and programs read them.

mod accents;
pub(crate) mod algebra;
mod document;
pub(crate) mod escape;
pub(crate) mod page;
pub(crate) mod picture;
pub(crate) mod shifts;
pub(crate) mod sweep;
mod table;
pub(crate) mod timing;
pub(crate) mod vectors;
pub(crate) mod verdict;
pub(crate) mod waveform;

pub(crate) use document::{Document, write_json};
pub(crate) use table::{Format, Table, TableWriter};
