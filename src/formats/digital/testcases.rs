//! The test cases in a `.dig` file, and what they need to know of its pins.

use std::sync::Arc;

use super::element::{Element, Tree};
use crate::diagnostic::{Diagnostic, Notes, Result, Source, quoted};
use crate::formats::drawn::xml;
use crate::vectors::{Pin, Test, Value};

pub(in crate::formats) fn tests_inside(source: &Arc<Source>, notes: &mut Notes) -> Result<Vec<Test>> {
    let document = xml::parse(source, "Digital", "circuit")?;
    let elements = Tree::new(source, &document).elements()?;
    let mut tests = Vec::new();
    for (case, number) in elements.iter().filter(|element| element.name == "Testcase").zip(1..) {
        let label = case.label().trim();
        let name = if label.is_empty() { format!("test {number}") } else { label.into() };
        let text = case.settings.node("Testdata").and_then(|data| xml::child(data, "dataString")?.text());
        let text = text.unwrap_or_default();
        if !case.settings.flag_or("enabled", true)? || text.trim().is_empty() {
            notes.push(Diagnostic::note(format!("{} is switched off or empty, and is not run", quoted(&name))));
            continue;
        }
        // Its lines are counted as in Digital's editor.
        let script = Source::new(format!("{}, {name}", source.name), text);
        tests.push(Test::script(name, &script)?);
    }
    Ok(tests)
}

pub(in crate::formats) fn pins(source: &Arc<Source>) -> Result<Vec<Pin>> {
    let document = xml::parse(source, "Digital", "circuit")?;
    let elements = Tree::new(source, &document).elements()?;
    let named = |name: &'static str| elements.iter().filter(move |element| element.name == name);
    let pin = |element: &Element| Pin {
        name: element.label().trim().into(),
        number: element.settings.text("pinNumber", "").trim().into(),
        default: default(element),
    };
    Ok(named("In").chain(named("Clock")).chain(named("Out")).map(pin).collect())
}

fn default(element: &Element) -> Option<Value> {
    let Some(node) = element.settings.node("InDefault") else {
        return element.settings.text("Default", "").trim().parse().ok().map(Value::Number);
    };
    if node.attribute("z") == Some("true") {
        return Some(Value::Floating);
    }
    node.attribute("v")?.parse().ok().map(Value::Number)
}
