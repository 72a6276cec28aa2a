//! What a check found, as a document, as JSON, as a waveform and as a page.

mod identity;
mod json;
mod replay;

pub(crate) use identity::{distance, identity_document, identity_json, identity_text};
pub(crate) use json::json;
pub(crate) use replay::waveform;

use super::{Document, page, timing};
use crate::algebra::{Field, Poly, Symbol};
use crate::check::{Counterexample, Finding, Mistake, Share, Verdict};
use crate::code::Crc;
use crate::diagnostic::{Place, Result, capitalised, count, grouped, listed, quoted};
use crate::schematic::timing::Timing;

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

/// A CRC's message as its bytes, and the CRC as a number, where they are whole.
fn in_hexadecimal(crc: &Crc, digits: &[Symbol], is_message: bool) -> Option<String> {
    let number = |digits: &[Symbol], is_reflected: bool| match is_reflected {
        true => Poly::new(&Field::BINARY, digits.to_vec()),
        false => Poly::from_word(&Field::BINARY, digits),
    };
    if !is_message {
        return (digits.len() == crc.g.degree()).then(|| crc.hex(&number(digits, crc.reflect_out)));
    }
    let byte = |digits: &[Symbol]| format!("{:02X}", number(digits, crc.reflect_in).bits().unwrap_or(0));
    let bytes = digits.chunks(8).map(byte).collect::<Vec<String>>().join(" ");
    (digits.len().is_multiple_of(8) && digits.len() <= 4 * LONGEST_WORD).then(|| format!("0x{bytes}"))
}

fn failure(finding: &Finding, example: &Counterexample) -> String {
    let spelt = |digits: &[Symbol], is_message: bool| {
        finding
            .crc
            .as_ref()
            .and_then(|crc| in_hexadecimal(crc, digits, is_message))
            .unwrap_or_else(|| written(finding, digits))
    };
    let list = |words: &[Vec<Symbol>]| match words.len() {
        ..=MOST_WORDS => listed(words.iter().map(|word| spelt(word, true))),
        many => count(many, "other"),
    };
    let stalled = if example.has_stalls { "With the pauses shown below, " } else { "" };
    let is_wordless = example.words.iter().all(Vec::is_empty);
    let shift = grouped(example.shifts[example.wrong_cycle]);
    if let Some(symptom) = &example.symptom {
        let words =
            if is_wordless { String::new() } else { format!(" for the {} {}", finding.noun, list(&example.words)) };
        return capitalised(&format!("{stalled}in shift {shift}{words}, {symptom}."));
    }
    let wrong = example.expected.iter().zip(&example.got).position(|(due, got)| due != got).unwrap_or(0);
    let due = spelt(&example.expected[wrong], false);
    let got = spelt(&example.got[wrong], false);
    let read = listed(finding.wiring.iter().flat_map(|wiring| &wiring.read).map(|name| quoted(name)));
    if example.is_by_shift {
        return format!("In shift {} it gives {got} on {read}, and the reference gives {due}.", grouped(wrong + 1));
    }
    if is_wordless {
        return capitalised(&format!("{stalled}in shift {shift}, {read} leaves the sequence of g(X)."));
    }
    let word = format!("{} {}", finding.noun, spelt(&example.words[wrong], true));
    let before = if wrong > 0 { format!("after {}, ", list(&example.words[..wrong])) } else { String::new() };
    let after = Some(&example.words[wrong + 1..]).filter(|rest| !rest.is_empty());
    let after = after.map(|rest| format!(", followed by {},", list(rest))).unwrap_or_default();
    capitalised(&format!("{stalled}{before}the {word}{after} gives {got}; it should give {due}."))
}

/// The verdict and its grounds, in sentences.
fn sentences(finding: &Finding) -> Vec<String> {
    let mut lines = vec![match (finding.verdict, &finding.counterexample) {
        (Verdict::Proved, _) => format!("Proved: {}.", finding.covered),
        (Verdict::Wrong, Some(example)) => format!("Wrong. {}", failure(finding, example)),
        (Verdict::Wrong, None) => "Wrong.".into(),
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
    let caveats =
        finding.caveats.iter().map(|it| format!("{}: {}", if it.is_doubt { "Caution" } else { "Note" }, it.text));
    caveats.chain(finding.notes.iter().map(|note| format!("Note: {note}")))
}

/// Without the repair, it says what is wrong but not where.
pub(crate) fn document(finding: &Finding, with_repair: bool) -> Document {
    let mut document = Document::default();
    document.line(title(finding));
    if !finding.counterexample.as_ref().is_some_and(|example| example.is_by_shift) {
        document.line(finding.notation.order.explained());
    }
    let label = if finding.verdict == Verdict::Proved { "Wiring" } else { "Closest wiring" };
    if let Some(wiring) = &finding.wiring {
        document.line(format!("{label}: {}", wiring.flags()));
    }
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

/// The design as a page that steps through the counterexample, with the part to repair marked.
pub(crate) fn page(finding: &Finding, with_repair: bool) -> Result<String> {
    shown(finding, with_repair, |case| case.page())
}

/// The counterexample against the clock, beside what is expected; `None` if there is none.
pub(crate) fn timing(finding: &Finding) -> Option<Timing> {
    finding.counterexample.is_some().then(|| shown(finding, false, timing::of_counterexample))
}

fn shown<T>(finding: &Finding, with_repair: bool, show: impl FnOnce(&page::Counterexample<'_>) -> T) -> T {
    let mistake = finding.mistake.iter().flat_map(|mistake| diagnosis(mistake, with_repair));
    let lines: Vec<String> = sentences(finding).into_iter().chain(mistake).chain(remarks(finding)).collect();
    let repair = finding.mistake.as_ref().and_then(|mistake| mistake.repair.as_ref()).filter(|_| with_repair);
    let example = finding.counterexample.as_ref();
    show(&page::Counterexample {
        netlist: &finding.design,
        notation: &finding.notation,
        title: &title(finding),
        lines: &lines,
        faulty: repair.map_or(&[], |repair| &repair.nets),
        cycles: example.map_or(&[], |example| &example.cycles),
        numbers: example.map_or(&[], |example| &example.shifts),
        bits: example.map_or(&[], |example| &example.bits),
        expected: example.map_or(&[], |example| &example.due),
        words: example
            .map_or(0, |example| if example.is_by_shift || !example.is_even() { 1 } else { example.words.len() }),
    })
}
