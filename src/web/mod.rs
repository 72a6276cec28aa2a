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
use serde_json::{Value, json};

pub use browser::Page;
use browser::{Browser, Files};
use form::{Form, Refusal};

use crate::diagnostic::Notes;

#[derive(Deserialize)]
struct Request {
    #[serde(flatten)]
    job: Job,
    #[serde(default)]
    form: Form,
    #[serde(default)]
    files: Files,
}

#[derive(Deserialize)]
#[serde(tag = "job", rename_all = "snake_case")]
enum Job {
    Catalogue,
    Explore { explain: bool },
    Stepper { shift: u64 },
    Download { what: explore::Download, explain: bool },
    Deal { seed: u64 },
    Problem,
    Compare,
    Check,
    Assignment { assignment: Files, student: String },
    Mark { assignment: Files, student: String },
}

/// The reply to a request.
pub fn reply(request: &str, page: Page) -> String {
    let mut notes = Notes::new();
    let request = serde_json::from_str(request).map_err(|error| Refusal::from(std::io::Error::from(error)));
    let mut reply = request
        .and_then(|request| answer(request, page, &mut notes))
        .unwrap_or_else(|Refusal { field, error }| json!({"error": {"field": field, "text": error.to_string()}}));
    reply["notes"] = notes.iter().map(ToString::to_string).collect();
    reply.to_string()
}

fn answer(Request { job, form, files }: Request, page: Page, notes: &mut Notes) -> Result<Value, Refusal> {
    let browser = Browser::new(files, page);
    match job {
        Job::Catalogue => Ok(catalogue::catalogue()?),
        Job::Explore { explain } => Ok(explore::Run::of(&form, explain, &browser, notes)?.overview(notes)),
        Job::Stepper { shift } => Ok(explore::Run::of(&form, false, &browser, notes)?.stepper(shift, notes)?),
        Job::Download { what, explain } => {
            Ok(explore::Run::of(&form, explain, &browser, notes)?.download(what, notes)?)
        }
        Job::Deal { seed } => practise::deal(&form, seed, notes),
        Job::Problem => practise::problem(&form, &browser, notes),
        Job::Compare => practise::compare(&form, &browser, notes),
        Job::Check => check::check(&form, &browser, notes),
        Job::Assignment { assignment, student } => {
            assignment::Sitting::open(&Browser::new(assignment, page), &student, notes)?.describe()
        }
        Job::Mark { assignment, student } => {
            assignment::Sitting::open(&Browser::new(assignment, page), &student, &mut Notes::new())?.mark(&browser)
        }
    }
}
