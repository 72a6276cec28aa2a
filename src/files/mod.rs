//! What files hold, as people save it: bytes become text, and text becomes a table or a RON value.
//!
//! Nothing here touches a disk; `host` does that.

pub(crate) mod ron;
mod sheet;
mod system;
mod text;

pub(crate) use sheet::{Row, Sheet, plain_digit};
pub(crate) use system::{Clock, Entry, Exit, Quota, System, SystemHandle, Workspace};
pub(crate) use text::{FILE_SIZE, decode, straight_quotes};
