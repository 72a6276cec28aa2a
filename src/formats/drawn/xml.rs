//! Parses XML within limits.

use std::sync::Arc;

use roxmltree::{Document, Node};

use crate::diagnostic::{Diagnostic, Limit, Place, Result, Source, quoted};

const SAVE_AGAIN: &str = "open the file in the tool that made it, and save it again";

pub(in crate::formats) const MARKUP: Limit = Limit {
    name: "XML size",
    most: 1_000_000,
    fix: "the limit counts the tags and attributes of one file; use a smaller drawing",
};
const DEPTH: Limit = Limit { name: "XML nesting", most: 64, fix: SAVE_AGAIN };
const ATTRIBUTES: Limit = Limit { name: "XML attribute count", most: 64, fix: SAVE_AGAIN };
const NAMESPACES: Limit = Limit { name: "XML namespace count", most: 64, fix: SAVE_AGAIN };

/// `root` is the element that a file of `tool` begins with.
pub(in crate::formats) fn parse<'a>(source: &'a Arc<Source>, tool: &str, root: &str) -> Result<Document<'a>> {
    let text = source.text.trim_start();
    let blank = source.text.len() - text.len();
    measure(source, text)?;
    let document = Document::parse(text).map_err(|error| {
        let line = source.line_at(blank) - 1 + error.pos().row as usize;
        let (place, cause) = match error {
            roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
                (source.whole(), "it is cut short".into())
            }
            roxmltree::Error::NoRootNode => (source.whole(), "it is empty".into()),
            roxmltree::Error::InvalidChar2(..) if source.text[source.line_span(line)].contains(['“', '”']) => {
                (source.line(line), "a word processor has made its quotes curly".into())
            }
            _ => (source.line(line), format!("its XML is broken ({error})")),
        };
        Diagnostic::error(format!("this is not a whole {tool} file: {cause}")).at(place).help(SAVE_AGAIN)
    })?;
    let found = document.root_element().tag_name().name();
    if found != root {
        return Err(Diagnostic::error(format!("this is not a {tool} file: it begins with {}", quoted(found)))
            .at(source.whole())
            .help("Logisim files end in .circ, and Digital files in .dig"));
    }
    Ok(document)
}

/// Checks the limits before the parser spends memory or stack. Broken markup is left for it to report.
fn measure(source: &Arc<Source>, text: &str) -> Result<()> {
    let marks = text.bytes().filter(|byte| matches!(byte, b'<' | b'=')).count();
    MARKUP.check(marks).map_err(|error| error.at(source.whole()))?;
    let (mut rest, mut depth, mut namespaces) = (text, 0usize, 0);
    while let Some(tag) = rest.find('<').map(|start| &rest[start..]) {
        let here = |error: Diagnostic| error.at(source.slice(&tag[..1]));
        let skipped = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((inside, end)) = skipped.iter().find_map(|(start, end)| Some((tag.strip_prefix(start)?, end))) {
            rest = inside.split_once(end).map_or("", |(_, after)| after);
            continue;
        }
        if tag.starts_with("<!") {
            let message = "the file has a document type, whose entities could expand without limit";
            return Err(here(Diagnostic::error(message).help(SAVE_AGAIN)));
        }
        let (mut quote, mut attributes) = (None, 0);
        let end = tag.bytes().position(|byte| {
            match (quote, byte) {
                (None, b'"' | b'\'') => (quote, attributes) = (Some(byte), attributes + 1),
                (Some(open), _) if open == byte => quote = None,
                _ => {}
            }
            quote.is_none() && byte == b'>'
        });
        ATTRIBUTES.check(attributes).map_err(here)?;
        let Some(end) = end else { break };
        namespaces += tag[..end].matches("xmlns").count();
        NAMESPACES.check(namespaces).map_err(here)?;
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag[..end].ends_with('/') {
            depth += 1;
            DEPTH.check(depth).map_err(here)?;
        }
        rest = &tag[end..];
    }
    Ok(())
}

pub(in crate::formats) fn children<'a, 'i>(node: Node<'a, 'i>, name: &str) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

pub(in crate::formats) fn child<'a, 'i>(node: Node<'a, 'i>, name: &str) -> Option<Node<'a, 'i>> {
    children(node, name).next()
}

pub(in crate::formats) fn place(source: &Arc<Source>, node: Node<'_, '_>) -> Place {
    let element = &node.document().input_text()[node.range()];
    source.slice(element.lines().next().unwrap_or(element))
}

/// The refusal of something that the tool would not have written.
pub(in crate::formats) fn damaged(what: impl Into<String>) -> Diagnostic {
    Diagnostic::error(what).help(SAVE_AGAIN)
}

/// The refusal of a setting's value.
pub(in crate::formats) fn unknown_value(key: &str, value: &str) -> Diagnostic {
    damaged(format!("the setting {} cannot be {}", quoted(key), quoted(value)))
}
