//! Files, outside programs, threads and the clock: what the program asks of the machine that it runs on.
//!
//! A command has one [`Host`]. It reads through it, and writes [`Draft`]s, which replace their targets only when all
//! are whole. The host remembers both, so that no output replaces an input and Ctrl-C leaves no draft behind.

mod draft;
#[cfg(feature = "print")]
mod fonts;
mod input;
mod machine;
mod programs;
mod system;
mod threads;
mod yowasp;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};

pub(crate) use draft::{Draft, create_folder, remove_scratch};
pub(crate) use input::unreadable;
pub(crate) use threads::{cores, share};

/// A clone is another handle on the same host.
#[derive(Clone)]
pub(crate) struct Host {
    inputs: Arc<Mutex<BTreeSet<system::Identity>>>,
    /// The drafts and scratch folders that Ctrl-C must sweep away.
    unfinished: Arc<Mutex<Vec<PathBuf>>>,
    /// Ctrl-C is caught from the first draft on, so a program that only reads keeps its own handler.
    catch_interrupts: Arc<Once>,
}

impl Default for Host {
    fn default() -> Self {
        Self { inputs: Arc::default(), unfinished: Arc::default(), catch_interrupts: Arc::new(Once::new()) }
    }
}

/// For the outer bound on a check.
pub(crate) const CLOCK: fn() -> std::time::Instant = std::time::Instant::now;

fn lock<T>(list: &Mutex<T>) -> MutexGuard<'_, T> {
    list.lock().unwrap_or_else(PoisonError::into_inner)
}
