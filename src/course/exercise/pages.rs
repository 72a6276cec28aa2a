//! A problem and its solution, as Markdown or LaTeX.

use crate::code::Code;
use crate::course::Question;
use crate::diagnostic::{Notes, Result, count, listed};
use crate::kinds::Plan;
use crate::report::{Document, Format, picture, shifts};
use crate::schematic;
use crate::simulation::Request;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,margin=18mm]{geometry}
\usepackage{array,longtable,tikz}
\raggedright
\setlength{\parskip}{1ex}
\setlength{\LTleft}{0pt}
\newsavebox{\circuit}
\newcommand{\fitted}{\ifdim\wd\circuit>\linewidth\sbox\circuit{\resizebox{\linewidth}{!}{\usebox\circuit}}\fi
  \ifdim\ht\circuit>10cm\resizebox{!}{10cm}{\usebox\circuit}\else\usebox\circuit\fi}
\pagestyle{empty}
\begin{document}
";

/// How a Markdown page opens the link to its figure.
const FIGURE_LINK: &str = "![The circuit](";

/// The circuit as TikZ or, for Markdown, as SVG. A trellis is worked without one.
pub(crate) fn figure(question: &Question, format: Format) -> Option<String> {
    let netlist = Some(&question.simulation.netlist).filter(|_| question.simulation.trellis().is_none())?;
    let drawing = schematic::gates(netlist, &schematic::Options::default()).ok()?;
    Some(if format == Format::Latex { picture::tikz(&drawing) } else { picture::svg(&drawing) })
}

/// What a problem says before its figure and after it.
pub(crate) struct Statement {
    pub circuit: Document,
    pub task: Document,
}

pub(crate) fn statement(question: &Question, word: &str) -> Statement {
    let simulation = &question.simulation;
    let mut circuit = shifts::opening(simulation);
    if let Some(Code::Block(code)) = simulation.plan.as_ref().and_then(Plan::code) {
        circuit.paragraph("The rows of G:").verbatim(&simulation.notation.matrix(&code.g).join("\n"));
    }
    // The first lines repeat the title.
    circuit.paragraph(simulation.netlist.circuit().about.get(2..).unwrap_or_default().join(" ").replace('`', ""));
    let mut task = Document::default();
    if !word.is_empty() {
        task.paragraph(format!("Your {} is {word}.", simulation.word_noun()));
    }
    if simulation.trellis().is_some() {
        task.line("Give each state's metric at each step, and its survivor as the message digits so far.");
    } else if simulation.algebraic().is_some() {
        task.line("Give the syndromes after each digit enters, and the terms of σ(X) past its 1 after each iteration.");
        task.line("Write each register as its digits, in the order above.");
    } else {
        let ports = question.word_inputs().into_iter().chain(question.asked_outputs()).map(|port| &port.name);
        let during = Some(listed(ports.clone())).filter(|_| ports.count() > 0);
        task.line(format!(
            "Fill in the table for {}. A row holds {}the register {} after it.",
            count(question.shifts(), "shift"),
            during.map_or(String::new(), |ports| format!("{ports} during its shift, and ")),
            simulation.netlist.registers[0].name
        ));
    }
    Statement { circuit, task }
}

/// `name` is that of the student's files, without an extension.
pub(super) fn problem(
    heading: &str,
    question: &Question,
    word: &str,
    name: &str,
    figure: Option<&str>,
    format: Format,
) -> String {
    let Statement { circuit, mut task } = statement(question, word);
    let opening = Document::default().heading(heading).append(circuit).render(format);
    let opening = match (figure, format) {
        (Some(tikz), Format::Latex) => format!("{opening}\n\\sbox\\circuit{{%\n{tikz}}}\\fitted\n\n"),
        (Some(_), _) => format!("{opening}\n{FIGURE_LINK}{name}.svg)\n\n"),
        (None, _) => opening + "\n",
    };
    let blank = question.blank();
    task.line(format!("Hand it in as {name}.csv."));
    let columns = blank.headings.len();
    let page = task.table(blank).render(format);
    if format != Format::Latex {
        return opening + &page;
    }
    // Ruled, with room to write in.
    let ruled = format!("{{|{}}}", "c|".repeat(columns));
    let page = page.replace(&format!("{{tabular}}{{{}}}", "l".repeat(columns)), &format!("{{tabular}}{ruled}"));
    let gap = (48 / columns).clamp(1, 5);
    format!(
        "{opening}{{\\renewcommand{{\\arraystretch}}{{1.15}}\\setlength{{\\tabcolsep}}{{{gap}mm}}\n{}}}\n",
        breakable(&page)
    )
}

pub(super) fn solution(heading: &str, request: &Request, format: Format) -> Result<String> {
    let simulation = request.generate(&mut Notes::new())?;
    let mut page = Document::default().heading(heading).render(format).into_bytes();
    page.push(b'\n');
    // Metrics and survivors, or syndromes and iterations, are their own explanation.
    let explain = simulation.trellis().is_none() && simulation.algebraic().is_none();
    shifts::write_tables(&mut page, &simulation, &shifts::Options { format, explain, ..Default::default() })?;
    let page = String::from_utf8_lossy(&page);
    Ok(if format == Format::Latex {
        format!(
            "{{\\small\\setlength{{\\tabcolsep}}{{3pt}}\\renewcommand{{\\arraystretch}}{{1.2}}\n{}}}\n",
            breakable(&wrapped(&page))
        )
    } else {
        page.into()
    })
}

/// Lets the last column, which explains the row, take the width that the others leave.
fn wrapped(page: &str) -> String {
    page.replace("l}\n\\hline", ">{\\raggedright\\arraybackslash}p{0.36\\linewidth}}\n\\hline")
        .replace('+', "+\\allowbreak{}")
}

fn breakable(page: &str) -> String {
    page.replace("{tabular}", "{longtable}")
}

/// The pages as they stand in the class's file, a folder above their figures.
pub(super) fn for_class(pages: &[String], format: Format) -> String {
    bound(pages, format).replace(FIGURE_LINK, &format!("{FIGURE_LINK}problems/"))
}

/// One file, in which each page begins a new sheet.
pub(super) fn bound(pages: &[String], format: Format) -> String {
    match format {
        Format::Latex => format!("{PREAMBLE}{}\\end{{document}}\n", pages.join("\\clearpage\n")),
        _ => pages.join("\n"),
    }
}
