//! A drawing as TikZ.

use super::{Fit, Spot, arrow, colour, dot_radius, spot, thickness};
use crate::report::escape;
use crate::schematic::{Anchor, Drawing, Ink, Item, Point, Shape, Size, Text};

/// This makes ordinary text LaTeX's 10 pt.
const POINTS_PER_PIXEL: f64 = 2.0 / 3.0;
const POINTS_PER_CSS_PIXEL: f64 = 72.27 / 96.0;
/// TeX has no length past 16,383 pt, so a larger picture is shrunk.
const LONGEST_SIDE: f64 = 14_000.0;

/// Shrinks box 0 to the line, and to the height that a Beamer frame has under its title.
const SHRINK: &str = r"\ifx\shiftsimend\empty
  \ifdim\wd0>\linewidth\setbox0\hbox{\resizebox{\dimexpr\linewidth-1pt}{!}{\box0}}\fi
  \ifdim\ht0>.8\textheight\setbox0\hbox{\resizebox{!}{.8\textheight}{\box0}}\fi
\fi
";

/// A file that compiles by itself to a cropped page, and that notes or slides which load TikZ can `\input`.
pub(crate) fn tikz(drawing: &Drawing) -> String {
    fitted_tikz(drawing, None)
}

pub(crate) fn fitted_tikz(drawing: &Drawing, fit: Option<Fit>) -> String {
    let paper = drawing.bounds();
    let wanted = fit.map_or(POINTS_PER_PIXEL, |fit| fit.scale(paper) * POINTS_PER_CSS_PIXEL);
    let unit = wanted.min(LONGEST_SIDE / f64::from(paper.width().max(paper.height())));
    let pen = Pen { origin: Point::new(paper.left, paper.top), unit };
    let (width, height) = (f64::from(paper.width()) * unit + 1.0, f64::from(paper.height()) * unit + 1.0);
    let mut out = format!(
        "% Compile this file as it is, or \\input it in a document that has \\usepackage{{tikz}}, where it shrinks to fit.\n\
         \\ifdefined\\tikzpicture\\def\\shiftsimend{{}}\\else\n  \
           \\documentclass{{article}}\n  \
           \\usepackage[paperwidth={width:.0}pt, paperheight={height:.0}pt, margin=0pt]{{geometry}}\n  \
           \\usepackage{{tikz}}\n  \
           \\def\\shiftsimend{{\\end{{document}}}}\n  \
           \\pagestyle{{empty}}\\setlength{{\\parindent}}{{0pt}}\\setlength{{\\topskip}}{{0pt}}\n  \
           \\begin{{document}}\n\
         \\fi\n\
         \\noindent\\begingroup\\setbox0\\hbox{{%\n\
         \\begin{{tikzpicture}}[x={unit:.5}pt, y=-{unit:.5}pt, line join=round, inner sep=0pt]\n"
    );
    for ink in [Ink::Plain, Ink::Faint, Ink::Rule, Ink::Accent, Ink::Alert] {
        out += &format!("\\definecolor{{{}}}{{HTML}}{{{}}}\n", ink_name(ink), colour(ink));
    }
    out += &format!("\\useasboundingbox (0,0) rectangle ({},{});\n", paper.width(), paper.height());
    for item in drawing.items.iter().filter(|item| !item.style.hidden) {
        out += &(pen.item(item) + "\n");
    }
    out + "\\end{tikzpicture}}%\n" + SHRINK + "\\box0\\endgroup\\shiftsimend\n"
}

fn ink_name(ink: Ink) -> &'static str {
    match ink {
        Ink::Plain => "plain",
        Ink::Faint => "faint",
        Ink::Rule => "rule",
        Ink::Accent => "accent",
        Ink::Alert => "alert",
    }
}

struct Pen {
    origin: Point,
    /// Points to a pixel.
    unit: f64,
}

impl Pen {
    fn at(&self, (x, y): Spot) -> String {
        let from = |n: f64, origin: i32| ((n - f64::from(origin)) * 10.0).round() / 10.0;
        format!("({},{})", from(x, self.origin.x), from(y, self.origin.y))
    }

    fn path(&self, spots: impl IntoIterator<Item = Spot>) -> String {
        spots.into_iter().map(|spot| self.at(spot)).collect::<Vec<_>>().join(" -- ")
    }

    fn item(&self, Item { shape, style, .. }: &Item) -> String {
        let ink = ink_name(style.ink);
        let dashes = if style.dashed { ", densely dashed" } else { "" };
        let line = format!("{ink}, line width={:.2}pt{dashes}", thickness(*style) * self.unit);
        let body = |path: String| format!("\\draw[{line}, fill=white] {path};");
        let circle = |at: &Point, radius: f64| format!("{} circle ({:.2}pt)", self.at(spot(at)), radius * self.unit);
        match shape {
            Shape::Line(points) => format!("\\draw[{line}] {};", self.path(points.iter().map(spot))),
            Shape::Arrow(points) => match arrow(points, *style) {
                (_, head) if head.is_empty() => String::new(),
                (shaft, head) => {
                    format!("\\draw[{line}] {}; \\fill[{ink}] {} -- cycle;", self.path(shaft), self.path(head))
                }
            },
            Shape::Box(rect) => {
                let corner = |x, y| self.at(spot(&Point::new(x, y)));
                body(format!("{} rectangle {}", corner(rect.left, rect.top), corner(rect.right, rect.bottom)))
            }
            Shape::Circle(at, radius) => body(circle(at, f64::from(*radius))),
            Shape::Dot(at) => format!("\\fill[{ink}] {};", circle(at, dot_radius(*style))),
            Shape::Outline(points) => {
                let joints = [" .. controls ", " and ", " .. "].into_iter().cycle();
                let points = points.iter().map(|point| self.at(spot(point)));
                let path: String = [""].into_iter().chain(joints).zip(points).map(|(a, b)| format!("{a}{b}")).collect();
                body(path + " -- cycle")
            }
            Shape::Text(text) => self.text(text, ink, style.bold),
        }
    }

    fn text(&self, text: &Text, ink: &str, is_bold: bool) -> String {
        let anchor = match text.anchor {
            Anchor::Start => "base west",
            Anchor::Middle => "base",
            Anchor::End => "base east",
        };
        // In points, since the notes' own sizes may be larger than the room that was left.
        let size = match text.size {
            Size::Small => 8,
            Size::Normal => 10,
            Size::Large => 12,
        };
        let face =
            format!("{}{}", if is_bold { "\\bfseries" } else { "" }, if text.is_name { "\\itshape" } else { "" });
        let shrunk = self.unit / POINTS_PER_PIXEL;
        let scale = if shrunk != 1.0 { format!(", scale={shrunk:.3}") } else { String::new() };
        let content = match text.subscripted() {
            Some((letter, digits)) => format!("${letter}_{{{}}}$", digits.replace('−', "-")),
            None => escape::latex(&text.text),
        };
        let baseline = self.at(spot(&text.at.moved(0, text.size.pixels() / 3)));
        format!(
            "\\node[{ink}, anchor={anchor}, font=\\fontsize{{{size}}}{{{size}}}\\rmfamily\\selectfont{face}{scale}] at {baseline} {{{content}}};"
        )
    }
}
