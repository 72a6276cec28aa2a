//! From any run that fails to the shortest and lightest, and how many words come out right.

use std::ops::Range;

use super::bench::{Fault, Row, Run, Stimulus, Testbench, Tests, digits};
use super::budget::Budget;
use super::design::Design;
use super::finding::{Counterexample, Share};
use super::interface::{Choice, Interface, Signal};
use crate::algebra::{SplitMix64, Symbol};
use crate::diagnostic::quoted;
use crate::logic::{LANES, Value};
use crate::sim::{Cycle, Feed};
use crate::spec::{Case, Rule};

/// Gate evaluations that each of these searches may take.
const WORK: usize = 60_000_000;
const MOST_STREAMS: usize = 1 << 16;

/// The work of 64 streams of this length.
fn work(bench: &Testbench, length: usize) -> usize {
    let frame = bench.plan.timing.len() * bench.cost() + 4 * LANES * (bench.interface.task.job.word_bits() + 4);
    length * frame + bench.interface.latency * bench.cost()
}

fn affordable(bench: &Testbench, length: usize) -> usize {
    (WORK / work(bench, length).max(1) * LANES).clamp(LANES, MOST_STREAMS)
}

/// The lightest words: all of them if there are few, and otherwise those with few errors or few message digits.
fn lightest(interface: &Interface, most: usize) -> Vec<(usize, Case)> {
    let cases = &interface.task.job.cases;
    let heaviest = interface.heaviest_error();
    let listed: Vec<Case> = if cases.count(heaviest) <= most as u128 {
        cases.all(heaviest).collect()
    } else {
        cases.errors(heaviest).take(most / 2).chain(cases.messages().skip(1).take(most / 2)).collect()
    };
    let mut weighed: Vec<(usize, Case)> = listed.into_iter().map(|case| (cases.weight(&case), case)).collect();
    weighed.sort_by_key(|(weight, _)| *weight);
    weighed
}

/// Fewest stalls first, then fewest words, and then fewest digits that are not 0.
pub(super) fn smallest(bench: &Testbench, failing: Stimulus, budget: &Budget) -> Stimulus {
    const LONGEST_SEARCHED: usize = 16;
    let interface = &bench.interface;
    let shrunk = shrink(bench, calm(bench, failing, budget), budget);
    if !matches!(interface.task.job.rule, Rule::Block) {
        return calm(bench, shrunk, budget);
    }
    let weight: usize = shrunk.words.iter().map(|case| interface.task.job.cases.weight(case)).sum();
    let words = lightest(interface, affordable(bench, 1).min(1 << 14));
    for length in (1..=shrunk.words.len().min(LONGEST_SEARCHED)).take_while(|_| !budget.is_spent()) {
        let most = affordable(bench, length);
        let fits = |&base: &usize| base.checked_pow(length as u32).is_some_and(|streams| streams <= most);
        let base = (1..=words.len()).take_while(fits).last().unwrap_or(1);
        let picks =
            |number: usize| (0..length as u32).map(move |i| number / base.pow(i) % base).map(|pick| &words[pick]);
        let mut order: Vec<(usize, usize)> =
            (0..base.pow(length as u32)).map(|number| (picks(number).map(|word| word.0).sum(), number)).collect();
        order.retain(|&(heavy, _)| length < shrunk.words.len() || heavy <= weight);
        order.sort_unstable();
        budget.spend(order.len() / LANES * work(bench, length));
        let streams = order.into_iter().map(|(_, number)| picks(number).map(|word| word.1.clone()).collect());
        if let Some(stimulus) = bench.first_failure(&shrunk, streams) {
            return calm(bench, stimulus, budget);
        }
    }
    calm(bench, shrunk, budget)
}

/// Runs of halving length, so that a long list loses much at a time.
fn runs(length: usize) -> impl Iterator<Item = Range<usize>> {
    let sizes = std::iter::successors(Some(length), |&size| (size > 1).then(|| size.div_ceil(2)));
    sizes
        .filter(|&size| size > 0)
        .flat_map(move |size| (0..length).step_by(size).map(move |at| at..length.min(at + size)))
}

fn fails(bench: &Testbench, stimulus: &Stimulus, budget: &Budget) -> bool {
    let tests = Tests::of(&bench.interface, stimulus);
    budget.spend(bench.length(&tests) * bench.cost());
    !stimulus.words.is_empty() && bench.failure(&tests).is_some()
}

/// Leaves out junk and stalls for as long as the run still fails.
fn calm(bench: &Testbench, mut stimulus: Stimulus, budget: &Budget) -> Stimulus {
    let budget = budget.at_most(WORK as u64);
    let attempt = |stimulus: &mut Stimulus, change: &dyn Fn(&mut Stimulus)| {
        let mut changed = stimulus.clone();
        change(&mut changed);
        if !budget.is_spent() && fails(bench, &changed, &budget) {
            *stimulus = changed;
        }
    };
    if !stimulus.junk.is_empty() {
        attempt(&mut stimulus, &|it| it.junk.clear());
    }
    let mut before = usize::MAX;
    while stimulus.stalls.iter().filter(|&&choice| choice != Choice::default()).count() < before {
        before = stimulus.stalls.iter().filter(|&&choice| choice != Choice::default()).count();
        for run in runs(stimulus.stalls.len()) {
            if stimulus
                .stalls
                .get(run.clone())
                .is_some_and(|part| part.iter().any(|&choice| choice != Choice::default()))
            {
                attempt(&mut stimulus, &|it| it.stalls[run.clone()].fill(Choice::default()));
                attempt(&mut stimulus, &|it| _ = it.stalls.drain(run.clone()));
            }
        }
    }
    stimulus
}

/// Leaves out words, and then digits, for as long as the stream still fails.
fn shrink(bench: &Testbench, mut stimulus: Stimulus, budget: &Budget) -> Stimulus {
    const ROUNDS: usize = 200;
    let interface = &bench.interface;
    let step = interface.word_width().max(1);
    let is_raw = matches!(interface.task.job.rule, Rule::AnyLength(_)) && !interface.task.is_endless();
    let budget = budget.at_most(4 * WORK as u64);
    for _ in (0..ROUNDS).take_while(|_| !budget.is_spent()) {
        let stream = &stimulus.words;
        let set = stream.iter().enumerate().flat_map(|(w, case)| {
            let message = (0..case.message.len()).filter(|&i| case.message[i] != 0).map(move |i| (w, i, false));
            message.chain(case.error.iter().map(move |&(i, _)| (w, i, true)))
        });
        let set: Vec<(usize, usize, bool)> = set.collect();
        let fewer = runs(stream.len()).skip(1).map(|run| [&stream[..run.start], &stream[run.end..]].concat());
        let lighter = runs(set.len()).map(|run| {
            let mut lighter = stream.clone();
            for &(w, i, is_error) in &set[run] {
                if is_error { lighter[w].error.retain(|error| error.0 != i) } else { lighter[w].message[i] = 0 }
            }
            lighter
        });
        let most = affordable(bench, stream.len()) / 2;
        budget.spend(work(bench, stream.len()) * (1 + (stream.len() + set.len()).min(most) / LANES));
        let smaller = if is_raw {
            // Words of different lengths cannot run side by side.
            let shorter = (0..stream.len()).flat_map(|w| {
                runs(stream[w].message.len() / step).skip(1).map(move |run| {
                    let mut shorter = stream.clone();
                    shorter[w].message.drain(step * run.start..step * run.end);
                    shorter
                })
            });
            let mut others = fewer.chain(shorter).map(|words| Stimulus { words, ..stimulus.clone() });
            others
                .find(|other| !budget.is_spent() && fails(bench, other, &budget))
                .or_else(|| bench.first_failure(&stimulus, lighter.take(most)))
        } else {
            bench.first_failure(&stimulus, fewer.take(most).chain(lighter.take(most)))
        };
        match smaller {
            Some(smaller) => stimulus = smaller,
            None => break,
        }
    }
    stimulus
}

/// The streams of one word, or of two, that come out right with no stalls.
pub(super) fn share(bench: &Testbench, length: usize) -> Share {
    const SAMPLE: usize = 4096;
    let job = &bench.interface.task.job;
    let cases = &job.cases;
    let mut random = SplitMix64(5);
    let most = affordable(bench, length);
    let is_raw = matches!(job.rule, Rule::AnyLength(_));
    let is_exact = !is_raw && cases.count(cases.t).saturating_pow(length as u32) <= most as u128;
    let messages: Vec<Case> = cases.messages().take_while(|_| is_exact).collect();
    let errors: Vec<Case> = cases.errors(cases.t).take_while(|_| is_exact).collect();
    let words = messages.len() * errors.len();
    let total = if is_exact { words.pow(length as u32) } else { most.min(SAMPLE) };
    // The streams are filled in anew for each group, since making them takes longer than running them.
    let mut streams = vec![vec![cases.zero(); length]; LANES];
    let mut wrong = 0;
    for first in (0..total).step_by(LANES) {
        streams.truncate(total - first);
        for (stream, mut number) in streams.iter_mut().zip(first..) {
            for case in stream {
                if is_exact {
                    case.message.clone_from(&messages[number % words / errors.len()].message);
                    case.error.clone_from(&errors[number % errors.len()].error);
                    number /= words;
                } else if is_raw {
                    *case = Case { message: cases.word(&cases.uniform(&mut random)), error: Vec::new() };
                } else {
                    *case = cases.uniform(&mut random);
                }
            }
        }
        let tests = Tests::new(&bench.interface, streams);
        wrong += u64::from(bench.failing(&tests).count_ones());
        streams = tests.streams;
    }
    Share { right: total as u64 - wrong, of: total as u64, is_exact }
}

/// A recorded shift, with its word's bits left open. `first` is the number of that word's first bit.
fn cycle(interface: &Interface, row: &Row, first: usize) -> Cycle {
    let feed = |(drive, lanes): (&super::interface::Drive, &u64)| match (drive.signal, row.first_bit) {
        (Signal::Word(bit), Some(beat)) => Feed::Word { bit: first + beat + bit, inverted: drive.inverted },
        _ => Feed::Level(lanes & 1 == 1),
    };
    let read = if row.reading.is_some() { interface.read.sampled.clone() } else { Vec::new() };
    Cycle { inputs: interface.drives.iter().zip(&row.inputs).map(feed).collect(), read }
}

/// One word's trip, from the initial values on.
pub(super) fn cycles(design: &Design<'_>, interface: &Interface) -> Vec<Cycle> {
    let tests = Tests::new(interface, vec![vec![interface.task.job.cases.zero()]]);
    Testbench::new(design, interface).record(&tests).rows.iter().map(|row| cycle(interface, row, 0)).collect()
}

/// An answer as it was read, put into travel order.
pub(super) fn in_travel_order(interface: &Interface, bits: Vec<u64>) -> Vec<Symbol> {
    let beats = bits.chunks(interface.read.wires.len());
    let bits = if interface.read.is_reversed { beats.rev().flatten().copied().collect() } else { bits };
    digits(&bits, interface.task.job.answer_digit(), 0)
}

fn symptom(bench: &Testbench, run: &Run) -> Option<String> {
    let interface = &bench.interface;
    let (fault, at) = run.fault?;
    let name = |flag: Option<usize>| flag.map_or("It".into(), |flag| quoted(&interface.flags[flag].name));
    Some(match fault {
        Fault::Digit => return None,
        Fault::Flag(number) => {
            let level = run.rows[at].outputs[interface.read.wires.len() + number] & 1;
            format!("{} is {level} as the answer is read, and should be {}", name(Some(number)), level ^ 1)
        }
        Fault::Unasked => format!("{} announces an answer where none is due", name(interface.strobe())),
        Fault::Late if run.rows[at].moment.offers && interface.strobe().is_none() => {
            "it never takes the next digits".into()
        }
        Fault::Late => format!("{} does not announce the answer", name(interface.strobe())),
    })
}

pub(super) fn spell_out(bench: &Testbench, stimulus: &Stimulus) -> Counterexample {
    let interface = &bench.interface;
    let task = &interface.task;
    let tests = Tests::of(interface, stimulus);
    let mut run = bench.record(&tests);
    let wrong_cycle = run.fault.map_or(0, |(_, at)| at);
    let last = run.rows.iter().rposition(|row| row.reading.is_some()).unwrap_or(0);
    run.rows.truncate(1 + last.max(wrong_cycle));
    for (_, reading) in run.rows.iter_mut().filter_map(|row| row.reading.as_mut()) {
        if reading.is_excused & 1 == 1 {
            reading.due = reading.got.clone();
        }
        // The table shows the wires as they are.
        reading
            .got
            .iter_mut()
            .chain(&mut reading.due)
            .for_each(|bit| *bit = bit.inverted_if(interface.read.is_inverted));
    }
    let firsts: Vec<usize> =
        tests.batches.iter().scan(0, |sum, batch| Some(std::mem::replace(sum, *sum + batch.word.len()))).collect();
    let mut number = 0;
    let mut word = 0;
    let mut shifts = Vec::new();
    for row in &run.rows {
        // The shifts that only wait for the last answer count on from its word.
        let is_next = row.word > word && row.word < firsts.len() && !task.is_endless();
        number = if row.moment.is_opening && row.word < firsts.len() {
            0
        } else if is_next {
            1
        } else {
            number + 1
        };
        word = row.word;
        shifts.push(number);
    }
    let name = |row: &Row| {
        if task.is_endless() && !row.moment.is_opening && !row.moment.is_pause() {
            ""
        } else {
            row.moment.name(&bench.plan)
        }
    };
    let answers = |bits: &dyn Fn(usize) -> Vec<u64>| {
        (0..firsts.len()).map(|word| in_travel_order(interface, bits(word))).collect::<Vec<_>>()
    };
    let words = tests.batches.iter().map(|batch| digits(&batch.word, task.notation.field.bits(), 0)).collect();
    let joined = |words: Vec<Vec<Symbol>>| if task.job.is_endless() { vec![words.concat()] } else { words };
    let due: Vec<u64> =
        run.rows.iter().filter_map(|row| row.reading.as_ref()).flat_map(|(_, it)| it.due.iter().copied()).collect();
    Counterexample {
        words: joined(words),
        expected: joined(answers(&|word| run.due(word))),
        got: joined(answers(&|word| run.got(word))),
        cycles: run
            .rows
            .iter()
            .map(|row| (name(row).into(), cycle(interface, row, firsts.get(row.word).copied().unwrap_or(0))))
            .collect(),
        shifts,
        bits: tests.batches.iter().flat_map(|batch| &batch.word).map(|bit| bit & 1 == 1).collect(),
        is_by_shift: task.followed().is_some(),
        due: digits(&due, task.job.answer_digit(), 0),
        symptom: symptom(bench, &run),
        has_stalls: run.rows[..=wrong_cycle].iter().any(|row| row.moment.is_pause() || row.moment.choice.back_pressure),
        wrong_cycle,
    }
}
