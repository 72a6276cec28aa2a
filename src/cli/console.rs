//! Results go to standard output; notes, errors and progress to standard error.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use crate::diagnostic::{Diagnostic, Notes, Result, unused};
use crate::host::Host;
use crate::report::{self, Document, Format};

pub(super) struct Console {
    pub host: Host,
    pub out: BufWriter<Stdout>,
    pub format: Format,
    /// Printed when the command ends, however it ends.
    pub notes: Notes,
}

fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

impl Console {
    pub fn new(format: Format) -> Self {
        Self {
            host: Host::default(),
            out: BufWriter::with_capacity(1 << 16, io::stdout()),
            format,
            notes: Notes::new(),
        }
    }

    pub fn has_colour(&self) -> bool {
        wants_colour(self.out.get_ref())
    }

    /// Prints a result in the chosen format. A closed pipe is no error here, so a verdict keeps its exit status.
    pub fn print<J: Serialize>(&mut self, document: impl FnOnce() -> Document, json: impl FnOnce() -> J) -> Result<()> {
        let written = match self.format {
            Format::Json => report::write_json(&mut self.out, &json()),
            format => document().write(&mut self.out, format),
        };
        // Flushed, so that a failure is known before any file is replaced.
        written
            .and_then(|()| self.out.flush())
            .or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error.into()) })
    }

    /// Warns of those of these flags that were given.
    pub fn unused<'a>(&mut self, flags: impl IntoIterator<Item = (&'a str, bool)>, cause: &str) {
        self.notes.extend(unused(flags, cause));
    }

    /// Prints the notes so far, for a command that is about to take long or print much.
    pub fn print_notes(&mut self) {
        for note in std::mem::take(&mut self.notes) {
            self.tell(&note);
        }
    }

    pub fn tell(&self, diagnostic: &Diagnostic) {
        let mut errors = io::stderr();
        // There is nowhere left to report a failure to report.
        drop(writeln!(errors, "{}", diagnostic.render(wants_colour(&io::stderr()))));
    }

    /// A bar that shows only on a terminal.
    pub fn progress(&self, total: u64) -> ProgressBar {
        let style = ProgressStyle::with_template("{bar:40} {human_pos}/{human_len}, {eta} left {msg}");
        ProgressBar::new(total)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_finish(indicatif::ProgressFinish::AndClear)
    }
}
