//! `shiftsim lecture`.

use std::io::Write;

use serde_json::json;

use super::{Console, Status};
use crate::diagnostic::{Notes, Result};
use crate::lecture::{self, Example, Worked};
use crate::report::{Document, Format, Table};

/// List the lectures' worked examples, or run one against its print
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  shiftsim lecture jnnce/example-5.5\n  shiftsim lecture --all")]
pub(super) struct Args {
    /// The example to run
    id: Option<String>,
    /// Run every example, and sum up which match the print
    #[arg(long, conflicts_with = "id")]
    all: bool,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let examples = lecture::examples()?;
        match &self.id {
            Some(id) => show(console, lecture::find(&examples, id)?)?,
            None if self.all => sum_up(console, &examples)?,
            None => {
                let mut table = Table::new(["ID", "Circuit", "What"]);
                examples.iter().for_each(|example| {
                    table.push([&example.id, example.circuit.as_deref().unwrap_or("algebra"), &example.what])
                });
                console.print(|| Document::from(table.clone()), || json!({"examples": table.records()}))?;
            }
        }
        Ok(Status::Done)
    }
}

fn show(console: &mut Console, example: &Example) -> Result<()> {
    let worked = example.work(&mut console.notes)?;
    if !matches!(console.format, Format::Json | Format::Csv) {
        example.introduction().write(&mut console.out, console.format)?;
        writeln!(console.out)?;
        let colour = console.has_colour();
        worked.write_run(&mut console.out, console.format, colour)?;
        writeln!(console.out)?;
        return Ok(worked.findings().write(&mut console.out, console.format)?);
    }
    console.print(|| Document::from(worked.every_value()), || worked.json())
}

fn sum_up(console: &mut Console, examples: &[Example]) -> Result<()> {
    let worked: Vec<Worked<'_>> =
        examples.iter().map(|example| example.work(&mut Notes::new())).collect::<Result<_>>()?;
    console.print(
        || lecture::summary(&worked),
        || json!({"examples": worked.iter().map(Worked::json).collect::<Vec<_>>()}),
    )
}
