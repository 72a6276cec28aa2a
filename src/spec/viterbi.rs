//! The jobs of a decoder for a convolutional code, on a class of errors that every nearest-codeword decoder corrects.
//!
//! A stream is cut into words. Each is a message and its tail, with up to t errors, and then a *guard* of zeros with
//! none. Within a word, 2t + 1 is at most the free distance. A wrong path that lasts through a guard differs there in
//! more than 2t digits, which is more than the errors on both sides can make up for.

use super::map::convolution;
use super::{Answer, Cases, Job, Map, Phase, Role};
use crate::algebra::Field;
use crate::code::{Code, Convolutional};
use crate::diagnostic::{Diagnostic, Limit, Result, count};

const MEMORY: Limit =
    Limit { name: "checked Viterbi memory", most: 10, fix: "the limit counts the encoder's stages; use shorter taps" };

/// The errors in a word: those asked for, or all that the free distance allows.
pub(super) fn correctable(code: &Convolutional, asked: Option<usize>) -> Result<usize> {
    MEMORY.check(code.memory)?;
    if code.is_catastrophic() == Some(true) {
        return Err(Diagnostic::error("the code is catastrophic, so no stream of it is sure to be decoded")
            .help("use taps that share no factor"));
    }
    let distance = code.free_distance().unwrap_or(1);
    let most = distance.saturating_sub(1) / 2;
    match asked {
        Some(t) if t > most => {
            let message = format!("the code cannot correct {}: its free distance is {distance}", count(t, "error"));
            Err(Diagnostic::error(message).help(format!("use -t {most} or less")))
        }
        _ => Ok(asked.unwrap_or(most)),
    }
}

/// The fewest steps in which every path that stays off state 0 has a weight above 2t.
fn guard(code: &Convolutional, t: usize) -> usize {
    let mut lightest = vec![0; code.states()];
    let mut steps = 0;
    while lightest[1..].iter().any(|&weight| weight <= 2 * t) {
        let mut longer = vec![2 * t + 1; code.states()];
        for branch in code.branches().filter(|branch| branch.from != 0) {
            longer[branch.to] = longer[branch.to].min(lightest[branch.from] + code.weight(&branch, 0));
        }
        lightest = longer;
        steps += 1;
    }
    steps
}

/// A decoder gives a digit for each step, after some latency, or else takes a whole word and then gives its message.
pub(super) fn jobs(code: &Convolutional, t: usize) -> Vec<Job> {
    let ended = Convolutional { tail: true, ..code.clone() };
    let job = |word: Map, answer: Map, phases| Job {
        code: Some(Code::Convolutional(code.clone())),
        answer: Some(Answer::Message),
        ..Job::new(
            Some(Role::Viterbi),
            Cases { exposed: ended.n(), ..Cases::new(Field::BINARY, word, answer, t) },
            phases,
        )
    };
    let steps = ended.steps() + guard(code, t);
    let digits = steps * code.taps.len();
    let streaming = job(
        Map { width: digits, ..convolution(&ended) },
        Map { width: steps, ..Map::identity(code.k) },
        vec![Phase::new("stream", steps, digits, steps)],
    );
    let phases = vec![Phase::new("load", ended.steps(), ended.n(), 0), Phase::new("correct", code.k, 0, code.k)];
    let whole = code.tail.then(|| job(convolution(&ended), Map::identity(code.k), phases));
    [streaming].into_iter().chain(whole).collect()
}
