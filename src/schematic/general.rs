//! The figure that a lecture starts with: taps g_1 … g_(n−k−1), and dots for the stages between.
//!
//! It is the kind's own circuit, so it cannot drift from the gates. The kind is built over GF(16) for a polynomial of
//! degree 4 whose middle coefficients all differ, which gives each tap a multiplier that tells which coefficient it is.

use super::figure::figure;
use super::layout::Format;
use super::structure::{self, Boxing, Graph, Kind, PartId, Rows};
use super::{Drawing, Options, Size, Style};
use crate::algebra::Symbol;
use crate::code::Naming;
use crate::diagnostic::{Diagnostic, Notes, Result};
use crate::kinds::{self, Gates, Takes};
use crate::simulation::Request;

/// Their product is X^15 + 1. A register with a stage for each message digit is given the second as g(X), so that the
/// first is its h(X).
const TAPS: [Symbol; 5] = [1, 13, 5, 8, 1];
const COFACTOR: [Symbol; 12] = [1, 13, 11, 2, 11, 6, 1, 5, 7, 9, 8, 1];

/// The letters of a polynomial and of its degree.
struct Letters {
    polynomial: char,
    degree: &'static str,
}

pub(crate) fn draw(kind: kinds::Kind, galois: bool) -> Result<Drawing> {
    let degree = if kind.definition().takes == Takes::Seed { "m" } else { "n−k" };
    let choices =
        [(&TAPS[..], Letters { polynomial: 'g', degree }), (&COFACTOR, Letters { polynomial: 'h', degree: "k" })];
    // A matrix has no g(X) in it, even that of a cyclic code.
    let has_taps = !matches!(kind.definition().gates, Gates::Block(_));
    choices.into_iter().filter(|_| has_taps).find_map(|(g, letters)| attempt(kind, galois, g, &letters)).ok_or_else(
        || {
            Diagnostic::error(format!(
                "`{kind}` has no general figure, since its shape is not one register with a tap for each coefficient"
            ))
            .help("name a code and leave --general out, or draw the general `encoder`, `syndrome` or `meggitt`")
        },
    )
}

fn attempt(kind: kinds::Kind, galois: bool, g: &[Symbol], letters: &Letters) -> Option<Drawing> {
    let g = g.iter().map(Symbol::to_string).collect::<Vec<_>>().join(",");
    let naming = Naming { g: Some(g), field: Some(16), n: Some(15), ..Naming::default() };
    let request = Request { circuit: kind.to_string(), galois, naming, ..Request::default() };
    let netlist = request.generate(&mut Notes::new()).ok()?.netlist;
    let &[first, _, third, last] = &netlist.registers.first()?.nets[..] else { return None };
    let (mut graph, rows) = structure::read(Graph::new(&netlist, &[]), Boxing::All);
    graph[PartId::of(third)].kind = Kind::Ellipsis;
    graph[PartId::of(third)].inputs.truncate(1);
    let stem = netlist.name(last).trim_end_matches(|c: char| c.is_ascii_digit());
    graph[PartId::of(last)].label = Some(format!("{stem}_{{{}−1}}", letters.degree));
    let taps_first = |id: &PartId| graph[*id].inputs.first().is_some_and(|input| input.from == PartId::of(first));
    let descends = graph.ids().iter().filter(|id| taps_first(id)).any(|&id| graph[id].kind == Kind::Scale(TAPS[3]));
    write_letters(&mut graph, &rows, letters, descends)?;
    let mut drawing = figure(graph, &rows, Format::default(), &Options::default()).ok()?;
    let Letters { polynomial: p, degree } = letters;
    let title = kind.definition().title;
    drawing.title = format!("{title}, for any {p}(X) of degree {degree}");
    drawing.blocks.clear();
    drawing.caption(&drawing.title.clone(), Size::Normal, Style::PLAIN);
    drawing.caption(
        &format!("A circle is a connection if that coefficient of {p}(X) is 1, and none if it is 0."),
        Size::Small,
        Style::FAINT,
    );
    Some(drawing)
}

/// The second tap follows the first, whichever end they count from. `None` if a number is left that is no coefficient.
fn write_letters(
    graph: &mut Graph<'_>,
    rows: &Rows,
    Letters { polynomial, degree }: &Letters,
    descends: bool,
) -> Option<()> {
    for id in graph.ids() {
        let label = match graph[id].kind {
            Kind::Scale(by) if by == TAPS[3] && !rows.is_loose(id) => format!("{polynomial}_{{{degree}−1}}"),
            Kind::Scale(by) if by == TAPS[2] && descends => format!("{polynomial}_{{{degree}−2}}"),
            Kind::Scale(by) if !rows.is_loose(id) => format!("{polynomial}{}", TAPS.iter().position(|&tap| tap == by)?),
            Kind::Scale(_) => return None,
            Kind::Buffer(_) => "buffer, n stages".into(),
            Kind::Block(_) => "error-pattern detector".into(),
            _ => continue,
        };
        graph[id].label = Some(label);
    }
    Some(())
}
