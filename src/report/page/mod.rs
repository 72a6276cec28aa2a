//! The stepper: one HTML file that holds a netlist, and a script that clocks it.
//!
//! Nothing in it is a recording. The script is given the gates and the schedule, so a digit can be changed in class.

mod chart;
mod data;
mod timeline;

use data::Data;
use timeline::Timeline;

use super::escape::xml;
use super::picture::svg;
use crate::algebra::{Notation, Symbol};
use crate::diagnostic::{Diagnostic, Limit, Notes, Result};
use crate::kinds::Plan;
use crate::netlist::{NetId, Netlist};
use crate::schematic::trellis::{Chart, Diagram};
use crate::schematic::{self, Block, Drawing};
use crate::sim::Cycle;
use crate::simulation::Simulation;

const SHIFTS: Limit = Limit { name: "page length", most: 20_000, fix: "the limit counts shifts; give a shorter word" };
const SAMPLES: Limit = Limit {
    name: "page size",
    most: 50_000_000,
    fix: "the limit counts shifts times wires; give a shorter word, or use `run`",
};
const INPUTS: Limit = Limit {
    name: "page input count",
    most: 1_000_000,
    fix: "the limit counts shifts times input wires; give a shorter word, or use `run`",
};

/// A larger diagram would crowd an encoder's schematic out.
const MOST_STATES_UNASKED: usize = 16;

/// The blocks of one page open to this many nets in all, the smallest first.
const MOST_NETS_INSIDE: usize = 2500;

const SCRIPT: &str = concat!(
    include_str!("script/data.js"),
    include_str!("script/run.js"),
    include_str!("script/algebra.js"),
    include_str!("script/digits.js"),
    include_str!("script/table.js"),
    include_str!("script/waveform.js"),
    include_str!("script/schematic.js"),
    include_str!("script/diagram.js"),
    include_str!("script/layout.js"),
    include_str!("script/blocks.js"),
    include_str!("script/address.js"),
    include_str!("script/main.js"),
);

/// A run in which a design gives a wrong digit. It starts from the flip-flops' initial values.
///
/// The page marks the first digit that is not the one expected. If the reader changes a word, the expected digits
/// no longer apply, and are hidden. With no cycles, as for a design that is right, the page has a switch for each input.
#[derive(Clone, Copy)]
pub(crate) struct Counterexample<'a> {
    pub netlist: &'a Netlist,
    pub notation: &'a Notation,
    pub title: &'a str,
    /// Plain text to stand under the title, such as the verdict and the mistake.
    pub lines: &'a [String],
    /// The nets whose parts are ringed on the schematic.
    pub faulty: &'a [NetId],
    /// Every shift of the whole run, with the name of its phase, which may be empty.
    pub cycles: &'a [(String, Cycle)],
    /// Each one's number, as the printed table has it.
    pub numbers: &'a [usize],
    /// What [`Feed::Word`](crate::sim::Feed::Word) counts in: the bits of all the words, one word after another.
    pub bits: &'a [bool],
    /// The digits that the cycles should read, in travel order, one answer after another.
    pub expected: &'a [Symbol],
    /// How many words that is. They are all of one length, and so are their answers.
    pub words: usize,
}

impl Counterexample<'_> {
    /// The whole HTML file. It fails only on a run past the page's limits; a circuit too large to draw is left undrawn.
    pub fn page(&self) -> Result<String> {
        let timeline = if self.cycles.is_empty() { Timeline::by_hand() } else { Timeline::of_counterexample(self)? };
        let simulation = Simulation {
            netlist: self.netlist.clone(),
            notation: self.notation.clone(),
            plan: None,
            frames: Vec::new(),
        };
        let options = schematic::Options { marked: self.faulty.to_vec(), full: false, values: true };
        let heading = Heading { title: self.title, lines: self.lines, order: self.notation.order.explained() };
        let drawing = schematic::draw(self.netlist, &options).ok();
        html(
            &heading,
            &schematic_figure(self.netlist, drawing.as_ref(), &options, false),
            &Data::new(&simulation, timeline, None)?,
        )
    }
}

/// What `draw` is asked to put on a page.
#[derive(Clone, Copy)]
pub(crate) struct Options {
    /// A convolutional code has one even if none is asked for.
    pub diagram: Option<Diagram>,
    /// The length of a diagram that has no word.
    pub steps: Option<u64>,
    /// The row that the page opens at.
    pub shift: u64,
    pub full: bool,
    /// Whether it opens with the rows hidden.
    pub practice: bool,
}

/// The page of `draw`. With no frames it opens on the switches, and a word of zeros waits behind them.
pub(crate) fn of_simulation(simulation: &Simulation, options: Options, notes: &mut Notes) -> Result<String> {
    let is_wordless = simulation.frames.is_empty();
    let is_viterbi = simulation.trellis().is_some();
    let zeros = simulation.word_length().filter(|_| is_wordless).and_then(|length| {
        let frame = simulation.frame(vec![0; length], None).ok()?;
        check_size(&simulation.netlist, frame.shifts()).ok()?;
        Some(Simulation { frames: vec![frame], ..simulation.clone() })
    });
    let with_word = zeros.as_ref().unwrap_or(simulation);
    let mut timeline = Timeline::of_frames(with_word)?;
    timeline.by_hand = is_wordless && (zeros.is_none() || simulation.word_length() != Some(0));
    timeline.opens_at = options.shift;
    timeline.practice = options.practice;

    let chart = |diagram| Chart::new(if is_viterbi { with_word } else { simulation }, diagram, options.steps);
    let chart = match (options.diagram, simulation.plan.as_ref().and_then(Plan::convolutional)) {
        (Some(diagram), _) => Some(chart(diagram)?),
        (None, Some(_)) if is_viterbi => chart(Diagram::Trellis).ok(),
        (None, Some(_)) => chart(if is_wordless { Diagram::States } else { Diagram::Trellis })
            .ok()
            .filter(|chart| chart.machine.states() <= MOST_STATES_UNASKED),
        (None, None) => None,
    };
    let drawn = schematic::Options { marked: Vec::new(), full: options.full, values: true };
    // A Viterbi decoder is taught on its trellis, so its gates wait behind a button.
    let is_hidden = is_viterbi && chart.is_some();
    let drawing = schematic::draw(&simulation.netlist, &drawn);
    let warning =
        |refusal: &Diagnostic| Diagnostic::warning(format!("the page has no schematic: {}", refusal.message()));
    notes.extend(drawing.as_ref().err().map(warning));
    let mut figures = schematic_figure(&simulation.netlist, drawing.as_ref().ok(), &drawn, is_hidden);
    figures.extend(chart.iter().map(|chart| {
        let name = chart.name();
        let legend = chart.legend();
        format!(
            "<figure class=\"diagram\" data-name=\"{name}\" data-legend=\"{legend}\">{}</figure>\n",
            svg(&chart.drawing)
        )
    }));
    let heading = Heading { title: &simulation.title(), lines: &[], order: &super::shifts::order_line(simulation) };
    html(&heading, &figures, &Data::new(simulation, timeline, chart)?)
}

fn check_size(netlist: &Netlist, shifts: u64) -> Result<()> {
    SHIFTS.check(shifts)?;
    SAMPLES.check(shifts * netlist.wire_count() as u64)?;
    INPUTS.check(shifts * netlist.input_count() as u64)
}

/// How long the reader may go on clocking by hand.
fn most_shifts(netlist: &Netlist) -> u64 {
    SHIFTS.most.min(SAMPLES.most / netlist.wire_count().max(1) as u64)
}

struct Heading<'a> {
    title: &'a str,
    lines: &'a [String],
    order: &'a str,
}

/// With a template of the gates inside each block, which is empty if they are too many.
fn schematic_figure(
    netlist: &Netlist,
    drawing: Option<&Drawing>,
    options: &schematic::Options,
    is_hidden: bool,
) -> String {
    let hidden = if is_hidden { " hidden" } else { "" };
    let Some(drawing) = drawing else { return format!("<p{hidden}>The circuit is too large to draw.</p>\n") };
    let opens = if drawing.blocks.is_empty() { "" } else { "Click a block to see its gates. " };
    let legend =
        format!("Wires show the shift, heavy unless 0. A stage shows what it was, over what it is now. {opens}");
    let mut figure = format!(
        "<figure class=\"schematic\" data-name=\"Schematic\" data-legend=\"{legend}\"{hidden}>{}</figure>\n",
        svg(drawing)
    );
    let mut blocks: Vec<&Block> = drawing.blocks.iter().collect();
    blocks.sort_by_key(|block| block.nets.len());
    let mut nets = 0;
    for block in blocks {
        nets += block.nets.len();
        let gates = (nets <= MOST_NETS_INSIDE).then(|| schematic::inside(netlist, block, options)).flatten();
        let gates = gates.as_ref().map(svg).unwrap_or_default();
        let [net, title] = [&block.net, &block.title].map(|text| xml(text));
        figure += &format!("<template data-net=\"{net}\" data-title=\"{title}\">{gates}</template>\n");
    }
    figure
}

fn html(heading: &Heading<'_>, figures: &str, data: &Data) -> Result<String> {
    // With no `<` in it, a name cannot close the element that holds the data.
    let data = serde_json::to_string(data).map_err(std::io::Error::from)?.replace('<', "\\u003c");
    let lines: String = heading.lines.iter().map(|line| format!("<p>{}</p>\n", xml(line))).collect();
    Ok(format!(
        include_str!("page.html"),
        title = xml(heading.title),
        lines = lines,
        order = xml(heading.order),
        figures = figures,
        data = data,
        style = include_str!("style.css"),
        script = SCRIPT,
    ))
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::circuit::{Builder, Cell};
    use crate::sim::Feed;

    #[test]
    fn a_counterexample_is_parted_into_its_words() {
        let mut b = Builder::default();
        let m = b.input("m");
        b.output("late", Cell::dff(m));
        let netlist = Netlist::new(b.circuit, &mut Vec::new()).unwrap();
        let late = netlist.find("late").unwrap();
        let cycle = |shift: usize| Cycle {
            inputs: vec![if shift < 4 { Feed::Word { bit: shift, inverted: false } } else { Feed::Level(false) }],
            read: if shift > 0 { netlist.bits(late).to_vec() } else { Vec::new() },
        };
        let case = Counterexample {
            netlist: &netlist,
            notation: &Notation::default(),
            title: "</title>",
            lines: &["<b>wrong</b>".into()],
            faulty: &[late],
            cycles: &(0..5).map(|shift| ("run".into(), cycle(shift))).collect::<Vec<_>>(),
            numbers: &[1, 2, 3, 4, 5],
            bits: &[true, false, true, true],
            expected: &[1, 0, 1, 0],
            words: 2,
        };
        let page = case.page().unwrap();
        assert!(page.contains("<p>&lt;b&gt;wrong&lt;/b&gt;</p>") && page.contains("data-role=\"mark\""));
        let data = page.split("application/json\">").nth(1).unwrap().split("</script>").next().unwrap();
        let second = &serde_json::from_str::<Value>(data).unwrap()["trips"][1];
        assert_eq!(
            ["word", "entries", "answer", "expected"].map(|field| second[field].clone()),
            [json!([1, 1]), json!([3, 4]), json!([[4, [1]], [5, [1]]]), json!([1, 0])]
        );
    }
}
