//! `shiftsim draw`.

use std::path::{Path, PathBuf};

use super::{Console, Status};

use crate::diagnostic::{Diagnostic, Limit, Notes, Result, count};
use crate::kinds::{Outcome, Plan};

use crate::report::{page, picture};
use crate::schematic::trellis::{Chart, Diagram, Machine};
use crate::schematic::{self, Drawing, Options, Size, Style};
use crate::sim::{Engine, Frame};
use crate::simulation::{Request, Simulation};

const EXAMPLES: &str = "\
Examples:
  shiftsim draw encoder -g 1+X+X^3 -o encoder.svg
  shiftsim draw encoder 1011 -g 1+X+X^3 --shift 3 -o shift3.tex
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
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The picture: .svg, .html (a page to step through), .tex (TikZ) or .dot (Graphviz)
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Show the values of this row of the table, counting on through several words
    #[arg(long, value_name = "N")]
    shift: Option<u64>,
    /// Raw inputs for --shift, in place of a word: a table with a header of names and a row for each shift
    #[arg(long, value_name = "FILE", requires = "shift", conflicts_with_all = ["diagram", "shifts"])]
    stimulus: Option<PathBuf>,
    /// Draw a convolutional code, with the word's path on it
    #[arg(long, value_name = "DIAGRAM")]
    diagram: Option<Diagram>,
    /// Draw every gate and stage of a large circuit, with no boxes or dots in their place
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    request: Request,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Medium {
    Svg,
    Html,
    Tikz,
    Dot,
}

impl Medium {
    fn of(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "svg" => Ok(Self::Svg),
            "html" | "htm" => Ok(Self::Html),
            "tex" | "tikz" => Ok(Self::Tikz),
            "dot" | "gv" => Ok(Self::Dot),
            _ => Err(Diagnostic::error(format!("{} names no kind of picture", path.display()))
                .help("end it with .svg, .html, .tex or .dot")),
        }
    }
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let medium = Medium::of(&self.output)?;
        let simulation = self.request.load(&console.host, &mut console.notes)?;
        let is_still = medium != Medium::Html;
        let has_schematic = medium != Medium::Dot && self.diagram.is_none();
        console.unused([("--full", self.full && is_still && !has_schematic)], "no schematic is drawn");
        let shows_no_run = self.shift.is_none() && self.diagram.is_none() || medium == Medium::Dot;
        console.unused(
            [("--shifts", self.request.resizes_frames() && is_still && shows_no_run)],
            "the picture shows no shifts",
        );
        let text = match medium {
            Medium::Svg => picture::svg(&self.drawing(simulation, console)?),
            Medium::Tikz => picture::tikz(&self.drawing(simulation, console)?),
            Medium::Html => self.page(simulation, &mut console.notes)?,
            Medium::Dot => self.graph(&simulation)?,
        };
        console.host.write(&self.output, text).map(|()| Status::Done)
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
        if let Some(path) = &self.stimulus {
            if simulation.has_words() {
                return Err(Diagnostic::error("words are given, and --stimulus would replace them")
                    .help("give one or the other"));
            }
            simulation.frames = vec![simulation.stimulus_frame(&console.host.read(path)?, &mut console.notes)?];
        } else if simulation.frames.is_empty() && simulation.word_length().unwrap_or(0) == 0 {
            simulation.frames = vec![simulation.wordless_frame(self.request.shifts)?];
        }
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
                let note = format!("Shift {shift}{phase}: wires as they were during it, stages as they are after it.");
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
        page::of_simulation(&simulation, page::Options { diagram: self.diagram, steps, shift, full: self.full }, notes)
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
