//! A circuit, generated or opened, and what can be done with it.

use std::path::Path;

use super::{Code, Frame, Report};
use crate::check::{self, Options};
use crate::circuit::Opening;
use crate::diagnostic::{Diagnostic, Notes, Result, Source, listed, quoted};
use crate::formats::{self, FORMATS, FileFormat};
use crate::host::Host;
use crate::kinds::Kind;
use crate::netlist::Netlist;
use crate::report::shifts;
use crate::sim::{self, Engine};
use crate::simulation::{Request, Simulation};
use crate::spec::{Claim, Role};

/// A validated netlist of flip-flops and gates.
#[derive(Clone, Debug)]
pub struct Circuit {
    simulation: Simulation,
    notes: Notes,
}

fn format_named(name: &str) -> Result<&'static FileFormat> {
    FileFormat::named(name.trim_start_matches('.')).ok_or_else(|| {
        let known = listed(FORMATS.iter().map(|format| format.extensions[0]));
        Diagnostic::error(format!("{} is no circuit format", quoted(name))).help(format!("use one of {known}"))
    })
}

impl Circuit {
    /// The textbook's circuit of a kind, for a code.
    pub fn generate(kind: Kind, code: &Code) -> Result<Self> {
        let (request, mut notes) =
            (Request { circuit: kind.to_string(), naming: code.0.clone(), ..Request::default() }, Notes::new());
        Ok(Self { simulation: request.generate(&mut notes)?, notes })
    }

    /// Opens a circuit file of any format, by its extension. Verilog needs Yosys, and VHDL needs GHDL.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(|notes| formats::open(&Host::default(), &[path.as_ref().into()], &Opening::default(), notes))
    }

    /// Reads a circuit from text. `format` is a file extension, such as `ron` or `bench`.
    ///
    /// ```
    /// let parity = shiftsim::Circuit::parse("INPUT(d)\nOUTPUT(y)\ny = XOR(d, q)\nq = DFF(y)\n", "bench")?;
    /// assert_eq!(parity.run(&["1011"])?[0].output(), "1001");
    /// # Ok::<(), shiftsim::Error>(())
    /// ```
    pub fn parse(text: &str, format: &str) -> Result<Self> {
        let format = format_named(format)?;
        let source = Source::new(format!("circuit.{}", format.extensions[0]), text.trim_start_matches('\u{feff}'));
        Self::read(|notes| format.read(&[source], &Opening::default(), notes))
    }

    fn read(netlist: impl FnOnce(&mut Notes) -> Result<Netlist>) -> Result<Self> {
        let mut notes = Notes::new();
        let netlist = netlist(&mut notes)?;
        let notation = netlist.circuit().notation();
        Ok(Self { simulation: Simulation { netlist, notation, plan: None, frames: Vec::new() }, notes })
    }

    /// The warnings and notes from building or reading it.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// The circuit as the text of a file. `format` is an extension, such as `ron`, `v` or `circ`.
    pub fn write(&self, format: &str) -> Result<String> {
        format_named(format)?.write(&self.simulation.netlist, "circuit", &mut Notes::new())
    }

    fn frames(&self, words: &[&str]) -> Result<Vec<sim::Frame>> {
        match words {
            [] => Ok(vec![self.simulation.wordless_frame(None)?]),
            _ => words.iter().map(|word| self.simulation.typed_frame(word, None)).collect(),
        }
    }

    /// Clocks words through it back to back, from its initial state. A circuit that takes no word is given none.
    pub fn run(&self, words: &[&str]) -> Result<Vec<Frame>> {
        let mut engine = Engine::new(&self.simulation.netlist);
        self.frames(words)?.iter().map(|frame| Frame::of(&self.simulation, frame, &mut engine)).collect()
    }

    /// The shift tables that `shiftsim run` prints for some words.
    ///
    /// ```
    /// use shiftsim::{Circuit, Code, Kind};
    ///
    /// let decoder = Circuit::generate(Kind::Meggitt, &Code::named("hamming-7-4"))?;
    /// assert!(decoder.table(&["1011011"])?.contains("1001011"));
    /// # Ok::<(), shiftsim::Error>(())
    /// ```
    pub fn table(&self, words: &[&str]) -> Result<String> {
        let (simulation, mut text) =
            (Simulation { frames: self.frames(words)?, ..self.simulation.clone() }, Vec::new());
        shifts::write_tables(&mut text, &simulation, &shifts::Options::default())?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }

    /// Proves that it does a job for a code, or finds how it fails. The wiring is inferred.
    ///
    /// ```
    /// use shiftsim::{Circuit, Code, Kind, Role, Verdict};
    ///
    /// let design = Circuit::generate(Kind::Encoder, &Code::generator("1+X^2+X^3"))?;
    /// let report = design.check(Role::Encoder, &Code::generator("1+X+X^3"))?;
    /// assert_eq!((report.verdict(), report.mistake()), (Verdict::Wrong, Some("taps-mirrored")));
    /// # Ok::<(), shiftsim::Error>(())
    /// ```
    pub fn check(&self, role: Role, code: &Code) -> Result<Report> {
        let spec = Claim::new(role, code.0.clone()).resolve(&mut Notes::new())?;
        check::check(&self.simulation.netlist, &spec, &Options::default()).map(Report)
    }

    /// Proves that it does what another circuit does, or finds how they differ.
    pub fn check_against(&self, reference: &Self) -> Result<Report> {
        check::against(&self.simulation.netlist, &reference.simulation.netlist, None, &Options::default()).map(Report)
    }
}
