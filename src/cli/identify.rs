//! `shiftsim identify`.

use std::path::PathBuf;

use super::{Console, Status};
use crate::api::Identity;
use crate::diagnostic::{Result, shell_words};
use crate::flags::IdentifyFlags;
use crate::report::{Document, Format, Table, verdict};

const EXAMPLES: &str = "\
Examples:
  shiftsim identify mystery.v
  shiftsim identify lab.circ --top decoder --format json

Exit status: 0 identified, 2 bad input, 3 not identified.";

/// Say what a design is proved to compute, with no role and no code given
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A circuit file, or the files of one HDL design
    #[arg(value_name = "DESIGN", required = true)]
    design: Vec<PathBuf>,
    #[command(flatten)]
    flags: IdentifyFlags,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        let identity = self.flags.identify(&console.host, &self.design, &mut console.notes)?;
        let files: Vec<String> = self.design.iter().map(|path| path.display().to_string()).collect();
        let Identity { found, opening } = &identity;
        let json = || verdict::identity_json(found, opening);
        let as_row = console.format == Format::Csv;
        console
            .print(|| if as_row { row(&json()) } else { verdict::identity_document(found, &files, opening) }, json)?;
        Ok(if identity.specification().is_some() { Status::Done } else { Status::Undecided })
    }
}

/// The same columns for every design, so that rows can be gathered.
fn row(json: &serde_json::Value) -> Document {
    const COLUMNS: [&str; 7] = ["role", "n", "k", "distance", "g", "text", "check"];
    let cell = |value: &serde_json::Value| match value {
        serde_json::Value::Null => String::new(),
        serde_json::Value::String(text) => text.clone(),
        serde_json::Value::Array(words) => {
            shell_words(&words.iter().filter_map(|word| Some(word.as_str()?.into())).collect::<Vec<_>>())
        }
        number => number.to_string(),
    };
    let mut table = Table::new(COLUMNS);
    table.push(COLUMNS.map(|key| cell(&json[key])));
    Document::from(table)
}
