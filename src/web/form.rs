//! The app's fields as a command's arguments, and an error as the fault of one field.

use clap::{Args, Command, FromArgMatches};
use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Notes, Result, shell_words};
use crate::files::straight_quotes;
use crate::simulation::Request;

/// The flags that name a code by themselves.
const WAYS: [&str; 5] = ["-g", "--code", "--generator-matrix", "--check-matrix", "--taps"];

#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default)]
pub(super) struct Form {
    /// A kind.
    pub circuit: String,
    pub role: String,
    /// One of [`WAYS`].
    pub way: String,
    pub code: String,
    /// Several words are parted by `;`.
    pub word: String,
    /// Any other flags, as they are typed in a shell.
    pub flags: String,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Field {
    Code,
    Flags,
    Word,
    Files,
    Student,
    Assignment,
}

pub(super) struct Refusal {
    pub field: Option<Field>,
    pub error: Diagnostic,
}

impl<E: Into<Diagnostic>> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self { field: None, error: error.into() }
    }
}

impl Field {
    pub fn refuse(self, error: Diagnostic) -> Refusal {
        Refusal { field: Some(self), error }
    }
}

impl Form {
    /// For a request with no file and no flags but a code's and `--shifts`.
    pub fn of(request: &Request) -> Self {
        let mut flags = request.naming.arguments();
        let named: Vec<String> = flags.drain(..if request.naming.is_given() { 2 } else { 0 }).collect();
        flags.extend(request.shifts.into_iter().flat_map(|shifts| ["--shifts".into(), shifts.to_string()]));
        let [way, code] = named.try_into().unwrap_or_default();
        let word = request.words.join("; ");
        Self { circuit: request.circuit.clone(), role: String::new(), way, code, word, flags: shell_words(&flags) }
    }

    /// What would follow the command's name and its files.
    pub fn arguments(&self) -> Result<Vec<String>> {
        // Phones and word processors turn what is typed into dashes and curly quotes.
        let flags = straight_quotes(&self.flags).replace(['–', '—'], "--");
        let flags = shlex::split(&flags)
            .ok_or_else(|| Diagnostic::error("a quote is not closed").help("close it, or take it out"))?;
        let way = WAYS.into_iter().find(|way| *way == self.way).unwrap_or(WAYS[0]);
        let mut arguments = vec![self.circuit.as_str()];
        arguments.extend(self.word.split(';').map(str::trim));
        for (flag, value) in [("--as", self.role.as_str()), (way, self.code.trim())] {
            arguments.extend([flag, value].into_iter().filter(|_| !value.is_empty()));
        }
        Ok(arguments.into_iter().filter(|argument| !argument.is_empty()).map(String::from).chain(flags).collect())
    }

    /// As a line to type, with `start` before the arguments and `end` after them.
    pub fn command(&self, start: &[String], end: &[&str]) -> String {
        let end: Vec<String> = end.iter().map(|&argument| argument.into()).collect();
        format!("shiftsim {}", shell_words(&[start, &self.arguments().unwrap_or_default(), &end].concat()))
    }

    pub fn parse<T: Args + FromArgMatches>(&self) -> Result<T> {
        let command = T::augment_args(Command::new("shiftsim").no_binary_name(true).disable_help_flag(true));
        let matches = command.try_get_matches_from(self.arguments()?);
        matches.and_then(|matches| T::from_arg_matches(&matches)).map_err(|error| {
            let text = error.to_string();
            let cause = text.split("\nUsage:").next().unwrap_or_default().trim_start_matches("error: ");
            Diagnostic::error(cause.split_whitespace().collect::<Vec<_>>().join(" "))
        })
    }

    /// Does `work` on this form. A failure is laid on the first field that is enough to bring about the same one.
    pub fn read<T>(&self, notes: &mut Notes, work: impl Fn(&Self, &mut Notes) -> Result<T>) -> Result<T, Refusal> {
        work(self, notes).map_err(|error| {
            let fails_alike =
                |form: &Self| work(form, &mut Notes::new()).is_err_and(|other| other.message() == error.message());
            let wordless = Self { word: String::new(), ..self.clone() };
            let field = match () {
                () if fails_alike(&Self { flags: String::new(), ..wordless.clone() }) => Field::Code,
                () if fails_alike(&wordless) => Field::Flags,
                () => Field::Word,
            };
            field.refuse(error)
        })
    }
}
