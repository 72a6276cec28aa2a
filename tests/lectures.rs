//! The lectures' worked examples, against the values that algebra gives for them.

mod common;

use common::{root, shiftsim};
use serde_json::Value;

fn examples() -> Vec<Value> {
    serde_json::from_str(&std::fs::read_to_string(root().join("tests/lectures/examples.json")).unwrap()).unwrap()
}

fn strings(value: &Value) -> Vec<String> {
    match value {
        Value::Array(values) => values.iter().flat_map(strings).collect(),
        Value::String(text) => vec![text.clone()],
        other => vec![other.to_string()],
    }
}

#[test]
fn every_example_is_right_and_knows_where_the_print_differs() {
    assert_eq!(examples().len(), 40);
    for example in examples() {
        let id = example["id"].as_str().unwrap();
        let worked = shiftsim(&format!("lecture {id} --format json")).ended(0).json();
        for (name, right) in example["right"].as_object().unwrap() {
            let (right, mut computed) = (strings(right), strings(&worked["computed"][name]));
            if name == "register" {
                // The notes may stop before the frame ends.
                computed.truncate(right.len());
            }
            assert_eq!(computed, right, "{id}: {name}");
        }
        assert_eq!(worked["differs"], example["differs"], "{id}");
    }
}

#[test]
fn each_example_prints_what_its_own_command_prints() {
    for example in examples() {
        let id = example["id"].as_str().unwrap();
        let shown = shiftsim(&format!("lecture {id}")).ended(0).stdout;
        let command = shown.lines().find_map(|line| line.strip_prefix("shiftsim ")).unwrap();
        let printed = shiftsim(command).ended(0).stdout;
        // An example of many words gets a row for each, not a table for each.
        let lines = if example["given"].as_array().is_some_and(|words| words.len() > 2) { 2 } else { usize::MAX };
        assert!(printed.lines().take(lines).all(|line| shown.contains(line)), "{id}:\n{printed}\n{shown}");
    }
}

#[test]
fn the_list_and_the_summary_cover_them_all() {
    let (list, summary) = (shiftsim("lecture").ended(0).stdout, shiftsim("lecture --all").ended(0).stdout);
    assert!(examples().iter().all(|example| list.contains(example["id"].as_str().unwrap())));
    assert!(summary.contains("40 examples: 26 match the print, 6 differ"), "{summary}");
    shiftsim("lecture jnnce/exmple-5.5").refused(&["did you mean `jnnce/example-5.5`"]);
}
