//! From a run and some options to a picture: a schematic, a trellis, a timing diagram or a page.

use std::path::PathBuf;

use super::medium::Medium;
use crate::diagnostic::{Diagnostic, Limit, Notes, Result, count, listed, quoted, unused};
use crate::files::System;
use crate::kinds::{Outcome, Plan};
use crate::report::picture::{self, Fit};
use crate::report::{page, timing};
use crate::schematic::timing::Timing;
use crate::schematic::trellis::{Chart, Diagram, Machine};
use crate::schematic::{self, Drawing, Options, Size, Style};
use crate::sim::{Engine, Frame};
use crate::simulation::Simulation;

const WORK: Limit = Limit {
    name: "drawn shift",
    most: 200_000_000,
    fix: "the limit counts shifts times wires; draw an earlier shift, or use `run`",
};

/// What a picture shows; by default, the schematic. Each method is the flag of `shiftsim draw` that has its name.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct DrawOptions {
    pub(crate) shift: Option<u64>,
    /// The length of a frame, where it is not the schedule's.
    pub(crate) shifts: Option<u64>,
    pub(crate) is_length_given: bool,
    pub(crate) stimulus: Option<PathBuf>,
    pub(crate) diagram: Option<Diagram>,
    pub(crate) timing: bool,
    pub(crate) show: Vec<String>,
    pub(crate) practice: bool,
    pub(crate) fit: Option<Fit>,
    pub(crate) full: bool,
}

impl DrawOptions {
    /// Shows the values of this row of the table, counting on through several words.
    pub fn shift(self, row: u64) -> Self {
        Self { shift: Some(row), ..self }
    }

    /// Draws a convolutional code, with the word's path on it, in place of the schematic or the timing diagram.
    pub fn diagram(self, diagram: Diagram) -> Self {
        Self { diagram: Some(diagram), timing: false, ..self }
    }

    /// Draws the run's timing diagram instead, with these nets or registers added to it.
    pub fn timing(self, show: &[&str]) -> Self {
        Self { timing: true, diagram: None, show: show.iter().map(|&name| name.into()).collect(), ..self }
    }

    /// Draws every gate and stage of a large circuit.
    pub fn full(self) -> Self {
        Self { full: true, ..self }
    }
}

/// The contents of a picture's file.
#[derive(Clone, Debug)]
pub struct Picture {
    pub(super) bytes: Vec<u8>,
    pub(super) notes: Notes,
}

impl Picture {
    /// For every format but PNG and PDF they are UTF-8 text.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// What was left out or abridged.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }
}

impl DrawOptions {
    pub(crate) fn draw(
        &self,
        medium: Medium,
        simulation: Simulation,
        system: &dyn System,
        notes: &mut Notes,
    ) -> Result<Vec<u8>> {
        match medium {
            _ if self.timing => medium.timing(&self.timing_of(simulation, system, notes)?, self.fit),
            Medium::Still(still) => still.bytes(&self.drawing(simulation, system, notes)?, self.fit),
            Medium::Html => Ok(self.page(simulation, notes)?.into()),
            Medium::Dot => Ok(self.graph(&simulation)?.into()),
            Medium::WaveDrom => {
                Err(Diagnostic::error("a .json file is for WaveDrom, which draws only timing diagrams")
                    .help("add --timing, or end the name with .svg, .png, .pdf or .tex"))
            }
        }
    }

    fn timing_of(&self, mut simulation: Simulation, system: &dyn System, notes: &mut Notes) -> Result<Timing> {
        self.add_frame(&mut simulation, system, notes)?;
        if simulation.frames.is_empty() {
            return Err(Diagnostic::error("a timing diagram needs a run").help("give a word, or --stimulus FILE"));
        }
        self.check_shift(&simulation)?;
        notes.extend(unused([("--shift 0", self.shift == Some(0))], "a timing diagram starts at shift 1"));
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
            notes.push(
                Diagnostic::note(format!("the diagram has no room for {names}"))
                    .help("--show NAME adds a net or a register"),
            );
        }
        Ok(timing)
    }

    /// Gives a run to a circuit that takes no word: its stimulus, or its schedule.
    fn add_frame(&self, simulation: &mut Simulation, system: &dyn System, notes: &mut Notes) -> Result<()> {
        if let Some(path) = &self.stimulus {
            if simulation.has_words() {
                return Err(Diagnostic::error("words are given, and --stimulus would replace them")
                    .help("give one or the other"));
            }
            simulation.frames = vec![simulation.stimulus_frame(&system.read(path)?, notes)?];
        } else if simulation.frames.is_empty() && simulation.word_length().unwrap_or(0) == 0 {
            simulation.frames = vec![simulation.wordless_frame(self.shifts)?];
        }
        Ok(())
    }

    fn drawing(&self, simulation: Simulation, system: &dyn System, notes: &mut Notes) -> Result<Drawing> {
        match self.diagram {
            Some(diagram) => self.chart(&simulation, diagram),
            None => self.schematic(simulation, system, notes),
        }
    }

    fn schematic(&self, mut simulation: Simulation, system: &dyn System, notes: &mut Notes) -> Result<Drawing> {
        let options = Options { marked: Vec::new(), full: self.full, values: self.shift.is_some() };
        let mut drawing = schematic::draw(&simulation.netlist, &options)?;
        notes.extend(schematic::abridgement(&drawing));
        drawing.caption(&simulation.title(), Size::Normal, Style::PLAIN);
        let Some(shift) = self.shift else { return Ok(drawing) };
        if shift == 0 {
            drawing.show_start(&simulation.netlist);
            drawing.caption("Before the first shift.", Size::Small, Style::FAINT);
            return Ok(drawing);
        }
        self.add_frame(&mut simulation, system, notes)?;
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
        if writes && self.shift.is_none() && self.shifts.is_none() {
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
        if simulation.frames.is_empty() && self.shifts.is_some() && simulation.word_length().unwrap_or(0) == 0 {
            simulation.frames = vec![simulation.wordless_frame(self.shifts)?];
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
        let code = simulation.plan.as_ref().and_then(Plan::convolutional).filter(|_| self.is_length_given);
        self.shifts.or(code.map(|code| code.steps() as u64))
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
