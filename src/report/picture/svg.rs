//! A drawing as SVG.
//!
//! Looks are plain attributes, which slide programs understand and which any rule of a page's style sheet overrides.

use super::{Fit, Spot, arrow, colour, dot_radius, spot, thickness};
use crate::report::escape::{self, xml};
use crate::schematic::{Anchor, Drawing, Item, Role, Shape, Style, Text};

const FONTS: &str = "'Times New Roman', Times, 'Liberation Serif', 'Nimbus Roman', serif";

/// One `<svg>` element, for a file or a page. It brings its own white paper, so it reads on any background.
///
/// Each item is a `<g>` that sets `color`, which its shapes follow, and the weight of their lines and letters.
pub(crate) fn svg(drawing: &Drawing) -> String {
    fitted_svg(drawing, None)
}

pub(crate) fn fitted_svg(drawing: &Drawing, fit: Option<Fit>) -> String {
    let paper = drawing.bounds();
    let scale = fit.map_or(1.0, |fit| fit.scale(paper));
    let [across, down] = [paper.width(), paper.height()].map(|side| (f64::from(side) * scale * 100.0).round() / 100.0);
    let (x, y, width, height) = (paper.left, paper.top, paper.width(), paper.height());
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{across}\" height=\"{down}\" \
         viewBox=\"{x} {y} {width} {height}\" font-family=\"{FONTS}\" stroke-linejoin=\"round\">\n\
         <title>{}</title>\n\
         <rect class=\"paper\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"6\" fill=\"#fff\"/>\n",
        xml(&drawing.title)
    );
    for item in &drawing.items {
        out += &format!("<g{}>{}{}</g>\n", attributes(item), tooltip(item), shape(&item.shape, item.style));
    }
    out + "</svg>\n"
}

fn attributes(Item { shape, style, tag }: &Item) -> String {
    let mut out = String::new();
    if let Some(tag) = tag {
        out += &format!(" data-role=\"{}\" data-net=\"{}\"", tag.role.name(), xml(&tag.net));
        if !tag.wires.is_empty() {
            let wires: Vec<String> = tag.wires.iter().map(|wire| wire.0.to_string()).collect();
            out += &format!(" data-wires=\"{}\"", wires.join(" "));
        }
    }
    out += &format!(" color=\"#{}\"", colour(style.ink));
    match shape {
        Shape::Text(_) if style.bold => out += " font-weight=\"bold\"",
        Shape::Text(_) | Shape::Dot(_) => {}
        _ => out += &format!(" stroke-width=\"{}\"", thickness(*style)),
    }
    if style.dashed {
        out += " stroke-dasharray=\"5 3\"";
    }
    if style.hidden {
        out += " visibility=\"hidden\"";
    }
    out
}

fn tooltip(item: &Item) -> String {
    let is_body = matches!(item.shape, Shape::Box(_) | Shape::Circle(..) | Shape::Outline(_));
    let named = item.tag.as_ref().filter(|tag| tag.role == Role::Part && is_body);
    named.map_or_else(String::new, |tag| format!("<title>{}</title>", xml(&tag.net)))
}

fn shape(shape: &Shape, style: Style) -> String {
    const BODY: &str = "class=\"paper\" fill=\"#fff\" stroke=\"currentColor\"";
    let list = |spots: &[Spot]| spots.iter().map(|(x, y)| format!("{x},{y}")).collect::<Vec<_>>().join(" ");
    let line = |spots: &[Spot]| format!("<polyline points=\"{}\" fill=\"none\" stroke=\"currentColor\"/>", list(spots));
    match shape {
        Shape::Line(points) => line(&points.iter().map(spot).collect::<Vec<_>>()),
        Shape::Arrow(points) => {
            let (shaft, head) = arrow(points, style);
            format!("{}<polygon points=\"{}\" fill=\"currentColor\"/>", line(&shaft), list(&head))
        }
        Shape::Box(rect) => {
            let (x, y, width, height) = (rect.left, rect.top, rect.width(), rect.height());
            format!("<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" {BODY}/>")
        }
        Shape::Circle(at, radius) => format!("<circle cx=\"{}\" cy=\"{}\" r=\"{radius}\" {BODY}/>", at.x, at.y),
        Shape::Dot(at) => {
            format!("<circle cx=\"{}\" cy=\"{}\" r=\"{}\" fill=\"currentColor\"/>", at.x, at.y, dot_radius(style))
        }
        Shape::Outline(points) => {
            let spots: Vec<Spot> = points.iter().map(spot).collect();
            let (start, curves) = spots.split_at(spots.len().min(1));
            format!("<path d=\"M{}C{}Z\" {BODY}/>", list(start), list(curves))
        }
        Shape::Text(text) => words(text),
    }
}

fn words(text: &Text) -> String {
    let size = text.size.pixels();
    let anchor = match text.anchor {
        Anchor::Start => "start",
        Anchor::Middle => "middle",
        Anchor::End => "end",
    };
    let small = text.size.script_pixels();
    let content = match text.subscripted() {
        Some((letter, digits)) => {
            format!("{letter}<tspan dy=\"3\" font-size=\"{small}\" font-style=\"normal\">{digits}</tspan>")
        }
        None => with_exponents(&escape::text(&text.text), small),
    };
    let slant = if text.is_name { " font-style=\"italic\"" } else { "" };
    // Not every viewer can centre text in height, so the baseline is given.
    let (x, y) = (text.at.x, text.at.y + size / 3);
    format!(
        "<text x=\"{x}\" y=\"{y}\" font-size=\"{size}\" text-anchor=\"{anchor}\"{slant} fill=\"currentColor\">{content}</text>"
    )
}

fn with_exponents(text: &str, small: i32) -> String {
    let mut pieces = text.split('^');
    let (mut out, mut is_raised) = (xml(pieces.next().unwrap_or_default()), false);
    for piece in pieces {
        let (exponent, rest) = piece.split_at(piece.find(|c: char| !c.is_ascii_digit()).unwrap_or(piece.len()));
        let rest = if exponent.is_empty() { format!("^{rest}") } else { rest.into() };
        if !exponent.is_empty() {
            out +=
                &format!("<tspan dy=\"{}\" font-size=\"{small}\">{exponent}</tspan>", if is_raised { 0 } else { -5 });
            is_raised = true;
        }
        if !rest.is_empty() {
            out += &format!("<tspan dy=\"{}\">{}</tspan>", if is_raised { 5 } else { 0 }, xml(&rest));
            is_raised = false;
        }
    }
    out
}
