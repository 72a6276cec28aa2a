//! Pictures as SVG, TikZ, PNG, PDF, DOT and WaveDrom.

mod dot;
mod fit;
#[cfg(feature = "print")]
pub(crate) mod print;
mod state_graph;
mod svg;
mod tikz;
mod wavedrom;

pub(crate) use dot::dot;
pub(crate) use fit::Fit;
pub(crate) use state_graph::state_graph;
pub(crate) use svg::{fitted_svg, svg};
pub(crate) use tikz::{fitted_tikz, tikz};
pub(crate) use wavedrom::wavedrom;

use crate::schematic::{Ink, Point, Style};

fn dot_radius(style: Style) -> f64 {
    if style.is_bus { 5.0 } else { 3.0 }
}

/// As `RRGGBB`. All but the rule have a contrast of at least 4.5 with white paper.
fn colour(ink: Ink) -> &'static str {
    match ink {
        Ink::Plain => "1A1A1A",
        Ink::Faint => "707070",
        Ink::Rule => "D5D9E0",
        Ink::Accent => "0B5CC4",
        Ink::Alert => "C8201E",
    }
}

fn thickness(style: Style) -> f64 {
    match style {
        Style { is_bus: true, .. } => 3.4,
        Style { bold: true, .. } => 2.6,
        Style { ink: Ink::Faint | Ink::Rule, .. } => 1.0,
        _ => 1.3,
    }
}

type Spot = (f64, f64);

fn spot(point: &Point) -> Spot {
    (point.x.into(), point.y.into())
}

/// An arrow as its shaft, which stops inside the head so that the tip stays sharp, and the corners of its head.
fn arrow(points: &[Point], style: Style) -> (Vec<Spot>, Vec<Spot>) {
    let mut shaft: Vec<Spot> = points.iter().map(spot).collect();
    shaft.dedup();
    let [.., (from_x, from_y), (x, y)] = shaft[..] else { return (shaft, Vec::new()) };
    let length = (x - from_x).hypot(y - from_y);
    let (dx, dy) = ((x - from_x) / length, (y - from_y) / length);
    let tenths = |n: f64| (n * 10.0).round() / 10.0 + 0.0;
    let behind = |back: f64, aside: f64| (tenths(x - back * dx - aside * dy), tenths(y - back * dy + aside * dx));
    shaft.pop();
    let (long, wide) = if style.is_bus { (11.0, 6.0) } else { (8.0, 3.5) };
    shaft.push(behind(length.min(long - 2.0), 0.0));
    (shaft, vec![(x, y), behind(long, wide), behind(long, -wide)])
}
