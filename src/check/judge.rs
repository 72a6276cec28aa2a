//! From a design and a task to a verdict.

use super::budget::Deadline;
use super::counterexample::{share, smallest, spell_out};
use super::diagnose::{self, Suspect};
use super::finding::{Finding, Verdict};
use super::mistake::{Mistake, MistakeId};
use super::prove::{Outcome, prove};
use super::task::Task;
use super::trial::{Batch, Oracle, Part, Stream, random_streams};
use super::unknowns::with_unknowns_set;
use super::wiring::{Between, Protocol, Search};
use super::{Options, observe};
use crate::algebra::SplitMix64;
use crate::diagnostic::{Diagnostic, Limit, Result, count, grouped};
use crate::netlist::Netlist;
use crate::spec::Cases;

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

/// How many wirings that pass the tests are put to the proof.
const MOST_PROOFS: usize = 8;

fn test_streams(task: &Task<'_>) -> Vec<Stream> {
    random_streams(task.oracle.cases, if task.followed.is_some() { 48 } else { 3 }, &mut SplitMix64(1))
}

fn check_size(design: &Netlist, task: &Task<'_>, options: &Options) -> Result<()> {
    let waiting = options.latency.into_iter().chain(options.idle).map(|shifts| shifts as u128);
    let shifts: u128 = task.phases.iter().map(|phase| phase.shifts as u128).chain(waiting).sum();
    let ports = design.port_count();
    PORTS.check(shifts * ports as u128)?;
    RUN_SIZE.check(shifts * design.wire_count() as u128)
}

fn no_wiring() -> Diagnostic {
    Diagnostic::error("no wiring fits the flags").help("leave out --drive, --read or --idle")
}

pub(super) fn best_wiring(design: &Netlist, task: &Task<'_>, options: &Options) -> Result<Protocol> {
    check_size(design, task, options)?;
    let tests = task.oracle.frames(&test_streams(task));
    let mut search = Search::new(design, task, options, &tests, Deadline::after(options.timeout))?;
    search.next().or_else(|| search.closest().into_iter().next()).ok_or_else(no_wiring)
}

pub(super) fn judge(design: &Netlist, task: &Task<'_>, options: &Options, claim: String) -> Result<Finding> {
    check_size(design, task, options)?;
    let (deadline, streams) = (Deadline::after(options.timeout), test_streams(task));
    let tests = task.oracle.frames(&streams);
    let judge = Judge { task, claim, streams: &streams, tests: &tests, deadline };
    let halfway = deadline.halfway();
    let mut search = Search::new(design, task, options, &tests, halfway)?;
    let mut failures: Vec<(Protocol, Option<Stream>)> = Vec::new();
    for protocol in search.by_ref().take(MOST_PROOFS) {
        let part = Part::new(design, protocol.script(task.between));
        let known = failures.iter().filter_map(|(_, stream)| stream.clone());
        let outcome =
            task.oracle.first_failure(&part, known).map_or_else(|| prove(&part, task.oracle, deadline), Outcome::Fails);
        match outcome {
            Outcome::Proved(method) => return Ok(judge.proved(&part, &protocol, method)),
            Outcome::Open(covered) => return Ok(Finding { covered, ..judge.undecided(design, &protocol) }),
            Outcome::Fails(stream) => failures.push((protocol, Some(stream))),
        }
    }
    let (is_complete, tried) = (search.is_complete() || !failures.is_empty(), search.tried);
    let was_cut_short = !is_complete && halfway.has_passed();
    if failures.is_empty() {
        let closest = search.closest();
        // A wrong remainder looks random at any latency, so it cannot show that it is read after the clock.
        let early = closest.iter().filter(|it| task.answer_is_held() && it.latency == 0 && options.latency.is_none());
        let later: Vec<Protocol> = early.map(|protocol| Protocol { latency: 1, ..protocol.clone() }).collect();
        failures = closest.into_iter().chain(later).map(|protocol| (protocol, None)).collect();
    }
    let fix = if was_cut_short { "a longer --timeout tries more" } else { "--drive fixes a port" };
    let covered = format!("{} of its ports, not all that there are; {fix}", count(tried, "wiring"));
    let mut undecided = Finding { covered, ..judge.undecided(design, &failures.first().ok_or_else(no_wiring)?.0) };
    match (!was_cut_short).then(|| judge.wrong(design, failures)).flatten() {
        Some(finding) if options.read.is_empty() && is_misread(design, task, &finding) => {
            let covered =
                "single wires of a bus, as no output has the answer's width; --read names the one that is meant";
            Ok(Finding { covered: covered.into(), ..undecided })
        }
        Some(finding) if is_complete => Ok(finding),
        // A wiring that was not tried may be the right one, and a repair may only make up for the wrong one.
        Some(mut finding) if finding.mistake.as_ref().is_some_and(|mistake| mistake.id.is_proved_behaviour()) => {
            finding
                .notes
                .push("There are too many ways to wire the ports to try them all; --drive fixes a port.".into());
            Ok(finding)
        }
        Some(_) => {
            undecided
                .notes
                .push("It fails under the closest wiring. If that is the one meant, give its flags to see why.".into());
            Ok(undecided)
        }
        None => Ok(undecided),
    }
}

/// Whether a failure may be only that of one wire of a bus, taken for a serial output for want of any other.
fn is_misread(design: &Netlist, task: &Task<'_>, finding: &Finding) -> bool {
    let is_explained = finding.only_back_to_back
        || finding.mistake.as_ref().is_some_and(|mistake| mistake.id.is_proved_behaviour() || mistake.repair.is_some());
    let buses = design.outputs.iter().filter(|output| output.nets.len() > 1);
    let mut members = buses.flat_map(|bus| &bus.nets).map(|&net| design.name(net));
    task.followed.is_none() && !is_explained && members.any(|member| finding.wiring.read == [member])
}

struct Judge<'a> {
    task: &'a Task<'a>,
    claim: String,
    streams: &'a [Stream],
    tests: &'a [Batch],
    deadline: Deadline,
}

/// "all 16 messages", or with too many to write out, "all 2^247 messages".
fn all_words(cases: &Cases, noun: &str) -> String {
    let (order, digits) = (cases.field.order(), cases.message_digits());
    let number = u64::from(order).checked_pow(digits as u32).filter(|&number| number < 1 << 24);
    let number = number.map_or(format!("{order}^{digits}"), grouped);
    match cases.t {
        0 => format!("all {number} {noun}s"),
        1 => format!("all {number} codewords, each clean and with every single error"),
        t => format!(
            "all {number} codewords, each with all {} patterns of up to {}",
            grouped(cases.error_count()),
            count(t, "error")
        ),
    }
}

impl Judge<'_> {
    fn undecided(&self, design: &Netlist, protocol: &Protocol) -> Finding {
        Finding {
            verdict: Verdict::Undecided,
            design: design.clone(),
            notation: self.task.notation.clone(),
            claim: self.claim.clone(),
            noun: self.task.role().map_or("word", |role| role.takes()),
            wiring: protocol.wiring(design, self.task),
            valid: observe::valid_signal(design, protocol, self.task, self.tests),
            covered: String::new(),
            counterexample: None,
            alone: None,
            only_back_to_back: false,
            pairs: None,
            mistake: None,
            notes: Vec::new(),
        }
    }

    fn proved(&self, part: &Part<'_>, protocol: &Protocol, method: &str) -> Finding {
        let (task, mut finding) = (self.task, self.undecided(part.netlist, protocol));
        if let Some(other) = with_unknowns_set(part.netlist) {
            let part = Part::new(&other, part.script.clone());
            let failure = task.oracle.first_failure(&part, self.streams.iter().cloned());
            match failure.map_or_else(|| prove(&part, task.oracle, self.deadline), Outcome::Fails) {
                Outcome::Proved(_) => {}
                Outcome::Open(covered) => return Finding { covered, ..finding },
                Outcome::Fails(stream) => {
                    let text = "An undefined value, an `x` or a floating wire, reaches the output. The design is right only if it is 0; here it is 1.";
                    return Finding {
                        mistake: Some(Mistake::new(MistakeId::UnknownValue, text)),
                        ..self.shown(&part, protocol, stream)
                    };
                }
            }
        }
        let noun = if task.oracle.cases.word_digits() > task.oracle.cases.message_digits() {
            "codeword"
        } else {
            finding.noun
        };
        let words = match (&task.followed, task.between) {
            (Some(_), _) => "every sequence of inputs, of any length".into(),
            (None, Between::Nothing) => {
                format!("{}, back to back in streams of any length", all_words(task.oracle.cases, noun))
            }
            (None, _) => format!("{}, with a reset between any two", all_words(task.oracle.cases, noun)),
        };
        if task.followed.is_none() {
            finding.notes.extend(observe::power_on_need(part, protocol, task, self.tests));
        }
        Finding { verdict: Verdict::Proved, covered: format!("{words}, by {method}"), ..finding }
    }

    /// The finding of a design that fails a stream, as yet without a mistake.
    fn shown(&self, part: &Part<'_>, protocol: &Protocol, stream: Stream) -> Finding {
        let task = self.task;
        let mut finding = Finding { verdict: Verdict::Wrong, ..self.undecided(part.netlist, protocol) };
        let mut stream = smallest(part, task.oracle, stream, self.deadline.halfway());
        if task.followed.is_none() {
            if stream.len() > 1 {
                let reference = task.oracle.reference.cloned().map(|mut reference| {
                    reference.script.restarts = true;
                    reference
                });
                let (alone, oracle) = (
                    Part::new(part.netlist, protocol.script(Between::Restart)),
                    Oracle { reference: reference.as_ref(), ..task.oracle },
                );
                match prove(&alone, oracle, self.deadline.halfway()) {
                    Outcome::Proved(_) => finding.only_back_to_back = true,
                    Outcome::Fails(words) => {
                        let single = task.oracle.first_failure(part, words.into_iter().map(|word| vec![word]));
                        stream = single.map_or(stream, |single| smallest(part, task.oracle, single, self.deadline));
                    }
                    Outcome::Open(_) => {}
                }
            }
            finding.alone = Some(share(part, task.oracle, 1));
            finding.pairs = finding.only_back_to_back.then(|| share(part, task.oracle, 2));
            if finding.only_back_to_back && task.between == Between::Nothing {
                finding.notes.push("If a reset between words is allowed, check it with --reset-between.".into());
            }
        }
        Finding { counterexample: Some(spell_out(part, protocol, task, stream)), ..finding }
    }

    /// A wiring under which the mistake can be told comes closer than any under which it cannot.
    fn wrong(&self, design: &Netlist, wirings: Vec<(Protocol, Option<Stream>)>) -> Option<Finding> {
        let task = self.task;
        let suspect = |(rank, (protocol, stream)): (usize, (Protocol, Option<Stream>))| {
            let part = Part::new(design, protocol.script(task.between));
            let failing = stream.or_else(|| task.oracle.first_failure(&part, self.streams.iter().cloned()))?;
            let streams: Vec<Stream> = [failing].into_iter().chain(self.streams[1..].iter().cloned()).collect();
            Some(Suspect {
                tests: task.oracle.frames(&streams),
                task,
                protocol,
                part,
                streams,
                is_closest: rank == 0,
                deadline: self.deadline,
            })
        };
        let mut suspects = wirings.into_iter().enumerate().filter_map(suspect);
        let closest = suspects.next()?;
        let show = |suspect: &Suspect<'_>| self.shown(&suspect.part, &suspect.protocol, suspect.streams[0].clone());
        let mut finding = show(&closest);
        finding.mistake = diagnose::name_mistake(&closest, finding.only_back_to_back);
        if finding.mistake.is_none() && !finding.only_back_to_back {
            let mut others = suspects.take_while(|_| !self.deadline.has_passed());
            if let Some((other, mistake)) =
                others.find_map(|it| diagnose::name_mistake(&it, false).map(|found| (it, found)))
            {
                return Some(Finding { mistake: Some(mistake), ..show(&other) });
            }
        }
        finding.mistake = finding.mistake.take().or_else(|| diagnose::last_resort(&closest, finding.only_back_to_back));
        Some(finding)
    }
}
