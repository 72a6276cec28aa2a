//! The results of a sweep, as a table, as JSON or as a plot.

mod plot;

use serde_json::{Map, Value, json};

use super::{Document, Format, Table};
use crate::check::Wiring;
use crate::code::Code;
use crate::diagnostic::{count, grouped};
use crate::sweep::{Answer, Errors, Sweep, Tally, Theory, Trial, interval};

pub(crate) struct Results<'a> {
    /// The circuit and its code.
    pub title: String,
    /// `None` where the circuit has a schedule of its own.
    pub wiring: Option<Wiring>,
    pub sweep: &'a Sweep,
    pub seed: u64,
    /// At least one, and all with the same kind of errors.
    pub rows: Vec<(Trial, Tally)>,
    /// For a channel alone.
    pub theory: Option<Theory>,
}

/// 0.0123 as "1.23e-2".
fn rate(value: f64) -> String {
    if value == 0.0 { "0".into() } else { format!("{value:.2e}") }
}

/// A share that is rounded neither to all nor to none.
fn percent(part: u64, whole: u64) -> String {
    let share = 100.0 * part as f64 / whole as f64;
    let nearest_end = share.min(100.0 - share);
    let decimals = if nearest_end > 0.0 { (1.0 - nearest_end.log10().floor()).max(1.0) } else { 0.0 };
    format!("{share:.*}%", decimals as usize)
}

impl Results<'_> {
    fn is_detector(&self) -> bool {
        self.sweep.answer == Answer::Syndrome
    }

    fn is_channel(&self) -> bool {
        self.rows[0].0.errors.level().is_some()
    }

    fn is_noise(&self) -> bool {
        matches!(self.rows[0].0.errors, Errors::Noise(_))
    }

    /// Of a decoder that is given more than hard decisions by this channel.
    fn levels(&self) -> Option<u32> {
        let Code::Convolutional(code) = &self.sweep.code else { return None };
        (self.is_noise() && code.level_bits > 1).then(|| code.top_level() + 1)
    }

    fn theory_at(&self, channel: Errors) -> Option<f64> {
        self.theory.as_ref().map(|theory| theory.at(&self.sweep.code, channel))
    }

    /// What the rows go by: its name in JSON and CSV, and its heading.
    fn variable(&self) -> (&'static str, &'static str) {
        match self.rows[0].0.errors {
            Errors::Weight(_) => ("weight", "Weight"),
            Errors::Burst(_) => ("length", "Burst length"),
            Errors::Channel(_) => ("p", "p"),
            Errors::Noise(_) => ("ebn0", "Eb/N0 (dB)"),
        }
    }

    /// The best comes first.
    fn outcomes(&self, tally: Tally) -> Vec<(&'static str, u64)> {
        if self.is_detector() {
            vec![("Detected", tally.detected), ("Undetected", tally.missed)]
        } else {
            vec![("Corrected", tally.right), ("Detected", tally.detected), ("Miscorrected", tally.missed)]
        }
    }

    fn failures(&self, tally: Tally) -> u64 {
        tally.missed + if self.is_detector() { 0 } else { tally.detected }
    }

    fn failure_rate(&self, tally: Tally) -> f64 {
        self.failures(tally) as f64 / tally.words() as f64
    }

    fn rate_name(&self) -> &'static str {
        if self.is_detector() { "Undetected rate" } else { "Word error rate" }
    }

    fn digit_error_rate(&self, tally: Tally) -> Option<f64> {
        let (n, k) = self.sweep.code.size();
        let digits = if self.sweep.answer == Answer::Message { k } else { n };
        (!self.is_detector()).then(|| tally.wrong_digits as f64 / (tally.words() as f64 * digits as f64))
    }

    fn method(&self) -> String {
        let how = match self.rows[0].0.errors {
            Errors::Channel(_) if self.sweep.code.field().is_binary() => "Binary symmetric channel, with".into(),
            Errors::Channel(_) => format!("Symmetric channel over {}, with", self.sweep.code.field()),
            Errors::Noise(_) => match self.levels() {
                Some(levels) => format!("Gaussian noise, in {levels} levels, on"),
                None => "Gaussian noise, with hard decisions, on".into(),
            },
            Errors::Weight(_) => "Error patterns by weight, on".to_string(),
            Errors::Burst(_) => "Bursts by length, on".into(),
        };
        format!("{how} random codewords of {} from seed {}.", count(self.sweep.code.size().0, "digit"), self.seed)
    }

    fn theory_name(&self) -> Option<String> {
        Some(match self.theory.as_ref()? {
            Theory::BoundedDistance { t, .. } => format!("the chance of more than {}", count(*t, "error")),
            Theory::Undetected { .. } => "the chance that the error is a codeword".into(),
            Theory::UnionBound(_) if self.levels().is_some() => {
                "the union bound for levels that are not rounded".into()
            }
            Theory::UnionBound(_) => "the union bound, an upper limit".into(),
        })
    }

    fn record(&self, &(trial, tally): &(Trial, Tally)) -> Map<String, Value> {
        let (variable, is_exhaustive) = match trial.errors {
            Errors::Weight(size) | Errors::Burst(size) => (json!(size), Some(trial.is_exhaustive)),
            Errors::Channel(level) | Errors::Noise(level) => (json!(level), None),
        };
        let mut record = Map::from_iter([(self.variable().0.into(), variable), ("words".into(), json!(trial.words))]);
        record.extend(is_exhaustive.map(|is| ("exhaustive".into(), json!(is))));
        record.extend(self.outcomes(tally).into_iter().map(|(name, words)| (name.to_lowercase(), json!(words))));
        if self.is_channel() {
            let (low, high) = interval(self.failures(tally), trial.words);
            let theory = self.theory_at(trial.errors);
            let rates = [("rate", Some(self.failure_rate(tally))), ("low", Some(low)), ("high", Some(high))];
            let digits = self.digit_error_rate(tally).map(|rate| ("digit_rate", Some(rate)));
            // Six figures are more than any count supports, and hide the last-place quirks of logarithms.
            let rounded = |rate: Option<f64>| json!(rate.and_then(|rate| format!("{rate:.5e}").parse::<f64>().ok()));
            let rates = rates.into_iter().chain([("theory", theory)]).chain(digits);
            record.extend(rates.map(|(name, rate)| (name.into(), rounded(rate))));
        }
        record
    }

    pub fn json(&self) -> Value {
        let (n, k) = self.sweep.code.size();
        let errors = match self.rows[0].0.errors {
            Errors::Weight(_) => "weight",
            Errors::Burst(_) => "burst",
            Errors::Channel(_) => "channel",
            Errors::Noise(_) => "noise",
        };
        let role = if self.is_detector() { "syndrome" } else { "decoder" };
        let rows: Vec<_> = self.rows.iter().map(|row| self.record(row)).collect();
        json!({"role": role, "n": n, "k": k, "errors": errors, "seed": self.seed, "rows": rows})
    }

    /// Each cell of a row under its heading.
    fn cells(&self, &(trial, tally): &(Trial, Tally)) -> Vec<(&'static str, String)> {
        let outcomes = self.outcomes(tally);
        let counts = outcomes.iter().map(|&(name, words)| (name, grouped(words)));
        match trial.errors {
            Errors::Weight(size) | Errors::Burst(size) => {
                let words = grouped(trial.words) + if trial.is_exhaustive { "" } else { " at random" };
                let share = if self.is_detector() { "Share detected" } else { "Share corrected" };
                let cells = [(self.variable().1, size.to_string()), ("Patterns", words)].into_iter().chain(counts);
                cells.chain([(share, percent(outcomes[0].1, trial.words))]).collect()
            }
            Errors::Channel(level) | Errors::Noise(level) => {
                let (low, high) = interval(self.failures(tally), trial.words);
                let mut cells =
                    vec![(self.variable().1, if self.is_noise() { level.to_string() } else { probability(level) })];
                cells.extend(counts.skip(outcomes.len() - 2));
                cells.push((self.rate_name(), rate(self.failure_rate(tally))));
                cells.push(("95% interval", format!("{} to {}", rate(low), rate(high))));
                cells.extend(self.theory_at(trial.errors).map(|theory| ("Theory", rate(theory))));
                cells.extend(self.digit_error_rate(tally).map(|digits| ("Digit error rate", rate(digits))));
                cells
            }
        }
    }

    /// CSV has the fields of JSON, so that its numbers are numbers to a spreadsheet.
    pub fn document(&self, format: Format) -> Document {
        let mut table = Table::default();
        for row in &self.rows {
            let plain =
                |(name, value): (String, Value)| (name, if value.is_null() { "".into() } else { value.to_string() });
            let (headings, cells): (Vec<String>, Vec<String>) = match format {
                Format::Csv => self.record(row).into_iter().map(plain).unzip(),
                _ => self.cells(row).into_iter().map(|(heading, cell)| (heading.into(), cell)).unzip(),
            };
            table.headings = headings;
            table.push(cells);
        }
        let mut document = Document::default();
        document.line(&self.title);
        self.wiring.iter().for_each(|wiring| _ = document.line(format!("Wiring: {}", wiring.flags())));
        document.line(self.method());
        if self.is_channel() {
            let theory = self
                .theory_name()
                .map_or("The code is too large for a theoretical curve.".into(), |name| format!("Theory is {name}."));
            let each = if self.is_noise() { "Eb/N0" } else { "p" };
            document.line(format!("{} for each {each}. {theory}", count(self.rows[0].0.words, "word")));
        }
        document.table(table);
        document
    }
}

fn probability(p: f64) -> String {
    if p < 1e-4 { format!("{p:e}") } else { p.to_string() }
}
