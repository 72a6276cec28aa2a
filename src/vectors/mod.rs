//! Test vectors: rows of inputs with the outputs expected of them, in the languages of other tools or as a table.
//!
//! Each language reads its text into rows of [`Value`]s. A `Bench` applies them to the gates and keeps the score.

mod bench;
mod column;
mod evolution;
mod outcome;
mod script;
mod sequence;
mod table;
mod value;

use std::sync::Arc;

pub(crate) use bench::{Device, Moment, Pin};
pub(crate) use column::{Column, Use};
pub(crate) use outcome::{Outcome, Row};
pub(crate) use sequence::{Sequence, Timing, Vector};
pub(crate) use value::{Level, Value};

use crate::algebra::{Notation, Order};
use crate::diagnostic::{Limit, Notes, Place, Result, Source};
use bench::Bench;
use script::Script;

const LENGTH: Limit = Limit {
    name: "test length",
    most: 1 << 24,
    fix: "the limit counts rows and the turns of a loop; `check` proves a design without trying every case",
};

/// A name in a test's header.
#[derive(Clone, Debug)]
pub(crate) struct Heading {
    pub name: String,
    pub place: Place,
}

#[derive(Clone, Debug)]
enum Body {
    Script(Script),
    Sequence(Sequence),
    /// Its header is found among the circuit's names, so it is read only when it is run.
    Table,
}

/// Rows that run from power-on.
#[derive(Clone, Debug)]
pub(crate) struct Test {
    pub name: String,
    source: Arc<Source>,
    body: Body,
}

/// Is shown every moment of a test, for a waveform.
pub(crate) type Watch<'a> = &'a mut dyn FnMut(Moment<'_>) -> Result<()>;

impl Test {
    /// A test in Digital's language.
    pub fn script(name: String, source: &Arc<Source>) -> Result<Self> {
        Ok(Self { name, source: Arc::clone(source), body: Body::Script(Script::parse(source)?) })
    }

    pub fn sequence(name: String, source: &Arc<Source>, sequence: Sequence) -> Self {
        Self { name, source: Arc::clone(source), body: Body::Sequence(sequence) }
    }

    /// A table whose columns name inputs and outputs.
    pub fn table(source: &Arc<Source>) -> Self {
        Self { name: source.name.clone(), source: Arc::clone(source), body: Body::Table }
    }

    /// A text file, whose language its marks tell. With none it is Logisim-evolution's, which has no other extension.
    pub fn text(source: &Arc<Source>) -> Result<Self> {
        let mut lines = evolution::lines(source).map(|(_, line)| line);
        let header = lines.next().unwrap_or_default();
        let is_digitals = |line: &str| {
            line.contains(['(', ';']) || line.split_whitespace().any(|cell| ["c", "C", "z", "Z"].contains(&cell))
        };
        if header.contains([',', ';', '|']) {
            Ok(Self::table(source))
        } else if lines.any(is_digitals) {
            Self::script(source.name.clone(), source)
        } else {
            Ok(Self::sequence(source.name.clone(), source, evolution::read(source)?))
        }
    }

    pub fn is_table(&self) -> bool {
        matches!(self.body, Body::Table)
    }

    /// Whether a row is a moment at which the clock has a level. If not, it is a whole shift.
    pub fn drives_clock(&self) -> bool {
        !self.is_table() || table::has_clock(&self.source)
    }

    /// How its buses are written. The other tools write numbers, with the highest bit first.
    pub fn notation(&self, device: &Device) -> Notation {
        Notation::new(&device.notation.field, if self.is_table() { device.notation.order } else { Order::HighFirst })
    }

    pub fn run(&self, device: &Device, watch: Option<Watch<'_>>, notes: &mut Notes) -> Result<Outcome> {
        let mut unwatched = |_: Moment<'_>| Ok(());
        let watch: Watch<'_> = match watch {
            Some(watch) => watch,
            None => &mut unwatched,
        };
        let mut bench = Bench::new(device, &self.source, watch);
        let ran = match &self.body {
            Body::Script(script) => script.run(&mut bench),
            Body::Sequence(sequence) => sequence.run(&mut bench, notes),
            Body::Table => table::run(&self.source, &mut bench, notes),
        };
        ran.and_then(|()| bench.finish(self.name.clone(), self.notation(device)))
            .map_err(|error| error.or_at(self.source.whole()))
    }
}
