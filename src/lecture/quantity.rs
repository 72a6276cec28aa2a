//! Computes each quantity that an example asks for.

use serde_json::Value;

use super::Example;
use crate::code::{Code, Length};
use crate::diagnostic::{Diagnostic, Notes, Result};
use crate::kinds::{Outcome, Plan};
use crate::report::algebra::{self, Facts};

use crate::sim::Engine;
use crate::simulation::{Request, Simulation};

impl Example {
    pub(super) fn algebra(&self) -> Result<Facts> {
        let (naming, notation) = (self.naming(), self.naming().notation()?);
        match naming.n {
            Some(n) if !naming.is_given() => algebra::length(n, &notation, false),
            _ => algebra::code(&naming.resolve(Length::Unknown, &mut Notes::new())?, &notation, None, false),
        }
    }

    /// A quantity's values: one for each word, shift or row.
    pub(super) fn compute(&self, name: &str, simulation: Option<&Simulation>) -> Result<Vec<String>> {
        let Some(simulation) = simulation.filter(|_| name != "G") else { return self.of_algebra(name) };
        let outcomes = Outcome::of_all(simulation)?;
        let each = |field: &str| {
            outcomes.iter().filter_map(|outcome| outcome.field(field)).map(String::from).collect::<Vec<_>>()
        };
        Ok(match (name, simulation.plan.as_ref().and_then(Plan::code)) {
            ("register" | "state m2 m1", _) => first_register(simulation)?.split_off(self.from_shift.unwrap_or(1) - 1),
            ("output", Some(Code::Convolutional(code))) if simulation.trellis().is_none() => each("output")
                .concat()
                .as_bytes()
                .chunks(code.taps.len())
                .map(|step| String::from_utf8_lossy(step).into())
                .collect(),
            ("check digits", Some(code)) => {
                each("output").iter().map(|codeword| codeword[code.size().1..].into()).collect()
            }
            ("syndrome", _) if each("syndrome").is_empty() => each("output"),
            ("error flag", _) => each("flag"),
            ("best messages", _) => {
                [each("output"), each("ties")].concat().join(" ").split_whitespace().map(String::from).collect()
            }
            ("syndrome of V", _) => {
                let request = Request {
                    circuit: "syndrome".into(),
                    words: self.v.iter().cloned().collect(),
                    naming: self.naming(),
                    ..Request::default()
                };
                Outcome::of_all(&request.generate(&mut Notes::new())?)?
                    .iter()
                    .filter_map(|outcome| outcome.field("output"))
                    .map(String::from)
                    .collect()
            }
            _ => each(name),
        })
    }

    fn of_algebra(&self, name: &str) -> Result<Vec<String>> {
        let facts = self.algebra()?.json;
        let text = |value: &Value| value.as_str().unwrap_or_default().to_string();
        match (facts.get(&name.replace(' ', "_")), facts.get("codes")) {
            (Some(Value::Array(rows)), _) => Ok(rows.iter().map(text).collect()),
            (Some(value), _) => Ok(vec![text(value)]),
            (None, Some(Value::Array(codes))) => Ok(codes.iter().map(|code| text(&code[name])).collect()),
            _ => Err(Diagnostic::error(format!("{} asks for {name}, which its code does not have", self.id))),
        }
    }
}

/// After each shift of the first frame.
fn first_register(simulation: &Simulation) -> Result<Vec<String>> {
    let mut column = Vec::new();
    simulation.frames[0].run(&mut Engine::new(&simulation.netlist), |_, settled| {
        column.push(simulation.notation.stages(&settled.after(&simulation.netlist.registers[0])));
        Ok(())
    })?;
    Ok(column)
}
