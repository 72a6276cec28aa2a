//! What a check found, as a document, as JSON, as a waveform and as a page.

mod json;
mod replay;

pub(crate) use json::json;
pub(crate) use replay::waveform;

use super::{Document, page};
use crate::algebra::Symbol;
use crate::check::{Counterexample, Finding, Mistake, Share, Verdict};
use crate::diagnostic::{Place, Result, count, grouped, listed, quoted};

/// A longer word loses its middle in a sentence.
const LONGEST_WORD: usize = 80;
const MOST_WORDS: usize = 6;

pub(crate) fn title(finding: &Finding) -> String {
    format!("{} {}", finding.design.circuit().place, finding.claim)
}

fn written(finding: &Finding, word: &[Symbol]) -> String {
    let whole = finding.notation.word(word);
    let kept = LONGEST_WORD / 2;
    if whole.len() <= LONGEST_WORD { whole } else { format!("{}…{}", &whole[..kept], &whole[whole.len() - kept..]) }
}

fn share(share: Share, noun: &str) -> String {
    let of = if share.is_exact { count(share.of, noun) } else { count(share.of, &format!("random {noun}")) };
    format!("{} of {of}", grouped(share.right))
}

fn failure(finding: &Finding, example: &Counterexample) -> String {
    let wrong = example.expected.iter().zip(&example.got).position(|(due, got)| due != got).unwrap_or(0);
    let (due, got) = (written(finding, &example.expected[wrong]), written(finding, &example.got[wrong]));
    if example.is_by_shift {
        let read = listed(finding.wiring.read.iter().map(|name| quoted(name)));
        return format!("In shift {} it gives {got} on {read}, and the reference gives {due}.", grouped(wrong + 1));
    }
    let word = format!("{} {}", finding.noun, written(finding, &example.words[wrong]));
    let others = |words: &[Vec<Symbol>]| match words.len() {
        ..=MOST_WORDS => listed(words.iter().map(|word| written(finding, word))),
        many => count(many, "other"),
    };
    let before = if wrong > 0 { format!("After {}, the", others(&example.words[..wrong])) } else { "The".into() };
    let after = Some(&example.words[wrong + 1..]).filter(|rest| !rest.is_empty());
    let after = after.map(|rest| format!(", followed by {},", others(rest))).unwrap_or_default();
    format!("{before} {word}{after} gives {got}; it should give {due}.")
}

/// The verdict and its grounds, in sentences.
fn sentences(finding: &Finding) -> Vec<String> {
    let mut lines = vec![match (finding.verdict, &finding.counterexample) {
        (Verdict::Proved, _) => format!("Proved: {}.", finding.covered),
        (Verdict::Wrong, Some(example)) => format!("Wrong. {}", failure(finding, example)),
        _ => format!("Undecided. This much was tried: {}.", finding.covered),
    }];
    if finding.verdict == Verdict::Wrong {
        lines.extend(match (finding.alone, finding.pairs) {
            (_, Some(pairs)) => Some(format!(
                "It is right on every single word, and fails only back to back: {} come out right.",
                share(pairs, "pair")
            )),
            (Some(alone), None) => Some(format!("Each on its own, {} come out right.", share(alone, finding.noun))),
            (None, None) => None,
        });
    }
    lines
}

fn diagnosis(mistake: &Mistake, with_repair: bool) -> Vec<String> {
    let mut lines = vec![format!("Mistake: {}", mistake.text)];
    if let Some(repair) = mistake.repair.as_ref().filter(|_| with_repair) {
        lines.push(format!("Repair: {} With that, the design is proved right.", repair.text));
        let mut places: Vec<String> = repair.places.iter().map(excerpt).filter(|place| !place.is_empty()).collect();
        places.dedup();
        lines.extend(places.into_iter().map(|place| format!("At {place}")));
    }
    lines
}

/// A place, with its line if the file is text.
fn excerpt(place: &Place) -> String {
    const LONGEST_LINE: usize = 100;
    let Place::Span { source, start, .. } = place else { return place.to_string() };
    let line = source.text[source.line_span(source.line_at(*start as usize))].trim();
    format!("{place}: {}", line.chars().take(LONGEST_LINE).collect::<String>())
}

fn remarks(finding: &Finding) -> impl Iterator<Item = String> {
    let valid = finding
        .valid
        .iter()
        .map(|name| format!("In the test runs, {} is 1 just while the answer is read.", quoted(name)));
    valid.chain(finding.notes.iter().cloned()).map(|note| format!("Note: {note}"))
}

/// Without the repair, it says what is wrong but not where.
pub(crate) fn document(finding: &Finding, with_repair: bool) -> Document {
    let mut document = Document::default();
    document.line(title(finding));
    if !finding.counterexample.as_ref().is_some_and(|example| example.is_by_shift) {
        document.line(finding.notation.order.explained());
    }
    let label = if finding.verdict == Verdict::Proved { "Wiring" } else { "Closest wiring" };
    document.line(format!("{label}: {}", finding.wiring.flags()));
    let mut paragraph = |lines: Vec<String>| {
        for (i, line) in lines.into_iter().enumerate() {
            if i == 0 {
                document.paragraph(line)
            } else {
                document.line(line)
            };
        }
    };
    paragraph(sentences(finding));
    paragraph(finding.mistake.iter().flat_map(|mistake| diagnosis(mistake, with_repair)).collect());
    if finding.verdict == Verdict::Wrong && finding.mistake.is_none() {
        paragraph(vec!["No known mistake fits, and no small repair was found.".into()]);
    }
    paragraph(remarks(finding).collect());
    if let Some(table) = finding.counterexample.as_ref().and_then(|example| replay::table(finding, example).ok()) {
        document.table(table);
    }
    document
}

/// The design as a page that steps through the counterexample, with the part to mend marked.
pub(crate) fn page(finding: &Finding, with_repair: bool) -> Result<String> {
    let mistake = finding.mistake.iter().flat_map(|mistake| diagnosis(mistake, with_repair));
    let lines: Vec<String> = sentences(finding).into_iter().chain(mistake).chain(remarks(finding)).collect();
    let repair = finding.mistake.as_ref().and_then(|mistake| mistake.repair.as_ref()).filter(|_| with_repair);
    let example = finding.counterexample.as_ref();
    page::Counterexample {
        netlist: &finding.design,
        notation: &finding.notation,
        title: &title(finding),
        lines: &lines,
        faulty: repair.map_or(&[], |repair| &repair.nets),
        cues: example.map_or(&[], |example| &example.cues),
        numbers: example.map_or(&[], |example| &example.shifts),
        bits: example.map_or(&[], |example| &example.bits),
        expected: &example.map(|example| example.expected.concat()).unwrap_or_default(),
        words: example.map_or(0, |example| if example.is_by_shift { 1 } else { example.words.len() }),
    }
    .page()
}
