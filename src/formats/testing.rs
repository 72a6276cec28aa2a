//! The tests that files hold, and a design opened to run them.

use std::path::Path;
use std::sync::Arc;

use super::{FileFormat, circuitverse, digital};
use crate::circuit::Opening;
use crate::diagnostic::{Diagnostic, Notes, Place, Result, Source, count};
use crate::netlist::Netlist;
use crate::vectors::{Device, Outcome, Test};

fn extension(source: &Source) -> String {
    Path::new(&source.name).extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The tests that a drawing carries; none in a format that has no place for them.
pub(crate) fn tests_inside(source: &Arc<Source>, top: Option<&str>, notes: &mut Notes) -> Result<Vec<Test>> {
    match extension(source).as_str() {
        "dig" => digital::tests_inside(source, notes),
        "cv" => circuitverse::tests_inside(source, top),
        _ => Ok(Vec::new()),
    }
}

/// The tests of a file of vectors, or of another drawing.
pub(crate) fn read_vectors(source: &Arc<Source>, notes: &mut Notes) -> Result<Vec<Test>> {
    if ["csv", "tsv", "md", "tex"].contains(&extension(source).as_str()) {
        return Ok(vec![Test::table(source)]);
    }
    if FileFormat::of(Path::new(&source.name)).is_err() {
        return Ok(vec![Test::text(source)?]);
    }
    let tests = tests_inside(source, None, notes)?;
    if tests.is_empty() { Err(no_tests(source)) } else { Ok(tests) }
}

pub(crate) fn no_tests(source: &Arc<Source>) -> Diagnostic {
    Diagnostic::error("this file holds no test")
        .at(source.whole())
        .help("give a table (.csv), Logisim-evolution's vectors (.txt), or a .dig file with a test case")
}

/// The note that a design's own tests were not run.
pub(crate) fn unrun_tests(netlist: &Netlist, top: Option<&str>) -> Option<Diagnostic> {
    let Place::File(source) = &netlist.circuit().place else { return None };
    let tests = tests_inside(source, top, &mut Notes::new()).ok().filter(|tests| !tests.is_empty())?;
    let note =
        Diagnostic::note(format!("the file holds {}, which this command does not run", count(tests.len(), "test")));
    Some(note.help(format!("shiftsim test {}", source.name)))
}

/// A design's results, with what is needed to run a test again.
pub(crate) struct Tested {
    pub outcomes: Vec<Outcome>,
    /// The design as it is opened for rows that are shifts, and for rows that are moments.
    devices: [Option<Device>; 2],
}

impl Tested {
    /// `open` opens the design, once for each kind of row.
    pub fn run(
        tests: &[Test],
        format: &FileFormat,
        opening: &Opening,
        mut open: impl FnMut(&Opening, &mut Notes) -> Result<Netlist>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let mut tested = Self { outcomes: Vec::new(), devices: [None, None] };
        for test in tests {
            let drives_clock = test.drives_clock();
            let device = match &mut tested.devices[usize::from(drives_clock)] {
                Some(device) => device,
                unopened => {
                    let opening = Opening { for_tests: drives_clock, ..opening.clone() };
                    unopened.insert(device(open(&opening, notes)?, format, &opening)?)
                }
            };
            tested.outcomes.push(test.run(device, None, notes)?);
        }
        Ok(tested)
    }

    pub fn device(&self, test: &Test) -> Option<&Device> {
        self.devices[usize::from(test.drives_clock())].as_ref()
    }

    pub fn has_passed(&self) -> bool {
        self.outcomes.iter().all(|outcome| outcome.failed == 0)
    }
}

fn device(netlist: Netlist, format: &FileFormat, opening: &Opening) -> Result<Device> {
    let circuit = netlist.circuit();
    let pins = match &circuit.place {
        Place::File(source) if extension(source) == "dig" => digital::pins(source)?,
        _ => Vec::new(),
    };
    let mut notation = circuit.notation();
    notation.order = opening.order.unwrap_or(notation.order);
    Ok(Device { netlist, notation, pins, has_clock_pins: opening.for_tests && format.has_clock_pins() })
}
