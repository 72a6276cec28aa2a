//! The diagrams of convolutional codes, read back from their geometry and held against convolution by hand.

mod common;

use std::collections::BTreeSet;

use common::{Folder, root};

const ACCENT: &str = "#0B5CC4";
const PLAIN: &str = "#1A1A1A";
const TAPS: [&str; 5] = ["11,10", "111,101", "111,111,101", "1101,1111", "10011,11101"];

type Spot = (i32, i32);

struct Line {
    ends: [Spot; 2],
    colour: String,
    is_dashed: bool,
}

/// What can be seen of an SVG.
#[derive(Default)]
struct Picture {
    lines: Vec<Line>,
    circles: Vec<(Spot, i32)>,
    texts: Vec<(Spot, String, String)>,
}

fn picture(what: &str) -> Picture {
    let (folder, mut picture) = (Folder::new(), Picture::default());
    folder.write("encoder.ron", std::fs::read(root().join("circuits/conv-encoder.ron")).unwrap());
    folder.shiftsim(&format!("draw {what} -o picture.svg")).ended(0);
    let svg = folder.read("picture.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    for group in document.descendants().filter(|node| node.has_tag_name("g") && !node.has_attribute("visibility")) {
        let (shape, colour) = (group.first_element_child().unwrap(), group.attribute("color").unwrap().to_string());
        let whole = |text: &str| text.parse::<f64>().unwrap() as i32;
        let number = |name: &str| whole(shape.attribute(name).unwrap());
        match shape.tag_name().name() {
            "circle" => picture.circles.push(((number("cx"), number("cy")), number("r"))),
            "text" => {
                let text = shape.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect();
                picture.texts.push(((number("x"), number("y") - number("font-size") / 3), text, colour));
            }
            _ => {
                let points = shape.attribute("points").unwrap().split(' ').map(|point| point.split_once(',').unwrap());
                let points: Vec<Spot> = points.map(|(x, y)| (whole(x), whole(y))).collect();
                let is_dashed = group.has_attribute("stroke-dasharray");
                picture.lines.push(Line { ends: [points[0], points[points.len() - 1]], colour, is_dashed });
            }
        }
    }
    picture
}

impl Picture {
    /// The texts in a row, after its heading.
    fn row(&self, heading: &str) -> String {
        let y = self.texts.iter().find(|text| text.1 == heading).unwrap().0.1;
        self.texts.iter().filter(|text| text.0.1 == y && text.1 != heading).map(|text| text.1.as_str()).collect()
    }

    /// The step and the state of the trellis node that is nearest to a spot.
    fn node(&self, (x, y): Spot) -> (usize, usize) {
        let nearest = |of: fn(Spot) -> i32, to: i32| {
            let all: BTreeSet<i32> = self.circles.iter().map(|circle| of(circle.0)).collect();
            all.iter().enumerate().min_by_key(|(_, at)| at.abs_diff(to)).unwrap().0
        };
        (nearest(|spot| spot.0, x), nearest(|spot| spot.1, y))
    }
}

fn digits(number: usize, length: usize) -> String {
    (0..length).rev().map(|i| if number >> i & 1 == 1 { '1' } else { '0' }).collect()
}

fn memory(taps: &str) -> usize {
    taps.find(',').unwrap() - 1
}

fn encoded(taps: &str, message: &str) -> String {
    let sent = |time: usize, tap: &str| {
        let products = message[..=time].chars().rev().zip(tap.chars()).filter(|&pair| pair == ('1', '1'));
        if products.count() % 2 == 1 { '1' } else { '0' }
    };
    (0..message.len()).flat_map(|time| taps.split(',').map(move |tap| sent(time, tap))).collect()
}

fn distance(a: &str, b: &str) -> usize {
    a.chars().zip(b.chars()).filter(|(a, b)| a != b).count()
}

#[test]
fn the_viterbi_trellis_holds_the_least_distances_and_their_paths() {
    const STEPS: usize = 7;
    for (taps, seed) in
        TAPS.into_iter().flat_map(|taps| [(taps, 0x9E37_79B9), (taps, 0x7F4A_7C15), (taps, 0x1234_5678)])
    {
        let (received, states) = (digits(seed, STEPS * taps.split(',').count()), 1 << memory(taps));
        let drawn = picture(&format!("viterbi {received} --taps {taps} --no-tail --diagram trellis"));
        let cost = |message: &str| distance(&encoded(taps, message), &received);
        let least =
            |step: usize, state| (state..1 << step).step_by(states).map(|message| cost(&digits(message, step))).min();
        let survivor = |mut node: (usize, usize)| {
            let mut message = String::new();
            while node.0 > 0 {
                let kept = drawn.lines.iter().filter(|line| [PLAIN, ACCENT].contains(&&*line.colour));
                let entering: Vec<&Line> = kept.filter(|line| drawn.node(line.ends[1]) == node).collect();
                assert_eq!(entering.len(), 1);
                message.insert(0, if entering[0].is_dashed { '1' } else { '0' });
                node = drawn.node(entering[0].ends[0]);
            }
            message
        };
        let metrics: Vec<_> =
            drawn.texts.iter().filter(|text| drawn.circles.iter().any(|circle| circle.0 == text.0)).collect();
        assert_eq!(metrics.len(), (0..=STEPS).map(|step| states.min(1 << step)).sum::<usize>());
        for (at, metric, _) in metrics {
            let (step, state) = drawn.node(*at);
            assert_eq!(metric.parse().ok(), least(step, state), "{taps} {received}");
            assert!(step < STEPS || Some(cost(&survivor((step, state)))) == least(step, state));
        }
        let chosen = drawn.lines.iter().filter(|line| line.colour == ACCENT);
        let message: String = chosen.map(|line| if line.is_dashed { '1' } else { '0' }).collect();
        assert_eq!(Some(cost(&message)), (0..states).filter_map(|state| least(STEPS, state)).min());
        assert_eq!(
            ["Received", "Nearest", "Decoded"].map(|row| drawn.row(row)),
            [received, encoded(taps, &message), message]
        );
    }
}

#[test]
fn a_messages_path_bears_its_codeword() {
    for taps in TAPS {
        let message = format!("1011{}", "0".repeat(memory(taps)));
        let tree = picture(&format!("conv-encoder 1011 --taps {taps} --diagram tree"));
        let lit = tree.texts.iter().filter(|text| text.2 == ACCENT);
        assert_eq!(lit.map(|text| text.1.as_str()).collect::<String>(), encoded(taps, &message));
        assert_eq!(
            tree.lines.iter().filter(|line| line.colour == PLAIN).count(),
            31 + 16 * memory(taps) - message.len()
        );
        let trellis = picture(&format!("conv-encoder 1011 --taps {taps} --diagram trellis"));
        assert_eq!([trellis.row("Sent"), trellis.row("Input")], [encoded(taps, &message), message]);
    }
    assert_eq!(picture("conv-encoder 10011 --taps 111,101 --diagram trellis --shift 2").row("Sent"), "1110");
    assert_eq!(picture("encoder.ron 10011 --diagram trellis").row("Sent"), "11101111010111");
}

#[test]
fn each_arrow_of_a_state_diagram_is_a_move_of_the_register() {
    for taps in TAPS.into_iter().chain(["101011,111101"]) {
        let (drawn, memory) = (picture(&format!("conv-encoder --taps {taps} --diagram states")), memory(taps));
        let gap = |a: Spot, b: Spot| (a.0 - b.0).pow(2) + (a.1 - b.1).pow(2);
        let states =
            || drawn.texts.iter().filter(|text| text.1.len() == memory && !text.1.contains(|c| !"01".contains(c)));
        let state = |at: Spot| states().min_by_key(|text| gap(text.0, at)).unwrap().1.clone();
        let moves = drawn.lines.iter().map(|line| (state(line.ends[0]), line.is_dashed, state(line.ends[1])));
        let windows =
            (1..(2 << memory) - 1).map(|window| (digits(window / 2, memory), window % 2 == 1, digits(window, memory)));
        assert_eq!(moves.filter(|(from, _, to)| from != to).collect::<BTreeSet<_>>(), windows.collect(), "{taps}");

        let folder = Folder::new();
        folder.shiftsim(&format!("draw viterbi --taps {taps} --diagram states -o states.dot")).ended(0);
        for window in 0..2 << memory {
            let sent = &encoded(taps, &digits(window, memory + 1))[memory * taps.split(',').count()..];
            let edge = format!("s{} -> s{} [label=\"{}/{sent}\"", window / 2, window % (1 << memory), window % 2);
            assert!(folder.read("states.dot").contains(&edge), "{taps}: {edge}");
        }
    }
}

#[test]
fn what_has_no_diagram_is_told_why() {
    let folder = Folder::new();
    folder.write("encoder.ron", std::fs::read(root().join("circuits/encoder.ron")).unwrap());
    for (what, cause) in [
        ("encoder -g 1+X+X^3 --diagram tree -o a.svg", "for convolutional codes"),
        ("encoder.ron --diagram states -o a.html", "controls change"),
        ("conv-encoder 1011011101 --taps 7,5 --diagram tree -o a.svg", "--shifts"),
        ("conv-encoder --taps 7,5 --diagram trellis --shifts 99999999999 -o a.svg", "diagram length"),
        ("conv-encoder --taps 0o17777777777,1 --diagram trellis -o a.svg", "stage count"),
        ("conv-encoder --taps 561,753 --diagram states -o a.svg", "state diagram size"),
        ("conv-encoder --taps 7,5 --diagram tree -o a.dot", "only `states`"),
        ("conv-encoder 10 01 --taps 7,5 --diagram trellis -o a.svg", "one word"),
        ("conv-encoder --taps 7,5 --diagram trellis --shift 2 -o a.svg", "needs a word"),
    ] {
        folder.shiftsim(&format!("draw {what}")).refused(&[cause]);
    }
}

#[test]
#[ignore = "needs pdfLaTeX with TikZ, and Graphviz"]
fn the_diagrams_compile() {
    let folder = Folder::new();
    let text = std::fs::read_to_string(root().join("circuits/conv-encoder.ron")).unwrap();
    folder.write("odd.ron", text.replacen("name: \"", r#"name: "\\end{document} $%#_ \"]; "#, 1));
    for what in [
        "conv-encoder 1011 --taps 111,101 --diagram tree",
        "conv-encoder --taps 23,35 --diagram trellis",
        "odd.ron --diagram states",
        "viterbi 11011110010111 --taps 111,101 --diagram trellis",
    ] {
        folder.shiftsim(&format!("draw {what} -o figure.tex")).ended(0);
        let log =
            folder.program("pdflatex", &["-halt-on-error", "-interaction=nonstopmode", "figure.tex"]).ended(0).stdout;
        assert!(log.replace('\n', "").contains("(1 page"), "{what}: {log}");
    }
    folder.shiftsim("draw odd.ron --diagram states -o states.dot").ended(0);
    assert_eq!(folder.program("dot", &["-Tplain", "states.dot"]).ended(0).stdout.matches("\nedge ").count(), 8);
}

#[test]
fn the_tail_has_only_the_branches_of_a_zero() {
    let drawn = picture("viterbi 11011110010111 --taps 111,101 --diagram trellis");
    let is_branch = |line: &&Line| line.ends[1].0 - line.ends[0].0 > 50;
    let into = |step: usize| {
        let branches = drawn.lines.iter().filter(is_branch).filter(|line| drawn.node(line.ends[1]).0 == step);
        branches.map(|line| u8::from(line.is_dashed)).collect::<Vec<_>>()
    };
    assert_eq!([into(5), into(6), into(7)], [vec![0, 1, 0, 1, 0, 1, 0, 1], vec![0; 4], vec![0; 2]]);
}

#[test]
fn a_viterbi_runs_csv_is_its_table() {
    let line = "run viterbi 11011110010111 --taps 111,101";
    let text = common::shiftsim(line).ended(0).stdout;
    let csv = common::shiftsim(&format!("{line} --format csv")).ended(0).stdout;
    assert!(csv.starts_with("step,received,state,metric,survivor,note\n0,,a 00,0,,\n1,11,a 00,2,0,\n1,11,b 01,0,1,\n"));
    let rows: Vec<&str> =
        text.lines().filter(|row| row.starts_with(|c: char| c == ' ' || c.is_ascii_digit())).collect();
    assert_eq!(rows.len(), csv.lines().count() - 1);
    for (row, record) in rows.into_iter().zip(csv.lines().skip(1)) {
        let cells = record.splitn(3, ',').last().unwrap().replace([',', '"', ' '], "");
        assert!(row.replace(' ', "").ends_with(&cells), "{row} is not {record}");
    }
}
