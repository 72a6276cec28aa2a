//! The worked examples of five sets of course notes.
//!
//! `examples.json` holds what each one is given and what was printed. Every value shown is computed.

mod quantity;
mod worked;

use std::collections::BTreeMap;

use serde::Deserialize;

pub(crate) use worked::{Worked, summary};

use crate::algebra::Order;
use crate::code::Naming;
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::report::Document;
use crate::simulation::Request;

const SOURCES: [(&str, &str); 5] = [
    ("jnnce", "Manjunatha P., \"Cyclic Codes\", JNNCE, 2014, after Lin and Costello"),
    ("module4", "course notes on binary cyclic codes, \"Module 4\""),
    ("tti3j3", "slides on cyclic codes for the course TTI3J3"),
    ("notes", "handwritten notes on block, cyclic and convolutional codes"),
    ("iitd", "Ranjan Bose, lecture on cyclic codes, IIT Delhi"),
];

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Example {
    pub id: String,
    pub what: String,
    /// The kind; `None` for pure algebra.
    pub circuit: Option<String>,
    code: CodeFlags,
    order: Order,
    #[serde(default)]
    words: Vec<String>,
    shifts: Option<u64>,
    /// The shift at which the printed register column starts.
    from_shift: Option<usize>,
    /// A second word, whose syndrome is asked for.
    v: Option<String>,
    /// The quantities that the example is about.
    asks: Vec<String>,
    printed: BTreeMap<String, Vec<String>>,
    note: Option<String>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct CodeFlags {
    g: Option<String>,
    n: Option<usize>,
    field: Option<u64>,
    generator_matrix: Option<String>,
    check_matrix: Option<String>,
    taps: Option<String>,
    no_tail: bool,
}

pub(crate) fn examples() -> Result<Vec<Example>> {
    serde_json::from_str(include_str!("examples.json"))
        .map_err(|error| Diagnostic::error(format!("the built-in examples are damaged: {error}")))
}

/// The source's prefix may be left out where the rest is unique.
pub(crate) fn find<'a>(examples: &'a [Example], id: &str) -> Result<&'a Example> {
    let wanted = id.to_lowercase();
    let alike: Vec<&Example> =
        examples.iter().filter(|example| example.id == wanted || example.id.ends_with(&format!("/{wanted}"))).collect();
    match alike[..] {
        [example] => Ok(example),
        _ => Err(Diagnostic::error(format!("no one example is called {}", quoted(id))).suggest(
            id,
            examples.iter().map(|example| example.id.as_str()),
            "`shiftsim lecture` lists them",
        )),
    }
}

impl Example {
    fn naming(&self) -> Naming {
        let code = &self.code;
        Naming {
            g: code.g.clone(),
            n: code.n,
            field: code.field,
            generator_matrix: code.generator_matrix.clone(),
            check_matrix: code.check_matrix.clone(),
            taps: code.taps.clone(),
            no_tail: code.no_tail,
            order: Some(self.order),
            ..Naming::default()
        }
    }

    pub fn request(&self) -> Option<Request> {
        Some(Request {
            circuit: self.circuit.clone()?,
            words: self.words.clone(),
            shifts: self.shifts,
            naming: self.naming(),
            ..Request::default()
        })
    }

    /// The command that gives the same, for a lecturer to vary.
    fn command(&self) -> String {
        let code = &self.code;
        let number = |n: Option<u64>| n.map(|n| n.to_string());
        let flags = [
            ("-g", code.g.clone()),
            ("-n", number(code.n.map(|n| n as u64))),
            ("--field", number(code.field)),
            ("--generator-matrix", code.generator_matrix.clone()),
            ("--check-matrix", code.check_matrix.clone()),
            ("--taps", code.taps.clone()),
            ("--shifts", number(self.shifts)),
            ("--order", (self.order == Order::HighFirst && code.g.is_some()).then(|| self.order.to_string())),
        ];
        let mut words =
            vec!["shiftsim".into(), self.circuit.as_ref().map_or("code".into(), |kind| format!("run {kind}"))];
        words.extend(self.words.iter().map(|word| word.replace(' ', "")));
        words.extend(flags.into_iter().filter_map(|(flag, value)| Some(format!("{flag} {}", value?))));
        words.extend(code.no_tail.then(|| "--no-tail".into()));
        words.join(" ")
    }

    pub fn introduction(&self) -> Document {
        let source = SOURCES.iter().find(|(prefix, _)| self.id.starts_with(prefix)).map_or("", |source| source.1);
        let mut document = Document::default();
        document.line(format!("{}: {}", self.id, self.what)).line(format!("From {source}.")).verbatim(&self.command());
        document
    }
}
