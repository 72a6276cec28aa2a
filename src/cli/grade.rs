//! `shiftsim grade`.

use std::num::NonZero;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use super::{Console, Status, numbers};
use crate::diagnostic::{Diagnostic, Notes, Result};
use crate::flags::choices::choices;
use crate::grade::{self, Feedback, Grading, Options};
use crate::host;
use crate::report::Format;

choices! { Feedback:
    Markdown = "markdown" or "md",
    Text = "text" or "txt",
}

const EXAMPLES: &str = "\
Examples:
  shiftsim grade lab.ron download.zip --gradebook export.csv
  shiftsim grade lab.ron submissions --class class.csv
  shiftsim grade lab.ron /autograder/submission --student me -o /autograder/results

The least that lab.ron holds:
  Assignment(format: 1, points: 10, code: Code(g: \"1+X+X^3\"), task: Design(role: \"encoder\"))

The exit status is 0 if everyone has a mark, and 3 if any submission needs a person.";

/// Mark a class's designs or tables, and write feedback, a summary and the marks
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The assignment file
    #[arg(value_name = "ASSIGNMENT")]
    assignment: PathBuf,
    /// The submissions: the course's zip, or a folder with a file, a zip or a folder for each student
    #[arg(value_name = "DIR|ZIP")]
    submissions: PathBuf,
    /// The folder to write in
    #[arg(short, long, value_name = "DIR", default_value = "marks")]
    output: PathBuf,
    /// The class list, to tell whose each submission is and whose is missing
    #[arg(long, value_name = "FILE")]
    class: Option<PathBuf>,
    /// A gradebook from Canvas, Moodle, Blackboard or Brightspace, to fill in as gradebook.csv; it is a class list too
    #[arg(long, value_name = "FILE")]
    gradebook: Option<PathBuf>,
    /// The gradebook's column [default: the one that bears the assignment's title]
    #[arg(long, value_name = "HEADING", requires = "gradebook")]
    column: Option<String>,
    /// Take all of DIR as the work of this one student, as an autograder does
    #[arg(long, value_name = "ID")]
    student: Option<String>,
    /// Keep the repair, or a table's right values, out of all that students see
    #[arg(long)]
    withhold_repair: bool,
    /// The form of each student's feedback
    #[arg(long, value_name = "FORM", default_value = "markdown", ignore_case = true)]
    feedback: Feedback,
    /// Seconds for each submission [default: the assignment's, or 10]
    #[arg(long, value_name = "SECONDS", value_parser = numbers::seconds)]
    timeout: Option<Duration>,
    /// How many submissions to mark at once [default: one for each core, up to 16]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<u8>>,
    /// Serve another `shiftsim grade`
    #[arg(long, hide = true)]
    worker: bool,
}

impl Args {
    pub fn run(&self, console: &mut Console) -> Result<Status> {
        if self.worker {
            return grade::serve().map(|()| Status::Done);
        }

        let options = Options {
            assignment: self.assignment.clone(),
            submissions: self.submissions.clone(),
            output: self.output.clone(),
            class: self.class.clone(),
            gradebook: self.gradebook.clone(),
            column: self.column.clone(),
            student: self.student.clone(),
            withhold_repair: self.withhold_repair,
            timeout: self.timeout,
            feedback: self.feedback,
            jobs: self.jobs.map_or_else(|| host::cores().min(16), |jobs| jobs.get().into()),
        };
        let grading = Grading::open(&console.host, options, &mut console.notes)?;
        console.print_notes();
        let program = std::env::current_exe()
            .map_err(|error| Diagnostic::error(format!("cannot find the shiftsim program itself: {error}")))?;
        let worker = || {
            let mut command = Command::new(&program);
            command.args(["grade", "-", "-", "--worker"]);
            command
        };
        let bar = console.progress(grading.submissions.len() as u64);
        let mut remarks = Notes::new();
        let (results, pending) = grading.run(&console.host, worker, || bar.inc(1), &mut remarks)?;
        drop(bar);
        let is_csv = console.format == Format::Csv;
        console.print(|| if is_csv { results.marks() } else { results.summary(false) }, || results.json())?;
        pending.commit()?;
        console.notes.extend(remarks);
        console.notes.push(Diagnostic::note(format!("wrote the marks and the feedback in {}", self.output.display())));
        Ok(if results.has_flags() { Status::Undecided } else { Status::Done })
    }
}
