//! What can be asked for: a design, a table or passing test vectors, and the credit for each.

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::path::Path;
use std::time::Duration;

use serde::Deserialize;

use super::Vectors;
use crate::check::{self, BitZero, MistakeId};
use crate::circuit::{Opening, Param};
use crate::code::{CrcParameters, Naming};
use crate::course::Question;
use crate::diagnostic::{Diagnostic, Notes, Place, Result, listed, quoted};
use crate::files::{Clock, System};
use crate::netlist::Signal;
use crate::simulation::Request;
use crate::spec::{Answer, Claim, Role, Spec};
use crate::vectors::Test;

/// The ids of a wrong design whose mistake has no name.
pub(crate) const BACK_TO_BACK: &str = "back-to-back";
pub(crate) const UNDIAGNOSED: &str = "undiagnosed";

#[derive(Deserialize)]
#[serde(rename = "Task")]
pub(crate) enum Task {
    Design(Box<Design>),
    Table(Table),
    Vectors(Vectors),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Design {
    pub role: String,
    top: Option<String>,
    #[serde(default)]
    clock: Vec<String>,
    #[serde(default, deserialize_with = "Param::map")]
    params: Vec<Param>,
    hdl_time: Option<NonZeroU32>,
    hdl_memory: Option<NonZeroU32>,
    /// `codeword`, `message` or `parity`.
    answer: Option<String>,
    #[serde(default)]
    stream: bool,
    /// With `n` in the code, these leave its choice to the student.
    k: Option<usize>,
    distance: Option<usize>,
    #[serde(default)]
    odd_parity: bool,
    #[serde(default)]
    additive: bool,
    #[serde(default, with = "Crc")]
    crc: CrcParameters,
    #[serde(default)]
    wiring: Wiring,
    #[serde(default)]
    pub limits: Limits,
    #[serde(default)]
    pub credit: DesignCredit,
}

impl Design {
    pub fn opening(&self) -> Opening {
        Opening {
            top: self.top.clone(),
            clocks: self.clock.clone(),
            library: None,
            params: self.params.clone(),
            hdl_time: self.hdl_time,
            hdl_memory: self.hdl_memory,
            ..Opening::default()
        }
    }
}

/// The flags of `check`. What is left out is inferred.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Wiring {
    drive: Vec<String>,
    read: Vec<String>,
    latency: Option<usize>,
    idle: Option<usize>,
    reset_between: Option<bool>,
    flag: Vec<String>,
    wait: Option<usize>,
    overlap: bool,
    hold: bool,
    gaps: bool,
    bit_zero: Option<BitZero>,
}

#[derive(Deserialize)]
#[serde(remote = "CrcParameters", rename = "Crc", deny_unknown_fields)]
struct Crc {
    init: Option<String>,
    #[serde(default)]
    reflect_in: bool,
    #[serde(default)]
    reflect_out: bool,
    xor_out: Option<String>,
}

impl Design {
    pub fn options(&self, timeout: Duration, clock: Option<Clock>) -> check::Options {
        let wiring = &self.wiring;
        let reset_between = wiring.reset_between == Some(true);
        // Credit for being right only on single words would mean nothing if those were enough.
        let wants_stream = self.credit.back_to_back > 0.0 || wiring.reset_between == Some(false);
        check::Options {
            clock,
            drive: wiring.drive.clone(),
            read: wiring.read.clone(),
            flag: wiring.flag.clone(),
            latency: wiring.latency,
            wait: wiring.wait,
            idle: wiring.idle,
            overlap: wiring.overlap,
            hold: wiring.hold,
            gaps: wiring.gaps,
            reset_between,
            stream: self.stream || wants_stream && !reset_between,
            bit_zero: wiring.bit_zero,
            timeout,
        }
    }

    fn claim(&self, naming: Naming) -> Result<Claim> {
        let answer = |typed: &String| {
            Answer::ALL.into_iter().find(|answer| answer.name().eq_ignore_ascii_case(typed)).ok_or_else(|| {
                Diagnostic::error(format!("{} is not an answer", quoted(typed)))
                    .help("the answers are codeword, message and parity")
            })
        };
        Ok(Claim {
            crc: self.crc.clone(),
            k: self.k,
            distance: self.distance,
            answer: self.answer.as_ref().map(answer).transpose()?,
            odd_parity: self.odd_parity,
            additive: self.additive,
            ..Claim::new(self.role()?, naming)
        })
    }
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Limits {
    pub flip_flops: Option<usize>,
    pub xor_gates: Option<usize>,
}

/// Shares of the points.
#[derive(Default, Deserialize)]
#[serde(rename = "Credit", default, deny_unknown_fields)]
pub(crate) struct DesignCredit {
    pub mistakes: BTreeMap<String, f64>,
    pub back_to_back: f64,
    pub repairable: f64,
    /// It is multiplied by the share of inputs that come out right.
    pub inputs_right: f64,
    /// It multiplies the score.
    pub over_limit: f64,
}

impl DesignCredit {
    fn check_ids(&self, place: &Place) -> Result<()> {
        let known = || MistakeId::NAMES.iter().copied().chain([BACK_TO_BACK, UNDIAGNOSED]);
        let Some(id) = self.mistakes.keys().find(|id| known().all(|name| name != *id)) else { return Ok(()) };
        Err(Diagnostic::error(format!("no mistake has the id {}", quoted(id))).at(place.mention(id)).suggest(
            id,
            known(),
            format!("the ids are {}", known().collect::<Vec<_>>().join(", ")),
        ))
    }

    /// Whether a wrong design's score depends on what its mistake is.
    pub fn needs_diagnosis(&self) -> bool {
        self.repairable > 0.0 || !self.mistakes.is_empty()
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Table {
    /// A kind, or a circuit file.
    circuit: String,
    word: Option<String>,
    shifts: Option<u64>,
    #[serde(default)]
    galois: bool,
    /// What the table must show besides the first register.
    #[serde(default)]
    columns: Vec<String>,
    #[serde(default)]
    pub credit: TableCredit,
}

#[derive(Deserialize)]
#[serde(rename = "Credit", default, deny_unknown_fields)]
pub(crate) struct TableCredit {
    /// The share of a row's worth for one that follows from the student's own previous row.
    pub follows: f64,
    /// This and the rest multiply the score.
    word_reversed: f64,
    other_order: f64,
    before_shift: f64,
    missing_column: f64,
}

impl Default for TableCredit {
    fn default() -> Self {
        Self { follows: 1.0, word_reversed: 1.0, other_order: 1.0, before_shift: 1.0, missing_column: 0.5 }
    }
}

impl TableCredit {
    /// What each finding, by id, multiplies the score by.
    pub fn factors(&self) -> [(&'static str, f64); 4] {
        [
            ("word-reversed", self.word_reversed),
            ("other-order", self.other_order),
            ("before-shift", self.before_shift),
            ("missing-column", self.missing_column),
        ]
    }
}

/// A task with one student's code and word.
pub(crate) enum Problem<'a> {
    Design { design: &'a Design, spec: Box<Spec> },
    Table { table: &'a Table, question: Box<Question>, columns: Vec<Signal> },
    Vectors { task: &'a Vectors, tests: Vec<Test> },
}

impl Problem<'_> {
    /// Refuses a wiring that no design could have.
    pub(super) fn check_wiring(&self) -> Result<()> {
        match self {
            Self::Design { design, spec } => check::vet(spec, &design.options(Duration::ZERO, None)),
            Self::Table { .. } | Self::Vectors { .. } => Ok(()),
        }
    }
}

impl Task {
    /// In seconds, or 0 where it is left at its default.
    pub fn hdl_time(&self) -> f64 {
        let Self::Design(design) = self else { return 0.0 };
        design.hdl_time.map_or(0.0, |seconds| seconds.get().into())
    }

    /// Makes a circuit file's name relative to the assignment's folder.
    pub(super) fn anchor(&mut self, folder: &Path) {
        if let Self::Vectors(vectors) = self {
            vectors.anchor(folder);
        }
        if let Self::Table(Table { circuit, .. }) = self
            && Path::new(circuit).extension().is_some()
        {
            *circuit = folder.join(&*circuit).display().to_string();
        }
    }

    pub(super) fn validate(&self, place: &Place) -> Result<()> {
        let shares = match self {
            Self::Design(design) => {
                let credit = &design.credit;
                credit.check_ids(place)?;
                let general = [
                    ("back_to_back", credit.back_to_back),
                    ("repairable", credit.repairable),
                    ("inputs_right", credit.inputs_right),
                    ("over_limit", credit.over_limit),
                ];
                credit.mistakes.iter().map(|(id, &share)| (id.as_str(), share)).chain(general).collect()
            }
            Self::Vectors(Vectors { credit, .. }) => {
                vec![("rows_right", credit.rows_right), ("tests_right", credit.tests_right)]
            }
            Self::Table(Table { credit, .. }) => vec![
                ("follows", credit.follows),
                ("word_reversed", credit.word_reversed),
                ("other_order", credit.other_order),
                ("before_shift", credit.before_shift),
                ("missing_column", credit.missing_column),
            ],
        };
        match shares.into_iter().find(|(_, share)| !(0.0..=1.0).contains(share)) {
            Some((name, share)) => Err(Diagnostic::error(format!("the credit for {} is {share}", quoted(name)))
                .at(place.mention(name))
                .help("give a share of the points, from 0 to 1, such as 0.5")),
            None => Ok(()),
        }
    }

    pub(super) fn problem(
        &self,
        system: &dyn System,
        naming: Naming,
        word: Option<&str>,
        notes: &mut Notes,
    ) -> Result<Problem<'_>> {
        match self {
            Self::Design(_) if word.is_some() => {
                Err(Diagnostic::error("a design is checked on every word, and one is given").help("leave `word` out"))
            }
            Self::Design(design) => {
                if design.k.or(design.distance).is_none() {
                    require_code(&naming)?;
                }
                Ok(Problem::Design { design, spec: Box::new(design.claim(naming)?.resolve(notes)?) })
            }
            Self::Vectors(_) if word.is_some() || naming.is_given() => {
                Err(Diagnostic::error("test vectors are the same for everyone, and a code or a word is given")
                    .help("leave it out"))
            }
            Self::Vectors(task) => Ok(Problem::Vectors { task, tests: task.read(system, notes)? }),
            Self::Table(table) => table.problem(system, naming, word, notes),
        }
    }
}

fn require_code(naming: &Naming) -> Result<()> {
    if naming.is_given() {
        return Ok(());
    }
    Err(Diagnostic::error("the assignment names no code")
        .help("add `code: Code(g: \"1+X+X^3\"),` or `code: Code(name: \"hamming-7-4\"),`"))
}

impl Design {
    fn role(&self) -> Result<Role> {
        let typed = self.role.replace('_', "-");
        Role::ALL.into_iter().find(|role| role.name().eq_ignore_ascii_case(&typed)).ok_or_else(|| {
            let names = || Role::ALL.map(Role::name);
            let known = format!("the roles are {}", listed(names()));
            Diagnostic::error(format!("{} is not a role", quoted(&self.role))).suggest(&self.role, names(), known)
        })
    }
}

impl Table {
    fn problem(
        &self,
        system: &dyn System,
        naming: Naming,
        word: Option<&str>,
        notes: &mut Notes,
    ) -> Result<Problem<'_>> {
        let request = Request {
            circuit: self.circuit.clone(),
            words: word.or(self.word.as_deref()).map(String::from).into_iter().collect(),
            shifts: self.shifts,
            galois: self.galois,
            naming,
            ..Request::default()
        };
        if request.kind(system)?.is_some() {
            require_code(&request.naming)?;
        }
        let mut question = Box::new(Question::new(request.load(system, notes)?, request.shifts)?);
        let netlist = &question.simulation.netlist;
        let known = || netlist.inputs.iter().chain(&netlist.registers).chain(&netlist.outputs);
        let column = |name: &String| {
            known().find(|signal| signal.name == *name).cloned().ok_or_else(|| {
                Diagnostic::error(format!("the column {} is no port or register of the circuit", quoted(name)))
                    .help(format!("choose from {}", listed(known().map(|signal| &signal.name))))
            })
        };
        let columns: Vec<Signal> = self.columns.iter().map(column).collect::<Result<_>>()?;
        question.is_whole |= columns.iter().any(|column| question.is_written(column));
        Ok(Problem::Table { table: self, columns, question })
    }
}
