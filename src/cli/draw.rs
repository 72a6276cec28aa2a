//! `shiftsim draw`.

use std::path::PathBuf;

use super::medium::Medium;
use super::{Console, Status};

use crate::diagnostic::{Diagnostic, Limit, Notes, Result, count, listed, quoted};
use crate::kinds::{Outcome, Plan, Takes};

use crate::report::picture::{self, Fit};
use crate::report::{page, timing};
use crate::schematic::timing::Timing;
use crate::schematic::trellis::{Chart, Diagram, Machine};
use crate::schematic::{self, Drawing, Options, Size, Style};
use crate::sim::{Engine, Frame};
use crate::simulation::{Request, Simulation};

const EXAMPLES: &str = "\
Examples:
  shiftsim draw encoder -g 1+X+X^3 -o encoder.svg
  shiftsim draw encoder 1011 -g 1+X+X^3 --shift 3 -o shift3.tex
  shiftsim draw encoder --general --fit 12cm -o general.pdf
  shiftsim draw encoder 1011 -g 1+X+X^3 --timing -o timing.png
  shiftsim draw meggitt 1011011 --code hamming-7-4 -o meggitt.html
  shiftsim draw conv-encoder --taps 111,101 --diagram states -o states.svg
  shiftsim draw viterbi 11011110010111 --taps 111,101 --diagram trellis -o viterbi.svg";

const WORK: Limit = Limit {
    name: "drawn shift",
    most: 200_000_000,
    fix: "the limit counts shifts times wires; draw an earlier shift, or use `run`",
};

/// Draw a circuit as the textbook would, or make a page that steps through its shifts
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group(clap::ArgGroup::new("values").args(["shift", "timing"]).multiple(true)))]
pub(super) struct Args {
    /// The picture: .svg, .png, .pdf, .tex (TikZ), .html (a page to step through), .dot (Graphviz) or .json (WaveDrom)
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Show the values of this row of the table, counting on through several words
    #[arg(long, value_name = "N")]
    shift: Option<u64>,
    /// Raw inputs for --shift or --timing, in place of a word: a table with a header of names and a row for each shift
    #[arg(long, value_name = "FILE", requires = "values", conflicts_with_all = ["diagram", "shifts"])]
    stimulus: Option<PathBuf>,
    /// Draw a convolutional code, with the word's path on it
    #[arg(long, value_name = "DIAGRAM")]
    diagram: Option<Diagram>,
    /// Draw the run's timing diagram
    #[arg(long, conflicts_with_all = ["diagram", "full"])]
    timing: bool,
    /// Add these nets or registers to the timing diagram
    #[arg(long, value_name = "NAME[,NAME…]", value_delimiter = ',', requires = "timing")]
    show: Vec<String>,
    /// Open the page with its rows hidden, for a student to type
    #[arg(long, conflicts_with = "shift")]
    practice: bool,
    /// Draw a kind for any g(X), with lettered taps and dots
    #[arg(long, conflicts_with_all = ["values", "diagram", "full"])]
    general: bool,
    /// Scale the picture to a width or into a box: 800, 12cm, 5in, 1920x1080
    #[arg(long, value_name = "WIDTH[xHEIGHT]")]
    fit: Option<Fit>,
    /// Draw every gate and stage of a large circuit, with no blocks or dots in their place
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    request: Request,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let medium = if self.timing { Medium::for_timing(&self.output)? } else { Medium::of(&self.output)? };
        let is_still = matches!(medium, Medium::Still(_));
        console.unused([("--fit", self.fit.is_some() && !is_still)], "this kind of file has no size of its own");
        console.unused([("--practice", self.practice && medium != Medium::Html)], "it is for an .html page");
        let bytes = match medium {
            _ if self.general => self.general(medium, console)?,
            _ if self.timing => medium.timing(&self.timing(console)?, self.fit, &console.host)?,
            Medium::Still(still) => {
                still.bytes(&self.drawing(self.load(medium, console)?, console)?, self.fit, &console.host)?
            }
            Medium::Html => self.page(self.load(medium, console)?, &mut console.notes)?.into(),
            Medium::Dot => self.graph(&self.load(medium, console)?)?.into(),
            Medium::WaveDrom => {
                return Err(Diagnostic::error("a .json file is for WaveDrom, which draws only timing diagrams")
                    .help("add --timing, or end the name with .svg, .png, .pdf or .tex"));
            }
        };
        console.host.write(&self.output, bytes).map(|()| Status::Done)
    }

    fn load(&self, medium: Medium, console: &mut Console) -> Result<Simulation> {
        let simulation = self.request.load(&console.host, &mut console.notes)?;
        let is_still = medium != Medium::Html;
        let has_schematic = medium != Medium::Dot && self.diagram.is_none();
        console.unused([("--full", self.full && is_still && !has_schematic)], "no schematic is drawn");
        let shows_no_run = self.shift.is_none() && self.diagram.is_none() || medium == Medium::Dot;
        console.unused(
            [("--shifts", self.request.resizes_frames() && is_still && shows_no_run)],
            "the picture shows no shifts",
        );
        Ok(simulation)
    }

    fn general(&self, medium: Medium, console: &mut Console) -> Result<Vec<u8>> {
        let Request { words, shifts, opening, galois, naming, crc, .. } = &self.request;
        let (Some(kind), Medium::Still(still)) = (self.request.kind()?, medium) else {
            return Err(Diagnostic::error("--general draws a kind of circuit, as a still picture")
                .help("try `shiftsim draw encoder --general -o encoder.svg`"));
        };
        let cause = "the general figure is that of every code";
        console.notes.extend(naming.unused(cause, "leave out --general to draw this code"));
        let given = [
            ("a word", !words.is_empty()),
            ("--shifts", shifts.is_some()),
            ("--order", naming.order.is_some()),
            ("a CRC option", crc.is_given()),
        ];
        console.unused(given.into_iter().chain(opening.flag().map(|flag| (flag, true))), cause);
        let is_lfsr = kind.definition().takes == Takes::Seed;
        console.unused([("--galois", *galois && !is_lfsr)], "it is for the kind `lfsr`");
        still.bytes(&schematic::general::draw(kind, *galois && is_lfsr)?, self.fit, &console.host)
    }

    fn timing(&self, console: &mut Console) -> Result<Timing> {
        let mut simulation = self.request.load(&console.host, &mut console.notes)?;
        self.add_frame(&mut simulation, console)?;
        if simulation.frames.is_empty() {
            return Err(Diagnostic::error("a timing diagram needs a run").help("give a word, or --stimulus FILE"));
        }
        self.check_shift(&simulation)?;
        console.unused([("--shift 0", self.shift == Some(0))], "a timing diagram starts at shift 1");
        let timing = timing::of_run(&simulation, &self.show, self.shift)?;
        if !timing.left_out.is_empty() {
            let names = listed(
                timing
                    .left_out
                    .iter()
                    .take(4)
                    .map(|name| quoted(name))
                    .chain((timing.left_out.len() > 4).then(|| "others".into())),
            );
            console.notes.push(
                Diagnostic::note(format!("the diagram has no room for {names}"))
                    .help("--show NAME adds a net or a register"),
            );
        }
        Ok(timing)
    }

    /// Gives a run to a circuit that takes no word: its stimulus, or its schedule.
    fn add_frame(&self, simulation: &mut Simulation, console: &mut Console) -> Result<()> {
        if let Some(path) = &self.stimulus {
            if simulation.has_words() {
                return Err(Diagnostic::error("words are given, and --stimulus would replace them")
                    .help("give one or the other"));
            }
            simulation.frames = vec![simulation.stimulus_frame(&console.host.read(path)?, &mut console.notes)?];
        } else if simulation.frames.is_empty() && simulation.word_length().unwrap_or(0) == 0 {
            simulation.frames = vec![simulation.wordless_frame(self.request.shifts)?];
        }
        Ok(())
    }

    fn drawing(&self, simulation: Simulation, console: &mut Console) -> Result<Drawing> {
        match self.diagram {
            Some(diagram) => self.chart(&simulation, diagram),
            None => self.schematic(simulation, console),
        }
    }

    fn schematic(&self, mut simulation: Simulation, console: &mut Console) -> Result<Drawing> {
        let options = Options { marked: Vec::new(), full: self.full, values: self.shift.is_some() };
        let mut drawing = schematic::draw(&simulation.netlist, &options)?;
        console.notes.extend(schematic::abridgement(&drawing));
        drawing.caption(&simulation.title(), Size::Normal, Style::PLAIN);
        let Some(shift) = self.shift else { return Ok(drawing) };
        if shift == 0 {
            drawing.show_start(&simulation.netlist);
            drawing.caption("Before the first shift.", Size::Small, Style::FAINT);
            return Ok(drawing);
        }
        self.add_frame(&mut simulation, console)?;
        self.check_shift(&simulation)?;
        let netlist = &simulation.netlist;
        WORK.check(u128::from(shift) * netlist.wire_count() as u128)?;
        let mut engine = Engine::new(netlist);
        for (step, done) in simulation.frames.iter().flat_map(|frame| frame.steps(netlist)).zip(1..=shift) {
            let settled = engine.shift(&step.inputs);
            if done == shift {
                drawing.show_shift(settled);
                let phase = match step.phase_name() {
                    "" => String::new(),
                    name => format!(" ({name})"),
                };
                let note =
                    format!("Shift {shift}{phase}: wires and grey digits as during it, large digits as after it.");
                drawing.caption(&note, Size::Small, Style::FAINT);
            }
        }
        Ok(drawing)
    }

    fn chart(&self, simulation: &Simulation, diagram: Diagram) -> Result<Drawing> {
        let mut chart = Chart::new(simulation, diagram, self.steps(simulation))?;
        if simulation.frames.len() > 1 {
            return Err(Diagnostic::error(format!(
                "a diagram shows one word, and {} are given",
                simulation.frames.len()
            ))
            .help("draw each by itself, or write .html; a word with spaces in it needs quotes"));
        }
        self.check_shift(simulation)?;
        chart.show(simulation, self.shift.unwrap_or(u64::MAX))?;
        let legend = chart.legend();
        let mut drawing = chart.drawing;
        drawing.caption(&simulation.title(), Size::Normal, Style::PLAIN);
        let writes = simulation.frames.iter().any(Frame::writes);
        if writes && self.shift.is_none() && self.request.shifts.is_none() {
            for outcome in Outcome::of_all(simulation)? {
                drawing.caption(&outcome.sentence, Size::Normal, Style::PLAIN);
            }
        }
        drawing.caption(&legend, Size::Small, Style::FAINT);
        Ok(drawing)
    }

    fn page(&self, mut simulation: Simulation, notes: &mut Notes) -> Result<String> {
        if self.stimulus.is_some() {
            return Err(Diagnostic::error("a page takes no stimulus: it has a switch for each input")
                .help("leave --stimulus and --shift out, or write .svg or .tex"));
        }
        if simulation.frames.is_empty() && self.request.shifts.is_some() && simulation.word_length().unwrap_or(0) == 0 {
            simulation.frames = vec![simulation.wordless_frame(self.request.shifts)?];
        }
        self.check_shift(&simulation)?;
        let steps = self.steps(&simulation);
        let shift = self.shift.unwrap_or(0);
        page::of_simulation(
            &simulation,
            page::Options { diagram: self.diagram, steps, shift, full: self.full, practice: self.practice },
            notes,
        )
    }

    fn graph(&self, simulation: &Simulation) -> Result<String> {
        match self.diagram {
            _ if self.shift.is_some() => {
                Err(Diagnostic::error("a .dot graph shows no values").help("leave --shift out"))
            }
            None => Ok(picture::dot(&simulation.netlist)),
            Some(Diagram::States) => Ok(picture::state_graph(&simulation.title(), &Machine::of(simulation)?)),
            Some(_) => Err(Diagnostic::error("of the diagrams, only `states` is a plain graph")
                .help("write the tree or the trellis as .svg, .tex or .html")),
        }
    }

    /// The length of a diagram with no word, if a flag sets it.
    fn steps(&self, simulation: &Simulation) -> Option<u64> {
        let code = simulation.plan.as_ref().and_then(Plan::convolutional).filter(|_| self.request.naming.n.is_some());
        self.request.shifts.or(code.map(|code| code.steps() as u64))
    }

    fn check_shift(&self, simulation: &Simulation) -> Result<()> {
        let shifts = simulation.shifts();
        match self.shift.filter(|&shift| shift > shifts) {
            None => Ok(()),
            Some(_) if shifts == 0 => {
                Err(Diagnostic::error("--shift needs a word").help("give one, or leave --shift out"))
            }
            Some(shift) => {
                Err(Diagnostic::error(format!("there is no shift {shift} in a run of {}", count(shifts, "shift")))
                    .help(format!("give --shift 0 to {shifts}")))
            }
        }
    }
}
