//! The work that a check may do. It is counted in gate evaluations, so a verdict is the same on every machine.

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::Options;

/// The work that each second of the timeout allows. A slow machine still does that much in a second.
const WORK_A_SECOND: f64 = 1.5e8;

/// A part of a budget draws on the whole.
#[derive(Clone, Debug)]
pub(super) struct Budget {
    spent: Rc<Cell<u64>>,
    limit: u64,
    /// The outer bound, for a machine that is slower still.
    deadline: Option<Deadline>,
}

#[derive(Clone, Copy, Debug)]
struct Deadline {
    clock: fn() -> Instant,
    at: Instant,
}

impl Budget {
    pub fn new(options: &Options) -> Self {
        const A_YEAR: Duration = Duration::from_secs(365 * 24 * 3600);
        let timeout = options.timeout.min(A_YEAR);
        Self {
            spent: Rc::default(),
            limit: (timeout.as_secs_f64() * WORK_A_SECOND) as u64,
            deadline: options.clock.map(|clock| Deadline { clock, at: clock() + timeout }),
        }
    }

    fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent.get())
    }

    pub fn at_most(&self, work: u64) -> Self {
        Self { limit: self.spent.get() + self.left().min(work), ..self.clone() }
    }

    /// One of so many equal parts of what is left.
    pub fn part(&self, of: u64) -> Self {
        self.at_most(self.left() / of)
    }

    pub fn all_but_part(&self, of: u64) -> Self {
        self.at_most(self.left() - self.left() / of)
    }

    /// As much as both allow.
    pub fn within(&self, other: &Self) -> Self {
        self.at_most(other.left())
    }

    pub fn is_less_than(&self, work: u64) -> bool {
        self.left() < work
    }

    /// Whether anything is left afterwards.
    pub fn spend(&self, work: usize) -> bool {
        self.spent.set(self.spent.get() + work as u64);
        !self.is_spent()
    }

    pub fn is_spent(&self) -> bool {
        self.left() == 0 || self.is_late()
    }

    /// Of a whole budget. Searches take parts of what is left, so they are cramped well before it is all gone.
    pub fn is_nearly_spent(&self) -> bool {
        self.left() <= self.limit / 4
    }

    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|Deadline { clock, at }| clock() >= at)
    }
}
