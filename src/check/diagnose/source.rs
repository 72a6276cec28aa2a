//! Repairs in the words of an HDL design, each proved on the design as it is read again.

use std::sync::Arc;

use super::WrongDesign;
use crate::check::mistake::{Mistake, MistakeId, Repair};
use crate::circuit::Origin;
use crate::diagnostic::{Notes, Place, Source, listed, quoted};
use crate::formats::{FileFormat, Respelling, Typos, typos};

/// Each try runs the outside programs, so there are few.
const MOST_TRIES: usize = 16;
/// The work that one of those runs counts for.
const READING: usize = 20_000_000;

pub(super) struct Text<'a> {
    wrong: &'a WrongDesign<'a>,
    origin: &'a Origin,
    format: &'static FileFormat,
    typos: Typos,
}

fn place(change: &Respelling) -> Place {
    change.source.span(change.bytes.clone())
}

impl<'a> Text<'a> {
    /// `None` unless the design was read from an HDL.
    pub fn of(wrong: &'a WrongDesign<'a>) -> Option<Self> {
        let origin = wrong.netlist().circuit().origin.as_ref()?;
        let format = FileFormat::named(origin.format).filter(|format| ["Verilog", "VHDL"].contains(&format.name))?;
        Some(Self { wrong, origin, format, typos: typos(&origin.sources, format.name == "VHDL") })
    }

    /// `changes` are in the order of the text.
    fn is_repaired_by(&self, changes: &[&Respelling]) -> bool {
        let changed = |source: &Arc<Source>| {
            let mut text = source.text.clone();
            for change in changes.iter().rev().filter(|change| Arc::ptr_eq(&change.source, source)) {
                text.replace_range(change.bytes.clone(), &change.text);
            }
            Source::new(&source.name, text)
        };
        let sources: Vec<Arc<Source>> = self.origin.sources.iter().map(changed).collect();
        let read = || self.format.read(&sources, &self.origin.opening, &mut Notes::new());
        self.wrong.budget.spend(READING) && read().is_ok_and(|design| self.wrong.is_repaired_as(&design))
    }

    pub fn blocking_assignments(&self) -> Option<Mistake> {
        const MOST_ASSIGNMENTS: usize = 1000;
        let all = Some(&self.typos.blocking).filter(|all| all.len() <= MOST_ASSIGNMENTS)?;
        let uses = |name: &str| all.iter().filter(|(own, _)| own == name).count();
        let mut names: Vec<&str> = Vec::new();
        all.iter().for_each(|(name, _)| names.extend((!names.contains(&name.as_str())).then_some(name.as_str())));
        // A temporary must stay blocking. It is likely assigned once, where a register is also reset.
        let mut kept: Vec<Vec<&str>> = vec![names.iter().copied().filter(|name| uses(name) == 1).collect(), Vec::new()];
        kept.extend(names.iter().map(|&name| vec![name]));
        let mut tried = Vec::new();
        kept.into_iter().filter(|kept| kept.len() < names.len()).take(MOST_TRIES / 2).find_map(|kept| {
            let changes: Vec<&Respelling> = all.iter().filter(|it| !kept.contains(&it.0.as_str())).map(|it| &it.1).collect();
            let is_repaired = !tried.contains(&kept) && self.is_repaired_by(&changes);
            let changed = listed(names.iter().filter(|name| !kept.contains(name)).map(|name| quoted(name)));
            tried.push(kept);
            let text = "Blocking assignments collapse the register: a stage takes the new value of the one before it, not the old.";
            let repair = Repair {
                text: format!("Assign {changed} with `<=`, not with `=`."),
                places: changes.into_iter().map(place).take(4).collect(),
                nets: Vec::new(),
            };
            is_repaired.then(|| Mistake { repair: Some(repair), ..Mistake::new(MistakeId::BlockingAssignments, text) })
        })
    }

    /// One operator or number: on the line of a known repair of the gates, and then perhaps anywhere.
    pub fn value(&self, of_gates: Option<&Repair>, anywhere: bool) -> Option<Mistake> {
        let is_near = |change: &&Respelling| {
            of_gates.is_some_and(|repair| repair.places.iter().any(|at| at.to_string() == place(change).to_string()))
        };
        let (near, far): (Vec<&Respelling>, Vec<&Respelling>) = self.typos.values.iter().partition(is_near);
        let mut changes = near.into_iter().chain(far.into_iter().filter(|_| anywhere)).take(MOST_TRIES);
        let change = changes.find(|change| self.is_repaired_by(&[change]))?;
        let typed = &change.source.text[change.bytes.clone()];
        let repair = Repair {
            text: format!("Write {} for {}.", quoted(&change.text), quoted(typed)),
            places: vec![place(change)],
            nets: of_gates.filter(|_| is_near(&change)).map(|repair| repair.nets.clone()).unwrap_or_default(),
        };
        let (id, text) = match typed.as_bytes()[0] {
            b'"' | b'b' | b'B' => (MistakeId::WrongConstant, "One constant is wrong."),
            _ => (MistakeId::CountOffByOne, "A count is off by one, so something happens a shift early or late."),
        };
        Some(Mistake { repair: Some(repair), ..Mistake::new(id, text) })
    }
}
