//! `shiftsim draw`.

use std::path::PathBuf;

use super::{Console, Status};
use crate::api::{DrawOptions, Medium};
use crate::diagnostic::{Diagnostic, Result};
use crate::kinds::Takes;
use crate::report::picture::Fit;
use crate::schematic;
use crate::schematic::trellis::Diagram;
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
        let bytes = if self.general {
            self.general(medium, console)?
        } else {
            self.options().draw(medium, self.load(medium, console)?, &console.host, &mut console.notes)?
        };
        console.host.write(&self.output, bytes).map(|()| Status::Done)
    }

    fn options(&self) -> DrawOptions {
        DrawOptions {
            shift: self.shift,
            shifts: self.request.shifts,
            is_length_given: self.request.naming.n.is_some(),
            stimulus: self.stimulus.clone(),
            diagram: self.diagram,
            timing: self.timing,
            show: self.show.clone(),
            practice: self.practice,
            fit: self.fit,
            full: self.full,
        }
    }

    fn load(&self, medium: Medium, console: &mut Console) -> Result<Simulation> {
        let simulation = self.request.load(&console.host, &mut console.notes)?;
        let is_still = medium != Medium::Html;
        let has_schematic = medium != Medium::Dot && self.diagram.is_none();
        console.unused([("--full", self.full && is_still && !has_schematic)], "no schematic is drawn");
        let shows_no_run = self.shift.is_none() && self.diagram.is_none() && !self.timing || medium == Medium::Dot;
        console.unused(
            [("--shifts", self.request.resizes_frames() && is_still && shows_no_run)],
            "the picture shows no shifts",
        );
        Ok(simulation)
    }

    fn general(&self, medium: Medium, console: &mut Console) -> Result<Vec<u8>> {
        let Request { words, shifts, opening, galois, naming, crc, .. } = &self.request;
        let (Some(kind), Medium::Still(still)) = (self.request.kind(&console.host)?, medium) else {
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
        still.bytes(&schematic::general::draw(kind, *galois && is_lfsr)?, self.fit)
    }
}
