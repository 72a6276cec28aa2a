//! What `run` prints: the shift table of each frame, and its result.

mod algebraic;
mod columns;
mod json;
mod outcome;
mod viterbi;

use std::io::Write;

pub(crate) use columns::{Column, Columns, KEPT_AT_EACH_END, Section, shown_nets};

use super::{Document, Format, Table, TableWriter};
use crate::algebra::Poly;
use crate::code::Code;
use crate::diagnostic::{Result, capitalised};
use crate::kinds::{Outcome, Plan};
use crate::sim::{Engine, Frame};
use crate::simulation::Simulation;

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub format: Format,
    /// Inner nets to add, or long registers to write out in full.
    pub show: Vec<String>,
    /// Adds the registers before each shift.
    pub before: bool,
    /// Adds what the first register means after each shift.
    pub explain: bool,
    pub colour: bool,
}

/// The lines that open every table: the code, and which digit enters first.
pub(crate) fn opening(simulation: &Simulation) -> Document {
    let mut document = Document::default();
    document.line(simulation.title()).line(order_line(simulation));
    for remark in simulation.plan.iter().flat_map(|plan| (plan.kind().definition().remarks)(plan, &simulation.notation))
    {
        document.line(remark);
    }
    document
}

pub(crate) fn order_line(simulation: &Simulation) -> String {
    let order = simulation.notation.order;
    match simulation.plan.as_ref().and_then(Plan::code) {
        Some(Code::Block(_) | Code::Convolutional(_)) => {
            format!("Order {order}: the {} digit enters first.", order.leading_end())
        }
        _ => order.explained().into(),
    }
}

/// Clocks the frames back to back, and writes each one's table as it goes.
pub(crate) fn write_tables(out: &mut dyn Write, simulation: &Simulation, options: &Options) -> Result<()> {
    let columns = Columns::new(simulation, options)?;
    let mut engine = Engine::new(&simulation.netlist);
    let is_worked = options.show.is_empty() && !options.before && !options.explain;
    let trellis =
        simulation.trellis().filter(|_| is_worked && simulation.frames.iter().all(|frame| !frame.phases().is_empty()));
    match (options.format, trellis) {
        (Format::Json, _) => return json::write(out, simulation, &columns),
        (Format::Csv, Some(code)) => return viterbi::write_csv(out, simulation, code),
        (Format::Csv, None) => return write_csv(out, simulation, &columns),
        (format, _) => opening(simulation).write(out, format)?,
    }
    for frame in &simulation.frames {
        writeln!(out)?;
        let outcome = match (trellis, simulation.algebraic()) {
            (_, Some(signals))
                if is_worked
                    && frame.shifts() == simulation.netlist.scheduled_shifts()
                    && !frame.phases().is_empty() =>
            {
                algebraic::write_tables(out, simulation, &signals, frame, &mut engine, options.format)?
            }
            (Some(code), _) => viterbi::write_table(out, simulation, code, frame, &mut engine, options)?,
            _ => write_table(out, simulation, frame, &mut engine, &columns, options)?,
        };
        writeln!(out)?;
        Document::default().line(outcome.sentence).write(out, options.format)?;
    }
    Ok(())
}

fn write_table(
    out: &mut dyn Write,
    simulation: &Simulation,
    frame: &Frame,
    engine: &mut Engine<'_>,
    columns: &Columns<'_>,
    options: &Options,
) -> Result<Outcome> {
    let mut table = TableWriter::begin(out, options.format, &columns.headings(), options.colour)?;
    let colour = |column: usize| columns.colour(column).filter(|_| options.colour);
    table.styled_row(&columns.row_zero(engine), colour)?;
    let mut explainer = simulation.explainer(frame);
    let mut phase = String::new();
    let outcome = Outcome::of(simulation, frame, engine, |step, settled| {
        if phase != step.phase_name() {
            phase = step.phase_name().into();
            if step.shift > 1 {
                table.rule()?;
            }
        }
        Ok(table.styled_row(&columns.row(step, settled, &mut explainer), colour)?)
    })?;
    table.end()?;
    Ok(outcome)
}

/// One table for all the frames, with no row 0 and no prose.
fn write_csv(out: &mut dyn Write, simulation: &Simulation, columns: &Columns<'_>) -> Result<()> {
    let numbered = simulation.frames.len() > 1;
    let headings: Vec<_> = numbered.then(|| ("frame".into(), 0)).into_iter().chain(columns.headings()).collect();
    let mut table = TableWriter::begin(out, Format::Csv, &headings, false)?;
    let mut engine = Engine::new(&simulation.netlist);
    for (frame, number) in simulation.frames.iter().zip(1_u64..) {
        let mut explainer = simulation.explainer(frame);
        frame.run(&mut engine, |step, settled| {
            let cells =
                numbered.then(|| number.to_string()).into_iter().chain(columns.row(step, settled, &mut explainer));
            Ok(table.row(&cells.collect::<Vec<_>>())?)
        })?;
    }
    Ok(())
}

/// Each frame's result alone, in a line.
pub(crate) fn write_summary(
    out: &mut dyn Write,
    simulation: &Simulation,
    outcomes: &[Outcome],
    format: Format,
) -> Result<()> {
    let mut document = opening(simulation);
    match format {
        Format::Json => return json::write_outcomes(out, simulation, outcomes),
        Format::Csv => return Ok(results(outcomes, str::to_string).write(out, format)?),
        _ => document.paragraph(outcomes.first().map_or("", |outcome| &outcome.sentence)),
    };
    for outcome in outcomes.iter().skip(1) {
        document.line(&outcome.sentence);
    }
    Ok(document.write(out, format)?)
}

/// A row for each frame and, if it is to explain, the polynomials and the weight. JSON keeps its usual shape, with every shift.
pub(crate) fn write_codebook(out: &mut dyn Write, simulation: &Simulation, options: &Options) -> Result<()> {
    if options.format == Format::Json {
        return write_tables(out, simulation, options);
    }
    let heading = |field: &str| match field {
        _ if options.format == Format::Csv => field.into(),
        "input" => capitalised(simulation.word_noun()),
        "output" => capitalised(simulation.output_noun()),
        _ => capitalised(field),
    };
    let outcomes = Outcome::of_all(simulation)?;
    let mut table = results(&outcomes, heading);
    if options.explain {
        add_algebra(&mut table, simulation, &outcomes, options.format)?;
    }
    Ok(opening(simulation).table(table).write(out, options.format)?)
}

/// The columns that a lecture's codebook has beside its digits.
fn add_algebra(table: &mut Table, simulation: &Simulation, outcomes: &[Outcome], format: Format) -> Result<()> {
    let notation = &simulation.notation;
    let is_delay = simulation.plan.as_ref().and_then(Plan::convolutional).is_some();
    let headings = match format {
        Format::Csv => ["input_polynomial", "output_polynomial", "weight"].map(String::from),
        _ => [simulation.word_noun(), simulation.output_noun(), "weight"]
            .map(|noun| capitalised(noun) + if noun == "weight" { "" } else { " polynomial" }),
    };
    table.headings.extend(headings);
    for ((row, outcome), frame) in table.rows.iter_mut().zip(outcomes).zip(&simulation.frames) {
        let written = outcome.field("output").filter(|output| !output.is_empty());
        let output = written.map(|output| notation.parse_digits(output)).transpose()?.unwrap_or_default();
        let [input, output] = [frame.word().to_vec(), notation.order.other().arrange(output)].map(|word| {
            // With the delay operator the lowest power travels first.
            if is_delay { Poly::new(&notation.field, word) } else { Poly::from_word(&notation.field, &word) }
        });
        let variable = if is_delay { "D" } else { "X" };
        row.extend([&input, &output].map(|poly| notation.poly(poly).replace('X', variable)));
        row.push(output.weight().to_string());
    }
    Ok(())
}

fn results(outcomes: &[Outcome], heading: impl Fn(&str) -> String) -> Table {
    let mut table =
        Table::new(outcomes.iter().take(1).flat_map(|outcome| &outcome.fields).map(|(name, _)| heading(name)));
    for outcome in outcomes {
        table.push(outcome.fields.iter().map(|(_, value)| value));
    }
    table
}
