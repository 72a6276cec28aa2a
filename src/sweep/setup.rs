//! From a circuit to a sweep: its code, its role, and the cycles of one word.

use super::schedule::cycles_of_schedule;
use super::{Answer, Errors, Sweep, Trial};
use crate::algebra::Field;
use crate::check::{self, Options, Wiring};
use crate::code::{Code, Length, Naming};
use crate::diagnostic::{Diagnostic, Notes, Result};
use crate::kinds::Plan;
use crate::simulation::Simulation;
use crate::spec::{Coded, Role, Spec};

pub(crate) struct Setup {
    pub sweep: Sweep,
    /// The errors that a block decoder is meant to correct, and otherwise 0.
    pub t: usize,
    /// `None` where the circuit's own schedule is followed.
    pub wiring: Option<Wiring>,
}

impl Setup {
    /// The wiring is inferred if there is no schedule, or if `options` fix any of it.
    pub fn new(
        simulation: &Simulation,
        naming: &Naming,
        role: Option<Role>,
        options: &Options,
        notes: &mut Notes,
    ) -> Result<Self> {
        let naming = over(&simulation.notation.field, naming)?;
        let code = match simulation.plan.as_ref().and_then(Plan::code) {
            Some(code) => code.clone(),
            None => naming.resolve(simulation.word_length().map_or(Length::Unknown, Length::Codeword), notes)?,
        };
        let is_scheduled = simulation.word_length().is_some()
            && options.drive.is_empty()
            && options.read.is_empty()
            && options.latency.or(options.idle).is_none();
        let scheduled = is_scheduled.then(|| cycles_of_schedule(simulation)).transpose()?;
        let role = role.or(simulation.definition().and_then(|kind| kind.swept_as)).unwrap_or_else(|| {
            let wires: usize = scheduled.iter().flatten().map(|cycle| cycle.read.len()).sum();
            let is_short = code.linear().is_some_and(|code| [1, code.r() * code.field().bits()].contains(&wires));
            if is_short { Role::Syndrome } else { Role::Decoder }
        });
        let answer = match (&code, role) {
            (Code::Convolutional(_), Role::Decoder) if is_scheduled => Answer::Message,
            (Code::Convolutional(_), _) => {
                return Err(Diagnostic::error("a convolutional code is swept only through a decoder with a schedule")
                    .help("sweep `viterbi`, or convert the design to RON and add a `schedule`"));
            }
            (_, Role::Decoder) => Answer::Codeword,
            _ => Answer::Syndrome,
        };
        let t = match (&simulation.plan, code.linear()) {
            (Some(Plan::Coder { t, .. }), _) => *t,
            (_, Some(code)) if answer == Answer::Codeword => code.correctable(naming.t, notes)?,
            _ => 0,
        };
        let (wiring, cycles) = match scheduled {
            Some(cycles) => (None, cycles),
            None => {
                let spec = Spec::of(role, Coded::new(code.clone(), t), naming.notation()?)?;
                check::infer_cycles(&simulation.netlist, &spec, options)
                    .map(|(wiring, cycles)| (Some(wiring), cycles))?
            }
        };
        let sweep = Sweep::new(&simulation.netlist, cycles, code, answer)?;
        notes.extend(fails_without_errors(&sweep));
        Ok(Self { sweep, t, wiring })
    }
}

/// A circuit over a larger field says which, so the flags need not.
fn over(field: &Field, naming: &Naming) -> Result<Naming> {
    let mut naming = naming.clone();
    if !field.is_binary() {
        naming.field.get_or_insert(field.order().into());
        naming.modulus = naming.modulus.or(field.modulus().map(|modulus| format!("{modulus:#x}")));
        if naming.notation()?.field != *field {
            return Err(Diagnostic::error(format!("the code is not over the circuit's own {field}"))
                .help("leave out --field and --modulus"));
        }
    }
    Ok(naming)
}

/// A detector that flags every word would otherwise look perfect.
fn fails_without_errors(sweep: &Sweep) -> Option<Diagnostic> {
    let trial = Trial { errors: Errors::Weight(0), words: 512, is_exhaustive: false };
    let failed = trial.words - sweep.run(trial, trial.tasks(), 0, |_| {}).right;
    let role = if sweep.answer == Answer::Syndrome { "detector" } else { "decoder" };
    let message = format!("as a {role}, the circuit fails on {failed} of {} words that have no error", trial.words);
    let fix = "check the code and the role (--as); `shiftsim check` finds a design's mistake";
    (failed > 0).then(|| Diagnostic::warning(message).help(fix))
}
