//! A design that fails its job may be right for one next to it. That is then said, or allowed if the claim leaves it open.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::Options;
use super::budget::Budget;
use super::decide::Decision;
use super::design::Design;
use super::diagnose::{a_right, other_polynomial_of, other_taps_of};
use super::finding::Caveat;
use super::identify::{Guess, attempt, guesses};
use super::infer::{Closest, buses};
use super::interface::{Interface, Port, Signal};
use super::mistake::{Mistake, MistakeId};
use super::task::Task;
use crate::algebra::{Matrix, Symbol};
use crate::code::{Block, Code, Crc, Linear};
use crate::diagnostic::listed;
use crate::spec::{Answer, Freedom, Job, Role, Spec, Target};

pub(super) enum Neighbour {
    /// A job that meets the claim as well, with what was decided about it.
    Allowed { spec: Box<Spec>, decision: Decision, caveat: Caveat },
    /// The design is proved to do another job, under its `own` interface. `asked` is the same for the job that was asked.
    Other { mistake: Mistake, own: Box<Interface>, asked: Option<Box<Interface>> },
}

fn related(role: Role) -> &'static [Role] {
    match role {
        Role::Encoder | Role::Multiplier => &[Role::Encoder, Role::Multiplier],
        Role::Syndrome | Role::SyndromeRight | Role::Crc => &[Role::Crc, Role::Syndrome, Role::SyndromeRight],
        Role::Scrambler | Role::Descrambler => &[Role::Scrambler, Role::Descrambler],
        Role::Decoder => &[Role::Decoder],
        Role::ConvEncoder => &[Role::ConvEncoder],
        Role::Viterbi => &[],
        Role::Lfsr => &[Role::Lfsr],
        Role::Detector => &[Role::Detector],
    }
}

pub(super) fn find(design: &Design<'_>, spec: &Spec, options: &Options, budget: &Budget) -> Option<Neighbour> {
    const WORK: u64 = 600_000_000;
    let budget = budget.at_most(WORK);
    let mut fallback = None;
    let found = guesses(design, options, Some(related(spec.role)), &budget, |guess| {
        let Some((found, decision)) = tried(design, spec, guess, options, &budget) else {
            return ControlFlow::Continue(());
        };
        let interface = match &decision {
            Decision::Proved(proof) => Some(&proof.refined.interface),
            Decision::Open { interface, .. } => Some(&**interface),
            Decision::Refuted(refutations) => Some(&refutations[0].interface),
            Decision::Unmatched(unmatched) => unmatched
                .closest
                .first()
                .filter(|it| guess.is_recovered && it.score > Closest::CLOSE)
                .map(|it| &it.interface),
        };
        let Some(interface) = interface.cloned() else { return ControlFlow::Continue(()) };
        let is_proved = matches!(decision, Decision::Proved(_));
        let neighbour = match allowance(design, spec, &found, &interface) {
            Some(caveat) => Some(Neighbour::Allowed { spec: Box::new(found), decision, caveat }),
            None => mistake(spec, &found, &interface).filter(|_| is_proved).map(|mistake| {
                let asked = asked(spec, &interface).map(Box::new);
                Neighbour::Other { mistake, own: Box::new(interface.clone()), asked }
            }),
        };
        match neighbour {
            Some(neighbour) if is_proved && (found_role(&interface) == spec.role || spec.role != Role::Crc) => {
                return ControlFlow::Break(neighbour);
            }
            neighbour => fallback = fallback.take().or(neighbour),
        }
        ControlFlow::Continue(())
    });
    found.or(fallback)
}

fn found_role(interface: &Interface) -> Role {
    interface.task.job.role.unwrap_or(Role::Encoder)
}

/// A guess with what the claim demands of any code.
fn tried(
    design: &Design<'_>,
    spec: &Spec,
    guess: &Guess,
    options: &Options,
    budget: &Budget,
) -> Option<(Spec, Decision)> {
    let mut claim = guess.claim.clone();
    claim.answer = spec.answer.filter(|_| claim.role == spec.role);
    let t = match (&spec.target, spec.freedom) {
        (Target::Size { t, .. }, Freedom::AnyCode { distance }) => Some(t.unwrap_or((distance - 1) / 2)),
        _ => spec.coded().map(|coded| coded.t),
    };
    // Phases and ports that were fixed for one job may not suit another.
    let options = Options {
        drive: options
            .drive
            .iter()
            .filter(|drive| !drive.ends_with("word") || spec.coded().is_none())
            .cloned()
            .collect(),
        ..options.clone()
    };
    let mut demanding = claim.clone();
    demanding.naming.t = t.filter(|_| spec.role == Role::Decoder);
    attempt(design, &demanding, &options, budget)
        .or_else(|| attempt(design, &claim, &options, budget).filter(|_| spec.role == Role::Decoder))
}

/// The interface under which the design does its own job, for the job that was asked.
fn asked(spec: &Spec, own: &Interface) -> Option<Interface> {
    let done = &own.task.job;
    let width = if spec.role == Role::Lfsr { own.read.wires.len() } else { own.word_width() };
    let is_like = |job: &Arc<Job>| {
        let sizes = |job: &Job| (job.word_bits(), job.answer_bits(), job.shortfall, std::mem::discriminant(&job.rule));
        sizes(job) == sizes(done) && (job.answer == done.answer || job.answer.is_none() || done.answer.is_none())
    };
    let job = spec.jobs(width).into_iter().find(is_like)?;
    let word = own.word.clone().low_first_if(job.low_first_in != done.low_first_in);
    let read = own.read.clone().low_first_if(job.low_first_out != done.low_first_out);
    let mut interface = Interface { word, read, ..own.with_task(Task::new(job, &spec.notation)) };
    for (bit, wire) in interface.word.wires.iter().enumerate() {
        interface.drives[wire.index()].signal = Signal::Word(bit);
    }
    interface.flags.retain(|flag| flag.meaning.is_timing());
    Some(interface)
}

fn linear(spec: &Spec) -> Option<&dyn Linear> {
    spec.code()?.linear()
}

fn size(spec: &Spec) -> Option<(usize, usize)> {
    if let Target::Size { n, k, .. } = spec.target { Some((n, k)) } else { spec.code().map(Code::size) }
}

/// Whether a port is put together from several that have no order between them.
pub(super) fn is_unordered(design: &Design<'_>, port: &Port) -> bool {
    let netlist = design.netlist;
    let all = [buses(&netlist.inputs), buses(&netlist.outputs)].concat();
    all.iter().filter(|bus| bus.wires().any(|wire| port.wires.contains(&wire))).count() > 1
}

/// Why the claim is met by another code than the one that it was first tried for, if it is.
fn allowance(design: &Design<'_>, spec: &Spec, found: &Spec, interface: &Interface) -> Option<Caveat> {
    let own = linear(found).filter(|_| size(found) == size(spec))?;
    let is_same_job = found.role == spec.role || spec.freedom != Freedom::None && found.role == Role::Multiplier;
    let is_odd = |spec: &Spec| spec.coded().is_some_and(|coded| coded.is_odd);
    let corrects_enough = spec.coded().zip(found.coded()).is_none_or(|(asked, found)| found.t >= asked.t);
    if !is_same_job || is_odd(found) != is_odd(spec) || !corrects_enough {
        return None;
    }
    let generator = own.generator();
    let job = &interface.task.job;
    let shows_message = job.role == Some(Role::Encoder) || job.answer == Some(Answer::Message);
    let span = |matrix: &Matrix| matrix.reduced(0..matrix.width).0;
    let is_same = |other: &Matrix, is_exact: bool| {
        [generator.clone(), generator.mirrored()].iter().any(|own| match is_exact {
            true => own.rows == other.rows || own.rows.iter().rev().eq(&other.rows),
            false => span(own) == span(other),
        })
    };
    let has_loose_ports =
        is_unordered(design, if spec.role.takes() == "message" { &interface.read } else { &interface.word });
    let overall = match spec.freedom {
        Freedom::OverallParity(code) => {
            (0..own.n()).find(|&place| is_same(&code.with_overall_at(place).g, shows_message))
        }
        _ => None,
    };
    let text = match (spec.freedom, overall) {
        (Freedom::AnyCode { distance }, _) if own.has_distance(distance) => {
            format!("Its code is {}, of distance {}.", found.subject, own.distance())
        }
        (Freedom::Encoding, _) if is_same(&linear(spec)?.generator(), false) => {
            format!("H does not say where the message stands. It has {}.", found.subject)
        }
        (_, Some(place)) => {
            format!(
                "Its overall parity digit stands {} from one end of the word.",
                crate::diagnostic::count(place.min(own.n() - 1 - place), "place")
            )
        }
        _ if has_loose_ports && is_reordering(&generator, &linear(spec)?.generator()) => {
            format!(
                "The word is spread over several ports, whose order was found from their behaviour: it has {}.",
                found.subject
            )
        }
        _ => return None,
    };
    Some(Caveat::stated(text))
}

/// The parity digits of each message digit, if every message digit stands in the codeword or can be made to.
fn parities(generator: &Matrix) -> Vec<Vec<Symbol>> {
    let block = Block { g: generator.clone(), h: generator.clone(), polynomial: None };
    let (matrix, message) = block
        .message_positions()
        .map_or_else(|| generator.reduced((0..generator.width).rev()), |positions| (generator.clone(), positions));
    matrix.rows.iter().map(|row| (0..row.len()).filter(|j| !message.contains(j)).map(|j| row[j]).collect()).collect()
}

/// Whether one code is the other with its message digits in another order, and its parity digits too.
fn is_reordering(found: &Matrix, asked: &Matrix) -> bool {
    const MOST_STEPS: usize = 20_000;
    let (found, asked) = (parities(found), parities(asked));
    let r = asked[0].len();
    let sorted = |rows: &[Vec<Symbol>], columns: &[usize]| {
        let mut rows: Vec<Vec<Symbol>> = rows.iter().map(|row| columns.iter().map(|&j| row[j]).collect()).collect();
        rows.sort_unstable();
        rows
    };
    let in_order: Vec<usize> = (0..r).collect();
    let mut partial: Vec<Vec<usize>> = vec![Vec::new()];
    for _ in 0..MOST_STEPS.min(2_000_000 / (asked.len() * r).max(1)) {
        let Some(columns) = partial.pop() else { break };
        if sorted(&found, &columns) == sorted(&asked, &in_order[..columns.len()]) {
            if columns.len() == r {
                return true;
            }
            partial.extend((0..r).filter(|j| !columns.contains(j)).map(|j| [&columns[..], &[j]].concat()));
        }
    }
    false
}

fn crc_differences(found: &Crc, asked: &Crc) -> Vec<String> {
    let not = |is_so: bool| if is_so { "" } else { "not " };
    let differences = [
        (found.init != asked.init)
            .then(|| format!("it starts at {} and not at {}", found.hex(&found.init), found.hex(&asked.init))),
        (found.reflect_in != asked.reflect_in).then(|| format!("its input is {}reflected", not(found.reflect_in))),
        (found.reflect_out != asked.reflect_out).then(|| format!("its output is {}reflected", not(found.reflect_out))),
        (found.xor_out != asked.xor_out)
            .then(|| format!("its final XOR is {} and not {}", found.hex(&found.xor_out), found.hex(&asked.xor_out))),
    ];
    differences.into_iter().flatten().collect()
}

/// What to say of a design that is proved to meet `found`. `None` if that is no different from what was asked.
fn mistake(spec: &Spec, found: &Spec, interface: &Interface) -> Option<Mistake> {
    let opening = format!("It is {}, but for {}", a_right(found.role), found.subject);
    let other_job = || {
        Some(Mistake::new(
            MistakeId::OtherJob,
            format!("It is {}, for {}, and that is another job.", a_right(found.role), found.subject),
        ))
    };
    let polynomials = found
        .polynomial()
        .zip(spec.polynomial())
        .filter(|(found, asked)| found.field() == asked.field() && found != asked);
    match (&spec.target, &found.target) {
        (Target::Crc { crc: asked, .. }, Target::Crc { crc: own, .. }) if own.g == asked.g => {
            // One bit at a time, it is the user who reflects the bytes.
            let own = Crc {
                reflect_in: if interface.word_width() == 1 { asked.reflect_in } else { own.reflect_in },
                ..(**own).clone()
            };
            let differences = Some(crc_differences(&own, asked)).filter(|differences| !differences.is_empty())?;
            Some(Mistake::new(MistakeId::CrcParameters, format!("{opening}: {}.", listed(differences))))
        }
        (Target::Sequence { is_additive: false, .. }, Target::Sequence { is_additive: true, .. }) => {
            let text = format!(
                "{opening}: it adds an LFSR's sequence to the data, and does not synchronise itself. --additive asks for that."
            );
            Some(Mistake::new(MistakeId::OtherJob, text))
        }
        _ if found.role != spec.role && !(matches!(found.target, Target::Crc { .. }) && polynomials.is_some()) => {
            other_job()
        }
        (Target::Sequence { is_additive: true, .. }, Target::Sequence { is_additive: false, .. }) => other_job(),
        _ if polynomials.is_some() && (size(found) == size(spec) || size(found).is_none()) => {
            polynomials.map(|(own, asked)| other_polynomial_of(spec, own, asked))
        }
        (Target::Code(_) | Target::Size { .. }, Target::Code(own)) => match (&own.code, spec.code()) {
            (Code::Convolutional(own), Some(Code::Convolutional(asked))) => {
                (own.taps != asked.taps).then(|| other_taps_of(spec, own, asked))
            }
            _ => other_code(spec, found, own.is_odd, &opening),
        },
        _ => None,
    }
}

fn other_code(spec: &Spec, found: &Spec, is_odd: bool, opening: &str) -> Option<Mistake> {
    let own = linear(found)?;
    let Some(asked) = linear(spec).filter(|_| size(found) == size(spec)) else {
        // A register with no counter takes words of any length, so another length is no fault of its own.
        let is_same = found.polynomial().is_some() && found.polynomial() == spec.polynomial();
        return (!is_same)
            .then(|| Mistake::new(MistakeId::OtherCode, format!("{opening}, whose distance is {}.", own.distance())));
    };
    let (id, text) = match () {
        _ if is_odd && spec.coded().is_some_and(|coded| !coded.is_odd) => {
            (MistakeId::OddParity, format!("{opening}: every parity digit is inverted."))
        }
        _ if own.generator() == asked.generator() => return None,
        _ if is_reordering(&own.generator(), &asked.generator()) => (
            MistakeId::DigitOrder,
            format!("{opening}. That is the code that is asked for, with its digits in another order."),
        ),
        _ => (MistakeId::OtherCode, format!("{opening}, whose distance is {}.", own.distance())),
    };
    Some(Mistake::new(id, text))
}
