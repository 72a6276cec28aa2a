//! Timing diagrams, read back from WaveDrom's JSON and from the SVG.

mod common;

use common::Folder;
use serde_json::Value;

/// A trace's value in each slot, with spaces between.
fn trace(diagram: &Value, name: &str) -> String {
    let signal = diagram["signal"].as_array().unwrap().iter().find(|signal| signal["name"] == name);
    let signal = signal.unwrap_or_else(|| panic!("no {name} in {diagram:#}"));
    let mut data = signal["data"].as_array().into_iter().flatten();
    let mut values: Vec<String> = Vec::new();
    for mark in signal["wave"].as_str().unwrap().chars() {
        values.push(match mark {
            '.' => values[values.len() - 1].clone(),
            '=' => data.next().unwrap().as_str().unwrap().into(),
            '9' => format!("{}!", data.next().unwrap().as_str().unwrap()),
            _ => mark.into(),
        });
    }
    values.join(" ")
}

fn wavedrom(folder: &Folder, line: &str) -> Value {
    folder.shiftsim(&format!("draw {line} --timing -o a.json")).ended(0);
    serde_json::from_str(&folder.read("a.json")).unwrap()
}

#[test]
fn the_encoders_traces_are_the_textbooks_table() {
    // Lin and Costello's example: 1011 under g(X) = 1 + X + X^3 takes the register through 110, 101, 100 and 100.
    let diagram = wavedrom(&Folder::new(), "encoder 1011 -g 1+X+X^3 --show feedback");
    for (name, values) in [
        ("m", "1 1 0 1 0 0 0 x"),
        ("b0", "0 1 1 1 1 0 0 0"),
        ("b1", "0 1 0 0 0 1 0 0"),
        ("b2", "0 0 1 0 0 0 1 0"),
        ("feedback", "1 1 1 1 0 0 0 x"),
        ("v", "1 1 0 1 0 0 1 x"),
        ("phase", "message message message message parity parity parity x"),
    ] {
        assert_eq!(trace(&diagram, name), values, "{name}");
    }
}

#[test]
fn a_long_register_is_a_number() {
    // The catalogue's check value.
    let diagram = wavedrom(&Folder::new(), "crc --code CRC-16/XMODEM --text 123456789");
    let registers = diagram["signal"].as_array().unwrap().iter().filter_map(|signal| signal["data"].as_array());
    assert!(registers.flatten().any(|value| value == "0x31C3"), "{diagram:#}");
}

#[test]
fn a_stimulus_is_a_run_and_no_run_is_refused() {
    let folder = Folder::new();
    folder.write("a.bench", "INPUT(a)\nOUTPUT(q)\nq = DFF(a)\n").write("in.csv", "a\n1\n0\n");
    assert_eq!(trace(&wavedrom(&folder, "a.bench --stimulus in.csv"), "q"), "0 1 0");
    for (line, words) in [
        ("encoder -g 1+X+X^3 --timing -o a.svg", "needs a run"),
        ("encoder 1011 -g 1+X+X^3 -o a.json", "--timing"),
        ("encoder 1011 -g 1+X+X^3 --timing -o a.html", "cannot hold a timing diagram"),
        ("encoder 1011 -g 1+X+X^3 --timing --shift 9 -o a.svg", "no shift 9"),
        ("encoder 1011 -g 1+X+X^3 --timing --show fedback -o a.svg", "feedback"),
        ("lfsr -g 1+X+X^3 --shifts 100000 --timing -o a.svg", "timing diagram length"),
    ] {
        folder.shiftsim(&format!("draw {line}")).refused(&[words]);
    }
}

#[test]
fn the_picture_has_a_level_for_each_digit() {
    let folder = Folder::new();
    folder.shiftsim("draw encoder 1011 -g 1+X+X^3 --timing -o a.svg").ended(0);
    let svg = folder.read("a.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let place = |text: &str, side: &str| -> f64 {
        let node = document.descendants().find(|node| node.has_tag_name("text") && node.text() == Some(text));
        node.unwrap().attribute(side).unwrap().parse().unwrap()
    };
    let lines = document.descendants().filter_map(|node| node.attribute("points"));
    let lines: Vec<Vec<f64>> =
        lines.map(|points| points.split([' ', ',']).map(|n| n.parse().unwrap()).collect()).collect();
    let middle = place("v", "y") - 5.0;
    let digit = |shift: u32| {
        let x = place(&shift.to_string(), "x");
        let mut segments = lines.iter().flat_map(|line| line.windows(4).step_by(2));
        let level = segments.find(|s| s[0] < x && x < s[2] && (s[1] - middle).abs() < 15.0).unwrap()[1];
        if level < middle { '1' } else { '0' }
    };
    assert_eq!((1..=7).rev().map(digit).collect::<String>(), "1001011");
}

#[test]
fn a_failure_stands_beside_what_is_expected() {
    let folder = Folder::new();
    folder.write("mirrored.ron", folder.shiftsim("new encoder -g 1+X^2+X^3").ended(0).stdout);
    let check = |flags: &str| folder.shiftsim(&format!("check mirrored.ron --as encoder --format json {flags}"));
    let verdict = check("-g 1+X+X^3 --timing a.json").ended(1).json();
    let diagram = serde_json::from_str(&folder.read("a.json")).unwrap();
    // The rightmost digit of a word is the first in time.
    let [got, expected] =
        ["got", "expected"].map(|row| verdict["counterexample"][row][0].as_str().unwrap().chars().rev());
    let marked = got.zip(expected.clone()).map(|(got, due)| if got == due { got.into() } else { format!("{got}!") });
    assert_eq!(trace(&diagram, "v"), marked.collect::<Vec<_>>().join(" ") + " x");
    assert_eq!(trace(&diagram, "expected").replace([' ', 'x'], ""), expected.collect::<String>());
    check("-g 1+X+X^3 --timing a.svg").ended(1);
    assert!(folder.read("a.svg").contains("is expected."));
    assert!(check("-g 1+X^2+X^3 --timing b.svg").ended(0).stderr.contains("no timing diagram"));
    check("-g 1+X+X^3 --timing a.html").refused(&["cannot hold a timing diagram"]);
}
