//! One question: can a testbench's alarm ever rise?
//!
//! Each method settles it or passes it on, and a failure counts only once it has been run. `docs/checking.md` says
//! why each method is sound.

mod matching;
mod reach;
mod spaces;
mod witness;

use super::bench::{Stimulus, Testbench};
use super::budget::Budget;
use crate::diagnostic::count;
use crate::logic::LANES;
use crate::spec::{Memory, Role, Rule};
use reach::{Ending, Method, Words};
use spaces::Merge;

/// Gate evaluations spent on random streams where no proof is found.
const RANDOM_WORK: u64 = 100_000_000;
/// Past so many, error patterns or words are not listed.
const MOST_LISTED: u128 = 1 << 26;

pub(super) enum Outcome {
    /// With the method, in words.
    Proved(&'static str),
    Fails(Stimulus),
    /// With what was covered.
    Open(String),
}

impl Outcome {
    pub fn is_proved(&self) -> bool {
        matches!(self, Self::Proved(_))
    }
}

/// The methods that may suit a testbench, the quickest first.
fn methods(bench: &Testbench) -> Vec<Method> {
    let interface = &bench.interface;
    let job = &interface.task.job;
    let heaviest = interface.heaviest_error();
    let is_autonomous = matches!(&job.rule, Rule::Recurrence(it) if it.memory == Memory::Difference);
    // An LFSR's own stages are affected by no word, as a counter's are, and have too many values to keep apart.
    let by_counters = job.role != Some(Role::Lfsr) && !is_autonomous;
    let hull = |words, by_counters, splits_state| Method { words, merge: Merge::Hull { by_counters }, splits_state };
    let exact = |words| Method { words, merge: Merge::Never, splits_state: true };
    let mut methods = Vec::new();
    // Comparing metrics is far from affine, so forms are a waste of work where the words can be listed.
    let is_for_listing = job.role == Some(Role::Viterbi) && job.cases.count(heaviest) <= MOST_LISTED;
    if job.cases.sums.is_some() && job.cases.error_count(heaviest) <= MOST_LISTED && !is_for_listing {
        if heaviest > 0 && interface.framing.overlap && interface.latency > 1 {
            methods.push(hull(Words::OneAmongAny, true, false));
        }
        methods.extend([
            hull(Words::Symbolic, by_counters, false),
            exact(Words::Symbolic),
            hull(Words::Symbolic, by_counters, true),
            hull(Words::Symbolic, !by_counters, true),
        ]);
    }
    if job.cases.count(heaviest) <= MOST_LISTED && !matches!(job.rule, Rule::AnyLength(_)) && job.word_bits() > 0 {
        methods.extend([hull(Words::Listed, true, false), exact(Words::Listed)]);
    }
    methods
}

pub(super) fn prove(bench: &Testbench, budget: &Budget) -> Outcome {
    /// A method that suits a design seldom needs more than this, so each gets that much before any gets more.
    const FIRST_TRY: u64 = 15_000_000;
    if matching::prove(bench, &budget.part(2)) {
        return Outcome::Proved("matching flip-flops with decision diagrams");
    }
    let mut methods = methods(bench);
    let mut words = 0;
    let mut work = FIRST_TRY.max(64 * (bench.cost() * bench.plan.timing.len()) as u64);
    for round in 0.. {
        let mut unfinished = Vec::new();
        for (i, &method) in methods.iter().enumerate() {
            let share = budget.part((methods.len() - i).min(2) as u64).at_most(if round == 0 && i == 0 {
                40 * work
            } else {
                work
            });
            match reach::explore(bench, method, &share) {
                Ending::Safe => return Outcome::Proved(method.name()),
                Ending::Fails(stimulus) => return Outcome::Fails(stimulus),
                Ending::OutOfWork => unfinished.push(method),
                Ending::Inconclusive => {}
            }
        }
        if round == 0 {
            match try_at_random(bench, &budget.part(2).at_most(RANDOM_WORK)) {
                Ok(tried) => words = tried,
                Err(stimulus) => return Outcome::Fails(stimulus),
            }
        }
        methods = unfinished;
        work = work.saturating_mul(8);
        if methods.is_empty() || budget.is_spent() {
            break;
        }
    }
    Outcome::Open(format!("{} in random streams", count(words, "word")))
}

/// Tries ever longer random streams. Gives how many words came out right.
fn try_at_random(bench: &Testbench, budget: &Budget) -> Result<usize, Stimulus> {
    let longest = (4_000_000 / (bench.interface.task.job.word_bits() + 32) / LANES).clamp(2, 2048);
    let mut words = 0;
    for (seed, length) in (100..).zip((1..12).map(|power| longest.min(1 << power)).cycle()) {
        if let Some(stimulus) = bench.test(length, seed, budget) {
            return Err(stimulus);
        }
        words += length * LANES;
        if budget.is_spent() {
            break;
        }
    }
    Ok(words)
}
