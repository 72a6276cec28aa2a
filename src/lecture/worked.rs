//! An example once it is computed, beside its print.

use std::io::Write;

use serde_json::{Value, json};

use super::Example;
use crate::diagnostic::{Notes, Result, count};
use crate::report::shifts::{self, Options};
use crate::report::{Document, Format, Table};
use crate::simulation::Simulation;

pub(crate) struct Worked<'a> {
    example: &'a Example,
    simulation: Option<Simulation>,
    /// The values of each quantity that is asked for.
    computed: Vec<(&'a str, Vec<String>)>,
}

/// One computed value.
struct Entry<'a> {
    label: String,
    computed: &'a str,
    printed: Option<&'a str>,
}

impl Entry<'_> {
    fn differs(&self) -> bool {
        self.printed.is_some_and(|printed| printed != self.computed)
    }
}

impl Example {
    pub fn work(&self, notes: &mut Notes) -> Result<Worked<'_>> {
        let simulation = self.request().map(|request| request.generate(notes)).transpose()?;
        let computed = self
            .asks
            .iter()
            .map(|name| Ok((name.as_str(), self.compute(name, simulation.as_ref())?)))
            .collect::<Result<_>>()?;
        Ok(Worked { example: self, simulation, computed })
    }
}

impl Worked<'_> {
    fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.computed.iter().flat_map(move |(name, values)| {
            let printed = self.example.printed.get(*name);
            values.iter().enumerate().map(move |(i, computed)| Entry {
                label: if values.len() > 1 {
                    format!("{name} row {}", i + self.example.from_shift.unwrap_or(1))
                } else {
                    name.to_string()
                },
                computed,
                printed: printed.and_then(|printed| printed.get(i)).map(String::as_str),
            })
        })
    }

    fn differences(&self) -> Vec<String> {
        self.entries().filter(Entry::differs).map(|entry| entry.label).collect()
    }

    /// "matches", "differs", or "not printed" for an example whose answer the notes leave out.
    fn verdict(&self) -> &'static str {
        match self.example.printed.len() {
            0 => "not printed",
            _ if self.differences().is_empty() => "matches",
            _ => "differs",
        }
    }

    /// What the example's command prints: its shift table, a row for each of many words, or its algebra.
    pub fn write_run(&self, out: &mut dyn Write, format: Format, colour: bool) -> Result<()> {
        let options = Options { format, colour, ..Options::default() };
        match &self.simulation {
            Some(simulation) if simulation.frames.len() > 2 => shifts::write_codebook(out, simulation, &options),
            Some(simulation) => shifts::write_tables(out, simulation, &options),
            None => Ok(self.example.algebra()?.document().write(out, format)?),
        }
    }

    pub fn findings(&self) -> Document {
        let mut document = Document::default();
        // These two come from another circuit or from algebra, so the run above does not show them.
        for (name, values) in
            self.computed.iter().filter(|(name, _)| self.simulation.is_some() && matches!(*name, "G" | "syndrome of V"))
        {
            document.paragraph(format!("{name}: {}", values.join(" ")));
        }
        let (printed, differing) =
            (self.entries().filter(|entry| entry.printed.is_some()).count(), self.differences().len());
        match (printed, differing) {
            (0, _) => document.paragraph("The notes print no values to compare."),
            (_, 0) => document.paragraph(format!("The print matches, in {}.", count(printed, "value"))),
            _ => document
                .paragraph(format!("The print differs in {differing} of {}:", count(printed, "value")))
                .table(table(self.entries().filter(Entry::differs))),
        };
        if let Some(note) = &self.example.note {
            document.paragraph(note);
        }
        document
    }

    pub fn every_value(&self) -> Table {
        table(self.entries())
    }

    pub fn json(&self) -> Value {
        let example = self.example;
        json!({
            "id": example.id,
            "what": example.what,
            "command": example.command(),
            "verdict": self.verdict(),
            "computed": Value::from_iter(self.computed.iter().cloned()),
            "printed": example.printed,
            "differs": self.differences(),
            "note": example.note,
        })
    }
}

fn table<'a>(entries: impl Iterator<Item = Entry<'a>>) -> Table {
    let mut table = Table::new(["Value", "Computed", "Printed"]);
    entries.for_each(|entry| table.push([entry.label.as_str(), entry.computed, entry.printed.unwrap_or_default()]));
    table
}

pub(crate) fn summary(worked: &[Worked<'_>]) -> Document {
    let mut table = Table::new(["ID", "Print", "Where it differs"]);
    for worked in worked {
        let places = worked.differences();
        let places = if places.len() > 3 {
            format!("{} and {} more", places[..2].join(", "), places.len() - 2)
        } else {
            places.join(", ")
        };
        table.push([worked.example.id.clone(), worked.verdict().into(), places]);
    }
    let [matching, differing, unprinted] = ["matches", "differs", "not printed"]
        .map(|verdict| worked.iter().filter(|worked| worked.verdict() == verdict).count());
    let mut document = Document::default();
    document.table(table).paragraph(format!(
        "{}: {matching} match the print, {differing} differ from it, and {unprinted} have no printed values.",
        count(worked.len(), "example")
    ));
    document
}
