//! A convolutional code's tree, trellis and state diagram, and a Viterbi decoder's work on the trellis.
//!
//! The branches are found by clocking the encoder from every state, and the metrics and survivors are read from the
//! decoder's registers.

mod history;
mod labels;
mod lattice;
mod machine;
mod states;
mod tree;

pub(crate) use machine::{Branch, Machine};
use serde::Serialize;

use super::{Anchor, Drawing, Ink, Point, Shape, Size, Style};
use crate::algebra::Symbol;
use crate::diagnostic::Result;
use crate::simulation::Simulation;
use history::{Extent, History};

/// A way to draw a convolutional code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Diagram {
    /// The code tree.
    Tree,
    /// The trellis; for a Viterbi decoder, with metrics, survivors and the chosen path.
    Trellis,
    /// The state diagram.
    States,
}

/// A branch as drawn. Steps count from 1, and the state diagram has only step 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Place {
    step: usize,
    /// A state or, in the tree, the message so far as a number.
    from: usize,
    digit: Symbol,
}

/// What an item of a diagram stands for, which decides how it looks once a word has gone through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "is", rename_all = "lowercase")]
pub(crate) enum Piece {
    Fixed,
    Branch(Place),
    Label(Place),
    /// Strikes out a branch that the decoder has dropped.
    Cross(Place),
    Node {
        step: usize,
        state: usize,
    },
    Metric {
        step: usize,
        state: usize,
    },
    Tie {
        step: usize,
        state: usize,
    },
    Received {
        step: usize,
    },
    Digit {
        step: usize,
    },
    Sent {
        step: usize,
    },
}

pub(crate) struct Chart {
    pub diagram: Diagram,
    pub machine: Machine,
    pub drawing: Drawing,
    /// One for each item of the drawing, up to its caption.
    pub pieces: Vec<Piece>,
    extent: Extent,
}

impl Chart {
    /// The bare diagram, as long as the first word. With no word it takes `shifts` steps, if that is given.
    pub fn new(simulation: &Simulation, diagram: Diagram, shifts: Option<u64>) -> Result<Self> {
        let machine = Machine::of(simulation)?;
        let extent = Extent::new(simulation, &machine, diagram, shifts)?;
        let mut sketch = Sketch { drawing: Drawing::new(simulation.title()), pieces: Vec::new() };
        match diagram {
            Diagram::Tree => tree::draw(&mut sketch, &machine, extent)?,
            Diagram::Trellis => lattice::draw(&mut sketch, &machine, extent)?,
            Diagram::States => states::draw(&mut sketch, &machine)?,
        }
        Ok(Self { diagram, machine, drawing: sketch.drawing, pieces: sketch.pieces, extent })
    }

    pub fn name(&self) -> &'static str {
        match self.diagram {
            Diagram::Tree => "Code tree",
            Diagram::Trellis => "Trellis",
            Diagram::States => "State diagram",
        }
    }

    /// How to read it.
    pub fn legend(&self) -> String {
        let is_wide = self.machine.inputs > 1;
        let labels = match self.diagram {
            Diagram::Tree if is_wide => {
                return "The inputs count up from the top branch, which is all zeros. Each bears the digits sent."
                    .into();
            }
            Diagram::Trellis if is_wide && !lattice::has_labels(&self.machine) => {
                "Beside each state are the digits sent for each input, counting up from zeros."
            }
            Diagram::Tree => {
                return "A 0 takes the upper branch and a 1 the lower. Each bears the digits sent, first to last."
                    .into();
            }
            Diagram::States => "A label is the input, then the digits sent, first to last.",
            _ if !lattice::has_labels(&self.machine) => {
                "Beside each state are the digits sent for a 0 and for a 1, first to last."
            }
            _ if self.extent.has_metrics => {
                "Each bears the digits sent, first to last, and (their distance from those received)."
            }
            _ => "Each bears the digits sent, first to last.",
        };
        let dropped = if self.shows_dropped() { "A cross marks a dropped branch" } else { "Only survivors are drawn" };
        let nodes =
            self.extent.has_metrics.then(|| format!(" A circle holds a metric, and is doubled at a tie. {dropped}."));
        let strokes = if is_wide {
            "A solid branch has only zeros for input."
        } else {
            "A solid branch is a 0 and a dashed one a 1."
        };
        format!("{strokes} {labels}{}", nodes.unwrap_or_default())
    }

    pub fn shows_dropped(&self) -> bool {
        lattice::shows_dropped(&self.machine)
    }

    /// Shows the first word's way, as far as `shift`. `script/diagram.js` does the same on the page.
    pub fn show(&mut self, simulation: &Simulation, shift: u64) -> Result<()> {
        let history = History::of(simulation, &self.machine, shift.min(self.extent.shifts))?;
        let (taken, shows_dropped) = (history.places(self.diagram, &self.machine), self.shows_dropped());
        let starts = history.path.first().map(|branch| branch.from);
        let visited: Vec<usize> = starts.into_iter().chain(history.path.iter().map(|branch| branch.to)).collect();
        for (item, &piece) in self.drawing.items.iter_mut().zip(&self.pieces) {
            let step_of = |step: usize| history.path.get(step - 1);
            let (is_chosen, text) = match piece {
                Piece::Branch(place) => (taken.contains(&place), None),
                Piece::Label(place) if self.extent.has_metrics => {
                    let sent = self.machine.sent(self.machine.branch(place.from, place.digit), place.step);
                    (taken.contains(&place), history.scored(&sent, place.step))
                }
                Piece::Label(place) => (taken.contains(&place), None),
                Piece::Node { step, state } => {
                    (self.diagram == Diagram::Trellis && visited.get(step) == Some(&state), None)
                }
                Piece::Metric { step, state } => (false, history.unit(step, state).map(|unit| unit.metric.to_string())),
                Piece::Received { step } => (false, history.received(step)),
                Piece::Digit { step } => (true, step_of(step).map(|branch| self.machine.taken(branch))),
                Piece::Sent { step } => (true, step_of(step).map(|branch| self.machine.sent(branch, step))),
                Piece::Fixed | Piece::Cross(_) | Piece::Tie { .. } => (false, None),
            };
            if let (Some(text), Shape::Text(shown)) = (text, &mut item.shape) {
                (shown.text, item.style.hidden) = (text, false);
            }
            if is_chosen {
                (item.style.ink, item.style.bold) = (Ink::Accent, true);
            }
            let is_dropped = |Place { step, from, digit }| {
                let kept = || history.unit(step, self.machine.branch(from, digit).to);
                self.extent.has_metrics && kept().is_some_and(|unit| (unit.from, unit.digit) != (from, digit))
            };
            match piece {
                Piece::Branch(place) | Piece::Label(place) if is_dropped(place) => {
                    (item.style.ink, item.style.hidden) = (Ink::Faint, !shows_dropped)
                }
                Piece::Cross(place) => item.style.hidden = !is_dropped(place),
                Piece::Tie { step, state } => {
                    item.style.hidden = !history.unit(step, state).is_some_and(|unit| unit.is_tied)
                }
                _ => {}
            }
        }
        Ok(())
    }
}

/// A diagram being drawn.
struct Sketch {
    drawing: Drawing,
    pieces: Vec<Piece>,
}

impl Sketch {
    fn add(&mut self, piece: Piece, shape: Shape, style: Style) {
        self.drawing.add(shape, style);
        self.pieces.push(piece);
    }

    fn write(&mut self, at: Point, text: impl Into<String>, size: Size, anchor: Anchor, style: Style) {
        self.add(Piece::Fixed, Shape::text(at, text, size, anchor), style);
    }
}

/// As in the lectures, a branch is solid for a 0 and dashed for a 1.
fn stroke(digit: Symbol) -> Style {
    if digit == 0 { Style::PLAIN } else { Style::PLAIN.dashed() }
}
