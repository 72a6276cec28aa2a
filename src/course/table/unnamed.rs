//! Tells from its digits what a column holds, where no heading says.

use super::heading::{self, Meaning};
use super::judge::{Found, Judge};
use super::layout::{Column, Layout, Survey};
use super::question::{Content, Question};
use crate::diagnostic::{Limit, Result};
use crate::netlist::Signal;

/// A column is tried against this many inner nets, which in a circuit worked by hand is all of them.
const NETS_TRIED: usize = 200;

const GUESSES: Limit = Limit {
    name: "column search size",
    most: 500_000,
    fix: "the limit counts unnamed cells times the signals that they might be; head each column with its signal's name",
};

/// What a column might be, and how many of its cells would then be wrong.
struct Guess {
    column: Column,
    misses: usize,
    /// An input on the register's left, an output on its right, or whichever the heading suggests.
    is_in_place: bool,
}

/// What the columns that no heading explains are tried against, under any of some layouts.
pub(super) fn candidates(survey: &Survey<'_>, layouts: &[Layout]) -> Result<Vec<(Signal, Content)>> {
    let columns: usize = layouts.iter().map(|layout| layout.others.len()).sum();
    let signals = if columns == 0 { Vec::new() } else { signals(survey.question) };
    let work = columns as u128 * survey.numbers.len() as u128 * signals.len() as u128;
    GUESSES.check(work).map_err(|error| error.at(survey.grid.source.whole())).map(|()| signals)
}

pub(super) fn identify(judge: &Judge<'_>, layout: &Layout, signals: &[(Signal, Content)]) -> Found {
    let mut found = Found::default();
    let mut open: Vec<(usize, Vec<Guess>)> =
        layout.others.iter().map(|&source| (source, guesses(judge, layout, signals, source))).collect();
    let is_free = |guess: &Guess, found: &Found| {
        let clashes = |taken: &Column| {
            taken.content == guess.column.content && taken.signal.wires.contains(&guess.column.signal.wires[0])
        };
        !layout.columns.iter().chain(&found.columns).any(clashes)
    };
    // The ports that fit exactly go first, so that no column with a slip in it takes their place.
    open.retain(|(_, guesses)| {
        let exact = guesses.iter().find(|guess| guess.misses == 0 && guess.is_in_place && is_free(guess, &found));
        found.columns.extend(exact.map(|guess| guess.column.clone()));
        exact.is_none()
    });
    let (survey, question) = (judge.survey, judge.survey.question);
    for (source, guesses) in open {
        let name = survey.name(source);
        let carries_word = |guess: &&Guess| {
            guess.column.content == Content::Output
                || question.word_inputs().iter().any(|input| input.wires == guess.column.signal.wires)
        };
        let port = guesses
            .iter()
            .filter(|guess| guess.is_in_place && is_free(guess, &found))
            .filter(carries_word)
            .min_by_key(|guess| guess.misses);
        let is_close = port.is_some_and(|guess| guess.misses * 3 <= survey.numbers.len());
        let is_hinted = matches!(survey.meanings[source], Meaning::SomeInput | Meaning::SomeOutput);
        let exact = guesses.iter().find(|guess| guess.misses == 0);
        let slipped = guesses
            .iter()
            .filter(|guess| {
                (guess.column.signal.len() > 1 || is_numbered(judge, source))
                    && guess.misses * 3 <= survey.numbers.len()
            })
            .min_by_key(|guess| guess.misses);
        match (port, exact.or(slipped)) {
            (Some(port), Some(other)) if is_close || is_hinted => {
                found.columns.push(port.column.clone());
                if !(is_close && is_hinted) {
                    found.doubts.push(format!(
                        "{name} is marked as {}, but would fit {}",
                        port.column.signal.name, other.column.signal.name
                    ));
                }
            }
            (_, Some(other)) => found.columns.push(other.column.clone()),
            (Some(port), None) if is_close || is_hinted => found.columns.push(port.column.clone()),
            (Some(port), None) if survey.grid.headings[source].is_empty() => {
                found.columns.push(port.column.clone());
                found
                    .doubts
                    .push(format!("{name} is marked as {} only because of where it stands", port.column.signal.name));
            }
            _ if guesses.is_empty()
                && matches!(survey.meanings[source], Meaning::Unknown)
                && !survey.grid.headings[source].is_empty() =>
            {
                found.unmarked.push(name)
            }
            _ => found.doubts.push(format!("{name} fits no input, output or net of the circuit, and is not marked")),
        }
    }
    found
}

/// Whether its heading is like `R2`, which suggests a stage as much as a port.
fn is_numbered(judge: &Judge<'_>, source: usize) -> bool {
    heading::numbered(&judge.survey.grid.headings[source]).is_some()
}

/// Whatever a column might hold, the likeliest first.
fn signals(question: &Question) -> Vec<(Signal, Content)> {
    let netlist = &question.simulation.netlist;
    let each = |signals: &[Signal], content: Content| {
        signals.iter().map(|signal| (signal.clone(), content)).collect::<Vec<_>>()
    };
    let mut signals = each(&netlist.inputs, Content::Input);
    let mut outputs = each(&netlist.outputs, Content::Output);
    outputs.sort_by_key(|(output, _)| !question.is_written(output));
    signals.extend(outputs);
    for phase in &netlist.schedule {
        // The digits of one shift may share a column, the first to travel written as in a word.
        for (nets, content) in [(&phase.reads, Content::Input), (&phase.writes, Content::Output)] {
            let nets: Vec<_> = nets.iter().rev().copied().collect();
            signals.extend(heading::joined(netlist, &nets).filter(|_| nets.len() > 1).map(|signal| (signal, content)));
        }
    }
    signals.extend(each(&netlist.registers, Content::Register));
    signals.extend(each(&netlist.registers, Content::Net));
    let inner =
        netlist.nets().filter(|&net| netlist.cell(net).is_some()).take(NETS_TRIED).map(|net| netlist.signal(net));
    for signal in inner {
        signals
            .extend((question.content_of(&signal) == Content::Register).then(|| (signal.clone(), Content::Register)));
        signals.push((signal, Content::Net));
    }
    signals
}

fn guesses(judge: &Judge<'_>, layout: &Layout, signals: &[(Signal, Content)], source: usize) -> Vec<Guess> {
    let survey = judge.survey;
    let (main, order) = (&layout.columns[0], survey.question.simulation.notation.order);
    let side = match survey.meanings[source] {
        Meaning::SomeInput => Some(Content::Input),
        Meaning::SomeOutput => Some(Content::Output),
        Meaning::Unknown if !is_numbered(judge, source) => {
            Some(if source < main.sources[0] { Content::Input } else { Content::Output })
        }
        _ => None,
    };
    let guess = |(signal, content): &(Signal, Content)| {
        let order = if signal.wires == main.signal.wires { main.order } else { order };
        let column = survey
            .column(signal, *content, vec![source], order)
            .ok()
            .filter(|column| !column.lost_zeros || main.lost_zeros || survey.has_wide(source))?;
        Some(Guess { misses: judge.misses(&column), is_in_place: side == Some(*content), column })
    };
    signals.iter().filter_map(guess).collect()
}
