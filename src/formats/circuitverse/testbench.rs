//! A tab's testbench: groups of cases, with a list of binary values for each input and output.

use std::sync::Arc;

use serde::Deserialize;

use super::file::{Project, text};
use crate::diagnostic::{Result, Source, quoted};
use crate::formats::drawn::xml::damaged;
use crate::vectors::{Heading, Sequence, Test, Timing, Value, Vector};

#[derive(Deserialize)]
struct Testbench {
    /// `seq` if the clock runs for each case.
    r#type: String,
    groups: Vec<Group>,
}

#[derive(Deserialize)]
struct Group {
    #[serde(default)]
    label: String,
    inputs: Vec<Signal>,
    outputs: Vec<Signal>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Signal {
    label: String,
    bit_width: serde_json::Value,
    values: Vec<String>,
}

/// A test for each group.
pub(in crate::formats) fn tests_inside(source: &Arc<Source>, top: Option<&str>) -> Result<Vec<Test>> {
    let project = Project::parse(source)?;
    let data = &project.top(top)?.testbench_data["testData"];
    if data["groups"].is_null() {
        return Ok(Vec::new());
    }
    let refuse = |cause: String| damaged(format!("the testbench cannot be read: {cause}")).at(source.whole());
    let testbench = Testbench::deserialize(data).map_err(|error| refuse(error.to_string()))?;
    let is_clocked = testbench.r#type == "seq";
    let test = |(group, number): (&Group, usize)| {
        let name = if group.label.trim().is_empty() { format!("group {number}") } else { group.label.clone() };
        Ok(Test::sequence(name, source, sequence(source, group, is_clocked).map_err(refuse)?))
    };
    testbench.groups.iter().zip(1..).map(test).collect()
}

fn sequence(source: &Arc<Source>, group: &Group, is_clocked: bool) -> Result<Sequence, String> {
    let signals = || group.inputs.iter().chain(&group.outputs);
    let heading = |signal: &Signal| {
        let heading = Heading { name: signal.label.trim().into(), place: source.whole() };
        (heading, text(&signal.bit_width).parse().unwrap_or(1))
    };
    let vector = |case: usize| {
        let value = |signal: &Signal| {
            match signal.values.get(case).map_or("", |digits| digits.trim()) {
                // So CircuitVerse writes a wire that has no value.
                "X" => Ok(Value::Floating),
                digits => i64::from_str_radix(digits, 2)
                    .map(Value::Number)
                    .map_err(|_| format!("case {} has no binary value for {}", case + 1, quoted(&signal.label))),
            }
        };
        let timing = if is_clocked { Timing::Period } else { Timing::Still };
        Ok(Vector { line: 0, timing, values: signals().map(value).collect::<Result<_, String>>()? })
    };
    let cases = signals().map(|signal| signal.values.len()).max().unwrap_or(0);
    Ok(Sequence {
        headings: signals().map(heading).collect(),
        vectors: (0..cases).map(vector).collect::<Result<_, String>>()?,
        reset: is_clocked.then_some("reset"),
    })
}
