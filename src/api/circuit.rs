//! A circuit, generated or opened, and what can be done with it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{
    CheckOptions, Claim, Code, DrawOptions, Frame, Identity, Medium, OpenOptions, Picture, Report, Simulator,
    Specification, Waveform,
};
use crate::algebra::Order;
use crate::check;
use crate::circuit::Opening;
use crate::diagnostic::{Diagnostic, Notes, Result, Source, listed, quoted};
use crate::files::{System, SystemHandle};
use crate::formats::{self, FORMATS, FileFormat};
use crate::kinds::Kind;
use crate::netlist::Netlist;
use crate::report::{shifts, waveform};
use crate::sim::{self, Engine};
use crate::simulation::{Request, Simulation};
use crate::spec::Role;

/// A validated netlist of flip-flops and gates.
#[derive(Clone, Debug)]
pub struct Circuit {
    simulation: Simulation,
    /// The arguments that would open it so.
    opening: Vec<String>,
    notes: Notes,
}

#[cfg(feature = "host")]
fn system() -> SystemHandle {
    crate::host::Host::default().handle()
}

#[cfg(not(feature = "host"))]
fn system() -> SystemHandle {
    SystemHandle::default()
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
        let request = Request { circuit: kind.to_string(), naming: code.0.clone(), ..Request::default() };
        let mut notes = Notes::new();
        Ok(Self { simulation: request.generate(&mut notes)?, opening: Vec::new(), notes })
    }

    /// Opens a circuit file of any format, by its extension. Verilog needs Yosys, and VHDL needs GHDL.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(&[path], &OpenOptions::default())
    }

    /// Opens a design that may span several files, or that needs its top or its parameters named.
    pub fn open_with(paths: &[impl AsRef<Path>], options: &OpenOptions) -> Result<Self> {
        let paths: Vec<PathBuf> = paths.iter().map(|path| path.as_ref().into()).collect();
        let mut notes = Notes::new();
        let circuit = Self::open_on(&*system(), &paths, &options.0, &mut notes)?;
        Ok(Self { notes, ..circuit })
    }

    /// The notes are the caller's, so that they outlast a failure.
    pub(crate) fn open_on(
        system: &dyn System,
        paths: &[PathBuf],
        opening: &Opening,
        notes: &mut Notes,
    ) -> Result<Self> {
        let netlist = formats::open(system, paths, opening, notes)?;
        Ok(Self { opening: opening.arguments(), ..Self::of(netlist, Notes::new()) })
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
        let mut notes = Notes::new();
        let netlist = format.read(&[source], &Opening::default().on(&*system()), &mut notes)?;
        Ok(Self::of(netlist, notes))
    }

    fn of(netlist: Netlist, notes: Notes) -> Self {
        let notation = netlist.circuit().notation();
        let simulation = Simulation { netlist, notation, plan: None, frames: Vec::new() };
        Self { simulation, opening: Vec::new(), notes }
    }

    /// The names of its inputs and controls. A bus stands for its members.
    pub fn inputs(&self) -> impl Iterator<Item = &str> {
        self.simulation.netlist.inputs.iter().map(|signal| &*signal.name)
    }

    /// The names of its outputs. A bus stands for its members.
    pub fn outputs(&self) -> impl Iterator<Item = &str> {
        self.simulation.netlist.outputs.iter().map(|signal| &*signal.name)
    }

    /// The names of its registers.
    pub fn registers(&self) -> impl Iterator<Item = &str> {
        self.simulation.netlist.registers.iter().map(|signal| &*signal.name)
    }

    /// The name of every net: inputs, gates and flip-flops.
    pub fn nets(&self) -> impl Iterator<Item = &str> {
        let netlist = &self.simulation.netlist;
        netlist.nets().map(|net| netlist.name(net))
    }

    /// Whether it says in which shifts a word enters and its answer leaves.
    pub fn has_schedule(&self) -> bool {
        !self.simulation.netlist.schedule.is_empty()
    }

    /// The circuit in its initial state, to be clocked by hand.
    pub fn simulator(&self) -> Simulator<'_> {
        Simulator::new(&self.simulation, false)
    }

    /// A simulator that keeps the inputs of every shift, for [`Simulator::waveform`].
    pub fn recorder(&self) -> Simulator<'_> {
        Simulator::new(&self.simulation, true)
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

    fn running(&self, words: &[&str]) -> Result<Simulation> {
        Ok(Simulation { frames: self.frames(words)?, ..self.simulation.clone() })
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
        let mut text = Vec::new();
        shifts::write_tables(&mut text, &self.running(words)?, &shifts::Options::default())?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }

    /// The waveform that `shiftsim run --vcd` writes for some words.
    pub fn waveform(&self, words: &[&str]) -> Result<Waveform> {
        let run = self.running(words)?;
        Waveform::written(|out| waveform::of_simulation(out, &run))
    }

    /// A picture of it, or of its run on some words. `format` is an extension that `shiftsim draw` takes, such as `svg`.
    ///
    /// ```
    /// use shiftsim::{Circuit, Code, DrawOptions, Kind};
    ///
    /// let encoder = Circuit::generate(Kind::Encoder, &Code::generator("1+X+X^3"))?;
    /// let picture = encoder.draw("svg", &["1011"], &DrawOptions::default().shift(3))?;
    /// assert!(String::from_utf8_lossy(picture.bytes()).contains("Shift 3"));
    /// # Ok::<(), shiftsim::Error>(())
    /// ```
    pub fn draw(&self, format: &str, words: &[&str], options: &DrawOptions) -> Result<Picture> {
        let name = PathBuf::from(format!("picture.{}", format.trim_start_matches('.')));
        let medium = if options.timing { Medium::for_timing(&name)? } else { Medium::of(&name)? };
        let run = if words.is_empty() { self.simulation.clone() } else { self.running(words)? };
        let mut notes = Notes::new();
        Ok(Picture { bytes: options.draw(medium, run, &*system(), &mut notes)?, notes })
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
        self.check_with(&Claim::new(role, code).specification()?, &CheckOptions::default())
    }

    /// As [`Circuit::check`], for any [`Claim`], and with as much of the wiring fixed as is wanted.
    pub fn check_with(&self, specification: &Specification, options: &CheckOptions) -> Result<Report> {
        check::check(&self.simulation.netlist, &specification.spec, &options.0).map(Report)
    }

    /// Proves that it does what another circuit does, or finds how they differ.
    pub fn check_against(&self, reference: &Self) -> Result<Report> {
        self.check_against_with(reference, None, &CheckOptions::default())
    }

    /// As [`Circuit::check_against`], with options. Words are written in `order`, or else in the reference's.
    pub fn check_against_with(&self, reference: &Self, order: Option<Order>, options: &CheckOptions) -> Result<Report> {
        check::against(&self.simulation.netlist, &reference.simulation.netlist, order, &options.0).map(Report)
    }

    /// Finds what it is proved to compute, with no role and no code given.
    ///
    /// ```
    /// use shiftsim::{Circuit, Code, Kind};
    ///
    /// let design = Circuit::generate(Kind::Encoder, &Code::generator("1+X+X^4"))?;
    /// let found = design.identify().specification().unwrap();
    /// assert_eq!(found.polynomial().unwrap(), "1+X+X^4");
    /// # Ok::<(), shiftsim::Error>(())
    /// ```
    pub fn identify(&self) -> Identity {
        self.identify_within(CheckOptions::default().0.timeout)
    }

    /// As [`Circuit::identify`], which gives up after 30 seconds.
    pub fn identify_within(&self, timeout: Duration) -> Identity {
        let found = check::identify(&self.simulation.netlist, &CheckOptions::default().timeout(timeout).0);
        Identity { found, opening: self.opening.clone() }
    }
}
