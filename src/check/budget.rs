//! The time that a check may take.

use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug)]
pub(super) struct Deadline(Instant);

impl Deadline {
    pub fn after(timeout: Duration) -> Self {
        const A_YEAR: Duration = Duration::from_secs(365 * 24 * 3600);
        Self(Instant::now() + timeout.min(A_YEAR))
    }

    pub fn has_passed(self) -> bool {
        Instant::now() >= self.0
    }

    /// Leaves half of the time for what comes next.
    pub fn halfway(self) -> Self {
        Self::after(self.0.saturating_duration_since(Instant::now()) / 2)
    }
}
