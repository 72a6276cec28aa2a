//! From any stream that fails to the shortest and lightest, and how many words come out right.

use super::budget::Deadline;
use super::finding::{Counterexample, Share};
use super::task::Task;
use super::trial::{LANES, Oracle, Part, Stream, digits, groups};
use super::wiring::{Protocol, opening};
use crate::algebra::SplitMix64;
use crate::sim::{Cue, Feed};
use crate::spec::{Case, Cases};

/// Gate evaluations that each of these searches may take.
const WORK: usize = 60_000_000;
const MOST_STREAMS: usize = 1 << 16;

/// How many streams of this length the work allows.
fn affordable(design: &Part<'_>, cases: &Cases, length: usize) -> usize {
    let batch = (length + design.script.lag()) * (design.cost() + 4 * LANES * (cases.word_digits() + 4));
    (WORK / batch * LANES).clamp(LANES, MOST_STREAMS)
}

/// The lightest words: all of them if there are few, and otherwise those with few errors or few message digits.
fn lightest(cases: &Cases, most: usize) -> Vec<(usize, Case)> {
    let listed: Vec<Case> = if cases.count() <= most as u128 {
        cases.all().collect()
    } else {
        cases.errors().take(most / 2).chain(cases.messages().skip(1).take(most / 2)).collect()
    };
    let mut weighed: Vec<(usize, Case)> = listed.into_iter().map(|case| (cases.weight(&case), case)).collect();
    weighed.sort_by_key(|(weight, _)| *weight);
    weighed
}

/// Fewest words first, and then fewest digits that are not 0.
pub(super) fn smallest(design: &Part<'_>, oracle: Oracle<'_>, failing: Stream, deadline: Deadline) -> Stream {
    const LONGEST_SEARCHED: usize = 16;
    let cases = oracle.cases;
    let shrunk = shrink(design, oracle, failing, deadline);
    let weight: usize = shrunk.iter().map(|case| cases.weight(case)).sum();
    let words = lightest(cases, affordable(design, cases, 1).min(1 << 14));
    for length in (1..=shrunk.len().min(LONGEST_SEARCHED)).take_while(|_| !deadline.has_passed()) {
        let most = affordable(design, cases, length);
        let fits = |&base: &usize| base.checked_pow(length as u32).is_some_and(|streams| streams <= most);
        let base = (1..=words.len()).take_while(fits).last().unwrap_or(1);
        let picks =
            |number: usize| (0..length as u32).map(move |i| number / base.pow(i) % base).map(|pick| &words[pick]);
        let mut order: Vec<(usize, usize)> =
            (0..base.pow(length as u32)).map(|number| (picks(number).map(|word| word.0).sum(), number)).collect();
        order.retain(|&(heavy, _)| length < shrunk.len() || heavy <= weight);
        order.sort_unstable();
        let streams = order.into_iter().map(|(_, number)| picks(number).map(|word| word.1.clone()).collect());
        if let Some(stream) = oracle.first_failure(design, streams) {
            return stream;
        }
    }
    shrunk
}

/// Leaves out words, and then digits, for as long as the stream still fails.
fn shrink(design: &Part<'_>, oracle: Oracle<'_>, mut stream: Stream, deadline: Deadline) -> Stream {
    const ROUNDS: usize = 200;
    // Runs of halving length, so that a long list loses much at a time.
    let runs = |length: usize| {
        let sizes = std::iter::successors(Some(length.div_ceil(2)), |&size| (size > 1).then(|| size.div_ceil(2)));
        sizes
            .filter(|&size| size > 0)
            .flat_map(move |size| (0..length).step_by(size).map(move |at| at..length.min(at + size)))
    };
    for _ in (0..ROUNDS).take_while(|_| !deadline.has_passed()) {
        let set = stream.iter().enumerate().flat_map(|(w, case)| {
            let message = (0..case.message.len()).filter(|&i| case.message[i] != 0).map(move |i| (w, i, false));
            message.chain(case.error.iter().map(move |&(i, _)| (w, i, true)))
        });
        let set: Vec<(usize, usize, bool)> = set.collect();
        let shorter = runs(stream.len()).map(|run| [&stream[..run.start], &stream[run.end..]].concat());
        let lighter = runs(set.len()).map(|run| {
            let mut lighter = stream.clone();
            for &(w, i, is_error) in &set[run] {
                if is_error { lighter[w].error.retain(|error| error.0 != i) } else { lighter[w].message[i] = 0 }
            }
            lighter
        });
        let most = affordable(design, oracle.cases, stream.len()) / 2;
        match oracle.first_failure(design, shorter.take(most).chain(lighter.take(most))) {
            Some(smaller) => stream = smaller,
            None => break,
        }
    }
    stream
}

/// The streams of one word, or of two, that come out right.
pub(super) fn share(design: &Part<'_>, oracle: Oracle<'_>, length: usize) -> Share {
    const SAMPLE: usize = 4096;
    let (cases, mut random) = (oracle.cases, SplitMix64(5));
    let most = affordable(design, cases, length);
    let is_exact = cases.count().saturating_pow(length as u32) <= most as u128;
    let all: Vec<Case> = if is_exact { cases.all().collect() } else { Vec::new() };
    let total = if is_exact { all.len().pow(length as u32) } else { most.min(SAMPLE) };
    let mut word = |number: usize, i: u32| {
        if is_exact { all[number / all.len().pow(i) % all.len()].clone() } else { cases.uniform(&mut random) }
    };
    let streams = (0..total).map(|number| (0..length as u32).map(|i| word(number, i)).collect::<Stream>());
    let wrong: u64 =
        groups(streams, LANES).map(|group| u64::from(design.failing(&oracle.frames(&group)).count_ones())).sum();
    Share { right: total as u64 - wrong, of: total as u64, is_exact }
}

pub(super) fn spell_out(design: &Part<'_>, protocol: &Protocol, task: &Task<'_>, stream: Stream) -> Counterexample {
    let (script, width) = (&design.script, task.notation.field.bits());
    let frames = task.oracle.frames(&[stream]);
    let opening = opening(&protocol.drives, &protocol.timing);
    let once = |(feeds, (name, _)): (&Vec<Feed>, &(&str, _))| {
        ((name.to_string(), Cue { inputs: feeds.clone(), read: Vec::new() }), 0)
    };
    let mut rows: Vec<((String, Cue), usize)> = script.opening.iter().zip(&opening).map(once).collect();
    let in_each_frame = opening.len() - script.opening.len();
    for frame in 0..frames.len() + script.lag() {
        for (i, beat) in script.frame.iter().enumerate() {
            let shift = (i + 1).saturating_sub(in_each_frame);
            let feed = |feed: &Feed| match *feed {
                Feed::Word { inverted, .. } if frame >= frames.len() => Feed::Level(inverted),
                Feed::Word { bit, inverted } => Feed::Word { bit: bit + frame * frames[0].word.len(), inverted },
                level => level,
            };
            let taps = beat.taps.iter().filter(|tap| (tap.lag..tap.lag + frames.len()).contains(&frame));
            let cue = Cue {
                inputs: beat.feeds.iter().map(feed).collect(),
                read: taps.map(|tap| script.watched[tap.probe]).collect(),
            };
            let phase = if shift == 0 { opening[i].0 } else { protocol.timing.phase_at(shift - 1) };
            // The shifts that only wait for the last answer count on from its word.
            let late = frame.saturating_sub(frames.len() - 1) * script.frame.len();
            rows.push(((phase.into(), cue), if task.followed.is_some() { frame + 1 } else { shift + late }));
        }
    }
    rows.truncate(rows.iter().rposition(|((_, cue), _)| !cue.read.is_empty()).map_or(0, |last| last + 1));
    let (cues, shifts) = rows.into_iter().unzip();
    Counterexample {
        words: frames.iter().map(|frame| digits(&frame.word, width, 0)).collect(),
        expected: frames.iter().map(|frame| digits(&frame.answer, width, 0)).collect(),
        got: design.answers(&frames).iter().map(|answer| digits(answer, width, 0)).collect(),
        cues,
        shifts,
        bits: frames.iter().flat_map(|frame| &frame.word).map(|bit| bit & 1 == 1).collect(),
        is_by_shift: task.followed.is_some(),
    }
}
