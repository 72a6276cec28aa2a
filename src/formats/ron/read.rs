//! RON text to a circuit.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use serde::Deserialize;
use serde::de::{Deserializer, SeqAccess, Visitor};

use super::FORMAT;
use crate::algebra::{Field, Notation, Order, Symbol};
use crate::circuit::{CELLS, CONNECTIONS, Cell, Circuit, Group, Logic, Net, Phase};
use crate::diagnostic::{Result, Source};
use crate::files::ron::Document;
use crate::formats::pairs::Pairs;

pub(crate) fn read(source: &Arc<Source>) -> Result<Circuit> {
    let document = Document::open(source, "Circuit", FORMAT)?;
    let source = &document.source;
    // Counted first, so that a file past the limits costs no memory.
    let entries = source.text.matches("\":").count();
    let strings = source.text.matches('"').count() / 2;
    let sized = CELLS.check(entries).and_then(|()| CONNECTIONS.check(strings.saturating_sub(entries)));
    sized.map_err(|error| error.at(source.whole()))?;
    let file: File<'_> = document.parse()?;
    let place = source.whole();
    let field = file
        .field
        .map_or(Ok(Field::BINARY), |field| field.build(file.order).map_err(|error| error.at(place.mention("GF"))))?;
    let nets = file.nets.0.into_iter().map(|(Key(name), cell)| Net {
        place: source.slice(&name),
        name: name.into_owned(),
        cell: cell.into(),
        comment: None,
    });
    let groups = |pairs: Pairs<Key<'_>, Vec<String>>| {
        pairs.0.into_iter().map(|(Key(name), members)| Group { name: name.into_owned(), members }).collect()
    };
    Ok(Circuit {
        origin: None,
        clocks: Vec::new(),
        name: file.name,
        about: source
            .text
            .lines()
            .map_while(|line| line.strip_prefix("//"))
            .map(|line| line.strip_prefix(' ').unwrap_or(line).into())
            .collect(),
        order: file.order,
        field,
        inputs: file.inputs,
        controls: file.controls,
        outputs: file.outputs,
        nets: nets.collect(),
        registers: groups(file.registers),
        buses: groups(file.buses),
        schedule: file.schedule.into_iter().map(|FilePhase(phase)| phase).collect(),
        unknowns: Vec::new(),
        uninitialised: Vec::new(),
        ascending: Vec::new(),
        hazards: Vec::new(),
        place,
    })
}

#[derive(Deserialize)]
#[serde(rename = "Circuit", deny_unknown_fields)]
struct File<'a> {
    #[serde(rename = "format")]
    _format: u32,
    #[serde(default)]
    name: String,
    #[serde(default)]
    order: Order,
    field: Option<FileField>,
    #[serde(default)]
    inputs: Vec<String>,
    #[serde(default)]
    controls: Vec<String>,
    #[serde(default)]
    outputs: Vec<String>,
    #[serde(borrow)]
    nets: Pairs<Key<'a>, FileCell>,
    #[serde(borrow, default)]
    registers: Pairs<Key<'a>, Vec<String>>,
    #[serde(borrow, default)]
    buses: Pairs<Key<'a>, Vec<String>>,
    #[serde(default)]
    schedule: Vec<FilePhase>,
}

#[derive(Deserialize)]
#[serde(rename = "GF", deny_unknown_fields)]
struct FileField {
    order: u64,
    modulus: Option<String>,
}

impl FileField {
    fn build(self, order: Order) -> Result<Field> {
        Notation::new(&Field::BINARY, order).parse_field(self.order, self.modulus.as_deref())
    }
}

#[derive(Deserialize)]
#[serde(transparent)]
struct FilePhase(#[serde(with = "PhaseFields")] Phase);

#[derive(Deserialize)]
#[serde(remote = "Phase", rename = "Phase", deny_unknown_fields)]
struct PhaseFields {
    name: String,
    shifts: u64,
    #[serde(default)]
    on: Vec<String>,
    #[serde(default)]
    first: Vec<String>,
    #[serde(default)]
    last: Vec<String>,
    #[serde(default)]
    reads: Vec<String>,
    #[serde(default)]
    writes: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename = "Cell", deny_unknown_fields)]
enum FileCell {
    And(Inputs),
    Or(Inputs),
    Xor(Inputs),
    Nand(Inputs),
    Nor(Inputs),
    Xnor(Inputs),
    Not(String),
    Buf(String),
    Const(Symbol),
    Mux {
        select: String,
        on: String,
        off: String,
    },
    Dff {
        d: String,
        #[serde(default)]
        init: Symbol,
        enable: Option<String>,
        clear: Option<String>,
    },
    Delay {
        d: String,
        stages: u64,
    },
    Add(Inputs),
    Neg(String),
    Scale {
        of: String,
        by: Symbol,
    },
    Gate {
        pass: String,
        when: String,
    },
    Mul(String, String),
    IsZero(String),
}

impl From<FileCell> for Cell {
    fn from(cell: FileCell) -> Self {
        match cell {
            FileCell::And(Inputs(inputs)) => Self::Logic(Logic::And, inputs),
            FileCell::Or(Inputs(inputs)) => Self::Logic(Logic::Or, inputs),
            FileCell::Xor(Inputs(inputs)) => Self::Logic(Logic::Xor, inputs),
            FileCell::Nand(Inputs(inputs)) => Self::Logic(Logic::Nand, inputs),
            FileCell::Nor(Inputs(inputs)) => Self::Logic(Logic::Nor, inputs),
            FileCell::Xnor(Inputs(inputs)) => Self::Logic(Logic::Xnor, inputs),
            FileCell::Not(a) => Self::Not(a),
            FileCell::Buf(a) => Self::Buf(a),
            FileCell::Const(value) => Self::Const(value),
            FileCell::Mux { select, on, off } => Self::Mux { select, on, off },
            FileCell::Dff { d, init, enable, clear } => Self::Dff { d, init, enable, clear },
            FileCell::Delay { d, stages } => Self::Delay { d, stages },
            FileCell::Add(Inputs(inputs)) => Self::Add(inputs),
            FileCell::Neg(a) => Self::Neg(a),
            FileCell::Scale { of, by } => Self::Scale { of, by },
            FileCell::Gate { pass, when } => Self::Gate { pass, when },
            FileCell::Mul(a, b) => Self::Mul(a, b),
            FileCell::IsZero(a) => Self::IsZero(a),
        }
    }
}

/// A tuple of any length, which serde has no type for.
struct Inputs(Vec<String>);

impl<'de> Deserialize<'de> for Inputs {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(0, Inputs(Vec::with_capacity(2)))
    }
}

impl<'de> Visitor<'de> for Inputs {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the names of a gate's inputs")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut names: A) -> Result<Self, A::Error> {
        while let Some(name) = names.next_element()? {
            self.0.push(name);
        }
        Ok(self)
    }
}

/// Borrowed from the text where it can be, which gives its place.
#[derive(Deserialize)]
#[serde(transparent)]
struct Key<'a>(#[serde(borrow)] Cow<'a, str>);
