//! Errors, warnings and notes, each with its place, cause and fix.

mod limit;
mod place;
mod render;

use std::{fmt, io};

pub(crate) use limit::{Limit, grouped};
pub(crate) use place::{Place, Source};

pub(crate) type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// Warnings and notes gathered on the way to a result.
pub(crate) type Notes = Vec<Diagnostic>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Severity {
    Error,
    Warning,
    Note,
}

/// An error, a warning or a note.
///
/// Its `Display` form is what the command line prints: the cause, the place in the file, and the fix.
#[derive(Clone)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone)]
struct Details {
    severity: Severity,
    message: String,
    place: Place,
    related: Vec<(Place, String)>,
    help: Option<String>,
    /// Set where a stream could not be written to.
    io: Option<io::ErrorKind>,
    is_fault_of_tools: bool,
}

impl Diagnostic {
    fn new(severity: Severity, message: String) -> Self {
        Self(Box::new(Details {
            severity,
            message,
            place: Place::Nowhere,
            related: Vec::new(),
            help: None,
            io: None,
            is_fault_of_tools: false,
        }))
    }

    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message.into())
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message.into())
    }

    pub(crate) fn note(message: impl Into<String>) -> Self {
        Self::new(Severity::Note, message.into())
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place = place;
        self
    }

    /// Gives the place only if none is known yet.
    pub(crate) fn or_at(self, place: Place) -> Self {
        if matches!(self.0.place, Place::Nowhere) { self.at(place) } else { self }
    }

    /// Adds a second place, such as the first definition or a step of a loop.
    pub(crate) fn also(mut self, place: Place, label: impl Into<String>) -> Self {
        self.0.related.push((place, label.into()));
        self
    }

    pub(crate) fn help(mut self, fix: impl Into<String>) -> Self {
        self.0.help = Some(fix.into());
        self
    }

    /// Offers the nearest of `known` as the fix, or `otherwise` if none is near.
    pub(crate) fn suggest<'a>(
        self,
        typed: &str,
        known: impl IntoIterator<Item = &'a str>,
        otherwise: impl Into<String>,
    ) -> Self {
        match nearest(typed, known) {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self.help(otherwise),
        }
    }

    pub(crate) fn into_error(mut self) -> Self {
        self.0.severity = Severity::Error;
        self
    }

    /// Marks an error for which an outside program is to blame, or the limits put on it, and not the design.
    pub(crate) fn fault_of_tools(mut self) -> Self {
        self.0.is_fault_of_tools = true;
        self
    }

    pub(crate) fn is_fault_of_tools(&self) -> bool {
        self.0.is_fault_of_tools
    }

    /// Says what was being done, before the cause.
    pub(crate) fn context(mut self, doing: impl fmt::Display) -> Self {
        self.0.message = format!("{doing}: {}", self.0.message);
        self
    }

    /// The cause alone, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn place(&self) -> &Place {
        &self.0.place
    }

    pub(crate) fn is_closed_pipe(&self) -> bool {
        self.0.io == Some(io::ErrorKind::BrokenPipe)
    }

    pub(crate) fn is_io(&self) -> bool {
        self.0.io.is_some()
    }
}

impl From<io::Error> for Diagnostic {
    fn from(error: io::Error) -> Self {
        let mut diagnostic = Self::error(error.to_string());
        diagnostic.0.io = Some(error.kind());
        diagnostic
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Diagnostic {}

/// The one warning for flags that do not apply. Each comes with whether it was given, and `cause` says why not.
///
/// It is no error, because scripts that pass such a flag must still run.
pub(crate) fn unused<'a>(flags: impl IntoIterator<Item = (&'a str, bool)>, cause: &str) -> Option<Diagnostic> {
    let given: Vec<&str> = flags.into_iter().filter_map(|(flag, is_given)| is_given.then_some(flag)).collect();
    let fix = if given.len() > 1 { "leave them out" } else { "leave it out" };
    (!given.is_empty()).then(|| Diagnostic::warning(format!("no use is made of {}: {cause}", listed(given))).help(fix))
}

/// The known name that `typed` is most likely a slip for.
pub(crate) fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 80;
    if typed.len() > LONGEST {
        return None;
    }
    let typed = typed.to_lowercase();
    let reach = typed.chars().count().div_ceil(3);
    known
        .into_iter()
        .filter(|name| name.len().abs_diff(typed.len()) <= reach)
        .map(|name| (strsim::osa_distance(&typed, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= reach)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, name)| name)
}

/// A user's text in backticks, cut short so that a message stays readable.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}

/// "1 digit", "4 digits".
pub(crate) fn count(n: impl TryInto<u128>, noun: &str) -> String {
    let n = n.try_into().unwrap_or(u128::MAX);
    format!("{} {noun}{}", grouped(n), if n == 1 { "" } else { "s" })
}

/// "a, b and c", or the first few and how many more.
pub(crate) fn listed<T: fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 12;
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(SHOWN).map(|item| item.to_string()).collect();
    let more = items.count();
    let last = if more > 0 { Some(format!("{more} more")) } else { shown.pop() };
    match last {
        None => "none".into(),
        Some(last) if shown.is_empty() => last,
        Some(last) => format!("{} and {last}", shown.join(", ")),
    }
}

/// The arguments for those flags that have a value, and those switches that are on.
pub(crate) fn spelled<'a>(
    valued: impl IntoIterator<Item = (&'a str, Option<String>)>,
    switches: impl IntoIterator<Item = (&'a str, bool)>,
) -> Vec<String> {
    let valued = valued.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?])).flatten();
    valued.chain(switches.into_iter().filter(|&(_, is_on)| is_on).map(|(flag, _)| flag.into())).collect()
}

/// Arguments as one line that a shell takes apart into the same.
pub(crate) fn shell_words(arguments: &[String]) -> String {
    let quote = |text: &String| {
        let is_plain = !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "_=,.:-+/".contains(c));
        if is_plain { text.clone() } else { format!("'{}'", text.replace('\'', r"'\''")) }
    };
    arguments.iter().map(quote).collect::<Vec<_>>().join(" ")
}

pub(crate) fn capitalised(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}
