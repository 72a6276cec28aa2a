//! The one way in for text and tables, and the one way out for files.

mod draft;
pub(crate) mod ron;
mod sheet;
mod system;
mod text;

pub(crate) use draft::{Draft, create_folder, write};
pub(crate) use sheet::{Row, Sheet, plain_digit};
#[cfg(fuzzing)]
pub(crate) use text::decode;
pub(crate) use text::{FILE_SIZE, open, read, straight_quotes, unreadable};
