//! The JSON of a `.cv` file.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::Value;

use crate::diagnostic::{Diagnostic, Limit, Result, Source, listed, quoted};
use crate::formats::drawn::xml::damaged;

const VALUES: Limit =
    Limit { name: "JSON size", most: 2_000_000, fix: "the limit counts the values of one file; use a smaller drawing" };

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Project {
    /// The id of the tab that was open.
    #[serde(default)]
    focussed_circuit: Value,
    pub scopes: Vec<Scope>,
}

/// One tab.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Scope {
    #[serde(default)]
    pub id: Value,
    #[serde(default)]
    pub name: String,
    pub all_nodes: Vec<Node>,
    #[serde(default)]
    pub testbench_data: Value,
    /// Among them, a list of elements under the name of each kind in use.
    #[serde(flatten)]
    others: BTreeMap<String, Value>,
}

/// A port, or a point on a wire.
#[derive(Deserialize)]
pub(super) struct Node {
    pub connections: Vec<usize>,
}

/// Ids and parameters are numbers in one place, and strings in another.
pub(super) fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Null => String::new(),
        other => other.to_string(),
    }
}

impl Project {
    pub fn parse(source: &Arc<Source>) -> Result<Self> {
        let values = source.text.bytes().filter(|byte| b",[{".contains(byte)).count();
        VALUES.check(values).map_err(|error| error.at(source.whole()))?;
        serde_json::from_str(&source.text).map_err(|error| {
            let (cause, place) = match error.classify() {
                serde_json::error::Category::Eof => ("it is cut short".into(), source.whole()),
                _ if source.text.contains("{“") => {
                    ("a word processor has made its quotes curly".into(), source.whole())
                }
                _ => (error.to_string(), source.whole()),
            };
            damaged(format!("this is not a whole CircuitVerse file: {cause}")).at(place)
        })
    }

    pub fn with_id(&self, id: &Value) -> Option<&Scope> {
        let id = text(id);
        self.scopes.iter().find(|scope| text(&scope.id) == id)
    }

    /// The tab with this name, or else the one that was open.
    pub fn top(&self, name: Option<&str>) -> Result<&Scope> {
        let Some(name) = name else {
            let open = self.with_id(&self.focussed_circuit).or(self.scopes.last());
            return open.ok_or_else(|| damaged("the file has no circuit"));
        };
        let names = || self.scopes.iter().map(|scope| scope.name.trim());
        self.scopes.iter().find(|scope| scope.name.trim() == name.trim()).ok_or_else(|| {
            let error = Diagnostic::error(format!("the file has no circuit {}", quoted(name)));
            error.suggest(name, names(), format!("it has {}", listed(names().map(quoted))))
        })
    }
}

impl Scope {
    /// Each element with its kind. Those of one kind keep their order, which is that of a subcircuit's ports.
    pub fn elements(&self) -> impl Iterator<Item = (&str, &Value)> {
        let kinds = self.others.iter().filter_map(|(kind, list)| Some((kind.as_str(), list.as_array()?)));
        let elements = kinds.flat_map(|(kind, list)| list.iter().map(move |element| (kind, element)));
        elements.filter(|(_, element)| element.is_object())
    }
}
