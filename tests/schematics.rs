//! What `draw` writes for a circuit: values, names, TikZ and DOT.

mod common;

use common::Folder;

const HOSTILE: [&str; 4] = ["<script>a&amp;\"'", "\\input{x}$%#_^^5c~", "]]>é中\\N{", "a\\\"];b->c"];

/// The visible texts that have this role, with their nets.
fn texts(svg: &str, role: &str) -> Vec<(String, String)> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let groups = document.descendants().filter(|node| node.attribute("data-role") == Some(role));
    let words = |group: roxmltree::Node| {
        let text = group.children().find(|child| child.has_tag_name("text"))?;
        let pieces = text.descendants().filter(roxmltree::Node::is_text).filter_map(|node| node.text());
        Some((group.attribute("data-net")?.into(), pieces.collect()))
    };
    groups.filter(|group| group.attribute("visibility").is_none()).filter_map(words).collect()
}

fn drawn(folder: &Folder, line: &str, file: &str) -> String {
    folder.shiftsim(&format!("draw {line} -o {file}")).ended(0);
    folder.read(file)
}

/// A register whose nets and title are all markup.
fn hostile() -> Folder {
    let [a, b, c, d] = HOSTILE.map(|name| format!("{name:?}"));
    let folder = Folder::new();
    let nets = format!("{b}: Dff(d: {d}), {c}: Dff(d: {b}), {d}: Xor({a}, {c})");
    folder
        .write("names.ron", format!("Circuit(format: 1, name: {b}, inputs: [{a}], outputs: [{d}], nets: {{{nets}}})"));
    folder
}

#[test]
fn the_encoder_shows_the_textbooks_table() {
    // Lin and Costello's example: the message 1011 under g(X) = 1 + X + X^3.
    let folder = Folder::new();
    let rows = [
        ("000", None),
        ("110", Some("1")),
        ("101", Some("1")),
        ("100", Some("0")),
        ("100", Some("1")),
        ("010", Some("0")),
    ];
    for (shift, (register, output)) in rows.into_iter().enumerate() {
        let svg = drawn(&folder, &format!("encoder 1011 -g 1+X+X^3 --shift {shift}"), "a.svg");
        assert_eq!(texts(&svg, "held").into_iter().map(|(_, digit)| digit).collect::<String>(), register);
        let shown = texts(&svg, "value").into_iter().find(|(net, _)| net == "v");
        assert_eq!(shown.map(|(_, digit)| digit).as_deref(), output);
        let document = roxmltree::Document::parse(&svg).unwrap();
        let hidden = document.descendants().filter(|node| node.attribute("visibility").is_some());
        let roles = hidden.filter_map(|node| node.attribute("data-role"));
        let blades: Vec<_> = roles.filter(|role| ["on", "off"].contains(role)).collect();
        assert_eq!(blades, [if shift <= 4 { "off" } else { "on" }]);
    }
}

#[test]
fn a_stage_shows_the_digit_on_its_wire_over_the_one_that_it_loads() {
    // The same example: the second shift takes the register from 110 to 101.
    let svg = drawn(&Folder::new(), "encoder 1011 -g 1+X+X^3 --shift 2", "a.svg");
    let digits = |role| {
        let by_net: std::collections::BTreeMap<String, String> = texts(&svg, role).into_iter().collect();
        by_net.into_iter().filter(|(net, _)| net.starts_with('b')).map(|(_, text)| text)
    };
    assert_eq!(digits("was").collect::<Vec<_>>(), ["was 1", "was 1", "was 0"]);
    assert_eq!([digits("value").collect::<String>(), digits("held").collect()], ["110", "101"]);
}

#[test]
fn the_general_figure_has_the_textbooks_letters_in_order() {
    let folder = Folder::new();
    for (kind, taps) in [
        ("encoder", ["g1", "g2", "gn−k−1"]),
        ("syndrome", ["g1", "g2", "gn−k−1"]),
        ("meggitt", ["g1", "g2", "gn−k−1"]),
        ("h-encoder", ["hk−1", "hk−2", "h1"]),
        ("lfsr --galois", ["g1", "g2", "gm−1"]),
    ] {
        let svg = drawn(&folder, &format!("{kind} --general"), "a.svg");
        let document = roxmltree::Document::parse(&svg).unwrap();
        let lettered =
            document.descendants().filter(|node| node.has_tag_name("text") && matches!(node.text(), Some("g" | "h")));
        let mut found: Vec<(i32, String)> = lettered
            .map(|text| {
                (
                    text.attribute("x").unwrap().parse().unwrap(),
                    text.children().filter_map(|piece| piece.text()).collect(),
                )
            })
            .collect();
        found.sort();
        assert_eq!(found.into_iter().map(|(_, tap)| tap).collect::<Vec<_>>(), taps, "{kind}");
    }
    folder.shiftsim("draw viterbi --general -o a.svg").refused(&["no general figure"]);
    assert!(folder.shiftsim("draw encoder --general -g 1+X -o a.svg").ended(0).stderr.contains("-g"));
}

#[test]
fn every_digit_shown_is_the_tables() {
    let folder = Folder::new();
    for (line, register) in
        [("meggitt 1011011 -g 1+X+X^3", "s"), ("encoder 1,2,3,4,5,6,7,8,9,10,11 --code rs-15-11", "b")]
    {
        let shift = 9;
        let svg = drawn(&folder, &format!("{line} --shift {shift}"), "a.svg");
        let table = folder.shiftsim(&format!("run {line} --format json")).ended(0).json();
        let row = &table["frames"][0]["rows"][shift - 1];
        let stages = texts(&svg, "held").into_iter().filter(|(net, _)| net != "buffer").map(|(_, digit)| digit);
        let separator = if register == "b" { "," } else { "" };
        assert_eq!(stages.collect::<Vec<_>>().join(separator), row["registers"][register]);
        let values = texts(&svg, "value");
        for (port, digit) in ["inputs", "outputs"].iter().flat_map(|ports| row[ports].as_object().unwrap()) {
            assert!(values.contains(&(port.clone(), digit.as_str().unwrap().into())), "{port} of {line}");
        }
    }
}

#[test]
fn names_holding_markup_stay_text() {
    let folder = hostile();
    let svg = drawn(&folder, "names.ron", "a.svg");
    let written: Vec<_> = [texts(&svg, "part"), texts(&svg, "label")].concat();
    for name in HOSTILE {
        // The one caret before a digit has raised it.
        assert!(written.contains(&(name.into(), name.replace("^5", "5"))), "{name} in {written:?}");
    }
    assert!(!svg.contains("<script"));
    assert!(!drawn(&folder, "names.ron", "a.tex").contains("\\input{"));
}

#[test]
fn the_graph_has_an_edge_for_each_input() {
    let dot = drawn(&Folder::new(), "encoder -g 1+X+X^3", "a.dot");
    let label =
        |node: &str| dot.split(&format!("  {node} [label=\"")).nth(1).unwrap().split(['"', '\\']).next().unwrap();
    let edges = dot.lines().filter_map(|line| line.trim().split_once(" -> "));
    let edges = edges.map(|(from, to)| format!("{}>{}", label(from), label(to.split([' ', ';']).next().unwrap())));
    assert_eq!(
        edges.collect::<Vec<_>>().join(" "),
        "m>sum b2>sum sum>feedback gate>feedback feedback>b0 b0>tap1 feedback>tap1 tap1>b1 b1>b2 gate>v m>v b2>v v>v"
    );
}

#[test]
fn a_long_delay_is_elided() {
    let folder = Folder::new();
    folder.write(
        "long.ron",
        r#"Circuit(format: 1, inputs: ["a"], outputs: ["z"], nets: {"z": Delay(d: "a", stages: 100000)})"#,
    );
    let svg = drawn(&folder, "long.ron 101 --shift 3", "a.svg");
    assert_eq!(texts(&svg, "held").into_iter().map(|(_, digit)| digit).collect::<String>(), "10100000000000");
    assert!(svg.contains("z, 100,000 stages"));
}

#[test]
fn a_picture_with_boxes_tells_of_full() {
    let folder = Folder::new();
    for (line, tells) in [
        ("viterbi --taps 111,101 -o a.svg", true),
        ("meggitt --code bch-15-7 -o a.tex", true),
        ("meggitt --code bch-15-7 -o a.html", false),
        ("meggitt --code bch-15-7 --full -o a.svg", false),
        ("encoder -g 1+X+X^3 -o a.svg", false),
    ] {
        assert_eq!(folder.shiftsim(&format!("draw {line}")).ended(0).stderr.contains("--full"), tells, "{line}");
    }
}

#[test]
fn a_caption_names_a_phase_only_if_there_is_one() {
    let folder = Folder::new();
    folder.write("a.bench", "INPUT(a)\nOUTPUT(q)\nq = DFF(a)\n").write("in.csv", "a\n1\n0\n");
    assert!(drawn(&folder, "a.bench --stimulus in.csv --shift 2", "a.svg").contains("Shift 2: wires"));
    assert!(drawn(&folder, "encoder 1011 -g 1+X+X^3 --shift 5", "a.svg").contains("Shift 5 (parity): wires"));
}

#[test]
fn a_design_with_no_schedule_shows_a_row_of_its_stimulus() {
    let folder = Folder::new();
    folder.shiftsim("convert encoder -g 1+X+X^3 lab.circ").ended(0);
    folder.write("in.csv", "m,gate\n1,1\n1,1\n0,1\n");
    let svg = drawn(&folder, "lab.circ --stimulus in.csv --shift 2", "a.svg");
    assert_eq!(texts(&svg, "held").into_iter().map(|(_, digit)| digit).collect::<String>(), "101");
    for (line, words) in [
        ("lab.circ --shift 2 -o a.svg", "with --stimulus"),
        ("lab.circ --stimulus in.csv --shift 4 -o a.svg", "no shift 4"),
        ("lab.circ --stimulus in.csv --shift 2 -o a.html", "a switch for each input"),
        ("encoder 1011 -g 1+X+X^3 --stimulus in.csv --shift 2 -o a.svg", "one or the other"),
        ("encoder -g 1+X+X^3 --shift 2 -o a.svg", "--shift needs a word"),
    ] {
        folder.shiftsim(&format!("draw {line}")).refused(&[words]);
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn the_tikz_compiles_alone_and_in_notes() {
    let folder = hostile();
    let lines =
        ["meggitt 1011011 -g 1+X+X^3 --shift 12", "encoder --code rs-15-11", "viterbi --taps 111,101", "names.ron"];
    let mut notes = String::from("\\documentclass{article}\\usepackage{tikz}\\begin{document}\n");
    for (i, line) in lines.iter().enumerate() {
        drawn(&folder, line, &format!("figure{i}.tex"));
        notes += &format!("\\input{{figure{i}}}\\newpage\n");
    }
    folder.write("notes.tex", notes + "The end.\\end{document}\n");
    for (file, pages) in [("figure0.tex", "(1 page,"), ("notes.tex", "(5 pages,")] {
        let log = folder.program("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", file]).ended(0).stdout;
        assert!(log.contains(pages), "{log}");
    }
}

#[test]
#[ignore = "needs graphviz"]
fn graphviz_reads_the_names_as_text() {
    let folder = hostile();
    drawn(&folder, "names.ron", "a.dot");
    let svg = folder.program("dot", &["-Tsvg", "a.dot"]).ended(0).stdout;
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(&svg, options).unwrap();
    for name in HOSTILE {
        assert!(document.descendants().any(|node| node.has_tag_name("text") && node.text() == Some(name)), "{name}");
    }
}
