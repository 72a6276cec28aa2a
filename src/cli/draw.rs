//! `shiftsim draw`.

use std::path::PathBuf;

use super::{Console, Status};
use crate::diagnostic::{Diagnostic, Limit, Result, count};
use crate::files;
use crate::report::{page, picture};
use crate::schematic::{self, Drawing, Options, Size, Style};
use crate::sim::Engine;
use crate::subject::{Request, Subject};

const EXAMPLES: &str = "\
Examples:
  shiftsim draw encoder -g 1+X+X^3 -o encoder.svg
  shiftsim draw encoder 1011 -g 1+X+X^3 --shift 3 -o shift3.svg
  shiftsim draw meggitt --code hamming-7-4 -o meggitt.tex";

const WORK: Limit = Limit {
    name: "drawn shift",
    most: 200_000_000,
    fix: "the limit counts shifts times wires; draw an earlier shift, or use `run`",
};

/// Draw a circuit as the textbook would
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The picture: .svg, .html, .tex (TikZ) or .dot (Graphviz)
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Show the values of this row of the table, counting on through several words
    #[arg(long, value_name = "N")]
    shift: Option<u64>,
    /// Draw every gate and stage of a large circuit, with no boxes or dots in their place
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    request: Request,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let extension = self.output.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let subject = self.request.load(&mut console.notes)?;
        let text = match extension.as_str() {
            "svg" => picture::svg(&self.schematic(subject)?),
            "tex" => picture::tikz(&self.schematic(subject)?),
            "html" | "htm" => page::of_subject(&subject, self.full)?,
            "dot" if self.shift.is_none() => picture::dot(&subject.netlist),
            "dot" => return Err(Diagnostic::error("a .dot graph shows no values").help("leave --shift out")),
            _ => {
                return Err(Diagnostic::error(format!("{} names no kind of picture", self.output.display()))
                    .help("end it with .svg, .html, .tex or .dot"));
            }
        };
        files::write(&self.output, text).map(|()| Status::Done)
    }

    fn schematic(&self, mut subject: Subject) -> Result<Drawing> {
        let options = Options { marked: Vec::new(), full: self.full, values: self.shift.is_some() };
        let mut drawing = schematic::draw(&subject.netlist, &options)?;
        drawing.caption(&subject.title(), Size::Normal, Style::PLAIN);
        let Some(shift) = self.shift else { return Ok(drawing) };
        if shift == 0 {
            drawing.show_start(&subject.netlist);
            drawing.caption("Before the first shift.", Size::Small, Style::FAINT);
            return Ok(drawing);
        }
        if subject.frames.is_empty() {
            subject.frames = vec![subject.wordless_frame(self.request.shifts)?];
        }
        let (netlist, shifts) = (&subject.netlist, subject.frames.iter().map(|frame| frame.shifts()).sum::<u64>());
        if shift > shifts {
            return Err(Diagnostic::error(format!("there is no shift {shift} in a run of {}", count(shifts, "shift")))
                .help(format!("give --shift 0 to {shifts}")));
        }
        WORK.check(u128::from(shift) * netlist.wire_count() as u128)?;
        let mut engine = Engine::new(netlist);
        for (step, done) in subject.frames.iter().flat_map(|frame| frame.steps(netlist)).zip(1..=shift) {
            let settled = engine.shift(&step.inputs);
            if done == shift {
                drawing.show_shift(settled);
                let phase = step.phase_name();
                let note =
                    format!("Shift {shift} ({phase}): wires as they were during it, stages as they are after it.");
                drawing.caption(&note, Size::Small, Style::FAINT);
            }
        }
        Ok(drawing)
    }
}
