//! What the person who asks for a check has fixed. All else is inferred.

use std::time::{Duration, Instant};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);

/// Which power of X stands in bit 0 of a bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "flags", derive(clap::ValueEnum))]
pub enum BitZero {
    /// X^0
    Lowest,
    /// The highest power
    Highest,
}

#[derive(Clone, Debug)]
pub(crate) struct Options {
    /// Each is `PORT=SIGNAL`.
    pub drive: Vec<String>,
    pub read: Vec<String>,
    /// Each is `PORT=MEANING`.
    pub flag: Vec<String>,
    pub latency: Option<usize>,
    /// Shifts between the reset or the start pulse and the word.
    pub wait: Option<usize>,
    /// Shifts between the end of one frame and the next word.
    pub idle: Option<usize>,
    pub overlap: bool,
    pub hold: bool,
    pub gaps: bool,
    pub reset_between: bool,
    /// Whether words must follow back to back, even in a design that is built for one at a time.
    pub stream: bool,
    pub bit_zero: Option<BitZero>,
    pub timeout: Duration,
    /// Without one, only the work that `timeout` allows bounds a check.
    pub clock: Option<fn() -> Instant>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            drive: Vec::new(),
            read: Vec::new(),
            flag: Vec::new(),
            latency: None,
            wait: None,
            idle: None,
            overlap: false,
            hold: false,
            gaps: false,
            reset_between: false,
            stream: false,
            bit_zero: None,
            timeout: DEFAULT_TIMEOUT,
            clock: None,
        }
    }
}
