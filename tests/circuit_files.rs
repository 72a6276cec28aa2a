//! Circuit files: what they mean, and what their mistakes are told.

mod common;
mod oracle;

use common::{Folder, Ran, root, shiftsim};
use oracle::each;

fn encoder() -> String {
    std::fs::read_to_string(root().join("tests/format-1/encoder.ron")).unwrap()
}

fn edited(from: &str, to: &str) -> Ran {
    assert!(encoder().contains(from), "{from}");
    Folder::new().write("e.ron", encoder().replacen(from, to, 1)).shiftsim("run e.ron 1011")
}

#[test]
fn files_stored_in_format_1_open_whole() {
    assert_eq!(
        each(&shiftsim("run tests/format-1/encoder.ron 1011 --format json").ended(0).json(), "output"),
        ["1001011"]
    );
    let run = shiftsim("run tests/format-1/every-field.ron 3567 --format csv").ended(0);
    // Worked by hand in GF(8), where 2·3 = 6, 2·5 = 1, 2·6 = 7 and 2·7 = 5.
    let table = "\
shift,phase,pair,load,wipe,held,line,sum,flags
1,in,35,1,0,3,03,4,10
2,in,67,1,0,6,36,6,10
3,out,00,0,0,6,60,6,01
4,out,00,0,1,0,00,6,10
";
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), (table, ""));
}

#[test]
fn each_mistake_gets_its_own_message() {
    edited(r#"Xor("b0", "feedback")"#, r#"Xor("b0", "feedbak")"#).refused(&[
        "e.ron:11",
        "unknown net `feedbak`",
        "did you mean `feedback`",
    ]);
    edited(r#"Xor("m", "b2")"#, r#"Xor("m", "tap")"#).refused(&["sum -> feedback -> tap -> sum", "e.ron:8", "11 |"]);
    edited(r#""b2": Dff"#, r#""b1": Dff"#).refused(&["`b1` is defined twice", "e.ron:13", "first defined here"]);
    edited("controls:", "control:").refused(&["unknown field `control`", "e.ron:5", "did you mean `controls`"]);
    edited(r#"Dff(d: "tap")"#, r#"Dff(d: "tap", reset: "gate")"#).refused(&["unknown field `reset`", "e.ron:12"]);
    edited("And(", "AND(").refused(&["unknown cell `AND`", "did you mean `And`"]);
    edited("format: 1,", "clocks: Two, format: 2,").refused(&["format 2", "upgrade"]);
    edited("format: 1,", "").refused(&["`format`", "Circuit(format: 1"]);
    edited(r#"Dff(d: "tap")"#, r#"Dff(d: "tap", init: 2)"#).refused(&["e.ron:12", "not a symbol of GF(2)"]);
    edited(r#"["b0", "b1", "b2"]"#, r#"["b0", "tap"]"#).refused(&["e.ron:16", "not a flip-flop"]);
    edited(r#"on: ["gate"]"#, r#"on: ["gat"]"#).refused(&["e.ron:18", "did you mean `gate`"]);
    edited(r#""tap": Xor"#, r#""tap: Xor"#).refused(&["e.ron:11"]);
    edited("    ],\n)", "").refused(&["ends too soon"]);
}

#[test]
fn a_missing_comma_points_at_its_own_line() {
    let text = encoder();
    let lines: Vec<&str> = text.lines().collect();
    let needs_comma = |&i: &usize| lines[i].ends_with(',') && !lines[i + 1].trim_start().starts_with(['}', ']', ')']);
    for i in (0..lines.len() - 1).filter(needs_comma) {
        let without = format!("{}  // a remark\n", lines[i].trim_end_matches(','));
        let broken = [&lines[..i], &[without.as_str()], &lines[i + 1..]].concat().join("\n");
        Folder::new()
            .write("e.ron", broken)
            .shiftsim("run e.ron 1011")
            .refused(&["comma is missing", &format!("e.ron:{}:", i + 1)]);
    }
    edited(r#""m", "b2""#, r#""m" "b2""#).refused(&["comma is missing", "e.ron:8"]);
}

#[test]
fn an_unused_net_gets_a_warning() {
    let ran = edited("nets: {", "nets: {\n\"spare\": Not(\"m\"),").ended(0);
    assert!(ran.stderr.contains("warning") && ran.stderr.contains("`spare`") && ran.stdout.contains("1001011"));
}

#[test]
fn a_file_from_a_word_processor_reads_the_same() {
    let mut opening = false;
    let curly = encoder()
        .chars()
        .map(|c| {
            if c == '"' {
                opening = !opening;
                if opening { '“' } else { '”' }
            } else {
                c
            }
        })
        .collect::<String>();
    let saved = format!("\u{feff}{}", curly.replace(' ', "\u{a0}").replace('\n', "\r\n"));
    assert_eq!(
        Folder::new().write("e.ron", saved).shiftsim("run e.ron 1011").ended(0).stdout,
        edited("nets", "nets").stdout
    );
}

#[test]
fn a_symbol_cannot_stand_for_a_bit() {
    edited("inputs:", "field: GF(order: 3), inputs:").refused(&["`sum` needs a bit", "Add"]);
    edited("inputs:", "field: GF(order: 6), inputs:").refused(&["neither a prime nor a power of two", "e.ron:4"]);
}

#[test]
fn names_survive_being_written_out() {
    let folder = Folder::new();
    folder.write("a.ron", r#"Circuit(format: 1, name: "=x\n", inputs: ["\"é\\ “a”"], outputs: ["=1+1"], nets: {"=1+1": Not("\"é\\ “a”")})"#);
    folder.shiftsim("convert a.ron b.ron").ended(0);
    assert_eq!(
        folder.shiftsim("run b.ron 1 --format csv").ended(0).stdout,
        "shift,phase,\"\"\"é\\ “a”\",'=1+1\n1,run,1,0\n"
    );
}

#[test]
fn a_long_chain_of_gates_needs_no_stack() {
    let gates: String = (0..100_001).rev().map(|i| format!("\"n{}\": Not(\"n{i}\"),\n", i + 1)).collect();
    let folder = Folder::new();
    folder.write(
        "chain.ron",
        format!("Circuit(format: 1, inputs: [\"n0\"], outputs: [\"n100001\"], nets: {{\n{gates}}})"),
    );
    assert_eq!(each(&folder.shiftsim("run chain.ron 1100 --format json").ended(0).json(), "output"), ["0011"]);
}
