//! Reads a file's models, line by line.

use std::sync::Arc;

use crate::circuit::{CELLS, CONNECTIONS};
use crate::diagnostic::{Diagnostic, Place, Result, Source, count, quoted};
use crate::formats::clocking::Edge;

const COMMANDS: [&str; 10] =
    [".model", ".inputs", ".outputs", ".clock", ".names", ".latch", ".subckt", ".search", ".exdc", ".end"];

/// Delays, loads and Yosys's annotations, none of which changes what a circuit computes.
const REMARKS: [&str; 19] = [
    ".area",
    ".delay",
    ".wire_load_slope",
    ".wire",
    ".input_arrival",
    ".default_input_arrival",
    ".output_required",
    ".default_output_required",
    ".input_drive",
    ".default_input_drive",
    ".max_input_load",
    ".default_max_input_load",
    ".output_load",
    ".default_output_load",
    ".cycle",
    ".clock_event",
    ".attr",
    ".param",
    ".cname",
];

pub(super) struct Model<'a> {
    pub source: &'a Arc<Source>,
    pub name: &'a str,
    pub inputs: Vec<&'a str>,
    pub outputs: Vec<&'a str>,
    pub clocks: Vec<&'a str>,
    pub covers: Vec<Cover<'a>>,
    pub latches: Vec<Latch<'a>>,
    pub instances: Vec<Instance<'a>>,
    pub is_black_box: bool,
}

pub(super) struct Cover<'a> {
    pub inputs: Vec<&'a str>,
    pub output: &'a str,
    /// Each has a 0, a 1 or a - for each input.
    pub rows: Vec<&'a str>,
    /// The output where a row matches.
    pub value: bool,
}

pub(super) struct Latch<'a> {
    pub d: &'a str,
    pub q: &'a str,
    pub edge: Edge,
    /// Whether it is open for as long as the clock is at the level after that edge.
    pub is_level: bool,
    /// `None` for the global clock.
    pub clock: Option<&'a str>,
    pub init: Option<bool>,
}

pub(super) struct Instance<'a> {
    pub model: &'a str,
    /// Each formal port with its actual net.
    pub pins: Vec<(&'a str, &'a str)>,
}

impl<'a> Model<'a> {
    fn new(source: &'a Arc<Source>, name: &'a str) -> Self {
        let (inputs, outputs, clocks, covers, latches, instances) = Default::default();
        Self { source, name, inputs, outputs, clocks, covers, latches, instances, is_black_box: false }
    }

    pub fn place(&self, word: &str) -> Place {
        self.source.slice(word)
    }
}

struct Parser<'a> {
    source: &'a Arc<Source>,
    files: &'a [Arc<Source>],
    models: Vec<Model<'a>>,
    /// The model being read. After `.exdc` it is the network of don't-cares, which is checked and then dropped.
    open: Option<(Model<'a>, bool)>,
    takes_rows: bool,
}

fn uncommented(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(|line| line.split_once('#').map_or(line, |(code, _)| code).trim_end())
}

/// Each line's words. A backslash at the end joins the next line on.
fn lines(text: &str) -> impl Iterator<Item = Vec<&str>> {
    let mut lines = uncommented(text);
    let joined = std::iter::from_fn(move || {
        let (mut words, mut line) = (Vec::new(), lines.next()?);
        while let Some(part) = line.strip_suffix('\\') {
            words.extend(part.split_whitespace());
            line = lines.next().unwrap_or_default();
        }
        words.extend(line.split_whitespace());
        Some(words)
    });
    joined.filter(|words| !words.is_empty())
}

/// `files` are all that `.search` may name.
pub(super) fn models<'a>(source: &'a Arc<Source>, files: &'a [Arc<Source>]) -> Result<Vec<Model<'a>>> {
    check_size(&source.text).map_err(|error| error.at(source.whole()))?;
    let mut parser = Parser { source, files, models: Vec::new(), open: None, takes_rows: false };
    for words in lines(&source.text) {
        parser.line(&words).map_err(|error| error.or_at(source.line(line_of(source, words[0]))))?;
    }
    parser.close();
    Ok(parser.models)
}

/// Counts before anything is stored, so that a file past the limits costs no memory.
fn check_size(text: &str) -> Result<()> {
    let (mut commands, mut nets, mut rows, mut is_continued) = (0, 0, 0, false);
    for line in uncommented(text) {
        let words = line.trim_end_matches('\\').split_whitespace().take(CONNECTIONS.most as usize + 3).count();
        if is_continued {
            nets += words;
        } else if line.trim_start().starts_with('.') {
            (commands, nets) = (commands + 1, nets + words.saturating_sub(2));
        } else {
            rows += words.saturating_sub(1);
        }
        if nets.max(rows) as u64 > CONNECTIONS.most {
            return Err(CONNECTIONS.exceeded());
        }
        is_continued = line.ends_with('\\');
    }
    CELLS.check(commands)
}

fn line_of(source: &Source, word: &str) -> usize {
    source.line_at(word.as_ptr() as usize - source.text.as_ptr() as usize)
}

fn malformed(form: &str) -> Diagnostic {
    Diagnostic::error("this line has the wrong number of words").help(format!("write `{form}`"))
}

impl<'a> Parser<'a> {
    fn close(&mut self) {
        self.models.extend(self.open.take().filter(|open| open.1).map(|open| open.0));
    }

    /// The first model needs no `.model` line.
    fn model(&mut self) -> Result<&mut Model<'a>> {
        if self.open.is_none() && !self.models.is_empty() {
            return Err(Diagnostic::error("this line comes after `.end`").help("move it up, or begin another `.model`"));
        }
        Ok(&mut self.open.get_or_insert_with(|| (Model::new(self.source, ""), true)).0)
    }

    fn line(&mut self, words: &[&'a str]) -> Result<()> {
        let (source, takes_rows) = (self.source, std::mem::replace(&mut self.takes_rows, words[0] == ".names"));
        match *words {
            [".model"] | [".model", _] | [".exdc"] => {
                self.close();
                self.open = Some((Model::new(source, words.get(1).unwrap_or(&"")), words[0] == ".model"));
            }
            [".model", ..] => return Err(malformed(".model NAME")),
            [".end"] => self.close(),
            [".inputs", ..] => self.model()?.inputs.extend(&words[1..]),
            [".outputs", ..] => self.model()?.outputs.extend(&words[1..]),
            [".clock", ..] => self.model()?.clocks.extend(&words[1..]),
            [".blackbox"] => self.model()?.is_black_box = true,
            [".names", ref inputs @ .., output] => {
                self.model()?.covers.push(Cover { inputs: inputs.to_vec(), output, rows: Vec::new(), value: true });
            }
            [".names"] => return Err(malformed(".names INPUT… OUTPUT")),
            [".conn" | ".barbuf", from, output] => {
                self.model()?.covers.push(Cover { inputs: vec![from], output, rows: vec!["1"], value: true });
            }
            [".latch", ..] => {
                let latch = flip_flop(source, &words[1..])?;
                self.model()?.latches.push(latch);
            }
            [".subckt", model, ref pins @ ..] => {
                let pin = |&pin: &&'a str| {
                    let sides = pin.split_once('=').filter(|(formal, actual)| !formal.is_empty() && !actual.is_empty());
                    let error =
                        || Diagnostic::error(format!("{} joins no port to a net", quoted(pin))).at(source.slice(pin));
                    sides.ok_or_else(|| error().help("write `port=net`, with no spaces"))
                };
                let pins = pins.iter().map(pin).collect::<Result<_>>()?;
                self.model()?.instances.push(Instance { model, pins });
            }
            [".search", file] => _ = crate::formats::handed_in(self.files, file)?,
            [first, ..] if REMARKS.contains(&first) => {}
            [first, ..] if first.starts_with('.') => return Err(unknown(first)),
            _ => {
                self.takes_rows = true;
                let stray = || Diagnostic::error("this line is neither a command nor a row under `.names`");
                let cover = self.open.as_mut().filter(|_| takes_rows).and_then(|open| open.0.covers.last_mut());
                cover.ok_or_else(|| stray().help("begin a command with a dot, and a comment with #"))?.add(words)?;
            }
        }
        Ok(())
    }
}

fn unknown(command: &str) -> Diagnostic {
    let error = |message: &str| Diagnostic::error(format!("{} {message}", quoted(command)));
    match command {
        ".gate" | ".mlatch" => error("names a part of a cell library, which the file does not hold")
            .help("write it with `.names` or `.latch`; ABC's `unmap` does that"),
        ".start_kiss" => error("gives a state table, not a circuit")
            .help("assign the states and write the logic with `.names` and `.latch`"),
        _ if COMMANDS.contains(&command) => error("has the wrong number of words after it").help("see docs/imports.md"),
        _ => error("is not a BLIF command").suggest(command, COMMANDS, format!("use one of {}", COMMANDS.join(", "))),
    }
}

fn flip_flop<'a>(source: &Arc<Source>, words: &[&'a str]) -> Result<Latch<'a>> {
    let (d, q, kind, clock, init) = match *words {
        [d, q] => (d, q, "re", "NIL", "3"),
        [d, q, init] => (d, q, "re", "NIL", init),
        [d, q, kind, clock] => (d, q, kind, clock, "3"),
        [d, q, kind, clock, init] => (d, q, kind, clock, init),
        _ => return Err(malformed(".latch INPUT OUTPUT [TYPE CLOCK] [INITIAL]")),
    };
    let wrong =
        |word: &str, what: &str| Diagnostic::error(format!("{} is not {what}", quoted(word))).at(source.slice(word));
    let edge = match kind {
        "re" | "ah" => Edge::Rising,
        "fe" | "al" => Edge::Falling,
        _ => {
            return Err(
                wrong(kind, "a type of latch").help("use `re` or `fe` for an edge, or `ah` or `al` for a level")
            );
        }
    };
    let init = match init {
        "0" | "1" => Some(init == "1"),
        "2" | "3" => None,
        _ => {
            return Err(wrong(init, "an initial value")
                .help("use 0, 1, 2 (either) or 3 (unknown); a type takes a clock after it"));
        }
    };
    Ok(Latch { d, q, edge, is_level: kind.starts_with('a'), clock: Some(clock).filter(|&clock| clock != "NIL"), init })
}

impl<'a> Cover<'a> {
    fn add(&mut self, words: &[&'a str]) -> Result<()> {
        let (row, value) = match *words {
            [value] => ("", value),
            [row, value] => (row, value),
            _ => ("", ""),
        };
        if row.len() != self.inputs.len() || !row.chars().all(|c| "01-".contains(c)) || !["0", "1"].contains(&value) {
            let message = format!(
                "this is not a row for {}, which has {}",
                quoted(self.output),
                count(self.inputs.len(), "input")
            );
            return Err(Diagnostic::error(message)
                .help("write a 0, 1 or - for each input, then a space and the output, 0 or 1"));
        }
        if !self.rows.is_empty() && self.value != (value == "1") {
            return Err(Diagnostic::error(format!("the rows of {} give both 0 and 1", quoted(self.output)))
                .help("list only the rows where it is 1, or only those where it is 0"));
        }
        self.value = value == "1";
        self.rows.push(row);
        CONNECTIONS.check(self.rows.len() * self.inputs.len().max(1))
    }
}
