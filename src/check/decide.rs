//! Whether a design does a job: finds its interfaces, and puts the widest to the proof.

use super::Options;
use super::bench::{Fault, Stimulus, Testbench, Tests};
use super::budget::Budget;
use super::design::Design;
use super::finding::Caveat;
use super::infer::{Blame, Closest, Pace, Refined, Search, Teacher, refine};
use super::interface::{Given, Interface, vet};
use super::prove::{Outcome, prove};
use super::task::Task;
use crate::diagnostic::{Diagnostic, Limit, Result};
use crate::spec::{Role, Spec};

const RUN_SIZE: Limit = Limit {
    name: "checked run size",
    most: 2_000_000_000,
    fix: "the limit counts a word's shifts times the design's gates and flip-flops; check a shorter code",
};
const PORTS: Limit = Limit {
    name: "checked port size",
    most: 4_000_000,
    fix: "the limit counts a word's shifts times the design's port wires; remove the ports that are not needed",
};

/// Work for going through wirings, and for looking for a wider interface once one is found.
const SEARCH_WORK: u64 = 900_000_000;
const FURTHER_WORK: u64 = 30_000_000;
/// How many interfaces that get single words right are widened, and how many of those are put to the proof.
const MOST_REFINED: usize = 48;
const MOST_PROOFS: usize = 4;

pub(super) struct Proof {
    pub refined: Refined,
    pub method: &'static str,
}

/// An interface under which a design gets single test words right, and fails all the same.
pub(super) struct Refutation {
    pub interface: Interface,
    pub stimulus: Stimulus,
    pub blame: Option<Blame>,
}

pub(super) struct Unmatched {
    pub closest: Vec<Closest>,
    /// Whether every wiring was tried, or else how many were.
    pub is_complete: bool,
    pub tried: usize,
    pub is_out_of_time: bool,
}

pub(super) enum Decision {
    Proved(Box<Proof>),
    /// Every test passes, and no proof was found.
    Open {
        interface: Box<Interface>,
        covered: String,
    },
    Refuted(Vec<Refutation>),
    /// No wiring gets even single words right.
    Unmatched(Unmatched),
}

pub(super) fn tasks(spec: &Spec, width: usize) -> Vec<Task> {
    spec.jobs(width).into_iter().map(|job| Task::new(job, &spec.notation)).collect()
}

fn teach<T>(spec: &Spec, lesson: impl FnOnce(&Teacher<'_>) -> T) -> T {
    lesson(&Teacher {
        notation: &spec.notation,
        tasks: &|width| tasks(spec, width),
        has_word: spec.role != Role::Lfsr,
        followed: None,
        spec: Some(spec),
        is_blind: false,
    })
}

fn given<'a>(design: &Design<'_>, teacher: &Teacher<'_>, options: &'a Options) -> Result<Given<'a>> {
    let tasks = (teacher.tasks)(teacher.followed.map_or(teacher.notation.field.bits(), |_| 0));
    vet(&tasks, options)?;
    let frame = tasks.iter().take(1).flat_map(|task| &task.job.phases).map(|phase| phase.shifts);
    let shifts: u128 = frame
        .chain([options.latency, options.wait, options.idle].into_iter().flatten())
        .map(|shifts| shifts as u128)
        .sum();
    PORTS.check(shifts * design.netlist.port_count() as u128)?;
    RUN_SIZE.check(shifts * design.netlist.wire_count() as u128)?;
    Given::new(design.netlist, options, teacher.has_word && teacher.followed.is_none())
}

/// The first wiring that gets single words right, or else the closest.
pub(super) fn likeliest(design: &Design<'_>, spec: &Spec, options: &Options) -> Result<Interface> {
    teach(spec, |teacher| {
        let budget = Budget::new(options).at_most(SEARCH_WORK);
        let mut search = Search::new(design, teacher, options, &given(design, teacher, options)?, budget)?;
        let found = search.find(|interface| !interface.read.is_reversed);
        let closest = || search.closest().into_iter().map(|it| it.interface).find(|it| !it.read.is_reversed);
        found
            .or_else(closest)
            .ok_or_else(|| Diagnostic::error("no wiring fits the flags").help("leave out --drive, --read or --idle"))
    })
}

/// Fails only where the design has no ports for the job, or the options name what it does not have.
pub(super) fn decide(design: &Design<'_>, spec: &Spec, options: &Options, budget: &Budget) -> Result<Decision> {
    if spec.role != Role::Viterbi || options.stream || options.reset_between {
        return decide_within(design, spec, options, SEARCH_WORK, budget);
    }
    // A streaming decoder carries its metrics and survivors from word to word, which may be too many states to list.
    let streamed = decide_within(design, spec, options, SEARCH_WORK, &budget.part(4))?;
    let Decision::Open { covered, .. } = &streamed else { return Ok(streamed) };
    let parted = Options { reset_between: true, ..options.clone() };
    let Decision::Proved(mut proof) = decide_within(design, spec, &parted, SEARCH_WORK, budget)? else {
        return Ok(streamed);
    };
    let caveat = format!("With no reset between words it is tested and not proved: {covered} came out right.");
    proof.refined.caveats.push(Caveat::stated(caveat));
    Ok(Decision::Proved(proof))
}

pub(super) fn decide_within(
    design: &Design<'_>,
    spec: &Spec,
    options: &Options,
    search_work: u64,
    budget: &Budget,
) -> Result<Decision> {
    teach(spec, |teacher| decide_for(design, teacher, options, search_work, budget))
}

pub(super) fn decide_against(
    design: &Design<'_>,
    teacher: &Teacher<'_>,
    options: &Options,
    budget: &Budget,
) -> Result<Decision> {
    decide_for(design, teacher, options, SEARCH_WORK, budget)
}

fn decide_for(
    design: &Design<'_>,
    teacher: &Teacher<'_>,
    options: &Options,
    search_work: u64,
    budget: &Budget,
) -> Result<Decision> {
    let given = given(design, teacher, options)?;
    let mut search = Search::new(design, teacher, options, &given, budget.part(2).at_most(search_work))?;
    let mut passing: Vec<Refined> = Vec::new();
    // Those that only a proof refutes have passed more tests than the rest.
    let mut disproved = Vec::new();
    let mut refutations = Vec::new();
    let mut further = budget.all_but_part(2);
    let doubts = |refined: &Refined| refined.caveats.iter().filter(|caveat| caveat.is_doubt).count();
    for _ in 0..MOST_REFINED {
        let Some(interface) = search.next() else { break };
        let mut refined = refine(design, interface.clone(), Pace::BackToBack, options, &given, budget);
        if let Some(stimulus) = refined.failure.take() {
            refutations.push(Refutation { interface: refined.interface, stimulus, blame: refined.blame });
        } else if refined.pace == Pace::BackToBack && doubts(&refined) == 0 {
            let covers_role = refined.interface.task.job.shortfall.is_none();
            if covers_role || passing.is_empty() && refutations.is_empty() && disproved.is_empty() {
                match put_to_proof(design, refined, budget) {
                    Ok(decision) => return Ok(decision),
                    Err(refutation) => disproved.push(*refutation),
                }
                // It may have passed the tests back to back by chance, and be built for one word at a time.
                let slower = refine(design, interface, Pace::WithIdleShifts, options, &given, budget);
                passing.extend(Some(slower).filter(|it| it.failure.is_none() && it.pace != Pace::BackToBack));
                further = further.at_most(FURTHER_WORK);
            }
        } else {
            passing.push(refined);
            further = further.at_most(FURTHER_WORK);
        }
        if further.is_spent() || disproved.len() == MOST_PROOFS {
            break;
        }
        search.budget = search.budget.within(&further);
    }
    // A design that does the whole role for short messages is not let off with a lesser job.
    let is_whole = |interface: &Interface| interface.task.job.shortfall.is_none();
    let has_whole = refutations
        .iter()
        .chain(&disproved)
        .map(|it| &it.interface)
        .chain(passing.iter().map(|it| &it.interface))
        .any(is_whole);
    passing.retain(|refined| is_whole(&refined.interface) || !has_whole);
    passing.sort_by_key(|refined| (doubts(refined), refined.pace));
    for refined in passing.into_iter().take(MOST_PROOFS) {
        match put_to_proof(design, refined, budget) {
            Ok(decision) => return Ok(decision),
            Err(refutation) => disproved.push(*refutation),
        }
    }
    disproved.extend(refutations);
    if !disproved.is_empty() {
        return Ok(Decision::Refuted(disproved));
    }
    let is_complete = search.is_complete();
    let is_out_of_time = !is_complete && (budget.is_late() || budget.part(2).is_less_than(search_work / 2));
    Ok(Decision::Unmatched(Unmatched { is_complete, tried: search.tried, is_out_of_time, closest: search.closest() }))
}

fn put_to_proof(design: &Design<'_>, mut refined: Refined, budget: &Budget) -> Result<Decision, Box<Refutation>> {
    loop {
        let bench = Testbench::new(design, &refined.interface);
        let stimulus = match prove(&bench, budget) {
            Outcome::Proved(_) if !bench.reads_answers() => {
                let covered = "a wiring under which no answer is ever read".into();
                return Ok(Decision::Open { interface: Box::new(refined.interface), covered });
            }
            Outcome::Proved(method) => return Ok(Decision::Proved(Box::new(Proof { refined, method }))),
            Outcome::Open(covered) => return Ok(Decision::Open { interface: Box::new(refined.interface), covered }),
            Outcome::Fails(stimulus) => stimulus,
        };
        let interface = refined.interface.clone();
        let Some((Fault::Flag(number), _)) = bench.record(&Tests::of(&interface, &stimulus)).fault else {
            return Err(Box::new(Refutation { interface, stimulus, blame: None }));
        };
        let flag = refined.interface.flags.remove(number);
        if flag.is_promised() {
            let blame = Blame { without: refined.interface, mistake: flag.mistake() };
            return Err(Box::new(Refutation { interface, stimulus, blame: Some(blame) }));
        }
        // Its meaning was only our guess, from the tests.
        refined.caveats.push(flag.only_mostly());
        refined.mentioned.push(flag.wire);
    }
}
