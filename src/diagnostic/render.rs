//! A diagnostic as text, with the lines that it points at.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Diagnostic, Place, Severity};

/// Longer lines are named, not shown: they come from programs, not from people.
const LONGEST_LINE: usize = 2000;

impl Diagnostic {
    pub(crate) fn render(&self, colour: bool) -> String {
        let details = &*self.0;
        let level = match details.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = point(Group::with_title(level.primary_title(&details.message)), &details.place, None);
        for (place, label) in &details.related {
            group = point(group, place, Some(label));
        }
        if let Some(help) = &details.help {
            group = group.element(Level::HELP.message(printable(help)));
        }
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group])
    }
}

fn point<'a>(group: Group<'a>, place: &'a Place, label: Option<&'a str>) -> Group<'a> {
    if let Place::Span { source, start, end } = place {
        let number = source.line_at(*start as usize);
        let line = source.line_span(number);
        if line.len() <= LONGEST_LINE {
            let span = *start as usize - line.start..(*end as usize).min(line.end) - line.start;
            let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
            let snippet = Snippet::source(&source.text[line]).line_start(number).path(&source.name);
            return group.element(snippet.annotation(kind.span(span).label(label)));
        }
    }
    match (place, label) {
        (Place::Nowhere, None) => group,
        (Place::Nowhere, Some(label)) => group.element(Level::NOTE.message(printable(label))),
        (_, Some(label)) => group.element(Level::NOTE.message(printable(&format!("{place}: {label}")))),
        (_, None) => group.element(Origin::path(printable(&place.to_string()))),
    }
}

/// A name from a file must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}
