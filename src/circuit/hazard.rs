//! Where the gates of an imported circuit may not show what its source does in a simulator.

use super::{Cell, Logic};
use crate::diagnostic::Diagnostic;

/// What a hazard means for a result that depends on it. The gravest is last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gravity {
    /// Worth saying, and no more.
    Warning,
    /// The result is true of the gates, but a simulator may give another, so a person should look.
    Review,
    /// The source gives the net no value, and the gates have made one up.
    Unsafe,
}

/// Some run can meet it, or that could not be ruled out.
#[derive(Clone, Debug)]
pub(crate) struct Hazard {
    pub gravity: Gravity,
    /// A warning with the place, the cause and the fix.
    pub report: Diagnostic,
    /// The nets whose values are in doubt.
    pub nets: Vec<String>,
    pub when: Condition,
    /// The variable's name, if the hazard is that it is a latch.
    pub latch: Option<String>,
}

impl Hazard {
    pub fn new(gravity: Gravity, report: Diagnostic) -> Self {
        Self { gravity, report, nets: Vec::new(), when: Condition::default(), latch: None }
    }
}

/// Gates that are 1 while a hazard acts, each after its inputs, with the result last. With none, it always acts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Condition(pub Vec<Term>);

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Input(String),
    /// A flip-flop, which may hold anything.
    Stored,
    /// It reads earlier terms, by their positions.
    Gate(Cell<usize>),
}

impl Condition {
    /// Whether it is 0 whatever the flip-flops and the other inputs are, given the inputs that are `held`.
    pub fn is_ruled_out(&self, held: impl Fn(&str) -> Option<bool>) -> bool {
        let mut values: Vec<Option<bool>> = Vec::new();
        for term in &self.0 {
            values.push(match term {
                Term::Input(name) => held(name),
                Term::Stored => None,
                Term::Gate(cell) => known_value(&cell.map(|&input| values[input])),
            });
        }
        values.last() == Some(&Some(false))
    }
}

fn known_value(cell: &Cell<Option<bool>>) -> Option<bool> {
    let decided_by = |deciding: bool| {
        if cell.inputs().any(|&input| input == Some(deciding)) {
            return Some(deciding);
        }
        cell.inputs().all(Option::is_some).then_some(!deciding)
    };
    let value = match *cell {
        Cell::Const(value) => value != 0,
        Cell::Mux { select: Some(select), on, off } => if select { on } else { off }?,
        Cell::Mux { on, off, .. } => on.filter(|_| on == off)?,
        Cell::Logic(Logic::Or | Logic::Nor, _) => decided_by(true)?,
        Cell::Logic(Logic::Xor | Logic::Xnor, _) => cell.inputs().try_fold(false, |sum, &input| Some(sum ^ input?))?,
        _ => decided_by(false)?,
    };
    Some(value ^ cell.is_inverted())
}
