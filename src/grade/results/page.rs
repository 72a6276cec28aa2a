//! The teacher's page: one file, with no script and nothing to fetch.

use super::{Entry, Results, hundredths};
use crate::diagnostic::count;
use crate::report::escape::xml;

const STYLE: &str = include_str!("page.css");
const BANDS: usize = 10;

fn link(entry: &Entry) -> String {
    // A feedback file's name needs no escaping in an address.
    format!("<a href=\"{}\">{}</a>", xml(&entry.feedback), xml(&entry.student.title()))
}

fn links<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> String {
    entries.into_iter().map(link).collect::<Vec<_>>().join(", ")
}

/// Nothing, if there are no rows. The cells are HTML.
fn section<const N: usize>(title: &str, remark: &str, headings: [&str; N], rows: Vec<[String; N]>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let remark = if remark.is_empty() { String::new() } else { format!("<p>{remark}</p>\n") };
    let rows: String = rows.iter().map(|cells| format!("<tr><td>{}</td></tr>\n", cells.join("</td><td>"))).collect();
    format!("<h2>{title}</h2>\n{remark}<table>\n<tr><th>{}</th></tr>\n{rows}</table>\n", headings.join("</th><th>"))
}

fn number(number: Option<f64>) -> String {
    number.map_or(String::new(), |number| number.to_string())
}

impl Results {
    pub(super) fn page(&self) -> String {
        let flagged = |entry: &Entry| {
            [link(entry), entry.marked.status.word().into(), number(entry.suggested), xml(&entry.marked.comment())]
        };
        let mistake = |(id, entries): (&str, Vec<&Entry>)| {
            [format!("<b>{}</b><br>{}", xml(id), xml(&self.meaning(id))), entries.len().to_string(), links(entries)]
        };
        let alike = |group: &Vec<usize>| {
            [links(group.iter().map(|&i| &self.entries[i])), xml(&self.entries[group[0]].marked.headline)]
        };
        let student = |entry: &Entry| {
            let page = entry.page.iter().map(|page| format!(" <a href=\"{}\">See it fail.</a>", xml(page)));
            let status = format!("{}{}", entry.marked.status.word(), if entry.is_late { ", late" } else { "" });
            [link(entry), number(entry.score), status, xml(&entry.marked.headline) + &page.collect::<String>()]
        };
        let sections = [
            section(
                "Needs a person",
                "These have no mark yet.",
                ["Student", "Status", "Suggested", "Why"],
                self.flagged().into_iter().map(flagged).collect(),
            ),
            self.spread(),
            section(
                "By mistake",
                "",
                ["Mistake", "Count", "Students"],
                self.by_mistake().into_iter().map(mistake).collect(),
            ),
            section(
                "The same netlist",
                "These designs differ only in names and order. That has changed no mark.",
                ["Students", "Verdict"],
                self.alike.iter().map(alike).collect(),
            ),
            section(
                "Everyone",
                "",
                ["Student", "Mark", "Status", "Verdict"],
                self.entries.iter().map(student).collect(),
            ),
        ];
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{STYLE}</style>\n<h1>{title}</h1>\n<p>{}</p>\n{}</html>\n",
            self.overview().join(" "),
            sections.concat(),
            title = xml(&self.title),
        )
    }

    /// A bar for each tenth of the points, and one for full marks.
    fn spread(&self) -> String {
        let mut bands = [0_usize; BANDS + 1];
        for score in self.entries.iter().filter_map(|entry| entry.score) {
            // The small term keeps a mark that is on an edge from being rounded below it.
            bands[((score / self.points * BANDS as f64 + 1e-9) as usize).min(BANDS)] += 1;
        }
        let Some(&tallest) = bands.iter().max().filter(|&&tallest| tallest > 0) else { return String::new() };
        let bar = |(band, &students): (usize, &usize)| {
            let from = hundredths(self.points * band as f64 / BANDS as f64);
            format!(
                "<li title=\"{}\">{students}<div style=\"height:{:.1}em\"></div><span>{from}{}</span></li>\n",
                count(students, "student"),
                8.0 * students as f64 / tallest as f64,
                if band < BANDS { "+" } else { "" },
            )
        };
        let bars: String = bands.iter().enumerate().map(bar).collect();
        format!("<h2>The spread of marks</h2>\n<ol class=\"spread\">\n{bars}</ol>\n")
    }
}
