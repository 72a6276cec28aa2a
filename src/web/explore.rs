//! A textbook circuit's run: `run`, `draw` and `convert`.

use std::path::Path;

use serde::Deserialize;
use serde_json::{Value, json};

use super::form::{Form, Refusal};
use crate::api::{DrawOptions, Medium};
use crate::diagnostic::{Diagnostic, Limit, Notes, Result};
use crate::files::SystemHandle;
use crate::flags::ColumnFlags;
use crate::formats::VERILOG;
use crate::kinds::Plan;
use crate::report::{Format, shifts, waveform};
use crate::schematic::trellis::Diagram;
use crate::simulation::{Request, Simulation};

const SHOWN_SHIFTS: Limit =
    Limit { name: "web app shift count", most: 5_000, fix: "give a shorter word, or use the command line" };

#[derive(clap::Args)]
struct Flags {
    #[command(flatten)]
    columns: ColumnFlags,
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    request: Request,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Download {
    Figure,
    Timing,
    Tikz,
    Latex,
    Vcd,
    Verilog,
    Page,
}

pub(super) struct Run {
    simulation: Simulation,
    table: shifts::Options,
    figure: DrawOptions,
    name: String,
    command: String,
}

impl Run {
    pub fn of(form: &Form, explain: bool, notes: &mut Notes) -> Result<Self, Refusal> {
        form.read(notes, |form, notes| {
            let Flags { mut columns, full, request } = form.parse()?;
            let simulation = request.generate(notes)?;
            SHOWN_SHIFTS.check(simulation.shifts())?;
            // It is a flag of `draw`, which `run` would refuse.
            let of_run = Form { flags: form.flags.replace("--full", ""), ..form.clone() };
            let command =
                of_run.command(&["run".into()], if explain && !columns.explain { &["--explain"] } else { &[] });
            columns.explain |= explain;
            let table = columns.options(&request);
            shifts::Columns::new(&simulation, &table)?;
            Ok(Self {
                simulation,
                table,
                figure: DrawOptions { full, ..DrawOptions::default() },
                name: request.circuit,
                command,
            })
        })
    }

    /// A part that cannot be made, such as too long a timing diagram, says why and leaves the others.
    pub fn overview(&self) -> Value {
        let part = |made: Result<String>, notes: Notes| match made {
            Ok(markup) => json!({"markup": markup, "notes": notes.iter().map(ToString::to_string).collect::<Value>()}),
            Err(error) => json!({"markup": "", "notes": [error.to_string()]}),
        };
        let picture = |options: &DrawOptions| {
            let mut notes = Notes::new();
            part(self.picture("svg", options, &mut notes), notes)
        };
        let has_run = !self.simulation.frames.is_empty();
        let is_convolutional = self.simulation.plan.as_ref().and_then(Plan::convolutional).is_some();
        let diagram = DrawOptions::default().diagram(if has_run { Diagram::Trellis } else { Diagram::States });
        json!({
            "title": self.simulation.title(),
            "command": self.command,
            "figure": picture(&self.figure),
            "diagram": is_convolutional.then(|| picture(&diagram)),
            "table": has_run.then(|| part(self.table(Format::Html), Notes::new())),
            "timing": has_run.then(|| picture(&self.timing())),
        })
    }

    pub fn stepper(&self, shift: u64, notes: &mut Notes) -> Result<Value> {
        let options = self.figure.clone().shift(shift.min(self.simulation.shifts()));
        Ok(
            json!({"title": self.simulation.title(), "command": self.command, "page": self.picture("html", &options, notes)?}),
        )
    }

    pub fn download(&self, what: Download, notes: &mut Notes) -> Result<Value> {
        let module = self.name.replace('-', "_");
        let (ending, text) = match what {
            Download::Figure => (".svg", self.picture("svg", &self.figure, notes)?),
            Download::Tikz => (".tex", self.picture("tex", &self.figure, notes)?),
            Download::Page => (".html", self.picture("html", &self.figure, notes)?),
            Download::Timing => ("_timing.svg", self.picture("svg", &self.timing(), notes)?),
            Download::Latex => ("_table.tex", self.table(Format::Latex)?),
            Download::Vcd => (".vcd", self.written(|out| waveform::of_simulation(out, &self.simulation).map(drop))?),
            Download::Verilog => (".v", VERILOG.design(&self.simulation.netlist, &module, notes)),
        };
        Ok(json!({"name": format!("{module}{ending}"), "text": text}))
    }

    fn timing(&self) -> DrawOptions {
        DrawOptions { timing: true, show: self.table.show.clone(), ..DrawOptions::default() }
    }

    fn picture(&self, extension: &str, options: &DrawOptions, notes: &mut Notes) -> Result<String> {
        let medium = Medium::of(&Path::new("picture").with_extension(extension))?;
        Ok(String::from_utf8_lossy(&options.draw(medium, self.simulation.clone(), &*SystemHandle::default(), notes)?)
            .into())
    }

    fn table(&self, format: Format) -> Result<String> {
        self.written(|out| {
            shifts::write_tables(out, &self.simulation, &shifts::Options { format, ..self.table.clone() })
        })
    }

    /// What `write` makes of the run.
    fn written(&self, write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Result<String> {
        if self.simulation.frames.is_empty() {
            return Err(
                Diagnostic::error("nothing has been run").help(format!("give a {}", self.simulation.word_noun()))
            );
        }
        let mut bytes = Vec::new();
        write(&mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).into())
    }
}
