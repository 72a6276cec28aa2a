//! What the web app asks of the core. A request and its reply are JSON, which `web/app/protocol.d.ts` describes.
//!
//! The app's fields are read as the command line's arguments, and its files stand in for a folder. Each reply comes
//! from the code that answers the command of the same job.

mod assignment;
mod browser;
mod catalogue;
mod check;
mod explore;
mod form;
mod practise;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

pub use browser::RunYosys;
use browser::{Browser, Files};
use form::{Form, Refusal};

use crate::diagnostic::Notes;

#[derive(Deserialize)]
struct Request<Job> {
    #[serde(flatten)]
    job: Job,
    #[serde(default)]
    form: Form,
    #[serde(default)]
    files: Files,
}

#[derive(Deserialize)]
#[serde(tag = "job", rename_all = "snake_case")]
enum TextbookJob {
    Catalogue,
    Explore { explain: bool },
    Stepper { shift: u64 },
    Download { what: explore::Download, explain: bool },
    Deal { seed: u64 },
    Problem,
    Compare,
}

#[derive(Deserialize)]
#[serde(tag = "job", rename_all = "snake_case")]
enum CheckerJob {
    Check,
    Assignment { assignment: Files, student: String },
    Mark { assignment: Files, student: String },
}

/// The reply to a request about a kind of circuit.
///
/// Nothing that it calls may open a circuit file, or every reader would be linked into the app's first load.
pub fn textbook(request: &str) -> String {
    reply(request, |Request { job, form, files }, notes| match job {
        TextbookJob::Catalogue => Ok(catalogue::catalogue()?),
        TextbookJob::Explore { explain } => Ok(explore::Run::of(&form, explain, notes)?.overview()),
        TextbookJob::Stepper { shift } => Ok(explore::Run::of(&form, false, notes)?.stepper(shift, notes)?),
        TextbookJob::Download { what, explain } => Ok(explore::Run::of(&form, explain, notes)?.download(what, notes)?),
        TextbookJob::Deal { seed } => practise::deal(&form, seed, notes),
        TextbookJob::Problem => practise::problem(&form, notes),
        TextbookJob::Compare => practise::compare(&form, &files, notes),
    })
}

/// The reply to a request about a design or an assignment.
pub fn checker(request: &str, run_yosys: RunYosys) -> String {
    let holding = |files| Browser::new(files, run_yosys);
    reply(request, |Request { job, form, files }, notes| match job {
        CheckerJob::Check => check::check(&form, &holding(files), notes),
        CheckerJob::Assignment { assignment, student } => {
            assignment::Sitting::open(&holding(assignment), &student, notes)?.describe()
        }
        CheckerJob::Mark { assignment, student } => {
            assignment::Sitting::open(&holding(assignment), &student, &mut Notes::new())?.mark(&holding(files))
        }
    })
}

fn reply<Job: DeserializeOwned>(
    request: &str,
    answer: impl FnOnce(Request<Job>, &mut Notes) -> Result<Value, Refusal>,
) -> String {
    let mut notes = Notes::new();
    let request = serde_json::from_str(request).map_err(|error| Refusal::from(std::io::Error::from(error)));
    let mut reply = request
        .and_then(|request| answer(request, &mut notes))
        .unwrap_or_else(|Refusal { field, error }| json!({"error": {"field": field, "text": error.to_string()}}));
    reply["notes"] = notes.iter().map(ToString::to_string).collect();
    reply.to_string()
}
