//! Gathers each fact once, for people and for JSON alike.

use serde_json::{Map, Value};

use crate::algebra::Notation;
use crate::report::{Document, Table};

/// The most rows of a table, by default and with `--full`.
const ROWS: [usize; 2] = [64, 4096];

pub(crate) struct Facts {
    pub(super) notation: Notation,
    pub json: Map<String, Value>,
    title: String,
    properties: Table,
    rest: Document,
    full: bool,
}

fn spelled(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Bool(holds) => if *holds { "yes" } else { "no" }.into(),
        other => other.to_string(),
    }
}

/// A cell of a table, for people and for JSON.
pub(super) struct Entry(pub String, pub Value);

impl<T: Into<Value>> From<T> for Entry {
    fn from(value: T) -> Self {
        let value = value.into();
        Self(spelled(&value), value)
    }
}

impl Facts {
    pub(super) fn new(title: String, notation: &Notation, full: bool) -> Self {
        let json = Map::from_iter([
            ("order".into(), notation.order.to_string().into()),
            ("field".into(), notation.field.order().into()),
        ]);
        Self {
            notation: notation.clone(),
            json,
            title,
            properties: Table::new(["Property", "Value"]),
            rest: Document::default(),
            full,
        }
    }

    /// For JSON alone.
    pub(super) fn set(&mut self, key: &str, value: impl Into<Value>) {
        self.json.insert(key.into(), value.into());
    }

    /// For people alone.
    pub(super) fn say(&mut self, label: &str, text: impl Into<String>) {
        self.properties.push([label.into(), text.into()]);
    }

    pub(super) fn fact(&mut self, key: &str, label: &str, value: impl Into<Value>) {
        let value = value.into();
        self.say(label, spelled(&value));
        self.set(key, value);
    }

    pub(super) fn most_rows(&self) -> usize {
        ROWS[usize::from(self.full)]
    }

    /// Whether a table of this many rows is shown. If it is not, a line says so.
    pub(super) fn has_room(&mut self, what: &str, rows: u128) -> bool {
        if rows > self.most_rows() as u128 {
            let fix = if rows <= ROWS[1] as u128 { "; --full prints it" } else { "" };
            self.rest.paragraph(format!("{what} is left out for its size{fix}."));
        }
        rows <= self.most_rows() as u128
    }

    /// Each column is a JSON key and a heading. In JSON the table is a list of objects.
    pub(super) fn table<T: Into<Entry>>(
        &mut self,
        key: &str,
        title: &str,
        columns: &[(&str, &str)],
        rows: impl IntoIterator<Item = Vec<T>>,
    ) {
        let mut table = Table::new(columns.iter().map(|column| column.1));
        let object = |row: Vec<T>| {
            let (texts, values): (Vec<String>, Vec<Value>) =
                row.into_iter().map(T::into).map(|Entry(text, value)| (text, value)).unzip();
            table.rows.push(texts);
            Value::from_iter(columns.iter().map(|column| column.0).zip(values))
        };
        let objects = Value::from_iter(rows.into_iter().map(object));
        self.set(key, objects);
        self.rest.heading(title).table(table);
    }

    /// Matrices of equal height, side by side: each one's JSON key, heading and rows.
    pub(super) fn matrices(&mut self, matrices: &[(&str, &str, Vec<String>)]) {
        let mut table = Table::new(matrices.iter().map(|matrix| matrix.1));
        for i in 0..matrices[0].2.len() {
            table.push(matrices.iter().map(|matrix| &matrix.2[i]));
        }
        self.rest.matrices(table, self.notation.has_commas());
        matrices.iter().for_each(|(key, _, rows)| self.set(key, rows.clone()));
    }

    pub(super) fn body(&mut self) -> &mut Document {
        &mut self.rest
    }

    pub fn document(&self) -> Document {
        let mut document = Document::default();
        document.line(&self.title).line(format!(
            "Order {}: the {} digit travels first.",
            self.notation.order,
            self.notation.order.leading_end()
        ));
        if !self.properties.rows.is_empty() {
            document.table(self.properties.clone());
        }
        document.append(self.rest.clone());
        document
    }
}
